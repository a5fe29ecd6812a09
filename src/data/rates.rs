//! Compounding conventions, and zero yields from Svensson parameters.

use super::maturity::Maturity;
use super::panel::{Panel, Series, Unit, check_size};
use super::shape::slope_loadings;
use crate::error::{Result, ensure, error};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Compounding {
    TimesAYear(u8),
    Simple,
    /// Simple below one year and annual from there (Christensen and Lopez, section 3).
    SimpleThenAnnual,
}

impl Compounding {
    pub const NAMES: [(&str, Self); 6] = [
        ("annual", Self::TimesAYear(1)),
        ("semiannual", Self::TimesAYear(2)),
        ("quarterly", Self::TimesAYear(4)),
        ("monthly", Self::TimesAYear(12)),
        ("simple", Self::Simple),
        ("simple_then_annual", Self::SimpleThenAnnual),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMES.iter().find(|known| known.1 == self).map_or("", |known| known.0)
    }

    /// The years after which interest is added, on a loan of so many years.
    pub fn period_over(self, years: f64) -> f64 {
        match self {
            Self::TimesAYear(times) => f64::from(times).recip(),
            Self::Simple => years,
            Self::SimpleThenAnnual => years.min(1.0),
        }
    }

    fn period(self, column: &Series) -> Result<f64> {
        let years = || {
            let maturity = super::header::curve_and_maturity(&column.name).map(|(_, m)| m.years());
            maturity.ok_or_else(|| {
                error!("a simple rate needs a maturity, and the column `{}` has none", column.name)
            })
        };
        Ok(self.period_over(if let Self::TimesAYear(_) = self { 0.0 } else { years()? }))
    }

    /// From this convention to continuous compounding, or with `back`, the reverse.
    pub fn convert(self, panel: &Panel, back: bool) -> Result<Panel> {
        let columns = panel.columns().iter().map(|column| {
            let period = self.period(column)?;
            let change = if back { f64::exp_m1 } else { f64::ln_1p };
            column.try_map(panel.dates(), |_, rate| Some(change(rate * period) / period))
        });
        panel.with_columns(columns.collect::<Result<_>>()?)
    }
}

/// The Nelson-Siegel slope and curvature loadings at a maturity of `x` decay times.
fn loadings(x: f64) -> (f64, f64) {
    let (slope, decayed) = slope_loadings(x);
    (slope, slope - decayed)
}

/// Continuously compounded zero yields from the columns `BETA0` to `BETA3`, `TAU1` and `TAU2`
/// (Gürkaynak, Sack and Wright). A day without a fourth term is a Nelson-Siegel day.
pub(crate) fn svensson_yields(panel: &Panel, maturities: &[Maturity]) -> Result<Panel> {
    check_size(panel.rows(), maturities.len())?;
    let find =
        |name: &str| panel.columns().iter().find(|column| column.name.eq_ignore_ascii_case(name));
    let need = |name: &str| find(name).map_or_else(|| panel.column(name), Ok);
    let (level, slope, hump, decay) =
        (need("BETA0")?, need("BETA1")?, need("BETA2")?, need("TAU1")?);
    ensure!(
        [level, slope, hump].iter().all(|beta| beta.unit != Unit::Plain),
        "the betas must be rates; read them as percent, not raw"
    );
    let second =
        find("BETA3").map(|beta| Ok::<_, crate::Error>((beta, need("TAU2")?))).transpose()?;
    let columns = maturities.iter().map(|maturity| {
        // A decay time that is not positive gives NaN, which is reported with its date.
        let at = |tau: f64| {
            if tau > 0.0 { loadings(maturity.years() / tau) } else { (f64::NAN, f64::NAN) }
        };
        level.renamed(&maturity.to_string()).try_map(panel.dates(), |row, level| {
            let fourth = match second.map(|(beta, tau)| (beta.get(row), tau.get(row))) {
                None | Some((Some(0.0), _) | (None, None)) => 0.0,
                Some((beta, tau)) => beta? * at(tau?).1,
            };
            let (on_slope, on_hump) = at(decay.get(row)?);
            Some(level + slope.get(row)? * on_slope + hump.get(row)? * on_hump + fourth)
        })
    });
    panel.with_columns(columns.collect::<Result<_>>()?)
}
