//! Parallel jobs that learn from earlier ones, with the same results on any number of threads.
//!
//! Results are taken in the order of their jobs, and each may add one job to the end of the queue.
//! So with `n` jobs at first, job `i` knows exactly the results up to `i - n`, whichever thread is
//! fast, and no thread waits unless one job outlasts the next `n - 1`.

use std::collections::{BTreeMap, VecDeque};
use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};

/// Takes a result, and either ends the work or gives the next job, if there is one.
pub(super) type Reader<'a, J, R> = &'a mut (dyn FnMut(R) -> ControlFlow<(), Option<J>> + Send);

struct Queue<'a, J, R> {
    waiting: VecDeque<J>,
    /// Results by job, while those of earlier jobs are still to come.
    early: BTreeMap<usize, R>,
    started: usize,
    read: usize,
    /// `None` once it has ended the work.
    reader: Option<Reader<'a, J, R>>,
}

pub(super) fn pipeline<J: Send, R: Send>(
    jobs: VecDeque<J>,
    work: &(dyn Fn(J) -> R + Sync),
    reader: Reader<J, R>,
) {
    let reader = Some(reader);
    let queue =
        Mutex::new(Queue { waiting: jobs, early: BTreeMap::new(), started: 0, read: 0, reader });
    rayon::scope(|scope| fill_threads(scope, &queue, work, None));
}

/// The same on the caller's thread alone.
pub(super) fn in_turn<J, R>(
    mut jobs: VecDeque<J>,
    work: &(dyn Fn(J) -> R + Sync),
    reader: Reader<J, R>,
) {
    while let Some(ControlFlow::Continue(next)) = jobs.pop_front().map(work).map(&mut *reader) {
        jobs.extend(next);
    }
}

/// Takes the result of a finished job, if any, and starts jobs until every thread has one.
fn fill_threads<'s, J: Send, R: Send>(
    scope: &rayon::Scope<'s>,
    shared: &'s Mutex<Queue<J, R>>,
    work: &'s (dyn Fn(J) -> R + Sync),
    finished: Option<(usize, R)>,
) {
    let queue = &mut *shared.lock().unwrap_or_else(PoisonError::into_inner);
    queue.early.extend(finished);
    while let Some(reader) = &mut queue.reader
        && let Some(result) = queue.early.remove(&queue.read)
    {
        queue.read += 1;
        match reader(result) {
            ControlFlow::Continue(job) => queue.waiting.extend(job),
            ControlFlow::Break(()) => queue.reader = None,
        }
    }
    while queue.reader.is_some()
        && queue.started - queue.read - queue.early.len() < rayon::current_num_threads()
        && let Some(job) = queue.waiting.pop_front()
    {
        let index = queue.started;
        queue.started += 1;
        scope.spawn(move |scope| fill_threads(scope, shared, work, Some((index, work(job)))));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_threads_change_no_result() {
        let result = |job: u64| job * 37 % 501;
        let mut expected: Vec<u64> = (0..5).map(result).collect();
        (1..=35).for_each(|read| expected.push(result(expected[..read].iter().sum())));
        for threads in [1, 2, 7] {
            let mut results = Vec::new();
            let work = |job: u64| {
                std::thread::sleep(std::time::Duration::from_micros(result(job)));
                result(job)
            };
            let mut reader = |result: u64| {
                results.push(result);
                match results.len() {
                    40 => ControlFlow::Break(()),
                    _ => ControlFlow::Continue(Some(results.iter().sum())),
                }
            };
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| pipeline((0..5).collect(), &work, &mut reader));
            assert_eq!(results, expected);
        }
    }
}
