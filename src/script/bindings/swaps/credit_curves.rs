//! Credit curves of one name and of many.

use std::sync::Arc;

use rhai::Dynamic;

use super::arguments::{DatedDiscount, MARKET_OPTIONS, at_times};
use crate::credit::quotes::QuoteFile;
use crate::error::{Result, bail, ensure, error};
use crate::instruments::swaps::credit_curve::{CreditCurve, Market};
use crate::instruments::swaps::credit_curves::CreditCurves;
use crate::instruments::swaps::dates::Term;
use crate::instruments::swaps::quote::{Quote, QuoteKind, USUAL_RECOVERY};
use crate::script::bindings::files::{FILE_OPTIONS, announce, file_options};
use crate::script::convert::{FromScript, Named, Options, ToScript, array, expected};
use crate::script::registry::{Call, Registry};

/// Beside those of every reader.
const OWN_FILE_OPTIONS: [&str; 2] = ["date_order", "invalid"];

/// A number of the usual kind, or a map that names its own.
fn quote(value: &Dynamic, options: &Options) -> Result<Quote> {
    if !value.is_map() {
        let kind = options.choice("quotes", &QuoteKind::NAMES)?;
        return Quote::new(kind, f64::from_script(value)?, options.get("coupon")?);
    }
    let own =
        Options::new(value, &[&QuoteKind::NAMES.map(|kind| kind.0)[..], &["coupon"]].concat())?;
    let mut named = QuoteKind::NAMES.iter().filter(|kind| own.given().any(|key| key == kind.0));
    let (Some(&(key, kind)), None) = (named.next(), named.next()) else {
        bail!("give one of `par_spread`, `quoted_spread` and `upfront`")
    };
    Quote::new(Some(kind), own.require(key)?, own.get("coupon")?.or(options.get("coupon")?))
}

fn of_map(quotes: &Dynamic, market: Arc<Market>, options: &Options) -> Result<CreditCurve> {
    let for_files = [&FILE_OPTIONS[..], &OWN_FILE_OPTIONS].concat();
    if let Some(key) = options.any_of(&for_files) {
        bail!("`{key}` is an option for a file; quotes in a map are decimals");
    }
    let mut all = Vec::new();
    for (term, value) in Named::<Option<Dynamic>>::from_script(quotes)?.0 {
        let term = Term::parse(&term)?;
        let quote = value.map(|value| quote(&value, options)).transpose();
        all.extend(quote.map_err(|error| error.at(term))?.map(|quote| (term, quote)));
    }
    let recovery = options.get("recovery")?.unwrap_or(USUAL_RECOVERY);
    CreditCurve::bootstrap(None, market, recovery, &all)
}

fn quote_file(market: Arc<Market>, options: &Options) -> Result<QuoteFile> {
    Ok(QuoteFile {
        market,
        kind: options.choice("quotes", &QuoteKind::NAMES)?,
        coupon: options.get("coupon")?,
        recovery: options.get("recovery")?,
        drops_invalid: options.choice("invalid", &[("drop", true)])?.unwrap_or(false),
        headings: options.get::<Named<String>>("columns")?.map(|named| named.0).unwrap_or_default(),
        options: file_options(options)?,
    })
}

fn credit_curve(call: &Call) -> Result<Dynamic> {
    let known = [&["quotes"][..], &MARKET_OPTIONS, &OWN_FILE_OPTIONS, &FILE_OPTIONS].concat();
    let (date, quotes, options) = (call.arg(0)?, call.arg::<Dynamic>(1)?, call.options(&known)?);
    let discount = DatedDiscount::of(call, &options, date, 0.0)?
        .ok_or_else(|| error!("give `discount`: a rate, a curve, a model or a fit"))?;
    let market = Arc::new(Market {
        date,
        discount: discount.discounting.clone(),
        roll: options.roll(date)?,
        holidays: options.list("holidays")?.unwrap_or_default(),
    });
    let (mut curves, reading) = if quotes.is_map() {
        (vec![of_map(&quotes, market, &options)?], None)
    } else if quotes.is_string() {
        let file = quote_file(market, &options)?;
        let (curves, reading) = file.read(quotes.to_string().as_ref(), &call.host.interrupt)?;
        (curves, Some(Arc::new(reading)))
    } else {
        return Err(expected(
            "quotes by tenor, such as #{ \"5y\": 0.01 }, or a file's path",
            &quotes,
        ));
    };
    announce(&reading, call);
    discount.warn(call, curves.iter().map(CreditCurve::longest).fold(0.0, f64::max));
    if curves[0].name.is_none() {
        return Ok(CreditCurve { reading, ..curves.swap_remove(0) }.to_script());
    }
    let mut curves = CreditCurves::new(curves)?;
    curves.reading = reading;
    Ok(curves.to_script())
}

fn bumped(curve: &CreditCurve, call: &Call) -> Result<CreditCurve> {
    let size: f64 = call.arg(0)?;
    ensure!(size.abs() < 1.0, "`size` is a decimal, 0.0001 for 1 bp, and {size} is too large");
    curve.scenario(size, call.options(&["tenor"])?.get("tenor")?)
}

pub(super) fn register(registry: &mut Registry) {
    registry.function("credit_curve(date, quotes, options?)", credit_curve);
    type Figure = fn(&CreditCurve, f64) -> f64;
    let figures: [(&str, Figure); 3] = [
        ("survival(maturity)", CreditCurve::survival),
        ("default_probability(maturity)", |curve, t| -(-curve.intensity.integral(t)).exp_m1()),
        ("intensity(maturity)", |curve, years| curve.intensity.rate(years)),
    ];
    for (signature, figure) in figures {
        registry.method(signature, move |curve: &CreditCurve, call| {
            at_times(call, curve.date(), |t| curve.extrapolation(t), |t| figure(curve, t))
        });
    }
    registry.method("bumped(size, options?)", bumped);
    registry.property("reading", |curve: &CreditCurve| Ok(curve.reading.as_deref().cloned()));

    registry.function("credit_curves(curves)", |call| {
        let named = |(name, curve)| CreditCurve { name: Some(name), ..curve };
        CreditCurves::new(call.arg::<Named<CreditCurve>>(0)?.0.into_iter().map(named).collect())
    });
    registry.method("curve(name)", |curves: &CreditCurves, call| {
        curves.curve(&call.arg::<String>(0)?).cloned()
    });
    registry.method("bumped(size, options?)", |curves: &CreditCurves, call| {
        let each = curves.iter().map(|(name, curve)| {
            call.host.interrupt.check()?;
            bumped(curve, call).map_err(|error| error.at(name))
        });
        CreditCurves::new(each.collect::<Result<_>>()?)
    });
    registry.property("names", |curves: &CreditCurves| Ok(array(curves.iter().map(|c| c.0))));
    registry.property("reading", |curves: &CreditCurves| Ok(curves.reading.as_deref().cloned()));
}
