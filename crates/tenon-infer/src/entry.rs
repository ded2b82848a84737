//! Entries, and the queries that evaluate them.

use std::cell::Cell;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use tenon_db::recording::Recording;
use tenon_db::{BodyId, Db, File, TopLevel, outline};
use tenon_hir::{Body, BodyKey, ExprId, FunctionCode, Stmt, effects};
use tenon_interp::{Policy, Scenario};

use crate::anchored::Anchored;
use crate::clients::Clients;
use crate::crash;
use crate::report::{Detail, Report, Site};
use crate::scenario::{self, Trial, recorded};
use crate::usage::{Options, Uses};

/// What is evaluated by itself, on the most general arguments: a file's top level, or a function or
/// class at it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Entry(BodyId);

impl Entry {
    pub fn body(self) -> BodyId {
        self.0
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
    let own = definitions(&body).into_iter().map(|(key, _)| BodyId { file, key });
    [top].into_iter().chain(own).map(Entry).collect()
}

/// The functions and classes of a top level, each with the place of its name.
fn definitions(top: &Body) -> Vec<(BodyKey, ExprId)> {
    let mut found = Vec::new();
    effects::visit(&top.block, &mut |stmt| match stmt {
        Stmt::Function(def) if let FunctionCode::Body(key) = def.code => {
            found.push((key, def.place))
        }
        Stmt::Class(def) => found.push((def.body, def.place)),
        _ => {}
    });
    found
}

/// Where an entry is blamed for a failure of Tenon's own.
fn name_site(db: &dyn Db, entry: BodyId) -> Site {
    let body = BodyId { key: name!(""), ..entry };
    let all = tenon_db::body(db, body).map(|top| definitions(&top)).unwrap_or_default();
    let own = all.into_iter().find(|(key, _)| *key == entry.key);
    Site { body, expr: own.map_or(ExprId(0), |(_, place)| place) }
}

/// The key of an entry's queries. Salsa frees these with the definition, where it would keep an
/// interned key for every name that typing goes through.
#[salsa::tracked]
struct Task<'db> {
    #[returns(copy)]
    entry: Entry,
    #[returns(copy)]
    detail: Detail,
}

#[salsa::tracked]
fn tasks(db: &dyn Db, file: File, detail: Detail) -> FxHashMap<&'static str, Task<'_>> {
    let task = |entry: &Entry| (entry.0.key.as_str(), Task::new(db, *entry, detail));
    entries(db, file).iter().map(task).collect()
}

/// `None` if the definition is gone.
fn task(db: &dyn Db, entry: Entry, detail: Detail) -> Option<Task<'_>> {
    tasks(db, entry.0.file, detail).get(entry.0.key.as_str()).copied()
}

/// Evaluation recurses as deeply as the code does: call this on a thread with a stack of 256 MB.
pub fn evaluate(db: &dyn Db, entry: Entry, detail: Detail) -> &Report {
    static EMPTY: LazyLock<Report> = LazyLock::new(Report::default);
    let Some(task) = task(db, entry, detail) else { return &EMPTY };
    let unmoved = evaluate_entry(db, task).unmoved(|| outline(db, entry.0.file));
    unmoved.unwrap_or_else(|| move_report(db, task))
}

#[salsa::tracked]
fn evaluate_entry<'db>(db: &'db dyn Db, task: Task<'db>) -> Anchored {
    run_anchored(db, task.entry(db), task.detail(db), &Uses::default())
}

#[salsa::tracked]
fn move_report<'db>(db: &'db dyn Db, task: Task<'db>) -> Report {
    move_or_run(db, evaluate_entry(db, task), task.entry(db), task.detail(db), &Uses::default())
}

fn run_anchored(db: &dyn Db, entry: Entry, detail: Detail, uses: &Uses) -> Anchored {
    let report = run_entry(db, entry, detail, uses, Reading::ByName);
    let outline = top_level(db, entry, detail).map(|top_level| top_level.outline());
    Anchored::new(report, entry.0.file, outline)
}

fn move_or_run(db: &dyn Db, old: &Anchored, entry: Entry, detail: Detail, uses: &Uses) -> Report {
    let moved = old.moved(entry.0.file, outline(db, entry.0.file));
    moved.unwrap_or_else(|| run_entry(db, entry, detail, uses, Reading::Whole))
}

/// `None` where the entry has to depend on all of its file's top level. A script's shapes do, since
/// every statement has some.
fn top_level(db: &dyn Db, Entry(body): Entry, detail: Detail) -> Option<TopLevel<'_>> {
    match (body.key.is_empty(), detail) {
        (false, _) => TopLevel::imported(db, body.file),
        (true, Detail::Verdicts) => TopLevel::run(db, body.file),
        (true, _) => None,
    }
}

#[derive(Clone, Copy)]
enum Reading<'a> {
    /// In all of the entry's scenarios. The report has to be [`Anchored`].
    ByName,
    /// In all of them, depending on the whole top level.
    Whole,
    /// In one.
    Only(&'a Scenario),
}

fn run_entry(
    db: &dyn Db,
    entry: Entry,
    detail: Detail,
    uses: &Uses,
    reading: Reading<'_>,
) -> Report {
    let Entry(body @ BodyId { file, .. }) = entry;
    let policy = if body.key.is_empty() {
        Policy::for_script(db, file)
    } else {
        Policy { doubts_flags: uses.options == Options::Doubted, ..Policy::for_function(db, file) }
    };
    let name = || name_site(db, body);
    let trial = |policy, scenario: Option<&Scenario>| {
        let usage = Cell::default();
        let report = crash::contained(db, policy, detail, name, |vm| {
            if let Reading::ByName = reading
                && let Some(top_level) = top_level(db, entry, detail)
            {
                vm.read_by_name(top_level);
            }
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
    if let Reading::Only(scenario) = reading {
        return evaluate(Some(scenario)).report;
    }
    let mut report = scenario::in_each(db, policy, detail, &evaluate);
    if detail == Detail::Verdicts {
        recorded::add_failures(db, body, &evaluate, &mut report);
    }
    report
}

/// In each recorded run that has seen the entry's code.
pub fn evaluate_as_recorded(db: &dyn Db, entry: Entry, detail: Detail) -> &[(Recording, Report)] {
    task(db, entry, detail).map_or(&[], |task| evaluate_recorded(db, task))
}

#[salsa::tracked(returns(deref))]
fn evaluate_recorded<'db>(db: &'db dyn Db, task: Task<'db>) -> Vec<(Recording, Report)> {
    let (entry, detail) = (task.entry(db), task.detail(db));
    let run = |it: Scenario| run_entry(db, entry, detail, &Uses::default(), Reading::Only(&it));
    recorded::scenarios(db, entry.0).map(|(recording, it)| (recording, run(it))).collect()
}

/// [`Detail::Hints`] of a function or a class, on arguments such as its callers pass.
pub fn evaluate_as_used<'db>(db: &'db dyn Db, entry: Entry, uses: &Uses) -> &'db Report {
    if *uses == Uses::default() {
        return evaluate(db, entry, Detail::Hints);
    }
    let unmoved = evaluate_supposing(db, entry, uses.clone()).unmoved(|| outline(db, entry.0.file));
    unmoved.unwrap_or_else(|| move_supposed(db, entry, uses.clone()))
}

#[salsa::tracked(lru = 1024)]
fn evaluate_supposing(db: &dyn Db, entry: Entry, uses: Uses) -> Anchored {
    run_anchored(db, entry, Detail::Hints, &uses)
}

#[salsa::tracked(lru = 1024)]
fn move_supposed(db: &dyn Db, entry: Entry, uses: Uses) -> Report {
    move_or_run(db, evaluate_supposing(db, entry, uses.clone()), entry, Detail::Hints, &uses)
}
