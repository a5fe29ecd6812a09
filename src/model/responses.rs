//! What a model expects under P: term premiums, impulse responses and half-lives.

use super::coefficients::Coefficients;
use super::measure::Measure;
use super::measurement::Signal;
use super::measurement::leaf::{Key, Rate};
use super::pricing::{check_maturity, finite};
use crate::error::{Result, ensure};
use crate::math::moments::Moments;
use crate::math::process::Process;
use crate::math::root::root_between;

/// Half-lives are looked for between these, in years.
const SHORTEST: f64 = 1e-6;
const LONGEST: f64 = 1e10;

/// A stretch of one curve, in years from now.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    pub curve: usize,
    pub from: f64,
    pub to: f64,
}

impl Span {
    pub fn new(curve: usize, start: Option<f64>, maturity: f64) -> Result<Self> {
        check_maturity(maturity)?;
        ensure!(
            start.is_none_or(|start| (0.0..maturity).contains(&start)),
            "`start` must lie between 0 and the maturity, where the span ends: five years in five \
             is the maturity \"10y\" with `start: \"5y\"`"
        );
        Ok(Self { curve, from: start.unwrap_or(0.0), to: maturity })
    }
}

impl Coefficients {
    /// The average forward rate or spread, which from zero is the zero rate.
    pub fn forward_over(&self, Span { curve, from, to }: Span) -> Result<Signal> {
        let signal = self.signal(|prices| vec![prices.curve_average(curve, from, to)])?;
        finite(signal.value(&vec![1.0; self.p.size()]), to)?;
        Ok(signal)
    }

    /// That less the [expectation](Self::expectation_between).
    pub fn premium_over(&self, Span { curve, from, to }: Span) -> Result<Signal> {
        self.signal(|prices| {
            let forward = prices.curve_average(curve, from, to);
            prices.outlook = (Key(from), Key(to));
            let expected = prices.average(Rate::own(curve), 0.0, 0.0);
            vec![prices.sum(0.0, &[(forward, 1.0), (expected, -1.0)])]
        })
    }

    /// The zero rate of one maturity as it is expected under P at each of the horizons.
    pub fn expected_yields(&self, curve: usize, maturity: f64, horizons: &[f64]) -> Result<Signal> {
        horizons.iter().chain([&maturity]).copied().try_for_each(check_maturity)?;
        self.signal(|prices| {
            let expected = |&horizon: &f64| {
                prices.outlook = (Key(horizon), Key(horizon));
                prices.curve_average(curve, 0.0, maturity)
            };
            horizons.iter().map(expected).collect()
        })
    }

    /// The average short rate (or short spread) expected under P between two times, which may be
    /// equal, as a function of the state.
    pub fn expectation_between(&self, curve: usize, from: f64, to: f64) -> Result<Signal> {
        [from, to].into_iter().try_for_each(check_maturity)?;
        let signal = self.signal(|prices| {
            prices.outlook = (Key(from), Key(to));
            vec![prices.average(Rate::own(curve), 0.0, 0.0)]
        })?;
        ensure!(
            signal.value(&vec![1.0; self.p.size()]).is_finite(),
            "the expected short rate overflows: the model explodes under P"
        );
        Ok(signal)
    }

    /// A factor's volatility over a year, at the long-run mean if it depends on the state.
    pub fn typical_jump(&self, factor: usize) -> Result<f64> {
        let process = self.p.as_diffusion();
        let covariance = match process.roots[..] {
            [] => process.covariance.clone(),
            _ => process.covariance_at(&self.stationary_law()?.shift),
        };
        Ok(covariance[(factor, factor)].value().sqrt())
    }

    /// The expected change of every factor, some time after one alone jumps by `size`.
    pub fn response(&self, factor: usize, size: f64, time: f64) -> Result<Vec<f64>> {
        let transition = Moments::over(&self.p, &[], time).transition;
        let changes: Vec<f64> = transition.column(factor).map(|x| x.value() * size).collect();
        ensure!(
            changes.iter().all(|x| x.is_finite()),
            "the response overflows: the model explodes under P"
        );
        Ok(changes)
    }

    /// The years until a jump in each factor alone has first fallen to half, if it ever does.
    pub fn half_lives(&self, measure: Measure) -> Vec<Option<f64>> {
        let process = self.process(measure);
        (0..process.size()).map(|factor| half_life(&process, factor)).collect()
    }
}

fn half_life(process: &Process, factor: usize) -> Option<f64> {
    let excess =
        |time: f64| Moments::over(process, &[], time).transition[(factor, factor)].value() - 0.5;
    let times = std::iter::successors(Some(SHORTEST), |time| Some(time * 1.1));
    let late = times.take_while(|&time| time < LONGEST).find(|&time| excess(time) <= 0.0)?;
    let early = if late > SHORTEST { late / 1.1 } else { 0.0 };
    root_between(excess, (early, excess(early)), (late, excess(late))).or(Some(late))
}
