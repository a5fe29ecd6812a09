//! Splits code into tokens. Unlike Rhai's lexer, this one takes half-typed code and keeps each
//! token's bytes.

use std::ops::Range;

use crate::words::is_word;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Word,
    Number,
    Text,
    /// Text whose closing quote is still to come.
    OpenText,
    Comment,
    /// One character, or `#{`.
    Symbol,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub start: usize,
}

impl Token<'_> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    pub fn opens(&self) -> bool {
        matches!(self.text, "(" | "[" | "{" | "#{")
    }

    pub fn closes(&self) -> bool {
        matches!(self.text, ")" | "]" | "}")
    }
}

fn quoted(rest: &str, quote: char) -> (Kind, usize) {
    let mut is_escaped = false;
    for (at, c) in rest.char_indices().skip(1) {
        if c == quote && !is_escaped {
            return (Kind::Text, at + 1);
        }
        is_escaped = c == '\\' && quote != '`' && !is_escaped;
    }
    (Kind::OpenText, rest.len())
}

fn number_length(rest: &str) -> usize {
    let bytes = rest.as_bytes();
    let goes_on = |at: usize| match bytes[at] {
        b'.' | b'-' | b'+' if !bytes.get(at + 1).is_some_and(u8::is_ascii_digit) => false,
        b'-' | b'+' => matches!(bytes[at - 1], b'e' | b'E'),
        byte => byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'.',
    };
    (1..bytes.len()).find(|&at| !goes_on(at)).unwrap_or(bytes.len())
}

pub(super) fn tokens(code: &str) -> Vec<Token<'_>> {
    let (mut tokens, mut rest) = (Vec::new(), code.trim_start());
    while let Some(first) = rest.chars().next() {
        let (kind, length) = match first {
            '/' if rest.starts_with("//") => (Kind::Comment, rest.find('\n').unwrap_or(rest.len())),
            '/' if rest.starts_with("/*") => {
                (Kind::Comment, rest[2..].find("*/").map_or(rest.len(), |at| at + 4))
            }
            '"' | '\'' | '`' => quoted(rest, first),
            '#' if rest.starts_with("#{") => (Kind::Symbol, 2),
            '0'..='9' => (Kind::Number, number_length(rest)),
            _ if is_word(first) => (Kind::Word, rest.find(|c| !is_word(c)).unwrap_or(rest.len())),
            _ => (Kind::Symbol, first.len_utf8()),
        };
        tokens.push(Token { kind, text: &rest[..length], start: code.len() - rest.len() });
        rest = rest[length..].trim_start();
    }
    tokens
}

pub(super) fn without_comments(code: &str) -> Vec<Token<'_>> {
    tokens(code).into_iter().filter(|token| token.kind != Kind::Comment).collect()
}

/// The tokens of each outermost statement of code that has compiled, without its semicolon.
pub(super) fn statements(tokens: &[Token]) -> Vec<Range<usize>> {
    const BLOCKS: [&str; 9] = ["fn", "private", "for", "while", "loop", "if", "switch", "try", "{"];
    let (mut statements, mut open, mut first) = (Vec::new(), Vec::new(), 0);
    for (i, token) in tokens.iter().enumerate() {
        if token.opens() {
            open.push(token.text);
        }
        let ends_block = token.closes()
            && open.pop() == Some("{")
            && BLOCKS.contains(&tokens[first].text)
            && tokens.get(i + 1).is_none_or(|next| !["else", "catch"].contains(&next.text));
        if open.is_empty() && (token.text == ";" || ends_block) {
            statements.push(first..i + usize::from(ends_block));
            first = i + 1;
        }
    }
    statements.push(first..tokens.len());
    statements.retain(|statement| !statement.is_empty());
    statements
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    #[test]
    fn statements_end_at_semicolons_and_blocks_but_not_within_text() {
        let code = "fn f(x) { x; } let m = #{ a: \";}\" }; if a { 1 } else { 2 } 1e-3 + m.a // ;";
        let tokens = without_comments(code);
        let text =
            |range: Range<usize>| &code[tokens[range.start].start..tokens[range.end - 1].end()];
        let found: Vec<&str> = statements(&tokens).into_iter().map(text).collect();
        assert_eq!(
            found,
            ["fn f(x) { x; }", "let m = #{ a: \";}\" }", "if a { 1 } else { 2 }", "1e-3 + m.a"]
        );
    }

    proptest! {
        #![proptest_config(seeded(2000))]

        #[test]
        fn tokens_hold_every_character_but_spaces(code in r#"[a1e.+\-"'`\\/*#{}();é€ \n]{0,30}"#) {
            let tokens = tokens(&code);
            let visible = |text: &str| text.replace(char::is_whitespace, "");
            prop_assert_eq!(visible(&tokens.iter().map(|t| t.text).collect::<String>()), visible(&code));
            prop_assert!(tokens.iter().all(|token| &code[token.start..token.end()] == token.text));
            prop_assert!(statements(&tokens).iter().all(|range| range.end <= tokens.len()));
        }
    }
}
