//! Portfolios and their losses.

use std::collections::BTreeMap;
use std::sync::Arc;

use rhai::Dynamic;

use super::discounting::{DISCOUNT_OPTIONS, discount, given_discount, starting_point};
use super::files::{FILE_OPTIONS, announce, file_options};
use super::parts::whole_or_part;
use super::plots::plots;
use crate::credit::contributions::Grouping;
use crate::credit::copula::model::Copula;
use crate::credit::distribution::Distribution;
use crate::credit::dynamics::{Dynamics, Scope};
use crate::credit::holding::{Bond, Holding};
use crate::credit::losses::Losses;
use crate::credit::monte_carlo::{DefaultEvent, Settings};
use crate::credit::portfolio::{Driver, Portfolio, years_until};
use crate::credit::terms::{Discount, Loss, SpreadIs};
use crate::data::date::{Date, parse_date};
use crate::error::{Result, bail, ensure, error};
use crate::instruments::swaps::credit_curve::CreditCurve;
use crate::instruments::swaps::credit_curves::CreditCurves;
use crate::instruments::swaps::swap_curve::SwapCurve;
use crate::math::monte_carlo::Figure;
use crate::model::measure::Measure;
use crate::model::state::Origin;
use crate::parts::job::Job;
use crate::report::plot::Plot;
use crate::script::convert::{FromScript, Named, Options, ToScript, array, expected, map};
use crate::script::registry::{Call, Registry};
use crate::words;

const BOND_OPTIONS: [&str; 7] =
    ["notional", "coupon", "frequency", "maturity", "recovery", "sector", "own_factor"];

/// Text, or a number that stands for it.
fn label(options: &Options, key: &str) -> Result<Option<String>> {
    let number = options.get::<i64>(key).map(|number| number.map(|n| n.to_string()));
    number.or_else(|_| options.get(key))
}

/// Years, a label, or a date that lies so many years after `today`.
pub(super) fn maturity(options: &Options, today: Option<Date>) -> Result<Option<f64>> {
    match options.get::<String>("maturity") {
        Ok(Some(text)) if text.contains(['-', '/']) => {
            let years = parse_date(&text).and_then(|date| years_until(today, date));
            years.map(Some).map_err(|error| error.at("`maturity`"))
        }
        _ => options.years("maturity"),
    }
}

fn bond(options: &Options, usual: &Bond, today: Option<Date>) -> Result<Bond> {
    Ok(Bond {
        notional: options.get("notional")?.unwrap_or(usual.notional),
        coupon: options.get("coupon")?.or(usual.coupon),
        frequency: options.frequency(usual.frequency)?,
        maturity: maturity(options, today)?.or(usual.maturity),
        recovery: options.get("recovery")?.unwrap_or(usual.recovery),
        sector: label(options, "sector")?.or_else(|| usual.sector.clone()),
        own_factor: options.get("own_factor")?.unwrap_or(usual.own_factor),
    })
}

/// The options `common` and `factors`.
fn scopes(options: &Options) -> Result<Vec<(String, Scope)>> {
    let common = options.list::<String>("common")?.unwrap_or_default();
    let mut scopes: Vec<_> = common.into_iter().map(|name| (name, Scope::Common)).collect();
    for (name, scope) in options.get::<Named<String>>("factors")?.map_or(Vec::new(), |all| all.0) {
        scopes.push((name, words::choose("`factors` setting", &scope, &Scope::NAMES)?));
    }
    Ok(scopes)
}

/// The model, and how to discount.
fn driver(given: &Dynamic, options: &Options) -> Result<(Driver, Discount)> {
    if let Ok(copula) = Copula::from_script(given) {
        if let Some(key) = options.any_of(&["state", "common", "factors"]) {
            bail!("`{key}` is for a factor model, not a copula");
        }
        let discount = given_discount(options)?.ok_or_else(|| {
            error!(
                "a copula has no short rate, so give `discount`: a rate, a curve, a model or a fit"
            )
        })?;
        return Ok((Driver::Copula(Arc::new(copula)), discount));
    }
    let (model, state) = starting_point(given, options, "state")?
        .ok_or_else(|| expected("a model, a fit or a copula", given))?;
    let quoted =
        model.credit_curves().into_iter().find_map(|k| model.swap_terms(k)?.discount.clone());
    let discount = match (given_discount(options)?, quoted) {
        (None, Some(curve)) => Some(Discount::Curve { curve, longest_fitted: None, date: None }),
        _ => discount(&model, options)?,
    };
    let model = Arc::new(model);
    let discount = discount.unwrap_or_else(|| Discount::Model(model.clone(), state.clone()));
    Ok((Driver::Factors(Dynamics::new(model, state, &scopes(options)?)?), discount))
}

/// By default that of the credit curves, the swap curve or the fit, in that order.
fn date(call: &Call, options: &Options, driver: &Driver) -> Result<Option<Date>> {
    let (of_curves, of_fit) = match driver {
        Driver::Copula(copula) => (copula.date(), None),
        Driver::Factors(Dynamics { model, state, .. }) => (
            model
                .shifts
                .values()
                .find(|matched| matched.elapsed == 0.0)
                .map(|matched| matched.date),
            if let Origin::LastDate(date) = state.origin { Some(date) } else { None },
        ),
    };
    let listed = options.get::<CreditCurves>("curves")?.map(|curves| curves.date());
    let of_rates = options.get::<SwapCurve>("discount").ok().flatten().map(|curve| curve.date);
    let today = options.get("date")?.or(listed).or(of_curves).or(of_rates).or(of_fit);
    for (kind, date) in [("swap curve", of_rates), ("model's credit curve", of_curves)] {
        call.warn(date.zip(today).filter(|(date, today)| date != today).map(|(date, today)| {
            format!("the {kind} of {date} is taken as it stands for the portfolio's date, {today}")
        }));
    }
    Ok(today)
}

fn new_portfolio(call: &Call) -> Result<Portfolio> {
    let own = ["state", "measure", "loss", "spread_is", "common", "factors", "date", "curves"];
    let (given, options) = (
        call.arg::<Dynamic>(0)?,
        call.options(&[&own[..], &DISCOUNT_OPTIONS, &BOND_OPTIONS].concat())?,
    );
    let (driver, discount) = driver(&given, &options)?;
    let date = date(call, &options, &driver)?;
    let portfolio = Portfolio {
        maturity: maturity(&options, date)?,
        measure: options.measure(Measure::Q)?,
        loss: options.choice("loss", &Loss::NAMES)?.unwrap_or(Loss::Par),
        stated_spread_is: options.choice("spread_is", &SpreadIs::NAMES)?,
        usual: bond(&options, &Bond::default(), date)?,
        states_recovery: options.get::<f64>("recovery")?.is_some(),
        curves: options.get("curves")?,
        holdings: Vec::new(),
        issuers: BTreeMap::new(),
        reading: None,
        driver,
        date,
        discount,
    };
    portfolio.checked()
}

/// Adds `count` bonds like `usual`, on the terms that the options change.
fn add(pool: &mut Portfolio, usual: Holding, count: usize, options: &Options) -> Result<()> {
    let today = pool.date.or(usual.curve.as_ref().map(|curve| curve.date()));
    pool.add(Holding { count, bond: bond(options, &usual.bond, today)?, ..usual })
}

pub(super) fn register(registry: &mut Registry) {
    registry.function("portfolio(model, options?)", new_portfolio);
    registry.method("add(class, count, options?)", |portfolio: &Portfolio, call| {
        let options = call.options(&[&BOND_OPTIONS[..], &["name", "issuer", "curve"]].concat())?;
        let (class, mut larger) = (portfolio.class(&call.arg::<String>(0)?)?, portfolio.clone());
        let labels = (options.get("name")?, label(&options, "issuer")?);
        let usual =
            portfolio.holding(class, labels, options.get::<CreditCurve>("curve")?.map(Arc::new));
        add(&mut larger, usual, call.arg(1)?, &options)?;
        larger.sized()
    });
    registry.method("add_curves(curves, options?)", |portfolio: &Portfolio, call| {
        let options = call.options(&[&BOND_OPTIONS[..], &["class"]].concat())?;
        let given =
            options.get::<String>("class")?.map(|name| portfolio.class(&name)).transpose()?;
        let mut larger = portfolio.clone();
        for (name, curve) in call.arg::<CreditCurves>(0)?.iter() {
            let class = given.or_else(|| portfolio.implied_class(Some(name)));
            let class =
                class.ok_or_else(|| error!("`{name}` is no class of the model; give `class`"))?;
            let usual = portfolio.holding(
                class,
                (None, Some(name.to_owned())),
                Some(Arc::new(curve.clone())),
            );
            add(&mut larger, usual, 1, &options)?;
        }
        larger.sized()
    });
    registry.method("add_file(path, options?)", |portfolio: &Portfolio, call| {
        let keys = [&FILE_OPTIONS[..], &["date_order"]].concat();
        let (path, options) = (call.arg::<String>(0)?, call.options(&keys)?);
        let headings =
            options.get::<Named<String>>("columns")?.map(|named| named.0).unwrap_or_default();
        let larger = portfolio.with_file(path.as_ref(), &headings, &file_options(&options)?)?;
        announce(&larger.reading, call);
        Ok(larger)
    });
    registry.property("reading", |pool: &Portfolio| Ok(pool.reading.as_deref().cloned()));
    registry.property("names", |portfolio: &Portfolio| Ok(portfolio.names()));
    registry.property("notional", |portfolio: &Portfolio| Ok(portfolio.notional()));
    registry.method("simulate(options?)", |portfolio: &Portfolio, call| {
        let options =
            call.options(&["paths", "seed", "antithetic", "steps_per_year", "integrate", "part"])?;
        let settings = Settings {
            paths: options.get("paths")?.unwrap_or(10_000),
            seed: options.seed()?,
            antithetic: options.get("antithetic")?.unwrap_or(true),
            steps_per_year: options.get("steps_per_year")?,
            integrate: options.get("integrate")?.unwrap_or(true),
        };
        whole_or_part::<Losses>(Job::Simulation(portfolio.clone().into(), settings), &options, call)
    });
    registry.method("exact()", |portfolio: &Portfolio, call| {
        Losses::exact(portfolio, &call.host.interrupt)
    });
    results(registry);
    distributions(registry);
}

fn event(losses: &Losses, default: DefaultEvent) -> Dynamic {
    let holding = &losses.portfolio.holdings[default.holding];
    let name = if default.holdings > 1 { holding.issuer.as_deref() } else { holding.label() };
    map([
        ("time", default.time.to_script()),
        ("index", default.name.to_script()),
        ("name", name.to_script()),
        ("issuer", holding.issuer.clone().to_script()),
        ("class", losses.portfolio.class_of(holding).to_script()),
        ("sector", holding.bond.sector.clone().to_script()),
        ("loss", default.loss.to_script()),
        ("discount", default.discount.to_script()),
    ])
}

fn results(registry: &mut Registry) {
    registry.property("defaults", |losses: &Losses| Ok(losses.defaults.clone()));
    registry.property("loss", |losses: &Losses| Ok(losses.loss.clone()));
    registry.property("pv_loss", |losses: &Losses| Ok(losses.pv_loss.clone()));
    registry.property("paths", |losses: &Losses| Ok(losses.events()?.paths));
    registry.method("through_time(options?)", |losses: &Losses, call| {
        losses.through_time(call.options(&["frequency"])?.frequency(4)?, &call.host.interrupt)
    });
    registry.method("contributions(level, options?)", |losses: &Losses, call| {
        let grouping =
            call.options(&["by"])?.choice("by", &Grouping::NAMES)?.unwrap_or(Grouping::Class);
        losses.contributions(call.arg(0)?, grouping, &call.host.interrupt)
    });
    registry.method("events(path)", |losses: &Losses, call| {
        let (events, path) = (losses.events()?, call.arg::<usize>(0)?);
        ensure!(path < events.paths, "the paths run from 0 to {}", events.paths - 1);
        Ok(array(events.of_path(path).map(|default| event(losses, default))))
    });
    registry.method("distribution(values)", |losses: &Losses, call| {
        let (events, values) = (losses.events()?, call.arg::<Vec<f64>>(0)?);
        ensure!(
            values.len() == events.paths,
            "give one value for each of the {} paths, not {}",
            events.paths,
            values.len()
        );
        ensure!(values.iter().all(|value| value.abs() < 1e50), "the values are too large");
        Ok(Distribution::of_sample("Payoff", values, events.run).assuming(&losses.assumptions))
    });
}

fn distributions(registry: &mut Registry) {
    type Statistic = fn(&Distribution, f64) -> Result<Figure>;
    registry.property("mean", |law: &Distribution| Ok(law.mean().value));
    registry.property("sd", |law: &Distribution| Ok(law.sd()?.value));
    registry.property("errors", |law: &Distribution| {
        Ok(map([("mean", Some(law.mean().error)), ("sd", law.sd().ok().map(|sd| sd.error))]))
    });
    registry.property("values", |law: &Distribution| Ok(law.by_path()?.to_vec()));
    let statistics: [(&str, &str, Statistic); 4] = [
        ("quantile", "level", Distribution::quantile),
        ("value_at_risk", "level", Distribution::quantile),
        ("expected_shortfall", "level", Distribution::expected_shortfall),
        ("cdf", "value", Distribution::cdf),
    ];
    for (name, argument, statistic) in statistics {
        for (suffix, is_error) in [("", false), ("_error", true)] {
            registry.method(
                &format!("{name}{suffix}({argument})"),
                move |law: &Distribution, call| {
                    statistic(law, call.arg(0)?)
                        .map(|figure| if is_error { figure.error } else { figure.value })
                },
            );
        }
    }
    registry.method("histogram()", |law: &Distribution, _| law.histogram_table());
    plots(registry, &["minus"], |law: &Distribution, options| match options.get("minus")? {
        Some(other) => Plot::of_difference(law, &other),
        None => Plot::of_distribution(law),
    });
}
