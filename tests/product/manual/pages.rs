//! The manual's pages: their examples print what they show, and their links lead somewhere.
//!
//! | A block fenced as | Is |
//! |---|---|
//! | `rhai` | Part of the page's one script, or a file if it begins with `// NAME.rhai` |
//! | `output` | What the Rhai block before it prints |
//! | `output until TEXT` | The same, cut before the first line that has `TEXT` |
//! | `csv NAME` | The first lines of that file, once the script has run |
//!
//! With `SPREADLAB_REWRITE=1`, the test writes the real outputs into the pages.

use std::collections::BTreeSet;
use std::fs::read_to_string;
use std::path::{Path, PathBuf};

use crate::command_line::spreadlab_in;
use crate::support::Folder;

const END_OF_BLOCK: &str = "<end of block>";

fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let files = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    files.filter(|file| file.extension() == Some(extension.as_ref())).collect()
}

fn pages() -> Vec<PathBuf> {
    [files("docs", "md"), vec!["README.md".into()]].concat()
}

/// The prose before a block, the words on its fence, and its text. The last has only prose.
fn sections(page: &str) -> Vec<(&str, Option<(&str, &str)>)> {
    let parts: Vec<_> = page.split("```").collect();
    parts.chunks(2).map(|pair| (pair[0], pair.get(1).and_then(|b| b.split_once('\n')))).collect()
}

/// What each Rhai block of a page prints.
fn printouts(page: &str, folder: &Folder) -> Result<Vec<String>, String> {
    // A page may have no examples, and an empty script is refused.
    let mut script = String::from("();");
    for (_, block) in sections(page) {
        let Some(("rhai", code)) = block else { continue };
        let comment = code.lines().next().and_then(|line| line.strip_prefix("// "));
        match comment.filter(|name| name.ends_with(".rhai")) {
            Some(name) => drop(folder.write(name, code)),
            None => script += code,
        }
        script += &format!(";print(\"{END_OF_BLOCK}\");\n");
    }
    let (code, output, errors) = spreadlab_in(folder, &["run", "-"], &script);
    let blocks = output.split(&format!("{END_OF_BLOCK}\n")).map(Into::into).collect();
    if code == 0 { Ok(blocks) } else { Err(errors) }
}

fn beginning<'a>(lines: impl Iterator<Item = &'a str>) -> String {
    format!("{}\n…\n", lines.collect::<Vec<_>>().join("\n").trim_end())
}

/// Whether two words are equal, or numbers that differ only in their last printed digit.
fn same_word(shown: &str, real: &str) -> bool {
    let digits = |word: &str| word.trim_matches(|c| "[](),;:%.".contains(c)).to_owned();
    let (Ok(x), Ok(y)) = (digits(shown).parse::<f64>(), digits(real).parse::<f64>()) else {
        return shown == real || [shown, real].iter().all(|word| word.starts_with('─'));
    };
    let decimals = digits(shown)
        .split_once('.')
        .filter(|(_, rest)| !rest.contains('e'))
        .map(|(_, rest)| rest.len());
    let last_digit = decimals.map_or(0.0, |decimals| 0.1_f64.powi(decimals as i32));
    (x - y).abs() <= 1.5 * last_digit + 1e-4 * x.abs()
}

fn same_output(shown: &str, real: &str) -> bool {
    // How many starts a search takes turns on rounding, and so on the processor.
    let words = |text: &str| -> Vec<String> {
        let lines = text.lines().filter(|line| !line.contains(" starts reached "));
        lines.flat_map(str::split_whitespace).map(Into::into).collect()
    };
    let (shown, real) = (words(shown), words(real));
    shown.len() == real.len() && shown.iter().zip(&real).all(|(a, b)| same_word(a, b))
}

/// The page with its real outputs, and a complaint about each one that it shows otherwise.
fn with_real_outputs(page: &str) -> Result<(String, Vec<String>), String> {
    let folder = Folder::new();
    folder.write("yields.csv", include_str!("../../../stdlib/data/treasury_par_monthly.csv"));
    let mut printouts = printouts(page, &folder)?.into_iter();
    let (mut text, mut complaints, mut printed) = (String::new(), Vec::new(), String::new());
    for (prose, block) in sections(page) {
        text += prose;
        let Some((fence, shown)) = block else { continue };
        if fence == "rhai" {
            printed = printouts.next().unwrap();
        }
        let real = if let Some(end) = fence.strip_prefix("output until ") {
            beginning(printed.lines().take_while(|line| !line.contains(end)))
        } else if let Some(name) = fence.strip_prefix("csv ") {
            beginning(folder.read(name).lines().take(3))
        } else if fence == "output" {
            printed.clone()
        } else {
            shown.into()
        };
        if !same_output(shown, &real) {
            complaints.push(format!("it shows\n{shown}but the example prints\n{real}"));
        }
        text += &format!("```{fence}\n{real}```");
    }
    Ok((text, complaints))
}

#[test]
fn the_examples_print_what_the_pages_show() {
    let mut faults = Vec::new();
    for page in pages().iter().filter(|page| !page.ends_with("reference.md")) {
        let complaints = match with_real_outputs(&read_to_string(page).unwrap()) {
            Ok((text, _)) if std::env::var_os("SPREADLAB_REWRITE").is_some() => {
                std::fs::write(page, text).unwrap();
                continue;
            }
            Ok((_, complaints)) => complaints,
            Err(error) => vec![error],
        };
        faults.extend(complaints.iter().map(|fault| format!("{}: {fault}", page.display())));
    }
    assert!(faults.is_empty(), "{}\nSPREADLAB_REWRITE=1 renews the outputs", faults.join("\n"));
}

#[test]
fn an_output_may_differ_only_in_rounding() {
    let page = |shown| {
        format!(
            "```rhai\nprint(`mean ${{round(2 / 3, 3)}}%, of 12`)\n```\n```output\n{shown}\n```\n"
        )
    };
    let complaints = |shown| with_real_outputs(&page(shown)).unwrap().1.len();
    assert_eq!(["mean 0.667%, of 12", "mean   0.666%, of 12"].map(complaints), [0, 0]);
    let wrong = [
        "mean 0.664%, of 12",
        "mean -0.667%, of 12",
        "mean 0.667%, of 13",
        "sd 0.667%, of 12",
        "mean 0.667%,",
    ];
    assert_eq!(wrong.map(complaints), [1; 5]);
    assert_eq!(with_real_outputs(&page("stale")).unwrap().0, page("mean 0.667%, of 12"));
}

fn has_heading(page: &Path, anchor: &str) -> bool {
    let slug = |heading: &str| {
        let title = heading.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-");
        title.replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), "")
    };
    read_to_string(page).unwrap().lines().any(|line| line.starts_with('#') && slug(line) == anchor)
}

#[test]
fn links_and_pictures_lead_to_a_file_and_a_heading() {
    let mut broken = Vec::new();
    for page in pages() {
        let text = read_to_string(&page).unwrap();
        let prose: String = sections(&text).iter().map(|(prose, _)| *prose).collect();
        let links = prose.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
        for link in links.filter(|link| !link.starts_with("http")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            if !target.exists() || !(anchor.is_empty() || has_heading(&target, anchor)) {
                broken.push(format!("{}: {link}", page.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn the_script_draws_every_picture_and_a_page_shows_each() {
    let folder = Folder::new();
    let script = read_to_string("docs/pictures/make.rhai").unwrap();
    let (code, _, errors) = spreadlab_in(&folder, &["run", "-", "--set", "out=."], &script);
    assert_eq!(code, 0, "{errors}");
    let names = |folder| -> BTreeSet<_> {
        files(folder, "png").iter().map(|file| file.file_name().unwrap().to_owned()).collect()
    };
    let kept = names("docs/pictures");
    assert_eq!(names(folder.root().to_str().unwrap()), kept);
    let text: String = pages().iter().map(|page| read_to_string(page).unwrap()).collect();
    for name in kept {
        assert!(text.contains(&format!("pictures/{})", name.display())), "no page shows {name:?}");
    }
}
