//! Native functions that build affine models and read them.

/// The pieces of a model's expressions. Arithmetic on them builds an expression, with + - * / **,
/// `exp`, `log`, `sqrt`, `abs`, `min` and `max`.
///
/// One name is one parameter, so using a parameter twice, or a function of it, is a restriction. Two
/// declarations of one name must agree.
///
/// ```rhai
/// let r = factor("r");
/// print(positive("kappa", 0.2) * (param("theta", 0.04) - bounded("share", 0.5, 0, 1) * r));
/// ```
fn factor(name); // A state variable of a model.
fn param(name, start); // A parameter, with its starting value.
fn positive(name, start); // A parameter that is at least 0, with its starting value.
fn bounded(name, start, lower, upper); // A parameter between two bounds, which it may reach, with its starting value.

/// Rows of parameters, named like kp12 by row and column. The pattern is "diagonal", "full",
/// "upper", "lower", text such as "* 0; * *" where * is free and a number is held, or rows of
/// numbers and expressions. `presets` is a map of further named patterns.
///
/// ```rhai
/// print(param_matrix("kp", 2, "feedback", #{ feedback: "* 0; * *" }));
/// ```
fn param_matrix(name, size, pattern, presets?);

/// The equations of a model. Drifts and rates must be affine in the factors. A second call replaces
/// the first, so you can change one equation of a library model.
///
/// Keys:
/// - `p`, `q`: the drift under the real-world measure P and under the pricing measure Q
/// - `vol`: a constant, or one times a square root such as `sqrt(r)`. Each factor has a Brownian
///   motion of its own, and `#{ r: a, w: b }` loads on several.
///
/// ```rhai
/// let r = factor("r");
/// let drift = positive("kappa", 0.2) * (param("theta", 0.04) - r);
/// let terms = #{ p: drift, q: drift - param("lambda", 0) * r, vol: positive("sigma", 0.01) };
/// print(affine_model("mine").dynamics(r, terms).short_rate(r));
/// ```
fn affine_model(name); // Begins a model that has no equations yet.
fn model.dynamics(factor, terms); // Gives a model one factor's drifts and volatility.
fn model.short_rate(rate); // Gives a model its risk-free short rate.

/// Correlates the Brownian motions of two factors, which are otherwise independent.
///
/// ```rhai
/// print(afns().correlation(factor("level"), factor("slope"), bounded("rho", 0, -1, 1)));
/// ```
fn model.correlation(first, second, value);

/// Adds a credit curve, whose bonds are discounted at the short rate plus this spread. The curve is
/// quoted and observed as a spread: its zero yield less the risk-free one. It may have any name but
/// riskfree, such as "BBB-" or "Banks EU".
///
/// ```rhai
/// let s = factor("s");
/// let model = vasicek().dynamics(s, #{ p: 0.5 * (0.01 - s), q: 0.3 * (0.012 - s), vol: 0.003 });
/// print(model.credit("BBB", s - 0.1 * factor("r") + 0.005));
/// ```
fn model.credit(name, short_spread);

/// Adds a directly observed series, such as GDP growth, that is affine in the factors. Its data are
/// a panel of one column under that name, and its noise is `noise_<name>`.
///
/// ```rhai
/// print(vasicek().observe("policy_rate", factor("r") + param("margin", 0)));
/// ```
fn model.observe(name, value);

/// Gives all columns of a curve one standard deviation of measurement error. Without it each column
/// has its own, named like `noise_3m` or `noise_BBB_5y`. Zero is allowed, in as many columns as
/// there are factors.
///
/// ```rhai
/// print(afns().noise("riskfree", positive("noise", 0.0005)).params);
/// ```
fn model.noise(curve, level);

/// A smaller model with only these curves and series. Factors that they do not need are left out.
///
/// ```rhai
/// print(extended_schmid_zagst().only(["riskfree", "gdp"]).factors);
/// ```
fn model.only(curves);

/// Changes a convention of the model. Without convexity, yields are average expected short rates
/// under Q. Without an initial horizon, the first date's covariance is the stationary one.
///
/// ```rhai
/// print(afns().convexity(false).initial_horizon(10));
/// ```
fn model.convexity(included); // Says whether yields include the convexity term, which rules out arbitrage.
fn model.initial_horizon(years); // Lets the first date's covariance build up over so many years.

/// Copies of a model or a process with other settings.
///
/// ```rhai
/// let model = afns().at(#{ kp11: 0.1 }).fix(#{ lambda: 0.6 }).named("fixed decay");
/// print(model.free("lambda"));
/// ```
fn model.at(values); // Sets parameters to the values of a map. A fit starts from them.
fn model.fix(values); // Holds parameters in a fit: at the values of a map, or, given names, at their present values.
fn model.free(names); // Lets a fit estimate parameters that were held.
fn model.named(name); // Gives the model another name.
fn process.at(values);
fn process.fix(values);
fn process.free(names);
fn process.named(name);

/// What a model is made of. Arrays of names are in the model's order.
///
/// ```rhai
/// let model = extended_schmid_zagst();
/// print([model.name, model.params, model.param_names, model.factors, model.curves, model.observed]);
/// ```
fn model.name; // The model's name.
fn model.params; // The parameters' values, as a map.
fn model.param_names; // The names of the parameters.
fn model.factors; // The names of the factors.
fn model.curves; // The names of the curves.
fn model.observed; // The names of the directly observed series.
fn process.name; // The name of the process.
fn process.params;
fn process.param_names;

/// Rates and prices at a state. A state is a map by factor name, such as a fit's `.state`. A
/// maturity is a number of years, a label such as "18m", or an array of them. A fit's model warns of
/// a maturity over 1.5 times the longest in its data.
///
/// ```rhai
/// let model = schmid_zagst(#{ preset: "A2" });
/// let state = #{ r: 0.05, s: 0.006, u: 0.01 };
/// print(model.zero_yield([1, "18m", 10], state));
/// print([model.zero_price(10, state), model.spread("credit", 5, state)]);
/// ```
fn model.zero_yield(maturity, state); // The continuously compounded zero yield at a state.
fn model.zero_price(maturity, state); // The price at a state of one unit that is paid at the maturity.
fn model.spread(curve, maturity, state); // A credit curve's zero yield less the risk-free one, at a state.

/// A table of each yield's constant and factor loadings.
///
/// Options:
/// - `curve`: a credit curve, for its spreads
///
/// ```rhai
/// print(afns().loadings([1, 5, 10]));
/// ```
fn model.loadings(maturities, options?);

/// How the factors revert. A square-root factor with a Feller ratio below 1 can reach zero. In that
/// ratio, other factors count at their long-run means.
///
/// ```rhai
/// let model = cir(#{ preset: "schirm" });
/// print([model.long_run_mean, model.eigenvalues, model.feller_ratios]);
/// print(model.half_lives());
/// ```
fn model.long_run_mean; // The state to which the factors revert under P, as a map.
fn model.eigenvalues; // The eigenvalues of K^P, slowest first, each as `#{ re, im }`.
fn model.half_lives(); // A table of the years until a jump in each factor has first halved, under P and Q.
fn model.feller_ratios; // The Feller ratio of each square-root factor, as a map.

/// Tables of the stationary law. The curves' volatilities are those of Schirm's equation 12.
///
/// Options:
/// - `measure`: "P" (the default) or "Q"; the model must be stationary under it
///
/// ```rhai
/// let model = cir_classes(["AA", "A", "BBB"], #{ preset: "schirm" });
/// print(model.long_run_levels());
/// print(model.curve_volatilities([2, 6, 10]));
/// ```
fn model.long_run_levels(options?); // The stationary mean and sd of each factor, the short rate and each short spread.
fn model.curve_volatilities(maturities, options?); // The stationary standard deviation of each curve, by maturity.

/// A table of the stationary correlation of each pair of curves (Schirm, equations 10 and 13).
/// Columns are named like A_BBB. A_A is for two obligors who each have a copy of the class's own
/// factors, as in the paper's Table 11.
///
/// Options:
/// - `measure`: "P" (the default) or "Q"
/// - `common`: factors that are never copied
///
/// ```rhai
/// print(cir_classes(["AA", "A", "BBB"], #{ preset: "schirm" }).curve_correlations(0, #{ measure: "Q" }));
/// ```
fn model.curve_correlations(maturities, options?);

/// Sets how often the filter linearises each date's quotes where they are not affine. The default is
/// 3, and 1 gives the plain extended filter. A fit's option `passes` comes first.
///
/// ```rhai
/// print(vasicek().lower_bound(0).passes(1));
/// ```
fn model.passes(count);
