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

/// Reads a table, or gives it another title. `row` is an entry of the first column. Values come
/// back as decimals, whatever unit the table prints in.
///
/// ```rhai
/// let summary = sample_data("treasury_par_monthly").summary();
/// print([summary.rows, summary.columns, summary.column("sd"), summary.value("10y", "mean")]);
/// print(summary.titled("Table 1"));
/// ```
fn table.rows;
fn table.columns;
fn table.column(name);
fn table.value(row, column);
fn table.titled(title);

/// Tables that describe each column. The summary has count, mean, sd, skewness, kurtosis, min and
/// max. The standard deviation has divisor n − 1; skewness and kurtosis have divisor n, and a
/// normal law has kurtosis 3. Each correlation uses the dates that both columns have.
///
/// ```rhai
/// let quotes = sample_data("treasury_par_monthly");
/// print(quotes.summary());
/// print(quotes.diff().correlations());
/// print(quotes.autocorrelations([1, 12]));
/// ```
fn panel.summary();
fn panel.correlations();
fn panel.autocorrelations(lags);

/// Principal components, with a table of loadings, an array of shares of the variance and a panel
/// of scores. They come from the covariance matrix of the dates without gaps, and each is signed so
/// that the last column loads positively.
///
/// Options:
/// - `count`: how many to keep
///
/// ```rhai
/// let components = sample_data("treasury_par_monthly").principal_components(#{ count: 3 });
/// print([components.loadings, components.explained, components.scores]);
/// ```
fn panel.principal_components(options?);
fn components.loadings;
fn components.explained;
fn components.scores;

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

/// What a regression found. Coefficients and standard errors are maps by name, and the fitted
/// values and residuals are panels.
///
/// ```rhai
/// let changes = sample_data("treasury_par_monthly").diff();
/// let line = ols(changes.select("5y"), changes.select("10y"));
/// print([line.params, line.errors, line.r_squared, line.adjusted_r_squared]);
/// print([line.param_table, line.fitted, line.residuals]);
/// ```
fn regression.params;
fn regression.errors;
fn regression.param_table;
fn regression.r_squared;
fn regression.adjusted_r_squared;
fn regression.fitted;
fn regression.residuals;

/// Tests that all slopes are zero, that the named ones are, or that they have the values of a map.
/// Each is a Wald test with the regression's own kind of errors.
///
/// ```rhai
/// let changes = sample_data("treasury_par_monthly").diff();
/// let test = ols(changes.select("5y"), changes.select(["1y", "10y"])).f_test(#{ "1y": 0.3, "10y": 0.8 });
/// print([test.statistic, test.df, test.residual_df, test.p_value]);
/// ```
fn regression.f_test(hypothesis?);
fn residual_regression.f_test(hypothesis?);
fn f_test.statistic;
fn f_test.df;
fn f_test.residual_df;
fn f_test.p_value;
