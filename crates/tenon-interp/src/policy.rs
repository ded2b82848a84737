//! How a run behaves. Each field names one behaviour, and none changes during the run.

use tenon_db::{Db, File};

/// What is done with a loop or a recursion whose length is not known, or is great.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Loops {
    /// The state is widened until one pass stands for all.
    Widen,
    /// The client is asked first.
    Delegate,
    /// Every pass is made, and the run ends where that cannot be done.
    Unroll,
}

#[derive(Clone, Copy)]
pub struct Policy {
    /// The file of the entry.
    pub file: File,
    pub loops: Loops,
    /// Whether the program is followed from its first line, so that no unseen caller has changed
    /// anything.
    pub runs_top_level: bool,
    /// Whether the functions that the entry calls may be evaluated roughly, since each is an entry
    /// of its own.
    pub approximates_callees: bool,
    /// Whether an undecided branch in another function of the entry's file is taken to be
    /// reachable.
    pub trusts_helper_branches: bool,
    /// Whether code that seems bound to fail, such as an index into a list that seems empty, is put
    /// down to something that the machine has missed.
    pub excuses_suspect_failures: bool,
    /// Whether every index, division and `assert` is an obligation that must be proved or checked.
    pub checks_builtins: bool,
    /// Whether a plain type such as `int` allows all of its values.
    pub plain_types_are_precise: bool,
    /// Whether joins keep every fact, whatever it costs.
    pub keeps_all_facts: bool,
    /// Whether large terms, many questions to the solver and long work on plain data are worth
    /// their time.
    pub spares_no_effort: bool,
    /// Whether imprecise code is followed for its shapes, although it seldom gives errors.
    pub seeks_general_shapes: bool,
    /// Whether sizes that are broadcast together are taken to be equal unless one is known to be 1.
    /// That keeps shapes readable, and is fit only for hints.
    pub assumes_no_stretching: bool,
    /// Whether an unknown context manager is taken to let the exceptions of unknown code pass.
    /// Nearly all do, but that too is fit only for hints.
    pub trusts_managers: bool,
    /// Whether the entry's own tests of flags, such as `if self.flash`, may go either way even
    /// where the flags are known. That too is fit only for hints.
    pub doubts_flags: bool,
    /// Whether the client hears of the value of every expression.
    pub reports_expressions: bool,
    /// Whether a failure in a callee ends the call, where otherwise the callee would go on with an
    /// unknown value.
    pub failures_end_calls: bool,
    /// Whether the conventions that keep shapes readable are followed, such as that an unknown
    /// bound is a number.
    pub presumes: bool,
}

impl Policy {
    /// For a function on general arguments.
    pub fn for_function(db: &dyn Db, file: File) -> Policy {
        Policy::with_strictness(file, tenon_db::is_strict(db, file))
    }

    /// For a file's top level.
    pub fn for_script(db: &dyn Db, file: File) -> Policy {
        Policy {
            runs_top_level: true,
            approximates_callees: false,
            trusts_helper_branches: true,
            ..Policy::for_function(db, file)
        }
    }

    /// For calls on chosen arguments, of which only the outcome matters.
    pub fn for_trials(file: File) -> Policy {
        Policy {
            approximates_callees: false,
            failures_end_calls: true,
            ..Policy::with_strictness(file, false)
        }
    }

    fn with_strictness(file: File, strict: bool) -> Policy {
        Policy {
            file,
            loops: Loops::Widen,
            runs_top_level: false,
            approximates_callees: !strict,
            trusts_helper_branches: strict,
            excuses_suspect_failures: !strict,
            checks_builtins: strict,
            plain_types_are_precise: strict,
            keeps_all_facts: strict,
            spares_no_effort: strict,
            seeks_general_shapes: false,
            assumes_no_stretching: false,
            trusts_managers: false,
            doubts_flags: false,
            reports_expressions: false,
            failures_end_calls: false,
            presumes: true,
        }
    }
}
