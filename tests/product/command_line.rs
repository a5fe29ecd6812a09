use assert_cmd::cargo::cargo_bin_cmd;

use crate::support::{Folder, run};

/// The exit code, standard output and standard error.
pub fn spreadlab(arguments: &[&str], input: &str) -> (i32, String, String) {
    let output = cargo_bin_cmd!("spreadlab").args(arguments).write_stdin(input).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

#[test]
fn exit_codes_tell_success_failure_and_bad_usage() {
    assert_eq!(spreadlab(&["eval", "-1 / 4"], ""), (0, "-0.25\n".into(), String::new()));
    let (code, output, error) = spreadlab(&["run", "-"], "print(1);\nnonsense");
    assert_eq!((code, output.as_str()), (1, "1\n"));
    assert!(
        error.starts_with("error: unknown variable `nonsense`") && error.contains("<stdin>:2:1")
    );
    assert_eq!(spreadlab(&["run", "no_such_file.rhai"], "").0, 1);
    for usage in [&["run"][..], &["eval", "1", "--set", "x"], &["--threads", "0"]] {
        assert_eq!(spreadlab(usage, "").0, 2);
    }
}

#[test]
fn arguments_take_the_kind_of_their_default() {
    let code =
        r#"[arg("n", 1), arg("x", 1), arg("s", ""), arg("b", false), arg("a", [0]), arg("d", 7)]"#;
    let settings = ["n=2", "x=2.5", "s=3=4", "b=true", "a=1, 2", "typo=1"].map(|s| ["--set", s]);
    let (_, output, warning) = spreadlab(&[&["eval", code], settings.as_flattened()].concat(), "");
    assert_eq!(output, "[2, 2.5, \"3=4\", true, [1, 2], 7]\n");
    assert!(warning.contains("never read `--set typo`"));
    assert!(
        spreadlab(&["eval", "arg(\"n\", 1)", "--set", "n=x"], "").2.contains("`x` is not a number")
    );
    assert!(spreadlab(&["eval", "arg(\"n\")"], "").2.contains("needs --set n="));
}

#[test]
fn results_do_not_depend_on_the_thread_count() {
    let code =
        r#"vasicek().fit(sample_data("treasury_par_monthly").between("1995", "2007")).params"#;
    let one = spreadlab(&["eval", code, "--threads", "1"], "");
    assert!(one.1.contains("kappa"));
    assert_eq!(one, spreadlab(&["eval", code, "--threads", "3"], ""));
}

#[test]
fn a_failure_to_converge_reaches_standard_error() {
    let code = r#"let fit = afns().fit(sample_data("treasury_par_monthly"), #{ starts: 1, max_iterations: 1 });"#;
    assert!(spreadlab(&["eval", code], "").2.contains("NOT CONVERGED"));
}

#[test]
fn the_treasury_study_runs_on_the_bundled_sample_and_on_a_file() {
    let (code, output, warnings) = spreadlab(&["run", "scripts/treasury.rhai"], "");
    assert_eq!((code, warnings.as_str()), (0, ""));
    let comparison = |output: &str| {
        let lines = output.lines().skip_while(|line| !line.starts_with("Model comparison"));
        lines.take(10).collect::<Vec<_>>().join("\n")
    };
    assert!(include_str!("../../README.md").contains(&comparison(&output)), "{output}");
    assert!(comparison(&output).contains("V: slope only"));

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
    let (code, output, error) = spreadlab(&["run", "examples/spreads_to_tranche.rhai"], "");
    assert!(code == 0 && output.contains("Tranche from 3% to 7%"), "{error}");
}

#[test]
fn the_examples_in_the_manual_run() {
    let folder = Folder::new();
    folder.write("yields.csv", include_str!("../../stdlib/data/treasury_par_monthly.csv"));
    let pages = std::fs::read_dir("docs").unwrap().map(|entry| entry.unwrap().path());
    let mut examples = 0;
    for page in
        pages.chain(["README.md".into()]).filter(|page| page.extension() == Some("md".as_ref()))
    {
        let text = std::fs::read_to_string(&page).unwrap();
        let blocks: Vec<&str> =
            text.split("```rhai\n").skip(1).map(|rest| rest.split("```").next().unwrap()).collect();
        examples += blocks.len();
        // A block that begins with a file name is that file; the others form one script.
        let mut script = String::new();
        for block in blocks {
            match block
                .lines()
                .next()
                .unwrap()
                .strip_prefix("// ")
                .filter(|name| name.ends_with(".rhai"))
            {
                Some(name) => drop(folder.write(name, block)),
                None => script = script + block + ";\n",
            }
        }
        let mut command = cargo_bin_cmd!("spreadlab");
        let output = command
            .current_dir(folder.root())
            .args(["run", "-"])
            .write_stdin(script)
            .output()
            .unwrap();
        assert!(
            output.status.success(),
            "{}: {}",
            page.display(),
            String::from_utf8_lossy(&output.stderr)
        );
    }
    assert!(examples > 5);
}
