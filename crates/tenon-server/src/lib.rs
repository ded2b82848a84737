//! The language server: the protocol, the order of edits, and cancellation. It knows nothing of
//! inference.
//!
//! ```text
//! stdin → transport → backend → one queue → session → workers (features) → session → stdout
//! ```
//!
//! The session's thread alone changes the database. Workers read it, and what they compute goes
//! back through the session, which drops anything that an edit has overtaken.

mod backend;
mod capabilities;
mod documents;
mod editor;
mod features;
mod notebooks;
mod positions;
mod preferences;
mod progress;
mod session;
mod transport;
mod watcher;
mod workers;
mod workspace;

use std::io;
use std::process::ExitCode;

use tenon_db::Options;

/// Has the allocator give its free pages back to the system.
pub type Trim = fn();

/// Serves an editor on the standard streams until it says `exit` or goes away. `flags` override all
/// other settings.
pub fn run(flags: Options, trim: Trim) -> io::Result<ExitCode> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build()?;
    let (service, socket) = backend::service(flags, trim);
    runtime.block_on(transport::serve(service, socket))
}
