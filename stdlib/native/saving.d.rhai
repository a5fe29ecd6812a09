//! Native functions that save and load results.

/// Writes a result to a file, in the format that the name's ending chooses. The file is replaced in
/// one step, so a failure leaves the old one whole. It keeps its owner and mode, and links to it stay.
///
/// - .json keeps models, processes, fits, filtered results, simulated samples, static curves, panels,
///   tables, Monte Carlo figures and the tests that compare models bit for bit, and also numbers,
///   text, and maps and arrays of all these. The file of a fit or a filtered result holds all its
///   data. `load` filters those again, and warns if the likelihood is no longer the saved one.
/// - .csv has every digit, in the printed units, which the headings name. `read_panel` reads a
///   panel back exactly.
/// - .xlsx has every digit too, and dates as dates. `read_panel` reads a panel back.
/// - .tex, .md and .html are as printed. A table in LaTeX needs no package.
/// - .pdf, .svg and .png are for plots.
///
/// Any other result that prints as a table saves as that table, as do models, fits and tests outside
/// JSON. A map or an array of numbers saves as a table too. One of results saves as one table after
/// another, or a sheet for each, except to .csv.
///
/// Options:
/// - `units`: "decimal" writes a CSV file of the stored values under bare names
/// - `symbols`: whether a document shows parameters as their symbols; by default only `side_by_side` and `kp_table` do
/// - `booktabs`: true draws a LaTeX table with the rules of that package
/// - `label`: of a LaTeX table, for references to it
/// - `paged`: whether a LaTeX table is fitted to the page, and continued on the next; by default one of estimates or of over 100 rows is
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").par_to_zero();
/// let fit = afns().fit(yields, #{ starts: 1 });
/// save(fit, "fit.json");
/// save(load("fit.json").factors, "factors.csv", #{ units: "decimal" });
/// save(#{ fit: fit, rmse: fit.rmse, early: fit.model.filter(yields.between("1995", "1999")) }, "all.json");
/// save(fit, "estimates.tex");
/// save(plot(fit), "fit.svg");
/// ```
fn save(value, path, options?);
fn load(path); // Reads back a .json file that `save` wrote.

/// Any result as one line of JSON, for other programs. `save` writes the form that `load` reads.
///
/// A result becomes an object with its `type` and all its properties, except a distribution's
/// `values`. A panel or table has `title`, `columns`, `notes` and `rows`, each row an object by
/// column. A plot or an expression has its `text`. Rates are decimals. A missing value, a NaN and
/// an infinity are `null`.
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").par_to_zero();
/// let fit = afns().fit(yields, #{ starts: 1 });
/// print(to_json(#{ loglik: fit.loglik, params: fit.params, errors: fit.residual_table }));
/// ```
fn to_json(value);

/// What to know before using a result, as an array of texts. A result has its own warnings and those
/// of every result that it was made from; only a fit starts afresh. They print below it and are saved
/// with it, except in CSV files and pictures. Each goes to standard error once, when it arises.
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").between("2004", "2006").par_to_zero();
/// let premium = vasicek().fit(yields, #{ starts: 1 }).term_premium("50y");
/// print(premium.diff().warnings);
/// ```
fn bond_set.warnings;
fn components.warnings;
fn dickey_fuller.warnings;
fn dm_test.warnings;
fn f_test.warnings;
fn factor_paths.warnings;
fn forecast.warnings;
fn kernel_estimate.warnings;
fn model.warnings;
fn monte_carlo.warnings;
fn panel.warnings;
fn plot.warnings;
fn process.warnings;
fn regression.warnings;
fn residual_regression.warnings;
fn series_paths.warnings;
fn simulation.warnings;
fn table.warnings;
