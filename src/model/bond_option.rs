//! European options on risk-free zero bonds, where the short rate is Gaussian (Jamshidian, 1989).
//!
//! ```text
//! call = P(T) N(d) - K P(S) N(d - v),   d = ln(P(T) / K P(S)) / v + v / 2,   v² = B' V B.
//! ```
//!
//! The option ends at `S` and the bond at `T`. `V` is the factors' covariance at `S` under Q, and
//! `B` the loadings of the bond's log price then. A drift that varies with time changes only `P`.

use super::affine::Model;
use super::coefficients::Coefficients;
use crate::data::panel::RISK_FREE;
use crate::error::{Result, bail, ensure};
use crate::math::censored::black;
use crate::math::moments::Moments;
use crate::math::tape::Var;

/// What the options of every strike share.
pub(crate) struct BondOption {
    /// Today's prices of the bond, and of 1 at the expiry.
    bond: f64,
    discount: f64,
    /// Of the bond's log price at the expiry.
    deviation: f64,
}

impl BondOption {
    /// Both times count from today.
    pub fn new(model: &Model, (expiry, maturity): (f64, f64), state: &[f64]) -> Result<Self> {
        ensure!(
            (0.0..=maturity).contains(&expiry),
            "`expiry` must lie between 0 and the bond's maturity of {maturity} years, not {expiry}; \
             both count from today"
        );
        model.priced_curve(RISK_FREE)?;
        let coefficients = Coefficients::of(model)?;
        check_gaussian(model, &coefficients)?;
        let bond = coefficients.zero_price(maturity, state)?;
        let left = maturity - expiry;
        let loadings = coefficients.loadings(0, left)?.scaled(left).loadings;
        let covariance = Moments::over(&coefficients.q, &[], expiry).covariance;
        let spread = covariance.affine(&vec![Var::ZERO; state.len()], &loadings);
        let variance = Var::dot(&loadings, &spread).value();
        ensure!(variance.is_finite(), "the bond's variance overflows: the model explodes under Q");
        let discount = coefficients.zero_price(expiry, state)?;
        Ok(Self { bond, discount, deviation: variance.max(0.0).sqrt() })
    }

    pub fn call(&self, strike: f64) -> Result<f64> {
        self.price(1.0, strike)
    }

    pub fn put(&self, strike: f64) -> Result<f64> {
        self.price(-1.0, strike)
    }

    fn price(&self, sign: f64, strike: f64) -> Result<f64> {
        ensure!(
            strike > 0.0 && strike < 10.0,
            "`strike` is a price for a face value of 1, as 0.95, not {strike}"
        );
        Ok(black(sign, self.bond, strike * self.discount, self.deviation))
    }
}

fn check_gaussian(model: &Model, coefficients: &Coefficients) -> Result<()> {
    const NEEDS: &str = "options on bonds need a Gaussian short rate";
    ensure!(
        model.convexity,
        "options on bonds need prices free of arbitrage; use .convexity(true)"
    );
    ensure!(model.bound.is_none(), "{NEEDS}, but it has a lower bound");
    let (q, factors) = (&coefficients.q, &model.factors);
    let sources = q.sources(&coefficients.rates[0]);
    if let Some(root) = q.roots.iter().find(|root| sources[root.factor]) {
        bail!("{NEEDS}, but it depends on the square-root factor `{}`", factors[root.factor].name);
    }
    if let Some(jump) = q.jumps.iter().find(|jump| sources[jump.factor] && !jump.rate.is_zero()) {
        bail!("{NEEDS}, but it depends on `{}`, which jumps", factors[jump.factor].name);
    }
    Ok(())
}
