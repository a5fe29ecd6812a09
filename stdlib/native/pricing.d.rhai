//! Native functions that price the credit risk of one name.

/// The risk that one name defaults. A Gaussian intensity can be negative, so a default probability
/// that falls with maturity gets a warning. `credit_table` prints these figures with what they
/// assume.
///
/// Two kinds of curve change the defaults of the options, here and in the prices of one name. A
/// curve that is quoted as "cds" takes the terms of those quotes. A curve that matches a credit
/// curve takes its spread as the intensity, and has that curve's recovery, except in `bond_price`.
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
fn model.survival(curve, maturity, state, options?); // The probability of no default by the maturity.
fn model.default_probability(curve, maturity, state, options?); // The probability of a default by the maturity.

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

/// Matches a model to a given zero curve or credit curve, at a state.
///
/// A zero curve is a flat rate, a map of zero yields, a panel of one date or a static curve. The
/// constant of one drift under Q then varies with time, as in Hull and White's model. Between
/// the maturities of its points, the model smooths the curve.
///
/// A `credit_curve` shifts a short spread by a function of time instead, so that the survival
/// probabilities under Q are the curve's. A shift that can make the intensity negative gets a
/// warning.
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
fn model.after(years); // A matched model as it stands so many years later.
fn model.theta_path; // A table of the drift's constant through time, in a model that matches a zero curve.
fn model.shift_path; // A table of the spread's shift through time, in a model that matches a credit curve.
