//! Native functions that draw.

/// Gives a plot with other options. Every kind of plot takes these.
///
/// Options:
/// - `title`, `x_label`, `y_label`: text, or an array with one for each chart
/// - `note`: text beneath the figure
/// - `labels`: the legend's words by series, as in `#{ fitted: "10-year yield" }`; "" hides an entry
/// - `legend` ("below"): or "top_left", "top_right", "bottom_left", "bottom_right" or "none"
/// - `x_range`: two dates or numbers; `()` leaves an end open
/// - `y_range`: two numbers in the units of the axis, or such a pair for each chart
/// - `shade`: recessions or other periods, as in `[["2007-12", "2009-06"]]`, or a panel with one column
///   of zeros and ones
/// - `bands`: `false` for none, the series whose bands to draw, or `true` for all in one chart. By
///   default, series whose bands overlap get a chart each.
/// - `style` ("screen"): "print" is in black and greys
/// - `colours`: such as "#0072b2", in the order of the series, or from low to high in a heat map
/// - `width`, `height`: such as "8.5cm", in cm, mm, in, pt or px; a bare number counts pixels
/// - `charts_per_row`: the number of charts in a row
/// - `font`: the name of an installed font
/// - `font_size`: in points; by default 8 to 10, by the width of a chart
/// - `dpi` (300): of a PNG
///
/// ```rhai
/// let figure = plot(student_t(4));
/// save(plot(figure, #{ width: "8.5cm", style: "print", x_range: [-4, 4] }), "density.pdf");
/// ```
fn plot.plot(options?);

/// Sets an array of plots side by side, as one figure.
///
/// Options:
/// - those of every plot
///
/// ```rhai
/// let plots = [plot(normal()), plot(student_t(4))];
/// print(plot(plots, #{ title: ["(a) Normal", "(b) Student"] }));
/// ```
fn array.plot(options?);

/// Draws each column through time, with one chart for each unit. A plot prints in the terminal, and
/// saves as PDF, SVG or PNG.
///
/// Options:
/// - `dates`: draws the curves of these dates instead
/// - `show` ("lines"): "heat_map" draws each curve by date and maturity, with its values as colours
/// - `z_label`, `z_range`: the label and the two ends of a heat map's scale
/// - those of every plot
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").par_to_zero();
/// print(plot(yields, #{ dates: ["2000-06-01", "2003-06-01"], title: "Two curves" }));
/// print(plot(yields, #{ show: "heat_map" }));
/// ```
fn panel.plot(options?);

/// Draws the factors, the data beside the fit, the residuals and the loadings.
///
/// Options:
/// - `show`: any of "factors", "fitted", "residuals" and "loadings"; "diagnostics" draws the
///   standardised innovations of the first, a middle and the last column
/// - `curve`: only this one
/// - those of every plot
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
/// - those of every plot
///
/// ```rhai
/// print(plot(vasicek(), #{ state: #{ r: 0.02 }, max_maturity: 30 }));
/// ```
fn model.plot(options?);

/// Draws a result that needs no further choices.
///
/// Options:
/// - those of every plot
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
