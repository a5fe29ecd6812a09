//! Giving a model a lower bound (Black, 1995). What its author wrote as the short rate becomes the
//! shadow rate, and the short rate is the greater of that and the bound.

use super::affine::Model;
use super::bound::{Bound, DatedBound};
use super::coefficients::Coefficients;
use super::equations::Equations;
use super::expr::Expr;
use super::measurement::leaf::{Key, Rate};
use crate::data::date::Date;
use crate::data::panel::{Panel, RISK_FREE};
use crate::error::{Result, ensure};
use crate::words::{self, percent};

/// A bound further from zero is percent taken for a decimal.
const LARGEST: f64 = 0.1;

fn check_size(bound: f64) -> Result<()> {
    ensure!(
        bound <= LARGEST,
        "a lower bound of {bound} is {}; bounds are decimals, as 0.0025 for 0.25%",
        percent(bound)
    );
    Ok(())
}

impl Bound {
    pub fn at(level: Expr) -> Result<Self> {
        ensure!(!level.has_factor(), "the lower bound `{level}` depends on a factor");
        level.number().map_or(Ok(()), check_size)?;
        Ok(Self { level, dated: None })
    }

    pub fn of_series(panel: &Panel) -> Result<Self> {
        ensure!(
            panel.columns().len() == 1,
            "a dated lower bound must have one column; choose it with .select(...)"
        );
        let values = (0..panel.rows()).map(|row| panel.columns()[0].get(row));
        let changes = panel.dates().iter().zip(values).filter_map(|(&d, v)| Some((d, v?)));
        Self::dated(changes.collect(), None)
    }

    pub fn dated(mut changes: Vec<(Date, f64)>, today: Option<Date>) -> Result<Self> {
        ensure!(!changes.is_empty(), "the series of lower bounds has no value");
        ensure!(changes.is_sorted_by_key(|change| change.0), "the lower bound's dates must ascend");
        changes.iter().try_for_each(|&(date, bound)| check_size(bound).map_err(|e| e.at(date)))?;
        let today = today.unwrap_or(changes[changes.len() - 1].0);
        changes.dedup_by_key(|change| change.1);
        Ok(Self { level: 0.0.into(), dated: Some(DatedBound { changes: changes.into(), today }) })
    }

    pub fn describe(&self) -> String {
        match (&self.dated, self.level.number()) {
            (Some(own), _) => format!("dated, and {} on {}", percent(own.on(own.today)), own.today),
            (None, Some(level)) => percent(level),
            (None, None) => format!("`{}`", self.level),
        }
    }

    /// About a bound that is probably in percent.
    pub fn warning(&self) -> Option<String> {
        let dated = self.dated.iter().flat_map(|dated| dated.changes.iter().map(|change| change.1));
        let lowest = dated.chain(self.level.number()).reduce(f64::min)?;
        (lowest < -LARGEST / 2.0).then(|| {
            format!(
                "a lower bound of {} will hardly bind; bounds are decimals, as -0.005 for -0.5%",
                percent(lowest)
            )
        })
    }
}

impl Model {
    pub fn with_lower_bound(&self, bound: Option<Bound>) -> Result<Self> {
        let model = Self { bound, ..self.clone() }.revised()?;
        model.check_bound().map(|()| model)
    }

    /// Fails unless the option formula holds for the model.
    pub(super) fn check_bound(&self) -> Result<()> {
        if self.bound.is_none() {
            return Ok(());
        }
        self.priced_curve(RISK_FREE).map_err(|error| error.at("the lower bound"))?;
        let roots = self.root_factors().into_iter().map(|k| &self.factors[k].name);
        let roots: Vec<&String> = roots.collect();
        ensure!(
            roots.is_empty(),
            "a lower bound needs a Gaussian model, but `{}` has square-root factors: {}. Those stay \
             above zero by themselves, and a constant in the short rate moves that floor",
            self.name,
            words::list(roots)
        );
        ensure!(
            self.jumps.is_empty(),
            "a lower bound needs a Gaussian model, but `{}` has jumps",
            self.name
        );
        ensure!(
            self.matched.is_none(),
            "a model cannot both have a lower bound and match a zero curve"
        );
        Ok(())
    }

    /// The dated bound on each of these ascending dates, or zeros if there is none.
    pub fn dated_floors(&self, dates: &[Date]) -> Result<Vec<f64>> {
        let Some(bound) = self.bound.as_ref().and_then(|bound| bound.dated.as_ref()) else {
            return Ok(vec![0.0; dates.len()]);
        };
        let (first, start) = (bound.changes[0].0, dates[0]);
        ensure!(
            first <= start,
            "the lower bound is known from {first}, but the sample starts on {start}; give the \
             bound a value on or before that date"
        );
        Ok(dates.iter().map(|&date| bound.on(date)).collect())
    }

    /// The model whose prices and forecasts take a dated bound as it stands on that date.
    pub fn on_date(mut self, today: Date) -> Self {
        if let Some(Bound { dated: Some(dated), .. }) = &mut self.bound {
            dated.today = today;
        }
        self
    }

    /// The credit curves of a bounded model whose spreads do not depend on the short rate.
    pub fn beyond_the_bound(&self) -> Result<Vec<usize>> {
        if self.bound.is_none() || self.credit_curves().is_empty() {
            return Ok(Vec::new());
        }
        let equations = Equations::of(self)?;
        Ok(self.credit_curves().into_iter().filter(|&k| !equations.meets_short_rate(k)).collect())
    }
}

impl Coefficients {
    /// Where the bound stands now.
    pub fn lower_bound(&self) -> Option<f64> {
        let Bound { level, dated } = self.bound.as_ref()?;
        Some(level.value() + dated.as_ref().map_or(0.0, |dated| dated.on(dated.today)))
    }

    /// What the bound multiplies prices by, where `share` of a short spread discounts them too.
    pub fn bound_effects(
        &self,
        (curve, share): (usize, f64),
        times: &[f64],
        state: &[f64],
    ) -> Result<Vec<f64>> {
        if self.bound.is_none() {
            return Ok(vec![1.0; times.len()]);
        }
        let rate = Rate { curve, share: Key(share), with_short_rate: true };
        let both = self.signal(|prices| {
            let ratio = |&time: &f64| {
                let (bounded, shadow) = (prices.price(rate, time), prices.shadow_price(rate, time));
                prices.ratio(bounded, shadow)
            };
            times.iter().map(ratio).collect()
        })?;
        Ok(both.values(state))
    }
}
