//! Saying which parts of the entry's top level a run reads, so that an edit to another part does
//! not outdate it.

use tenon_db::TopLevel;
use tenon_domain::value::NamespaceId;
use tenon_hir::{Body, Name, ScopeIndex};

use crate::Machine;

/// The entry's module is the first to be read.
const OWN: NamespaceId = NamespaceId(0);

impl<'db> Machine<'db> {
    /// Call it before anything else is done. The ids of the top level's expressions may then change
    /// without outdating the run.
    pub fn read_by_name(&mut self, top_level: TopLevel<'db>) {
        self.top_level = Some(top_level);
        let own = self.module(self.policy.file);
        debug_assert!(own.is_none_or(|own| own == OWN), "another module has been read first");
    }

    /// The run is about to depend on what a module does with this name.
    #[inline]
    pub(crate) fn watch(&self, module: NamespaceId, name: Name) {
        if let (OWN, Some(top_level)) = (module, &self.top_level) {
            top_level.watch(name);
        }
    }

    /// The run is about to go over all of a module's statements or expressions.
    pub(crate) fn watch_all(&self, module: NamespaceId) {
        if let (OWN, Some(top_level)) = (module, &self.top_level) {
            top_level.watch_all();
        }
    }

    /// A module's body and index, to be asked about one name only.
    pub fn module_for(&self, module: NamespaceId, name: Name) -> Option<(&Body, &ScopeIndex)> {
        self.watch(module, name);
        let body = self.namespace_body(module);
        Some((body, body.index.as_deref()?))
    }
}
