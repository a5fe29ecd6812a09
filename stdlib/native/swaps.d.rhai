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

/// Rates and prices on a swap curve. A maturity is a date, or years of 365 days from the curve's
/// date. An array gives an array.
///
/// ```rhai
/// let rates = swap_curve("2024-03-20", #{ overnight: #{ "1y": 0.05, "5y": 0.04 } });
/// print([rates.zero_yield([1, 5]), rates.zero_price("2026-06-20"), rates.forward_rate("18m")]);
/// ```
fn swap_curve.zero_yield(maturity); // The continuously compounded zero yield.
fn swap_curve.zero_price(maturity); // The discount factor.
fn swap_curve.forward_rate(maturity); // The instantaneous forward rate.

/// What a swap curve holds.
///
/// ```rhai
/// let rates = swap_curve("2024-03-20", #{ overnight: #{ "1y": 0.05, "5y": 0.04 } });
/// print([rates.date, rates.table, rates.warnings]);
/// ```
fn swap_curve.date; // The curve's date.
fn swap_curve.table; // A table of the quotes beside the curve's rates.
fn swap_curve.warnings; // The curve's warnings, as an array of texts.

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

/// Default risk on a credit curve. A maturity is a date, or years of 365 days from the curve's date,
/// so that "5y" is not the end of the five-year contract. An array gives an array.
///
/// ```rhai
/// let curve = credit_curve("2024-03-20", #{ "1y": 0.012, "5y": 0.02 }, #{ discount: 0.03 });
/// print([curve.survival([1, 5]), curve.default_probability("2029-06-20"), curve.intensity(2)]);
/// ```
fn credit_curve.survival(maturity); // The probability of no default by the maturity.
fn credit_curve.default_probability(maturity); // The probability of a default by the maturity.
fn credit_curve.intensity(maturity); // The default intensity at the maturity.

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

/// What a credit curve holds.
///
/// ```rhai
/// let curve = credit_curve("2024-03-20", #{ "1y": 0.012, "5y": 0.02 }, #{ discount: 0.03 });
/// print([curve.name, curve.date, curve.recovery, curve.table, curve.reading, curve.warnings]);
/// ```
fn credit_curve.name; // The name whose curve it is, or `()`.
fn credit_curve.date; // The curve's date.
fn credit_curve.recovery; // The recovery that the quotes assume.
fn credit_curve.table; // A table of the quotes beside the intensities.
fn credit_curve.reading; // How the curve's file was read, or `()`.
fn credit_curve.warnings; // The curve's warnings, as an array of texts.

/// Gathers a map of credit curves by name, all of one date. `credit_curve` reads such a set from a file.
///
/// ```rhai
/// let flat = |spread| credit_curve("2024-03-20", #{ "5y": spread }, #{ discount: 0.03 });
/// print(credit_curves(#{ Acme: flat.call(0.011), Bolt: flat.call(0.03) }));
/// ```
fn credit_curves(curves);

/// What a set of credit curves holds.
///
/// ```rhai
/// let curves = credit_curves(#{ Acme: credit_curve("2024-03-20", #{ "5y": 0.011 }, #{ discount: 0.03 }) });
/// print([curves.curve("Acme"), curves.names, curves.date, curves.table, curves.reading, curves.warnings]);
/// ```
fn credit_curves.curve(name); // One name's credit curve.
fn credit_curves.names; // The names that have a curve, as an array.
fn credit_curves.date; // The date of the curves.
fn credit_curves.table; // A table of each name's par spreads.
fn credit_curves.reading; // How the curves' file was read, or `()`.
fn credit_curves.warnings; // The curves' warnings, as an array of texts.

/// Draws a swap curve or credit curves.
///
/// Options:
/// - those of every plot
///
/// ```rhai
/// print(plot(credit_curve("2024-03-20", #{ "1y": 0.012, "5y": 0.02 }, #{ discount: 0.03 })));
/// ```
fn swap_curve.plot(options?); // Draws a swap curve's zero yields and forward rates.
fn credit_curve.plot(options?); // Draws a credit curve's intensity and survival.
fn credit_curves.plot(options?); // Draws the par spreads of many names.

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

/// The figures of a default swap. `credit` is a credit curve, or a quoted spread, which stands for a
/// flat intensity. An array gives an array.
///
/// ```rhai
/// let contract = cds("2024-03-20", "3y", #{ coupon: 0.01, notional: 10_000_000, discount: 0.03 });
/// let curve = credit_curve("2024-03-20", #{ "1y": 0.012, "5y": 0.02 }, #{ discount: 0.03 });
/// print([contract.upfront(0.025), contract.par_spread(curve), contract.value(curve), contract.jump_to_default(curve)]);
/// ```
fn cds.upfront(credit); // The share of the notional that the buyer pays at settlement, before accrued premium.
fn cds.par_spread(credit); // The coupon at which the upfront is zero.
fn cds.value(credit); // The holder's value on the trade date, without accrued premium.
fn cds.jump_to_default(credit); // The holder's gain if the name defaults now.

/// The quoted spread that gives this upfront, which is a share of the notional. An array gives an array.
///
/// ```rhai
/// print(cds("2024-03-20", "5y", #{ coupon: 0.05, discount: 0.03 }).quoted_spread(0.12));
/// ```
fn cds.quoted_spread(upfront);

/// Tables of a default swap. `credit` is a credit curve or a quoted spread. The row of `valuation`
/// has the spreads, the upfront, the annuity, the accrued premium, the cash to pay, the value, the
/// CS01 of all tenors and the jump to default.
///
/// ```rhai
/// let contract = cds("2024-03-20", "3y", #{ coupon: 0.01, notional: 10_000_000 });
/// let curve = credit_curve("2024-03-20", #{ "1y": 0.012, "5y": 0.02 }, #{ discount: 0.03 });
/// print([contract.cs01(curve), contract.valuation(curve)]);
/// ```
fn cds.cs01(credit); // A table of the holder's gain if each tenor's par spread rises by a basis point.
fn cds.valuation(credit); // A table of one row, with all the figures of the contract.

/// The terms of a default swap.
///
/// ```rhai
/// let contract = cds("2024-05-15", "1y", #{ coupon: 0.01, notional: 10_000_000 });
/// print([contract.date, contract.maturity, contract.settlement, contract.coupon, contract.notional]);
/// print([contract.accrued, contract.table, contract.warnings]);
/// ```
fn cds.date; // The trade date.
fn cds.maturity; // The date on which protection ends.
fn cds.settlement; // The date on which cash settles.
fn cds.coupon; // The premium a year, as a share of the notional.
fn cds.notional; // The notional, which is negative for protection sold.
fn cds.accrued; // The accrued premium that the holder gets back at settlement.
fn cds.table; // A table of the premiums and their dates.
fn cds.warnings; // The contract's warnings, as an array of texts.
