//! What the curves of many dates and classes give.

use rhai::Dynamic;

use super::quotes::Label;
use crate::bonds::history::History;
use crate::bonds::panels::{Benchmark, Sampling};
use crate::data::panel::Panel;
use crate::error::Result;
use crate::report::plot::Plot;
use crate::script::bindings::options::{Years, maturities};
use crate::script::bindings::plots::plots;
use crate::script::convert::{FromScript, Options, Several, array, expected, map};
use crate::script::registry::{Call, Registry};
use crate::script::warnings::as_kept;

/// Those of Schirm's Figure 1.
const PLOTTED: [f64; 5] = [2.0, 4.0, 6.0, 8.0, 10.0];

impl FromScript for Benchmark {
    fn from_script(value: &Dynamic) -> Result<Self> {
        let class = || Label::from_script(value).map(|Label(class)| Self::Class(class));
        let benchmark = Panel::from_script(value).map(Self::ZeroYields).or_else(|_| class());
        benchmark.map_err(|_| expected("a class, or a panel of zero yields", value))
    }
}

/// Reads the curves at the maturities of argument `position`, and gives the warnings.
fn sampled<R>(
    call: &Call,
    position: usize,
    options: &Options,
    read: impl FnOnce(&mut Sampling) -> Result<R>,
) -> Result<R> {
    let (maturities, extrapolate) = (maturities(call.arg(position)?)?, options.get("extrapolate")?);
    let mut sampling = Sampling { maturities, extrapolate, warnings: Vec::new() };
    let result = read(&mut sampling)?;
    call.warn(sampling.warnings);
    Ok(result)
}

fn class(options: &Options) -> Result<Option<String>> {
    Ok(options.get("class")?.map(|Label(class)| class))
}

pub(super) fn register(registry: &mut Registry) {
    registry.property("dates", |history: &History| Ok(history.dates.to_vec()));
    registry.property("classes", |history: &History| Ok(array(history.class_names())));
    registry.property("gaps", |history: &History| Ok(history.gap_table()));
    registry.method("curve(date, options?)", |history: &History, call| {
        history.curve(call.arg(0)?, class(&call.options(&["class"])?)?.as_deref()).map(as_kept)
    });
    registry.method("param_panel(options?)", |history: &History, call| {
        history.parameters(class(&call.options(&["class"])?)?.as_deref())
    });
    registry.method("zero_yields(maturities, options?)", |history: &History, call| {
        let options = call.options(&["class", "extrapolate"])?;
        sampled(call, 0, &options, |sampling| {
            history.zero_yields(class(&options)?.as_deref(), sampling)
        })
    });
    registry.method("spreads(benchmark, maturities, options?)", |history: &History, call| {
        let (benchmark, options) = (call.arg(0)?, call.options(&["extrapolate"])?);
        sampled(call, 1, &options, |sampling| history.spreads(&benchmark, sampling)).map(map)
    });
    plots(registry, &["maturities"], |history: &History, options| {
        let chosen = options.get("maturities")?.unwrap_or(Several(PLOTTED.map(Years).into()));
        Plot::of_history(history, maturities(chosen)?)
    });
}
