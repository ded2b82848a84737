//! The threads that evaluate, and the bar that shows how far they are.

use std::mem::ManuallyDrop;
use std::num::NonZeroUsize;
use std::panic::{self, AssertUnwindSafe};
use std::path::PathBuf;
use std::sync::Once;
use std::time::Duration;

use clap::Args;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use tenon_db::{Database, File};
use tenon_ide::{STACK_SIZE, affordable_threads};

use crate::failure::{Failure, Outcome};
use crate::terminal::remark;

/// A run that is over sooner shows no bar.
const PATIENCE: Duration = Duration::from_millis(700);

#[derive(Args)]
#[command(next_help_heading = None)]
pub struct WorkerFlags {
    /// The number of threads [default: one for each core]
    #[arg(long, short = 'j', value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Say how the solver's questions were settled
    #[arg(long, hide = true)]
    statistics: bool,
}

impl WorkerFlags {
    /// Does the job on threads that have room for the evaluator.
    pub fn run<T: Send>(&self, job: impl FnOnce() -> Outcome<T> + Send) -> Outcome<T> {
        // Every panic is caught and reported, once.
        if std::env::var_os("RUST_BACKTRACE").is_none() {
            panic::set_hook(Box::new(|_| {}));
        }
        let threads = self.threads.or_else(|| std::thread::available_parallelism().ok());
        // The process ends sooner than its threads would.
        let pool =
            ManuallyDrop::new(pool(affordable_threads(threads.map_or(1, NonZeroUsize::get)))?);
        let outcome = panic::catch_unwind(AssertUnwindSafe(|| pool.install(job)))
            .map_err(Failure::of_panic)?;
        if self.statistics {
            let tenon_solver::Statistics { witness, cache, z3, .. } = tenon_solver::statistics();
            let normal = tenon_solver::settled_by_normal_form();
            let asked = format!("{witness} by a small witness, {cache} from the cache, {z3} by Z3");
            remark(&format!("solver: {normal} by the normal form, {asked}"));
        }
        outcome
    }
}

/// A cap on the number of processes may allow only some of the threads.
fn pool(threads: usize) -> Outcome<ThreadPool> {
    match ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_SIZE).build() {
        Ok(pool) => Ok(pool),
        Err(_) if threads > 1 => pool(threads / 2),
        Err(error) => Err(Failure(format!(
            "cannot start a thread with a stack of {} MiB: {error}",
            STACK_SIZE >> 20
        ))),
    }
}

/// Does the job for each file, in parallel. The results are in the order of `paths`, and a panic
/// costs only its file.
pub fn for_each_file<T: Send>(
    db: &Database,
    paths: &[PathBuf],
    job: impl Fn(&Database, File) -> T + Sync,
) -> Vec<(File, Outcome<T>)> {
    let bar = ProgressBar::with_draw_target(Some(paths.len() as u64), ProgressDrawTarget::hidden());
    let shown = Once::new();
    let one = |db: &mut Database, path: &PathBuf| {
        let file = File::at(db, path);
        let outcome =
            panic::catch_unwind(AssertUnwindSafe(|| job(db, file))).map_err(Failure::of_panic);
        if bar.elapsed() > PATIENCE {
            shown.call_once(|| show(&bar));
        }
        bar.inc(1);
        (file, outcome)
    };
    let results = paths.par_iter().with_max_len(1).map_with(db.clone(), one).collect();
    bar.finish_and_clear();
    results
}

fn show(bar: &ProgressBar) {
    if let Ok(style) = ProgressStyle::with_template("[{bar:30}] {pos}/{len} files") {
        bar.set_style(style.progress_chars("=> "));
    }
    // This target draws nothing unless it is a terminal.
    bar.set_draw_target(ProgressDrawTarget::stderr());
}
