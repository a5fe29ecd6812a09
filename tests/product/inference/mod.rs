//! Errors of derived figures, tests, bands, diagnostics and scenarios.

mod bands;
mod derived;
mod diagnostics;
mod scenarios;
mod system;

/// Defines `data`, simulated from `truth`, and its `fit`: one factor, three maturities, ten years.
const ONE_FACTOR: &str = r#"let once = #{ starts: 1 };
let truth = vasicek().at(#{ kappa: 0.5 }).noise("riskfree", positive("noise", 0.002));
let data = truth.simulate(#{ periods: 120, frequency: "monthly", maturities: [1, 5, 10], seed: 1 }).data.riskfree;
let fit = truth.fit(data, once);"#;

/// Defines `data` with gaps, `model` with three factors, and the `filtered` result.
const THREE_FACTORS: &str = r#"
let whole = sample_data("treasury_par_monthly").between(2000, 2001);
let data = whole.select(["1y", "2y", "10y"]).join(whole.select("5y").between("2000-04", "2001-12"), #{ dates: "union" });
let model = afns(#{ kp: "full" }).at(#{ kp21: 0.3, kp23: -0.4 }).noise("riskfree", 0.001);
let filtered = model.filter(data);"#;

/// Defines `ridge`, a fit in which only the product of `a` and `b` is identified.
const RIDGE: &str = r#"let r = factor("r");
let drift = positive("a", 1) * positive("b", 0.5) * (param("theta", 0.04) - r);
let sigma = positive("sigma", 0.01);
let ridge = affine_model("ridge").dynamics(r, #{ p: drift, q: drift - param("lambda", -0.2) * sigma, vol: sigma })
    .short_rate(r).noise("riskfree", positive("noise", 0.002)).fit(data, once);
assert(ridge.unidentified == ["a", "b"]);"#;
