//! A curve of real yields beside the nominal one (Christensen, Lopez and Rudebusch, 2010).
//!
//! Real bonds are discounted at the real short rate under the same measure Q, and inflation is the
//! nominal short rate less the real one. Over `T` years,
//!
//! ```text
//! breakeven          = nominal yield - real yield,
//! expected inflation = -ln E[exp(-∫ inflation)] / T   under P,
//! ```
//!
//! and the premium is their difference. Without convexity, expected inflation is `E[∫ inflation] / T`.

use super::affine::Model;
use super::affine_form::AffineForm;
use super::coefficients::Coefficients;
use super::curve::Curve;
use super::expr::Expr;
use super::measure::Measure;
use super::measurement::leaf::{Key, NOW, Rate};
use super::measurement::{Kind, Signal};
use super::responses::Span;
use crate::data::panel::RISK_FREE;
use crate::error::{Result, bail, ensure, error};
use crate::math::process::Linear;
use crate::math::tape::Var;

const REAL: &str = "real";

/// Over a shorter span, convexity is below rounding.
const BRIEF: f64 = 1e-6;

impl Model {
    /// Adds the real curve, or replaces its short rate.
    pub fn with_real_rate(&self, rate: Expr) -> Result<Self> {
        AffineForm::of(&rate).map_err(|error| error.at("the real rate"))?;
        self.with_own_curve(Curve {
            is_real: true,
            ..Curve::new(REAL, Some(rate), Kind::ZERO_RATES)
        })
    }

    pub fn real_curve(&self) -> Option<usize> {
        self.curves.iter().position(|curve| curve.is_real)
    }

    pub fn required_real_curve(&self) -> Result<usize> {
        self.real_curve().ok_or_else(|| {
            error!("the model `{}` has no real curve; add .real_rate(...)", self.name)
        })
    }

    /// The real curve, if there is a nominal one too.
    pub fn inflation_curve(&self) -> Result<usize> {
        self.priced_curve(RISK_FREE).and_then(|_| self.required_real_curve())
    }
}

impl Coefficients {
    /// Over a span of the real curve: breakeven inflation, expected inflation and the premium.
    pub fn breakeven(&self, span: Span, with_convexity: bool) -> Result<[Signal; 3]> {
        let mixed = |weights| self.breakeven_and_average(span, weights);
        let fitted = mixed([1.0, 0.0])?;
        if !with_convexity || span.to - span.from < BRIEF {
            return Ok([fitted, mixed([0.0, 1.0])?, mixed([1.0, -1.0])?]);
        }
        let (size, Span { curve, from, to }) = (self.p.size(), span);
        let Some(lines) = fitted.lines(size).filter(|_| self.bound.is_none()) else {
            bail!(
                "above a lower bound, the convexity of inflation has no formula; leave out `convexity`"
            )
        };
        let inflation = [self.rates[0].plus(-Var::ONE, &self.rates[curve])];
        let exponent = self.transform(Measure::P, &inflation, &Linear::zero(size), to)?;
        let expected =
            exponent.at(0, to).plus(-Var::ONE, &exponent.at(0, from)).scaled((to - from).recip());
        let premium = lines[0].plus(-Var::ONE, &expected);
        Ok([fitted, expected.into(), premium.into()])
    }

    /// A weighted sum of breakeven inflation and the plain average of expected inflation.
    fn breakeven_and_average(&self, span: Span, [priced, expected]: [f64; 2]) -> Result<Signal> {
        let Span { curve, from, to } = span;
        let signal = self.signal(|prices| {
            let mut parts = Vec::new();
            for (rate, sign) in [(Rate::SHORT, 1.0), (Rate::own(curve), -1.0)] {
                prices.outlook = NOW;
                parts.push((prices.average(rate, from, to), sign * priced));
                prices.outlook = (Key(from), Key(to));
                parts.push((prices.average(rate, 0.0, 0.0), sign * expected));
            }
            vec![prices.sum(0.0, &parts)]
        })?;
        ensure!(
            signal.value(&vec![1.0; self.p.size()]).is_finite(),
            "inflation overflows over {to} years: the model explodes"
        );
        Ok(signal)
    }
}
