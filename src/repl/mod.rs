//! The interactive prompt.

use std::io::{IsTerminal, Write};
use std::path::PathBuf;

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{Config, Editor};

use crate::error::{Error, Result, error};
use crate::script::{Interpreter, Syntax};

const HISTORY_LINES: usize = 5000;

/// Keeps an entry open while its brackets, strings or operators are.
#[derive(rustyline::Completer, rustyline::Helper, rustyline::Highlighter, rustyline::Hinter)]
struct Continuation(Syntax);

impl Validator for Continuation {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        let unfinished = self.0.is_unfinished(context.input());
        Ok(if unfinished { ValidationResult::Incomplete } else { ValidationResult::Valid(None) })
    }
}

fn history_file() -> Option<PathBuf> {
    let chosen = std::env::var_os("SPREADLAB_HISTORY").map(PathBuf::from);
    chosen.or_else(|| Some(std::env::home_dir()?.join(".spreadlab_history")))
}

/// Reads and evaluates entries until end of input or `exit`. A failed entry prints its error and
/// changes nothing.
///
/// # Errors
///
/// Fails if the terminal cannot be read or written.
pub fn run_repl(mut interpreter: Interpreter) -> Result<(), Error> {
    let terminal = |error: ReadlineError| error!("cannot use the terminal: {error}");
    let config = Config::builder().max_history_size(HISTORY_LINES).map_err(terminal)?.build();
    let mut editor: Editor<_, FileHistory> = Editor::with_config(config).map_err(terminal)?;
    editor.set_helper(Some(Continuation(Syntax::new())));

    let interactive = std::io::stdin().is_terminal();
    let history = history_file().filter(|_| interactive);
    // The prompt works without its history and without the handler, so neither failure matters.
    if let Some(path) = &history {
        let _ = editor.load_history(path);
    }
    if interactive {
        let interrupt = interpreter.interrupt();
        let _ = ctrlc::set_handler(move || interrupt.raise());
        interpreter.print(&format!(
            "spreadlab {}. Ctrl-D leaves. To begin:\n  \
             afns().fit(sample_data(\"treasury_par_monthly\").par_to_zero())",
            env!("CARGO_PKG_VERSION")
        ))?;
    }

    loop {
        let entry = match editor.readline(">> ") {
            Ok(entry) => entry,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => return Ok(()),
            Err(error) => return Err(terminal(error)),
        };
        match entry.trim() {
            "" => continue,
            "exit" | "quit" | "exit()" | "quit()" => return Ok(()),
            _ => {}
        }
        let _ = editor.add_history_entry(&entry);
        if let Some(path) = &history {
            let _ = editor.append_history(path);
        }
        match interpreter.eval("<input>", &entry) {
            Ok(Some(value)) => interpreter.print(&value)?,
            Ok(None) => {}
            Err(error) => drop(writeln!(std::io::stderr(), "error: {error}")),
        }
    }
}
