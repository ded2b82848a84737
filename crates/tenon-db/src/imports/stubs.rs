//! Finding a module among the stubs.

use super::{Found, search};
use crate::folder::Folder;
use crate::hir::Name;
use crate::{Db, File};

/// The folder of the built-in stubs that holds standard-library modules.
const STANDARD_LIBRARY: &str = "stdlib";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stub {
    /// It hides the real module, with all its submodules.
    File(File),
    /// A folder with no `__init__.py`: the real package shows wherever the folder has no stub.
    Overlay,
}

/// The user's folders, then the built-in ones.
#[salsa::tracked(returns(deref))]
pub(super) fn stub_roots(db: &dyn Db) -> Vec<Folder> {
    let inputs = db.inputs();
    let builtin = [inputs.builtin_stubs.clone(), inputs.builtin_stubs.join(STANDARD_LIBRARY)];
    inputs
        .workspace(db)
        .user_stubs(db)
        .iter()
        .chain(&builtin)
        .map(|path| inputs.folder(db, path))
        .collect()
}

pub(super) fn stub(db: &dyn Db, dotted: Name) -> Option<Stub> {
    find_stub(db, (), dotted)
}

// The unit makes salsa intern the arguments, which a lone argument must be already.
#[salsa::tracked(returns(copy))]
fn find_stub(db: &dyn Db, _unit: (), dotted: Name) -> Option<Stub> {
    let mut packages = dotted.as_str().split('.');
    if packages.clone().next() == Some(STANDARD_LIBRARY) {
        return None;
    }
    let name = packages.next_back()?;
    let descend = |root: &Folder| {
        packages.clone().try_fold(*root, |folder, package| folder.subfolder(db, package))
    };
    match search(db, stub_roots(db).iter().filter_map(descend), name) {
        Found::File(file) => Some(Stub::File(file)),
        Found::Portions(portions) if !portions.is_empty() => Some(Stub::Overlay),
        Found::Portions(_) | Found::Unreadable | Found::Virtual => None,
    }
}
