//! How closely a model follows its data, in levels and in changes (Schmid, Zagst and Antes,
//! section 6).

use crate::data::date::Date;
use crate::data::panel::{Panel, Series, Unit};
use crate::data::table::{Format, Table};
use crate::error::{Result, ensure};
use crate::estimate::paths::Paths;
use crate::estimate::regression::{Errors, Regression, ols};
use crate::math::process::Linear;
use crate::math::statistics::{correlation, mean, root_mean_square};
use crate::model::coefficients::Coefficients;
use crate::model::measurement::Measurement;
use crate::words;

/// Part of a filtered sample. What is left out means all of it.
#[derive(Default)]
pub(crate) struct Selection {
    pub curve: Option<String>,
    pub first: Option<Date>,
    pub last: Option<Date>,
}

/// One curve's columns under their labels.
struct Curve {
    name: String,
    observed: Panel,
    fitted: Panel,
}

impl Paths {
    fn selected(&self, selection: &Selection) -> Result<Vec<Curve>> {
        let dates = self.fitted.dates();
        let (first, last) =
            (selection.first.unwrap_or(dates[0]), selection.last.unwrap_or(dates[dates.len() - 1]));
        let (fitted, residuals) =
            (self.fitted.between(first, last)?, self.residuals.between(first, last)?);
        let by_curve = self.observations.columns.chunk_by(|a, b| a.curve == b.curve);
        let mut wanted: Vec<_> =
            by_curve.map(|own| (self.model.curves[own[0].curve].name.as_str(), own)).collect();
        if let Some(curve) = &selection.curve {
            wanted.sort_by_key(|&(name, _)| name);
            wanted = vec![(curve, words::choose("observed curve", curve, &wanted)?)];
        }
        let curve = |(name, columns): (&str, &[Measurement])| {
            let (mut observed, mut model) = (Vec::new(), Vec::new());
            for Measurement { label, .. } in columns {
                let (own, errors) = (fitted.column(label)?, residuals.column(label)?);
                let sums = own.values.iter().zip(errors.values.iter()).map(|(y, e)| y + e);
                observed.push(own.with_values(sums.collect::<Vec<_>>()));
                model.push(own.clone());
            }
            let (observed, fitted) = (fitted.with_columns(observed)?, fitted.with_columns(model)?);
            Ok(Curve { name: name.to_owned(), observed, fitted })
        };
        wanted.into_iter().map(curve).collect()
    }

    /// The mean absolute deviation of each column, and of each whole curve under its name.
    pub fn deviations(&self, selection: &Selection) -> Result<Table> {
        let curves = self.selected(selection)?;
        let mut rows: Vec<(&str, Vec<f64>)> = Vec::new();
        for Curve { name, observed, fitted } in &curves {
            let first = rows.len();
            for (y, model) in observed.columns().iter().zip(fitted.columns()) {
                let errors = y.values.iter().zip(model.values.iter()).map(|(y, model)| y - model);
                rows.push((&y.name, errors.filter(|error| !error.is_nan()).collect()));
            }
            if rows[first].0 != name {
                rows.push((name, rows[first..].iter().flat_map(|row| row.1.clone()).collect()));
            }
        }
        let absolute =
            |errors: &[f64]| mean(&errors.iter().map(|error| error.abs()).collect::<Vec<_>>());
        Ok(Table::new(format!("Deviations from {}: {}", curves[0].fitted.span(), self.model.name))
            .with("series", Format::Plain, rows.iter().map(|row| row.0))
            .with("values", Format::Plain, rows.iter().map(|row| row.1.len()))
            .with("mad", Format::BasisPoints(2), rows.iter().map(|row| absolute(&row.1)))
            .with("mean", Format::BasisPoints(2), rows.iter().map(|row| mean(&row.1)))
            .with("rmse", Format::BasisPoints(2), rows.iter().map(|row| root_mean_square(&row.1))))
    }

    /// For each column of the curves, the regression of its changes on those of its fitted value
    /// (Titman and Torous). `trim` is the share of the dates, by largest residual, that a second
    /// regression leaves out.
    pub fn titman_torous(&self, selection: &Selection, trim: f64) -> Result<Table> {
        ensure!((0.0..0.5).contains(&trim), "`trim` is a share below one half, such as 0.025");
        let curves = self.selected(selection)?;
        let mut rows: Vec<(&str, Regression)> = Vec::new();
        let is_priced = |curve: &&Curve| self.model.priced_curve(&curve.name).is_ok();
        for Curve { observed, fitted, .. } in curves.iter().filter(is_priced) {
            for (y, model) in observed.columns().iter().zip(fitted.columns()) {
                let regression = on_changes(observed.dates(), y, model, trim);
                rows.push((
                    &y.name,
                    regression.map_err(|error| error.at(format!("`{}`", y.name)))?,
                ));
            }
        }
        ensure!(!rows.is_empty(), "these regressions are for curves, not for observed series");
        let each = || rows.iter().map(|row| &row.1);
        // A column without noise is its fitted value, and leaves nothing to test.
        let p_value = |regression: &Regression, values: &[f64]| {
            let hypothesis: Vec<(String, f64)> =
                regression.names.iter().cloned().zip(values.iter().copied()).collect();
            regression
                .f_test(&hypothesis)
                .ok()
                .filter(|_| regression.r_squared < 1.0 - 1e-12)
                .map(|test| test.p_value)
        };
        let r_squared: Vec<f64> = each().map(|regression| regression.r_squared).collect();
        let table = Table::new(format!(
            "Observed changes on fitted ones, {}: {}",
            curves[0].fitted.span(),
            self.model.name
        ))
        .with("series", Format::Plain, rows.iter().map(|row| row.0))
        .with("changes", Format::Plain, each().map(|r| r.residuals.rows()))
        .with("a", Format::BasisPoints(3), each().map(|r| r.coefficients[0]))
        .with("b", Format::Decimals(4), each().map(|r| r.coefficients[1]))
        .with("r_squared", Format::Decimals(4), r_squared.iter().copied())
        .with("p_a", Format::PValue, each().map(|r| p_value(r, &[0.0])))
        .with("p_ab", Format::PValue, each().map(|r| p_value(r, &[0.0, 1.0])));
        let average = mean(&r_squared).unwrap_or_default();
        let mut notes =
            vec![format!("Mean R² {average:.3}. F-tests: p_a of a = 0, p_ab of a = 0 and b = 1.")];
        if trim > 0.0 {
            notes.push(format!("Without the {}% of changes with the largest residuals, so the p-values are too small.", (trim * 1e4).round() / 100.0));
        }
        Ok(Table { notes, ..table })
    }

    /// Of each observed column with each filtered factor.
    pub fn factor_correlations(&self, selection: &Selection) -> Result<Table> {
        let curves = self.selected(selection)?;
        let factors = self.filtered.on_dates(curves[0].fitted.dates())?;
        let columns = || curves.iter().flat_map(|curve| curve.observed.columns());
        let table =
            Table::new(format!("Correlations of the data with the factors: {}", self.model.name))
                .with("series", Format::Plain, columns().map(|column| column.name.as_str()));
        Ok(factors.columns().iter().fold(table, |table, factor| {
            table.with(
                &factor.name,
                Format::Decimals(2),
                columns().map(|y| correlation(&y.values, &factor.values)),
            )
        }))
    }

    /// On each date, the level at which each factor's drift under P would vanish, given the other
    /// filtered factors and with the mean of its jumps. A factor that does not itself revert has none.
    pub fn reversion_levels(&self) -> Result<Panel> {
        let process = Coefficients::of(&self.model)?.p.as_diffusion().into_owned();
        let reverting = (0..process.size()).filter(|&k| process.speed[(k, k)].value() > 0.0);
        let levels = reverting.map(|k| {
            let others = (0..process.size()).map(|j| process.speed[(k, j)] * -f64::from(j != k));
            let inflow = Linear { constant: process.drift[k], loadings: others.collect() };
            let level = inflow.scaled(process.speed[(k, k)].value().recip());
            Series::named(&self.model.factors[k].name, Unit::Percent, self.along(&level.into()))
        });
        self.filtered.with_columns(levels.collect())
    }
}

/// Changes are taken between the dates on which `observed` has a value.
fn on_changes(dates: &[Date], observed: &Series, fitted: &Series, trim: f64) -> Result<Regression> {
    let present: Vec<usize> = (0..dates.len()).filter(|&row| observed.get(row).is_some()).collect();
    ensure!(
        present.len() > 3,
        "the sample is too short: it has {}",
        words::count(present.len(), "value")
    );
    let regress = |pairs: &[&[usize]]| {
        let changes = |name: &str, series: &Series| {
            let values: Vec<f64> =
                pairs.iter().map(|p| series.values[p[1]] - series.values[p[0]]).collect();
            Panel::new(
                pairs.iter().map(|p| dates[p[1]]).collect::<Vec<_>>(),
                vec![Series::named(name, Unit::Percent, values)],
            )
        };
        ols(&changes("observed", observed)?, &changes("fitted", fitted)?, true, Errors::Classical)
    };
    let mut pairs: Vec<&[usize]> = present.windows(2).collect();
    let whole = regress(&pairs)?;
    let residuals = &whole.residuals.columns()[0].values;
    let mut order: Vec<usize> = (0..pairs.len()).collect();
    order.sort_by(|&a, &b| residuals[a].abs().total_cmp(&residuals[b].abs()));
    order.truncate(pairs.len() - (trim * pairs.len() as f64).round() as usize);
    order.sort_unstable();
    pairs = order.into_iter().map(|k| pairs[k]).collect();
    regress(&pairs)
}
