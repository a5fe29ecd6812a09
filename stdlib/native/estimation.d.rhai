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

/// A model on data, at its own values. Nothing is estimated. A noise level that has no value is
/// taken as 10 bp, with a warning.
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
fn model.loglik(data, options?); // The log-likelihood of the data at the model's values.
fn model.filter(data, options?); // Filters the data at the model's values, which gives factors, residuals and forecasts.

/// What a fit found, and from what.
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").par_to_zero();
/// let fit = afns().fit(yields, #{ starts: 1 });
/// print([fit.name, fit.params.lambda, fit.errors.lambda, fit.data.keys()]);
/// print(fit.param_table);
/// print(fit.model.zero_yield(4, fit.state));
/// ```
fn fit.params; // The estimates, as a map by name.
fn fit.errors; // The standard errors, as a map by name, with `()` for a parameter that has none.
fn fit.param_table; // A table of the estimates and their standard errors.
fn fit.model; // The model at the estimates.
fn fit.data; // The data, as a map of panels by curve.
fn fit.name; // The model's name.
fn filtered.model; // The model that filtered the data.
fn filtered.data;
fn series_fit.params;
fn series_fit.errors;
fn series_fit.param_table;
fn series_fit.model; // The process at the estimates.
fn series_fit.data; // The series, as a panel.
fn series_fit.name; // The name of the process.

/// Whether to trust a fit, and what its search found.
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").par_to_zero();
/// let fit = afns().fit(yields, #{ starts: 1 });
/// assert(fit.converged, fit.verdict);
/// print([fit.warnings, fit.starts, fit.starts_agreeing, fit.rival_logliks]);
/// ```
fn fit.converged; // Whether the fit converged.
fn fit.verdict; // How the search ended, in words.
fn fit.warnings; // The warnings, as an array of texts. They also go to standard error.
fn fit.starts; // The number of starts that the search made.
fn fit.starts_agreeing; // The number of starts that reached this optimum.
fn fit.rival_logliks; // The log-likelihoods of the lower optima, highest first.
fn filtered.warnings;
fn series_fit.converged;
fn series_fit.verdict;
fn series_fit.warnings;
fn series_fit.starts;
fn series_fit.starts_agreeing;
fn series_fit.rival_logliks;

/// The distinct optima that the search found. They count from 0, which is the highest. The table
/// says how many starts reached each, and in which estimates it differs most from this fit.
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").between("2000", "2015").par_to_zero();
/// let fit = vasicek().fit(yields);
/// print(fit.optima);
/// print(fit.optimum(1).residual_table);
/// ```
fn fit.optima; // A table of the distinct optima that the search found.
fn fit.optimum(index); // One of the optima as a fit, with its own standard errors.
fn series_fit.optima;
fn series_fit.optimum(index);

/// The covariance matrix of the estimates, with a row and a column for each free parameter that the
/// data identify. It is of the same kind as the standard errors. A parameter on a bound counts as
/// known, so its row and column are zero.
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").between("1995", "2007").par_to_zero();
/// let fit = vasicek().fit(yields, #{ starts: 1 });
/// print(fit.covariance.value("kappa", "sigma") / (fit.errors.kappa * fit.errors.sigma));
/// ```
fn fit.covariance;
fn series_fit.covariance;

/// The parameters that have no standard error, by the reason.
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").par_to_zero();
/// let fit = afns().fit(yields, #{ starts: 1 });
/// print([fit.fixed, fit.on_bound, fit.unidentified]);
/// ```
fn fit.fixed; // The names of the parameters that were held.
fn fit.on_bound; // The names of the parameters that ended on a bound.
fn fit.unidentified; // The names of the parameters that the data do not identify.
fn series_fit.fixed;
fn series_fit.on_bound;
fn series_fit.unidentified;

/// Figures by which fits compare. A lower criterion is better.
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").par_to_zero();
/// let fit = afns().fit(yields, #{ starts: 1 });
/// print([fit.loglik, fit.aic, fit.bic, fit.free_params]);
/// ```
fn fit.loglik; // The log-likelihood.
fn fit.aic; // Akaike's information criterion.
fn fit.bic; // The Bayesian information criterion, which counts the dates with data.
fn fit.free_params; // The number of parameters that are not fixed.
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

/// The factors that the filter found.
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").par_to_zero();
/// let fit = afns().fit(yields, #{ starts: 1 });
/// print([fit.factors, fit.smoothed_factors, fit.reversion_levels]);
/// print([fit.state, fit.truncations]);
/// ```
fn fit.factors; // A panel of the factors, given the data up to each date.
fn fit.smoothed_factors; // A panel of the factors, given all the data.
fn fit.state; // The filtered factors on the last date, as a map.
fn fit.reversion_levels; // A panel of the level to which each factor is heading, given the others.
fn fit.truncations; // By square-root factor, the number of dates on which it would have been negative.
fn filtered.factors;
fn filtered.smoothed_factors;
fn filtered.state;
fn filtered.reversion_levels;
fn filtered.truncations;

/// How the model follows the data at the filtered factors.
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").par_to_zero();
/// let fit = afns().fit(yields, #{ starts: 1 });
/// print([fit.fitted, fit.residuals, fit.residual_table, fit.rmse]);
/// ```
fn fit.fitted; // A panel of the model's quotes at the filtered factors.
fn fit.residuals; // A panel of the data less the fitted values.
fn fit.residual_table; // A table of each column's mean residual, RMSE and noise level.
fn fit.rmse; // The root mean square of all the residuals.
fn filtered.fitted;
fn filtered.residuals;
fn filtered.residual_table;
fn filtered.rmse;

/// Tables of how each column is fitted. `deviations` also has a row for each curve, under its name.
/// To go out of sample, filter the whole sample at the estimates and choose the later dates.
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
fn fit.deviations(options?); // A table of each column's mean absolute deviation (`mad`), mean and RMSE.
fn fit.factor_correlations(options?); // A table of each column's correlation with each filtered factor.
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
fn lr_test.statistic; // Twice the gain in log-likelihood.
fn lr_test.df; // The number of restrictions.
fn lr_test.p_value; // The p-value by the chi-square law.
fn lr_test.warnings; // The test's warnings, as an array of texts.
