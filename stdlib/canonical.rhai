//! The canonical Gaussian model (Joslin, Singleton and Zhu, 2011).
//!
//! Let f(t) be the short rate expected under Q in t years, and L_k the Laguerre polynomials. The
//! factors are x_k = ∫ s exp(-s t) L_k(s t) f(t) dt for a time scale 1 / s. In any model,
//! integration by parts gives them the drifts s (x_0 + … + x_k − r) under Q, so r alone sets
//! K^Q. With w_j = λ_j / (λ_j + s) for its eigenvalues λ_j, the loadings δ_k of r solve
//!
//!     1 − (1 − w) Σ δ_k w^k = Π (w − w_j) / (1 − w_j).
//!
//! They are linear in the coefficients of Π (z + λ_j), as in a companion form. Like the paper's
//! portfolios of yields, these factors hardly change with the parameters, which keeps a fit short.

/// The most general Gaussian model of the curve that data can identify (Joslin, Singleton and Zhu,
/// 2011). The factors are level, slope, curvature, x4 and so on. Under P they follow
/// dX = K^P (theta − X) dt + Sigma dW with a triangular Sigma, and all yields share one `noise`.
///
/// Under Q the parameters are the short rate's constant rho0, and the sum kq1 of the eigenvalues of
/// K^Q, the sum kq2 of their products in pairs, and so on. That covers real, complex and repeated
/// eigenvalues, which `.q_eigenvalues` gives.
///
/// Options:
/// - `factors`: how many price bonds; 3 by default
/// - `unspanned`: the names of series, such as inflation, that forecast the factors but do not price
///   bonds (Joslin, Priebsch and Singleton, 2014). Each is a further factor, observed without noise.
/// - `q_eigenvalues`: "any" (the default); "real", which makes them the parameters lambda1, lambda2
///   and so on; or an array of numbers and expressions
/// - `kp`: as for `afns`, over all the factors; "full" by default
/// - `time_scale`: the mean horizon, in years, of the rates that the level averages; 2 by default.
///   It changes no optimum while K^P is full, but maturities of 30 years fit faster with 4.
/// - `initial_horizon`: builds the first date's covariance over that many years
///
/// Returns: `model`
///
/// ```rhai
/// print(canonical_gaussian(#{ factors: 2, unspanned: ["inflation"] }));
/// ```
fn canonical_gaussian(options) {
    let options = with_defaults(options, #{
        factors: (), unspanned: [], q_eigenvalues: "any", kp: "full", time_scale: 2, initial_horizon: (),
    });
    let roots = options.q_eigenvalues;
    let size = options.factors ?? if type_of(roots) == "array" { roots.len() } else { 3 };
    if type_of(size) != "i64" || size < 1 || size > 12 {
        throw `the option factors must be a whole number from 1 to 12, not ${size}`;
    }
    let years = options.time_scale;
    if type_of(years) !in ["i64", "f64"] || !(years >= 0.01 && years <= 30) {
        throw `the option time_scale must be a number of years from 0.01 to 30, not ${years}`;
    }
    let unspanned = if type_of(options.unspanned) == "string" { [options.unspanned] } else { options.unspanned };
    if type_of(unspanned) != "array" || unspanned.some(|name| type_of(name) != "string") {
        throw `the option unspanned must be an array of names, such as ["inflation"]`;
    }
    let names = [];
    for i in 0..size {
        names.push(["level", "slope", "curvature"].get(i) ?? `x${i + 1}`);
    }
    for name in unspanned {
        if name in names {
            throw `the unspanned series "${name}" needs a name that no other factor has`;
        }
        names.push(name);
    }

    let x = names.map(|name| factor(name));
    let rate = canonical_rate(x.extract(0, size), q_polynomial(roots, size), years);
    let kp = param_matrix("kp", names.len(), options.kp);
    let theta = names.map(|name, i| param(`theta_${name}`, if i == 0 { 0.04 } else { 0 }));
    let separator = if names.len() > 9 { "_" } else { "" };
    let model = affine_model(canonical_name(size, unspanned, options));
    let sum = 0;
    for (name, i) in names {
        let p = 0;
        for j in 0..names.len() {
            p += kp[i][j] * (theta[j] - x[j]);
        }
        let vol = #{};
        vol[name] = positive(`sigma_${name}`, if i < size { 0.01 / (i + 1) } else { 0.01 });
        for j in 0..i {
            vol[names[j]] = param(`sigma${i + 1}${separator}${j + 1}`, 0);
        }
        sum += x[i];
        model = model.dynamics(x[i], #{ p: p, q: if i < size { (sum - rate) / years } else { 0 }, vol: vol });
    }
    let symbols = #{};
    for (letter, i) in ["L", "S", "C"].extract(0, size) {
        symbols[names[i]] = letter;
    }
    model = model.symbols(symbols);
    for name in unspanned {
        model = model.observe(name, factor(name)).noise(name, 0);
    }
    model.short_rate(rate).noise("riskfree", positive("noise", 0.001)).initial_horizon(options.initial_horizon)
}

fn canonical_gaussian() {
    canonical_gaussian(#{})
}

/// The coefficient e_m of the polynomial adds e_m / s^m (w − 1)^(m − 1) w^(n − m) to Σ δ_k w^k.
private fn canonical_rate(x, coefficients, years) {
    let rate = param("rho0", 0);
    for term in x {
        rate += term;
    }
    for m in 1..=x.len() {
        let term = x[-1];
        let binomial = 1;
        for k in 1..m {
            binomial = binomial * (m - k) / k;
            term = if k % 2 == 1 { term - binomial * x[-1 - k] } else { term + binomial * x[-1 - k] };
        }
        rate += years ** m * coefficients[m - 1] * term;
    }
    rate
}

/// The coefficients of Π (z + λ_j) after the leading one.
private fn q_polynomial(roots, size) {
    let starts = [0.02];
    for j in 1..size {
        starts.push(min(0.5, 0.8 / (size - 1)) * j);
    }
    if roots == "any" {
        expanded(starts).map(|start, m| param(`kq${m + 1}`, start))
    } else if roots == "real" {
        expanded(starts.map(|start, j| param(`lambda${j + 1}`, start)))
    } else if type_of(roots) == "array" && roots.len() == size
        && roots.all(|root| type_of(root) in ["i64", "f64", "expression"]) {
        expanded(roots)
    } else {
        throw `the option q_eigenvalues must be "any", "real", or an array of ${size} numbers or expressions, one for each factor`;
    }
}

private fn expanded(roots) {
    let coefficients = [1];
    for (root, j) in roots {
        coefficients.push(0);
        for m in range(j + 1, 0, -1) {
            coefficients[m] += root * coefficients[m - 1];
        }
    }
    coefficients.extract(1)
}

private fn canonical_name(size, unspanned, options) {
    let name = `Canonical Gaussian, ${size} factor${if size > 1 { "s" } else { "" }}`;
    if !unspanned.is_empty() {
        name += ` and ${unspanned.len()} unspanned`;
    }
    if options.q_eigenvalues != "any" {
        name += if options.q_eigenvalues == "real" { ", real roots" } else { ", restricted roots" };
    }
    if options.kp != "full" { name + ", restricted kp" } else { name }
}
