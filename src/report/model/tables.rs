//! What a model implies, as tables: loadings, long-run moments and responses.

use crate::data::table::{Format, Table};
use crate::error::{Result, bail, ensure};
use crate::math::censored::Censored;
use crate::math::process::Linear;
use crate::model::affine::Model;
use crate::model::coefficients::Coefficients;
use crate::model::long_run::LongRun;
use crate::model::measure::Measure;

const BASIS_POINTS: Format = Format::BasisPoints(2);

fn by_maturity(title: String, maturities: &[f64]) -> Table {
    Table::new(title).with("maturity", Format::Plain, maturities.iter().copied())
}

impl Model {
    /// Each yield's constant and its loading on each factor.
    pub fn loading_table(&self, curve: usize, maturities: &[f64]) -> Result<Table> {
        let rows = Coefficients::of(self)?.loadings_at(curve, maturities)?;
        let title = format!("Loadings of the {} curve: {}", self.curves[curve].name, self.name);
        let constants = rows.iter().map(|row| row.constant.value());
        let table = by_maturity(title, maturities).with("constant", BASIS_POINTS, constants);
        Ok(self.factor_names().iter().enumerate().fold(table, |table, (k, name)| {
            table.with(name, Format::Decimals(4), rows.iter().map(|row| row.loadings[k].value()))
        }))
    }

    pub fn theta_path(&self) -> Result<Table> {
        let (factor, steps) = self.matched_constants()?;
        let title = format!("The constant in the drift of {} under Q", self.factors[factor].name);
        Ok(Table::new(title).with("years", Format::Plain, steps.iter().map(|step| step.0)).with(
            "theta",
            Format::Percent(4),
            steps.iter().map(|step| step.1),
        ))
    }

    /// What is added to each matched short spread, month by month until the longest quote.
    pub fn shift_path(&self) -> Result<Table> {
        let spans = self.shifts.values().map(|matched| matched.longest - matched.elapsed);
        let Some(longest) = spans.reduce(f64::max) else {
            bail!("the model matches no credit curve; see .match_curve(credit_curve, state)")
        };
        let (coefficients, months) = (Coefficients::of(self)?, (12.0 * longest).ceil().max(12.0));
        let times = (0..=months as usize).map(|month| month as f64 / 12.0);
        let mut table = Table::new("The shift of each matched short spread").with(
            "years",
            Format::Plain,
            times.clone(),
        );
        for (k, curve) in self.curves.iter().enumerate() {
            if let Some(shift) = coefficients.shift(k, 1.0, months / 12.0)? {
                table = table.with(&curve.name, BASIS_POINTS, times.clone().map(|t| shift.rate(t)));
            }
        }
        Ok(table)
    }

    /// The long-run mean and standard deviation of each factor, short rate and short spread.
    pub fn long_run_levels(&self, measure: Measure) -> Result<Table> {
        let (law, size) = (LongRun::of(self, measure)?, self.factors.len());
        let mut rows: Vec<(String, Linear)> =
            (0..size).map(|k| (self.factors[k].name.clone(), Linear::unit(size, k))).collect();
        let rate = if self.bound.is_some() { "shadow_rate" } else { "short_rate" };
        for k in self.priced_curves() {
            let own = if self.curves[k].is_real { "rate" } else { "short_spread" };
            let name = if k == 0 { rate.to_owned() } else { self.curves[k].label(own) };
            let name = if self.shift_of(k).is_some() { name + "_unshifted" } else { name };
            rows.push((name, law.coefficients.rates[k].clone()));
        }
        let mut rows: Vec<(&str, f64, f64)> =
            rows.iter().map(|(name, line)| (name.as_str(), law.mean(line), law.sd(line))).collect();
        if let Some(bound) = law.coefficients.lower_bound() {
            let (_, mean, sd) = rows[size];
            let above = Censored::new(mean - bound, sd.max(1e-14));
            rows.insert(size + 1, ("short_rate", bound + above.mean, above.sd(sd)));
        }
        Ok(Table::new(format!("Long-run levels under {measure:?}: {}", self.name))
            .with("series", Format::Plain, rows.iter().map(|row| row.0))
            .with("mean", Format::Percent(3), rows.iter().map(|row| row.1))
            .with("sd", Format::Percent(3), rows.iter().map(|row| row.2)))
    }

    /// The long-run standard deviation of each curve at each maturity.
    pub fn curve_volatilities(&self, maturities: &[f64], measure: Measure) -> Result<Table> {
        let law = LongRun::of(self, measure)?;
        let title = format!("Long-run standard deviations under {measure:?}");
        self.priced_curves().into_iter().try_fold(by_maturity(title, maturities), |table, k| {
            let lines = law.coefficients.loadings_at(k, maturities)?;
            Ok(table.with(
                &self.curves[k].name,
                BASIS_POINTS,
                lines.iter().map(|line| law.sd(line)),
            ))
        })
    }

    /// The long-run correlation of each pair of curves at each maturity.
    pub fn curve_correlations(
        &self,
        maturities: &[f64],
        measure: Measure,
        common: &[String],
    ) -> Result<Table> {
        let (law, curves) = (LongRun::of(self, measure)?, self.priced_curves());
        ensure!(!self.credit_curves().is_empty(), "the model `{}` has no credit curve", self.name);
        let lines = curves.iter().map(|&k| Ok((k, law.coefficients.loadings_at(k, maturities)?)));
        let lines: Vec<(usize, Vec<Linear>)> = lines.collect::<Result<_>>()?;
        let mut table = by_maturity(format!("Long-run correlations under {measure:?}"), maturities);
        for (place, (a, first)) in lines.iter().enumerate() {
            for (b, second) in
                lines[place..].iter().filter(|(b, _)| b != a || self.curves[*b].is_spread())
            {
                let copied = (a == b).then(|| self.own_factors(*a, common)).transpose()?;
                let correlations = law.correlations([first, second], copied.as_deref())?;
                let name = format!("{}_{}", self.curves[*a].name, self.curves[*b].name);
                table = table.with(&name, Format::Decimals(4), correlations);
            }
        }
        let note =
            "A class with itself: two obligors, each with its own copy of the class's factors.";
        Ok(Table { notes: vec![note.into()], ..table })
    }

    pub fn half_lives(&self) -> Result<Table> {
        let coefficients = Coefficients::of(self)?;
        Ok(Table::new("Half-lives in years; empty where a jump never halves")
            .with("factor", Format::Plain, self.factor_names())
            .with("p", Format::Plain, coefficients.half_lives(Measure::P))
            .with("q", Format::Plain, coefficients.half_lives(Measure::Q)))
    }
}
