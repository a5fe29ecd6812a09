//! Parameters, factors and arithmetic on them.

use std::any::TypeId;

use rhai::Dynamic;

use super::options::AnyNumber;
use crate::error::{Result, bail};
use crate::math::operator::Binary;
use crate::model::expr::{Expr, Unary};
use crate::model::parameter::{Parameter, check_name};
use crate::model::pattern::{check_shape, parameter_matrix};
use crate::script::arithmetic::COMPARISONS;
use crate::script::convert::{FromScript, Named, Outcome, Term, expected};
use crate::script::kinds::Kind;
use crate::script::registry::{Call, Registry};

fn parameter(call: &Call, lower: f64, upper: f64) -> Result<Expr> {
    Ok(Parameter::new(&call.arg::<String>(0)?, call.arg(1)?, lower, upper)?.into())
}

pub(super) fn register(registry: &mut Registry) {
    registry.function("factor(name)", |call| {
        let name: String = call.arg(0)?;
        check_name("factor", &name)?;
        Ok(Expr::factor(&name))
    });
    registry
        .function("param(name, start)", |call| parameter(call, f64::NEG_INFINITY, f64::INFINITY));
    registry.function("positive(name, start)", |call| parameter(call, 0.0, f64::INFINITY));
    registry.function("bounded(name, start, lower, upper)", |call| {
        parameter(call, call.arg::<AnyNumber>(2)?.0, call.arg::<AnyNumber>(3)?.0)
    });
    registry.function("param_matrix(name, size, pattern, presets?)", |call| {
        let (name, size, pattern) = (call.arg::<String>(0)?, call.arg(1)?, call.arg::<Dynamic>(2)?);
        if pattern.is_string() {
            let presets =
                call.optional::<Named<String>>(3)?.map_or_else(Vec::new, |Named(presets)| presets);
            return parameter_matrix(&name, size, &pattern.to_string(), &presets);
        }
        let rows = match pattern.is_array() {
            true => Vec::<Vec<Term>>::from_script(&pattern),
            false => Err(expected("a preset, a pattern or an array of rows", &pattern)),
        };
        let rows = rows.map_err(|error| error.at(format!("`{name}`")))?;
        check_shape(&name, size, &rows)?;
        Ok(rows.into_iter().map(|row| row.into_iter().map(|Term(entry)| entry).collect()).collect())
    });
    operators(registry);
}

fn operators(registry: &mut Registry) {
    let arithmetic = Binary::ALL.map(|operation| (operation.symbol(), operation, false));
    let extremes = [("max", Binary::Add, true), ("min", Binary::Subtract, true)];
    for (symbol, operation, is_extreme) in arithmetic.into_iter().chain(extremes) {
        registry.binary(symbol, move |a, b, _| {
            // Dropping a zero or a one must not hide a number that is not finite.
            let (a, b) = (Term::from_script(a)?.0, Term::from_script(b)?.0);
            let result = if is_extreme {
                let distance = Expr::unary(Unary::Abs, a.clone() - b.clone());
                Expr::binary(operation, a + b, distance) / 2.0.into()
            } else {
                Expr::binary(operation, a, b)
            };
            result.checked()
        });
    }
    let functions = Unary::ALL.map(|f| (f.symbol(), f));
    for (symbol, function) in functions.into_iter().chain([("ln", Unary::Log)]) {
        registry.unary(symbol, move |x: &Expr| Expr::unary(function, x.clone()).checked());
    }
    registry.unary("+", |x: &Expr| Ok(x.clone()));

    for (symbol, _) in COMPARISONS {
        // Only the test for a missing value has an answer.
        let refuse = move |x: &Dynamic, other: &Dynamic| -> Outcome<bool> {
            let x = Expr::from_script(x)?;
            match symbol {
                "==" | "!=" if other.is_unit() => Ok(symbol == "!="),
                _ => bail!(
                    "`{symbol}` cannot compare the expression `{x}`, which has no value yet; \
                     a model's or a fit's .params holds the numbers"
                ),
            }
        };
        let (own, any) = (Kind::of::<Expr>().id, TypeId::of::<Dynamic>());
        registry.engine.register_raw_fn(symbol, [own, any], move |_, x| refuse(x[0], x[1]));
        registry.engine.register_raw_fn(symbol, [any, own], move |_, x| refuse(x[1], x[0]));
    }
}
