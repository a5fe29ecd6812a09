//! Pictures of kernel estimates, fits to one series and simulated paths.

use super::chart::{Chart, Mark, Plot};
use super::of_data::through_time;
use super::of_studies::fan_chart;
use super::wording::label;
use crate::data::table::Format;
use crate::diffusion::fit::SeriesFit;
use crate::diffusion::kernel::{KernelEstimate, KernelOptions, Quantity};
use crate::diffusion::paths::SeriesPaths;
use crate::diffusion::process::Process;
use crate::error::{Result, ensure};
use crate::estimate::estimated::Estimated;
use crate::interrupt::Interrupt;
use crate::report::number::significant;
use crate::words;

/// A fan is drawn from at most this many paths, at about this many times.
const FAN_PATHS: usize = 2048;
const FAN_TIMES: usize = 250;

/// A process's values at each level, if it has any.
fn parametric(process: &Process, quantity: Quantity, levels: &[f64]) -> Result<Vec<f64>> {
    let local = || process.local_moments(levels).map(Vec::into_iter);
    Ok(match quantity {
        Quantity::Density => process.stationary_density(levels)?.unwrap_or_default(),
        Quantity::Drift => local()?.map(|pair| pair.0).collect(),
        Quantity::Volatility => local()?.map(|pair| pair.1).collect(),
    })
}

/// The band is that of the first estimate.
fn kernel_chart(
    (name, quantity): (&str, Quantity),
    estimates: &[&KernelEstimate],
    processes: &[Process],
) -> Result<Chart> {
    let (first, format) = (estimates[0], Format::from(estimates[0].sample.series().unit));
    let unit = format.unit().map(|unit| format!(" ({unit})")).unwrap_or_default();
    let confidence = significant(100.0 * first.confidence);
    let title = format!("{}: {name}", label(&first.sample.series().name));
    let mut chart = Chart::new(title, Some(&format!("Level{unit}")), Format::Plain);
    chart.y_label = format.axis_label().into();
    // A density keeps an area of one over the printed levels.
    let x_scale = format.scale();
    let y_scale = if quantity == Quantity::Density { x_scale.recip() } else { x_scale };
    if quantity == Quantity::Density {
        chart.y_label = "Density".into();
    } else if first.sample.is_in_years() {
        chart.y_label += ", annual";
    }

    let mut levels: Vec<f64> = estimates.iter().flat_map(|e| e.levels.iter().copied()).collect();
    levels.sort_by(f64::total_cmp);
    for (k, estimate) in estimates.iter().enumerate() {
        let rows = estimate.levels.iter().zip(&estimate.estimates);
        let mut found: Vec<_> = rows
            .filter_map(|(level, row)| Some((level * x_scale, row[quantity as usize]?)))
            .collect();
        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        let label = match estimate.order {
            Some(order) if quantity != Quantity::Density => format!("kernel, order {order}"),
            _ if k > 0 && estimate.bandwidth == first.bandwidth => continue,
            _ => "kernel".to_owned(),
        };
        let points = found.iter().map(|(x, band)| (*x, band.value * y_scale));
        chart.add(Some(&label), (Mark::Line, k), points);
        if k == 0 && found.len() > 1 {
            let edges =
                found.iter().map(|(x, band)| (*x, band.lower * y_scale, band.upper * y_scale));
            chart.add_band(Some(&format!("{confidence}% band")), 0, edges);
        }
    }
    let (low, high) = (levels[0], levels[levels.len() - 1]);
    let grid: Vec<f64> = (0..=200).map(|k| low + (high - low) * f64::from(k) / 200.0).collect();
    for (k, process) in processes.iter().enumerate() {
        let values = grid.iter().zip(parametric(process, quantity, &grid)?);
        let points = values.map(|(x, y)| (x * x_scale, y * y_scale)).filter(|(_, y)| y.is_finite());
        let label = process.name.replace("Ornstein-Uhlenbeck", "OU");
        chart.add(Some(&label), (Mark::Dashes, estimates.len() + k), points);
    }
    Ok(chart)
}

/// The data, with a mark on each date that more likely than not held a jump.
fn data_chart(fit: &SeriesFit) -> Chart {
    let (panel, series) = (&fit.sample.panel, fit.sample.series());
    let mut chart = Chart::new("Data", None, series.unit.into());
    chart.add(Some(&series.name), (Mark::Line, 0), through_time(panel, series));
    if let Ok(chances) = fit.jump_probabilities() {
        let later = through_time(panel, series).skip(1).zip(chances.columns()[0].values.iter());
        let likely = later.filter(|(_, chance)| **chance > 0.5).map(|(point, _)| point);
        chart.add(Some("likely jump"), (Mark::Points, 1), likely);
    }
    chart
}

impl Plot {
    /// `views` defaults to all that the first estimate has.
    pub fn of_kernels(
        estimates: &[&KernelEstimate],
        processes: &[Process],
        views: Option<Vec<String>>,
    ) -> Result<Self> {
        let known = estimates[0].quantities();
        let views =
            views.unwrap_or_else(|| known.iter().map(|(name, _)| (*name).to_owned()).collect());
        let chart = |view: &String| {
            kernel_chart((view, words::choose("view", view, known)?), estimates, processes)
        };
        Self::new("", views.iter().map(chart).collect::<Result<_>>()?)
    }

    pub fn of_series_fit(fit: &SeriesFit, views: Option<Vec<String>>) -> Result<Self> {
        let known = ["data", "jumps", "residuals", "density", "drift", "volatility"];
        let kernel =
            KernelEstimate::new(&fit.sample, &KernelOptions::default(), &Interrupt::default());
        let applies = |view: &&str| match *view {
            "jumps" => fit.process.law.jumps().is_some(),
            "data" | "residuals" => true,
            _ => kernel.is_ok(),
        };
        let views =
            views.unwrap_or_else(|| known.into_iter().filter(applies).map(String::from).collect());
        let mut charts = Vec::new();
        for view in &views {
            match view.as_str() {
                "data" => charts.push(data_chart(fit)),
                "jumps" => {
                    let chances = fit.jump_probabilities()?;
                    let mut chart =
                        Chart::new("Chance of a jump on each date", None, Format::Percent(0));
                    chart.y_label = "Probability (%)".into();
                    let points = through_time(&chances, &chances.columns()[0]);
                    chart.add(None, (Mark::Points, 1), points);
                    charts.push(chart);
                }
                "residuals" => {
                    let residuals = fit.standardised_residuals()?;
                    let mut chart = Chart::new("Standardised residuals", None, Format::Plain);
                    chart.y_label = "Standard deviations".into();
                    chart.add(
                        None,
                        (Mark::Line, 0),
                        through_time(&residuals, &residuals.columns()[0]),
                    );
                    charts.push(chart);
                }
                _ => {
                    ensure!(
                        known.contains(&view.as_str()),
                        "{}",
                        words::unknown("view", view, known)
                    );
                    let quantity = words::choose("view", view, &Quantity::NAMES)?;
                    let kernel = kernel.as_ref().map_err(Clone::clone)?;
                    charts.push(kernel_chart(
                        (view, quantity),
                        &[kernel],
                        std::slice::from_ref(&fit.process),
                    )?);
                }
            }
        }
        Self::new(fit.name(), charts)
    }

    /// A fan for each series.
    pub fn of_series_paths(paths: &SeriesPaths) -> Result<Self> {
        let last = paths.plan.steps;
        let steps: Vec<usize> = (0..last).step_by(last.div_ceil(FAN_TIMES)).chain([last]).collect();
        let series = paths.plan.members.iter().zip(paths.snapshots(FAN_PATHS, &steps)?);
        let charts = series.map(|(member, samples)| {
            let axis = if member.process.is_in_years { "Years" } else { "Time" };
            let dated: Vec<_> = steps.iter().map(|&step| paths.time(step)).zip(samples).collect();
            fan_chart(&member.name, axis, member.process.unit.into(), &dated)
        });
        Self::new(&paths.title(), charts.collect())
    }
}
