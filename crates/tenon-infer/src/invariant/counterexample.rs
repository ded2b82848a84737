//! Finding arguments on which an entry fails, by evaluating it on them.
//!
//! The clauses say less than the program does, so what the solver finds possible may not be. Its
//! values are only tried, along with small ones. An error is reported when a run with no undecided
//! branch has been seen to end in it.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use tenon_db::BodyId;
use tenon_domain::Context as _;
use tenon_domain::state::State;
use tenon_domain::value::{Code, Function, Place, Value};
use tenon_hir::{Expr, Name, ParamKind};
use tenon_interp::FrameKind;
use tenon_solver::Model;

use super::Phase;
use super::sample::Sampler;
use crate::clients::{Clients, Prover};
use crate::report::{Finding, Related, Site};
use crate::verdict::Explanation;

/// The greatest size of the numbers and lengths that are tried, and how many times. The solver's
/// values come at `None`.
const SCHEDULE: [(Option<i64>, u32); 8] = [
    (Some(0), 1),
    (Some(1), 16),
    (Some(2), 40),
    (None, 6),
    (Some(3), 40),
    (Some(4), 40),
    (Some(7), 40),
    (Some(12), 30),
];
/// The steps for one run on small values, for one on the solver's, and for all runs.
const SMALL_RUN: u64 = 40_000;
const HINTED_RUN: u64 = 400_000;
const ALL_RUNS: u64 = 2_000_000;
/// How many calls are shown at each end of a long chain.
const CALLS_SHOWN: usize = 4;

/// A function that has been evaluated on general arguments.
pub(crate) struct Subject {
    pub function: Rc<Function>,
    pub code: Rc<Code>,
    pub arguments: Vec<Value>,
    /// The state in which it was called.
    pub state: State,
}

#[derive(Default)]
pub(super) struct Trial {
    /// The operations at which a failure counts.
    sites: FxHashSet<Site>,
    /// The calls in progress: where each was made, and its text.
    calls: Vec<(Option<Place>, String)>,
    is_over: bool,
    found: Option<Finding>,
}

fn trying(sites: FxHashSet<Site>) -> Phase {
    Phase::Trying(Box::new(Trial { sites, ..Trial::default() }))
}

impl Prover<'_> {
    fn trial(&mut self) -> Option<&mut Trial> {
        let unrolls_all = self.unrolls_all();
        if let (Phase::Trying(trial), true) = (&mut self.verifier_mut().phase, unrolls_all) {
            Some(trial)
        } else {
            None
        }
    }

    pub(super) fn counterexample(
        &mut self,
        subject: Option<&Subject>,
        sites: FxHashSet<Site>,
        hints: &[&Model],
    ) -> Option<Finding> {
        let Some(subject) = subject else {
            let mut runner = self.another(trying(sites));
            runner.checker_mut().run(BodyId { file: self.policy().file, key: name!("") });
            return runner.prover_mut().trial()?.found.take();
        };
        let policy = trying(FxHashSet::default()).policy(self.policy());
        self.under_policy(policy, |vm| vm.prover_mut().try_samples(subject, &sites, hints))
    }

    fn try_samples(
        &mut self,
        subject: &Subject,
        sites: &FxHashSet<Site>,
        hints: &[&Model],
    ) -> Option<Finding> {
        let (checkpoint, end) = (self.checkpoint(), self.fuel().used() + ALL_RUNS);
        let limit = self.fuel_mut().allow(SMALL_RUN);
        let mut sampler = Sampler::new(self.notable_numbers(hints));
        let rounds = SCHEDULE.into_iter().flat_map(|(size, times)| {
            let hints =
                if size.is_some() { vec![None] } else { hints.iter().copied().map(Some).collect() };
            hints
                .into_iter()
                .flat_map(move |hint| (0..times).map(move |_| (size.unwrap_or(3), hint)))
        });
        let (mut tried, mut found) = (FxHashSet::default(), None);
        for (size, hint) in rounds {
            if self.fuel().used() > end || found.is_some() {
                break;
            }
            self.verifier_mut().phase = trying(sites.clone());
            *self.state_mut() = subject.state.clone();
            self.fuel_mut().allow(if hint.is_some() { HINTED_RUN } else { SMALL_RUN });
            sampler.begin(size, hint.cloned());
            let names = subject.function.def.params.iter().map(|param| param.name);
            let fields: Option<Vec<_>> = names
                .zip(&subject.arguments)
                .map(|(name, general)| Some((name, self.sample(&mut sampler, general, 0)?)))
                .collect();
            if let Some(fields) =
                fields.filter(|fields| tried.insert(self.call_text(&subject.function, fields)))
            {
                _ = self.call_checked(&subject.function, &subject.code, fields);
                found = self.trial().and_then(|trial| trial.found.take());
            }
            self.rewind(&checkpoint.mark);
        }
        self.roll_back(&checkpoint);
        self.fuel_mut().restore(limit);
        self.verifier_mut().phase = Phase::Proving;
        found
    }

    /// The numbers in the code and in the solver's hints, and those next to them.
    fn notable_numbers(&self, hints: &[&Model]) -> Vec<i64> {
        let own = self
            .codes()
            .iter()
            .filter(|code| code.id.file == self.policy().file)
            .flat_map(|code| &code.body.exprs);
        let written =
            own.filter_map(|expr| if let Expr::Int(value) = expr { Some(*value) } else { None });
        let all = written.chain(hints.iter().flat_map(|hint| hint.iter().map(|(_, value)| value)));
        let mut numbers: Vec<i64> = all
            .flat_map(|value| [value.saturating_sub(1), value, value.saturating_add(1)])
            .collect();
        numbers.sort_unstable();
        numbers.dedup();
        numbers
    }

    fn call_text(&mut self, function: &Function, fields: &[(Name, Value)]) -> String {
        let is_method = function.class.is_some()
            && fields.first().is_some_and(|(name, _)| matches!(name.as_str(), "self" | "cls"));
        let mut arguments = Vec::new();
        for (param, (name, value)) in
            function.def.params.iter().zip(fields).skip(usize::from(is_method))
        {
            let text = self.python_text(value, 0);
            match param.kind {
                ParamKind::KeywordOnly => arguments.push(format!("{name}={text}")),
                ParamKind::VarPositional if text != "()" => arguments.push(format!("*{text}")),
                ParamKind::VarPositional | ParamKind::VarKeyword => {}
                _ => arguments.push(text),
            }
        }
        format!(
            "{}{}({})",
            if is_method { "self." } else { "" },
            function.def.name,
            arguments.join(", ")
        )
    }

    /// In a trial, notes that a call of the user's begins.
    pub(crate) fn track_call(&mut self, function: &Function, fields: &[(Name, Value)]) {
        if self.unrolls_all() && !self.refinements().is_evaluating() {
            let text = self.call_text(function, fields);
            let place = self.user().filter(|user| !user.is_root).map(|user| user.place());
            if let Some(trial) = self.trial() {
                trial.calls.push((place, text));
            }
        }
    }

    pub(crate) fn track_return(&mut self) {
        if !self.refinements().is_evaluating() {
            self.trial().and_then(|trial| trial.calls.pop());
        }
    }

    /// Is told that the running operation has gone wrong. In a trial nothing that follows is real:
    /// gives true.
    pub(crate) fn ends_trial(&mut self, failure: Option<&Explanation>) -> bool {
        let Some(trial) = self.trial() else { return false };
        let is_first = !std::mem::replace(&mut trial.is_over, true);
        let is_certain = is_first
            && self.state().path.depth() == 0
            && matches!(self.top().frame_kind, FrameKind::Entry | FrameKind::Helper);
        let finding =
            failure.filter(|_| is_certain).and_then(|failure| self.checker().finding_for(failure));
        let calls = self.trial().map(|trial| trial.calls.clone()).unwrap_or_default();
        let finding = finding.map(|finding| self.with_calls(finding, &calls));
        if let (Some(trial), Some(finding)) = (self.trial(), finding) {
            trial.found = trial.sites.contains(&finding.site).then_some(finding);
        }
        self.fuel_mut().exhaust();
        true
    }

    fn with_calls(&self, mut finding: Finding, calls: &[(Option<Place>, String)]) -> Finding {
        if let Some((None, call)) = calls.first() {
            finding.message += &format!(", in the call `{call}`");
        }
        let made: Vec<(Site, &String)> =
            calls.iter().filter_map(|(place, text)| Some((self.site((*place)?)?, text))).collect();
        finding.related.retain(|related| made.iter().all(|(site, _)| *site != related.site));
        let skipped = made.len().saturating_sub(2 * CALLS_SHOWN);
        let shown = made
            .iter()
            .enumerate()
            .filter(|(at, _)| !(CALLS_SHOWN..CALLS_SHOWN + skipped).contains(at));
        let step = |(at, (site, text)): (usize, &(Site, &String))| Related {
            site: *site,
            message: format!("call {}: `{text}`", at + 1),
        };
        finding.related.splice(0..0, shown.map(step));
        finding
    }
}
