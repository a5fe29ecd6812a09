//! Saving and loading results.

mod documents;
mod stored;
mod tables;

use std::path::Path;

use rhai::Dynamic;

use self::stored::{loaded, stored};
use self::tables::table_of;
use crate::data::panel::Panel;
use crate::error::{Result, bail, ensure};
use crate::report::plot::Plot;
use crate::script::convert::{FromScript, Options};
use crate::script::registry::{Call, Registry};
use crate::store;

pub(super) fn register(registry: &mut Registry) {
    registry.function("save(value, path, options?)", |call| {
        let path: String = call.arg(1)?;
        let extension =
            Path::new(&path).extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let options = call.options(&[&["units"][..], &documents::OPTIONS].concat())?;
        store::write_atomically(
            Path::new(&path),
            &encode(&call.arg(0)?, &extension, &options, call)?,
        )
    });
    registry.function("load(path)", |call| store::load(Path::new(&call.arg::<String>(0)?), loaded));
    documents::register(registry);
}

fn encode(value: &Dynamic, extension: &str, options: &Options, call: &Call) -> Result<Vec<u8>> {
    let as_decimals = options.choice("units", &[("decimal", true)])?.unwrap_or(false);
    ensure!(!as_decimals || extension == "csv", "`units` is for CSV files");
    documents::check_options(options, extension)?;
    if let Ok(plot) = Plot::from_script(value) {
        call.warn(plot.picture_warnings());
        return match extension {
            "pdf" => plot.to_pdf(),
            "svg" => Ok(plot.to_svg().into_bytes()),
            "png" => plot.to_png(),
            _ => bail!("the name of a plot's file must end in .pdf, .svg or .png"),
        };
    }
    let text = match extension {
        "csv" => match Panel::from_script(value) {
            Ok(panel) => panel.to_csv(as_decimals)?,
            Err(_) => table_of(value)?.to_csv(as_decimals)?,
        },
        _ if documents::ENDINGS.contains(&extension) => {
            return documents::encode(value, extension, options, call);
        }
        "json" => return store::to_json(stored(value, call, 0)?, loaded),
        "pdf" | "svg" | "png" => bail!("only a plot saves as a picture; use save(plot(x), path)"),
        _ => bail!("the file's name must end in .json, .csv, .xlsx, .md, .html or .tex"),
    };
    Ok(text.into_bytes())
}
