//! The factors given all the data, in the form of de Jong (1989).
//!
//! ```text
//! smoothed_t = filtered_t + P_t r_t,
//! ```
//!
//! where `P_t` is the filtered covariance, and `r_t` the derivative of the later dates'
//! log-likelihood with respect to the state, as in [`adjoint`](super::adjoint). This needs no
//! inverse, and so survives zero noise. It takes the variances of square-root factors as known, and
//! stops those factors at zero. Quotes that are not affine stay as the filter linearised them.

use super::algebra::{add_scaled, apply, transpose};
use super::kalman::Kalman;

impl<const N: usize> Kalman<'_, N> {
    pub fn smooth(&self) -> Vec<[f64; N]> {
        let mut states = self.states[..self.observations.dates.len()].to_vec();
        let mut by_state = [0.0; N];
        for segment in self.segments.iter().rev() {
            let backwards = transpose(&self.system.transitions[segment.transition].matrix);
            for date in segment.dates.clone().rev() {
                add_scaled(&mut states[date], 1.0, &apply(&segment.filtered, &by_state));
                self.system.roots.iter().for_each(|&k| states[date][k] = states[date][k].max(0.0));
                let innovations = self.innovations.row(date);
                for cell in self.gains[segment.gains.clone()].iter().rev() {
                    let by_forecast = -cell.innovation_adjoint(&by_state, innovations[cell.column]);
                    add_scaled(&mut by_state, by_forecast, &cell.design);
                }
                by_state = apply(&backwards, &by_state);
            }
        }
        states
    }
}
