//! Models that match a zero curve or a credit curve.

use rhai::Dynamic;

use super::discounting::longest_fitted;
use super::options::Years;
use crate::data::panel::RISK_FREE;
use crate::error::{Result, bail, ensure};
use crate::instruments::swaps::credit_curve::CreditCurve;
use crate::model::affine::Model;
use crate::script::convert::{FromScript, Named};
use crate::script::registry::{Call, Registry};
use crate::words;

/// The one that is named, or else the model's only one.
fn credit_curve(model: &Model, name: Option<&str>) -> Result<usize> {
    match (name, &model.credit_curves()[..]) {
        (Some(name), _) => model.credit_curve(name),
        (None, &[only]) => Ok(only),
        (None, []) => model.credit_curve(""),
        (None, all) => bail!(
            "say which `curve` is to match: {}",
            words::list(all.iter().map(|&k| &model.curves[k].name))
        ),
    }
}

fn match_curve(model: &Model, call: &Call) -> Result<Model> {
    let (given, options) = (call.arg::<Dynamic>(0)?, call.options(&["curve", "factor"])?);
    let (name, factor) = (options.get::<String>("curve")?, options.get::<String>("factor")?);
    let Named(state) = call.arg::<Named<f64>>(1)?;
    if let Ok(given) = CreditCurve::from_script(&given) {
        ensure!(factor.is_none(), "`factor` is for a zero curve; a credit curve shifts a spread");
        return model.matching_credit(credit_curve(model, name.as_deref())?, &given, state);
    }
    ensure!(
        name.is_none_or(|name| name == RISK_FREE),
        "a spread matches the curve of one name, as credit_curve(date, quotes) gives it"
    );
    let mut matched = model.matching(call.arg(0)?, state, factor)?;
    // Its yields now rest on the curve's data.
    matched.curves[0].longest_fitted = longest_fitted(&given);
    Ok(matched)
}

pub(super) fn register(registry: &mut Registry) {
    registry.method("match_curve(curve, state, options?)", match_curve);
    registry.method("after(years)", |model: &Model, call| model.after(call.arg::<Years>(0)?.0));
    registry.property("theta_path", Model::theta_path);
    registry.property("shift_path", Model::shift_path);
}
