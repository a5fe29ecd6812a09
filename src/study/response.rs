//! Impulse responses: how the expectations under P change after one factor alone jumps.
//!
//! ```text
//! response of y at t = E[y_t | state + jump] - E[y_t | state].
//! ```
//!
//! Only above a lower bound does that depend on the state (Koop, Pesaran and Potter, 1996).

use crate::data::maturity::Maturity;
use crate::data::table::{Format, Table};
use crate::error::{Result, ensure};
use crate::inference::scatter::{Interval, Level, MC_ERROR};
use crate::inference::situations::{Situation, Sources};
use crate::model::affine::Model;
use crate::model::coefficients::Coefficients;

/// A response is tabulated at this many times after the shock.
const STEPS: usize = 120;

const BASIS_POINTS: Format = Format::BasisPoints(2);

/// A jump, and what to follow after it.
pub(crate) struct Impulse<'a> {
    model: &'a Model,
    factor: usize,
    jump: f64,
    times: Vec<f64>,
    /// Beside the factors.
    yields: &'a [(usize, Maturity)],
    notes: Vec<String>,
}

impl<'a> Impulse<'a> {
    /// Without a size, the jump is a year's volatility.
    pub fn new(
        model: &'a Model,
        shock: &str,
        size: Option<f64>,
        years: f64,
        yields: &'a [(usize, Maturity)],
    ) -> Result<Self> {
        let (coefficients, factor) = (Coefficients::of(model)?, model.factor_index(shock)?);
        ensure!(years > 0.0, "`years` must be positive");
        let typical = || coefficients.typical_jump(factor).map_err(|e| e.at("give a `size`"));
        let times = (0..=STEPS).map(|step| years * step as f64 / STEPS as f64).collect();
        let note = size.is_none() && !coefficients.p.roots.is_empty();
        let notes = Vec::from_iter(
            note.then(|| "The jump is a year's volatility at the long-run mean.".into()),
        );
        Ok(Self { model, factor, jump: size.map_or_else(typical, Ok)?, times, yields, notes })
    }

    pub fn depends_on_state(&self) -> bool {
        self.model.bound.is_some() && !self.yields.is_empty()
    }

    /// By series and then time.
    fn figures(&self, model: &Model, state: &[f64]) -> Result<Vec<f64>> {
        let coefficients = Coefficients::of(model)?;
        let moves =
            self.times.iter().map(|&time| coefficients.response(self.factor, self.jump, time));
        let moves: Vec<Vec<f64>> = moves.collect::<Result<_>>()?;
        let mut figures: Vec<f64> =
            (0..state.len()).flat_map(|k| moves.iter().map(move |x| x[k])).collect();
        let mut jumped = state.to_vec();
        jumped[self.factor] += self.jump;
        for &(curve, maturity) in self.yields {
            if self.depends_on_state() {
                let expected =
                    coefficients.expected_yields(curve, maturity.years(), &self.times)?;
                figures.extend(
                    expected.values(&jumped).iter().zip(expected.values(state)).map(|(a, b)| a - b),
                );
            } else {
                let slope = coefficients.zero_rate(curve, maturity.years())?.slope(state);
                figures.extend(
                    moves.iter().map(|x| x.iter().zip(&slope).map(|(x, b)| x * b).sum::<f64>()),
                );
            }
        }
        ensure!(figures.iter().all(|x| x.is_finite()), "the response overflows");
        Ok(figures)
    }

    fn tabulated(&self, figures: &[f64], intervals: &[Interval]) -> Table {
        let (model, rows) = (self.model, self.times.len());
        let title = format!(
            "Response to a jump of {:.1} bp in {}",
            self.jump * 1e4,
            model.factors[self.factor].name
        );
        let mut table = Table::new(title).with("years", Format::Plain, self.times.iter().copied());
        let yields =
            self.yields.iter().map(|&(curve, maturity)| model.curves[curve].label(maturity));
        for (k, name) in model.factor_labels().into_iter().chain(yields).enumerate() {
            table = table.with(&name, BASIS_POINTS, figures[k * rows..][..rows].iter().copied());
            if let Some(own) = intervals.chunks(rows).nth(k) {
                table = table
                    .with(
                        &format!("{name}_lower"),
                        BASIS_POINTS,
                        own.iter().map(|interval| interval.lower),
                    )
                    .with(
                        &format!("{name}_upper"),
                        BASIS_POINTS,
                        own.iter().map(|interval| interval.upper),
                    );
            }
        }
        let largest = |row: usize| {
            intervals.iter().skip(row).step_by(rows).filter_map(|i| i.mc_error).reduce(f64::max)
        };
        if largest(0).is_some() {
            table = table.with(MC_ERROR, BASIS_POINTS, (0..rows).map(largest));
        }
        table.with_notes(&self.notes)
    }

    pub fn table(&self, state: &[f64]) -> Result<Table> {
        Ok(self.tabulated(&self.figures(self.model, state)?, &[]))
    }

    /// From the state in that row of the sample, with the band's warnings. The jump keeps its size.
    pub fn with_bands(
        &self,
        sources: &Sources,
        row: usize,
        level: Level,
    ) -> Result<(Table, Vec<String>)> {
        let (variants, date) =
            (sources.situations(row..row + 1, false)?, sources.paths.filtered.dates()[row]);
        let figures = |Situation { model, states }: &Situation| {
            self.figures(&model.clone().on_date(date), states.as_slice())
        };
        let scatter = variants.scatter(sources.interrupt, &figures)?;
        let intervals: Vec<Interval> =
            (0..scatter.centre.len()).map(|i| scatter.interval(i, level)).collect();
        let note = format!(
            "The bands hold {level} probability at each time, by {}.",
            variants.plan.describe()
        );
        Ok((self.tabulated(&scatter.centre, &intervals).with_notes([note]), scatter.warnings))
    }
}
