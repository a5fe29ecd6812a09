//! Pictures of models and fits.

use super::chart::{Chart, INK, Mark, Plot};
use super::of_data::{MATURITY_AXIS, history, through_time};
use super::of_inference::diagnostics;
use super::wording::words;
use crate::data::panel::{Panel, RISK_FREE, Unit};
use crate::data::table::Format;
use crate::error::Result;
use crate::estimate::paths::Paths;
use crate::model::affine::Model;
use crate::model::coefficients::Coefficients;

/// A curve is drawn through this many maturities.
const STEPS: u32 = 120;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum View {
    Factors,
    Fitted,
    Residuals,
    Loadings,
    Diagnostics,
}

impl View {
    pub const NAMES: [(&str, Self); 5] = [
        ("factors", Self::Factors),
        ("fitted", Self::Fitted),
        ("residuals", Self::Residuals),
        ("loadings", Self::Loadings),
        ("diagnostics", Self::Diagnostics),
    ];
    pub const USUAL: [Self; 4] = [Self::Factors, Self::Fitted, Self::Residuals, Self::Loadings];
}

fn along(longest: f64, value: impl Fn(f64) -> Result<f64>) -> Result<Vec<(f64, f64)>> {
    let maturities = (0..=STEPS).map(|step| longest * f64::from(step) / f64::from(STEPS));
    maturities.map(|maturity| Ok((maturity, value(maturity)?))).collect()
}

fn titled(title: &str, curve: &str) -> String {
    if curve == RISK_FREE { title.to_owned() } else { format!("{title}: {}", words(curve)) }
}

fn loadings(model: &Model, curve: usize, longest: f64) -> Result<Chart> {
    let coefficients = Coefficients::of(&model.with_lower_bound(None)?)?;
    let title = if model.bound.is_some() { "Loadings of shadow rates" } else { "Factor loadings" };
    let mut chart =
        Chart::new(titled(title, &model.curves[curve].name), Some(MATURITY_AXIS), Format::Plain);
    chart.y_label = "Loading".into();
    for (k, name) in model.factor_names().into_iter().enumerate() {
        let points = along(longest, |maturity| {
            Ok(coefficients.loadings(curve, maturity)?.loadings[k].value())
        })?;
        if points.iter().any(|&(_, loading)| loading != 0.0) {
            chart.add(Some(name), (Mark::Line, k), points);
        }
    }
    Ok(chart)
}

/// The shortest, a middle and the longest maturity; more would hide the gap between the lines.
fn against_data(curve: &str, fitted: &Panel, residuals: &Panel) -> Chart {
    let format = Unit::Percent.into();
    let mut chart = Chart::new(titled("Data and fit", curve), None, format);
    let count = fitted.columns().len();
    let mut shown = vec![0, count / 2, count - 1];
    shown.dedup();
    for (colour, j) in shown.iter().copied().enumerate() {
        let (column, errors) = (&fitted.columns()[j], residuals.columns()[j].values.iter());
        let observed =
            through_time(fitted, column).zip(errors).map(|((x, y), error)| (x, y + error));
        chart.add(Some(&column.name), (Mark::Line, colour), observed);
    }
    for j in shown {
        let name = (j == 0).then_some("fitted");
        chart.add(name, (Mark::Dashes, INK), through_time(fitted, &fitted.columns()[j]));
    }
    chart
}

impl Plot {
    /// The given views of one curve of a filtered sample; by default its first.
    pub fn of_paths(paths: &Paths, views: &[View], curve: Option<&str>) -> Result<Self> {
        let model = &paths.model;
        let has_data = |k: usize| paths.observations.columns.iter().any(|column| column.curve == k);
        let observed = model.curves.iter().enumerate().filter(|&(k, _)| has_data(k));
        let observed: Vec<(&str, usize)> = observed.map(|(k, c)| (c.name.as_str(), k)).collect();
        let curve = curve.or(observed.first().map(|first| first.0)).unwrap_or_default();
        let index = crate::words::choose("observed curve", curve, &observed)?;
        let (fitted, residuals) =
            (paths.of_curve(&paths.fitted, index)?, paths.of_curve(&paths.residuals, index)?);
        let longest = model.curves[index].longest_fitted.unwrap_or_default();
        let mut charts = Vec::new();
        for view in views {
            match view {
                View::Factors => charts.extend(history("Filtered factors", &paths.filtered)),
                View::Fitted => charts.push(against_data(curve, &fitted, &residuals)),
                View::Residuals => charts.extend(history(&titled("Residuals", curve), &residuals)),
                View::Diagnostics => charts.extend(diagnostics(
                    &paths.of_curve(&paths.standardised_innovations()?, index)?,
                )),
                View::Loadings if !model.curves[index].is_priced() => {}
                View::Loadings => charts.push(loadings(model, index, longest)?),
            }
        }
        Self::new(&model.name, charts)
    }

    /// The loadings of one curve, by default of each.
    pub fn of_loadings(model: &Model, curve: Option<&str>, longest: f64) -> Result<Self> {
        let curves = curve.map_or_else(
            || Ok(model.priced_curves()),
            |name| model.priced_curve(name).map(|k| vec![k]),
        )?;
        model.check_complete()?;
        Self::new(
            &model.name,
            curves.into_iter().map(|k| loadings(model, k, longest)).collect::<Result<_>>()?,
        )
    }

    /// Zero and forward rates, and any spreads, at a state.
    pub fn of_curves(model: &Model, state: &[f64], longest: f64) -> Result<Self> {
        let coefficients = Coefficients::of(model)?;
        let (percent, points) = (Unit::Percent.into(), Unit::BasisPoints.into());
        let mut rates = Chart::new("Risk-free curve", Some(MATURITY_AXIS), percent);
        let mut spreads = Chart::new("Credit spreads", Some(MATURITY_AXIS), points);
        for curve in model.priced_curves() {
            let values =
                along(longest, |maturity| coefficients.curve_value(curve, maturity, state))?;
            if curve == 0 {
                rates.add(Some("zero yield"), (Mark::Line, 0), values);
                let forwards =
                    along(longest, |maturity| coefficients.forward_rate(maturity, state))?;
                rates.add(Some("forward rate"), (Mark::Line, 1), forwards);
            } else if model.curves[curve].is_real {
                rates.add(Some("real zero yield"), (Mark::Line, 2), values);
            } else {
                spreads.add(Some(&model.curves[curve].name), (Mark::Line, curve - 1), values);
            }
        }
        Self::new(&model.name, vec![rates, spreads])
    }
}
