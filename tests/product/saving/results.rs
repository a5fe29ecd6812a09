//! Filtered results, tests, and maps of results.

use crate::command_line::spreadlab;
use crate::support::{Folder, YIELDS, failure, refused, run};

const MAKE: &str = include_str!("../../saved/v2/make.rhai");

/// Each kind's file, and the type that it holds.
fn files_of_version_2() -> Vec<(String, String)> {
    let names = MAKE.lines().filter_map(|line| line.strip_prefix("keep(\"")?.split('"').next());
    let file = |name: &str| {
        let variants = ["matched_", "warned_", "quoted_", "bond_", "jump_", "corrected_"];
        let kind = variants.iter().find_map(|prefix| name.strip_prefix(prefix)).unwrap_or(name);
        (format!("tests/saved/v2/{name}.json"), kind.to_owned())
    };
    names.map(file).collect()
}

#[test]
fn every_kind_loads_as_it_was_saved() {
    let folder = Folder::new();
    let (first, second) = (folder.literal("first.json"), folder.literal("second.json"));
    let keep = format!(
        "fn check(name, value) {{
            save(value, {first}); let again = load({first}); save(again, {second});
            assert(`${{again}}` == `${{value}}` && to_json(again) == to_json(value), name);
        }}"
    );
    run(&(keep + MAKE.replace("\nkeep(", "\ncheck(").as_str()));
    assert_eq!(folder.read("first.json"), folder.read("second.json"));
}

/// These files stand for what users have saved.
#[test]
fn files_of_version_2_open_whole() {
    let files = files_of_version_2();
    assert_eq!(files.len() + 1, std::fs::read_dir("tests/saved/v2").unwrap().count());
    for (file, kind) in files {
        let code = format!("let x = load({file:?}); to_json(x); `${{x}}`; type_of(x)");
        let (_, output, warnings) = spreadlab(&["eval", &code], "");
        assert!(output.trim() == kind && !warnings.contains("not the saved"), "{file}: {warnings}");
    }
    run(r#"fn open(name) { load(`tests/saved/v2/${name}.json`) }
        let fit = open("fit");
        assert(fit.converged && fit.data.riskfree.rows == 36 && fit.starts == 3 && fit.fixed == ["theta"]);
        assert_close(fit.model.loglik(fit.data), fit.loglik, 1e-8);
        assert(open("filtered").factors.columns == ["r", "w"] && open("filtered").residuals.columns.len() == 3);
        assert(open("bootstrap_test").draws.len() == 19 && open("lr_test").statistic == open("bootstrap_test").statistic);
        assert(open("f_test").residual_df == 34 && open("simulation").data.riskfree.rows == 3);
        assert(open("panel").column("1y") == [0.0406, ()] && open("map").numbers == [0.1, 1 / 0]);
        assert(open("map")["any key"].map(|x| type_of(x)) == ["i64", "f64", "string", "bool", "()", "array", "f64", "map"]);"#);
}

/// The file with its log-likelihood moved, as if another release had computed it, and that figure.
fn with_loglik_moved(file: &str, shift: f64) -> (String, f64) {
    let mut saved: serde_json::Value =
        serde_json::from_slice(&std::fs::read(file).unwrap()).unwrap();
    let content = saved["content"].as_object_mut().unwrap().values_mut().next().unwrap();
    let loglik = content["loglik"].as_f64().unwrap() + shift;
    content["loglik"] = loglik.into();
    (saved.to_string(), loglik)
}

#[test]
fn another_likelihood_locks_nobody_out_and_a_material_one_is_told() {
    let folder = Folder::new();
    let again = folder.literal("again.json");
    for name in ["v1/fit", "v1/series_fit", "v2/fit", "v2/series_fit", "v2/filtered"] {
        for (shift, is_told) in [(1e-4, false), (-0.02, true), (300.0, true)] {
            let (text, loglik) = with_loglik_moved(&format!("tests/saved/{name}.json"), shift);
            let code = format!(
                "let x = load({}); save(x, {again}); let y = load({again});
                assert(x.loglik == {loglik:?} && y.loglik == x.loglik); y",
                folder.write("moved.json", text)
            );
            let (code, output, warnings) = spreadlab(&["eval", &code], "");
            assert_eq!(code, 0, "{warnings}");
            assert_eq!(
                warnings.matches("not the saved").count(),
                2 * usize::from(is_told),
                "{name}"
            );
            assert_eq!(output.contains("not the saved"), is_told, "{name}");
        }
    }
}

#[test]
fn a_changed_value_among_the_data_is_told() {
    let mut saved: serde_json::Value =
        serde_json::from_str(include_str!("../../saved/v1/fit.json")).unwrap();
    let cell = &mut saved["content"]["fit"]["data"][0][1]["columns"][0]["values"][7];
    *cell = (cell.as_f64().unwrap() + 0.001).into();
    let folder = Folder::new();
    let code = format!("load({})", folder.write("fit.json", saved.to_string()));
    let (_, _, warnings) = spreadlab(&["eval", &code], "");
    assert!(warnings.contains("the file is damaged"), "{warnings}");
}

#[test]
fn other_results_in_a_map_load_as_their_tables() {
    let folder = Folder::new();
    let file = folder.literal("all.json");
    run(&format!(
        r#"{YIELDS} let pca = yields.principal_components(); save(#{{ pca: [pca] }}, {file});
        assert(type_of(load({file}).pca[0]) == "table");"#
    ));
}

#[test]
fn what_cannot_be_saved_is_named_and_leaves_no_file() {
    let folder = Folder::new();
    let (json, csv) = (folder.literal("x.json"), folder.literal("x.csv"));
    refused(
        &format!("save(#{{ a: [1, || 2] }}, {json})"),
        "`a`: element 1: cannot save a function",
    );
    refused(&format!("{YIELDS} save(#{{ p: plot(yields) }}, {json})"), "`p`: cannot save a plot");
    refused(&format!("save((), {json})"), "cannot save a missing value");
    refused(&format!("save(#{{ a: vasicek() }}, {csv})"), "or the whole as .json");
    refused(&format!("save(load(\"tests/saved/v2/simulation.json\"), {csv})"), "saves as .json");
    let nested = |depth| {
        format!(
            "let a = load(\"tests/saved/v2/fit.json\"); for i in 0..{depth} {{ a = [a]; }} save(a, {json});"
        )
    };
    assert!(failure(&nested(33)).contains("nested more than 32"));
    assert_eq!(std::fs::read_dir(folder.root()).unwrap().count(), 0);
    run(&format!("{} load({json})", nested(32)));
}

#[test]
fn tests_and_maps_export_as_tables() {
    let folder = Folder::new();
    let exported = |value: &str, name: &str| {
        run(&format!(
            "fn open(name) {{ load(`tests/saved/v2/${{name}}.json`) }} save({value}, {})",
            folder.literal(name)
        ));
        folder.read(name)
    };
    assert_eq!(exported("#{ b: 0.25, a: \"x\", c: () }", "m.csv"), "name,value\na,x\nb,0.25\nc,\n");
    let figures =
        run(r#"let t = load("tests/saved/v2/lr_test.json"); `${t.statistic},1,${t.p_value}`"#);
    assert_eq!(
        exported("open(\"lr_test\")", "t.csv"),
        format!("statistic,df,p_value\n{figures}\n")
    );
    let all = r#"#{ f: open("f_test"), paths: open("filtered"), mc: open("monte_carlo"), n: 3 }"#;
    let document = exported(all, "all.md");
    for part in ["f: F(1, 34)", "paths: mine. Residuals", "Note: Log-likelihood", "| n | 3 |"] {
        assert!(document.contains(part), "{document}");
    }
    assert_eq!(exported(all, "all.tex").matches("\\begin{table}").count(), 4);
}

#[test]
fn the_saved_model_of_a_fit_knows_how_far_its_data_went() {
    let folder = Folder::new();
    let file = folder.literal("model.json");
    run(&format!("save(load(\"tests/saved/v1/fit.json\").model, {file})"));
    let warnings = |years| {
        spreadlab(&["eval", &format!("load({file}).zero_yield({years}, #{{ r: 0.03 }})")], "").2
    };
    assert!(warnings(1).is_empty() && !warnings(100).is_empty());
}
