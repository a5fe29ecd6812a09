//! Native functions that say how sure a fit is.

/// Any function of the model, with its standard error and an interval. The function takes the model
/// and gives a number, an array, a map or a matrix. One that takes the model and a state also gets
/// the uncertainty of the factors.
///
/// Options:
/// - `level`: of the intervals, 0.95 by default
/// - `draws`, `seed`: so many random draws in place of the delta method, and their seed
/// - `date`: of the state; by default the last
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").between("1995", "2007").par_to_zero();
/// let fit = vasicek().fit(yields, #{ starts: 1 });
/// print(fit.derive(|model| #{ half_life: ln(2) / model.params.kappa }));
/// print(fit.derive(|model, state| model.zero_yield([4, 8], state), #{ level: 0.9 }));
/// ```
fn fit.derive(function, options?);

/// Any function of a fitted process, with its standard error and an interval. The function takes
/// the process and gives a number, an array, a map or a matrix.
///
/// Options:
/// - `level`: of the intervals, 0.95 by default
/// - `draws`, `seed`: so many random draws in place of the delta method, and their seed
///
/// ```rhai
/// let fit = fit_ou(sample_data("treasury_par_monthly").select("3m"));
/// print(fit.derive(|process| process.params.sigma ** 2));
/// ```
fn series_fit.derive(function, options?);

/// What `derive` found. The value, its error and the ends of its interval have the shape that the
/// function gave.
///
/// ```rhai
/// let fit = fit_ou(sample_data("treasury_par_monthly").select("3m"));
/// let both = fit.derive(|process| [process.params.kappa, process.params.sigma]);
/// print([both.value, both.error, both.lower, both.upper]);
/// print([both.covariance, both.table, both.warnings]);
/// ```
fn derived.value; // The function's value at the estimates.
fn derived.error; // The value's standard error.
fn derived.lower; // The lower end of the interval.
fn derived.upper; // The upper end of the interval.
fn derived.covariance; // The covariance matrix, with a row and a column for each figure.
fn derived.table; // A table of each figure with its error and interval.
fn derived.warnings; // The warnings, as an array of texts.

/// Tests that every figure which a function computes from the model is zero. Names of parameters may
/// stand for the function. The test uses the fit's kind of standard error, and needs no second fit.
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").between("1995", "2007").par_to_zero();
/// let fit = vasicek().fit(yields, #{ starts: 1 });
/// let test = fit.wald_test(|model| model.params.theta - 0.05);
/// print([test.statistic, test.df, test.p_value, test.warnings]);
/// print(fit.wald_test(["kappa", "lambda"]));
/// ```
fn fit.wald_test(restrictions);
fn series_fit.wald_test(restrictions);
fn wald_test.statistic; // The Wald statistic.
fn wald_test.df; // The number of restrictions.
fn wald_test.p_value; // The p-value by the chi-square law.
fn wald_test.warnings; // The test's warnings, as an array of texts.

/// The profile likelihood of one parameter, which is the highest log-likelihood at each of its
/// values. The interval holds the values that a likelihood-ratio test would not reject. It needs no
/// standard error, so it also serves on a bound.
///
/// Options:
/// - `level`: of the interval, 0.95 by default
/// - `values`: those to show; by default the ones visited on the way to the ends
///
/// ```rhai
/// let fit = fit_ou(sample_data("treasury_par_monthly").select("3m"));
/// print(fit.profile("sigma"));
/// ```
fn fit.profile(parameter, options?);
fn series_fit.profile(parameter, options?);

/// What a profile likelihood found.
///
/// Options:
/// - those of every plot
///
/// ```rhai
/// let profile = fit_ou(sample_data("treasury_par_monthly").select("3m")).profile("sigma");
/// print([profile.lower, profile.upper, profile.table, profile.warnings]);
/// print(plot(profile));
/// ```
fn profile.lower; // The lower end of the interval, or `()` where the data set no limit.
fn profile.upper; // The upper end of the interval, or `()` where the data set no limit.
fn profile.table; // A table of the log-likelihood and the test statistic at each value.
fn profile.warnings; // The profile's warnings, as an array of texts.
fn profile.plot(options?); // Draws the profile log-likelihood against the parameter.

/// The matrices of a model. Its factors follow dX = (c − K X) dt + Σ dW, with independent shocks dW,
/// so Σ takes in any correlations. With square-root factors, Σ has what multiplies each square root.
///
/// ```rhai
/// let model = afns(#{ kp: "upper" });
/// print([model.kp, model.kq, model.constant_p, model.constant_q, model.volatility]);
/// ```
fn model.kp; // The matrix K of the speeds of mean reversion under P.
fn model.kq; // The matrix K of the speeds of mean reversion under Q.
fn model.constant_p; // The vector c of the drifts' constants under P.
fn model.constant_q; // The vector c of the drifts' constants under Q.
fn model.volatility; // The matrix Σ of the factors' loadings on the shocks.
fn fit.kp;
fn fit.kq;
fn fit.constant_p;
fn fit.constant_q;
fn fit.volatility;

/// The state-space form over one period, as a map of matrices and vectors with names.
///
/// - The factors follow x′ = `transition_constant` + `transition` x + a shock with
///   `shock_covariance`.
/// - The data are `constant` + `loadings` x + an error with `noise_covariance`.
/// - The first date has `initial_mean` and `initial_covariance`, and `dt` is the period in years.
/// - What depends on the factors is taken at `state`, those of the last date.
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").between("1995", "2007").par_to_zero();
/// let system = afns().fit(yields, #{ starts: 1 }).system;
/// print([system.transition, system.loadings.value("10y", "slope")]);
/// ```
fn fit.system;
fn filtered.system;

/// The filter's errors of prediction. The standardised ones are also given the earlier columns of
/// the same date. If the model is right, they are all independent and standard normal.
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").between("1995", "2007").par_to_zero();
/// let fit = vasicek().fit(yields, #{ starts: 1 });
/// print([fit.innovations, fit.standardised_innovations]);
/// ```
fn fit.innovations; // A panel of each value less its forecast from the dates before.
fn fit.standardised_innovations; // A panel of the innovations, made uncorrelated and of variance 1.
fn filtered.innovations;
fn filtered.standardised_innovations;

/// The filter's covariance matrices. Each is of one date, by default the last, and takes the
/// parameters as known.
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").between("1995", "2007").par_to_zero();
/// let fit = afns().fit(yields, #{ starts: 1 });
/// print([fit.factor_covariance(), fit.smoothed_covariance(yields.dates[9]), fit.innovation_covariance()]);
/// ```
fn fit.factor_covariance(date?); // The covariance matrix of one date's filtered factors.
fn fit.smoothed_covariance(date?); // The covariance matrix of one date's smoothed factors.
fn fit.innovation_covariance(date?); // The covariance matrix of one date's innovations.
fn filtered.factor_covariance(date?);
fn filtered.smoothed_covariance(date?);
fn filtered.innovation_covariance(date?);

/// A table of four tests of each column's standardised innovations. They look for serial correlation
/// (Ljung-Box), a law that is not normal (Jarque-Bera), a variance that differs between the last
/// third and the first, and a variance that clusters (McLeod-Li).
/// `plot(fit, #{ show: "diagnostics" })` draws the innovations.
///
/// Options:
/// - `lags`: of the first and the last test, 12 by default
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").between("1995", "2007").par_to_zero();
/// print(afns().fit(yields, #{ starts: 1 }).diagnostics());
/// ```
fn fit.diagnostics(options?);
fn filtered.diagnostics(options?);
fn series_fit.diagnostics(options?);
