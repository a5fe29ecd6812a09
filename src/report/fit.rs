//! Fits and tests between them as text.

use std::fmt;

use nalgebra::Complex;

use super::notation::symbols::Given;
use super::number::significant;
use super::result::{Figures, Maker, Report, Warns};
use crate::data::table::{Format, Table};
use crate::estimate::compare::LrTest;
use crate::estimate::estimated::Estimated;
use crate::estimate::fit::Fit;
use crate::estimate::paths::Paths;
use crate::model::affine::Truncation;
use crate::model::coefficients::Coefficients;
use crate::words::{self, count};

/// A conjugate pair prints once.
fn eigenvalue(value: &Complex<f64>) -> Option<String> {
    match value.im {
        0.0 => Some(significant(value.re)),
        ..0.0 => None,
        _ => Some(format!("{} ± {}i", significant(value.re), significant(value.im))),
    }
}

impl Paths {
    /// A table of a fit or a filtered sample, with what a reader needs to judge it.
    fn annotated(&self, table: Table) -> Table {
        let summary = format!("Log-likelihood {:.2}; {}", self.loglik, self.filtered.span());
        let title = format!("{}. {}", self.model.name, table.title);
        Table { title, ..table }.with_notes([summary]).with_notes(self.notes())
    }

    /// What the quotes were taken for, and how they were filtered.
    pub(super) fn notes(&self) -> Vec<String> {
        let (model, columns) = (&self.model, &self.observations.columns);
        let by_curve = columns.chunk_by(|a, b| a.curve == b.curve).filter_map(|own| {
            let curve = &model.curves[own[0].curve];
            let quotes = match own[0].bond {
                Some(_) => format!(
                    "the prices of {}, shown as continuous yields",
                    count(own.len(), "bond")
                ),
                None => curve.kind.convention()?.describe(own[0].curve > 0)?,
            };
            Some(format!("The data of `{}` are {quotes}.", curve.name))
        });
        let bound =
            model.bound.as_ref().map(|bound| format!("The lower bound is {}.", bound.describe()));
        let passes = self
            .is_extended
            .then(|| format!("The extended filter took {}.", model.describe_passes()));
        by_curve.chain(bound).chain(passes).chain(self.truncation_note()).collect()
    }

    /// How often the filter had to keep each square-root factor from turning negative.
    fn truncation_note(&self) -> Option<String> {
        let counts = self.truncations.iter().map(|(name, dates)| format!("{name} {dates}"));
        let rule = match self.model.truncation {
            Truncation::Zero => "was set to zero",
            Truncation::Prediction => "kept its prediction",
        };
        (!self.truncations.is_empty()).then(|| {
            format!(
                "Dates, of {}, on which a negative factor {rule}: {}",
                self.filtered.rows(),
                words::list(counts)
            )
        })
    }
}

impl Report for Fit {
    const NAME: &'static str = "fit";
    const EXPORT: Maker<Self, Table> =
        Some(|fit| Ok(fit.paths.annotated(fit.parameter_table()).with_notes(fit.basis_notes())));
    const SYMBOLS: fn(&Self) -> Given = |fit| fit.model().symbols.clone();
    const WARNINGS: fn(&Self) -> Vec<String> = Estimated::warnings;
    const NOT_INHERITED: fn(&Self) -> Option<String> = Estimated::understated_errors;
    const SUBJECT: Option<fn(&Self) -> String> = Some(|fit| fit.name().into());
    const WARNS: Warns = Warns::Alone;

    fn write(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let observations = &self.observations;
        writeln!(f, "{}", self.model().name)?;
        writeln!(
            f,
            "Sample: {}, {} ({}), {}",
            self.paths.filtered.span(),
            count(observations.dates_with_data(), "date"),
            observations.calendar,
            count(observations.values(), "value")
        )?;
        writeln!(
            f,
            "{} {:.2} with {}; AIC {:.2}, BIC {:.2}",
            if self.quasi_likelihood() { "Quasi-log-likelihood" } else { "Log-likelihood" },
            self.loglik(),
            count(self.free_parameters(), "free parameter"),
            self.aic(),
            self.bic()
        )?;
        self.basis_notes().try_for_each(|note| writeln!(f, "{note}"))?;
        writeln!(f, "{}\n\n{}", self.verdict(), self.parameter_table())?;
        if let Ok(values) = Coefficients::of(self.model()).and_then(|c| c.eigenvalues()) {
            writeln!(
                f,
                "Eigenvalues of K^P: {}",
                words::list(values.iter().filter_map(eigenvalue))
            )?;
        }
        if let Some(values) = self.model().coupled_speeds() {
            writeln!(
                f,
                "Eigenvalues of K^Q: {}",
                words::list(values.iter().filter_map(eigenvalue))
            )?;
        }
        for note in self.paths.notes().into_iter().chain(self.model().feller_note()) {
            writeln!(f, "{note}")?;
        }
        if let Some(table) = self.correction_table() {
            writeln!(f, "\n{table}")?;
        }
        if let Ok(table) = self.paths.residual_table() {
            write!(f, "\n{table}")?;
        }
        Ok(())
    }
}

impl Report for Paths {
    const NAME: &'static str = "filtered";
    const EXPORT: Maker<Self, Table> = Some(|paths| Ok(paths.annotated(paths.residual_table()?)));
    const WARNINGS: fn(&Self) -> Vec<String> = Self::warnings;
    const SUBJECT: Option<fn(&Self) -> String> = Some(|paths| paths.model.name.clone());

    fn write(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Filtered from {}; log-likelihood {:.2}", self.filtered.span(), self.loglik)?;
        self.notes().iter().try_for_each(|note| write!(f, "\n{note}"))?;
        self.residual_table().map_or(Ok(()), |table| write!(f, "\n{table}"))
    }
}

impl Report for LrTest {
    const NAME: &'static str = "lr_test";
    const FIGURES: Figures<Self> = &[
        ("statistic", |test| test.statistic.into()),
        ("df", |test| test.df.into()),
        ("p_value", |test| test.p_value.into()),
    ];
    const WARNINGS: fn(&Self) -> Vec<String> = |test| test.caveats.clone();

    fn write(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "Likelihood-ratio test of `{}` against `{}`", self.restricted, self.general)?;
        let (restrictions, p_value) =
            (count(self.df, "restriction"), Format::PValue.number(self.p_value));
        write!(f, "Statistic {:.2} for {restrictions}; p-value {p_value}", self.statistic)
    }
}
