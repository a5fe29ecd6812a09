//! The correlations at which a copula gives the quoted prices of tranches.
//!
//! The compound correlation prices one tranche. A mezzanine's price first rises with it and then
//! falls, so there may be two or none. Base correlations (McGinty and others, 2004) price each
//! tranche from `a` to `d` as the difference of two that attach at zero,
//!
//! ```text
//! (d - a) upfront = d U(0, d, base at d) - a U(0, a, base at a),
//! ```
//!
//! where both upfronts `U` are at the quoted tranche's coupon.

use std::sync::Arc;

use super::copula::latent::Latent;
use super::copula::model::Tails;
use super::copula::names::Name;
use super::copula::totals::Totals;
use super::exact_law::ExactLaw;
use super::exact_legs;
use super::obligor::Legs;
use super::portfolio::{Driver, Portfolio};
use super::swap::{Contract, Structure, Swap};
use super::terms::Loss;
use super::tranche_quote::TrancheQuote;
use crate::data::table::{Format, Table};
use crate::error::{Result, ensure};
use crate::instruments::step_curve::StepCurve;
use crate::interrupt::Interrupt;
use crate::math::root::root_between;
use crate::words::{self, percent};

/// The correlations between which roots are sought.
const GRID: [f64; 16] =
    [0.0, 0.01, 0.04, 0.09, 0.15, 0.22, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.96, 0.99, 0.999];

/// An upfront that moves by less does not depend on the correlation.
const FLAT: f64 = 1e-8;

/// A pool's names with their own probabilities of default, at any one correlation.
struct Pricer<'a> {
    portfolio: &'a Portfolio,
    hazards: Vec<StepCurve>,
    tails: Tails,
    interrupt: &'a Interrupt,
}

/// One contract, with its legs at each correlation of the grid.
struct Profile {
    swap: Swap,
    legs: Vec<Legs>,
}

/// With its standard error, if the price is simulated.
#[derive(Clone, Copy)]
struct Root {
    correlation: f64,
    error: f64,
}

impl Pricer<'_> {
    fn legs(&self, swaps: &[&Swap], correlation: f64) -> Result<Vec<Legs>> {
        let latent = Arc::new(Latent::new(self.tails, correlation));
        let name = |hazards: &StepCurve| Name { hazards: hazards.clone(), latent: latent.clone() };
        let names: Vec<Name> = self.hazards.iter().map(name).collect();
        let law = |amount| Totals::new(self.portfolio, &names, amount).map(ExactLaw::Copula);
        exact_legs::legs(self.portfolio, swaps, law, self.interrupt)
    }

    fn profiles(&self, swaps: Vec<Swap>) -> Result<Vec<Profile>> {
        let mut legs: Vec<Vec<Legs>> = swaps.iter().map(|_| Vec::new()).collect();
        for correlation in GRID {
            let now = self.legs(&Vec::from_iter(&swaps), correlation)?;
            legs.iter_mut().zip(now).for_each(|(all, one)| all.push(one));
        }
        Ok(swaps.into_iter().zip(legs).map(|(swap, legs)| Profile { swap, legs }).collect())
    }

    /// The ascending correlations at which the upfront, at the quote's coupon, is `target` with
    /// that standard error. `None` if the correlation does not matter.
    fn roots(
        &self,
        (profile, quote): (&Profile, &TrancheQuote),
        (target, error): (f64, f64),
    ) -> Result<Option<Vec<Root>>> {
        let upfronts = || profile.legs.iter().map(|legs| quote.upfront_on(legs));
        let range = upfronts().fold(f64::MIN, f64::max) - upfronts().fold(f64::MAX, f64::min);
        if range < FLAT {
            return Ok(None);
        }
        // The search ends where the quadrature's own error begins.
        let miss =
            |upfront: f64| (upfront - target) * f64::from((upfront - target).abs() > 1e-11 * range);
        let miss_at = |correlation: f64| {
            let legs = self.legs(&[&profile.swap], correlation);
            legs.map_or(f64::NAN, |legs| miss(quote.upfront_on(&legs[0])))
        };
        let mut points: Vec<(f64, f64)> = GRID.into_iter().zip(upfronts().map(miss)).collect();
        let hidden = points.array_windows().filter_map(|&three| across_zero(miss_at, three));
        points.extend(hidden.collect::<Vec<_>>());
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut roots = Vec::from_iter((points[0].1 == 0.0).then_some(0.0));
        let changes = points.array_windows().filter(|[a, b]| a.1 != 0.0 && a.1 * b.1 <= 0.0);
        roots.extend(changes.filter_map(|&[a, b]| root_between(miss_at, a, b)));
        let with_error = |correlation: f64| {
            let slope = || miss_at(correlation + 1e-4) / 1e-4;
            Root { correlation, error: if error > 0.0 { error / slope().abs() } else { 0.0 } }
        };
        let roots = roots.into_iter().map(with_error).collect();
        self.interrupt.check().map(|()| Some(roots))
    }
}

/// Where three points turn back before zero, a point between them that lies across it, by golden
/// sections.
fn across_zero(f: impl Fn(f64) -> f64, [a, mut best, b]: [(f64, f64); 3]) -> Option<(f64, f64)> {
    let side = best.1.signum();
    if best.1 == 0.0 || side * best.1 >= (side * a.1).min(side * b.1) {
        return None;
    }
    let mut ends = [a.0, b.0];
    while ends[1] - ends[0] > 1e-4 {
        let wider = usize::from(ends[1] - best.0 > best.0 - ends[0]);
        let x = best.0 + 0.382 * (ends[wider] - best.0);
        let value = f(x);
        if side * value <= 0.0 {
            return Some((x, value));
        } else if side * value < side * best.1 {
            (ends[1 - wider], best) = (best.0, (x, value));
        } else {
            ends[wider] = x;
        }
    }
    None
}

fn ends(quote: &TrancheQuote) -> Option<(f64, f64)> {
    let Structure::Tranche(attachment, detachment) = quote.contract.structure else { return None };
    Some((attachment, detachment))
}

/// What is implied for one quote.
#[derive(Default)]
struct Row {
    /// `None` if any correlation would do as well as another.
    compound: Option<Vec<Root>>,
    base: Option<Root>,
    /// The legs from zero to its detachment at the base correlation, and the error of their upfront.
    below: Option<(Legs, f64)>,
}

/// Unless there is exactly one root.
fn warning(quote: &TrancheQuote, profile: &Profile, roots: Option<&[Root]>) -> Option<String> {
    let label = quote.label();
    let prices = || profile.legs.iter().map(|legs| quote.modelled(legs));
    match roots {
        Some([_]) => None,
        None => Some(format!("the price of {label} does not depend on the correlation")),
        Some([]) => Some(format!(
            "{label} has no compound correlation: it is quoted at {}, and the copula gives from about {} to {}",
            quote.in_words(quote.quoted()),
            quote.in_words(prices().fold(f64::MAX, f64::min)),
            quote.in_words(prices().fold(f64::MIN, f64::max)),
        )),
        Some(several) => Some(format!(
            "{label} has {} compound correlations: {}. The column `compound` has the lowest",
            if several.len() == 2 { "two".to_owned() } else { several.len().to_string() },
            words::list(several.iter().map(|root| percent((root.correlation * 1e4).round() / 1e4))),
        )),
    }
}

impl Pricer<'_> {
    /// Fills in each row's base correlation, from the bottom up, and says where that fails.
    fn bootstrap(
        &self,
        quotes: &[TrancheQuote],
        bases: &[Profile],
        rows: &mut [Row],
    ) -> Result<Vec<String>> {
        let mut order: Vec<_> =
            (0..quotes.len()).filter_map(|k| Some((k, ends(&quotes[k])?))).collect();
        order.sort_by(|a, b| a.1.0.total_cmp(&b.1.0));
        let mut warnings = Vec::new();
        // No correlation moves the price of the whole pool.
        for &(k, (from, to)) in order.iter().filter(|(_, ends)| ends.1 < 1.0) {
            let (quote, label) = (&quotes[k], quotes[k].label());
            let is_below = |&&(j, (_, top)): &&(usize, (f64, f64))| {
                (top - from).abs() < 1e-12
                    && quotes[j].contract.legs == quote.contract.legs
                    && bases[j].swap.schedule.times == bases[k].swap.schedule.times
            };
            let (junior, junior_error) = match order.iter().find(is_below) {
                _ if from == 0.0 => (0.0, 0.0),
                Some(&(j, _)) => match &rows[j].below {
                    Some((legs, error)) => (quote.upfront_on(legs), *error),
                    None => continue,
                },
                None => {
                    warnings.push(format!(
                        "{label} has no base correlation, nor has any above it: no tranche with \
                         the same terms detaches at {}",
                        percent(from)
                    ));
                    continue;
                }
            };
            let whole = |junior: f64, own: f64| (from * junior + (to - from) * own) / to;
            // Tranches on the same paths err together, so their errors add.
            let target = (
                whole(junior, quote.upfront.unwrap_or_default()),
                whole(junior_error, quote.error),
            );
            let roots = match from == 0.0 {
                true => rows[k].compound.clone(),
                false => self.roots((&bases[k], quote), target)?,
            };
            let Some(&root) = roots.iter().flatten().next() else {
                warnings.push(format!(
                    "{label} has no base correlation, nor has any above it: none gives its price \
                     together with those below it"
                ));
                continue;
            };
            rows[k].base = Some(root);
            rows[k].below =
                Some((self.legs(&[&bases[k].swap], root.correlation)?.remove(0), target.1));
        }
        Ok(warnings)
    }
}

impl Portfolio {
    /// The table, titled by where the prices come from, and warnings. A factor model lends its
    /// names' probabilities of default to a Gaussian copula.
    pub fn implied_correlations(
        &self,
        quotes: &[TrancheQuote],
        source: &str,
        interrupt: &Interrupt,
    ) -> Result<(Table, Vec<String>)> {
        ensure!(self.loss == Loss::Par, "a copula loses par, but this pool loses market value");
        let contracts: Vec<Contract> = quotes.iter().map(|quote| quote.contract).collect();
        let mut swaps = Swap::all(self, &contracts)?;
        for quote in quotes {
            let structure =
                ends(quote).map_or(quote.contract.structure, |(_, to)| Structure::Tranche(0.0, to));
            swaps.push(Swap::new(self, &Contract { structure, ..quote.contract })?);
        }
        let times: Vec<f64> = swaps.iter().flat_map(|swap| swap.schedule.times.clone()).collect();
        let tails = match &self.driver {
            Driver::Copula(copula) => copula.tails,
            Driver::Factors(_) => Tails::default(),
        };
        let pricer = Pricer { portfolio: self, hazards: self.hazards(&times)?, tails, interrupt };
        let profiles = pricer.profiles(swaps)?;
        let (own, bases) = profiles.split_at(quotes.len());

        let (mut rows, mut warnings, mut notes) = (Vec::new(), Vec::new(), Vec::new());
        for (quote, profile) in quotes.iter().zip(own) {
            let target = (quote.upfront.unwrap_or_default(), quote.error);
            let compound = pricer.roots((profile, quote), target)?;
            warnings.extend(warning(quote, profile, compound.as_deref()));
            rows.push(Row { compound, ..Row::default() });
            let new = profile.swap.assumptions().into_iter().filter(|note| !notes.contains(note));
            notes.extend(new.collect::<Vec<_>>());
        }
        warnings.extend(pricer.bootstrap(quotes, bases, &mut rows)?);
        let title = format!("Correlations of a {}, implied by {source}", tails.name());
        let maturities = own.iter().map(|profile| profile.swap.schedule.maturity());
        let table = table(title, (quotes, maturities.collect()), &rows).with_notes(notes);
        Ok((table.with_notes(tails.describe()).with_notes(self.terms()), warnings))
    }
}

fn table(title: String, (quotes, maturities): (&[TrancheQuote], Vec<f64>), rows: &[Row]) -> Table {
    let mut table = Table::new(title)
        .with("tranche", Format::Plain, quotes.iter().map(TrancheQuote::label))
        .with("detachment", Format::Percent(1), quotes.iter().map(|quote| Some(ends(quote)?.1)))
        .with("maturity", Format::Decimals(2), maturities)
        .with("upfront", Format::Percent(2), quotes.iter().map(|quote| quote.upfront))
        .with("coupon", Format::BasisPoints(2), quotes.iter().map(TrancheQuote::coupon))
        .with("roots", Format::Plain, rows.iter().map(|row| row.compound.as_ref().map(Vec::len)));
    type Column = fn(&Row) -> Option<&Root>;
    let columns: [(&str, Column); 3] = [
        ("compound", |row| row.compound.as_ref()?.first()),
        ("second", |row| row.compound.as_ref()?.get(1)),
        ("base", |row| row.base.as_ref()),
    ];
    for (name, root) in columns {
        let roots = || rows.iter().map(root);
        table = table.with(name, Format::Percent(2), roots().map(|root| Some(root?.correlation)));
        if quotes.iter().any(|quote| quote.error > 0.0) {
            let errors = roots().map(|root| Some(root?.error));
            table = table.with(&format!("{name}_error"), Format::Percent(2), errors);
        }
    }
    table
        .with_notes(["roots counts the compound correlations up to 99.9%; second is the next one."])
}
