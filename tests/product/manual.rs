//! The reference: its examples run, and help finds things.

mod pages;

use crate::command_line::{spreadlab, spreadlab_in};
use crate::support::Folder;

/// One entry of the reference.
pub struct Article {
    pub topic: String,
    /// Each as its owner, name and parameters; a property has none.
    pub signatures: Vec<(Option<String>, String, Option<Vec<String>>)>,
    pub options: Vec<String>,
    pub example: Vec<String>,
}

fn blocks<'a>(text: &'a str, language: &str) -> Vec<&'a str> {
    let opening = format!("```{language}\n");
    text.split(&opening).skip(1).map(|rest| rest.split("```").next().unwrap()).collect()
}

fn article(topic: &str, text: &str) -> Article {
    let signature = |line: &str| {
        let line = line.split(" →").next().unwrap();
        let (head, list) = line.split_once('(').map_or((line, None), |(a, b)| (a, Some(b)));
        let names = |list: &str| {
            list.split([',', ' ', ')']).filter(|s| !s.is_empty()).map(Into::into).collect()
        };
        let (owner, name) = head.split_once('.').map_or((None, head), |(a, b)| (Some(a), b));
        (owner.map(Into::into), name.into(), list.map(names))
    };
    let items = text.lines().skip_while(|line| !["Options:", "Keys:"].contains(line)).skip(2);
    let keys = items.take_while(|line| line.starts_with("- ")).flat_map(|item| {
        item.split(": ").next().unwrap().split('`').skip(1).step_by(2).map(Into::into)
    });
    Article {
        topic: topic.into(),
        signatures: blocks(text, "text")[0].lines().map(signature).collect(),
        options: keys.collect(),
        example: blocks(text, "rhai")[0].lines().map(Into::into).collect(),
    }
}

pub fn articles() -> Vec<Article> {
    let reference = spreadlab(&["doc", "--markdown"], "").1;
    let topics = reference.split("\n## Topic: ").skip(1).map(|text| text.split_once('\n').unwrap());
    topics
        .flat_map(|(topic, text)| text.split("\n### ").skip(1).map(|text| article(topic, text)))
        .collect()
}

#[test]
fn the_reference_page_is_current() {
    assert!(
        spreadlab(&["doc", "--markdown"], "").1
            == std::fs::read_to_string("docs/reference.md").unwrap(),
        "run: cargo run -- doc --markdown > docs/reference.md"
    );
}

#[test]
fn the_example_of_every_function_runs_on_its_own() {
    let articles = articles();
    assert!(articles.len() > 100);
    let examples: String =
        articles.iter().map(|a| format!("{{\n{}\n}}\n", a.example.join("\n"))).collect();
    let (code, output, errors) = spreadlab_in(&Folder::new(), &["run", "-"], &examples);
    assert!(code == 0 && !errors.contains("NOT CONVERGED"), "{errors}");
    assert!(!output.contains("NaN"));
}

#[test]
fn doc_answers_to_names_types_topics_and_words() {
    let doc = |words: &[&str]| spreadlab(&[&["doc"], words].concat(), "");
    let cases: [(&[&str], &str); 8] = [
        (&[], "portfolios"),
        (&["afns"], "afns(options?) → model"),
        (&["fit.forecast"], "- `level`: of the intervals"),
        (&["plot"], "panel.plot(options?)"),
        (&["panel"], ".par_to_zero()"),
        (&["pricing"], "model.cds_spread(curve, maturity, state, options?)"),
        (&["unit", "ROOT"], "dickey_fuller(series, options?)"),
        (&["trim"], "trim(text)"),
    ];
    for (words, expected) in cases {
        let (code, text, _) = doc(words);
        assert!(code == 0 && text.contains(expected), "{words:?}: {text}");
    }
    let (code, _, error) = doc(&["backtets"]);
    assert!(code == 1 && error.contains("did you mean `backtest`?"), "{error}");
}
