//! Minima and probability laws.

use std::fmt;

use super::number::significant;
use super::plot::Plot;
use super::result::{Figures, Maker, Report};
use crate::data::table::{Format, Table};
use crate::error::{Result, ensure};
use crate::estimate::estimated::Estimate;
use crate::estimate::minimum::{Minimum, Rival};
use crate::estimate::uncertainty::Precision;
use crate::math::law::Law;
use crate::words::count;

impl Minimum {
    pub fn param_table(&self) -> Table {
        let (each, value) = (|| self.estimates.iter(), significant(self.value));
        let title = match &self.residuals {
            Some(all) => {
                format!("Least sum of squares {value}, of {}", count(all.len(), "residual"))
            }
            None => format!("Minimum {value}"),
        };
        let mut table = Table::new(title)
            .with("parameter", Format::Plain, each().map(|e| e.name.as_str()))
            .with("estimate", Format::Plain, each().map(|e| e.value));
        if each().any(|e| e.precision.standard_error().is_some()) {
            table =
                table.with("error", Format::Plain, each().map(|e| e.precision.standard_error()));
        }
        let note = |estimate: &Estimate| match estimate.precision {
            Precision::Fixed => Some("fixed"),
            Precision::OnBound => Some("on its bound"),
            Precision::NotIdentified => Some("not identified"),
            _ => None,
        };
        // A failure to converge is among the warnings.
        let verdict = self.converged().then(|| self.verdict());
        table.with("note", Format::Plain, each().map(note)).with_notes(verdict)
    }

    pub fn optima_table(&self) -> Table {
        let best = Rival { value: self.value, starts: self.starts_agreeing, point: self.point() };
        let each = || std::iter::once(&best).chain(&self.rivals);
        let table = Table::new(format!("Minima from {}", count(self.starts, "start")))
            .with("optimum", Format::Plain, 0..=self.rivals.len())
            .with("value", Format::Plain, each().map(|optimum| optimum.value))
            .with("starts", Format::Plain, each().map(|optimum| optimum.starts));
        self.estimates.iter().enumerate().fold(table, |table, (k, Estimate { name, .. })| {
            let is_taken = table.column(name).is_ok();
            let name = if is_taken { &format!("parameter {name}") } else { name };
            table.with(name, Format::Plain, each().map(|optimum| optimum.point.get(k).copied()))
        })
    }
}

impl Report for Minimum {
    const NAME: &'static str = "minimum";
    const EXPORT: Maker<Self, Table> = Some(|minimum| Ok(minimum.param_table()));
    const FIGURES: Figures<Self> = &[
        ("value", |minimum| minimum.value.into()),
        ("verdict", |minimum| minimum.verdict().into()),
        ("starts", |minimum| minimum.starts.into()),
        ("starts_agreeing", |minimum| minimum.starts_agreeing.into()),
        ("evaluations", |minimum| minimum.evaluations.into()),
    ];
    const WARNINGS: fn(&Self) -> Vec<String> = Self::warnings;
}

impl Law {
    fn title(&self) -> String {
        let (name, parameters) = self.names();
        let given = parameters.iter().zip(&self.parameters);
        let given: Vec<_> = given.map(|(name, &x)| format!("{name} {}", significant(x))).collect();
        format!("The {name} law with {}", given.join(" and "))
    }

    /// The density between the quantiles 0.2% and 99.8%.
    fn plot(&self) -> Result<Plot> {
        const POINTS: f64 = 300.0;
        let (first, last) = (self.quantile(0.002)?, self.quantile(0.998)?);
        ensure!((last - first).is_finite(), "the law is too wide to draw");
        let mut places: Vec<f64> =
            (0..=POINTS as u16).map(|k| first + (last - first) * f64::from(k) / POINTS).collect();
        if self.is_discrete() {
            places.iter_mut().for_each(|x| *x = x.round());
            places.dedup();
        }
        let points: Vec<_> = places.iter().map(|&x| (x, self.log_density(x).exp())).collect();
        Plot::of_law(&self.title().replace('_', " "), self.is_discrete(), &points)
    }
}

impl Report for Law {
    const NAME: &'static str = "law";
    const FIGURES: Figures<Self> = &[
        ("name", |law| law.names().0.into()),
        ("mean", |law| law.moments()[0].into()),
        ("sd", |law| law.moments()[1].map(f64::sqrt).into()),
    ];
    const PLOT: Maker<Self, Plot> = Some(Self::plot);

    fn write(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.title())
    }
}
