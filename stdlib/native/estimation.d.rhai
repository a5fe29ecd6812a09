//! Native functions that estimate affine models, and what every fit tells.

/// Estimates a model by maximum likelihood with the Kalman filter, and searches for the best optimum.
/// The data are a panel or a bond set, or a map of them by curve. A panel holds zero rates, unless the
/// model is `quoted` otherwise. Any cell may be missing.
/// A fit needs more dates than free parameters, and refuses rates that are typically above 100% as
/// a mistake of units.
///
/// Options:
/// - `starts`: by default as many as the evidence asks for; 1 turns the search off
/// - `seed`: of the random starts, 0 by default
/// - `errors`: "opg" (the default), "hessian", "sandwich" (the default with square-root factors), or
///   "hac"
/// - `max_iterations`: for each start, 1000 by default
/// - `dt`: the years in one period; by default from the dates
/// - `initial_horizon`: the years over which the first date's covariance builds up; by default the
///   model's
/// - `truncation`: a negative square-root factor is set to "zero" (the default), or keeps its
///   "prediction"
/// - `passes`: how often the filter linearises each date's quotes where they are not affine; 3 by
///   default, and 1 for the plain extended filter
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").between("1995", "2007").par_to_zero();
/// print(vasicek().fit(yields, #{ starts: 3 }));
/// ```
fn model.fit(data, options?);

/// The log-likelihood, or the factors and residuals, at the model's own values. Nothing is
/// estimated. A noise level that has no value is taken as 10 bp, with a warning.
///
/// Options:
/// - `dt`, `initial_horizon`, `truncation`, `passes`: as for `model.fit`
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").par_to_zero();
/// let fit = afns().fit(yields, #{ starts: 1 });
/// print(fit.model.loglik(yields.between("2010", "2020")));
/// print(fit.model.filter(yields).factors);
/// ```
fn model.loglik(data, options?);
fn model.filter(data, options?);

/// The estimates and their standard errors, as maps by name and as a table; the model at the
/// estimates; and the data. An error is `()` for a parameter that has none.
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").par_to_zero();
/// let fit = afns().fit(yields, #{ starts: 1 });
/// print([fit.name, fit.params.lambda, fit.errors.lambda, fit.data.keys()]);
/// print(fit.param_table);
/// print(fit.model.zero_yield(4, fit.state));
/// ```
fn fit.params;
fn fit.errors;
fn fit.param_table;
fn fit.model;
fn fit.data;
fn fit.name;
fn filtered.model;
fn filtered.data;
fn series_fit.params;
fn series_fit.errors;
fn series_fit.param_table;
fn series_fit.model;
fn series_fit.data;
fn series_fit.name;

/// Whether to trust a fit, and what its search found. The rival log-likelihoods are those of the
/// lower optima, highest first. Warnings also go to standard error.
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").par_to_zero();
/// let fit = afns().fit(yields, #{ starts: 1 });
/// assert(fit.converged, fit.verdict);
/// print([fit.warnings, fit.starts, fit.starts_agreeing, fit.rival_logliks]);
/// ```
fn fit.converged;
fn fit.verdict;
fn fit.warnings;
fn fit.starts;
fn fit.starts_agreeing;
fn fit.rival_logliks;
fn filtered.warnings;
fn series_fit.converged;
fn series_fit.verdict;
fn series_fit.warnings;
fn series_fit.starts;
fn series_fit.starts_agreeing;
fn series_fit.rival_logliks;

/// The distinct optima that the search found, highest first and numbered from 0, as a table: how many
/// starts reached each, and the estimates in which it differs most from this fit. `optimum(index)`
/// gives any of them as a fit, with its own standard errors.
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").between("2000", "2015").par_to_zero();
/// let fit = vasicek().fit(yields);
/// print(fit.optima);
/// print(fit.optimum(1).residual_table);
/// ```
fn fit.optima;
fn fit.optimum(index);
fn series_fit.optima;
fn series_fit.optimum(index);

/// The covariance matrix of the estimates, with a row and a column for each parameter that
/// has a standard error. It is of the same kind as those errors.
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").between("1995", "2007").par_to_zero();
/// let fit = vasicek().fit(yields, #{ starts: 1 });
/// print(fit.covariance.value("kappa", "sigma") / (fit.errors.kappa * fit.errors.sigma));
/// ```
fn fit.covariance;
fn series_fit.covariance;

/// The names of the parameters that have no standard error, by the reason.
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").par_to_zero();
/// let fit = afns().fit(yields, #{ starts: 1 });
/// print([fit.fixed, fit.on_bound, fit.unidentified]);
/// ```
fn fit.fixed;
fn fit.on_bound;
fn fit.unidentified;
fn series_fit.fixed;
fn series_fit.on_bound;
fn series_fit.unidentified;

/// The log-likelihood, the information criteria and the number of parameters that are not fixed. A
/// lower criterion is better. BIC counts the dates with data.
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").par_to_zero();
/// let fit = afns().fit(yields, #{ starts: 1 });
/// print([fit.loglik, fit.aic, fit.bic, fit.free_params]);
/// ```
fn fit.loglik;
fn fit.aic;
fn fit.bic;
fn fit.free_params;
fn filtered.loglik;
fn series_fit.loglik;
fn series_fit.aic;
fn series_fit.bic;
fn series_fit.free_params;

/// The same fit with "opg", "hessian", "sandwich" or "hac" standard errors. The last two allow for
/// shocks that are not normal, and "hac" also for serial correlation (Newey and West).
///
/// Options:
/// - `lags`: of "hac"; by default as many as the scores ask for, by Andrews' rule
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").par_to_zero();
/// let fit = afns().fit(yields, #{ starts: 1 });
/// print(fit.with_errors("hac").errors);
/// ```
fn fit.with_errors(kind, options?);
fn series_fit.with_errors(kind, options?);

/// The factors as panels, given the data up to each date and given all of it. `state` is a map of
/// the filtered factors on the last date. A reversion level is where a factor is heading, given the
/// others. `truncations` counts, for each square-root factor, the dates on which it would have
/// turned negative.
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").par_to_zero();
/// let fit = afns().fit(yields, #{ starts: 1 });
/// print([fit.factors, fit.smoothed_factors, fit.reversion_levels]);
/// print([fit.state, fit.truncations]);
/// ```
fn fit.factors;
fn fit.smoothed_factors;
fn fit.state;
fn fit.reversion_levels;
fn fit.truncations;
fn filtered.factors;
fn filtered.smoothed_factors;
fn filtered.state;
fn filtered.reversion_levels;
fn filtered.truncations;

/// Panels of the yields at the filtered factors, and of the data less those. The table has the
/// mean, RMSE and noise level of each column, and `rmse` is that of all cells.
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").par_to_zero();
/// let fit = afns().fit(yields, #{ starts: 1 });
/// print([fit.fitted, fit.residuals, fit.residual_table, fit.rmse]);
/// ```
fn fit.fitted;
fn fit.residuals;
fn fit.residual_table;
fn fit.rmse;
fn filtered.fitted;
fn filtered.residuals;
fn filtered.residual_table;
fn filtered.rmse;

/// Tables of how each column is fitted. The first has the mean absolute deviation (`mad`), mean and
/// RMSE of each column, and of each curve under its name. The second has each column's correlation
/// with each filtered factor. To go out of sample, filter the whole sample at the estimates and
/// choose the later dates.
///
/// Options:
/// - `curve`, `first`, `last`: only this curve, and these dates
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").par_to_zero();
/// let fit = afns().fit(yields, #{ starts: 1 });
/// print(fit.deviations(#{ first: "2010" }));
/// print(fit.factor_correlations());
/// ```
fn fit.deviations(options?);
fn fit.factor_correlations(options?);
fn filtered.deviations(options?);
fn filtered.factor_correlations(options?);

/// Regresses each column's changes on those of its fitted value. The table has `a`, `b`,
/// `r_squared`, and the p-values of F-tests of a = 0 (`p_a`) and of a = 0, b = 1 (`p_ab`). A column
/// without noise equals its fitted value, and has no p-values.
///
/// Options:
/// - `curve`, `first`, `last`: only this curve, and these dates
/// - `trim`: repeats the regression without this share of the largest residuals
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").par_to_zero();
/// let fit = afns().fit(yields, #{ starts: 1 });
/// print(fit.titman_torous(#{ trim: 0.025 }));
/// ```
fn fit.titman_torous(options?);
fn filtered.titman_torous(options?);

/// A table of several fits, with AIC, BIC and a likelihood-ratio test of each against the one with
/// the most parameters. Their data and time step must be the same.
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").par_to_zero();
/// let fit = afns().fit(yields, #{ starts: 1 });
/// print(compare([fit, afns(#{ kp: "upper" }).fit(yields, #{ starts: 1 })]));
/// ```
fn compare(fits);

/// The likelihood-ratio test between two fits, given in either order. There is no test if a fit did
/// not converge, or if the larger model has the lower likelihood. It warns where the chi-square law
/// may not hold.
///
/// Options:
/// - `bootstrap`: for fits of one series, the number of samples to draw from the smaller model; 199
///   is usual
/// - `starts`, `seed`, `max_iterations`: of the bootstrap's fits
/// - `part`: `[k, n]` does only the kth of n shares of it, counted from 0; see `combine`
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").par_to_zero();
/// let fit = afns().fit(yields, #{ starts: 1 });
/// let test = lr_test(fit, afns(#{ kp: "upper" }).fit(yields, #{ starts: 1 }));
/// print([test.statistic, test.df, test.p_value, test.warnings]);
/// ```
fn lr_test(restricted, general, options?);
fn lr_test.statistic;
fn lr_test.df;
fn lr_test.p_value;
fn lr_test.warnings;
