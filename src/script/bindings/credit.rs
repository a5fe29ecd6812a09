//! Survival, bonds and default swaps of one name; curves to discount with or to match.

use std::sync::Arc;

use rhai::Dynamic;

use super::models::maturities_at;
use super::options::{Each, Years, all_years};
use crate::bonds::curve::Curve;
use crate::credit::obligor::{Legs, Obligor};
use crate::credit::single_name::{SingleName, usual_premiums};
use crate::credit::terms::{Discount, Loss, SpreadIs};
use crate::data::maturity::Maturity;
use crate::data::panel::{Panel, RISK_FREE};
use crate::data::table::{Cell, Table};
use crate::data::zero_curve::ZeroCurve;
use crate::error::{Result, ensure, error};
use crate::estimate::fit::Fit;
use crate::instruments::swaps::quote::check_coupon;
use crate::instruments::swaps::swap_curve::SwapCurve;
use crate::model::affine::Model;
use crate::model::coefficients::Coefficients;
use crate::model::measure::Measure;
use crate::model::state::{Origin, State};
use crate::script::convert::{FromScript, Named, Options, ToScript, as_number, expected};
use crate::script::registry::{Call, Registry};
use crate::words;

const DEFAULT_OPTIONS: [&str; 2] = ["recovery", "spread_is"];
pub(super) const DISCOUNT_OPTIONS: [&str; 2] = ["discount", "discount_state"];

fn points_of_table(table: &Table) -> Result<Vec<(Maturity, Option<f64>)>> {
    let (maturities, rates) = table.by_maturity()?;
    ensure!(
        rates.len() == 1,
        "the table has the curves {}; read one, as in read_curve(path, #{{ columns: {:?} }})",
        words::list(rates.iter().map(|column| &column.name)),
        rates[0].name
    );
    let point = |(maturity, rate): (&Cell, &Cell)| {
        let label = maturity.label();
        let read = maturity.number().map_or_else(|| Maturity::parse(&label), Maturity::from_years);
        let read = read.ok_or_else(|| error!("`{label}` is not a maturity such as 3m or 10y"))?;
        Ok((read, Option::from_script(&rate.to_script()).map_err(|error| error.at(read))?))
    };
    maturities.cells.iter().zip(&rates[0].cells).map(point).collect()
}

/// The rates of a map, a table or a panel of one date, less the missing ones. `None` for any other
/// kind of value.
pub(super) fn rates_by_maturity(value: &Dynamic) -> Result<Option<Vec<(Maturity, f64)>>> {
    let points: Vec<(Maturity, Option<f64>)> = if let Ok(panel) = Panel::from_script(value) {
        let dates = panel.rows();
        ensure!(dates == 1, "the panel has {dates} dates; choose one with .row(date)");
        panel.maturities()?.into_iter().zip(panel.columns().iter().map(|c| c.get(0))).collect()
    } else if let Ok(table) = Table::from_script(value) {
        points_of_table(&table)?
    } else if value.is_map() {
        let point = |(label, rate): (String, _)| {
            let maturity = Maturity::parse(&label)
                .ok_or_else(|| error!("`{label}` is not a maturity such as 3m or 10y"))?;
            Ok((maturity, rate))
        };
        Named::from_script(value)?.0.into_iter().map(point).collect::<Result<_>>()?
    } else {
        return Ok(None);
    };
    Ok(Some(points.into_iter().filter_map(|(maturity, rate)| Some((maturity, rate?))).collect()))
}

/// A flat rate, a static or swap curve, or yields by maturity.
impl FromScript for ZeroCurve {
    fn from_script(value: &Dynamic) -> Result<Self> {
        if as_number(value).is_some() {
            Self::flat(f64::from_script(value)?)
        } else if let Ok(curve) = Curve::from_script(value) {
            Ok(Self::Shape(curve.shape))
        } else if let Ok(curve) = SwapCurve::from_script(value) {
            Ok(curve.zero_curve())
        } else {
            let wanted = "a rate, a curve, or zero yields by maturity such as panel.row(date)";
            Self::through(&rates_by_maturity(value)?.ok_or_else(|| expected(wanted, value))?)
        }
    }
}

/// The longest maturity in the data of a static curve or a swap curve.
pub(super) fn longest_fitted(curve: &Dynamic) -> Option<f64> {
    let of_swaps = SwapCurve::from_script(curve).ok().map(|curve| curve.longest());
    of_swaps.or_else(|| Some(Curve::from_script(curve).ok()?.fit?.maturities().1))
}

/// A model at the state that the option `key` gives. Without one, a fit stands at its last date
/// and a model at its long-run mean.
pub(super) fn starting_point(
    value: &Dynamic,
    options: &Options,
    key: &str,
) -> Result<Option<(Model, State)>> {
    let fit = Fit::from_script(value).ok();
    let model = fit.as_ref().map(|fit| fit.model().clone());
    let Some(model) = model.or_else(|| Model::from_script(value).ok()) else { return Ok(None) };
    let state = match (options.get::<Named<f64>>(key)?, fit) {
        (Some(Named(given)), _) => {
            State::given(&model, &given).map_err(|error| error.at(format!("`{key}`")))?
        }
        (None, Some(Fit { paths, .. })) => State {
            values: model.state(&paths.last_state())?,
            origin: Origin::LastDate(paths.last_date()),
        },
        (None, None) => State::default_of(&model, key)?,
    };
    Ok(Some((model, state)))
}

pub(super) fn given_discount(options: &Options) -> Result<Option<Discount>> {
    let given = options.get::<Dynamic>("discount")?;
    let by_model = given
        .as_ref()
        .map(|given| starting_point(given, options, "discount_state"))
        .transpose()?
        .flatten();
    if let Some((rates, state)) = by_model {
        rates.priced_curve(RISK_FREE).map_err(|error| error.at("`discount`"))?;
        return Ok(Some(Discount::Model(Arc::new(rates), state)));
    }
    ensure!(
        options.get::<Dynamic>("discount_state")?.is_none(),
        "`discount_state` needs a model as `discount`"
    );
    let longest_fitted = given.as_ref().and_then(longest_fitted);
    let date = given.and_then(|given| SwapCurve::from_script(&given).ok()).map(|curve| curve.date);
    Ok(options.get("discount")?.map(|curve| Discount::Curve { curve, longest_fitted, date }))
}

/// `None` leaves discounting to the short rate of `model`, which must then have one.
pub(super) fn discount(model: &Model, options: &Options) -> Result<Option<Discount>> {
    let given = given_discount(options)?;
    ensure!(
        given.is_some() || model.has_short_rate(),
        "the model `{}` has no short rate, so give `discount`: a rate, a curve, a model or a fit",
        model.name
    );
    Ok(given)
}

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
