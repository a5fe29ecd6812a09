//! Slicing and describing panels.

use crate::support::{Folder, YIELDS, run};

fn with_panel(code: &str) -> String {
    let folder = Folder::new();
    let csv = "date,120m,3M,other\n2024-01-12,5,,1\n2024-01-05,4,2,2\n\n2024-01-19,6,4,NA\n";
    run(&format!("let p = read_panel({}); {code}", folder.write("p.csv", csv)))
}

#[test]
fn rows_and_maturities_come_in_order_and_in_decimals() {
    assert_eq!(with_panel("p.columns"), r#"["3m", "10y", "other"]"#);
    assert_eq!(
        with_panel("[p.rows, p.maturities, p.dates[0]]"),
        r#"[3, [0.25, 10.0], "2024-01-05"]"#
    );
    assert_eq!(
        with_panel(r#"[p.value("2024-01-12", "10y"), p.column(0.25)]"#),
        "[0.05, [0.02, (), 0.04]]"
    );
    assert_eq!(with_panel(r#"p.row("2024-01-19").other == ()"#), "true");
}

#[test]
fn slices_include_both_ends_and_take_any_spelling() {
    assert_eq!(with_panel(r#"p.between("2024-01-05", "2024-01-12").rows"#), "2");
    assert_eq!(with_panel(r#"p.between("2024", "2024-01").rows"#), "3");
    assert_eq!(with_panel(r#"p.select(["120m", "0.25y"]).columns"#), r#"["3m", "10y"]"#);
    assert_eq!(with_panel(r#"p.without("other").without([10]).columns"#), r#"["3m"]"#);
}

#[test]
fn a_summary_skips_missing_cells() {
    with_panel(
        r#"let table = p.summary();
        assert_close(table.column("count"), [2, 3, 2], 0);
        assert_close([table.value("3m", "mean"), table.value("10y", "sd")], [0.03, 0.01], 1e-15);
        assert_close([table.value("10y", "skewness"), table.value("10y", "kurtosis")], [0, 1.5], 1e-12);"#,
    );
}

#[test]
fn all_principal_components_rebuild_the_panel() {
    run(&format!(
        r#"{YIELDS} let pca = yields.principal_components(#{{ count: 8 }});
        assert_close(pca.explained.reduce(|sum, x| sum + x, 0), 1, 1e-12);
        let rebuilt = yields.summary().value("5y", "mean");
        for name in pca.scores.columns {{
            rebuilt += pca.loadings.value("5y", name) * pca.scores.value("2001-06-01", name);
        }}
        assert_close(rebuilt, yields.value("2001-06-01", "5y"), 1e-14);
        let variance = |name| pca.scores.summary().value(name, "sd") ** 2;
        assert_close(variance.call("pc2") / variance.call("pc1"), pca.explained[1] / pca.explained[0], 1e-12);"#
    ));
}

#[test]
fn par_yields_keep_their_gaps() {
    with_panel(
        r#"let zeros = p.without("other").par_to_zero();
        assert(zeros.value("2024-01-12", "3m") == ());
        assert_close(zeros.value("2024-01-12", "10y"), 2 * log(1.025), 1e-13);
        assert_close(zeros.value("2024-01-05", "3m"), 4 * log(1.005), 1e-13);"#,
    );
}
