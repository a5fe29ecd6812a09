//! Native functions for term premia.

/// The eigenvalues of K^Q, slowest first, in the form of `.eigenvalues`. They are the rates per
/// year at which the loadings of yields decay. Factors that no price depends on are left out.
///
/// ```rhai
/// print(afns().q_eigenvalues);
/// ```
fn model.q_eigenvalues;

/// Real rates. The data of the curve `real` are real yields, not spreads, and a lower bound leaves
/// it alone. Inflation is the short rate less the real one.
///
/// ```rhai
/// let model = afns().real_rate(param("share", 0.5) * factor("level") + factor("slope"));
/// print(model.real_yield([5, 10], #{ level: 0.04, slope: -0.01, curvature: 0 }));
/// ```
fn model.real_rate(rate); // Gives a model the curve `real`, whose bonds are discounted at this real short rate.
fn model.real_yield(maturity, state); // The real zero yield at a state.

/// A panel of breakeven inflation on each date. The column `fitted` is the nominal zero yield less
/// the real one, and its parts are `expected_inflation` and `inflation_premium`.
///
/// Options:
/// - `start`: for a forward span, the time until it begins; "10y" with a start of "5y" is five years
///   in five
/// - `level`, `parameters`, `smoothed`, `draws`, `seed`: as for `term_premium`; both parts get a band
/// - `convexity`: as for `expected_inflation`
///
/// ```rhai
/// let model = afns_real().noise("riskfree", 0.0005).noise("real", 0.0005);
/// let filtered = model.filter(model.simulate(#{ periods: 24 }).data);
/// print(filtered.breakeven("10y", #{ start: "5y" }));
/// ```
fn fit.breakeven(maturity, options?);
fn filtered.breakeven(maturity, options?);

/// The inflation expected under P until a maturity, per year. As in Christensen, Lopez and Rudebusch
/// (2010), it is the rate at which the expected purchasing power of money falls.
///
/// Options:
/// - `convexity`: false gives the plain average of expected inflation, which is some basis points
///   higher. A model with a lower bound has only that one.
///
/// ```rhai
/// print(afns_real().expected_inflation(10, afns_real().long_run_mean));
/// ```
fn model.expected_inflation(maturity, state, options?);

/// The fit with its speeds under P corrected for small-sample bias (Bauer, Rudebusch and Wu, 2012).
/// Samples simulated from the corrected speeds give the fit's estimates on average. The other
/// parameters are fitted again, and the standard errors stay.
///
/// Options:
/// - `replications`: the samples to simulate and fit; 1000 by default
/// - `seed`: of those samples
/// - `min_speed`: the least real part, per year, that an eigenvalue of K^P is corrected to; 0.001 by
///   default
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").between("2000", "2004").par_to_zero();
/// let fit = vasicek().noise("riskfree", 0.005).fit(yields, #{ starts: 1 });
/// print(fit.bias_corrected(#{ replications: 20 }).correction);
/// ```
fn fit.bias_corrected(options?);
fn fit.correction; // A table of the speeds before and after `bias_corrected`, or `()` for any other fit.

/// The fit carried forward to later data, at its estimates. The data are as for `model.fit`, with the
/// same columns, and each must begin after its last value in the fit. Any curve, series or survey
/// without news may be left out. The old fit stays as it is.
///
/// Options:
/// - `refit`: true estimates again on the whole sample, from the old estimates. A fit that was
///   corrected for bias is corrected again.
/// - `starts`, `seed`, `max_iterations`: of that fit, as for `model.fit`; one start by default
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").par_to_zero();
/// let fit = vasicek().fit(yields.between("2000", "2006"), #{ starts: 1 });
/// print(fit.update(yields.between("2007-01", "2007-03"), #{ refit: true }));
/// ```
fn fit.update(data, options?);

/// A table of how a yield, its expected short rate and its term premium have changed since an
/// earlier fit of the same model. `new_data` is the change at the earlier estimates, and
/// `revised_parameters` the rest.
///
/// Options:
/// - `curve`: a credit curve or "real", in place of the risk-free one
/// - `start`: for a forward span, the time until it begins
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").par_to_zero();
/// let fit = vasicek().fit(yields.between("2000", "2006"), #{ starts: 1 });
/// print(fit.update(yields.between("2007", "2007"), #{ refit: true }).premium_change(fit, "10y"));
/// ```
fn fit.premium_change(earlier, maturity, options?);

/// A table of how forecasts have changed since an earlier fit of the same model. It splits the
/// change as `premium_change` does. Horizons count from this fit's last date, and the earlier fit
/// forecasts the same dates.
///
/// Options:
/// - `series`: as for `fit.forecast`
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").par_to_zero();
/// let fit = vasicek().fit(yields.between("2000", "2006"), #{ starts: 1 });
/// print(fit.update(yields.between("2007", "2007")).forecast_change(fit, "1y", #{ series: "3m" }));
/// ```
fn fit.forecast_change(earlier, horizons, options?);
