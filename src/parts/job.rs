//! The kinds of work that divide: the pieces of each, and how those make its result.

use std::ops::Range;
use std::sync::Arc;

use crate::credit::losses::Losses;
use crate::credit::monte_carlo::{Chunk, Settings, SimulatedDefaults};
use crate::credit::portfolio::Portfolio;
use crate::diffusion::bootstrap::{self as series, BootstrapTest};
use crate::diffusion::fit::SeriesFit;
use crate::error::Result;
use crate::estimate::compare::{by_size, lr_test};
use crate::estimate::estimated::Estimated;
use crate::estimate::fit::Fit;
use crate::estimate::search::SearchOptions;
use crate::interrupt::Interrupt;
use crate::study::accuracy::Backtest;
use crate::study::backtest::{Design, Entry, Layout, Refit};
use crate::study::bootstrap::{self, Bootstrap, Replication, check_replications};
use crate::words;

/// All that a result depends on.
pub(crate) enum Job {
    Simulation(Box<Portfolio>, Settings),
    /// With the number of replications.
    Bootstrap(Resampled, usize, SearchOptions),
    Backtest(Vec<Entry>, Design),
}

/// What a bootstrap is of.
pub(crate) enum Resampled {
    Fit(Box<Fit>),
    SeriesFit(Box<SeriesFit>),
    /// The likelihood ratio of two fits.
    Test(Box<[SeriesFit; 2]>),
}

/// What came of the least work that can be done alone.
#[derive(Clone)]
pub(crate) enum Piece {
    Paths(Arc<Chunk>),
    Replication(Replication),
    /// Of one model at neighbouring origins, each from the estimates of the one before.
    Refits(Vec<Refit>),
}

pub(crate) enum Whole {
    Losses(Box<Losses>),
    Bootstrap(Bootstrap),
    Test(BootstrapTest),
    Backtest(Backtest),
}

impl Piece {
    /// In paths, replications or refits.
    pub fn size(&self) -> usize {
        match self {
            Self::Paths(chunk) => chunk.paths(),
            Self::Replication(_) => 1,
            Self::Refits(refits) => refits.len(),
        }
    }
}

impl Job {
    /// Such as "a bootstrap of Vasicek".
    pub fn describe(&self) -> String {
        match self {
            Self::Simulation(pool, _) => {
                let names = words::count(pool.names(), "name");
                format!("a simulation of {names} on {}", pool.model_name())
            }
            Self::Bootstrap(Resampled::Fit(fit), ..) => format!("a bootstrap of {}", fit.name()),
            Self::Bootstrap(Resampled::SeriesFit(fit), ..) => {
                format!("a bootstrap of {}", fit.name())
            }
            Self::Bootstrap(Resampled::Test(fits), ..) => {
                format!("a bootstrap test between {} and {}", fits[0].name(), fits[1].name())
            }
            Self::Backtest(entries, _) => {
                format!("a backtest of {}", words::list(entries.iter().map(|own| &own.0.name)))
            }
        }
    }

    /// What the size of a piece counts.
    pub fn unit(&self) -> &'static str {
        match self {
            Self::Simulation(..) => "path",
            Self::Bootstrap(..) => "replication",
            Self::Backtest(..) => "refit",
        }
    }

    pub fn seed(&self) -> u64 {
        match self {
            Self::Simulation(_, settings) => settings.seed,
            Self::Bootstrap(_, _, search) | Self::Backtest(_, Design { search, .. }) => search.seed,
        }
    }

    /// The size of each piece. Fails if the job cannot be done.
    pub fn sizes(&self) -> Result<Vec<usize>> {
        match self {
            Self::Simulation(_, settings) => settings.chunk_sizes(),
            Self::Bootstrap(resampled, replications, _) => {
                check_replications(resampled.source()?, *replications)?;
                Ok(vec![1; *replications])
            }
            Self::Backtest(entries, design) => Ok(Layout::new(entries, design)?.block_sizes()),
        }
    }

    /// The pieces with these numbers.
    pub fn run(&self, numbers: Range<usize>, interrupt: &Interrupt) -> Result<Vec<Piece>> {
        Ok(match self {
            Self::Simulation(pool, settings) => {
                let chunks = SimulatedDefaults::chunks(pool, settings, numbers, interrupt)?;
                chunks.into_iter().map(Piece::Paths).collect()
            }
            Self::Bootstrap(resampled, _, search) => {
                resampled.run(numbers, search)?.into_iter().map(Piece::Replication).collect()
            }
            Self::Backtest(entries, design) => {
                let blocks = Layout::new(entries, design)?.blocks(numbers)?;
                blocks.into_iter().map(Piece::Refits).collect()
            }
        })
    }

    /// The result, from all the pieces in their order.
    pub fn finish(&self, pieces: Vec<Piece>, interrupt: &Interrupt) -> Result<Whole> {
        let (mut chunks, mut replications, mut refits) = (Vec::new(), Vec::new(), Vec::new());
        for piece in pieces {
            match piece {
                Piece::Paths(chunk) => chunks.push(chunk),
                Piece::Replication(outcome) => replications.push(outcome),
                Piece::Refits(block) => refits.extend(block),
            }
        }
        match self {
            Self::Simulation(pool, settings) => {
                let events = SimulatedDefaults::of_chunks(pool, settings, chunks)?;
                Ok(Whole::Losses(Losses::of_paths(pool, events, interrupt)?.into()))
            }
            Self::Bootstrap(resampled, ..) => resampled.finish(&replications),
            Self::Backtest(entries, design) => {
                Layout::new(entries, design)?.backtest(&refits).map(Whole::Backtest)
            }
        }
    }

    pub fn undivided(&self, interrupt: &Interrupt) -> Result<Whole> {
        if let Self::Simulation(pool, settings) = self {
            // This prepares the pool once, not once to draw and once to finish.
            let events = SimulatedDefaults::simulate(pool, settings, interrupt)?;
            return Ok(Whole::Losses(Losses::of_paths(pool, events, interrupt)?.into()));
        }
        self.finish(self.run(0..self.sizes()?.len(), interrupt)?, interrupt)
    }
}

impl Resampled {
    /// The fit that the samples are drawn from.
    fn source(&self) -> Result<&dyn Estimated> {
        Ok(match self {
            Self::Fit(fit) => &**fit,
            Self::SeriesFit(fit) => &**fit,
            Self::Test(fits) => {
                lr_test(&fits[0], &fits[1])?;
                by_size(&fits[0], &fits[1]).0
            }
        })
    }

    fn run(&self, numbers: Range<usize>, search: &SearchOptions) -> Result<Vec<Replication>> {
        match self {
            Self::Fit(fit) => bootstrap::refits(fit, numbers, search),
            Self::SeriesFit(fit) => series::refits(fit, numbers, search),
            Self::Test(fits) => series::statistics(fits, numbers, search),
        }
    }

    fn finish(&self, all: &[Replication]) -> Result<Whole> {
        match self {
            Self::Fit(fit) => bootstrap::bootstrap(fit, all).map(Whole::Bootstrap),
            Self::SeriesFit(fit) => series::bootstrap(fit, all).map(Whole::Bootstrap),
            Self::Test(fits) => series::bootstrap_test(fits, all).map(Whole::Test),
        }
    }
}
