//! One share of a job, done.

use std::ops::Range;
use std::sync::Arc;

use super::job::{Job, Piece};
use crate::error::{Result, ensure};
use crate::interrupt::Interrupt;

/// Another version may draw or fit differently, so its pieces do not mix with ours.
pub(crate) const PROGRAM: &str = env!("CARGO_PKG_VERSION");

/// The option `part: [index, count]`.
#[derive(Clone, Copy)]
pub(crate) struct Share {
    pub index: usize,
    pub count: usize,
}

impl Share {
    pub fn new(index: usize, count: usize) -> Result<Self> {
        ensure!(count > 0, "the number of parts must be at least 1");
        ensure!(
            index < count,
            "there is no part {index} of {count}: they count from 0, so the last is [{}, {count}]",
            count - 1
        );
        Ok(Self { index, count })
    }

    /// Its pieces among so many. Shares differ by one piece at most, and may be empty.
    fn of(self, pieces: usize) -> Range<usize> {
        let start = |index: usize| (index as u128 * pieces as u128 / self.count as u128) as usize;
        start(self.index)..start(self.index + 1)
    }
}

#[derive(Clone)]
pub(crate) struct Part {
    pub job: Arc<Job>,
    pub share: Share,
    /// The version that did it.
    pub program: String,
    pub pieces: Arc<[Piece]>,
    /// The size of the whole job.
    pub total: usize,
}

impl Part {
    pub fn run(job: Job, share: Share, interrupt: &Interrupt) -> Result<Self> {
        let pieces = job.run(share.of(job.sizes()?.len()), interrupt)?;
        Self::new(job, share, PROGRAM.to_owned(), pieces)
    }

    /// Fails unless these can be the pieces of that share.
    pub fn new(job: Job, share: Share, program: String, pieces: Vec<Piece>) -> Result<Self> {
        let sizes = job.sizes()?;
        let is_of_its_kind = |piece: &Piece| {
            matches!(
                (&job, piece),
                (Job::Simulation(..), Piece::Paths(_))
                    | (Job::Bootstrap(..), Piece::Replication(_))
                    | (Job::Backtest(..), Piece::Refits(_))
            )
        };
        let is_complete = pieces.iter().all(is_of_its_kind)
            && pieces.iter().map(Piece::size).eq(sizes[share.of(sizes.len())].iter().copied());
        // Another version may cut its pieces otherwise. They are never combined here.
        ensure!(
            is_complete || program != PROGRAM,
            "the {}s are not those of its share",
            job.unit()
        );
        let total = sizes.iter().sum();
        Ok(Self { job: Arc::new(job), share, program, pieces: pieces.into(), total })
    }

    /// In the job's unit.
    pub fn size(&self) -> usize {
        self.pieces.iter().map(Piece::size).sum()
    }
}
