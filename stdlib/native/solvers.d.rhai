//! Native functions that work on closures, the probability laws, and bundles.

/// The x between `from` and `to` at which a closure is zero, to the last digits. The closure's sign
/// must differ at the two. A pole is an error, and a jump over zero gives a warning.
///
/// ```rhai
/// print(find_root(|r| 5 * exp(-r) + 105 * exp(-2 * r) - 101, 0, 1));
/// ```
fn find_root(function, from, to);

/// The integral of a closure. A limit may be infinite, written `1 / 0` or `-1 / 0`, and the closure
/// may be singular at a limit. Split the range at a singularity within it, or at a narrow peak.
///
/// Options:
/// - `tolerance` (1e-10): the error allowed, as a share of the integral of the absolute value
///
/// ```rhai
/// print(integrate(|t| exp(-t) / sqrt(t), 0, 1 / 0));
/// ```
fn integrate(function, from, to, options?);

/// The least value of a smooth closure, or the least sum of squares of the residuals that it gives
/// as an array, vector, matrix or panel. `start` is a map of parameters, and the closure gets a map
/// with the same keys. It must succeed at the start; elsewhere the search steps back from an error.
///
/// Options:
/// - `bounds`: a map of `[lower, upper]` by parameter, with `()` for no bound
/// - `starts`: how many; by default, until 16 agree
/// - `seed` (0): for the further starts
/// - `max_iterations` (1000): for each start
///
/// ```rhai
/// print(minimize(|p| p.x - log(p.x), #{ x: 3 }, #{ bounds: #{ x: [0, ()] } }));
/// print(least_squares(|p| [p.a + p.b - 3, p.a * p.b - 2], #{ a: 0, b: 5 }, #{ starts: 1 }));
/// ```
fn minimize(function, start, options?);
fn least_squares(residuals, start, options?);

/// What `minimize` or `least_squares` found. `value` is the closure's, or the sum of squares. Only
/// least squares has `residuals` and `errors`, which assume independent residuals of one variance.
/// `optima` lists the local minima that the starts reached.
///
/// ```rhai
/// let found = least_squares(|p| [p.a - 1, p.a - 2], #{ a: 0 });
/// print([found.params, found.value, found.errors, found.residuals, found.param_table, found.optima]);
/// print([found.converged, found.verdict, found.warnings, found.on_bound, found.unidentified]);
/// print([found.starts, found.starts_agreeing, found.evaluations]);
/// ```
fn minimum.params;
fn minimum.value;
fn minimum.errors;
fn minimum.residuals;
fn minimum.param_table;
fn minimum.optima;
fn minimum.converged;
fn minimum.verdict;
fn minimum.warnings;
fn minimum.on_bound;
fn minimum.unidentified;
fn minimum.starts;
fn minimum.starts_agreeing;
fn minimum.evaluations;

/// Probability laws. `normal()` is the standard one. The gamma law takes a scale, not a rate, so its
/// mean is shape × scale. Shapes, degrees of freedom and counts may be 10 million at most.
///
/// ```rhai
/// print([normal(0, 1), lognormal(0, 0.2), uniform(0, 1), exponential(0.5), gamma(2, 0.5), beta(2, 3)]);
/// print([student_t(5), chi_squared(3), fisher_f(2, 40), binomial(100, 0.02), poisson(2)]);
/// ```
fn normal(mean?, sd?);
fn lognormal(log_mean?, log_sd?);
fn uniform(lower, upper);
fn exponential(rate);
fn gamma(shape, scale);
fn beta(a, b);
fn student_t(df);
fn chi_squared(df);
fn fisher_f(numerator_df, denominator_df);
fn binomial(trials, probability);
fn poisson(mean);

/// A law at a number, or at each one of an array or matrix. `cdf` is the probability of x or less.
/// `survival` is that of more, and keeps the digits of a small p-value. For a law of counts, the
/// density is the probability. A quantile is the least x whose `cdf` reaches the probability.
///
/// ```rhai
/// let law = chi_squared(3);
/// print([law.density(1), law.log_density(1), law.cdf([1, 2]), law.survival(90), law.quantile(0.95)]);
/// ```
fn law.density(value);
fn law.log_density(value);
fn law.cdf(value);
fn law.survival(value);
fn law.quantile(level);

/// An array of independent draws. One seed always gives the same draws, so give each sample its own.
///
/// Options:
/// - `seed` (0): a whole number
///
/// ```rhai
/// print(student_t(5).sample(3, #{ seed: 1 }));
/// ```
fn law.sample(count, options?);

/// What describes a law. A moment that does not exist is `()`.
///
/// ```rhai
/// let law = gamma(2, 0.5);
/// print([law.name, law.params, law.mean, law.sd, law.warnings]);
/// ```
fn law.name;
fn law.params;
fn law.mean;
fn law.sd;
fn law.warnings;

/// The logarithm of the gamma function, at a positive number or each one of an array or matrix.
///
/// ```rhai
/// print(exp(log_gamma(5)));
/// ```
fn log_gamma(x);

/// A result of your own, from a map of parts. Each part is a property. Unlike a map, it prints as
/// a report, plots, and carries warnings. It saves whole as JSON.
///
/// Options:
/// - `show`: the names of the tables, matrices or other results to print
/// - `plot`: the name of the panel or table that `plot` draws
/// - `warnings`: an array of texts
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").select("10y");
/// let study = bundle("Ten years", #{ data: yields, moments: yields.summary() }, #{ show: "moments", plot: "data" });
/// print([study, study.moments, study.title, study.parts.keys(), study.warnings]);
/// ```
fn bundle(title, parts, options?);
fn bundle.title;
fn bundle.parts;
fn bundle.warnings;

/// Draws a law's density, a matrix's columns, or the part that a bundle names.
///
/// Options:
/// - `title`, `x_label`, `y_label`: texts
///
/// ```rhai
/// print(student_t(4).plot());
/// ```
fn law.plot(options?);
fn matrix.plot(options?);
fn bundle.plot(options?);
