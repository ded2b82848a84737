//! The threads on which analysis runs. They live as long as the server, since each keeps a solver
//! context.

use std::any::Any;
use std::io;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Mutex, mpsc};
use std::thread;

use rayon::{ThreadPool, ThreadPoolBuilder};
use tenon_db::{Database, File};
use tenon_ide::{Detail, STACK_SIZE, affordable_threads, share_entries};

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Outcome<T> {
    Done(T),
    /// By a change to the database, or by the editor.
    Cancelled,
    Panicked(String),
}

/// One file has few costly entries, and the editor needs cores too.
const MOST_THREADS: usize = 4;

/// About how many threads of the server have a large stack, besides those of the pool.
const OTHER_THREADS: usize = 4;

type Job = Box<dyn FnOnce() + Send>;

pub(crate) struct Workers(mpsc::Sender<Job>);

impl Workers {
    pub(crate) fn start(name: &str, count: usize) -> io::Result<Workers> {
        let (sender, jobs) = mpsc::channel::<Job>();
        let jobs = Arc::new(Mutex::new(jobs));
        for _ in 0..count {
            let jobs = Arc::clone(&jobs);
            let next = move || jobs.lock().ok()?.recv().ok();
            let work = move || std::iter::from_fn(next).for_each(|job| job());
            thread::Builder::new().name(name.to_owned()).stack_size(STACK_SIZE).spawn(work)?;
        }
        Ok(Workers(sender))
    }

    /// Whatever `work` owns is dropped before `then` runs, so a database handle never outlives its
    /// job.
    pub(crate) fn run<T>(
        &self,
        work: impl FnOnce() -> T + Send + 'static,
        then: impl FnOnce(Outcome<T>) + Send + 'static,
    ) {
        let _ = self.0.send(Box::new(move || then(guarded(work))));
    }
}

/// Evaluates a file's entries on several cores. The calling thread takes part, since waking another
/// takes a good part of the time. With no room for more stacks, each entry is evaluated when it is
/// needed.
pub(crate) fn evaluate_in_parallel(db: &Database, file: File) {
    thread_local! {
        static POOL: Option<ThreadPool> = {
            let threads = thread::available_parallelism().map_or(1, usize::from).min(MOST_THREADS);
            let threads = affordable_threads(threads + OTHER_THREADS).saturating_sub(OTHER_THREADS).max(1);
            ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_SIZE).use_current_thread().build().ok()
        };
    }
    if POOL.with(Option::is_some) {
        share_entries(db, file, Detail::Verdicts);
    }
}

pub(crate) fn guarded<T>(work: impl FnOnce() -> T) -> Outcome<T> {
    match panic::catch_unwind(AssertUnwindSafe(work)) {
        Ok(value) => Outcome::Done(value),
        Err(payload) => match payload.downcast_ref() {
            // Trying again could meet the same failed query for ever.
            Some(salsa::Cancelled::PropagatedPanic) => {
                Outcome::Panicked("a query that it needs has failed".to_owned())
            }
            Some(_) => Outcome::Cancelled,
            None => Outcome::Panicked(describe(payload.as_ref())),
        },
    }
}

fn describe(payload: &(dyn Any + Send)) -> String {
    let text = payload
        .downcast_ref::<String>()
        .map(String::as_str)
        .or(payload.downcast_ref::<&str>().copied());
    text.unwrap_or("a panic with no message").to_owned()
}

#[cfg(test)]
mod tests {
    use salsa::Database as _;

    use super::*;

    fn outcome(
        workers: &Workers,
        work: impl FnOnce() -> u32 + Send + 'static,
    ) -> mpsc::Receiver<Outcome<u32>> {
        let (sender, receiver) = mpsc::channel();
        workers.run(work, move |outcome| sender.send(outcome).unwrap());
        receiver
    }

    #[test]
    fn a_panic_costs_one_job() {
        let workers = Workers::start("test", 1).unwrap();
        assert_eq!(
            outcome(&workers, || panic!("no {}", 1)).recv(),
            Ok(Outcome::Panicked("no 1".to_owned()))
        );
        assert_eq!(outcome(&workers, || 7).recv(), Ok(Outcome::Done(7)));
    }

    #[test]
    fn an_edit_cancels_a_job_that_would_never_end() {
        let workers = Workers::start("test", 1).unwrap();
        let mut db = tenon_db::Database::new();
        let handle = db.clone();
        let endless = outcome(&workers, move || {
            loop {
                handle.unwind_if_revision_cancelled();
                thread::yield_now();
            }
        });
        db.open_untitled("a", String::new());
        assert_eq!(endless.recv(), Ok(Outcome::Cancelled));
    }
}
