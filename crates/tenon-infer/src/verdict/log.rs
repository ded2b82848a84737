//! What checking gathers on its way, before it is put into words.

use rustc_hash::{FxHashMap, FxHashSet};
use tenon_domain::state::State;
use tenon_domain::value::{Place, Site};
use tenon_interp::{Activation, FrameKind};
use tenon_logic::Pred;

use super::assertion::{Inserted, Operation};
use super::origin::{Binding, Need};
use crate::clients::{Checker, Clients};
use crate::report::{Finding, FindingKind};

#[derive(Default)]
pub(crate) struct Log {
    pub findings: Vec<Finding>,
    pub(super) checks: Vec<Inserted>,
    pub(super) needs: Vec<Need>,
    pub(super) bindings: Vec<Binding>,
    /// The operations that had an obligation proved.
    pub proved: Vec<Place>,
    /// The entry's own operations, each time that they ran.
    pub operations: Vec<Operation>,
    /// The state in which the running one began.
    pub(super) running: Option<State>,
    /// The value that each test on shapes has always had, or `None`.
    pub branches: FxHashMap<Place, Option<bool>>,
    /// The entry's own operations that were given up.
    pub unfollowed: FxHashSet<Place>,
}

pub(crate) struct LogMark {
    findings: usize,
    checks: usize,
    needs: usize,
    bindings: usize,
    operations: usize,
}

impl Log {
    pub fn mark(&self) -> LogMark {
        LogMark {
            findings: self.findings.len(),
            checks: self.checks.len(),
            needs: self.needs.len(),
            bindings: self.bindings.len(),
            operations: self.operations.len(),
        }
    }

    pub fn rewind(&mut self, mark: &LogMark) {
        self.findings.truncate(mark.findings);
        self.checks.truncate(mark.checks);
        self.needs.truncate(mark.needs);
        self.bindings.truncate(mark.bindings);
        self.operations.truncate(mark.operations);
    }
}

impl Checker<'_> {
    /// A finding at a place of code that has been loaded.
    pub(crate) fn finding(&self, kind: FindingKind, place: Place, message: String) -> Finding {
        let site = Site { body: self.codes()[place.code as usize].id, expr: place.expr };
        Finding::new(kind, site, message)
    }

    pub(crate) fn note_unfollowed(&mut self) {
        let own = self
            .stack()
            .iter()
            .rfind(|activation| activation.frame_kind == FrameKind::Entry)
            .map(Activation::place);
        self.log_mut().unfollowed.extend(own);
    }

    pub(crate) fn note_branch(&mut self, place: Place, condition: &Pred, on_shapes: bool) {
        if self.top().frame_kind == FrameKind::Entry {
            let value = condition.as_constant().filter(|_| on_shapes);
            self.log_mut()
                .branches
                .entry(place)
                .and_modify(|known| *known = known.filter(|_| *known == value))
                .or_insert(value);
        }
    }
}
