//! The affine terms that quotes are built from, by what they stand for. [`terms`](super::terms) gives
//! their values.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

/// A shorter time counts as zero.
pub(super) const INSTANT: f64 = 1e-100;

/// A number that can be sorted and looked up.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Key(pub f64);

impl Ord for Key {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.total_cmp(&other.0)
    }
}

impl PartialOrd for Key {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Key {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Key {}

impl Hash for Key {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.to_bits().hash(state);
    }
}

/// A multiple of one curve's own equation, with or without the short rate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Rate {
    pub curve: usize,
    pub share: Key,
    pub with_short_rate: bool,
}

impl Rate {
    pub const SHORT: Self = Self { curve: 0, share: Key(0.0), with_short_rate: true };

    /// The short rate, a short spread or an observed series.
    pub fn own(curve: usize) -> Self {
        Self { with_short_rate: curve == 0, ..Self::of_bonds(curve) }
    }

    /// What discounts a curve's bonds.
    pub fn of_bonds(curve: usize) -> Self {
        Self { curve, share: Key(f64::from(curve > 0)), with_short_rate: true }
    }
}

/// The years ahead between which a term's expectation under P is averaged. They may be equal.
pub(crate) type Outlook = (Key, Key);

pub(crate) const NOW: Outlook = (Key(0.0), Key(0.0));

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Quantity {
    /// The lower bound, unless it is dated.
    Bound,
    /// The rate itself.
    Level,
    Exponent,
    /// The mean, with the rate's bond as numeraire, of the rate itself,
    Forward,
    /// of its part other than the short rate,
    Hazard,
    /// and of the short rate less the bound. This one has a standard deviation.
    Shadow,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Leaf {
    pub(super) quantity: Quantity,
    pub(super) rate: Rate,
    pub(super) time: Key,
    pub(super) outlook: Outlook,
}
