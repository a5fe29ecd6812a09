//! The errors of a backtest, and tests of whether one forecast beats another.

use std::sync::Arc;

use super::backtest::Design;
use crate::data::date::Date;
use crate::data::panel::{Panel, Series, Unit};
use crate::data::table::{Format, Table};
use crate::error::{Result, error};
use crate::math::statistics::{f_tail, mean, root_mean_square, standard_deviation};
use crate::words::{self, count};

pub(crate) const RANDOM_WALK: &str = "random_walk";

#[derive(Debug)]
pub(crate) struct Contender {
    pub name: String,
    /// By origin, then horizon, then series.
    pub forecasts: Vec<Vec<Vec<f64>>>,
    /// The origins at which the fit did not converge. Their forecasts count all the same.
    pub unconverged: Vec<Date>,
}

#[derive(Clone, Debug)]
pub(crate) struct Backtest {
    pub actual: Panel,
    /// Rows of `actual`.
    pub origins: Vec<usize>,
    /// By origin and horizon, the row that was forecast.
    targets: Vec<Vec<Option<usize>>>,
    pub horizons: Vec<usize>,
    window: Option<usize>,
    /// The models, and last the random walk.
    pub contenders: Arc<[Contender]>,
}

/// One series at one horizon, by position.
#[derive(Clone, Copy)]
pub(crate) struct Case {
    pub series: usize,
    pub horizon: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct DmTest {
    /// Negative where the first forecast has the smaller squared errors.
    pub statistic: f64,
    pub p_value: f64,
    pub forecasts: usize,
}

impl Backtest {
    pub(super) fn new(
        actual: Panel,
        origins: Vec<usize>,
        targets: Vec<Vec<Option<usize>>>,
        design: &Design,
        mut contenders: Vec<Contender>,
    ) -> Self {
        let latest = |&row: &usize| {
            vec![
                actual.columns().iter().map(|column| column.values[row]).collect();
                design.horizons.len()
            ]
        };
        contenders.push(Contender {
            name: RANDOM_WALK.into(),
            forecasts: origins.iter().map(latest).collect(),
            unconverged: Vec::new(),
        });
        Self {
            actual,
            origins,
            targets,
            horizons: design.horizons.clone(),
            window: design.window,
            contenders: contenders.into(),
        }
    }

    pub fn case(&self, series: &str, horizon: usize) -> Result<Case> {
        let name = &self.actual.column(series)?.name;
        let known = self.horizons.iter().map(usize::to_string);
        let unknown =
            || error!("the study has no horizon {horizon}; it has {}", words::list(known));
        Ok(Case {
            series: self
                .actual
                .columns()
                .iter()
                .position(|column| column.name == *name)
                .unwrap_or_default(),
            horizon: self
                .horizons
                .iter()
                .position(|&known| known == horizon)
                .ok_or_else(unknown)?,
        })
    }

    pub fn contender(&self, name: &str) -> Result<usize> {
        let names = self.contenders.iter().map(|contender| &contender.name);
        names
            .clone()
            .position(|known| known == name)
            .ok_or_else(|| words::unknown("model", name, names))
    }

    fn outcome(&self, origin: usize, case: Case) -> Option<f64> {
        self.actual.columns()[case.series].get(self.targets[origin][case.horizon]?)
    }

    /// Actual less forecast at each origin. It is NaN for every contender alike where the series is
    /// missing at the origin or at the target.
    fn all_errors(&self, contender: usize, case: Case) -> impl Iterator<Item = f64> {
        self.origins.iter().enumerate().map(move |(origin, &row)| {
            let actual =
                self.actual.columns()[case.series].get(row).and(self.outcome(origin, case));
            actual.map_or(f64::NAN, |actual| {
                actual - self.contenders[contender].forecasts[origin][case.horizon][case.series]
            })
        })
    }

    pub fn errors(&self, contender: usize, case: Case) -> Vec<f64> {
        self.all_errors(contender, case).filter(|error| !error.is_nan()).collect()
    }

    fn by_origin(&self, columns: Vec<Series>) -> Result<Panel> {
        Panel::new(
            self.origins.iter().map(|&row| self.actual.dates()[row]).collect::<Vec<_>>(),
            columns,
        )
    }

    pub fn error_panel(&self, case: Case) -> Result<Panel> {
        let column = |(k, c): (usize, &Contender)| {
            Series::named(&c.name, Unit::BasisPoints, self.all_errors(k, case).collect::<Vec<_>>())
        };
        self.by_origin(self.contenders.iter().enumerate().map(column).collect())
    }

    /// Dated at the origin, with what came to pass in the column `actual`.
    pub fn forecast_panel(&self, case: Case) -> Result<Panel> {
        let column = |name: &str, value: &dyn Fn(usize) -> f64| {
            Series::named(
                name,
                Unit::Percent,
                (0..self.origins.len()).map(value).collect::<Vec<_>>(),
            )
        };
        let actual = column("actual", &|origin| self.outcome(origin, case).unwrap_or(f64::NAN));
        let forecasts = self
            .contenders
            .iter()
            .map(|c| column(&c.name, &|origin| c.forecasts[origin][case.horizon][case.series]));
        self.by_origin(std::iter::once(actual).chain(forecasts).collect())
    }

    pub fn diebold_mariano(&self, first: usize, second: usize, case: Case) -> Option<DmTest> {
        let pairs = self.all_errors(first, case).zip(self.all_errors(second, case));
        diebold_mariano(
            &pairs.map(|(a, b)| a * a - b * b).collect::<Vec<_>>(),
            self.horizons[case.horizon],
        )
    }

    pub fn warnings(&self) -> Vec<String> {
        let failed = self.contenders.iter().filter(|contender| !contender.unconverged.is_empty());
        let warning = |Contender { name, unconverged, .. }: &Contender| {
            let dates = words::list(unconverged.iter().map(Date::to_string));
            format!(
                "{name} did NOT CONVERGE at {}, whose forecasts still count: {dates}",
                count(unconverged.len(), "origin")
            )
        };
        failed.map(warning).collect()
    }

    /// A row for each horizon, series and contender, with the test against the random walk.
    pub fn table(&self) -> Table {
        let cases = (0..self.horizons.len()).flat_map(|horizon| {
            (0..self.actual.columns().len()).map(move |series| Case { series, horizon })
        });
        let rows: Vec<(Case, usize)> =
            cases.flat_map(|case| (0..self.contenders.len()).map(move |k| (case, k))).collect();
        let errors: Vec<Vec<f64>> = rows.iter().map(|&(case, k)| self.errors(k, case)).collect();
        let tests: Vec<Option<DmTest>> = rows
            .iter()
            .map(|&(case, k)| self.diebold_mariano(k, self.contenders.len() - 1, case))
            .collect();
        let date = |origin: usize| self.actual.dates()[self.origins[origin]];
        let window = self.window.map_or("expanding window".into(), |dates| {
            format!("rolling window of {}", count(dates, "date"))
        });
        let origins = format!(
            "{} from {} to {}",
            count(self.origins.len(), "origin"),
            date(0),
            date(self.origins.len() - 1)
        );
        let bp = Format::BasisPoints(2);
        let table =
            Table::new(format!("Forecast errors (actual less forecast): {origins}, {window}"))
                .with(
                    "series",
                    Format::Plain,
                    rows.iter().map(|(case, _)| self.actual.columns()[case.series].name.as_str()),
                )
                .with(
                    "horizon",
                    Format::Plain,
                    rows.iter().map(|(case, _)| self.horizons[case.horizon]),
                )
                .with(
                    "model",
                    Format::Plain,
                    rows.iter().map(|&(_, k)| self.contenders[k].name.as_str()),
                )
                .with("count", Format::Plain, errors.iter().map(Vec::len))
                .with("mean", bp, errors.iter().map(|e| mean(e)))
                .with("sd", bp, errors.iter().map(|e| standard_deviation(e)))
                .with("rmse", bp, errors.iter().map(|e| root_mean_square(e)))
                .with(
                    "dm",
                    Format::Decimals(2),
                    tests.iter().map(|test| Some(test.as_ref()?.statistic)),
                )
                .with(
                    "p_value",
                    Format::PValue,
                    tests.iter().map(|test| Some(test.as_ref()?.p_value)),
                );
        let legend = "dm: Diebold-Mariano statistic against the random walk; a negative one favours the model.";
        Table {
            notes: std::iter::once(legend.to_owned()).chain(self.warnings()).collect(),
            ..table
        }
    }
}

/// The test that a difference in loss has mean zero, with the correction and the t law of Harvey,
/// Leybourne and Newbold. NaN marks an origin without one.
///
/// Errors `horizon` periods ahead overlap, so autocovariances up to the lag before that count in
/// full. Where their sum is not positive, Bartlett's weights take over.
fn diebold_mariano(differences: &[f64], horizon: usize) -> Option<DmTest> {
    let present: Vec<f64> = differences.iter().copied().filter(|d| !d.is_nan()).collect();
    let (average, n, h) =
        (mean(&present).filter(|_| present.len() > horizon)?, present.len() as f64, horizon as f64);
    let autocovariance = |lag: usize| {
        let products =
            differences.iter().zip(&differences[lag..]).map(|(a, b)| (a - average) * (b - average));
        products.filter(|product| !product.is_nan()).sum::<f64>() / n
    };
    let long_run = |taper: f64| {
        let weighted = (1..horizon).map(|lag| (1.0 - taper * lag as f64 / h) * autocovariance(lag));
        autocovariance(0) + 2.0 * weighted.sum::<f64>()
    };
    let variance = [0.0, 1.0].into_iter().map(long_run).find(|&variance| variance > 0.0)?;
    let statistic =
        average / (variance / n).sqrt() * ((n + 1.0 - 2.0 * h + h * (h - 1.0) / n) / n).sqrt();
    Some(DmTest {
        statistic,
        p_value: f_tail(statistic * statistic, 1, present.len() - 1)?,
        forecasts: present.len(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::random::{normal, stream};
    use crate::testing::assert_near;

    #[test]
    fn one_step_ahead_it_is_students_t_test() {
        // The differences in Student's sleep data: t = 4.0621, p = 0.002833.
        let test =
            diebold_mariano(&[1.2, 2.4, 1.3, 1.3, 0.0, f64::NAN, 1.0, 1.8, 0.8, 4.6, 1.4], 1)
                .unwrap();
        assert_near(test.statistic, 4.0621, 5e-5);
        assert_near(test.p_value, 0.002833, 5e-7);
    }

    #[test]
    fn keeps_its_size_on_overlapping_errors() {
        let rejects = |&trial: &usize| {
            let mut random = stream(1, trial);
            let shocks: Vec<f64> = (0..204).map(|_| normal(&mut random)).collect();
            let overlapping: Vec<f64> =
                shocks.windows(4).map(|window| window.iter().sum()).collect();
            diebold_mariano(&overlapping, 4).unwrap().p_value < 0.05
        };
        // Three standard errors of the share are 0.01.
        assert_near((0..4000).filter(rejects).count() as f64 / 4000.0, 0.05, 0.015);
    }
}
