//! A choice of dates from which to estimate the information at a fraction of its cost.
//!
//! The method is our own. The filter's derivatives forget their past within a few dates. So short
//! runs, spread evenly over the sample and each with a warm-up, stand for all of it: a cell in a
//! run has the weight `(values of its column) / (those in the runs)`. What a warm-up leaves
//! unforgotten overstates the information in flat directions, so no verdict or standard error rests
//! on this.

use super::observations::Observations;

/// The first dates always count, as they alone show the stationary law.
const HEAD: usize = 4;

/// A column must have this many values in the runs.
const FEWEST_VALUES: usize = 12;

/// The dates of each run, and of the warm-up before it.
const RUN: usize = 6;
const WARM_UP: usize = 5;

/// A sample has at least this many runs, and one in so many dates.
const FEWEST_RUNS: usize = 10;
const LONGEST_PERIOD: usize = 200;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Skipped,
    WarmUp,
    /// It stands for itself.
    Counted,
    /// Each of its cells stands for its column's weight of cells.
    Weighted,
}

pub(super) struct Subsample {
    pub roles: Vec<Role>,
    /// By column.
    pub weights: Vec<f64>,
    /// Whether the scores are wanted too.
    pub has_scores: bool,
}

impl Subsample {
    /// Every date, which gives the information itself.
    pub fn whole(observations: &Observations) -> Self {
        Self {
            roles: vec![Role::Counted; observations.dates.len()],
            weights: vec![1.0; observations.columns.len()],
            has_scores: true,
        }
    }

    pub fn of(observations: &Observations) -> Self {
        Self::runs(observations)
            .unwrap_or_else(|| Self { has_scores: false, ..Self::whole(observations) })
    }

    /// `None` if the sample is too short to gain by it, or a column too sparse.
    fn runs(observations: &Observations) -> Option<Self> {
        let dates = observations.dates.len();
        let period = (dates.checked_sub(HEAD)? / FEWEST_RUNS).min(LONGEST_PERIOD);
        // Counted from the end, so that the last run holds the latest dates.
        let role = |date: usize| match (dates - 1 - date) % period {
            _ if date < HEAD => Role::Counted,
            back if back < RUN => Role::Weighted,
            back if back < RUN + WARM_UP => Role::WarmUp,
            _ => Role::Skipped,
        };
        let roles: Vec<Role> =
            (period >= 2 * (RUN + WARM_UP)).then(|| (0..dates).map(role).collect())?;
        let weight = |column: usize| {
            let seen = || (HEAD..dates).filter(|&date| !observations.row(date)[column].is_nan());
            let used = seen().filter(|&date| roles[date] == Role::Weighted).count();
            (used >= FEWEST_VALUES).then(|| seen().count() as f64 / used as f64)
        };
        let weights = (0..observations.columns.len()).map(weight).collect::<Option<_>>()?;
        Some(Self { roles, weights, has_scores: false })
    }
}
