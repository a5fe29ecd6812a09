//! Native functions on swap curves, credit curves and standard default swaps.

/// A discount curve from deposits and swaps, or from overnight swaps, as ISDA's standard model
/// builds it. It serves wherever `discount` does. The forward rate is constant between maturities.
///
/// Options:
/// - `deposits`, `swaps`, `overnight`: rates by tenor, as a map of decimals or a table from `read_curve`
/// - `frequency`: fixed payments a year; by default 2, and 1 for overnight swaps
/// - `day_count`: of the fixed leg; by default "30/360", and "act/360" for overnight swaps
/// - `deposit_day_count`: "act/360" by default
/// - `settlement_lag`: business days until the contracts start, 2 by default
/// - `holidays`: dates that, like weekends, are not business days
///
/// ```rhai
/// print(swap_curve("2024-03-20", #{ deposits: #{ "6m": 0.053 }, swaps: #{ "2y": 0.047, "5y": 0.042 } }));
/// ```
fn swap_curve(date, options);

/// The continuously compounded yield, the discount factor and the instantaneous forward rate. A
/// maturity is a date, or years of 365 days from the curve's date. An array gives an array.
///
/// ```rhai
/// let rates = swap_curve("2024-03-20", #{ overnight: #{ "1y": 0.05, "5y": 0.04 } });
/// print([rates.zero_yield([1, 5]), rates.zero_price("2026-06-20"), rates.forward_rate("18m")]);
/// ```
fn swap_curve.zero_yield(maturity);
fn swap_curve.zero_price(maturity);
fn swap_curve.forward_rate(maturity);

/// A swap curve's date, its quotes beside its rates, and its warnings.
///
/// ```rhai
/// let rates = swap_curve("2024-03-20", #{ overnight: #{ "1y": 0.05, "5y": 0.04 } });
/// print([rates.date, rates.table, rates.warnings]);
/// ```
fn swap_curve.date;
fn swap_curve.table;
fn swap_curve.warnings;

/// Bootstraps a default intensity from the quotes of standard default swaps. The intensity is
/// constant between their maturities, and has no cap.
///
/// The quotes are a map of decimals by tenor or maturity date. One of them may name its own kind,
/// as `#{ upfront: 0.2, coupon: 0.05 }`. Or they are the path of a file, with a column for each
/// tenor or a row for each quote. A file with a column `name` or `ticker` gives `credit_curves`. In
/// a file, spreads and coupons are basis points and upfronts are percent.
///
/// Options:
/// - `discount`, `discount_state`: a swap curve, or as for `model.bond_price`; `discount` is required
/// - `recovery`: 0.4 by default. A file's own comes first.
/// - `quotes`: "par_spread" (the default), or with a coupon "quoted_spread" or "upfront"
/// - `coupon`: of the quoted contracts. A file's own comes first.
/// - `roll`, `holidays`: as for `cds`
/// - `invalid`: "drop" leaves out a file's names whose quotes fit no curve, with a warning
/// - `columns`: a map of your own headings, by the name that they stand for
/// - `units`: of a file's quotes, "bp", "percent" or "decimal"; or a map of these for spread, upfront,
///   coupon and recovery
/// - `sheet`, `header`, `separator`, `encoding`, `date_order`, `decimal`, `missing`: as for `read_panel`
///
/// ```rhai
/// print(credit_curve("2024-03-20", #{ "1y": 0.012, "5y": 0.02 }, #{ recovery: 0.4, discount: 0.03 }));
/// save(table(["name", "3y", "5y"], [["Acme", 80, 110], ["Bolt", 240, 300]]), "spreads.csv");
/// print(credit_curve("2024-03-20", "spreads.csv", #{ discount: 0.03 }));
/// ```
///
/// Returns: `credit_curve`
fn credit_curve(date, quotes, options?);

/// The probabilities of survival and of default, and the intensity. A maturity is a date, or years of
/// 365 days from the curve's date, so that "5y" is not the end of the five-year contract. An array
/// gives an array.
///
/// ```rhai
/// let curve = credit_curve("2024-03-20", #{ "1y": 0.012, "5y": 0.02 }, #{ discount: 0.03 });
/// print([curve.survival([1, 5]), curve.default_probability("2029-06-20"), curve.intensity(2)]);
/// ```
fn credit_curve.survival(maturity);
fn credit_curve.default_probability(maturity);
fn credit_curve.intensity(maturity);

/// Bootstraps again, with the par spreads higher by `size`: 0.0001 for a basis point.
///
/// Options:
/// - `tenor`: moves only this quote
///
/// ```rhai
/// let curve = credit_curve("2024-03-20", #{ "1y": 0.012, "5y": 0.02 }, #{ discount: 0.03 });
/// print(curve.bumped(0.001, #{ tenor: "5y" }));
/// ```
fn credit_curve.bumped(size, options?);
fn credit_curves.bumped(size, options?);

/// A credit curve's name, if it has one; its date and recovery; its quotes beside its intensities; how
/// its file was read; and its warnings.
///
/// ```rhai
/// let curve = credit_curve("2024-03-20", #{ "1y": 0.012, "5y": 0.02 }, #{ discount: 0.03 });
/// print([curve.name, curve.date, curve.recovery, curve.table, curve.reading, curve.warnings]);
/// ```
fn credit_curve.name;
fn credit_curve.date;
fn credit_curve.recovery;
fn credit_curve.table;
fn credit_curve.reading;
fn credit_curve.warnings;

/// Gathers a map of credit curves by name, all of one date. `credit_curve` reads such a set from a file.
///
/// ```rhai
/// let flat = |spread| credit_curve("2024-03-20", #{ "5y": spread }, #{ discount: 0.03 });
/// print(credit_curves(#{ Acme: flat.call(0.011), Bolt: flat.call(0.03) }));
/// ```
fn credit_curves(curves);

/// One name's curve; all the names; the date; a table of par spreads; how the file was read; and the
/// warnings.
///
/// ```rhai
/// let curves = credit_curves(#{ Acme: credit_curve("2024-03-20", #{ "5y": 0.011 }, #{ discount: 0.03 }) });
/// print([curves.curve("Acme"), curves.names, curves.date, curves.table, curves.reading, curves.warnings]);
/// ```
fn credit_curves.curve(name);
fn credit_curves.names;
fn credit_curves.date;
fn credit_curves.table;
fn credit_curves.reading;
fn credit_curves.warnings;

/// Draws a swap curve's yields and forward rates, a credit curve's intensity and survival, or the par
/// spreads of many names.
///
/// Options:
/// - `title`, `x_label`, `y_label`: text
///
/// ```rhai
/// print(plot(credit_curve("2024-03-20", #{ "1y": 0.012, "5y": 0.02 }, #{ discount: 0.03 })));
/// ```
fn swap_curve.plot(options?);
fn credit_curve.plot(options?);
fn credit_curves.plot(options?);

/// A default swap under ISDA's standard model, traded and valued on `date`. The maturity is a date, or
/// a tenor such as "5y", which stands for the standard date.
///
/// Options:
/// - `coupon`: the premium a year, 0.01 for 100 bp; required
/// - `notional`: 1 by default, and negative for protection sold
/// - `recovery`: by default the credit curve's, and 0.4 for converting a quote
/// - `discount`, `discount_state`: a swap curve, or as for `model.bond_price`; by default the credit
///   curve's
/// - `roll`: tenors move on "quarterly" or "semiannual"; by default the second from 2015-12-20 on
/// - `holidays`: dates that, like weekends, are not business days
///
/// ```rhai
/// print(cds("2024-05-15", "1y", #{ coupon: 0.01, notional: 10_000_000, discount: 0.03 }));
/// ```
fn cds(date, maturity, options?);

/// A contract's figures on a credit curve, or at a quoted spread, which stands for a flat intensity. An
/// array gives an array.
///
/// The upfront is the share of the notional that the buyer pays at settlement, before accrued
/// premium. The par spread is the coupon that makes it zero. The value is the holder's, on the trade
/// date and without accrued premium. The jump to default is the holder's gain if the name defaults now.
///
/// ```rhai
/// let contract = cds("2024-03-20", "3y", #{ coupon: 0.01, notional: 10_000_000, discount: 0.03 });
/// let curve = credit_curve("2024-03-20", #{ "1y": 0.012, "5y": 0.02 }, #{ discount: 0.03 });
/// print([contract.upfront(0.025), contract.par_spread(curve), contract.value(curve), contract.jump_to_default(curve)]);
/// ```
fn cds.upfront(credit);
fn cds.par_spread(credit);
fn cds.value(credit);
fn cds.jump_to_default(credit);

/// The quoted spread that gives this upfront, which is a share of the notional. An array gives an array.
///
/// ```rhai
/// print(cds("2024-03-20", "5y", #{ coupon: 0.05, discount: 0.03 }).quoted_spread(0.12));
/// ```
fn cds.quoted_spread(upfront);

/// Two tables, on a credit curve or at a quoted spread. `cs01` has the holder's gain if one tenor's par
/// spread rises by a basis point. `valuation` has one row: the spreads, the upfront, the annuity, the
/// accrued premium, the cash to pay, the value, the CS01 of all tenors and the jump to default.
///
/// ```rhai
/// let contract = cds("2024-03-20", "3y", #{ coupon: 0.01, notional: 10_000_000 });
/// let curve = credit_curve("2024-03-20", #{ "1y": 0.012, "5y": 0.02 }, #{ discount: 0.03 });
/// print([contract.cs01(curve), contract.valuation(curve)]);
/// ```
fn cds.cs01(credit);
fn cds.valuation(credit);

/// A contract's trade date, maturity and day of cash settlement; its coupon and notional; the accrued
/// premium that the holder gets back at settlement; a table of its premiums; and its warnings.
///
/// ```rhai
/// let contract = cds("2024-05-15", "1y", #{ coupon: 0.01, notional: 10_000_000 });
/// print([contract.date, contract.maturity, contract.settlement, contract.coupon, contract.notional]);
/// print([contract.accrued, contract.table, contract.warnings]);
/// ```
fn cds.date;
fn cds.maturity;
fn cds.settlement;
fn cds.coupon;
fn cds.notional;
fn cds.accrued;
fn cds.table;
fn cds.warnings;
