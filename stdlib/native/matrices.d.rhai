//! Native functions on matrices and vectors.

/// Makes a matrix from an array of rows, a panel, a table or another matrix. A panel's dates name
/// the rows, as does a table's first column if it is text. Every cell must be a finite number, and
/// there may be 10 million.
///
/// `a * b` is the matrix product, and `a ** 3` a power of it. `+` and `-` work cell by cell, on
/// equal shapes. A number in `+`, `-`, `*` or `/` applies to each cell.
///
/// Options:
/// - `row_names`, `column_names`: arrays of texts
///
/// ```rhai
/// let a = matrix([[4, 1], [2, 3]], #{ row_names: ["x", "y"], column_names: ["x", "y"] });
/// print(2 * a * a - a ** 2 + 1);
/// ```
fn matrix(values, options?);

/// Makes a vector from an array, a map, or a matrix or panel of one column. A vector is a matrix of
/// one column, whose cells need only one index. A map's keys name the cells, in sorted order.
///
/// Options:
/// - `names`: of the cells
///
/// ```rhai
/// let v = vector([0.03, -0.01], #{ names: ["level", "slope"] });
/// print(matrix([[1, 0.5]]) * v);
/// ```
fn vector(values, options?);

/// Simple matrices. Without `columns`, `zeros` and `ones` give a vector. `diagonal` puts a vector
/// or an array on the diagonal of a matrix, or takes the diagonal of a square matrix.
///
/// ```rhai
/// print(identity(2) + zeros(2, 2) + diagonal([1, 2]));
/// print(ones(2) + identity(2).diagonal());
/// ```
fn identity(size);
fn zeros(rows, columns?);
fn ones(rows, columns?);
fn diagonal(values);
fn matrix.diagonal();

/// Joins an array of matrices and vectors side by side, or one below the other. A number fills one
/// column or row.
///
/// ```rhai
/// let x = hstack([1, vector([1, 2, 3])]);
/// print(vstack([x, identity(2)]));
/// ```
fn hstack(blocks);
fn vstack(blocks);

/// The size of a matrix, and its names, which are `()` if it has none. `len` counts the rows.
///
/// ```rhai
/// let a = matrix([[1, 2, 3]], #{ column_names: ["x", "y", "z"] });
/// print([a.rows, a.columns, a.len(), a.row_names, a.column_names]);
/// ```
fn matrix.rows;
fn matrix.columns;
fn matrix.len();
fn matrix.row_names;
fn matrix.column_names;

/// Reads a cell, or a row or column as a vector. Each is given by its name or its position, which
/// counts from 0, with -1 for the last. `a[i]` is a row of a matrix or a cell of a vector.
/// `with_value` gives a copy with one cell changed. A vector's cell needs no column.
///
/// ```rhai
/// let a = matrix([[1, 2], [3, 4]], #{ column_names: ["x", "y"] });
/// print([a.value(0, "y"), a[1][0], a.row(-1), a.column("x"), a.with_value(0, 0, 9)]);
/// ```
fn matrix.value(row, column?);
fn matrix.row(row);
fn matrix.column(column);
fn matrix.with_value(row, column, value?);

/// Some rows and columns, each as a range, an array of positions or names, or `()` for all. `1..`
/// leaves out the first, and `0..-1` the last.
///
/// ```rhai
/// let a = matrix([[1, 2, 3], [4, 5, 6]]);
/// print([a.slice(0..1, [2, 0]), a.slice((), 1..)]);
/// ```
fn matrix.slice(rows, columns?);

/// The same cells in another shape, read and filled column by column. Without `columns`, the result
/// is a vector.
///
/// ```rhai
/// print(matrix([[1, 2], [3, 4]]).reshape(4).reshape(1, 4));
/// ```
fn matrix.reshape(rows, columns?);

/// Converts between matrices and other values. `to_array` gives a matrix's rows or a vector's
/// numbers, and `to_map` a vector's numbers by name. `to_matrix` is `matrix(x)`.
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").select(["1y", "10y"]);
/// let means = yields.to_matrix().column_means();
/// print([means.to_array(), means.to_map(), means.table, means.warnings]);
/// ```
fn matrix.to_array();
fn matrix.to_map();
fn matrix.table;
fn matrix.warnings;
fn panel.to_matrix();
fn table.to_matrix();

/// A panel with a date for each row. Columns without names become `x0`, `x1` and so on.
///
/// Options:
/// - `dates`: an array, or a panel that has them; by default the names of the rows
/// - `shown_in`: "percent", "bp" or "raw" (the default); it changes no value
///
/// ```rhai
/// let y = matrix(sample_data("treasury_par_monthly").select(["1y", "10y"]));
/// print((y * vector([-1, 1])).to_panel(#{ shown_in: "bp" }));
/// ```
fn matrix.to_panel(options?);

/// Arithmetic cell by cell. `times` and `divided_by` take a matrix of the same shape, and `map`
/// a closure of one number.
///
/// ```rhai
/// let a = matrix([[1, 2], [3, 4]]);
/// print([a.times(a).divided_by(a), a.map(|x| x ** 2), a.log().exp().sqrt().abs()]);
/// ```
fn matrix.times(other);
fn matrix.divided_by(other);
fn matrix.map(change);
fn matrix.exp();
fn matrix.log();
fn matrix.sqrt();
fn matrix.abs();

/// The transpose, the Kronecker product, and the sum of the products of the cells.
///
/// ```rhai
/// let v = vector([1, 2]);
/// print([v * v.transpose(), identity(2).kronecker(v), v.dot(v)]);
/// ```
fn matrix.transpose();
fn matrix.kronecker(other);
fn matrix.dot(other);

/// One number from all the cells. `sd` has divisor n − 1, and `norm` is the root of the sum of
/// squares.
///
/// ```rhai
/// let a = matrix([[1, 2], [3, 4]]);
/// print([a.sum(), a.mean(), a.sd(), a.min(), a.max(), a.norm()]);
/// ```
fn matrix.sum();
fn matrix.mean();
fn matrix.sd();
fn matrix.min();
fn matrix.max();
fn matrix.norm();

/// Statistics of rows and columns. Sums and means are vectors. `cumulative_sum` runs down each
/// column, `centred` subtracts each column's mean, and the columns' `covariance` has divisor n − 1.
///
/// ```rhai
/// let a = matrix([[1, 2], [3, 5], [4, 4]]);
/// print([a.row_sums(), a.column_sums(), a.row_means(), a.column_means()]);
/// print([a.cumulative_sum(), a.centred(), a.covariance()]);
/// ```
fn matrix.row_sums();
fn matrix.column_sums();
fn matrix.row_means();
fn matrix.column_means();
fn matrix.cumulative_sum();
fn matrix.centred();
fn matrix.covariance();

/// Linear systems. `a.solve(b)` is the x with a x = b, and `a.least_squares(b)` the x that brings
/// a x nearest to b. `b` may have several columns. A matrix is refused as singular if its condition
/// number passes 10¹⁴ once it is scaled. These and the decompositions take 1000×1000 at most.
///
/// ```rhai
/// let a = matrix([[4, 1], [2, 3]]);
/// print([a.solve([6, 8]), a.inverse(), a.determinant(), a.trace(), a.rank()]);
/// print(hstack([1, vector([1, 2, 3])]).least_squares([2.1, 3.9, 6.2]));
/// ```
fn matrix.solve(other);
fn matrix.least_squares(other);
fn matrix.inverse();
fn matrix.determinant();
fn matrix.trace();
fn matrix.rank();

/// Eigenvalues, by descending real part. `eigenvalues` gives each as `#{ re, im, modulus }`. Where
/// all are real, as for a symmetric matrix, `eigen` gives `#{ values, vectors }`: a vector, and a
/// matrix with an eigenvector in each column. Each has length 1, and its largest entry is positive.
///
/// Options:
/// - `count`: how many `eigen` gives, from the largest on; a few may come much faster than all
///
/// ```rhai
/// print(matrix([[0.9, -0.2], [0.2, 0.9]]).eigenvalues().map(|z| z.modulus));
/// print(matrix([[2, 1], [1, 2]]).eigen().vectors);
/// ```
fn matrix.eigenvalues();
fn matrix.eigen(options?);

/// Factors of a matrix. `cholesky` is the lower triangular L with a = L L′. `qr` gives `#{ q, r }`.
/// `svd` gives `#{ u, values, v }`, with a = u diagonal(values) v′ and the largest value first.
///
/// ```rhai
/// let a = matrix([[4, 1], [1, 3]]);
/// print([a.cholesky(), a.qr().r, a.svd().u, a.singular_values()]);
/// ```
fn matrix.cholesky();
fn matrix.qr();
fn matrix.svd();
fn matrix.singular_values();

/// The matrix exponential. `exp` works cell by cell.
///
/// ```rhai
/// let generator = matrix([[-0.1, 0.08, 0.02], [0.05, -0.15, 0.1], [0, 0, 0]]);
/// print((5 * generator).expm());
/// ```
fn matrix.expm();
