//! The manual and the engine must know the same functions. The product tests run the examples.

use std::sync::Arc;

use super::*;
use crate::script::engine;
use crate::script::host::Host;
use crate::script::modules::Loader;
use crate::script::signature::is_name;

/// The parser handles these itself, so the engine does not list them.
const KEYWORDS: [&str; 3] = ["type_of", "call", "print"];

#[test]
fn every_function_has_one_doc_comment_and_every_comment_a_function() {
    let host = Arc::new(Host::new(Arc::new(crate::script::terminal::Terminal)));
    let engine = engine::build(&host, &Loader::default());
    let mut wrong = Vec::new();
    let same = Signature::names_the_same;
    for own in host.entries().iter().map(|entry| &entry.signature) {
        let articles = all_articles().filter(|a| a.signatures.iter().any(|s| same(s, own)));
        let documented: Vec<&Signature> = signatures().filter(|s| same(s, own)).collect();
        let is_covered = |count: usize| documented.iter().any(|s| s.arity().contains(&count));
        // Errors name arguments by the registry's words, unless several signatures share them.
        let bare = |s: &Signature| s.to_string().replace(['?', ')'], "");
        let has_same_names =
            documented.len() > 1 || documented.iter().all(|s| bare(s).starts_with(&bare(own)));
        if articles.count() != 1 || !own.arity().all(is_covered) || !has_same_names {
            wrong.push(format!("{own} needs exactly one doc comment, with these parameters"));
        }
    }
    let names = |standard| {
        engine.collect_fn_metadata(None, |f| Some(f.metadata.name.to_string()), standard)
    };
    for name in names(false).iter().filter(|name| is_name(name)) {
        if signatures().all(|signature| signature.name != *name) {
            wrong.push(format!("{name} has no doc comment"));
        }
    }
    let all = names(true);
    for signature in signatures() {
        let is_ours = signature
            .owner
            .as_ref()
            .is_some_and(|owner| crate::script::kinds::KINDS.iter().any(|kind| kind.name == owner));
        let is_registered = host.entries().iter().any(|entry| same(&entry.signature, signature));
        let is_direct =
            all.contains(&signature.name) || KEYWORDS.contains(&signature.name.as_str());
        if !is_registered && (is_ours || !is_direct) {
            wrong.push(format!("{signature} is documented but does not exist"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn every_doc_comment_has_text_and_an_example_of_each_name() {
    let mut wrong = Vec::new();
    for article in all_articles() {
        let code = article.example.join("\n");
        for signature in &article.signatures {
            let mut words = code.split(|c: char| !c.is_alphanumeric() && c != '_');
            if article.blocks.is_empty() || words.all(|word| word != signature.name) {
                wrong.push(signature.to_string());
            }
        }
    }
    assert!(wrong.is_empty(), "without text or an example: {}", wrong.join(", "));
}

#[test]
fn names_that_share_a_comment_have_summaries_of_their_own() {
    let mut wrong = Vec::new();
    for article in all_articles() {
        for (k, signature) in article.signatures.iter().enumerate() {
            let summary = article.summary_of(signature);
            let is_taken = article.signatures[..k]
                .iter()
                .any(|other| other.name != signature.name && article.summary_of(other) == summary);
            if is_taken || !summary.ends_with('.') {
                wrong.push(format!("{signature}: {summary}"));
            }
        }
    }
    assert!(wrong.is_empty(), "give each a sentence after `; // `:\n{}", wrong.join("\n"));
}

#[test]
fn a_note_replaces_the_first_sentence_and_serves_other_owners() {
    let source = "/// Both. In years.\n///\n/// Options:\n/// - `k`: more\n\
        fn a.life; // The life. Or none.\nfn a.plot(options?); // Draws.\nfn b.life;";
    let [article] = &articles(source)[..] else { panic!("one article") };
    let [life, plot, other] = &article.signatures[..] else { panic!("three signatures") };
    assert_eq!(
        [life, plot, other].map(|s| article.summary_of(s)),
        ["The life.", "Draws.", "The life."]
    );
    assert_eq!(article.text_of(life), ["The life. Or none.", "In years."]);
    assert_eq!(article.text_of(plot), ["Draws.", "In years.", "Options:", "- `k`: more"]);
}

#[test]
fn a_comment_gives_its_summary_options_and_optional_parameters() {
    let source = "/// Does it. Well.\n///\n/// Options:\n/// - `a`, `b`: the `first`\n///   two\n/// - `c` (1): more\n\
        ///\n/// ```rhai\n/// f(1)\n/// ```\nfn f(x, options) {\n}\nfn f(x) {\n/// Hidden.\nprivate fn g() {";
    let [article] = &articles(source)[..] else { panic!("one article") };
    assert_eq!(article.signatures, [Signature::parse("f(x, options?)")]);
    assert_eq!((article.summary(), &article.example[..]), ("Does it.", &["f(1)"][..]));
    let options: Vec<_> = article.options().collect();
    assert_eq!(options, [("a", "the `first` two"), ("b", "the `first` two"), ("c", "more")]);
}
