//! Making unknown values, and learning what they are from how they are used.

use std::rc::Rc;

use tenon_domain::cost;
use tenon_domain::state::{Label, Symbol};
use tenon_domain::value::{
    Array, Items, Kind, Library, Many, Opaque, Operator, Properties, Reason, Repeat, Source, Value,
    View, whole,
};
use tenon_hir::{BinaryOp, CompareOp, Name, effects};
use tenon_logic::{Floor, Int, Op, Pred};

use crate::{Machine, budget};

impl Machine<'_> {
    pub(crate) fn opaque(&mut self, kind: Kind, name: Option<Rc<str>>, source: Source) -> Value {
        let born = self.symbols.tick();
        Value::Unknown(Rc::new(Opaque::new(born, kind, name, source)))
    }

    pub(crate) fn lost_here(&self, reason: Reason) -> Source {
        self.trace(&reason);
        Source::Lost(self.user_place(), reason)
    }

    pub fn lost(&mut self, reason: Reason) -> Value {
        self.opaque(Kind::Any, None, self.lost_here(reason))
    }

    pub(crate) fn unknown_of(&mut self, kind: Kind) -> Value {
        match kind {
            Kind::Int => Value::int(self.fresh_int(Floor::None, Reason::Data)),
            _ => self.opaque(kind, None, self.lost_here(Reason::Data)),
        }
    }

    pub(crate) fn fresh_int(&mut self, floor: Floor, reason: Reason) -> Int {
        self.symbols.fresh(floor, Label::None, self.lost_here(reason)).into()
    }

    pub(crate) fn fresh_flag(&mut self, reason: Reason) -> Pred {
        Pred::Flag(self.symbols.fresh(Floor::None, Label::None, self.lost_here(reason)), true)
    }

    /// Any number of sizes.
    pub(crate) fn fresh_run(&mut self, reason: Reason) -> Value {
        if matches!(reason, Reason::Unsupported | Reason::Branches) {
            self.charge_imprecision(cost::LOST_RANK);
        }
        let (source, born) = (self.lost_here(reason), self.symbols.tick());
        whole(self.symbols.base(None, None, source, born))
    }

    pub(crate) fn unknown_array(&mut self, library: Library, reason: Reason) -> Value {
        let shape = Rc::new(vec![self.fresh_run(reason)]);
        self.new_array(library, shape, None)
    }

    /// Any number of unknown items.
    pub(crate) fn any_items(&mut self, reason: Reason) -> Value {
        let len = self.fresh_int(Floor::Zero, reason.clone());
        self.repeat_unknown(len, self.lost_here(reason))
    }

    /// Any number of items that are unknown for the same reason as `model`.
    pub(crate) fn items_like(&mut self, model: &Value) -> Value {
        let source = self.source_of(model);
        let len = self.symbols.fresh(Floor::Zero, Label::None, source.clone());
        self.repeat_unknown(len.into(), source)
    }

    pub(crate) fn repeat_unknown(&mut self, len: Int, source: Source) -> Value {
        self.repeat_with(len, |vm| vm.opaque(Kind::Any, None, source))
    }

    pub(crate) fn repeat_with(&mut self, len: Int, item: impl FnOnce(&mut Self) -> Value) -> Value {
        let start = self.symbols.tick();
        let group = vec![item(self)];
        Value::many(Many::Repeat(Repeat {
            times: len.clone(),
            len,
            group,
            born: start..self.symbols.tick(),
            index: None,
        }))
    }

    fn source_of(&self, value: &Value) -> Source {
        if let Value::Unknown(opaque) = value {
            opaque.source.clone()
        } else {
            self.lost_here(Reason::Unsupported)
        }
    }

    /// A new unknown that is unknown for the same reason as `model`.
    pub(crate) fn derived(&mut self, model: &Value) -> Value {
        self.opaque(Kind::Any, None, self.source_of(model))
    }

    /// The term, or a variable for it if it has grown too large to be of use.
    pub(crate) fn bounded(&mut self, term: Int) -> Int {
        let is_choice =
            || term.atoms().any(|atom| atom.op().is_some_and(|op| !matches!(op, Op::Div(..))));
        let is_blurred =
            term.weight() > budget::HEAVIEST_CHOICE && is_choice() && self.is_approximating();
        if term.weight() <= budget::HEAVIEST_TERM && !is_blurred
            || self.policy.spares_no_effort && term.weight() <= 8 * budget::HEAVIEST_TERM
        {
            return term;
        } else if let Some(known) = self.abbreviations.get(&term) {
            return known.clone();
        }
        let bounds = tenon_logic::Facts::default().bounds(&term);
        let floor = if bounds.at_least(1) {
            Floor::One
        } else if bounds.at_least(0) {
            Floor::Zero
        } else {
            Floor::None
        };
        let var = self.fresh_int(floor, Reason::Branches);
        self.abbreviations.insert(term, var.clone());
        var
    }

    pub(crate) fn view(
        &mut self,
        opaque: &Opaque,
        view: View,
        make: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        opaque.seen(&view).unwrap_or_else(|| {
            let value = make(self);
            opaque.views.borrow_mut().push((view, value.clone()));
            value
        })
    }

    fn symbol_of(&mut self, opaque: &Opaque, floor: Floor, label: Label) -> tenon_logic::Var {
        self.symbols.add(floor, Symbol { label, source: opaque.source.clone(), born: opaque.born })
    }

    /// The answer to a yes-or-no question.
    pub(crate) fn flag_view(&mut self, opaque: &Opaque, view: View) -> Pred {
        let words = |name: &Rc<str>| match view {
            View::IsNone => {
                Label::Test(format!("{name} is None").into(), format!("{name} is not None").into())
            }
            View::Truth => Label::Text(name.clone()),
            _ => Label::None,
        };
        let answer = self.view(opaque, view.clone(), |vm| {
            Value::Bool(Pred::Flag(
                vm.symbol_of(opaque, Floor::None, opaque.name.as_ref().map_or(Label::None, words)),
                true,
            ))
        });
        if let Value::Bool(pred) = answer { pred } else { Pred::TRUE }
    }

    pub(crate) fn number_view(&mut self, opaque: &Opaque, view: View, floor: Floor) -> Int {
        let words = |name: &Rc<str>| match view {
            View::Int => Label::Text(name.clone()),
            View::Len => Label::Text(format!("len({name})").into()),
            View::Applied(function @ ("int" | "round" | "math.ceil" | "math.floor")) => {
                Label::Text(format!("{function}({name})").into())
            }
            _ => Label::None,
        };
        let answer = self.view(opaque, view.clone(), |vm| {
            Value::int(vm.symbol_of(opaque, floor, opaque.name.as_ref().map_or(Label::None, words)))
        });
        if let Value::Int(term, _) = answer { term } else { Int::ZERO }
    }

    /// An attribute, an item, or the result of a pure function.
    fn child(&mut self, opaque: &Opaque, view: View, kind: Kind) -> Value {
        let words = |name: &Rc<str>| match &view {
            View::Attribute(attribute) => Some(format!("{name}.{attribute}").into()),
            View::Item(index) => Some(format!("{name}[{}]", index.as_constant()?).into()),
            View::Key(key) => Some(format!("{name}[{key:?}]").into()),
            View::Applied("float" | "str") => Some(name.clone()),
            _ => None,
        };
        let born = if let View::Item(index) = &view {
            self.symbols.born(index).max(opaque.born)
        } else {
            opaque.born
        };
        self.view(opaque, view.clone(), |vm| {
            let (name, source) = (opaque.name.as_ref().and_then(words), opaque.source.clone());
            Value::Unknown(Rc::new(Opaque {
                born,
                optional: kind == Kind::Number && (opaque.optional || opaque.kind != kind),
                ..Opaque::new(vm.symbols.tick(), kind, name, source)
            }))
        })
    }

    pub(crate) fn part(&mut self, opaque: &Opaque, view: View) -> Value {
        let part = self.child(opaque, view, Kind::Any);
        self.refine(part)
    }

    pub(crate) fn applied(&mut self, opaque: &Opaque, function: &'static str, kind: Kind) -> Value {
        self.child(opaque, View::Applied(function), kind)
    }

    /// The value as an integer, supposing that it is one.
    pub(crate) fn int_view(&mut self, opaque: &Opaque) -> Int {
        use BinaryOp::{Add, FloorDiv, Mod, Mul, Sub};
        if let Some((Operator::Binary(op @ (Add | Sub | Mul | FloorDiv | Mod)), a, b)) =
            &opaque.deferred
            && let (Some(a), Some(b)) = (self.int_of(a, false), self.int_of(b, false))
            && let Some(term) = super::number::integer_operation(*op, &a, &b)
        {
            return self.bounded(term);
        }
        self.number_view(opaque, View::Int, Floor::None)
    }

    /// Learns that the value is an integer.
    pub(crate) fn take_as_int(&mut self, opaque: &Opaque) -> Int {
        if let Some((Operator::Binary(_), a, b)) =
            opaque.deferred.as_ref().filter(|_| opaque.kind != Kind::Float)
        {
            self.int_of(a, true);
            self.int_of(b, true);
        } else if opaque.seen(&View::Shape).is_none() && opaque.kind != Kind::Float {
            let flag = self.flag_view(opaque, View::IsInt);
            self.assume(&flag);
        }
        self.int_view(opaque)
    }

    /// An integer for a value that must be one. `learn` makes that a fact about an unknown.
    pub fn int_of(&mut self, value: &Value, learn: bool) -> Option<Int> {
        match value.unwrapped() {
            Value::Int(term, _) => Some(term.clone()),
            Value::Bool(pred) => Some(Int::ite(pred, &Int::ONE, &Int::ZERO)),
            Value::Unknown(opaque) => {
                Some(if learn { self.take_as_int(opaque) } else { self.int_view(opaque) })
            }
            // The cases that are no numbers at all can be left out, as they will fail.
            Value::Choice(_)
                if value.any_leaf(&|leaf| {
                    matches!(leaf, Value::Array(_) | Value::Float(_) | Value::Ratio(_))
                }) =>
            {
                None
            }
            Value::Choice(_) => match self
                .map_cases(value, &mut |vm, case| vm.int_of(case, false).map(Value::int))?
            {
                Value::Int(term, _) => Some(term),
                _ => None,
            },
            _ => None,
        }
    }

    /// The shape of the value, supposing that it is an array or a number.
    pub fn shape_view(&mut self, opaque: &Opaque) -> Items {
        if self.is_number(opaque) {
            return Rc::default();
        }
        if let Some((operator, a, b)) = &opaque.deferred
            && *operator != Operator::Binary(BinaryOp::MatMul)
        {
            for (array, other) in [(a, b), (b, a)] {
                let other = self.refine(other.clone());
                if let Value::Unknown(array) = array
                    && (matches!(self.kind_of(&other), Kind::Int | Kind::Number | Kind::Float)
                        || a.same(b))
                {
                    return self.shape_view(array);
                }
            }
        }
        let shape = self.view(opaque, View::Shape, |vm| {
            let owner = opaque.name.clone().filter(|_| opaque.deferred.is_none());
            Value::tuple(vec![whole(vm.symbols.base(
                owner,
                None,
                opaque.source.clone(),
                opaque.born,
            ))])
        });
        if let Value::Tuple(shape) = shape { shape } else { Rc::default() }
    }

    pub fn is_number(&self, opaque: &Opaque) -> bool {
        let is_number = |value: &Value| match value {
            Value::Unknown(opaque) => self.is_number(opaque),
            other => !other.any_leaf(&|leaf| {
                !matches!(self.kind_of(leaf), Kind::Int | Kind::Number | Kind::Float)
                    && !leaf.is_none()
            }),
        };
        (matches!(opaque.kind, Kind::Int | Kind::Number | Kind::Float | Kind::Complex)
            && opaque.seen(&View::Questioned).is_none())
            || self.has_learned(opaque, &View::IsInt)
            || opaque.deferred.as_ref().is_some_and(|(_, a, b)| is_number(a) && is_number(b))
    }

    pub fn array_view(&mut self, opaque: &Opaque, library: Library) -> Value {
        let shape = self.shape_view(opaque);
        let id = opaque.id;
        Value::Array(Rc::new(Array {
            library,
            shape,
            dtype: None,
            id,
            properties: Properties::default(),
            marked: false,
            reshaped: None,
        }))
    }

    /// Learns that the value is an array.
    pub(crate) fn take_as_array(&mut self, opaque: &Opaque, library: Library) -> Value {
        if !self.is_number(opaque) && opaque.kind != Kind::Array(library)
            || opaque.optional && !self.is_number(opaque)
        {
            let flag = self.flag_view(opaque, View::IsArray(library));
            self.assume(&flag);
        }
        self.array_view(opaque, library)
    }

    pub fn has_learned(&self, opaque: &Opaque, view: &View) -> bool {
        matches!(opaque.seen(view), Some(Value::Bool(flag)) if self.proves(&flag))
    }

    /// The value, given what the path has learned of it.
    pub(crate) fn refine(&mut self, value: Value) -> Value {
        match &value {
            Value::Import(_) => {
                let forced = self.force(value);
                self.refine(forced)
            }
            Value::Array(array) => {
                let mut updates = self.state.updated.iter().flat_map(|updated| updated.iter());
                let latest = updates.find(|(id, _)| *id == array.id).map(|(_, new)| new.clone());
                self.converted(latest.unwrap_or(value))
            }
            Value::Choice(choice) => match self.simplify(&choice.guard).as_constant() {
                Some(holds) => {
                    self.refine(if holds { &choice.then } else { &choice.otherwise }.clone())
                }
                None => self.force(value),
            },
            Value::Unknown(opaque) => self.refine_unknown(opaque).unwrap_or(value),
            _ => value,
        }
    }

    fn refine_unknown(&mut self, opaque: &Opaque) -> Option<Value> {
        if opaque.deferred.is_none() && opaque.views.borrow().is_empty() {
            return None;
        } else if self.has_learned(opaque, &View::IsNone) {
            return Some(Value::None);
        } else if self.is_integer(opaque) {
            return Some(Value::Int(self.int_view(opaque), tenon_domain::value::Place::NOWHERE));
        }
        let library = opaque
            .asked_libraries()
            .into_iter()
            .find(|library| self.has_learned(opaque, &View::IsArray(*library)))?;
        let array = self.array_view(opaque, library);
        Some(self.refine(array))
    }

    fn is_integer(&self, opaque: &Opaque) -> bool {
        use BinaryOp::{Add, FloorDiv, Mod, Mul, Sub};
        let is_integer = |value: &Value| {
            !value.any_leaf(&|leaf| {
                !matches!(leaf, Value::Int(..))
                    && !matches!(leaf, Value::Unknown(opaque) if opaque.kind == Kind::Int || self.is_integer(opaque))
            })
        };
        match &opaque.deferred {
            Some((Operator::Binary(Add | Sub | Mul | FloorDiv | Mod), a, b)) => {
                is_integer(a) && is_integer(b)
            }
            _ => self.has_learned(opaque, &View::IsInt),
        }
    }

    /// The value as an operand: what its annotation says it is, since `None` would fail.
    pub fn operand(&mut self, value: &Value) -> Value {
        match value {
            Value::Unknown(opaque) => match opaque.kind {
                Kind::Int => Value::int(self.int_view(opaque)),
                Kind::Array(library) => {
                    let array = self.array_view(opaque, library);
                    self.refine(array)
                }
                _ => self.refine(value.clone()),
            },
            _ => value.clone(),
        }
    }

    /// An operation on operands of which at least one is unknown. Its result is unknown, but
    /// remembers the operation.
    pub(crate) fn defer(&mut self, operator: Operator, a: &Value, b: &Value) -> Value {
        let same = |value: &Value| matches!(value, Value::Unknown(o) if o.deferred.as_ref().is_some_and(|d| d.1.same(a) && d.2.same(b)));
        if let Some((_, known)) =
            self.deferred.iter().rev().take(64).find(|(op, value)| *op == operator && same(value))
        {
            return self.refine(known.clone());
        }
        let (mut born, mut source, mut depth) = (0, None, 0);
        for operand in [a, b] {
            let (age, from) = match operand {
                Value::Unknown(opaque) => (opaque.born, Some(opaque.source.clone())),
                Value::Int(term, _) => (self.symbols.born(term), None),
                Value::Choice(_) => (self.symbols.tick(), Some(self.source_among(operand))),
                _ => (0, None),
            };
            born = born.max(age);
            source = [source, from].into_iter().flatten().min_by_key(Source::is_input);
            depth += deferral_size(operand);
        }
        let source = source.unwrap_or_else(|| self.lost_here(Reason::Unsupported));
        let kinds = [a, b].map(|operand| match operand {
            Value::Unknown(opaque) if self.is_number(opaque) && opaque.kind == Kind::Any => {
                Kind::Number
            }
            _ => self.kind_of(operand),
        });
        let numeric =
            kinds.iter().all(|kind| matches!(kind, Kind::Int | Kind::Number | Kind::Float));
        let is_complex = kinds.contains(&Kind::Complex)
            && kinds
                .iter()
                .all(|kind| matches!(kind, Kind::Int | Kind::Number | Kind::Float | Kind::Complex));
        let kind = match operator {
            Operator::Binary(_) if is_complex => Kind::Complex,
            Operator::Binary(op)
                if numeric && (op == BinaryOp::Div || kinds.contains(&Kind::Float)) =>
            {
                Kind::Float
            }
            Operator::Binary(_) if numeric => Kind::Number,
            Operator::Binary(BinaryOp::Add) if kinds.contains(&Kind::Str) => Kind::Str,
            _ => Kind::Any,
        };
        let deferred = (depth < 12).then(|| (operator, a.clone(), b.clone()));
        let name = self.deferred_name(operator, a, b);
        let value = Value::Unknown(Rc::new(Opaque {
            born,
            deferred,
            ..Opaque::new(self.symbols.tick(), kind, name, source)
        }));
        self.deferred.push((operator, value.clone()));
        value
    }

    fn source_among(&self, value: &Value) -> Source {
        match value {
            Value::Choice(choice)
                if choice.then.any_leaf(&|leaf| matches!(leaf, Value::Unknown(_))) =>
            {
                self.source_among(&choice.then)
            }
            Value::Choice(choice) => self.source_among(&choice.otherwise),
            leaf => self.source_of(leaf),
        }
    }

    /// `dim * mlp_ratio`, which names the size `int(dim * mlp_ratio)`.
    fn deferred_name(&self, operator: Operator, a: &Value, b: &Value) -> Option<Rc<str>> {
        let symbol = match operator {
            Operator::Binary(BinaryOp::Mul) => "*",
            Operator::Binary(BinaryOp::Div) => "/",
            _ => return None,
        };
        let words = |value: &Value| match value {
            Value::Unknown(opaque) => {
                opaque.name.as_deref().filter(|name| !name.contains(' ')).map(str::to_owned)
            }
            Value::Int(term, _) => self.plain_name(term),
            Value::Float(number) => Some(format!("{number:?}")),
            _ => None,
        };
        Some(format!("{} {symbol} {}", words(a)?, words(b)?).into())
    }

    /// The truth of a comparison that was deferred. Only integers are put in order: a float may lie
    /// between two.
    pub(super) fn deferred_truth(&mut self, opaque: &Opaque) -> Option<Pred> {
        let (Operator::Compare(op), a, b) = opaque.deferred.as_ref()? else { return None };
        let (a, b) = (self.refine(a.clone()), self.refine(b.clone()));
        if let Some(truth) = self.compare_reals(*op, &a, &b) {
            return Some(truth);
        }
        let equality = matches!(op, CompareOp::Eq | CompareOp::NotEq);
        let equal = match (&a, &b) {
            (Value::Int(x, _), Value::Int(y, _)) => {
                return Some(super::compare::compare_ints(*op, x, y));
            }
            (Value::Int(x, _), Value::Unknown(y)) | (Value::Unknown(y), Value::Int(x, _))
                if equality =>
            {
                self.size_comparisons += 1;
                self.assumptions_used += u32::from(!y.source.is_input());
                Pred::equal(x, &self.int_view(y))
            }
            // Two names for sizes, as in `in_channels != out_channels`; but two unknown tuples are
            // equal in other ways.
            (Value::Unknown(x), Value::Unknown(y)) if equality => {
                Pred::equal(&self.int_view(x), &self.int_view(y))
            }
            _ => return None,
        };
        Some(if *op == CompareOp::Eq { equal } else { !&equal })
    }

    /// Prepares for calling a method on a value: an unknown may turn out to be an array, or else
    /// may change.
    pub(super) fn called_upon(&mut self, owner: Value, method: Name, arguments: usize) -> Value {
        let Value::Unknown(opaque) = &owner else { return owner };
        self.havoc_method_of_candidates(opaque, method);
        if opaque.kind == Kind::Any
            && let Some(library) = self.library_with_method(method, arguments)
        {
            return self.take_as_array(opaque, library);
        }
        if effects::is_mutator(&method) || !opaque.source.is_input() {
            let keeps = |view: &View| {
                !matches!(
                    view,
                    View::Len
                        | View::Truth
                        | View::Item(_)
                        | View::Key(_)
                        | View::Attribute(_)
                        | View::Has(_)
                )
            };
            opaque.views.borrow_mut().retain(|(view, _)| keeps(view));
        }
        owner
    }
}

fn deferral_size(value: &Value) -> u32 {
    match value {
        Value::Unknown(opaque) => {
            opaque.deferred.as_ref().map_or(0, |(_, a, b)| 1 + deferral_size(a) + deferral_size(b))
        }
        Value::Choice(choice) => 1 + deferral_size(&choice.then) + deferral_size(&choice.otherwise),
        _ => 0,
    }
}
