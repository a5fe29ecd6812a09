//! Climbing in the coordinates that prices depend on.
//!
//! Where a drift under Q has the constant `kappa * theta`, the data fix that product far better than
//! either part, and the likelihood's ridge is a hyperbola. With the product in the place of `theta`
//! the ridge is straight, and a climb takes a tenth of the steps.

use nalgebra::DMatrix;

use super::likelihood::{Likelihood, Problem};
use super::optimiser::{Objective, Optimiser, Shape, Summit};
use crate::error::Result;
use crate::math::operator::Binary;
use crate::model::expr::Node;

/// The coordinate `level` is replaced by its product with `speed`.
#[derive(Clone, Copy)]
pub(super) struct Product {
    level: usize,
    speed: usize,
}

/// The products that leave the bounds a box.
pub(super) fn products(problem: &Problem) -> Vec<Product> {
    let (equations, bounds) = (&problem.compiled.equations, problem.bounds());
    let speeds = problem.coordinates_in(&equations.q.speed);
    let mut found: Vec<Product> = Vec::new();
    for constant in &equations.q.constant {
        let Node::Binary(Binary::Multiply, a, b) = constant.node() else { continue };
        let are_parameters = [a, b].iter().all(|part| matches!(part.node(), Node::Parameter(_)));
        let (speed, level) = match problem.coordinates_in([a, b])[..] {
            [j, k] if are_parameters && speeds.contains(&j) != speeds.contains(&k) => {
                if speeds.contains(&j) { (j, k) } else { (k, j) }
            }
            _ => continue,
        };
        let keeps_bounds = match bounds[level] {
            (f64::NEG_INFINITY, f64::INFINITY) => true,
            (0.0, f64::INFINITY) => bounds[speed].0 >= 0.0,
            _ => false,
        };
        if keeps_bounds && found.iter().all(|other| other.level != level) {
            found.push(Product { level, speed });
        }
    }
    found
}

struct Straightened<'a, 'b> {
    likelihood: &'a mut Likelihood<'b>,
    products: Vec<Product>,
    /// The last point, in the model's own coordinates.
    plain: Vec<f64>,
}

impl Straightened<'_, '_> {
    fn plain_point(&self, point: &[f64]) -> Vec<f64> {
        let mut plain = point.to_vec();
        self.products.iter().for_each(|&Product { level, speed }| plain[level] /= point[speed]);
        plain
    }

    /// The chain rule, on derivatives with one column for each coordinate.
    fn chained(&self, mut derivatives: DMatrix<f64>) -> DMatrix<f64> {
        for &Product { level, speed } in &self.products {
            let by_product = derivatives.column(level) / self.plain[speed];
            derivatives.column_mut(speed).axpy(-self.plain[level], &by_product, 1.0);
            derivatives.set_column(level, &by_product);
        }
        derivatives
    }
}

impl Objective for Straightened<'_, '_> {
    fn value(&mut self, point: &[f64]) -> Result<f64> {
        self.plain = self.plain_point(point);
        self.likelihood.value(&self.plain)
    }

    fn gradient(&mut self) -> Vec<f64> {
        let gradient = self.likelihood.gradient();
        self.chained(DMatrix::from_vec(1, gradient.len(), gradient)).data.into()
    }

    fn information(&mut self) -> DMatrix<f64> {
        let information = self.likelihood.information();
        self.chained(self.chained(information).transpose())
    }

    fn rough_information(&mut self) -> DMatrix<f64> {
        let information = self.likelihood.rough_information();
        self.chained(self.chained(information).transpose())
    }

    fn scores(&mut self) -> DMatrix<f64> {
        let scores = self.likelihood.scores();
        self.chained(scores)
    }

    fn speeds(&self) -> &[usize] {
        self.likelihood.speeds()
    }

    fn shape(&self) -> Shape {
        self.likelihood.shape()
    }
}

/// The start and the summit are in the model's own coordinates.
pub(super) fn climb(
    optimiser: &Optimiser,
    likelihood: &mut Likelihood,
    products: &[Product],
    start: &[f64],
) -> Result<Summit> {
    let products: Vec<Product> =
        products.iter().copied().filter(|product| start[product.speed] != 0.0).collect();
    if products.is_empty() {
        return optimiser.maximise(likelihood, start);
    }
    let mut point = start.to_vec();
    products.iter().for_each(|&Product { level, speed }| point[level] *= start[speed]);
    let mut straightened = Straightened { likelihood, products, plain: Vec::new() };
    let summit = optimiser.maximise(&mut straightened, &point)?;
    Ok(Summit { point: straightened.plain_point(&summit.point), ..summit })
}
