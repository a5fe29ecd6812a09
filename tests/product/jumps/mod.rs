//! Jumps, matched credit curves, options on bonds, and calibration to tranches.

mod bond_options;
mod calibration;
mod matching;
mod models;
mod pools;

/// Defines `jumping` and its state `start`.
const JUMPING: &str = r#"
    let jumping = duffie_garleanu().at(#{ kappa: 0.3, theta: 0.005, sigma: 0.05, jump_rate: 0.02, jump_size: 0.08, share: 0.9 });
    let start = #{ common: 0.0045, own: 0.0005 };"#;

/// Defines `agrees(drawn, exact)` for the mean of a simulated distribution.
const AGREES: &str = "fn agrees(drawn, exact) {
    assert(abs(drawn.mean - exact) < 3.5 * drawn.errors.mean, `${drawn.mean} against ${exact}`);
}";
