//! `plot`, and the plots of data and models that have options.

mod options;

use rhai::Dynamic;

use self::options::{NAMES, Pair, restyled};
use crate::data::panel::Panel;
use crate::error::{Result, ensure, error};
use crate::estimate::fit::Fit;
use crate::estimate::paths::Paths;
use crate::model::affine::Model;
use crate::report::held::Held;
use crate::report::plot::{Plot, View};
use crate::report::result::Report;
use crate::script::convert::{FromScript, Named, Options};
use crate::script::kinds::Kind;
use crate::script::registry::Registry;
use crate::words;

/// Registers `plot` for one type, with its own options beside the common ones.
pub(super) fn plots<T: Report>(
    registry: &mut Registry,
    own: &'static [&str],
    draw: fn(&T, &Options) -> Result<Plot>,
) {
    plot_method(registry, &Kind::of::<T>(), own, move |held, options| {
        Some(draw(held.get()?, options))
    });
}

pub(super) fn plot_method(
    registry: &mut Registry,
    kind: &Kind,
    own: &'static [&str],
    draw: impl Fn(&Held, &Options) -> Option<Result<Plot>> + Send + Sync + 'static,
) {
    registry.method_of(kind, "plot(options?)", move |value, call| {
        let options = call.options(&[own, &NAMES].concat())?;
        let plot = draw(value, &options).ok_or_else(|| error!("there is nothing to plot"))??;
        restyled(plot, &options, call)
    });
}

fn of_panel(panel: &Panel, options: &Options) -> Result<Plot> {
    let is_heat_map = options.choice("show", &[("lines", false), ("heat_map", true)])?;
    let (label, range) = (options.get::<String>("z_label")?, options.get::<Pair<f64>>("z_range")?);
    let dates = options.list("dates")?;
    if is_heat_map == Some(true) {
        ensure!(dates.is_none(), "a heat map shows every date; choose a period with `x_range`");
        let mut plot = Plot::of_heat_map(panel)?;
        let limits = range.map(|Pair(ends)| ends).unwrap_or_default();
        plot.set_scale(label.as_deref(), limits).map_err(|error| error.at("`z_range`"))?;
        return Ok(plot);
    }
    ensure!(
        label.is_none() && range.is_none(),
        "`z_label` and `z_range` go with show: \"heat_map\""
    );
    match dates {
        Some(dates) => Plot::of_cross_section(panel, &dates),
        None => Plot::of_panel(panel),
    }
}

fn of_paths(paths: &Paths, options: &Options) -> Result<Plot> {
    let view = |name: &String| words::choose("view", name, &View::NAMES);
    let views = match options.list("show")? {
        Some(names) => names.iter().map(view).collect::<Result<_>>()?,
        None => View::USUAL.to_vec(),
    };
    Plot::of_paths(paths, &views, options.get::<String>("curve")?.as_deref())
}

pub(super) fn register(registry: &mut Registry) {
    plots(registry, &[], |plot: &Plot, _| Ok(plot.clone()));
    registry.array_method("plot(options?)", |plots: Vec<Dynamic>, call| {
        let plots: Result<Vec<Plot>> = plots.iter().map(Plot::from_script).collect();
        let plots = plots.map_err(|error| {
            error!("{error}; an array sets plots side by side, as in plot([plot(a), plot(b)])")
        })?;
        restyled(Plot::side_by_side(&plots)?, &call.options(&NAMES)?, call)
    });
    plots(registry, &["dates", "show", "z_label", "z_range"], of_panel);
    plots(registry, &["show", "curve"], |fit: &Fit, options| of_paths(&fit.paths, options));
    plots(registry, &["show", "curve"], of_paths);
    plots(registry, &["state", "curve", "max_maturity"], |model: &Model, options| {
        let longest = options.years("max_maturity")?.unwrap_or(10.0);
        ensure!(longest > 0.0, "`max_maturity` must be positive");
        let curve = options.get::<String>("curve")?;
        match options.get::<Named<f64>>("state")? {
            Some(Named(state)) => {
                ensure!(
                    curve.is_none(),
                    "`curve` chooses loadings; with `state`, every curve is drawn"
                );
                Plot::of_curves(model, &model.state(&state)?, longest)
            }
            None => Plot::of_loadings(model, curve.as_deref(), longest),
        }
    });
}
