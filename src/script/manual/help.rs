//! The manual as terminal text.

use console::{style, truncate_str};

use super::reference::usage;
use super::{Article, all_articles, signatures, topics};
use crate::error::{Result, error};
use crate::report::layout::{self, Layout};
use crate::script::inspector::Inspector;
use crate::script::signature::Signature;
use crate::words::{self, with_article};

const WIDEST: usize = 100;

/// Where a name has more entries, only their summaries show.
const MOST_IN_FULL: usize = 3;

fn width() -> usize {
    Layout::current().width.map_or(WIDEST, |width| width.min(WIDEST))
}

fn bold(text: &str) -> String {
    style(text).bold().force_styling(Layout::current().has_colour).to_string()
}

/// Later lines of a list item stand under its text.
fn wrapped(text: &str, indent: usize) -> String {
    let hanging = indent + if text.starts_with("- ") { 2 } else { 0 };
    layout::wrapped(text, width(), (indent, hanging))
}

/// Signatures of one article that have the same summary.
struct Entry {
    article: &'static Article,
    signatures: Vec<&'static Signature>,
}

fn entries(is_shown: impl Fn(&Signature) -> bool) -> Vec<Entry> {
    let mut entries = Vec::new();
    for article in all_articles() {
        let shown: Vec<&Signature> = article.signatures.iter().filter(|s| is_shown(s)).collect();
        let alike = shown.chunk_by(|a, b| article.summary_of(a) == article.summary_of(b));
        entries.extend(alike.map(|signatures| Entry { article, signatures: signatures.to_vec() }));
    }
    entries
}

fn in_full(Entry { article, signatures }: &Entry, inspector: &Inspector) -> String {
    let mut lines: Vec<String> = signatures.iter().map(|s| bold(&usage(s, inspector))).collect();
    let mut previous = "";
    for block in article.text_of(signatures[0]) {
        if !(block.starts_with("- ") && (previous.starts_with("- ") || previous.ends_with(':'))) {
            lines.push(String::new());
        }
        lines.push(wrapped(block, 2));
        previous = block;
    }
    lines.extend([String::new(), "  Example:".to_owned()]);
    lines.extend(article.example.iter().map(|line| format!("    {line}")));
    lines.join("\n")
}

fn in_brief<'a>(signatures: impl Iterator<Item = &'a Signature>, summary: &str) -> String {
    let names: Vec<String> = signatures.map(Signature::to_string).collect();
    let summary = format!("    {summary}");
    format!("{}\n{}", bold(&wrapped(&names.join(", "), 0)), truncate_str(&summary, width(), "…"))
}

fn listed<'a>(articles: impl Iterator<Item = &'a Article>) -> String {
    let briefs = articles.map(|article| in_brief(article.signatures.iter(), article.summary()));
    briefs.collect::<Vec<_>>().join("\n")
}

fn overview() -> String {
    let list: Vec<String> = topics()
        .iter()
        .map(|topic| format!("  {} {}", bold(&format!("{:11}", topic.name)), topic.title))
        .collect();
    let advice = "Ask for a topic, a function such as afns, a member such as fit.forecast, a type such \
        as panel, or any words to search for.";
    format!("Topics:\n{}\n\n{}", list.join("\n"), wrapped(advice, 0))
}

/// The functions and members of that name, which may begin with its owner.
fn by_name(query: &Signature, inspector: &Inspector) -> Vec<String> {
    let matches = |s: &Signature| {
        s.name == query.name && query.owner.as_ref().is_none_or(|owner| s.belongs_to(owner))
    };
    // `help fit` is about the methods, not about every property that holds a fit.
    let has_function = signatures().any(|s| matches(s) && !s.is_property());
    let matches = |s: &Signature| matches(s) && !(has_function && s.is_property());
    let found = entries(matches);
    let is_free = |entry: &Entry| entry.signatures.iter().any(|s| s.owner.is_none());
    let (full, brief): (Vec<&Entry>, Vec<&Entry>) =
        found.iter().partition(|entry| found.len() <= MOST_IN_FULL || is_free(entry));
    let mut parts: Vec<String> = full.iter().map(|entry| in_full(entry, inspector)).collect();
    if let Some(first) = brief.first() {
        let example = Signature { parameters: None, ..first.signatures[0].clone() };
        let briefs = brief.iter().map(|Entry { article, signatures }| {
            in_brief(signatures.iter().copied(), article.summary_of(signatures[0]))
        });
        let briefs = briefs.collect::<Vec<_>>().join("\n");
        parts.push(format!("{briefs}\n\nFor more, ask for one, such as {example}."));
    }
    let comments = inspector.own_functions();
    for own in
        inspector.signatures().iter().filter(|s| matches(s) && super::article_of(s).is_none())
    {
        let comment =
            comments.iter().find(|(signature, _)| signature == own).map_or("", |(_, text)| text);
        parts.push(
            format!("{}\n  {}", bold(&own.to_string()), comment.replace('\n', "\n  "))
                .trim_end()
                .to_owned(),
        );
    }
    parts
}

fn members(kind: &str) -> Option<String> {
    let own = signatures().filter(|signature| signature.belongs_to(kind));
    let short = |s: &Signature| format!(".{}{}", s.name, if s.is_property() { "" } else { "()" });
    let mut names: Vec<String> = own.map(short).collect();
    names.sort();
    (!names.is_empty())
        .then(|| format!("Members of {}:\n{}", with_article(kind), wrapped(&names.join(" "), 2)))
}

fn search(query: &str) -> Option<String> {
    let query = query.to_lowercase();
    let has_all = |article: &&Article| {
        let names = article.signatures.iter().map(Signature::to_string);
        let text = names
            .chain(article.blocks.iter().cloned())
            .chain(article.notes.iter().flatten().map(|&note| note.to_owned()))
            .collect::<Vec<_>>()
            .join(" ")
            .to_lowercase();
        query.split_whitespace().all(|word| text.contains(word))
    };
    let found = listed(all_articles().filter(has_all));
    (!found.is_empty()).then(|| format!("These mention \"{query}\":\n\n{found}"))
}

pub(in crate::script) fn help(query: &str, inspector: &Inspector) -> Result<String> {
    let query = query.trim().trim_start_matches('.').trim_end_matches("()");
    if query.is_empty() {
        return Ok(overview());
    }
    if let Some(topic) = topics().iter().find(|topic| topic.name == query) {
        return Ok(format!("{}\n\n{}", topic.title, listed(topic.articles.iter())));
    }
    // A variable stands for its type.
    let kind_of = |name: &str| inspector.variable(name).and_then(|variable| variable.kind);
    let mut name = Signature::parse(query);
    name.owner = name.owner.map(|owner| kind_of(&owner).unwrap_or(owner));
    let mut parts = by_name(&name, inspector);
    parts.extend(members(&kind_of(query).unwrap_or_else(|| query.to_owned())));
    if !parts.is_empty() {
        return Ok(parts.join("\n\n"));
    }
    let usages = inspector.native_usages(query);
    let stock = (!usages.is_empty()).then(|| {
        format!("{}\n\n  One of Rhai's own functions; see https://rhai.rs/book/", usages.join("\n"))
    });
    stock.or_else(|| search(query)).ok_or_else(|| {
        let names =
            signatures().map(|s| s.name.as_str()).chain(topics().iter().map(|topic| topic.name));
        let hint =
            words::nearest(&name.name, names).map(|near| format!("; did you mean `{near}`?"));
        error!("the manual has nothing on `{query}`{}", hint.unwrap_or_default())
    })
}
