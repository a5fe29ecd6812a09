//! Native functions that calibrate a pool's model to tranche quotes.

/// Moves the parameters of the pool's model until its exact prices come nearest to the quotes, by
/// least squares on the relative misses. The quotes are as for `portfolio.implied_correlations`. The
/// index is the tranche from 0 to 1. A miss above 5% gets a warning.
///
/// Options:
/// - `free`: the parameters to move, and any factors whose starting values may move too; by default
///   all the parameters that the defaults depend on and that are not fixed
/// - `weights`: a number for each quote, which multiplies its miss; 1 by default
/// - `anchor`: the miss that counts as much as moving a value from its start by a factor of e; 0.002
///   by default. It settles what the quotes leave open, and 0 gives plain least squares.
/// - `legs`, `frequency`, `maturity`: as for `losses.tranche`, but the legs are "market" by default
/// - `starts`, `seed`, `max_iterations`: as for `model.fit`, but with one start by default
///
/// ```rhai
/// let pool = portfolio(duffie_garleanu(), #{ maturity: 1, discount: 0.03 }).add("credit", 5, #{ own_factor: true });
/// let index = #{ attachment: 0, detachment: 1, coupon: 0.012 };
/// print(pool.calibrate([index], #{ free: "theta", frequency: 1, starts: 1 }));
/// ```
fn portfolio.calibrate(quotes, options?);

/// What a calibration found.
///
/// ```rhai
/// let pool = portfolio(duffie_garleanu(), #{ maturity: 1, discount: 0.03 }).add("credit", 5, #{ own_factor: true });
/// let found = pool.calibrate([#{ attachment: 0, detachment: 1, coupon: 0.012 }], #{ free: "theta", frequency: 1 });
/// print([found.params, found.misses, found.converged, found.table, found.warnings]);
/// print([found.portfolio.names, found.model.name, found.state]);
/// ```
fn calibration.portfolio; // The pool on the calibrated model, starting at the calibrated state.
fn calibration.model; // The model at the calibrated values.
fn calibration.state; // The factors' starting values, as a map.
fn calibration.params; // The values that were free, as a map.
fn calibration.misses; // Each quote's miss as a share of the quote, as an array.
fn calibration.converged; // Whether the search converged.
fn calibration.table; // A table of the quotes, the model's prices and the misses.
fn calibration.warnings; // The calibration's warnings, as an array of texts.
