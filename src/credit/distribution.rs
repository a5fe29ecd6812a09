//! The law of one figure: simulated, with standard errors, or exact.
//!
//! With `q` the least value whose probability reaches the level `a`, the expected shortfall is
//!
//! ```text
//! q + E[max(X - q, 0)] / (1 - a),
//! ```
//!
//! which also holds where the law has a step at `q`.

use std::sync::Arc;

use crate::data::table::{Format, Table};
use crate::error::{Result, ensure, error};
use crate::math::monte_carlo::{Figure, quantile_error};

/// The probabilities of the quantiles that a summary shows.
const SHOWN: [f64; 8] = [0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99];

/// Cumulative probabilities closer than this to a level have reached it.
const SAME_LEVEL: f64 = 1e-12;

#[derive(Debug)]
enum Law {
    Sample {
        by_path: Vec<f64>,
        run: usize,
    },
    /// Ascending values with their probabilities.
    Atoms(Vec<(f64, f64)>),
    /// Nothing else is known.
    Mean(f64),
}

#[derive(Clone, Debug)]
pub(crate) struct Distribution {
    pub title: String,
    law: Arc<Law>,
    /// Of the pool or contract that it belongs to.
    pub assumptions: Arc<[String]>,
}

fn check_level(level: f64) -> Result<()> {
    ensure!(
        level > 0.0 && level < 1.0,
        "the level must lie between 0 and 1, as 0.99 does, not {level}"
    );
    Ok(())
}

impl Distribution {
    fn new(title: &str, law: Law) -> Self {
        Self { title: title.to_owned(), law: Arc::new(law), assumptions: Arc::default() }
    }

    pub fn of_sample(title: &str, by_path: Vec<f64>, run: usize) -> Self {
        Self::new(title, Law::Sample { by_path, run })
    }

    pub fn of_atoms(title: &str, atoms: Vec<(f64, f64)>) -> Self {
        Self::new(title, Law::Atoms(atoms))
    }

    pub fn of_mean(title: &str, mean: f64) -> Self {
        Self::new(title, Law::Mean(mean))
    }

    pub fn assuming(self, assumptions: &Arc<[String]>) -> Self {
        Self { assumptions: assumptions.clone(), ..self }
    }

    pub fn by_path(&self) -> Result<&[f64]> {
        match &*self.law {
            Law::Sample { by_path, .. } => Ok(by_path),
            _ => Err(error!("an exact result has no paths; use .simulate(...)")),
        }
    }

    pub fn is_simulated(&self) -> bool {
        self.by_path().is_ok()
    }

    fn only_mean(&self) -> crate::Error {
        error!(
            "of the {}, .exact() gives only the mean; use .simulate(...)",
            self.title.to_lowercase()
        )
    }

    pub fn expectation(&self, function: &dyn Fn(f64) -> f64) -> Result<Figure> {
        match &*self.law {
            Law::Sample { by_path, run } => {
                Ok(Figure::mean_of(&by_path.iter().map(|&x| function(x)).collect::<Vec<_>>(), *run))
            }
            Law::Atoms(atoms) => {
                Ok(Figure::exact(atoms.iter().map(|&(x, p)| p * function(x)).sum()))
            }
            Law::Mean(_) => Err(self.only_mean()),
        }
    }

    pub fn mean(&self) -> Figure {
        match &*self.law {
            Law::Sample { by_path, run } => Figure::mean_of(by_path, *run),
            Law::Atoms(atoms) => Figure::exact(atoms.iter().map(|(x, p)| p * x).sum()),
            Law::Mean(mean) => Figure::exact(*mean),
        }
    }

    pub fn sd(&self) -> Result<Figure> {
        let mean = self.mean().value;
        let variance = self.expectation(&|x| (x - mean).powi(2))?;
        let value = variance.value.sqrt();
        Ok(Figure { value, error: if value > 0.0 { variance.error / (2.0 * value) } else { 0.0 } })
    }

    /// The probability of `x` or less.
    pub fn cdf(&self, x: f64) -> Result<Figure> {
        // Sums of equal losses miss their round values by a rounding error.
        self.expectation(&|value| f64::from(value <= x + 1e-12 * x.abs()))
    }

    /// The least value at which the probability reaches `level`.
    pub fn at_level(&self, level: f64) -> Result<f64> {
        match &*self.law {
            Law::Sample { by_path, .. } => {
                let rank = ((level - SAME_LEVEL) * by_path.len() as f64).ceil() as usize;
                Ok(*by_path
                    .clone()
                    .select_nth_unstable_by(rank.clamp(1, by_path.len()) - 1, f64::total_cmp)
                    .1)
            }
            Law::Atoms(atoms) => {
                let mut total = 0.0;
                let reaches = |atom: &&(f64, f64)| {
                    total += atom.1;
                    total >= level - SAME_LEVEL
                };
                Ok(atoms.iter().find(reaches).unwrap_or(&atoms[atoms.len() - 1]).0)
            }
            Law::Mean(_) => Err(self.only_mean()),
        }
    }

    pub fn quantile(&self, level: f64) -> Result<Figure> {
        check_level(level)?;
        let value = self.at_level(level)?;
        let Ok(by_path) = self.by_path() else { return Ok(Figure::exact(value)) };
        Ok(Figure {
            value,
            error: quantile_error(level, by_path.len(), |other| self.at_level(other))?,
        })
    }

    /// The mean of the worst `1 - level` of outcomes, which may split those at the quantile.
    pub fn expected_shortfall(&self, level: f64) -> Result<Figure> {
        let threshold = self.tail_threshold(level)?;
        let excess = self.expectation(&|x| (x - threshold).max(0.0))?.scaled((1.0 - level).recip());
        Ok(Figure { value: threshold + excess.value, ..excess })
    }

    /// The quantile, if there are paths enough beyond it to estimate a mean and its error.
    pub fn tail_threshold(&self, level: f64) -> Result<f64> {
        check_level(level)?;
        let needed = (10.0 / (1.0 - level) - 1e-6).ceil();
        ensure!(
            self.by_path().ok().is_none_or(|by_path| by_path.len() as f64 >= needed),
            "the tail beyond {level} needs at least {needed} paths"
        );
        self.at_level(level)
    }

    /// Each statistic that the law gives, under its name.
    pub fn statistics(&self) -> Vec<(String, Option<Figure>)> {
        let percent = |level: f64| format!("{:02}", (level * 100.0).round());
        let mut rows =
            vec![("mean".to_owned(), Some(self.mean())), ("sd".to_owned(), self.sd().ok())];
        rows.extend(SHOWN.map(|level| (format!("q{}", percent(level)), self.quantile(level).ok())));
        rows.extend(
            [0.95, 0.99].map(|level| {
                (format!("es{}", percent(level)), self.expected_shortfall(level).ok())
            }),
        );
        rows
    }

    /// Adds the statistics as a column, and for a sample their errors as another.
    pub fn add_to(&self, table: Table, [value, error]: [&str; 2]) -> Table {
        let rows = self.statistics();
        let table = match table.columns[..] {
            [] => table.with("statistic", Format::Plain, rows.iter().map(|row| row.0.as_str())),
            _ => table,
        };
        let table = table.with(value, Format::Plain, rows.iter().map(|row| Some(row.1?.value)));
        match self.is_simulated() {
            true => table.with(error, Format::Plain, rows.iter().map(|row| Some(row.1?.error))),
            false => table,
        }
    }

    pub fn table(&self) -> Table {
        let table = self.add_to(Table::new(&self.title), ["value", "error"]);
        table.with_notes([LEGEND]).with_notes(&*self.assumptions)
    }
}

pub(super) const LEGEND: &str =
    "q95 is the 95% quantile, or value at risk; es95 the expected shortfall beyond it.";
