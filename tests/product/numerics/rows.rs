//! Appending, rolling and mapping panels; filtering, sorting and extending tables.

use crate::support::{YIELDS, refused, run};

const SMALL: &str = r#"let days = ["2020-01-01", "2020-01-02", "2020-01-03", "2020-01-04"];
    let p = panel(days, #{ a: [1, 2, (), 7], b: [4, 4, 1, 0] });
    let t = table(["name", "x", "y"], [["p", 2, 1], ["q", (), 5], ["r", 0.5, 9], ["s", 2, 0]]);"#;

#[test]
fn appended_parts_make_the_whole() {
    run(&format!(
        r#"{YIELDS} {SMALL}
        let whole = yields.between(2003, 2007).append([yields.between(1995, 1999), yields.between(1999, 2002)]);
        assert(to_json(whole) == to_json(yields) && whole.frequency == "monthly");
        let revised = panel(["2020-01-03", "2020-01-04", "2020-01-05"], #{{ a: [3, 8, 9] }});
        assert(p.append(revised, #{{ duplicates: "first" }}).column("a") == [1, 2, 3, 7, 9]);
        let latest = p.append(revised, #{{ duplicates: "last" }});
        assert(latest.column("a") == [1, 2, 3, 8, 9] && latest.column("b") == [4, 4, 1, 0, ()]);
        assert(latest.warnings == ["append: not every panel has b"]);"#
    ));
    refused(&format!("{SMALL} p.append(p + 1)"), "`a` is 1 on 2020-01-01 in one panel, and 2");
    refused(&format!("{YIELDS} {SMALL} p.append(yields)"), "no column in common");
}

#[test]
fn a_window_ends_at_its_date_and_counts_its_values() {
    run(&format!(
        r#"{YIELDS} {SMALL}
        assert(p.rolling(2, "sum").column("a") == [(), 3, (), ()]);
        assert(p.rolling(3, "max", #{{ min_count: 2 }}).column("a") == [(), 2, 2, 7]);
        assert(p.rolling(2, |x| x[-1] - x[0]).column("b") == p.diff().column("b"));
        assert_close(yields.rolling(12, "sd").column("5y")[-1], yields.between(2007, 2007).summary().value("5y", "sd"), 1e-16);"#
    ));
    refused(&format!("{SMALL} p.rolling(9, \"mean\")"), "4 dates fill no window");
    refused(&format!("{SMALL} p.rolling(2, \"meen\")"), "did you mean `mean`?");
}

#[test]
fn a_closure_maps_each_row() {
    run(&format!(
        r#"{SMALL}
        assert(p.map(|row| (row.a ?? 0) + row.b / p.rows).column("value") == [2, 3, 0.25, 7]);
        let two = p.map(|row, date| if date > "2020-01-01" {{ #{{ "12m": row.a, c: 1 }} }});
        assert(two.columns == ["1y", "c"] && two.column("1y") == [(), 2, (), 7]);"#
    ));
    refused(&format!("{SMALL} p.map(|row| 1 / row.b)"), "2020-01-04");
}

#[test]
fn a_whole_number_is_scaled_to_its_columns_unit() {
    let code = r#"table(["a"], [["p"]]).with_column("share", [1], #{ shown_in: "percent" })"#;
    assert!(run(code).contains("100.000"));
}

#[test]
fn an_option_that_is_missing_clashes_with_nothing() {
    run(
        r#"let model = vasicek().noise("riskfree", 0.001).quoted("riskfree", "par", #{ tenor: () });
        model.simulate(#{ like: panel(["2020-01-01", "2020-02-01"], #{ "1y": [0, 0] }), periods: () });
        credit_curve("2024-03-20", #{ "1y": #{ par_spread: 0.01, upfront: () } }, #{ discount: 0, sheet: () });"#,
    );
}

#[test]
fn tables_are_filtered_sorted_and_extended() {
    run(&format!(
        r#"{SMALL}
        assert(t.sort_by("x").column("name") == ["r", "p", "s", "q"]);
        assert(t.sort_by("x", #{{ descending: true }}).column("name") == ["p", "s", "r", "q"]);
        assert(t.sort_by(["x", "y"]).column("name") == ["r", "s", "p", "q"]);
        assert(t.sort_by(|row| -row.y).row_at(0).name == "r");
        assert(t.filter(|row| row.y > t.rows).column("name") == ["q", "r"]);
        let wider = t.with_column("z", |row, i| row.y + i).with_column("x", ones(4)).without("y");
        assert(wider.columns == ["name", "x", "z"] && wider.row_at(-1) == #{{ name: "s", x: 1, z: 3 }});
        let none = t.filter(|row| false);
        assert(none.rows == 0 && none.to_string().contains("name"));"#
    ));
    refused(&format!("{SMALL} t.with_column(\"z\", [1])"), "`z` has 1 value for 4 rows");
    refused(&format!("{SMALL} t.filter(|row| row.y)"), "true or false");
}
