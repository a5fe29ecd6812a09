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
/// - `names`: of the cells. Given a map, they choose its keys in this order.
///
/// ```rhai
/// let v = vector([0.03, -0.01], #{ names: ["level", "slope"] });
/// print(matrix([[1, 0.5]]) * v);
/// ```
fn vector(values, options?);

/// Simple matrices.
///
/// ```rhai
/// print(identity(2) + zeros(2, 2) + diagonal([1, 2]));
/// print(ones(2) + identity(2).diagonal());
/// ```
fn identity(size); // The identity matrix.
fn zeros(rows, columns?); // A matrix of zeros, or without `columns` a vector.
fn ones(rows, columns?); // A matrix of ones, or without `columns` a vector.
fn diagonal(values); // A matrix with a vector or an array on its diagonal.
fn matrix.diagonal(); // The diagonal of a square matrix, or a matrix with a vector on its diagonal.

/// Joins an array of matrices and vectors. A number among them fills one column or row.
///
/// ```rhai
/// let x = hstack([1, vector([1, 2, 3])]);
/// print(vstack([x, identity(2)]));
/// ```
fn hstack(blocks); // Joins matrices and vectors side by side.
fn vstack(blocks); // Joins matrices and vectors one below the other.

/// The size and the names of a matrix.
///
/// ```rhai
/// let a = matrix([[1, 2, 3]], #{ column_names: ["x", "y", "z"] });
/// print([a.rows, a.columns, a.len(), a.row_names, a.column_names]);
/// ```
fn matrix.rows; // The number of rows.
fn matrix.columns; // The number of columns. Unlike a table's, their names are `column_names`.
fn matrix.len(); // The number of rows, which for a vector is its length.
fn matrix.row_names; // The names of the rows, or `()` if they have none.
fn matrix.column_names; // The names of the columns, or `()` if they have none.

/// The cells of a matrix. A row or column is given by its name or its position, which counts from 0,
/// with -1 for the last. `a[i]` is a row of a matrix or a cell of a vector. A vector's cell needs no
/// column.
///
/// ```rhai
/// let a = matrix([[1, 2], [3, 4]], #{ column_names: ["x", "y"] });
/// print([a.value(0, "y"), a[1][0], a.row(-1), a.column("x"), a.with_value(0, 0, 9)]);
/// ```
fn matrix.value(row, column?); // The number in one cell.
fn matrix.row(row); // One row, as a vector.
fn matrix.column(column); // One column, as a vector.
fn matrix.with_value(row, column, value?); // A copy with one cell changed.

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

/// Converts between matrices and other values.
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").select(["1y", "10y"]);
/// let means = yields.to_matrix().column_means();
/// print([means.to_array(), means.to_map(), means.table, means.warnings]);
/// ```
fn matrix.to_array(); // A matrix's rows, or a vector's numbers, as an array.
fn matrix.to_map(); // A vector's numbers, as a map by name.
fn matrix.table; // The matrix as a table.
fn matrix.warnings; // The warnings of what the matrix was made from, as an array of texts.
fn panel.to_matrix(); // The panel as a matrix, whose rows are named by the dates.
fn table.to_matrix(); // The table as a matrix. A first column of text names the rows.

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

/// Arithmetic cell by cell.
///
/// ```rhai
/// let a = matrix([[1, 2], [3, 4]]);
/// print([a.times(a).divided_by(a), a.map(|x| x ** 2), a.log().exp().sqrt().abs()]);
/// ```
fn matrix.times(other); // Multiplies cell by cell, by a matrix of the same shape.
fn matrix.divided_by(other); // Divides cell by cell, by a matrix of the same shape.
fn matrix.map(change); // A matrix of what a closure gives for each cell.
fn matrix.exp(); // The exponential of each cell. `expm` is the matrix exponential.
fn matrix.log(); // The natural logarithm of each cell.
fn matrix.sqrt(); // The square root of each cell.
fn matrix.abs(); // The absolute value of each cell.

/// The transpose, and two products.
///
/// ```rhai
/// let v = vector([1, 2]);
/// print([v * v.transpose(), identity(2).kronecker(v), v.dot(v)]);
/// ```
fn matrix.transpose(); // The matrix with rows and columns exchanged.
fn matrix.kronecker(other); // The Kronecker product.
fn matrix.dot(other); // The sum of the products of the cells.

/// One number from all the cells.
///
/// ```rhai
/// let a = matrix([[1, 2], [3, 4]]);
/// print([a.sum(), a.mean(), a.sd(), a.min(), a.max(), a.norm()]);
/// ```
fn matrix.sum(); // The sum of all cells.
fn matrix.mean(); // The mean of all cells.
fn matrix.sd(); // The standard deviation of all cells, with divisor n − 1.
fn matrix.min(); // The smallest cell.
fn matrix.max(); // The largest cell.
fn matrix.norm(); // The root of the sum of the squares of all cells.

/// Statistics of rows and columns.
///
/// ```rhai
/// let a = matrix([[1, 2], [3, 5], [4, 4]]);
/// print([a.row_sums(), a.column_sums(), a.row_means(), a.column_means()]);
/// print([a.cumulative_sum(), a.centred(), a.covariance()]);
/// ```
fn matrix.row_sums(); // The sum of each row, as a vector.
fn matrix.column_sums(); // The sum of each column, as a vector.
fn matrix.row_means(); // The mean of each row, as a vector.
fn matrix.column_means(); // The mean of each column, as a vector.
fn matrix.cumulative_sum(); // The running sums down each column.
fn matrix.centred(); // The matrix less each column's mean.
fn matrix.covariance(); // The covariance matrix of the columns, with divisor n − 1.

/// Linear systems. The right side b may have several columns. A matrix is refused as singular if its
/// condition number passes 10¹⁴ once it is scaled. These and the decompositions take 1000×1000 at
/// most.
///
/// ```rhai
/// let a = matrix([[4, 1], [2, 3]]);
/// print([a.solve([6, 8]), a.inverse(), a.determinant(), a.trace(), a.rank()]);
/// print(hstack([1, vector([1, 2, 3])]).least_squares([2.1, 3.9, 6.2]));
/// ```
fn matrix.solve(other); // The x with a x = b, for `a.solve(b)`.
fn matrix.least_squares(other); // The x that brings a x nearest to b, for `a.least_squares(b)`.
fn matrix.inverse(); // The inverse of a square matrix.
fn matrix.determinant(); // The determinant of a square matrix.
fn matrix.trace(); // The sum of the diagonal.
fn matrix.rank(); // The number of independent columns.

/// Eigenvalues and eigenvectors. They come by descending real part. `eigen` needs all eigenvalues to
/// be real, as those of a symmetric matrix are. Its `vectors` are the columns of a matrix; each has
/// length 1, and its largest entry is positive.
///
/// Options:
/// - `count`: how many `eigen` gives, from the largest on; a few may come much faster than all
///
/// ```rhai
/// print(matrix([[0.9, -0.2], [0.2, 0.9]]).eigenvalues().map(|z| z.modulus));
/// print(matrix([[2, 1], [1, 2]]).eigen().vectors);
/// ```
fn matrix.eigenvalues(); // The eigenvalues, each as `#{ re, im, modulus }`.
fn matrix.eigen(options?); // Real eigenvalues and their vectors, as `#{ values, vectors }`.

/// Factors of a matrix. Singular values come largest first.
///
/// ```rhai
/// let a = matrix([[4, 1], [1, 3]]);
/// print([a.cholesky(), a.qr().r, a.svd().u, a.singular_values()]);
/// ```
fn matrix.cholesky(); // The lower triangular L with a = L L′.
fn matrix.qr(); // The QR decomposition, as `#{ q, r }`.
fn matrix.svd(); // The singular value decomposition `#{ u, values, v }`, with a = u diagonal(values) v′.
fn matrix.singular_values(); // The singular values alone.

/// The matrix exponential. `exp` works cell by cell.
///
/// ```rhai
/// let generator = matrix([[-0.1, 0.08, 0.02], [0.05, -0.15, 0.1], [0, 0, 0]]);
/// print((5 * generator).expm());
/// ```
fn matrix.expm();
