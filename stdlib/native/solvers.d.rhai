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

/// Searches for a minimum. `start` is a map of parameters, and the closure gets a map with the same
/// keys. It must succeed at the start; elsewhere the search steps back from an error. Residuals may
/// be an array, a vector, a matrix or a panel.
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
fn minimize(function, start, options?); // Finds the least value of a smooth closure.
fn least_squares(residuals, start, options?); // Finds the least sum of squares of the residuals that a closure gives.

/// What `minimize` or `least_squares` found. Only least squares has `residuals` and `errors`, which
/// assume independent residuals of one variance.
///
/// ```rhai
/// let found = least_squares(|p| [p.a - 1, p.a - 2], #{ a: 0 });
/// print([found.params, found.value, found.errors, found.residuals, found.param_table, found.optima]);
/// print([found.converged, found.verdict, found.warnings, found.on_bound, found.unidentified]);
/// print([found.starts, found.starts_agreeing, found.evaluations]);
/// ```
fn minimum.params; // The parameters at the minimum, as a map.
fn minimum.value; // The closure's value at the minimum, or the sum of squares.
fn minimum.errors; // The standard errors of least squares, as a map.
fn minimum.residuals; // The residuals of least squares at the minimum.
fn minimum.param_table; // A table of the parameters and any standard errors.
fn minimum.optima; // A table of the local minima that the starts reached.
fn minimum.converged; // Whether the search converged.
fn minimum.verdict; // How the search ended, in words.
fn minimum.warnings; // The warnings, as an array of texts.
fn minimum.on_bound; // The names of the parameters that ended on a bound.
fn minimum.unidentified; // The names of the parameters that the minimum leaves open.
fn minimum.starts; // The number of starts that the search made.
fn minimum.starts_agreeing; // The number of starts that reached this minimum.
fn minimum.evaluations; // How often the closure was called.

/// Probability laws. Shapes, degrees of freedom and counts may be 10 million at most.
///
/// ```rhai
/// print([normal(0, 1), lognormal(0, 0.2), uniform(0, 1), exponential(0.5), gamma(2, 0.5), beta(2, 3)]);
/// print([student_t(5), chi_squared(3), fisher_f(2, 40), binomial(100, 0.02), poisson(2)]);
/// ```
fn normal(mean?, sd?); // The normal law, by default the standard one.
fn lognormal(log_mean?, log_sd?); // The law whose logarithm is normal with this mean and sd.
fn uniform(lower, upper); // The uniform law between two ends.
fn exponential(rate); // The exponential law, whose mean is 1 / rate.
fn gamma(shape, scale); // The gamma law, whose mean is shape × scale.
fn beta(a, b); // The beta law, whose mean is a / (a + b).
fn student_t(df); // Student's t law.
fn chi_squared(df); // The chi-square law.
fn fisher_f(numerator_df, denominator_df); // Fisher's F law.
fn binomial(trials, probability); // The law of the number of successes in independent trials.
fn poisson(mean); // The Poisson law.

/// Functions of a probability law. Each takes a number, or an array or matrix of them.
///
/// ```rhai
/// let law = chi_squared(3);
/// print([law.density(1), law.log_density(1), law.cdf([1, 2]), law.survival(90), law.quantile(0.95)]);
/// ```
fn law.density(value); // The density, or for a law of counts the probability.
fn law.log_density(value); // The logarithm of the density.
fn law.cdf(value); // The probability of this value or less.
fn law.survival(value); // The probability of more than this value, which keeps the digits of a small p-value.
fn law.quantile(level); // The least value at which `cdf` reaches the level.

/// An array of independent draws. One seed always gives the same draws, so give each sample its own.
///
/// Options:
/// - `seed` (0): a whole number
///
/// ```rhai
/// print(student_t(5).sample(3, #{ seed: 1 }));
/// ```
fn law.sample(count, options?);

/// What describes a law.
///
/// ```rhai
/// let law = gamma(2, 0.5);
/// print([law.name, law.params, law.mean, law.sd, law.warnings]);
/// ```
fn law.name; // The law's name, such as "gamma".
fn law.params; // The law's parameters, as a map.
fn law.mean; // The mean, or `()` if it does not exist.
fn law.sd; // The standard deviation, or `()` if it does not exist.
fn law.warnings; // The warnings, as an array of texts.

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
fn bundle.title; // The bundle's title.
fn bundle.parts; // All the parts, as a map.
fn bundle.warnings; // The bundle's warnings, as an array of texts.

/// Draws a law, a matrix or a bundle.
///
/// Options:
/// - those of every plot
///
/// ```rhai
/// print(student_t(4).plot());
/// ```
fn law.plot(options?); // Draws a law's density.
fn matrix.plot(options?); // Draws a matrix's columns.
fn bundle.plot(options?); // Draws the part that the bundle's option `plot` names.
