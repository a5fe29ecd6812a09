//! Swap curves and credit curves, as pictures.

use super::chart::{Chart, Mark, Plot};
use super::of_data::MATURITY_AXIS;
use crate::data::table::Format;
use crate::error::Result;
use crate::instruments::day_count::years_between;
use crate::instruments::step_curve::StepCurve;
use crate::instruments::swaps::credit_curve::CreditCurve;
use crate::instruments::swaps::credit_curves::CreditCurves;
use crate::instruments::swaps::swap_curve::SwapCurve;

const PERCENT: Format = Format::Percent(3);
const SPREAD: Format = Format::BasisPoints(2);
const POINTS: u32 = 200;

/// More names than this get no legend.
const LABELLED: usize = 10;

fn steps(curve: &StepCurve, end: f64) -> Vec<(f64, f64)> {
    let edges = [&[0.0], curve.knots(), &[end]].concat();
    let spans = edges.array_windows().zip(curve.rates());
    spans.flat_map(|(&[from, to], &rate)| [(from, rate), (to, rate)]).collect()
}

fn smooth(end: f64, value: impl Fn(f64) -> f64) -> impl Iterator<Item = (f64, f64)> {
    (0..=POINTS).map(move |k| end * f64::from(k) / f64::from(POINTS)).map(move |t| (t, value(t)))
}

fn par_spreads(curve: &CreditCurve) -> impl Iterator<Item = (f64, f64)> + Clone {
    curve.pillars.iter().map(|p| (years_between(curve.date(), p.dates.maturity), p.par_spread))
}

impl Plot {
    pub fn of_swap_curve(curve: &SwapCurve) -> Result<Self> {
        let (mut chart, end) =
            (Chart::new(curve.title(), Some(MATURITY_AXIS), PERCENT), curve.longest());
        chart.add(Some("zero yield"), (Mark::Line, 0), smooth(end, |t| curve.zero_yield(t)));
        chart.add(Some("forward rate"), (Mark::Line, 3), steps(&curve.forwards, end));
        let rates = curve.quotes.iter().map(|(quote, _)| quote.rate);
        chart.add(Some("quoted"), (Mark::Points, 1), curve.times().zip(rates));
        Self::new("", vec![chart])
    }

    pub fn of_credit_curve(curve: &CreditCurve) -> Result<Self> {
        let mut rates = Chart::new("Spreads and intensity", Some(MATURITY_AXIS), SPREAD);
        rates.add(Some("intensity"), (Mark::Line, 0), steps(&curve.intensity, curve.longest()));
        rates.add_dotted("Par spread", (Mark::Dashes, 1), par_spreads(curve));
        let mut survival = Chart::new("Survival", Some(MATURITY_AXIS), PERCENT);
        survival.add(None, (Mark::Line, 0), smooth(curve.longest(), |t| curve.survival(t)));
        Self::new(&curve.title(), vec![rates, survival])
    }

    /// Many names show as points around their median.
    pub fn of_credit_curves(curves: &CreditCurves) -> Result<Self> {
        let mut chart = Chart::new(curves.title(), Some(MATURITY_AXIS), SPREAD);
        if curves.iter().len() <= LABELLED {
            for (k, (name, curve)) in curves.iter().enumerate() {
                chart.add_dotted(name, (Mark::Line, k), par_spreads(curve));
            }
            return Self::new("", vec![chart]);
        }
        let mut points: Vec<_> = curves.iter().flat_map(|(_, curve)| par_spreads(curve)).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let middle = |all: &[(f64, f64)]| (all[(all.len() - 1) / 2].1 + all[all.len() / 2].1) / 2.0;
        let medians = points.chunk_by(|a, b| a.0 == b.0).map(|all| (all[0].0, middle(all)));
        chart.add(Some("each name"), (Mark::Points, 0), points.clone());
        chart.add(Some("median"), (Mark::Line, 1), medians);
        Self::new("", vec![chart])
    }
}
