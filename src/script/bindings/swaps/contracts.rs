//! Standard default swaps.

use rhai::Dynamic;

use super::arguments::{DatedDiscount, MARKET_OPTIONS};
use crate::error::Result;
use crate::instruments::day_count::years_between;
use crate::instruments::swaps::contract::{Cds, Terms, Valuation};
use crate::instruments::swaps::credit_curve::CreditCurve;
use crate::instruments::swaps::credit_curves::CreditCurves;
use crate::instruments::swaps::dates::{Dates, Term};
use crate::instruments::swaps::quote::Quote;
use crate::script::bindings::options::Each;
use crate::script::convert::{FromScript, as_number, expected};
use crate::script::kinds::holds;
use crate::script::registry::{Call, Registry};

fn cds(call: &Call) -> Result<Cds> {
    let options = call.options(&[&MARKET_OPTIONS[..], &["notional"]].concat())?;
    let (trade, holidays) = (call.arg(0)?, options.list("holidays")?.unwrap_or_default());
    let maturity = call.arg::<Term>(1)?.maturity(trade, options.roll(trade)?)?;
    let dates = Dates::new(trade, maturity, &holidays)?;
    let years = years_between(trade, maturity);
    let discount = DatedDiscount::of(call, &options, trade, years)?;
    discount.iter().for_each(|discount| discount.warn(call, years));
    let terms = Terms {
        coupon: options.require("coupon")?,
        notional: options.get("notional")?.unwrap_or(1.0),
        recovery: options.get("recovery")?,
        discount: discount.map(|discount| discount.discounting),
        holidays,
    };
    Cds::new(dates, terms)
}

/// A credit curve, or the flat one that a quoted spread stands for.
fn curve(contract: &Cds, credit: &Dynamic, call: &Call) -> Result<CreditCurve> {
    if as_number(credit).is_some() {
        let quote = Quote::ParSpread(f64::from_script(credit)?);
        call.warn(quote.units_warning());
        return contract.flat_curve(quote, None);
    }
    let wanted = match holds::<CreditCurves>(credit) {
        true => "one name's curve, as from .curve(name)",
        false => "a credit_curve or a quoted spread",
    };
    let curve = CreditCurve::from_script(credit).map_err(|_| expected(wanted, credit))?;
    call.warn(contract.warnings(&curve));
    Ok(curve)
}

pub(super) fn register(registry: &mut Registry) {
    registry.function("cds(date, maturity, options?)", cds);
    type Figure = fn(Valuation) -> f64;
    let figures: [(&str, Figure); 4] = [
        ("upfront(credit)", |figures| figures.upfront),
        ("par_spread(credit)", |figures| figures.par_spread),
        ("value(credit)", |figures| figures.value),
        ("jump_to_default(credit)", |figures| figures.jump_to_default),
    ];
    for (signature, figure) in figures {
        registry.method(signature, move |contract: &Cds, call| {
            call.arg::<Each<Dynamic>>(0)?.answer(call, |credit| {
                contract.valuation(&curve(contract, &credit, call)?).map(figure)
            })
        });
    }
    registry.method("quoted_spread(upfront)", |contract: &Cds, call| {
        call.arg::<Each<f64>>(0)?.answer(call, |upfront| contract.quoted_spread(upfront, None))
    });
    registry.method("cs01(credit)", |contract: &Cds, call| {
        contract.cs01_table(&curve(contract, &call.arg(0)?, call)?)
    });
    registry.method("valuation(credit)", |contract: &Cds, call| {
        contract.valuation_table(&curve(contract, &call.arg(0)?, call)?)
    });
}
