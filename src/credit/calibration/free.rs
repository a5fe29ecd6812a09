//! A parameter, or a factor's starting value, as the search sees it: by its move from the start.

use crate::credit::dynamics::Dynamics;
use crate::error::{Result, ensure};
use crate::estimate::minimum::Unknown;

pub(super) struct Free {
    name: String,
    start: f64,
    bounds: (f64, f64),
    /// What a move of 1 adds. `None` if it multiplies the distance from the lower bound by e.
    step: Option<f64>,
}

impl Free {
    pub fn new(Dynamics { model, state, .. }: &Dynamics, name: &str) -> Result<Self> {
        let (start, bounds, usual) = match model.factor_index(name) {
            Ok(k) => {
                ensure!(
                    !model.is_matched(),
                    "`{name}` must stay where the model matches its curve; free only parameters"
                );
                let lowest = if model.root_factors().contains(&k) { 0.0 } else { -f64::INFINITY };
                (state.values[k], (lowest, f64::INFINITY), 0.01)
            }
            Err(_) => {
                let parameter = model.parameter(name)?;
                (model.value(&parameter), (parameter.lower, parameter.upper), 1.0)
            }
        };
        let step = match (bounds.0.is_finite(), bounds.1.is_finite()) {
            (true, true) => Some(bounds.1 - bounds.0),
            (true, false) if start > bounds.0 => None,
            _ => Some(if start == 0.0 { usual } else { start.abs() }),
        };
        Ok(Self { name: name.to_owned(), start, bounds, step })
    }

    pub fn unknown(&self) -> Unknown {
        let (lower, upper) = (self.bounds.0 - self.start, self.bounds.1 - self.start);
        let unbounded = (-f64::INFINITY, f64::INFINITY);
        let bounds = self.step.map_or(unbounded, |step| (lower / step, upper / step));
        Unknown { name: self.name.clone(), start: 0.0, bounds }
    }

    pub fn after(&self, moved: f64) -> (String, f64) {
        let (lower, upper) = self.bounds;
        let value = match self.step {
            Some(step) => self.start + moved * step,
            None => lower + (self.start - lower) * moved.exp(),
        };
        (self.name.clone(), value.clamp(lower, upper))
    }
}
