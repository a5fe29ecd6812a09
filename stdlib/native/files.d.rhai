//! Native functions that read data files.

/// Reads dated series from a CSV or other text file, or an Excel workbook, as it was downloaded.
/// Values are taken as percent and stored as decimals. Where a file can be read in two ways, the
/// error names the option that settles it, and `.reading` shows what was decided.
///
/// Options:
/// - `units`: "percent", "decimal", "bp" or "raw", or a map of these by column or curve
/// - `sheet`: its name, where several hold dated rows
/// - `separator`: the mark between cells, such as "@"; or "tab", "space", or "spaces" for two or more
/// - `maturities`: years or labels, as an array for all columns from the left or as a map for some;
///   false keeps the file's names
/// - `maturity_unit`: "years", "months", "weeks" or "days", where maturities are bare numbers
/// - `date_column`: its name; or the names of the year, month and day; or those of several columns
///   that each date the values beside them
/// - `date_order`: "dmy", "mdy" or "ymd", where the dates fit more than one order
/// - `date_origin`: the date from which plain numbers count days, if not Excel's
/// - `series_column`: the names of the columns that say which series a row belongs to
/// - `duplicates`: "first" or "last", where a date appears twice
/// - `decimal`: "." or ",", where every number looks like 1,234
/// - `missing`: the file's own mark of a missing value, such as -999, or an array of them
/// - `columns`: the names of the only columns of values to read
/// - `header`: the number of the line that names the columns
/// - `encoding`: a label such as "shift_jis", where names come out garbled
///
/// ```rhai
/// save(sample_data("treasury_par_monthly"), "yields.csv");
/// print(read_panel("yields.csv", #{ columns: ["2y", "10y"] }));
/// ```
fn read_panel(path, options?);

/// Reads curves without dates: rates by maturity, down a column or along a row. The result is a
/// table of `maturity`, in years, and a column of decimals for each curve. `fit_curve` takes it,
/// and so does any option `discount` if it holds one curve.
///
/// Options:
/// - `columns`: the names of the only curves to read
/// - `maturity_unit`: "years", "months", "weeks" or "days", where maturities are bare numbers
/// - `units`, `sheet`, `separator`, `header`, `decimal`, `missing`, `encoding`: as for `read_panel`
///
/// ```rhai
/// save(table(["tenor", "Euro"], [["1y", 3.1], ["2y", 2.85], ["5y", 2.6]]), "curve.csv");
/// print(read_curve("curve.csv"));
/// ```
fn read_curve(path, options?);

/// Reads the means or medians of the Philadelphia Fed's Survey of Professional Forecasters, which
/// has the columns YEAR and QUARTER. The result has a column for each horizon, as `model.survey`
/// takes it, and is dated on the 15th of each quarter's second month.
///
/// TBILL3 to TBILL6 become 3m, 6m, 9m and 1y, and likewise for any variable. Averages such as
/// BILL10 and CPI5YR become 10y and 5y. The past and the present quarter and the calendar years are
/// left out, as `.reading` shows.
///
/// Options:
/// - `series`: a variable such as "TBILL" or "BILL10", where the sheet has several
/// - `units`, `sheet`, `separator`, `header`, `decimal`, `missing`, `encoding`: as for `read_panel`
///
/// ```rhai
/// save(table(["YEAR", "QUARTER", "TBILL3", "TBILL6"], [[2020, 1, 1.5, 1.6], [2020, 2, 0.1, 0.2]]), "made_up.csv");
/// print(read_survey("made_up.csv"));
/// ```
fn read_survey(path, options?);

/// How a file was read. A panel keeps it through `between`, `select` and `without`, and a
/// portfolio has that of the last file added. A value that comes from no file has `()`. It is not
/// saved.
///
/// ```rhai
/// print(sample_data("treasury_par_monthly").reading);
/// ```
fn panel.reading;
fn table.reading;
fn portfolio.reading;

/// The parts of a reading.
///
/// ```rhai
/// let reading = sample_data("treasury_par_monthly").reading;
/// print(reading.choices.value("separator", "value"));
/// print([reading.columns, reading.left_out.rows, reading.warnings]);
/// ```
fn reading.choices; // A table of each decision, such as the sheet or the separator, with its reason.
fn reading.columns; // A table of each column's heading and units.
fn reading.left_out; // A table of everything in the file that was not used.
fn reading.warnings; // The reader's warnings, as an array of texts.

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
