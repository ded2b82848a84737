//! Which of a body's star imports could give a name. A large package has hundreds.

use tenon_db::hir::{Name, Stmt};
use tenon_db::{BodyId, Db, File, Module};

use crate::effects;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct StarSource {
    /// Of the statement in its body.
    pub position: u32,
    pub file: File,
    /// Whether the file's `__all__` is plainly seen to have the name.
    pub is_listed: bool,
}

/// The last comes first.
#[salsa::tracked(returns(deref))]
pub(super) fn star_sources(db: &dyn Db, id: BodyId, name: Name) -> Vec<StarSource> {
    let mut sources = Vec::new();
    let Some(body) = tenon_db::body(db, id) else { return sources };
    for &position in body.index.iter().flat_map(|index| &index.stars) {
        effects::visit(std::slice::from_ref(&body.block[position as usize]), &mut |stmt| {
            if let Stmt::ImportFrom { level, module, names } = stmt
                && names.iter().any(|alias| alias.name == name!("*"))
                && let Some(Module::File(file)) = tenon_db::resolve_import(db, id.file, *level, *module)
                && tenon_db::may_export(db, file, name)
            {
                sources.push(StarSource { position, file, is_listed: tenon_db::lists_exports(db, file) });
            }
        });
    }
    sources.reverse();
    sources
}
