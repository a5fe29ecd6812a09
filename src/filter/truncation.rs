//! Keeping filtered square-root factors non-negative.

use super::forward::{Kalman, Stretch};
use super::padded::{Square, add_outer};
use crate::model::affine::Truncation;

/// A set of factors.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Cut {
    /// One for each factor.
    bits: u32,
    /// Whether their covariances with the other factors go with them.
    crosses: bool,
}

impl Cut {
    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.bits == 0
    }

    #[inline(always)]
    pub fn has(self, factor: usize) -> bool {
        self.bits >> factor & 1 == 1
    }

    /// Gives the cut factors their entries of `source`.
    #[inline(always)]
    pub fn copy_entries<T: Copy, const N: usize>(self, target: &mut [T; N], source: &[T; N]) {
        (0..N).filter(|&k| self.has(k)).for_each(|k| target[k] = source[k]);
    }

    /// Gives the cut factors their covariances of `source`.
    #[inline(always)]
    pub fn copy_lines<T: Copy, const N: usize>(
        self,
        target: &mut Square<T, N>,
        source: &Square<T, N>,
    ) {
        for i in 0..N {
            match (self.has(i), self.crosses) {
                (true, true) => target[i] = source[i],
                (false, false) => {}
                _ => self.copy_entries(&mut target[i], &source[i]),
            }
        }
    }
}

fn is_semidefinite<const N: usize>(matrix: Square<f64, N>) -> bool {
    let mut rest = matrix;
    (0..N).all(|k| {
        let (column, rounding) = (rest[k], 1e-10 * matrix[k][k].abs());
        if column[k] > rounding {
            add_outer(&mut rest, -column[k].recip(), &column);
        }
        column[k] >= -rounding
    })
}

/// What a date's cells made of the state, before some factors were cut.
pub(super) struct Uncut<const N: usize> {
    pub state: [f64; N],
    pub covariance: Square<f64, N>,
}

impl<const N: usize> Kalman<'_, N> {
    /// For a stretch of one date, which every stretch is where there are square-root factors.
    pub fn truncate(&mut self, stretch: &mut Stretch<N>) {
        let date = stretch.dates.start;
        let updated = self.states[date];
        if !self.holds_cuts {
            let negative = self.system.roots.iter().filter(|&&k| updated[k] < 0.0);
            self.cuts[date] = Cut { bits: negative.map(|k| 1 << k).sum(), crosses: true };
        }
        let cut = self.cuts[date];
        if cut.is_empty() {
            return;
        }
        stretch.uncut = Some(self.uncut.len());
        self.uncut.push(Uncut { state: updated, covariance: stretch.filtered });
        let mut kept = [0.0; N];
        if self.truncation == Truncation::Prediction {
            kept = self.system.transitions[stretch.transition].predict(&self.state_before(date));
            // Predicted and updated entries need not make a covariance matrix together. Where they
            // do not, the cross terms stay updated, which is exact for an update left out.
            let mut mixed = stretch.filtered;
            cut.copy_lines(&mut mixed, &stretch.predicted);
            if !self.holds_cuts {
                self.cuts[date].crosses = is_semidefinite(mixed);
            }
            self.cuts[date].copy_lines(&mut stretch.filtered, &stretch.predicted);
        }
        cut.copy_entries(&mut self.states[date], &kept);
    }

    /// The factors that were cut on a stretch's date, and of them those that kept their prediction.
    #[inline(always)]
    pub fn cuts_of(&self, stretch: &Stretch<N>) -> (Cut, Cut) {
        let cut = self.cuts[stretch.dates.start];
        (cut, if self.truncation == Truncation::Prediction { cut } else { Cut::default() })
    }
}
