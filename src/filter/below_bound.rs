//! Risk-free quotes that lie below the model's lower bound, which it can only take for noise.
//! Surveys are not checked, as their noise is large.

use super::observations::Observations;
use crate::error::{Result, bail};
use crate::model::affine::Model;
use crate::model::bound::Bound;
use crate::model::coefficients::Coefficients;
use crate::words::{count, percent};

/// Further below a given bound, a quote is an error. From the second distance on, it is a warning.
const FAR: f64 = 0.005;
const NOTABLE: f64 = 0.0025;

impl Observations {
    /// Says how many quotes lie more than `margin` below the bound, and which lies furthest.
    fn below(&self, model: &Model, margin: f64) -> Result<Option<String>> {
        let Some(level) = Coefficients::of(model)?.bound.map(|bound| bound.level.value()) else {
            return Ok(None);
        };
        let floors = model.dated_floors(&self.dates)?;
        let columns = (0..self.columns.len()).filter(|&j| self.columns[j].curve == 0);
        let cells = columns.flat_map(|j| (0..self.dates.len()).map(move |t| (t, j)));
        let gaps = cells.map(|(t, j)| (level + floors[t] - self.row(t)[j], t, j));
        let far: Vec<(f64, usize, usize)> = gaps.filter(|cell| cell.0 > margin).collect();
        Ok(far.iter().max_by(|a, b| a.0.total_cmp(&b.0)).map(|&(_, t, j)| {
            format!(
                "the data have {} more than {:.0} bp below the lower bound (`{}` is {:.2}% on {}, \
                 where the bound is {})",
                count(far.len(), "value"),
                margin * 1e4,
                self.columns[j].label,
                self.row(t)[j] * 100.0,
                self.dates[t],
                percent(level + floors[t])
            )
        }))
    }

    /// A bound that is still to be estimated may start anywhere.
    pub fn check_bound(&self, model: &Model) -> Result<()> {
        let is_given =
            |bound: &Bound| bound.level.parameters().iter().all(|p| model.fixed.contains(&p.name));
        if model.bound.as_ref().is_some_and(is_given)
            && let Some(found) = self.below(model, FAR)?
        {
            bail!("{found}. {ADVICE}");
        }
        Ok(())
    }

    pub fn bound_warning(&self, model: &Model) -> Option<String> {
        model.bound.as_ref()?;
        let found = self.below(model, NOTABLE).ok()??;
        Some(format!("{found}, so the model takes them for noise. {ADVICE}"))
    }
}

const ADVICE: &str =
    "Give .lower_bound(...) a lower number, a parameter to estimate, or a dated series";
