//! The code's own checks: `assert`, and a test that leads to a `raise`.

use std::rc::Rc;

use tenon_domain::state::Label;
use tenon_domain::value::{Code, Reason, Source, Value};
use tenon_hir::{Expr, ExprId};
use tenon_logic::{Facts, Floor, Int, Pred, Var};

use crate::{Eval, FrameKind, Machine, Message, Operands, Raised, Stop, Violation};

impl Machine<'_> {
    pub(crate) fn assert_statement(&mut self, code: &Code, test: ExprId) -> Eval<()> {
        let (comparisons, assumptions) = (self.size_comparisons, self.assumptions_used);
        let condition = self.condition(code, test)?;
        let on_numbers = self.size_comparisons != comparisons || self.policy.checks_builtins;
        // What is only assumed never makes an error, and nor does a fact that unknown code may have
        // outdated.
        let may_fail = condition.is_false() || on_numbers && !condition.is_true();
        if self.policy.excuses_suspect_failures
            && may_fail
            && (self.assumptions_used != assumptions
                || (!code.is_stub()
                    && self.refutes(&condition)
                    && self.is_doubtful(code, test, true)))
        {
            self.may_raise();
            return Ok(());
        } else if condition.is_false() && (!on_numbers || code.is_stub()) {
            return Err(Stop::Raise(Rc::new(Raised {
                exception: self.lost(Reason::Call),
                failure: None,
                deliberate: true,
            })));
        }
        let (strict, message) = (self.policy.checks_builtins, Message::new("does not hold", &[]));
        let outcome = self.operation(test, Operands::new, |vm| {
            vm.oblige(&condition, Violation::AssertionFails, message, strict).map(|()| Value::None)
        })?;
        // What follows a failed assertion does not run, and must not be held to what the assertion
        // rules out.
        if outcome.is_none() || !condition.is_false() { Ok(()) } else { Err(Stop::Dead) }
    }

    /// Whether a test may owe it to a missed call, or to taking sizes to be at least 1, that its
    /// truth is not `wanted`.
    fn is_doubtful(&mut self, code: &Code, test: ExprId, wanted: bool) -> bool {
        // Under a test on something unknown, it says that the branch is not taken in this case.
        if self.top().open_tests > 0
            || (self.top().frame_kind == FrameKind::Entry && self.is_under_unknown_test())
        {
            return true;
        }
        let goal =
            |vm: &mut Self| vm.condition(code, test).map(|it| if wanted { it } else { !&it });
        let counters = self.counters_read;
        let checkpoint = self.checkpoint();
        let is_outdated = self.has_missed_calls && {
            self.havoc_within_sight();
            goal(self).is_ok_and(|now| !self.refutes(&now)) || self.counters_read != counters
        };
        self.roll_back(&checkpoint);
        self.state.facts = Facts::default();
        let bare = goal(self).unwrap_or(Pred::FALSE);
        self.roll_back(&checkpoint);
        // What was learned of an unknown object, such as `len(graph.nodes)`, may be out of date
        // too.
        let is_changeable = |var: &Var| {
            var.floor != Floor::One
                && self.symbols.get(*var).is_some_and(|it| {
                    matches!(it.label, Label::Text(_) | Label::None)
                        && !matches!(it.source, Source::Precise(_) | Source::Written(_))
                })
        };
        let is_size = |var: Var| {
            var.floor == Floor::One
                || self.symbols.get(var).is_some_and(|it| matches!(it.source, Source::Parameter(_)))
        };
        let when_empty = bare.substitute(&mut |var| is_size(var).then_some(Int::ZERO));
        is_outdated
            || when_empty.is_true()
            || (self.has_missed_calls && bare.vars().iter().any(is_changeable))
    }

    /// A test on numbers certainly leads to a `raise`: the code's own check has failed.
    pub(crate) fn guard_raises(
        &mut self,
        code: &Code,
        test: ExprId,
        exception: ExprId,
        holds: bool,
    ) -> Eval<()> {
        let class = if let Expr::Call(class, _) = code.body[exception] { class } else { exception };
        let Expr::Name(class) = code.body[class] else { return Ok(()) };

        if !matches!(class.as_str(), "ValueError" | "RuntimeError" | "AssertionError" | "Exception")
        {
            return Ok(());
        }
        // Under another test of the function's, it is how the code refuses that case.
        let depth =
            if self.top().frame_kind == FrameKind::Entry { 0 } else { self.top().path_depth };
        if self.policy.excuses_suspect_failures
            && (self.state.path.depth() > depth || self.is_doubtful(code, test, !holds))
        {
            return Ok(());
        }
        let arguments = [Value::str(&class)];
        self.operation(test, Operands::new, |vm| {
            let failure = vm.client.failure(
                vm,
                Violation::AssertionFails,
                &Message::new("leads to `raise {}`", &arguments),
            );
            Err(vm.fail(failure))
        })?;
        Ok(())
    }
}
