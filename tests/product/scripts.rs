//! The bundled studies and lessons.

use crate::command_line::{spreadlab, spreadlab_in};
use crate::support::{Folder, run};

#[test]
fn the_treasury_study_runs_on_the_bundled_sample_and_on_a_file() {
    let (code, output, warnings) = spreadlab(&["run", "scripts/treasury.rhai"], "");
    assert_eq!((code, warnings.as_str()), (0, ""));
    let comparison = |output: &str| {
        let lines = output.lines().skip_while(|line| !line.starts_with("Model comparison"));
        lines.take(10).collect::<Vec<_>>().join("\n")
    };
    for text in ["20981.74", "20960.27", "20968.45", "20961.84", "20977.72", "V: slope only"] {
        assert!(comparison(&output).contains(text), "{text} is not in\n{output}");
    }

    let folder = Folder::new();
    folder.write("mine.csv", include_str!("../../stdlib/data/treasury_par_monthly.csv"));
    let data = format!("data={}", folder.root().join("mine.csv").display());
    let own =
        spreadlab(&["run", "scripts/treasury.rhai", "--set", &data, "--set", "rates=par"], "");
    assert_eq!(comparison(&own.1), comparison(&output));
}

#[test]
fn the_joint_study_runs_on_a_file_and_labels_simulated_data() {
    let folder = Folder::new();
    crate::support::run(&format!(
        r#"let design = #{{ periods: 80, frequency: "monthly", maturities: [0.25, 1, 3, 5, 10] }};
        let data = christensen_lopez("utilities").simulate(design).data;
        save(data.riskfree.join([data.A.prefix("A"), data.BBB.prefix("BBB")]), {});"#,
        folder.literal("sector.csv")
    ));
    let spreads = format!("spreads={}", folder.root().join("sector.csv").display());
    let settings = [&spreads, "horizons=1,2", "first=2006-05-01", "starts=1"].map(|s| ["--set", s]);
    let (code, output, error) =
        spreadlab(&[&["run", "scripts/joint_credit.rhai"], settings.as_flattened()].concat(), "");
    assert_eq!(code, 0, "{error}");
    for text in ["IX: VIII, kp14 0", "alpha_credit_slope_BBB", "Correlations", "joint, complete"] {
        assert!(output.contains(text) && !output.contains("SIMULATED"), "{text}");
    }
    let (_, output, _) =
        spreadlab(&["run", "scripts/joint_credit.rhai", "--set", "sectors=none"], "");
    assert!(output.starts_with("SIMULATED data"));
}

#[test]
fn the_hybrid_study_runs_on_the_users_files() {
    let folder = Folder::new();
    run(&format!(
        r#"let design = #{{ first: "1993-10-01", periods: 90, frequency: "monthly", maturities: [0.5, 2, 10] }};
        let data = extended_schmid_zagst(#{{ preset: "A2" }}).noise("riskfree", 1e-3).noise("credit", 3e-4).simulate(design).data;
        save(data.riskfree, {});
        save(data.credit.prefix("A"), {});"#,
        folder.literal("treasury.csv"),
        folder.literal("spreads.csv")
    ));
    let file =
        |name: &str| format!("{name}={}", folder.root().join(format!("{name}.csv")).display());
    let (treasury, spreads) = (file("treasury"), file("spreads"));
    let settings = [&treasury, &spreads, "starts=1", "detail=true"].map(|s| ["--set", s]);
    let (code, output, error) =
        spreadlab(&[&["run", "scripts/hybrid_models.rhai"], settings.as_flattened()].concat(), "");
    assert_eq!(code, 0, "{error}");
    for text in [
        "Table 8: mean absolute deviations in bp, out of sample, 1999-07-01",
        "without GDP",
        "p_ab",
    ] {
        assert!(output.contains(text) && !output.contains("SIMULATED"), "{text}");
    }
}

#[test]
fn the_portfolio_study_does_not_depend_on_the_threads() {
    let [one, three] = ["1", "3"].map(|threads| {
        spreadlab(
            &["run", "scripts/portfolio_losses.rhai", "--set", "paths=1001", "--threads", threads],
            "",
        )
    });
    assert_eq!(one.0, 0, "{}", one.2);
    assert!(one.1 == three.1 && one.1.contains("2-10%: premium") && one.1.contains("Figure 5"));
    let (code, output, error) = spreadlab(&["run", "examples/08_spreads_to_tranche.rhai"], "");
    assert!(code == 0 && output.contains("Tranche from 3% to 7%"), "{error}");
}

#[test]
fn every_script_is_bundled_as_it_is() {
    let listed = spreadlab(&["example"], "").1;
    for folder in ["scripts", "examples"] {
        let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
        for path in paths.filter(|path| path.extension().unwrap() == "rhai") {
            let name = path.file_stem().unwrap().to_str().unwrap();
            assert!(listed.lines().any(|line| line.starts_with(name)), "{name}");
            assert_eq!(
                spreadlab(&["example", name], "").1,
                std::fs::read_to_string(&path).unwrap()
            );
        }
    }
    assert_eq!(spreadlab(&["example", "1"], ""), spreadlab(&["example", "first_fit"], ""));
    let (code, _, error) = spreadlab(&["example", "tresury"], "");
    assert!(code == 1 && error.contains("`treasury`"), "{error}");
    // A pipe from that failure must not pass for a run.
    assert_eq!(spreadlab(&["run", "-"], "").0, 1);
}

/// Lessons 8 and 9 run in the tests of their topics.
#[test]
fn the_lessons_run_away_from_the_checkout() {
    let folder = Folder::new();
    folder.write("my_models.rhai", spreadlab(&["example", "my_models"], "").1);
    folder.write("mine.csv", include_str!("../../stdlib/data/treasury_par_monthly.csv"));
    let lessons: [(&str, &[&str], &str); 8] = [
        ("1", &[], "The 4-year yield on the last date is 3."),
        ("2", &["--set=data=mine.csv", "--set=results=."], "489 dates"),
        ("3", &[], "equal speeds"),
        ("4", &[], "Recovery from SIMULATED data"),
        ("5", &[], "2-factor Gaussian: RMSE"),
        ("6", &[], "random_walk"),
        ("7", &[], "CDS (bp)"),
        ("10", &[], "Calls, in bp"),
    ];
    for (number, settings, text) in lessons {
        let script = spreadlab(&["example", number], "").1;
        let (code, output, warnings) =
            spreadlab_in(&folder, &[&["run", "-"], settings].concat(), &script);
        assert!(code == 0 && output.contains(text), "lesson {number}: {output}{warnings}");
        assert_eq!(warnings, "", "lesson {number}");
    }
    assert!(folder.read("factors.csv").starts_with("date,level"));
}

#[test]
fn the_shadow_rate_study_takes_a_dated_bound_from_a_file() {
    let folder = Folder::new();
    folder.write("bound.csv", "date,bound (%)\n2000-01-01,0.00\n2014-01-01,-0.05\n");
    let script = spreadlab(&["example", "shadow_rate"], "").1;
    let settings =
        ["--set=first=2004", "--set=last=2016", "--set=starts=1", "--set=bound=bound.csv"];
    let (code, output, errors) =
        spreadlab_in(&folder, &[&["run", "-"][..], &settings].concat(), &script);
    assert_eq!(code, 0, "{errors}");
    for text in
        ["The lower bound is dated, and -0.05% on 2016-12-01.", "first passes 0.2%, under P"]
    {
        assert!(output.contains(text), "{text}: {output}");
    }
}
