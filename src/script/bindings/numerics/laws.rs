//! Probability laws.

use rhai::Dynamic;
use statrs::function::gamma::ln_gamma;

use crate::data::matrix::NamedMatrix;
use crate::error::{Result, ensure};
use crate::math::law::{Family, Law};
use crate::script::bindings::options::{AnyNumber, Each};
use crate::script::convert::{ToScript, array, map};
use crate::script::kinds::holds;
use crate::script::registry::{Call, Registry};

type Curve = fn(&Law, f64) -> Result<f64>;

const CURVES: [(&str, Curve); 5] = [
    ("density(value)", |law, x| Ok(law.log_density(x).exp())),
    ("log_density(value)", |law, x| Ok(law.log_density(x))),
    ("cdf(value)", |law, x| Ok(law.tails(x).0)),
    ("survival(value)", |law, x| Ok(law.tails(x).1)),
    ("quantile(level)", Law::quantile),
];

pub(super) fn register(registry: &mut Registry) {
    for (family, name, parameters) in Family::ALL {
        // The standard form of these has the parameters 0 and 1.
        let has_standard = matches!(family, Family::Normal | Family::LogNormal);
        let list = if has_standard { parameters.join("?, ") + "?" } else { parameters.join(", ") };
        registry.function(&format!("{name}({list})"), move |call| {
            let parameter = |k: usize| Ok(call.optional(k)?.unwrap_or(k as f64));
            Law::new(family, (0..parameters.len()).map(parameter).collect::<Result<_>>()?)
        });
    }
    for (signature, curve) in CURVES {
        registry.method(signature, move |law: &Law, call| {
            at_each(call, &|x| {
                ensure!(!x.is_nan(), "expected a number, found NaN");
                let figure = curve(law, x)?;
                ensure!(
                    !figure.is_nan(),
                    "the law's numbers are too extreme to evaluate it at {x:e}"
                );
                Ok(figure)
            })
        });
    }
    registry.method("sample(count, options?)", |law: &Law, call| {
        let draws = law.sample(call.arg(0)?, call.options(&["seed"])?.seed()?)?;
        Ok(array(draws.into_iter().map(|x| match law.is_discrete() {
            true => (x as usize).to_script(),
            false => x.to_script(),
        })))
    });
    registry.property("params", |law: &Law| {
        Ok(map(law.names().1.iter().zip(law.parameters.iter().copied())))
    });
    registry.function("log_gamma(x)", |call| {
        at_each(call, &|x| {
            ensure!(x > 0.0 && x < 1e300, "`x` must be positive and finite, but is {x}");
            Ok(ln_gamma(x))
        })
    });
}

/// At a number, or at each one in an array or a matrix.
fn at_each(call: &Call, function: &dyn Fn(f64) -> Result<f64>) -> Result<Dynamic> {
    if !holds::<NamedMatrix>(&call.arg(0)?) {
        return call.arg::<Each<AnyNumber>>(0)?.answer(call, |AnyNumber(x)| function(x));
    }
    let checked = |x| call.host.interrupt.check().and_then(|()| function(x));
    Ok(call.arg::<NamedMatrix>(0)?.try_map(&checked)?.to_script())
}
