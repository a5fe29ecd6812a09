//! Keeping filtered square-root factors non-negative.

use super::forward::{Kalman, Stretch};
use super::padded::Square;
use crate::model::affine::Truncation;

/// A set of factors, one bit each.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Cut(u32);

impl Cut {
    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    #[inline(always)]
    pub fn has(self, factor: usize) -> bool {
        self.0 >> factor & 1 == 1
    }

    /// Gives the cut factors their entries of `source`.
    #[inline(always)]
    pub fn copy_entries<T: Copy, const N: usize>(self, target: &mut [T; N], source: &[T; N]) {
        (0..N).filter(|&k| self.has(k)).for_each(|k| target[k] = source[k]);
    }

    /// Gives the cut factors their rows and columns of `source`.
    #[inline(always)]
    pub fn copy_lines<T: Copy, const N: usize>(
        self,
        target: &mut Square<T, N>,
        source: &Square<T, N>,
    ) {
        for i in 0..N {
            if self.has(i) {
                target[i] = source[i]
            } else {
                self.copy_entries(&mut target[i], &source[i])
            }
        }
    }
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
            self.cuts[date] = Cut(negative.map(|k| 1 << k).sum());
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
            cut.copy_lines(&mut stretch.filtered, &stretch.predicted);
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
