//! Native functions on one series.

/// The augmented Dickey-Fuller test of a unit root in a panel of one column. The p-value is
/// MacKinnon's asymptotic one of 1994, and the critical values are his of 2010 for the sample's
/// size; both take their coefficients from statsmodels. Changes over more than one period are left
/// out.
///
/// Options:
/// - `lags`: a number (0 by default), "aic" or "bic", which choose among as many as the usable
///   changes allow
/// - `trend`: "constant" (the default), "none" or "linear"
///
/// ```rhai
/// let test = dickey_fuller(sample_data("treasury_par_monthly").select("10y"), #{ lags: "aic" });
/// print([test.statistic, test.p_value, test.critical_values, test.lags, test.observations]);
/// ```
fn dickey_fuller(series, options?);
fn dickey_fuller.statistic; // The t statistic of the lagged level.
fn dickey_fuller.p_value; // The p-value of a unit root.
fn dickey_fuller.critical_values; // The critical values, as a map with the keys "1%", "5%" and "10%".
fn dickey_fuller.lags; // The number of lagged changes in the regression.
fn dickey_fuller.observations; // The number of changes in the regression.

/// The Gaussian kernel density of a series, with pointwise bands.
///
/// Options:
/// - `levels`: by default 41 across the data; one that is over three bandwidths from every
///   observation is an error
/// - `bandwidth_factor`: the bandwidth is this times sd n^(-1/5); 3 by default, as in Prigent,
///   Renault and Scaillet
/// - `bandwidth`: in the units of the series, in place of the factor
/// - `confidence`: of the bands, 0.95 by default
///
/// ```rhai
/// print(kernel_density(sample_data("treasury_par_monthly").select("3m"), #{ levels: [0.02, 0.05] }));
/// ```
fn kernel_density(series, options?);

/// Stanton's nonparametric drift and volatility of a series, beside its density. A cell is `()`
/// where too few changes start nearby, or the variance comes out negative.
///
/// Options:
/// - `order`: 1 by default; 2 and 3 also use changes over two and three periods, which removes the
///   bias of long periods
/// - `dt`: the length of one period; by default from the dates
/// - `levels`, `bandwidth_factor`, `bandwidth`, `confidence`: as for `kernel_density`
///
/// ```rhai
/// print(kernel_diffusion(sample_data("treasury_par_monthly").select("3m"), #{ order: 2 }));
/// ```
fn kernel_diffusion(series, options?);

/// What a kernel estimate holds. Its columns are level, density, drift and volatility, and bands
/// such as drift_lower.
///
/// Options:
/// - `show`: any of "density", "drift" and "volatility"
/// - `overlay`: fits, processes or other kernel estimates. A process is drawn by its stationary
///   density, if it has one, and by the drift and volatility of its level, jumps included.
/// - those of every plot
///
/// ```rhai
/// let rate = sample_data("treasury_par_monthly").select("3m");
/// let kernel = kernel_diffusion(rate);
/// print([kernel.column("drift"), kernel.columns, kernel.rows, kernel.bandwidth, kernel.table]);
/// print(plot(kernel, #{ show: "volatility", overlay: fit_ou(rate) }));
/// ```
fn kernel_estimate.column(name); // One column, as an array with a value for each level.
fn kernel_estimate.columns; // The names of the columns, as an array.
fn kernel_estimate.rows; // The number of levels.
fn kernel_estimate.table; // The estimates as a table, with a row for each level.
fn kernel_estimate.bandwidth; // The bandwidth, in the units of the series.
fn kernel_estimate.plot(options?); // Draws the estimates against the level, with their bands.

/// The Ornstein-Uhlenbeck process. It is ds = kappa (theta − s) dt + sigma dW, and has its exact
/// likelihood.
///
/// Options:
/// - `kappa`, `theta`, `sigma`: their values, which anything but a fit needs
///
/// ```rhai
/// print(ou(#{ kappa: 2, theta: 0.01, sigma: 0.006 }));
/// ```
fn ou(options?);

/// An Ornstein-Uhlenbeck process of the log, with jumps. It is d log s = kappa (theta − log s) dt +
/// sigma dW + dN, and its likelihood is a Poisson mixture.
///
/// Options:
/// - `kappa`, `theta`, `sigma`: their values, which anything but a fit needs
/// - `intensity`, `jump`: jumps arrive so many times a year, and move the log up or down by so
///   much, with equal chances
/// - `jumps`: "independent" signs (the default); "same_sign" within one period, as in the paper's
///   likelihood; or "none"
/// - `asymmetric`, `jump_up`, `jump_down`: true, or the two sizes, both positive, for jumps that
///   differ by direction
///
/// ```rhai
/// print(jump_ou(#{ kappa: 2.8, theta: -4.5, sigma: 0.4, intensity: 45, jump: 0.08 }));
/// ```
fn jump_ou(options?);

/// A diffusion of your own, with the Euler likelihood. It has one factor, its level. The
/// expressions are compiled once and have exact gradients.
///
/// Keys:
/// - `drift`, `vol`: expressions in the level and in parameters, which need not be affine
///
/// ```rhai
/// let s = factor("s");
/// let vol = positive("sigma", 0.01) * sqrt(1 + positive("bend", 1e4) * (s - 0.01) ** 2);
/// print(diffusion("U-shaped", #{ drift: positive("kappa", 1) * (param("theta", 0.01) - s), vol: vol }));
/// ```
fn diffusion(name, terms);

/// Estimates a process by maximum likelihood on a panel of one column.
///
/// Options:
/// - `starts`: by default 8, or 3 for an Ornstein-Uhlenbeck process without jumps, and 32 unless
///   three agree
/// - `seed`, `max_iterations`: as for `model.fit`
/// - `errors`: "opg" (the default), "hessian", "sandwich" or "hac"
/// - `dt`: the length of one period; by default from the dates, in years
///
/// ```rhai
/// let rate = sample_data("treasury_par_monthly").select("3m");
/// print(ou().fix(#{ theta: 0.03 }).fit(rate, #{ errors: "sandwich" }));
/// print(fit_ou(rate).half_life);
/// ```
fn process.fit(series, options?);
fn fit_ou(series, options?); // Estimates an Ornstein-Uhlenbeck process, as `ou().fit` does.

/// Fits the process `jump_ou` to a panel of one column.
///
/// Options:
/// - `jumps`, `asymmetric`: as for `jump_ou`
/// - `starts`, `seed`, `max_iterations`, `errors`, `dt`: as for `process.fit`
///
/// ```rhai
/// let truth = jump_ou(#{ kappa: 3, theta: -4.5, sigma: 0.4, intensity: 40, jump: 0.08 });
/// let spread = truth.simulate(#{ periods: 500 });
/// print(fit_jump_ou(spread, #{ starts: 1 }));
/// ```
fn fit_jump_ou(series, options?);

/// The log-likelihood of a series, given its first value. For `jump_ou`, `loglik` is the density of
/// the logs, and only `level_loglik` compares with other processes.
///
/// Options:
/// - `dt`: the length of one period
///
/// ```rhai
/// let truth = jump_ou(#{ kappa: 3, theta: -4.5, sigma: 0.4, intensity: 40, jump: 0.08 });
/// let spread = truth.simulate(#{ periods: 500 });
/// let fit = fit_jump_ou(spread, #{ starts: 1 });
/// print([fit.model.loglik(spread), fit.level_loglik]);
/// ```
fn process.loglik(series, options?);
fn series_fit.level_loglik; // A fit's log-likelihood for the series itself, not for its logs.

/// How a fit of one series follows its data. Fitted values and residuals are in logs where the model
/// is.
///
/// Options:
/// - `show`: any of "data", "jumps", "residuals", "density", "drift" and "volatility"
/// - those of every plot
///
/// ```rhai
/// let truth = jump_ou(#{ kappa: 3, theta: -4.5, sigma: 0.4, intensity: 40, jump: 0.08 });
/// let spread = truth.simulate(#{ periods: 500 });
/// let fit = fit_jump_ou(spread, #{ starts: 1 });
/// print([fit.fitted, fit.residuals, fit.standardised_residuals, fit.jump_probabilities]);
/// print(plot(fit, #{ show: "jumps" }));
/// ```
fn series_fit.fitted; // A panel of the fitted values, one step ahead.
fn series_fit.residuals; // A panel of the data less the fitted values.
fn series_fit.standardised_residuals; // A panel of the residuals over their standard deviations.
fn series_fit.jump_probabilities; // A panel of each date's chance of a jump, given its change.
fn series_fit.plot(options?); // Draws a fit of one series beside its data.

/// What a process implies for its level, jumps included. The half-life and the mean are `()` unless
/// the drift is linear and pulls back. `stationary` serves for `ou` and `jump_ou`; for the second it
/// also has log_mean and so on.
///
/// ```rhai
/// let process = jump_ou(#{ kappa: 2.8, theta: -4.5, sigma: 0.4, intensity: 45, jump: 0.08 });
/// print([process.half_life, process.long_run_mean, process.stationary]);
/// print([process.drift([0.005, 0.02]), process.volatility(0.01)]);
/// ```
fn process.half_life; // The time in which a shock is expected to halve.
fn process.long_run_mean; // The mean to which the level reverts.
fn process.stationary; // The stationary law, as a map of mean, sd, skewness and kurtosis.
fn process.drift(levels); // The drift at a level, or at each of an array.
fn process.volatility(levels); // The volatility at a level, or at each of an array.
fn series_fit.half_life;
fn series_fit.long_run_mean;
fn series_fit.stationary;
fn series_fit.drift(levels);
fn series_fit.volatility(levels);

/// The result of `lr_test` with a bootstrap. Both models are fitted again to each sample drawn from
/// the smaller one, with the search that they had on the data.
///
/// ```rhai
/// let rate = sample_data("treasury_par_monthly").select("3m");
/// let test = lr_test(ou().fix(#{ theta: 0.05 }).fit(rate), fit_ou(rate), #{ bootstrap: 19 });
/// print([test.statistic, test.df, test.p_value, test.error, test.draws, test.failed, test.warnings]);
/// ```
fn bootstrap_test.statistic; // Twice the gain in log-likelihood on the data.
fn bootstrap_test.df; // The number of restrictions.
fn bootstrap_test.p_value; // The p-value among the samples' statistics.
fn bootstrap_test.error; // The Monte Carlo standard error of the p-value.
fn bootstrap_test.draws; // The samples' statistics, as an array.
fn bootstrap_test.failed; // The number of samples whose fits failed.
fn bootstrap_test.warnings; // The test's warnings, as an array of texts.

/// Draws one series as a panel.
///
/// Options:
/// - `periods`, `frequency`, `first`: by default 2,500 "daily" dates from 2000-01-03; or "weekly",
///   "monthly", "quarterly"
/// - `like`: a panel whose dates to copy
/// - `spot`: the first value; by default the long-run mean
/// - `dt`, `seed`: the length of one period, and the seed of the draws
///
/// ```rhai
/// print(ou(#{ kappa: 2, theta: 0.01, sigma: 0.006 }).simulate(#{ periods: 100, seed: 1 }));
/// ```
fn process.simulate(options?);

/// Draws one series on a fit's dates.
///
/// Options:
/// - `spot`: the first value; by default that of the data
/// - `seed`: 0 by default
///
/// ```rhai
/// print(fit_ou(sample_data("treasury_par_monthly").select("3m")).simulate(#{ seed: 1 }));
/// ```
fn series_fit.simulate(options?);

/// Draws many paths of one series. Memory does not grow with the steps.
///
/// Options:
/// - `years`, `paths`, `seed`: by default 1, 10,000 and 0
/// - `steps`: by default one for each period of a fit's data, or 250 a year
/// - `spot`: by default a fit's last value, or the long-run mean
///
/// ```rhai
/// let process = jump_ou(#{ kappa: 3, theta: -4.5, sigma: 0.4, intensity: 40, jump: 0.08 });
/// print(process.simulate_paths(#{ years: 0.25, paths: 500, spot: 0.01 }));
/// ```
fn process.simulate_paths(options?);
fn series_fit.simulate_paths(options?);

/// Draws many paths of a map of processes or fits, with correlated Brownian motions. Jumps are
/// independent.
///
/// Options:
/// - `correlation`: one number, or a map such as `#{ Aaa: #{ Baa: 0.87 } }`; required for several
///   series
/// - `spot`: a map by name
/// - `years`, `steps`, `paths`, `seed`: as for `process.simulate_paths`
///
/// ```rhai
/// let aaa = jump_ou(#{ kappa: 3, theta: -4.5, sigma: 0.4, intensity: 40, jump: 0.08 });
/// let both = #{ Aaa: aaa, Baa: aaa.at(#{ theta: -4 }) };
/// print(simulate_jointly(both, #{ correlation: 0.87, steps: 50, paths: 500 }));
/// ```
fn simulate_jointly(processes, options?);

/// What simulated series hold. With one series, its name may be left out.
///
/// ```rhai
/// let process = jump_ou(#{ kappa: 3, theta: -4.5, sigma: 0.4, intensity: 40, jump: 0.08 });
/// let drawn = process.simulate_paths(#{ steps: 12, paths: 500 });
/// print([drawn.values().mean(), drawn.minima().min(), drawn.maxima("level").max()]);
/// print([drawn.path(0), drawn.times, drawn.paths, drawn.table]);
/// ```
fn series_paths.values(series?); // Each path's last value, as an array.
fn series_paths.minima(series?); // Each path's lowest value, as an array.
fn series_paths.maxima(series?); // Each path's highest value, as an array.
fn series_paths.path(index); // One whole path as a table; the paths count from 0.
fn series_paths.times; // The times of the start and of each step, as an array.
fn series_paths.paths; // The number of paths.
fn series_paths.table; // A table that describes the values at the end.

/// The chance that a series is at or beyond a barrier, with its Monte Carlo error. Barriers are
/// checked at the steps only.
///
/// Keys:
/// - `below`, `above`: one barrier or both
/// - `series`: its name, where there are several
/// - `when`: "ever" (the default), at the "end", or "per_step" for the expected share of the steps
///
/// ```rhai
/// let process = jump_ou(#{ kappa: 3, theta: -4.5, sigma: 0.4, intensity: 40, jump: 0.08 });
/// let drawn = process.simulate_paths(#{ steps: 50, paths: 500, spot: 0.01 });
/// let chance = drawn.barrier_probability(#{ above: 0.015 });
/// print([chance.value, chance.error]);
/// ```
fn series_paths.barrier_probability(terms);
fn monte_carlo.value; // The figure that a simulation gave.
fn monte_carlo.error; // The figure's Monte Carlo standard error.

/// The chance that the series which starts lower reaches the other.
///
/// Options:
/// - `when`: "ever" (the default), "end" or "per_step"
///
/// ```rhai
/// let aaa = jump_ou(#{ kappa: 3, theta: -4.5, sigma: 0.4, intensity: 40, jump: 0.08 });
/// let both = #{ Aaa: aaa, Baa: aaa.at(#{ theta: -4 }) };
/// let drawn = simulate_jointly(both, #{ correlation: 0.87, steps: 50, paths: 500 });
/// print(drawn.crossing_probability("Aaa", "Baa"));
/// ```
fn series_paths.crossing_probability(first, second, options?);

/// European options on a spread that follows `ou` or `jump_ou`. A price is in the spread's units:
/// 0.0015 is 15 bp. The expectation is under the process as given, so there is no risk premium
/// unless you put one in the parameters.
///
/// Keys:
/// - `strike`: one, or an array
/// - `expiry`: in years, or a label
/// - `spot`: by default a fit's last value
/// - `rate`: continuously compounded, 0 by default
///
/// ```rhai
/// let process = jump_ou(#{ kappa: 2.8, theta: -4.5, sigma: 0.4, intensity: 45, jump: 0.08 });
/// print(process.call_price(#{ spot: 0.01, strike: [0.008, 0.0125], expiry: "3m", rate: 0.04 }));
/// print(process.put_price(#{ spot: 0.01, strike: 0.01, expiry: 0.25 }));
/// ```
fn process.call_price(terms); // The price of a European call on the spread.
fn process.put_price(terms); // The price of a European put on the spread.
fn series_fit.call_price(terms);
fn series_fit.put_price(terms);

/// The expected level at an expiry.
///
/// Keys:
/// - `expiry`, `spot`: as for `process.call_price`
///
/// ```rhai
/// let process = jump_ou(#{ kappa: 3, theta: -4.5, sigma: 0.4, intensity: 40, jump: 0.08 });
/// print(process.forward(#{ spot: 0.01, expiry: 0.25 }));
/// ```
fn process.forward(terms);
fn series_fit.forward(terms);

/// European options that expire at the end of simulated paths. They serve for any diffusion, and
/// come with a Monte Carlo error.
///
/// Keys:
/// - `strike`, `rate`: as for `process.call_price`
/// - `series`: its name, where there are several
///
/// ```rhai
/// let drawn = ckls(#{ alpha: 0.02, beta: -2, sigma: 0.05 }).simulate_paths(#{ steps: 50, paths: 500 });
/// print([drawn.call_price(#{ strike: 0.01 }), drawn.put_price(#{ strike: 0.01, rate: 0.04 })]);
/// ```
fn series_paths.call_price(terms); // The price of a call that expires at the end of the paths.
fn series_paths.put_price(terms); // The price of a put that expires at the end of the paths.
