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
/// function gave. The covariance has a row and a column for each figure.
///
/// ```rhai
/// let fit = fit_ou(sample_data("treasury_par_monthly").select("3m"));
/// let both = fit.derive(|process| [process.params.kappa, process.params.sigma]);
/// print([both.value, both.error, both.lower, both.upper]);
/// print([both.covariance, both.table, both.warnings]);
/// ```
fn derived.value;
fn derived.error;
fn derived.lower;
fn derived.upper;
fn derived.covariance;
fn derived.table;
fn derived.warnings;

/// Tests that all the figures which a function gives of the model are zero. Names of parameters may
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
fn wald_test.statistic;
fn wald_test.df;
fn wald_test.p_value;
fn wald_test.warnings;

/// The highest log-likelihood at each value of one parameter, and the interval that a
/// likelihood-ratio test would not reject. It needs no standard error, so it also serves on a bound.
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

/// The ends of a profile's interval, its table and its plot. An end is `()` where the data set no
/// limit.
///
/// Options:
/// - `title`, `x_label`, `y_label`: text
///
/// ```rhai
/// let profile = fit_ou(sample_data("treasury_par_monthly").select("3m")).profile("sigma");
/// print([profile.lower, profile.upper, profile.table, profile.warnings]);
/// print(plot(profile));
/// ```
fn profile.lower;
fn profile.upper;
fn profile.table;
fn profile.warnings;
fn profile.plot(options?);

/// The matrices of dX = (c - K X) dt + Σ dW: the speeds K and the constants c under P and under Q,
/// and Σ. The shocks dW are independent, so Σ takes in any correlations. With square-root factors,
/// Σ has what multiplies each square root.
///
/// ```rhai
/// let model = afns(#{ kp: "upper" });
/// print([model.kp, model.kq, model.constant_p, model.constant_q, model.volatility]);
/// ```
fn model.kp;
fn model.kq;
fn model.constant_p;
fn model.constant_q;
fn model.volatility;
fn fit.kp;
fn fit.kq;
fn fit.constant_p;
fn fit.constant_q;
fn fit.volatility;

/// The state-space form over one period, as a map of matrices and vectors with names. The factors
/// follow x' = `transition_constant` + `transition` x + a shock with `shock_covariance`. The data are `constant` +
/// `loadings` x + an error with `noise_covariance`. The first date has `initial_mean` and
/// `initial_covariance`, and `dt` is the period in years. What depends on the factors is taken at
/// `state`, those of the last date.
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").between("1995", "2007").par_to_zero();
/// let system = afns().fit(yields, #{ starts: 1 }).system;
/// print([system.transition, system.loadings.value("10y", "slope")]);
/// ```
fn fit.system;
fn filtered.system;

/// Panels of each value less its forecast from the dates before. The standardised ones are also
/// given the earlier columns of the same date, and divided by their standard deviations. If the
/// model is right they are all independent and standard normal.
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").between("1995", "2007").par_to_zero();
/// let fit = vasicek().fit(yields, #{ starts: 1 });
/// print([fit.innovations, fit.standardised_innovations]);
/// ```
fn fit.innovations;
fn fit.standardised_innovations;
fn filtered.innovations;
fn filtered.standardised_innovations;

/// The covariance matrices of one date, by default the last: of the filtered factors, of the smoothed
/// factors, and of the innovations. They take the parameters as known.
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").between("1995", "2007").par_to_zero();
/// let fit = afns().fit(yields, #{ starts: 1 });
/// print([fit.factor_covariance(), fit.smoothed_covariance(yields.dates[9]), fit.innovation_covariance()]);
/// ```
fn fit.factor_covariance(date?);
fn fit.smoothed_covariance(date?);
fn fit.innovation_covariance(date?);
fn filtered.factor_covariance(date?);
fn filtered.smoothed_covariance(date?);
fn filtered.innovation_covariance(date?);

/// A table that tests each column's standardised innovations: for serial correlation (Ljung-Box),
/// normality (Jarque-Bera), a variance that differs between the last third and the first, and one
/// that clusters (McLeod-Li). `plot(fit, #{ show: "diagnostics" })` draws them.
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
