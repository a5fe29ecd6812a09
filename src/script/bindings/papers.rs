//! Tables and equations for a paper.

use rhai::Dynamic;

use crate::diffusion::process::Process;
use crate::error::{Result, ensure, error};
use crate::estimate::fit::Fit;
use crate::model::affine::Model;
use crate::report::estimate_table::side_by_side::{Choices, side_by_side};
use crate::report::estimate_table::table::{EstimateTable, Look};
use crate::report::held::Held;
use crate::report::notation::symbols::checked;
use crate::script::convert::{FromScript, Named, Options, Several, expected};
use crate::script::kinds::{Kind, held};
use crate::script::registry::Registry;

const LOOK_OPTIONS: [&str; 3] = ["decimals", "stars", "beside"];
const MOST_DECIMALS: usize = 15;

struct AnyFit(Held);

impl FromScript for AnyFit {
    fn from_script(value: &Dynamic) -> Result<Self> {
        held(value).map(Self).ok_or_else(|| expected("a fit", value))
    }
}

fn look(options: &Options) -> Result<Look> {
    let decimals = options.get::<usize>("decimals")?;
    ensure!(decimals <= Some(MOST_DECIMALS), "`decimals` may be {MOST_DECIMALS} at most");
    Ok(Look {
        decimals: decimals.map(|decimals| decimals as u8),
        stars: options.get("stars")?.unwrap_or(false),
        beside: options.get("beside")?.unwrap_or(false),
    })
}

pub(super) fn register(registry: &mut Registry) {
    registry.function("side_by_side(fits, options?)", |call| {
        let own = ["names", "title", "note", "params", "without", "symbols"];
        let options = call.options(&[&own[..], &LOOK_OPTIONS].concat())?;
        let fits: Vec<Held> =
            call.arg::<Several<AnyFit>>(0)?.0.into_iter().map(|fit| fit.0).collect();
        let choices = Choices {
            title: options.get("title")?,
            note: options.get("note")?,
            names: options.list("names")?,
            params: options.list("params")?,
            without: options.list("without")?.unwrap_or_default(),
            symbols: checked(options.get("symbols")?.map_or_else(Vec::new, |Named(all)| all))?,
            look: look(&options)?,
        };
        side_by_side(&fits, choices)
    });
    registry.method_of(&Kind::of::<Fit>(), "kp_table(options?)", |held, call| {
        let fit: &Fit = held.get().ok_or_else(|| error!("expected a fit"))?;
        let options = call.options(&[&["title"][..], &LOOK_OPTIONS].concat())?;
        let table = fit.speed_table(look(&options)?, held.warnings(), &call.host.interrupt)?;
        Ok(options.get("title")?.map_or_else(|| table.clone(), |title| table.titled(title)))
    });
    registry.method("titled(title)", |table: &EstimateTable, call| Ok(table.titled(call.arg(0)?)));

    registry.method("symbols(symbols)", |model: &Model, call| {
        model.with_symbols(call.arg::<Named<String>>(0)?.0)
    });
    registry.method("symbols(symbols)", |process: &Process, call| {
        process.with_symbols(call.arg::<Named<String>>(0)?.0)
    });
    registry.method("equations()", |model: &Model, _| Ok(model.equation_set()));
    registry.method("equations()", |process: &Process, _| Ok(process.equation_set()));
}
