//! What serves as a curve to discount with or to match, and the state at which a model stands.

use std::sync::Arc;

use rhai::Dynamic;

use crate::bonds::curve::Curve;
use crate::credit::terms::Discount;
use crate::data::maturity::Maturity;
use crate::data::panel::{Panel, RISK_FREE};
use crate::data::table::{Cell, Table};
use crate::data::zero_curve::ZeroCurve;
use crate::error::{Result, ensure, error};
use crate::estimate::fit::Fit;
use crate::instruments::swaps::swap_curve::SwapCurve;
use crate::model::affine::Model;
use crate::model::state::{Origin, State};
use crate::script::convert::{FromScript, Named, Options, ToScript, as_number, expected};
use crate::words;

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
