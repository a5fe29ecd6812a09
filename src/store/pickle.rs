//! Results as bytes for another process. These are the saved forms, and the reading that a saved
//! file leaves out.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::content::Content;
use super::portfolio::SavedPortfolio;
use crate::credit::portfolio::Portfolio;
use crate::data::panel::Panel;
use crate::data::reading::Reading;
use crate::data::table::Table;
use crate::error::{Result, ensure, error};
use crate::report::held::Held;
use crate::report::result::Report;

#[derive(Serialize, Deserialize)]
struct Pickle {
    /// Of the saved forms.
    version: u64,
    value: Pickled,
    reading: Option<Reading>,
    warnings: Vec<String>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Pickled {
    Content(Content),
    Portfolio(Box<SavedPortfolio>),
    Reading(Reading),
}

/// Whether results of this kind can be [`pickled`].
pub(crate) fn can_pickle(kind: &str) -> bool {
    Content::holds_whole(kind) || [Portfolio::NAME, Reading::NAME].contains(&kind)
}

pub(crate) fn pickled(result: &Held) -> Result<Vec<u8>> {
    ensure!(can_pickle(result.name), "a {} has no saved form", result.name);
    let value = match (result.get::<Portfolio>(), result.get::<Reading>()) {
        (Some(pool), _) => Pickled::Portfolio(SavedPortfolio::new(pool).into()),
        (_, Some(reading)) => Pickled::Reading(reading.clone()),
        _ => Pickled::Content(Content::of_result(result)?),
    };
    let reading = (result.get::<Panel>().map(|panel| &panel.reading))
        .or(result.get::<Table>().map(|table| &table.reading))
        .or(result.get::<Portfolio>().map(|pool| &pool.reading))
        .and_then(|reading| reading.as_deref().cloned());
    let pickle =
        Pickle { version: super::VERSION, value, reading, warnings: result.carried.to_vec() };
    serde_json::to_vec(&pickle).map_err(|cause| error!("{cause}"))
}

pub(crate) fn unpickled(bytes: &[u8]) -> Result<Held> {
    let Pickle { version, value, reading, warnings } = serde_json::from_slice(bytes)
        .map_err(|cause| error!("the pickle cannot be read: {cause}"))?;
    ensure!(version <= super::VERSION, "the pickle is from a newer spreadlab; install that one");
    let result = match value {
        Pickled::Content(content) => content.restore()?,
        Pickled::Portfolio(saved) => Held::new(saved.restore()?),
        Pickled::Reading(reading) => Held::new(reading),
    };
    let read = reading.and_then(|reading| read_as(&result, reading));
    Ok(read.unwrap_or(result).carrying(warnings))
}

fn read_as(result: &Held, reading: Reading) -> Option<Held> {
    if let Some(panel) = result.get::<Panel>() {
        return Some(Held::new(panel.clone().read_as(reading)));
    }
    let reading = Some(Arc::new(reading));
    match result.get::<Table>() {
        Some(table) => Some(Held::new(Table { reading, ..table.clone() })),
        None => Some(Held::new(Portfolio { reading, ..result.get::<Portfolio>()?.clone() })),
    }
}
