//! Native functions on portfolios and their tranches.

/// An empty pool of bonds whose defaults come from a model or fit with credit curves, or from a
/// `gaussian_copula`.
///
/// Options:
/// - `maturity`: the years over which defaults count, or a date; by default that of the longest bond
/// - `date`: the day from which years of 365 days count; by default that of the credit curves, the
///   swap curve or the fit
/// - `curves`: `credit_curves`, from which each holding takes the curve of its issuer or name
/// - `discount`, `discount_state`: as for `model.bond_price`
/// - `state`: where the factors start; by default at a model's long-run mean or matched state, or
///   on a fit's last date
/// - `measure`: "Q" (the default), or "P" for real-world dynamics of the intensity
/// - `loss`: a default loses "par" (the default), or "market_value", the bond's price with accrued
///   interest
/// - `spread_is`: "intensity" (the default, as in Schirm), or "loss_rate", which divides the spread
///   by 1 − recovery. Choose the second if the model was fitted to bond spreads. A pool that has a
///   recovery warns unless you choose.
/// - `common`: factors that are never copied for a sector or name
/// - `factors`: a map that says whose a factor is: "common", one copy for each "sector" whatever
///   the class, or one for each "name"
/// - `notional`, `recovery`, `coupon`, `frequency`, `sector`, `own_factor`: the defaults of
///   `portfolio.add`
///
/// ```rhai
/// let model = cir_classes(["AA", "A", "BBB"], #{ preset: "schirm_cdo" });
/// let terms = #{ maturity: 5, discount: 0.05, recovery: 0.4, spread_is: "loss_rate" };
/// print(portfolio(model, terms).add("A", 50));
/// ```
fn portfolio(model, options?);

/// Adds like bonds of one class, which is a credit curve of the model. Each is a name of its own,
/// unless they have an issuer.
///
/// Options:
/// - `notional`: of each bond, 1 by default; negative for a short position
/// - `recovery`: the share of the loss that is recovered, from 0 to 1; by default that of the
///   name's credit curve or quotes, and else 0
/// - `curve`: a `credit_curve` that gives these names' probabilities of default
/// - `maturity`: years or a date, by default the portfolio's; a repaid bond cannot default
/// - `coupon`, `frequency`: by default the par rate, 4 times a year; they matter only for a loss of
///   market value
/// - `sector`: names of one class and sector share a copy of the class's own factors
/// - `own_factor`: true gives each name a copy
/// - `issuer`: all the pool's bonds with this issuer are one name, and default together. They need
///   the same class, `sector` and `own_factor`.
/// - `name`: only a label, for `losses.events`
///
/// ```rhai
/// let model = cir_classes(["AA", "A", "BBB"], #{ preset: "schirm_cdo" });
/// let pool = portfolio(model, #{ maturity: 5, discount: 0.05 }).add("A", 20).add("BBB", 10);
/// print(pool.add("AA", 10, #{ sector: "banks", notional: 2 }));
/// print(pool.add("A", 1, #{ issuer: "Acme" }).add("A", 2, #{ issuer: "Acme", maturity: 3 }));
/// ```
fn portfolio.add(class, count, options?);

/// Adds one name for each of the `credit_curves`, with that curve, and its name as the issuer.
///
/// Options:
/// - `class`: by default the one named after the curve, or the model's only one
/// - `notional`, `recovery`, `maturity`, `coupon`, `frequency`, `sector`, `own_factor`: as for
///   `portfolio.add`
///
/// ```rhai
/// let curve = |spread| credit_curve("2024-03-20", #{ "5y": spread }, #{ discount: 0.03 });
/// let curves = credit_curves(#{ Acme: curve.call(0.01), Bolt: curve.call(0.02) });
/// let pool = portfolio(gaussian_copula(curves, #{ correlation: 0.3 }), #{ maturity: 5, discount: 0.03 });
/// print(pool.add_curves(curves, #{ notional: 1e6 }));
/// ```
fn portfolio.add_curves(curves, options?);

/// Adds holdings from a text file or workbook. Its columns are named as the options of
/// `portfolio.add`, and `class` (or `rating`) and `count`. `obligor` also means `issuer`, and `id`
/// or `isin` means `name`. An empty cell takes the default. A maturity is in years, unless it is a
/// date, a label such as 18m, or its heading names another unit. Coupons are read as percent and
/// recoveries as fractions, unless the cell or its heading says otherwise.
///
/// Options:
/// - `columns`: a map of your own headings, by the name that they stand for
/// - `units`: a map of "percent" or "decimal" by column
/// - `sheet`, `header`, `separator`, `encoding`, `decimal`, `missing`, `date_order`: as for `read_panel`
///
/// ```rhai
/// let model = cir_classes(["AA", "A", "BBB"], #{ preset: "schirm_cdo" });
/// let pool = portfolio(model, #{ maturity: 5, discount: 0.05 }).add("A", 20).add("BBB", 10);
/// save(table(["rating", "count", "notional"], [["AA", 5, 2], ["A", 3, 1]]), "holdings.csv");
/// print(pool.add_file("holdings.csv"));
/// ```
fn portfolio.add_file(path, options?);

/// The number of names, in which an issuer counts once; the notional of the long positions; the
/// holdings; and the warnings that every result of the pool inherits.
///
/// ```rhai
/// let model = cir_classes(["AA", "A", "BBB"], #{ preset: "schirm_cdo" });
/// let pool = portfolio(model, #{ maturity: 5, discount: 0.05 }).add("A", 20).add("BBB", 10);
/// print([pool.names, pool.notional, pool.table, pool.warnings]);
/// ```
fn portfolio.names;
fn portfolio.notional;
fn portfolio.table;
fn portfolio.warnings;

/// Draws the pool's default times by Monte Carlo. Results do not depend on the number of threads.
///
/// Options:
/// - `paths`, `seed`: by default 10,000 and 0
/// - `antithetic`: each second path mirrors the uniform numbers behind the barriers; true by
///   default
/// - `steps_per_year`: of the factors' paths; 24 by default, or more for fast factors
/// - `integrate`: integrates out a name's own independent square-root factors, which gives the same
///   law at a fraction of the cost; true by default
/// - `part`: `[k, n]` does only the kth of n shares, counted from 0; see `combine`
///
/// ```rhai
/// let model = cir_classes(["AA", "A", "BBB"], #{ preset: "schirm_cdo" });
/// let pool = portfolio(model, #{ maturity: 5, discount: 0.05 }).add("A", 20).add("BBB", 10);
/// print(pool.simulate(#{ paths: 2000, seed: 1 }));
/// ```
fn portfolio.simulate(options?);

/// The pool's losses without simulation. Probabilities are right to about 1e-14 for a factor model,
/// and 1e-8 for a copula.
///
/// It serves for any book on a copula. A factor model needs defaults that lose par, only a few
/// different losses, no bond that is repaid early, and spreads that are non-negative sums of
/// independent square-root factors. The result works like a simulated one, but has no paths, no
/// contributions, and only the mean of a discounted figure. A basket on a factor model needs every
/// name to lose the same.
///
/// ```rhai
/// let model = cir_classes(["AA", "A", "BBB"], #{ preset: "schirm_cdo" });
/// let pool = portfolio(model, #{ maturity: 5, discount: 0.05 }).add("A", 20).add("BBB", 10);
/// print(pool.exact().defaults.quantile(0.99));
/// ```
fn portfolio.exact();

/// The distributions of the number of names that default, of the loss, and of the loss discounted
/// from each default.
///
/// ```rhai
/// let model = cir_classes(["AA", "A", "BBB"], #{ preset: "schirm_cdo" });
/// let pool = portfolio(model, #{ maturity: 5, discount: 0.05 }).add("A", 20).add("BBB", 10);
/// let losses = pool.simulate(#{ paths: 2000 });
/// print([losses.defaults.mean, losses.loss.sd, losses.pv_loss, losses.table, losses.warnings]);
/// ```
fn losses.defaults;
fn losses.loss;
fn losses.pv_loss;
fn losses.table;
fn losses.warnings;

/// A table of the expected count and loss, and of quantiles of the loss, by date.
///
/// Options:
/// - `frequency`: dates a year, 4 by default
///
/// ```rhai
/// let model = cir_classes(["AA", "A", "BBB"], #{ preset: "schirm_cdo" });
/// let pool = portfolio(model, #{ maturity: 5, discount: 0.05 }).add("A", 20).add("BBB", 10);
/// let losses = pool.simulate(#{ paths: 2000 });
/// print(losses.through_time(#{ frequency: 1 }));
/// ```
fn losses.through_time(options?);

/// A table of each group's part in the mean and the expected shortfall of the discounted loss.
///
/// Options:
/// - `by`: "class" (the default), "sector" or "both"
///
/// ```rhai
/// let model = cir_classes(["AA", "A", "BBB"], #{ preset: "schirm_cdo" });
/// let pool = portfolio(model, #{ maturity: 5, discount: 0.05 }).add("A", 20).add("BBB", 10);
/// let losses = pool.simulate(#{ paths: 2000 });
/// print(losses.contributions(0.95, #{ by: "class" }));
/// ```
fn losses.contributions(level, options?);

/// Prices a payoff of your own. `events` gives one path's defaults in order, each as `#{ time,
/// index, name, issuer, class, sector, loss, discount }`, and `distribution` takes a value for each
/// path. An issuer's default is one event, with the loss on all its bonds.
///
/// ```rhai
/// let model = cir_classes(["AA", "A", "BBB"], #{ preset: "schirm_cdo" });
/// let pool = portfolio(model, #{ maturity: 5, discount: 0.05 }).add("A", 20).add("BBB", 10);
/// let losses = pool.simulate(#{ paths: 2000 });
/// let payoffs = [];
/// let is_a = |event| event.class == "A";
/// for path in 0..losses.paths { payoffs.push(losses.events(path).find(is_a)?.discount ?? 0); }
/// print(losses.distribution(payoffs).mean);
/// ```
fn losses.paths;
fn losses.events(path);
fn losses.distribution(values);

/// Describes a distribution. `errors` is a map of the moments' standard errors, the histogram a
/// table of probabilities, and `values` an array by path. The warnings are its pool's.
///
/// ```rhai
/// let model = cir_classes(["AA", "A", "BBB"], #{ preset: "schirm_cdo" });
/// let pool = portfolio(model, #{ maturity: 5, discount: 0.05 }).add("A", 20).add("BBB", 10);
/// let losses = pool.simulate(#{ paths: 2000 });
/// let law = losses.defaults;
/// print([law.mean, law.sd, law.errors, law.values.max(), law.table, law.histogram(), law.warnings]);
/// ```
fn distribution.mean;
fn distribution.sd;
fn distribution.errors;
fn distribution.table;
fn distribution.histogram();
fn distribution.values;
fn distribution.warnings;

/// Measures of the tail, and their Monte Carlo standard errors. A quantile, or value at risk (VaR),
/// is the least value at which the probability reaches the level. The expected shortfall is the
/// mean of the worst 1 − level of outcomes, and needs 10 paths among them. `cdf` is the probability
/// of that value or less.
///
/// ```rhai
/// let model = cir_classes(["AA", "A", "BBB"], #{ preset: "schirm_cdo" });
/// let pool = portfolio(model, #{ maturity: 5, discount: 0.05 }).add("A", 20).add("BBB", 10);
/// let losses = pool.simulate(#{ paths: 2000 });
/// let law = losses.pv_loss;
/// print([law.quantile(0.5), law.value_at_risk(0.99), law.expected_shortfall(0.99), law.cdf(2)]);
/// print([law.quantile_error(0.5), law.value_at_risk_error(0.99)]);
/// print([law.expected_shortfall_error(0.99), law.cdf_error(2)]);
/// ```
fn distribution.quantile(level);
fn distribution.value_at_risk(level);
fn distribution.expected_shortfall(level);
fn distribution.cdf(value);
fn distribution.quantile_error(level);
fn distribution.value_at_risk_error(level);
fn distribution.expected_shortfall_error(level);
fn distribution.cdf_error(value);

/// Draws a histogram.
///
/// Options:
/// - `minus`: another distribution, to draw the difference of the two distribution functions
/// - `title`, `x_label`, `y_label`: text
///
/// ```rhai
/// let model = cir_classes(["AA", "A", "BBB"], #{ preset: "schirm_cdo" });
/// let pool = portfolio(model, #{ maturity: 5, discount: 0.05 }).add("A", 20).add("BBB", 10);
/// let losses = pool.simulate(#{ paths: 2000 });
/// print(plot(losses.defaults, #{ minus: pool.exact().defaults }));
/// ```
fn distribution.plot(options?);

/// Prices a CDO tranche or a basket swap. Attachment and detachment are fractions of the pool's
/// notional. A basket pays the loss of its nth default, and its notional is the average name's. One
/// result prices any number of them.
///
/// Options:
/// - `coupon`: the running premium; by default the fair one
/// - `frequency`: payments a year, 4 by default
/// - `maturity`: years or a date, by default the portfolio's
/// - `legs`: "period_end" (the default, as in Schirm); "market", where a default falls in the middle
///   of its period and pays accrued premium, and recoveries write down the senior end; or "isda",
///   the same on the dates and day count of a standard default swap
///
/// ```rhai
/// let model = cir_classes(["AA", "A", "BBB"], #{ preset: "schirm_cdo" });
/// let pool = portfolio(model, #{ maturity: 5, discount: 0.05 }).add("A", 20).add("BBB", 10);
/// let losses = pool.simulate(#{ paths: 2000 });
/// print(losses.tranche(0.03, 0.07, #{ coupon: 0.05 }));
/// print(losses.nth_to_default(2));
/// ```
fn losses.tranche(attachment, detachment, options?);
fn losses.nth_to_default(n, options?);

/// The price of a tranche or basket.
///
/// - `premium` is the fair yearly premium, and `upfront` what the seller receives at the start for
///   taking the coupon.
/// - `upfront` and `expected_loss` are shares of the notional. `annuity` is the value of a premium
///   of 1 on a notional of 1.
/// - `errors` is a map of the standard errors of those four.
/// - `loss`, `pv_loss` and `cash_flow` are distributions, in money. The last is the seller's
///   discounted premiums less protection.
/// - `warnings` holds those of the pool, and then its own.
///
/// ```rhai
/// let model = cir_classes(["AA", "A", "BBB"], #{ preset: "schirm_cdo" });
/// let pool = portfolio(model, #{ maturity: 5, discount: 0.05 }).add("A", 20).add("BBB", 10);
/// let losses = pool.simulate(#{ paths: 2000 });
/// let swap = losses.tranche(0.03, 0.07, #{ coupon: 0.05 });
/// print([swap.premium, swap.upfront, swap.expected_loss, swap.annuity, swap.errors, swap.notional]);
/// print([swap.loss.mean, swap.pv_loss.mean, swap.cash_flow.sd, swap.warnings, swap.table]);
/// ```
fn tranche.premium;
fn tranche.upfront;
fn tranche.expected_loss;
fn tranche.annuity;
fn tranche.errors;
fn tranche.notional;
fn tranche.loss;
fn tranche.pv_loss;
fn tranche.cash_flow;
fn tranche.table;
fn tranche.warnings;
