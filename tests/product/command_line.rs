use std::time::Duration;

use assert_cmd::cargo::cargo_bin_cmd;

use crate::support::Folder;

fn outcome(
    mut command: assert_cmd::Command,
    arguments: &[&str],
    input: &str,
) -> (i32, String, String) {
    let output = command
        .args(arguments)
        .write_stdin(input)
        .timeout(Duration::from_secs(600))
        .output()
        .unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    // A process that was killed has no code.
    (output.status.code().unwrap_or(-1), text(output.stdout), text(output.stderr))
}

/// The exit code, standard output and standard error.
pub fn spreadlab(arguments: &[&str], input: &str) -> (i32, String, String) {
    outcome(cargo_bin_cmd!("spreadlab"), arguments, input)
}

/// The same, with the folder as working directory.
pub fn spreadlab_in(folder: &Folder, arguments: &[&str], input: &str) -> (i32, String, String) {
    let mut command = cargo_bin_cmd!("spreadlab");
    command.current_dir(folder.root());
    outcome(command, arguments, input)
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
fn a_closed_pipe_is_no_error() {
    let endless = "for i in 0..1000 { print(i); }";
    for arguments in [
        &["eval", endless][..],
        &["doc", "--markdown"],
        &["example", "treasury"],
        &["completions", "zsh"],
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_spreadlab"));
        let output = command.args(arguments).stdout(writer).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{arguments:?}: {output:?}");
    }
}

#[test]
fn a_pipe_gets_whole_tables_without_colour_or_progress() {
    let code = r#"let yields = sample_data("treasury_par_monthly").between("1995", "2007");
        print(plot(vasicek().fit(yields, #{ starts: 3 })));
        print(table(["date"], yields.dates.map(|date| [date])));
        warn("the end");"#;
    let (_, output, warnings) = spreadlab(&["eval", code], "");
    assert!(output.contains("2001-06-01") && !output.contains('\x1b'));
    assert!(warnings.ends_with("warning: the end\n") && !warnings.contains(['\x1b', '\r']));
}

#[test]
fn shells_get_completions_of_the_commands_and_flags() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let (code, script, _) = spreadlab(&["completions", shell], "");
        assert!(code == 0 && script.contains("example") && script.contains("threads"), "{shell}");
    }
}
