//! A trace for contributors: where evaluation forks, raises and loses values.
//!
//! `TENON_TRACE=1` prints it to standard error, and `TENON_TRACE=imports` includes the statements
//! of imported modules. `TENON_TRACE=entries` prints only the steps that each entry took.

use std::fmt::Debug;
use std::sync::LazyLock;

use tenon_db::BodyId;

use crate::{Activation, Machine, quote};

static LEVEL: LazyLock<Option<String>> = LazyLock::new(|| std::env::var("TENON_TRACE").ok());

impl Machine<'_> {
    pub fn trace_end(&self, entry: BodyId) {
        if LEVEL.is_some() {
            eprintln!(
                "{} end {}:{}",
                self.fuel.used(),
                entry.file.path(self.db).display(),
                entry.key
            );
        }
    }

    pub(crate) fn trace(&self, event: &dyn Debug) {
        let Some(level) = &*LEVEL else { return };
        if level == "entries" || (self.is_importing() && level != "imports") {
            return;
        }
        let show = |activation: &Activation| {
            format!("{} {}", activation.code.id.key, quote(&activation.code, activation.at))
        };
        let stub = self.stack.last().filter(|activation| activation.code.is_stub());
        let callers =
            self.stack.iter().rev().filter(|activation| !activation.code.is_stub()).take(3);
        let places: Vec<String> = stub.into_iter().chain(callers).map(show).collect();
        eprintln!("{} {event:?} {}", self.fuel.used(), places.join(" < "));
    }
}
