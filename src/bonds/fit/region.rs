//! The decay times that a fit may take, as a region of their logs.

use nalgebra::{Matrix2, Vector2};

/// The logs of `tau1` and `tau2`. For Nelson-Siegel the second is unused.
pub(super) type Logs = Vector2<f64>;

/// This close to a bound is on it.
const TOUCHING: f64 = 1e-7;

#[derive(Clone, Copy)]
pub(super) struct Region {
    pub bounds: [f64; 2],
    /// The least ratio of the longer decay time to the shorter; `None` if there is only one.
    pub ratio: Option<f64>,
}

impl Region {
    pub fn log_bounds(&self) -> [f64; 2] {
        self.bounds.map(f64::ln)
    }

    /// A time on a bound is that bound exactly.
    pub fn decays(&self, logs: Logs) -> Vec<f64> {
        let decay = |&log: &f64| self.touched(log).unwrap_or_else(|| log.exp());
        logs.iter().take(1 + usize::from(self.ratio.is_some())).map(decay).collect()
    }

    fn touched(&self, log: f64) -> Option<f64> {
        self.bounds.into_iter().find(|bound| (bound.ln() - log).abs() < 1e-12)
    }

    /// The names of the constraints that bind.
    pub fn binding(&self, logs: Logs) -> Vec<String> {
        let is_at_end = |log: f64| self.log_bounds().iter().any(|end| (end - log).abs() < TOUCHING);
        let gap = (logs[0] - logs[1]).abs();
        let constraints = [
            ("tau1", is_at_end(logs[0])),
            ("tau2", self.ratio.is_some() && is_at_end(logs[1])),
            ("decay_ratio", self.ratio.is_some_and(|ratio| gap < ratio.ln() + TOUCHING)),
        ];
        constraints.into_iter().filter(|&(_, binds)| binds).map(|(name, _)| name.into()).collect()
    }

    /// The corners, anticlockwise, of the part within `radius` of a point that keeps its order of the
    /// two times.
    fn around(&self, centre: Logs, radius: f64) -> Vec<Logs> {
        let [low, high] = self.log_bounds();
        let ends = |log: f64| ((log - radius).max(low), (log + radius).min(high));
        let ((left, right), (bottom, top)) = (ends(centre[0]), ends(centre[1]));
        let Some(ratio) = self.ratio else {
            return vec![Logs::new(left, centre[1]), Logs::new(right, centre[1])];
        };
        let square = [(left, bottom), (right, bottom), (right, top), (left, top)];
        let square = square.map(|(first, second)| Logs::new(first, second));
        let room = |at: Logs| (at[1] - at[0]) * (centre[1] - centre[0]).signum() - ratio.ln();
        let mut corners = Vec::new();
        for (i, &from) in square.iter().enumerate() {
            let to = square[(i + 1) % square.len()];
            if room(from) >= 0.0 {
                corners.push(from);
            }
            if (room(from) >= 0.0) != (room(to) >= 0.0) {
                corners.push(from + (to - from) * (room(from) / (room(from) - room(to))));
            }
        }
        corners
    }

    /// The exact minimum of a quadratic about `centre` within the radius and the region, and the
    /// fall that it predicts. The quadratic need not be convex.
    pub fn best_step(
        &self,
        centre: Logs,
        radius: f64,
        gradient: Vector2<f64>,
        hessian: Matrix2<f64>,
    ) -> (Logs, f64) {
        let corners = self.around(centre, radius);
        let edges =
            || corners.iter().zip(corners.iter().cycle().skip(1)).map(|(&a, &b)| (a, b - a));
        let on_edge = |(from, along): (Logs, Logs)| {
            let slope = (gradient + hessian * (from - centre)).dot(&along);
            let curvature = along.dot(&(hessian * along));
            (curvature > 0.0).then(|| from + along * (-slope / curvature).clamp(0.0, 1.0))
        };
        let is_inside = |at: &Logs| edges().all(|(from, along)| along.perp(&(at - from)) >= 0.0);
        let newton = hessian.cholesky().map(|root| centre - root.solve(&gradient));
        let inner = newton.filter(|at| corners.len() > 2 && is_inside(at));
        let candidates = corners.iter().copied().chain(edges().filter_map(on_edge)).chain(inner);
        let fall = |at: Logs| -(gradient + 0.5 * hessian * (at - centre)).dot(&(at - centre));
        let better =
            |best: (Logs, f64), at: Logs| if fall(at) > best.1 { (at, fall(at)) } else { best };
        candidates.fold((centre, 0.0), better)
    }
}
