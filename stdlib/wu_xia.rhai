//! The shadow-rate model of Wu and Xia (2016).

/// Wu and Xia's three-factor shadow-rate model, in continuous time. Its data are one-month forward
/// rates, each in the column of the maturity at which it begins. The shadow rate is delta0 + x1 + x2.
/// Under Q, x1 decays at kappa1, and x2 and x3 share the faster kappa2. Under P the drift is
/// K^P (theta − X), and the volatility is triangular. All columns share one `noise`. Like the
/// paper, it takes one pass of the extended filter; `.passes(3)` is more accurate.
///
/// Options:
/// - `lower_bound`: as for `model.lower_bound`; 0.25% by default, as in the paper
/// - `kp`: restricts K^P, as for `afns`; "full" by default
///
/// Returns: `model`
///
/// ```rhai
/// print(wu_xia());
/// ```
fn wu_xia(options) {
    let options = with_defaults(options, #{ lower_bound: 0.0025, kp: "full" });
    let names = ["x1", "x2", "x3"];
    let x = names.map(|name| factor(name));
    let kp = param_matrix("kp", 3, options.kp);
    let theta = [param("theta1", -0.04), param("theta2", -0.02), param("theta3", 0)];
    let kappa2 = positive("kappa2", 0.6);
    let q = [-positive("kappa1", 0.03) * x[0], kappa2 * (x[2] - x[1]), -kappa2 * x[2]];

    let model = affine_model("Wu-Xia");
    for (name, i) in names {
        let p = 0;
        for j in 0..3 {
            p += kp[i][j] * (theta[j] - x[j]);
        }
        let vol = #{};
        vol[name] = positive(`sigma${i + 1}${i + 1}`, [0.01, 0.01, 0.025][i]);
        for j in 0..i {
            vol[names[j]] = param(`sigma${i + 1}${j + 1}`, 0);
        }
        model = model.dynamics(x[i], #{ p: p, q: q[i], vol: vol });
    }
    model.short_rate(param("delta0", 0.1) + x[0] + x[1])
        .lower_bound(options.lower_bound)
        .quoted("riskfree", "forward", #{ tenor: "1m" })
        .noise("riskfree", positive("noise", 0.001))
        .passes(1)
}

fn wu_xia() {
    wu_xia(#{})
}
