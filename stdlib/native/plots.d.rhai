//! Native functions that draw.

/// Draws each column through time, with one chart for each unit. A plot prints in the terminal, and
/// saves as SVG or PNG.
///
/// Options:
/// - `dates`: draws the curves of these dates instead
/// - `title`, `x_label`, `y_label`: text, as for every plot
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").par_to_zero();
/// print(plot(yields, #{ dates: ["2000-06-01", "2003-06-01"], title: "Two curves" }));
/// ```
fn panel.plot(options?);

/// Draws the factors, the data beside the fit, the residuals and the loadings.
///
/// Options:
/// - `show`: any of "factors", "fitted", "residuals" and "loadings"; "diagnostics" draws the
///   standardised innovations of the first, a middle and the last column
/// - `curve`: only this one
/// - `title`, `x_label`, `y_label`: text
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").par_to_zero();
/// let fit = afns().fit(yields, #{ starts: 1 });
/// print(plot(fit, #{ show: "factors" }));
/// ```
fn fit.plot(options?);
fn filtered.plot(options?);

/// Draws the loadings of each curve, or the curves at a state.
///
/// Options:
/// - `state`: draws yields, forward rates and spreads there
/// - `curve`: only this one's loadings
/// - `max_maturity`: in years
/// - `title`, `x_label`, `y_label`: text
///
/// ```rhai
/// print(plot(vasicek(), #{ state: #{ r: 0.02 }, max_maturity: 30 }));
/// ```
fn model.plot(options?);

/// Draws a result that needs no further choices.
///
/// Options:
/// - `title`, `x_label`, `y_label`: text
///
/// ```rhai
/// print(plot(afns().loadings([1, 2, 5, 10]), #{ title: "Loadings" }));
/// ```
fn table.plot(options?); // Draws each column of a table against its first.
fn components.plot(options?); // Draws the loadings of principal components.
fn simulation.plot(options?); // Draws a simulated sample.
fn factor_paths.plot(options?); // Draws fan charts of simulated factors.
fn series_paths.plot(options?); // Draws fan charts of simulated series.
fn specification_search.plot(options?); // Draws AIC and BIC at each step of the search.
fn losses.plot(options?); // Draws histograms of a pool's losses.
fn bond_set.plot(options?); // Draws the bonds' yields.
