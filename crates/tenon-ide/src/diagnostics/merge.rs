//! One finding for each mistake, however many entries ran into it.

use rustc_hash::{FxHashMap, FxHashSet};
use tenon_infer::{Finding, FindingKind, Related, Report, Site, Suspect};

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
        FindingKind::FailingBranch
        | FindingKind::RuntimeCheck
        | FindingKind::AxesAssumedEqual
        | FindingKind::ConstantBranch(_) => !wrong.contains(&finding.site),
        _ => true,
    });
    blame_annotations(&mut merged);
    merged
}

/// Several failures that one jaxtyping annotation would explain are one report, at the annotation:
/// all the values that do not meet it have one rank, or the body cannot use what it describes.
fn blame_annotations(findings: &mut Vec<Finding>) {
    for at in 0.. {
        let Some(first) = findings.get(at) else { return };
        let Some(Suspect { annotation, .. }) = first.suspect else { continue };
        let is_alike = |it: &Finding| {
            it.suspect.is_some_and(|it| it.annotation == annotation)
                && it.kind != FindingKind::FailingBranch
        };
        let alike: Vec<&Finding> = findings.iter().filter(|it| is_alike(it)).collect();
        let ranks: FxHashSet<usize> = alike.iter().filter_map(|it| it.suspect?.rank).collect();
        if !is_alike(first)
            || alike.len() < 2
            || ranks.len() > 1
            || annotation.body.file != first.site.body.file
        {
            continue;
        }
        let report = Finding {
            site: annotation,
            message: format!(
                "{} places disagree with this annotation; the first: {}",
                alike.len(),
                first.message
            ),
            related: alike
                .iter()
                .map(|it| Related { site: it.site, message: it.message.clone() })
                .collect(),
            suspect: None,
            fixes: Vec::new(),
            ..first.clone()
        };
        findings[at] = report;
        findings.retain(|it| !is_alike(it));
    }
}

fn absorb(kept: &mut Finding, other: &Finding) {
    let is_new = |site: Site| kept.related.iter().all(|related| related.site != site);
    let related: Vec<_> =
        other.related.iter().filter(|related| is_new(related.site)).cloned().collect();
    kept.related.extend(related);
    // An assert says more than words do.
    if kept.check.as_ref().is_some_and(|check| check.template.is_empty())
        && other.check.as_ref().is_some_and(|check| !check.template.is_empty())
    {
        (kept.message, kept.check) = (other.message.clone(), other.check.clone());
    }
    if kept.fixes.is_empty() {
        kept.fixes.clone_from(&other.fixes);
    }
}
