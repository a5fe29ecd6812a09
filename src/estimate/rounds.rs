//! Jobs in rounds, each planned from the results of those before, without a wait between them.
//!
//! A thread that has nothing left in one round guesses the next from the results so far, and starts
//! on it. Such work counts only if the guess proves right, so the results are those of one thread.

use std::sync::{Mutex, PoisonError};

use crate::error::Result;

/// Well above the jobs of two rounds.
const RECENT: usize = 256;

/// A number of jobs, and all that they may know of earlier ones.
pub(super) type Round<K> = (usize, K);

/// Gives the next round, of no jobs at the end, from the results by position. Those of jobs that
/// are still running are `None`.
pub(super) type Planner<'a, K, T> = &'a (dyn Fn(&[Option<&T>]) -> Round<K> + Sync);

struct Job<K, T> {
    index: usize,
    known: K,
    result: Option<Result<T>>,
}

struct Schedule<K, T> {
    /// Of the rounds that are over.
    results: Result<Vec<T>>,
    round: Round<K>,
    /// Every job that has been started, rightly or not.
    jobs: Vec<Job<K, T>>,
    running: usize,
}

pub(super) struct Rounds<'a, K, T> {
    pub plan: Planner<'a, K, T>,
    pub work: &'a (dyn Fn(usize, &K) -> Result<T> + Sync),
    /// Jobs that probably take long go first in their round.
    pub is_long: fn(usize) -> bool,
}

impl<K: Clone + PartialEq + Send, T: Send> Rounds<'_, K, T> {
    /// Adds to the results until the plan ends. Fails as the earliest job that fails.
    pub fn run(&self, results: Vec<T>) -> Result<Vec<T>> {
        let round = (self.plan)(&results.iter().map(Some).collect::<Vec<_>>());
        if round.0 == 0 {
            return Ok(results);
        }
        let schedule =
            Mutex::new(Schedule { results: Ok(results), round, jobs: Vec::new(), running: 0 });
        // Within other parallel work, no thread is idle.
        let may_guess = rayon::current_thread_index().is_none();
        rayon::scope(|scope| self.fill_threads(scope, &schedule, may_guess, None));
        schedule.into_inner().unwrap_or_else(PoisonError::into_inner).results
    }

    /// Takes the result of a finished job, if any, and starts jobs until every thread has one.
    fn fill_threads<'s>(
        &'s self,
        scope: &rayon::Scope<'s>,
        shared: &'s Mutex<Schedule<K, T>>,
        may_guess: bool,
        finished: Option<(usize, Result<T>)>,
    ) {
        let mut schedule = shared.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((job, result)) = finished {
            schedule.jobs[job].result = Some(result);
            schedule.running -= 1;
            while self.close_round(&mut schedule).is_some() {}
        }
        while schedule.running < rayon::current_num_threads()
            && let Some((index, known)) = self.next_job(&schedule, may_guess)
        {
            let job = schedule.jobs.len();
            schedule.jobs.push(Job { index, known: known.clone(), result: None });
            schedule.running += 1;
            scope.spawn(move |scope| {
                let result = (self.work)(index, &known);
                self.fill_threads(scope, shared, may_guess, Some((job, result)));
            });
        }
    }

    /// `None` unless the present round has all its results.
    fn close_round(&self, schedule: &mut Schedule<K, T>) -> Option<()> {
        let (first, (size, known)) = (schedule.results.as_ref().ok()?.len(), &schedule.round);
        let finished = (first..first + size).map(|index| {
            schedule.find(index, known).filter(|&job| schedule.jobs[job].result.is_some())
        });
        let jobs = finished.collect::<Option<Vec<usize>>>().filter(|jobs| !jobs.is_empty())?;
        for job in jobs {
            match schedule.jobs[job].result.take()? {
                Ok(result) => schedule.results.as_mut().ok()?.push(result),
                Err(error) => {
                    schedule.results = Err(error);
                    return None;
                }
            }
        }
        let results: Vec<_> = schedule.results.as_ref().ok()?.iter().map(Some).collect();
        schedule.round = (self.plan)(&results);
        Some(())
    }

    fn next_job(&self, schedule: &Schedule<K, T>, may_guess: bool) -> Option<(usize, K)> {
        let unstarted = |first: usize, (size, known): &Round<K>| {
            let open = (first..first + size).filter(|&i| schedule.find(i, known).is_none());
            open.min_by_key(|&index| !(self.is_long)(index)).map(|index| (index, known.clone()))
        };
        let (results, (size, known)) = (schedule.results.as_ref().ok()?, &schedule.round);
        let certain = unstarted(results.len(), &schedule.round);
        if certain.is_some() || !may_guess || *size == 0 {
            return certain;
        }
        let present = (results.len()..results.len() + size).map(|index| {
            schedule.jobs[schedule.find(index, known)?].result.as_ref()?.as_ref().ok()
        });
        let so_far: Vec<_> = results.iter().map(Some).chain(present).collect();
        unstarted(so_far.len(), &(self.plan)(&so_far))
    }
}

impl<K: PartialEq, T> Schedule<K, T> {
    fn find(&self, index: usize, known: &K) -> Option<usize> {
        // Only the latest jobs can belong to this round or the next.
        let is_recent = |&(_, job): &(usize, &Job<K, T>)| job.index + RECENT > index;
        let mut recent = self.jobs.iter().enumerate().rev().take_while(is_recent);
        recent.find(|(_, job)| job.index == index && job.known == *known).map(|(job, _)| job)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::ensure;

    /// Each round of five knows the highest result so far, which often changes at its last job.
    fn highest_so_far(threads: usize, fails_from: usize) -> Result<Vec<u64>> {
        let plan = |results: &[Option<&u64>]| {
            let highest = results.iter().flatten().map(|&&x| x).max().unwrap_or_default();
            (41usize.saturating_sub(results.len()).min(5), highest)
        };
        let work = |index: usize, highest: &u64| {
            ensure!(index < fails_from, "job {index} failed");
            std::thread::sleep(std::time::Duration::from_micros(index as u64 * 37 % 500));
            Ok((highest * 31 + index as u64 * 17) % (20 + 3 * index as u64))
        };
        let rounds = Rounds { plan: &plan, work: &work, is_long: |index| index % 4 == 0 };
        match threads {
            0 => rounds.run(vec![3]),
            _ => {
                let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
                pool.install(|| rounds.run(vec![3]))
            }
        }
    }

    #[test]
    fn guesses_change_neither_the_results_nor_the_error() {
        let mut plain = vec![3u64];
        while plain.len() < 41 {
            let (first, highest) = (plain.len() as u64, *plain.iter().max().unwrap());
            plain.extend((first..first + 5).map(|i| (highest * 31 + i * 17) % (20 + 3 * i)));
        }
        // Only outside a pool does it guess.
        for threads in [0, 1, 7] {
            assert_eq!(highest_so_far(threads, 99).unwrap(), plain);
            assert_eq!(highest_so_far(threads, 13).unwrap_err().to_string(), "job 13 failed");
        }
    }
}
