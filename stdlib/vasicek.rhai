//! The one-factor Gaussian short rate.

/// Vasicek's model of the short rate. Under P, dr = kappa (theta − r) dt + sigma dW. The market
/// price of risk lambda takes lambda sigma off the drift under Q; a negative one raises long
/// yields.
///
/// Returns: `model`
///
/// ```rhai
/// print(vasicek().zero_yield([1, 10], #{ r: 0.03 }));
/// ```
fn vasicek() {
    let r = factor("r");
    let sigma = positive("sigma", 0.01);
    let drift = positive("kappa", 0.2) * (param("theta", 0.04) - r);
    affine_model("Vasicek")
        .dynamics(r, #{ p: drift, q: drift - param("lambda", -0.2) * sigma, vol: sigma })
        .short_rate(r)
}
