//! Tests between fits.

use rhai::Dynamic;

use super::fits::{SEARCH_OPTIONS, search_options};
use super::parts::whole_or_part;
use crate::diffusion::bootstrap::BootstrapTest;
use crate::diffusion::compare::compare_series_fits;
use crate::diffusion::fit::SeriesFit;
use crate::error::{Result, bail, ensure};
use crate::estimate::compare::{compare, lr_test};
use crate::estimate::fit::Fit;
use crate::parts::job::{Job, Resampled};
use crate::script::convert::{ToScript, expected};
use crate::script::kinds::holds;
use crate::script::registry::{Call, Registry};

/// Whether these are fits of one series rather than of affine models.
fn are_of_one_series(fits: &[Dynamic]) -> Result<bool> {
    if let Some(other) = fits.iter().find(|fit| !holds::<Fit>(fit) && !holds::<SeriesFit>(fit)) {
        return Err(expected("a fit", other));
    }
    let of_series = fits.iter().any(holds::<SeriesFit>);
    if of_series && fits.iter().any(holds::<Fit>) {
        bail!(
            "the fit of an affine model cannot be compared with the fit of one series: the first \
             describes yields with noise, the second the changes of the series itself"
        );
    }
    Ok(of_series)
}

fn test(call: &Call) -> Result<Dynamic> {
    let options = call.options(&[&["bootstrap", "part"][..], &SEARCH_OPTIONS].concat())?;
    let of_series = are_of_one_series(&[call.arg(0)?, call.arg(1)?])?;
    if let Some(replications) = options.get("bootstrap")? {
        ensure!(of_series, "`bootstrap` is for fits of one series, such as those of fit_jump_ou");
        let fits = Resampled::Test([call.arg(0)?, call.arg(1)?].into());
        let job = Job::Bootstrap(fits, replications, search_options(call, &options)?);
        return whole_or_part::<BootstrapTest>(job, &options, call).map(ToScript::to_script);
    }
    if let Some(key) = options.given().next() {
        bail!("`{key}` needs `bootstrap`, the number of replications");
    }
    let test = match of_series {
        true => lr_test::<SeriesFit>(&call.arg(0)?, &call.arg(1)?)?,
        false => lr_test::<Fit>(&call.arg(0)?, &call.arg(1)?)?,
    };
    Ok(test.to_script())
}

pub(super) fn register(registry: &mut Registry) {
    registry.function("lr_test(restricted, general, options?)", test);
    registry.function("compare(fits)", |call| {
        if are_of_one_series(&call.arg::<Vec<Dynamic>>(0)?)? {
            return compare_series_fits(&call.arg::<Vec<SeriesFit>>(0)?);
        }
        compare(&call.arg::<Vec<Fit>>(0)?.iter().collect::<Vec<_>>())
    });

    registry.property("draws", |test: &BootstrapTest| Ok(test.draws.clone()));
}
