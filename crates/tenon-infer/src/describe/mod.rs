//! Putting values into words, in the user's own names.

mod annotation;
mod cases;
mod names;
mod naming;
mod observations;
mod observer;
mod replay;
mod required;
mod signature;
mod usage;

pub(crate) use names::Vocabulary;
pub(crate) use observer::Observations;
use tenon_domain::Context as _;
use tenon_domain::state::Label;
use tenon_domain::value::{Array, ClassId, Items, Many, Reason, Source, Value, is_shape};
use tenon_interp::subject;
use tenon_logic::{Int, Op, Pred};

use crate::clients::{Clients, Describer};
use crate::report::{DescribedArray, Dim, Lost, show_shape};

/// How many times a shape is split into the cases that it stands for.
const SPLITS: u32 = 2;
/// A longer formula in a hint gets the numbers that the callers pass.
const LONGEST_IN_NAMES: usize = 20;
/// The most sizes that are written out at each end of a run.
const MOST_EXPOSED: i64 = 64;

impl Describer<'_> {
    /// A value as a message shows it.
    pub(crate) fn in_words(&mut self, value: &Value) -> String {
        let vocabulary = self.vocabulary();
        self.words(&vocabulary, value, 0)
    }

    fn words(&mut self, vocabulary: &Vocabulary, value: &Value, depth: u32) -> String {
        match &self.refine(value.clone()) {
            Value::Int(term, _) => self.dim(vocabulary, term).to_string(),
            Value::Tuple(items) if is_shape(items) => self.shape_words(vocabulary, items),
            Value::Array(array) => self.shape_words(vocabulary, &array.shape),
            Value::DType(dtype) => {
                dtype.map_or("an unknown dtype", |dtype| dtype.name()).to_owned()
            }
            Value::Tuple(items) if depth < 2 && items.len() <= 8 => {
                format!("({})", self.list_words(vocabulary, items, depth))
            }
            Value::List(addr) if depth < 2 && self.stored(*addr).len() <= 8 => {
                let items = self.stored(*addr);
                format!("[{}]", self.list_words(vocabulary, &items, depth))
            }
            Value::Choice(c) if depth < 3 => {
                match [&c.then, &c.otherwise].map(|case| self.words(vocabulary, case, depth + 1)) {
                    [a, b] if a == b => a,
                    [a, b] if a == "?" || b == "?" => "?".into(),
                    [a, b] => format!("{a} | {b}"),
                }
            }
            Value::Object(object) => self.public_name(object.class).unwrap_or("?").to_owned(),
            Value::Float(number) => format!("{number:?}"),
            Value::Many(_) | Value::Ellipsis => "...".into(),
            other => self.text_of(other).unwrap_or_else(|| "?".into()),
        }
    }

    /// The name of a class, unless that is a stub's private one, which means nothing to the user.
    pub(crate) fn public_name(&self, class: ClassId) -> Option<&'static str> {
        let class = self.class(class);
        let is_stub = class.code.as_ref().is_some_and(|code| code.is_stub());
        Some(class.name.as_str()).filter(|name| !(is_stub && name.starts_with('_')))
    }

    fn list_words(&mut self, vocabulary: &Vocabulary, items: &[Value], depth: u32) -> String {
        items
            .iter()
            .map(|item| self.words(vocabulary, item, depth + 1))
            .collect::<Vec<_>>()
            .join(", ")
    }

    fn shape_words(&mut self, vocabulary: &Vocabulary, shape: &Items) -> String {
        self.alternatives(vocabulary, shape, SPLITS)
            .iter()
            .map(|shape| show_shape(shape))
            .collect::<Vec<_>>()
            .join(" | ")
    }

    fn dim(&self, vocabulary: &Vocabulary, term: &Int) -> Dim {
        let term = self.state().facts.simplify(term);
        let plain = |term: &Int| {
            let formula = || vocabulary.size(self, term).map(Dim::Symbolic);
            term.as_constant().map(Dim::Fixed).or_else(formula).unwrap_or(Dim::Unknown)
        };
        let (dim, numbers) = (plain(&term), &self.observations().naming.numbers);
        let length =
            |dim: &Dim| if *dim == Dim::Unknown { usize::MAX } else { dim.to_string().len() };
        if numbers.is_empty() || term.as_var().is_some() || length(&dim) <= LONGEST_IN_NAMES {
            return dim;
        }
        let number = |var| numbers.iter().find(|(it, _)| *it == var).map(|(_, it)| (*it).into());
        let in_numbers = plain(&self.state().facts.simplify(&term.substitute(&mut { number })));
        std::cmp::min_by_key(dim, in_numbers, length)
    }

    /// The condition that decides a shape's rank, where there are only a few cases.
    fn rank_case(&self, shape: &[Value]) -> Option<Pred> {
        let on_rank = |pred: &Pred| {
            pred.vars().iter().any(|var| {
                matches!(self.symbols().get(*var).map(|symbol| &symbol.label), Some(Label::Rank(_)))
            })
        };
        shape.iter().find_map(|item| match item {
            Value::Many(many) => match &**many {
                Many::When(guard, ..) => Some(guard.clone()),
                other => {
                    let bounds = self.state().facts.bounds(&other.len());
                    bounds
                        .high
                        .filter(|high| bounds.at_least(high - 2))
                        .map(|high| Pred::equal(&other.len(), &high.into()))
                }
            },
            Value::Int(term, _) => term.atoms().find_map(|atom| match atom.op()? {
                Op::Ite(condition, ..) if on_rank(condition) => Some(condition.clone()),
                _ => None,
            }),
            _ => None,
        })
    }

    /// The shapes that a shape stands for, the longest first.
    fn alternatives(
        &mut self,
        vocabulary: &Vocabulary,
        shape: &Items,
        splits: u32,
    ) -> Vec<Vec<Dim>> {
        let shape = self.current_shape(shape);
        let Some(condition) = self.rank_case(&shape).filter(|_| splits > 0) else {
            let mut dims: Vec<Dim> = Vec::new();
            for item in self.exposed(&shape) {
                match (dims.last_mut(), self.item_dim(vocabulary, &item)) {
                    (Some(Dim::Run(name)), Dim::Run(_)) => name.clear(),
                    (_, dim) => dims.push(dim),
                }
            }
            return vec![dims];
        };
        let (mut cases, outer) = (Vec::new(), self.state().facts.clone());
        for case in [condition.clone(), !&condition] {
            self.assume(&case);
            if !self.state().facts.is_impossible() {
                let vocabulary = self.vocabulary();
                for dims in self.alternatives(&vocabulary, &shape, splits - 1) {
                    cases.extend((!cases.contains(&dims)).then_some(dims));
                }
            }
            self.state_mut().facts = outer.clone();
        }
        cases.sort_by_key(|dims| std::cmp::Reverse(dims.len()));
        if cases.is_empty() { self.alternatives(vocabulary, &shape, 0) } else { cases }
    }

    /// The shape with the sizes that have been used, at either end of a run, taken out of it.
    fn exposed(&mut self, shape: &Items) -> Vec<Value> {
        let mut exposed = Vec::new();
        for item in self.current_shape(shape).iter() {
            let (mut run, mut back) = (vec![item.clone()], Vec::new());
            if let Value::Many(many) = item
                && let Many::Run { base, start, len } = &**many
            {
                let keys: Vec<i64> = base
                    .sizes
                    .borrow()
                    .iter()
                    .filter_map(|(position, _)| position.as_constant())
                    .collect();
                let after = self.constant(&(&(start + len) - &base.rank.into()));
                let from_back = after
                    .map_or(0, |after| after - keys.iter().copied().min().unwrap_or(0).min(after));
                let from_front = start
                    .as_constant()
                    .map_or(0, |start| keys.iter().map(|key| key + 1 - start).max().unwrap_or(0));
                back.extend(
                    (0..from_back.min(MOST_EXPOSED)).map_while(|_| self.peel(&mut run, true)),
                );
                exposed.extend(
                    (0..from_front.min(MOST_EXPOSED)).map_while(|_| self.peel(&mut run, false)),
                );
            }
            exposed.extend(self.settled(&run).into_iter().chain(back.into_iter().rev()));
        }
        exposed
    }

    fn item_dim(&self, vocabulary: &Vocabulary, item: &Value) -> Dim {
        match item {
            Value::Int(term, _) => self.dim(vocabulary, term),
            Value::Many(many) if let Many::Run { base, start, len } = &**many => {
                Dim::Run(self.run_name(base, start, len).unwrap_or_default())
            }
            _ => Dim::Run(String::new()),
        }
    }

    fn describe_array(&mut self, vocabulary: &Vocabulary, array: &Array) -> DescribedArray {
        let shapes = self.alternatives(vocabulary, &array.shape, SPLITS);
        let vague = shapes
            .iter()
            .flatten()
            .any(|dim| *dim == Dim::Unknown || *dim == Dim::Run(String::new()));
        let mut source = None;
        for item in self.current_shape(&array.shape).iter().filter(|_| vague) {
            let term = if let Value::Int(term, _) = item {
                term.clone()
            } else {
                tenon_domain::value::length(std::slice::from_ref(item))
            };
            term.visit_vars(&mut |var| {
                source = source.take().or_else(|| {
                    self.symbols().get(var).map(|s| s.source.clone()).filter(|s| !s.is_input())
                })
            });
        }
        DescribedArray {
            library: array.library,
            shapes,
            required: Vec::new(),
            dtype: array.dtype.and_then(|dtype| dtype.exact_name()),
            properties: self.unusual_properties(array),
            lost: source.map(|source| self.describe_loss(&source)),
        }
    }

    fn describe_loss(&self, source: &Source) -> Lost {
        Lost { site: self.site(source.place()), reason: self.why_unknown(source) }
    }

    /// A clause that says why nothing more is known.
    pub(crate) fn why_unknown(&self, source: &Source) -> String {
        let place = source.place();
        let operation = self
            .codes()
            .get(place.code as usize)
            .map_or_else(|| "an import".to_owned(), |code| subject(code, place.expr));
        let parameter = self
            .refinements()
            .name_at(place)
            .map_or("an input".to_owned(), |name| format!("`{name}`"));
        match source {
            Source::Parameter(_) => format!("it depends on {parameter}, of which nothing is known"),
            Source::Written(_) | Source::Precise(_) => {
                format!("the annotation of {parameter} does not promise it")
            }
            Source::Varying(_) => {
                "it changes from one pass of a loop or a recursion to the next".into()
            }
            Source::Lost(_, Reason::Stated(reason)) => format!("{operation} {reason}"),
            Source::Lost(_, Reason::Call) => format!("Tenon cannot see what {operation} does"),
            Source::Lost(_, Reason::NoRule) => format!("Tenon has no rule for {operation}"),
            Source::Lost(_, Reason::Import) => {
                format!("{operation} comes from a module whose source Tenon lacks")
            }
            Source::Lost(_, Reason::Unsupported) => format!("Tenon cannot follow {operation}"),
            Source::Lost(_, Reason::Budget) => format!("{operation} takes too long to evaluate"),
            Source::Lost(_, Reason::Error) => format!("{operation} has an error"),
            Source::Lost(_, Reason::Forgotten) => {
                "code that Tenon does not follow may have changed it".into()
            }
            Source::Lost(_, Reason::Branches) => "it depends on which branches were taken".into(),
            Source::Lost(_, Reason::Data) => format!("what {operation} gives depends on the data"),
        }
    }
}
