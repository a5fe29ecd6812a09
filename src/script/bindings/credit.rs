//! Survival, bonds and default swaps of one name.

use rhai::Dynamic;

use super::discounting::{DISCOUNT_OPTIONS, discount, given_discount, starting_point};
use super::options::{Each, Years, all_years, maturities_at};
use crate::credit::obligor::{Legs, Obligor};
use crate::credit::single_name::{SingleName, usual_premiums};
use crate::credit::terms::{Discount, Loss, SpreadIs};
use crate::data::table::Table;
use crate::error::{Result, ensure};
use crate::estimate::fit::Fit;
use crate::instruments::swaps::quote::check_coupon;
use crate::model::affine::Model;
use crate::model::coefficients::Coefficients;
use crate::model::measure::Measure;
use crate::model::state::State;
use crate::script::convert::{Named, Options, ToScript, expected};
use crate::script::registry::{Call, Registry};

const DEFAULT_OPTIONS: [&str; 2] = ["recovery", "spread_is"];

/// The given one, or else that of the default swaps in which the curve is quoted.
fn quoted_discount((model, curve): (&Model, usize), options: &Options) -> Result<Option<Discount>> {
    let quoted = model.swap_terms(curve).and_then(|terms| terms.discount.clone());
    let quoted = quoted.map(|curve| Discount::Curve { curve, longest_fitted: None, date: None });
    Ok(given_discount(options)?.or(quoted))
}

/// Fails if there is neither that nor a short rate.
fn pricing_discount(of: (&Model, usize), options: &Options) -> Result<Option<Discount>> {
    quoted_discount(of, options)?.map_or_else(|| discount(of.0, options), |found| Ok(Some(found)))
}

/// By default, a curve has the terms of the credit curve that it matches, or of the default swaps in
/// which it is quoted.
fn single_name<'a>(
    (model, curve, state): (&'a Model, usize, &'a State),
    options: &Options,
    discount: Option<&'a Discount>,
) -> Result<SingleName<'a>> {
    let (quoted, matched) = (model.swap_terms(curve), model.shift_of(curve));
    let recovery = matched.map(|own| own.recovery).or(quoted.map(|terms| terms.recovery));
    let is_intensity = quoted.map_or(matched.is_some(), |terms| terms.is_intensity);
    let meaning = if is_intensity { SpreadIs::Intensity } else { SpreadIs::LossRate };
    Ok(SingleName {
        model,
        curve,
        state,
        recovery: options.get("recovery")?.or(recovery).unwrap_or(0.0),
        spread_is: options.choice("spread_is", &SpreadIs::NAMES)?.unwrap_or(meaning),
        measure: options.measure(Measure::Q)?,
        discount,
    })
}

/// Prices at each maturity of a call `(curve, maturity, state, options)`.
fn each_maturity(
    (model, curve): (&Model, usize),
    (call, options): (&Call, &Options),
    discount: Option<&Discount>,
    value: &dyn Fn(&Obligor, f64) -> Result<f64>,
) -> Result<Dynamic> {
    let coefficients = Coefficients::of(model)?;
    let state = State::given(model, &call.arg::<Named<f64>>(2)?.0)?;
    let name = single_name((model, curve, &state), options, discount)?;
    let obligor = name.obligor(&coefficients)?;
    let values = call.arg::<Each<Years>>(1)?.answer(call, |Years(years)| value(&obligor, years))?;
    call.warn(name.warnings(&coefficients, &maturities_at(call, 1)?));
    Ok(values)
}

fn probability(model: &Model, call: &Call, of_exponent: fn(f64) -> f64) -> Result<Dynamic> {
    let options = call.options(&[&DEFAULT_OPTIONS[..], &["measure"]].concat())?;
    let (curve, measure) =
        (model.credit_curve(&call.arg::<String>(0)?)?, options.measure(Measure::Q)?);
    each_maturity((model, curve), (call, &options), None, &|obligor, years| {
        obligor.survival_exponent(measure, years).map(of_exponent)
    })
}

/// Of a model or a fit.
fn credit_table(source: Dynamic, call: &Call) -> Result<Table> {
    let options =
        call.options(&[&["state", "measure"][..], &DEFAULT_OPTIONS, &DISCOUNT_OPTIONS].concat())?;
    let (model, state) = starting_point(&source, &options, "state")?
        .ok_or_else(|| expected("a model or a fit", &source))?;
    let curve = model.credit_curve(&call.arg::<String>(0)?)?;
    let discount = quoted_discount((&model, curve), &options)?;
    let name = single_name((&model, curve, &state), &options, discount.as_ref())?;
    let maturities = all_years(call.arg(1)?)?;
    let table = name.table(&maturities, &call.host.interrupt)?;
    call.warn(name.warnings(&Coefficients::of(&model)?, &maturities));
    Ok(table)
}

fn swap(
    model: &Model,
    call: &Call,
    options: &Options,
    value: &dyn Fn(Legs) -> f64,
) -> Result<Dynamic> {
    let curve = model.credit_curve(&call.arg::<String>(0)?)?;
    let (frequency, accrual) = usual_premiums(model, curve);
    let (frequency, accrual) =
        (options.frequency(frequency)?, options.get("accrual")?.unwrap_or(accrual));
    each_maturity(
        (model, curve),
        (call, options),
        pricing_discount((model, curve), options)?.as_ref(),
        &|obligor, years| obligor.swap_legs(years, frequency, accrual).map(value),
    )
}

pub(super) fn register(registry: &mut Registry) {
    registry.method("survival(curve, maturity, state, options?)", |model: &Model, call| {
        probability(model, call, |exponent| (-exponent).exp())
    });
    registry
        .method("default_probability(curve, maturity, state, options?)", |model: &Model, call| {
            probability(model, call, |exponent| -(-exponent).exp_m1())
        });
    registry.method("bond_price(curve, maturity, state, options?)", |model: &Model, call| {
        let mut options = call.options(
            &[&["coupon", "frequency", "loss"][..], &DEFAULT_OPTIONS, &DISCOUNT_OPTIONS].concat(),
        )?;
        let curve = model.priced_curve(&call.arg::<String>(0)?)?;
        ensure!(
            !model.curves[curve].is_real,
            "this prices nominal bonds; .real_yield(maturity, state) discounts real payments"
        );
        if model.shift_of(curve).is_some() {
            // As a default, this keeps the price that of the model's spread.
            options.0.push(("recovery".into(), 0.0.into()));
        }
        let coupons = (options.get("coupon")?.unwrap_or(0.0), options.frequency(2)?);
        let loss = options.choice("loss", &Loss::NAMES)?.unwrap_or(Loss::MarketValue);
        each_maturity(
            (model, curve),
            (call, &options),
            pricing_discount((model, curve), &options)?.as_ref(),
            &|obligor, years| obligor.bond_price(years, coupons, loss),
        )
    });
    let swap_options =
        || [&["frequency", "accrual"][..], &DEFAULT_OPTIONS, &DISCOUNT_OPTIONS].concat();
    registry.method("cds_spread(curve, maturity, state, options?)", move |model: &Model, call| {
        swap(model, call, &call.options(&swap_options())?, &|legs| legs.fair_premium())
    });
    registry.method("cds_value(curve, maturity, state, options)", move |model: &Model, call| {
        let options = call.options(&[vec!["coupon"], swap_options()].concat())?;
        let coupon: f64 = options.require("coupon")?;
        check_coupon(coupon)?;
        swap(model, call, &options, &|legs| legs.protection - coupon * legs.annuity)
    });
    let signature = "credit_table(curve, maturities, options?)";
    registry.method(signature, |model: &Model, call| credit_table(model.clone().to_script(), call));
    registry.method(signature, |fit: &Fit, call| credit_table(fit.clone().to_script(), call));
}
