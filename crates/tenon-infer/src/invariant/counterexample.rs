//! Finding arguments on which an entry fails, by evaluating it on them.
//!
//! The clauses say less than the program does, so what the solver finds possible may not be. Its
//! values are only tried, along with small ones. An error is reported when a run with no undecided
//! branch has been seen to end in it.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use tenon_db::BodyId;
use tenon_db::hir::{Expr, Name, ParamKind};
use tenon_solver::Model;

use super::Phase;
use super::sample::Sampler;
use crate::eval::{Evaluator, Standing};
use crate::report::{Finding, Related, Site};
use crate::state::State;
use crate::value::{Code, Function, Place, Value};
use crate::verdict::Failure;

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

impl Evaluator<'_> {
    pub(crate) fn is_trying(&self) -> bool {
        matches!(self.verifier.phase, Phase::Trying(_)) && !self.is_importing()
    }

    fn trial(&mut self) -> Option<&mut Trial> {
        let is_trying = self.is_trying();
        if let (Phase::Trying(trial), true) = (&mut self.verifier.phase, is_trying) {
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
            runner.run(BodyId { file: self.options.file, key: name!("") });
            return runner.trial()?.found.take();
        };
        let (state, mark, limit, end) =
            (self.state.clone(), self.mark(), self.limit, self.steps + ALL_RUNS);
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
            if self.steps > end || found.is_some() {
                break;
            }
            self.verifier.phase = trying(sites.clone());
            (self.state, self.limit) = (
                subject.state.clone(),
                self.steps + if hint.is_some() { HINTED_RUN } else { SMALL_RUN },
            );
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
            self.rewind(&mark);
        }
        (self.state, self.limit, self.verifier.phase) = (state, limit, Phase::Proving);
        found
    }

    /// The numbers in the code and in the solver's hints, and those next to them.
    fn notable_numbers(&self, hints: &[&Model]) -> Vec<i64> {
        let own = self
            .codes
            .iter()
            .filter(|code| code.id.file == self.options.file)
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

    /// Makes a call of the user's, keeping track of it if this is a trial.
    pub(crate) fn tracked<T>(
        &mut self,
        function: &Function,
        fields: Vec<(Name, Value)>,
        call: impl FnOnce(&mut Self, Vec<(Name, Value)>) -> T,
    ) -> T {
        if !self.is_trying() || self.refinements.is_evaluating() {
            return call(self, fields);
        }
        let (text, place) = (
            self.call_text(function, &fields),
            self.user().filter(|user| !user.is_root).map(|user| user.place()),
        );
        self.trial().into_iter().for_each(|trial| trial.calls.push((place, text.clone())));
        let result = call(self, fields);
        self.trial().and_then(|trial| trial.calls.pop());
        result
    }

    /// Is told that the running operation has gone wrong. In a trial nothing that follows is real:
    /// gives true.
    pub(crate) fn ends_trial(&mut self, failure: Option<&Failure>) -> bool {
        let Some(trial) = self.trial() else { return false };
        let is_first = !std::mem::replace(&mut trial.is_over, true);
        let is_certain = is_first
            && self.state.path.depth() == 0
            && matches!(self.top().standing, Standing::Entry | Standing::Helper);
        let finding = failure.filter(|_| is_certain).and_then(|failure| self.finding_for(failure));
        let calls = self.trial().map(|trial| trial.calls.clone()).unwrap_or_default();
        let finding = finding.map(|finding| self.with_calls(finding, &calls));
        if let (Some(trial), Some(finding)) = (self.trial(), finding) {
            trial.found = trial.sites.contains(&finding.site).then_some(finding);
        }
        self.limit = 0;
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
