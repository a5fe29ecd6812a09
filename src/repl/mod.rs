//! The interactive prompt.

mod commands;
mod completion;
mod context;
mod helper;
#[cfg(feature = "python")]
pub(crate) mod notebook;
mod prompt;
mod tokens;
mod transcript;

use std::io::IsTerminal;
use std::path::PathBuf;

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{ColorMode, CompletionType, Config, Editor};

use self::commands::Command;
use self::prompt::Prompt;
use crate::error::{Error, Result, error};
use crate::script::Interpreter;

const HISTORY_LINES: usize = 5000;

const GREETING: &str = concat!(
    "spreadlab ",
    env!("CARGO_PKG_VERSION"),
    ". Type `help` for the manual and the commands, or try:\n  \
     afns().fit(sample_data(\"treasury_par_monthly\").par_to_zero())"
);

fn history_file() -> Option<PathBuf> {
    let chosen = std::env::var_os("SPREADLAB_HISTORY").map(PathBuf::from);
    chosen.or_else(|| Some(std::env::home_dir()?.join(".spreadlab_history")))
}

fn editor() -> rustyline::Result<Editor<Prompt, FileHistory>> {
    let colours = if console::colors_enabled() { ColorMode::Enabled } else { ColorMode::Disabled };
    let config = Config::builder()
        .max_history_size(HISTORY_LINES)?
        .completion_type(CompletionType::List)
        .completion_show_all_if_ambiguous(true)
        .color_mode(colours);
    Editor::with_config(config.build())
}

/// Reads and evaluates entries until end of input or `exit`. A failed entry prints its error and
/// changes nothing.
///
/// # Errors
///
/// Fails if the terminal cannot be read or written.
pub fn run_repl(mut interpreter: Interpreter) -> Result<(), Error> {
    let terminal = |error: ReadlineError| error!("cannot use the terminal: {error}");
    let mut editor = editor().map_err(terminal)?;
    let interactive = std::io::stdin().is_terminal();
    let history = history_file().filter(|_| interactive);
    // The prompt works without its history and without the handler, so neither failure matters.
    if let Some(path) = &history {
        let _ = editor.load_history(path);
    }
    if interactive {
        let interrupt = interpreter.interrupt();
        let _ = ctrlc::set_handler(move || interrupt.raise());
        interpreter.print(GREETING)?;
    }
    interpreter.set_fit_to_terminal(true);
    editor.set_helper(Some(Prompt::new(interpreter)));

    loop {
        let entry = match editor.readline(">> ") {
            Ok(entry) if entry.trim().is_empty() => continue,
            Ok(entry) => entry,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => return Ok(()),
            Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
                let error = error!("the entry is not UTF-8 text");
                editor.helper().inspect(|prompt| prompt.interpreter.complain(&error));
                continue;
            }
            Err(error) => return Err(terminal(error)),
        };
        let _ = editor.add_history_entry(&entry);
        if let Some(path) = &history {
            let _ = editor.append_history(path);
        }
        let Some(prompt) = editor.helper_mut() else { return Ok(()) };
        let command = Command::parse(&entry, &prompt.interpreter.inspector());
        let answer = match command {
            Some(Command::Exit) => return Ok(()),
            Some(command) => prompt.obey(&command),
            None => prompt.evaluate(&entry),
        };
        match answer {
            Ok(Some(text)) => prompt.interpreter.print(&text)?,
            Ok(None) => {}
            Err(error) => prompt.interpreter.complain(&error),
        }
    }
}
