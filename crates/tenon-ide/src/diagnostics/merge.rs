//! One finding for each mistake, however many entries ran into it.

use rustc_hash::{FxHashMap, FxHashSet};
use tenon_infer::{Finding, FindingKind, Report, Site};

use super::{Code, Severity};

/// Of two findings on one mistake, the earlier report's gives the words.
pub(super) fn merge<'a>(reports: impl Iterator<Item = &'a Report>) -> Vec<Finding> {
    let mut merged: Vec<Finding> = Vec::new();
    let mut first: FxHashMap<(Site, FindingKind), (usize, usize)> = FxHashMap::default();
    let mut asserted = FxHashSet::default();
    for (number, report) in reports.enumerate() {
        for finding in &report.findings {
            let (origin, index) =
                *first.entry((finding.site, finding.kind)).or_insert((number, merged.len()));
            // One call can need several asserts, one for each argument.
            let is_new_assert = finding.check.as_ref().is_some_and(|check| {
                origin == number
                    && asserted.insert((finding.site, &check.template, &check.operands))
            });
            match merged.get_mut(index) {
                Some(kept) if !is_new_assert => absorb(kept, finding),
                _ => merged.push(finding.clone()),
            }
        }
    }
    let is_error = |kind: FindingKind| Code::from(kind).about().severity == Severity::Error;
    let wrong: FxHashSet<Site> =
        first.keys().filter(|(_, kind)| is_error(*kind)).map(|(site, _)| *site).collect();
    merged.retain(|finding| match finding.kind {
        FindingKind::ConstantBranch(value)
            if first.contains_key(&(finding.site, FindingKind::ConstantBranch(!value))) =>
        {
            false
        }
        FindingKind::RuntimeCheck
        | FindingKind::AxesAssumedEqual
        | FindingKind::ConstantBranch(_) => !wrong.contains(&finding.site),
        _ => true,
    });
    merged
}

fn absorb(kept: &mut Finding, other: &Finding) {
    let is_new = |site: Site| kept.related.iter().all(|related| related.site != site);
    let related: Vec<_> =
        other.related.iter().filter(|related| is_new(related.site)).cloned().collect();
    kept.related.extend(related);
    if kept.fixes.is_empty() {
        kept.fixes.clone_from(&other.fixes);
    }
}
