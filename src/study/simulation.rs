//! Whole samples drawn from a model.

use std::collections::BTreeMap;

use crate::data::date::Date;
use crate::data::maturity::Maturity;
use crate::data::panel::{Panel, Series, Unit};
use crate::error::{Result, ensure};
use crate::estimate::likelihood::Problem;
use crate::filter::observations::Observations;
use crate::instruments::contract::Contracts;
use crate::interrupt::Interrupt;
use crate::math::random::{Stream, normal};
use crate::math::sampler::{Sampler, Scratch};
use crate::model::affine::Model;
use crate::model::measure::Measure;
use crate::model::simulation::MAX_VALUES;

#[derive(Clone, Debug)]
pub(crate) struct Simulation {
    pub title: String,
    pub factors: Panel,
    /// Ready to be fitted.
    pub data: Vec<(String, Panel)>,
    /// By curve, where it knows any.
    pub bonds: BTreeMap<String, Contracts>,
}

pub(crate) struct Draw {
    pub measure: Measure,
    /// On the first date. `None` draws it from the law that the likelihood assumes.
    pub state: Option<Vec<f64>>,
    pub with_noise: bool,
    pub interrupt: Interrupt,
}

/// Data that only give a simulation its shape: every curve, complete on these dates.
pub(crate) fn complete_layout(
    model: &Model,
    dates: &[Date],
    maturities: &[Maturity],
) -> Result<Vec<(String, Panel)>> {
    let cells = dates.len().saturating_mul(maturities.len() * model.curves.len());
    ensure!(
        cells <= MAX_VALUES / 5,
        "a simulated sample may hold {} million cells at most",
        MAX_VALUES / 5_000_000
    );
    let blank = |maturity: Option<Maturity>| {
        let name = maturity.map_or_else(|| "series".to_owned(), |maturity| maturity.to_string());
        Series::new(&name, Unit::Percent, vec![0.0; dates.len()])
    };
    let data = model.observables().into_iter().map(|k| {
        let columns = model.curves[k].columns(maturities).into_iter().map(blank);
        Ok((model.curves[k].name.clone(), Panel::from_unsorted(dates, columns.collect())?))
    });
    data.collect()
}

/// A sample with the dates, columns and gaps of the problem's own, at its model's values.
pub(crate) fn simulate(problem: &Problem, draw: &Draw, random: &mut Stream) -> Result<Simulation> {
    let (model, layout): (&Model, &Observations) = (problem.model, problem.observations);
    let coefficients = problem.coefficients(&problem.point())?;
    let (process, mut scratch) = (coefficients.process(draw.measure), Scratch::default());
    let sampler = |&span: &f64| (span > 0.0).then(|| Sampler::new(&process, span)).transpose();
    let samplers: Vec<Option<Sampler>> = layout.spans.iter().map(sampler).collect::<Result<_>>()?;
    let size = model.factors.len();
    let mut states = vec![vec![0.0; size]; layout.dates.len()];
    match &draw.state {
        Some(state) => states[0].clone_from(state),
        None => Sampler::of_law(&coefficients.p, &coefficients.initial_law()?).step(
            &vec![0.0; size],
            &mut states[0],
            &mut scratch,
            random,
        ),
    }
    for date in 1..states.len() {
        draw.interrupt.check()?;
        let (before, after) = states.split_at_mut(date);
        match &samplers[layout.transitions[date] - 1] {
            Some(sampler) => sampler.step(&before[date - 1], &mut after[0], &mut scratch, random),
            None => after[0].clone_from(&before[date - 1]),
        }
    }

    let mut curves: Vec<Vec<Series>> = vec![Vec::new(); model.curves.len()];
    let raw = layout.values_at(
        (model, &coefficients),
        &problem.formulas,
        states.iter().map(Vec::as_slice),
    )?;
    for (j, (column, raw)) in layout.columns.iter().zip(raw).enumerate() {
        draw.interrupt.check()?;
        let noise =
            if draw.with_noise { coefficients.noise[j].value().max(0.0).sqrt() } else { 0.0 };
        let shown = |(&date, raw)| column.shown(date, raw, noise * normal(random));
        let values: Vec<f64> = layout.dates.iter().zip(raw).map(shown).collect();
        ensure!(
            values.iter().enumerate().all(|(t, y)| y.abs() < 1e100 || layout.row(t)[j].is_nan()),
            "the simulation overflows: the model explodes under {:?}",
            draw.measure
        );
        let observed = values
            .iter()
            .enumerate()
            .map(|(t, &y)| if layout.row(t)[j].is_nan() { f64::NAN } else { y });
        curves[column.curve].push(Series::new(
            &column.name,
            Unit::Percent,
            observed.collect::<Vec<_>>(),
        ));
    }
    let path = |(k, name): (usize, &str)| {
        Series::named(name, Unit::Percent, states.iter().map(|s| s[k]).collect::<Vec<_>>())
    };
    let factors = Panel::new(
        layout.dates.as_slice(),
        model.factor_names().into_iter().enumerate().map(path).collect(),
    )?;
    let observed = model.curves.iter().zip(curves).filter(|(_, columns)| !columns.is_empty());
    let data =
        observed.map(|(curve, columns)| Ok((curve.name.clone(), factors.with_columns(columns)?)));
    Ok(Simulation {
        title: format!("Simulated under {:?} from {}", draw.measure, model.name),
        data: data.collect::<Result<_>>()?,
        bonds: model.bonds(),
        factors,
    })
}
