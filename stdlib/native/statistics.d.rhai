//! Native functions on tables, and statistics of panels.

/// Makes a table from the names of its columns and an array of rows. A cell is a number, text or
/// `()`.
///
/// Options:
/// - `title`: text above the table
///
/// ```rhai
/// print(table(["rating", "spread"], [["A", 0.008], ["BBB", 0.015]], #{ title: "Spreads" }));
/// ```
fn table(columns, rows, options?);

/// What a table holds. Values come back as decimals, whatever unit the table prints in.
///
/// ```rhai
/// let summary = sample_data("treasury_par_monthly").summary();
/// print([summary.rows, summary.columns, summary.column("sd"), summary.value("10y", "mean")]);
/// print(summary.titled("Table 1"));
/// ```
fn table.rows; // The number of rows.
fn table.columns; // The names of the columns, as an array.
fn table.column(name); // One column, as an array.
fn table.value(row, column); // One cell. `row` is an entry of the first column, not a position.
fn table.titled(title); // The table with another title.

/// Tables that describe each column. The standard deviation has divisor n − 1. Skewness and kurtosis
/// have divisor n, and a normal law has kurtosis 3.
///
/// ```rhai
/// let quotes = sample_data("treasury_par_monthly");
/// print(quotes.summary());
/// print(quotes.diff().correlations());
/// print(quotes.autocorrelations([1, 12]));
/// ```
fn panel.summary(); // A table of each column's count, mean, sd, skewness, kurtosis, min and max.
fn panel.correlations(); // A table of the correlation of each pair of columns, on the dates that both have.
fn panel.autocorrelations(lags); // A table of each column's autocorrelations at these lags.

/// The principal components of a panel's columns. They come from the covariance matrix of the dates
/// without gaps, and each is signed so that the last column loads positively.
///
/// Options:
/// - `count`: how many to keep
///
/// ```rhai
/// let components = sample_data("treasury_par_monthly").principal_components(#{ count: 3 });
/// print([components.loadings, components.explained, components.scores]);
/// ```
fn panel.principal_components(options?);
fn components.loadings; // A table of each column's loading on each component.
fn components.explained; // Each component's share of the variance, as an array.
fn components.scores; // A panel of the components through time.

/// Regresses a panel of one column on another panel's columns by least squares, over the dates
/// without gaps.
///
/// Options:
/// - `errors`: "classical" (the default), "robust" (White) or "newey_west"; the last two are scaled
///   by n / (n − k)
/// - `lags`: for Newey-West errors; by default 4 (n / 100)^(2/9), rounded down
/// - `constant`: with false there is none, and R² is measured around zero
///
/// ```rhai
/// let changes = sample_data("treasury_par_monthly").diff();
/// print(ols(changes.select("5y"), changes.select(["1y", "10y"]), #{ errors: "newey_west" }));
/// ```
fn ols(y, x, options?);

/// What a regression found.
///
/// ```rhai
/// let changes = sample_data("treasury_par_monthly").diff();
/// let line = ols(changes.select("5y"), changes.select("10y"));
/// print([line.params, line.errors, line.r_squared, line.adjusted_r_squared]);
/// print([line.param_table, line.fitted, line.residuals]);
/// ```
fn regression.params; // The coefficients, as a map by name.
fn regression.errors; // The coefficients' standard errors, as a map by name.
fn regression.param_table; // A table of the coefficients and their standard errors.
fn regression.r_squared; // The share of the variance that the regression explains.
fn regression.adjusted_r_squared; // R², adjusted for the number of coefficients.
fn regression.fitted; // A panel of the fitted values.
fn regression.residuals; // A panel of the data less the fitted values.

/// An F-test of a regression's coefficients. It tests that all slopes are zero, that the named ones
/// are, or that they have the values of a map. Each is a Wald test with the regression's own kind of
/// errors.
///
/// ```rhai
/// let changes = sample_data("treasury_par_monthly").diff();
/// let test = ols(changes.select("5y"), changes.select(["1y", "10y"])).f_test(#{ "1y": 0.3, "10y": 0.8 });
/// print([test.statistic, test.df, test.residual_df, test.p_value]);
/// ```
fn regression.f_test(hypothesis?);
fn residual_regression.f_test(hypothesis?);
fn f_test.statistic; // The F statistic.
fn f_test.df; // The number of restrictions.
fn f_test.residual_df; // The degrees of freedom of the denominator.
fn f_test.p_value; // The p-value by the F law.
