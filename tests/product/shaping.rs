//! Building, combining and transforming panels; regressions.

use crate::support::{YIELDS, refused, run};

const PANELS: &str = r#"
    let a = panel(["2024-03-28", "2024-03-25", "2024-04-01", "2024-04-05"], #{ "1y": [2, 1, 4, ()], "5y": [3, 2, 5, 9] }, #{ units: "percent" });
    let b = panel(["2024-03-28", "2024-04-05", "2024-04-08"], #{ "60m": [0.01, 0.02, 0.03], "10y": [0, 0, 0] });
"#;

fn with_panels(code: &str) -> String {
    run(&format!("{PANELS} {code}"))
}

#[test]
fn a_holiday_friday_takes_the_day_before() {
    assert_eq!(
        with_panels(r#"let w = a.resample("weekly"); [w.dates, w.column(1)]"#),
        r#"[["2024-03-29", "2024-04-05"], [0.02, 0.04]]"#
    );
    let means = r#"let m = a.resample("monthly", #{ method: "mean" }); [m.dates, m.column(5)]"#;
    assert_eq!(with_panels(means), r#"[["2024-03-01", "2024-04-01"], [0.025, 0.07]]"#);
    assert_eq!(with_panels(r#"a.resample("quarterly").dates"#), r#"["2024-03-31", "2024-06-30"]"#);
}

#[test]
fn arithmetic_pairs_dates_and_maturities() {
    with_panels(
        r#"let spread = a - b;
        assert(spread.dates == ["2024-03-28", "2024-04-05"] && spread.columns == ["5y"]);
        assert_close(spread.column(5), [0.02, 0.07], 1e-16);
        assert_close((1 - a * 100).column(5), [-1, -2, -4, -8], 1e-14);
        let slope = a.select(5) - a.select(1);
        assert(slope.columns == ["5y-1y"] && slope.column("5y-1y")[3] == ());
        assert_close((a - a.select(1).rename(#{ "1y": "short" })).value("2024-04-01", 5), 0.01, 1e-16);
        assert_close(a.log().diff().value("2024-03-28", 1), log(2), 1e-15);
        assert(a.lag().column(5) == [(), 0.02, 0.03, 0.05] && a.lag(-3).column(5) == [0.09, (), (), ()]);"#,
    );
    let mistakes = [
        ("a / b.select(10).rename(#{ \"10y\": \"x\" })", "`1y` on 2024-03-28"),
        ("(-a).log()", "no finite result"),
        ("a - b.select(10)", "no column in common"),
        ("a - b.between(\"2024-04-08\", \"2025\")", "no date in common"),
        ("sample_data(\"treasury_par_monthly\").resample(\"weekly\")", "no shorter periods"),
        ("a.join(b)", "`5y` appears twice"),
        ("panel([\"2024-01-01\"], #{ x: [1, 2] })", "2 values for 1 date"),
        ("panel([\"2024-01-01\", \"2024-01-01\"], #{ x: [1, 2] })", "appears twice"),
    ];
    for (code, cause) in mistakes {
        refused(&format!("{PANELS} {code}"), cause);
    }
}

#[test]
fn split_undoes_a_join() {
    with_panels(
        r#"let all = a.join(b.prefix("BBB+"));
        assert(all.rows == 5 && all.columns == ["1y", "5y", "BBB+_5y", "BBB+_10y"]);
        assert(all.drop_missing().dates == ["2024-03-28"] && a.join([b.select(10)], #{ dates: "common" }).rows == 2);
        let curves = all.split();
        assert(curves.keys() == ["BBB+", "riskfree"]);
        assert(curves["BBB+"].drop_missing(#{ how: "all" }).column(5) == b.column(5));"#,
    );
}

#[test]
fn compounding_follows_christensen_and_lopez() {
    run(r#"let p = panel(["2024-01-05"], #{ "3m": [0.05], "6m": [0.05], "2y": [0.05] });
        let row = |q| q.columns.map(|name| q.column(name)[0]);
        assert_close(row.call(p.to_continuous("simple_then_annual")), [4 * log(1.0125), 2 * log(1.025), log(1.05)], 1e-15);
        assert_close(p.to_continuous("simple").column(2), [log(1.1) / 2], 1e-15);
        assert_close(p.to_continuous("semiannual").from_continuous("annual").column(2), [1.025 ** 2 - 1], 1e-15);"#);
}

#[test]
fn svensson_yields_have_their_closed_form() {
    run(
        r#"let p = panel(["2024-01-04", "2024-01-05", "2024-01-08"], #{ BETA0: [0.04, 0.04, ()], BETA1: [-0.02, -0.02, ()],
            BETA2: [0.01, 0.01, ()], BETA3: [0, 0.03, ()], TAU1: [2, 2, ()], TAU2: [(), 1, ()] });
        let z = p.svensson_yields("2y").column(2);
        let nelson_siegel = 0.04 - 0.02 * (1 - exp(-1)) + 0.01 * (1 - 2 * exp(-1));
        assert_close([z[0], z[1]], [nelson_siegel, nelson_siegel + 0.03 * (1 - 3 * exp(-2)) / 2], 1e-16);
        assert(z[2] == ());"#,
    );
}

#[test]
fn a_spline_passes_through_its_points_and_does_not_extrapolate() {
    run(
        r#"let gdp = panel(["2024-01-01", "2024-04-01", "2024-07-01"], #{ g: [0, 1, 0] }, #{ units: "raw" });
        let weekly = gdp.interpolate("weekly");
        let x = 4 / 91;
        assert(weekly.dates[0] == "2024-01-05" && weekly.rows == 26);
        assert_close(weekly.column("g")[0], 1.5 * x - 0.5 * x ** 3, 1e-15);
        assert(gdp.interpolate(["2024-04-01", "2024-07-02"]).column("g") == [1, ()]);"#,
    );
}

/// The expected figures are those of statsmodels on the same data.
#[test]
fn regressions_and_correlations_match_statsmodels() {
    run(r#"let p = sample_data("treasury_par_monthly").between("1995", "2007");
        let y = p.select(5).diff(); let x = p.select(["3m", "10y"]).diff();
        let numbers = |r| [r.params.constant, r.params["3m"], r.errors["3m"], r.errors["10y"], r.adjusted_r_squared,
            r.f_test().statistic, r.f_test(#{ "10y": 1 }).p_value];
        assert_close(numbers.call(ols(y, x)), [-3.315080301175e-07, 0.1884968403517, 0.02279372984329, 0.02045093926332, 0.9535136372633, 1580.399758272, 0.4955346959674], 1e-8);
        assert_close(numbers.call(ols(y, x, #{ errors: "robust" })), [-3.315080301175e-07, 0.1884968403517, 0.02601471904911, 0.02104326149448, 0.9535136372633, 1720.095225101, 0.5077297431069], 1e-8);
        assert_close(numbers.call(ols(y, x, #{ errors: "newey_west", lags: 3 })), [-3.315080301175e-07, 0.1884968403517, 0.02113708778281, 0.02333348014333, 0.9535136372633, 1537.595246917, 0.5502109048951], 1e-8);
        assert_close(ols(y, x, #{ constant: false }).r_squared, 0.9546833669301, 1e-12);
        assert_close(y.autocorrelations([1, 12]).column("5y"), [0.2734129030959, -0.1258349812458], 1e-12);
        assert_close(x.correlations().value("3m", "10y"), 0.3366092097074, 1e-12);"#);
}

#[test]
fn a_regression_that_cannot_be_run_is_refused() {
    refused(&format!("{YIELDS} ols(yields, yields)"), "one column");
    refused(
        &format!(
            "{YIELDS} ols(yields.select(1), yields.select(2).join((yields.select(2) * 2).prefix(\"twice\")))"
        ),
        "`twice_2y` is a combination",
    );
    refused(
        &format!(
            "{YIELDS} ols(yields.select(1).between(\"1995-01\", \"1995-02\"), yields.select(2))"
        ),
        "too short",
    );
}
