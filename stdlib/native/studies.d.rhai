//! Native functions that forecast, simulate and test specifications.

/// Forecasts from the last date. A horizon is a number of periods of the data, or a label such as
/// "18m". Intervals include the uncertainty of the last state, future shocks and an observed
/// column's noise. By default they take the parameters as known, so at long horizons they are too
/// narrow.
///
/// Options:
/// - `series`: the rows of the table, such as 10y, BBB_5y or a factor; by default the observed
///   columns
/// - `level`: of the intervals, 0.9 by default
/// - `noise`: false leaves out the measurement noise
/// - `parameters`: true adds their uncertainty, by the delta method
/// - `draws`, `seed`: adds it by so many random draws, with this seed
/// - `given`: a scenario, as a panel of later dates or a map by series. Each series has a number
///   that holds throughout, an array by period with `()` for gaps, or a map by horizon
/// - `exact`: false takes the given values as data with measurement noise
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").par_to_zero();
/// let fit = afns().fit(yields, #{ starts: 1 });
/// print(fit.forecast([1, 6, 12], #{ series: ["2y", "10y"] }));
/// print(fit.forecast(12, #{ given: #{ "3m": #{ "1y": 0.03 } } }));
/// ```
fn fit.forecast(horizons, options?);
fn filtered.forecast(horizons, options?);

/// The figures of a forecast. They serve for any maturity or factor, at any horizon.
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").par_to_zero();
/// let fit = afns().fit(yields, #{ starts: 1 });
/// let forecast = fit.forecast(12);
/// print([forecast.mean("4y", "2y"), forecast.sd("level", 6), forecast.interval("10y", 12, 0.5)]);
/// print(forecast.table);
/// ```
fn forecast.mean(series, horizon); // The expected value of a series at a horizon.
fn forecast.sd(series, horizon); // The standard deviation of a series at a horizon.
fn forecast.interval(series, horizon, level?); // The two ends of an interval for a series at a horizon, as an array.
fn forecast.table; // A table of the means, standard deviations and intervals.

/// The chance of shocks as large as those that a scenario needs, by a chi-square law.
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").between("1995", "2007").par_to_zero();
/// let fit = vasicek().fit(yields, #{ starts: 1 });
/// print(fit.forecast(12, #{ given: #{ "3m": 0.03 } }).p_value);
/// ```
fn forecast.p_value;

/// Draws fan charts.
///
/// Options:
/// - `series`: those to draw; of many, by default the first and the last
/// - those of every plot
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").par_to_zero();
/// let fit = afns().fit(yields, #{ starts: 1 });
/// print(plot(fit.forecast(24), #{ series: "10y" }));
/// ```
fn forecast.plot(options?);

/// Splits a yield on each date, at the filtered factors. One part is the average short rate expected
/// under P. The other is the term premium, which includes convexity.
///
/// Options:
/// - `curve`: a credit curve, for its spread in place of the yield
/// - `start`: of a forward span that ends at the maturity: five years in five is "10y" from "5y"
/// - `level`: adds `lower` and `upper`, a band with this probability
/// - `parameters`: false takes them as known, and leaves the uncertainty of the state
/// - `draws`, `seed`: so many random draws in place of the delta method, and their seed
/// - `smoothed`: true takes the factors given all the data, not those up to each date
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").between("1995", "2007").par_to_zero();
/// let fit = vasicek().fit(yields, #{ starts: 1 });
/// print(fit.term_premium("10y", #{ level: 0.9 }));
/// print(fit.expected_short_rate("10y", #{ start: "5y" }));
/// ```
fn fit.term_premium(maturity, options?); // A panel of a yield (`fitted`) and its parts, `expected_short_rate` and `term_premium`.
fn fit.expected_short_rate(maturity, options?); // A panel of the average short rate expected under P until a maturity.
fn filtered.term_premium(maturity, options?);
fn filtered.expected_short_rate(maturity, options?);

/// The two parts of a yield at any state.
///
/// Options:
/// - `curve`, `start`: as for `fit.term_premium`
///
/// ```rhai
/// print(vasicek().expected_short_rate([2, 10], #{ r: 0.02 }));
/// print(vasicek().term_premium(10, #{ r: 0.02 }, #{ start: 5 }));
/// ```
fn model.term_premium(maturity, state, options?); // The yield at a state, less the average short rate expected under P.
fn model.expected_short_rate(maturity, state, options?); // The average short rate expected under P from a state until a maturity.

/// Bands around what the filter found. They allow for the uncertainty of both the state and the
/// parameters.
///
/// Options:
/// - `level`: the probability that a band holds, 0.9 by default
/// - `parameters`: false takes them as known, and leaves the uncertainty of the state
/// - `draws`, `seed`: so many random draws in place of the delta method, and their seed
/// - `smoothed`: true takes the factors given all the data, not those up to each date
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").between("2007", "2010").select([1, 5, 10]);
/// let fit = vasicek().lower_bound(0).fit(yields, #{ starts: 1 });
/// print(fit.factor_bands());
/// print(fit.shadow_rate_band(#{ level: 0.68 }));
/// ```
fn fit.factor_bands(options?); // A panel of the factors, each with a band.
fn fit.shadow_rate_band(options?); // A panel of the shadow rate with a band, for a model with a lower bound.
fn filtered.factor_bands(options?);
fn filtered.shadow_rate_band(options?);

/// A table of each factor's expected change after one factor alone jumps.
///
/// Options:
/// - `size`: of the jump; by default one year's volatility
/// - `years`: how far to look, 10 by default
/// - `maturities`: adds the yields of these
/// - `curve`: a credit curve, for its spreads at those maturities
/// - `state`: the factors before the jump, on which yields depend above a lower bound
///
/// ```rhai
/// print(christensen_lopez("banks").impulse_response("slope", #{ maturities: [2, 10], years: 2 }));
/// ```
fn model.impulse_response(factor, options?);

/// The impulse response of a fit, with bands if you ask for them.
///
/// Options:
/// - `size`, `years`, `maturities`, `curve`: as for `model.impulse_response`
/// - `level`: adds columns such as `10y_lower` and `10y_upper`, bands with this probability
/// - `draws`, `seed`: so many random draws in place of the delta method, and their seed
/// - `date`: of the jump, which matters above a lower bound; by default the last
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").between("1995", "2007").par_to_zero();
/// let fit = vasicek().fit(yields, #{ starts: 1 });
/// print(plot(fit.impulse_response("r", #{ maturities: 10, level: 0.9 })));
/// ```
fn fit.impulse_response(factor, options?);

/// Refits one model, or an array of them, at each origin and compares its forecasts with what
/// followed. Each model takes the curves of the data that it has.
///
/// Options:
/// - `first`: the first origin; required
/// - `last`: the last origin; by default the last from which the data reach every horizon
/// - `horizons`: in periods of the data, 1 by default
/// - `window`: the dates in a rolling sample; by default the sample expands
/// - `series`: what to forecast; by default the columns that all models observe
/// - `part`: `[k, n]` does only the kth of n shares, counted from 0; see `combine`
/// - `starts`, `seed`, `max_iterations`, `dt`, `initial_horizon`, `truncation`, `passes`: as for `model.fit`
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").between("1995", "2007").par_to_zero();
/// print(backtest(vasicek(), yields, #{ first: "2007", horizons: [1, 3], starts: 1 }));
/// ```
fn backtest(models, data, options);

/// The forecasts of a backtest. An error is actual less forecast. `model` is a name, a position or
/// "random_walk", the forecast of no change; with one model, leave it out.
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").between("1995", "2007").par_to_zero();
/// let study = backtest(vasicek(), yields, #{ first: "2007", starts: 1 });
/// print([study.mean("2y", 1), study.sd("2y", 1), study.rmse("2y", 1, 0), study.random_walk_rmse("2y", 1)]);
/// print([study.errors("2y", 1), study.forecasts("2y", 1)]);
/// ```
fn backtest.mean(series, horizon, model?); // The mean of a model's forecast errors.
fn backtest.sd(series, horizon, model?); // The standard deviation of a model's forecast errors.
fn backtest.rmse(series, horizon, model?); // The root mean square of a model's forecast errors.
fn backtest.random_walk_rmse(series, horizon); // The root mean square error of the forecast of no change.
fn backtest.errors(series, horizon); // A panel of the errors by origin, with a column for each model.
fn backtest.forecasts(series, horizon); // A panel of the forecasts by origin, with a column for each model.

/// Tests whether two forecasts are equally accurate; by default one is the random walk. The test is
/// two-sided, on squared errors, with the correction and t law of Harvey, Leybourne and Newbold. It
/// sums autocovariances up to one lag below the horizon, with Bartlett's weights only if the plain
/// sum is not positive. It is unreliable when the horizon is a large part of the number of origins.
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").between("1995", "2007").par_to_zero();
/// let test = backtest(vasicek(), yields, #{ first: "2007", starts: 1 }).diebold_mariano("2y", 1);
/// print([test.statistic, test.p_value]);
/// ```
fn backtest.diebold_mariano(series, horizon, model?, against?);
fn dm_test.statistic; // The Diebold-Mariano statistic.
fn dm_test.p_value; // The two-sided p-value of equal accuracy.

/// What a backtest holds. The forecasts of a fit that did not converge still count, with a warning.
///
/// Options:
/// - `curve`: the one to draw
/// - those of every plot
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").between("1995", "2007").par_to_zero();
/// let study = backtest(vasicek(), yields, #{ first: "2007", starts: 1 });
/// print([study.origins, study.models, study.unconverged, study.warnings, study.table]);
/// print(plot(study));
/// ```
fn backtest.origins; // The number of origins.
fn backtest.models; // The names of the models, as an array.
fn backtest.table; // The table of forecast errors that a backtest prints.
fn backtest.unconverged; // The origins whose fit did not converge, as a map by model.
fn backtest.warnings; // The backtest's warnings, as an array of texts.
fn backtest.plot(options?); // Draws each model's RMSE by maturity.

/// Goes from a general model to a specific one. It sets the candidate with the smallest t statistic
/// to zero, refits from there, and repeats until none is left. A candidate that the model cannot do
/// without is kept, with a warning. The errors and the p-values do not allow for the search.
///
/// Options:
/// - `params`: the candidates; by default the free entries off the diagonal of K^P
/// - `criterion`: "bic" (the default), "aic", or "lr" for the last step before one that is rejected
/// - `level`: of those tests, 0.05 by default
/// - `starts`, `seed`, `max_iterations`, `errors`, `dt`, `initial_horizon`, `truncation`, `passes`: as for
///   `model.fit`; only the first fit searches
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").between("1995", "2007").par_to_zero();
/// let search = afns(#{ kp: "upper" }).specification_search(yields, #{ starts: 1 });
/// print([search.table, search.dropped, search.fit.loglik, search.fits.len(), search.warnings]);
/// ```
fn model.specification_search(data, options?);
fn specification_search.fit; // The fit of the chosen step.
fn specification_search.fits; // The fits of all the steps, as an array.
fn specification_search.dropped; // The names of the parameters that the chosen step has set to zero.
fn specification_search.table; // A table of the steps, with their likelihoods, criteria and tests.
fn specification_search.warnings; // The search's warnings, as an array of texts.

/// Draws a sample from a model.
///
/// Options:
/// - `periods`, `frequency`, `first`: by default 520 "weekly" dates from 2000-01-07; or "daily",
///   "monthly", "quarterly"
/// - `maturities`: by default eight from 3m to 10y
/// - `like`: data whose dates, maturities and gaps to copy
/// - `state`: where the factors start; by default at their long-run mean
/// - `measure`: "P" (the default) or "Q"
/// - `noise`: false leaves out the measurement noise
/// - `dt`, `seed`: the years in one period, and the seed of the draws
///
/// ```rhai
/// let sample = christensen_lopez("utilities").simulate(#{ periods: 100, seed: 1 });
/// print([sample.data.BBB, sample.factors]);
/// ```
fn model.simulate(options?);
fn simulation.data; // The simulated data, as a map of panels that is ready to fit.
fn simulation.factors; // A panel of the simulated factors.

/// Draws a sample shaped like a fit's data, from its first smoothed state.
///
/// Options:
/// - `state`, `measure`, `noise`, `seed`: as for `model.simulate`
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").par_to_zero();
/// let fit = afns().fit(yields, #{ starts: 1 });
/// print(fit.simulate(#{ seed: 1 }).data.riskfree);
/// ```
fn fit.simulate(options?);

/// Draws many paths of the factors.
///
/// Options:
/// - `years`, `steps`, `paths`: by default 1, 52 and 1000
/// - `state`: where the factors start; by default at a model's long-run mean, or on a fit's last
///   date
/// - `measure`: "P" (the default) or "Q"
/// - `seed`: 0 by default
///
/// ```rhai
/// print(cir().simulate_paths(#{ years: 5, paths: 200, state: #{ r: 0.01 } }));
/// ```
fn model.simulate_paths(options?);
fn fit.simulate_paths(options?);

/// What simulated factors hold.
///
/// ```rhai
/// let drawn = vasicek().simulate_paths(#{ steps: 12, paths: 200 });
/// print([drawn.values("r", 6).mean(), drawn.times, drawn.paths]);
/// print([drawn.path(0), drawn.table]);
/// ```
fn factor_paths.values(factor, step?); // One factor's value on each path, by default at the last step.
fn factor_paths.path(index); // All the factors on one path, as a table; the paths count from 0.
fn factor_paths.times; // The years at the start and at each step, as an array.
fn factor_paths.paths; // The number of paths.
fn factor_paths.table; // A table that describes each factor at the last step.

/// Measures the bias and spread of the estimates by a parametric bootstrap. It simulates samples
/// with the fit's dates and gaps, the first state drawn as the likelihood assumes, and refits each
/// from the estimates.
///
/// Options:
/// - `replications`: 200 by default
/// - `part`: `[k, n]` does only the kth of n shares, counted from 0; see `combine`
/// - `starts`, `seed`, `max_iterations`: as for `model.fit`, but with one start by default
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").between("1995", "2007").par_to_zero();
/// print(vasicek().fit(yields, #{ starts: 1 }).bootstrap(#{ replications: 10 }));
/// ```
fn fit.bootstrap(options?);
fn series_fit.bootstrap(options?);

/// What a bootstrap found. Replications that did not converge are left out.
///
/// ```rhai
/// let rate = sample_data("treasury_par_monthly").select("3m");
/// let study = fit_ou(rate).bootstrap(#{ replications: 10 });
/// print([study.errors, study.draws("kappa"), study.failed, study.warnings, study.table]);
/// ```
fn bootstrap.errors; // The standard deviation of each parameter's estimates, as a map.
fn bootstrap.draws(name); // One parameter's estimate in each replication, as an array.
fn bootstrap.table; // A table of each parameter's bias, error and quantiles.
fn bootstrap.failed; // The number of replications that did not converge.
fn bootstrap.warnings; // The bootstrap's warnings, as an array of texts.
