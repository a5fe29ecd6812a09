//! Any function of a fitted model, with its uncertainty.

use super::scatter::{Interval, Level, MC_ERROR, Scatter};
use super::variants::Plan;
use crate::data::matrix::{Axis, NamedMatrix};
use crate::data::table::{Format, Table};
use crate::error::{Result, ensure};

/// Their covariance grows with the square of this.
const MAX_FIGURES: usize = 1000;

/// The shape in which the function gave its figures, and in which their errors go back.
#[derive(Clone, Debug)]
pub(crate) enum Shape {
    Number,
    Array,
    Map,
    /// Its figures run along the rows.
    Matrix(NamedMatrix),
}

/// What the function gave for one model.
pub(crate) struct Figures {
    pub shape: Shape,
    pub names: Vec<String>,
    pub values: Vec<f64>,
}

impl Figures {
    pub fn of_matrix(matrix: NamedMatrix) -> Result<Self> {
        let (rows, columns) = matrix.values().shape();
        check_count(rows * columns)?;
        let name = |cell: usize| {
            let [row, column] = [(Axis::Rows, cell / columns), (Axis::Columns, cell % columns)]
                .map(|(axis, k)| matrix.names(axis).label(k));
            if matrix.is_vector() { row } else { format!("{row}, {column}") }
        };
        let (names, values) = (
            (0..rows * columns).map(name).collect(),
            matrix.values().transpose().as_slice().to_vec(),
        );
        Ok(Self { shape: Shape::Matrix(matrix), names, values })
    }
}

fn check_count(count: usize) -> Result<()> {
    ensure!(
        (1..=MAX_FIGURES).contains(&count),
        "the closure must give between 1 and {MAX_FIGURES} numbers, not {count}"
    );
    Ok(())
}

#[derive(Clone, Debug)]
pub(crate) struct Derived {
    pub model: String,
    pub shape: Shape,
    pub names: Vec<String>,
    pub scatter: Scatter,
    pub level: Level,
    /// The kind of standard error.
    pub errors: String,
    pub notes: Vec<String>,
}

impl Derived {
    /// `evaluate` gives the figures of each variant of the plan in turn.
    pub fn new(
        model: &str,
        plan: &Plan,
        level: Level,
        evaluate: &mut dyn Iterator<Item = Result<Figures>>,
    ) -> Result<Self> {
        let (mut first, mut values) = (None, Vec::new());
        for figures in evaluate {
            let Figures { shape, names, values: own } = figures?;
            check_count(own.len())?;
            let (_, expected) = first.get_or_insert_with(|| (shape, names.clone()));
            ensure!(
                *expected == names,
                "the closure must give the same figures at all parameter values"
            );
            values.push(own);
        }
        let (shape, names) = first.unwrap_or((Shape::Array, Vec::new()));
        let notes =
            vec![format!("The intervals hold {level} probability, by {}.", plan.describe())];
        let errors = plan.errors.unwrap_or_default().to_string();
        Ok(Self {
            model: model.to_owned(),
            shape,
            names,
            scatter: plan.scatter(&values)?,
            level,
            errors,
            notes,
        })
    }

    pub fn standard_errors(&self) -> Vec<f64> {
        (0..self.names.len()).map(|i| self.scatter.sd(i)).collect()
    }

    pub fn intervals(&self) -> Vec<Interval> {
        (0..self.names.len()).map(|i| self.scatter.interval(i, self.level)).collect()
    }

    pub fn table(&self) -> Table {
        let intervals = self.intervals();
        let mut table = Table::new(format!("Derived from {}", self.model))
            .with("figure", Format::Plain, self.names.iter().map(String::as_str))
            .with("value", Format::Plain, self.scatter.centre.iter().copied())
            .with("error", Format::Plain, self.standard_errors())
            .with("lower", Format::Plain, intervals.iter().map(|interval| interval.lower))
            .with("upper", Format::Plain, intervals.iter().map(|interval| interval.upper));
        if self.scatter.is_drawn {
            table = table.with(
                MC_ERROR,
                Format::Plain,
                intervals.iter().map(|interval| interval.mc_error),
            );
        }
        table.with_notes(&self.notes)
    }
}
