//! The shadow rate of a filtered sample, and the model on one of its dates.

use nalgebra::DVector;

use crate::data::date::Date;
use crate::data::panel::{Panel, Series, Unit};
use crate::error::{Result, ensure};
use crate::estimate::likelihood::Problem;
use crate::estimate::optimiser::Objective;
use crate::estimate::paths::Paths;
use crate::math::statistics::normal_half_width;
use crate::model::affine::Model;
use crate::model::coefficients::Coefficients;
use crate::model::state::{Origin, State};

const LEVEL: f64 = 0.9;

impl Paths {
    /// At the filtered factors, with the band that their uncertainty gives.
    pub fn shadow_rate(&self) -> Result<Panel> {
        ensure!(
            self.model.bound.is_some(),
            "the model `{}` has no lower bound, and so no shadow rate; add .lower_bound(0)",
            self.model.name
        );
        let rate = Coefficients::of(&self.model)?.rates.remove(0);
        let problem = Problem::new(&self.model, &self.observations)?;
        let mut likelihood = problem.likelihood();
        likelihood.value(&problem.point())?;
        let loadings = DVector::from_vec(rate.loadings.iter().map(|b| b.value()).collect());
        let covariances = likelihood.filter.covariances();
        let sds: Vec<f64> =
            covariances.iter().map(|v| loadings.dot(&(v * &loadings)).max(0.0).sqrt()).collect();
        let (centre, width) =
            (self.along(&rate.into()), normal_half_width(LEVEL).unwrap_or_default());
        let columns =
            [("shadow_rate", 0.0), ("lower", -width), ("upper", width)].map(|(name, z)| {
                let values = centre.iter().zip(&sds).map(|(rate, sd)| rate + z * sd);
                Series::named(name, Unit::Percent, values.collect::<Vec<_>>())
            });
        self.filtered.with_columns(columns.into())
    }

    /// The model and its filtered state on the last date up to the given one, or else the very last.
    pub fn on(&self, date: Option<Date>) -> Result<(Model, State)> {
        let (dates, wanted) = (self.filtered.dates(), date.unwrap_or(self.last_date()));
        ensure!(
            (dates[0]..=self.last_date()).contains(&wanted),
            "{wanted} lies outside the sample, which runs from {}",
            self.filtered.span()
        );
        let row = dates.partition_point(|&known| known <= wanted) - 1;
        let values = self.filtered.columns().iter().map(|path| path.values[row]).collect();
        let origin = if row == self.last_row { Origin::LastDate } else { Origin::Filtered };
        Ok((self.model.clone().on_date(dates[row]), State { values, origin: origin(dates[row]) }))
    }
}
