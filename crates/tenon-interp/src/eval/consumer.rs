//! Giving the items of an iterable to a loop or a comprehension, one at a time.

use std::rc::Rc;

use tenon_domain::cost;
use tenon_domain::state::{Addr, Cell};
use tenon_domain::value::{Code, Items, Reason, Value, has_many, length};
use tenon_hir::{Argument, Block, Body, Expr, ExprId, Stmt, effects};
use tenon_logic::{Floor, Pred};

use super::Args;
use super::generator::{Input, has_yield, hidden};
use super::loops::Jump;
use crate::{Eval, Machine, Role, Stop};

/// The longest list of numbers that is read again before each pass. Longer ones are data, and may
/// be summarised.
const MOST_LIVE_NUMBERS: usize = 16;
/// How many passes without a `yield` are made in search of a generator's next item.
const MOST_SILENT_PASSES: usize = 256;

/// What takes the items, in the running activation.
#[derive(Clone, Copy)]
pub(crate) enum Consumer {
    /// They are added to a list.
    Gather { into: Addr, until: Until },
    /// The `for` statement that has this iterable.
    Loop(ExprId),
    /// A `for` clause of a comprehension.
    Clause { comprehension: ExprId, position: usize, into: Addr, until: Until },
    /// `yield from`.
    Relay,
}

/// After which item no more are drawn.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Until {
    End,
    First,
    /// One that is known to have this truth.
    Truth(bool),
}

fn for_statement(body: &Body, wanted: ExprId) -> Option<(ExprId, &Block)> {
    let mut found = None;
    effects::visit(&body.block, &mut |stmt| {
        if let Stmt::For { target, iterable, body, .. } = stmt
            && *iterable == wanted
        {
            found = Some((*target, body));
        }
    });
    found
}

type Each<'a, 'db> = &'a mut dyn FnMut(&mut Machine<'db>, Value) -> Eval<()>;

/// Is also told the item's position, if that is known.
type EachAt<'a, 'db> = &'a mut dyn FnMut(&mut Machine<'db>, Option<usize>, Value) -> Eval<()>;

impl<'db> Machine<'db> {
    pub(super) fn consume(&mut self, consumer: Consumer, item: Value) -> Eval<()> {
        let code = self.top().code.clone();
        match consumer {
            Consumer::Gather { into, until } => self.add_item(into, until, item),
            Consumer::Loop(iterable) => {
                let (target, body) = for_statement(&code.body, iterable).ok_or(Stop::Spent)?;
                self.for_pass(&code, target, body, item)
            }
            Consumer::Clause { comprehension, position, into, until } => {
                self.clause_pass(&code, comprehension, position, item, into, until)
            }
            Consumer::Relay => self.give(item),
        }
    }

    pub(super) fn add_item(&mut self, into: Addr, until: Until, item: Value) -> Eval<()> {
        let is_last = match (until, &item) {
            (
                Until::Truth(wanted),
                Value::Bool(_) | Value::Int(..) | Value::None | Value::Str(_),
            ) => {
                let truth = self.truth(&item)?;
                self.simplify(&truth).as_constant().map(|truth| truth == wanted)
            }
            (Until::Truth(_), _) => None,
            _ => Some(until == Until::First),
        };
        self.append(into, [item]);
        let state = is_last.is_none().then(|| self.state.clone());
        if let Some(exits) = self.top_mut().loops.last_mut() {
            exits.possible_breaks.extend(state);
        }
        if is_last == Some(true) { self.leave_pass(Jump::Break) } else { Ok(()) }
    }

    /// The items of a generator, as far as they are drawn.
    pub(crate) fn gathered(&mut self, generator: Addr, until: Until) -> Eval<Items> {
        let into = self.allocate(Cell::Items(Rc::default()));
        self.until_break(into, &mut |vm| vm.drain(generator, Consumer::Gather { into, until }))?;
        Ok(self.stored(into))
    }

    pub(super) fn feed_items(&mut self, items: &[Value], consumer: Consumer) -> Eval<()> {
        if let Consumer::Gather { into, .. } = consumer {
            self.append(into, items.iter().cloned());
            return Ok(());
        }
        self.for_each(items, &mut |vm, item| vm.consume(consumer, item))
    }

    pub(super) fn feed(&mut self, at: ExprId, iterable: &Value, consumer: Consumer) -> Eval<()> {
        self.feed_with(at, iterable, consumer, &mut |vm, item| vm.consume(consumer, item))
    }

    /// `each` does what `consumer` says, with no need to find the statement again.
    pub(super) fn feed_with(
        &mut self,
        at: ExprId,
        iterable: &Value,
        consumer: Consumer,
        each: Each<'_, 'db>,
    ) -> Eval<()> {
        self.top_mut().at = at;
        let is_rule = self.in_stub() && self.top().generator.is_none();
        match iterable {
            Value::List(list) if !is_rule => {
                self.over_list(*list, &mut |vm, _, item| each(vm, item))
            }
            Value::Iterator(iterator) => self.over_iterator(*iterator, each),
            Value::Set(set) if !is_rule => self.over_set(*set, each),
            Value::Object(_)
                if self.as_generator(iterable).is_none() && self.iterates_lazily(iterable)? =>
            {
                let iterator = self.operation(
                    at,
                    || [(at, iterable.clone())].into_iter().collect(),
                    |vm| vm.iterator_of(iterable),
                )?;
                self.feed_with(at, &iterator, consumer, each)
            }
            _ if let Some(generator) = self.as_generator(iterable) => {
                self.drain(generator, consumer)
            }
            _ => {
                let items = self.iterate_at(at, iterable)?;
                self.for_each(&items, each)
            }
        }
    }

    /// Whether an object's `__iter__` is a generator function.
    fn iterates_lazily(&mut self, object: &Value) -> Eval<bool> {
        let Some(Value::Bound(method)) = self.special(object, name!("__iter__"))? else {
            return Ok(false);
        };
        Ok(
            matches!(&method.0, Value::Function(function) if self.code_of(function).is_some_and(|code| code.body.is_generator)),
        )
    }

    /// A loop over a list sees what its body does to the list:
    ///
    /// ```python
    /// for node in queue:
    ///     queue.extend(node.children)
    /// ```
    pub(super) fn over_list(&mut self, list: Addr, each: EachAt<'_, 'db>) -> Eval<()> {
        let mut done = 0;
        let items = loop {
            let items = self.stored(list);
            let is_data = items.len() > MOST_LIVE_NUMBERS
                && items.iter().all(super::loops::is_number_or_point);
            match items.get(done) {
                Some(item) if !is_data && !has_many(&items[..=done]) => {
                    self.spend(cost::STEP)?;
                    let item = self.resolve(item.clone());
                    each(self, Some(done), item)?;
                }
                None if !has_many(&items) => return Ok(()),
                _ => break items,
            }
            done += 1;
        };
        let len = length(&items);
        let rest = match items.get(..done).filter(|front| !has_many(front)) {
            Some(_) => items[done..].to_vec(),
            None => vec![self.some_of(&items)],
        };
        let rest = self.settled(&rest);
        self.for_each(&rest, &mut |vm, item| each(vm, None, item))?;
        let now = self.stored(list);
        if Rc::ptr_eq(&now, &items) || self.proves(&Pred::equal(&length(&now), &len)) {
            return Ok(());
        }
        let more = [self.any_items(Reason::Forgotten)];
        self.for_each(&more, &mut |vm, item| each(vm, None, item))
    }

    /// What a `break` leaves in an iterator is still there afterwards.
    fn over_iterator(&mut self, iterator: Addr, each: Each<'_, 'db>) -> Eval<()> {
        loop {
            let items = self.stored(iterator);
            let items = self.settled(&items);
            match items.split_first() {
                None => return Ok(()),
                Some((first, rest)) if items.len() <= 64 && !has_many(&items) => {
                    self.spend(cost::STEP)?;
                    self.store(iterator, rest.to_vec());
                    let first = self.resolve(first.clone());
                    each(self, first)?;
                }
                _ => {
                    let left = self.any_items(Reason::Unsupported);
                    self.store(iterator, vec![left]);
                    self.for_each(&items, each)?;
                    self.store(iterator, Vec::new());
                    return Ok(());
                }
            }
        }
    }

    /// The order of a set is not known. The loop runs in two orders in which no item has the same
    /// place, so whatever depends on the order is left open.
    fn over_set(&mut self, set: Addr, each: Each<'_, 'db>) -> Eval<()> {
        let mut items = self.builtin_items(&Value::Set(set))?.to_vec();
        if let Some(ordered) = self.in_known_order(set, &items) {
            return self.for_each(&ordered, each);
        }
        if self.is_importing() {
            return self.for_each(&items, each);
        }
        let flag = self.fresh_flag(Reason::Data);
        self.cases(&flag, &mut |vm, is_first| {
            items.rotate_left(usize::from(!is_first));
            vm.for_each(&items, each).map(|()| Value::None)
        })
        .map(drop)
    }

    /// A dict's keys keep their order, and CPython keeps a few small numbers in theirs.
    fn in_known_order(&self, set: Addr, items: &[Value]) -> Option<Vec<Value>> {
        if items.len() < 2 || self.ordered_sets.contains(&set) {
            return Some(items.to_vec());
        }
        let mut numbers = items
            .iter()
            .map(|item| self.known_int(item).filter(|number| (0..8).contains(number)))
            .collect::<Option<Vec<_>>>()?;
        numbers.sort_unstable();
        items
            .iter()
            .all(|item| matches!(item, Value::Int(..)))
            .then(|| numbers.into_iter().map(Value::int).collect())
    }

    /// The items, for code that tells them apart by position.
    pub(crate) fn ordered_items(&mut self, value: &Value) -> Eval<Items> {
        let items = self.items_of(value)?;
        let Value::Set(set) = value.unwrapped() else { return Ok(items) };
        Ok(Rc::new(
            self.in_known_order(*set, &items)
                .unwrap_or_else(|| vec![self.shuffled(&items, length(&items))]),
        ))
    }

    /// What `iter` gives.
    pub(crate) fn iterator_of(&mut self, iterable: &Value) -> Eval {
        if matches!(iterable, Value::Iterator(_))
            || self.special(iterable, name!("__next__"))?.is_some()
        {
            return Ok(iterable.clone());
        }
        if self.iterates_lazily(iterable)? {
            return self.call_attribute(iterable, name!("__iter__"), Args::default());
        }
        let items = self.ordered_items(iterable)?;
        Ok(self.new_iterator(items))
    }

    /// The next item of an iterator, which is `Absent` where there is none.
    pub(crate) fn pull(&mut self, iterator: &Value) -> Eval {
        match iterator {
            Value::Iterator(addr) => {
                let items = self.stored(*addr);
                let items = self.settled(&items);
                let (first, rest) = self.split_first(&items);
                self.store(*addr, rest);
                self.drawn.insert(*addr);
                Ok(first)
            }
            Value::Choice(_) => self.each_case(iterator, &mut |vm, case| vm.pull(&case)),
            _ if let Some(generator) = self.as_generator(iterator) => {
                self.step(generator, Input::Send(Value::None))
            }
            Value::Object(_) => self.absent_if_raised(&mut |vm| {
                vm.call_attribute(iterator, name!("__next__"), Args::default())
            }),
            _ => Ok(Value::choice(
                self.fresh_flag(Reason::Data),
                self.call_attribute(iterator, name!("__next__"), Args::default())?,
                Value::Absent,
            )),
        }
    }

    pub(super) fn for_loop(
        &mut self,
        code: &Code,
        target: ExprId,
        iterable: ExprId,
        body: &Block,
        orelse: &Block,
    ) -> Eval<()> {
        let each = &mut |vm: &mut Self, item| vm.for_pass(code, target, body, item);
        let is_resumed = self.resuming().is_some();
        let mut value = if is_resumed {
            self.load(code, hidden(iterable), iterable)?
        } else if let Expr::Call(..) = code.body[iterable] {
            self.eval(code, iterable)?
        } else {
            self.eval_lazily(code, iterable)?
        };
        let waits = self.is_stepping() && has_yield(&code.body, body, None);
        if waits && !is_resumed {
            value = self.iterator_of(&value)?;
            self.bind(code, hidden(iterable), value.clone());
        }
        self.with_exits(code, orelse, &mut |vm| {
            if is_resumed {
                vm.pass(code, body)?;
            }
            match vm.enumerated(code, iterable) {
                _ if waits => vm.pull_until_yield(&value, each, MOST_SILENT_PASSES),
                Some(list) => vm.over_list(list, &mut |vm, position, item| {
                    let position = position.map_or_else(
                        || Value::int(vm.fresh_int(Floor::Zero, Reason::Unsupported)),
                        Value::count,
                    );
                    each(vm, Value::tuple(vec![position, item]))
                }),
                None => {
                    let lists = vm.lists_behind(code, iterable);
                    let mut position = 0;
                    vm.feed_with(iterable, &value, Consumer::Loop(iterable), &mut |vm, item| {
                        let is_replaced = |(list, items): &(Addr, Items)| {
                            let pair =
                                vm.stored(*list).get(position).cloned().zip(items.get(position));
                            !has_many(items) && pair.is_some_and(|(now, then)| !now.same(then))
                        };
                        let item = if lists.iter().any(is_replaced) {
                            vm.lost(Reason::Forgotten)
                        } else {
                            item
                        };
                        position += 1;
                        each(vm, item)
                    })?;
                    let is_strict = vm.policy.checks_builtins;
                    let has_changed = |(list, items): &(Addr, Items)| {
                        let now = length(&vm.stored(*list));
                        !vm.proves(&Pred::equal(&now, &length(items)))
                    };
                    if !is_strict || !lists.iter().any(has_changed) {
                        return Ok(());
                    }
                    let more = [vm.any_items(Reason::Forgotten)];
                    vm.for_each(&more, each)
                }
            }
        })
    }

    /// The list of `for i, x in enumerate(xs)`, if it is short and known, so that the loop can see
    /// changes to it.
    fn enumerated(&mut self, code: &Code, iterable: ExprId) -> Option<Addr> {
        let Expr::Call(callee, arguments) = &code.body[iterable] else { return None };
        let (Expr::Name(function), [Argument::Positional(argument)]) =
            (&code.body[*callee], &**arguments)
        else {
            return None;
        };
        let Expr::Name(name) = code.body[*argument] else { return None };
        if *function != name!("enumerate")
            || code.is_stub()
            || !matches!(self.load(code, *function, *callee), Ok(Value::Native(_)))
        {
            return None;
        }
        let Ok(Value::List(list)) = self.load(code, name, *argument) else { return None };
        let items = self.stored(list);
        (items.len() <= MOST_LIVE_NUMBERS && !has_many(&items)).then_some(list)
    }

    /// The lists that `enumerate(xs)` or `zip(xs, ys)` draws from as the loop runs, with their
    /// present items.
    fn lists_behind(&mut self, code: &Code, iterable: ExprId) -> Vec<(Addr, Items)> {
        let arguments = match &code.body[iterable] {
            Expr::Call(callee, arguments)
                if !code.is_stub()
                    && matches!(code.body[*callee], Expr::Name(name) if matches!(name.as_str(), "enumerate" | "zip" | "iter")) =>
            {
                arguments
            }
            _ => return Vec::new(),
        };
        let mut lists = Vec::new();
        for argument in arguments {
            let Argument::Positional(expr) = *argument else { continue };
            match code.body[expr] {
                Expr::Name(name) if let Ok(Value::List(list)) = self.load(code, name, expr) => {
                    lists.push((list, self.stored(list)))
                }
                _ => lists.extend(self.lists_behind(code, expr)),
            }
        }
        lists
    }

    fn pull_until_yield(
        &mut self,
        iterator: &Value,
        each: Each<'_, 'db>,
        passes: usize,
    ) -> Eval<()> {
        self.spend(cost::STEP)?;
        let (present, item) = self.pull(iterator)?.present();
        // Each undecided pass makes the next one dearer.
        let left =
            if self.state.path.depth() > self.top().path_depth { passes / 2 } else { passes };
        let left = left.checked_sub(1).ok_or(Stop::Spent)?;
        self.cases(&present, &mut |vm, present| {
            if present {
                let item = vm.resolve(item.clone());
                each(vm, item)?;
                vm.pull_until_yield(iterator, each, left)?;
            }
            Ok(Value::None)
        })
        .map(drop)
    }

    fn for_pass(&mut self, code: &Code, target: ExprId, body: &Block, item: Value) -> Eval<()> {
        self.assign(code, target, item, Role::Target)?;
        self.pass(code, body)
    }
}
