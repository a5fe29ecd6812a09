//! The one place where results inherit warnings, and where a user is told of new ones.
//!
//! Whatever a native function or property makes counts as made from its owner and its arguments.

use rhai::Dynamic;

use super::convert::ToScript;
use super::host::Host;
use super::kinds::{held, wrap};
use crate::report::held::Held;
use crate::report::result::Warns;
use crate::store::MAX_DEPTH;

/// An option may hold an array of results.
const ARGUMENT_DEPTH: usize = 2;

fn find_sources(value: &Dynamic, depth: usize, found: &mut Vec<Held>) {
    found.extend(held(value));
    let Some(depth) = depth.checked_sub(1) else { return };
    if let Ok(items) = value.as_array_ref() {
        items.iter().for_each(|item| find_sources(item, depth, found));
    } else if let Ok(entries) = value.as_map_ref() {
        entries.values().for_each(|item| find_sources(item, depth, found));
    }
}

/// Changes the results that no script has held yet. Others are only passing through.
fn change_new(value: &mut Dynamic, depth: usize, change: &mut dyn FnMut(Held) -> Held) {
    if let Some(new) = held(value).filter(|held| held.is_new) {
        let mut changed = change(new);
        changed.is_new = false;
        *value = wrap(changed);
    } else if depth == 0 || value.is_shared() {
    } else if value.is_array() {
        let mut items = value.as_array_mut();
        items
            .iter_mut()
            .flat_map(|all| all.iter_mut())
            .for_each(|x| change_new(x, depth - 1, change));
    } else if let Ok(mut entries) = value.as_map_mut() {
        entries.values_mut().for_each(|item| change_new(item, depth - 1, change));
    }
}

/// Something that a result only keeps, such as the data of a fit. It inherits and announces nothing.
pub(super) fn as_kept(value: impl ToScript) -> Dynamic {
    let mut value = value.to_script();
    change_new(&mut value, MAX_DEPTH, &mut |held| held);
    value
}

/// A property inherits, and has nothing new to announce.
pub(super) fn of_property(mut part: Dynamic, owner: &Held) -> Dynamic {
    change_new(&mut part, MAX_DEPTH, &mut |new| new.made_from(std::slice::from_ref(owner)));
    part
}

/// `raised` are the warnings of the call itself.
pub(super) fn of_call(
    result: Option<&mut Dynamic>,
    arguments: &[&mut Dynamic],
    raised: &[String],
    host: &Host,
) {
    let sources = std::cell::LazyCell::new(|| {
        let mut found = Vec::new();
        arguments.iter().for_each(|value| find_sources(value, ARGUMENT_DEPTH, &mut found));
        found
    });
    let mut told: Vec<String> = Vec::new();
    let mut announce = |new: Held| {
        let new = new.carrying(raised.iter().cloned()).made_from(&sources);
        let inherited: Vec<String> = match new.warns {
            Warns::Alone | Warns::Never => Vec::new(),
            _ => sources.iter().flat_map(Held::announced).collect(),
        };
        for text in new.announced() {
            if !told.contains(&text) && !inherited.contains(&text) {
                host.warn(&text);
            }
            told.push(text);
        }
        new
    };
    if let Some(result) = result {
        change_new(result, MAX_DEPTH, &mut announce);
    }
    // A number cannot carry them, and is often asked for in a loop.
    raised.iter().filter(|text| !told.contains(text)).for_each(|text| host.warn_once(text));
}
