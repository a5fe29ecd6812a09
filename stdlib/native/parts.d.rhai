/// Puts divided work together. `portfolio.simulate`, `fit.bootstrap`, `lr_test` with a bootstrap and
/// `backtest` take the option `part: [k, n]`, and then do only the kth of n shares, counted from 0.
/// An array of all n parts, in any order, gives exactly the undivided result, with its warnings.
///
/// A part that is missing, repeated or of other work is an error that says which.
///
/// ```rhai
/// let fit = fit_ou(sample_data("treasury_par_monthly").select("3m"));
/// let parts = [0, 1, 2].map(|k| fit.bootstrap(#{ replications: 10, part: [k, 3] }));
/// print(combine(parts));
/// ```
fn combine(parts);

/// One share of divided work: `part: [index, count]`. It has no figures until `combine` joins it with
/// the others. It saves whole as JSON, with its model and data, so another machine can combine it.
///
/// ```rhai
/// let pool = portfolio(cir_classes(["A"]), #{ maturity: 5, discount: 0.05 }).add("A", 10);
/// let part = pool.simulate(#{ paths: 1000, part: [0, 4] });
/// print([part, part.index, part.count, part.warnings]);
/// ```
fn part.index; // Which share it is, counted from 0.
fn part.count; // The number of shares.
fn part.warnings; // The warnings of what the part was made from, as an array of texts.
