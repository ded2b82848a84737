//! Finding the function that a question names, and making the object that it is a method of.

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

use tenon_db::{FileKind, nearest};
use tenon_domain::Context as _;
use tenon_domain::value::{ClassId, Code, Descriptor, Function, Reason, Value};
use tenon_hir::lower::lower_expression;
use tenon_hir::{Body, Clause, Expr, ExprId, FunctionDef, Name, Param, ParamKind, Stmt, effects};
use tenon_interp::{Args, Eval, Machine, Stop};

use super::{BadQuestion, Question};
use crate::clients::Recorder;
use crate::verdict::Explanation;

pub(super) struct Subject {
    /// What a caller calls: with its decorators, and bound to its object.
    pub callee: Value,
    /// As it is written, which tells its parameters.
    pub written: Rc<Function>,
    /// What the first parameter gets.
    pub receiver: Option<Value>,
    /// The arguments of the constructor that the question leaves open.
    pub open_arguments: Vec<(Name, Value)>,
}

/// An expression of the question, which sees the names of the file.
pub(super) struct Snippet {
    code: Rc<Code>,
    expr: ExprId,
}

impl Snippet {
    pub fn parse(module: &Code, text: &str) -> Option<Snippet> {
        let (body, expr) = lower_expression(text)?;
        // It has no places of its own, which is what makes code a stub.
        let code = Code {
            index: module.index,
            id: module.id,
            body,
            module: module.module,
            kind: FileKind::BuiltinStub,
            is_in_project: false,
        };
        Some(Snippet { code: Rc::new(code), expr })
    }

    /// The names that it reads from outside itself.
    pub fn names(&self) -> Vec<Name> {
        let body = &self.code.body;
        let name = |expr: &Expr| if let Expr::Name(name) = expr { Some(*name) } else { None };
        // The statement that `lower_expression` wraps it in has a target.
        let mut bound = vec![name!("_")];
        for expr in &body.exprs {
            match expr {
                Expr::Lambda(def) => bound.extend(def.params.iter().map(|param| param.name)),
                Expr::Comprehension(comprehension) => {
                    for clause in &comprehension.clauses {
                        let Clause::For { target, .. } = clause else { continue };
                        let parts = if let Expr::Tuple(parts) = &body[*target] {
                            parts
                        } else {
                            &[*target][..]
                        };
                        bound.extend(parts.iter().filter_map(|part| name(&body[*part])));
                    }
                }
                _ => {}
            }
        }
        body.exprs.iter().filter_map(name).filter(|name| !bound.contains(name)).collect()
    }

    pub fn evaluate(&self, vm: &mut Machine<'_>, variables: Vec<(Name, Value)>) -> Eval {
        vm.evaluate_snippet(&self.code, variables, self.expr)
    }
}

/// The functions that a module or a class defines, in order.
fn definitions(body: &Body) -> Vec<Arc<FunctionDef>> {
    let mut found = Vec::new();
    effects::visit(&body.block, &mut |stmt| {
        if let Stmt::Function(def) = stmt {
            found.push(def.clone());
        }
    });
    found
}

/// `; did you mean ...?`, or nothing.
pub(super) fn suggestion(wrong: &str, known: impl IntoIterator<Item = Name>) -> String {
    let mut known: Vec<&str> = known.into_iter().map(|name| name.as_str()).collect();
    known.sort_unstable();
    let lowered: Vec<String> = known.iter().map(|name| name.to_lowercase()).collect();
    let best = nearest(wrong, &lowered.iter().map(String::as_str).collect::<Vec<_>>());
    known
        .iter()
        .find(|name| Some(name.to_lowercase().as_str()) == best)
        .map(|right| format!("; did you mean `{right}`?"))
        .unwrap_or_default()
}

impl Recorder<'_> {
    /// Of the arguments that the question leaves open, `integers` are made integers and the rest
    /// unknown values.
    pub(super) fn find_subject(
        &mut self,
        module: &Rc<Code>,
        question: &Question,
        integers: &[Name],
    ) -> Result<Subject, BadQuestion> {
        let (name, method) = match question.function.split_once('.') {
            Some((name, method)) => (Name::from(name), Some(Name::from(method))),
            None => (question.function.as_str().into(), None),
        };
        let value = self.member(module.module, name).present().1;
        if let Value::Absent = value {
            let known = module.body.index.iter().flat_map(|index| index.binders.keys().copied());
            return Err(BadQuestion(format!(
                "the file defines no `{name}`{}",
                suggestion(&name, known)
            )));
        }
        let value = self.refine(value);
        let function = self.written_function(module, None, name).or_else(|| match &value {
            Value::Function(function) => Some(function.clone()),
            _ => None,
        });
        let value = match (&value, &function) {
            (Value::Unknown(_) | Value::Choice(_), Some(undecorated)) => {
                Value::Function(undecorated.clone())
            }
            _ => value,
        };
        let (owner, open_arguments) = match (&value, function, method) {
            (_, Some(written), None) if question.init.is_none() => {
                return Ok(Subject {
                    callee: value,
                    written,
                    receiver: None,
                    open_arguments: Vec::new(),
                });
            }
            (_, Some(_), None) => {
                return Err(BadQuestion(format!(
                    "`--init` makes an object, so name its method, as in `{name}.forward`"
                )));
            }
            (Value::Class(class), _, Some(method)) if self.needs_no_instance(*class, method) => {
                (value, Vec::new())
            }
            (Value::Class(class), ..) => {
                let init = self.written_method(*class, name!("__init__"));
                self.make_object(module, &value, init, question, integers)?
            }
            (_, Some(factory), _) => {
                self.make_object(module, &value, Some(factory), question, integers)?
            }
            (Value::Object(_), ..) if question.init.is_none() => (value, Vec::new()),
            (Value::Object(_), ..) => {
                return Err(BadQuestion(format!("`{name}` is made already: drop `--init`")));
            }
            _ => {
                return Err(BadQuestion(format!(
                    "Tenon cannot see that `{name}` is a function or a class"
                )));
            }
        };
        Ok(Subject { open_arguments, ..self.find_method(name, owner, method)? })
    }

    fn needs_no_instance(&mut self, class: ClassId, method: Name) -> bool {
        matches!(self.inherited(class, 0, method), Value::Descriptor(descriptor) if !matches!(*descriptor, Descriptor::Property { .. }))
    }

    fn find_method(
        &mut self,
        maker: Name,
        owner: Value,
        method: Option<Name>,
    ) -> Result<Subject, BadQuestion> {
        let class = match &owner {
            Value::Object(object) => object.class,
            Value::Class(class) => *class,
            _ => {
                return Err(BadQuestion(format!(
                    "Tenon cannot see that `{maker}` makes an object"
                )));
            }
        };
        let names = method.map_or(vec![name!("forward"), name!("__call__")], |method| vec![method]);
        let Some(written) = names.iter().find_map(|name| self.written_method(class, *name)) else {
            let bases =
                self.class(class).mro.iter().filter_map(|base| self.class(*base).code.as_ref());
            let known = bases.flat_map(|code| definitions(&code.body)).map(|def| def.name);
            let (class, method) = (self.class(class).name, names[0]);
            return Err(BadQuestion(format!(
                "`{class}` has no method `{method}`{}",
                suggestion(&method, known)
            )));
        };
        let member = self.inherited(class, 0, written.def.name);
        let is_static =
            matches!(&member, Value::Descriptor(it) if matches!(**it, Descriptor::Static(_)));
        if matches!(&member, Value::Descriptor(it) if matches!(**it, Descriptor::Property { .. })) {
            return Err(BadQuestion(format!(
                "`{}` is a property, which has no parameters",
                written.def.name
            )));
        }
        let callee = match self.attribute(&owner, written.def.name) {
            Ok(known @ (Value::Bound(_) | Value::Function(_))) => known,
            _ if is_static => Value::Function(written.clone()),
            _ => Value::bound(Value::Function(written.clone()), owner.clone()),
        };
        Ok(Subject {
            callee,
            written,
            receiver: (!is_static).then_some(owner),
            open_arguments: Vec::new(),
        })
    }

    fn written_method(&mut self, class: ClassId, name: Name) -> Option<Rc<Function>> {
        let bases = self.class(class).mro.clone();
        bases.into_iter().find_map(|base| {
            self.written_function(&self.class(base).code.clone()?, Some(base), name)
        })
    }

    /// The last definition of a name, without its decorators. A default that is no literal is
    /// unknown.
    fn written_function(
        &mut self,
        code: &Rc<Code>,
        class: Option<ClassId>,
        name: Name,
    ) -> Option<Rc<Function>> {
        let def = definitions(&code.body).into_iter().rfind(|def| def.name == name)?;
        let defaults =
            def.params.iter().map(|param| param.default.map(|_| self.lost(Reason::Call))).collect();
        let (code, attributes) = (code.clone(), self.reserve());
        Some(Rc::new(Function {
            def,
            code,
            scope: None,
            class,
            defaults,
            attributes,
            own_code: OnceCell::new(),
        }))
    }

    /// Calls a class or a factory. Also gives the symbols that stand for the required arguments
    /// that were left out.
    fn make_object(
        &mut self,
        module: &Rc<Code>,
        maker: &Value,
        written: Option<Rc<Function>>,
        question: &Question,
        integers: &[Name],
    ) -> Result<(Value, Vec<(Name, Value)>), BadQuestion> {
        let mut args = self.init_arguments(module, question.init.as_deref().unwrap_or_default())?;
        let mut open = Vec::new();
        if let Some(written) = written.filter(|written| !written.code.is_stub()) {
            let params = &written.def.params
                [usize::from(written.class.is_some()).min(written.def.params.len())..];
            check_arguments(params, &args)?;
            let general =
                self.unconstrained_arguments(&written, written.class.map(|_| Value::None));
            let mut by_position = args.positional.len();
            for (param, (name, value)) in
                params.iter().zip(&general[general.len() - params.len()..])
            {
                match param.kind {
                    ParamKind::VarPositional | ParamKind::VarKeyword => {}
                    ParamKind::PositionalOnly | ParamKind::Ordinary if by_position > 0 => {
                        by_position -= 1
                    }
                    _ if param.default.is_some() || args.keyword(name).is_some() => {}
                    kind => {
                        let value = if integers.contains(name) {
                            self.as_integer(value)
                        } else {
                            value.clone()
                        };
                        open.push((*name, value.clone()));
                        match kind {
                            ParamKind::PositionalOnly => args.positional.push(value),
                            _ => args.keywords.push((*name, value)),
                        }
                    }
                }
            }
        }
        self.call(maker, args).map(|object| (object, open)).map_err(|stop| cannot_make(&stop))
    }

    fn init_arguments(&mut self, module: &Rc<Code>, text: &str) -> Result<Args, BadQuestion> {
        let malformed =
            || BadQuestion(format!("`--init {text}` is not a list of Python arguments"));
        let snippet = Snippet::parse(module, &format!("(lambda *_a, **_k: (_a, _k))({text}\n)"))
            .ok_or_else(malformed)?;
        if let Some(name) = snippet
            .names()
            .iter()
            .find(|name| matches!(self.global(module.module, **name), Value::Absent))
        {
            return Err(BadQuestion(format!(
                "`--init` uses `{name}`, which the file does not define"
            )));
        }
        let Value::Tuple(pair) =
            snippet.evaluate(self, Vec::new()).map_err(|stop| cannot_make(&stop))?
        else {
            return Err(malformed());
        };
        let [Value::Tuple(positional), keywords] = &pair[..] else { return Err(malformed()) };
        let keywords = self.entries_of(keywords).map_err(|_| malformed())?;
        let keywords = keywords
            .into_iter()
            .filter_map(|(key, value)| Some((key.as_str()?.into(), value)))
            .collect();
        Ok(Args { keywords, ..Args::of(positional.to_vec()) })
    }

    /// General arguments without what their annotations promise, which the call itself will
    /// require.
    pub(super) fn unconstrained_arguments(
        &mut self,
        function: &Function,
        receiver: Option<Value>,
    ) -> Vec<(Name, Value)> {
        let facts = self.state().facts.clone();
        let (arguments, _) = self.general_arguments(function, receiver);
        self.state_mut().facts = facts;
        arguments
    }
}

fn check_arguments(params: &[Param], args: &Args) -> Result<(), BadQuestion> {
    let has = |kind| params.iter().any(|param| param.kind == kind);
    let room = params
        .iter()
        .filter(|it| matches!(it.kind, ParamKind::PositionalOnly | ParamKind::Ordinary))
        .count();
    if args.positional.len() > room && !has(ParamKind::VarPositional) {
        return Err(BadQuestion(format!(
            "`--init` has too many positional arguments: there is room for {room}"
        )));
    }
    for (name, _) in &args.keywords {
        match params.iter().position(|param| param.name == *name) {
            Some(at) if at < args.positional.len().min(room) => {
                return Err(BadQuestion(format!("`--init` gives `{name}` twice")));
            }
            None if !has(ParamKind::VarKeyword) => {
                let hint = suggestion(name, params.iter().map(|param| param.name));
                return Err(BadQuestion(format!(
                    "`--init` gives `{name}`, which is no parameter{hint}"
                )));
            }
            _ => {}
        }
    }
    Ok(())
}

fn cannot_make(stop: &Stop) -> BadQuestion {
    let cause = match stop {
        Stop::Raise(raised) => raised
            .failure
            .as_ref()
            .and_then(Explanation::of)
            .map_or("it raises an exception", |failure| failure.summary().1),
        Stop::Spent => "it takes too long to evaluate",
        Stop::Left | Stop::Dead => "no arguments fit",
    };
    BadQuestion(format!("cannot make the object: {cause}"))
}
