//! Default intensities that jump (Duffie and Gârleanu, 2001).

/// Duffie and Gârleanu's model of a pool. The curve `credit` has the short spread common + own. Both
/// are square-root factors with the speed kappa, the volatility sigma, and exponential jumps of the
/// mean jump_size. `common` takes the part `share` of the level theta and of jump_rate, and `own`
/// the rest, so `share` sets the correlation and leaves one name's law alone. P and Q are the same,
/// and there is no short rate. Add names to a pool with `own_factor: true`.
///
/// Returns: `model`
///
/// ```rhai
/// let model = duffie_garleanu().at(#{ share: 0.9 });
/// let pool = portfolio(model, #{ maturity: 5, discount: 0.03 }).add("credit", 10, #{ own_factor: true });
/// print(pool.exact().defaults);
/// ```
fn duffie_garleanu() {
    let share = bounded("share", 0.7, 0, 1);
    let model = affine_model("Duffie-Garleanu");
    for (name, k) in ["common", "own"] {
        let x = factor(name);
        let part = [share, 1 - share][k];
        let drift = positive("kappa", 0.3) * (part * positive("theta", 0.005) - x);
        model = model
            .dynamics(x, #{ p: drift, q: drift, vol: positive("sigma", 0.05) * sqrt(x) })
            .jumps(x, #{ rate: part * positive("jump_rate", 0.02), size: positive("jump_size", 0.08) });
    }
    model.credit("credit", factor("common") + factor("own"))
        .symbols(#{ share: "omega", jump_rate: "ell", jump_size: "mu" })
}
