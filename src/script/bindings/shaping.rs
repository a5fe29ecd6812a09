//! Building, joining and transforming panels.

use rhai::Dynamic;

use super::options::{UNITS, maturities};
use crate::data::combine::{Keep, keeps_unit};
use crate::data::date::Date;
use crate::data::decimal::{parse_shifted, shifted_text};
use crate::data::panel::{Panel, Series, Unit};
use crate::data::rates::{Compounding, svensson_yields};
use crate::data::read::Units;
use crate::data::transform::{Period, Resampling};
use crate::error::ensure;
use crate::math::operator::Binary;
use crate::script::convert::{FromScript, Named, Several, as_number, map};
use crate::script::registry::Registry;
use crate::words;

pub(super) fn register(registry: &mut Registry) {
    combining(registry);
    transforming(registry);
    rates(registry);
    operators(registry);
}

fn combining(registry: &mut Registry) {
    registry.function("panel(dates, columns, options?)", |call| {
        let units =
            call.options(&["units"])?.choice("units", &Units::NAMES)?.unwrap_or(Units::Decimal);
        let stored = |value: Option<f64>| {
            value.and_then(|x| parse_shifted(&mut shifted_text(x, 0), -units.places()))
        };
        let Named(columns) = call.arg::<Named<Vec<Option<f64>>>>(1)?;
        let series = columns.into_iter().map(|(name, values)| {
            Series::new(
                &name,
                units.unit(),
                values.into_iter().map(|x| stored(x).unwrap_or(f64::NAN)).collect::<Vec<_>>(),
            )
        });
        Panel::from_unsorted(&call.arg::<Vec<Date>>(0)?, series.collect())
    });
    registry.method("join(others, options?)", |panel: &Panel, call| {
        let keep = call
            .options(&["dates"])?
            .choice("dates", &[("union", Keep::Union), ("common", Keep::Common)])?;
        let Several(others) = call.arg::<Several<Panel>>(0)?;
        Panel::join(
            &std::iter::once(panel).chain(&others).collect::<Vec<_>>(),
            keep.unwrap_or(Keep::Union),
        )
    });
    registry.method("split()", |panel: &Panel, _| Ok(map(panel.split()?)));
    registry.method("prefix(curve)", |panel: &Panel, call| panel.prefix(&call.arg::<String>(0)?));
    registry.method("rename(names)", |panel: &Panel, call| {
        panel.rename(&call.arg::<Named<String>>(0)?.0)
    });
    registry.method("drop_missing(options?)", |panel: &Panel, call| {
        let only_empty = call.options(&["how"])?.choice("how", &[("any", false), ("all", true)])?;
        panel.drop_missing(only_empty.unwrap_or(false))
    });
}

fn transforming(registry: &mut Registry) {
    registry.method("resample(frequency, options?)", |panel: &Panel, call| {
        let period = words::choose("frequency", &call.arg::<String>(0)?, &Period::NAMES)?;
        let options = call.options(&["method", "date"])?;
        let mean = options.choice("method", &[("last", false), ("mean", true)])?.unwrap_or(false);
        let at_end = options.choice("date", &[("start", false), ("end", true)])?.unwrap_or(!mean || period == Period::Week);
        let how = Resampling { period, mean, at_end };
        let resampled = panel.resample(how)?;
        if let Some((last, row)) = panel.unfinished(how) {
            call.host.warn(&format!("resample: the data end on {last}, so the row for {row} covers only part of its period"));
        }
        Ok(resampled)
    });
    registry.method("interpolate(dates)", |panel: &Panel, call| {
        let target: Dynamic = call.arg(0)?;
        let mut dates = match Panel::from_script(&target) {
            Ok(other) => other.dates().to_vec(),
            Err(_) if target.is_string() => {
                let period = words::choose("frequency", &target.to_string(), &Period::NAMES)?;
                period.dates_within(panel.dates()[0], panel.dates()[panel.rows() - 1])
            }
            Err(_) => call.arg(0)?,
        };
        dates.sort_unstable();
        dates.dedup();
        panel.interpolate(&dates)
    });
    registry.method("lag(rows?)", |panel: &Panel, call| panel.lag(call.optional(0)?.unwrap_or(1)));
    registry.method("diff(rows?)", |panel: &Panel, call| {
        let rows = call.optional(0)?.unwrap_or(1);
        ensure!(rows > 0, "`rows` must be positive");
        panel.combine(Binary::Subtract, &panel.lag(rows)?)
    });
    registry.method("log()", |panel: &Panel, _| panel.map(Some(Unit::Plain), f64::ln));
    registry.method("exp()", |panel: &Panel, _| panel.map(Some(Unit::Plain), f64::exp));
    registry.method("abs()", |panel: &Panel, _| panel.map(None, f64::abs));
    registry.method("shown_in(unit)", |panel: &Panel, call| {
        panel.map(Some(words::choose("unit", &call.arg::<String>(0)?, &UNITS)?), |value| value)
    });
}

fn rates(registry: &mut Registry) {
    for (name, back) in [("to_continuous", false), ("from_continuous", true)] {
        registry.method(&format!("{name}(compounding)"), move |panel: &Panel, call| {
            words::choose("compounding", &call.arg::<String>(0)?, &Compounding::NAMES)?
                .convert(panel, back)
        });
    }
    registry.method("svensson_yields(maturities)", |panel: &Panel, call| {
        svensson_yields(panel, &maturities(call.arg(0)?)?)
    });
}

fn operators(registry: &mut Registry) {
    for operator in Binary::ALL {
        let (symbol, unit) = (operator.symbol(), (!keeps_unit(operator)).then_some(Unit::Plain));
        registry.binary(symbol, move |a, b, host| match (as_number(a), as_number(b)) {
            (Some(a), _) => Panel::from_script(b)?.map(unit, |x| operator.value(a, x)),
            (_, Some(b)) => Panel::from_script(a)?.map(unit, |x| operator.value(x, b)),
            (None, None) => {
                let first = Panel::from_script(a)?;
                let result = first.combine(operator, &Panel::from_script(b)?)?;
                if result.columns().len() < first.columns().len() {
                    let names = first.columns().iter().map(|column| &column.name);
                    host.warn(&format!(
                        "`{symbol}` left out the columns that the second panel lacks: {}",
                        words::list(names.filter(|name| result.column(name).is_err()))
                    ));
                }
                Ok(result)
            }
        });
    }
    registry.unary("-", |panel: &Panel| panel.map(None, |x| -x));
}
