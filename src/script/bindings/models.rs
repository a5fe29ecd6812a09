//! Building affine models, setting their parameters and pricing with them.

use nalgebra::Complex;
use rhai::Dynamic;

use super::options::{Each, Years, all_years, maturities_at};
use crate::data::panel::RISK_FREE;
use crate::error::{Result, ensure};
use crate::model::affine::{Dynamics, JumpLaw, Jumps, Model};
use crate::model::bond_option::BondOption;
use crate::model::coefficients::Coefficients;
use crate::model::expr::{Expr, Node};
use crate::script::convert::{FromScript, Named, Several, Term, array, expected, map};
use crate::script::registry::{Call, Registry};

struct FactorName(String);

impl FromScript for FactorName {
    fn from_script(value: &Dynamic) -> Result<Self> {
        match Expr::from_script(value).as_ref().map(Expr::node) {
            Ok(Node::Factor(name)) => Ok(Self(name.clone())),
            _ => Err(expected("a factor made by factor(name)", value)),
        }
    }
}

pub(super) fn register(registry: &mut Registry) {
    building(registry);
    values(registry);
    pricing(registry);
}

fn building(registry: &mut Registry) {
    registry.function("affine_model(name)", |call| Ok(Model::new(&call.arg::<String>(0)?)));
    registry.method("dynamics(factor, terms)", |model: &Model, call| {
        let (FactorName(name), equations) = (call.arg(0)?, call.options(&["p", "q", "vol"])?);
        let vol = match equations.require::<Dynamic>("vol")?.is_map() {
            true => equations.require::<Named<Term>>("vol")?.0,
            false => vec![(name.clone(), equations.require("vol")?)],
        };
        model.with_dynamics(Dynamics {
            p: equations.require::<Term>("p")?.0,
            q: equations.require::<Term>("q")?.0,
            vol: vol.into_iter().map(|(shock, Term(loading))| (shock, loading)).collect(),
            name,
        })
    });
    registry.method("jumps(factor, terms)", |model: &Model, call| {
        let (FactorName(factor), terms) =
            (call.arg(0)?, call.options(&["rate", "size", "rate_q", "size_q"])?);
        let (Term(rate), Term(size)) = (terms.require("rate")?, terms.require("size")?);
        let under_q = |key: &str, same: &Expr| -> Result<Expr> {
            Ok(terms.get(key)?.map_or_else(|| same.clone(), |Term(own)| own))
        };
        let q = JumpLaw { rate: under_q("rate_q", &rate)?, size: under_q("size_q", &size)? };
        model.with_jumps(Jumps { factor, p: JumpLaw { rate, size }, q })
    });
    registry.method("correlation(first, second, value)", |model: &Model, call| {
        let (FactorName(first), FactorName(second)) = (call.arg(0)?, call.arg(1)?);
        model.with_correlation(&first, &second, call.arg::<Term>(2)?.0)
    });
    registry.method("short_rate(rate)", |model: &Model, call| {
        model.with_short_rate(call.arg::<Term>(0)?.0)
    });
    registry.method("credit(name, short_spread)", |model: &Model, call| {
        model.with_credit(&call.arg::<String>(0)?, call.arg::<Term>(1)?.0)
    });
    registry.method("observe(name, value)", |model: &Model, call| {
        model.with_observed(&call.arg::<String>(0)?, call.arg::<Term>(1)?.0)
    });
    registry.property("observed", |model: &Model| {
        Ok(array(
            model
                .curves
                .iter()
                .filter(|curve| !curve.has_maturities())
                .map(|curve| curve.name.as_str()),
        ))
    });
    registry.method("only(curves)", |model: &Model, call| {
        model.only(&call.arg::<Several<String>>(0)?.0)
    });
    registry.method("initial_horizon(years)", |model: &Model, call| {
        model.with_initial_horizon(call.arg(0)?)
    });
    registry.method("passes(count)", |model: &Model, call| model.with_passes(call.arg(0)?));
    registry.property("curves", |model: &Model| {
        Ok(array(model.priced_curves().into_iter().map(|k| model.curves[k].name.as_str())))
    });
    registry.method("noise(curve, level)", |model: &Model, call| {
        model.with_noise(&call.arg::<String>(0)?, call.arg::<Term>(1)?.0)
    });
    registry.method("convexity(included)", |model: &Model, call| {
        Ok(Model { convexity: call.arg(0)?, ..model.clone() })
    });
    registry.method("named(name)", |model: &Model, call| {
        Ok(Model { name: call.arg(0)?, ..model.clone() })
    });
    registry.property("name", |model: &Model| Ok(model.name.clone()));
    registry.property("factors", |model: &Model| Ok(array(model.factor_names())));
}

fn values(registry: &mut Registry) {
    registry.method("at(values)", |model: &Model, call| model.at(&call.arg::<Named<f64>>(0)?.0));
    registry.method("fix(values)", |model: &Model, call| {
        if !call.arg::<Dynamic>(0)?.is_map() {
            return model.fix(&call.arg::<Several<String>>(0)?.0);
        }
        let Named(values) = call.arg::<Named<f64>>(0)?;
        model.at(&values)?.fix(&values.into_iter().map(|(name, _)| name).collect::<Vec<_>>())
    });
    registry.method("free(names)", |model: &Model, call| {
        model.free(&call.arg::<Several<String>>(0)?.0)
    });
    registry.property("params", |model: &Model| {
        Ok(map(model
            .parameters()
            .iter()
            .map(|parameter| (&parameter.name, model.value(parameter)))))
    });
    registry.property("param_names", |model: &Model| {
        Ok(array(model.parameters().into_iter().map(|p| p.name)))
    });
    registry.property("long_run_mean", |model: &Model| {
        Ok(map(model.factor_names().into_iter().zip(model.long_run_mean()?)))
    });
    registry.property("eigenvalues", |model: &Model| {
        Ok(complex(&Coefficients::of(model)?.eigenvalues()?))
    });
    registry.property("q_eigenvalues", |model: &Model| Ok(complex(&model.q_eigenvalues()?)));
}

fn complex(values: &[Complex<f64>]) -> Dynamic {
    array(values.iter().map(|value| map([("re", value.re), ("im", value.im)])))
}

type Pricer = fn(&Coefficients, f64, &[f64]) -> Result<f64>;

/// One result for one maturity, an array for an array. The maturity is argument `first`, and the
/// state the next.
pub(super) fn price(
    (model, curve): (&Model, usize),
    call: &Call,
    first: usize,
    pricer: impl Fn(&Coefficients, f64, &[f64]) -> Result<f64>,
) -> Result<Dynamic> {
    let coefficients = Coefficients::of(model)?;
    let state = model.state(&call.arg::<Named<f64>>(first + 1)?.0)?;
    let maturities = call.arg::<Each<Years>>(first)?;
    let values = maturities.answer(call, |Years(years)| pricer(&coefficients, years, &state))?;
    call.warn(model.extrapolation(curve, &maturities_at(call, first)?));
    Ok(values)
}

fn pricing(registry: &mut Registry) {
    let pricers: [(&str, Pricer); 2] =
        [("zero_yield", Coefficients::zero_yield), ("zero_price", Coefficients::zero_price)];
    for (name, pricer) in pricers {
        registry.method(&format!("{name}(maturity, state)"), move |model: &Model, call| {
            price((model, model.priced_curve(RISK_FREE)?), call, 0, pricer)
        });
    }
    type Right = fn(&BondOption, f64) -> Result<f64>;
    for (name, right) in
        [("zero_call_price", BondOption::call as Right), ("zero_put_price", BondOption::put)]
    {
        registry.method(&format!("{name}(maturity, state, terms)"), move |model: &Model, call| {
            let (Years(maturity), terms) = (call.arg(0)?, call.options(&["expiry", "strike"])?);
            let (Years(expiry), Named(state)) = (terms.require("expiry")?, call.arg(1)?);
            let option = BondOption::new(model, (expiry, maturity), &model.state(&state)?)?;
            call.warn(model.extrapolation(0, &[maturity]));
            terms.require::<Each<f64>>("strike")?.answer(call, |strike| right(&option, strike))
        });
    }
    registry.method("spread(curve, maturity, state)", |model: &Model, call| {
        let curve = model.priced_curve(&call.arg::<String>(0)?)?;
        ensure!(curve > 0, "the risk-free curve has no spread; use .zero_yield(maturity, state)");
        ensure!(
            model.curves[curve].is_spread(),
            "the real curve has no spread; use .real_yield(maturity, state)"
        );
        price((model, curve), call, 1, |c, years, state| c.curve_value(curve, years, state))
    });
    registry.method("loadings(maturities, options?)", |model: &Model, call| {
        let curve = call.options(&["curve"])?.curve(model)?;
        let table = model.loading_table(curve, &all_years(call.arg(0)?)?)?;
        call.warn(model.extrapolation(curve, &maturities_at(call, 0)?));
        Ok(table)
    });
}
