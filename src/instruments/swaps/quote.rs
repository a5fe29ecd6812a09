//! The three ways to quote a default swap, and the intensity that a quote implies.

use super::legs::{Legs, Pricer};
use crate::error::{Result, bail, ensure};
use crate::instruments::step_curve::StepCurve;
use crate::math::root::rising_root;
use crate::words::percent;

/// What ISDA takes for senior debt.
pub(crate) const USUAL_RECOVERY: f64 = 0.4;

/// At this intensity a default comes within a second, so no higher one changes a price.
const CERTAIN_DEFAULT: f64 = 1e9;

/// An upfront that is missed by less is met.
const ROUNDING: f64 = 1e-14;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Quote {
    /// The coupon at which nothing is paid up front.
    ParSpread(f64),
    /// Stands for the upfront on the flat intensity that has this par spread.
    QuotedSpread { spread: f64, coupon: f64 },
    /// The buyer's clean payment, as a share of the notional.
    Upfront { upfront: f64, coupon: f64 },
}

/// What a bare number among the quotes stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum QuoteKind {
    ParSpread,
    QuotedSpread,
    Upfront,
}

impl QuoteKind {
    pub const NAMES: [(&str, Self); 3] = [
        ("par_spread", Self::ParSpread),
        ("quoted_spread", Self::QuotedSpread),
        ("upfront", Self::Upfront),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }
}

pub(crate) fn check_recovery(recovery: f64) -> Result<()> {
    ensure!(
        (0.0..1.0).contains(&recovery),
        "`recovery` must be at least 0 and below 1, as 0.4 for 40%, not {recovery}"
    );
    Ok(())
}

pub(crate) fn check_coupon(coupon: f64) -> Result<()> {
    ensure!(
        (0.0..=1.0).contains(&coupon),
        "`coupon` is a yearly rate from 0 to 1, as 0.05 for 5%, not {coupon}"
    );
    Ok(())
}

/// "67.13 bp".
pub(crate) fn basis_points(rate: f64) -> String {
    format!("{} bp", (rate * 1e8).round() / 1e4)
}

impl Quote {
    /// Unless its kind is given, a number without a coupon is a par spread.
    pub fn new(kind: Option<QuoteKind>, number: f64, coupon: Option<f64>) -> Result<Self> {
        Ok(match (kind, coupon) {
            (Some(QuoteKind::ParSpread), _) | (None, None) => Self::ParSpread(number),
            (Some(QuoteKind::QuotedSpread), Some(coupon)) => {
                Self::QuotedSpread { spread: number, coupon }
            }
            (Some(QuoteKind::Upfront), Some(coupon)) => Self::Upfront { upfront: number, coupon },
            (Some(kind), None) => bail!("a quote of the kind \"{}\" needs a `coupon`", kind.name()),
            (None, Some(_)) => bail!(
                "with a coupon, say what the quotes are: #{{ quotes: \"upfront\" }}, \
                 \"quoted_spread\" or \"par_spread\""
            ),
        })
    }

    /// What [`new`](Self::new) takes.
    pub fn parts(self) -> (QuoteKind, f64, Option<f64>) {
        match self {
            Self::ParSpread(spread) => (QuoteKind::ParSpread, spread, None),
            Self::QuotedSpread { spread, coupon } => {
                (QuoteKind::QuotedSpread, spread, Some(coupon))
            }
            Self::Upfront { upfront, coupon } => (QuoteKind::Upfront, upfront, Some(coupon)),
        }
    }

    /// Such a spread exists, but is more often a slip.
    pub fn units_warning(self) -> Option<String> {
        let (Self::ParSpread(spread) | Self::QuotedSpread { spread, .. }) = self else {
            return None;
        };
        (spread >= 1.0).then(|| {
            format!(
                "a spread of {spread} is {}; spreads are decimals, 0.01 for 100 bp",
                basis_points(spread)
            )
        })
    }

    /// The upfront and the coupon of a contract that trades at this quote.
    fn payments(self, pricer: &Pricer, recovery: f64) -> Result<(f64, f64)> {
        Ok(match self {
            Self::ParSpread(spread) => {
                ensure!(spread >= 0.0, "a spread cannot be negative, as {spread} is");
                (0.0, spread)
            }
            Self::QuotedSpread { spread, coupon } => {
                check_coupon(coupon)?;
                let flat = Self::ParSpread(spread).flat_intensity(pricer, recovery)?;
                (pricer.legs(&flat).upfront(coupon, recovery), coupon)
            }
            Self::Upfront { upfront, coupon } => {
                check_coupon(coupon)?;
                ensure!(
                    upfront < 1.0 - recovery,
                    "an upfront of {upfront} is not below one less the recovery of {recovery}, \
                     which is all that a default pays; upfronts are decimals, 0.05 for 5 points"
                );
                (upfront, coupon)
            }
        })
    }

    pub fn flat_intensity(self, pricer: &Pricer, recovery: f64) -> Result<StepCurve> {
        let mut intensity = StepCurve::flat(0.0);
        self.fit_last_step(&mut intensity, pricer, recovery, false)?;
        Ok(intensity)
    }

    /// Sets the last intensity so that the contract trades at this quote.
    pub fn fit_last_step(
        self,
        intensity: &mut StepCurve,
        pricer: &Pricer,
        recovery: f64,
        may_be_negative: bool,
    ) -> Result<()> {
        let (upfront, coupon) = self.payments(pricer, recovery)?;
        let has_earlier = !intensity.knots().is_empty();
        let mut legs = |hazard: f64| {
            intensity.set_last_rate(hazard);
            pricer.legs(intensity)
        };
        // The quote, and its like at an extreme intensity.
        let (floor, is_par) = (legs(0.0), matches!(self, Self::ParSpread(_)));
        let against = |limit: Legs| match is_par {
            true => (
                format!("a spread of {}", basis_points(coupon)),
                basis_points(limit.par_spread(recovery)),
            ),
            false => (
                format!("an upfront of {}", percent(upfront)),
                percent(limit.upfront(coupon, recovery)),
            ),
        };
        let given = if has_earlier { "after the shorter quotes, " } else { "" };
        let excess = floor.upfront(coupon, recovery) - upfront;
        if excess > ROUNDING && !may_be_negative {
            let (quote, least) = against(floor);
            bail!("{quote} implies a negative intensity; {given}it must be at least {least}");
        }
        if excess.abs() <= ROUNDING {
            return Ok(());
        }
        let miss = |hazard: f64| legs(hazard).upfront(coupon, recovery) - upfront;
        let step = 2.0 * coupon.clamp(1e-4, 1.0) / (1.0 - recovery).max(0.01);
        let Some(hazard) = rising_root(miss, 0.0, step, CERTAIN_DEFAULT) else {
            let (quote, most) = against(legs(CERTAIN_DEFAULT));
            bail!(
                "no intensity gives {quote}; {given}a certain default gives only {most}. Check \
                 the recovery, and that quotes are decimals"
            );
        };
        intensity.set_last_rate(hazard);
        Ok(())
    }
}
