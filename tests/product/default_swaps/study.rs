//! The bundled study of a desk's day.

use crate::command_line::{spreadlab, spreadlab_in};
use crate::support::Folder;

/// The numbers in the first row of a table that begins so.
fn row(output: &str, start: &str) -> Vec<f64> {
    let is_row = |line: &str| line.starts_with(' ') && line.trim_start().starts_with(start);
    let line = output.lines().find(|line| is_row(line)).unwrap();
    line.split_whitespace().filter_map(|word| word.parse().ok()).collect()
}

#[test]
fn the_study_recovers_the_model_behind_its_simulated_quotes() {
    let (code, output, warnings) = spreadlab(&["run", "scripts/credit_desk.rhai"], "");
    assert_eq!((code, warnings.as_str()), (0, ""));
    assert!(output.starts_with("SIMULATED quotes"));
    for (name, truth) in [("sigma", 0.08), ("jump_rate", 0.03), ("jump_size", 0.09)] {
        assert!((row(&output, name)[0] / truth - 1.0).abs() < 0.01, "{output}");
    }
    // Both models price the first tranche at its quote.
    assert_eq!(row(&output, "0-3%")[0], row(&output, "dynamic")[0]);
}

#[test]
fn the_study_runs_on_the_users_files() {
    let folder = Folder::new();
    folder.write("names.csv", "ticker,1y,3y\nACME,80,95\nBOLT,300,310\nCRUX,150,170\n");
    folder.write("rates.csv", "tenor,rate\n1y,5.1\n3y,4.5\n");
    folder.write("book.csv", "name,notional\nACME,20000000\nBOLT,5000000\n");
    let files = ["spreads=names.csv", "rates=rates.csv", "book=book.csv"];
    let settings = [files, ["date=2024-05-15", "maturity=1y", "points=0,1"]].concat();
    let mut arguments = vec!["run", "-"];
    arguments.extend(settings.iter().flat_map(|setting| ["--set", setting]));
    let (code, output, errors) =
        spreadlab_in(&folder, &arguments, include_str!("../../../scripts/credit_desk.rhai"));
    assert_eq!(code, 0, "{errors}");
    assert!(output.contains("BOLT is the widest") && !output.contains("SIMULATED"), "{output}");
    assert!(output.contains("2 names and a notional of 25000000"), "{output}");
    // The whole book is its names' swaps, whatever ties them together.
    let [copula, dynamic] = ["0-100%", "dynamic"].map(|start| row(&output, start)[0]);
    assert_eq!(copula, dynamic, "{output}");
}
