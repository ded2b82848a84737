//! Patterns: what the values of one variable have in common over all passes, with a hole for each
//! number that differs.

use std::rc::Rc;

use tenon_domain::state::Addr;
use tenon_domain::value::{
    Array, Builtin, ClassId, Kind, Many, Source, Value, has_many, is_shape, length,
};
use tenon_domain::{Context as _, cost};
use tenon_hir::Name;
use tenon_interp::Reach;
use tenon_logic::{Facts, Floor, Int, Pred};

use crate::clients::{Clients, Prover};

#[derive(Clone, Default)]
pub(super) enum Pattern {
    /// No value has been seen.
    #[default]
    Nothing,
    /// Always this value, which is older than the loop.
    Same(Value),
    Int,
    Bool,
    /// Its first hole tells whether the value is `None`.
    Optional(Box<Pattern>),
    Tuple(Vec<Pattern>),
    Array(Rc<Array>, Vec<Pattern>),
    /// A list or a tuple of any length.
    Sequence(Builtin, Box<Contents>),
    /// An instance of a frozen dataclass, by those of its fields that are no instances themselves.
    Instance(ClassId, Vec<(Name, Pattern)>),
    /// Its first hole tells whether the value is of this class, which the first pattern is for.
    Either(ClassId, Box<[Pattern; 2]>),
    Unknown(Kind, Source),
}

#[derive(Clone, Default)]
pub(super) struct Contents {
    pub len: Pattern,
    pub item: Pattern,
}

impl Pattern {
    /// The number of holes, not counting those in the items of sequences.
    pub fn width(&self) -> usize {
        match self {
            Pattern::Nothing | Pattern::Same(_) | Pattern::Unknown(..) => 0,
            Pattern::Int | Pattern::Bool => 1,
            Pattern::Optional(inner) => 1 + inner.width(),
            Pattern::Tuple(parts) | Pattern::Array(_, parts) => {
                parts.iter().map(Pattern::width).sum()
            }
            Pattern::Sequence(_, contents) => contents.len.width(),
            Pattern::Either(_, sides) => 1 + sides[0].width() + sides[1].width(),
            Pattern::Instance(_, fields) => fields.iter().map(|(_, field)| field.width()).sum(),
        }
    }
}

/// An item of a sequence that was fitted: the facts where it is there, and its position followed by
/// its holes' terms.
pub(super) struct FittedItem {
    /// The address of the sequence's [`Contents`], which stays put while no pattern changes.
    pub contents: *const Contents,
    pub facts: Facts,
    pub terms: Vec<Int>,
}

/// The state of fitting some values to their patterns.
pub(super) struct Fitting {
    /// Whatever was born before this is the same in every pass.
    start: u32,
    source: Source,
    /// Whether a pattern had to be widened, in which case the terms are of no use.
    pub changed: bool,
    pub items: Vec<FittedItem>,
    /// The lists that were fitted by their contents rather than by their identity.
    pub copied: Vec<Addr>,
    /// How many sequences, and how many instances, are around the value in hand.
    sequences: u32,
    instances: u32,
}

impl Fitting {
    pub fn new(start: u32, source: Source) -> Fitting {
        Fitting {
            start,
            source,
            changed: false,
            items: Vec::new(),
            copied: Vec::new(),
            sequences: 0,
            instances: 0,
        }
    }
}

/// How deep sequences and tuples may nest in a pattern.
const DEEPEST: u32 = 4;

impl Prover<'_> {
    /// The terms that a value has in a pattern's holes, after widening the pattern to cover it.
    pub(super) fn fit(
        &mut self,
        fitting: &mut Fitting,
        pattern: &mut Pattern,
        value: &Value,
        depth: u32,
    ) -> Vec<Int> {
        let terms = self.fit_case(fitting, pattern, value, depth, false);
        terms.unwrap_or_else(|| vec![Int::ZERO; pattern.width()])
    }

    /// `None` where there is no value to speak of. `is_present` rules out that the value is `None`.
    fn fit_case(
        &mut self,
        fitting: &mut Fitting,
        pattern: &mut Pattern,
        value: &Value,
        depth: u32,
        is_present: bool,
    ) -> Option<Vec<Int>> {
        self.charge(cost::SIMPLIFY);
        if matches!(pattern, Pattern::Same(old) if old.same(value)) {
            return Some(Vec::new());
        }
        let value = &self.refine(value.clone());
        match pattern {
            Pattern::Same(old) if self.is_unchanged(old, value) => return Some(Vec::new()),
            _ if is_present && value.is_none() => return None,
            Pattern::Nothing
                if self.is_older(value, fitting.start) && !(is_present && value.leaves() > 1) =>
            {
                (*pattern, fitting.changed) = (Pattern::Same(value.clone()), true);
                return Some(Vec::new());
            }
            Pattern::Same(old) => {
                let old = old.clone();
                (*pattern, fitting.changed) = (Pattern::Nothing, true);
                self.fit_parts(fitting, pattern, &old, depth, is_present);
            }
            _ => {}
        }
        self.fit_parts(fitting, pattern, value, depth, is_present)
    }

    fn fit_parts(
        &mut self,
        fitting: &mut Fitting,
        pattern: &mut Pattern,
        value: &Value,
        depth: u32,
        is_present: bool,
    ) -> Option<Vec<Int>> {
        let is_typed =
            |leaf: &Value| !matches!(leaf, Value::Unknown(opaque) if opaque.kind == Kind::Any);
        let none = if is_present || value.any_leaf(&|leaf| !is_typed(leaf)) {
            Pred::FALSE
        } else {
            self.is_none(value)
        };
        if !matches!(pattern, Pattern::Optional(_) | Pattern::Unknown(..)) && !self.refutes(&none) {
            (*pattern, fitting.changed) =
                (Pattern::Optional(Box::new(std::mem::take(pattern))), true);
        }
        match (&mut *pattern, value) {
            (Pattern::Optional(inner), _) => {
                let zeros = vec![Int::ZERO; inner.width()];
                let present =
                    self.supposing(&!&none, |vm| vm.fit_case(fitting, inner, value, depth, true));
                let present = present.iter().flatten().chain(&zeros).take(zeros.len());
                Some(
                    [Int::ite(&none, &Int::ONE, &Int::ZERO)]
                        .into_iter()
                        .chain(present.map(|term| Int::ite(&none, &Int::ZERO, term)))
                        .collect(),
                )
            }
            (_, Value::Choice(choice)) => {
                let [then, otherwise] =
                    [(choice.guard.clone(), &choice.then), (!&choice.guard, &choice.otherwise)]
                        .map(|(guard, side)| {
                            self.supposing(&guard, |vm| {
                                vm.fit_case(fitting, pattern, side, depth, is_present)
                            })
                        });
                match (then, otherwise) {
                    (Some(a), Some(b)) => {
                        Some(a.iter().zip(&b).map(|(a, b)| Int::ite(&choice.guard, a, b)).collect())
                    }
                    (a, b) => a.or(b),
                }
            }
            (_, Value::None) if is_present => None,
            _ => {
                let value = &self.operand(value);
                if let Pattern::Nothing = pattern {
                    (*pattern, fitting.changed) = (self.outline(fitting, value, depth), true);
                }
                self.fit_leaf(fitting, pattern, value, depth).or_else(|| {
                    self.blur(fitting, pattern, value);
                    Some(Vec::new())
                })
            }
        }
    }

    fn supposing<T>(
        &mut self,
        guard: &Pred,
        run: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        let facts = self.state().facts.supposing(guard);
        if facts.is_impossible() { None } else { self.under(&facts, |vm| run(vm.prover_mut())) }
    }

    /// The pattern for values of this one's type, with nothing in its parts yet.
    fn outline(&mut self, fitting: &Fitting, value: &Value, depth: u32) -> Pattern {
        let blank = |items: &[Value]| vec![Pattern::Nothing; items.len()];
        match value {
            Value::Int(..) => Pattern::Int,
            Value::Bool(_) => Pattern::Bool,
            Value::Array(array) => {
                Pattern::Array(array.clone(), blank(&self.settled(&array.shape)))
            }
            Value::Tuple(items) if depth < DEEPEST && (is_shape(items) || !has_many(items)) => {
                Pattern::Tuple(blank(&self.settled(items)))
            }
            Value::Tuple(_) if depth < DEEPEST => Pattern::Sequence(Builtin::Tuple, Box::default()),
            Value::List(_) if depth < DEEPEST => Pattern::Sequence(Builtin::List, Box::default()),
            _ => match self.frozen_class(value).filter(|_| fitting.instances == 0) {
                Some(class) => Pattern::Instance(
                    class,
                    self.fields_of(class)
                        .iter()
                        .map(|field| (field.name, Pattern::Nothing))
                        .collect(),
                ),
                None => Pattern::Unknown(self.plain_kind(value), source_for(fitting, value)),
            },
        }
    }

    fn frozen_class(&self, value: &Value) -> Option<ClassId> {
        match (value, self.kind_of(value)) {
            (Value::Object(object), _) => Some(object.class)
                .filter(|class| self.has_fields(*class) && self.is_immutable(*class)),
            (_, Kind::Instance(class)) => Some(class),
            _ => None,
        }
    }

    fn plain_kind(&self, value: &Value) -> Kind {
        if let Kind::Instance(_) = self.kind_of(value) { Kind::Any } else { self.kind_of(value) }
    }

    /// `None` if the value is not of the pattern's type.
    fn fit_leaf(
        &mut self,
        fitting: &mut Fitting,
        pattern: &mut Pattern,
        value: &Value,
        depth: u32,
    ) -> Option<Vec<Int>> {
        match (&mut *pattern, value) {
            (Pattern::Bool, Value::Int(..)) => {
                (*pattern, fitting.changed) = (Pattern::Int, true);
                Some(Vec::new())
            }
            (Pattern::Int | Pattern::Bool, Value::Int(..) | Value::Bool(_)) => {
                Some(vec![self.int_of(value, false)?])
            }
            (Pattern::Array(model, sizes), Value::Array(array))
                if model.library == array.library =>
            {
                if model.dtype.is_some() && model.dtype != array.dtype {
                    (Rc::make_mut(model).dtype, fitting.changed) = (None, true);
                }
                self.fit_each(fitting, sizes, &array.shape, depth)
            }
            (Pattern::Tuple(parts), Value::Tuple(items)) => {
                self.fit_each(fitting, parts, items, depth).or_else(|| {
                    (*pattern, fitting.changed) =
                        (Pattern::Sequence(Builtin::Tuple, Box::default()), true);
                    self.fit_leaf(fitting, pattern, value, depth)
                })
            }
            (Pattern::Sequence(Builtin::Tuple, contents), Value::Tuple(items)) => {
                Some(self.fit_contents(fitting, contents, items, depth))
            }
            (Pattern::Sequence(Builtin::List, contents), Value::List(addr)) => {
                fitting.copied.extend((fitting.sequences == 0).then_some(*addr));
                let items = self.stored(*addr);
                Some(self.fit_contents(fitting, contents, &items, depth))
            }
            (Pattern::Instance(class, fields), _) if self.frozen_class(value) == Some(*class) => {
                let values: Vec<Value> = fields
                    .iter()
                    .map(|(name, _)| self.attribute(value, *name).ok())
                    .collect::<Option<_>>()?;
                fitting.instances += 1;
                let terms = fields
                    .iter_mut()
                    .zip(&values)
                    .flat_map(|((_, field), value)| self.fit(fitting, field, value, depth + 1));
                let terms = terms.collect();
                fitting.instances -= 1;
                Some(terms)
            }
            (Pattern::Instance(class, _), _)
                if depth < DEEPEST && self.frozen_class(value).is_some() =>
            {
                let class = *class;
                *pattern =
                    Pattern::Either(class, Box::new([std::mem::take(pattern), Pattern::Nothing]));
                fitting.changed = true;
                self.fit_leaf(fitting, pattern, value, depth)
            }
            (Pattern::Either(class, sides), _) => {
                let is_first = self.frozen_class(value)? == *class;
                let own = self.fit_parts(
                    fitting,
                    &mut sides[usize::from(!is_first)],
                    value,
                    depth + 1,
                    true,
                )?;
                let others = vec![Int::ZERO; sides[usize::from(is_first)].width()];
                let (first, second) = if is_first { (own, others) } else { (others, own) };
                Some([vec![i64::from(is_first).into()], first, second].concat())
            }
            _ => None,
        }
    }

    /// `None` if the items do not line up with the patterns.
    fn fit_each(
        &mut self,
        fitting: &mut Fitting,
        parts: &mut [Pattern],
        items: &[Value],
        depth: u32,
    ) -> Option<Vec<Int>> {
        let items = self.settled(items);
        let lines_up = |(part, item): (&Pattern, &Value)| match part {
            Pattern::Same(old) if old.is_many() || item.is_many() => old.same(item),
            Pattern::Nothing if item.is_many() => self.is_older(item, fitting.start),
            _ => !item.is_many(),
        };
        (parts.len() == items.len() && parts.iter().zip(&items).all(lines_up)).then(|| {
            parts
                .iter_mut()
                .zip(&items)
                .flat_map(|(part, item)| self.fit(fitting, part, item, depth + 1))
                .collect()
        })
    }

    pub(super) fn fit_contents(
        &mut self,
        fitting: &mut Fitting,
        contents: &mut Contents,
        items: &[Value],
        depth: u32,
    ) -> Vec<Int> {
        let len = self.state().facts.simplify(&length(items));
        let terms = self.fit(fitting, &mut contents.len, &Value::int(len), depth);
        fitting.sequences += 1;
        self.fit_items(fitting, contents, items, Int::ZERO, depth + 1);
        fitting.sequences -= 1;
        terms
    }

    fn fit_items(
        &mut self,
        fitting: &mut Fitting,
        contents: &mut Contents,
        items: &[Value],
        mut offset: Int,
        depth: u32,
    ) {
        for item in items {
            let len = length(std::slice::from_ref(item));
            match item {
                Value::Many(many) if let Many::When(guard, inner, _) = &**many => {
                    self.supposing(guard, |vm| {
                        vm.fit_items(fitting, contents, inner, offset.clone(), depth);
                        Some(())
                    });
                }
                Value::Many(_) => {
                    let at: Int = self
                        .symbols_mut()
                        .fresh(
                            Floor::Zero,
                            tenon_domain::state::Label::None,
                            fitting.source.clone(),
                        )
                        .into();
                    self.supposing(&Pred::less(&at, &len), |vm| {
                        let item = vm.item_at(std::slice::from_ref(item), &at);
                        vm.fit_item(fitting, contents, &item, &offset + &at, depth);
                        Some(())
                    });
                }
                _ => self.fit_item(fitting, contents, item, offset.clone(), depth),
            }
            offset = &offset + &len;
        }
    }

    fn fit_item(
        &mut self,
        fitting: &mut Fitting,
        contents: &mut Contents,
        item: &Value,
        position: Int,
        depth: u32,
    ) {
        let terms = self.fit(fitting, &mut contents.item, item, depth);
        if fitting.sequences == 1 && !terms.is_empty() {
            let terms = [position].into_iter().chain(terms).collect();
            fitting.items.push(FittedItem { contents, facts: self.state().facts.clone(), terms });
        }
    }

    /// Widens a pattern to one that says no more than what kind of value it is, if that.
    fn blur(&mut self, fitting: &mut Fitting, pattern: &mut Pattern, value: &Value) {
        let (kind, source) = match pattern {
            Pattern::Unknown(kind, source) => (*kind, source.clone()),
            Pattern::Int | Pattern::Bool => (Kind::Int, source_for(fitting, value)),
            Pattern::Array(array, _) => (Kind::Array(array.library), source_for(fitting, value)),
            _ => (Kind::Any, source_for(fitting, value)),
        };
        let is_number = |kind| matches!(kind, Kind::Int | Kind::Float | Kind::Number);
        let common = match self.plain_kind(value) {
            own if own == kind => kind,
            own if is_number(own) && is_number(kind) => Kind::Number,
            _ => Kind::Any,
        };
        fitting.changed |= common != kind || !matches!(pattern, Pattern::Unknown(..));
        *pattern = Pattern::Unknown(common, source);
        // What is done to it from now on goes unseen.
        if fitting.instances == 0 && self.is_older(value, fitting.start) {
            self.havoc([value], Reach::Containers);
        }
    }

    fn is_unchanged(&mut self, old: &Value, new: &Value) -> bool {
        match (&self.refine(old.clone()), new) {
            (old, _) if old.same(new) => true,
            (Value::Int(a, _), Value::Int(b, _)) => self.proves(&Pred::equal(a, b)),
            (Value::Bool(a), Value::Bool(b)) => self.simplify(a) == self.simplify(b),
            (Value::Array(a), Value::Array(b)) => {
                (a.library, a.dtype) == (b.library, b.dtype)
                    && self.shapes_equal(&a.shape, &b.shape).is_true()
            }
            _ => false,
        }
    }

    /// What importing has made counts as old, whenever it was first needed.
    pub(super) fn is_old_cell(&self, addr: Addr, start: u32) -> bool {
        self.memory().born(addr) < start || self.memory().imported(addr).is_some()
    }

    /// Whether all of a value was there before `start`.
    fn is_older(&self, value: &Value, start: u32) -> bool {
        let term = |term: &Int| self.symbols().born(term) < start;
        let pred = |pred: &Pred| pred.vars().into_iter().all(|var| term(&var.into()));
        let all = |values: &[Value]| values.iter().all(|value| self.is_older(value, start));
        match value {
            Value::Int(own, _) => term(own),
            Value::Bool(own) => pred(own),
            Value::Ratio(ratio) => term(&ratio.0) && term(&ratio.1),
            Value::Range(range) => range.iter().all(term),
            Value::Slice(parts) => all(&**parts),
            Value::Tuple(items) => all(items),
            Value::Array(array) => all(&array.shape),
            Value::List(addr) | Value::Set(addr) | Value::Iterator(addr) | Value::Dict(addr) => {
                self.is_old_cell(*addr, start)
            }
            Value::Object(object) => self.is_old_cell(object.addr, start),
            Value::Function(function) => {
                function.scope.is_none() || self.memory().born(function.attributes) < start
            }
            Value::Bound(pair) => self.is_older(&pair.0, start) && self.is_older(&pair.1, start),
            Value::Choice(choice) => {
                pred(&choice.guard)
                    && self.is_older(&choice.then, start)
                    && self.is_older(&choice.otherwise, start)
            }
            Value::Unknown(opaque) => opaque.born < start,
            Value::Many(many) => match &**many {
                Many::Run { base, start: first, len } => {
                    base.born < start && term(first) && term(len)
                }
                Many::When(guard, items, _) => pred(guard) && all(items),
                Many::Repeat(repeat) => {
                    repeat.born.end <= start && term(&repeat.len) && all(&repeat.group)
                }
            },
            _ => true,
        }
    }
}

/// What comes from a parameter stays the callers' concern.
fn source_for(fitting: &Fitting, value: &Value) -> Source {
    match value {
        Value::Unknown(opaque) if !matches!(opaque.source, Source::Precise(_)) => {
            opaque.source.clone()
        }
        _ => fitting.source.clone(),
    }
}
