//! The manual as one Markdown page.

use super::{Article, topics};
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
    for block in &article.blocks {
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
