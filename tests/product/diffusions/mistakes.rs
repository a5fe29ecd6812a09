//! Series and requests that have no answer.

use spreadlab::Interpreter;

use super::SPREAD;

#[test]
fn each_mistake_is_named() {
    let setup = r#"let spread = spread.between("2000", "2001"); let s = factor("s");
        let values = spread.column("simulated"); let dates = spread.dates;
        let copy = values; let made = |f| panel(dates, #{ x: copy.map(f) });
        let flat = (spread + 0.01) - spread;
        let line = made.call(|x, k| 0.01 + k * 1e-5);
        let stale = made.call(|x, k| values[k - k % 3]);
        let policy = made.call(|x, k| 0.02 + 0.0025 * round(1000 * values[k - k % 20]));
        let option = #{ spot: 0.01, strike: 0.01, expiry: 1 };"#;
    let mistakes = [
        ("fit_jump_ou(made.call(|x, k| if k == 2 { -x } else { x }))", "on 2000-01-05"),
        (
            "fit_ckls(made.call(|x, k| if k == 2 { 0 } else { x }))",
            "volatility is zero on 2000-01-05",
        ),
        ("fit_jump_ou(flat)", "is constant"),
        ("fit_ckls(flat)", "is constant"),
        ("kernel_density(flat)", "is constant"),
        ("dickey_fuller(flat)", "is constant"),
        ("fit_ou(line)", "follows exactly"),
        ("dickey_fuller(line)", "follows exactly"),
        ("fit_ckls(line)", "runs off"),
        ("fit_jump_ou(stale)", "67% of the changes of `x` are exactly zero"),
        ("fit_jump_ou(policy)", "exactly zero"),
        ("fit_ou(made.call(|x, k| x + k % 2))", "no persistence"),
        (
            r#"fit_jump_ou(spread.between("2000-01", "2000-01"))"#,
            "needs 31 for its 5 free parameters",
        ),
        (r#"fit_ou(spread.between("2000-01-03", "2000-01-04"))"#, "too short: it has 2 values"),
        (r#"kernel_diffusion(spread.between("2000-01-03", "2000-01-14"))"#, "too short"),
        (r#"dickey_fuller(spread.between("2000-01", "2000-01"), #{ lags: 8 })"#, "too short"),
        ("fit_ou(spread.join(line))", "choose one with .select"),
        ("fit_ckls(values)", "expected a panel of one column"),
        ("fit_ou(spread, #{ dt: 0 })", "`dt` must lie between"),
        (r#"fit_ckls(spread, #{ model: "hull" })"#, "Known: ckls, merton"),
        (r#"ckls(#{ model: "cir", gamma: 1 })"#, "CIR has gamma = 0.5"),
        (r#"fit_jump_ou(spread, #{ jumps: "same" })"#, "did you mean `same_sign`"),
        ("fit_ou(spread).jump_probabilities", "has no jumps"),
        ("fit_ou(spread).factors", "unknown series_fit property `factors`"),
        (
            "kernel_diffusion(spread, #{ levels: [0.01, 1.2] })",
            "the level 1.2 is far outside the data",
        ),
        ("kernel_diffusion(spread, #{ order: 4 })", "1, 2 or 3"),
        ("kernel_density(spread, #{ bandwidth: 3 })", "in the units of the series"),
        ("plot(kernel_diffusion(spread), #{ overlay: fit_ou(spread * 100) })", "other units"),
        ("plot(kernel_diffusion(spread), #{ overlay: fit_ou(spread, #{ dt: 1 }) })", "other units"),
        (r#"diffusion("two", #{ drift: s, vol: factor("r") })"#, "uses s, r"),
        (r#"diffusion("twice", #{ drift: param("a", 0), vol: param("a", 1) })"#, "declared twice"),
        (
            r#"diffusion("log", #{ drift: log(s - 1), vol: param("a", 1) }).fit(spread)"#,
            "drift has no value on 2000-01-03",
        ),
        (r#"diffusion("wild", #{ drift: 1e3 * s, vol: 1 }).simulate(#{ spot: 1 })"#, "overflows"),
        (
            r#"diffusion("log", #{ drift: log(s), vol: 1 }).simulate(#{ spot: 0.1 })"#,
            "has no value",
        ),
        ("ckls().simulate_paths()", "give a `spot`"),
        ("ckls().call_price(option)", "simulate it"),
        (
            "jump_ou(#{ kappa: 1, theta: -4 }).call_price(option)",
            "no value for sigma, intensity, jump",
        ),
        ("jump_ou(#{ kappa: -1 })", "at least 0"),
        ("truth.call_price(option + #{ spot: 0 })", "`spot` must be positive"),
        ("truth.call_price(option + #{ expiry: -1 })", "must not be negative"),
        ("truth.call_price(option + #{ rate: 5 })", "would be 500%"),
        ("truth.at(#{ sigma: 0 }).call_price(option)", "too small beside the jumps"),
        ("truth.simulate_paths(#{ paths: 1e12 })", "at most"),
        ("truth.simulate_paths(#{ years: 1e9 })", "at most"),
        ("truth.simulate(#{ periods: 1e12 })", "year 9999"),
        ("truth.simulate_paths(#{ paths: 2 }).barrier_probability(#{})", "give a barrier"),
        ("simulate_jointly(#{ a: truth, b: truth })", "`correlation` must be given"),
        (
            "simulate_jointly(#{ a: truth, b: truth, c: truth }, #{ correlation: -0.9 })",
            "not a correlation matrix",
        ),
    ];
    let mut interpreter = Interpreter::new().unwrap();
    interpreter.eval("setup", &format!("{SPREAD} {setup}")).unwrap();
    let wrong =
        mistakes.into_iter().filter_map(|(code, cause)| match interpreter.eval("test", code) {
            Err(error) if error.to_string().lines().next().unwrap().contains(cause) => None,
            outcome => Some(format!("{code} gave {outcome:?}")),
        });
    assert_eq!(wrong.collect::<Vec<_>>(), [""; 0]);
}
