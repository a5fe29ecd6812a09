//! What a model expects under P: term premiums, impulse responses and half-lives.

use super::affine::Model;
use super::coefficients::Coefficients;
use crate::data::maturity::Maturity;
use crate::data::table::{Format, Table};
use crate::error::{Result, ensure};
use crate::math::flow::Flow;
use crate::math::process::{Linear, Process};
use crate::math::tape::Var;

/// A response is tabulated at this many times after the shock.
const STEPS: u32 = 120;

/// Half-lives are looked for between these, in years.
const SHORTEST: f64 = 1e-6;
const LONGEST: f64 = 1e10;

impl Coefficients {
    /// The average short rate (or short spread) expected under P until `maturity`, as a function
    /// of the state.
    pub fn expectation(&self, curve: usize, maturity: f64) -> Result<Linear> {
        let short = self.loadings(curve, maturity).and_then(|_| self.loadings(curve, 0.0))?;
        if maturity < 1e-100 {
            return Ok(short);
        }
        let average =
            Flow::over(&self.p, &[short], maturity).integrals[0].mean.scaled(maturity.recip());
        ensure!(
            average.is_finite(),
            "the expected short rate overflows: the model explodes under P"
        );
        Ok(average)
    }
}

impl Model {
    /// The expected change of each factor, and of the given yields or spreads, after one factor
    /// alone jumps. By default it jumps by its volatility over a year, at the long-run mean.
    pub fn impulse_response(
        &self,
        shock: &str,
        size: Option<f64>,
        years: f64,
        series: &[(usize, Maturity)],
    ) -> Result<Table> {
        let (names, coefficients) = (self.factor_names(), Coefficients::of(self)?);
        let j = self.factor_index(shock)?;
        ensure!(years > 0.0, "`years` must be positive");
        let size = match size {
            Some(size) => size,
            None if coefficients.p.roots.is_empty() => {
                coefficients.p.covariance[(j, j)].value().sqrt()
            }
            None => {
                let law =
                    coefficients.stationary_law().map_err(|error| error.at("give a `size`"))?;
                coefficients.p.covariance_at(&law.shift)[(j, j)].value().sqrt()
            }
        };
        let times: Vec<f64> =
            (0..=STEPS).map(|step| years * f64::from(step) / f64::from(STEPS)).collect();
        let moved = |&time: &f64| {
            Flow::over(&coefficients.p, &[], time)
                .transition
                .column(j)
                .map(|x| x.value() * size)
                .collect()
        };
        let states: Vec<Vec<f64>> = times.iter().map(moved).collect();
        ensure!(
            states.iter().flatten().all(|x| x.is_finite()),
            "the response overflows: the model explodes under P"
        );

        let title = format!("Response to a jump of {:.1} bp in {shock}", size * 1e4);
        let mut table = Table::new(title).with("years", Format::Plain, times.iter().copied());
        for (k, name) in names.iter().enumerate() {
            table = table.with(name, Format::BasisPoints(2), states.iter().map(|state| state[k]));
        }
        for &(curve, maturity) in series {
            let line =
                Linear { constant: Var::ZERO, ..coefficients.loadings(curve, maturity.years())? };
            table = table.with(
                &self.curves[curve].label(maturity),
                Format::BasisPoints(2),
                states.iter().map(|s| line.at(s)),
            );
        }
        Ok(table)
    }

    /// The years until a jump in each factor alone has first fallen to half, under P and Q.
    pub fn half_lives(&self) -> Result<Table> {
        let coefficients = Coefficients::of(self)?;
        let of = |process: &Process| {
            (0..self.factors.len()).map(|j| half_life(process, j)).collect::<Vec<_>>()
        };
        Ok(Table::new("Half-lives in years; empty where a jump never halves")
            .with("factor", Format::Plain, self.factor_names())
            .with("p", Format::Plain, of(&coefficients.p))
            .with("q", Format::Plain, of(&coefficients.q)))
    }
}

fn half_life(process: &Process, factor: usize) -> Option<f64> {
    let has_halved =
        |time: f64| Flow::over(process, &[], time).transition[(factor, factor)].value() <= 0.5;
    let times = std::iter::successors(Some(SHORTEST), |time| Some(time * 1.1));
    let mut late = times.take_while(|&time| time < LONGEST).find(|&time| has_halved(time))?;
    let mut early = if late > SHORTEST { late / 1.1 } else { 0.0 };
    for _ in 0..50 {
        let middle = (early + late) / 2.0;
        *(if has_halved(middle) { &mut late } else { &mut early }) = middle;
    }
    Some(late)
}
