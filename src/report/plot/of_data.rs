//! Pictures of panels and tables.

use super::chart::{Chart, Mark, Plot, TOO_LARGE, date_position};
use super::heat_map::HeatMap;
use super::wording::label;
use crate::data::date::Date;
use crate::data::header::curve_and_maturity;
use crate::data::panel::{Panel, Series, Unit};
use crate::data::table::{Cell, Column, Format, Table};
use crate::error::{Result, bail, ensure};
use crate::inference::scatter::MC_ERROR;

pub(super) const MATURITY_AXIS: &str = "Maturity (years)";

/// A word in a table's title, and what the table's plain numbers then are.
const QUANTITIES: [(&str, &str); 4] = [
    ("loadings", "Loading"),
    ("principal components", "Loading"),
    ("autocorrelations", "Autocorrelation"),
    ("correlations", "Correlation"),
];

pub(super) fn through_time<'a>(
    panel: &'a Panel,
    column: &'a Series,
) -> impl Iterator<Item = (f64, f64)> + 'a {
    panel.dates().iter().map(|&date| date_position(date)).zip(column.values.iter().copied())
}

/// The columns that hold a band around each column: `x_lower` and `x_upper` around `x`, and `lower`
/// and `upper` around the column before them.
struct Edges(Vec<Option<[usize; 2]>>, Option<usize>);

impl Edges {
    fn among(names: &[&str]) -> Self {
        let position = |name: &str| names.iter().position(|known| *known == name);
        let around = |k: usize| match names[k + 1..] {
            ["lower", "upper", ..] => Some([k + 1, k + 2]),
            _ => Some([
                position(&format!("{}_lower", names[k]))?,
                position(&format!("{}_upper", names[k]))?,
            ]),
        };
        let has_any = names.iter().any(|name| name.ends_with("upper"));
        Self((0..names.len()).map(|k| has_any.then(|| around(k))?).collect(), position(MC_ERROR))
    }

    fn is_line(&self, column: usize) -> bool {
        self.1 != Some(column) && !self.0.iter().flatten().any(|pair| pair.contains(&column))
    }
}

/// A lone series without a unit names the axis itself.
fn name_axis(chart: &mut Chart) {
    if let [only] = &mut chart.traces[..]
        && chart.y_label == Format::Plain.axis_label()
    {
        chart.y_label = std::mem::take(&mut only.label);
    }
}

/// One chart for each unit among the columns.
pub(super) fn history(title: &str, panel: &Panel) -> Vec<Chart> {
    let columns = panel.columns();
    let edges =
        Edges::among(&columns.iter().map(|column| column.name.as_str()).collect::<Vec<_>>());
    let chart = |unit: Unit| {
        let mut chart = Chart::new(title, None, unit.into());
        for (colour, k) in
            (0..columns.len()).filter(|&k| columns[k].unit == unit && edges.is_line(k)).enumerate()
        {
            chart.add(
                Some(&columns[k].name),
                (Mark::Line, colour),
                through_time(panel, &columns[k]),
            );
            if let Some([lower, upper]) = edges.0[k] {
                let points = through_time(panel, &columns[lower]).zip(columns[upper].values.iter());
                chart.add_band(None, colour, points.map(|((x, low), &high)| (x, low, high)));
            }
        }
        name_axis(&mut chart);
        chart
    };
    [Unit::Percent, Unit::BasisPoints, Unit::Plain].map(chart).into()
}

impl Plot {
    pub fn of_panel(panel: &Panel) -> Result<Self> {
        Self::new("", history("", panel))
    }

    /// The panel's curves on each of these dates.
    pub fn of_cross_section(panel: &Panel, dates: &[Date]) -> Result<Self> {
        let format = Format::from(panel.columns()[0].unit);
        let mut chart = Chart::new("", Some(MATURITY_AXIS), format);
        let curves = panel.split()?;
        for &date in dates {
            let row = panel.row_of(date)?;
            for (name, curve) in &curves {
                let years = curve.maturities()?.into_iter().map(|maturity| maturity.years());
                let points = years.zip(curve.columns().iter().map(|column| column.values[row]));
                let name = if curves.len() == 1 {
                    date.to_string()
                } else {
                    format!("{} {date}", label(name))
                };
                let colour = chart.traces.len();
                chart.add_dotted(&name, (Mark::Line, colour), points);
            }
        }
        Self::new("", vec![chart])
    }

    /// Each of the panel's curves by date and maturity.
    pub fn of_heat_map(panel: &Panel) -> Result<Self> {
        let (curves, mut charts) = (panel.split()?, Vec::new());
        for (name, curve) in &curves {
            let years: Vec<f64> = curve.maturities()?.into_iter().map(|m| m.years()).collect();
            ensure!(years.len() > 1, "a heat map needs a curve of two maturities or more");
            let format = Format::from(curve.columns()[0].unit);
            let row = |(row, &date): (usize, &Date)| {
                let values =
                    curve.columns().iter().map(|column| column.values[row] * format.scale());
                (date_position(date), values.collect())
            };
            let rows: Vec<(f64, Vec<f64>)> = curve.dates().iter().enumerate().map(row).collect();
            let is_too_large = rows.iter().flat_map(|row| &row.1).any(|x| x.abs() >= TOO_LARGE);
            ensure!(!is_too_large, "the numbers are too large to plot");
            let title = if curves.len() > 1 { label(name) } else { String::new() };
            let mut chart = Chart::new(title, None, format);
            chart.heat_map = HeatMap::new(&chart.y_label, years, &rows);
            chart.y_label = MATURITY_AXIS.into();
            charts.push(chart);
        }
        Self::new("", charts)
    }

    /// Each column of numbers against the first, with one chart for each unit.
    pub fn of_table(table: &Table) -> Result<Self> {
        Self::new(&table.title, table_charts(table)?)
    }
}

pub(super) fn table_charts(table: &Table) -> Result<Vec<Chart>> {
    let [first, others @ ..] = &table.columns[..] else { bail!("the table is empty") };
    let position = |cell: &Cell| match cell {
        Cell::Text(label) => {
            curve_and_maturity(label).filter(|(curve, _)| curve.is_none()).map(|(_, m)| m.years())
        }
        other => other.number().map(|x| x * first.format.scale()),
    };
    let Some(xs) = first.cells.iter().map(position).collect::<Option<Vec<f64>>>() else {
        bail!(
            "to plot a table, its first column must hold numbers or maturities, and `{}` does not",
            first.name
        )
    };
    let x_label = if first.is_text() || first.name == "maturity" {
        MATURITY_AXIS.to_owned()
    } else {
        let unit = first.format.unit().map(|unit| format!(" ({unit})")).unwrap_or_default();
        if first.name == "lag" { "Lag".to_owned() } else { label(&first.name) + unit.as_str() }
    };
    let is_drawn =
        |column: &&Column| column.cells.iter().any(|cell| matches!(cell, Cell::Number(_)));
    let number = |cell: &Cell| cell.number().unwrap_or(f64::NAN);
    let mut charts: Vec<Chart> = Vec::new();
    let edges = Edges::among(&others.iter().map(|column| column.name.as_str()).collect::<Vec<_>>());
    for (k, column) in
        others.iter().enumerate().filter(|(k, column)| is_drawn(column) && edges.is_line(*k))
    {
        let unit = column.format.axis_label();
        let index = charts.iter().position(|chart| chart.y_label == unit).unwrap_or_else(|| {
            charts.push(Chart::new("", Some(&x_label), column.format));
            charts.len() - 1
        });
        let mut points: Vec<_> = xs.iter().copied().zip(column.cells.iter().map(number)).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        let colour = charts[index].traces.len();
        charts[index].add(Some(&column.name), (Mark::Line, colour), points);
        if let Some([lower, upper]) = edges.0[k] {
            let rows = xs.iter().zip(&others[lower].cells).zip(&others[upper].cells);
            let mut band: Vec<_> =
                rows.map(|((&x, low), high)| (x, number(low), number(high))).collect();
            band.sort_by(|a, b| a.0.total_cmp(&b.0));
            charts[index].add_band(None, colour, band);
        }
    }
    let title = table.title.to_lowercase();
    if let Some((_, quantity)) = QUANTITIES.iter().find(|(word, _)| title.contains(word)) {
        let plain = charts.iter_mut().filter(|chart| chart.y_label == Format::Plain.axis_label());
        plain.for_each(|chart| chart.y_label = (*quantity).to_owned());
    }
    charts.iter_mut().for_each(name_axis);
    if let [only] = &mut charts[..] {
        only.title.clone_from(&table.title);
    }
    Ok(charts)
}
