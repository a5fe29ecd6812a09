//! The prompt as a notebook uses it: cells in place of lines.

use super::commands::Command;
use super::completion::complete;
use super::context::Context;
use super::prompt::Prompt;
use super::tokens::without_comments;
use crate::error::Result;
use crate::script::Interpreter;
use crate::script::guest::Object;
use crate::words::is_word;

pub(crate) struct Notebook(Prompt);

/// What a cell leaves to show.
pub(crate) enum Reply {
    Nothing,
    Text(String),
    Result(Object),
    Exit,
}

impl Notebook {
    pub fn new(interpreter: Interpreter) -> Self {
        Self(Prompt::new(interpreter))
    }

    pub fn interpreter(&mut self) -> &mut Interpreter {
        &mut self.0.interpreter
    }

    /// A command is a cell of its own.
    fn command<'a>(&self, cell: &'a str) -> Option<Command<'a>> {
        Command::parse(cell, &self.0.interpreter.inspector())
            .filter(|_| !cell.trim().contains('\n'))
    }

    pub fn enter(&mut self, cell: &str) -> Result<Reply> {
        Ok(match self.command(cell) {
            Some(Command::Exit) => Reply::Exit,
            Some(command) => self.0.obey(&command)?.map_or(Reply::Nothing, Reply::Text),
            None => match self.0.evaluate(cell)? {
                // As in Python, a last semicolon hides the value.
                Some(text) if without_comments(cell).last().is_none_or(|end| end.text != ";") => {
                    self.0.interpreter.result_named("ans").map_or(Reply::Text(text), Reply::Result)
                }
                _ => Reply::Nothing,
            },
        })
    }

    pub fn is_unfinished(&self, cell: &str) -> bool {
        self.0.is_unfinished(cell)
    }

    /// The end of `before`, the cell up to the cursor, and what may replace that end.
    pub fn completions<'a>(&self, before: &'a str) -> (&'a str, Vec<String>) {
        let found = complete(before, &self.0.interpreter.inspector());
        (&before[found.start..], found.texts)
    }

    /// The manual on the word at the cursor, or else on the call around it.
    pub fn help(&self, before: &str, after: &str) -> Option<String> {
        let rest_of_word = after.split(|c| !is_word(c)).next().unwrap_or_default();
        let (code, inspector) = (format!("{before}{rest_of_word}"), self.0.interpreter.inspector());
        let tokens = without_comments(&code);
        let (context, last) = (Context { tokens: &tokens, inspector: &inspector }, tokens.last()?);
        let is_named = |name: &str| inspector.signatures().iter().any(|known| known.name == name);
        let (owner, name) = if context.follows_dot(tokens.len() - 1) && is_named(last.text) {
            (context.value_before(tokens.len() - 2).kind, last.text.to_owned())
        } else if is_named(last.text) || inspector.variable(last.text).is_some() {
            (None, last.text.to_owned())
        } else {
            let signature = context.open_call()?.signatures.swap_remove(0);
            (signature.owner, signature.name)
        };
        let of_owner =
            owner.and_then(|kind| self.0.interpreter.help(&format!("{kind}.{name}")).ok());
        of_owner.or_else(|| self.0.interpreter.help(&name).ok())
    }
}
