//! Concrete values for an entry's general arguments, and their text in Python.

use tenon_domain::value::{Kind, Many, Source, Value, has_many, length};
use tenon_domain::{Context as _, cost};
use tenon_interp::Args;
use tenon_logic::{Pred, Var};
use tenon_solver::Model;

use super::counterexample::Subject;
use crate::clients::{Clients, Prover};

/// The longest list that is made, and how deep values nest.
const LONGEST: i64 = 1000;
const DEEPEST: u32 = 4;

/// Draws the same values on every machine.
pub(super) struct Sampler {
    random: fastrand::Rng,
    notable: Vec<i64>,
    size: i64,
    /// The least number of this run. Annotations often rule out negative numbers, and would refuse
    /// most runs that mix them in.
    least: i64,
    sorts: bool,
    hint: Option<Model>,
}

impl Sampler {
    pub fn new(notable: Vec<i64>) -> Sampler {
        Sampler {
            random: fastrand::Rng::with_seed(0),
            notable,
            size: 0,
            least: 0,
            sorts: false,
            hint: None,
        }
    }

    pub fn begin(&mut self, size: i64, hint: Option<Model>) {
        (self.size, self.hint, self.sorts) = (size, hint, self.random.u8(..4) == 0);
        self.least = [0, 1, -size, -size][self.random.usize(..4)].min(size);
    }

    fn hinted(&self, var: Var) -> Option<i64> {
        self.hint.as_ref()?.get(var)
    }

    fn number(&mut self, var: Var) -> i64 {
        let notable = (self.size > 2 && self.random.u8(..3) == 0)
            .then(|| self.random.choice(&self.notable).copied());
        self.hinted(var)
            .or(notable.flatten())
            .unwrap_or_else(|| self.random.i64(self.least..=self.size))
    }

    fn length(&mut self, var: Var) -> i64 {
        self.hinted(var).unwrap_or_else(|| self.random.i64(0..=self.size)).clamp(0, LONGEST)
    }

    fn flag(&mut self, var: Var) -> bool {
        self.hinted(var).map_or_else(|| self.random.bool(), |value| value > 0)
    }
}

impl Prover<'_> {
    /// Whether a variable of a general argument may be given any value that the annotations allow.
    fn is_free(&self, var: Var) -> bool {
        self.symbols()
            .get(var)
            .is_some_and(|symbol| matches!(symbol.source, Source::Precise(_) | Source::Varying(_)))
    }

    /// The numbers and lengths among a function's arguments.
    pub(super) fn free_variables(&mut self, subject: &Subject) -> Vec<Var> {
        let state = std::mem::replace(self.state_mut(), subject.state.clone());
        let (mut pending, mut vars) = (subject.arguments.clone(), Vec::new());
        while let Some(value) = pending.pop() {
            match value {
                Value::Int(term, _) => vars.extend(term.as_var()),
                Value::Bool(flag) => vars.extend(flag.vars()),
                Value::List(addr) => vars.extend(length(&self.stored(addr)).as_var()),
                Value::Tuple(items) if has_many(&items) => vars.extend(length(&items).as_var()),
                Value::Tuple(items) => pending.extend(items.iter().cloned()),
                Value::Choice(choice) => {
                    pending.extend([Value::Bool(choice.guard.clone()), choice.otherwise.clone()])
                }
                _ => {}
            }
        }
        *self.state_mut() = state;
        vars.retain(|var| self.is_free(*var));
        vars
    }

    /// One of the values that a general argument stands for. What is not precise stays general.
    pub(super) fn sample(
        &mut self,
        sampler: &mut Sampler,
        general: &Value,
        depth: u32,
    ) -> Option<Value> {
        Some(match general {
            Value::Int(term, _)
                if let Some(var) = term.as_var().filter(|var| self.is_free(*var)) =>
            {
                Value::int(sampler.number(var))
            }
            Value::Bool(Pred::Flag(var, _)) if self.is_free(*var) => {
                Value::bool(sampler.flag(*var))
            }
            Value::Choice(choice)
                if let Pred::Flag(var, true) = choice.guard
                    && self.is_free(var) =>
            {
                let side = if sampler.flag(var) { &choice.then } else { &choice.otherwise };
                self.sample(sampler, side, depth)?
            }
            Value::Tuple(items) => Value::tuple(self.sample_items(sampler, items, depth)?),
            Value::List(addr) => {
                let items = self.stored(*addr);
                let items = self.sample_items(sampler, &items, depth)?;
                self.new_list(items)
            }
            Value::Unknown(opaque)
                if let (Kind::Instance(class), Source::Precise(_) | Source::Varying(_)) =
                    (opaque.kind, &opaque.source) =>
            {
                if opaque.optional
                    && (depth >= DEEPEST
                        || sampler.random.i64(0..=sampler.size.min(3)) <= depth.into())
                {
                    return Some(Value::None);
                }
                let mut arguments = Args::default();
                for field in self.fields_of(class).iter() {
                    let declared =
                        self.attribute(general, field.name).ok().filter(|_| depth <= DEEPEST)?;
                    arguments
                        .keywords
                        .push((field.name, self.sample(sampler, &declared, depth + 1)?));
                }
                self.construct(class, arguments).ok()?
            }
            _ => general.clone(),
        })
    }

    fn sample_items(
        &mut self,
        sampler: &mut Sampler,
        items: &[Value],
        depth: u32,
    ) -> Option<Vec<Value>> {
        let mut sampled = Vec::new();
        for item in items {
            match item {
                Value::Many(many)
                    if let Many::Repeat(repeat) = &**many
                        && let Some(len) =
                            repeat.times.as_var().filter(|var| self.is_free(*var)) =>
                {
                    for _ in 0..sampler.length(len) {
                        sampled.extend(self.sample_items(sampler, &repeat.group, depth + 1)?);
                    }
                    if sampler.sorts {
                        sampled.sort_by_key(|item| self.known_int(item));
                    }
                }
                _ => sampled.push(self.sample(sampler, item, depth)?),
            }
        }
        Some(sampled)
    }

    /// An expression for a value, with `...` for what is not known.
    pub(crate) fn python_text(&mut self, value: &Value, depth: u32) -> String {
        self.charge(cost::STEP);
        let each = |vm: &mut Self, items: &[Value]| {
            items.iter().map(|item| vm.python_text(item, depth + 1)).collect::<Vec<_>>()
        };
        match value {
            _ if depth > 2 * DEEPEST => "...".into(),
            Value::List(addr) => {
                let items = self.stored(*addr);
                match items.first() {
                    Some(first @ Value::Int(..))
                        if items.len() > 8 && items.iter().all(|item| item.same(first)) =>
                    {
                        format!("[{}] * {}", self.python_text(first, depth), items.len())
                    }
                    _ => format!("[{}]", each(self, &items).join(", ")),
                }
            }
            Value::Tuple(items) => {
                format!(
                    "({}{})",
                    each(self, items).join(", "),
                    if items.len() == 1 { "," } else { "" }
                )
            }
            Value::Object(object) if self.has_fields(object.class) => {
                let fields: Vec<Value> = self
                    .record(object.addr)
                    .iter()
                    .flat_map(|record| &record.fields)
                    .map(|(_, value)| value.clone())
                    .collect();
                let arguments = each(self, &fields).join(", ");
                format!("{}({arguments})", self.class(object.class).name)
            }
            Value::Array(_) => format!("<array of shape {}>", self.describer_mut().in_words(value)),
            Value::Function(function) if function.def.name != "<lambda>" => {
                function.def.name.to_string()
            }
            Value::Str(text) => format!("{text:?}"),
            Value::Float(number) => format!("{number:?}"),
            _ => self.text_of(value).unwrap_or_else(|| "...".into()),
        }
    }
}
