//! Native functions on panels.

/// Makes a panel from an array of dates and a map of arrays. `()` is a missing cell.
///
/// Panels take + - * / ** cell by cell, with a number or another panel. Two panels meet on their
/// common dates, and their columns pair up by name; a warning names the first panel's columns that
/// find no partner. If no name is shared, a single column pairs with every column of the other
/// panel, unless both have maturities. Products print as raw numbers.
///
/// Options:
/// - `units`: "decimal" (the default), "percent", "bp" or "raw"
///
/// ```rhai
/// let dates = ["2024-01-05", "2024-01-12"];
/// let mine = panel(dates, #{ "1y": [4.8, 4.6], "10y": [4.0, ()] }, #{ units: "percent" });
/// print(mine.select("10y") - mine.select("1y"));
/// ```
fn panel(dates, columns, options?);

/// What a panel holds.
///
/// ```rhai
/// let quotes = sample_data("treasury_par_monthly");
/// print([quotes.rows, quotes.dates[-1], quotes.columns, quotes.maturities]);
/// ```
fn panel.rows; // The number of dates.
fn panel.dates; // The dates, as an array of texts.
fn panel.columns; // The names of the columns, as an array.
fn panel.maturities; // The years of the columns that have a maturity, as an array.

/// The values of a panel. Rates are decimals, and a missing cell is `()`. A maturity may be spelt
/// "1y", "12m" or 1.
///
/// ```rhai
/// let quotes = sample_data("treasury_par_monthly");
/// print(quotes.value("2000-06-01", "10y"));
/// print(quotes.column("3m").mean());
/// print(quotes.row("2000-06-01"));
/// ```
fn panel.value(date, column); // The number of one date and column.
fn panel.column(name); // One column, as an array.
fn panel.row(date); // The values of one date, as a map.

/// The dates in a span, both ends included. Each end is a day, a month or a year. An empty result
/// is an error.
///
/// ```rhai
/// let quotes = sample_data("treasury_par_monthly");
/// print(quotes.between(1995, "2006-08"));
/// ```
fn panel.between(first, last);

/// Some of the columns, as a new panel.
///
/// ```rhai
/// let quotes = sample_data("treasury_par_monthly");
/// print(quotes.select(["2y", "10y"]));
/// print(quotes.without("3m"));
/// ```
fn panel.select(columns); // The panel with only these columns.
fn panel.without(columns); // The panel without these columns.

/// The panel without the dates on which a value is missing.
///
/// Options:
/// - `how`: "any" (the default), or "all" to drop only the empty dates
///
/// ```rhai
/// let quotes = sample_data("treasury_par_monthly");
/// print(quotes.diff().drop_missing());
/// ```
fn panel.drop_missing(options?);

/// The columns of this panel and of another, or of an array of others.
///
/// Options:
/// - `dates`: "union" (the default) or "common"
///
/// ```rhai
/// let quotes = sample_data("treasury_par_monthly");
/// print(quotes.join(sample_data("us_gdp_quarterly"), #{ dates: "common" }));
/// ```
fn panel.join(others, options?);

/// The names of columns and curves. `split` sorts columns such as BBB_5y under their prefix, plain
/// maturities under `riskfree`, and any other column under its own name.
///
/// ```rhai
/// let quotes = sample_data("treasury_par_monthly");
/// let both = quotes.join((quotes * 0.1).prefix("BBB"));
/// print(both.split().keys());
/// print(quotes.rename(#{ "3m": "bill" }).columns);
/// ```
fn panel.split(); // A map of panels by curve, as a fit takes it.
fn panel.prefix(curve); // Puts a curve's name before each column's, as in BBB_5y.
fn panel.rename(names); // Renames columns, by a map from old names to new ones.

/// A panel against its earlier rows. `rows` is 1 by default.
///
/// ```rhai
/// let quotes = sample_data("treasury_par_monthly");
/// print(quotes.diff(12));
/// print(quotes.lag(1));
/// ```
fn panel.diff(rows?); // The change over so many rows.
fn panel.lag(rows?); // The value so many rows before. A negative lag leads.

/// Changes each cell, or how it prints. A result that is not finite is an error.
///
/// ```rhai
/// let gdp = sample_data("us_gdp_quarterly");
/// print((gdp.log().diff().exp() - 1).abs().shown_in("percent"));
/// ```
fn panel.log(); // The natural logarithm of each cell, which prints as a raw number.
fn panel.exp(); // The exponential of each cell.
fn panel.abs(); // The absolute value of each cell.
fn panel.shown_in(unit); // The same values, printed in "percent", "bp" or "raw".

/// One row for each "weekly", "monthly", "quarterly" or "annual" period that has data. Weeks end on
/// Friday and are dated there, so a holiday Friday takes the day before. An unfinished last period
/// is kept, with a warning; the data's own working week says whether it is finished.
///
/// Options:
/// - `method`: "last" (the default), each column's last value, or "mean"
/// - `date`: "start" or "end" of the period; by default the end for last values, and the start for
///   means of a month or more
///
/// ```rhai
/// let quotes = sample_data("treasury_par_monthly");
/// print(quotes.between("1990", "2019").resample("annual", #{ method: "mean" }));
/// ```
fn panel.resample(frequency, options?);

/// Interpolates each column to other dates, by a natural cubic spline. `dates` is an array, another
/// panel, or a frequency. It does not extrapolate. A spline uses later values, so it does not belong
/// in a forecast study.
///
/// ```rhai
/// print(sample_data("us_gdp_quarterly").interpolate("monthly"));
/// ```
fn panel.interpolate(dates);

/// Turns par yields into continuously compounded zero rates, which is what models are fitted to.
///
/// On each date it finds the discount curve that prices every quoted bond at par, with the log
/// discount factor a natural cubic spline through zero and the quoted maturities. A quote shorter
/// than one coupon period is a simple rate, as a Treasury bill's is. Missing cells stay missing.
/// Where the short maturities are missing, the early coupons are discounted by extrapolation, which
/// is less accurate.
///
/// Options:
/// - `frequency`: coupons a year, 2 by default
///
/// ```rhai
/// print(sample_data("treasury_par_monthly").par_to_zero());
/// ```
fn panel.par_to_zero(options?);

/// Converts rates from or to "annual", "semiannual", "quarterly", "monthly", "simple" or
/// "simple_then_annual" compounding. The compounding "simple_then_annual" is simple below one year,
/// as in Christensen and Lopez.
///
/// ```rhai
/// let quotes = sample_data("treasury_par_monthly");
/// print(quotes.to_continuous("semiannual").from_continuous("annual"));
/// ```
fn panel.to_continuous(compounding); // Turns rates with this compounding into continuous ones.
fn panel.from_continuous(compounding); // Turns continuous rates into ones with this compounding.

/// Zero yields from the Federal Reserve's columns BETA0 to BETA3, TAU1 and TAU2.
///
/// ```rhai
/// let params = #{ BETA0: [0.04], BETA1: [-0.01], BETA2: [0.02], BETA3: [0.01], TAU1: [1.5], TAU2: [9] };
/// print(panel(["2024-01-05"], params).svensson_yields([1, 5, 10]));
/// ```
fn panel.svensson_yields(maturities);
