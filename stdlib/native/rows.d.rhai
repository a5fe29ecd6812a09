//! Native functions on the rows of panels and tables.

/// How often the dates come: "business-daily", "six-day-week", "daily", "weekly", "monthly",
/// "quarterly" or "irregular". Some dates may be skipped.
///
/// ```rhai
/// print(sample_data("treasury_par_monthly").frequency);
/// ```
fn panel.frequency;

/// A panel with the rows of another, or of an array of others, in the order of their dates. Columns
/// pair up by name. One that a panel lacks is missing there, with a warning.
///
/// Options:
/// - `duplicates`: "first" or "last" says which panel counts where two have different values for
///   one cell; by default that is an error
///
/// ```rhai
/// let quotes = sample_data("treasury_par_monthly");
/// print(quotes.between(1990, 1994).append(quotes.between(1995, 1999)));
/// ```
fn panel.append(others, options?);

/// A statistic of each column over the `window` rows that end at each date: "mean", "sd", "median",
/// "sum", "min", "max", or a closure that takes an array of the values.
///
/// Options:
/// - `min_count`: the fewest values for a result; by default the whole window
///
/// ```rhai
/// let changes = sample_data("treasury_par_monthly").select("10y").diff();
/// print(changes.rolling(12, "sd"));
/// ```
fn panel.rolling(window, statistic, options?);

/// A panel of what a closure gives for each row. The closure takes a map of the row's values, with
/// `()` for a missing one, and may also take the date. It gives a number, a map of numbers for
/// several columns, or `()`.
///
/// Options:
/// - `name` ("value"): of the column, where the closure gives a number
/// - `shown_in`: "percent", "bp" or "raw" (the default); it changes no value
///
/// ```rhai
/// let quotes = sample_data("treasury_par_monthly").between(2000, 2001);
/// print(quotes.map(|y| 2 * y["5y"] - y["2y"] - y["10y"], #{ name: "butterfly", shown_in: "bp" }));
/// ```
fn panel.map(change, options?);

/// Parts of a table. Values are decimals, whatever unit prints. The closure of `filter` gets each
/// row as a map, and may also take its position.
///
/// ```rhai
/// let summary = sample_data("treasury_par_monthly").summary();
/// print(summary.filter(|row| row.mean > 0.04).select(["series", "mean", "sd"]).without("sd"));
/// print(summary.row_at(-1));
/// ```
fn table.filter(test); // The rows for which a closure is true.
fn table.row_at(index); // The row at a position, as a map. Rows count from 0, and -1 is the last.
fn table.select(columns); // The table with only these columns.
fn table.without(columns); // The table without these columns.

/// A table sorted by a column, by an array of columns in turn, or by what a closure gives for each
/// row. Equal rows keep their order, and missing cells come last.
///
/// Options:
/// - `descending`: true for the largest first
///
/// ```rhai
/// print(sample_data("treasury_par_monthly").summary().sort_by("sd", #{ descending: true }));
/// ```
fn table.sort_by(key, options?);

/// A table with a new or replaced column, from an array, a vector, or a closure of each row.
///
/// Options:
/// - `shown_in`: "percent", "bp" or "raw" (the default); it changes no value
///
/// ```rhai
/// let summary = sample_data("treasury_par_monthly").summary();
/// print(summary.with_column("range", |row| row.max - row.min, #{ shown_in: "percent" }));
/// ```
fn table.with_column(name, values, options?);
