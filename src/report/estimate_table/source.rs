//! What each kind of fit gives to its column in a table of estimates.

use super::shown::Shown;
use crate::bonds::curve::Curve;
use crate::bonds::residual_regression::ResidualRegression;
use crate::bonds::residuals::yield_rmse;
use crate::credit::calibration::Calibration;
use crate::data::table::Format;
use crate::diffusion::fit::SeriesFit;
use crate::error::{Result, bail};
use crate::estimate::estimated::{Estimate, Estimated};
use crate::estimate::fit::Fit;
use crate::estimate::minimum::Minimum;
use crate::estimate::regression::{LeastSquares, Regression};
use crate::estimate::uncertainty::Precision;
use crate::math::statistics::f_tail;
use crate::report::document::exhibit::Entry;
use crate::report::held::Held;
use crate::report::notation::symbols::Given;
use crate::words::with_article;

#[derive(Default)]
pub(super) struct Source {
    pub name: String,
    pub estimates: Vec<(String, Shown)>,
    /// `None` where the names are those of data, and so spell no symbols.
    pub symbols: Option<Given>,
    /// Such as "OPG standard errors".
    pub errors: Option<String>,
    /// The first and the last date.
    pub span: Option<String>,
    /// Besides the likelihood and its criteria.
    pub measures: Vec<(&'static str, Entry)>,
    pub failed_to_converge: bool,
    /// Whole sentences.
    pub notes: Vec<String>,
}

fn counted(label: &'static str, count: usize) -> (&'static str, Entry) {
    (label, Entry::Integer(count as i64))
}

/// Where the kind of fit has no errors, their lack needs no remark.
fn without_error(value: f64, estimate: &Estimate) -> Shown {
    match (estimate.precision, Shown::from(estimate)) {
        (Precision::Unavailable, _) => Shown::Bare(value, None),
        (_, shown) => Shown::Bare(value, shown.parts().2),
    }
}

impl Source {
    pub fn of(held: &Held) -> Result<Self> {
        let source = None
            .or_else(|| held.get().map(Self::of_fit))
            .or_else(|| held.get().map(Self::of_series_fit))
            .or_else(|| held.get().map(Self::of_regression))
            .or_else(|| held.get().map(Self::of_residual_regression))
            .or_else(|| held.get().map(Self::of_minimum))
            .or_else(|| held.get().map(Self::of_calibration))
            .or_else(|| held.get().map(Self::of_curve));
        match source {
            Some(source) => Ok(source),
            None => bail!(
                "{} has no estimates; give fits, regressions, minima, static curves or calibrations",
                with_article(held.name)
            ),
        }
    }

    fn of_likelihood(fit: &dyn Estimated) -> Self {
        let quasi = fit.quasi_likelihood().then(|| "The likelihood is a quasi-likelihood.".into());
        Self {
            name: fit.name().to_owned(),
            estimates: fit.estimates().iter().map(|e| (e.name.clone(), e.into())).collect(),
            errors: Some(format!("{} standard errors", fit.error_kind())),
            measures: vec![counted("Free parameters", fit.free_parameters())],
            failed_to_converge: !fit.converged(),
            notes: std::iter::once(format!("Estimates are in {}.", fit.units()))
                .chain(quasi)
                .collect(),
            ..Self::default()
        }
    }

    pub fn of_fit(fit: &Fit) -> Self {
        let mut source = Self::of_likelihood(fit);
        let sizes = [("Dates", fit.sample_size()), ("Observations", fit.observations.values())];
        source.measures.extend(sizes.map(|(label, size)| counted(label, size)));
        let mut conventions = fit.model().conventions();
        // The filter's own notes give its passes.
        conventions.retain(|sentence| !sentence.contains(&fit.model().describe_passes()));
        let notes = fit.paths.notes().into_iter().chain(conventions).chain(fit.basis_notes());
        source
            .notes
            .extend(notes.map(|note| note.replace('`', "").trim_end_matches('.').to_owned() + "."));
        let (symbols, span) = (fit.model().symbols.clone(), fit.paths.filtered.span());
        Self { symbols: Some(symbols), span: Some(span), ..source }
    }

    fn of_series_fit(fit: &SeriesFit) -> Self {
        let mut source = Self::of_likelihood(fit);
        source.measures.push(counted("Observations", fit.sample_size()));
        source.notes.push(format!("The series is {}.", fit.sample.series().name));
        let (symbols, span) = (fit.process.all_symbols(), fit.sample.panel.span());
        Self { symbols: Some(symbols), span: Some(span), ..source }
    }

    fn of_least_squares(fit: &LeastSquares, name: &str, explained: &str) -> Self {
        let figures = fit.coefficients.iter().zip(fit.standard_errors()).map(|(&value, error)| {
            let p_value = f_tail((value / error).powi(2), 1, fit.residual_df());
            Shown::Estimated { value, error, p_value }
        });
        Self {
            name: name.to_owned(),
            estimates: fit.names.iter().cloned().zip(figures).collect(),
            errors: Some(fit.error_words()),
            measures: vec![
                ("R²", Entry::number(fit.r_squared, Format::Decimals(4))),
                ("Adjusted R²", Entry::number(fit.adjusted_r_squared(), Format::Decimals(4))),
                counted("Observations", fit.observations),
            ],
            notes: vec![format!("Least squares for {explained}.")],
            ..Self::default()
        }
    }

    fn of_regression(fit: &Regression) -> Self {
        let name = &fit.fitted.columns()[0].name;
        Self { span: Some(fit.fitted.span()), ..Self::of_least_squares(fit, name, name) }
    }

    fn of_residual_regression(fit: &ResidualRegression) -> Self {
        let mut source = Self::of_least_squares(fit, "", &fit.sample);
        source
            .notes
            .extend(fit.notes.iter().map(|note| note.trim_end_matches('.').to_owned() + "."));
        source
    }

    fn of_minimum(minimum: &Minimum) -> Self {
        let has_errors = minimum.estimates.iter().any(|e| e.precision.standard_error().is_some());
        let shown = |e: &Estimate| if has_errors { e.into() } else { without_error(e.value, e) };
        let value = Entry::number(minimum.value, Format::Plain);
        Self {
            estimates: minimum.estimates.iter().map(|e| (e.name.clone(), shown(e))).collect(),
            symbols: Some(Given::new()),
            errors: has_errors.then(|| "classical errors".into()),
            measures: match &minimum.residuals {
                Some(all) => vec![("Sum of squares", value), counted("Observations", all.len())],
                None => vec![("Minimum", value)],
            },
            failed_to_converge: !minimum.converged(),
            ..Self::default()
        }
    }

    fn of_calibration(calibration: &Calibration) -> Self {
        let pairs = calibration.values.iter().zip(&calibration.minimum.estimates);
        Self {
            name: calibration.portfolio.model_name().to_string(),
            estimates: pairs.map(|((name, x), e)| (name.clone(), without_error(*x, e))).collect(),
            symbols: Some(Given::new()),
            measures: vec![counted("Quotes", calibration.quotes.len())],
            failed_to_converge: !calibration.minimum.converged(),
            notes: calibration.assumptions.clone(),
            ..Self::default()
        }
    }

    fn of_curve(curve: &Curve) -> Self {
        let fit = curve.fit.as_deref();
        let shown = |(name, value): (&str, f64)| {
            let is_on_bound = fit.is_some_and(|fit| fit.on_bound.iter().any(|own| own == name));
            (name.to_owned(), Shown::Bare(value, is_on_bound.then_some("on its bound")))
        };
        let measures = fit.into_iter().flat_map(|fit| {
            let rmse = yield_rmse(&[fit]).unwrap_or_default();
            let rmse = ("RMSE in yield (bp)", Entry::number(rmse * 1e4, Format::Decimals(2)));
            [rmse, counted("Observations", fit.points.len())]
        });
        let method =
            fit.into_iter().flat_map(|fit| &fit.method).map(|how| format!("Method: {how}."));
        Self {
            name: curve.title(),
            estimates: curve.shape.parameters().into_iter().map(shown).collect(),
            symbols: Some(Given::new()),
            measures: measures.collect(),
            failed_to_converge: fit.is_some_and(|fit| !fit.converged),
            notes: method.chain(["Estimates are in decimals and years.".into()]).collect(),
            ..Self::default()
        }
    }
}
