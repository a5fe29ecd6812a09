//! What half-typed code is about: the value before a dot, and the call that is still open.

use super::tokens::{Kind, Token};
use crate::script::inspector::{Inspector, Known};
use crate::script::signature::Signature;

/// A longer chain of calls is not followed, which bounds the recursion.
const LONGEST_CHAIN: usize = 100;

/// The code up to the cursor.
pub(super) struct Context<'a> {
    pub tokens: &'a [Token<'a>],
    pub inspector: &'a Inspector<'a>,
}

/// A call whose closing bracket is still to come.
pub(super) struct OpenCall {
    /// Those that can be meant.
    pub signatures: Vec<Signature>,
    /// What stands before the dot, or else the first argument.
    pub subject: Known,
    /// The arguments so far, with the one before the dot.
    pub given: usize,
}

impl Context<'_> {
    /// The last bracket before `end` that is not closed by then.
    pub fn open_bracket(&self, end: usize) -> Option<usize> {
        let mut depth = 0usize;
        (0..end).rev().find(|&i| {
            let is_open = depth == 0 && self.tokens[i].opens();
            depth = (depth + usize::from(self.tokens[i].closes()))
                .saturating_sub(self.tokens[i].opens().into());
            is_open
        })
    }

    pub fn follows_dot(&self, i: usize) -> bool {
        // Two dots are a range.
        i > 0 && self.tokens[i - 1].text == "." && (i < 2 || self.tokens[i - 2].text != ".")
    }

    /// The expression that ends just before `end`.
    pub fn value_before(&self, end: usize) -> Known {
        self.value(end, LONGEST_CHAIN).unwrap_or_default()
    }

    fn value(&self, end: usize, links: usize) -> Option<Known> {
        let (last, links) = (end.checked_sub(1)?, links.checked_sub(1)?);
        let token = self.tokens[last];
        match token.kind {
            Kind::Text => Some(Known::of_kind("text")),
            Kind::Word if self.follows_dot(last) => {
                Some(self.inspector.property(&self.value(last - 1, links)?, token.text))
            }
            Kind::Word => self.inspector.variable(token.text),
            _ if token.text == ")" => {
                let signatures = self.call(self.open_bracket(last)?, last, links)?.signatures;
                let mut kinds = signatures.iter().map(|signature| self.inspector.gives(signature));
                let kind = kinds.next()??;
                kinds.all(|other| other == Some(kind)).then(|| Known::of_kind(kind))
            }
            _ => None,
        }
    }

    /// The innermost one.
    pub fn open_call(&self) -> Option<OpenCall> {
        let end = self.tokens.len();
        let mut brackets = std::iter::successors(self.open_bracket(end), |&i| self.open_bracket(i));
        brackets.find_map(|bracket| self.call(bracket, end, LONGEST_CHAIN))
    }

    fn call(&self, bracket: usize, end: usize, links: usize) -> Option<OpenCall> {
        let at = bracket.checked_sub(1).filter(|_| self.tokens[bracket].text == "(")?;
        let mut signatures = self.inspector.signatures();
        signatures
            .retain(|signature| signature.name == self.tokens[at].text && !signature.is_property());
        let mut depth = 0usize;
        let commas: Vec<usize> = (bracket + 1..end)
            .filter(|&i| {
                depth = (depth + usize::from(self.tokens[i].opens()))
                    .saturating_sub(self.tokens[i].closes().into());
                depth == 0 && self.tokens[i].text == ","
            })
            .collect();
        let is_method = self.follows_dot(at);
        let subject_ends = if is_method { at - 1 } else { commas.first().copied().unwrap_or(end) };
        let subject = self.value(subject_ends, links).unwrap_or_default();

        let is_own =
            |signature: &Signature| signature.owner.is_some() && signature.owner == subject.kind;
        if signatures.iter().any(is_own) {
            signatures.retain(is_own);
        } else if signatures.iter().any(|signature| signature.owner.is_some() == is_method) {
            signatures.retain(|signature| signature.owner.is_some() == is_method);
        }
        let given = commas.len() + usize::from(is_method);
        (!signatures.is_empty()).then_some(OpenCall { signatures, subject, given })
    }
}
