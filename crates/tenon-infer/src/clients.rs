//! The clients, and which of them hears of each event.
//!
//! A client is a view of the machine with methods of its own, so that it can run more code while it
//! handles an event.

use std::any::Any;
use std::ops::{Deref, DerefMut};
use std::rc::Rc;

use ref_cast::RefCast;
use tenon_db::Db;
use tenon_domain::state::{Path, State};
use tenon_domain::value::{Code, Function, Place, Value};
use tenon_hir::Name;
use tenon_interp::{
    Client, Eval, Failure, FrameKind, Machine, Mark, Message, Mistake, Obligation, Pass, Policy,
    Raised, Reach, Role, Stop, Test, Violation,
};
use tenon_logic::{Int, Var};

use crate::describe::Observations;
use crate::instrument::Audit;
use crate::invariant::{ClauseMark, Verifier};
use crate::migration::Ledger;
use crate::report::Detail;
use crate::verdict::{Explanation, Log, LogMark};

/// The state of each client. The last two are absent unless their command is running.
pub(crate) struct Notes {
    log: Log,
    observations: Observations,
    verifier: Verifier,
    audit: Option<Audit>,
    ledger: Option<Ledger>,
}

struct NotesMark {
    log: LogMark,
    observed: usize,
    clauses: ClauseMark,
    demands: usize,
}

/// A machine that all the clients listen to.
pub(crate) fn machine(db: &dyn Db, policy: Policy, detail: Detail) -> Machine<'_> {
    let policy = Policy {
        seeks_general_shapes: detail == Detail::General
            || (detail == Detail::Hints && !policy.runs_top_level),
        assumes_no_stretching: detail == Detail::Hints && !policy.runs_top_level,
        trusts_managers: detail == Detail::Hints,
        reports_expressions: detail != Detail::Verdicts,
        ..policy
    };
    let notes = Notes {
        log: Log::default(),
        observations: Observations::new(detail),
        verifier: Verifier::default(),
        audit: None,
        ledger: None,
    };
    Machine::new(db, policy, &Dispatch, Box::new(notes))
}

macro_rules! clients {
    ($($(#[$doc:meta])* $view:ident: $get:ident, $get_mut:ident owns $state:ty: $own:ident, $own_mut:ident;)*) => {
        $(
            $(#[$doc])*
            #[derive(RefCast)]
            #[repr(transparent)]
            pub(crate) struct $view<'db>(Machine<'db>);

            impl<'db> Deref for $view<'db> {
                type Target = Machine<'db>;

                fn deref(&self) -> &Machine<'db> {
                    &self.0
                }
            }

            impl<'db> DerefMut for $view<'db> {
                fn deref_mut(&mut self) -> &mut Machine<'db> {
                    &mut self.0
                }
            }
        )*

        /// The way from the machine to each client and its state.
        #[allow(dead_code, reason = "each client gets both accessors")]
        pub(crate) trait Clients<'db> {
            $(
                fn $get(&self) -> &$view<'db>;
                fn $get_mut(&mut self) -> &mut $view<'db>;
                fn $own(&self) -> &$state;
                fn $own_mut(&mut self) -> &mut $state;
            )*
        }

        impl<'db> Clients<'db> for Machine<'db> {
            $(
                fn $get(&self) -> &$view<'db> {
                    $view::ref_cast(self)
                }

                fn $get_mut(&mut self) -> &mut $view<'db> {
                    $view::ref_cast_mut(self)
                }

                fn $own(&self) -> &$state {
                    &self.notes::<Notes>().$own
                }

                fn $own_mut(&mut self) -> &mut $state {
                    &mut self.notes_mut::<Notes>().$own
                }
            )*
        }
    };
}

clients! {
    /// Gives obligations their verdicts.
    Checker: checker, checker_mut owns Log: log, log_mut;
    /// Puts values into the user's words.
    Describer: describer, describer_mut owns Observations: observations, observations_mut;
    /// Finds invariants and counterexamples.
    Prover: prover, prover_mut owns Verifier: verifier, verifier_mut;
    /// Gathers every assert that a file could need.
    Instrumenter: instrumenter, instrumenter_mut owns Option<Audit>: audit, audit_mut;
    /// Records what a trial of `migrate` demands of its inputs.
    Recorder: recorder, recorder_mut owns Option<Ledger>: ledger, ledger_mut;
}

struct Dispatch;

impl Client for Dispatch {
    fn obligation(&self, vm: &mut Machine<'_>, obligation: Obligation<'_>) -> Eval<()> {
        vm.checker_mut().judge(obligation)
    }

    fn failure(&self, vm: &mut Machine<'_>, kind: Violation, message: &Message<'_>) -> Failure {
        vm.checker_mut().failure(kind.into(), message, None)
    }

    fn warning(&self, vm: &mut Machine<'_>, mistake: Option<Mistake>, message: Message<'_>) {
        vm.checker_mut().warn(mistake, message);
    }

    fn operation_began(&self, vm: &mut Machine<'_>) {
        vm.checker_mut().begin_operation();
    }

    fn operation_ended(&self, vm: &mut Machine<'_>, result: &Eval) {
        match (vm.top().frame_kind, result) {
            (FrameKind::Library, Ok(value)) => vm.recorder_mut().record_result(value),
            (FrameKind::Library, Err(_)) => {}
            _ => vm.checker_mut().end_operation(result),
        }
    }

    fn recovered(&self, vm: &mut Machine<'_>, failure: Option<&Failure>) -> Eval<()> {
        let failure = failure.and_then(Explanation::of);
        if vm.prover_mut().ends_trial(failure) {
            return Err(Stop::Spent);
        }
        failure.map_or(Ok(()), |failure| vm.checker_mut().report_failure(failure))
    }

    fn gave_up(&self, vm: &mut Machine<'_>) {
        vm.checker_mut().note_unfollowed();
    }

    fn tested(&self, vm: &mut Machine<'_>, test: &Test<'_>) {
        vm.describer_mut().note_test(test.condition);
        vm.describer_mut().note_one_sided(test);
        vm.recorder_mut().record_test(test);
        if test.is_statement {
            vm.checker_mut().note_branch(
                test.place,
                test.condition,
                test.compares_sizes && test.reads_shape,
            );
        }
    }

    fn side_raised(&self, vm: &mut Machine<'_>, path: &Path, raised: &Raised) {
        vm.recorder_mut().record_raise(path, raised);
        if raised.failure.is_some() && !vm.failures_are_caught() {
            vm.checker_mut().check_decision(path.depth());
        }
    }

    fn calling(
        &self,
        vm: &mut Machine<'_>,
        function: &Rc<Function>,
        code: &Rc<Code>,
        arguments: &[(Name, Value)],
    ) -> Option<Eval> {
        if vm.delegates_loops() {
            return vm.prover_mut().recur(function, code, arguments);
        }
        vm.prover_mut().track_call(function, arguments);
        None
    }

    fn called(&self, vm: &mut Machine<'_>) {
        vm.prover_mut().track_return();
    }

    fn entered(&self, vm: &mut Machine<'_>, function: &Rc<Function>) {
        crate::crash::on_request(function);
        if !vm.in_stub() {
            vm.instrumenter_mut().note_call(function);
            vm.describer_mut().observe_arguments(function);
            vm.describer_mut().record_call(function);
        }
    }

    fn returning(&self, vm: &mut Machine<'_>, returns: &[(State, Value)], last: Option<&Value>) {
        vm.describer_mut().note_exits(returns, last);
    }

    fn fields_set(&self, vm: &mut Machine<'_>, class: &Rc<Code>) {
        vm.instrumenter_mut().note_body(class);
    }

    fn unbounded_loop<'db>(
        &self,
        vm: &mut Machine<'db>,
        times: Option<&Int>,
        pass: Pass<'_, 'db>,
    ) -> Option<Eval<()>> {
        vm.prover_mut().induct_loop(times, pass)
    }

    fn unbounded_recursion(
        &self,
        vm: &mut Machine<'_>,
        function: &Rc<Function>,
        code: &Rc<Code>,
        arguments: &[(Name, Value)],
    ) -> Option<Eval> {
        if vm.delegates_loops() {
            return vm.prover_mut().induct_recursion(function, code, arguments);
        }
        vm.prover_mut().note_recursion(code);
        None
    }

    fn escaped(&self, vm: &mut Machine<'_>, value: &Value, reach: Reach) {
        vm.instrumenter_mut().note_escape(value, reach);
    }

    fn value_seen(&self, vm: &mut Machine<'_>, place: Place, role: Role, value: &Value) {
        if matches!(role, Role::Binding | Role::Target) {
            vm.checker_mut().note_binding(place, value);
        }
        vm.describer_mut().observe(place, role, value);
    }

    fn named(&self, vm: &mut Machine<'_>, name: Name, value: &Value) {
        vm.describer_mut().name_size(name, value);
    }

    fn axes_named(&self, vm: &mut Machine<'_>, shape: &[Value], names: &[Value]) {
        vm.describer_mut().suggest_names(shape, names);
    }

    fn size_kept(&self, vm: &mut Machine<'_>, named: &Int, hidden: &Int) {
        vm.describer_mut().note_unstretched(named, hidden);
    }

    fn terms_of(&self, vm: &Machine<'_>, var: Var) -> Option<Vec<Int>> {
        vm.prover().applied_terms(var)
    }

    fn variable_copied(&self, vm: &mut Machine<'_>, original: Var, copy: Var, terms: Vec<Int>) {
        vm.prover_mut().copy_application(original, copy, terms);
    }

    fn mark(&self, vm: &Machine<'_>) -> Box<dyn Any> {
        Box::new(NotesMark {
            log: vm.log().mark(),
            observed: vm.observations().observed.len(),
            clauses: vm.prover().mark_clauses(),
            demands: vm.ledger().as_ref().map_or(0, |ledger| ledger.demands.len()),
        })
    }

    fn rewind(&self, vm: &mut Machine<'_>, mark: &Mark) {
        let Some(mark) = mark.of_client::<NotesMark>() else { return };
        vm.log_mut().rewind(&mark.log);
        vm.observations_mut().rewind(mark.observed);
        vm.prover_mut().rewind_clauses(&mark.clauses);
        vm.ledger_mut().iter_mut().for_each(|ledger| ledger.demands.truncate(mark.demands));
    }

    fn retract_values(&self, vm: &mut Machine<'_>, from: &Mark, to: &Mark) {
        if let [Some(from), Some(to)] = [from, to].map(Mark::of_client::<NotesMark>) {
            vm.observations_mut().observed.drain(from.observed..to.observed);
        }
    }
}
