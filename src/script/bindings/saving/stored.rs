//! Script values to what a JSON file keeps, and back.

use rhai::Dynamic;

use crate::error::{Result, bail, ensure};
use crate::report::held::Held;
use crate::script::bindings::numerics::bundle;
use crate::script::bundle::Bundle;
use crate::script::convert::{array, describe, map};
use crate::script::kinds::{held, wrap};
use crate::script::registry::Call;
use crate::script::warnings::as_kept;
use crate::store::{Content, MAX_DEPTH, Number};

/// `depth` counts the arrays and maps around the value.
pub(super) fn stored(value: &Dynamic, call: &Call, depth: usize) -> Result<Content> {
    call.host.interrupt.check()?;
    let inner = |item: &Dynamic, place: &dyn Fn() -> String| {
        ensure!(depth < MAX_DEPTH, "the value is nested more than {MAX_DEPTH} deep");
        stored(item, call, depth + 1).map_err(|error| error.at(place()))
    };
    Ok(if let Some(held) = held(value) {
        match held.get::<Bundle>() {
            Some(Bundle { title, parts, shown, drawn }) => Content::Bundle {
                title: title.clone(),
                parts: inner(&parts.clone().into(), &|| "the bundle".into())?.into(),
                show: shown.iter().map(|(name, _)| name.clone()).collect(),
                plot: drawn.as_ref().map(|(name, _)| name.clone()),
                warnings: held.warnings(),
            },
            None => Content::of_result(&held)?,
        }
    } else if let Ok(items) = value.as_array_ref() {
        match items.iter().map(|item| item.as_float().map(Number)).collect() {
            Ok(numbers) => Content::Numbers(numbers),
            Err(_) => {
                let item = |(i, item)| inner(item, &|| format!("element {i}"));
                Content::Array(items.iter().enumerate().map(item).collect::<Result<_>>()?)
            }
        }
    } else if let Ok(entries) = value.as_map_ref() {
        let entries = entries
            .iter()
            .map(|(key, item)| Ok((key.to_string(), inner(item, &|| format!("`{key}`"))?)));
        Content::Map(entries.collect::<Result<_>>()?)
    } else if value.is_string() || value.is_char() {
        Content::Text(value.to_string())
    } else if value.is_unit() && depth > 0 {
        Content::Missing
    } else {
        let number = value
            .as_float()
            .map(Number)
            .map(Content::Number)
            .or(value.as_int().map(Content::Integer));
        match number.or(value.as_bool().map(Content::Bool)) {
            Ok(simple) => simple,
            Err(_) => bail!("cannot save {}", describe(value)),
        }
    })
}

pub(super) fn loaded(content: Content) -> Result<Dynamic> {
    let inner = |item, place: String| loaded(item).map_err(|error| error.at(place));
    Ok(match content {
        Content::Missing => Dynamic::UNIT,
        Content::Bool(value) => value.into(),
        Content::Integer(number) => number.into(),
        Content::Number(Number(number)) => number.into(),
        Content::Text(text) => text.into(),
        Content::Numbers(numbers) => array(numbers.into_iter().map(|number| number.0)),
        Content::Array(items) => {
            let item = |(i, item)| inner(item, format!("element {i}"));
            array(items.into_iter().enumerate().map(item).collect::<Result<Vec<_>>>()?)
        }
        Content::Map(entries) => {
            let entry = |(key, item)| inner(item, format!("`{key}`")).map(|item| (key, item));
            map(entries.into_iter().map(entry).collect::<Result<Vec<(String, _)>>>()?)
        }
        Content::Bundle { title, parts, show, plot, warnings } => {
            let parts = as_kept(loaded(*parts)?);
            wrap(Held::new(bundle(title, &parts, show, plot)?).carrying(warnings))
        }
        result => wrap(result.restore()?),
    })
}
