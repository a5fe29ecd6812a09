//! Specification searches and backtests.

use std::sync::Arc;

use rhai::Dynamic;

use super::fits::{
    SAMPLE_OPTIONS, SEARCH_OPTIONS, curves, for_sample, named_curves, sample, search_options,
};
use super::options::Period;
use super::panels::{ColumnName, names};
use super::parts::{OrPart, whole_or_part};
use super::plots::plots;
use crate::error::{Result, ensure, error};
use crate::estimate::uncertainty::ErrorKind;
use crate::math::statistics::{mean, root_mean_square, standard_deviation};
use crate::model::affine::Model;
use crate::parts::job::Job;
use crate::report::plot::Plot;
use crate::script::convert::{FromScript, Named, Several, array, map};
use crate::script::registry::{Call, Registry};
use crate::study::accuracy::{Backtest, Case, RANDOM_WALK};
use crate::study::backtest::{Design, Entry};
use crate::study::specification::{Criterion, Plan, Specification, specification_search};
use crate::words;

pub(super) fn register(registry: &mut Registry) {
    specifications(registry);
    registry.function("backtest(models, data, options)", run_backtest);
    accuracy(registry);
}

fn specifications(registry: &mut Registry) {
    registry.method("specification_search(data, options?)", |model: &Model, call| {
        let options = call.options(
            &[&["params", "criterion", "level", "errors"][..], &SEARCH_OPTIONS, &SAMPLE_OPTIONS]
                .concat(),
        )?;
        let criterion = match (
            options.choice("criterion", &Criterion::NAMES)?.unwrap_or(Criterion::Bic),
            options.get::<f64>("level")?,
        ) {
            (criterion, None) => criterion,
            (criterion, Some(level)) => {
                ensure!(
                    matches!(criterion, Criterion::Lr(_)) && level > 0.0 && level < 1.0,
                    "`level` lies between 0 and 1, and needs criterion: \"lr\""
                );
                Criterion::Lr(level)
            }
        };
        let plan = Plan {
            candidates: options.list("params")?,
            criterion,
            errors: options
                .choice("errors", &ErrorKind::NAMES)?
                .unwrap_or(ErrorKind::default_for(model)),
            search: search_options(call, &options)?,
        };
        let (model, observations) = sample(model, &call.arg(0)?, &options)?;
        specification_search(&model, Arc::new(observations), &plan)
    });
    registry.property("fit", |search: &Specification| Ok(search.fits[search.chosen].clone()));
    registry.property("fits", |search: &Specification| Ok(search.fits.clone()));
    registry
        .property("dropped", |search: &Specification| Ok(search.dropped[..search.chosen].to_vec()));
}

/// Each model takes the curves that it has; every curve must be taken by some model.
fn entries(models: Vec<Model>, data: &Dynamic) -> Result<Vec<Entry>> {
    if !data.is_map() {
        return models.into_iter().map(|model| curves(&model, data)).collect();
    }
    let Named(data) = Named::<Dynamic>::from_script(data)?;
    let has = |model: &Model, curve: &str| model.observable(curve).is_ok();
    if let Some((stray, _)) =
        data.iter().find(|(curve, _)| !models.iter().any(|model| has(model, curve)))
    {
        return Err(words::unknown(
            "curve in the data",
            stray,
            models.iter().flat_map(|m| &m.curves).map(|c| &c.name),
        ));
    }
    let entry = |model: &Model| {
        let own: Vec<_> = data.iter().filter(|(curve, _)| has(model, curve)).cloned().collect();
        named_curves(model, &own)
    };
    models.iter().map(entry).collect()
}

fn run_backtest(call: &Call) -> Result<OrPart<Backtest>> {
    let options = call.options(
        &[
            &["first", "last", "horizons", "window", "series", "part"][..],
            &SEARCH_OPTIONS,
            &SAMPLE_OPTIONS,
        ]
        .concat(),
    )?;
    let Several(models) = call.arg::<Several<Model>>(0)?;
    let models = models.iter().map(|model| for_sample(model, &options)).collect::<Result<_>>()?;
    let design = Design {
        first: options.require::<Period>("first")?.first,
        last: options.span()?.1,
        horizons: options.list("horizons")?.unwrap_or(vec![1]),
        window: options.get("window")?,
        series: options.get("series")?.map(names),
        dt: options.get("dt")?,
        search: search_options(call, &options)?,
    };
    whole_or_part(Job::Backtest(entries(models, &call.arg(1)?)?, design), &options, call)
}

fn case(study: &Backtest, call: &Call) -> Result<Case> {
    study.case(&call.arg::<ColumnName>(0)?.0, call.arg(1)?)
}

/// By name or position. It may be left out where the study has one model.
fn contender(study: &Backtest, given: Option<Dynamic>) -> Result<usize> {
    let models = study.contenders.len() - 1;
    match given {
        Some(name) if name.is_string() => study.contender(&name.to_string()),
        Some(position) => Some(usize::from_script(&position)?)
            .filter(|&k| k < models)
            .ok_or_else(|| error!("the models run from 0 to {}", models - 1)),
        None if models == 1 => Ok(0),
        None => Err(error!("the study has {models} models; add the name or position of one")),
    }
}

fn accuracy(registry: &mut Registry) {
    type Statistic = fn(&[f64]) -> Option<f64>;
    let statistics: [(&str, Statistic); 3] =
        [("mean", mean), ("sd", standard_deviation), ("rmse", root_mean_square)];
    for (name, statistic) in statistics {
        registry.method(
            &format!("{name}(series, horizon, model?)"),
            move |study: &Backtest, call| {
                Ok(statistic(
                    &study.errors(contender(study, call.optional(2)?)?, case(study, call)?),
                ))
            },
        );
    }
    registry.method("random_walk_rmse(series, horizon)", |study: &Backtest, call| {
        Ok(root_mean_square(&study.errors(study.contender(RANDOM_WALK)?, case(study, call)?)))
    });
    registry.method("errors(series, horizon)", |study: &Backtest, call| {
        study.error_panel(case(study, call)?)
    });
    registry.method("forecasts(series, horizon)", |study: &Backtest, call| {
        study.forecast_panel(case(study, call)?)
    });
    registry.method(
        "diebold_mariano(series, horizon, model?, against?)",
        |study: &Backtest, call| {
            let against =
                contender(study, Some(call.optional(3)?.unwrap_or_else(|| RANDOM_WALK.into())))?;
            let test = study.diebold_mariano(
                contender(study, call.optional(2)?)?,
                against,
                case(study, call)?,
            );
            test.ok_or_else(|| {
                error!("the test needs two different forecasts, and more origins than the horizon")
            })
        },
    );
    registry.property("origins", |study: &Backtest| Ok(study.origins.len()));
    registry.property("models", |study: &Backtest| {
        Ok(array(
            study.contenders.iter().map(|c| c.name.as_str()).filter(|&name| name != RANDOM_WALK),
        ))
    });
    registry.property("unconverged", |study: &Backtest| {
        let failed = study.contenders.iter().filter(|contender| !contender.unconverged.is_empty());
        Ok(map(failed.map(|contender| (&contender.name, contender.unconverged.clone()))))
    });
    plots(registry, &["curve"], |study: &Backtest, options| {
        Plot::of_backtest(study, options.get::<String>("curve")?.as_deref())
    });
}
