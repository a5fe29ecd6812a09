use crate::command_line::spreadlab;
use crate::support::{Folder, run};

#[test]
fn the_note_takes_the_users_yields_and_surveys_in_either_layout() {
    let folder = Folder::new();
    folder.write("ahead.csv", "YEAR,QUARTER,TBILL4,TBILL6\n2003,1,1.5,2.1\n2005,3,4.0,4.3\n");
    folder.write("average.csv", "date,10y\n2004-02-15,4.0\n2006-02-15,4.3\n");
    run(&format!(
        r#"save(sample_data("treasury_par_monthly").between(2000, 2007).select([0.25, 1, 3, 10]), {});"#,
        folder.literal("yields.csv")
    ));
    let files = [
        ("data", "yields.csv"),
        ("surveys", "ahead.csv"),
        ("long_run", "average.csv"),
        ("figure", "premia.svg"),
    ];
    let files = files.map(|(key, name)| format!("{key}={}", folder.root().join(name).display()));
    let settings = files.iter().map(String::as_str).chain(["rates=par", "replications=20"]);
    let arguments =
        ["run", "scripts/term_premia.rhai"].into_iter().chain(settings.flat_map(|s| ["--set", s]));
    let (code, output, error) = spreadlab(&arguments.collect::<Vec<_>>(), "");
    assert_eq!(code, 0, "{error}");
    for text in [
        "10-year term premium on 2007-12-31",
        "unit_root",
        "AFNS with surveys",
        "revised_parameters",
    ] {
        assert!(output.contains(text), "{text} in {output}");
    }
    assert!(folder.read("premia.svg").contains("Bias corrected"));
}
