//! Simulated series and paths, and the probabilities that they give.

use nalgebra::DMatrix;
use rhai::Dynamic;

use super::source::{Source, on_both};
use crate::data::calendar::{Calendar, Frequency};
use crate::data::panel::Panel;
use crate::diffusion::fit::SeriesFit;
use crate::diffusion::paths::{Barrier, Course, Member, Plan, SeriesPaths, Start, When};
use crate::diffusion::process::Process;
use crate::error::{Result, bail, ensure, error};
use crate::script::convert::{Named, Options, array};
use crate::script::registry::{Call, Registry};
use crate::words;

const PATH_OPTIONS: [&str; 5] = ["spot", "years", "steps", "paths", "seed"];
const LAYOUT_OPTIONS: [&str; 3] = ["first", "periods", "frequency"];

/// The given level, or else a fit's last one, or else the long-run mean.
fn start(source: &Source, given: Option<f64>, call: &Call) -> Result<f64> {
    let mean = source.process.long_run_mean()?;
    let spot = source.spot(given, call).or(mean).ok_or_else(|| {
        error!("give a `spot` to start from: `{}` has no known long-run mean", source.process.name)
    })?;
    call.warn(source.process.floor_warning(spot));
    Ok(spot)
}

fn simulate(process: &Process, call: &Call) -> Result<Panel> {
    let options = call.options(&[&LAYOUT_OPTIONS[..], &["like", "dt", "spot", "seed"]].concat())?;
    let dt = options.get("dt")?;
    let (dates, calendar) = if let Some(like) = options.get::<Panel>("like")? {
        if let Some(key) = options.any_of(&LAYOUT_OPTIONS) {
            bail!("`like` sets the dates, so leave out `{key}`");
        }
        (like.dates().to_vec(), Calendar::of(like.dates(), dt))
    } else {
        let first = options.get("first")?.unwrap_or(jiff::civil::date(2000, 1, 3));
        let frequency = options.choice("frequency", &Frequency::NAMES)?;
        let frequency = frequency.unwrap_or(Frequency::BusinessDaily);
        let periods = options.get("periods")?.unwrap_or(2500);
        (frequency.dates(first, periods)?, Calendar::regular(frequency, periods, dt))
    };
    ensure!(dt.is_none_or(|dt| dt > 0.0), "`dt` must be positive");
    ensure!(
        dt.is_some() || process.is_in_years,
        "the process was fitted with a `dt` that is not in years, so give one here too"
    );
    let spot = start(&process.into(), options.get("spot")?, call)?;
    process.simulate(spot, (&dates, &calendar.steps), options.seed()?, &call.host.interrupt)
}

fn paths(
    members: Vec<Member>,
    correlations: DMatrix<f64>,
    call: &Call,
    options: &Options,
) -> Result<SeriesPaths> {
    let years = options.years("years")?.unwrap_or(1.0);
    let period = members.iter().map(|member| member.process.period).fold(f64::INFINITY, f64::min);
    if members.iter().any(|member| !member.process.is_in_years) {
        call.warn([
            "a process was fitted with a `dt` that is not in years, so `years` counts in that unit"
                .into(),
        ]);
    }
    SeriesPaths::new(Plan {
        members,
        correlations,
        years,
        steps: options.get("steps")?.unwrap_or((years / period).round().max(1.0) as usize),
        paths: options.get("paths")?.unwrap_or(10_000),
        seed: options.seed()?,
        interrupt: call.host.interrupt.clone(),
    })
}

fn member(name: &str, source: &Source, spot: Option<f64>, call: &Call) -> Result<Member> {
    source.warn_of_same_sign(call);
    Ok(Member {
        name: name.to_owned(),
        process: source.process.clone(),
        spot: start(source, spot, call)?,
        start: match (spot, source.sample.as_ref().and_then(|sample| sample.dates().last())) {
            (Some(_), _) => Start::Given,
            (None, Some(&date)) => Start::LastValue(date),
            (None, None) => Start::LongRunMean,
        },
    })
}

/// One number for every pair, or a map of maps by name in which a pair left out has none.
fn correlations(names: &[&str], options: &Options) -> Result<DMatrix<f64>> {
    let mut matrix = DMatrix::identity(names.len(), names.len());
    if options.get::<Dynamic>("correlation")?.is_none_or(|given| !given.is_map()) {
        let common = if names.len() > 1 { options.require("correlation")? } else { 0.0 };
        matrix.fill(common);
        matrix.fill_diagonal(1.0);
        return Ok(matrix);
    }
    let positions: Vec<(&str, usize)> = names.iter().copied().zip(0..).collect();
    for (first, Named(row)) in options.require::<Named<Named<f64>>>("correlation")?.0 {
        for (second, value) in row {
            let (i, j) = (
                words::choose("series", &first, &positions)?,
                words::choose("series", &second, &positions)?,
            );
            ensure!(
                matrix[(i, j)] == 0.0 || matrix[(i, j)] == value,
                "the correlation of `{first}` and `{second}` cannot be both {} and {value}",
                matrix[(i, j)]
            );
            (matrix[(i, j)], matrix[(j, i)]) = (value, value);
        }
    }
    Ok(matrix)
}

fn jointly(call: &Call) -> Result<SeriesPaths> {
    let options = call.options(&[&PATH_OPTIONS[..], &["correlation"]].concat())?;
    let Named(sources) = call.arg::<Named<Source>>(0)?;
    Plan::check_size(sources.len())?;
    let names: Vec<&str> = sources.iter().map(|(name, _)| name.as_str()).collect();
    let spots = options.get("spot")?.map_or_else(Vec::<(String, f64)>::new, |Named(spots)| spots);
    if let Some((name, _)) = spots.iter().find(|(name, _)| !names.contains(&name.as_str())) {
        return Err(words::unknown("series", name, &names).at("`spot`"));
    }
    let members = sources.iter().map(|(name, source)| {
        let spot = spots.iter().find(|(given, _)| given == name).map(|(_, spot)| *spot);
        member(name, source, spot, call).map_err(|error| error.at(format!("`{name}`")))
    });
    paths(members.collect::<Result<_>>()?, correlations(&names, &options)?, call, &options)
}

pub(super) fn register(registry: &mut Registry) {
    registry.method("simulate(options?)", simulate);
    registry.method("simulate(options?)", |fit: &SeriesFit, call| {
        let (options, sample) = (call.options(&["spot", "seed"])?, &fit.sample);
        let spot = options.get("spot")?.unwrap_or(sample.values()[0]);
        call.warn(fit.process.floor_warning(spot));
        fit.process.simulate(
            spot,
            (sample.dates(), &sample.steps),
            options.seed()?,
            &call.host.interrupt,
        )
    });
    on_both(registry, "simulate_paths(options?)", |source, call| {
        let options = call.options(&PATH_OPTIONS)?;
        let name = source.sample.as_ref().map_or("level", |sample| &sample.series().name);
        let only = member(name, source, options.get("spot")?, call)?;
        paths(vec![only], DMatrix::identity(1, 1), call, &options)
    });
    registry.function("simulate_jointly(processes, options?)", jointly);
    results(registry);
}

fn results(registry: &mut Registry) {
    registry.property("paths", |paths: &SeriesPaths| Ok(paths.plan.paths));
    registry.property("times", |paths: &SeriesPaths| {
        Ok(array((0..=paths.plan.steps).map(|step| paths.time(step))))
    });
    registry.method("path(index)", |paths: &SeriesPaths, call| paths.path(call.arg(0)?));
    type Part = fn(&Course) -> f64;
    let parts: [(&str, Part); 3] = [
        ("values", |path| path.last),
        ("minima", |path| path.lowest),
        ("maxima", |path| path.highest),
    ];
    for (name, part) in parts {
        registry.method(&format!("{name}(series?)"), move |paths: &SeriesPaths, call| {
            let series = paths.series(call.optional::<String>(0)?.as_deref())?;
            Ok(array(paths.courses(series).map(part)))
        });
    }
    let when = |options: &Options| {
        options.choice("when", &When::NAMES).map(|when| when.unwrap_or(When::Ever))
    };
    registry.method("barrier_probability(terms)", move |paths: &SeriesPaths, call| {
        let options = call.options(&["below", "above", "series", "when"])?;
        let series = paths.series(options.get::<String>("series")?.as_deref())?;
        let barrier = Barrier { below: options.get("below")?, above: options.get("above")? };
        paths.barrier_probability(series, barrier, when(&options)?)
    });
    registry.method(
        "crossing_probability(first, second, options?)",
        move |paths: &SeriesPaths, call| {
            let series = |position| paths.series(Some(&call.arg::<String>(position)?));
            paths.crossing_probability(series(0)?, series(1)?, when(&call.options(&["when"])?)?)
        },
    );
}
