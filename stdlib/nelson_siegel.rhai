//! Dynamic Nelson-Siegel models of the risk-free curve.

/// The arbitrage-free Nelson-Siegel model (Christensen and Lopez, section 4.1). Its factors are
/// level, slope and curvature, with dX = K^P (theta − X) dt + Sigma dW under P. The parameters are
/// kp11 to kp33, theta_level, sigma_level and so on, and lambda, the decay of the loadings per
/// year.
///
/// Options:
/// - `kp`: restricts K^P, as "diagonal" (the default), "full", "upper", "lower", a pattern like
///   that of the example, or rows of numbers and expressions
/// - `vol`: "diagonal" (the default), or "triangular", which adds sigma21, sigma31 and sigma32
/// - `initial_horizon`: builds the first date's covariance over that many years
///
/// Returns: `model`
///
/// ```rhai
/// print(afns(#{ kp: "* 0 0; * * *; 0 0 *" }));
/// ```
fn afns(options) {
    nelson_siegel("AFNS", options, [])
}

fn afns() {
    afns(#{})
}

/// The dynamic Nelson-Siegel model of Diebold and Li. It has the factors, loadings and parameters
/// of `afns`, but yields without the no-arbitrage term.
///
/// Options:
/// - `kp`, `vol`, `initial_horizon`: as for `afns`
///
/// Returns: `model`
///
/// ```rhai
/// print(diebold_li(#{ kp: "full" }));
/// ```
fn diebold_li(options) {
    nelson_siegel("Diebold-Li", options, []).convexity(false)
}

fn diebold_li() {
    diebold_li(#{})
}

/// The model of nominal and real yields of Christensen, Lopez and Rudebusch (2010). It is `afns` with
/// a fourth factor, real_level, and the curve `real`, whose short rate is real_level + alpha_real
/// slope. Its data are `#{ riskfree: nominal, real: real }`, both as yields. A fit's `.breakeven`
/// splits their difference.
///
/// Options:
/// - `kp`, `vol`, `initial_horizon`: as for `afns`, over the four factors
///
/// Returns: `model`
///
/// ```rhai
/// print(afns_real());
/// ```
fn afns_real(options) {
    nelson_siegel("AFNS real", options, ["real_level"])
        .real_rate(factor("real_level") + param("alpha_real", 0.7) * factor("slope"))
        .symbols(#{ real_level: "L^R", alpha_real: "alpha^R" })
}

fn afns_real() {
    afns_real(#{})
}

/// `levels` names further factors that do not revert under Q.
private fn nelson_siegel(title, options, levels) {
    let options = with_defaults(options, #{ kp: "diagonal", vol: "diagonal", initial_horizon: () });
    if options.vol !in ["diagonal", "triangular"] {
        throw `the option vol must be "diagonal" or "triangular", not "${options.vol}"`;
    }
    let names = ["level", "slope", "curvature"] + levels;
    let x = names.map(|name| factor(name));
    let kp = param_matrix("kp", names.len(), options.kp);
    let theta = names.map(|name, i| param(`theta_${name}`, [0.05, -0.015, -0.01, 0.02][i]));
    let sigma = [0.007, 0.01, 0.025, 0.005];

    // These risk-neutral drifts are what gives yields the Nelson-Siegel loadings.
    let lambda = positive("lambda", 0.5);
    let q = [0, lambda * (x[2] - x[1]), -lambda * x[2], 0];

    let model = affine_model(model_name(title, options));
    for (name, i) in names {
        let p = 0;
        for j in 0..names.len() {
            p += kp[i][j] * (theta[j] - x[j]);
        }
        let vol = #{};
        vol[name] = positive(`sigma_${name}`, sigma[i]);
        if options.vol == "triangular" {
            for j in 0..i {
                vol[names[j]] = param(`sigma${i + 1}${j + 1}`, 0);
            }
        }
        model = model.dynamics(x[i], #{ p: p, q: q[i], vol: vol });
    }
    model.short_rate(x[0] + x[1]).initial_horizon(options.initial_horizon)
        .symbols(#{ level: "L", slope: "S", curvature: "C" })
}

private fn model_name(title, options) {
    let kp = if type_of(options.kp) == "string" { options.kp } else { "custom" };
    kp.trim();
    kp.replace("\n", "; ");
    let vol = if options.vol == "triangular" { ", triangular vol" } else { "" };
    `${title}, kp ${kp}${vol}`
}
