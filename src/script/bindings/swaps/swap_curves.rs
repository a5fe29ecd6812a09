//! Discount curves from deposits and swaps.

use rhai::Dynamic;

use super::arguments::at_times;
use crate::data::maturity::Maturity;
use crate::error::Result;
use crate::instruments::day_count::DayCount;
use crate::instruments::swaps::swap_curve::{Conventions, Instrument, RateQuote, SwapCurve};
use crate::script::bindings::discounting::rates_by_maturity;
use crate::script::convert::{FromScript, expected};
use crate::script::registry::{Call, Registry};

const QUOTES: [(&str, Instrument); 3] = [
    ("deposits", Instrument::Deposit),
    ("swaps", Instrument::Swap),
    ("overnight", Instrument::OvernightSwap),
];

const CONVENTIONS: [&str; 5] =
    ["frequency", "day_count", "deposit_day_count", "settlement_lag", "holidays"];

struct Rates(Vec<(Maturity, f64)>);

impl FromScript for Rates {
    fn from_script(value: &Dynamic) -> Result<Self> {
        let wanted = "rates by tenor, in a map or from read_curve";
        rates_by_maturity(value)?.map(Self).ok_or_else(|| expected(wanted, value))
    }
}

fn swap_curve(call: &Call) -> Result<SwapCurve> {
    let options = call.options(&[&QUOTES.map(|(key, _)| key)[..], &CONVENTIONS].concat())?;
    let mut quotes = Vec::new();
    for (key, instrument) in QUOTES {
        let rates = options.get(key)?.map(|Rates(rates)| rates).unwrap_or_default();
        quotes.extend(rates.into_iter().map(|(tenor, rate)| RateQuote { instrument, tenor, rate }));
    }
    let usual = Conventions::usual(
        quotes.iter().any(|quote| quote.instrument == Instrument::OvernightSwap),
    );
    let day_count = |key: &str, usual: DayCount| {
        let name = options.get::<String>(key)?;
        name.map_or(Ok(usual), |name| DayCount::parse(&name).map_err(|e| e.at(format!("`{key}`"))))
    };
    let conventions = Conventions {
        frequency: options.frequency(usual.frequency.into())?.try_into().unwrap_or(u8::MAX),
        day_count: day_count("day_count", usual.day_count)?,
        deposit_day_count: day_count("deposit_day_count", usual.deposit_day_count)?,
        settlement_lag: options.get("settlement_lag")?.unwrap_or(usual.settlement_lag),
        holidays: options.list("holidays")?.unwrap_or_default(),
    };
    SwapCurve::bootstrap(call.arg(0)?, &quotes, conventions)
}

pub(super) fn register(registry: &mut Registry) {
    registry.function("swap_curve(date, options)", swap_curve);
    type Figure = fn(&SwapCurve, f64) -> f64;
    let figures: [(&str, Figure); 3] = [
        ("zero_yield(maturity)", SwapCurve::zero_yield),
        ("zero_price(maturity)", |curve, years| curve.forwards.decay(years)),
        ("forward_rate(maturity)", |curve, years| curve.forwards.rate(years)),
    ];
    for (signature, figure) in figures {
        registry.method(signature, move |curve: &SwapCurve, call| {
            at_times(call, curve.date, |t| curve.extrapolation(t), |t| figure(curve, t))
        });
    }
}
