//! Carries out the entries of one REPL.

use std::path::{Path, PathBuf};

use console::truncate_str;

use super::commands::{COMMANDS, Command};
use super::tokens::without_comments;
use super::transcript::Transcript;
use crate::error::{Result, ensure, error};
use crate::report::export::one_line;
use crate::script::{Interpreter, Syntax};

/// Where there is no terminal to measure.
const USUAL_WIDTH: usize = 100;

pub(super) struct Prompt {
    pub interpreter: Interpreter,
    syntax: Syntax,
    transcript: Transcript,
    /// The last entry if it was code, and whether it, or a first part of it, has taken effect.
    last: Option<(String, bool)>,
}

/// For an entry that can only go on from the one before, code that could stand in for that one.
fn stand_in(entry: &str) -> Option<&'static str> {
    match without_comments(entry).first()?.text {
        "." => Some("x "),
        "else" => Some("if x {} "),
        _ => None,
    }
}

fn script_path(command: &str, name: &str) -> Result<PathBuf> {
    ensure!(!name.is_empty(), "name a file, as in `{command} study.rhai`");
    ensure!(
        !name.contains(['"', ',']),
        "`{command}` takes one file name; a result is saved by save(value, path)"
    );
    let path = Path::new(name);
    Ok(if path.extension().is_some() || path.is_file() {
        path.into()
    } else {
        path.with_extension("rhai")
    })
}

impl Prompt {
    pub fn new(interpreter: Interpreter) -> Self {
        Self { interpreter, syntax: Syntax::new(), transcript: Transcript::default(), last: None }
    }

    /// Whether the entry's brackets, strings or operators are still open.
    pub fn is_unfinished(&self, entry: &str) -> bool {
        let head = stand_in(entry).unwrap_or_default();
        Command::parse(entry, &self.interpreter.inspector()).is_none()
            && self.syntax.is_unfinished(&format!("{head}{entry}"))
    }

    /// Returns what to print.
    pub fn obey(&mut self, command: &Command) -> Result<Option<String>> {
        self.last = None;
        Ok(match *command {
            Command::Help(query) => Some(self.help(query)?),
            Command::Vars => Some(self.variables()),
            Command::Run(name) => {
                let path = script_path("run", name)?;
                let code = self.interpreter.run_and_quote(&path)?;
                self.transcript.add_file(&path, &code);
                None
            }
            Command::Save(name) => Some(self.transcript.save(&script_path("save", name)?)?),
            Command::Reset => {
                self.interpreter.reset();
                self.transcript = Transcript::default();
                Some("All variables, functions and entries are forgotten.".to_owned())
            }
            Command::Exit => None,
        })
    }

    /// A line such as `.fit(data)` belongs to the entry before it, which has run already. So that
    /// one is taken back, and the two run as they would in a script.
    pub fn evaluate(&mut self, entry: &str) -> Result<Option<String>> {
        let mut code = entry.to_owned();
        let mut undone = None;
        if stand_in(entry).is_some() {
            let is_open = |(last, _): &(String, bool)| {
                without_comments(last).last().is_some_and(|end| end.text != ";")
            };
            let (last, has_run) = self.last.take().filter(is_open).ok_or_else(|| {
                error!("this line goes on from the one before, which has ended; begin it with a value such as `ans`")
            })?;
            if has_run {
                undone = self.interpreter.undo().zip(self.transcript.pop());
            }
            code = format!("{last}\n{entry}");
        }
        let result = self.interpreter.enter(&code);
        let has_run = result.is_ok() || undone.is_some();
        match (&result, undone) {
            (Ok(value), _) => self.transcript.add(&code, value.is_some()),
            (Err(_), Some((variables, entry))) => {
                self.interpreter.redo(variables);
                self.transcript.push(entry);
            }
            (Err(_), None) => {}
        }
        self.last = Some((code, has_run));
        result
    }

    fn help(&self, query: &str) -> Result<String> {
        let line = |(name, argument, effect): &(&str, &str, &str)| {
            format!("  {:13} {effect}", format!("{name} {argument}"))
        };
        if !query.is_empty() {
            let command = COMMANDS
                .iter()
                .find(|(name, ..)| *name == query)
                .map(|command| format!("Command:\n{}", line(command)));
            return match (self.interpreter.help(query), command) {
                (Ok(text), Some(command)) if query == "save" => Ok(format!("{text}\n\n{command}")),
                (_, Some(command)) => Ok(command),
                (text, None) => text,
            };
        }
        Ok(format!(
            "Commands:\n{}\n\nTab completes, `ans` is the last value, and Ctrl-C stops a calculation.\n\n{}",
            COMMANDS.iter().map(line).collect::<Vec<_>>().join("\n"),
            self.interpreter.help("")?
        ))
    }

    fn variables(&self) -> String {
        let inspector = self.interpreter.inspector();
        let names = inspector.variable_names();
        let kind =
            |name: &str| inspector.variable(name).and_then(|known| known.kind).unwrap_or_default();
        let room =
            |texts: &mut dyn Iterator<Item = usize>| texts.max().unwrap_or(0).min(USUAL_WIDTH);
        let (first, second) = (
            room(&mut names.iter().map(|n| n.len())),
            room(&mut names.iter().map(|n| kind(n).len())),
        );
        let variable = |name: &&str| {
            format!("{name:first$}  {:second$}  {}", kind(name), one_line(&inspector.summary(name)))
        };
        let functions =
            inspector.own_functions().into_iter().map(|(signature, _)| format!("fn {signature}"));
        let width = self.interpreter.layout().width.unwrap_or(USUAL_WIDTH);
        let lines: Vec<String> = names
            .iter()
            .map(variable)
            .chain(functions)
            .map(|line| truncate_str(&line, width, "…").into_owned())
            .collect();
        if lines.is_empty() { "There are no variables yet.".to_owned() } else { lines.join("\n") }
    }
}
