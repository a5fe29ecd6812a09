//! The identities of linear algebra, on random matrices.

use nalgebra::DMatrix;
use proptest::prelude::*;

use super::{Axis, Block, NamedMatrix, Selection};
use crate::interrupt::Interrupt;
use crate::testing::seeded;

fn shaped(rows: usize, columns: usize) -> impl Strategy<Value = NamedMatrix> {
    // Whole numbers give the zeros, ties and lost ranks that trouble an algorithm.
    let cells = prop_oneof![
        prop::collection::vec(-2.0..2.0f64, rows * columns),
        prop::collection::vec((-1..2).prop_map(f64::from), rows * columns),
    ];
    cells.prop_map(move |cells| NamedMatrix::new(DMatrix::from_vec(rows, columns, cells)).unwrap())
}

fn squares() -> impl Strategy<Value = (NamedMatrix, NamedMatrix)> {
    (1..7usize).prop_flat_map(|size| (shaped(size, size), shaped(size, size)))
}

fn any_shape() -> impl Strategy<Value = NamedMatrix> {
    (1..8usize, 1..8usize).prop_flat_map(|(rows, columns)| shaped(rows, columns))
}

#[track_caller]
fn assert_same(a: &DMatrix<f64>, b: &DMatrix<f64>, tolerance: f64) {
    assert!((a - b).amax() <= tolerance * (1.0 + b.amax()), "{a} is not {b}");
}

fn unit(size: usize) -> DMatrix<f64> {
    DMatrix::identity(size, size)
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_matrix_has_an_inverse_just_if_it_has_full_rank((a, b) in squares()) {
        let size = a.count(Axis::Rows);
        prop_assert_eq!(a.inverse().is_ok(), a.rank()? == size);
        if let Ok(inverse) = a.inverse() {
            assert_same(a.product(&inverse)?.values(), &unit(size), 1e-9);
            assert_same(a.product(&a.solve(&b)?)?.values(), b.values(), 1e-9);
            let back = a.power(-2, &Interrupt::default())?.values() * a.values();
            assert_same(&back, inverse.values(), 1e-9);
        }
    }

    #[test]
    fn units_do_not_make_a_matrix_singular((a, _) in squares()) {
        let size = a.count(Axis::Rows);
        let sizes = DMatrix::from_fn(size, size, |i, j| f64::from(i == j) * 1e-4f64.powi(i as i32));
        let covariance = a.values() * a.values().transpose() + unit(size);
        let inverse = NamedMatrix::new(&sizes * &covariance * &sizes)?.inverse()?;
        assert_same(&(&sizes * inverse.values() * &sizes * covariance), &unit(size), 1e-9);
    }

    #[test]
    fn products_keep_their_laws((a, b) in squares()) {
        let product = a.product(&b)?;
        let reversed = b.transpose()?.product(&a.transpose()?)?;
        assert_same(product.transpose()?.values(), reversed.values(), 1e-14);
        prop_assert!((product.determinant()? - a.determinant()? * b.determinant()?).abs() < 1e-8);
        prop_assert!((product.trace()? - a.transpose()?.dot(&b)?).abs() < 1e-12);
        let fifth = (0..5).fold(unit(a.count(Axis::Rows)), |power, _| power * a.values());
        assert_same(a.power(5, &Interrupt::default())?.values(), &fifth, 1e-12);
        // vec(A B A') = (A ⊗ A) vec(B)
        let stacked = |m: &NamedMatrix| m.reshape(m.cells().len(), None);
        let right = a.kronecker(&a)?.product(&stacked(&b)?)?;
        assert_same(stacked(&product.product(&a.transpose()?)?)?.values(), right.values(), 1e-13);
    }

    #[test]
    fn residuals_are_orthogonal_to_the_regressors(x in shaped(9, 3), y in shaped(9, 2)) {
        prop_assume!(x.rank()? == 3);
        let residuals = y.values() - x.product(&x.least_squares(&y)?)?.values();
        assert_same(&(x.values().transpose() * residuals), &DMatrix::zeros(3, 2), 1e-12);
        let blocks = [Block::Matrix(x.clone()), Block::Matrix(x.map(&|x| 0.3 * x)?)];
        prop_assert!(NamedMatrix::stack(Axis::Columns, &blocks)?.least_squares(&y).is_err());
    }

    #[test]
    fn factors_multiply_to_the_matrix(a in any_shape()) {
        let [u, s, v] = a.svd()?;
        let order = s.cells().len();
        let whole = u.product(&s.diagonal()?)?.product(&v.transpose()?)?;
        assert_same(whole.values(), a.values(), 1e-12);
        assert_same(&v.values().tr_mul(v.values()), &unit(order), 1e-12);
        assert_same(a.singular_values()?.values(), s.values(), 1e-12);
        let [q, r] = a.qr()?;
        assert_same(q.product(&r)?.values(), a.values(), 1e-13);

        let gram = a.transpose()?.product(&a)?;
        let [values, vectors] = gram.eigen(None, &Interrupt::default())?;
        let scaled = vectors.product(&values.diagonal()?)?;
        assert_same(gram.product(&vectors)?.values(), scaled.values(), 1e-12);
        let leading = values.slice(&Selection::Span(0, Some(order as i64)), &Selection::All)?;
        assert_same(leading.values(), s.map(&|x| x * x)?.values(), 1e-12);
        if let Ok(lower) = gram.cholesky() {
            assert_same(lower.product(&lower.transpose()?)?.values(), gram.values(), 1e-13);
        } else {
            prop_assert!(a.rank()? < a.count(Axis::Columns));
        }
    }

    #[test]
    fn eigenvalues_give_the_trace_and_the_determinant((a, _) in squares()) {
        let values = a.eigenvalues()?;
        let sum: nalgebra::Complex<f64> = values.iter().sum();
        let product: nalgebra::Complex<f64> = values.iter().product();
        prop_assert!((sum - a.trace()?).norm_sqr() < 1e-22);
        prop_assert!((product - a.determinant()?).norm_sqr() < 1e-18);
        if let Ok([values, vectors]) = a.eigen(None, &Interrupt::default()) {
            let scaled = vectors.product(&values.diagonal()?)?;
            assert_same(a.product(&vectors)?.values(), scaled.values(), 1e-9);
        }
    }

    #[test]
    fn the_exponential_turns_sums_into_products((a, _) in squares()) {
        let (forth, back) = (a.exponential()?, a.map(&|x| -x)?.exponential()?);
        assert_same(forth.product(&back)?.values(), &unit(a.count(Axis::Rows)), 1e-10);
        prop_assert!((forth.determinant()?.ln() - a.trace()?).abs() < 1e-10);
    }

    #[test]
    fn a_stack_slices_back_into_its_parts(a in any_shape()) {
        let blocks = [Block::Number(7.0), Block::Matrix(a.clone())];
        let (all, rest) = (Selection::All, Selection::Span(1, None));
        prop_assert_eq!(&NamedMatrix::stack(Axis::Rows, &blocks)?.slice(&rest, &all)?, &a);
        prop_assert_eq!(&NamedMatrix::stack(Axis::Columns, &blocks)?.slice(&all, &rest)?, &a);
    }
}
