//! Lets a closure read the variable whose method it is passed to.
//!
//! In `fit.model.factors.map(|name| fit.state[name])` Rhai locks `fit` for the whole chain, and
//! then refuses the closure that reads it. Where the method only reads, the chain may as well run
//! on a copy, so `fit` is rewritten to `[fit][0]`.

use rhai::{Position, Token};

/// The characters that one rewrite adds to its line.
pub(super) const ADDED: usize = "[][0]".len();

const READERS: [&str; 10] =
    ["map", "filter", "reduce", "reduce_rev", "some", "all", "find", "find_map", "index_of", "zip"];

/// Methods that may change the variable and still give something to read.
const WRITERS: [&str; 9] =
    ["pop", "shift", "remove", "drain", "retain", "take", "split", "splice", "call"];

/// The variables to copy, in the order of the source.
pub(super) fn self_readers(tokens: &[(Token, Position)]) -> Vec<(&str, Position)> {
    let roots = (0..tokens.len()).filter_map(|i| Some((i, variable_at(tokens, i)?)));
    roots
        .filter(|&(i, name)| reads_itself(tokens, i, name))
        .map(|(i, name)| (name, tokens[i].1))
        .collect()
}

fn variable_at(tokens: &[(Token, Position)], i: usize) -> Option<&str> {
    let is_member =
        i > 0 && matches!(tokens[i - 1].0, Token::Period | Token::Elvis | Token::DoubleColon);
    match &tokens[i].0 {
        Token::Identifier(name) if !is_member => Some(name.as_str()),
        _ => None,
    }
}

fn reads_itself(tokens: &[(Token, Position)], root: usize, name: &str) -> bool {
    use Token::*;
    let (mut depth, mut member, mut in_closure) = (0usize, "", false);
    for i in root + 1..tokens.len() {
        match &tokens[i].0 {
            LeftParen | LeftBrace | MapStart
                if depth == 0 && (member.is_empty() || tokens[i].0 != LeftParen) =>
            {
                return false;
            }
            LeftParen | LeftBracket | QuestionBracket | LeftBrace | MapStart => depth += 1,
            RightParen | RightBracket | RightBrace if depth > 1 => depth -= 1,
            RightParen | RightBracket if depth == 1 => (depth, member, in_closure) = (0, "", false),
            Pipe | Or if depth > 0 => in_closure = READERS.contains(&member),
            _ if in_closure && variable_at(tokens, i) == Some(name) => return true,
            _ if depth > 0 => {}
            Identifier(word) | Reserved(word) if variable_at(tokens, i).is_none() => {
                member = word.as_str();
                if WRITERS.contains(&member) {
                    return false;
                }
            }
            Period | Elvis | Unit => {}
            _ => return false,
        }
    }
    false
}

/// The code with each variable wrapped. `None` if a position does not hold its variable.
pub(super) fn rewrite(code: &str, variables: &[(&str, Position)]) -> Option<String> {
    let mut lines: Vec<String> = code.split('\n').map(str::to_owned).collect();
    for (name, position) in variables.iter().rev() {
        let line = lines.get_mut(position.line()? - 1)?;
        let (start, _) = line.char_indices().nth(position.position()? - 1)?;
        line[start..].starts_with(name).then_some(())?;
        line.replace_range(start..start + name.len(), &format!("[{name}][0]"));
    }
    Some(lines.join("\n"))
}
