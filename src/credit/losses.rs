//! What a portfolio loses, from a simulation or exactly.

use std::sync::Arc;

use super::cohort::Amount;
use super::distribution::{Distribution, LEGEND};
use super::exact_law::ExactLaw;
use super::monte_carlo::SimulatedDefaults;
use super::portfolio::Portfolio;
use super::terms::payment_times;
use crate::data::table::{Format, Table};
use crate::error::{Result, error};
use crate::interrupt::Interrupt;
use crate::math::monte_carlo::Figure;
use crate::words::years;

/// A rarer negative intensity moves no figure.
const NEGLIGIBLE_SHARE: f64 = 1e-3;

const TITLES: [&str; 3] = ["Number of defaults", "Loss", "Discounted loss"];

enum Source {
    Simulated(SimulatedDefaults),
    /// The law of the number of defaults, and that of the loss.
    Exact(ExactLaw, ExactLoss),
}

enum ExactLoss {
    /// Each default loses so much.
    PerDefault(f64),
    Own(ExactLaw),
}

#[derive(Clone)]
pub(crate) struct Losses {
    pub portfolio: Arc<Portfolio>,
    pub horizon: f64,
    source: Arc<Source>,
    /// By the horizon.
    pub defaults: Distribution,
    pub loss: Distribution,
    pub pv_loss: Distribution,
    pub assumptions: Arc<[String]>,
    /// Beyond those of the pool.
    pub warnings: Vec<String>,
}

impl Source {
    /// The number of defaults and the loss by a time.
    fn until(&self, time: f64, interrupt: &Interrupt) -> Result<[Distribution; 2]> {
        interrupt.check()?;
        Ok(match self {
            Self::Simulated(events) => {
                let counts = events.sums(|default| f64::from(default.time <= time));
                let losses =
                    events.sums(|default| if default.time <= time { default.loss } else { 0.0 });
                [(TITLES[0], counts), (TITLES[1], losses)]
                    .map(|(title, sums)| Distribution::of_sample(title, sums, events.run))
            }
            Self::Exact(counts, loss) => {
                let counts = counts.at(time, f64::INFINITY, interrupt)?;
                let losses = match loss {
                    ExactLoss::PerDefault(loss) => {
                        counts.iter().map(|(k, p)| (k * loss, *p)).collect()
                    }
                    ExactLoss::Own(law) => law.at(time, f64::INFINITY, interrupt)?,
                };
                [(TITLES[0], counts), (TITLES[1], losses)]
                    .map(|(title, atoms)| Distribution::of_atoms(title, atoms))
            }
        })
    }
}

fn negative_intensity(
    portfolio: &Portfolio,
    events: &SimulatedDefaults,
    defaults: &Distribution,
) -> Option<String> {
    (events.negative_share > NEGLIGIBLE_SHARE).then(|| {
        let priced = portfolio
            .expected_defaults()
            .map(|expected| format!(", where the model's prices imply {expected:.3}"));
        format!(
            "the intensity was negative {:.1}% of the time. That gives hazard back, but revives \
             no name, so {:.3} defaults are expected{}",
            events.negative_share * 100.0,
            defaults.mean().value,
            priced.unwrap_or_default()
        )
    })
}

impl Losses {
    fn new(
        portfolio: &Portfolio,
        source: Source,
        pv_loss: Distribution,
        interrupt: &Interrupt,
    ) -> Result<Self> {
        let horizon = portfolio.horizon()?;
        let [defaults, loss] = source.until(horizon, interrupt)?;
        let (mut warnings, mut assumptions) =
            (Vec::from_iter(portfolio.model_warning()?), portfolio.assumptions());
        match &source {
            Source::Simulated(events) => {
                warnings.extend(negative_intensity(portfolio, events, &defaults))
            }
            Source::Exact(_, ExactLoss::Own(law)) => assumptions.extend(law.rounding()),
            Source::Exact(..) => {}
        }
        let assumptions = assumptions.into();
        let [defaults, loss, pv_loss] = [defaults, loss, pv_loss].map(|x| x.assuming(&assumptions));
        let (portfolio, source) = (Arc::new(portfolio.clone()), Arc::new(source));
        Ok(Self { portfolio, horizon, source, defaults, loss, pv_loss, assumptions, warnings })
    }

    pub fn of_paths(
        portfolio: &Portfolio,
        events: SimulatedDefaults,
        interrupt: &Interrupt,
    ) -> Result<Self> {
        let discounted = events.sums(|default| default.loss * default.discount);
        let pv_loss = Distribution::of_sample(TITLES[2], discounted, events.run);
        Self::new(portfolio, Source::Simulated(events), pv_loss, interrupt)
    }

    pub fn exact(portfolio: &Portfolio, interrupt: &Interrupt) -> Result<Self> {
        let loss = match portfolio.ratio(Amount::Loss, Amount::Defaults)? {
            Some(loss) if loss >= 0.0 => ExactLoss::PerDefault(loss),
            _ => ExactLoss::Own(ExactLaw::new(portfolio, Amount::Loss)?),
        };
        let source = Source::Exact(ExactLaw::new(portfolio, Amount::Defaults)?, loss);
        let pv_loss = Distribution::of_mean(TITLES[2], portfolio.mean_pv_loss()?);
        Self::new(portfolio, source, pv_loss, interrupt)
    }

    pub fn events(&self) -> Result<&SimulatedDefaults> {
        match &*self.source {
            Source::Simulated(events) => Ok(events),
            Source::Exact(..) => Err(error!("an exact result has no paths; use .simulate(...)")),
        }
    }

    pub fn table(&self) -> Table {
        let method = match self.events() {
            Ok(events) => {
                let steps = events.steps.map(|steps| format!(" of {steps} steps"));
                format!("{} simulated paths{}", events.paths, steps.unwrap_or_default())
            }
            Err(_) => "exact".to_owned(),
        };
        let table = Table::new(format!(
            "Losses over {} under {:?}: {method}",
            years((self.horizon * 1e4).round() / 1e4),
            self.portfolio.measure
        ));
        let table = self.defaults.add_to(table, ["defaults", "defaults_error"]);
        let table = self.loss.add_to(table, ["loss", "loss_error"]);
        let table = self.pv_loss.add_to(table, ["pv_loss", "pv_loss_error"]);
        let units = format!(
            "Losses are in units of notional, of which the pool has {}; pv_loss is discounted.",
            self.portfolio.notional()
        );
        table.with_notes([LEGEND, &units]).with_notes(&*self.assumptions)
    }

    pub fn through_time(&self, frequency: usize, interrupt: &Interrupt) -> Result<Table> {
        let times = payment_times(self.horizon, frequency)?;
        let row = |&time: &f64| {
            let [defaults, loss] = self.source.until(time, interrupt)?;
            Ok([defaults.mean(), loss.mean(), loss.quantile(0.95)?, loss.quantile(0.99)?])
        };
        let rows: Vec<[Figure; 4]> = times.iter().map(row).collect::<Result<_>>()?;
        let mut table = Table::new(
            "Expected defaults and loss through time, and quantiles of the loss",
        )
        .with("years", Format::Plain, times);
        for (k, name) in ["defaults", "loss", "q95", "q99"].into_iter().enumerate() {
            table = table.with(name, Format::Plain, rows.iter().map(|row| row[k].value));
            if self.loss.is_simulated() {
                table = table.with(
                    &format!("{name}_error"),
                    Format::Plain,
                    rows.iter().map(|row| row[k].error),
                );
            }
        }
        Ok(table.with_notes(&*self.assumptions))
    }
}
