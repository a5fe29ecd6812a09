//! The manual as data, from which the other language makes its functions and classes.

use crate::report::layout::wrapped;
use crate::script::interpreter::Interpreter;
use crate::script::kinds::KINDS;
use crate::script::manual::{self, Article};
use crate::script::signature::Signature;

const HELP_WIDTH: usize = 88;

/// A function, method or property.
pub(crate) struct Member {
    pub signature: Signature,
    /// The kind of its result, where that is known.
    pub gives: Option<&'static str>,
    pub help: String,
}

fn help(article: &Article, signature: &Signature) -> String {
    let mut text = String::new();
    for block in article.text_of(signature) {
        let is_item = block.starts_with("- ");
        text += if is_item { "\n" } else { "\n\n" };
        text += &wrapped(block, HELP_WIDTH, (0, if is_item { 2 } else { 0 }));
    }
    format!("{}\n\nIn a script:\n    {}", text.trim_start(), article.example.join("\n    "))
}

impl Interpreter {
    pub(crate) fn kinds() -> impl Iterator<Item = &'static str> {
        KINDS.iter().map(|kind| kind.name)
    }

    pub(crate) fn members(&self) -> Vec<Member> {
        let (inspector, mut members) = (self.inspector(), Vec::new());
        for article in manual::topics().iter().flat_map(|topic| &topic.articles) {
            members.extend(article.signatures.iter().map(|signature| Member {
                signature: signature.clone(),
                gives: inspector.gives(signature),
                help: help(article, signature),
            }));
        }
        members
    }

    /// The functions that scripts have defined.
    pub(crate) fn own_members(&self) -> Vec<Member> {
        let own = self.inspector().own_functions().into_iter();
        own.map(|(signature, help)| Member { signature, gives: None, help }).collect()
    }
}
