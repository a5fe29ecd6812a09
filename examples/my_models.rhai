// A module of your own models, which lesson 05 imports.

/// A Gaussian short rate that is the sum of independent factors.
///
/// Options: `speeds` has a starting speed for each factor.
fn sum_of_factors(options) {
    let options = with_defaults(options, #{ speeds: [0.05, 0.5] });
    let model = affine_model(`${options.speeds.len()}-factor Gaussian`);
    let rate = param("mean", 0.04);
    for (speed, i) in options.speeds {
        model = with_factor(model, i + 1, speed);
        rate += factor(`x${i + 1}`);
    }
    model.short_rate(rate).noise("riskfree", positive("noise", 0.001))
}

private fn with_factor(model, number, speed) {
    let x = factor(`x${number}`);
    let drift = -positive(`kappa${number}`, speed) * x;
    let vol = positive(`sigma${number}`, 0.01);
    model.dynamics(x, #{ p: drift, q: drift - param(`lambda${number}`, 0) * vol, vol: vol })
}
