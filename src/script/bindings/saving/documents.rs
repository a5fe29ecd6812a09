//! Results as LaTeX, Markdown, HTML and Excel.

use rhai::Dynamic;

use super::tables::exhibits_of;
use crate::error::{Result, bail, ensure};
use crate::report::document::exhibit::Exhibit;
use crate::report::document::{excel, html, latex, latex_text, markdown};
use crate::report::plot::Plot;
use crate::script::convert::{Options, expected};
use crate::script::kinds::{held, holds};
use crate::script::registry::{Call, Registry};

pub(super) const ENDINGS: [&str; 4] = ["tex", "md", "html", "xlsx"];
pub(super) const OPTIONS: [&str; 4] = ["symbols", "booktabs", "label", "paged"];

pub(super) fn register(registry: &mut Registry) {
    registry.function("to_latex(value, options?)", |call| {
        let options = call.options(&OPTIONS)?;
        as_latex(&exhibits_of(&call.arg(0)?, options.get("symbols")?)?, &options, call)
    });
    registry.function("to_html(value)", |call| {
        let value: Dynamic = call.arg(0)?;
        ensure!(!holds::<Plot>(&value), "a plot is no text; save it as .svg");
        held(&value).map(|held| held.to_html()).ok_or_else(|| expected("a result", &value))
    });
}

/// Refuses an option that this kind of file would ignore.
pub(super) fn check_options(options: &Options, ending: &str) -> Result<()> {
    for key in OPTIONS {
        match (key, options.get::<Dynamic>(key)?) {
            (_, None) => {}
            ("symbols", _) if ENDINGS.contains(&ending) => {}
            ("symbols", _) => bail!("`symbols` is for .tex, .md, .html and .xlsx files"),
            _ => ensure!(ending == "tex", "`{key}` is for .tex files"),
        }
    }
    Ok(())
}

pub(super) fn encode(
    value: &Dynamic,
    ending: &str,
    options: &Options,
    call: &Call,
) -> Result<Vec<u8>> {
    let exhibits = exhibits_of(value, options.get("symbols")?)?;
    Ok(match ending {
        "tex" => as_latex(&exhibits, options, call)?.into_bytes(),
        "md" => markdown::document(&exhibits).into_bytes(),
        "html" => html::page(&exhibits).into_bytes(),
        _ => excel::workbook(&exhibits, &call.host.interrupt)?,
    })
}

fn as_latex(exhibits: &[Exhibit], options: &Options, call: &Call) -> Result<String> {
    let style = latex::Style {
        booktabs: options.get("booktabs")?.unwrap_or(false),
        label: options.get("label")?,
        paged: options.get("paged")?,
    };
    let text = latex::document(exhibits, &style.checked()?);
    call.warn(latex_text::warning(&text));
    Ok(text)
}
