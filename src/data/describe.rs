//! Summary statistics, correlations and principal components of a panel.

use nalgebra::DMatrix;

use super::panel::{Panel, Series, Unit};
use super::table::{Format, Table};
use crate::error::{Result, ensure, error};
use crate::interrupt::Interrupt;
use crate::math::spectrum::symmetric_eigen;
use crate::math::statistics::{
    autocorrelation, correlation, mean, standard_deviation, standardised_moment,
};
use crate::words::count;

const MAX_LAGS: usize = 1000;

/// The fourth powers of larger values would overflow.
fn check_values(panel: &Panel) -> Result<()> {
    let is_too_large = |column: &&Series| column.values.iter().any(|value| value.abs() > 1e60);
    match panel.columns().iter().find(is_too_large) {
        Some(column) => Err(error!("the values of `{}` are too large for statistics", column.name)),
        None => Ok(()),
    }
}

/// The unit of every column, or `Plain` where they differ.
pub(crate) fn common_unit(panel: &Panel) -> Unit {
    let unit = panel.columns()[0].unit;
    if panel.columns().iter().all(|column| column.unit == unit) { unit } else { Unit::Plain }
}

/// One row for each column, over the cells that it has.
pub(crate) fn summary(panel: &Panel) -> Result<Table> {
    check_values(panel)?;
    let samples: Vec<Vec<f64>> = panel.columns().iter().map(Series::present).collect();
    let each = |statistic: fn(&[f64]) -> Option<f64>| samples.iter().map(move |s| statistic(s));
    let level = Format::from(common_unit(panel));
    Ok(by_series("Summary statistics", panel)
        .with("count", Format::Plain, samples.iter().map(Vec::len))
        .with("mean", level, each(mean))
        .with("sd", level, each(standard_deviation))
        .with("skewness", Format::Decimals(4), each(|s| standardised_moment(s, 3)))
        .with("kurtosis", Format::Decimals(4), each(|s| standardised_moment(s, 4)))
        .with("min", level, each(|s| s.iter().copied().reduce(f64::min)))
        .with("max", level, each(|s| s.iter().copied().reduce(f64::max))))
}

fn by_series(title: &str, panel: &Panel) -> Table {
    let names = panel.columns().iter().map(|column| column.name.as_str());
    Table::new(format!("{title}, {}", panel.span())).with("series", Format::Plain, names)
}

/// Of each pair of columns, over the dates that both have.
pub(crate) fn correlations(panel: &Panel, interrupt: &Interrupt) -> Result<Table> {
    panel.check_width()?;
    check_values(panel)?;
    panel.columns().iter().try_fold(by_series("Correlations", panel), |table, other| {
        interrupt.check()?;
        let cells = panel.columns().iter().map(|column| correlation(&column.values, &other.values));
        Ok(table.with(&other.name, Format::Decimals(3), cells))
    })
}

/// A row for each lag, counted in rows of the panel.
pub(crate) fn autocorrelations(
    panel: &Panel,
    lags: &[usize],
    interrupt: &Interrupt,
) -> Result<Table> {
    ensure!(lags.len() <= MAX_LAGS, "give {MAX_LAGS} lags at most");
    panel.check_width()?;
    check_values(panel)?;
    let table = Table::new(format!("Autocorrelations, {}", panel.span()));
    let table = table.with("lag", Format::Plain, lags.iter().copied());
    panel.columns().iter().try_fold(table, |table, column| {
        let cell = |&lag: &usize| interrupt.check().map(|()| autocorrelation(&column.values, lag));
        Ok(table.with(
            &column.name,
            Format::Decimals(3),
            lags.iter().map(cell).collect::<Result<Vec<_>>>()?,
        ))
    })
}

/// The leading eigenvectors of a panel's covariance matrix.
#[derive(Clone, Debug)]
pub(crate) struct Components {
    /// A row for each series and a column for each component: `pc1`, `pc2`, …
    pub loadings: Table,
    /// Each component's share of the total variance.
    pub explained: Vec<f64>,
    pub scores: Panel,
}

/// Uses the dates on which no cell is missing. Each component is signed so that the last column
/// (the longest maturity) loads positively.
pub(crate) fn principal_components(panel: &Panel, wanted: Option<usize>) -> Result<Components> {
    panel.check_width()?;
    let columns = panel.columns();
    let wanted = wanted.unwrap_or(columns.len().min(3));
    ensure!(
        (1..=columns.len()).contains(&wanted),
        "a panel of {} cannot give {}",
        count(columns.len(), "column"),
        count(wanted, "component")
    );
    let complete = |&row: &usize| columns.iter().all(|column| column.get(row).is_some());
    let rows: Vec<usize> = (0..panel.rows()).filter(complete).collect();
    ensure!(
        rows.len() > wanted,
        "{} need more than {} without a missing cell, but the panel has {}",
        count(wanted, "component"),
        count(wanted, "date"),
        rows.len()
    );

    let mut centred =
        DMatrix::from_fn(rows.len(), columns.len(), |t, j| columns[j].values[rows[t]]);
    for mut column in centred.column_iter_mut() {
        let mean = mean(column.as_slice()).unwrap_or_default();
        column.add_scalar_mut(-mean);
    }
    let eigen = symmetric_eigen(centred.transpose() * &centred)
        .ok_or_else(|| error!("the panel's values are too large for a covariance matrix"))?;
    let total = eigen.eigenvalues.sum();
    ensure!(total > 0.0, "every column is constant, so there are no principal components");
    let mut order: Vec<usize> = (0..columns.len()).collect();
    order.sort_by(|&a, &b| eigen.eigenvalues[b].total_cmp(&eigen.eigenvalues[a]));

    let title = format!("Principal components, {} without gaps", count(rows.len(), "date"));
    let names = columns.iter().map(|column| column.name.as_str());
    let mut loadings = Table::new(title).with("series", Format::Plain, names);
    let (mut explained, mut scores) = (Vec::new(), Vec::new());
    for (rank, &k) in order[..wanted].iter().enumerate() {
        let name = format!("pc{}", rank + 1);
        let vector = eigen.eigenvectors.column(k);
        let vector = vector * vector[columns.len() - 1].signum();
        scores.push(Series::new(&name, common_unit(panel), (&centred * &vector).as_slice()));
        loadings = loadings.with(&name, Format::Decimals(3), vector.iter().copied());
        explained.push(eigen.eigenvalues[k].max(0.0) / total);
    }
    let dates: Vec<_> = rows.iter().map(|&row| panel.dates()[row]).collect();
    Ok(Components { loadings, explained, scores: Panel::new(dates, scores)? })
}
