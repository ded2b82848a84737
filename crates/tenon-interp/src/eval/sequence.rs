//! Indexing, slicing and comparing sequences whose length may be symbolic.

use std::rc::Rc;

use tenon_domain::cost;
use tenon_domain::value::{Many, Reason, Repeat, Value, has_many, is_shape, length};
use tenon_logic::{Floor, Int, Pred};

use crate::{Eval, Machine, budget};

/// A symbolic index chooses among at most this many items.
const MOST_CANDIDATES: usize = 12;

impl Machine<'_> {
    /// The items, with what the facts decide about their number written out.
    pub(crate) fn settled(&mut self, items: &[Value]) -> Vec<Value> {
        let mut settled = Vec::with_capacity(items.len());
        for item in items {
            let Value::Many(many) = item else {
                settled.push(item.clone());
                continue;
            };
            self.fuel.burn(cost::SIMPLIFY);
            match &**many {
                Many::Run { base, start, len } => {
                    let (simple_start, simple_len) =
                        (self.state.facts.simplify(start), self.state.facts.simplify(len));
                    match simple_len.as_constant() {
                        Some(count) if count <= 64 => settled
                            .extend((0..count).map(|at| self.size_in(base, &(&simple_start + at)))),
                        _ if simple_start == *start && simple_len == *len => {
                            settled.push(item.clone())
                        }
                        _ => settled.push(Value::many(Many::Run {
                            base: base.clone(),
                            start: simple_start,
                            len: simple_len,
                        })),
                    }
                }
                Many::When(guard, inner, _) => match self.simplify(guard).as_constant() {
                    Some(true) => settled.extend(self.settled(inner)),
                    Some(false) => {}
                    None => settled.push(item.clone()),
                },
                Many::Repeat(repeat) => match self.constant(&repeat.times) {
                    Some(times) if times <= 0 || (times <= 64 && repeat.born.is_empty()) => {
                        (0..times).for_each(|_| settled.extend(repeat.group.iter().cloned()));
                    }
                    _ => settled.push(item.clone()),
                },
            }
        }
        settled
    }

    /// The items one by one, if their number is known and not too large.
    pub(crate) fn concrete(&mut self, items: &[Value]) -> Option<Vec<Value>> {
        let mut concrete = Vec::with_capacity(items.len());
        for item in self.settled(items) {
            let Value::Many(many) = &item else {
                concrete.push(item);
                continue;
            };
            let Many::Repeat(repeat) = &**many else { return None };
            let times = self
                .constant(&repeat.times)
                .filter(|times| *times as usize <= budget::LONGEST_SEQUENCE)?;
            for position in 0..times {
                let group = self.instantiate(repeat, Some(&position.into()));
                concrete.extend(self.concrete(&group)?);
                if concrete.len() > budget::LONGEST_SEQUENCE {
                    return None;
                }
            }
        }
        Some(concrete)
    }

    /// The item at a position that is within the sequence.
    pub fn item_at(&mut self, items: &[Value], position: &Int) -> Value {
        let position = self.state.facts.simplify(position);
        if let Some(at) = position.as_constant().and_then(|at| usize::try_from(at).ok())
            && items.get(..=at).is_some_and(|front| !has_many(front))
        {
            return items[at].clone();
        }
        let from_end = self
            .constant(&(&length(items) - &position))
            .and_then(|back| items.len().checked_sub(usize::try_from(back).ok()?));
        match from_end {
            Some(at) if at < items.len() && !has_many(&items[at..]) => items[at].clone(),
            _ if let [front @ .., last @ Value::Many(_)] = items
                && let within = &position - &length(front)
                && self.proves(&Pred::non_negative(&within)) =>
            {
                self.item_within(last, &within)
            }
            _ if items.len() > MOST_CANDIDATES => self.any_of(items),
            // Choosing among items of one kind by position would only make guards.
            _ if self.are_of_one_kind(items) => self.any_of(items),
            _ => self.choose_item(items, &position),
        }
    }

    /// Whether the items are data, of which some come from a loop that does not tell them apart.
    fn are_of_one_kind(&self, items: &[Value]) -> bool {
        let is_unordered = |item: &Value| matches!(item, Value::Many(many) if matches!(&**many, Many::Repeat(it) if it.index.is_none()) && self.is_data(item));
        items.len() > 1 && items.iter().any(is_unordered)
    }

    fn choose_item(&mut self, items: &[Value], position: &Int) -> Value {
        self.fuel.burn(cost::FACT);
        let Some((first, rest)) = items.split_first() else {
            return self.lost(Reason::Unsupported);
        };
        let size = length(std::slice::from_ref(first));
        let inside =
            if rest.is_empty() { Pred::TRUE } else { self.simplify(&Pred::less(position, &size)) };
        let side = |vm: &mut Self, holds: bool| match holds {
            true => vm.item_within(first, position),
            false => vm.item_at(rest, &(position - &size)),
        };
        if let Some(holds) = inside.as_constant() {
            return side(self, holds);
        }
        let [then, otherwise] = [true, false].map(|holds| {
            if let [only] = if holds { &items[..1] } else { rest }
                && !only.is_many()
            {
                return only.clone();
            }
            let facts = self.state.facts.supposing(&if holds { inside.clone() } else { !&inside });
            self.under(&facts, |vm| side(vm, holds))
        });
        self.either(&inside, &then, &otherwise)
    }

    fn item_within(&mut self, item: &Value, position: &Int) -> Value {
        let Value::Many(many) = item else { return item.clone() };
        match &**many {
            Many::Run { base, start, .. } => self.size_in(base, &(start + position)),
            Many::When(_, inner, _) => self.item_at(inner, position),
            Many::Repeat(repeat) if has_many(&repeat.group) => {
                self.any_of(std::slice::from_ref(item))
            }
            Many::Repeat(repeat) => {
                let width = length(&repeat.group);
                let group = self.instantiate(repeat, Some(&position.floor_div(&width)));
                self.item_at(&group, &position.modulo(&width))
            }
        }
    }

    /// `items[low:high]`, for bounds that lie between zero and the length.
    pub fn slice_between(&mut self, items: &[Value], low: &Int, high: &Int) -> Vec<Value> {
        let (mut slice, mut offset) = (Vec::new(), Int::ZERO);
        let (low, high) = (self.state.facts.simplify(low), self.state.facts.simplify(high));
        let (from_start, to_end) =
            (low == Int::ZERO, self.proves(&Pred::equal(&high, &length(items))));
        for item in items {
            self.fuel.burn(cost::STEP);
            let Value::Many(many) = item else {
                let after = if from_start { Pred::TRUE } else { Pred::at_least(&offset, &low) };
                let before = if to_end { Pred::TRUE } else { Pred::less(&offset, &high) };
                match self.simplify(&after.and(&before)) {
                    Pred::Const(inside) => slice.extend(inside.then(|| item.clone())),
                    guard => slice.push(Value::many(Many::when(guard, vec![item.clone()]))),
                }
                offset = &offset + 1;
                continue;
            };
            let len = many.len();
            let start = if from_start { Int::ZERO } else { self.clamp(&(&low - &offset), &len) };
            let end = if to_end { len.clone() } else { self.clamp(&(&high - &offset), &len) };
            let kept = self.state.facts.simplify(&(&end - &start));
            let kept = self.state.facts.simplify(&if from_start || to_end {
                kept
            } else {
                kept.max(&Int::ZERO)
            });
            if self.proves(&Pred::equal(&kept, &len)) {
                slice.push(item.clone());
            } else if kept != Int::ZERO {
                slice.push(self.part_of(many, &start, kept));
            }
            offset = &offset + &len;
        }
        let slice = self.settled(&slice);
        if has_many(&slice)
            && is_shape(&slice)
            && let Some(count) = self.constant(&(&high - &low)).filter(|count| *count <= 4)
        {
            return (0..count).map(|at| self.item_at(items, &(&low + at))).collect();
        }
        if is_shape(&slice) && tenon_domain::state::nesting(&slice) > 3 {
            let len = self.state.facts.simplify(&(&high - &low).max(&Int::ZERO));
            return vec![self.run_of_length(&len)];
        }
        slice
    }

    /// `value` brought within `0..=limit`.
    pub(crate) fn clamp(&mut self, value: &Int, limit: &Int) -> Int {
        let raised = match (
            self.proves(&Pred::at_least(value, &Int::ZERO)),
            self.proves(&Pred::at_least(&Int::ZERO, value)),
        ) {
            (true, _) => value.clone(),
            (_, true) => return Int::ZERO,
            _ if self.proves(&Pred::at_least(limit, value)) => {
                return self.state.facts.simplify(&value.max(&Int::ZERO));
            }
            _ => value.max(&Int::ZERO),
        };
        let clamped = self.state.facts.simplify(&raised.min(limit));
        self.bounded(clamped)
    }

    fn part_of(&mut self, many: &Many, skipped: &Int, len: Int) -> Value {
        match many {
            Many::Run { base, start, .. } => {
                Value::many(Many::Run { base: base.clone(), start: start + skipped, len })
            }
            Many::When(guard, inner, _) => {
                let (facts, end) = (self.state.facts.supposing(guard), skipped + &len);
                Value::many(Many::when(
                    guard.clone(),
                    self.under(&facts, |vm| vm.slice_between(inner, skipped, &end)),
                ))
            }
            Many::Repeat(repeat) if matches!(repeat.group.as_slice(), [only] if !only.is_many()) => {
                let index = repeat.index.as_ref().map(|(var, first)| (*var, first + skipped));
                Value::many(Many::Repeat(Repeat {
                    times: len.clone(),
                    len,
                    index,
                    ..repeat.clone()
                }))
            }
            Many::Repeat(_) => self.repeat_unknown(len, self.lost_here(Reason::Branches)),
        }
    }

    /// `items[lower:upper:step]`.
    pub(crate) fn slice_items(&mut self, items: &[Value], slice: &[Value; 3]) -> Eval<Vec<Value>> {
        let mut bounds = [None, None, None];
        for (bound, part) in bounds.iter_mut().zip(slice).filter(|(_, part)| !part.is_none()) {
            let maybe_none = part.any_leaf(&|leaf| {
                leaf.is_none() || matches!(leaf, Value::Unknown(opaque) if opaque.name.is_none())
            });
            let term = if maybe_none { None } else { self.int_of(part, false) };
            *bound = Some(term.unwrap_or_else(|| self.fresh_int(Floor::None, Reason::Unsupported)));
        }
        let constants =
            bounds.each_ref().map(|bound| bound.as_ref().map(|term| self.constant(term)));
        if let [
            lower @ (None | Some(Some(_))),
            upper @ (None | Some(Some(_))),
            step @ (None | Some(Some(_))),
        ] = constants
        {
            let (lower, upper, step) =
                (lower.flatten(), upper.flatten(), step.flatten().unwrap_or(1));
            let concrete = if has_many(items) && step != 1 { self.concrete(items) } else { None };
            let items = concrete.as_deref().unwrap_or(items);
            if !has_many(items) && step != 0 {
                return Ok(positions(items.len(), lower, upper, step)
                    .map(|at| items[at].clone())
                    .collect());
            }
        }
        let [lower, upper, step] = bounds;
        let len = self.state.facts.simplify(&length(items));
        let stride = constants[2].flatten().filter(|step| *step > 1 && !is_shape(items));
        if stride.is_none() && step.is_some_and(|step| step != Int::ONE) {
            let whole = lower.is_none() && upper.is_none() && constants[2] == Some(Some(-1));
            return Ok(if whole { self.reversed(items) } else { vec![self.some_of(items)] });
        }
        let mut place = |bound: Option<Int>, default: &Int| {
            let Some(bound) = bound else { return default.clone() };
            let negative = self.simplify(&Pred::less(&bound, &Int::ZERO));
            self.clamp(&Int::ite(&negative, &(&len + &bound), &bound), &len)
        };
        let (low, high) = (place(lower, &Int::ZERO), place(upper, &len));
        if let Some(stride) = stride {
            let count = (&(&high - &low).max(&Int::ZERO) + (stride - 1)).floor_div(&stride.into());
            return Ok(vec![self.shuffled(items, self.state.facts.simplify(&count))]);
        }
        Ok(if items.len() > 4 * MOST_CANDIDATES {
            vec![self.some_of(items)]
        } else {
            self.slice_between(items, &low, &high)
        })
    }

    /// Any number of items like these.
    pub(crate) fn some_of(&mut self, items: &[Value]) -> Value {
        if is_shape(items) && has_many(items) {
            return self.fresh_run(Reason::Unsupported);
        }
        let len = self.fresh_int(Floor::Zero, Reason::Unsupported);
        self.assume(&Pred::at_least(&length(items), &len));
        self.shuffled(items, len)
    }

    /// `len` of the items, in an unknown order.
    pub(crate) fn shuffled(&mut self, items: &[Value], len: Int) -> Value {
        if let [Value::Many(many)] = items
            && let Many::Repeat(repeat) = &**many
            && matches!(repeat.group.as_slice(), [only] if !only.is_many())
        {
            return Value::many(Many::Repeat(Repeat {
                times: len.clone(),
                len,
                index: None,
                ..repeat.clone()
            }));
        }
        self.repeat_with(len, |vm| vm.any_of(items))
    }

    pub(crate) fn reversed(&mut self, items: &[Value]) -> Vec<Value> {
        let items = self.concrete(items).unwrap_or_else(|| items.to_vec());
        let reverse = |item: &Value| match item {
            Value::Many(many) => match &**many {
                Many::When(guard, inner, _) => {
                    Value::many(Many::when(guard.clone(), self.reversed(inner)))
                }
                Many::Run { len, .. } => self.run_of_length(len),
                Many::Repeat(repeat) => Value::many(Many::Repeat(Repeat {
                    group: self.reversed(&repeat.group),
                    index: None,
                    ..repeat.clone()
                })),
            },
            plain => plain.clone(),
        };
        items.iter().rev().map(reverse).collect()
    }

    /// `items * times`.
    pub(crate) fn multiplied(&mut self, items: &[Value], times: &Int) -> Vec<Value> {
        let total = |times: i64| usize::try_from(times.max(0)).ok()?.checked_mul(items.len());
        if let Some(total) =
            self.constant(times).and_then(total).filter(|total| *total <= budget::LONGEST_SEQUENCE)
        {
            self.fuel.burn(cost::copy(total));
            return items.iter().cycle().take(total).cloned().collect();
        }
        let times = self.state.facts.simplify(&times.max(&Int::ZERO));
        let len = &times * &length(items);
        vec![Value::many(Many::Repeat(Repeat {
            times,
            len,
            group: items.to_vec(),
            born: 0..0,
            index: None,
        }))]
    }

    pub(crate) fn sequences_equal(&mut self, a: &[Value], b: &[Value]) -> Eval<Pred> {
        if is_shape(a) && is_shape(b) {
            self.size_comparisons += u32::from(!self.in_stub());
            let has_zero = a.iter().chain(b).any(|size| size.same(&Value::int(0)));
            let is_symbolic = a.iter().chain(b).any(|size| self.known_int(size).is_none());
            self.assumptions_used += u32::from(has_zero && is_symbolic);
            return Ok(self.shapes_equal(a, b));
        }
        let same_length = self.simplify(&Pred::equal(&length(a), &length(b)));
        if a.is_empty() || b.is_empty() {
            return Ok(same_length);
        }
        let (Some(a), Some(b), false) =
            (self.concrete(a), self.concrete(b), same_length.is_false())
        else {
            return Ok(same_length.and(&self.fresh_flag(Reason::Unsupported)));
        };
        let mut all = Pred::TRUE;
        for (x, y) in a.iter().zip(&b) {
            all = all.and(&self.equal(x, y)?);
            if all.is_false() {
                break;
            }
        }
        Ok(all)
    }

    pub(crate) fn range_items(&mut self, range: &[Int; 3]) -> Rc<Vec<Value>> {
        let [start, stop, step] = range.each_ref().map(|term| self.state.facts.simplify(term));
        let upward = self.simplify(&Pred::at_least(&step, &Int::ONE));
        let count = |span: Int, stride: Int| (&(&span + &stride) + -1).floor_div(&stride);
        let len =
            Int::ite(&upward, &count(&stop - &start, step.clone()), &count(&start - &stop, -&step));
        let len = self.state.facts.simplify(&len.max(&Int::ZERO));
        if let Some(count) = len.as_constant().filter(|count| *count <= 16) {
            return Rc::new(
                (0..count).map(|at| Value::int(&start + &(&step * &at.into()))).collect(),
            );
        }
        let first = self.symbols.tick();
        let index = self.symbols.fresh(
            Floor::Zero,
            tenon_domain::state::Label::None,
            tenon_domain::value::Source::Varying(self.user_place()),
        );
        let group = vec![Value::int(&start + &(&step * &index.into()))];
        let (born, index) = (first..self.symbols.tick(), Some((index, Int::ZERO)));
        Rc::new(vec![Value::many(Many::Repeat(Repeat {
            times: len.clone(),
            len,
            group,
            born,
            index,
        }))])
    }
}

/// The positions that a slice with known bounds picks. The step is not zero.
pub(crate) fn positions(
    len: usize,
    lower: Option<i64>,
    upper: Option<i64>,
    step: i64,
) -> impl Iterator<Item = usize> {
    let len = len as i64;
    let (least, most) = if step > 0 { (0, len) } else { (-1, len - 1) };
    let place = move |bound: i64| if bound < 0 { bound + len } else { bound }.clamp(least, most);
    let start = lower.map_or(if step > 0 { least } else { most }, place);
    let stop = upper.map_or(if step > 0 { most } else { least }, place);
    std::iter::successors(Some(start), move |at| at.checked_add(step))
        .take_while(move |at| if step > 0 { *at < stop } else { *at > stop })
        .map(|at| at as usize)
}
