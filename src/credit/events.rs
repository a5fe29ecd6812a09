//! Many simulated paths, kept as their defaults alone.

use rand::SeedableRng;
use rayon::prelude::*;

use super::defaults::{Barriers, Generator, Walker};
use super::plan::Plan;
use super::portfolio::Portfolio;
use super::valuation::Tabulated;
use crate::error::{Result, ensure};
use crate::interrupt::Interrupt;
use crate::math::random::stream;
use crate::progress::progress_bar;

const MAX_PATHS: usize = 20_000_000;

/// At 8 bytes each, 2 GB.
const MAX_EVENTS: f64 = 250e6;

/// A time of default is kept to this share of the horizon, rounded up: 40 minutes in 5 years.
const TICKS: u16 = 65_520;

/// The paths of one piece of work. It is even, so that no antithetic pair is split.
const CHUNK: usize = 128;

#[derive(Clone, Copy)]
pub(super) struct Event {
    pub tick: u16,
    pub name: u16,
    /// Of the bond, for each unit of notional.
    pub value: f32,
}

impl Event {
    /// `elapsed` is the share of the horizon that has passed.
    pub fn new(elapsed: f64, name: usize, value: f64) -> Self {
        Self {
            tick: ((elapsed * f64::from(TICKS)).ceil() as u16).clamp(1, TICKS),
            name: name as u16,
            value: value as f32,
        }
    }
}

/// One default, as its reader sees it.
#[derive(Clone, Copy)]
pub(crate) struct Failure {
    pub time: f64,
    /// Its position in the portfolio, and that of its holding.
    pub name: usize,
    pub holding: usize,
    /// After recovery.
    pub loss: f64,
    pub discount: f64,
}

struct Chunk {
    events: Vec<Event>,
    /// Where each path's events end.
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

pub(crate) struct Events {
    pub paths: usize,
    /// Paths come in independent runs of this length: 2 for antithetic pairs.
    pub run: usize,
    pub steps: usize,
    /// Of all names' steps, those that ended with a negative intensity.
    pub negative_share: f64,
    horizon: f64,
    chunks: Vec<Chunk>,
    /// For each name, its holding and what it loses of each unit of value.
    exposures: Vec<(usize, f64)>,
    discount: Tabulated,
}

impl Events {
    pub fn simulate(
        portfolio: &Portfolio,
        settings: &Settings,
        interrupt: &Interrupt,
    ) -> Result<Self> {
        let &Settings { paths, seed, antithetic, .. } = settings;
        ensure!(
            (4..=MAX_PATHS).contains(&paths),
            "`paths` must lie between 4 and {} million",
            MAX_PATHS / 1_000_000
        );
        let plan = Plan::new(portfolio, settings.steps_per_year, settings.integrate)?;
        let names = portfolio.names();
        ensure!(
            (paths * names) as f64 <= MAX_EVENTS
                || paths as f64 * portfolio.expected_defaults().unwrap_or(names as f64)
                    <= MAX_EVENTS,
            "{paths} paths would hold more than the limit of {} million defaults",
            MAX_EVENTS / 1e6
        );
        let run = if antithetic { 2 } else { 1 };
        let progress = progress_bar("simulating", paths);
        let chunk = |index: usize| -> Result<Chunk> {
            let own = index * CHUNK..paths.min((index + 1) * CHUNK);
            let (mut walker, mut events, mut ends) =
                (Walker::new(&plan, &portfolio.state), Vec::new(), Vec::new());
            for first in own.clone().step_by(run) {
                let mut seeds = stream(seed, first / run);
                let uniforms = Generator::from_rng(&mut seeds);
                for path in first..own.end.min(first + run) {
                    interrupt.check()?;
                    let mut barriers =
                        Barriers { random: uniforms.clone(), is_mirrored: path > first };
                    ensure!(
                        walker.walk(
                            &mut Generator::from_rng(&mut seeds),
                            &mut barriers,
                            &mut events
                        ),
                        "the factors overflow: the model explodes under {:?}",
                        portfolio.measure
                    );
                    ends.push(events.len() as u32);
                }
            }
            events.shrink_to_fit();
            progress.inc(own.len() as u64);
            Ok(Chunk { events, ends, negative_steps: walker.negative_steps })
        };
        let chunks: Vec<Chunk> =
            (0..paths.div_ceil(CHUNK)).into_par_iter().map(chunk).collect::<Result<_>>()?;
        let negative: usize = chunks.iter().map(|chunk| chunk.negative_steps).sum();
        let exposures = portfolio.holdings.iter().enumerate().flat_map(|(k, holding)| {
            std::iter::repeat_n(
                (k, holding.bond.notional * (1.0 - holding.bond.recovery)),
                holding.count,
            )
        });
        Ok(Self {
            paths,
            run,
            steps: plan.steps,
            negative_share: negative as f64 / (paths * names) as f64 / plan.steps as f64,
            horizon: plan.horizon,
            chunks,
            exposures: exposures.collect(),
            discount: plan.discount,
        })
    }

    /// The defaults of one path, in order of time.
    #[inline]
    pub fn of_path(&self, path: usize) -> impl Iterator<Item = Failure> {
        let (Chunk { events, ends, .. }, within) = (&self.chunks[path / CHUNK], path % CHUNK);
        let start = within.checked_sub(1).map_or(0, |previous| ends[previous]);
        events[start as usize..ends[within] as usize].iter().map(|event| {
            let name = usize::from(event.name);
            let (holding, exposure) = self.exposures[name];
            let time = self.horizon * (f64::from(event.tick) / f64::from(TICKS));
            Failure {
                time,
                name,
                holding,
                loss: exposure * f64::from(event.value),
                discount: self.discount.first_at(time),
            }
        })
    }

    /// For each path, the sum over its defaults.
    pub fn sums(&self, term: impl Fn(Failure) -> f64) -> Vec<f64> {
        (0..self.paths)
            .map(|path| self.of_path(path).fold(0.0, |sum, default| sum + term(default)))
            .collect()
    }
}
