//! A part of divided work, as it is saved: the whole job, and the pieces of its own share.

use std::fmt::Write;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::data::{SavedPanels, restore_panels, saved_panels};
use super::fit::SavedFit;
use super::model::SavedModel;
use super::number::Number;
use super::portfolio::SavedPortfolio;
use super::series_fit::SavedSeriesFit;
use crate::credit::monte_carlo::{Chunk, Settings, StoredDefault};
use crate::data::date::parse_date;
use crate::error::{Result, error};
use crate::estimate::search::SearchOptions;
use crate::parts::job::{Job, Piece, Resampled};
use crate::parts::part::{Part, Share};
use crate::study::backtest::{Design, Refit};

#[derive(Serialize, Deserialize)]
#[serde(remote = "Settings", deny_unknown_fields)]
struct SavedSettings {
    paths: usize,
    seed: u64,
    antithetic: bool,
    steps_per_year: Option<usize>,
    integrate: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedResampling {
    replications: usize,
    starts: Option<usize>,
    seed: u64,
    max_iterations: usize,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedDesign {
    first: String,
    last: Option<String>,
    horizons: Vec<usize>,
    window: Option<usize>,
    series: Option<Vec<String>>,
    dt: Option<f64>,
    starts: Option<usize>,
    seed: u64,
    max_iterations: usize,
}

impl SavedDesign {
    fn new(Design { first, last, horizons, window, series, dt, search }: &Design) -> Self {
        Self {
            first: first.to_string(),
            last: last.map(|date| date.to_string()),
            horizons: horizons.clone(),
            window: *window,
            series: series.clone(),
            dt: *dt,
            starts: search.starts,
            seed: search.seed,
            max_iterations: search.max_iterations,
        }
    }

    fn restore(self) -> Result<Design> {
        let Self { first, last, horizons, window, series, dt, starts, seed, max_iterations } = self;
        let (first, last) = (parse_date(&first)?, last.as_deref().map(parse_date).transpose()?);
        let search = SearchOptions { starts, seed, max_iterations, ..SearchOptions::default() };
        Ok(Design { first, last, horizons, window, series, dt, search })
    }
}

/// `parts::difference` knows the keys by which it names what differs.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
enum SavedJob {
    Simulation {
        #[serde(with = "SavedSettings")]
        options: Settings,
        portfolio: Box<SavedPortfolio>,
    },
    Bootstrap {
        options: SavedResampling,
        fit: Box<SavedFit>,
    },
    SeriesBootstrap {
        options: SavedResampling,
        fit: Box<SavedSeriesFit>,
    },
    BootstrapTest {
        options: SavedResampling,
        fits: Box<[SavedSeriesFit; 2]>,
    },
    Backtest {
        options: SavedDesign,
        models: Vec<SavedEntry>,
    },
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedEntry {
    model: SavedModel,
    data: SavedPanels,
}

impl SavedJob {
    fn new(job: &Job) -> Self {
        match job {
            Job::Simulation(pool, settings) => Self::Simulation {
                options: settings.clone(),
                portfolio: SavedPortfolio::new(pool).into(),
            },
            &Job::Bootstrap(ref resampled, replications, ref search) => {
                let SearchOptions { starts, seed, max_iterations, .. } = *search;
                let options = SavedResampling { replications, starts, seed, max_iterations };
                match resampled {
                    Resampled::Fit(fit) => {
                        Self::Bootstrap { options, fit: SavedFit::new(fit).into() }
                    }
                    Resampled::SeriesFit(fit) => {
                        Self::SeriesBootstrap { options, fit: SavedSeriesFit::new(fit).into() }
                    }
                    Resampled::Test(fits) => {
                        let fits = fits.each_ref().map(SavedSeriesFit::new).into();
                        Self::BootstrapTest { options, fits }
                    }
                }
            }
            Job::Backtest(entries, design) => {
                let models = entries.iter().map(|(model, data)| SavedEntry {
                    model: SavedModel::new(model),
                    data: saved_panels(data),
                });
                Self::Backtest { options: SavedDesign::new(design), models: models.collect() }
            }
        }
    }

    fn restore(self) -> Result<Job> {
        let (resampled, options) = match self {
            Self::Simulation { options, portfolio } => {
                return Ok(Job::Simulation(portfolio.restore()?.into(), options));
            }
            Self::Backtest { options, models } => {
                let entry = |own: SavedEntry| Ok((own.model.restore()?, restore_panels(own.data)?));
                let entries = models.into_iter().map(entry).collect::<Result<_>>()?;
                return Ok(Job::Backtest(entries, options.restore()?));
            }
            Self::Bootstrap { options, fit } => (Resampled::Fit(fit.restore()?.into()), options),
            Self::SeriesBootstrap { options, fit } => {
                (Resampled::SeriesFit(fit.restore()?.into()), options)
            }
            Self::BootstrapTest { options, fits } => {
                let [first, second] = fits.map(SavedSeriesFit::restore);
                (Resampled::Test([first?, second?].into()), options)
            }
        };
        let SavedResampling { replications, starts, seed, max_iterations } = options;
        let search = SearchOptions { starts, seed, max_iterations, ..SearchOptions::default() };
        Ok(Job::Bootstrap(resampled, replications, search))
    }
}

/// The job as a file would hold it.
pub(crate) fn terms_of(job: &Job) -> serde_json::Value {
    serde_json::to_value(SavedJob::new(job)).expect("every key of a saved job is text")
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
enum SavedPiece {
    /// As arrays, the defaults would take five times the room. A semicolon ends each path, and a
    /// space each of its records: `tick:position`, with `:value` unless that is 1.
    Paths {
        defaults: String,
        negative_steps: usize,
    },
    Replication(Option<Vec<Number>>),
    /// Whether each converged, and its forecasts by horizon and series.
    Refits(Vec<(bool, Vec<Vec<Number>>)>),
}

fn numbers(values: &[f64]) -> Vec<Number> {
    values.iter().copied().map(Number).collect()
}

fn values(numbers: &[Number]) -> Vec<f64> {
    numbers.iter().map(|number| number.0).collect()
}

fn write_defaults(chunk: &Chunk) -> String {
    let mut text = String::new();
    for path in 0..chunk.paths() {
        for (tick, position, value) in chunk.stored(path) {
            // Writing to a string cannot fail.
            let _ = match value {
                1.0 => write!(text, "{tick}:{position} "),
                _ => write!(text, "{tick}:{position}:{value} "),
            };
        }
        text.push(';');
    }
    text
}

fn read_default(text: &str) -> Option<StoredDefault> {
    let mut fields = text.splitn(3, ':');
    let (tick, position) = (fields.next()?.parse().ok()?, fields.next()?.parse().ok()?);
    Some((tick, position, fields.next().map_or(Ok(1.0), str::parse).ok()?))
}

impl SavedPiece {
    fn new(piece: &Piece) -> Self {
        let refit =
            |own: &Refit| (own.converged, own.forecasts.iter().map(|row| numbers(row)).collect());
        match piece {
            Piece::Paths(chunk) => Self::Paths {
                defaults: write_defaults(chunk),
                negative_steps: chunk.negative_steps,
            },
            Piece::Replication(outcome) => Self::Replication(outcome.as_deref().map(numbers)),
            Piece::Refits(refits) => Self::Refits(refits.iter().map(refit).collect()),
        }
    }

    fn restore(self) -> Result<Piece> {
        let refit = |(converged, rows): (bool, Vec<Vec<Number>>)| Refit {
            converged,
            forecasts: rows.iter().map(|row| values(row)).collect(),
        };
        Ok(match self {
            Self::Paths { defaults, negative_steps } => {
                let one =
                    |text| read_default(text).ok_or_else(|| error!("`{text:.30}` is no default"));
                let paths =
                    defaults.split_terminator(';').map(|path| path.split_terminator(' ').map(one));
                Piece::Paths(Arc::new(Chunk::restored(paths, negative_steps)?))
            }
            Self::Replication(outcome) => Piece::Replication(outcome.as_deref().map(values)),
            Self::Refits(refits) => Piece::Refits(refits.into_iter().map(refit).collect()),
        })
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SavedPart {
    index: usize,
    count: usize,
    program: String,
    job: SavedJob,
    pieces: Vec<SavedPiece>,
}

impl SavedPart {
    pub fn new(Part { job, share, program, pieces, .. }: &Part) -> Self {
        Self {
            index: share.index,
            count: share.count,
            program: program.clone(),
            job: SavedJob::new(job),
            pieces: pieces.iter().map(SavedPiece::new).collect(),
        }
    }

    pub fn restore(self) -> Result<Part> {
        let pieces = self.pieces.into_iter().map(SavedPiece::restore).collect::<Result<_>>()?;
        Part::new(self.job.restore()?, Share::new(self.index, self.count)?, self.program, pieces)
    }
}
