//! Limits on a script's own arrays and text, checked before the memory is taken.
//!
//! Under Rhai's own limits an array is measured again after every change, which makes filling one
//! quadratic. So only the functions that can multiply a size are replaced; `worker` watches the rest.

use rhai::{Array, Dynamic, Engine, ImmutableString};

use super::convert::Outcome;
use crate::error::ensure;

const MAX_ELEMENTS: usize = 20_000_000;
const MAX_TEXT_BYTES: usize = 100_000_000;

fn check_array(elements: usize) -> Outcome<()> {
    ensure!(elements <= MAX_ELEMENTS, "an array may grow to 20 million elements at most");
    Ok(())
}

fn check_text(bytes: usize) -> Outcome<()> {
    ensure!(bytes <= MAX_TEXT_BYTES, "text may grow to 100 MB at most");
    Ok(())
}

/// What a copy of the value holds, itself included.
fn elements(value: &Dynamic) -> usize {
    let in_array = value.as_array_ref().map(|array| array.iter().map(elements).sum());
    1 + in_array
        .or_else(|_| value.as_map_ref().map(|map| map.values().map(elements).sum()))
        .unwrap_or(0)
}

fn append(array: &mut Array, more: Array) -> Outcome<()> {
    check_array(array.len() + more.len()).map(|()| array.extend(more))
}

fn append_text(text: &mut ImmutableString, more: &str) -> Outcome<()> {
    check_text(text.len() + more.len()).map(|()| *text += more)
}

fn pad_text(text: &mut ImmutableString, length: i64, filler: &str) -> Outcome<()> {
    ensure!(!filler.is_empty(), "pad: the filler is empty");
    let missing = usize::try_from(length).unwrap_or(0).saturating_sub(text.chars().count());
    let rounds = missing.div_ceil(filler.chars().count());
    check_text(rounds.saturating_mul(filler.len()).saturating_add(text.len()))?;
    text.make_mut().extend(filler.chars().cycle().take(missing));
    Ok(())
}

fn replace(text: &mut ImmutableString, old: &str, new: &str) -> Outcome<()> {
    let growth = text.matches(old).count().saturating_mul(new.len().saturating_sub(old.len()));
    check_text(growth.saturating_add(text.len()))?;
    *text = text.replace(old, new).into();
    Ok(())
}

pub(super) fn configure(engine: &mut Engine) {
    engine.set_max_string_size(0).set_max_array_size(0).set_max_map_size(0);
    for name in ["+=", "append"] {
        engine.register_fn(name, append).register_fn(name, append_text);
    }
    engine
        .register_fn("+", |mut array: Array, more: Array| append(&mut array, more).map(|()| array));
    engine.register_fn("+", |mut text: ImmutableString, more: &str| {
        append_text(&mut text, more).map(|()| text)
    });
    engine.register_fn("push", |array: &mut Array, item: Dynamic| {
        check_array(array.len() + 1).map(|()| array.push(item))
    });
    engine.register_fn("pad", |array: &mut Array, length: i64, item: Dynamic| {
        let length = usize::try_from(length).unwrap_or(0).max(array.len());
        let added = (length - array.len()).saturating_mul(elements(&item));
        check_array(added.saturating_add(array.len())).map(|()| array.resize(length, item))
    });
    engine.register_fn("pad", pad_text);
    engine.register_fn("pad", |text: &mut ImmutableString, length: i64, filler: char| {
        pad_text(text, length, &filler.to_string())
    });
    engine.register_fn("replace", replace);
    engine.register_fn("replace", |text: &mut ImmutableString, old: char, new: &str| {
        replace(text, &old.to_string(), new)
    });
}
