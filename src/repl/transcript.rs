//! The entries that succeeded, as a script that prints what they did.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::tokens::{Kind, Token, statements, without_comments};
use crate::error::{Result, ensure};
use crate::store::write_atomically;
use crate::words::{self, count, is_word};

pub(super) struct Entry {
    code: String,
    has_value: bool,
    /// Where its imports were looked for.
    folder: PathBuf,
}

#[derive(Default)]
pub(super) struct Transcript {
    entries: Vec<Entry>,
    /// The files that it has written, and may write again.
    written: Vec<PathBuf>,
}

/// The name and number of parameters, if the statement defines a function.
fn definition<'a>(statement: &[Token<'a>]) -> Option<(&'a str, usize)> {
    let words = statement
        .iter()
        .take_while(|token| token.text != ")")
        .filter(|token| token.kind == Kind::Word);
    match words.map(|token| token.text).skip_while(|word| *word == "private").collect::<Vec<_>>()[..]
    {
        ["fn", name, ref parameters @ ..] => Some((name, parameters.len())),
        _ => None,
    }
}

fn whole(folder: &Path) -> PathBuf {
    let folder = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
    folder.canonicalize().unwrap_or_else(|_| folder.to_owned())
}

/// What the entries after one mean for it.
#[derive(Default)]
struct Later<'a> {
    reads_ans: bool,
    /// The text of each function, by its name and number of parameters.
    functions: HashMap<(&'a str, usize), &'a str>,
    /// The functions that had an earlier, different definition.
    replaced: Vec<&'a str>,
}

impl Entry {
    /// As part of a script in `folder`, which is a [`whole`] path.
    fn written<'a>(&'a self, folder: &Path, later: &mut Later<'a>) -> String {
        let tokens = without_comments(&self.code);
        let statements: Vec<&[Token]> =
            statements(&tokens).into_iter().map(|range| &tokens[range]).collect();
        let span = |statement: &[Token]| statement[0].start..statement[statement.len() - 1].end();
        // Each is the bytes to replace, and their new text.
        let mut edits = Vec::new();

        // A script may define a function only once.
        for &statement in &statements {
            let Some(function) = definition(statement) else { continue };
            let text = &self.code[span(statement)];
            if let Some(&kept) = later.functions.get(&function) {
                later.replaced.extend((kept != text).then_some(function.0));
                edits.push((span(statement), format!("/* Defined again below: {} */", function.0)));
            } else {
                later.functions.insert(function, text);
            }
        }
        let last = statements.iter().rfind(|statement| definition(statement).is_none());
        if let Some(last) = last.filter(|_| self.has_value).map(|statement| span(statement)) {
            let (before, after) =
                if later.reads_ans { ("let ans = ", ";\nprint(ans)") } else { ("print(", ")") };
            let end = if self.code[last.end..].trim_start().starts_with(';') { "" } else { ";" };
            edits.extend([
                (last.start..last.start, before.to_owned()),
                (last.end..last.end, format!("{after}{end}")),
            ]);
        } else if let Some(end) = tokens.last().filter(|end| end.text != ";")
            && statements.last().is_some_and(|last| definition(last).is_none())
        {
            edits.push((end.end()..end.end(), ";".to_owned()));
        }
        let origin = whole(&self.folder);
        for pair in tokens.windows(2).filter(|_| origin != folder) {
            if pair[0].text == "import" && pair[1].kind == Kind::Text {
                let path = origin.join(&pair[1].text[1..pair[1].text.len() - 1]);
                edits.push((pair[1].start..pair[1].end(), format!("{path:?}")));
            }
        }
        let reads_ans = self.code.split(|c| !is_word(c)).any(|word| word == "ans");
        later.reads_ans = reads_ans || later.reads_ans && !self.has_value;

        edits.sort_by_key(|(bytes, _)| (bytes.start, bytes.end));
        let (mut code, mut done) = (String::new(), 0);
        for (bytes, text) in edits {
            if bytes.start >= done {
                code += &format!("{}{text}", &self.code[done..bytes.start]);
                done = bytes.end;
            }
        }
        format!("{code}{}", &self.code[done..]).trim().to_owned()
    }
}

impl Transcript {
    pub fn add(&mut self, code: &str, has_value: bool) {
        self.push(Entry { code: code.to_owned(), has_value, folder: PathBuf::new() });
    }

    pub fn add_file(&mut self, path: &Path, code: &str) {
        let code = code.trim_start_matches('\u{feff}');
        let comment = if code.starts_with("#!") { "//" } else { "" };
        self.push(Entry {
            code: format!("// From {}:\n{comment}{code}", path.display()),
            has_value: false,
            folder: path.parent().map(Path::to_owned).unwrap_or_default(),
        });
    }

    pub fn push(&mut self, entry: Entry) {
        self.entries.push(entry);
    }

    pub fn pop(&mut self) -> Option<Entry> {
        self.entries.pop()
    }

    /// Returns what to tell the user.
    pub fn save(&mut self, path: &Path) -> Result<String> {
        ensure!(
            !self.entries.is_empty(),
            "no entry has succeeded yet, so there is nothing to save"
        );
        ensure!(
            !path.exists() || self.written.iter().any(|written| written == path),
            "{} exists already; choose another name",
            path.display()
        );
        let (folder, mut later) = (whole(path.parent().unwrap_or(path)), Later::default());
        let mut parts: Vec<String> =
            self.entries.iter().rev().map(|entry| entry.written(&folder, &mut later)).collect();
        parts.reverse();
        write_atomically(path, (parts.join("\n") + "\n").as_bytes())?;

        let mut message = format!("Saved {} to {}.", count(parts.len(), "step"), path.display());
        later.replaced.sort_unstable();
        later.replaced.dedup();
        if !later.replaced.is_empty() {
            let names = words::list(&later.replaced);
            message += &format!(
                "\nWarning: the script has only the last definition of {names}, so earlier lines may give other results."
            );
        }
        self.written.push(path.to_owned());
        Ok(message)
    }
}
