//! The law of each name's own time of default.

use std::collections::BTreeMap;

use super::cohort::{Amount, Cohort};
use super::dynamics::Dynamics;
use super::holding::Holding;
use super::portfolio::{Driver, Portfolio};
use super::single_name::SingleName;
use super::tabulated::Tabulated;
use crate::error::Result;
use crate::instruments::step_curve::StepCurve;
use crate::math::process::Linear;
use crate::model::coefficients::Coefficients;
use crate::model::matching::Target;
use crate::model::shift::Shift;

/// The part of a name's intensity that is a known function of time: the shift that matches its own
/// credit curve or else its class's, and any bump.
pub(super) struct KnownHazard {
    shift: Option<Shift>,
    bump: f64,
}

impl KnownHazard {
    /// Of an intensity that is `scale` times the class's spread. `None` if there is no such part.
    pub fn of(
        (dynamics, coefficients): (&Dynamics, &Coefficients),
        (holding, scale): (&Holding, f64),
        horizon: f64,
    ) -> Result<Option<Self>> {
        let shift = match &holding.curve {
            None => coefficients.shift(holding.class, scale, horizon)?,
            Some(curve) => {
                let target =
                    Target::today(coefficients, curve.intensity.clone(), &dynamics.state.values);
                let intensity = coefficients.rates[holding.class].scaled(scale);
                Some(Shift::new(coefficients, &intensity, &target, horizon)?)
            }
        };
        Ok((shift.is_some() || holding.bump != 0.0).then_some(Self { shift, bump: holding.bump }))
    }

    pub fn integral(&self, time: f64) -> f64 {
        self.shift.as_ref().map_or(0.0, |shift| shift.integral(time)) + self.bump * time
    }

    pub fn lowest(&self) -> f64 {
        self.shift.as_ref().map_or(0.0, |shift| shift.lowest().1) + self.bump
    }
}

impl Portfolio {
    pub(super) fn single_name<'a>(
        &'a self,
        dynamics: &'a Dynamics,
        class: usize,
        recovery: f64,
    ) -> SingleName<'a> {
        SingleName {
            model: &dynamics.model,
            curve: class,
            state: &dynamics.state,
            recovery,
            spread_is: self.spread_is(),
            measure: self.measure,
            discount: Some(&self.discount),
        }
    }

    /// By cohort, a hazard rate that gives its probabilities of survival. For a factor model they
    /// hold at the positive `times`, at the horizon, and at the maturities of the cohort's bonds.
    pub(super) fn hazards(&self, times: &[f64]) -> Result<Vec<StepCurve>> {
        let cohorts = self.cohorts();
        let copula = match &self.driver {
            Driver::Copula(copula) => copula,
            Driver::Factors(dynamics) => {
                let coefficients = Coefficients::of(&dynamics.model)?;
                let hazards = |cohort| self.through((dynamics, &coefficients), cohort, times);
                return cohorts.iter().map(hazards).collect();
            }
        };
        let hazards = |cohort: &Cohort| match &cohort.holding.curve {
            Some(curve) => Ok(curve.intensity.clone()),
            None => {
                let rate = copula.classes[cohort.holding.class].flat_rate().unwrap_or_default();
                let scale = self.spread_is().scale(cohort.recovery())?;
                Ok(StepCurve::flat(scale * rate + cohort.holding.bump))
            }
        };
        cohorts.iter().map(hazards).collect()
    }

    fn through(
        &self,
        (dynamics, coefficients): (&Dynamics, &Coefficients),
        cohort: &Cohort,
        times: &[f64],
    ) -> Result<StepCurve> {
        let (horizon, state) = (self.horizon()?, &dynamics.state.values);
        let maturities = cohort.positions.iter().map(|position| position.maturity.min(horizon));
        let mut times: Vec<f64> =
            times.iter().copied().chain(maturities).chain([horizon]).collect();
        times.sort_by(f64::total_cmp);
        times.dedup_by(|later, earlier| *later < *earlier + 1e-9);
        let (scale, last) = (self.spread_is().scale(cohort.recovery())?, times[times.len() - 1]);
        let intensity = [coefficients.rates[cohort.holding.class].scaled(scale)];
        let transform =
            coefficients.transform(self.measure, &intensity, &Linear::zero(state.len()), last)?;
        let known = KnownHazard::of((dynamics, coefficients), (cohort.holding, scale), last)?;
        let mut before = (0.0, 0.0);
        let rate = |&time: &f64| {
            let total = transform.at(0, time).at(state)
                + known.as_ref().map_or(0.0, |known| known.integral(time));
            let (start, so_far) = std::mem::replace(&mut before, (time, total));
            (total - so_far) / (time - start)
        };
        StepCurve::new(&times[..times.len() - 1], &times.iter().map(rate).collect::<Vec<_>>())
    }

    /// What the model's own survival probabilities add up to.
    pub(super) fn expected_defaults(&self) -> Result<f64> {
        let (cohorts, horizon) = (self.cohorts(), self.horizon()?);
        let expected = cohorts.iter().zip(self.hazards(&[])?).map(|(cohort, hazards)| {
            cohort.names as f64 * (1.0 - hazards.decay(cohort.maturity().min(horizon)))
        });
        Ok(expected.sum())
    }

    /// Of par. A default is discounted from the middle of a step of four days.
    pub(super) fn mean_pv_loss(&self) -> Result<f64> {
        let horizon = self.horizon()?;
        if let Driver::Factors(dynamics) = &self.driver
            && self.holdings.iter().all(|holding| holding.curve.is_none())
        {
            return self.mean_pv_loss_by_class(dynamics, horizon);
        }
        let mut times = Tabulated::times(horizon);
        let discount = Tabulated::new(1, self.discount.factors(&times)?);
        times.retain(|&time| time > 0.0 && time < horizon);
        let mut total = 0.0;
        for (cohort, hazards) in self.cohorts().iter().zip(self.hazards(&times)?) {
            let (mut from, mut alive) = (0.0, cohort.names as f64);
            for (until, loss) in cohort.stages(Amount::Loss, horizon) {
                let within = times.partition_point(|&time| time <= from)
                    ..times.partition_point(|&time| time < until);
                for &to in times[within].iter().chain([&until]) {
                    let left = cohort.names as f64 * hazards.decay(to);
                    total += loss * (alive - left) * discount.first_at((from + to) / 2.0);
                    (from, alive) = (to, left);
                }
            }
        }
        Ok(total)
    }

    /// To rounding error, if no bond is repaid before the horizon.
    fn mean_pv_loss_by_class(&self, dynamics: &Dynamics, horizon: f64) -> Result<f64> {
        let coefficients = Coefficients::of(&dynamics.model)?;
        let mut losses = BTreeMap::<(usize, u64), f64>::new();
        for cohort in self.cohorts().iter().filter(|cohort| cohort.recovery() < 1.0) {
            let key = (cohort.holding.class, cohort.recovery().to_bits());
            *losses.entry(key).or_default() +=
                cohort.names as f64 * cohort.amount(Amount::Loss, horizon);
        }
        let values = losses.into_iter().map(|((class, recovery), loss)| {
            let name = self.single_name(dynamics, class, f64::from_bits(recovery));
            let of_par = name.obligor(&coefficients)?.expected_loss(self.measure, horizon)?;
            Ok(loss / (1.0 - name.recovery) * of_par)
        });
        values.sum()
    }
}
