//! What the line editor asks of us: completions, hints, colours, and whether an entry is whole.

use std::borrow::Cow;

use console::Style;
use rustyline::completion::Completer;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::{Hint, Hinter};
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{Context, Helper};

use super::completion::{complete, hint};
use super::prompt::Prompt;
use super::tokens::{Kind, tokens};

const KEYWORDS: [&str; 20] = [
    "let", "const", "fn", "private", "if", "else", "for", "in", "while", "loop", "switch", "break",
    "continue", "return", "throw", "try", "catch", "import", "as", "export",
];

impl Helper for Prompt {}

impl Completer for Prompt {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let found = complete(&line[..cursor], &self.interpreter.inspector());
        Ok((found.start, found.texts))
    }
}

/// Only to be read: no key inserts it.
pub(super) struct Usage(String);

impl Hint for Usage {
    fn display(&self) -> &str {
        &self.0
    }

    fn completion(&self) -> Option<&str> {
        None
    }
}

impl Hinter for Prompt {
    type Hint = Usage;

    fn hint(&self, line: &str, cursor: usize, _: &Context) -> Option<Usage> {
        let usage = (cursor == line.len()).then(|| hint(line, &self.interpreter.inspector()))??;
        // Without colour, the slashes set it apart from what was typed.
        Some(Usage(format!("   // {usage}")))
    }
}

impl Highlighter for Prompt {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        let (mut painted, mut end) = (String::new(), 0);
        for token in tokens(line) {
            let style = match token.kind {
                Kind::Word if KEYWORDS.contains(&token.text) => Style::new().magenta(),
                Kind::Word if line[token.end()..].starts_with('(') => Style::new().blue(),
                Kind::Word if ["true", "false"].contains(&token.text) => Style::new().cyan(),
                Kind::Number => Style::new().cyan(),
                Kind::Text | Kind::OpenText => Style::new().green(),
                Kind::Comment => Style::new().dim(),
                Kind::Word | Kind::Symbol => Style::new(),
            };
            painted += &format!("{}{}", &line[end..token.start], style.apply_to(token.text));
            end = token.end();
        }
        (painted + &line[end..]).into()
    }

    fn highlight_hint<'h>(&self, hint: &'h str) -> Cow<'h, str> {
        console::style(hint).dim().to_string().into()
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        kind != CmdKind::MoveCursor
    }
}

impl Validator for Prompt {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        let is_open = self.is_unfinished(context.input());
        Ok(if is_open { ValidationResult::Incomplete } else { ValidationResult::Valid(None) })
    }
}
