//! Why a figure changed from one fit to the next. With `f(parameters, data)` for the figure,
//!
//! ```text
//! new data           = f(old parameters, new data) - f(old parameters, old data),
//! revised parameters = f(new parameters, new data) - f(old parameters, new data).
//! ```

use crate::data::maturity::Maturity;
use crate::data::table::{Format, Table};
use crate::error::{Result, ensure, error};
use crate::estimate::likelihood::Problem;
use crate::estimate::paths::Paths;
use crate::model::affine::Model;
use crate::model::responses::Span;
use crate::study::forecast::Forecast;

pub(crate) struct Revision {
    /// The earlier fit, its parameters on the later data, and the later fit.
    stages: [Paths; 3],
    /// The years between the last dates.
    elapsed: f64,
}

impl Revision {
    pub fn new(earlier: &Paths, later: &Paths) -> Result<Self> {
        let (old, new) = (&earlier.model, &later.model);
        ensure!(
            has_same_equations(old, new),
            "`{}` and `{}` are different models, so a change has more causes than data and parameters",
            old.name,
            new.name
        );
        let (from, to, sample) = (earlier.last_date(), later.last_date(), &later.observations);
        ensure!(from <= to, "the earlier fit ends on {from}, after this one on {to}; swap them");
        let row = sample.dates.binary_search(&from).map_err(|_| {
            error!("this fit does not continue the earlier one: it has no row for {from}")
        })?;
        let mut model = new.clone();
        model.values.extend(old.values.clone());
        let carried = Paths::of(&Problem::new(&model, sample)?)?;
        let elapsed = sample.calendar.years_between(row, later.last_row);
        Ok(Self { stages: [earlier.clone(), carried, later.clone()], elapsed })
    }

    /// Of a yield or spread and its two parts, each on its fit's last date.
    pub fn of_premium(&self, span: Span) -> Result<Table> {
        let (mut figures, mut names) = (Vec::new(), Vec::new());
        for paths in &self.stages {
            let split = paths.split(span, &paths.filtered)?;
            figures.push(split.iter().map(|part| part.values[paths.last_row]).collect());
            names = split.iter().map(|part| part.name.clone()).collect();
        }
        let [from, to] = [span.from, span.to].map(Maturity::from_years);
        let label = self.stages[2].model.curves[span.curve].column_label(to);
        let label = from.map_or(label.clone(), |from| format!("the forward {from} to {label}"));
        let table = Table::new(self.title(&label)).with("part", Format::Plain, names);
        Ok(with_split(table, &figures))
    }

    /// The horizons are in periods from the later fit's last date.
    pub fn of_forecast(&self, forecast: &Forecast) -> Result<Table> {
        let Forecast { series, horizons, .. } = forecast;
        let pairs = (0..series.len()).flat_map(|s| (0..horizons.len()).map(move |h| (s, h)));
        let mut figures = Vec::new();
        for (paths, further) in self.stages.iter().zip([self.elapsed, 0.0, 0.0]) {
            let periods = |h: &f64| (h * forecast.paths.period + further) / paths.period;
            let own = Forecast { paths: paths.clone(), ..forecast.clone() };
            let laws = own.at(series, &horizons.iter().map(periods).collect::<Vec<_>>())?;
            figures.push(pairs.clone().map(|(s, h)| laws[h][s].mean).collect());
        }
        let table = Table::new(self.title("forecasts"))
            .with("series", Format::Plain, pairs.clone().map(|(s, _)| series[s].as_str()))
            .with("horizon", Format::Plain, pairs.map(|(_, h)| horizons[h]));
        let note = "Both fits forecast the same dates; horizons count from the later one.";
        Ok(with_split(table, &figures).with_notes([note]))
    }

    fn title(&self, subject: &str) -> String {
        let [earlier, _, later] = &self.stages;
        let (from, to) = (earlier.last_date(), later.last_date());
        format!("Change in {subject} from {from} to {to}: {}", later.model.name)
    }
}

fn has_same_equations(a: &Model, b: &Model) -> bool {
    let curves = |model: &Model| model.curves.iter().map(|c| c.name.clone()).collect::<Vec<_>>();
    a.expressions().eq(b.expressions())
        && (a.factor_names(), curves(a)) == (b.factor_names(), curves(b))
        && (a.convexity, a.initial_horizon, a.truncation)
            == (b.convexity, b.initial_horizon, b.truncation)
}

/// `figures` are by stage, then row.
fn with_split(table: Table, figures: &[Vec<f64>]) -> Table {
    let change =
        |from: usize, to: usize| figures[to].iter().zip(&figures[from]).map(|(b, a)| b - a);
    let (level, points) = (Format::Percent(3), Format::BasisPoints(1));
    table
        .with("earlier", level, figures[0].iter().copied())
        .with("later", level, figures[2].iter().copied())
        .with("change", points, change(0, 2))
        .with("new_data", points, change(0, 1))
        .with("revised_parameters", points, change(1, 2))
}
