//! Many simulated paths, kept as their defaults alone.

use rand::SeedableRng;
use rayon::prelude::*;

use super::copula::draws::Draws;
use super::default_times::PathSampler;
use super::intensities::Intensities;
use super::portfolio::{Driver, Portfolio};
use super::records::{Barriers, Generator, Record, Sampling};
use super::tabulated::Tabulated;
use crate::error::{Result, ensure};
use crate::interrupt::Interrupt;
use crate::math::random::stream;
use crate::progress::progress_bar;

const MAX_PATHS: usize = 20_000_000;

/// At 8 bytes each, 2 GB.
const MAX_EVENTS: f64 = 250e6;

/// The paths of one piece of work. It is even, so that no antithetic pair is split.
const CHUNK: usize = 128;

/// The default of one name, with all its bonds.
#[derive(Clone, Copy)]
pub(crate) struct DefaultEvent {
    pub time: f64,
    /// Its place among the portfolio's names.
    pub name: usize,
    /// The number of holdings that it takes along, and the place of the first.
    pub holdings: usize,
    pub holding: usize,
    /// After recovery, and of the bonds that it takes along.
    pub loss: f64,
    pub notional: f64,
    pub discount: f64,
}

/// One position of one name.
struct Exposure {
    name: usize,
    holding: usize,
    /// For each unit of the bond's value.
    loss: f64,
    notional: f64,
}

/// By name, and within a name by bond.
fn exposures(portfolio: &Portfolio) -> Vec<Exposure> {
    let cohorts = portfolio.cohorts();
    let names = cohorts.iter().flat_map(|cohort| std::iter::repeat_n(cohort, cohort.names));
    let exposures = names.enumerate().flat_map(|(name, cohort)| {
        let positions = cohort.positions.iter();
        positions.map(move |own| Exposure {
            name,
            holding: own.holding,
            loss: own.loss_of_par(),
            notional: own.notional,
        })
    });
    exposures.collect()
}

struct Chunk {
    records: Vec<Record>,
    /// Where each path's records end.
    ends: Vec<u32>,
    negative_steps: usize,
}

#[derive(Clone)]
pub(crate) struct Settings {
    pub paths: usize,
    pub seed: u64,
    pub antithetic: bool,
    pub steps_per_year: Option<usize>,
    /// Whether the factors of single names may be integrated out.
    pub integrate: bool,
}

pub(crate) struct SimulatedDefaults {
    pub paths: usize,
    /// Paths come in independent runs of this length: 2 for antithetic pairs.
    pub run: usize,
    pub settings: Settings,
    /// `None` for a copula, which takes none.
    pub steps: Option<usize>,
    /// Of all names' steps, those that ended with a negative intensity.
    pub negative_share: f64,
    horizon: f64,
    chunks: Vec<Chunk>,
    exposures: Vec<Exposure>,
    discount: Tabulated,
}

impl SimulatedDefaults {
    pub fn simulate(
        portfolio: &Portfolio,
        settings: &Settings,
        interrupt: &Interrupt,
    ) -> Result<Self> {
        let paths = settings.paths;
        ensure!(
            (4..=MAX_PATHS).contains(&paths),
            "`paths` must lie between 4 and {} million",
            MAX_PATHS / 1_000_000
        );
        match &portfolio.driver {
            Driver::Factors(dynamics) => {
                let pool =
                    Intensities::new(portfolio, settings.steps_per_year, settings.integrate)?;
                let sampler = || PathSampler::new(&pool, &dynamics.state.values);
                let grid = (Some(pool.factors.steps), pool.discount.clone());
                Self::draw(portfolio, settings, grid, sampler, interrupt)
            }
            Driver::Copula(copula) => {
                let (draws, times) =
                    (Draws::new(portfolio, copula)?, Tabulated::times(portfolio.horizon()?));
                let discount = Tabulated::new(1, portfolio.discount.factors(&times)?);
                Self::draw(portfolio, settings, (None, discount), || &draws, interrupt)
            }
        }
    }

    fn draw<S: Sampling>(
        portfolio: &Portfolio,
        settings: &Settings,
        (steps, discount): (Option<usize>, Tabulated),
        sampler: impl Fn() -> S + Sync,
        interrupt: &Interrupt,
    ) -> Result<Self> {
        let &Settings { paths, seed, antithetic, .. } = settings;
        let (names, exposures) = (portfolio.names(), exposures(portfolio));
        let most = (paths * exposures.len()) as f64;
        let defaulting = || portfolio.expected_defaults().map_or(1.0, |count| count / names as f64);
        ensure!(
            most <= MAX_EVENTS || most * defaulting() <= MAX_EVENTS,
            "{paths} paths would hold more than the limit of {} million defaults",
            MAX_EVENTS / 1e6
        );
        let run = if antithetic { 2 } else { 1 };
        let progress = progress_bar("simulating", paths);
        let chunk = |index: usize| -> Result<Chunk> {
            let own = index * CHUNK..paths.min((index + 1) * CHUNK);
            let (mut sampler, mut records, mut ends) = (sampler(), Vec::new(), Vec::new());
            for first in own.clone().step_by(run) {
                let mut seeds = stream(seed, first / run);
                let uniforms = Generator::from_rng(&mut seeds);
                for path in first..own.end.min(first + run) {
                    interrupt.check()?;
                    let mut barriers =
                        Barriers { random: uniforms.clone(), is_mirrored: path > first };
                    let (mut random, start) = (Generator::from_rng(&mut seeds), records.len());
                    ensure!(
                        sampler.sample(&mut random, &mut barriers, &mut records),
                        "the factors overflow: the model explodes under {:?}",
                        portfolio.measure
                    );
                    // This keeps the positions of one name together.
                    records[start..].sort_unstable_by_key(|own| (own.tick, own.position));
                    ends.push(records.len() as u32);
                }
            }
            records.shrink_to_fit();
            progress.inc(own.len() as u64);
            Ok(Chunk { records, ends, negative_steps: sampler.negative_steps() })
        };
        let chunks: Vec<Chunk> =
            (0..paths.div_ceil(CHUNK)).into_par_iter().map(chunk).collect::<Result<_>>()?;
        let negative: usize = chunks.iter().map(|chunk| chunk.negative_steps).sum();
        Ok(Self {
            paths,
            run,
            settings: settings.clone(),
            steps,
            negative_share: negative as f64 / (paths * names) as f64 / steps.unwrap_or(1) as f64,
            horizon: portfolio.horizon()?,
            chunks,
            exposures,
            discount,
        })
    }

    /// The defaults of one path, in order of time.
    #[inline]
    pub fn of_path(&self, path: usize) -> impl Iterator<Item = DefaultEvent> {
        let (Chunk { records, ends, .. }, within) = (&self.chunks[path / CHUNK], path % CHUNK);
        let start = within.checked_sub(1).map_or(0, |previous| ends[previous]);
        let exposure = |record: &Record| &self.exposures[usize::from(record.position)];
        let own = &records[start as usize..ends[within] as usize];
        own.chunk_by(move |a, b| exposure(a).name == exposure(b).name).map(move |bonds| {
            let (first, time) = (exposure(&bonds[0]), self.horizon * bonds[0].elapsed());
            DefaultEvent {
                time,
                name: first.name,
                holdings: bonds.len(),
                holding: first.holding,
                loss: bonds.iter().map(|bond| exposure(bond).loss * f64::from(bond.value)).sum(),
                notional: bonds.iter().map(|bond| exposure(bond).notional).sum(),
                discount: self.discount.first_at(time),
            }
        })
    }

    /// For each path, the sum over its defaults.
    pub fn sums(&self, term: impl Fn(DefaultEvent) -> f64) -> Vec<f64> {
        (0..self.paths)
            .map(|path| self.of_path(path).fold(0.0, |sum, default| sum + term(default)))
            .collect()
    }
}
