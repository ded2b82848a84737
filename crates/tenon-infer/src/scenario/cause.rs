//! Finding the premises that an error follows from, by evaluating again without some of them.
//!
//! ```python
//! x = torch.rand(2, 3, config["side"], config["side"])
//! head(encoder(x).flatten(1))  # takes 432 features, but has 1200
//! ```
//!
//! Nothing about 1200 recalls `side`, but the error goes away once `side` is unknown. This sees
//! through branches and loops too, and costs nothing while there is no error.

use rustc_hash::FxHashMap;
use tenon_interp::{Premise, Scenario};

use super::{Evaluate, Trial, is_same};
use crate::report::{Finding, FindingKind, Related};

/// What the evaluations for one entry's errors may cost, in steps.
const BUDGET: u64 = 3_000_000;
/// What each counts as besides, for imports.
const OVERHEAD: u64 = 60_000;
const MOST_NAMED: usize = 4;

#[derive(Default)]
pub(super) struct Effort(u64);

struct Search<'a> {
    scenario: &'a Scenario,
    premises: &'a [Premise],
    evaluate: Evaluate<'a>,
    effort: &'a mut Effort,
    cost: u64,
    /// By the positions of the premises that were kept.
    outcomes: FxHashMap<Vec<usize>, Vec<Finding>>,
}

/// Has each error that holds only in the scenario say why.
pub(super) fn name_causes(
    scenario: &Scenario,
    trial: &mut Trial,
    evaluate: Evaluate<'_>,
    effort: &mut Effort,
) {
    let premises = &trial.consulted.premises;
    let cost = trial.steps + OVERHEAD;
    let mut search =
        Search { scenario, premises, evaluate, effort, cost, outcomes: Default::default() };
    let is_mistake = |kind: FindingKind| kind.is_failure() || kind == FindingKind::SilentBroadcast;
    for finding in trial.report.findings.iter_mut().filter(|it| is_mistake(it.kind)) {
        if premises.is_empty() || search.persists(finding, Vec::new()) {
            continue;
        }
        // The earlier a premise is in this order, the sooner it is found.
        let mut candidates: Vec<usize> = (0..premises.len()).collect();
        let is_related =
            |premise: &Premise| finding.related.iter().any(|it| Some(it.site) == premise.site);
        candidates.sort_by_key(|&at| (!is_related(&premises[at]), premises[at].site.is_some()));
        let mut needed = search.needed(finding, &[], &candidates);
        needed.sort();
        explain(finding, &needed.iter().map(|&at| &premises[at]).collect::<Vec<_>>());
    }
}

impl Search<'_> {
    /// Whether the error is there with only these premises. Once the budget is spent, it is not.
    fn persists(&mut self, finding: &Finding, mut kept: Vec<usize>) -> bool {
        kept.sort();
        if !self.outcomes.contains_key(&kept) {
            if self.effort.0 >= BUDGET && !kept.is_empty() {
                return false;
            }
            self.effort.0 += self.cost;
            let others = self.premises.iter().zip(0..).filter(|(_, at)| !kept.contains(at));
            let withheld = others.map(|(premise, _)| premise.clone()).collect();
            let granted = kept.iter().map(|at| self.premises[*at].clone()).collect();
            let scenario = Scenario { withheld, kept: granted, ..self.scenario.clone() };
            let trial = (self.evaluate)(Some(&scenario));
            self.outcomes.insert(kept.clone(), trial.report.findings);
        }
        self.outcomes[&kept].iter().any(|other| is_same(other, finding))
    }

    /// The fewest of `candidates` that bring the error about together with `kept`, which alone do
    /// not. This is Junker's QuickXplain.
    fn needed(&mut self, finding: &Finding, kept: &[usize], candidates: &[usize]) -> Vec<usize> {
        if candidates.len() <= 1 {
            return candidates.to_vec();
        }
        let mut part = |besides: &[usize], candidates| {
            let kept = [kept, besides].concat();
            if !besides.is_empty() && self.persists(finding, kept.clone()) {
                Vec::new()
            } else {
                self.needed(finding, &kept, candidates)
            }
        };
        let (first, second) = candidates.split_at(candidates.len() / 2);
        let of_second = part(first, second);
        [part(&of_second, first), of_second].concat()
    }
}

fn explain(finding: &mut Finding, causes: &[&Premise]) {
    let mut words: Vec<&str> = Vec::new();
    // "`side: 40` in `a.yaml`" says all that "`a.yaml`" does.
    let is_implied = |premise: &Premise| {
        let part = premise.words.trim_matches('`');
        causes.iter().any(|other| other.words != premise.words && other.words.contains(part))
    };
    for cause in causes.iter().filter(|cause| !is_implied(cause)) {
        if !words.contains(&&*cause.words) {
            words.push(&cause.words);
        }
    }
    finding.message += &format!(" (with {})", sentence(&words));
    for cause in causes.iter().filter(|_| words.len() <= MOST_NAMED) {
        if let Some(site) = cause.site.filter(|site| *site != finding.site)
            && finding.related.iter().all(|related| related.site != site)
        {
            finding.related.push(Related { site, message: "it follows from this number".into() });
        }
    }
}

/// "`a: 1` and `b: 2` in `c.yaml`", from phrases that end alike. Of too many, the endings are left.
fn sentence(phrases: &[&str]) -> String {
    let mut groups: Vec<(Vec<&str>, &str)> = Vec::new();
    for phrase in phrases {
        let end = phrase.strip_prefix('`').and_then(|rest| rest.find('`')).map(|at| at + 2);
        let (start, ending) = phrase.split_at(end.unwrap_or(phrase.len()));
        match groups.iter_mut().find(|(_, known)| *known == ending) {
            Some((starts, _)) => starts.push(start),
            None => groups.push((vec![start], ending)),
        }
    }
    let group = |(starts, ending): &(Vec<&str>, &str)| match (starts.len(), *ending) {
        (1, _) => format!("{}{ending}", starts[0]),
        (_, ", the default") if phrases.len() > MOST_NAMED => "the default arguments".into(),
        (_, ", the default") => format!("{}, the defaults", starts.join(" and ")),
        (_, "") if phrases.len() > MOST_NAMED => "its other settings as they are".into(),
        _ if phrases.len() > MOST_NAMED => format!("the numbers{ending}"),
        _ => format!("{}{ending}", starts.join(" and ")),
    };
    groups.iter().map(group).collect::<Vec<_>>().join(", and ")
}
