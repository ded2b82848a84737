//! The evaluator's reports on a file, gathered over its entries.

use std::borrow::Cow;

use rayon::prelude::*;
use rustc_hash::FxHashSet;
use tenon_db::{BodyId, Database, Db, File};
use tenon_infer::{Detail, Observation, Report, Signature, Site, entries, evaluate};

/// Evaluates the file's entries ahead of need, on the current pool of threads, whose stacks must be
/// large enough.
pub fn share_entries(db: &Database, file: File, detail: Detail) {
    // Later definitions use earlier ones, and take longer.
    let entries = entries(db, file).par_iter().rev().with_max_len(1);
    entries.for_each_with(db.clone(), |db, entry| _ = evaluate(db, *entry, detail));
}

/// The reports of the entries that `wanted` accepts, that of the top level first.
pub(crate) fn reports(
    db: &dyn Db,
    file: File,
    detail: Detail,
    wanted: impl Fn(BodyId) -> bool,
) -> Vec<(BodyId, &Report)> {
    let chosen = entries(db, file).iter().filter(|entry| wanted(entry.body()));
    let mut reports: Vec<_> =
        chosen.map(|&entry| (entry.body(), evaluate(db, entry, detail))).collect();
    reports.sort_by_key(|(entry, _)| !is_top_level(*entry));
    reports
}

pub(crate) fn is_top_level(body: BodyId) -> bool {
    body.key.is_empty()
}

/// Whether `inner` is the class or function `outer`, or is defined inside it.
pub(crate) fn encloses(outer: BodyId, inner: BodyId) -> bool {
    let rest = inner.key.strip_prefix(outer.key.as_str());
    outer.file == inner.file
        && !is_top_level(outer)
        && rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

/// What is true of every call of a file's code, with one observation for each place and role.
pub(crate) struct General<'db> {
    pub observations: Vec<&'db Observation>,
    pub signatures: Vec<Cow<'db, Signature>>,
}

impl<'db> General<'db> {
    pub fn of(db: &'db dyn Db, file: File) -> General<'db> {
        General::of_reports(file, &reports(db, file, Detail::General, |_| true))
    }

    /// Where an entry has several reports, the first that has seen a place speaks for it.
    pub fn of_reports(file: File, reports: &[(BodyId, &'db Report)]) -> General<'db> {
        let mut seen = FxHashSet::default();
        let mut observations =
            owners_first(file, reports, |report| &report.observations, |item| item.site);
        observations.retain(|observation| seen.insert((observation.site, observation.role)));
        let mut seen = FxHashSet::default();
        let mut signatures =
            owners_first(file, reports, |report| &report.signatures, |item| item.site);
        signatures.retain(|signature| seen.insert(signature.site));
        let signatures =
            signatures.into_iter().map(|signature| with_invariants(signature, reports)).collect();
        General { observations, signatures }
    }

    pub fn signature(&self, name: Site) -> Option<&Signature> {
        self.signatures
            .iter()
            .map(|signature| &**signature)
            .find(|signature| signature.site == name)
    }
}

/// A function with no annotations has invariants only as it is called: those that all its verified
/// callers agree on.
fn with_invariants<'db>(
    signature: &'db Signature,
    reports: &[(BodyId, &Report)],
) -> Cow<'db, Signature> {
    let all = reports.iter().flat_map(|(_, report)| &report.invariants);
    let lines =
        all.filter(|found| found.function == signature.site).map(|found| found.lines.clone());
    match lines
        .reduce(|common, lines| common.into_iter().filter(|line| lines.contains(line)).collect())
    {
        Some(invariants) => Cow::Owned(Signature { invariants, ..signature.clone() }),
        None => Cow::Borrowed(signature),
    }
}

/// A subclass also runs the methods that it inherits, but only their own class speaks for every
/// call.
fn owners_first<'db, T>(
    file: File,
    reports: &[(BodyId, &'db Report)],
    items: impl Fn(&'db Report) -> &'db Vec<T>,
    site: impl Fn(&T) -> Site,
) -> Vec<&'db T> {
    let all = reports
        .iter()
        .flat_map(|&(entry, report)| items(report).iter().map(move |item| (entry, item)));
    let mut all: Vec<_> = all.filter(|(_, item)| site(item).body.file == file).collect();
    all.sort_by_key(|&(entry, item)| (!encloses(entry, site(item).body), is_top_level(entry)));
    all.into_iter().map(|(_, item)| item).collect()
}
