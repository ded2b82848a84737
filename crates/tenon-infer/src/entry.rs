//! Entries, and the queries that evaluate them.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use tenon_db::hir::{ExprId, FunctionCode, Stmt};
use tenon_db::{BodyId, Db, File};

use crate::effects;
use crate::eval::{Evaluator, Options};
use crate::report::{Detail, Finding, FindingKind, Report, Site};

/// What is evaluated by itself, on the most general arguments: a file's top level, or a function or class at it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Entry {
    body: BodyId,
    /// Its name in the file's top level.
    place: ExprId,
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
    let mut entries = vec![Entry { body: top, place: ExprId(0) }];
    effects::visit(&body.block, &mut |stmt| match stmt {
        Stmt::Function(def) if let FunctionCode::Body(key) = def.code => {
            entries.push(Entry { body: BodyId { file, key }, place: def.place })
        }
        Stmt::Class(def) => entries.push(Entry { body: BodyId { file, key: def.body }, place: def.place }),
        _ => {}
    });
    entries
}

/// Evaluation recurses as deeply as the code does: call this on a thread with a stack of 256 MB.
pub fn evaluate(db: &dyn Db, entry: Entry, detail: Detail) -> &Report {
    evaluate_entry(db, entry, detail)
}

#[salsa::tracked]
fn evaluate_entry(db: &dyn Db, entry: Entry, detail: Detail) -> Report {
    let file = entry.body.file;
    let options = Options { file, detail, strict: tenon_db::is_strict(db, file), script: entry.body.key.is_empty() };
    match catch_unwind(AssertUnwindSafe(|| Evaluator::new(db, options).run(entry.body))) {
        Ok(report) => report,
        Err(cancelled) if cancelled.is::<salsa::Cancelled>() => resume_unwind(cancelled),
        Err(panic) => {
            let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            let message =
                format!("Tenon failed on this code and has skipped it: {}", cause.unwrap_or("no cause is known"));
            let site = Site { body: BodyId { file, key: name!("") }, expr: entry.place };
            let finding = Finding {
                kind: FindingKind::InternalError,
                site,
                message,
                related: Vec::new(),
                check: None,
                fixes: Vec::new(),
            };
            Report { findings: vec![finding], ..Report::default() }
        }
    }
}
