//! Exhibits as Markdown, with mathematics between dollar signs.

use super::exhibit::{Align, Body, Entry, Equation, Exhibit, Grid, Section};
use super::{html, latex, latex_text};
use crate::report::export::one_line;

pub(crate) fn document(exhibits: &[Exhibit]) -> String {
    exhibits.iter().map(exhibit).collect::<Vec<_>>().join("\n")
}

fn exhibit(Exhibit { title, body, notes }: &Exhibit) -> String {
    let mut paragraphs = Vec::from_iter((!title.is_empty()).then(|| escaped(title)));
    match body {
        Body::Grid(grid) => paragraphs.push(table(grid)),
        Body::Equations(sections) => paragraphs.extend(sections.iter().map(section)),
    }
    paragraphs.extend(notes.iter().map(|note| format!("Note: {}", escaped(note))));
    paragraphs.join("\n\n") + "\n"
}

fn table(Grid { heads, rows, .. }: &Grid) -> String {
    let rule = |align| match align {
        Align::Left => "---",
        Align::Centre => ":---:",
        Align::Right => "---:",
    };
    let top: [Vec<String>; 2] = [
        heads.iter().map(|head| entry(&head.entry)).collect(),
        heads.iter().map(|head| rule(head.align).to_owned()).collect(),
    ];
    let rows = rows.iter().map(|row| row.entries.iter().map(entry).collect());
    let lines = top.into_iter().chain(rows).map(|cells| format!("| {} |", cells.join(" | ")));
    lines.collect::<Vec<_>>().join("\n")
}

/// Nothing can be escaped between dollar signs, so a formula with free text in it is set as HTML.
fn is_safe(latex: &str) -> bool {
    !latex.contains(latex_text::FREE_TEXT)
}

fn entry(entry: &Entry) -> String {
    match entry {
        Entry::Symbol { math, .. } => match latex_text::formula(math) {
            latex if is_safe(&latex) => format!("${latex}$"),
            _ => html::formula(math, escaped),
        },
        Entry::Figure(figure) if !figure.mark.is_empty() => {
            format!("{}<sup>{}</sup>", escaped(&figure.text()), escaped(&figure.mark))
        }
        other => escaped(&other.text()),
    }
}

fn section(Section { lead, equations }: &Section) -> String {
    let line = |Equation(left, right): &Equation| {
        format!("\n\n{}", html::formula(&(left.clone() + right.clone()), escaped))
    };
    let body: String = match latex::aligned(equations) {
        lines if is_safe(&lines) => {
            format!("\n\n$$\n\\begin{{aligned}}\n{lines}\n\\end{{aligned}}\n$$")
        }
        _ => equations.iter().map(line).collect(),
    };
    escaped(lead) + body.as_str()
}

fn escaped(text: &str) -> String {
    let escape = |c: char| match c {
        '<' => "&lt;".to_owned(),
        '>' => "&gt;".to_owned(),
        '&' => "&amp;".to_owned(),
        _ if "\\`*_[]|~$#!".contains(c) => format!("\\{c}"),
        _ => c.to_string(),
    };
    one_line(text).chars().map(escape).collect()
}
