//! The prompt, through a real terminal.

use std::process::Command;

use rexpect::session::{PtySession, spawn_command};

use crate::command_line::spreadlab;
use crate::support::Folder;

fn open(folder: &Folder) -> PtySession {
    let mut command = Command::new(env!("CARGO_BIN_EXE_spreadlab"));
    command.env("SPREADLAB_HISTORY", folder.root().join("history")).env("TERM", "xterm");
    command.current_dir(folder.root());
    let mut terminal = spawn_command(command, Some(60_000)).unwrap();
    terminal.exp_string(">> ").unwrap();
    terminal
}

/// Types an entry, and waits for its answer and the next prompt.
fn enter(terminal: &mut PtySession, entry: &str, answer: &str) {
    terminal.send_line(entry).unwrap();
    terminal.exp_string(answer).unwrap();
    terminal.exp_string(">> ").unwrap();
}

#[test]
fn entries_span_lines_and_their_definitions_and_history_last() {
    let folder = Folder::new();
    folder.write("mine.rhai", "fn seven() { 7 }");
    let mut terminal = open(&folder);
    enter(&mut terminal, "import \"mine\" as mine; fn f(x) {\n x * 111\n} f(2)", "222");
    enter(&mut terminal, "nonsense", "unknown variable");
    enter(&mut terminal, "f(mine::seven())", "777");
    enter(&mut terminal, "1111 * 5", "5555");
    terminal.send_control('d').unwrap();
    terminal.exp_eof().unwrap();

    let up_arrow = "\x1b[A";
    enter(&mut open(&folder), up_arrow, "5555");
}

#[test]
fn control_c_stops_a_fit_and_keeps_the_variables() {
    let folder = Folder::new();
    let mut terminal = open(&folder);
    enter(&mut terminal, "let x = 1111; x * 2", "2222");
    let endless = r#"x = 0; print(6 * 111); afns().fit(sample_data("treasury_par_monthly"), #{ starts: 100000 })"#;
    terminal.send_line(endless).unwrap();
    terminal.exp_string("666").unwrap();
    terminal.send_control('c').unwrap();
    terminal.exp_string("interrupted").unwrap();
    terminal.exp_string(">> ").unwrap();
    enter(&mut terminal, "x * 3", "3333");
}

#[test]
fn piped_entries_work_too() {
    let (code, output, _) = spreadlab(&[], "let x = [1,\n2];\noops\nx.len()\n");
    assert_eq!((code, output.as_str()), (0, "2\n"));
}
