//! The regression estimator of Adrian, Crump and Moench (2013).

use crate::support::{Folder, data, refused, run};

/// Defines `curve`: simulated yields of a three-factor model, all but exact.
pub const SIMULATED: &str = r#"let months = []; for m in 1..=36 { months.push(m / 12); }
    let truth = afns().noise("riskfree", 1e-9);
    let curve = truth.simulate(#{ periods: 240, frequency: "monthly", maturities: months, seed: 3 }).data.riskfree;"#;

#[test]
fn it_recovers_the_pricing_of_an_affine_model() {
    run(&format!(
        r#"{SIMULATED}
        let result = acm(curve, #{{ factors: 3 }});
        let roots = (result.phi - result.lambda1).eigenvalues().map(|z| z.modulus);
        let decay = exp(-truth.params.lambda / 12);
        assert_close(roots, [1, decay, decay], 1e-3);
        assert(matrix(curve - result.fitted).abs().max() < 1e-5 && result.warnings == [], result);
        assert_close(matrix(result.fitted) - matrix(result.risk_neutral), matrix(result.term_premium), 1e-15);
        assert_close(matrix(result.factors).covariance(), identity(3), 1e-9);
        // A premium in the drift under P alone changes no fitted yield.
        let free = acm(curve, #{{ factors: 3, zero_mean: false }});
        assert_close(free.fitted.column("3y"), result.fitted.column("3y"), 1e-10);
        assert_close(free.lambda0 - result.lambda0, free.mu, 1e-8);"#
    ));
}

#[test]
fn the_result_prints_plots_and_saves() {
    let folder = Folder::new();
    let [json, svg] = ["acm.json", "acm.svg"].map(|name| folder.literal(name));
    let printed = run(&format!(
        "{SIMULATED} let result = acm(curve, #{{ factors: 3 }});
        save(result, {json}); let back = load({json}); save(plot(back), {svg});
        assert(to_json(back) == to_json(result));
        back"
    ));
    assert!(printed.contains("Factors: 3; returns: 4; μ set to 0") && printed.contains("lambda0"));
    assert!(folder.read("acm.svg").contains("Term premium 3y"));
}

#[test]
fn a_curve_that_does_not_suit_gets_a_clear_error() {
    for (code, cause) in [
        ("acm(curve.resample(\"quarterly\"))", "quarterly, not monthly"),
        ("acm(curve.without(\"7m\"))", "8m in the place of 7m"),
        ("acm(sample_data(\"treasury_par_monthly\"))", "in the place of 1m"),
        ("acm(curve.between(curve.dates[0], curve.dates[9]))", "too short"),
        (
            "let d = curve.dates; acm(curve.between(d[0], d[50]).append(curve.between(d[52], d[99])))",
            "gap between",
        ),
        ("acm(curve.lag())", "`1m` is missing on"),
        ("acm(curve, #{ returns: [1, 2], factors: 3 })", "at least 3 maturities, not 2"),
        ("acm(curve, #{ returns: [6, 12, 24] })", "in years or as labels"),
        ("acm(curve, #{ factors: 4 })", "fewer than 4 factors"),
        ("acm(curve, #{ factors: 3 }).term_premia", "did you mean `term_premium`?"),
    ] {
        refused(&format!("{SIMULATED} {code}"), cause);
    }
}

fn gsw() -> String {
    format!(
        "let months = []; for m in 1..=120 {{ months.push(m / 12); }}
        let gsw = read_panel({}).svensson_yields(months);",
        data("clean/gsw_svensson_month_end.csv")
    )
}

#[test]
#[ignore = "needs the Gürkaynak-Sack-Wright curve, which may not be shipped"]
fn table_3_and_the_premium_of_pyacm() {
    run(&format!(
        r#"{}
        let result = acm(gsw.between(1987, 2011), #{{ returns: [0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4, 4.5, 5, 7, 10] }});
        assert_close(result.lambda1[0], [-0.003, -0.016, -0.005, 0.012, 0.030], 6e-4);
        assert_close(result.term_premium.column("10y")[-1], 0.004011831195695, 1e-7);"#,
        gsw()
    ));
}

#[test]
#[ignore = "needs the New York Fed's series, which may not be shipped"]
fn the_published_premia() {
    let [fill, funds, published] =
        ["acm_fitted_fill_2018_2025", "fed_funds_monthly", "acm_nyfed_monthly"]
            .map(|name| data(&format!("clean/{name}.csv")));
    let gaps = run(&format!(
        r#"{}
        let by_month = |panel| panel.resample("monthly");
        let read = |path| by_month.call(read_panel(path, #{{ units: "percent" }}));
        let curve = by_month.call(gsw).append(read.call({fill}));
        // Before 1982 the one-month yield is predicted from the federal funds rate.
        let funds = read.call({funds});
        let line = ols(curve.select("1m").between(1982, 2025), funds).params;
        let early = (line.constant + line.fed_funds * funds.between("1961-06", 1981)).rename(#{{ fed_funds: "1m" }});
        let published = read.call({published}).between("1961-06", 2017);
        let gap = |ours, maturity, name| {{
            let miss = 1e4 * (vector(ours.select(maturity).between(1961, 2017)) - vector(published.select(name)));
            [miss.norm() / sqrt(miss.rows), miss.abs().max()]
        }};
        let gaps = |result| [gap.call(result.fitted, 10, "ACMY10"), gap.call(result.term_premium, 2, "ACMTP02"), gap.call(result.term_premium, 10, "ACMTP10")];
        let whole = gaps.call(acm(curve.append(early, #{{ duplicates: "last" }})));
        // The root mean square and the largest gap, in basis points, by an independent program.
        assert_close(whole, [[0.1271, 0.6575], [1.257, 4.404], [1.030, 2.986]], 6e-4);
        [whole, gaps.call(acm(gsw))]"#,
        gsw()
    ));
    println!("{gaps}");
}
