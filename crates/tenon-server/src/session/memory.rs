//! Giving memory back: after an edit, and once most files have been closed.
//!
//! Salsa keeps the dependencies of every query that has run, and each thread keeps the pages that
//! it has used. So after closing the session starts again, with a new database and new threads.

use std::thread;
use std::time::Duration;

use salsa::Database as _;
use tenon_db::Database;
use tenon_ide::STACK_SIZE;

use super::Session;

/// Starting again checks the open files anew, so it waits for this many to be closed, and for twice
/// as many as are open.
const FEWEST_CLOSED: usize = 8;
/// How long the old threads are given to end, after which their pages can be freed.
const GRACE: Duration = Duration::from_millis(200);

impl Session {
    /// Frees the trees and reports that the last edit replaced, which the next keystroke would
    /// otherwise wait for. Call this only while no check is running.
    pub(super) fn drop_replaced(&mut self) {
        if self.requests.is_idle() {
            self.db.trigger_lru_eviction();
        }
    }

    /// Call this only while no check is running.
    pub(super) fn shed_memory(&mut self) {
        let is_due = self.closed >= FEWEST_CLOSED.max(2 * self.documents.iter().count());
        if !is_due || !self.requests.renew_threads() {
            return;
        }
        self.checks.renew_thread();
        let old = std::mem::take(&mut self.db);
        self.db.set_projects(self.projects.clone());
        self.documents.move_to(&old, &mut self.db);
        self.elsewhere.move_to(&old, &self.db);
        self.closed = 0;
        self.watcher.reconsider();
        let trim = self.trim;
        _ = thread::Builder::new().stack_size(STACK_SIZE).spawn(move || {
            thread::sleep(GRACE);
            drop::<Database>(old);
            trim();
        });
        self.advance();
        self.start_check();
    }
}
