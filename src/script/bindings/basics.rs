//! Arguments, assertions, option maps and output.

use std::time::{Duration, Instant};

use rhai::{Dynamic, Map, NativeCallContext};

use super::numerics::to_array;
use crate::data::matrix::NamedMatrix;
use crate::error::{Result, bail, ensure, error};
use crate::report::layout::Layout;
use crate::script::caught;
use crate::script::convert::{
    FromScript, Named, Options, Outcome, ToScript, array, as_number, describe, map,
};
use crate::script::kinds::holds;
use crate::script::registry::Registry;
use crate::script::value::{plain, to_json};

pub(super) fn register(registry: &mut Registry) {
    registry.function("arg(name, default?)", |call| {
        let name: String = call.arg(0)?;
        match (call.host.arg(&name), call.optional::<Dynamic>(1)?) {
            (Some(text), default) => parse_like(&text, &default.unwrap_or_default())
                .map_err(|e| e.at(format!("--set {name}"))),
            (None, Some(default)) => Ok(default),
            (None, None) => bail!("this script needs --set {name}=..."),
        }
    });
    registry.function("assert(condition, message?)", |call| {
        let message = call.optional::<Dynamic>(1)?.map(|text| format!(": {}", caught::text(&text)));
        ensure!(call.arg::<bool>(0)?, "failed{}", message.unwrap_or_default());
        Ok(())
    });
    registry.function("assert_close(actual, expected, tolerance)", |call| {
        let tolerance: f64 = call.arg(2)?;
        ensure!(tolerance >= 0.0, "the tolerance cannot be negative");
        check_close(&call.arg(0)?, &call.arg(1)?, tolerance)
    });
    registry.function("with_defaults(options, defaults)", |call| {
        let Named(defaults) = call.arg::<Named<Dynamic>>(1)?;
        let known: Vec<&str> = defaults.iter().map(|(key, _)| key.as_str()).collect();
        let options = Options::new(&call.arg(0)?, &known)?;
        let given = options.0.into_iter().filter(|(_, value)| !value.is_unit());
        Ok(map(defaults.iter().cloned().chain(given)))
    });
    registry.function("warn(message)", |call| {
        let caught = caught::message(&call.arg(0)?);
        call.host.warn(&caught.map_or_else(|| call.arg::<String>(0), |text| Ok(text.into()))?);
        Ok(())
    });
    output(registry);
    // Rhai's own cannot be interrupted, and panics on a time that is too long.
    let interrupt = registry.host.interrupt.clone();
    let sleep = move |seconds: f64| {
        let began = Instant::now();
        while began.elapsed().as_secs_f64() < seconds {
            interrupt.check()?;
            std::thread::sleep(Duration::from_millis(5));
        }
        Outcome::Ok(())
    };
    registry.engine.register_fn("sleep", sleep.clone());
    registry.engine.register_fn("sleep", move |seconds: i64| sleep(seconds as f64));
}

fn output(registry: &mut Registry) {
    registry.function("to_json(value)", |call| to_json(&plain(&call.arg(0)?, call.host, 0)?));
    // Rhai's own would come first for a map, and knows none of our types.
    let host = registry.host.clone();
    registry.engine.register_fn("to_json", move |map: Map| {
        let text = plain(&map.into(), &host, 0).and_then(|value| to_json(&value));
        Outcome::Ok(text.map_err(|error| error.at("to_json"))?)
    });
    let host = registry.host.clone();
    registry.engine.register_fn("print_all", move |context: NativeCallContext, value: Dynamic| {
        let whole = Layout { is_whole: true, ..Layout::current() };
        let text =
            whole.during(|| context.call_native_fn::<Dynamic>("to_string", (value.clone(),)))?;
        host.will_print(value);
        whole.during(|| host.print(&text.to_string()));
        Outcome::Ok(())
    });
}

/// Reads text from the command line as the same kind of value as the default.
fn parse_like(text: &str, default: &Dynamic) -> Result<Dynamic> {
    if let Ok(items) = default.as_array_ref() {
        let like = items.first().cloned().unwrap_or_default();
        let parts = text.split(',').map(str::trim).filter(|part| !part.is_empty());
        return Ok(array(parts.map(|part| parse_like(part, &like)).collect::<Result<Vec<_>>>()?));
    }
    if default.is_bool() {
        return text
            .parse::<bool>()
            .map(Dynamic::from)
            .map_err(|_| error!("`{text}` is not true or false"));
    }
    if as_number(default).is_none() {
        return Ok(text.to_script());
    }
    let whole = text.parse::<i64>().ok().filter(|_| default.is_int()).map(Dynamic::from);
    let number = || text.parse::<f64>().ok().filter(|x| x.is_finite()).map(Dynamic::from);
    whole.or_else(number).ok_or_else(|| error!("`{text}` is not a number"))
}

fn check_close(actual: &Dynamic, expected: &Dynamic, tolerance: f64) -> Result<()> {
    let cells = |value: &Dynamic| match holds::<NamedMatrix>(value) {
        true => NamedMatrix::from_script(value).map(|matrix| to_array(&matrix)),
        false => Ok(value.clone()),
    };
    let (actual, expected) = (&cells(actual)?, &cells(expected)?);
    if let (Ok(actual), Ok(expected)) = (actual.as_array_ref(), expected.as_array_ref()) {
        let (found, wanted) = (actual.len(), expected.len());
        ensure!(found == wanted, "the array has {found} elements, but {wanted} were expected");
        return actual.iter().zip(expected.iter()).enumerate().try_for_each(|(i, (a, b))| {
            check_close(a, b, tolerance).map_err(|error| error.at(format!("element {i}")))
        });
    }
    let (Some(a), Some(b)) = (as_number(actual), as_number(expected)) else {
        bail!("cannot compare {} with {}", describe(actual), describe(expected));
    };
    let gap = (a - b).abs();
    ensure!(
        a == b || gap <= tolerance,
        "{a} differs from {b} by {gap:.3e}, more than {tolerance:e}"
    );
    Ok(())
}
