//! Likelihood-ratio tests, and the table that sets fits side by side.
//!
//! ```text
//! LR = 2 (l_general - l_restricted)
//! ```
//!
//! tends to the chi-square law with one degree of freedom for each restriction (Wilks, 1938), if
//! the models are nested and no restriction lies on a bound (Self and Liang, 1987).

use super::estimated::Estimated;
use super::fit::Fit;
use super::likelihood::Problem;
use super::optimiser::Objective;
use super::uncertainty::Precision;
use crate::data::table::{Format, Table};
use crate::error::{Result, bail, ensure, error};
use crate::math::statistics::chi_square_tail;
use crate::model::equations::Equations;
use crate::words::{self, count};

/// Log-likelihoods closer than this differ by the optimiser's tolerance alone.
pub(crate) const SAME_LOGLIK: f64 = 1e-4;

#[derive(Clone, Debug)]
pub(crate) struct LrTest {
    pub restricted: String,
    pub general: String,
    pub statistic: f64,
    pub df: usize,
    pub p_value: f64,
    /// Reasons to doubt the chi-square p-value.
    pub caveats: Vec<String>,
}

/// A kind of fit whose likelihoods can be set against each other.
pub(crate) trait Comparable: Estimated {
    fn check_same_data(&self, other: &Self) -> Result<()>;
    /// What the way in which `general` contains this model means for the chi-square law. Fails if
    /// it is known not to contain it.
    fn nesting_caveat(&self, general: &Self) -> Result<Option<String>>;
}

impl Comparable for Fit {
    fn check_same_data(&self, other: &Self) -> Result<()> {
        let [own, theirs] = [self, other].map(|fit| fit.model().passes);
        ensure!(
            own == theirs || !(self.paths.is_extended && other.paths.is_extended),
            "the filters of `{}` and `{}` took {own} and {theirs} `passes`, which changes a \
             likelihood; fit both with the same number",
            self.name(),
            other.name()
        );
        check_same_data(self, other)
    }

    fn nesting_caveat(&self, general: &Self) -> Result<Option<String>> {
        [self, general]
            .into_iter()
            .try_for_each(|fit| fit.check_maximum("a likelihood-ratio test"))?;
        let unit_roots = |fit: &Self| Equations::of(fit.model()).map(|own| own.unit_roots.len());
        if unit_roots(self)? > unit_roots(general)? {
            return Ok(Some(
                "the restriction is a unit root, so the chi-square p-value is too small".into(),
            ));
        }
        Ok(bounds_caveat(restrictions_on_bounds(self, general)))
    }
}

/// The fit with fewer free parameters first.
pub(crate) fn by_size<'a, T: Estimated>(first: &'a T, second: &'a T) -> (&'a T, &'a T) {
    if first.free_parameters() > second.free_parameters() {
        (second, first)
    } else {
        (first, second)
    }
}

/// Tests the fit with fewer free parameters against the other.
pub(crate) fn lr_test<T: Comparable>(first: &T, second: &T) -> Result<LrTest> {
    first.check_same_data(second)?;
    let (restricted, general) = by_size(first, second);
    let df = general.free_parameters() - restricted.free_parameters();
    ensure!(
        df > 0,
        "both fits have {}, so neither restricts the other; compare their AIC or BIC",
        count(general.free_parameters(), "free parameter")
    );
    if let Some(fit) = [restricted, general].into_iter().find(|fit| !fit.converged()) {
        bail!("the fit of `{}` did not converge, so its likelihood is no maximum", fit.name());
    }
    let nesting = restricted.nesting_caveat(general)?;
    let gain = general.loglik() - restricted.loglik();
    ensure!(
        gain > -SAME_LOGLIK,
        "`{}` has more parameters than `{}` but a log-likelihood {:.2} lower: either the models \
         are not nested, or the larger one needs more `starts`",
        general.name(),
        restricted.name(),
        -gain
    );
    let statistic = 2.0 * gain.max(0.0);
    Ok(LrTest {
        restricted: restricted.name().to_owned(),
        general: general.name().to_owned(),
        statistic,
        df,
        p_value: chi_square_tail(statistic, df).ok_or_else(|| error!("the test has no p-value"))?,
        caveats: nesting.into_iter().chain(caveats([restricted, general])).collect(),
    })
}

/// From the parameters that the restriction puts on a bound; `None` if nesting is not confirmed.
pub(crate) fn bounds_caveat(on_bounds: Option<Vec<String>>) -> Option<String> {
    match on_bounds {
        None => Some(
            "the p-value holds only if the smaller model is a special case of the larger, \
             which their parameter names do not show"
                .to_owned(),
        ),
        Some(names) if !names.is_empty() => Some(format!(
            "the restriction puts {} on a bound, so the chi-square p-value is too large",
            words::list(names)
        )),
        Some(_) => None,
    }
}

fn caveats(fits: [&dyn Estimated; 2]) -> Vec<String> {
    let mut caveats = Vec::new();
    if fits.iter().any(|fit| !fit.names_with(Precision::NotIdentified).is_empty()) {
        caveats.push(
            "some parameters are not identified, so the degrees of freedom may be wrong".into(),
        );
    }
    if fits.iter().any(|fit| fit.quasi_likelihood()) {
        caveats.push("the chi-square p-value is only approximate for a quasi-likelihood".into());
    }
    caveats
}

/// The parameters that the restriction puts on a bound. `None` unless the general model gives the
/// restricted likelihood at the restricted estimates, with its further parameters at zero.
fn restrictions_on_bounds(restricted: &Fit, general: &Fit) -> Option<Vec<String>> {
    let problem = Problem::new(general.model(), &general.observations).ok()?;
    let (mut point, mut on_bounds) = (Vec::new(), Vec::new());
    for coordinate in problem.coordinates() {
        let parameter = &coordinate.parameter;
        let estimate = restricted.estimates.iter().find(|estimate| estimate.name == parameter.name);
        let mut columns = general.observations.columns.iter();
        let column = columns
            .find(|c| general.model().noise(c.curve, c.maturity) == parameter.clone().into());
        let noise =
            column.and_then(|c| restricted.paths.noise.iter().find(|(label, _)| *label == c.label));
        let value = estimate.map(|e| e.value).or(noise.map(|&(_, level)| level)).unwrap_or(0.0);
        parameter.check(value).ok()?;
        let is_restricted = estimate.is_none_or(|estimate| estimate.precision == Precision::Fixed);
        if is_restricted && (value == parameter.lower || value == parameter.upper) {
            on_bounds.push(parameter.name.clone());
        }
        point.push(coordinate.encode(value));
    }
    let loglik = problem.likelihood().value(&point).ok()?;
    ((loglik - restricted.loglik()).abs() < SAME_LOGLIK).then_some(on_bounds)
}

fn check_same_data(first: &Fit, second: &Fit) -> Result<()> {
    let (a, b) = (&first.observations, &second.observations);
    let (left, right) = (a.listing(), b.listing());
    let describe = |cells: &[(_, &str, f64)]| {
        let mut labels: Vec<&str> = cells.iter().map(|cell| cell.1).collect();
        labels.sort_unstable();
        labels.dedup();
        let (first, last) = (cells[0].0, cells[cells.len() - 1].0);
        format!(
            "{} of {} from {first} to {last}",
            count(cells.len(), "value"),
            count(labels.len(), "column")
        )
    };
    let difference = if describe(&left) != describe(&right) {
        format!("{} against {}", describe(&left), describe(&right))
    } else if let Some((x, _)) = left.iter().zip(&right).find(|(x, y)| x != y) {
        format!("they first differ in `{}` on {}", x.1, x.0)
    } else if !a.has_steps_of(b) {
        format!("their time steps differ ({} against {})", a.calendar, b.calendar)
    } else {
        return Ok(());
    };
    bail!(
        "`{}` and `{}` were fitted to different data, so their likelihoods cannot be compared: \
         {difference}",
        first.model().name,
        second.model().name
    )
}

/// One row for each fit, tested against the one with the most free parameters.
pub(crate) fn compare<T: Comparable>(fits: &[&T]) -> Result<Table> {
    let larger = |a: &&&T, b: &&&T| {
        a.free_parameters().cmp(&b.free_parameters()).then(a.loglik().total_cmp(&b.loglik()))
    };
    let general =
        *fits.iter().max_by(larger).ok_or_else(|| error!("there are no fits to compare"))?;
    let mut notes = Vec::new();
    let mut tests = Vec::new();
    for fit in fits {
        fit.check_same_data(general)?;
        let name = fit.name();
        let test =
            (fit.free_parameters() < general.free_parameters()).then(|| lr_test(*fit, general));
        match &test {
            _ if !fit.converged() => notes.push(format!("{name}: NOT CONVERGED")),
            Some(Ok(test)) => notes.extend(test.caveats.iter().map(|c| format!("{name}: {c}"))),
            Some(Err(error)) => notes.push(format!("{name}: no test, as {error}")),
            None => {}
        }
        tests.push(test.and_then(Result::ok));
    }
    let tests = || tests.iter().map(Option::as_ref);
    let table = Table::new(format!("Model comparison, with LR tests against `{}`", general.name()))
        .with("model", Format::Plain, fits.iter().map(|fit| fit.name()))
        .with("parameters", Format::Plain, fits.iter().map(|fit| fit.free_parameters()))
        .with("loglik", Format::Decimals(2), fits.iter().map(|fit| fit.loglik()))
        .with("df", Format::Plain, tests().map(|test| Some(test?.df)))
        .with("lr", Format::Decimals(2), tests().map(|test| Some(test?.statistic)))
        .with("p_value", Format::PValue, tests().map(|test| Some(test?.p_value)))
        .with("aic", Format::Decimals(2), fits.iter().map(|fit| fit.aic()))
        .with("bic", Format::Decimals(2), fits.iter().map(|fit| fit.bic()));
    Ok(Table { notes, ..table })
}
