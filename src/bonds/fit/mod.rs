//! Nelson-Siegel and Svensson curves fitted to bond prices or to zero yields.
//!
//! At given decay times the betas are an easy, nearly linear problem ([`profile`]). All the local
//! optima lie in the decay times, so those are mapped on a [`grid`] and refined by the [`search`].

mod flows;
mod gram_schmidt;
mod grid;
mod observation;
mod options;
mod problem;
mod profile;
mod region;
mod search;
#[cfg(test)]
mod tests;
mod yields;

use std::sync::Arc;

use self::observation::Observation;
pub(crate) use self::options::{FitOptions, ShortRate, Target};
use self::problem::Problem;
use self::search::Estimate;
use super::curve::{Curve, CurveFit, Point};
use super::quotes::Bonds;
use crate::data::date::Date;
use crate::data::maturity::{MAX_YEARS, Maturity};
use crate::error::{Result, ensure, error};
use crate::instruments::payments::implied_yield;
use crate::math::statistics::median;
use crate::words::{self, count};

const MAX_POINTS: usize = 100_000;

/// What one curve is fitted to.
pub(crate) struct CrossSection {
    pub class: Option<String>,
    pub date: Option<Date>,
    pub data: Data,
}

pub(crate) enum Data {
    /// Some rows of a set.
    Bonds(Bonds, Vec<usize>),
    /// Maturities and zero yields.
    Yields(Vec<f64>, Vec<f64>),
}

fn zero_observations(years: &[f64], yields: &[f64]) -> Vec<Observation> {
    let observation = |(&years, &ytm): (&f64, &f64)| Observation {
        payments: vec![(years, 1.0)],
        years,
        ytm,
        duration: years,
        price: None,
    };
    years.iter().zip(yields).map(observation).collect()
}

impl CrossSection {
    /// All the bonds, whatever their classes.
    pub fn of_bonds(bonds: &Bonds) -> Result<Self> {
        let dates = bonds.dates();
        ensure!(
            dates.len() == 1,
            "the quotes have {} dates; choose one with .on(\"{}\"), or fit them all with fit_curves",
            dates.len(),
            dates[0]
        );
        let data = Data::Bonds(bonds.clone(), (0..bonds.quotes().len()).collect());
        Ok(Self { class: Some(words::list(bonds.classes())), date: Some(dates[0]), data })
    }

    /// Missing yields are left out.
    pub fn of_yields(years: &[f64], yields: &[Option<f64>]) -> Result<Self> {
        ensure!(
            years.len() == yields.len(),
            "the maturities number {} and the yields {}",
            years.len(),
            yields.len()
        );
        if let Some(i) = years.iter().position(|&years| Maturity::from_years(years).is_none()) {
            let cause =
                error!("a maturity lies above 0 and up to {MAX_YEARS} years, not at {}", years[i]);
            return Err(cause.at(format!("element {i}")));
        }
        let (years, yields) = years.iter().zip(yields).filter_map(|(&t, &y)| Some((t, y?))).unzip();
        Ok(Self { class: None, date: None, data: Data::Yields(years, yields) })
    }

    pub fn size(&self) -> usize {
        match &self.data {
            Data::Bonds(_, rows) => rows.len(),
            Data::Yields(years, _) => years.len(),
        }
    }

    /// "5 bonds", or "5 yields".
    pub fn counted(&self) -> String {
        count(self.size(), if matches!(self.data, Data::Bonds(..)) { "bond" } else { "yield" })
    }

    fn observations(&self) -> Vec<Observation> {
        match &self.data {
            Data::Yields(years, yields) => zero_observations(years, yields),
            Data::Bonds(bonds, rows) => {
                let quotes = rows.iter().map(|&row| &bonds.quotes()[row]);
                let observations = quotes.map(|quote| Observation {
                    payments: quote.payments(),
                    years: quote.years(),
                    ytm: quote.ytm,
                    duration: quote.duration,
                    price: Some(quote.dirty_price),
                });
                observations.collect()
            }
        }
    }

    /// Fails if the data cannot fix a curve.
    pub fn prepared(self, options: &FitOptions) -> Result<Prepared> {
        let (needed, form) = (options.free_parameters(), options.form.title());
        let too_few = format!("too few for the {needed} free parameters of a {form} curve");
        ensure!(self.size() >= needed, "there are only {}: {too_few}", self.counted());
        ensure!(self.size() <= MAX_POINTS, "a curve takes {MAX_POINTS} bonds or yields at most");
        let observations = self.observations();
        let mut maturities: Vec<f64> = observations.iter().map(|o| o.years).collect();
        maturities.sort_unstable_by(f64::total_cmp);
        maturities.dedup();
        ensure!(
            maturities.len() >= needed,
            "the different maturities of the {} number only {}: {too_few}",
            self.counted(),
            maturities.len()
        );
        let short: Vec<f64> =
            observations.iter().filter(|o| o.years < 1.0).map(|o| o.ytm).collect();
        let short_rate = options.short_rate.map(|rule| match rule {
            ShortRate::Given(rate) => Ok(rate),
            ShortRate::Median => median(&short).ok_or_else(|| {
                error!(
                    "the median short rate needs a maturity under one year, and the shortest is {:.2} years",
                    maturities[0]
                )
            }),
        });
        Ok(Prepared {
            problem: Problem::new(observations, options, short_rate.transpose()?),
            section: self,
        })
    }

    pub fn fit(self, options: &FitOptions) -> Result<Curve> {
        options.check()?;
        Ok(fit_together(vec![self.prepared(options)?], options)?.remove(0))
    }

    fn points(&self, problem: &Problem, estimate: &Estimate) -> Result<Vec<Point>> {
        let point = |(i, observation): (usize, &Observation)| {
            let Observation { years, ytm, .. } = *observation;
            let Data::Bonds(bonds, rows) = &self.data else {
                let id = Maturity::from_years(years).map(|m| m.to_string()).unwrap_or_default();
                let fitted_ytm = estimate.shape.zero_yield(years);
                return Ok(Point { id, years, coupon: None, prices: None, ytm, fitted_ytm });
            };
            let quote = &bonds.quotes()[rows[i]];
            let value = estimate.values[i];
            let fitted_ytm = implied_yield(&observation.payments, value, ytm)
                .ok_or_else(|| error!("the best curve gives `{}` no yield", quote.id))?;
            let prices = Some((quote.dirty_price, value));
            Ok(Point { id: quote.id.clone(), years, coupon: quote.coupon, prices, ytm, fitted_ytm })
        };
        problem.observations.iter().enumerate().map(point).collect()
    }
}

/// A section that can fix a curve.
pub(crate) struct Prepared {
    section: CrossSection,
    problem: Problem,
}

/// A curve for each of one or more sections, all with the same decay times.
pub(super) fn fit_together(prepared: Vec<Prepared>, options: &FitOptions) -> Result<Vec<Curve>> {
    let (sections, mut problems): (Vec<_>, Vec<_>) =
        prepared.into_iter().map(|Prepared { section, problem }| (section, problem)).unzip();
    let estimates = search::estimate(&mut problems, options)?;
    let mut method = options.departures(matches!(sections[0].data, Data::Bonds(..)));
    let mut free_parameters = options.free_parameters();
    if sections.len() > 1 {
        method.push("decay common to all dates".to_owned());
        free_parameters -= options.form.humps();
    }
    let curve = |((section, problem), estimate): ((CrossSection, &Problem), Estimate)| {
        let fit = CurveFit {
            points: section.points(problem, &estimate)?,
            class: section.class,
            date: section.date,
            method: method.clone(),
            free_parameters,
            has_fixed_short_rate: options.short_rate.is_some(),
            on_bound: estimate.on_bound,
            converged: estimate.converged,
            source: if let Data::Bonds(bonds, rows) = section.data {
                Some((bonds, rows))
            } else {
                None
            },
        };
        Ok(Curve { shape: estimate.shape, fit: Some(Arc::new(fit)) })
    };
    sections.into_iter().zip(&problems).zip(estimates).map(curve).collect()
}
