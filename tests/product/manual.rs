//! The manual: its examples run, its links lead somewhere, and help finds things.

use std::path::PathBuf;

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

fn pages() -> Vec<PathBuf> {
    let pages = std::fs::read_dir("docs").unwrap().map(|entry| entry.unwrap().path());
    pages
        .chain(["README.md".into()])
        .filter(|page| page.extension() == Some("md".as_ref()))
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
fn the_examples_on_the_other_pages_run() {
    let folder = Folder::new();
    folder.write("yields.csv", include_str!("../../stdlib/data/treasury_par_monthly.csv"));
    let mut examples = 0;
    for page in pages().iter().filter(|page| !page.ends_with("reference.md")) {
        // A block that begins with a file name is that file; the others form one script.
        let mut script = String::from("();");
        for block in blocks(&std::fs::read_to_string(page).unwrap(), "rhai") {
            match block
                .lines()
                .next()
                .unwrap()
                .strip_prefix("// ")
                .filter(|name| name.ends_with(".rhai"))
            {
                Some(name) => drop(folder.write(name, block)),
                None => script = script + block + ";\n",
            }
            examples += 1;
        }
        let (code, _, errors) = spreadlab_in(&folder, &["run", "-"], &script);
        assert_eq!(code, 0, "{}: {errors}", page.display());
    }
    assert!(examples > 5);
}

#[test]
fn links_lead_to_a_file_and_a_heading() {
    for page in pages() {
        let text = std::fs::read_to_string(&page).unwrap();
        let links = text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
        for link in links.filter(|link| !link.starts_with("http")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let slug = |heading: &str| {
                let title = heading.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-");
                title.replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), "")
            };
            let has_heading = |text: String| {
                text.lines().any(|line| line.starts_with('#') && slug(line) == anchor)
            };
            let is_found = target.exists()
                && (anchor.is_empty() || has_heading(std::fs::read_to_string(&target).unwrap()));
            assert!(is_found, "{}: {link}", page.display());
        }
    }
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
