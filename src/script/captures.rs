//! Lets a closure read the variable whose method it is passed to.
//!
//! In `fit.model.factors.map(|name| fit.state[name])` Rhai locks `fit` for the whole chain, and
//! then refuses the closure that reads it. Where the method only reads, the chain may as well run
//! on a copy, so `fit` is rewritten to `[fit][0]`.

use rhai::{Position, Token};

use super::edits::Edit;

#[rustfmt::skip]
const READERS: &[&str] = &[
    "map", "filter", "reduce", "reduce_rev", "some", "all", "find", "find_map", "index_of", "zip",
    "order", "order_by", "with_column", "rolling", "derive", "wald_test",
];

/// Methods that may change the variable and still give something to read.
const WRITERS: [&str; 9] =
    ["pop", "shift", "remove", "drain", "retain", "take", "split", "splice", "call"];

/// One for each variable to copy.
pub(super) fn edits(tokens: &[(Token, Position)]) -> Vec<Edit> {
    let roots = (0..tokens.len()).filter_map(|i| Some((i, variable_at(tokens, i)?)));
    roots
        .filter(|&(i, name)| reads_itself(tokens, i, name))
        .map(|(i, name)| Edit {
            position: tokens[i].1,
            old: name.into(),
            new: format!("[{name}][0]"),
        })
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
