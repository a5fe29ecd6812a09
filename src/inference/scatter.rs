//! Some figures, and how far from them the truth may be.

use nalgebra::{DMatrix, DVector};

use crate::error::{Result, error};
use crate::math::monte_carlo::Figure;
use crate::math::normal;
use crate::math::statistics::standard_deviation;

/// The column that holds the largest Monte Carlo error of a row's edges.
pub(crate) const MC_ERROR: &str = "band_mc";

/// The probability that an interval holds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Level {
    probability: f64,
    /// In standard deviations of a normal law.
    pub half_width: f64,
}

impl Level {
    pub fn new(probability: f64) -> Result<Self> {
        let half_width = normal::half_width(probability);
        let half_width =
            half_width.ok_or_else(|| error!("`level` must lie between 0 and 1, as 0.9 does"))?;
        Ok(Self { probability, half_width })
    }

    /// The probability below each end.
    pub fn ends(self) -> [f64; 2] {
        [0.5 - self.probability / 2.0, 0.5 + self.probability / 2.0]
    }
}

impl Default for Level {
    fn default() -> Self {
        Self { probability: 0.9, half_width: normal::half_width(0.9).unwrap_or_default() }
    }
}

impl std::fmt::Display for Level {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}%", (self.probability * 1e6).round() / 1e4)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Interval {
    pub lower: f64,
    pub upper: f64,
    /// The larger Monte Carlo error of the two, if they were drawn.
    pub mc_error: Option<f64>,
}

impl Interval {
    pub fn of_draws(draws: &[f64], level: Level) -> Self {
        let [low, high] = level.ends().map(|end| Figure::quantile_of(draws, end));
        Self { lower: low.value, upper: high.value, mc_error: Some(low.error.max(high.error)) }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Scatter {
    /// At the estimates.
    pub centre: Vec<f64>,
    /// A column for each figure: its slopes, or its draws less the centre.
    pub deviations: DMatrix<f64>,
    pub is_drawn: bool,
    pub warnings: Vec<String>,
}

impl Scatter {
    pub fn sd(&self, figure: usize) -> f64 {
        let column = self.deviations.column(figure);
        match self.is_drawn {
            true => standard_deviation(column.as_slice()).unwrap_or_default(),
            false => column.norm(),
        }
    }

    pub fn covariance(&self) -> DMatrix<f64> {
        let mut deviations = self.deviations.clone();
        if self.is_drawn {
            let degrees = (deviations.nrows() - 1) as f64;
            for mut column in deviations.column_iter_mut() {
                column.add_scalar_mut(-column.mean());
                column.unscale_mut(degrees.sqrt());
            }
        }
        deviations.tr_mul(&deviations)
    }

    /// A warning if the draws spread much further than these standard deviations say.
    pub fn disagreement(&self, by_delta: &dyn Fn(usize) -> f64) -> Option<String> {
        let (level, figures) = (Level::default(), 0..self.centre.len());
        let drawn: f64 = figures
            .clone()
            .map(|i| self.interval(i, level))
            .map(|band| band.upper - band.lower)
            .sum();
        let rounding = 1e-9 * self.centre.iter().map(|x| x.abs()).sum::<f64>();
        let linear = 2.0 * level.half_width * figures.map(by_delta).sum::<f64>();
        (drawn > 2.0 * linear + rounding).then(|| {
            "the draws spread over twice as far as the delta method says, so some errors are too \
             wide for a normal law; compare .with_errors(\"hessian\"), or hold such parameters"
                .into()
        })
    }

    pub fn draws(&self, figure: usize) -> DVector<f64> {
        self.deviations.column(figure).add_scalar(self.centre[figure])
    }

    pub fn interval(&self, figure: usize, level: Level) -> Interval {
        let centre = self.centre[figure];
        if self.is_drawn {
            return Interval::of_draws(self.draws(figure).as_slice(), level);
        }
        let reach = level.half_width * self.sd(figure);
        Interval { lower: centre - reach, upper: centre + reach, mc_error: None }
    }
}
