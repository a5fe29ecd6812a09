//! Native functions on bond quotes and static curves.

/// Reads quotes of coupon bonds from a file, or from a table that stands for one. Each row is one
/// bond on one date, with columns such as id, date, class, coupon, maturity and price.
///
/// Options:
/// - `cash_flows`: a second file or table with id, pay_date, amount (principal included) and, if
///   the payments differ by quote, date. Coupon and maturity are then optional.
/// - `date`, `class`: for a file without such a column
/// - `frequency`: 1, 2, 4 or 12, or "annual", "semiannual", "quarterly", "monthly". The default is
///   1, with a warning unless the file has accrued interest.
/// - `day_count`: "act/act" (ICMA, the default), "act/act isda", "act/365", "act/365 canada",
///   "act/360", "30/360" (US) or "30e/360"
/// - `last_period`: whether `market_ytm` is "compounded" (the default) or "simple" once no coupon is
///   left before maturity
/// - `settlement_lag`: business days, from 0 (the default) to 30
/// - `ex_dividend_days`: a buyer who settles fewer business days before a coupon does not get it; 7
///   for gilts
/// - `holidays`: dates that, like weekends, are not business days
/// - `end_of_month`: a bond that matures at a month's end pays at month ends; true by default
/// - `prices`: whether price, bid and ask are "clean" (the default) or "dirty"
/// - `price_format`: "decimal"; "32nds", under which 93.264 is 93 and 26.5/32; or "discount", for
///   bills quoted by their discount rates. An array names two. Prices such as 101-12 need none.
/// - `face`: the principal for which money is quoted. Unless it is given, it is 100, and prices
///   under 2.5 or over 400 are refused.
/// - `units`: of coupons and discount rates, "percent" by default; if none reaches 0.2, the reader
///   asks
/// - `missing_coupon`: "zero" takes a bond without a coupon to pay none, and "drop" leaves it out
/// - `indexed`, `floating`: "keep" or "drop" index-linked and floating-rate bonds. By default they
///   are left out with a warning, unless the indexed ones are alone or in a class of their own.
/// - `matured`: "drop" leaves out matured bonds, which are otherwise an error
/// - `columns`: a map of your own headings, by the name that they stand for
/// - `duplicates`, `sheet`, `header`, `separator`, `encoding`, `date_order`, `date_origin`,
///   `decimal`, `missing`: as for `read_panel`
///
/// ```rhai
/// let quotes = table(["id", "coupon", "maturity", "price"], [["S1", 2, "2026-09-15", 96.9]]);
/// print(read_bonds(quotes, #{ date: "2024-01-15", frequency: 2 }));
/// ```
fn read_bonds(source, options?);

/// A bundled set of SIMULATED quotes to try things on. It has ten bonds in each of the classes
/// Treasury and A, on three dates in 2024.
///
/// ```rhai
/// print(sample_bonds());
/// ```
fn sample_bonds();

/// What a set of bonds holds. Saved as CSV, `table` and `cash_flows` read back together.
///
/// ```rhai
/// let bonds = sample_bonds().on("2024-01-31").group("Treasury");
/// print([bonds.rows, bonds.ids, bonds.dates, bonds.classes, bonds.columns]);
/// print([bonds.table, bonds.cash_flows]);
/// ```
fn bond_set.rows; // The number of quotes.
fn bond_set.ids; // The bonds' ids, as an array.
fn bond_set.dates; // The dates that have quotes, as an array.
fn bond_set.classes; // The names of the classes, as an array.
fn bond_set.columns; // The names of the file's columns and of the computed ones.
fn bond_set.table; // A table with a row for each quote.
fn bond_set.cash_flows; // A table of the bonds' payments.

/// How the quotes were read: the file's layout, the price format, the units and conventions, each
/// row that was left out, and the warnings. A part of a set keeps it; joined sets have none.
///
/// ```rhai
/// print(sample_bonds().reading);
/// ```
fn bond_set.reading;

/// The columns of a set of bonds. Beside the file's own, these are computed:
///
/// - `clean_price`, `accrued` and `dirty_price`, per 100
/// - `ytm`, the continuously compounded yield to maturity, and Macaulay's `duration` at it
/// - `market_ytm`, compounded at the coupon frequency, and its `modified_duration`
/// - `years` to maturity, and `age` since issue
/// - `price_changes`, the share of a bond's quotes whose clean price differs from the one before
///
/// ```rhai
/// let bonds = sample_bonds().on("2024-01-31").group("Treasury");
/// print(bonds.value("T34", "modified_duration"));
/// print(bonds.with_column("is_long", bonds.column("years").map(|t| if t > 10 { 1 } else { 0 })));
/// ```
fn bond_set.column(name); // One column, as an array with a value for each quote.
fn bond_set.value(id, column); // One bond's value in a column.
fn bond_set.with_column(name, values); // The set with a further column, from an array.

/// Some of the quotes, as a new set.
///
/// ```rhai
/// let bonds = sample_bonds().between("2024-01", "2024-02").group("A").without("A24");
/// print(bonds.on("2024-01-31").maturing(2, 10).select(["A27", "A30"]));
/// print(bonds.keep(bonds.column("sector").map(|sector| sector == "bank")));
/// ```
fn bond_set.group(classes); // The quotes of one class, or of an array of classes.
fn bond_set.select(ids); // The quotes of these bonds.
fn bond_set.without(ids); // The quotes of all bonds but these.
fn bond_set.on(date); // The quotes of one date.
fn bond_set.between(first, last); // The quotes in a span of dates.
fn bond_set.maturing(shortest, longest); // The quotes whose years to maturity lie in this range.
fn bond_set.keep(flags); // The quotes that have true in an array.

/// Sets of bonds put together.
///
/// ```rhai
/// let bonds = sample_bonds();
/// print(bonds.group("A").join(bonds.group("Treasury")).regroup(#{ all: ["A", "Treasury"] }).classes);
/// ```
fn bond_set.regroup(classes); // The set with its classes merged or renamed, by a map from new names to old ones.
fn bond_set.join(others); // The quotes of this set and of another, or of an array of others.

/// Bonds against a zero curve. The result is an array with a value for each quote.
///
/// ```rhai
/// let bonds = sample_bonds().on("2024-01-31").group("Treasury");
/// let curve = fit_curve(bonds, "nelson_siegel");
/// print(bonds.price(curve));
/// print(sample_bonds().on("2024-01-31").group("A").z_spread(curve));
/// ```
fn bond_set.price(curve); // Each bond's dirty price on the curve.
fn bond_set.z_spread(curve); // What must be added to the curve's zero yields to give each bond's quoted price.

/// Fits a "nelson_siegel" or "svensson" zero curve to the quotes of one date, or to zero yields.
/// These are two arrays, or a table with a column `maturity`. The search is global and needs no
/// starting values.
///
/// Options:
/// - `column`: the yields to fit, where a table has several columns of them
/// - `weights`: "equal" (the default), or "inverse_duration", which divides each price error by the
///   bond's duration before it is squared
/// - `target`: "prices" (the default), or "yields" to minimise the errors in the bonds' ytm
/// - `loss`: "squared" (the default), or "huber", which counts an error only linearly beyond 1.345
///   standard deviations, estimated from the median error
/// - `short_rate`: fixes beta0 + beta1 at a rate, or at the "median" of the yields under one year
/// - `decay`: fixes tau1, or both decay times as an array
/// - `decay_bounds`: for the decay times, [0.05, 30] years by default
/// - `decay_ratio`: the longer decay time is at least this times the shorter, 1.1 by default
///
/// ```rhai
/// let bonds = sample_bonds().on("2024-01-31").group("Treasury");
/// print(fit_curve(bonds, "nelson_siegel", #{ weights: "inverse_duration" }));
/// print(fit_curve([1, 2, 5, 10, 25], [0.0039, 0.0061, 0.0166, 0.0258, 0.0332], "nelson_siegel", #{}));
/// ```
fn fit_curve(bonds_or_table, form, options?);
fn fit_curve(maturities, yields, form, options?);

/// Makes a zero curve from published parameters, in decimals and years. A curve serves wherever a
/// discount or initial curve is taken. It saves as JSON with its quoted and fitted values, but not
/// the bonds' other columns.
///
/// ```rhai
/// let bonds = sample_bonds().on("2024-01-31").group("Treasury");
/// let curve = fit_curve(bonds, "nelson_siegel");
/// print([curve.date, curve.on_bound, curve.warnings]);
/// print(static_curve(curve.params));
/// ```
fn static_curve(params);
fn curve.params; // The curve's parameters, as a map.
fn curve.date; // The date of the quotes that the curve was fitted to.
fn curve.on_bound; // The names of the parameters that ended on a bound.
fn curve.warnings; // The curve's warnings, as an array of texts.

/// Rates and prices on a static curve. A maturity is a number of years, a label or an array. A
/// fitted curve warns of one that is over 1.5 times the longest in its data.
///
/// Options:
/// - `frequency`: coupons a year, 1 by default
///
/// ```rhai
/// let curve = static_curve(#{ beta0: 0.04, beta1: -0.01, beta2: 0.02, tau1: 2 });
/// print([curve.zero_yield([1, 10]), curve.zero_price(5), curve.forward_rate("3m"), curve.par_rate(10)]);
/// ```
fn curve.zero_yield(maturity); // The continuously compounded zero yield.
fn curve.zero_price(maturity); // The discount factor.
fn curve.forward_rate(maturity); // The instantaneous forward rate.
fn curve.par_rate(maturity, options?); // The coupon at which a new bond costs par.

/// Draws a curve, with the quotes that it was fitted to.
///
/// Options:
/// - `max_maturity`: in years
/// - those of every plot
///
/// ```rhai
/// let bonds = sample_bonds().on("2024-01-31").group("Treasury");
/// print(plot(fit_curve(bonds, "nelson_siegel"), #{ max_maturity: 25 }));
/// ```
fn curve.plot(options?);

/// Fits a "nelson_siegel" or "svensson" curve to each date and class. The data are a set of bonds,
/// or a panel of zero yields.
///
/// Options:
/// - `decay`: as for `fit_curve`; or "common", for the same decay times on all dates of a class, at
///   the least total error
/// - `min_bonds`: with fewer, the date is a gap; by default the free parameters plus one
/// - `weights`, `target`, `loss`, `short_rate`, `decay_bounds`, `decay_ratio`: as for `fit_curve`
///
/// ```rhai
/// print(fit_curves(sample_bonds(), "nelson_siegel", #{ decay: "common" }));
/// ```
fn fit_curves(data, form, options?);

/// A map of panels, as credit models take it. The benchmark's zero yields stand under `riskfree`,
/// and each other class's spread under its name. `benchmark` is a class, or a panel of zero yields.
///
/// Options:
/// - `extrapolate`: a maturity more than 10% outside a date's bonds gets a warning; true accepts
///   such values, and false makes them missing
///
/// ```rhai
/// let curves = fit_curves(sample_bonds(), "nelson_siegel");
/// print(curves.spreads("Treasury", [1, 5, 10]).A);
/// ```
fn curve_set.spreads(benchmark, maturities, options?);

/// One class's zero yields as a panel.
///
/// Options:
/// - `class`: which, where there are several
/// - `extrapolate`: as for `curve_set.spreads`
///
/// ```rhai
/// let curves = fit_curves(sample_bonds(), "nelson_siegel");
/// print(curves.zero_yields([1, 5, 10], #{ class: "A" }));
/// ```
fn curve_set.zero_yields(maturities, options?);

/// Parts of a set of curves.
///
/// Options:
/// - `class`: which, where there are several
///
/// ```rhai
/// let curves = fit_curves(sample_bonds(), "nelson_siegel");
/// print(curves.curve("2024-02-29", #{ class: "A" }));
/// print(curves.param_panel(#{ class: "Treasury" }));
/// ```
fn curve_set.curve(date, options?); // The curve of one date.
fn curve_set.param_panel(options?); // One class's parameters through time, as a panel.

/// What `fit_curves` fitted.
///
/// Options:
/// - `maturities`: those to draw
/// - those of every plot
///
/// ```rhai
/// let curves = fit_curves(sample_bonds(), "nelson_siegel");
/// print([curves.dates, curves.classes, curves.warnings, curves.table, curves.gaps]);
/// print(plot(curves, #{ maturities: [2, 10] }));
/// ```
fn curve_set.dates; // The dates of the curves, as an array.
fn curve_set.classes; // The names of the classes, as an array.
fn curve_set.table; // A table with a row for each curve, which is what `save` writes.
fn curve_set.gaps; // A table of the dates and classes without a curve, with the reasons.
fn curve_set.warnings; // The warnings of the fits, as an array of texts.
fn curve_set.plot(options?); // Draws the curves' zero yields through time.

/// How well static curves fit. An error is quoted less fitted, and the RMSEs are unweighted.
///
/// `residual_table` is Schirm's Table 5. It has the mean absolute error (`mad`), RMSE, mean, median,
/// and 5% and 95% quantiles. Its `mye` is the median error as a yield, on a bond with the median
/// coupon, maturity and yield.
///
/// ```rhai
/// let curves = fit_curves(sample_bonds(), "nelson_siegel");
/// print([curves.rmse, curves.yield_rmse, curves.converged, curves.residuals, curves.residual_table]);
/// ```
fn curve.rmse; // The root mean square error: per 100 for bonds, and in yield for yields.
fn curve.yield_rmse; // The root mean square error in yield.
fn curve.converged; // Whether the search converged.
fn curve.residuals; // A table of each quote's error.
fn curve.residual_table; // A table that describes the errors of each class.
fn curve_set.rmse;
fn curve_set.yield_rmse;
fn curve_set.converged; // Whether the search converged for every curve.
fn curve_set.residuals;
fn curve_set.residual_table;

/// Regresses the price errors on a constant and any columns of the bonds (Schirm, Table 6). A
/// column of text gives dummies, named like sector_energy.
///
/// Options:
/// - `base`: by column, the value that the constant stands for; by default the first in
///   alphabetical order. It also turns a column of numbers into dummies.
/// - `errors`: "classical", "robust" or "clustered" by bond. The last is the default when bonds
///   recur, because a bond's error persists from date to date.
///
/// ```rhai
/// let curve = fit_curve(sample_bonds().on("2024-01-31").group("A"), "nelson_siegel");
/// print(curve.regress_residuals(["coupon", "sector"], #{ base: #{ sector: "energy" } }));
/// ```
fn curve.regress_residuals(columns, options?);

/// Regresses the price errors of all dates on columns of the bonds. The result reads like that of
/// `ols`.
///
/// Options:
/// - `class`: only this one
/// - `base`, `errors`: as for `curve.regress_residuals`
///
/// ```rhai
/// let curves = fit_curves(sample_bonds(), "nelson_siegel");
/// let line = curves.regress_residuals(["years", "coupon"], #{ class: "A" });
/// print([line.params, line.errors, line.r_squared, line.adjusted_r_squared, line.param_table]);
/// ```
fn curve_set.regress_residuals(columns, options?);
fn residual_regression.params; // The coefficients, as a map by name.
fn residual_regression.errors; // The coefficients' standard errors, as a map by name.
fn residual_regression.param_table; // A table of the coefficients and their standard errors.
fn residual_regression.r_squared; // The share of the price errors' variance that the columns explain.
fn residual_regression.adjusted_r_squared; // R², adjusted for the number of coefficients.
