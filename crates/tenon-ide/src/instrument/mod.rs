//! Writing a file's run-time checks into its text.
//!
//! Every edit is an insertion, and all that is inserted can be told by the prefix of its names. A
//! file that was instrumented before has that taken out first, so that a second run gives the same
//! text.

mod condition;
mod patches;
mod placement;
mod removal;
mod selection;
mod writer;

use serde::{Deserialize, Serialize};
use tenon_db::{Database, File, parse};
use tenon_infer::Detail;
use tenon_syntax::TextRange;

pub(crate) use self::condition::Condition;
pub use self::patches::{Patches, Reliance};
pub(crate) use self::placement::{Placer, Position, Purpose};
use self::selection::Selected;
use crate::diagnostics::check_unfiltered;
use crate::record::Obligation;
use crate::{TextEdit, apply};

/// What every inserted name starts with.
const PREFIX: &str = "_tenon_";

/// Who may call a file's functions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Callers {
    /// Only the file's own top level, which is a script.
    Script,
    Anyone,
}

/// Whose line is at fault when an assert fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Blame {
    /// The operation that the assert is for.
    Operation,
    /// The call of the function that holds the assert.
    Caller,
    /// The call of the dataclass, or of the wrapped function.
    Call,
    /// The call that was passed the wrapped function.
    Supplier,
}

/// One inserted `assert`.
#[derive(Clone, Debug)]
pub struct Assertion {
    /// The operation, the parameter or the field.
    pub range: TextRange,
    pub blame: Blame,
    /// Whether the operation is expected to fail by itself where the assert does.
    pub foretells: bool,
    /// Present if [`check`](crate::check) shows a run-time check there.
    pub obligation: Option<Obligation>,
    pub relies_on: Vec<Reliance>,
}

/// A file's asserts, for running it in memory.
#[derive(Clone, Debug)]
pub struct Plan {
    /// The file's text, with blanks in place of what was inserted before.
    pub base: String,
    /// Into `base`, in order.
    pub insertions: Vec<TextEdit>,
    /// In the order of the instrumented text. One that fails is void if [`Patches::disturb`] what
    /// it relies on.
    pub assertions: Vec<Assertion>,
    pub patches: Patches,
    /// The files whose functions its code is seen to run.
    pub reached: Vec<File>,
}

/// The file's text with its asserts, and how many they are. The file must be on disk and have no
/// syntax error.
pub fn instrument(db: &mut Database, file: File) -> (String, usize) {
    let bare = removal::without_insertions(file.text(db));
    with_text(db, file, bare, |db| {
        let importers: Vec<File> = tenon_db::dependents(db, &[file]).collect();
        let callers = if importers.is_empty() { Callers::Script } else { Callers::Anyone };
        let patches: Vec<Patches> = importers
            .iter()
            .chain([&file])
            .map(|it| Patches::of(&parse(db, *it).syntax()))
            .collect();
        let root = parse(db, file).syntax();
        let mut selected = selection::select(db, file, &root, callers).0;
        selected.retain(|it: &Selected| !Patches::disturb(&patches, &it.assertion.relies_on));
        let (insertions, assertions) = writer::write(file.text(db), &root, selected);
        (apply(file.text(db), &insertions), assertions.len())
    })
}

/// The file must be on disk and have no syntax error.
pub fn plan(db: &mut Database, file: File, callers: Callers) -> Plan {
    let bare = removal::with_insertions_blanked(file.text(db));
    let is_as_checked = bare.is_none();
    with_text(db, file, bare, |db| {
        let (root, base) = (parse(db, file).syntax(), file.text(db).to_owned());
        let (selected, reached) = selection::select(db, file, &root, callers);
        let (insertions, mut assertions) = writer::write(&base, &root, selected);
        if is_as_checked && assertions.iter().any(|assertion| assertion.blame == Blame::Operation) {
            let shown = check_unfiltered(db, file, Detail::Verdicts).diagnostics;
            for assertion in
                assertions.iter_mut().filter(|assertion| assertion.blame == Blame::Operation)
            {
                let mut here =
                    shown.iter().filter(|diagnostic| diagnostic.place.range == assertion.range);
                assertion.obligation =
                    here.find_map(|diagnostic| diagnostic.check.as_ref()).map(Obligation::of);
            }
        }
        Plan { base, insertions, assertions, patches: Patches::of(&root), reached }
    })
}

/// Does the job while `text`, if there is one, stands in for the file.
fn with_text<T>(
    db: &mut Database,
    file: File,
    text: Option<String>,
    job: impl FnOnce(&Database) -> T,
) -> T {
    if let Some(text) = text {
        let path = file.path(db).to_owned();
        db.open(&path, text);
    }
    let outcome = job(db);
    db.close(file);
    outcome
}
