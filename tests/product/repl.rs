//! The prompt, through a real terminal.

use std::process::Command;

use rexpect::session::{PtySession, spawn_command};

use crate::command_line::{spreadlab, spreadlab_in};
use crate::support::Folder;

const YIELDS: &str = r#"let yields = sample_data("treasury_par_monthly"); 6 * 7"#;

/// A terminal of 60 columns.
fn open_with(folder: &Folder, environment: &[(&str, &str)]) -> PtySession {
    let mut command = Command::new("sh");
    command.args(["-c", "stty cols 60 rows 24 && exec \"$0\"", env!("CARGO_BIN_EXE_spreadlab")]);
    command.env("SPREADLAB_HISTORY", folder.root().join("history")).env("TERM", "xterm");
    command.env_remove("NO_COLOR").env_remove("CLICOLOR").envs(environment.iter().copied());
    command.current_dir(folder.root());
    let mut terminal = spawn_command(command, Some(60_000)).unwrap();
    terminal.exp_string(">> ").unwrap();
    terminal
}

/// Without colours, which would come between the words of an answer.
fn open(folder: &Folder) -> PtySession {
    open_with(folder, &[("NO_COLOR", "1")])
}

fn press(terminal: &mut PtySession, keys: &str) {
    terminal.send(keys).unwrap();
    terminal.flush().unwrap();
}

/// Types an entry, and waits for its answer and the next prompt. Returns all up to that prompt.
fn enter(terminal: &mut PtySession, entry: &str, answer: &str) -> String {
    terminal.send_line(entry).unwrap();
    let text =
        [terminal.exp_string(answer).unwrap(), terminal.exp_string(">> ").unwrap()].join(answer);
    // The terminal's reader takes each byte for a character.
    String::from_utf8_lossy(&text.chars().map(|c| c as u8).collect::<Vec<u8>>()).into_owned()
}

#[test]
fn entries_span_lines_and_their_definitions_and_history_last() {
    let folder = Folder::new();
    folder.write("mine.rhai", "fn seven() { 7 }");
    let mut terminal = open(&folder);
    enter(&mut terminal, "import \"mine\" as mine; fn f(x) {\n x * 111\n} f(2)", "222");
    enter(&mut terminal, "nonsense", "unknown variable");
    enter(&mut terminal, "f(mine::se\t)", "777");
    enter(&mut terminal, "mine::sevn()", "did you mean `seven`?");
    enter(&mut terminal, "mine::seven(1)", "usage: seven()");
    enter(&mut terminal, "ans + 111", "888");
    enter(&mut terminal, "1111 * 5", "5555");
    terminal.send_control('d').unwrap();
    terminal.exp_eof().unwrap();

    let up_arrow = "\x1b[A";
    enter(&mut open(&folder), up_arrow, "5555");
}

#[test]
fn tab_completes_functions_variables_methods_options_and_paths() {
    let folder = Folder::new();
    folder.write("data/my yields.csv", "date,1y\n2024-01-05,4.5\n2024-01-12,\n");
    let mut terminal = open(&folder);
    enter(&mut terminal, "let quotes = read_pa\t\"da\tm\t\", #{ unit\t\"per\t }); 6 * 7", "42");
    enter(&mut terminal, "quot\t.drop_m\t).colu\t(1)", "[0.045]");
    press(&mut terminal, "afns().zero_\t");
    terminal.exp_regex(r"zero_price\([\s\S]+zero_yield\(").unwrap();
}

#[test]
fn typing_is_coloured_and_gets_a_hint_unless_colour_is_refused() {
    let folder = Folder::new();
    let mut terminal = open_with(&folder, &[]);
    press(&mut terminal, "let x = vasicek().fit(");
    terminal.exp_string("\x1b[35mlet\x1b[0m").unwrap();
    terminal.exp_string("model.fit(data, options?)").unwrap();
    let slow = "sample_data(\"treasury_par_monthly\"), #{ starts: 3 }); nonsense";
    let shown = enter(&mut terminal, slow, "unknown variable");
    assert!(shown.contains("search ") && shown.contains("\x1b[31m"), "{shown}");

    let mut terminal = open(&folder);
    let shown =
        enter(&mut terminal, &format!("let x = vasicek().fit({slow}"), "error: unknown variable")
            + enter(&mut terminal, "plot(afns())", "ends at").as_str();
    let is_colour = |code: &str| {
        code.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';').starts_with('m')
    };
    assert!(!shown.split("\x1b[").skip(1).any(is_colour) && !shown.contains("search "), "{shown}");
}

#[test]
fn a_pasted_chain_means_what_it_would_in_a_script() {
    let chain =
        "let x = 1000 + [[1, 2, 3]]\n    .map(|row| row.sum() * 100)\n    .sum()\n    .round();";
    let folder = Folder::new();
    let mut terminal = open(&folder);
    enter(&mut terminal, &format!("\x1b[200~{chain}\nx + 1\x1b[201~"), "1601");
    // Not every terminal brackets a paste. The first line alone is then an error.
    enter(&mut terminal, &format!("{chain}\nx + 2"), "1602");
}

#[test]
fn a_line_that_goes_on_takes_back_the_one_before() {
    let entries = "let a = [];\nlet count = || a.len();\na.push(1); a\n.len()\ncount.call()\n\
        let b = 2 * 2.25\n.floor()\nb\nlet c = 1\n.nonsense()\nc\nif c > 1 { 5 }\nelse { 6 }\n1;\n.floor()\n";
    let (_, output, errors) = spreadlab(&[], entries);
    assert_eq!(output, "[1]\n1\n1\n4.0\n1\n6\n1\n");
    assert!(errors.contains("nonsense") && errors.contains("which has ended"), "{errors}");
}

#[test]
fn control_c_stops_long_jobs_and_keeps_the_variables() {
    let folder = Folder::new();
    let mut terminal = open(&folder);
    enter(&mut terminal, YIELDS, "42");
    enter(&mut terminal, "let x = 1111; x * 2", "2222");
    for endless in [
        "afns().fit(yields, #{ starts: 100000 })",
        "portfolio(cir_classes([\"A\"]), #{ maturity: 5, discount: 0 }).add(\"A\", 9).simulate(#{ paths: 1e7, steps_per_year: 1e4 })",
        "ou(#{ kappa: 1, theta: 0, sigma: 1 }).simulate_paths(#{ paths: 1e6, steps: 1e6 })",
        "fit_jump_ou(yields.select(\"10y\"), #{ starts: 100000 })",
        "minimize(|p| { if p.x < 1 { loop {} } p.x ** 2 }, #{ x: 5 })",
        "loop { try { integrate(|x| sin(1e9 * x), 0, 1) } catch {} }",
        "loop { try { sleep(1e300) } catch {} }",
    ] {
        terminal.send_line(&format!("x = 0; print(6 * 111); {endless}")).unwrap();
        terminal.exp_string("666").unwrap();
        terminal.send_control('c').unwrap();
        terminal.exp_string("interrupted").unwrap();
        terminal.exp_string(">> ").unwrap();
        enter(&mut terminal, "x * 3", "3333");
    }
}

#[test]
fn tables_fit_the_terminal_and_long_ones_are_elided() {
    let folder = Folder::new();
    let mut terminal = open(&folder);
    enter(&mut terminal, YIELDS, "42");
    let shown = enter(&mut terminal, "yields", "10y (%)");
    let lines: Vec<&str> = shown.lines().skip_while(|line| !line.starts_with('─')).collect();
    assert!(lines.iter().all(|line| line.chars().count() <= 60), "{shown}");
    assert_eq!(lines.iter().filter(|line| line.starts_with(" 2022-09-01")).count(), 2, "{shown}");

    let long = "table([\"date\"], yields.dates.map(|date| [date]))";
    assert!(!enter(&mut terminal, long, "489 rows in all").contains("2001-06-01"));
    assert!(!enter(&mut terminal, "yields.dates", "489 elements in all").contains("2001-06-01"));
    enter(&mut terminal, &format!("print_all({long})"), "2001-06-01");
    enter(&mut terminal, "print_all(yields)", "2001-06-01");
}

#[test]
fn commands_help_list_run_and_reset() {
    let folder = Folder::new();
    folder.write("lib/tools.rhai", "fn seven() { 7 }");
    folder.write("lib/start.rhai", "import \"tools\" as tools;\n/// Twice as much.\nfn double(x) { 2 * x }\nlet model = afns();");
    folder.write("broken.rhai", "model = 1; nonsense");
    let mut terminal = open(&folder);
    enter(&mut terminal, "help", "Topics:");
    enter(&mut terminal, "help survival", "The probability of no default");
    enter(&mut terminal, "?swap", "cds_spread");
    enter(&mut terminal, "run lib/start\nrun broken", "unknown variable");
    enter(&mut terminal, "double(tools::seven()) * 111", "1554");
    enter(&mut terminal, "help double", "Twice as much.");
    let listed = enter(&mut terminal, "vars", "fn double(x)");
    assert!(
        listed.contains("ans    number  1554") && listed.contains("model  model   AFNS"),
        "{listed}"
    );
    enter(&mut terminal, "let reset = 999; reset\nreset + 1", "1000");
    enter(&mut terminal, ":reset", "forgotten");
    enter(&mut terminal, "vars", "no variables");
    enter(&mut terminal, "tools::seven()", "error: ");
    terminal.send_line("exit").unwrap();
    terminal.exp_eof().unwrap();
}

#[test]
fn the_saved_entries_print_the_same_as_a_script() {
    let folder = Folder::new();
    folder.write("lib/tools.rhai", "fn seven() { 7 }");
    folder.write(
        "lib/start.rhai",
        "#!spreadlab\nimport \"tools\" as tools;\nlet x = tools::seven() // seven",
    );
    folder.write("out/taken.rhai", "mine");
    let entries = "run lib/start\nfn f(x) { 1 }\nfn f(x) { x * 2 }\nx = 0; oops\nlet y = f(x); y + 1 // sum\n\
        let z = ans\n[z, ans]\n  .len()\nfor i in 0..2 { print(i) } `${ans};`;\nif x > 1 { \"yes\" } else { \"no\" }\n#{ a: 1 }\n\
        save out/taken\nsave out/study\nsave out/study.rhai\n";
    let (_, typed, errors) = spreadlab_in(&folder, &[], entries);
    assert!(errors.contains("exists already") && folder.read("out/taken.rhai") == "mine");
    assert!(
        typed.starts_with("15\n[15, 15]\n2\n0\n1\n2;\nyes\n#{\"a\": 1}\nSaved")
            && typed.contains("last definition of f"),
        "{typed}"
    );
    let (code, again, errors) = spreadlab_in(&folder, &["run", "out/study.rhai"], "");
    assert_eq!(
        (code, again.as_str()),
        (0, "15\n2\n0\n1\n2;\nyes\n#{\"a\": 1}\n"),
        "{errors}{}",
        folder.read("out/study.rhai")
    );
}

#[test]
fn piped_entries_work_too() {
    let (code, output, _) = spreadlab(&[], "let x = [1,\n2];\noops\nx.len()\n");
    assert_eq!((code, output.as_str()), (0, "2\n"));
}

#[test]
fn a_chain_whose_middle_line_fails_takes_effect_once() {
    // A number can be added to 100 and to 2, but not to the array between them.
    let entries = "fn pair(x) { [x, x] }\nlet x = 1;\nlet seen = || x;\nx += 100\n.pair()\n.len()\n[x, seen.call()]\n";
    let (_, output, errors) = spreadlab(&[], entries);
    assert_eq!((output.as_str(), errors.matches("error: ").count()), ("[3, 3]\n", 1), "{errors}");
}
