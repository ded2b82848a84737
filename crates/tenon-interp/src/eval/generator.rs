//! Generators, which run only as far as their items are drawn.
//!
//! A generator is an object that holds its variables and the `yield` at which it waits. A loop over
//! it runs the loop's body at each `yield`, so that a generator over data of unknown length is
//! summarised like any other loop. `next` instead stops it at a `yield`, and later walks back down
//! to that statement.

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

use tenon_domain::cost;
use tenon_domain::state::{Addr, State};
use tenon_domain::value::{Code, Function, Reason, Scope, ScopeKind, Value};
use tenon_hir::{
    Body, Expr, ExprId, FunctionCode, FunctionDef, Name, Param, ParamKind, Stmt, effects,
};
use tenon_logic::Op;

use super::Args;
use super::consumer::Consumer;
use crate::{Activation, Eval, FrameKind, Machine, Operands, Raised, Stop};

/// A generator's position when it is at no `yield`.
const FRESH: i64 = -1;
const DONE: i64 = -2;
const LOST: i64 = -3;
/// How many runs of one generator function may be in progress.
const DEEPEST: usize = 40;

/// What a waiting generator is woken with.
#[derive(Clone)]
pub(crate) enum Input {
    Send(Value),
    Throw(Rc<Raised>),
}

/// One stretch of a generator's run.
pub(crate) struct Run {
    generator: Addr,
    /// The `yield` to get back to, until it is reached.
    resuming: Option<(ExprId, Input)>,
    mode: Mode,
}

enum Mode {
    /// It runs to the next `yield`. These paths have got there.
    Step(Vec<(State, Value)>),
    Drain(Drain),
}

/// It runs to its end, and each item goes to the activation below.
struct Drain {
    consumer: Consumer,
    /// How many `try` statements are the consumer's.
    handlers: usize,
    /// How the consumer has last stopped, if it ever has.
    stopped: Option<(State, Stop)>,
}

/// The `yield` that is all of a statement's value. Only there can a generator be woken.
fn own_yield(body: &Body, stmt: &Stmt) -> Option<ExprId> {
    let (Stmt::Expr(value)
    | Stmt::Return(value)
    | Stmt::Assign { value, .. }
    | Stmt::AugAssign { value, .. }
    | Stmt::AnnAssign { value: Some(value), .. }) = stmt
    else {
        return None;
    };
    matches!(body[*value], Expr::Yield(_) | Expr::YieldFrom(_)).then_some(*value)
}

/// Whether a block has this `yield`, or any.
pub(super) fn has_yield(body: &Body, block: &[Stmt], wanted: Option<ExprId>) -> bool {
    let mut found = false;
    effects::visit(block, &mut |stmt| {
        found |= own_yield(body, stmt).is_some_and(|own| wanted.is_none_or(|wanted| own == wanted))
    });
    found
}

/// The variable in which a waiting generator keeps the iterator or the manager of this expression.
pub(super) fn hidden(expr: ExprId) -> Name {
    Name::from(&format!(".{}", expr.0))
}

impl Machine<'_> {
    /// What calling a generator function gives.
    pub(super) fn new_generator(
        &mut self,
        function: &Rc<Function>,
        fields: Vec<(Name, Value)>,
    ) -> Eval {
        let Value::Class(class) = self.stub_member("builtins", name!("_Generator")) else {
            return self.unsupported();
        };
        let receiver =
            function.class.and(fields.first()).map_or(Value::None, |(_, value)| value.clone());
        let frame = self.allocate_frame(fields);
        let scope = Some(Rc::new(Scope {
            frame,
            kind: ScopeKind::Function,
            parent: function.scope.clone(),
        }));
        // As a closure over its own variables, it is copied and havocked like any other.
        let closure = Function {
            def: function.def.clone(),
            code: function.code.clone(),
            scope,
            class: function.class,
            defaults: Vec::new(),
            attributes: self.reserve(),
            own_code: OnceCell::new(),
        };
        let fields = vec![
            (name!("_code_"), Value::Function(Rc::new(closure))),
            (name!("_receiver_"), receiver),
            (name!("_at_"), Value::int(FRESH)),
            (name!("_result_"), Value::None),
        ];
        Ok(self.new_object(class, fields, None))
    }

    pub(crate) fn as_generator(&self, value: &Value) -> Option<Addr> {
        let Value::Object(object) = value else { return None };
        (self.class(object.class).name == name!("_Generator")).then_some(object.addr)
    }

    pub(crate) fn closure_of(&self, generator: Addr) -> Option<Rc<Function>> {
        if let Value::Function(closure) = self.field(generator, name!("_code_"))? {
            Some(closure.clone())
        } else {
            None
        }
    }

    fn move_to(&mut self, generator: Addr, position: i64) {
        self.set_field(generator, name!("_at_"), Value::int(position));
    }

    /// Runs `run` for each position that the generator may be at.
    fn at_each_position(
        &mut self,
        generator: Addr,
        run: &mut dyn FnMut(&mut Self, i64) -> Eval,
    ) -> Eval {
        let Some(Value::Int(position, _)) = self.field(generator, name!("_at_")).cloned() else {
            return run(self, LOST);
        };
        let position = self.state.facts.simplify(&position);
        match (position.as_constant(), position.atoms().find_map(|atom| atom.op())) {
            (Some(position), _) => run(self, position),
            (None, Some(Op::Ite(condition, ..)))
                if self.simplify(condition).as_constant().is_none() && position.weight() < 12 =>
            {
                self.cases(condition, &mut |vm, _| vm.at_each_position(generator, run))
            }
            _ => run(self, LOST),
        }
    }

    /// Gives up following a generator: it may have got anywhere.
    pub(crate) fn lose_generator(&mut self, generator: Addr) {
        if let Some(closure) = self.closure_of(generator)
            && !self.field(generator, name!("_at_")).is_some_and(|at| at.same(&Value::int(DONE)))
        {
            self.move_to(generator, LOST);
            self.havoc_effects(&Value::Function(closure));
        }
    }

    /// Whether a generator that walks a structure may go on: it does so for as long as the
    /// structure is known.
    fn may_nest(&self, closure: &Function) -> bool {
        let is_same = |activation: &&Activation| {
            activation.function.as_ref().is_some_and(|other| Arc::ptr_eq(&other.def, &closure.def))
        };
        let mut running = self.stack.iter().rev().filter(is_same);
        running.next().is_none_or(|latest| {
            latest.path_depth == self.state.path.depth() && running.count() < DEEPEST
        })
    }

    /// Runs the body from a position. `None` if that cannot be done.
    fn wake(
        &mut self,
        generator: Addr,
        position: i64,
        input: Input,
        mode: Mode,
    ) -> Option<(Eval<()>, Mode)> {
        let closure = self
            .closure_of(generator)
            .filter(|closure| position != LOST && self.may_nest(closure))?;
        let (code, scope) = (self.code_of(&closure)?, closure.scope.clone()?);
        let resuming = u32::try_from(position).ok().map(|at| (ExprId(at), input));
        let receiver = closure.class.and(self.field(generator, name!("_receiver_")).cloned());
        // Any other use of it before the next `yield` is beyond following.
        self.move_to(generator, LOST);
        self.stack.push(Activation {
            function: Some(closure.clone()),
            receiver,
            path_depth: self.state.path.depth(),
            generator: Some(Box::new(Run { generator, resuming, mode })),
            ..Activation::new(code.clone(), scope, self.frame_kind_of(&code))
        });
        if position == FRESH {
            self.client.entered(self, &closure);
        }
        let result = self
            .spend(cost::CALL)
            .and_then(|()| self.block(&code, &code.body.block))
            .map(|()| Value::None);
        let returns = std::mem::take(&mut self.top_mut().returns);
        let result = self
            .rejoin(returns, result)
            .map(|value| self.set_field(generator, name!("_result_"), value));
        if matches!(result, Ok(()) | Err(Stop::Raise(_))) {
            self.move_to(generator, DONE);
        }
        Some((result, self.stack.pop()?.generator?.mode))
    }

    /// The next item, which is `Absent` where the generator has ended.
    pub(crate) fn step(&mut self, generator: Addr, input: Input) -> Eval {
        self.at_each_position(generator, &mut |vm, position| {
            if let (FRESH | DONE, Input::Throw(raised)) = (position, &input) {
                vm.move_to(generator, DONE);
                return Err(Stop::Raise(raised.clone()));
            }
            if position == DONE {
                return Ok(Value::Absent);
            }
            if position == FRESH && !vm.started.contains(&generator) {
                vm.started.push(generator);
            }
            let (checkpoint, path) = (vm.checkpoint(), vm.state.path.clone());
            match vm.wake(generator, position, input.clone(), Mode::Step(Vec::new())) {
                Some((result, Mode::Step(waiting))) if !matches!(result, Err(Stop::Spent)) => {
                    let item = vm.rejoin(waiting, result.map(|()| Value::Absent))?;
                    vm.state.path = path;
                    Ok(item)
                }
                _ => {
                    vm.spend(0)?;
                    vm.roll_back(&checkpoint);
                    vm.lose_generator(generator);
                    vm.may_raise();
                    Ok(Value::choice(
                        vm.fresh_flag(Reason::Unsupported),
                        vm.lost(Reason::Unsupported),
                        Value::Absent,
                    ))
                }
            }
        })
    }

    /// Gives all that a generator has left to a consumer in the running activation.
    pub(super) fn drain(&mut self, generator: Addr, consumer: Consumer) -> Eval<()> {
        self.at_each_position(generator, &mut |vm, position| {
            if position != DONE {
                vm.drain_from(generator, position, consumer)?;
            }
            Ok(Value::None)
        })
        .map(drop)
    }

    fn drain_from(&mut self, generator: Addr, position: i64, consumer: Consumer) -> Eval<()> {
        let (checkpoint, at) = (self.checkpoint(), self.top().at);
        // Some fuel is kept back, for the loop's body to be checked on unknown items.
        let is_own = self.top().frame_kind == FrameKind::Entry
            && !matches!(consumer, Consumer::Gather { .. });
        let limit =
            self.fuel.allow(if is_own { self.fuel.left() / 4 * 3 } else { self.fuel.left() });
        let drain = Drain { consumer, handlers: self.handlers.len(), stopped: None };
        let outcome = self.wake(generator, position, Input::Send(Value::None), Mode::Drain(drain));
        self.fuel.restore(limit);
        let Some((
            result @ (Ok(()) | Err(Stop::Left | Stop::Dead | Stop::Raise(_))),
            Mode::Drain(Drain { stopped, .. }),
        )) = outcome
        else {
            self.spend(0)?;
            self.roll_back(&checkpoint);
            return self.feed_unknown(generator, consumer);
        };
        match (result, stopped) {
            (Ok(()), None) => {
                self.state.path = checkpoint.state.path;
                Ok(())
            }
            (Err(Stop::Left | Stop::Dead), Some((state, stop))) => {
                self.state = state;
                Err(stop)
            }
            // What goes wrong in the generator is blamed on the loop, and the code after it is
            // still checked.
            (Err(stop @ Stop::Raise(_)), _) if !matches!(consumer, Consumer::Gather { .. }) => {
                self.operation(at, Operands::new, |_| Err(stop)).map(drop)
            }
            (result, _) => result,
        }
    }

    fn feed_unknown(&mut self, generator: Addr, consumer: Consumer) -> Eval<()> {
        self.lose_generator(generator);
        self.may_raise();
        let items = [self.any_items(Reason::Unsupported)];
        self.feed_items(&items, consumer)
    }

    pub(super) fn is_stepping(&self) -> bool {
        self.top().generator.as_ref().is_some_and(|run| matches!(run.mode, Mode::Step(_)))
    }

    /// The `yield` that the running generator is on its way back to.
    #[inline]
    pub(super) fn resuming(&self) -> Option<ExprId> {
        Some(self.top().generator.as_ref()?.resuming.as_ref()?.0)
    }

    /// What the `yield` that has just been got back to gives.
    fn woken(&mut self) -> Option<Eval> {
        Some(match self.top_mut().generator.as_mut()?.resuming.take()?.1 {
            Input::Send(value) => Ok(value),
            Input::Throw(raised) => Err(Stop::Raise(raised)),
        })
    }

    pub(super) fn yield_expression(
        &mut self,
        code: &Code,
        at: ExprId,
        value: Option<ExprId>,
    ) -> Eval {
        if let Some(input) = self.woken() {
            return input;
        }
        let source = value.unwrap_or(at);
        let value = value.map_or(Ok(Value::None), |value| self.eval(code, value))?;
        self.check_yield(at, source, &value)?;
        if self.is_stepping() {
            return self.wait(code, at, value);
        }
        let is_fed = self.top().generator.is_some();
        self.give(value)?;
        // Nothing is known of what the caller of an entry sends.
        Ok(if is_fed { Value::None } else { self.lost(Reason::Unsupported) })
    }

    pub(super) fn yield_from(&mut self, code: &Code, at: ExprId, source: ExprId) -> Eval {
        let (iterator, input) =
            match self.top_mut().generator.as_mut().and_then(|run| run.resuming.take()) {
                Some((_, input)) => (self.load(code, hidden(source), source)?, input),
                None => (self.eval(code, source)?, Input::Send(Value::None)),
            };
        self.check_yield(at, source, &iterator)?;
        let result = |vm: &mut Self, iterator: &Value| match iterator {
            Value::Object(_) if vm.as_generator(iterator).is_some() => {
                vm.attribute(iterator, name!("_result_"))
            }
            Value::Unknown(_) => vm.unsupported(),
            _ => Ok(Value::None),
        };
        if !self.is_stepping() {
            self.feed(source, &iterator, Consumer::Relay)?;
            return result(self, &iterator);
        }
        let iterator = self.iterator_of(&iterator)?;
        self.bind(code, hidden(source), iterator.clone());
        let (present, item) = match (self.as_generator(&iterator), input) {
            (Some(generator), input) => self.step(generator, input)?,
            (None, Input::Throw(raised)) => return Err(Stop::Raise(raised)),
            (None, Input::Send(_)) => self.pull(&iterator)?,
        }
        .present();
        self.cases(&present, &mut |vm, present| {
            if present { vm.wait(code, at, item.clone()) } else { result(vm, &iterator) }
        })
    }

    /// Stops the running generator at a `yield`.
    fn wait(&mut self, code: &Code, at: ExprId, value: Value) -> Eval {
        let generator = self.top().generator.as_ref().map(|run| run.generator);
        let Some(generator) =
            generator.filter(|_| has_yield(&code.body, &code.body.block, Some(at)))
        else {
            return Err(Stop::Spent);
        };
        self.move_to(generator, at.0.into());
        let state = std::mem::take(&mut self.state);
        if let Some(Run { mode: Mode::Step(waiting), .. }) = self.top_mut().generator.as_deref_mut()
        {
            waiting.push((state, value));
        }
        Err(Stop::Left)
    }

    /// Has the consumer of the running generator take an item. The generator's own `try` statements
    /// do not see what the consumer raises.
    pub(super) fn give(&mut self, item: Value) -> Eval<()> {
        let Some(Run { mode: Mode::Drain(drain), .. }) = self.top().generator.as_deref() else {
            return Ok(());
        };
        let (consumer, handlers) = (drain.consumer, drain.handlers);
        let own_handlers = self.handlers.split_off(handlers.min(self.handlers.len()));
        let Some(mut own) = self.stack.pop() else { return Ok(()) };
        let result = match self.consume(consumer, item) {
            Err(stop @ (Stop::Raise(_) | Stop::Left)) => {
                let state = std::mem::take(&mut self.state);
                let is_raised = matches!(stop, Stop::Raise(_)) && self.handlers.is_empty();
                let stopped = if is_raised {
                    (state, stop)
                } else {
                    self.hand_over(state, stop);
                    (State::default(), Stop::Left)
                };
                if let Some(Run { mode: Mode::Drain(drain), .. }) = own.generator.as_deref_mut() {
                    drain.stopped = Some(stopped);
                }
                Err(Stop::Left)
            }
            result => result,
        };
        self.stack.push(own);
        self.handlers.extend(own_handlers);
        result
    }

    /// Goes down to the statement that has the `yield`, and on from there.
    pub(super) fn resume_block(&mut self, code: &Code, block: &[Stmt], target: ExprId) -> Eval<()> {
        let holds = |block: &[Stmt]| has_yield(&code.body, block, Some(target));
        let Some(at) = block.iter().position(|stmt| holds(std::slice::from_ref(stmt))) else {
            return Err(Stop::Spent);
        };
        match &block[at] {
            Stmt::If { orelse, .. } | Stmt::While { orelse, .. } | Stmt::For { orelse, .. }
                if holds(orelse) =>
            {
                self.block(code, orelse)
            }
            Stmt::If { then, .. } => self.block(code, then),
            Stmt::Match { cases, .. } => cases
                .iter()
                .filter(|case| holds(&case.body))
                .try_for_each(|case| self.block(code, &case.body)),
            Stmt::Try(parts) if holds(&parts.finally) => self.block(code, &parts.finally),
            Stmt::Try(parts)
                if let Some(inner) = parts
                    .handlers
                    .iter()
                    .map(|handler| &handler.body)
                    .chain([&parts.orelse])
                    .find(|block| holds(block)) =>
            {
                self.with_finally(code, &parts.finally, &mut |vm| vm.block(code, inner))
            }
            stmt => self.statement(code, stmt),
        }?;
        self.block(code, &block[at + 1..])
    }

    /// Whether an exception that is thrown into a waiting generator may go no further.
    pub(crate) fn generator_catches(&mut self, generator: Addr) -> bool {
        let Some((closure, code)) = self
            .closure_of(generator)
            .and_then(|closure| Some((closure.clone(), self.code_of(&closure)?)))
        else {
            return true;
        };
        let (mut catches, mut managers) = (false, Vec::new());
        effects::visit(&code.body.block, &mut |stmt| match stmt {
            Stmt::Try(parts) if has_yield(&code.body, &parts.body, None) => {
                catches |= parts
                    .handlers
                    .iter()
                    .any(|handler| !matches!(handler.body.last(), Some(Stmt::Raise(_))));
            }
            Stmt::With { items, body } if has_yield(&code.body, body, None) => {
                managers.extend(items.iter().map(|item| hidden(item.manager)))
            }
            _ => {}
        });
        let held = |name: &Name| self.field(closure.scope.as_ref()?.frame, *name).cloned();
        let managers: Vec<Value> = managers.iter().filter_map(held).collect();
        catches || managers.iter().any(|manager| self.may_suppress(manager))
    }

    /// A generator expression that is kept for later. Its first iterable is evaluated now, and the
    /// rest for each item when that is drawn.
    pub(super) fn lazy_comprehension(&mut self, code: &Code, id: ExprId, first: ExprId) -> Eval {
        let iterable = self.eval(code, first)?;
        let param = Param {
            name: hidden(id),
            place: id,
            kind: ParamKind::PositionalOnly,
            annotation: None,
            default: None,
        };
        let def = Arc::new(FunctionDef {
            name: name!("<genexpr>"),
            place: id,
            decorators: Box::default(),
            params: Box::new([param]),
            returns: None,
            is_async: false,
            code: FunctionCode::Lambda(id),
        });
        if self.top().frame_kind == FrameKind::Entry && self.as_generator(&iterable).is_none() {
            // It is checked, and gets its hints, even if nothing draws from it.
            let (state, flag) = (self.state.clone(), self.fresh_flag(Reason::Branches));
            let handlers = std::mem::take(&mut self.handlers);
            _ = self.decide(&flag, true).and_then(|()| {
                self.comprehension(code, id, Some(iterable.clone()), super::consumer::Until::End)
            });
            (self.state, self.handlers) = (state, handlers);
        }
        let (code, attributes) = (self.top().code.clone(), self.reserve());
        let step = Function {
            def,
            code,
            scope: self.enclosing().0,
            class: None,
            defaults: Vec::new(),
            attributes,
            own_code: OnceCell::new(),
        };
        let generate = self.stub_member("builtins", name!("_generate"));
        self.call(&generate, Args::of([Value::Function(Rc::new(step)), iterable]))
    }
}
