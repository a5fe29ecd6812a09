//! Making a bundle, and reading its parts.

use std::any::TypeId;

use rhai::{Dynamic, ImmutableString, Map};

use crate::error::{Result, bail, error};
use crate::script::bundle::Bundle;
use crate::script::convert::{FromScript, Named, describe};
use crate::script::kinds::{Kind, held, wrap};
use crate::script::registry::Registry;
use crate::words;

fn part<'a>(parts: &'a Map, name: &str) -> Result<&'a Dynamic> {
    parts.get(name).ok_or_else(|| words::unknown("part", name, parts.keys()))
}

pub(in crate::script::bindings) fn bundle(
    title: String,
    parts: &Dynamic,
    show: Vec<String>,
    plot: Option<String>,
) -> Result<Bundle> {
    let Named(parts) = Named::<Dynamic>::from_script(parts).map_err(|e| e.at("`parts`"))?;
    let is_hidden = |name: &&String| ["title", "parts", "warnings"].contains(&name.as_str());
    if let Some(name) = parts.iter().map(|(name, _)| name).find(is_hidden) {
        bail!("every bundle has its own `{name}`, so give that part another name");
    }
    let parts: Map = parts.into_iter().map(|(name, part)| (name.into(), part)).collect();
    let result = |name: String| {
        let part = part(&parts, &name)?;
        let wrong = || error!("`{name}` is {}, not a result such as a table", describe(part));
        held(part).ok_or_else(wrong).map(|held| (name.clone(), held))
    };
    let shown = show.into_iter().map(result).collect::<Result<_>>()?;
    Ok(Bundle { title, shown, drawn: plot.map(result).transpose()?, parts })
}

pub(super) fn register(registry: &mut Registry) {
    registry.function("bundle(title, parts, options?)", |call| {
        let options = call.options(&["show", "plot", "warnings"])?;
        call.warn(options.list("warnings")?.unwrap_or_default());
        let show = options.list("show")?.unwrap_or_default();
        bundle(call.arg(0)?, &call.arg(1)?, show, options.get("plot")?)
    });
    registry.property("parts", |bundle: &Bundle| Ok(Dynamic::from_map(bundle.parts.clone())));
    // Rhai asks this for any property that it does not find.
    let types = [Kind::of::<Bundle>().id, TypeId::of::<ImmutableString>()];
    registry.engine.register_raw_fn("index$get$", types, |_, values| {
        let (bundle, name) = (Bundle::from_script(values[0])?, String::from_script(values[1])?);
        let part = part(&bundle.parts, &name)?;
        let inheriting = held(part).map(|part| wrap(part.made_from(held(values[0]).as_slice())));
        Ok(inheriting.unwrap_or_else(|| part.clone()))
    });
}
