//! The words that the prompt takes for commands rather than code.

use crate::script::inspector::Inspector;
use crate::words::is_word;

/// The name, its argument, and what it does.
pub(super) const COMMANDS: [(&str, &str, &str); 6] = [
    ("help", "[WORDS]", "The manual"),
    ("vars", "", "Lists your variables and functions"),
    ("run", "FILE", "Runs a script, and keeps what it defines"),
    ("save", "FILE", "Writes the entries that succeeded as a script"),
    ("reset", "", "Forgets all variables, functions and entries"),
    ("exit", "", "Leaves, as Ctrl-D does"),
];

#[derive(Debug, PartialEq)]
pub(super) enum Command<'a> {
    Help(&'a str),
    Vars,
    Run(&'a str),
    Save(&'a str),
    Reset,
    Exit,
}

impl<'a> Command<'a> {
    /// A variable or function of the script comes before a command of its name, unless that is
    /// written as `:name`.
    pub fn parse(entry: &'a str, inspector: &Inspector) -> Option<Self> {
        let entry = entry.trim().trim_end_matches(';');
        if let Some(query) = entry.strip_prefix('?').filter(|query| !query.starts_with('.')) {
            return Some(Self::Help(query));
        }
        let bare = entry.strip_prefix(':').unwrap_or(entry);
        let (name, rest) = bare.split_at(bare.find(|c| !is_word(c)).unwrap_or(bare.len()));
        let in_brackets = rest.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
        // `save(value, path)` is a function.
        let argument = match in_brackets {
            Some(inner) if name != "save" => inner,
            _ if rest.is_empty()
                || rest.starts_with(' ') && !rest.trim().starts_with(['(', '=']) =>
            {
                rest
            }
            _ => return None,
        };
        let command = match (name, argument.trim().trim_matches('"')) {
            ("help", query) => Self::Help(query),
            ("run", path) => Self::Run(path),
            ("save", path) => Self::Save(path),
            ("vars" | "ls" | "who", "") => Self::Vars,
            ("reset", "") => Self::Reset,
            ("exit" | "quit" | "q", "") => Self::Exit,
            _ => return None,
        };
        let is_taken = match in_brackets {
            Some(_) => inspector.own_functions().iter().any(|(own, _)| own.name == name),
            None => inspector.variable(name).is_some() || name == "q",
        };
        (bare != entry || !is_taken).then_some(command)
    }
}
