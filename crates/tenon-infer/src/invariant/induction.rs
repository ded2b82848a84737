//! Loops and recursion as Horn clauses.
//!
//! Each is evaluated from the most general state that its patterns allow, and again until they
//! cover what that leads to.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use tenon_domain::Context as _;
use tenon_domain::state::{Addr, Heap, Label};
use tenon_domain::value::{Code, Function, Source, Value, length, same_items};
use tenon_hir::Name;
use tenon_interp::{Eval, Machine, Mark, Pass, Stop};
use tenon_logic::{Floor, Int, Pred, Var};

use super::layout::{Layout, Received, Sent, as_terms};
use super::pattern::Pattern;
use crate::clients::{Clients, Prover};

/// How many times patterns may be widened.
const ROUNDS: usize = 14;

/// A recursive function whose body is being evaluated.
pub(super) struct Recursion {
    function: Rc<Function>,
    entry: RefCell<Layout>,
    /// Its values are the result and then, if the body changes them, the lists among the arguments.
    exit: RefCell<Layout>,
    /// Whether the body changes a list that is not always the same one.
    writes: Cell<bool>,
    /// Whether such a list may have another name, or is deep inside an argument.
    aliases: Cell<bool>,
}

fn has_repeats(lists: &[Addr]) -> bool {
    lists.iter().enumerate().any(|(at, list)| lists[..at].contains(list))
}

impl<'db> Prover<'db> {
    pub(super) fn varying_flag_at(&mut self, source: &Source) -> Var {
        self.symbols_mut().fresh(Floor::None, Label::None, source.clone())
    }

    /// Evaluates a path that goes no further, and then goes on where `condition` does not hold.
    fn aside(
        &mut self,
        condition: &Pred,
        mark: &Mark,
        run: &mut dyn FnMut(&mut Self) -> Eval<()>,
    ) -> Eval<()> {
        let side = &mut |vm: &mut Machine<'db>, holds| match holds {
            true => run(vm.prover_mut())
                .and_then(|()| Err(if vm.has_left_since(mark) { Stop::Left } else { Stop::Dead })),
            false => Ok(Value::None),
        };
        self.cases(condition, side).map(drop)
    }

    /// The lists among these that have other items than in an earlier heap, each with whether its
    /// length is the same.
    fn written(&mut self, lists: &[Addr], heap: &Heap) -> Vec<bool> {
        let mut written = Vec::new();
        for list in lists {
            if let Some(tenon_domain::state::Cell::Items(old)) = heap.get(*list).map(|cell| &**cell)
                && let new = self.stored(*list)
                && !same_items(old, &new)
            {
                written.push(self.proves(&Pred::equal(&length(old), &length(&new))));
            }
        }
        written
    }

    /// Evaluates a loop of `times` passes, or one that only its own exits end. `None` if no
    /// patterns cover it.
    pub(crate) fn induct_loop(
        &mut self,
        times: Option<&Int>,
        pass: Pass<'_, 'db>,
    ) -> Option<Eval<()>> {
        let (checkpoint, mut head) = (self.checkpoint(), self.new_layout());
        head.prefix.extend(
            times.map(|_| self.symbols_mut().fresh(Floor::Zero, Label::None, head.source.clone())),
        );
        let counter = head.prefix.first().map_or(Int::ZERO, |var| (*var).into());
        // Where the loop writes to a list that it knows by its contents: whether it keeps the
        // length.
        let mut writes: Option<bool> = None;
        for _ in 0..ROUNDS {
            self.roll_back(&checkpoint);
            self.begin_round(&mut head);
            let first = self.send(&mut head, &vec![Int::ZERO; usize::from(times.is_some())], &[]);
            if head.changed {
                continue;
            } else if let Some(keeps_length) = writes {
                first
                    .copied
                    .iter()
                    .for_each(|list| self.blur_list(*list, keeps_length, &head.source));
            }
            let prefix = as_terms(&head.prefix);
            let general = self.receive(&mut head, &prefix);
            let (heap, mut glossary) =
                (self.state().heap.clone(), self.glossary(self.stack().len() - 1));
            // Whether a list that is known by its contents has another name, and whether it is
            // changed under that name.
            let (mut aliases, mut is_stale) = (has_repeats(&first.copied), false);
            let mut step = |vm: &mut Self| {
                pass(vm, &counter)?;
                let written = vm.written(&general.lists, &heap);
                let now = written.into_iter().chain(writes).reduce(|a, b| a && b);
                head.changed |= std::mem::replace(&mut writes, now) != now;
                let next = vm.send(
                    &mut head,
                    &prefix.iter().map(|count| count + 1).collect::<Vec<_>>(),
                    &[],
                );
                aliases |= has_repeats(&next.copied)
                    || next.copied.iter().any(|list| vm.is_old_cell(*list, head.start));
                is_stale |= head.changes_any(&first.copied) && writes.is_none()
                    || head.changes_any(&next.copied);
                if let Some((name, target)) =
                    head.prefix.first().and_then(|var| vm.loop_target(*var, head.start))
                {
                    glossary.name_counter(head.prefix[0], name, &target);
                    let measure = (target.terms().len() > 1).then_some(target);
                    vm.verifier_mut().clauses.relations[head.relation].measures.extend(measure);
                }
                Ok(())
            };
            let outcome = match times {
                Some(times) => {
                    self.aside(&Pred::less(&counter, times), &checkpoint.mark, &mut step)
                }
                None => step(self).and(Err(Stop::Dead)),
            };
            if let Err(Stop::Spent) = outcome {
                self.rewind(&checkpoint.mark);
                return Some(outcome);
            } else if !head.changed {
                if is_stale || (aliases && writes.is_some()) {
                    break;
                }
                times
                    .filter(|_| outcome.is_ok())
                    .inspect(|times| self.assume(&Pred::equal(&counter, times)));
                let function = self.top().function.clone();
                self.show_relation(&head, function.as_deref(), glossary, general.vars);
                return Some(outcome);
            }
        }
        self.roll_back(&checkpoint);
        None
    }

    /// After a pass: a variable that goes up or down in step with the counter, and its value.
    fn loop_target(&mut self, counter: Var, start: u32) -> Option<(Name, Int)> {
        let in_step = |term: &Int| {
            [term - &counter.into(), term + &counter.into()]
                .iter()
                .any(|rest| self.symbols().born(rest) < start)
        };
        self.visible_variables(self.stack().len() - 1).into_iter().find_map(|(name, value)| {
            match value {
                Value::Int(term, _) if in_step(&term) => Some((name, term)),
                _ => None,
            }
        })
    }

    /// Forgets what is in a list that is written to under another identity.
    fn blur_list(&mut self, list: Addr, keeps_length: bool, source: &Source) {
        let len = match keeps_length {
            true => length(&self.stored(list)),
            false => self.symbols_mut().fresh(Floor::Zero, Label::None, source.clone()).into(),
        };
        let items = vec![self.repeat_unknown(len, source.clone())];
        self.store(list, items);
    }

    /// The outcome of a call that is recursive, or is known to lead to recursion of an unknown
    /// depth.
    pub(crate) fn recur(
        &mut self,
        function: &Rc<Function>,
        code: &Rc<Code>,
        fields: &[(Name, Value)],
    ) -> Option<Eval> {
        let running = self
            .verifier()
            .recursions
            .iter()
            .rfind(|running| running.function.is_same_closure(function));
        if let Some(recursion) = running.cloned() {
            let arguments: Vec<Value> = fields.iter().map(|(_, value)| value.clone()).collect();
            let sent = self.enter(&recursion, &arguments);
            return Some(self.come_back(&recursion, &sent, &arguments));
        }
        let is_known = self.verifier().unresolved.recursions.contains(&(code.id, self.blamed()?.0));
        is_known.then(|| self.induct_recursion(function, code, fields))?
    }

    /// `None` if no patterns cover it.
    pub(crate) fn induct_recursion(
        &mut self,
        function: &Rc<Function>,
        code: &Rc<Code>,
        fields: &[(Name, Value)],
    ) -> Option<Eval> {
        let checkpoint = self.checkpoint();
        let [entry, exit] = [(); 2].map(|()| RefCell::new(self.new_layout()));
        let recursion = Rc::new(Recursion {
            function: function.clone(),
            entry,
            exit,
            writes: Cell::new(false),
            aliases: Cell::new(false),
        });
        let arguments: Vec<Value> = fields.iter().map(|(_, value)| value.clone()).collect();
        let layouts = [&recursion.entry, &recursion.exit];
        for _ in 0..ROUNDS {
            self.roll_back(&checkpoint);
            layouts.iter().for_each(|layout| self.begin_round(&mut layout.borrow_mut()));
            recursion.aliases.set(false);
            let sent = self.enter(&recursion, &arguments);
            if recursion.entry.borrow().changed {
                continue;
            }
            let inside = Pred::Flag(self.varying_flag_at(&recursion.entry.borrow().source), true);
            self.verifier_mut().recursions.push(recursion.clone());
            let outcome = self
                .aside(&inside, &checkpoint.mark, &mut |vm| vm.run_body(&recursion, code, fields));
            self.verifier_mut().recursions.pop();
            if let Err(Stop::Spent) = outcome {
                self.rewind(&checkpoint.mark);
                return Some(Err(Stop::Spent));
            } else if layouts.iter().all(|layout| !layout.borrow().changed) {
                if recursion.writes.get() && recursion.aliases.get() {
                    break;
                }
                return Some(outcome.and_then(|()| self.come_back(&recursion, &sent, &arguments)));
            }
        }
        self.roll_back(&checkpoint);
        None
    }

    fn enter(&mut self, recursion: &Recursion, arguments: &[Value]) -> Sent {
        let sent = self.send(&mut recursion.entry.borrow_mut(), &[], arguments);
        let lists: Vec<Addr> = arguments
            .iter()
            .filter_map(|value| if let Value::List(addr) = value { Some(*addr) } else { None })
            .collect();
        let is_plain = !has_repeats(&lists)
            && sent.copied.iter().all(|list| lists.contains(list))
            && !has_repeats(&sent.copied);
        let entry = recursion.entry.borrow();
        let is_stale = !entry.is_initial && !entry.changed && entry.changes_any(&sent.copied);
        recursion.aliases.set(recursion.aliases.get() || !is_plain || is_stale);
        recursion.writes.set(recursion.writes.get() || is_stale);
        sent
    }

    fn run_body(
        &mut self,
        recursion: &Recursion,
        code: &Rc<Code>,
        fields: &[(Name, Value)],
    ) -> Eval<()> {
        let Received { values, vars, numbers, lists } =
            self.receive(&mut recursion.entry.borrow_mut(), &[]);
        let general: Vec<(Name, Value)> =
            fields.iter().map(|(name, _)| *name).zip(values.clone()).collect();
        let (heap, glossary) = (self.state().heap.clone(), self.glossary_of(&general));
        self.show_relation(
            &recursion.entry.borrow(),
            Some(&recursion.function),
            glossary.clone(),
            vars.clone(),
        );
        let mut exit = recursion.exit.borrow_mut();
        (exit.prefix, exit.glossary, exit.earlier, exit.is_initial) =
            (vars.clone(), glossary, self.state().facts.len(), false);
        exit.given = numbers;
        drop(exit);
        let result = self.run_assuming(&recursion.function, code, general, None)?;
        if !self.written(&lists, &heap).is_empty() {
            recursion.writes.set(true);
        }
        let returned = [vec![result], recursion.written_arguments(&values)].concat();
        self.send(&mut recursion.exit.borrow_mut(), &as_terms(&vars), &returned);
        Ok(())
    }

    /// What the caller knows after a call.
    fn come_back(&mut self, recursion: &Recursion, sent: &Sent, arguments: &[Value]) -> Eval {
        self.may_raise();
        let mut exit = recursion.exit.borrow_mut();
        if matches!(exit.values.first(), None | Some(Pattern::Nothing)) {
            return Err(Stop::Dead);
        }
        let Received { values, vars, .. } = self.receive(&mut exit, &sent.terms);
        for (given, returned) in recursion.written_arguments(arguments).iter().zip(&values[1..]) {
            if let (Value::List(given), Value::List(returned)) = (given, returned) {
                let items = self.stored(*returned);
                self.store(*given, items.to_vec());
            }
        }
        let mut glossary = exit.glossary.clone();
        self.add_words(&mut glossary, &values[0], "result", 2);
        self.show_relation(&exit, Some(&recursion.function), glossary, vars);
        drop(exit);
        Ok(self.assume_result(&recursion.function, values[0].clone()))
    }
}

impl Recursion {
    /// The arguments whose contents go back to the caller.
    fn written_arguments(&self, arguments: &[Value]) -> Vec<Value> {
        let entry = self.entry.borrow();
        let copied = arguments
            .iter()
            .zip(&entry.values)
            .filter(|(_, pattern)| matches!(pattern, Pattern::Sequence(..)));
        copied.filter(|_| self.writes.get()).map(|(value, _)| value.clone()).collect()
    }
}
