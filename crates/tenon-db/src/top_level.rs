//! Reading an open buffer's top level, and depending only on the parts of it that are used.

use std::cell::RefCell;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use tenon_hir::outline::{Digest, Outline};

use crate::hir::{Body, BodyKey, Name};
use crate::{BodyId, Db, File, body, lowered};

/// Holding it makes a query depend on nothing. The query must [`watch`](TopLevel::watch) each name
/// before it looks at that name's statements, and keep an expression's id only as an anchor.
pub struct TopLevel<'db> {
    db: &'db dyn Db,
    file: File,
    latest: &'db Latest,
    is_run: bool,
    watched: RefCell<FxHashSet<Name>>,
}

impl<'db> TopLevel<'db> {
    /// For a reader that evaluates names on demand. `None` unless the file is open: other files
    /// seldom change.
    pub fn imported(db: &'db dyn Db, file: File) -> Option<TopLevel<'db>> {
        let latest = file.is_open(db).then(|| latest(db, file))?;
        Some(TopLevel { db, file, latest, is_run: false, watched: RefCell::default() })
    }

    /// For a reader that runs the statements in order, and so depends on all that do something.
    pub fn run(db: &'db dyn Db, file: File) -> Option<TopLevel<'db>> {
        let imported = TopLevel::imported(db, file)?;
        actions(db, file);
        Some(TopLevel { is_run: true, ..imported })
    }

    pub fn body(&self) -> Option<Arc<Body>> {
        self.latest.body.clone()
    }

    pub fn outline(&self) -> &'db Outline {
        &self.latest.outline
    }

    pub fn watch(&self, name: Name) {
        if self.watched.borrow_mut().insert(name) {
            meaning(self.db, self.file, name, self.is_run);
        }
    }

    /// For a reader that goes over all the statements.
    pub fn watch_all(&self) {
        body(self.db, BodyId { file: self.file, key: BodyKey::default() });
    }
}

#[derive(Debug)]
struct Latest {
    body: Option<Arc<Body>>,
    outline: Arc<Outline>,
}

/// Salsa keeps the new value of a query that comes out equal, and tells its readers nothing.
impl PartialEq for Latest {
    fn eq(&self, _: &Latest) -> bool {
        true
    }
}

#[salsa::tracked]
fn latest(db: &dyn Db, file: File) -> Latest {
    let body = body(db, BodyId { file, key: BodyKey::default() });
    Latest { body, outline: outline(db, file).clone() }
}

#[salsa::tracked]
pub fn outline(db: &dyn Db, file: File) -> Arc<Outline> {
    Arc::new(Outline::of(lowered(db, file)))
}

#[salsa::tracked(returns(copy))]
fn meaning(db: &dyn Db, file: File, name: Name, is_run: bool) -> Digest {
    let outline = outline(db, file);
    if is_run { outline.name_in_script(name) } else { outline.name(name) }
}

#[salsa::tracked(returns(copy))]
fn actions(db: &dyn Db, file: File) -> Digest {
    outline(db, file).actions()
}
