//! Models of one series, and their results, as text.

use std::fmt;

use super::notation::symbols::Given;
use super::number::significant;
use super::plot::Plot;
use super::result::{Figures, Maker, Report, Warns};
use crate::data::table::{Format, Table};
use crate::diffusion::bootstrap::BootstrapTest;
use crate::diffusion::fit::SeriesFit;
use crate::diffusion::kernel::KernelEstimate;
use crate::diffusion::paths::{PathMean, SeriesPaths};
use crate::diffusion::process::{Jumps, Law, Process};
use crate::diffusion::unit_root::{DickeyFuller, Trend};
use crate::estimate::estimated::Estimated;
use crate::math::statistics::standardised_moment;
use crate::words::count;

/// With the unit that the format names.
fn amount(value: f64, format: Format) -> String {
    let number = significant(value * format.scale());
    match format.unit() {
        Some("%") => format!("{number}%"),
        Some(unit) => format!("{number} {unit}"),
        None => number,
    }
}

fn two_digits(value: f64, format: Format) -> String {
    amount(format!("{value:.1e}").parse().unwrap_or(value), format)
}

impl fmt::Display for Law {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Euler { drift, vol } => {
                let level = self.factors().first().copied().unwrap_or("s");
                write!(f, "d {level} = ({drift}) dt + {} dW, in Euler steps", vol.as_coefficient())
            }
            Self::Ou => f.write_str("d s = kappa (theta - s) dt + sigma dW"),
            Self::LogOu(None) => f.write_str("d log s = kappa (theta - log s) dt + sigma dW"),
            Self::LogOu(Some(Jumps { same_sign, asymmetric })) => write!(
                f,
                "{} + dN\nN jumps by {} with equal chances; {}",
                Self::LogOu(None),
                if *asymmetric { "+jump_up or -jump_down" } else { "+jump or -jump" },
                if *same_sign {
                    "one period's jumps share their sign"
                } else {
                    "signs are independent"
                }
            ),
        }
    }
}

impl Process {
    pub fn parameter_table(&self) -> Table {
        let each = || self.settings.iter();
        let notes = each().map(|setting| match setting.value {
            None => Some("no value yet".to_owned()),
            Some(_) if setting.fixed => Some("fixed".to_owned()),
            Some(_) => setting.parameter.range(),
        });
        Table::new(&self.name)
            .with("parameter", Format::Plain, self.names())
            .with("value", Format::Plain, each().map(|setting| setting.value))
            .with("note", Format::Plain, notes)
    }

    /// A line on mean reversion, if there is any.
    fn write_long_run(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Ok(Some(time)), Ok(Some(mean))) = (self.half_life(), self.long_run_mean()) else {
            return Ok(());
        };
        let (time, periods) = (significant(time), time / self.period);
        write!(f, "\nHalf-life {time}")?;
        if self.is_in_years {
            write!(f, " years")?;
        } else {
            write!(f, " ({periods:.1} periods)")?;
        }
        write!(f, "; long-run mean {}", amount(mean, self.unit.into()))?;
        self.stationary()
            .map_or(Ok(()), |[level, _]| write!(f, ", sd {}", amount(level.sd, self.unit.into())))
    }
}

impl Report for Process {
    const NAME: &'static str = "process";
    const EXPORT: Maker<Self, Table> = Some(|process| Ok(process.parameter_table()));
    const SYMBOLS: fn(&Self) -> Given = Self::all_symbols;

    fn write(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}\n{}", self.name, self.law)?;
        if !self.settings.is_empty() {
            write!(f, "\n{}", Table { title: String::new(), ..self.parameter_table() })?;
        }
        self.write_long_run(f)
    }
}

impl SeriesFit {
    fn likelihood_line(&self) -> String {
        let of = if self.process.law.in_logs() { " of the logs" } else { "" };
        format!("Log-likelihood{of} {:.2}", self.loglik())
    }

    /// The estimates, with what a reader needs to judge them.
    fn report_table(&self) -> Table {
        let mut table = self.parameter_table();
        table.title = format!("{} for {}. {}", self.name(), self.sample.series().name, table.title);
        table.with_notes([format!("{}; {}", self.likelihood_line(), self.sample.panel.span())])
    }
}

impl Report for SeriesFit {
    const NAME: &'static str = "series_fit";
    const EXPORT: Maker<Self, Table> = Some(|fit| Ok(fit.report_table()));
    const SYMBOLS: fn(&Self) -> Given = |fit| fit.process.all_symbols();
    const WARNINGS: fn(&Self) -> Vec<String> = Estimated::warnings;
    const NOT_INHERITED: fn(&Self) -> Option<String> = Estimated::understated_errors;
    const SUBJECT: Option<fn(&Self) -> String> = Some(|fit| fit.name().into());
    const WARNS: Warns = Warns::Alone;

    fn write(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sample = &self.sample;
        writeln!(f, "{}\n{}", self.name(), self.process.law)?;
        let (name, dates) = (&sample.series().name, count(sample.values().len(), "date"));
        writeln!(f, "Sample: {name}, {}, {dates} ({})", sample.panel.span(), sample.calendar)?;
        let (free, aic, bic) =
            (count(self.free_parameters(), "free parameter"), self.aic(), self.bic());
        writeln!(f, "{} with {free}; AIC {aic:.2}, BIC {bic:.2}", self.likelihood_line())?;
        write!(f, "{}\n\n{}", self.verdict(), self.parameter_table())?;
        self.process.write_long_run(f)?;
        if let Ok(chances) = self.jump_probabilities() {
            let likely = chances.columns()[0].values.iter().filter(|&&chance| chance > 0.5).count();
            write!(f, "\nA jump is more likely than not on {}", count(likely, "date"))?;
        } else if let Ok(shocks) = self.standardised_residuals()
            && let Some(kurtosis) = standardised_moment(&shocks.columns()[0].values, 4)
        {
            write!(f, "\nKurtosis of the shocks {kurtosis:.2}, where the model has 3")?;
            if kurtosis > 5.0 {
                f.write_str(": prefer sandwich errors, and doubt tests on the volatility")?;
            }
        }
        Ok(())
    }
}

impl Report for BootstrapTest {
    const NAME: &'static str = "bootstrap_test";
    const FIGURES: Figures<Self> = &[
        ("statistic", |test| test.asymptotic.statistic.into()),
        ("df", |test| test.asymptotic.df.into()),
        ("p_value", |test| test.p_value().into()),
        ("error", |test| test.error().into()),
        ("failed", |test| test.failed.into()),
    ];
    const WARNINGS: fn(&Self) -> Vec<String> = Self::warnings;

    fn write(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (test, samples) = (&self.asymptotic, self.draws.len());
        writeln!(
            f,
            "Bootstrap likelihood-ratio test of `{}` against `{}`",
            test.restricted, test.general
        )?;
        write!(
            f,
            "Statistic {:.2}; p-value {:.4} (Monte Carlo error {:.4}) from {samples} samples simulated under the restriction",
            test.statistic,
            self.p_value(),
            self.error()
        )?;
        let largest = self.draws.iter().copied().fold(0.0, f64::max);
        if largest < test.statistic {
            write!(
                f,
                "\nThe largest simulated statistic is {largest:.2}, so this is the least p-value that they can give."
            )?;
        }
        Ok(())
    }
}

impl DickeyFuller {
    pub fn table(&self) -> Table {
        let terms = match self.trend {
            Trend::None => "no constant",
            Trend::Constant => "a constant",
            Trend::Linear => "a constant and a trend",
        };
        let table = Table::new(format!("Dickey-Fuller test of a unit root, with {terms}"))
            .with("series", Format::Plain, [self.series.as_str()])
            .with("changes", Format::Plain, [self.observations])
            .with("lags", Format::Plain, [self.lags])
            .with("statistic", Format::Decimals(3), [self.statistic])
            .with("p_value", Format::PValue, [self.p_value]);
        let critical =
            ["critical_1", "critical_5", "critical_10"].into_iter().zip(self.critical_values);
        let table = critical
            .fold(table, |table, (name, value)| table.with(name, Format::Decimals(3), [value]));
        let verdict = if self.statistic < self.critical_values[1] { "is" } else { "is not" };
        let mut notes = vec![format!("A unit root {verdict} rejected at 5%.")];
        if self.holes > 0 {
            notes.push(format!(
                "Left out: {} over more than one period.",
                count(self.holes, "change")
            ));
        }
        Table { notes, ..table }
    }
}

impl Report for DickeyFuller {
    const NAME: &'static str = "dickey_fuller";
    const EXPORT: Maker<Self, Table> = Some(|test| Ok(test.table()));
    const FIGURES: Figures<Self> = &[
        ("statistic", |test| test.statistic.into()),
        ("p_value", |test| test.p_value.into()),
        ("lags", |test| test.lags.into()),
        ("observations", |test| test.observations.into()),
    ];
}

impl KernelEstimate {
    /// The estimates, with their bandwidth and units.
    fn report_table(&self) -> Table {
        let format = Format::from(self.sample.series().unit);
        let mut units = format!(
            "Bandwidth {}; pointwise {} bands. The density is per unit of the level{}.",
            amount(self.bandwidth, format),
            amount(self.confidence, Format::Percent(0)),
            if format.unit().is_some() { " as a decimal" } else { "" }
        );
        if self.order.is_some() {
            let time =
                if !self.sample.is_in_years() { "in the time unit of `dt`" } else { "annual" };
            units += &format!("\nDrift and volatility are {time} ({}).", self.sample.calendar);
        }
        self.table().with_notes([units])
    }
}

impl Report for KernelEstimate {
    const NAME: &'static str = "kernel_estimate";
    const TABLE: Maker<Self, Table> = Some(|estimate| Ok(estimate.report_table()));
    const WARNINGS: fn(&Self) -> Vec<String> = |estimate| Vec::from_iter(estimate.warning());

    fn write(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Short headings keep the ten columns within a terminal.
        let mut table = self.report_table();
        for column in &mut table.columns {
            column.name = column.name.rsplit('_').next().unwrap_or_default().to_owned();
        }
        write!(f, "{table}")
    }
}

impl Report for SeriesPaths {
    const NAME: &'static str = "series_paths";
    const TABLE: Maker<Self, Table> = Some(|paths| Ok(paths.summary()));
    const PLOT: Maker<Self, Plot> = Some(Plot::of_series_paths);
}

impl Report for PathMean {
    const NAME: &'static str = "monte_carlo";
    const FIGURES: Figures<Self> =
        &[("value", |mean| mean.figure.value.into()), ("error", |mean| mean.figure.error.into())];

    fn write(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let format = self.unit.map_or(Format::Percent(0), Format::from);
        let (value, paths) = (amount(self.figure.value, format), count(self.paths, "path"));
        if self.unit.is_none() && self.figure.value == 0.0 {
            let bound = two_digits(-(0.05f64.ln() / self.paths as f64).exp_m1(), format);
            return write!(
                f,
                "{}: none of {paths}, so below {bound} with 95% confidence",
                self.what
            );
        }
        write!(
            f,
            "{}: {value} (Monte Carlo error {}, {paths})",
            self.what,
            two_digits(self.figure.error, format)
        )
    }
}
