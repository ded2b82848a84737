//! Diagnostics, hover, hints and fixes, as plain data and text edits. Nothing here knows of LSP or
//! of terminals.
//!
//! Offsets count the bytes of [`File::text`](tenon_db::File::text). Any function that takes a
//! database may evaluate code, so call it on a thread with a stack of [`STACK_SIZE`].

mod actions;
mod annotation;
mod branch;
mod diagnostics;
mod edit;
mod hints;
mod hover;
mod instrument;
mod markup;
pub mod migration;
mod outline;
mod place;
mod record;
mod rehearsal;
mod reports;
mod shapes;
mod slots;
mod sources;
mod threads;
mod usage;

pub use actions::{ActionKind, Change, CodeAction, Effort, code_actions};
pub use annotation::{Basis, annotate, linter_advice};
pub use diagnostics::{About, Checked, Code, Diagnostic, Note, Severity, check};
pub use edit::{TextEdit, apply};
pub use hints::{HintKind, HintOptions, InlayHint, inlay_hints};
pub use hover::{Hover, hover};
pub use instrument::{Assertion, Blame, Callers, Patches, Plan, Reliance, instrument, plan};
pub use markup::Markup;
pub use place::{Location, Place};
pub use record::{Anchor, FailedCheck, Obligation, Record};
pub use rehearsal::Prepare;
pub use reports::share_entries;
pub use shapes::{Binding, Function, Shapes, followed_shapes, general_shapes, show_array};
pub use sources::sources;
pub use tenon_infer::{Check, Detail, Dim};
pub use tenon_syntax::{TextRange, TextSize};
pub use threads::{STACK_SIZE, affordable_threads, is_short_of_address_space};
pub use usage::Usage;
