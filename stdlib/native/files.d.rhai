//! Native functions that read and write files.

/// Reads dated series from a CSV or other text file, or an Excel workbook, as it was downloaded.
/// Values are taken as percent and stored as decimals. Where a file can be read in two ways, the
/// error names the option that settles it.
///
/// Options:
/// - `units`: "percent", "decimal", "bp" or "raw", or a map of these by column
/// - `sheet`: its name, where several hold dated rows
/// - `maturity_unit`: "years", "months", "weeks" or "days", where maturities are bare numbers
/// - `date_order`: "dmy", "mdy" or "ymd", where the dates fit more than one order
/// - `duplicates`: "first" or "last", where a date appears twice
/// - `decimal`: "." or ",", where every number looks like 1,234
/// - `missing`: the file's own mark of a missing value, such as -999, or an array of them
/// - `columns`: the names of the only columns of values to read
/// - `date_column`, `header`: a name and a line number, where the wrong ones were taken
/// - `encoding`: a label such as "shift_jis", where names come out garbled
///
/// ```rhai
/// save(sample_data("treasury_par_monthly"), "yields.csv");
/// print(read_panel("yields.csv", #{ columns: ["2y", "10y"] }));
/// ```
fn read_panel(path, options?);

/// A bundled panel: "treasury_par_monthly" or "us_gdp_quarterly".
///
/// The first has US Treasury par yields, as monthly means from 1982-01 to 2022-09. The second has
/// nominal (`gdp`) and real (`gdpc1`) US GDP in billions of dollars from 1947 to 2022, dated at
/// each quarter's start.
///
/// ```rhai
/// print(sample_data("treasury_par_monthly"));
/// ```
fn sample_data(name);

/// Writes a result to a file, in the format that the name's ending chooses; `load` reads a .json
/// file back. The file is replaced in one step, so a failure leaves the old one whole.
///
/// - .json keeps models, processes, fits, static curves, panels and tables bit for bit. A fit's
///   file holds all its data.
/// - .csv has every digit, in the printed units, which the headings name. `read_panel` reads a
///   panel back exactly.
/// - .md and .tex are as printed. The LaTeX needs no package.
/// - .svg and .png are for plots.
///
/// Any other result that prints as a table saves as that table, as do models and fits outside JSON.
///
/// Options:
/// - `units`: "decimal" writes a CSV file of the stored values under bare names
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").par_to_zero();
/// let fit = afns().fit(yields, #{ starts: 1 });
/// save(fit, "fit.json");
/// save(load("fit.json").factors, "factors.csv", #{ units: "decimal" });
/// save(fit, "estimates.tex");
/// save(plot(fit), "fit.svg");
/// ```
fn save(value, path, options?);
fn load(path);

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

/// Draws each column through time, with one chart for each unit. A plot prints in the terminal, and
/// saves as SVG or PNG.
///
/// Options:
/// - `dates`: draws the curves of these dates instead
/// - `title`, `x_label`, `y_label`: text, as for every plot
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").par_to_zero();
/// print(plot(yields, #{ dates: ["2000-06-01", "2003-06-01"], title: "Two curves" }));
/// ```
fn panel.plot(options?);

/// Draws the factors, the data beside the fit, the residuals and the loadings.
///
/// Options:
/// - `show`: any of "factors", "fitted", "residuals" and "loadings"
/// - `curve`: only this one
/// - `title`, `x_label`, `y_label`: text
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").par_to_zero();
/// let fit = afns().fit(yields, #{ starts: 1 });
/// print(plot(fit, #{ show: "factors" }));
/// ```
fn fit.plot(options?);
fn filtered.plot(options?);

/// Draws the loadings of each curve, or the curves at a state.
///
/// Options:
/// - `state`: draws yields, forward rates and spreads there
/// - `curve`: only this one's loadings
/// - `max_maturity`: in years
/// - `title`, `x_label`, `y_label`: text
///
/// ```rhai
/// print(plot(vasicek(), #{ state: #{ r: 0.02 }, max_maturity: 30 }));
/// ```
fn model.plot(options?);

/// Draws a result that needs no further choices. A table has each column against its first,
/// simulated paths have fan charts, a specification search has AIC and BIC by step, losses have
/// histograms, and bonds have their yields.
///
/// Options:
/// - `title`, `x_label`, `y_label`: text
///
/// ```rhai
/// print(plot(afns().loadings([1, 2, 5, 10]), #{ title: "Loadings" }));
/// ```
fn table.plot(options?);
fn components.plot(options?);
fn simulation.plot(options?);
fn factor_paths.plot(options?);
fn series_paths.plot(options?);
fn specification_search.plot(options?);
fn losses.plot(options?);
fn bond_set.plot(options?);
