//! The identities are tested beside the type; here is what scripts see of it.

use crate::support::{Folder, YIELDS, refused, run};

const NAMED: &str =
    r#"let a = matrix([[4, 1], [2, 3]], #{ row_names: ["x", "y"], column_names: ["x", "y"] });"#;

#[test]
fn names_choose_the_keys_of_a_map_and_never_relabel_its_values() {
    let state = "#{ level: 1, slope: 2, curvature: 3 }";
    let chosen = |names: &str| format!("vector({state}, #{{ names: {names} }}).to_array()");
    assert_eq!(run(&chosen(r#"["level", "slope", "curvature"]"#)), "[1.0, 2.0, 3.0]");
    refused(&chosen(r#"["a", "b", "c"]"#), "unknown row");
    refused("bundle(`mine`, #{ warnings: 4 })", "its own `warnings`");
}

#[test]
fn operators_and_parts() {
    run(&format!(
        r#"{NAMED}
        assert_close(a * a, [[18, 7], [14, 11]], 0);
        assert_close(a.times(a), [[16, 1], [4, 9]], 0);
        assert_close(1 - a / 2 + a ** 0, [[0, 0.5], [0, 0.5]], 0);
        assert_close(a ** -1, [[0.3, -0.1], [-0.2, 0.4]], 1e-15);
        assert_close(a.solve([6, 8]).to_map().y, 2, 1e-15);
        assert_close([a[1][0], a.value("x", -1), a.column("y")[1], a.row(0).value("x")], [2, 1, 3, 4], 0);
        assert_close(a.slice(["y", "x"], 1..), [[3], [1]], 0);
        assert_close(vstack([a.row(0), 7, [8, 9]]).slice(1..=-2), [1, 7, 8], 0);
        assert_close(hstack([1, a]).with_value(0, 0, 5).reshape(6), [5, 1, 4, 2, 1, 3], 0);
        assert_close(a.map(|x| x / a.max()).cumulative_sum(), [[1, 0.25], [1.5, 1]], 0);
        let b = a;
        b += a;
        assert(b == 2 * a && b != a && a.inverse().row_names == ["x", "y"]);"#
    ));
}

#[test]
fn decompositions_match_closed_forms() {
    run("let turn = matrix([[0, -2], [2, 0]]);
        assert_close(turn.expm(), [[cos(2), -sin(2)], [sin(2), cos(2)]], 1e-14);
        assert_close((turn + identity(2)).eigenvalues().map(|z| [z.re, z.im, z.modulus]), [[1, 2, sqrt(5)], [1, -2, sqrt(5)]], 1e-14);
        let eigen = matrix([[4, 1], [2, 3]]).eigen();
        assert_close(eigen.values, [5, 2], 1e-14);
        assert_close(eigen.vectors, [[sqrt(0.5), -sqrt(0.2)], [sqrt(0.5), sqrt(0.8)]], 1e-14);
        assert_close(matrix([[4, 2], [2, 10]]).cholesky(), [[2, 0], [1, 3]], 1e-15);
        assert_close(matrix([[3, 0], [4, 5]]).singular_values(), [sqrt(45), sqrt(5)], 1e-14);
        assert_close(matrix([[1, 1e9], [2e-9, 2]]).eigenvalues().map(|z| z.re), [3, 0], 1e-14);");
}

#[test]
fn a_regression_by_matrices_is_that_of_ols() {
    run(&format!(
        r#"{YIELDS}
        let line = ols(yields.select("5y"), yields.select(["1y", "10y"]));
        let x = hstack([1, yields.select(["1y", "10y"])]);
        let b = x.least_squares(vector(yields.select("5y")));
        assert_close(b.slice(1..), [line.params["1y"], line.params["10y"]], 1e-12);
        let fitted = (x * b).to_panel();
        assert(fitted.dates == yields.dates);
        assert_close(fitted.column("5y"), line.fitted.column(line.fitted.columns[0]), 1e-13);
        assert_close(diagonal(matrix(yields).covariance()).sqrt(), yields.summary().column("sd"), 1e-15);
        assert_close(matrix(yields.correlations()).value("1y", "120m"), yields.correlations().value("1y", "10y"), 0);"#
    ));
}

#[test]
fn a_matrix_prints_and_saves_with_its_names() {
    let text = run(&format!("{NAMED} a / 3"));
    assert!(text.starts_with("2×2 matrix") && text.contains("0.66667"), "{text}");
    assert!(run("identity(500)").lines().count() < 20);
    let file = Folder::new();
    let path = file.literal("a.json");
    run(&format!(
        r#"{NAMED} save([a / 3, a.row(0)], {path}); let back = load({path});
        assert(back[0] == a / 3 && back[0].column_names == ["x", "y"] && back[1].to_array() == [4, 1]);
        assert(matrix(a.table) == a);"#
    ));
}

#[test]
fn mistakes_get_a_clear_error() {
    for (code, cause) in [
        ("ones(2, 3) * ones(2, 3)", "a 2×3 matrix by a 2×3 matrix"),
        ("ones(2, 2) + ones(2)", "a 2×2 matrix and a vector of 2"),
        ("identity(2).solve([1, 2, 3])", "a 2×2 matrix and a vector of 3"),
        ("hstack([ones(2), ones(3)])", "a vector of 2 and a vector of 3"),
        ("matrix([[1, 2, 3], [4, 5, 6], [7, 8, 9]]).inverse()", "singular"),
        ("ones(5, 2).least_squares(ones(5))", "collinear"),
        ("matrix([[1, 2], [2, 1]]).cholesky()", "not positive definite"),
        ("matrix([[2, 1], [0, 2]]).cholesky()", "not symmetric"),
        ("matrix([[1, 1], [0, 1]]).eigen()", "too few eigenvectors"),
        ("matrix([[0, 1], [-1, 0]]).eigen()", "complex"),
        ("zeros(100000, 100000)", "limit of 10 million cells"),
        ("ones(9999) * ones(1, 9999)", "limit of 10 million cells"),
        ("identity(1001).inverse()", "limit of 1000×1000"),
        ("matrix([[1, 2], [3]])", "row 1 has 1 number"),
        ("matrix([1, 2])", "vector([1, 2])"),
        ("vector([1, -1]).log()", "row 1, column 0 would be NaN"),
        ("identity(2) / identity(2)", "divided_by"),
        ("identity(2).slice(0..3)", "outside the 2 rows"),
        ("let m = identity(2); m[0][1] = 5;", "with_value"),
        ("matrix(sample_data(\"treasury_par_monthly\").diff())", "drop_missing"),
        ("a * vector([1, 2], #{ names: [\"y\", \"x\"] })", "another order"),
    ] {
        refused(&format!("{NAMED} {code}"), cause);
    }
}
