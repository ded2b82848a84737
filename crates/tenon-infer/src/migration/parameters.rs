//! Which parameters a trial passes, and which of those are tensors.

use std::rc::Rc;

use tenon_domain::Context as _;
use tenon_domain::value::{Kind, Opaque, Place, Value, View};
use tenon_hir::{Body, Expr, ExprId, Name, ParamKind};
use tenon_interp::Args;

use super::subject::{Snippet, Subject};
use crate::clients::Recorder;
use crate::report::Library;

pub(super) struct Parameter {
    pub name: Name,
    pub place: Place,
    pub is_keyword: bool,
    /// The most general argument.
    pub general: Value,
    /// Present if it is a tensor.
    pub library: Option<Library>,
}

impl Parameter {
    /// Whether its annotation gives every size as a number.
    pub fn is_static(&self) -> bool {
        self.general.any_leaf(&|leaf| {
            let is_number =
                |size: &Value| matches!(size, Value::Int(term, _) if term.as_constant().is_some());
            matches!(leaf, Value::Array(array) if array.shape.iter().all(is_number))
        })
    }
}

pub(super) fn arguments(parameters: &[Parameter], values: &[Value]) -> Args {
    let mut args = Args::default();
    for (parameter, value) in parameters.iter().zip(values) {
        match parameter.is_keyword {
            true => args.keywords.push((parameter.name, value.clone())),
            false => args.positional.push(value.clone()),
        }
    }
    args
}

impl Subject {
    /// What a constraint can name.
    pub fn variables(&self, parameters: &[Parameter], values: &[Value]) -> Vec<(Name, Value)> {
        let receiver =
            self.written.def.params.first().map(|param| param.name).zip(self.receiver.clone());
        let passed = parameters.iter().map(|parameter| parameter.name).zip(values.iter().cloned());
        passed.chain(receiver).chain(self.open_arguments.iter().cloned()).collect()
    }
}

pub(super) fn is_used_as_integer(value: &Value) -> bool {
    matches!(value, Value::Unknown(opaque) if opaque.seen(&View::Int).is_some())
}

/// Whether the code does arithmetic on a variable, or indexes it as only an array can be.
fn is_computed_with(body: &Body, name: Name) -> bool {
    let is_it = |expr: &ExprId| body[*expr] == Expr::Name(name);
    body.exprs.iter().any(|expr| match expr {
        Expr::Binary(left, _, right) => is_it(left) || is_it(right),
        Expr::Subscript(base, key) => {
            is_it(base) && matches!(body[*key], Expr::Tuple(_) | Expr::Compare(..))
        }
        _ => false,
    })
}

impl Recorder<'_> {
    /// Those that have no default, and those that a constraint names. One call on unknown values
    /// shows what each is.
    pub(super) fn survey_parameters(
        &mut self,
        subject: &Subject,
        constraints: &[Snippet],
    ) -> Vec<Parameter> {
        let (written, named) =
            (&subject.written, constraints.iter().flat_map(Snippet::names).collect::<Vec<_>>());
        let general = self.unconstrained_arguments(written, subject.receiver.clone());
        let (mut parameters, mut is_keyword) = (Vec::new(), false);
        for (param, (name, general)) in
            written.def.params.iter().zip(general).skip(subject.receiver.iter().len())
        {
            let is_single = !matches!(param.kind, ParamKind::VarPositional | ParamKind::VarKeyword);
            let is_passed = is_single && (param.default.is_none() || named.contains(&name));
            is_keyword |= !is_passed || param.kind == ParamKind::KeywordOnly;
            if is_passed {
                let place = written.code.place(param.place);
                parameters.push(Parameter { name, place, is_keyword, general, library: None });
            }
        }
        let before = self.state().clone();
        let values: Vec<Value> =
            parameters.iter().map(|parameter| parameter.general.clone()).collect();
        for constraint in constraints {
            let state = self.state().clone();
            match constraint
                .evaluate(self, subject.variables(&parameters, &values))
                .and_then(|it| self.truth(&it))
            {
                Ok(holds) => self.assume(&holds),
                Err(_) => *self.state_mut() = state,
            }
        }
        for parameter in &mut parameters {
            let is_none = self.is_none(&parameter.general);
            if self.proves(&is_none) {
                parameter.general = Value::None;
            }
        }
        // Whether it works is for the trials to find.
        _ = self.call(&subject.callee, arguments(&parameters, &values));
        *self.state_mut() = before;
        let body = self.code_of(written).map(|code| code.body.clone()).unwrap_or_default();
        for parameter in &mut parameters {
            parameter.library =
                self.library_of(&parameter.general, is_computed_with(&body, parameter.name));
            if parameter.library.is_none() && is_used_as_integer(&parameter.general) {
                parameter.general = self.as_integer(&parameter.general);
            }
        }
        parameters
    }

    pub(super) fn as_integer(&mut self, value: &Value) -> Value {
        self.int_of(value, false).map_or_else(|| value.clone(), Value::int)
    }

    fn library_of(&mut self, value: &Value, is_computed_with: bool) -> Option<Library> {
        match value {
            Value::Array(array) => Some(array.library),
            Value::Choice(choice) => {
                [&choice.then, &choice.otherwise].iter().find_map(|it| self.library_of(it, false))
            }
            Value::Unknown(opaque) => match opaque.kind {
                Kind::Array(library) => Some(library),
                Kind::Any => self.library_by_use(opaque, is_computed_with),
                _ => None,
            },
            _ => None,
        }
    }

    fn library_by_use(&mut self, opaque: &Rc<Opaque>, is_computed_with: bool) -> Option<Library> {
        let views: Vec<View> = opaque.views.borrow().iter().map(|(view, _)| view.clone()).collect();
        let asked = views
            .iter()
            .find_map(|view| if let View::IsArray(library) = view { Some(*library) } else { None });
        if asked.is_some() || views.contains(&View::Int) {
            return asked;
        }
        let library = self.likeliest_library()?;
        let class = self.array_class(library)?;
        let attributes: Vec<Name> = views
            .iter()
            .filter_map(|view| if let View::Attribute(name) = view { Some(*name) } else { None })
            .collect();
        let fits =
            attributes.iter().all(|name| !matches!(self.inherited(class, 0, *name), Value::Absent));
        (views.contains(&View::Shape) || fits && (is_computed_with || !attributes.is_empty()))
            .then_some(library)
    }
}
