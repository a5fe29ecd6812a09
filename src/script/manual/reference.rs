//! The manual as one Markdown page.

use super::{Article, heads_options, topics};
use crate::script::inspector::Inspector;
use crate::script::signature::Signature;

const PREAMBLE: &str = "# Reference

`spreadlab doc --markdown` writes this page from the doc comments in `stdlib/`, and `help NAME` in the
REPL shows one entry. A parameter with `?` may be left out, and `→` names the type of the result. A
method may also take its owner as the first argument: `plot(fit)` is `fit.plot()`. Every example runs
as it stands.
";

/// With the type of the result, where that is one of ours.
pub(super) fn usage(signature: &Signature, inspector: &Inspector) -> String {
    inspector
        .gives(signature)
        .map_or_else(|| signature.to_string(), |kind| format!("{signature} → {kind}"))
}

/// A list item for each note, under the bare name unless other owners' notes differ.
fn notes(article: &Article) -> Vec<String> {
    let all = || article.signatures.iter().zip(&article.notes);
    let mut items: Vec<String> = Vec::new();
    for (signature, note) in all() {
        let is_shared = all().all(|(other, its)| other.name != signature.name || its == note);
        let owner = signature.owner.clone().filter(|_| !is_shared);
        let name = Signature { owner, parameters: None, name: signature.name.clone() };
        items.extend(note.map(|note| format!("- `{name}`: {note}")).filter(|i| !items.contains(i)));
    }
    items
}

fn section(article: &Article, inspector: &Inspector) -> String {
    let mut names: Vec<&str> = Vec::new();
    for signature in &article.signatures {
        if !names.contains(&signature.name.as_str()) {
            names.push(&signature.name);
        }
    }
    let usages: Vec<String> = article.signatures.iter().map(|s| usage(s, inspector)).collect();
    let mut text = format!("### {}\n\n```text\n{}\n```\n", names.join(", "), usages.join("\n"));
    let mut in_list = false;
    let (prose, options) =
        article.blocks.split_at(article.blocks.iter().take_while(|b| !heads_options(b)).count());
    let mut notes = notes(article);
    if !notes.is_empty() && prose.last().is_some_and(|block| block.starts_with("- ")) {
        notes.insert(0, "By name:".to_owned());
    }
    for block in prose.iter().chain(&notes).chain(options) {
        let is_item = block.starts_with("- ");
        text += &format!("{}{block}\n", if is_item && in_list { "" } else { "\n" });
        in_list = is_item;
    }
    format!("{text}\n```rhai\n{}\n```", article.example.join("\n"))
}

pub(in crate::script) fn reference(inspector: &Inspector) -> String {
    let mut parts = vec![format!("{PREAMBLE}\n| Topic | Content |\n|---|---|")];
    for topic in topics() {
        parts[0] += &format!("\n| [{0}](#topic-{0}) | {1} |", topic.name, topic.title);
        parts.push(format!("## Topic: {}", topic.name));
        parts.extend(topic.articles.iter().map(|article| section(article, inspector)));
    }
    parts.join("\n\n")
}
