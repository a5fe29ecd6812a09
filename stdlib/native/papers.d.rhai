//! Native functions that make tables and equations for a paper.

/// Sets fits side by side: each estimate over its standard error, with the likelihood, AIC, BIC and
/// counts beneath. `save` writes it as LaTeX, Markdown, HTML or Excel, with parameters as their
/// symbols. It takes one fit or several, of models or processes, and also regressions, minima,
/// static curves and calibrations.
///
/// The notes give the kind of errors, the assumptions and each fit's warnings. Likelihoods of
/// different samples get different letters.
///
/// Options:
/// - `names`: a heading for each fit
/// - `title`: "Estimates" by default
/// - `note`: your own text, after the other notes
/// - `params`, `without`: the parameters to show, in this order, or to leave out; "noise*" is all that begin so
/// - `symbols`: a map from parameters to their symbols in this table
/// - `decimals`: of every estimate and error; by default each row has what its errors call for
/// - `stars`: true marks estimates that differ from zero at 10%, 5% and 1%
/// - `beside`: true puts each error to the right of its estimate
///
/// ```rhai
/// let rate = sample_data("treasury_par_monthly").select("1y").between("1990", "2007");
/// let fits = [ou().fix(#{ theta: 0.05 }).fit(rate), fit_ou(rate)];
/// print(side_by_side(fits, #{ names: ["Held", "Free"], stars: true }));
/// ```
fn side_by_side(fits, options?);

/// K^P as a matrix, with each entry over its standard error. The long-run means and the
/// volatilities stand beside it where the model is written with one of each for every factor.
///
/// Options:
/// - `title`, `decimals`, `stars`, `beside`: as for `side_by_side`
///
/// ```rhai
/// let yields = sample_data("treasury_par_monthly").between("1995", "2007").par_to_zero();
/// print(vasicek().fit(yields, #{ starts: 1 }).kp_table());
/// ```
fn fit.kp_table(options?);

/// The figures of a table of estimates as a plain table. Each fit has three columns: its name, and
/// that name with `_error` and `_note`.
///
/// ```rhai
/// let rate = sample_data("treasury_par_monthly").select("1y").between("1990", "2007");
/// let estimates = side_by_side(fit_ou(rate), #{ names: "OU" }).titled("Mean reversion");
/// print([estimates.table.value("kappa", "OU_error"), estimates.warnings]);
/// ```
fn estimate_table.table;
fn estimate_table.titled(title); // The same table under another title.
fn estimate_table.warnings; // The warnings of the fits, as an array of texts.

/// Gives parameters and factors the symbols that tables and equations show. Write "kappa_11^P",
/// "κ_11^P" or "bar{theta}". Without one, a name spells its own: `sigma_r` is σ with r beneath.
///
/// ```rhai
/// print(vasicek().symbols(#{ kappa: "a", theta: "bar{r}" }).equations());
/// ```
fn model.symbols(symbols);
fn process.symbols(symbols);

/// The equations of a model in LaTeX, with any jumps, lower bound, spreads and restrictions. They
/// need amsmath, and also save as .md or .html.
///
/// ```rhai
/// let equations = afns().lower_bound(0).equations();
/// print([equations, equations.warnings]);
/// ```
fn model.equations();
fn process.equations();
fn equation_set.warnings; // The warnings of the model, as an array of texts.

/// The LaTeX that `save` writes, as text.
///
/// Options:
/// - `booktabs`, `label`, `paged`, `symbols`: as for `save`
///
/// ```rhai
/// print(to_latex(vasicek(), #{ booktabs: true, symbols: true }));
/// ```
fn to_latex(value, options?);

/// What a result prints, as a piece of HTML for a page or a notebook. `save` writes a whole page.
///
/// ```rhai
/// print(to_html(vasicek()));
/// ```
fn to_html(value);
