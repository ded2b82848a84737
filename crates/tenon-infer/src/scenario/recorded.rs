//! Evaluating an entry as a recorded run went.
//!
//! These evaluations are apart from the others. Only their failures join an entry's report, so no
//! recorded number can reach an assert, a signature or a suggested annotation.

use tenon_db::recording::{Recording, recordings_of};
use tenon_db::{BodyId, Db};
use tenon_interp::{Scenario, Switches};

use super::{Evaluate, cause};
use crate::report::{Finding, Report};

/// In how many runs, the latest first, one entry is evaluated.
const MOST_RUNS: usize = 3;

pub(crate) fn scenarios(db: &dyn Db, entry: BodyId) -> impl Iterator<Item = (Recording, Scenario)> {
    let all = recordings_of(db, entry.file).iter();
    let of_use = all.filter(move |(it, _)| entry.key.is_empty() || it.has_values_within(db, entry));
    of_use.take(MOST_RUNS).map(|(recording, run)| {
        let scenario = Scenario {
            run: run.clone(),
            recording: Some(*recording),
            switches: Switches::Unset,
            picks: None,
            withheld: Default::default(),
            kept: Vec::new(),
        };
        (*recording, scenario)
    })
}

/// Adds the failures that follow from recorded shapes.
pub(crate) fn add_failures(
    db: &dyn Db,
    entry: BodyId,
    evaluate: Evaluate<'_>,
    report: &mut Report,
) {
    let mut effort = cause::Effort::default();
    for (recording, scenario) in scenarios(db, entry) {
        let mut trial = evaluate(Some(&scenario));
        let is_known = |it: &Finding| {
            report.findings.iter().any(|known| known.site == it.site && known.kind.is_failure())
        };
        trial.report.findings.retain(|it| it.kind.is_failure() && !is_known(it));
        cause::name_causes(&scenario, &mut trial, evaluate, &mut effort);
        let title = recording.title(db);
        for mut finding in
            trial.report.findings.into_iter().filter(|it| it.message.contains(&title))
        {
            let is_seen = |site| {
                let mut premises = trial.consulted.premises.iter();
                premises.any(|it| it.site == Some(site) && it.words.ends_with(&title))
            };
            for related in finding.related.iter_mut().filter(|it| is_seen(it.site)) {
                related.message = "its shape was recorded here".into();
            }
            report.findings.push(finding);
        }
    }
}
