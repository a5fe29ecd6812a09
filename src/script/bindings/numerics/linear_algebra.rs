//! Arithmetic, statistics and decompositions of matrices.

use rhai::Dynamic;

use super::arguments::AnyMatrix;
use crate::data::matrix::Axis::{Columns, Rows};
use crate::data::matrix::NamedMatrix;
use crate::error::{Result, bail, error};
use crate::math::operator::Binary;
use crate::math::statistics::{mean, standard_deviation};
use crate::script::convert::{FromScript, array, as_number, map};
use crate::script::host::Host;
use crate::script::kinds::Kind;
use crate::script::registry::Registry;

type Unary = fn(&NamedMatrix) -> Result<NamedMatrix>;
type Pairwise = fn(&NamedMatrix, &NamedMatrix) -> Result<NamedMatrix>;
type Figure = fn(&NamedMatrix) -> Result<f64>;

const UNARY: [(&str, Unary); 17] = [
    ("transpose", NamedMatrix::transpose),
    ("inverse", NamedMatrix::inverse),
    ("cholesky", NamedMatrix::cholesky),
    ("expm", NamedMatrix::exponential),
    ("singular_values", NamedMatrix::singular_values),
    ("exp", |matrix| matrix.map(&f64::exp)),
    ("log", |matrix| matrix.map(&f64::ln)),
    ("sqrt", |matrix| matrix.map(&f64::sqrt)),
    ("abs", |matrix| matrix.map(&f64::abs)),
    ("row_sums", |matrix| matrix.along(Rows, |row| row.iter().sum())),
    ("column_sums", |matrix| matrix.along(Columns, |column| column.iter().sum())),
    ("row_means", |matrix| matrix.along(Rows, |row| mean(row).unwrap_or_default())),
    ("column_means", |matrix| matrix.along(Columns, |column| mean(column).unwrap_or_default())),
    ("cumulative_sum", NamedMatrix::cumulative_sum),
    ("centred", NamedMatrix::centred),
    ("covariance", NamedMatrix::covariance),
    ("diagonal", NamedMatrix::diagonal),
];

const PAIRWISE: [(&str, Pairwise); 5] = [
    ("times", |a, b| a.zip(b, "multiply", |a, b| a * b)),
    ("divided_by", |a, b| a.zip(b, "divide", |a, b| a / b)),
    ("kronecker", NamedMatrix::kronecker),
    ("solve", NamedMatrix::solve),
    ("least_squares", NamedMatrix::least_squares),
];

const FIGURES: [(&str, Figure); 8] = [
    ("determinant", NamedMatrix::determinant),
    ("trace", NamedMatrix::trace),
    ("norm", |matrix| Ok(matrix.norm())),
    ("sum", |matrix| Ok(matrix.values().sum())),
    ("mean", |matrix| Ok(mean(matrix.cells()).unwrap_or_default())),
    ("sd", |matrix| standard_deviation(matrix.cells()).ok_or_else(|| error!("it needs two cells"))),
    ("min", |matrix| Ok(matrix.values().min())),
    ("max", |matrix| Ok(matrix.values().max())),
];

pub(super) fn register(registry: &mut Registry) {
    for operator in Binary::ALL {
        registry.binary(operator.symbol(), move |a, b, host| operate(operator, a, b, host));
    }
    registry.unary("-", |matrix: &NamedMatrix| matrix.map(&|x| -x));
    for (symbol, wanted) in [("==", true), ("!=", false)] {
        registry.engine.register_raw_fn(
            symbol,
            [Kind::of::<NamedMatrix>().id; 2],
            move |_, both| {
                let (a, b) =
                    (NamedMatrix::from_script(both[0])?, NamedMatrix::from_script(both[1])?);
                Ok((a.values() == b.values()) == wanted)
            },
        );
    }
    for (name, body) in UNARY {
        registry.method(&format!("{name}()"), move |matrix: &NamedMatrix, _| body(matrix));
    }
    for (name, body) in PAIRWISE {
        registry.method(&format!("{name}(other)"), move |matrix: &NamedMatrix, call| {
            body(matrix, &call.arg::<AnyMatrix>(0)?.0)
        });
    }
    for (name, body) in FIGURES {
        registry.method(&format!("{name}()"), move |matrix: &NamedMatrix, _| finite(body(matrix)?));
    }
    registry.method("dot(other)", |matrix: &NamedMatrix, call| {
        finite(matrix.dot(&call.arg::<AnyMatrix>(0)?.0)?)
    });
    registry.method("map(change)", |matrix: &NamedMatrix, call| {
        let change = call.closure(0)?;
        matrix.try_map(&|x| change.call([x.into()]))
    });
    decompositions(registry);
}

fn finite(figure: f64) -> Result<f64> {
    figure.is_finite().then_some(figure).ok_or_else(|| error!("the result is too large a number"))
}

fn operate(operator: Binary, a: &Dynamic, b: &Dynamic, host: &Host) -> Result<NamedMatrix> {
    let matrix = NamedMatrix::from_script;
    match (operator, as_number(a), as_number(b)) {
        (Binary::Power, _, _) => match i64::from_script(b) {
            Ok(exponent) => matrix(a)?.power(exponent, &host.interrupt),
            Err(_) => Err(error!("the exponent must be a whole number")),
        }
        .map_err(|error| {
            error.with_note("`**` is the matrix power; a.map(|x| x ** 2) works cell by cell")
        }),
        (Binary::Divide, _, None) => bail!(
            "`/` cannot divide by a matrix; a.divided_by(b) works cell by cell, \
             and b.solve(a) is the inverse of b times a"
        ),
        (_, Some(a), _) => matrix(b)?.map(&|x| operator.value(a, x)),
        (_, _, Some(b)) => matrix(a)?.map(&|x| operator.value(x, b)),
        (Binary::Multiply, ..) => matrix(a)?.product(&matrix(b)?),
        (Binary::Add, ..) => matrix(a)?.zip(&matrix(b)?, "add", |a, b| a + b),
        (Binary::Subtract, ..) => matrix(a)?.zip(&matrix(b)?, "subtract", |a, b| a - b),
    }
}

fn decompositions(registry: &mut Registry) {
    registry.method("rank()", |matrix: &NamedMatrix, _| matrix.rank());
    registry.method("eigenvalues()", |matrix: &NamedMatrix, _| {
        let values = matrix.eigenvalues()?.into_iter();
        Ok(array(values.map(|z| map([("re", z.re), ("im", z.im), ("modulus", z.re.hypot(z.im))]))))
    });
    registry.method("eigen(options?)", |matrix: &NamedMatrix, call| {
        let count = call.options(&["count"])?.get("count")?;
        Ok(map(["values", "vectors"].into_iter().zip(matrix.eigen(count, &call.host.interrupt)?)))
    });
    registry.method("svd()", |matrix: &NamedMatrix, _| {
        Ok(map(["u", "values", "v"].into_iter().zip(matrix.svd()?)))
    });
    registry.method("qr()", |matrix: &NamedMatrix, _| {
        Ok(map(["q", "r"].into_iter().zip(matrix.qr()?)))
    });
}
