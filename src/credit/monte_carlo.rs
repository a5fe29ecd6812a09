//! Many simulated paths, kept as their defaults alone.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

use super::copula::draws::Draws;
use super::default_times::PathSampler;
use super::intensities::Intensities;
use super::portfolio::{Driver, Portfolio};
use super::records::{Path, Record, Sampling};
use super::tabulated::Tabulated;
use crate::error::{Result, ensure};
use crate::interrupt::Interrupt;
use crate::math::sampler::WIDTH;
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

/// A run of paths. It depends only on the portfolio, the settings and its own number.
pub(crate) struct Chunk {
    records: Vec<Record>,
    /// Where each path's records end.
    ends: Vec<u32>,
    pub negative_steps: usize,
}

/// The tick, position and value of a record.
pub(crate) type StoredDefault = (u16, u16, f32);

impl Chunk {
    pub fn restored(
        paths: impl Iterator<Item = impl Iterator<Item = Result<StoredDefault>>>,
        negative_steps: usize,
    ) -> Result<Self> {
        let (mut records, mut ends) = (Vec::new(), Vec::new());
        for path in paths {
            for stored in path {
                let (tick, position, value) = stored?;
                let record = Record { tick, position, value };
                ensure!(record.elapsed() <= 1.0 && value.is_finite(), "a default is out of range");
                records.push(record);
            }
            ends.push(records.len() as u32);
        }
        Ok(Self { records, ends, negative_steps })
    }

    pub fn paths(&self) -> usize {
        self.ends.len()
    }

    pub fn stored(&self, path: usize) -> impl Iterator<Item = StoredDefault> {
        self.of_path(path).iter().map(|own| (own.tick, own.position, own.value))
    }

    #[inline]
    fn of_path(&self, path: usize) -> &[Record] {
        let start = path.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        &self.records[start as usize..self.ends[path] as usize]
    }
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

impl Settings {
    /// The paths in each chunk.
    pub fn chunk_sizes(&self) -> Result<Vec<usize>> {
        ensure!(
            (4..=MAX_PATHS).contains(&self.paths),
            "`paths` must lie between 4 and {} million",
            MAX_PATHS / 1_000_000
        );
        Ok((0..self.paths).step_by(CHUNK).map(|first| CHUNK.min(self.paths - first)).collect())
    }

    fn run(&self) -> usize {
        if self.antithetic { 2 } else { 1 }
    }
}

/// The steps of a path, which a copula does not have, and the discount factors.
type Grid = (Option<usize>, Tabulated);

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
    chunks: Vec<Arc<Chunk>>,
    exposures: Vec<Exposure>,
    discount: Tabulated,
}

impl SimulatedDefaults {
    pub fn simulate(
        portfolio: &Portfolio,
        settings: &Settings,
        interrupt: &Interrupt,
    ) -> Result<Self> {
        let all = 0..settings.chunk_sizes()?.len();
        let (grid, chunks) = Self::sample(portfolio, settings, all, interrupt)?;
        Self::new(portfolio, settings, grid, chunks)
    }

    /// Only the chunks with these numbers.
    pub fn chunks(
        portfolio: &Portfolio,
        settings: &Settings,
        numbers: Range<usize>,
        interrupt: &Interrupt,
    ) -> Result<Vec<Arc<Chunk>>> {
        Ok(Self::sample(portfolio, settings, numbers, interrupt)?.1)
    }

    /// From all the chunks, wherever they were drawn.
    pub fn of_chunks(
        portfolio: &Portfolio,
        settings: &Settings,
        chunks: Vec<Arc<Chunk>>,
    ) -> Result<Self> {
        let (grid, _) = Self::sample(portfolio, settings, 0..0, &Interrupt::default())?;
        let all = Self::new(portfolio, settings, grid, chunks)?;
        let mut records = all.chunks.iter().flat_map(|chunk| &chunk.records);
        ensure!(
            records.all(|record| usize::from(record.position) < all.exposures.len()),
            "a part is damaged: it has the default of a bond that the portfolio does not hold"
        );
        Ok(all)
    }

    fn new(
        portfolio: &Portfolio,
        settings: &Settings,
        (steps, discount): Grid,
        chunks: Vec<Arc<Chunk>>,
    ) -> Result<Self> {
        let (paths, names) = (settings.paths, portfolio.names());
        let negative =
            chunks.iter().map(|chunk| chunk.negative_steps).fold(0, usize::saturating_add);
        Ok(Self {
            paths,
            run: settings.run(),
            settings: settings.clone(),
            steps,
            negative_share: negative as f64 / (paths * names) as f64 / steps.unwrap_or(1) as f64,
            horizon: portfolio.horizon()?,
            chunks,
            exposures: exposures(portfolio),
            discount,
        })
    }

    fn sample(
        portfolio: &Portfolio,
        settings: &Settings,
        numbers: Range<usize>,
        interrupt: &Interrupt,
    ) -> Result<(Grid, Vec<Arc<Chunk>>)> {
        match &portfolio.driver {
            Driver::Factors(dynamics) => {
                let pool =
                    Intensities::new(portfolio, settings.steps_per_year, settings.integrate)?;
                let sampler = || PathSampler::new(&pool, &dynamics.state.values);
                let grid = (Some(pool.factors.steps), pool.discount.clone());
                Ok((grid, Self::draw(portfolio, settings, numbers, sampler, interrupt)?))
            }
            Driver::Copula(copula) => {
                let (draws, times) =
                    (Draws::new(portfolio, copula)?, Tabulated::times(portfolio.horizon()?));
                let grid = (None, Tabulated::new(1, portfolio.discount.factors(&times)?));
                Ok((grid, Self::draw(portfolio, settings, numbers, || &draws, interrupt)?))
            }
        }
    }

    fn draw<S: Sampling>(
        portfolio: &Portfolio,
        settings: &Settings,
        numbers: Range<usize>,
        sampler: impl Fn() -> S + Sync,
        interrupt: &Interrupt,
    ) -> Result<Vec<Arc<Chunk>>> {
        let (&Settings { paths, seed, .. }, run) = (settings, settings.run());
        let (names, most) = (portfolio.names(), (paths * exposures(portfolio).len()) as f64);
        let defaulting = || portfolio.expected_defaults().map_or(1.0, |count| count / names as f64);
        ensure!(
            most <= MAX_EVENTS || most * defaulting() <= MAX_EVENTS,
            "{paths} paths would hold more than the limit of {} million defaults",
            MAX_EVENTS / 1e6
        );
        let start = |index: usize| paths.min(index * CHUNK);
        let progress = progress_bar("simulating", start(numbers.end) - start(numbers.start));
        let chunk = |index: usize| -> Result<Chunk> {
            let own = start(index)..start(index + 1);
            let (mut sampler, mut records, mut ends) = (sampler(), Vec::new(), Vec::new());
            let mut lists = vec![Vec::new(); WIDTH];
            for first in own.clone().step_by(WIDTH) {
                interrupt.check()?;
                let numbers = first..own.end.min(first + WIDTH);
                let mut batch: Vec<Path> = numbers.map(|path| Path::new(seed, path, run)).collect();
                ensure!(
                    sampler.sample(&mut batch, &mut lists),
                    "the factors overflow: the model explodes under {:?}",
                    portfolio.measure
                );
                for list in &mut lists[..batch.len()] {
                    // This keeps the positions of one name together.
                    list.sort_unstable_by_key(|own| (own.tick, own.position));
                    records.append(list);
                    ends.push(records.len() as u32);
                }
            }
            records.shrink_to_fit();
            progress.inc(own.len() as u64);
            Ok(Chunk { records, ends, negative_steps: sampler.negative_steps() })
        };
        numbers.into_par_iter().map(|index| chunk(index).map(Arc::new)).collect()
    }

    /// The defaults of one path, in order of time.
    #[inline]
    pub fn of_path(&self, path: usize) -> impl Iterator<Item = DefaultEvent> {
        let exposure = |record: &Record| &self.exposures[usize::from(record.position)];
        let own = self.chunks[path / CHUNK].of_path(path % CHUNK);
        own.chunk_by(move |a, b| exposure(a).name == exposure(b).name).map(
            #[inline(always)]
            move |bonds| {
                let (first, time) = (exposure(&bonds[0]), self.horizon * bonds[0].elapsed());
                DefaultEvent {
                    time,
                    name: first.name,
                    holdings: bonds.len(),
                    holding: first.holding,
                    loss: bonds
                        .iter()
                        .map(|bond| exposure(bond).loss * f64::from(bond.value))
                        .sum(),
                    notional: bonds.iter().map(|bond| exposure(bond).notional).sum(),
                    discount: self.discount.first_at(time),
                }
            },
        )
    }

    /// For each path, the sum over its defaults.
    pub fn sums(&self, term: impl Fn(DefaultEvent) -> f64) -> Vec<f64> {
        (0..self.paths)
            .map(|path| self.of_path(path).fold(0.0, |sum, default| sum + term(default)))
            .collect()
    }
}
