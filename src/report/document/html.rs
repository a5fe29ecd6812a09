//! Exhibits as HTML. The styles stand in the tags, as notebooks and word processors drop any others.

use std::fmt::Display;

use super::exhibit::{Align, Body, Entry, Equation, Exhibit, Grid, Join, Row, Section};
use super::printout::{Piece, pieces};
use crate::report::export::one_line;
use crate::report::layout::Layout;
use crate::report::notation::math::{Math, Run, Script};

const RULE: &str = "border-top:1px solid";

/// A file of its own.
pub(crate) fn page(exhibits: &[Exhibit]) -> String {
    let title = exhibits.first().map(|first| first.title.trim()).filter(|title| !title.is_empty());
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<title>{}</title>\n\
         </head>\n<body style=\"font-family:Georgia,serif;font-variant-numeric:lining-nums \
         tabular-nums;margin:2em\">\n{}</body>\n</html>\n",
        escaped(title.unwrap_or("spreadlab")),
        exhibits.iter().map(exhibit).collect::<String>()
    )
}

/// What the value prints, as part of a page. The classes keep MathJax from reading text as LaTeX.
pub(crate) fn printout(value: &dyn Display) -> String {
    let layout = Layout { is_whole: Layout::current().is_whole, ..Layout::default() };
    let piece = |piece: &Piece| match piece {
        Piece::Exhibit(own) => exhibit(own),
        Piece::Text(text) => {
            let lines: Vec<String> = text.lines().map(escaped).collect();
            format!("<p style=\"white-space:pre-wrap\">{}</p>\n", lines.join("\n"))
        }
    };
    let inside: String = layout.during(|| pieces(value)).iter().map(piece).collect();
    format!("<div class=\"spreadlab tex2jax_ignore mathjax_ignore\">\n{inside}</div>\n")
}

fn exhibit(Exhibit { title, body, notes }: &Exhibit) -> String {
    let title = match title.is_empty() {
        true => String::new(),
        false => format!("<p><b>{}</b></p>\n", escaped(title)),
    };
    let body = match body {
        Body::Grid(grid) => table(grid),
        Body::Equations(sections) => sections.iter().map(section).collect(),
    };
    let note = |note: &String| {
        format!("<p style=\"font-size:90%;max-width:48em;margin:0.4em 0\">{}</p>\n", escaped(note))
    };
    [title, body, notes.iter().map(note).collect()].concat()
}

fn table(grid: &Grid) -> String {
    let cell = |tag: &str, own: &Entry, align: Align| {
        let align = match align {
            Align::Left => "left",
            Align::Centre => "center",
            Align::Right => "right",
        };
        format!("<{tag} style=\"text-align:{align};padding:1px 0.6em\">{}</{tag}>", entry(own))
    };
    let row = |Row { entries, join }: &Row| {
        let cells = entries.iter().zip(&grid.heads).map(|(own, head)| cell("td", own, head.align));
        let style = match join {
            Join::Apart => String::new(),
            Join::Close => " style=\"font-size:90%;height:1.9em;vertical-align:top\"".into(),
            Join::Rule => format!(" style=\"{RULE}\""),
        };
        format!("<tr{style}>{}</tr>\n", cells.collect::<String>())
    };
    format!(
        "<table style=\"border-collapse:collapse;border-top:2px solid;border-bottom:2px solid\">\n\
         <thead>\n<tr>{}</tr>\n</thead>\n<tbody style=\"{RULE}\">\n{}</tbody>\n</table>\n",
        grid.heads.iter().map(|head| cell("th", &head.entry, head.align)).collect::<String>(),
        grid.rows.iter().map(row).collect::<String>()
    )
}

fn entry(entry: &Entry) -> String {
    match entry {
        Entry::Symbol { math, .. } => formula(math, escaped),
        Entry::Figure(figure) if !figure.mark.is_empty() => {
            format!("{}<sup>{}</sup>", escaped(&figure.text()), figure.mark)
        }
        other => escaped(&other.text()),
    }
}

fn section(Section { lead, equations }: &Section) -> String {
    let line = |Equation(left, right): &Equation| {
        let math = formula(&(left.clone() + right.clone()), escaped);
        format!("<p style=\"margin:0.4em 0 0.4em 5em;text-indent:-3em\">{math}</p>\n")
    };
    format!("<p>{}</p>\n{}", escaped(lead), equations.iter().map(line).collect::<String>())
}

pub(super) fn formula(math: &Math, escape: fn(&str) -> String) -> String {
    let run = |Run { text, is_italic, within }: Run| {
        let scripts = within.into_iter().map(|s| if s == Script::Below { "sub" } else { "sup" });
        let tags = scripts.chain(is_italic.then_some("i"));
        tags.rfold(escape(&text), |inner, tag| format!("<{tag}>{inner}</{tag}>"))
    };
    let html: String = math.runs().into_iter().map(run).collect();
    html.replace("</sub><sub>", "").replace("</sup><sup>", "")
}

fn escaped(text: &str) -> String {
    let text = one_line(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    text.replace('"', "&quot;")
}
