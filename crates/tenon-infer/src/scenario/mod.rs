//! Evaluating an entry in each of its scenarios, and making one report of them.
//!
//! Most entries ask nothing of their scenario, and are evaluated once. A script that does is
//! evaluated with its default arguments, with each choice of a required option, with each of the
//! project's `runs`, and once with its switches set either way.

mod cause;
pub(crate) mod recorded;

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use tenon_db::{Db, Run, runs_of};
use tenon_interp::{Consulted, Pick, Policy, Scenario, Switches, budget};

use crate::report::{Described, Detail, Dim, Finding, FindingKind, Report};

/// How many scenarios one start of a script may lead to through its choices, and after how many
/// steps no further one is begun.
const MOST_PICKED: usize = 8;
const MOST_STEPS: u64 = budget::SCRIPT;

/// One evaluation.
pub(crate) struct Trial {
    pub report: Report,
    pub consulted: Consulted,
    pub steps: u64,
}

type Evaluate<'a> = &'a dyn Fn(Option<&Scenario>) -> Trial;

pub(crate) fn in_each(
    db: &dyn Db,
    policy: Policy,
    detail: Detail,
    evaluate: Evaluate<'_>,
) -> Report {
    let mut trials = Vec::new();
    for run in runs_of(db, policy.file) {
        for (scenario, trial) in trials_of(run, policy, evaluate) {
            if !trial.consulted.anything {
                return trial.report;
            }
            trials.push((scenario, trial));
        }
    }
    let general = trials.iter().find(|(_, trial)| !trial.consulted.particulars);
    let general =
        general.filter(|_| detail == Detail::Verdicts).map(|(_, trial)| trial.report.clone());
    let mut merged: Option<Report> = None;
    let mut effort = cause::Effort::default();
    for (scenario, mut trial) in trials {
        let is_known = |finding: &Finding| {
            merged.iter().flat_map(|it| &it.findings).any(|known| is_same(known, finding))
        };
        trial.report.findings.retain(|finding| !is_known(finding));
        if detail == Detail::Verdicts {
            cause::name_causes(&scenario, &mut trial, evaluate, &mut effort);
        }
        match &mut merged {
            Some(merged) => absorb(merged, trial.report, scenario.switches),
            None => merged = Some(trial.report),
        }
    }
    let Some(mut report) = merged else { return evaluate(None).report };
    if detail == Detail::Verdicts
        && (!report.origins.is_empty() || report.findings.iter().any(speaks_for_every_run))
    {
        generalise(&mut report, &general.unwrap_or_else(|| evaluate(None).report));
    }
    report
}

/// The evaluations for one way of starting the script.
fn trials_of(run: &Option<Run>, policy: Policy, evaluate: Evaluate<'_>) -> Vec<(Scenario, Trial)> {
    let scenario = |switches, picks| Scenario {
        run: run.clone(),
        recording: None,
        switches,
        picks,
        withheld: Default::default(),
        kept: Vec::new(),
    };
    let tried = |scenario| {
        let trial = evaluate(Some(&scenario));
        (scenario, trial)
    };
    if !policy.runs_top_level {
        let switches = if run.is_some() { Switches::Unset } else { Switches::EitherWay };
        return vec![tried(scenario(switches, None))];
    }
    let mut trials: Vec<(Scenario, Trial)> = Vec::new();
    let (mut pending, mut varied) = (VecDeque::from([Vec::<(Arc<str>, Pick)>::new()]), Vec::new());
    while trials.len() < MOST_PICKED
        && trials.iter().map(|(_, trial)| trial.steps).sum::<u64>() < MOST_STEPS
        && let Some(picks) = pending.pop_front()
    {
        let (scenario, trial) = tried(scenario(Switches::Unset, Some(picks.clone())));
        // One choice is varied at a time, so that their numbers add up and do not multiply.
        for choice in &trial.consulted.choices {
            if !varied.contains(choice) {
                varied.push(choice.clone());
                let others = picks.iter().filter(|(words, _)| *words != choice.0);
                pending.push_back(others.chain([choice]).cloned().collect());
            }
        }
        trials.push((scenario, trial));
    }
    let is_incomplete = !pending.is_empty() || trials.iter().any(|(_, it)| it.consulted.switches);
    if run.is_none() && is_incomplete {
        trials.push(tried(scenario(Switches::EitherWay, None)));
    }
    trials
}

pub(crate) fn is_same(a: &Finding, b: &Finding) -> bool {
    (a.kind, a.site) == (b.kind, b.site)
}

/// With switches set either way, shapes are vaguer, and count only where nothing else is known.
fn absorb(merged: &mut Report, other: Report, switches: Switches) {
    merged.findings.extend(other.findings);
    let places = merged.observations.iter().map(|it| (it.site, it.role));
    let positions: FxHashMap<_, usize> = places.zip(0..).collect();
    for observation in other.observations {
        match positions.get(&(observation.site, observation.role)) {
            None => merged.observations.push(observation),
            Some(_) if switches == Switches::EitherWay => {}
            Some(&position) => widen(&mut merged.observations[position].value, observation.value),
        }
    }
    for signature in other.signatures {
        if merged.signatures.iter().all(|known| known.site != signature.site) {
            merged.signatures.push(signature);
        }
    }
    for origin in other.origins {
        let Some(known) = merged.origins.iter_mut().find(|known| known.site == origin.site) else {
            merged.origins.push(origin);
            continue;
        };
        known.is_indexing &= origin.is_indexing;
        for operation in origin.operations {
            if known.operations.iter().all(|(site, _)| *site != operation.0) {
                known.operations.push(operation);
            }
        }
    }
    merged.invariants.extend(other.invariants);
    merged.unfollowed = merged.unfollowed.max(other.unfollowed);
    let mut calls = other.hinted.calls;
    if switches == Switches::EitherWay {
        calls.retain(|call| merged.hinted.calls.iter().all(|it| it.function != call.function));
    }
    merged.hinted.calls.extend(calls);
    merged.hinted.invented.extend(other.hinted.invented);
    merged.hinted.skips_code |= other.hinted.skips_code;
}

fn widen(known: &mut Described, other: Described) {
    match (&mut *known, other) {
        (Described::Array(known), Described::Array(mut other)) => {
            other.shapes.retain(|shape| !known.shapes.contains(shape));
            known.shapes.extend(other.shapes);
            other.required.retain(|shape| !known.required.contains(shape));
            known.required.extend(other.required);
            known.properties.retain(|property| other.properties.contains(property));
            known.dtype = known.dtype.filter(|_| known.dtype == other.dtype);
        }
        (Described::Array(known), Described::Unknown(lost)) => {
            let any = vec![Dim::Run(String::new())];
            if !known.shapes.contains(&any) {
                known.shapes.push(any);
            }
            known.lost.get_or_insert(lost);
        }
        (Described::Unknown(_), other @ Described::Array(_)) => {
            let unknown = std::mem::replace(known, other);
            widen(known, unknown);
        }
        (Described::Text(known), Described::Text(other))
            if known.split(" | ").all(|text| text != other) =>
        {
            *known = format!("{known} | {other}");
        }
        _ => {}
    }
}

fn speaks_for_every_run(finding: &Finding) -> bool {
    finding.check.is_some() || matches!(finding.kind, FindingKind::ConstantBranch(_))
}

/// An assert is written into the program, and a constant test invites deleting code. So both are
/// taken from the evaluation with no scenario, at the places where a scenario has them too. A check
/// that only a scenario can state is left to the operation itself.
fn generalise(report: &mut Report, general: &Report) {
    let mut findings: Vec<Finding> = Vec::new();
    for finding in std::mem::take(&mut report.findings) {
        let is_counterpart = |other: &&Finding| {
            is_same(other, &finding)
                || (other.site == finding.site && other.check.is_some() && finding.check.is_some())
        };
        let counterparts: Vec<_> = general.findings.iter().filter(is_counterpart).collect();
        if !speaks_for_every_run(&finding) {
            findings.push(finding);
        } else if !counterparts.is_empty() {
            let new: Vec<_> =
                counterparts.into_iter().filter(|it| !findings.contains(it)).collect();
            findings.extend(new.into_iter().cloned());
        } else if finding.kind == FindingKind::AxesAssumedEqual {
            findings.push(Finding { check: None, ..finding });
        }
    }
    for origin in &mut report.origins {
        let counterpart = general.origins.iter().find(|other| other.site == origin.site);
        origin.demand.take_if(|own| counterpart.is_none_or(|it| it.demand.as_ref() != Some(own)));
        for (site, is_written) in &mut origin.operations {
            *is_written = findings.iter().any(|it| it.site == *site && it.check.is_some());
        }
    }
    report.findings = findings;
}
