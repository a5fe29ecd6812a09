//! Reading data.

use std::path::Path;
use std::sync::Arc;

use rhai::Dynamic;

use crate::data::header::{curve_and_maturity, label, unit_per_year};
use crate::data::maturity::Maturity;
use crate::data::panel::Panel;
use crate::data::read::{
    DateOrder, Duplicates, Maturities, ReadOptions, Units, parse_panel, read_curve, read_panel,
    read_survey,
};
use crate::data::reading::Reading;
use crate::data::table::Table;
use crate::error::{Result, error};
use crate::script::convert::{FromScript, Named, Options, Several, as_number, expected};
use crate::script::registry::{Call, Registry};
use crate::words;

/// A file, and its units unless they are percent.
type Sample = (&'static [u8], Option<Units>);

const SAMPLES: [(&str, Sample); 2] = [
    (
        "treasury_par_monthly",
        (include_bytes!("../../../stdlib/data/treasury_par_monthly.csv"), None),
    ),
    (
        "us_gdp_quarterly",
        (include_bytes!("../../../stdlib/data/us_gdp_quarterly.csv"), Some(Units::Raw)),
    ),
];

/// The options of every reader.
pub(super) const FILE_OPTIONS: [&str; 8] =
    ["columns", "units", "sheet", "header", "separator", "encoding", "decimal", "missing"];

/// Those of [`FILE_OPTIONS`] but `columns`, and `date_order`, `date_origin` and `duplicates`.
pub(super) fn file_options(options: &Options) -> Result<ReadOptions> {
    let by_column = options.get::<Dynamic>("units")?.is_some_and(|units| units.is_map());
    let column_units =
        if by_column { options.require::<Named<String>>("units")?.0 } else { Vec::new() };
    let column_units = column_units
        .into_iter()
        .map(|(name, units)| Ok((name, words::choose("`units` setting", &units, &Units::NAMES)?)));
    let marks = options.list::<Dynamic>("missing")?.unwrap_or_default();
    Ok(ReadOptions {
        sheet: options.get("sheet")?,
        encoding: options.get("encoding")?,
        separator: options.get("separator")?,
        header: options.get("header")?,
        date_origin: options.get("date_origin")?,
        date_order: options.choice("date_order", &DateOrder::NAMES)?,
        duplicates: options.choice("duplicates", &Duplicates::NAMES)?,
        decimal: options.choice("decimal", &[(".", '.'), (",", ',')])?,
        missing: marks.iter().map(Dynamic::to_string).collect(),
        units: if by_column { None } else { options.choice("units", &Units::NAMES)? },
        column_units: column_units.collect::<Result<_>>()?,
        ..ReadOptions::default()
    })
}

/// Years, or a name such as `10y` or `BBB_10y`.
struct MaturityLabel(String);

impl FromScript for MaturityLabel {
    fn from_script(value: &Dynamic) -> Result<Self> {
        let in_years = as_number(value).and_then(Maturity::from_years).map(|m| m.to_string());
        let named =
            || String::from_script(value).ok().filter(|name| curve_and_maturity(name).is_some());
        let text = in_years.or_else(named).map(|name| Self(label(&name)));
        text.ok_or_else(|| error!("`{value}` is not a maturity such as 10, \"3m\" or \"BBB_5y\""))
    }
}

impl FromScript for Maturities {
    fn from_script(value: &Dynamic) -> Result<Self> {
        if let Ok(is_guessed) = value.as_bool() {
            Ok(if is_guessed { Self::Guessed } else { Self::NotGuessed })
        } else if value.is_map() {
            let Named(labels) = Named::<MaturityLabel>::from_script(value)?;
            Ok(Self::ByName(labels.into_iter().map(|(name, label)| (name, label.0)).collect()))
        } else if value.is_array() || value.is_string() || as_number(value).is_some() {
            let Several(labels) = Several::<MaturityLabel>::from_script(value)?;
            Ok(Self::InOrder(labels.into_iter().map(|label| label.0).collect()))
        } else {
            Err(expected("maturities in an array or by column, or false", value))
        }
    }
}

/// For panels and curves. `own` lists the keys beyond those of every reader.
fn series_options(call: &Call, own: &[&str]) -> Result<ReadOptions> {
    let options = call.options(&[&FILE_OPTIONS[..], &["maturity_unit"], own].concat())?;
    let maturity_unit = options.get::<String>("maturity_unit")?.map(|unit| {
        unit_per_year(&unit).ok_or_else(|| {
            words::unknown("`maturity_unit`", &unit, ["years", "months", "weeks", "days"])
        })
    });
    Ok(ReadOptions {
        date_columns: options.list("date_column")?.unwrap_or_default(),
        columns: options.list("columns")?,
        series_columns: options.list("series_column")?,
        maturities: options.get("maturities")?.unwrap_or_default(),
        maturity_unit: maturity_unit.transpose()?,
        ..file_options(&options)?
    })
}

pub(super) fn announce(reading: &Option<Arc<Reading>>, call: &Call) {
    if let Some(Reading { source, warnings, .. }) = reading.as_deref() {
        warnings.iter().for_each(|warning| call.host.warn(&format!("{source}: {warning}")));
    }
}

pub(super) fn register(registry: &mut Registry) {
    registry.function("read_panel(path, options?)", |call| {
        let own = [
            "maturities",
            "date_column",
            "date_order",
            "date_origin",
            "series_column",
            "duplicates",
        ];
        let panel = read_panel(Path::new(&call.arg::<String>(0)?), &series_options(call, &own)?)?;
        announce(&panel.reading, call);
        Ok(panel)
    });
    registry.function("read_curve(path, options?)", |call| {
        let table = read_curve(Path::new(&call.arg::<String>(0)?), &series_options(call, &[])?)?;
        announce(&table.reading, call);
        Ok(table)
    });
    registry.function("read_survey(path, options?)", |call| {
        let of_files = FILE_OPTIONS.into_iter().filter(|&key| key != "columns");
        let options = call.options(&of_files.chain(["series"]).collect::<Vec<_>>())?;
        let (path, variable) = (call.arg::<String>(0)?, options.get::<String>("series")?);
        let panel = read_survey(Path::new(&path), variable.as_deref(), file_options(&options)?)?;
        announce(&panel.reading, call);
        Ok(panel)
    });
    registry.function("sample_data(name)", |call| {
        let name: String = call.arg(0)?;
        let (bytes, units) = words::choose("sample", &name, &SAMPLES)?;
        parse_panel(bytes, &name, &ReadOptions { units, ..ReadOptions::default() })
    });
    registry.property("reading", |panel: &Panel| Ok(panel.reading.as_deref().cloned()));
    registry.property("reading", |table: &Table| Ok(table.reading.as_deref().cloned()));
    registry.property("choices", |reading: &Reading| Ok(reading.choice_table()));
    registry.property("columns", |reading: &Reading| Ok(reading.column_table()));
    registry.property("left_out", |reading: &Reading| Ok(reading.left_out_table()));
}
