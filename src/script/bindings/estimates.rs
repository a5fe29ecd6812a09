//! What every kind of fit tells about its estimates.

use crate::error::ensure;
use crate::estimate::estimated::Estimated;
use crate::estimate::uncertainty::{ErrorKind, Precision};
use crate::report::estimates::{covariance_matrix, optima_table};
use crate::report::result::Report;
use crate::script::convert::{Warned, array, map};
use crate::script::registry::Registry;
use crate::words;

pub(super) fn register<T: Estimated + Report>(registry: &mut Registry) {
    registry
        .property("params", |fit: &T| Ok(map(fit.estimates().iter().map(|e| (&e.name, e.value)))));
    registry.property("errors", |fit: &T| {
        Ok(map(fit.estimates().iter().map(|e| (&e.name, e.precision.standard_error()))))
    });
    registry.property("name", |fit: &T| Ok(fit.name().to_owned()));
    registry
        .property("param_table", |fit: &T| Ok(Warned(fit.parameter_table(), fit.error_caveat())));
    let reasons = [
        ("fixed", Precision::Fixed),
        ("on_bound", Precision::OnBound),
        ("unidentified", Precision::NotIdentified),
    ];
    for (name, precision) in reasons {
        registry.property(name, move |fit: &T| Ok(array(fit.names_with(precision))));
    }
    registry.property("converged", |fit: &T| Ok(fit.converged()));
    registry.property("verdict", |fit: &T| Ok(fit.verdict()));
    registry.property("starts", |fit: &T| Ok(fit.search().starts));
    registry.property("starts_agreeing", |fit: &T| Ok(fit.search().agreeing()));
    registry.property("rival_logliks", |fit: &T| Ok(fit.search().lower_values()));
    registry.property("optima", |fit: &T| Ok(optima_table(fit)));
    registry.method("optimum(index)", |fit: &T, call| {
        let (rank, interrupt) = (call.arg(0)?, &call.host.interrupt);
        let is_own = rank == fit.search().rank;
        if is_own { Ok(fit.clone()) } else { fit.at_optimum(rank, interrupt) }
    });
    registry.property("covariance", |fit: &T| {
        let (matrix, of_bounds) = covariance_matrix(fit)?;
        Ok(Warned(matrix, of_bounds.into_iter().chain(fit.error_caveat())))
    });
    registry.method("with_errors(kind, options?)", |fit: &T, call| {
        let kind = words::choose("kind of error", &call.arg::<String>(0)?, &ErrorKind::NAMES)?;
        let (lags, is_hac) =
            (call.options(&["lags"])?.get("lags")?, matches!(kind, ErrorKind::Hac { .. }));
        ensure!(is_hac || lags.is_none(), "`lags` goes with \"hac\"");
        fit.with_errors(if is_hac { ErrorKind::Hac { lags } } else { kind }, &call.host.interrupt)
    });
    registry.property("free_params", |fit: &T| Ok(fit.free_parameters()));
    registry.property("aic", |fit: &T| Ok(fit.aic()));
    registry.property("bic", |fit: &T| Ok(fit.bic()));
}
