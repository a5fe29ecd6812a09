//! Pictures of innovations and of profile likelihoods.

use statrs::distribution::{ContinuousCDF, Normal};

use super::chart::{Chart, FAINT, INK, Mark, Plot};
use super::of_data::through_time;
use super::wording::parameter;
use crate::data::panel::{Panel, Series};
use crate::data::table::Format;
use crate::error::Result;
use crate::inference::diagnostics::squares;
use crate::inference::profile::Profile;
use crate::math::statistics::autocorrelation;

const LAGS: usize = 24;

fn chart(title: &str, x_label: Option<&str>, y_label: &str) -> Chart {
    let mut chart = Chart::new(title, x_label, Format::Plain);
    chart.y_label = y_label.into();
    chart
}

fn correlogram(title: &str, shown: &[&Series], transform: fn(&[f64]) -> Vec<f64>) -> Chart {
    let mut chart = chart(title, Some("Lag"), "Autocorrelation");
    let fewest = shown.iter().map(|series| series.present().len()).min().unwrap_or_default();
    let lags = 1..=LAGS.min(fewest / 2);
    for (colour, series) in shown.iter().enumerate() {
        let values = transform(&series.present());
        let points =
            lags.clone().filter_map(|lag| Some((lag as f64, autocorrelation(&values, lag)?)));
        chart.add_dotted(&series.name, (Mark::Line, colour), points);
    }
    let reach = 1.96 / (fewest as f64).sqrt();
    chart.add_band(Some("95% band"), FAINT, lags.map(|lag| (lag as f64, -reach, reach)));
    chart
}

/// Of the first, a middle and the last column of standardised innovations.
pub(super) fn diagnostics(innovations: &Panel) -> Vec<Chart> {
    let count = innovations.columns().len();
    let mut shown = vec![0, count / 2, count - 1];
    shown.dedup();
    let shown: Vec<&Series> = shown.into_iter().map(|j| &innovations.columns()[j]).collect();
    let mut history = chart("Standardised innovations", None, "Standard deviations");
    let mut quantiles =
        chart("Against a normal law (dashed)", Some("Normal quantile"), "Innovation");
    let mut reach = 0.0_f64;
    for (colour, series) in shown.iter().enumerate() {
        history.add(Some(&series.name), (Mark::Line, colour), through_time(innovations, series));
        let mut sorted = series.present();
        sorted.sort_by(f64::total_cmp);
        let normal =
            |rank: usize| Normal::standard().inverse_cdf((rank as f64 + 0.5) / sorted.len() as f64);
        reach = reach.max(-normal(0));
        quantiles.add(
            Some(&series.name),
            (Mark::Points, colour),
            sorted.iter().enumerate().map(|(rank, &x)| (normal(rank), x)),
        );
    }
    quantiles.add(None, (Mark::Dashes, INK), [(-reach, -reach), (reach, reach)]);
    vec![
        history,
        quantiles,
        correlogram("Autocorrelations", &shown, <[f64]>::to_vec),
        correlogram("Autocorrelations of the squares", &shown, squares),
    ]
}

impl Plot {
    pub fn of_profile(profile: &Profile) -> Result<Self> {
        let symbol = parameter(&profile.parameter);
        let title = format!("Profile likelihood of {symbol}");
        let mut chart = chart(&title, Some(&symbol), "Log-likelihood less its maximum");
        let points = profile.points.iter().map(|&(value, loglik)| (value, loglik - profile.top.1));
        chart.add_dotted("profile", (Mark::Line, 0), points.clone());
        let (label, threshold) =
            (format!("{} interval", profile.level), profile.threshold() - profile.top.1);
        chart.add(Some(&label), (Mark::Dashes, 1), points.map(|(value, _)| (value, threshold)));
        Self::new("", vec![chart])
    }
}
