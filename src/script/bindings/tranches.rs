//! Tranches and baskets: their prices, sensitivities and implied correlations.

use rhai::Dynamic;

use super::numerics::record;
use super::portfolios::maturity;
use crate::credit::legs::Convention;
use crate::credit::losses::Losses;
use crate::credit::portfolio::Portfolio;
use crate::credit::sensitivities::{By, Sensitivities};
use crate::credit::swap::{Contract, Structure};
use crate::credit::tranche::Price;
use crate::credit::tranche_quote::TrancheQuote;
use crate::data::table::Table;
use crate::error::{Result, ensure};
use crate::instruments::swaps::credit_curve::BASIS_POINT;
use crate::script::convert::{FromScript, Options, Several, ToScript, array, expected, map};
use crate::script::registry::{Call, Registry};

/// The options that several tranches share, and the keys that each has besides.
pub(super) const TERMS: [&str; 3] = ["legs", "frequency", "maturity"];
const KEYS: [&str; 4] = ["attachment", "detachment", "upfront", "coupon"];

const MAX_TRANCHES: usize = 200;

/// With the terms that the options give, and else those of `usual`.
fn contract(pool: &Portfolio, options: &Options, usual: Contract) -> Result<Contract> {
    Ok(Contract {
        structure: usual.structure,
        maturity: maturity(options, pool.date)?.or(usual.maturity),
        frequency: options.frequency(usual.frequency)?,
        coupon: options.get("coupon")?,
        legs: options.choice("legs", &Convention::NAMES)?.unwrap_or(usual.legs),
    })
}

fn quarterly(structure: Structure, legs: Convention) -> Contract {
    Contract { structure, maturity: None, frequency: 4, coupon: None, legs }
}

fn price(losses: &Losses, call: &Call, structure: Structure) -> Result<Price> {
    let options = call.options(&["coupon", "frequency", "maturity", "legs"])?;
    let contract =
        contract(&losses.portfolio, &options, quarterly(structure, Convention::PeriodEnd))?;
    losses.price(&contract, &call.host.interrupt)
}

/// A priced tranche, or a map of its terms.
fn tranche(pool: &Portfolio, given: &Dynamic, usual: Contract) -> Result<TrancheQuote> {
    if let Ok(price) = Price::from_script(given) {
        let mut quote = price.quote();
        quote.contract.maturity.get_or_insert(price.losses.horizon);
        return Ok(quote);
    } else if !given.is_map() {
        return Err(expected(
            "a tranche, or a map such as #{ attachment: 0, detachment: 0.03 }",
            given,
        ));
    }
    let own = Options::new(given, &[&KEYS[..], &TERMS].concat())?;
    let structure = Structure::Tranche(own.require("attachment")?, own.require("detachment")?);
    Ok(TrancheQuote {
        contract: contract(pool, &own, Contract { structure, ..usual })?,
        upfront: own.get("upfront")?.filter(|&upfront: &f64| upfront != 0.0),
        error: 0.0,
    })
}

/// One tranche, an array of them, or a table with a row for each. They need no prices.
fn tranches(pool: &Portfolio, given: &Dynamic, options: &Options) -> Result<Vec<TrancheQuote>> {
    let usual =
        contract(pool, options, quarterly(Structure::Tranche(0.0, 1.0), Convention::Market))?;
    let items: Vec<Dynamic> = match Table::from_script(given) {
        Ok(table) => (0..table.rows()).map(|row| record(&table, row)).collect(),
        Err(_) => Several::from_script(given)?.0,
    };
    ensure!((1..=MAX_TRANCHES).contains(&items.len()), "give from 1 to {MAX_TRANCHES} tranches");
    let each =
        |(k, item)| tranche(pool, item, usual).map_err(|error| error.at(format!("element {k}")));
    items.iter().enumerate().map(each).collect()
}

/// Likewise, but each must have a price.
pub(super) fn tranche_quotes(
    pool: &Portfolio,
    given: &Dynamic,
    options: &Options,
) -> Result<Vec<TrancheQuote>> {
    let quotes = tranches(pool, given, options)?;
    quotes.iter().try_for_each(TrancheQuote::check).map(|()| quotes)
}

fn implied(pool: &Portfolio, quotes: &[TrancheQuote], source: &str, call: &Call) -> Result<Table> {
    let (table, warnings) = pool.implied_correlations(quotes, source, &call.host.interrupt)?;
    call.warn(warnings);
    Ok(table)
}

fn sensitivities(
    losses: &Losses,
    contracts: &[Contract],
    (call, options): (&Call, &Options),
) -> Result<Vec<Sensitivities>> {
    let by = options.choice("by", &By::NAMES)?.unwrap_or(By::Name);
    let bump = options.get("bump")?.unwrap_or(BASIS_POINT);
    losses.sensitivities(contracts, (by, bump), &call.host.interrupt)
}

pub(super) fn register(registry: &mut Registry) {
    registry.method("tranche(attachment, detachment, options?)", |losses: &Losses, call| {
        price(losses, call, Structure::Tranche(call.arg(0)?, call.arg(1)?))
    });
    registry.method("nth_to_default(n, options?)", |losses: &Losses, call| {
        price(losses, call, Structure::Nth(call.arg(0)?))
    });
    for (k, name) in Price::FIGURES.into_iter().enumerate() {
        registry.property(name, move |price: &Price| Ok(price.figures()[k].value));
    }
    registry.property("errors", |price: &Price| {
        Ok(map(Price::FIGURES.into_iter().zip(price.figures().map(|figure| figure.error))))
    });
    registry.property("notional", |price: &Price| Ok(price.notional));
    registry.property("loss", |price: &Price| Ok(price.loss.clone()));
    registry.property("pv_loss", |price: &Price| Ok(price.pv_loss.clone()));
    registry.property("cash_flow", |price: &Price| Ok(price.cash_flow.clone()));

    registry.method("implied_correlations(quotes, options?)", |pool: &Portfolio, call| {
        let quotes = tranche_quotes(pool, &call.arg(0)?, &call.options(&TERMS)?)?;
        implied(pool, &quotes, "the quotes", call)
    });
    registry.method("implied_correlations(tranches, options?)", |losses: &Losses, call| {
        let pool = &losses.portfolio;
        let own = |given: &TrancheQuote| losses.price(&given.contract, &call.host.interrupt);
        let given = tranches(pool, &call.arg(0)?, &call.options(&TERMS)?)?;
        let prices: Vec<Price> = given.iter().map(own).collect::<Result<_>>()?;
        let doubts = |price: &Price| {
            Vec::from_iter(price.warnings.iter().map(|text| format!("{}: {text}", price.title)))
        };
        call.warn(prices.iter().flat_map(doubts));
        let source = format!("the pool's own prices on {}", pool.model_name());
        implied(pool, &Vec::from_iter(prices.iter().map(Price::quote)), &source, call)
    });

    registry.method("sensitivities(options?)", |price: &Price, call| {
        let options = call.options(&["by", "bump"])?;
        Ok(sensitivities(&price.losses, &[price.contract], (call, &options))?.remove(0))
    });
    registry.method("sensitivities(tranches, options?)", |losses: &Losses, call| {
        let (given, options) =
            (call.arg::<Dynamic>(0)?, call.options(&[&TERMS[..], &["by", "bump"]].concat())?);
        let quotes = tranches(&losses.portfolio, &given, &options)?;
        let contracts: Vec<Contract> = quotes.iter().map(|quote| quote.contract).collect();
        let mut all = sensitivities(losses, &contracts, (call, &options))?;
        let is_one = given.is_map() || Price::from_script(&given).is_ok();
        Ok(if is_one { all.remove(0).to_script() } else { array(all) })
    });
    registry.property("errors", |own: &Sensitivities| {
        Ok(map(own.figures().map(|(name, figure)| (name, figure.map(|figure| figure.error)))))
    });
}
