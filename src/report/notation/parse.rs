//! Symbols as users write them: `kappa_11^P`, `κ_11^P` or `\kappa_{11}^{P}`.
//!
//! This looks like LaTeX but is never passed on as such, so a symbol cannot run a command.

use super::characters::{command_of, letter_named, sign_named};
use super::math::{Accent, Atom, Math, Script};
use crate::error::{Result, bail, ensure};

/// It also bounds the recursion.
const LONGEST: usize = 100;

const UPRIGHT: [&str; 3] = ["mathrm", "text", "textrm"];

pub(crate) fn parse(text: &str) -> Result<Math> {
    ensure!(text.chars().count() <= LONGEST, "a symbol may have {LONGEST} characters at most");
    let mut parser = Parser(text.trim().trim_matches('$').trim());
    let math = parser.row()?;
    ensure!(parser.0.is_empty(), "a closing brace has no opening one");
    ensure!(!math.is_empty(), "a symbol cannot be empty");
    Ok(math)
}

/// One of our own symbols.
pub(crate) fn symbol(text: &str) -> Math {
    parse(text).unwrap_or_else(|_| Math::word(text))
}

/// What is left to read.
struct Parser<'a>(&'a str);

impl<'a> Parser<'a> {
    fn skip(&mut self, character: char) -> bool {
        self.0.strip_prefix(character).inspect(|rest| self.0 = rest).is_some()
    }

    fn take(&mut self, belongs: fn(char) -> bool) -> &'a str {
        let (taken, rest) = self.0.split_at(self.0.find(|c| !belongs(c)).unwrap_or(self.0.len()));
        self.0 = rest;
        taken
    }

    /// Until the end, or a closing brace.
    fn row(&mut self) -> Result<Math> {
        let mut math = Math::default();
        while !self.0.is_empty() && !self.0.starts_with('}') {
            let script = [('_', Script::Below), ('^', Script::Above)];
            math = match script.into_iter().find(|&(sign, _)| self.skip(sign)) {
                Some((sign, _)) if math.is_empty() => bail!("`{sign}` must follow a letter"),
                Some((_, script)) => math.with(script, self.script()?),
                None => math + self.item()?,
            };
        }
        Ok(math)
    }

    /// Letters and digits need no braces.
    fn script(&mut self) -> Result<Math> {
        match self.take(|c| c.is_ascii_alphanumeric()) {
            "" => self.item(),
            text => Ok(Math::letter_or_word(text)),
        }
    }

    fn item(&mut self) -> Result<Math> {
        let Some(first) = self.0.chars().next().filter(|&c| c != '}') else {
            bail!("something must follow `_`, `^` or an accent")
        };
        if first.is_ascii_digit() {
            return Ok(Math::word(self.take(|c| c.is_ascii_digit() || c == '.')));
        }
        let is_command = self.skip('\\');
        let name = self.take(|c| c.is_alphabetic() && command_of(c).is_none());
        if is_command || !name.is_empty() {
            return self.named(name, is_command);
        }
        self.skip(first);
        Ok(Math::from(match first {
            '{' => {
                let math = self.row()?;
                ensure!(self.skip('}'), "a brace is not closed");
                return Ok(math);
            }
            ' ' => Atom::Space,
            '*' => Atom::Sign('∗'),
            '-' => Atom::Sign('−'),
            '\'' | '+' | '−' | ',' | '.' | '/' | '(' | ')' => Atom::Sign(first),
            _ if command_of(first).is_none() => bail!("a symbol cannot have {first:?} there"),
            _ if first.is_alphabetic() => Atom::Letter(first),
            _ => Atom::Sign(first),
        }))
    }

    fn named(&mut self, name: &str, is_command: bool) -> Result<Math> {
        if is_command {
            self.take(|c| c == ' ');
        }
        let takes_more = is_command || self.0.starts_with('{');
        Ok(match (Accent::named(name), sign_named(name)) {
            (Some(accent), _) if takes_more => Atom::Accented(accent, self.item()?).into(),
            (_, Some(sign)) if is_command => Atom::Sign(sign).into(),
            _ if UPRIGHT.contains(&name) && self.skip('{') => {
                let text = self.take(|c| c != '}');
                ensure!(self.skip('}'), "a brace is not closed");
                Math::word(text)
            }
            _ if !is_command || letter_named(name).is_some() => Math::letter_or_word(name),
            _ => bail!(
                "`\\{name}` is not known; a symbol takes Greek letters, `_`, `^`, braces, hat, bar, \
                 tilde, dot, underline and text"
            ),
        })
    }
}
