//! Counts of questions, by the stage that answered them.

use std::cell::Cell;
use std::ops::Sub;
use std::sync::atomic::{AtomicU64, Ordering};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Statistics {
    pub witness: u64,
    pub cache: u64,
    pub z3: u64,
}

#[derive(Clone, Copy)]
pub(crate) enum Stage {
    Witness,
    Cache,
    Z3,
}

static PROCESS: [AtomicU64; 3] = [const { AtomicU64::new(0) }; 3];
static NORMAL_FORM: AtomicU64 = AtomicU64::new(0);

thread_local! {
    static THREAD: [Cell<u64>; 3] = const { [const { Cell::new(0) }; 3] };
}

pub(crate) fn record(stage: Stage) {
    PROCESS[stage as usize].fetch_add(1, Ordering::Relaxed);
    THREAD.with(|counts| counts[stage as usize].update(|count| count + 1));
}

/// Counts an obligation that needed no question, since its normal form is true.
pub fn record_normal_form() {
    NORMAL_FORM.fetch_add(1, Ordering::Relaxed);
}

/// How many such obligations the whole process has had.
pub fn settled_by_normal_form() -> u64 {
    NORMAL_FORM.load(Ordering::Relaxed)
}

/// For the whole process.
pub fn statistics() -> Statistics {
    Statistics::read(|stage| PROCESS[stage as usize].load(Ordering::Relaxed))
}

/// For this thread alone.
pub fn thread_statistics() -> Statistics {
    Statistics::read(|stage| THREAD.with(|counts| counts[stage as usize].get()))
}

impl Statistics {
    fn read(count: impl Fn(Stage) -> u64) -> Statistics {
        Statistics {
            witness: count(Stage::Witness),
            cache: count(Stage::Cache),
            z3: count(Stage::Z3),
        }
    }
}

/// What happened between two readings.
impl Sub for Statistics {
    type Output = Statistics;

    fn sub(self, earlier: Statistics) -> Statistics {
        Statistics {
            witness: self.witness - earlier.witness,
            cache: self.cache - earlier.cache,
            z3: self.z3 - earlier.z3,
        }
    }
}
