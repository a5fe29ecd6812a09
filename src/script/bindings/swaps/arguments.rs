//! What dated curves and contracts take alike.

use rhai::Dynamic;

use crate::credit::terms::Discount;
use crate::data::date::Date;
use crate::data::maturity::{MAX_YEARS, Maturity};
use crate::data::zero_curve::ZeroCurve;
use crate::error::{Result, ensure};
use crate::instruments::day_count::years_between;
use crate::instruments::swaps::dates::{Roll, Term, staleness};
use crate::instruments::swaps::discounting::Discounting;
use crate::instruments::swaps::swap_curve::SwapCurve;
use crate::script::bindings::discounting::given_discount;
use crate::script::bindings::options::Each;
use crate::script::convert::{FromScript, Options, as_number, expected};
use crate::script::registry::Call;

pub(super) const MARKET_OPTIONS: [&str; 6] =
    ["coupon", "recovery", "discount", "discount_state", "roll", "holidays"];

/// Years, a tenor or a date.
impl FromScript for Term {
    fn from_script(value: &Dynamic) -> Result<Self> {
        if value.is_string() {
            return Self::parse(&value.to_string());
        }
        let tenor = as_number(value).and_then(Maturity::from_years).map(Self::Tenor);
        tenor.ok_or_else(|| expected("years above 0, a tenor such as \"5y\" or a date", value))
    }
}

impl Options {
    pub(super) fn roll(&self, trade: Date) -> Result<Roll> {
        Ok(self.choice("roll", &Roll::NAMES)?.unwrap_or(Roll::on(trade)))
    }
}

/// A curve's value at each time of the first argument: years from its date, a label or a date.
pub(super) fn at_times(
    call: &Call,
    date: Date,
    extrapolation: impl Fn(f64) -> Option<String>,
    value: impl Fn(f64) -> f64,
) -> Result<Dynamic> {
    let furthest = std::cell::Cell::new(0.0);
    let values = call.arg::<Each<Dynamic>>(0)?.answer(call, |time| {
        let years = match as_number(&time) {
            Some(years) => years,
            None => match Term::from_script(&time)? {
                Term::Tenor(tenor) => tenor.years(),
                Term::Until(later) => years_between(date, later),
            },
        };
        ensure!(
            (0.0..=MAX_YEARS).contains(&years),
            "a maturity lies from 0 to {MAX_YEARS} years after the curve's date {date}, not at {time}"
        );
        furthest.set(years.max(furthest.get()));
        let value = value(years);
        ensure!(value.is_finite(), "the curve overflows at {time}");
        Ok(value)
    })?;
    call.warn(extrapolation(furthest.get()));
    Ok(values)
}

/// The option `discount`, seen from the trade date.
pub(super) struct DatedDiscount {
    pub discounting: Discounting,
    given: Discount,
}

impl DatedDiscount {
    /// A smooth curve is sampled for so many years at least.
    pub fn of(call: &Call, options: &Options, trade: Date, years: f64) -> Result<Option<Self>> {
        let Some(given) = given_discount(options)? else { return Ok(None) };
        if let Ok(Some(curve)) = options.get::<SwapCurve>("discount") {
            call.warn(staleness("swap curve", curve.date, trade));
            return Ok(Some(Self { discounting: curve.discounting(trade)?, given }));
        }
        let times = match &given {
            Discount::Curve { curve: ZeroCurve::Flat(_), .. } => vec![1.0],
            Discount::Curve { curve: ZeroCurve::Points(points), .. } => {
                points.iter().map(|point| point.0).collect()
            }
            _ => Discounting::grid(years),
        };
        let exponents: Vec<f64> =
            given.factors(&times)?.iter().map(|factor| -factor.ln()).collect();
        Ok(Some(Self {
            discounting: Discounting::through(&times, &exponents, given.describe())?,
            given,
        }))
    }

    /// About its use over so many years.
    pub fn warn(&self, call: &Call, years: f64) {
        call.warn(self.given.warnings(years));
    }
}
