//! Entries, and the queries that evaluate them.

use std::cell::Cell;

use tenon_db::recording::Recording;
use tenon_db::{BodyId, Db, File};
use tenon_hir::{ExprId, FunctionCode, Stmt, effects};
use tenon_interp::{Policy, Scenario};

use crate::clients::Clients;
use crate::crash;
use crate::report::{Detail, Report, Site};
use crate::scenario::{self, Trial, recorded};
use crate::usage::{Options, Uses};

/// What is evaluated by itself, on the most general arguments: a file's top level, or a function or
/// class at it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Entry {
    body: BodyId,
    /// Its name in the file's top level.
    place: ExprId,
    /// Among the file's entries.
    position: usize,
}

impl Entry {
    pub fn body(self) -> BodyId {
        self.body
    }
}

/// The top level comes first.
pub fn entries(db: &dyn Db, file: File) -> &[Entry] {
    find_entries(db, file)
}

#[salsa::tracked]
fn find_entries(db: &dyn Db, file: File) -> Vec<Entry> {
    let top = BodyId { file, key: name!("") };
    let Some(body) = tenon_db::body(db, top) else { return Vec::new() };
    let mut entries = vec![Entry { body: top, place: ExprId(0), position: 0 }];
    effects::visit(&body.block, &mut |stmt| {
        let (key, place) = match stmt {
            Stmt::Function(def) if let FunctionCode::Body(key) = def.code => (key, def.place),
            Stmt::Class(def) => (def.body, def.place),
            _ => return,
        };
        entries.push(Entry { body: BodyId { file, key }, place, position: entries.len() });
    });
    entries
}

/// Evaluation recurses as deeply as the code does: call this on a thread with a stack of 256 MB.
pub fn evaluate(db: &dyn Db, entry: Entry, detail: Detail) -> &Report {
    evaluate_entry(db, entry.body.file, entry.position, detail)
}

/// By position, since salsa would keep a query for every name that typing goes through. That costs
/// nothing: a change that moves an entry changes the top level, which all entries read.
#[salsa::tracked]
fn evaluate_entry(db: &dyn Db, file: File, position: usize, detail: Detail) -> Report {
    run_entry(db, file, position, detail, &Uses::default(), None)
}

/// In all of its scenarios, or in `only` one.
fn run_entry(
    db: &dyn Db,
    file: File,
    position: usize,
    detail: Detail,
    uses: &Uses,
    only: Option<&Scenario>,
) -> Report {
    let Some(&Entry { body, place, .. }) = entries(db, file).get(position) else {
        return Report::default();
    };
    let policy = if body.key.is_empty() {
        Policy::for_script(db, file)
    } else {
        Policy { doubts_flags: uses.options == Options::Doubted, ..Policy::for_function(db, file) }
    };
    let name = Site { body: BodyId { file, key: name!("") }, expr: place };
    let trial = |policy, scenario: Option<&Scenario>| {
        let usage = Cell::default();
        let report = crash::contained(db, policy, detail, name, |vm| {
            vm.set_scenario(scenario.cloned());
            vm.observations_mut().usage.uses = uses.clone();
            let report = match detail {
                Detail::Hints => vm.checker_mut().run(body),
                _ => vm.prover_mut().run_verified(body),
            };
            usage.set((vm.consulted().clone(), vm.fuel().used(), vm.has_presumed()));
            report
        });
        let (consulted, steps, has_presumed) = usage.take();
        (Trial { report, consulted, steps }, has_presumed)
    };
    let evaluate = |scenario: Option<&Scenario>| {
        let (usual, has_presumed) = trial(policy, scenario);
        let mut failures =
            usual.report.findings.iter().filter(|it| it.kind.is_failure()).peekable();
        if !has_presumed || failures.peek().is_none() {
            return usual;
        }
        // No error may rest on a convention, so each must be found without them too.
        let (careful, _) = trial(Policy { presumes: false, ..policy }, scenario);
        let is_confirmed =
            |failure| careful.report.findings.iter().any(|it| scenario::is_same(it, failure));
        if failures.all(is_confirmed) { usual } else { careful }
    };
    if only.is_some() {
        return evaluate(only).report;
    }
    let mut report = scenario::in_each(db, policy, detail, &evaluate);
    if detail == Detail::Verdicts {
        recorded::add_failures(db, body, &evaluate, &mut report);
    }
    report
}

/// In each recorded run that has seen the entry's code.
pub fn evaluate_as_recorded(db: &dyn Db, entry: Entry, detail: Detail) -> &[(Recording, Report)] {
    evaluate_recorded(db, entry.body.file, entry.position, detail)
}

#[salsa::tracked(returns(deref))]
fn evaluate_recorded(
    db: &dyn Db,
    file: File,
    position: usize,
    detail: Detail,
) -> Vec<(Recording, Report)> {
    let own = entries(db, file).get(position).into_iter();
    let run = |it: Scenario| run_entry(db, file, position, detail, &Uses::default(), Some(&it));
    let scenarios = own.flat_map(|entry| recorded::scenarios(db, entry.body));
    scenarios.map(|(recording, scenario)| (recording, run(scenario))).collect()
}

/// [`Detail::Hints`] of a function or a class, on arguments such as its callers pass.
pub fn evaluate_as_used<'db>(db: &'db dyn Db, entry: Entry, uses: &Uses) -> &'db Report {
    match *uses == Uses::default() {
        true => evaluate(db, entry, Detail::Hints),
        false => evaluate_supposing(db, entry.body.file, entry.position, uses.clone()),
    }
}

#[salsa::tracked(lru = 1024)]
fn evaluate_supposing(db: &dyn Db, file: File, position: usize, uses: Uses) -> Report {
    run_entry(db, file, position, Detail::Hints, &uses, None)
}
