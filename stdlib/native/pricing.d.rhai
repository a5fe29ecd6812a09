//! Native functions that price the credit risk of one name.

/// The probability of no default, or of one, by the maturity. A Gaussian intensity can be negative;
/// a default probability that falls with maturity gets a warning. `credit_table` prints these
/// figures with what they assume. For a curve that is quoted as "cds", the options of one name's
/// figures default to the terms of those quotes. One that matches a credit curve has that curve's
/// recovery by default, except in `bond_price`, and its spread is the intensity.
///
/// Options:
/// - `recovery`: the share that is recovered, from 0 (the default) to 1
/// - `spread_is`: with "loss_rate" (the default) the intensity is the short spread over 1 −
///   recovery, which agrees with the model's bond prices; with "intensity" it is the short spread
///   itself
/// - `measure`: "Q" (the default). Under "P" the factors move as in history, but the intensity is
///   the same: any premium for the default event itself stays in it.
///
/// ```rhai
/// let model = bakshi_madan_zhang(#{ preset: "BBB1" });
/// print(model.survival("credit", 5, model.long_run_mean));
/// print(model.default_probability("credit", [1, 5], model.long_run_mean, #{ recovery: 0.4, measure: "P" }));
/// ```
fn model.survival(curve, maturity, state, options?);
fn model.default_probability(curve, maturity, state, options?);

/// The price of one unit of face value of a coupon bond, with accrued interest. `curve` may be
/// riskfree.
///
/// Options:
/// - `coupon`: a yearly rate as a decimal, 0 by default
/// - `frequency`: payments a year, counted back from the maturity; 2 by default
/// - `loss`: the bond recovers a share of its "market_value" (the default), or of "par", paid at
///   default
/// - `recovery`, `spread_is`: as for `model.survival`
/// - `discount`: risk-free rates that are independent of the spreads, in place of the model's short
///   rate. It is a flat rate, a map of zero yields by maturity, a panel of one date, a static
///   curve, a model or a fit.
/// - `discount_state`: the state of such a model; by default its long-run mean or matched state, or
///   a fit's last date
///
/// ```rhai
/// let model = bakshi_madan_zhang(#{ preset: "BBB1" });
/// print(model.bond_price("credit", 7, model.long_run_mean, #{ coupon: 0.065 }));
/// ```
fn model.bond_price(curve, maturity, state, options?);

/// The yearly premium at which a credit default swap (CDS) is worth nothing.
///
/// Options:
/// - `frequency`: premiums a year, counted back from the maturity; 4 by default
/// - `accrual`: whether the buyer pays the premium accrued at default; true by default
/// - `recovery`, `spread_is`: as for `model.survival`
/// - `discount`, `discount_state`: as for `model.bond_price`
///
/// ```rhai
/// let model = cir_classes(["AA", "A", "BBB"], #{ preset: "schirm" });
/// print(model.cds_spread("BBB", 5, model.long_run_mean, #{ recovery: 0.4, discount: 0.04 }));
/// ```
fn model.cds_spread(curve, maturity, state, options?);

/// The value of a credit default swap (CDS) on one unit to the buyer of protection.
///
/// Options:
/// - `coupon`: the yearly premium that the buyer pays, as a decimal; required
/// - `frequency`, `accrual`, `recovery`, `spread_is`, `discount`, `discount_state`: as for
///   `model.cds_spread`
///
/// ```rhai
/// let model = bakshi_madan_zhang(#{ preset: "BBB1" });
/// print(model.cds_value("credit", 5, model.long_run_mean, #{ coupon: 0.01, recovery: 0.4 }));
/// ```
fn model.cds_value(curve, maturity, state, options);

/// A table of one name's `spread`, `survival`, `default_probability` and `cds_spread` by maturity.
/// Below it stand the recovery, what the spread means, the starting state and any warnings. A model
/// without a short rate has a `cds_spread` only with `discount`.
///
/// Options:
/// - `state`: where the factors start; by default at a model's long-run mean or matched state, or
///   on a fit's last date
/// - `recovery`, `spread_is`, `measure`: as for `model.survival`
/// - `discount`, `discount_state`: as for `model.bond_price`
///
/// ```rhai
/// let model = bakshi_madan_zhang(#{ preset: "BBB1" });
/// print(model.credit_table("credit", [1, 3, 5], #{ recovery: 0.4, spread_is: "loss_rate" }));
/// ```
fn model.credit_table(curve, maturities, options?);
fn fit.credit_table(curve, maturities, options?);

/// Makes the model's zero yields at a state those of a given curve, as in Hull and White's model.
/// The constant of one drift under Q then varies with time. `curve` is a flat rate, a map of zero
/// yields, a panel of one date or a static curve. `after` is the model some years on, and
/// `theta_path` a table of that constant.
///
/// Given a `credit_curve`, it shifts a short spread by a function of time instead, so that the
/// survival probabilities under Q at that state are the curve's. `shift_path` is a table of the
/// shift, and one that can make the intensity negative warns.
///
/// Options:
/// - `factor`: for a zero curve, whose drift to change; by default the first factor in the short rate
/// - `curve`: for a credit curve, whose spread to shift; needed if the model has several
///
/// ```rhai
/// let today = sample_data("treasury_par_monthly").par_to_zero().row("2004-01-01");
/// let matched = vasicek().match_curve(today, #{ r: 0.009 });
/// assert_close(matched.zero_yield(10, #{ r: 0.009 }), today["10y"], 1e-12);
/// print(matched.after(2).zero_yield(10, #{ r: 0.03 }));
/// print(plot(matched.theta_path));
/// let quoted = credit_curve("2024-03-20", #{ "1y": 0.012, "5y": 0.02 }, #{ recovery: 0.4, discount: 0.03 });
/// let shifted = duffie_garleanu().match_curve(quoted, #{ common: 0.004, own: 0.002 }, #{ curve: "credit" });
/// assert_close(shifted.survival("credit", 3, #{ common: 0.004, own: 0.002 }), quoted.survival(3), 1e-12);
/// print(plot(shifted.shift_path));
/// ```
fn model.match_curve(curve, state, options?);
fn model.after(years);
fn model.theta_path;
fn model.shift_path;
