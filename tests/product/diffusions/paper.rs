//! Prigent, Renault and Scaillet on the public series, against an independent program.

use serde_json::Value;

use super::NEAR;
use crate::command_line::spreadlab;
use crate::support::{data, data_folder, known_figures, reference, run};

/// Runs `code` for each index, with `spread` in decimals, `percent`, and the reference as `known`.
fn for_each_index(code: &str) {
    let figures = reference("spread_index.json");
    for (name, column) in [("Aaa", "DAAA"), ("Baa", "DBAA")] {
        run(&format!(
            r#"let yields = read_panel({}).select(["DAAA", "DBAA", "DGS10"]).between("1986", "2000-03").drop_missing();
            let spread = yields.select("{column}") - yields.select("DGS10");
            let percent = spread * 100;
            let known = {};
            fn agrees(fit, known) {{
                assert(fit.warnings.all(|text| "OPG errors" in text), fit.warnings);
                assert_close(fit.loglik, known.loglik, 2e-5);
                for (name, k) in fit.model.param_names {{
                    assert_close(fit.params[name], known.est[k], 0.002 * (fit.errors[name] ?? 0));
                    for kind in ["opg", "hessian", "sandwich"].filter(|kind| "se_" + kind in known) {{
                        let error = fit.with_errors(kind).errors[name];
                        let expected = known["se_" + kind][k];
                        if expected == () {{ assert(error == ()); }} else {{ assert_close(error / expected, 1, 1e-3); }}
                    }}
                }}
            }}
            {code}"#,
            data("clean/moodys_daily.csv"),
            literal(&figures[name])
        ));
    }
}

fn literal(value: &Value) -> String {
    value.to_string().replace('{', "#{").replace("null", "()")
}

#[test]
#[ignore = "needs Moody's yields in SPREADLAB_DATA"]
fn table_1_and_the_kernel_estimates() {
    for_each_index(
        r#"let summary = percent.summary();
        let ours = ["count", "mean", "sd", "min", "max", "skewness", "kurtosis"].map(|name| summary.column(name)[0]);
        assert_close(ours, ["n", "mean", "sd", "min", "max", "skew", "kurt"].map(|name| known.table1[name]), 1e-8);
        assert_close(dickey_fuller(spread).statistic, known.table1.df, 1e-8);
        let known = known.kernel;
        for order in 1..=3 {
            let kernel = kernel_diffusion(percent, #{ levels: known.level, order: order });
            assert_close(kernel.column("drift"), known[`drift${order}`], 1e-8);
            assert_close(kernel.column("volatility"), known[`vol${order}`], 1e-8);
        }
        let kernel = kernel_diffusion(percent, #{ levels: known.level });
        assert_close(kernel.bandwidth, known.h, 1e-9);
        assert_close(kernel.column("density"), known.density, 1e-8);
        for names in [["density", "density_hw"], ["drift", "drift1_hw"], ["volatility", "vol1_hw"]] {
            let widths = kernel.column(names[0] + "_upper").zip(kernel.column(names[0]), |a, b| a - b);
            assert_close(widths, known[names[1]], 1e-8);
        }"#,
    );
}

#[test]
#[ignore = "needs Moody's yields in SPREADLAB_DATA"]
fn tables_2_and_3() {
    for_each_index(
        r#"let fit = fit_ckls(percent, #{ dt: 1 });
        agrees(fit, known.table2.gamma_nonnegative);
        assert(("gamma" in fit.on_bound) == ("gamma_unrestricted" in known.table2));
        agrees(fit_ckls(percent, #{ dt: 1, model: "brennan_schwartz" }), known.table2.gamma_one);
        if "gamma_unrestricted" in known.table2 {
            let s = factor("s");
            let own = diffusion("any gamma", #{ drift: param("a", 0) + param("b", 0) * s, vol: positive("c", 1) * s ** param("d", 1) });
            agrees(own.fit(percent, #{ dt: 1 }), known.table2.gamma_unrestricted);
        }
        let exact = fit_ou(percent).params;
        assert_close([exact.kappa * exact.theta, -exact.kappa, exact.sigma], known.table3.exact, 1e-7);
        let euler = fit_ckls(percent, #{ model: "vasicek" }).params;
        assert_close([euler.alpha, euler.beta, euler.sigma], known.table3.euler, 1e-5);"#,
    );
}

#[test]
#[ignore = "needs Moody's yields in SPREADLAB_DATA"]
fn table_4_in_every_form() {
    for_each_index(
        r#"agrees(fit_jump_ou(spread, #{ jumps: "none" }), known.table4.no_jumps);
        for form in [["same_sign", "diffusion_same"], ["independent", "diffusion_net"]] {
            let expected = known.table4[form[1]];
            let fit = fit_jump_ou(spread, #{ jumps: form[0] });
            agrees(fit, expected);
            agrees(fit_jump_ou(spread, #{ jumps: form[0], starts: 1, asymmetric: true }), expected.asymmetric);
            let printed = #{};
            for (name, k) in fit.model.param_names { printed[name] = known.table4.paper.est[k]; }
            assert_close(fit.model.at(printed).loglik(spread), expected.loglik_at_paper_estimates, 1e-5);
        }"#,
    );
}

#[test]
fn option_prices() {
    let code = r#"let p = known.params;
        let process = jump_ou(#{ kappa: p[0], theta: p[1], sigma: p[2], intensity: p[3], jump: p[4] });
        let calm = process.at(#{ intensity: 0 });
        let matched = calm.at(#{ sigma: sqrt(p[2] ** 2 + p[3] * p[4] ** 2) });
        for row in known.rows {
            let option = #{ spot: known.S0 / 1e4, expiry: row[0], strike: row[1] / 1e4 };
            for each in [[process, 2], [calm, 8], [matched, 10]] {
                let prices = [1e4 * each[0].call_price(option), 1e4 * each[0].put_price(option)];
                assert_close(prices, row.extract(each[1], 2), 1e-7);
            }
        }"#;
    for index in ["Aaa", "Baa"] {
        run(&format!(
            "let known = {}; {code}",
            literal(&known_figures("spread_options.json")[index])
        ));
    }
}

#[test]
fn the_chance_that_aaa_reaches_zero_in_ten_years() {
    // The paper prints 0.02%; quadrature of the killed density gives 2.354%.
    run(&format!(
        "{NEAR} let aaa = ckls(#{{ alpha: 0.0116, beta: -0.011, sigma: 0.0416, gamma: 0 }});
        let paths = aaa.simulate_paths(#{{ spot: 1.04, years: 2500, steps: 2500, paths: 4000 }});
        near(paths.barrier_probability(#{{ below: 0 }}), 0.02354);"
    ));
}

#[test]
fn the_script_labels_simulated_series() {
    let (code, output, error) =
        spreadlab(&["run", "scripts/spread_index.rhai", "--set", "paths=64"], "");
    assert_eq!(code, 0, "{error}");
    assert!(output.starts_with("SIMULATED data"));
    assert!(
        (1..=4).all(|table| output.contains(&format!("Table {table} (SIMULATED)"))),
        "{output}"
    );
}

#[test]
#[ignore = "needs FRED's downloads in SPREADLAB_DATA"]
fn the_script_reads_three_downloads() {
    let setting = |name, file| {
        format!("--set={name}={}", data_folder().join("downloads").join(file).display())
    };
    let files = [
        setting("aaa", "fred_DAAA_new.csv"),
        setting("baa", "fred_DBAA_old.csv"),
        setting("treasury", "fred_DGS10_old.csv"),
    ];
    let command =
        ["run", "scripts/spread_index.rhai", "--set=paths=64", &files[0], &files[1], &files[2]];
    let (code, output, error) = spreadlab(&command, "");
    assert_eq!(code, 0, "{error}");
    for text in ["-4.299", "0.9401", "Aaa: the constraint gamma >= 0 binds", "-2.7047", "6393.6"] {
        assert!(output.contains(text) && !output.contains("SIMULATED"), "{text} in {output}");
    }
}
