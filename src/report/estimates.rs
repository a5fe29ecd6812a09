//! What every kind of fit shows: its optima and its covariance.

use nalgebra::DMatrix;

use super::number::significant;
use crate::data::matrix::NamedMatrix;
use crate::data::table::{Format, Table};
use crate::error::{Result, ensure};
use crate::estimate::estimated::{Estimate, Estimated};
use crate::estimate::search::Optimum;
use crate::estimate::uncertainty::Precision;
use crate::inference::law::covariance_of;
use crate::words::{self, count};

/// The most estimates that a row names.
const NAMED: usize = 3;

pub(crate) fn optima_table(fit: &dyn Estimated) -> Table {
    let search = fit.search();
    let optima = || search.optima.iter();
    let differences = optima().enumerate().map(|(rank, optimum)| match rank == search.rank {
        true => Some("this fit".to_owned()),
        false => differences(fit.estimates(), optimum),
    });
    let seed = search.seed.map(|seed| format!(" with seed {seed}")).unwrap_or_default();
    let title = format!("{}. Optima from {}{seed}", fit.name(), count(search.starts, "start"));
    let table = Table::new(title)
        .with("optimum", Format::Plain, 0..search.optima.len())
        .with("loglik", Format::Decimals(2), optima().map(|o| o.value))
        .with("gap", Format::Decimals(2), optima().map(|o| search.optima[0].value - o.value))
        .with("starts", Format::Plain, optima().map(|o| o.starts))
        .with("differences", Format::Plain, differences);

    let listed: Option<usize> = optima().map(|optimum| optimum.starts).sum();
    let others = listed.map_or(0, |listed| search.starts.saturating_sub(listed + search.failed));
    let notes = [
        (search.optima.len() > 1).then(|| {
            "The differences are the largest in standard errors, with this fit's value in brackets."
                .to_owned()
        }),
        (others > 0).then(|| {
            let others = count(others, "other start");
            format!("{others} fell behind, did not converge or ended at a spurious point.")
        }),
        (search.failed > 0).then(|| format!("{} could not begin.", count(search.failed, "start"))),
    ];
    table.with_notes(notes.into_iter().flatten())
}

/// The estimates that are furthest from the optimum's. One that has left a bound comes first, and
/// one without a standard error last.
fn differences(estimates: &[Estimate], optimum: &Optimum) -> Option<String> {
    let distance = |&(estimate, &value): &(&Estimate, &f64)| match estimate.precision {
        Precision::StandardError(error) => (value - estimate.value).abs() / error,
        Precision::OnBound => f64::INFINITY,
        _ => 0.0,
    };
    let mut pairs: Vec<_> = estimates.iter().zip(optimum.parameters.as_ref()?).collect();
    pairs.retain(|(estimate, value)| significant(estimate.value) != significant(**value));
    pairs.sort_by(|a, b| distance(b).total_cmp(&distance(a)));
    let named = pairs.iter().take(NAMED).map(|(estimate, value)| {
        format!("{} {} ({})", estimate.name, significant(**value), significant(estimate.value))
    });
    Some(named.collect::<Vec<_>>().join(", "))
}

/// Among the parameters that have a standard error or lie on a bound, and a warning of the latter.
/// They count as known, as in every derived figure, so their cells are zero.
pub(crate) fn covariance_matrix(fit: &dyn Estimated) -> Result<(NamedMatrix, Option<String>)> {
    let (estimates, covariance) = (fit.estimates(), covariance_of(fit)?);
    let has_error = |k: usize| estimates[k].precision.standard_error().is_some();
    let is_shown = |&k: &usize| has_error(k) || estimates[k].precision == Precision::OnBound;
    let shown: Vec<usize> = (0..estimates.len()).filter(is_shown).collect();
    ensure!(shown.iter().copied().any(has_error), "no parameter has a standard error");
    let names: Vec<String> = shown.iter().map(|&k| estimates[k].name.clone()).collect();
    let cells = DMatrix::from_fn(shown.len(), shown.len(), |i, j| {
        let (row, column) = (shown[i], shown[j]);
        if has_error(row) && has_error(column) { covariance[(row, column)] } else { 0.0 }
    });
    let known = fit.names_with(Precision::OnBound);
    let warning = (!known.is_empty()).then(|| {
        format!(
            "these estimates are at the end of their range, and so count as known: {}",
            words::list(&known)
        )
    });
    Ok((NamedMatrix::named(cells, &names, &names)?, warning))
}
