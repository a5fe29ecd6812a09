//! The doc comments of all functions, which feed help, completion and the reference.
//!
//! Library functions carry their own. Those of native functions stand in `stdlib/native/`, each
//! above the signatures that it describes. Where several names share a comment, each has a note
//! after its signature, as in `fn fit.aic; // Akaike's information criterion.` The note replaces the
//! comment's first sentence. Only the first name may do without one.

pub(super) mod help;
pub(super) mod reference;
#[cfg(test)]
mod tests;

use std::sync::LazyLock;

use super::signature::Signature;
use super::stdlib;

macro_rules! topics {
    ($($name:literal $(from $($file:literal),+)?: $title:literal,)*) => {
        [$(($name, $title, concat!($($(include_str!(concat!("../../../stdlib/native/", $file))),+)?))),*]
    };
}

/// The library's functions join the topic that [`stdlib::FILES`] names.
const TOPICS: [(&str, &str, &str); 15] = topics! {
    "language" from "language.d.rhai": "Printing, arithmetic, arrays, maps and text",
    "files" from "files.d.rhai", "saving.d.rhai", "papers.d.rhai", "plots.d.rhai":
        "Reading data; saving, plotting and exporting results",
    "panels" from "panels.d.rhai", "rows.d.rhai": "Dated series: slices, joins, calendars and rates",
    "statistics" from "statistics.d.rhai": "Tables, summaries and regressions",
    "numerics" from "matrices.d.rhai", "solvers.d.rhai": "Matrices, solvers and distributions",
    "library": "The models of the papers",
    "models" from "models.d.rhai", "jumps.d.rhai": "Writing a factor model, and its yields and moments",
    "quotes" from "quotes.d.rhai": "Lower bounds, par yields, forward rates, default swaps and surveys as data",
    "estimation" from "estimation.d.rhai", "inference.d.rhai": "Fits, their results, and tests between them",
    "studies" from "studies.d.rhai", "premia.d.rhai", "parts.d.rhai": "Forecasts, backtests, specification search and simulation",
    "pricing" from "pricing.d.rhai", "bond_options.d.rhai": "Survival, bonds and default swaps of one name",
    "swaps" from "swaps.d.rhai": "Swap curves, credit curves and standard default swaps",
    "portfolios" from "portfolios.d.rhai", "tranches.d.rhai", "calibration.d.rhai": "Loss distributions, copulas, tranches and baskets",
    "bonds" from "bonds.d.rhai": "Coupon bond quotes and static curves",
    "diffusions" from "diffusions.d.rhai": "One series: kernel estimates, CKLS, jumps and spread options",
};

/// Stands wherever a list of options has the item "those of every plot".
const PLOT_OPTIONS: &str = "- `title`, `x_label`, `y_label`, `note`, `labels`, `legend`, `x_range`, \
    `y_range`, `shade`, `bands`, `style`, `colours`, `width`, `height`, `charts_per_row`, `font`, \
    `font_size`, `dpi`: as for every plot; see `plot.plot`";

pub(crate) struct Topic {
    pub name: &'static str,
    pub title: &'static str,
    pub articles: Vec<Article>,
}

/// One doc comment.
#[derive(Default)]
pub(crate) struct Article {
    pub signatures: Vec<Signature>,
    /// For each signature, what is said of it alone. It may be that of another owner's member.
    notes: Vec<Option<&'static str>>,
    /// Markdown paragraphs and list items, each on one line.
    pub blocks: Vec<String>,
    pub example: Vec<&'static str>,
    /// The type of the result, where the registry cannot know it.
    pub returns: Option<&'static str>,
}

impl Article {
    fn parse(comment: &[&'static str]) -> Self {
        let (mut article, mut is_code, mut is_open) = (Self::default(), false, false);
        for &line in comment {
            let line = if line == "- those of every plot" { PLOT_OPTIONS } else { line };
            if line.starts_with("```") {
                is_code = !is_code;
            } else if is_code {
                article.example.push(line);
            } else if let Some(kind) = line.strip_prefix("Returns: ") {
                article.returns = Some(kind.trim_matches('`'));
            } else if let Some(block) =
                article.blocks.last_mut().filter(|_| is_open && !line.starts_with("- "))
            {
                *block = format!("{block} {}", line.trim()).trim_end().to_owned();
            } else if !line.is_empty() {
                article.blocks.push(line.to_owned());
            }
            is_open = !line.is_empty();
        }
        article
    }

    /// The first sentence, which speaks of the article as a whole.
    pub fn summary(&self) -> &str {
        first_sentence(self.blocks.first().map_or("", String::as_str)).0
    }

    fn note_of(&self, signature: &Signature) -> Option<&'static str> {
        self.notes[self.signatures.iter().position(|own| own == signature)?]
    }

    /// One sentence that is true of this function or member.
    pub fn summary_of(&self, signature: &Signature) -> &str {
        self.note_of(signature).map_or(self.summary(), |note| first_sentence(note).0)
    }

    /// The blocks that concern this function or member, beginning with its summary.
    pub fn text_of(&self, signature: &Signature) -> Vec<&str> {
        let mut blocks: Vec<&str> = self.blocks.iter().map(String::as_str).collect();
        if let (Some(note), Some(first)) = (self.note_of(signature), blocks.first_mut()) {
            *first = first_sentence(first).1;
            blocks.insert(0, note);
        }
        if !signature.takes_options() {
            blocks.truncate(blocks.iter().take_while(|block| !heads_options(block)).count());
        }
        blocks.retain(|block| !block.is_empty());
        blocks
    }

    /// Each key of the list under "Options:" or "Keys:", with its item.
    pub fn options(&self) -> impl Iterator<Item = (&str, &str)> {
        let list = self.blocks.iter().skip_while(|block| !heads_options(block));
        list.skip(1).take_while(|block| block.starts_with("- ")).flat_map(|item| {
            let (keys, text) = item.split_once(": ").unwrap_or((item, ""));
            keys.split('`').skip(1).step_by(2).map(move |key| (key, text))
        })
    }

    /// A Rhai function makes a parameter optional by a second definition without it.
    fn add(&mut self, new: Signature, note: Option<&'static str>) {
        let count = *new.arity().end();
        let is_longer =
            |old: &&mut Signature| old.names_the_same(&new) && *old.arity().end() == count + 1;
        let longer =
            self.signatures.iter_mut().find(is_longer).and_then(|old| old.parameters.as_mut());
        match longer.filter(|names| new.parameters.as_deref() == Some(&names[..count])) {
            Some(names) => names[count].push('?'),
            None => {
                let namesake = self.signatures.iter().position(|old| old.name == new.name);
                self.notes.push(note.or_else(|| self.notes[namesake?]));
                self.signatures.push(new);
            }
        }
    }
}

/// And the rest of the text.
fn first_sentence(text: &str) -> (&str, &str) {
    text.find(". ").map_or((text, ""), |end| (&text[..=end], &text[end + 2..]))
}

fn heads_options(block: &str) -> bool {
    ["Options:", "Keys:"].contains(&block)
}

/// A public `fn` without a comment of its own belongs to the one before.
fn articles(source: &'static str) -> Vec<Article> {
    let (mut articles, mut comment) = (Vec::<Article>::new(), Vec::new());
    for line in source.lines() {
        if let Some(text) = line.strip_prefix("///") {
            comment.push(text.strip_prefix(' ').unwrap_or(text));
            continue;
        }
        if let Some(declared) = line.strip_prefix("fn ") {
            if !comment.is_empty() || articles.is_empty() {
                articles.push(Article::parse(&comment));
            }
            let last = articles.len() - 1;
            let (declared, rest) = declared.split_once(';').unwrap_or((declared, ""));
            articles[last].add(Signature::parse(declared), rest.strip_prefix(" // "));
        }
        comment.clear();
    }
    articles
}

pub(crate) fn topics() -> &'static [Topic] {
    static ALL: LazyLock<Vec<Topic>> = LazyLock::new(|| {
        let topic = |(name, title, natives): (&'static str, &'static str, &'static str)| {
            let library = stdlib::FILES.iter().filter(|file| file.topic == name);
            let sources = library.map(|file| file.text).chain([natives]);
            Topic { name, title, articles: sources.flat_map(articles).collect() }
        };
        TOPICS.map(topic).into()
    });
    &ALL
}

fn all_articles() -> impl Iterator<Item = &'static Article> {
    topics().iter().flat_map(|topic| &topic.articles)
}

pub(crate) fn signatures() -> impl Iterator<Item = &'static Signature> {
    all_articles().flat_map(|article| &article.signatures)
}

pub(crate) fn article_of(signature: &Signature) -> Option<&'static Article> {
    all_articles().find(|article| article.signatures.contains(signature))
}
