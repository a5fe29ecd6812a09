//! The maximum of a likelihood, from several starts.

use rayon::prelude::*;

use super::collapse::Collapse;
use super::coordinates::Coordinates;
use super::likelihood::Problem;
use super::process::{INTENSITY, JUMP, Jumps, Law, Process};
use super::sample::Sample;
use super::starts::Starts;
use crate::error::{Result, ensure};
use crate::estimate::compare::SAME_LOGLIK;
use crate::estimate::optimiser::{Objective, Optimiser, Stop, Summit, TOLERANCE};
use crate::estimate::search::{Search, SearchOptions, distinct_optima};
use crate::words::count;

/// Left to itself, the search takes this many starts,
const USUAL_STARTS: usize = 8;
/// and this many unless enough of those agree.
const MOST_STARTS: usize = 32;
const ENOUGH_AGREEING: usize = 3;

/// Log-likelihoods closer than this count as the same optimum.
const SAME_OPTIMUM: f64 = 0.02;

/// Later starts only need to tell optima apart.
const ROUGH_TOLERANCE: f64 = 1e-4;
const ROUGH_ITERATIONS: usize = 200;

/// A fit needs this many changes for each free parameter.
const CHANGES_EACH: usize = 3;
const CHANGES_EACH_WITH_JUMPS: usize = 6;

/// The best point holds the values of all the parameters. `sample` is in logs where the process is.
pub(super) fn search(
    process: &Process,
    sample: &Sample,
    options: &SearchOptions,
) -> Result<Search> {
    options.check()?;
    let problem = Problem::new(process, sample);
    let each = if process.law.jumps().is_some() { CHANGES_EACH_WITH_JUMPS } else { CHANGES_EACH };
    ensure!(
        sample.steps.len() >= each * problem.free.len(),
        "the series `{}` is too short: it has {}, and this model needs {} for its {}",
        sample.series().name,
        count(sample.values().len(), "value"),
        each * problem.free.len() + 1,
        count(problem.free.len(), "free parameter")
    );
    let (starts, collapse) = (Starts::new(&problem)?, Collapse::new(&problem));
    let first = from_symmetric(process, sample, options)?.unwrap_or_else(|| starts.first.clone());
    let climber = Climber { problem: &problem, held: &first, options };
    let mut summits =
        vec![climber.exact(&first).map_err(|error| error.at("cannot start from these values"))?];
    let mut done = 1;
    let is_regular = |summit: &Summit| !collapse.has_happened(summit);
    // On even steps, the likelihood of the Ornstein-Uhlenbeck process has one maximum.
    let is_simple = matches!(process.law, Law::Ou | Law::LogOu(None));
    let usual = if is_simple { ENOUGH_AGREEING } else { USUAL_STARTS };
    for wanted in options.starts.map_or(vec![usual, MOST_STARTS], |starts| vec![starts]) {
        let regular: Vec<f64> = summits.iter().filter(|s| is_regular(s)).map(|s| s.value).collect();
        let top = regular.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        if regular.iter().filter(|&&value| value > top - SAME_OPTIMUM).count() >= ENOUGH_AGREEING {
            break;
        }
        let climb = |index: usize| {
            options.interrupt.check().ok()?;
            climber.rough(&starts.draw(index, options.seed)).ok()
        };
        summits.par_extend((done..wanted).into_par_iter().filter_map(climb));
        options.interrupt.check()?;
        done = wanted;
    }

    // A search that only confirms the first start changes no digit of it.
    let first_value = summits[0].value;
    let (regular, collapsed): (Vec<Summit>, Vec<Summit>) =
        summits.into_iter().partition(is_regular);
    let higher = |a: &'_ Summit, b: &'_ Summit| b.value > a.value + SAME_LOGLIK;
    let winner = regular.iter().reduce(|best, next| if higher(best, next) { next } else { best });
    let mut best = match winner.ok_or_else(|| collapse.explanation())? {
        winner if winner.value == first_value => winner.clone(),
        winner => climber.exact(&winner.point)?,
    };
    if best.stop == Stop::Converged && matches!(process.law, Law::Euler { .. }) {
        // One more scoring step makes a linear drift that of least squares, to the last digits.
        let Summit { point, value, .. } = climber.climb(&best.point, TOLERANCE * 1e-5, 1)?;
        best = Summit { point, value, ..best };
    }
    if !is_regular(&best) {
        return Err(collapse.explanation());
    }
    if let Some(calm) =
        without_jumps(&problem, &starts, options)?.filter(|calm| !higher(calm, &best))
    {
        // Where jumps only ever collapse, the model without them is no answer either.
        if !collapsed.is_empty() && sample.unchanged() > 0.0 {
            return Err(collapse.explanation());
        }
        best = calm;
    }

    let is_lower = |summit: &&Summit| summit.value <= best.value - SAME_OPTIMUM;
    let rivals = distinct_optima(regular.iter().filter(is_lower), SAME_OPTIMUM);
    let passed_over = collapsed.iter().map(|summit| summit.value).reduce(f64::max);
    Ok(Search {
        starts: done,
        agreeing: regular.iter().filter(|summit| !is_lower(summit)).count().max(1),
        rivals,
        too_fast: false,
        set_aside: passed_over.filter(|&value| value > best.value + SAME_OPTIMUM),
        best,
    })
}

struct Climber<'a> {
    problem: &'a Problem<'a>,
    /// Gives the fixed parameters.
    held: &'a [f64],
    options: &'a SearchOptions,
}

impl Climber<'_> {
    fn climb(&self, start: &[f64], tolerance: f64, max_iterations: usize) -> Result<Summit> {
        let mut values = self.held.to_vec();
        self.problem.free.iter().for_each(|&k| values[k] = start[k]);
        let coordinates = Coordinates::straightened(self.problem);
        let (bounds, start) = (coordinates.bounds(), coordinates.encode(&values));
        let mut likelihood = self.problem.likelihood(coordinates, &values);
        let summit = if start.is_empty() {
            let value = likelihood.value(&start)?;
            Summit { point: start, value, stop: Stop::Converged, iterations: 0 }
        } else {
            let interrupt = &self.options.interrupt;
            Optimiser { bounds: &bounds, tolerance, max_iterations, interrupt }
                .maximise(&mut likelihood, &start)?
        };
        likelihood.coordinates.decode(&summit.point, &mut values);
        Ok(Summit { point: values, ..summit })
    }

    fn exact(&self, start: &[f64]) -> Result<Summit> {
        self.climb(start, TOLERANCE, self.options.max_iterations)
    }

    fn rough(&self, start: &[f64]) -> Result<Summit> {
        self.climb(start, ROUGH_TOLERANCE, self.options.max_iterations.min(ROUGH_ITERATIONS))
    }
}

/// For two jump sizes of which neither is given, the best point with equal ones. The fit can then
/// end no lower than the symmetric one.
fn from_symmetric(
    process: &Process,
    sample: &Sample,
    options: &SearchOptions,
) -> Result<Option<Vec<f64>>> {
    let Some(jumps) = process.law.jumps().filter(|jumps| jumps.asymmetric) else { return Ok(None) };
    if process.settings[JUMP..].iter().any(|setting| setting.value.is_some()) {
        return Ok(None);
    }
    let mut symmetric = Process::new(Law::LogOu(Some(Jumps { asymmetric: false, ..jumps })))?;
    symmetric.settings[..JUMP].clone_from_slice(&process.settings[..JUMP]);
    let mut values = search(&symmetric, sample, options)?.best.point;
    values.push(values[JUMP]);
    Ok(Some(values))
}

/// The best point with an intensity of zero, which a climb in logs can approach but not reach.
fn without_jumps(
    problem: &Problem,
    starts: &Starts,
    options: &SearchOptions,
) -> Result<Option<Summit>> {
    if problem.process.law.jumps().is_none() || !problem.free.contains(&INTENSITY) {
        return Ok(None);
    }
    let (mut start, calm) = (starts.first.clone(), starts.with_jumps(0.0, 0.0));
    problem.free.iter().for_each(|&k| start[k] = calm[k]);
    let free = problem.free.iter().copied().filter(|&k| k < INTENSITY).collect();
    let climber = Climber { problem: &Problem { free, ..*problem }, held: &start, options };
    climber.exact(&start).map(Some)
}
