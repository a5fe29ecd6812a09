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

/// What a pool holds.
///
/// ```rhai
/// let model = cir_classes(["AA", "A", "BBB"], #{ preset: "schirm_cdo" });
/// let pool = portfolio(model, #{ maturity: 5, discount: 0.05 }).add("A", 20).add("BBB", 10);
/// print([pool.names, pool.notional, pool.table, pool.warnings]);
/// ```
fn portfolio.names; // The number of names, in which an issuer counts once.
fn portfolio.notional; // The notional of the long positions.
fn portfolio.table; // A table of the holdings.
fn portfolio.warnings; // The warnings that every result of the pool inherits.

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

/// What a pool loses by its maturity.
///
/// ```rhai
/// let model = cir_classes(["AA", "A", "BBB"], #{ preset: "schirm_cdo" });
/// let pool = portfolio(model, #{ maturity: 5, discount: 0.05 }).add("A", 20).add("BBB", 10);
/// let losses = pool.simulate(#{ paths: 2000 });
/// print([losses.defaults.mean, losses.loss.sd, losses.pv_loss, losses.table, losses.warnings]);
/// ```
fn losses.defaults; // The distribution of the number of names that default.
fn losses.loss; // The distribution of the loss.
fn losses.pv_loss; // The distribution of the loss, discounted from each default.
fn losses.table; // A table that describes the defaults and the losses.
fn losses.warnings; // The pool's warnings, as an array of texts.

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

/// Prices a payoff of your own. Each event is `#{ time, index, name, issuer, class, sector, loss,
/// discount }`. An issuer's default is one event, with the loss on all its bonds.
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
fn losses.paths; // The number of simulated paths.
fn losses.events(path); // One path's defaults in order, as an array of maps.
fn losses.distribution(values); // The distribution of a payoff, from an array with its value on each path.

/// Describes a distribution.
///
/// ```rhai
/// let model = cir_classes(["AA", "A", "BBB"], #{ preset: "schirm_cdo" });
/// let pool = portfolio(model, #{ maturity: 5, discount: 0.05 }).add("A", 20).add("BBB", 10);
/// let losses = pool.simulate(#{ paths: 2000 });
/// let law = losses.defaults;
/// print([law.mean, law.sd, law.errors, law.values.max(), law.table, law.histogram(), law.warnings]);
/// ```
fn distribution.mean; // The mean.
fn distribution.sd; // The standard deviation.
fn distribution.errors; // The Monte Carlo standard errors of the mean and the sd, as a map.
fn distribution.table; // A table of the moments, quantiles and expected shortfalls.
fn distribution.histogram(); // A table of the probability of each bin.
fn distribution.values; // The value on each path, as an array.
fn distribution.warnings; // The pool's warnings, as an array of texts.

/// Measures of the tail, and their Monte Carlo standard errors. An expected shortfall needs 10 paths
/// among the worst outcomes.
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
fn distribution.quantile(level); // The least value at which the probability reaches the level.
fn distribution.value_at_risk(level); // The value at risk (VaR), which is the quantile at the level.
fn distribution.expected_shortfall(level); // The mean of the worst outcomes, which have the probability 1 − level.
fn distribution.cdf(value); // The probability of this value or less.
fn distribution.quantile_error(level); // The Monte Carlo standard error of a quantile.
fn distribution.value_at_risk_error(level); // The Monte Carlo standard error of a value at risk.
fn distribution.expected_shortfall_error(level); // The Monte Carlo standard error of an expected shortfall.
fn distribution.cdf_error(value); // The Monte Carlo standard error of `cdf`.

/// Draws a histogram.
///
/// Options:
/// - `minus`: another distribution, to draw the difference of the two distribution functions
/// - those of every plot
///
/// ```rhai
/// let model = cir_classes(["AA", "A", "BBB"], #{ preset: "schirm_cdo" });
/// let pool = portfolio(model, #{ maturity: 5, discount: 0.05 }).add("A", 20).add("BBB", 10);
/// let losses = pool.simulate(#{ paths: 2000 });
/// print(plot(losses.defaults, #{ minus: pool.exact().defaults }));
/// ```
fn distribution.plot(options?);

/// Prices contracts on a pool. One result prices any number of them. Attachment and detachment are
/// fractions of the pool's notional. A basket's notional is the average name's.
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
fn losses.tranche(attachment, detachment, options?); // Prices a CDO tranche, which bears the losses between attachment and detachment.
fn losses.nth_to_default(n, options?); // Prices a basket swap, which pays the loss of the nth default.

/// The price of a tranche or basket. `loss`, `pv_loss` and `cash_flow` are in money.
///
/// ```rhai
/// let model = cir_classes(["AA", "A", "BBB"], #{ preset: "schirm_cdo" });
/// let pool = portfolio(model, #{ maturity: 5, discount: 0.05 }).add("A", 20).add("BBB", 10);
/// let losses = pool.simulate(#{ paths: 2000 });
/// let swap = losses.tranche(0.03, 0.07, #{ coupon: 0.05 });
/// print([swap.premium, swap.upfront, swap.expected_loss, swap.annuity, swap.errors, swap.notional]);
/// print([swap.loss.mean, swap.pv_loss.mean, swap.cash_flow.sd, swap.warnings, swap.table]);
/// ```
fn tranche.premium; // The fair yearly premium.
fn tranche.upfront; // What the seller receives at the start for taking the coupon, as a share of the notional.
fn tranche.expected_loss; // The expected loss, as a share of the notional.
fn tranche.annuity; // The value of a premium of 1 on a notional of 1.
fn tranche.errors; // The standard errors of premium, upfront, expected_loss and annuity, as a map.
fn tranche.notional; // The contract's notional, in money.
fn tranche.loss; // The distribution of the contract's loss.
fn tranche.pv_loss; // The distribution of the contract's discounted loss.
fn tranche.cash_flow; // The distribution of the seller's discounted premiums less protection.
fn tranche.table; // A table of the contract's figures and their errors.
fn tranche.warnings; // The pool's warnings and then the contract's own, as an array of texts.
