//! Panels joined by date and laid out for the filter: the `y_tj` of [`system`](super::system), with
//! the measurement of each column `j` and the time step into each date `t`.

use std::sync::{Arc, OnceLock};

use super::alignment::aligned;
use super::blocks::Blocks;
use crate::data::calendar::{Calendar, dates_with_values};
use crate::data::combine::Keep;
use crate::data::date::Date;
use crate::data::panel::{Panel, check_size};
use crate::error::{Result, ensure};
use crate::math::statistics::median;
use crate::model::affine::Model;
use crate::model::measurement::Measurement;

#[derive(Clone, Debug)]
pub(crate) struct Observations {
    /// The panels by curve, with each observed series on the curves' dates.
    pub data: Vec<(String, Panel)>,
    pub dates: Vec<Date>,
    pub calendar: Calendar,
    pub columns: Vec<Measurement>,
    /// Columns left out because they have no value.
    pub empty: Vec<String>,
    /// By date, then column; NaN where missing.
    pub cells: Vec<f64>,
    /// The distinct time steps, ascending.
    pub spans: Vec<f64>,
    /// The transition into each date: 0 for the stationary law, `1 + k` for `spans[k]`.
    pub transitions: Vec<usize>,
    /// Whether a date has the same transition and the same gaps as the one before.
    pub repeats: Vec<bool>,
    /// The cells again, once a filter has settled on them.
    pub(super) blocks: OnceLock<Blocks>,
}

impl Observations {
    /// Joins one panel for each named curve of the model, on the union of their dates.
    pub fn new(model: &Model, data: &[(String, Panel)], dt: Option<f64>) -> Result<Self> {
        let observations = Self::like(model, data, dt)?;
        observations.check_bound(model).map(|()| observations)
    }

    /// The same for data that only lend their dates and gaps.
    pub fn like(model: &Model, data: &[(String, Panel)], dt: Option<f64>) -> Result<Self> {
        let data = &aligned(model, data)?;
        let panels: Vec<&Panel> = data.iter().map(|(_, panel)| panel).collect();
        let dates = Panel::dates_of(&panels, Keep::Union)?;
        let mut calendar = Calendar::of_panels(&panels, &dates, dt);
        if model.initial_horizon.is_some()
            && let Some(first) = dates_with_values(&panels).first()
        {
            // That horizon ends at the first value, so blank rows before it must not add to it.
            Arc::make_mut(&mut calendar.steps)[..dates.partition_point(|date| date < first)]
                .fill(0.0);
        }
        let observations = Self::on_calendar(model, data, calendar)?;
        let mut curves = data.iter().filter(|(name, _)| model.holds_rates(name));
        curves.try_for_each(|(curve, panel)| check_units(curve, panel))?;
        Ok(observations)
    }

    /// For a part or a copy of a sample. The calendar has a step between each two of its dates.
    pub fn on_calendar(
        model: &Model,
        data: &[(String, Panel)],
        calendar: Calendar,
    ) -> Result<Self> {
        let dates =
            Panel::dates_of(&data.iter().map(|(_, panel)| panel).collect::<Vec<_>>(), Keep::Union)?;
        ensure!(
            calendar.steps.len() + 1 == dates.len(),
            "the time steps are not those of the data"
        );
        ensure!(
            calendar.dt.is_none_or(|dt| dt > 0.0),
            "`dt` is a time step in years, and must be positive"
        );

        let (mut observed, mut empty) = (Vec::new(), Vec::new());
        for (name, panel) in data {
            let curve = model.observable(name).map_err(|error| error.at("the data's key"))?;
            let measurements = Measurement::of_columns(model, curve, panel)?;
            ensure!(
                panel.drop_missing(true).is_ok(),
                "the sample is empty: the data for `{name}` hold no value"
            );
            for (series, column) in panel.columns().iter().zip(measurements) {
                if series.values.iter().all(|value| value.is_nan()) {
                    // Bonds come and go.
                    empty.extend(column.bond.is_none().then_some(column.label));
                } else {
                    observed.push((column, panel.dates(), series));
                }
            }
        }
        ensure!(!observed.is_empty(), "the sample is empty: it has no observed value");
        check_overlap(data)?;
        observed.sort_by_key(|(column, ..)| column.curve);

        let width = observed.len();
        check_size(dates.len(), width)?;
        let mut cells = vec![f64::NAN; dates.len() * width];
        for (j, (_, own_dates, series)) in observed.iter().enumerate() {
            let mut row = 0;
            for (date, &value) in own_dates.iter().zip(series.values.iter()) {
                row += dates[row..].iter().take_while(|&known| known < date).count();
                cells[row * width + j] = value;
            }
        }
        let columns: Vec<Measurement> = observed.into_iter().map(|(column, ..)| column).collect();
        let steps = &calendar.steps;
        let mut spans = steps.to_vec();
        spans.sort_unstable_by(f64::total_cmp);
        spans.dedup();
        let later = steps.iter().map(|step| 1 + spans.partition_point(|span| span < step));
        let transitions: Vec<usize> = std::iter::once(0).chain(later).collect();
        let gaps =
            |t: usize| cells[t * columns.len()..][..columns.len()].iter().map(|y| y.is_nan());
        let repeats = (0..dates.len())
            .map(|t| t > 0 && transitions[t] == transitions[t - 1] && gaps(t).eq(gaps(t - 1)))
            .collect();
        Ok(Self {
            data: data.to_vec(),
            dates,
            calendar,
            columns,
            empty,
            cells,
            spans,
            transitions,
            repeats,
            blocks: OnceLock::new(),
        })
    }

    /// The curves whose values never fall on a date of another curve's.
    pub fn curves_apart(&self) -> Vec<&str> {
        let shares = |name: &str, own: &Panel| {
            let mut others = self.data.iter().filter(|(other, _)| other != name);
            let own = dates_with_values(&[own]);
            others.any(|(_, other)| {
                dates_with_values(&[other]).iter().any(|date| own.binary_search(date).is_ok())
            })
        };
        let apart =
            self.data.iter().filter(|(name, panel)| self.data.len() > 1 && !shares(name, panel));
        apart.map(|(name, _)| name.as_str()).collect()
    }

    #[inline]
    pub fn row(&self, date: usize) -> &[f64] {
        &self.cells[date * self.columns.len()..][..self.columns.len()]
    }

    pub(super) fn blocks(&self) -> &Blocks {
        self.blocks.get_or_init(|| Blocks::of(&self.cells, self.columns.len()))
    }

    /// The date after the last of those that repeat this one.
    pub(super) fn end_of_repeats(&self, date: usize) -> usize {
        date + 1 + self.repeats[date + 1..].iter().take_while(|&&repeats| repeats).count()
    }

    /// The rows with at least one value.
    pub fn rows_with_data(&self) -> impl DoubleEndedIterator<Item = usize> + '_ {
        (0..self.dates.len()).filter(|&t| self.row(t).iter().any(|y| !y.is_nan()))
    }

    pub fn last_row_with_data(&self) -> usize {
        self.rows_with_data().next_back().unwrap_or_default()
    }

    pub fn dates_with_data(&self) -> usize {
        self.rows_with_data().count()
    }

    /// Some of the rows, in ascending order, with the time between them as in the whole.
    pub fn of_rows(&self, model: &Model, rows: &[usize]) -> Result<Self> {
        let dates: Vec<Date> = rows.iter().map(|&row| self.dates[row]).collect();
        let data =
            self.data.iter().map(|(name, panel)| Ok((name.clone(), panel.on_dates(&dates)?)));
        let calendar = self.calendar.of_rows(rows.iter().copied());
        Self::on_calendar(model, &data.collect::<Result<Vec<_>>>()?, calendar)
    }

    /// The least time from one date with data to the next.
    pub fn shortest_step(&self) -> f64 {
        let steps = self.calendar.of_rows(self.rows_with_data()).steps;
        steps.iter().copied().reduce(f64::min).unwrap_or_default()
    }

    /// Whether the same time passes between the dates with data.
    pub fn has_steps_of(&self, other: &Self) -> bool {
        let between_values = |sample: &Self| sample.calendar.of_rows(sample.rows_with_data());
        between_values(self).has_steps_of(&between_values(other))
    }

    /// The number of cells that are not missing.
    pub fn values(&self) -> usize {
        self.cells.iter().filter(|y| !y.is_nan()).count()
    }

    /// Every value with its date and its column's label, whatever the order of the columns.
    pub fn listing(&self) -> Vec<(Date, &str, f64)> {
        let mut listing = Vec::with_capacity(self.cells.len());
        for (t, &date) in self.dates.iter().enumerate() {
            let cells = self.columns.iter().zip(self.row(t)).filter(|(_, y)| !y.is_nan());
            listing.extend(cells.map(|(column, &y)| (date, column.label.as_str(), y)));
        }
        listing.sort_by(|a, b| (a.0, a.1).cmp(&(b.0, b.1)));
        listing
    }
}

/// A curve that is never observed alongside another says nothing about how they move together.
fn check_overlap(data: &[(String, Panel)]) -> Result<()> {
    let observed: Vec<Panel> =
        data.iter().map(|(_, panel)| panel.drop_missing(true)).collect::<Result<_>>()?;
    let ends = |k: usize| (observed[k].dates()[0], observed[k].dates()[observed[k].rows() - 1]);
    let overlaps = |a: usize, b: usize| a != b && ends(a).0 <= ends(b).1 && ends(b).0 <= ends(a).1;
    let spans = data
        .iter()
        .zip(&observed)
        .map(|((name, _), panel)| format!("`{name}` runs from {}", panel.span()));
    ensure!(
        data.len() == 1 || (0..data.len()).all(|a| (0..data.len()).any(|b| overlaps(a, b))),
        "the calendars do not overlap: {}",
        crate::words::list(spans)
    );
    Ok(())
}

/// Percent taken for decimals would fit without complaint, with a convexity 100 times too large.
pub(crate) fn check_units(curve: &str, panel: &Panel) -> Result<()> {
    let sizes: Vec<f64> =
        panel.columns().iter().flat_map(|column| column.present()).map(f64::abs).collect();
    let typical = median(&sizes).unwrap_or_default();
    ensure!(
        typical <= 1.0,
        "a typical value of the data for `{curve}` is {typical}, but models take decimals: 0.05 for 5%"
    );
    Ok(())
}
