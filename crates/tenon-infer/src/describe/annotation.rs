//! The annotations that are true of every working call, in jaxtyping's notation.

use rustc_hash::FxHashMap;
use tenon_domain::Context as _;
use tenon_domain::state::Label;
use tenon_domain::value::{Array, DTypeKind, Function, Many, Place, Value, View};
use tenon_logic::{Int, Op, Pred, Printer, Var};

use super::Vocabulary;
use super::cases::union;
use crate::clients::{Clients, Describer};
use crate::report::{Annotation, Detail};

/// The names that a signature's annotations have given so far. jaxtyping binds a name where it
/// first stands alone.
#[derive(Clone, Default)]
pub(super) struct Axes {
    sizes: FxHashMap<Var, String>,
    runs: Vec<(Value, String)>,
    /// Integer parameters and attributes of `self`, which go in braces.
    arguments: FxHashMap<Var, String>,
}

impl Axes {
    fn unused(&self, wanted: &str) -> String {
        let taken = |name: &String| {
            self.sizes
                .values()
                .chain(self.runs.iter().map(|(_, name)| name))
                .any(|other| other == name)
        };
        let mut candidates = std::iter::once(wanted.to_owned())
            .chain((2..).map(|number| format!("{wanted}{number}")));
        candidates.find(|name| !taken(name)).unwrap_or_default()
    }
}

pub(super) fn is_identifier(text: &str) -> bool {
    text.starts_with(char::is_alphabetic)
        && text.chars().all(|letter| letter == '_' || letter.is_alphanumeric())
}

impl Describer<'_> {
    /// Broadcasting keeps a named size, though a hidden one of a parameter would stretch it if it
    /// were 1.
    pub(crate) fn note_unstretched(&mut self, named: &Int, hidden: &Int) {
        if self.observations().detail == Detail::General
            && self.sources(&Pred::zero(&(hidden + -2))).all(|it| it.is_input())
        {
            named.visit_vars(&mut |var| _ = self.observations_mut().stretched.insert(var));
        }
    }

    /// The names that the arguments give, before any annotation does.
    pub(super) fn argument_axes(&mut self, function: &Function, arguments: &[Value]) -> Axes {
        let mut axes = Axes::default();
        for (param, value) in function.def.params.iter().zip(arguments) {
            let fields = if let Value::Object(object) = value {
                self.record(object.addr).map(|record| record.fields.clone())
            } else {
                None
            };
            let named = fields
                .iter()
                .flatten()
                .map(|(name, field)| (format!("{}.{name}", param.name), field));
            for (text, value) in named.chain([(param.name.to_string(), value)]) {
                if let Value::Int(term, _) = self.operand(value)
                    && let Some(var) = self.state().facts.simplify(&term).as_var()
                    && function.def.name != "__init__"
                {
                    axes.arguments.entry(var).or_insert(format!("{{{text}}}"));
                }
            }
        }
        axes
    }

    pub(super) fn parameter_annotation(
        &mut self,
        vocabulary: &Vocabulary,
        axes: &mut Axes,
        value: &Value,
        place: Place,
        conditions: &[Pred],
    ) -> Option<Annotation> {
        let none = match value {
            Value::Unknown(opaque) if opaque.optional || opaque.seen(&View::IsNone).is_some() => {
                self.is_none(value)
            }
            _ => Pred::FALSE,
        };
        let is_reshaped = |(id, _): &(u32, Value)| match value {
            Value::Array(array) => array.id == *id,
            Value::Unknown(opaque) => opaque.id == *id,
            _ => false,
        };
        if self.proves(&none) {
            return Some(Annotation::None);
        } else if self.state().updated.iter().any(|updated| updated.iter().any(is_reshaped)) {
            // jaxtyping checks the parameters again after the call.
            return None;
        }
        let own = self.annotation(vocabulary, axes, value, place, conditions)?;
        Some(if self.refutes(&none) { own } else { Annotation::Union(vec![own, Annotation::None]) })
    }

    pub(super) fn result_annotation(
        &mut self,
        axes: &mut Axes,
        result: &Value,
    ) -> Option<Annotation> {
        let (vocabulary, result) = (self.vocabulary(), self.refine(result.clone()));
        self.annotation(&vocabulary, axes, &result, Place::NOWHERE, &[])
    }

    /// The annotation of a variable by itself.
    pub(crate) fn lone_annotation(&mut self, value: &Value, place: Place) -> Option<Annotation> {
        let vocabulary = self.vocabulary();
        self.annotation(&vocabulary, &mut Axes::default(), value, place, &[])
    }

    fn annotation(
        &mut self,
        vocabulary: &Vocabulary,
        axes: &mut Axes,
        value: &Value,
        place: Place,
        conditions: &[Pred],
    ) -> Option<Annotation> {
        let plain =
            |base: &str, predicate| Some(Annotation::Plain { base: base.into(), predicate });
        let is_result = place == Place::NOWHERE;
        let value =
            if let Value::Choice(_) = value { self.refine(value.clone()) } else { value.clone() };
        match &self.operand(&value) {
            Value::Array(array) => {
                self.array_annotation(vocabulary, axes, array, place, conditions)
            }
            Value::Int(term, _) => plain(
                "int",
                term.as_var().and_then(|own| {
                    predicate(Vec::new(), conditions, &|var| (var == own).then(|| "v".to_owned()))
                }),
            ),
            Value::Bool(_) => plain("bool", None),
            Value::Unknown(opaque)
                if self.has_learned(opaque, &View::IsInstance(name!("Callable"))) =>
            {
                plain("Callable", None)
            }
            Value::Unknown(opaque) if self.has_learned(opaque, &View::IsFlag) => {
                plain("bool", None)
            }
            Value::None => Some(Annotation::None),
            Value::Tuple(items) if is_result && !items.is_empty() => items
                .iter()
                .map(|item| self.annotation(vocabulary, axes, item, place, &[]))
                .collect::<Option<_>>()
                .map(Annotation::Tuple),
            Value::Choice(choice) => {
                let member = |case: &Value| self.annotation(vocabulary, axes, case, place, &[]);
                [&choice.then, &choice.otherwise]
                    .into_iter()
                    .map(member)
                    .collect::<Option<_>>()
                    .and_then(union)
            }
            _ => None,
        }
    }

    fn array_annotation(
        &mut self,
        vocabulary: &Vocabulary,
        axes: &mut Axes,
        array: &Array,
        place: Place,
        conditions: &[Pred],
    ) -> Option<Annotation> {
        let shape = self.exposed(&array.shape);
        let (first_many, last_many) =
            (shape.iter().position(Value::is_many), shape.iter().rposition(Value::is_many));
        let (mut words, mut own) = (Vec::new(), FxHashMap::<Var, String>::default());
        for (at, item) in shape.iter().enumerate() {
            match item {
                // jaxtyping allows one run, so whatever lies between two goes with them.
                _ if first_many.is_some_and(|first| first < at)
                    && last_many.is_some_and(|last| at <= last) => {}
                Value::Int(term, _) if place == Place::NOWHERE && self.may_be_stretched(term) => {
                    words.push("_".into())
                }
                Value::Int(term, _) => {
                    let index = if first_many.is_some_and(|first| first < at) {
                        at as i64 - shape.len() as i64
                    } else {
                        at as i64
                    };
                    own.extend(term.as_var().map(|var| (var, format!("v.shape[{index}]"))));
                    let customary = match at {
                        _ if !super::naming::has_batches(array.library) || shape.len() == 1 => "n",
                        0 => "batch",
                        _ if at + 1 == shape.len() => "dim",
                        _ => "n",
                    };
                    words.push(self.axis(vocabulary, axes, term, place, customary));
                }
                _ if first_many != last_many => words.push("...".into()),
                _ => words.push(self.run_axis(axes, item, place == Place::NOWHERE)),
            }
        }
        let rank = self.state().facts.simplify(&tenon_domain::value::length(&shape));
        let bounds = self.state().facts.bounds(&rank);
        let fixed = shape.iter().filter(|item| !item.is_many()).count() as i64;
        let rank_limit = bounds
            .high
            .filter(|_| first_many.is_some() && place != Place::NOWHERE)
            .map(|high| format!("v.ndim <= {high}"));
        let rank_floor = bounds
            .low
            .filter(|low| *low > fixed && place != Place::NOWHERE)
            .map(|low| format!("v.ndim >= {low}"));
        let predicate =
            predicate(rank_floor.into_iter().chain(rank_limit).collect(), conditions, &|var| {
                own.get(&var).cloned()
            });
        let kind = self.refinements().written_kind(place).unwrap_or(
            match array.dtype.map(|dtype| dtype.kind()) {
                Some(DTypeKind::Float) => "Float",
                Some(DTypeKind::Signed) => "Int",
                Some(DTypeKind::Unsigned) => "UInt",
                Some(DTypeKind::Bool) => "Bool",
                Some(DTypeKind::Complex) => "Complex",
                None => "Shaped",
            },
        );
        Some(Annotation::Array {
            library: array.library,
            kind: kind.into(),
            axes: words.join(" "),
            predicate,
        })
    }

    fn may_be_stretched(&self, term: &Int) -> bool {
        let mut found = false;
        term.visit_vars(&mut |var| found |= self.observations().stretched.contains(&var));
        found
    }

    fn axis(
        &mut self,
        vocabulary: &Vocabulary,
        axes: &mut Axes,
        term: &Int,
        place: Place,
        customary: &str,
    ) -> String {
        let is_result = place == Place::NOWHERE;
        if let Some(size) = term.as_constant() {
            return size.to_string();
        }
        let has_choice = term.atoms().any(|atom| matches!(atom.op(), Some(Op::Ite(..))));
        let known = Printer(&|var: Var| axes.sizes.get(&var).or(axes.arguments.get(&var)).cloned())
            .int(term);
        if let Some(formula) = known
            .filter(|formula| !has_choice && formula.len() < 40 && !formula.contains([',', '%']))
        {
            return formula.replace(' ', "");
        }
        let Some(var) = term.as_var() else { return "_".into() };
        let in_callees = self.observations().naming.in_callees.clone();
        let in_callee = self.named_vars(&in_callees).into_iter().find(|(_, it)| *it == var);
        let attribute = match self.symbols().get(var).map(|symbol| &symbol.label) {
            Some(Label::Text(text)) => text.rsplit('.').next().map(str::to_owned),
            _ => None,
        };
        let names =
            [vocabulary.size(self, term), attribute, in_callee.map(|(it, _)| it.to_string())];
        let name = names.into_iter().flatten().find(|name| is_identifier(name));
        if name.is_none() && is_result {
            return "_".into();
        }
        let name = axes.unused(name.as_deref().unwrap_or(customary));
        axes.sizes.insert(var, name.clone());
        name
    }

    fn run_axis(&mut self, axes: &mut Axes, run: &Value, is_result: bool) -> String {
        let mut known = axes.runs.clone().into_iter();
        if let Some((_, name)) = known.find(|(other, _)| {
            self.shapes_equal(std::slice::from_ref(other), std::slice::from_ref(run)).is_true()
        }) {
            return format!("*{name}");
        } else if is_result {
            return "...".into();
        }
        let label = if let Value::Many(many) = run
            && let Many::Run { base, .. } = &**many
        {
            // `*mask_batch` for a second run.
            let own = base.owner.as_ref().filter(|it| is_identifier(it) && !axes.runs.is_empty());
            base.label.clone().or(own.map(|owner| format!("{owner}_batch").into()))
        } else {
            None
        };
        let name = axes.unused(label.as_deref().unwrap_or("batch"));
        axes.runs.push((run.clone(), name.clone()));
        format!("*{name}")
    }
}

/// The conditions that concern one value alone, after `parts`, as an imprecise predicate on `v`.
fn predicate(
    mut parts: Vec<String>,
    conditions: &[Pred],
    name: &dyn Fn(Var) -> Option<String>,
) -> Option<String> {
    let wrap = |condition: &Pred| {
        Printer(&name)
            .pred(condition)
            .map(|text| if matches!(condition, Pred::Or(_)) { format!("({text})") } else { text })
    };
    parts.extend(conditions.iter().filter_map(wrap));
    (!parts.is_empty()).then(|| format!("lambda v: {} and ...", parts.join(" and ")))
}
