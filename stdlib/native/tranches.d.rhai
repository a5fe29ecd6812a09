//! Native functions on copulas, and on the correlations and sensitivities of tranches.

/// The market's one-factor copula, as a model for `portfolio`. `classes` is a map of flat
/// intensities or credit curves by class, or `credit_curves`, each of which is then a class.
///
/// Options:
/// - `correlation`: between two names, at least 0 and below 1; or a map by class, so that two
///   classes have the geometric mean of theirs. Without it names are independent, with a warning.
/// - `common_df`, `own_df`: degrees of freedom above 2, which make the common factor or each name's
///   own Student's t, as in Hull and White (2004)
///
/// ```rhai
/// let copula = gaussian_copula(#{ A: 0.01, BBB: 0.02 }, #{ correlation: 0.3 });
/// let pool = portfolio(copula, #{ maturity: 2, discount: 0.05, recovery: 0.4 }).add("A", 20);
/// print(pool.add("BBB", 10).exact().tranche(0.03, 0.06, #{ legs: "market" }));
/// ```
fn gaussian_copula(classes, options?);

/// What a copula holds.
///
/// ```rhai
/// let copula = gaussian_copula(#{ A: 0.01, BBB: 0.02 }, #{ correlation: 0.3 });
/// print([copula.classes, copula.table, copula.warnings]);
/// ```
fn copula.classes; // The names of the classes, as an array.
fn copula.table; // A table of each class's correlation and default risk.
fn copula.warnings; // The warnings of its credit curves, as an array of texts.

/// A table of the compound and base correlations at which a copula gives the quoted prices. The
/// pool's own correlation plays no part, and a factor model lends only its names' probabilities of
/// default.
///
/// Each quote is a priced tranche, or a map of `attachment`, `detachment`, the running `coupon` and
/// any `upfront`, all as decimals. A map may also set any of the options. A table with such columns
/// serves too. The column `roots` counts the compound correlations, of which `compound` is the
/// lowest and `second` the next. Two or none get a warning. Base correlations need tranches that
/// follow each other from 0.
///
/// Options:
/// - `legs`, `frequency`, `maturity`: as for `losses.tranche`, but the legs are "market" by default
///
/// ```rhai
/// let pool = portfolio(gaussian_copula(#{ A: 0.01 }), #{ maturity: 1, discount: 0.03 }).add("A", 20);
/// let equity = #{ attachment: 0, detachment: 0.05, upfront: 0.1, coupon: 0.05 };
/// print(pool.implied_correlations([equity], #{ frequency: 1 }));
/// ```
fn portfolio.implied_correlations(quotes, options?);

/// The correlations that the result's own prices imply, which show a model's skew. The tranches are
/// as for `portfolio.implied_correlations`, but need no price, and any that they have is replaced.
/// A simulation adds standard errors.
///
/// Options:
/// - `legs`, `frequency`, `maturity`: as for `losses.tranche`, but the legs are "market" by default
///
/// ```rhai
/// let losses = portfolio(cir_classes(["A"]), #{ maturity: 1, discount: 0.03 }).add("A", 20).exact();
/// print(losses.implied_correlations([#{ attachment: 0, detachment: 0.05 }], #{ frequency: 1 }));
/// ```
fn losses.implied_correlations(tranches, options?);

/// What the buyer of protection gains when spreads, recoveries or the correlation rise, at a fixed
/// coupon. An exact result gives them without noise. A simulation is run again on the same random
/// numbers, once for each row.
///
/// Options:
/// - `by`: each row moves the spreads of one "name" (the default), "class" or "sector". Names that
///   were added with one count share a row.
/// - `bump`: the rise of a spread, 0.0001 by default; its effect is scaled to 1 bp
///
/// ```rhai
/// let copula = gaussian_copula(#{ A: 0.01, BBB: 0.02 }, #{ correlation: 0.3 });
/// let pool = portfolio(copula, #{ maturity: 1, discount: 0.05 }).add("A", 20).add("BBB", 1);
/// print(pool.exact().tranche(0, 0.1, #{ legs: "market" }).sensitivities(#{ by: "name" }));
/// ```
fn tranche.sensitivities(options?);

/// The sensitivities of several tranches at once, which is faster than `tranche.sensitivities` on
/// each. The tranches are as for `portfolio.implied_correlations`, and an array or a table gets an
/// array. Without a `coupon`, each takes its fair one.
///
/// Options:
/// - `by`, `bump`: as for `tranche.sensitivities`
/// - `legs`, `frequency`, `maturity`: as for `losses.tranche`, but the legs are "market" by default
///
/// ```rhai
/// let copula = gaussian_copula(#{ A: 0.01, BBB: 0.02 }, #{ correlation: 0.3 });
/// let losses = portfolio(copula, #{ maturity: 1, discount: 0.05 }).add("A", 20).add("BBB", 1).exact();
/// let tranches = [#{ attachment: 0, detachment: 0.1, coupon: 0.05 }, #{ attachment: 0.1, detachment: 1 }];
/// print(losses.sensitivities(tranches, #{ by: "class" })[1]);
/// ```
fn losses.sensitivities(tranches, options?);

/// The sensitivities of a tranche. Each is a gain in money to the buyer of protection. When
/// recoveries rise, what the model was given stays as it is: a curve's quotes, a loss rate or an
/// intensity. A row's `hedge` is the notional of default swaps on its names that has the same cs01.
///
/// ```rhai
/// let copula = gaussian_copula(#{ A: 0.01 }, #{ correlation: 0.3 });
/// let losses = portfolio(copula, #{ maturity: 1, discount: 0.05 }).add("A", 20).exact();
/// let risk = losses.tranche(0, 0.1).sensitivities();
/// print([risk.cs01, risk.recovery, risk.correlation, risk.errors, risk.table, risk.warnings]);
/// ```
fn sensitivities.cs01; // The gain from 1 bp on every name's default swap spreads.
fn sensitivities.recovery; // The gain from one point on every recovery.
fn sensitivities.correlation; // The gain from one point on a copula's correlation, or `()` for a factor model.
fn sensitivities.errors; // The standard errors of cs01, recovery and correlation, as a map.
fn sensitivities.table; // A table of the cs01 and the hedge of each name, class or sector.
fn sensitivities.warnings; // The warnings, as an array of texts.
