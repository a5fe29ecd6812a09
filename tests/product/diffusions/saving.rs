//! Saved processes and fits, and their pictures.

use super::{RATE, SPREAD};
use crate::support::{Folder, refused, run};

/// A process that uses every part of the format.
const CUSTOM: &str = r#"let r = factor("r");
    let mine = diffusion("mine", #{
        drift: positive("k", 0.2) * (0.04 - r), vol: param("c", 0.05) * abs(r) ** bounded("g", 1, 0, 2),
    }).fix(#{ g: 1 / 3 });"#;

#[test]
fn every_kind_comes_back_bit_for_bit() {
    let folder = Folder::new();
    let file = folder.literal("saved.json");
    run(&format!(
        r#"{RATE} {CUSTOM}
        let fits = [
            mine.fit(rate * 100, #{{ dt: 1, errors: "sandwich" }}), fit_ou(rate), fit_jump_ou(rate, #{{ jumps: "none" }}),
            fit_jump_ou(rate, #{{ jumps: "same_sign", asymmetric: true, starts: 1 }}),
        ];
        for fit in fits {{
            save(fit, {file}); let again = load({file});
            assert(again.params == fit.params && again.errors == fit.errors && again.loglik == fit.loglik);
            assert(`${{again}}` == `${{fit}}` && again.with_errors("hessian").errors == fit.with_errors("hessian").errors);
        }}
        for process in [mine, jump_ou(#{{ kappa: 1 }}), fits[0].model] {{
            save(process, {file}); assert(`${{load({file})}}` == `${{process}}`);
        }}
        save(fits[1], {}); save(kernel_diffusion(rate), {});"#,
        folder.literal("fit.tex"),
        folder.literal("kernel.csv")
    ));
    assert!(folder.read("fit.tex").contains("kappa"));
    assert!(folder.read("kernel.csv").contains("volatility_upper (%)"));
}

/// These files must never be made again: they stand for what users have saved.
#[test]
fn files_of_version_1_open_whole() {
    run(&format!(
        r#"{CUSTOM} assert(`${{load("tests/saved/v1/process.json")}}` == `${{mine}}`);
        let fit = load("tests/saved/v1/series_fit.json");
        assert(fit.converged && fit.data.rows == 48 && fit.fixed == ["theta"] && fit.errors.jump > 0);
        assert_close(fit.model.loglik(fit.data), fit.loglik, 1e-9);"#
    ));
    let (folder, saved) = (Folder::new(), include_str!("../../saved/v1/series_fit.json"));
    let cases = [
        (saved.replace("\"value\": -2.5", "\"value\": -2.6"), "not those of the model"),
        (saved.replace("\"asymmetric\": false", "\"asymmetric\": true"), "unknown parameter"),
    ];
    for (content, cause) in cases {
        refused(&format!("load({})", folder.write("bad.json", content)), cause);
    }
}

#[test]
fn plots_show_what_they_promise() {
    let folder = Folder::new();
    let pictures = [
        (
            "plot(fit)",
            &["Likely jump", "Chance of a jump", "Standardised residuals", "Log OU with jumps"][..],
        ),
        (
            "plot(kernel_diffusion(spread), #{ overlay: [kernel_diffusion(spread, #{ order: 2 }), fit_ckls(spread)] })",
            &["Kernel, order 2", "CKLS", ": volatility", "95% band"],
        ),
        (r#"plot(kernel_density(spread), #{ overlay: truth })"#, &["Density", "Log OU with jumps"]),
        (
            r#"plot(kernel_density(spread), #{ overlay: fit_ckls(spread, #{ model: "cir" }) })"#,
            &["CIR"],
        ),
        ("plot(fit.simulate_paths(#{ paths: 50 }))", &["One path", "90% bands"]),
    ];
    for (plot, texts) in pictures {
        run(&format!(
            r#"{SPREAD} let spread = spread.between("2000", "2002"); let fit = fit_jump_ou(spread, #{{ starts: 1 }});
            save({plot}, {});"#,
            folder.literal("plot.svg")
        ));
        let picture = folder.read("plot.svg");
        assert!(
            texts.iter().all(|text| picture.contains(text)) && !picture.contains("NaN"),
            "{plot}"
        );
    }
}
