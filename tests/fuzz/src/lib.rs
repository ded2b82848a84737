//! What the targets share. libFuzzer's panic hook ends the process, so even a panic that Tenon
//! would catch is a finding.

use std::sync::{LazyLock, Mutex};

use tenon_db::Database;
use tenon_ide::{Code, Detail, STACK_SIZE, check, general_shapes};

/// Each program is an edit to the one before, so the stubs are read once.
static DATABASE: LazyLock<Mutex<Database>> = LazyLock::new(|| Mutex::new(Database::new()));

/// Runs the job with the stack that Tenon's own threads have.
pub fn with_stack(job: impl FnOnce() + Send) {
    std::thread::scope(|scope| {
        std::thread::Builder::new()
            .stack_size(STACK_SIZE)
            .spawn_scoped(scope, job)
            .expect("a thread");
    });
}

/// Checks the program and describes its shapes, as an editor would.
pub fn evaluate(program: String) {
    with_stack(|| {
        let mut db = DATABASE.lock().expect("no earlier panic");
        let file = db.open_untitled("fuzzed", program);
        for diagnostic in check(&*db, file, Detail::General).diagnostics {
            assert!(diagnostic.code != Code::InternalError, "{}", diagnostic.message);
        }
        general_shapes(&*db, file);
    });
}
