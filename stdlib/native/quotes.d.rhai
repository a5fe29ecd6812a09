//! Native functions for quotes that are not zero rates, lower bounds and surveys.

/// Says how a curve's data are quoted. Fitted values, residuals, forecasts and simulated samples then
/// come in that convention. The kind is one of these:
/// - "zero": zero rates, which is the default
/// - "par": par yields. A maturity within one coupon period is a simple rate, as a bill's is.
/// - "forward": forward rates, each in the column of the maturity at which it begins
/// - "cds": the par spreads of a credit curve's default swaps
///
/// On a credit curve, the first three are spreads over the risk-free quote of the same kind.
///
/// Options:
/// - `frequency`: the payments in a year; 2 by default for "par", and 4 for "cds"
/// - `tenor`: the length of a forward rate; 0 by default, for the instantaneous rate
/// - `compounding`: of zero and forward rates; "continuous" (the default), or as for `to_continuous`
/// - `recovery`: for "cds"; 0.4 by default
/// - `discount`: for "cds", a rate or a curve that holds on every date; by default the model's short rate
/// - `accrual`, `spread_is`: for "cds", as for `cds_spread`
///
/// ```rhai
/// let par = sample_data("treasury_par_monthly").between("2000", "2007");
/// print(vasicek().quoted("riskfree", "par", #{ frequency: 2 }).fit(par, #{ starts: 1 }).residual_table);
/// ```
fn model.quoted(curve, kind, options?);

/// Keeps the short rate of a Gaussian model above a bound. What the model had as its short rate becomes
/// the shadow rate. The bound is a number, a parameter to estimate, or a panel of one dated series,
/// whose values each hold until the next. `()` removes the bound.
///
/// ```rhai
/// let state = #{ level: 0.035, slope: -0.05, curvature: -0.04 };
/// print(afns().lower_bound(0).zero_yield([0.25, 2, 10], state));
/// ```
fn model.lower_bound(bound);

/// Adds forecasts to what a model observes. `series` is what they forecast: a quote such as "3m" or
/// "BBB_5y", an observed series, or "short_rate". The data go under `name`, with a column for each
/// horizon. Each value moves to the first date of the curves that is not before it. A survey's noise is
/// best held with `.noise(name, level)`.
///
/// Options:
/// - `average`: whether each value is the average from now until its horizon; false by default
/// - `start`: makes it the average from so many years ahead, such as 5 for five to ten years
///
/// ```rhai
/// print(afns().survey("ahead", "3m").noise("ahead", 0.003).survey("long_run", "10y", #{ start: 5 }));
/// ```
fn model.survey(name, series, options?);

/// The names of a model's surveys.
///
/// ```rhai
/// print(afns().survey("ahead", "3m").surveys);
/// ```
fn model.surveys;

/// The par yield at a state. A maturity within one coupon period gives a simple rate.
///
/// Options:
/// - `frequency`: the coupons in a year, 2 by default
/// - `curve`: a credit curve, for its spread over the risk-free par yield
///
/// ```rhai
/// print(vasicek().par_rate([0.25, 2, 10], #{ r: 0.03 }, #{ frequency: 1 }));
/// ```
fn model.par_rate(maturity, state, options?);

/// The forward rate that begins at the maturity, at a state.
///
/// Options:
/// - `tenor`: its length; 0 by default, for the instantaneous rate
/// - `compounding`: "continuous" (the default), or as for `to_continuous`
/// - `curve`: a credit curve, for its spread over the risk-free forward rate
///
/// ```rhai
/// print(vasicek().forward_rate(5, #{ r: 0.03 }, #{ tenor: 5 }));
/// ```
fn model.forward_rate(maturity, state, options?);

/// The shadow rate of a model with a lower bound, at the filtered factors. The columns `lower` and
/// `upper` hold it with 90% probability, taking the parameters as known; `shadow_rate_band` does not.
///
/// ```rhai
/// let par = sample_data("treasury_par_monthly").between("2010", "2012");
/// print(afns().lower_bound(0).quoted("riskfree", "par").noise("riskfree", 0.001).filter(par).shadow_rate);
/// ```
fn fit.shadow_rate;
fn filtered.shadow_rate;

/// The years until the shadow rate first rises above the lower bound, by simulation.
///
/// Options:
/// - `date`: of the filtered factors from which the paths start; by default the last
/// - `threshold`: how far above the bound counts as lift-off; 0 by default
/// - `measure`: "P" (the default) or "Q"
/// - `level`: the share of paths between `lower` and `upper`, 0.9 by default
/// - `paths`: 10,000 by default
/// - `seed`: 0 by default
///
/// ```rhai
/// let par = sample_data("treasury_par_monthly").between("2010", "2012");
/// let filtered = afns().lower_bound(0).quoted("riskfree", "par").noise("riskfree", 0.001).filter(par);
/// print(filtered.lift_off(#{ date: "2011-12-01", threshold: 0.0025, paths: 200 }));
/// ```
fn fit.lift_off(options?);
fn filtered.lift_off(options?);

/// The years until the shadow rate first rises above the lower bound, by simulation from a given
/// state.
///
/// Options:
/// - `state`: by default the long-run mean
/// - `threshold`, `measure`, `level`, `paths`, `seed`: as for `fit.lift_off`
///
/// ```rhai
/// print(vasicek().lower_bound(0).lift_off(#{ state: #{ r: -0.02 }, paths: 200 }));
/// ```
fn model.lift_off(options?);

/// The years to lift-off.
///
/// ```rhai
/// let years = vasicek().lower_bound(0).lift_off(#{ state: #{ r: -0.02 }, paths: 200 });
/// print([years.mean, years.errors.mean, years.median, years.lower, years.upper, years.expected_path]);
/// print([years.table, years.warnings]);
/// ```
fn lift_off.mean; // The mean of the years to lift-off.
fn lift_off.median; // The median of the years to lift-off.
fn lift_off.lower; // The lower end of the band, in years.
fn lift_off.upper; // The upper end of the band, in years.
fn lift_off.expected_path; // The years until the expected shadow rate crosses, or `()` if it never does.
fn lift_off.errors; // The Monte Carlo errors of mean, median, lower and upper, as a map.
fn lift_off.table; // A table of the figures and their errors.
fn lift_off.warnings; // The warnings, as an array of texts.
