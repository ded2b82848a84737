//! A report that stays right while the statements of its file's top level move.

use tenon_db::File;
use tenon_hir::ExprId;
use tenon_hir::outline::{Anchor, Outline};

use crate::report::{Described, Fix, Report, Site, Unknown};

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Anchored {
    report: Report,
    /// For each of its expressions in the top level, ascending.
    anchors: Vec<(ExprId, Anchor)>,
}

impl Anchored {
    /// With no outline, the report is known to be made anew whenever the top level changes.
    pub fn new(mut report: Report, file: File, outline: Option<&Outline>) -> Anchored {
        let mut anchors = Vec::new();
        if let Some(outline) = outline {
            visit_top_level(&mut report, file, |expr| {
                anchors.extend(outline.anchor(*expr).map(|anchor| (*expr, anchor)));
            });
        }
        anchors.sort_by_key(|(expr, _)| *expr);
        anchors.dedup();
        Anchored { report, anchors }
    }

    /// The report, if none of its sites has moved.
    pub fn unmoved<'a>(&self, outline: impl Fn() -> &'a Outline) -> Option<&Report> {
        let is_there = |(expr, anchor): &(ExprId, Anchor)| outline().find(*anchor) == Some(*expr);
        self.anchors.iter().all(is_there).then_some(&self.report)
    }

    /// The report for another version of the top level. `None` if a site is not in that one.
    pub fn moved(&self, file: File, outline: &Outline) -> Option<Report> {
        let places = self.anchors.iter().map(|(_, anchor)| outline.find(*anchor));
        let (places, mut report) = (places.collect::<Option<Vec<_>>>()?, self.report.clone());
        visit_top_level(&mut report, file, |expr| {
            if let Ok(at) = self.anchors.binary_search_by_key(expr, |(old, _)| *old) {
                *expr = places[at];
            }
        });
        Some(report)
    }
}

/// Visits the ids that a report holds of expressions in the file's top level.
fn visit_top_level(report: &mut Report, file: File, mut each: impl FnMut(&mut ExprId)) {
    let is_top_level = |site: &Site| site.body.file == file && site.body.key.is_empty();
    for finding in report.findings.iter_mut().filter(|finding| is_top_level(&finding.site)) {
        if let Some(check) = &mut finding.check {
            check.operands.iter_mut().chain(&mut check.inputs).for_each(&mut each);
        }
    }
    visit_sites(report, &mut |site| {
        if is_top_level(site) {
            each(&mut site.expr);
        }
    });
}

fn visit_sites(report: &mut Report, each: &mut impl FnMut(&mut Site)) {
    let Report {
        findings,
        observations,
        signatures,
        origins,
        invariants,
        proved: _,
        unfollowed: _,
        hinted: _,
    } = report;
    for finding in findings {
        each(&mut finding.site);
        finding.related.iter_mut().for_each(|related| each(&mut related.site));
        finding.suspect.iter_mut().for_each(|suspect| each(&mut suspect.annotation));
        for fix in &mut finding.fixes {
            match fix {
                Fix::Annotate(all) => all.iter_mut().for_each(|(site, _)| each(site)),
                Fix::Replace(all) => all.iter_mut().for_each(|(site, _)| each(site)),
            }
        }
    }
    for observation in observations {
        each(&mut observation.site);
        let site = match &mut observation.value {
            Described::Array(array) => array.lost.as_mut().and_then(|lost| lost.site.as_mut()),
            Described::Definition(site) => Some(site),
            Described::Unknown(lost) => lost.site.as_mut(),
            Described::Text(_) | Described::Layer(_) => None,
        };
        site.into_iter().for_each(&mut *each);
    }
    for signature in signatures {
        each(&mut signature.site);
        signature.parameters.iter_mut().for_each(|(site, _)| each(site));
    }
    for origin in origins {
        each(&mut origin.site);
        origin.operations.iter_mut().for_each(|(site, _)| each(site));
        if let Some(Unknown::Result(site)) = &mut origin.unknown {
            each(site);
        }
    }
    invariants.iter_mut().for_each(|found| each(&mut found.function));
}
