//! Quotes that are not zero rates, lower bounds and surveys.

mod bonds;
mod bound;
mod kinds;
mod surveys;

use crate::support::{Folder, RECOVERS, run};

/// `model` and `state` are those of an independent program in NumPy, whose figures the tests hold.
/// `rates` has one factor, and `joint` adds a credit curve that is correlated with it.
const MODELS: &str = r#"
let model = afns(#{ kp: "* 0 0; * * *; 0 0 *" }).noise("riskfree", positive("noise", 0.0007)).at(#{
    kp11: 0.1, kp21: 0.3, kp22: 0.5, kp23: -0.4, kp33: 0.6, lambda: 0.47,
    theta_level: 0.055, theta_slope: -0.03, theta_curvature: -0.025,
    sigma_level: 0.007, sigma_slope: 0.011, sigma_curvature: 0.026,
});
let state = #{ level: 0.035, slope: -0.05, curvature: -0.04 };
let par = sample_data("treasury_par_monthly");
let r = factor("r");
let s = factor("s");
let rates = affine_model("rates").dynamics(r, #{
    p: positive("kappa", 0.8) * (param("theta", 0.005) - r),
    q: positive("kappa_q", 0.3) * (param("theta_q", 0.04) - r),
    vol: positive("sigma", 0.015),
}).short_rate(r).noise("riskfree", positive("noise", 0.0005));
let joint = rates.dynamics(s, #{
    p: positive("speed", 1) * (param("mean", 0.02) - s),
    q: positive("speed_q", 0.4) * (param("mean_q", 0.03) - s),
    vol: positive("eta", 0.008),
}).correlation(r, s, -0.5).credit("risky", s).noise("risky", positive("error", 0.0004));
let design = #{ periods: 300, frequency: "monthly", maturities: [0.25, 1, 3, 7], seed: 3 };
"#;

fn with_models(code: &str) -> String {
    format!("{RECOVERS}\n{MODELS}\n{code}")
}

#[track_caller]
fn check(code: &str) -> String {
    run(&with_models(code))
}

#[track_caller]
fn refused(code: &str, cause: &str) {
    crate::support::refused(&with_models(code), cause);
}

/// `filtered` must print, filter and forecast alike once it has been saved and loaded.
#[track_caller]
fn survives_saving(code: &str) {
    let folder = Folder::new();
    let file = folder.literal("filtered.json");
    check(&format!(
        r#"{code}
        save(filtered, {file});
        let back = load({file});
        assert(back.warnings == filtered.warnings && `${{back.model}}` == `${{filtered.model}}`, back.model);
        assert_close(back.model.loglik(back.data), filtered.loglik, 1e-9);
        assert(`${{back.forecast(2)}}` == `${{filtered.forecast(2)}}`, back.forecast(2));"#
    ));
}
