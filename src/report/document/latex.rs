//! Exhibits as LaTeX. A table needs no package unless booktabs is asked for; equations need amsmath.

use super::exhibit::{
    Align, Body, Entry, Equation, Exhibit, Figure, Grid, GridKind, Join, Section,
};
use super::latex_text::{definitions, escaped, formula};
use super::pages::{Part, lines};
use crate::error::{Result, ensure};

/// No page holds more rows.
const TOO_LONG: usize = 100;

/// LaTeX keeps only so many tables waiting for their page.
const WAITING: usize = 12;

#[derive(Default)]
pub(crate) struct Style {
    pub booktabs: bool,
    /// For `\ref`, of the first table.
    pub label: Option<String>,
    /// Whether a table is fitted to the page. By default, one of estimates or a very long one is.
    pub paged: Option<bool>,
}

impl Style {
    pub fn checked(self) -> Result<Self> {
        let is_plain = |c: char| c.is_ascii_alphanumeric() || ":._-".contains(c);
        ensure!(
            self.label.as_ref().is_none_or(|text| !text.is_empty() && text.chars().all(is_plain)),
            "`label` takes letters, digits and : . _ -, as in \"tab:estimates\""
        );
        Ok(self)
    }

    /// Above, within and below.
    fn rules(&self) -> [&'static str; 3] {
        if self.booktabs { ["\\toprule", "\\midrule", "\\bottomrule"] } else { ["\\hline"; 3] }
    }
}

pub(crate) fn document(exhibits: &[Exhibit], style: &Style) -> String {
    let mut label = style.label.as_deref();
    let one = |exhibit: &Exhibit| match &exhibit.body {
        Body::Grid(grid) => table(exhibit, grid, style, label.take()),
        Body::Equations(sections) => equations(exhibit, sections),
    };
    let latex = exhibits.iter().map(one).collect::<Vec<_>>().join("\n");
    let needs = if latex.contains("\\toprule") { "% Needs \\usepackage{booktabs}\n" } else { "" };
    format!("{needs}{}{latex}", definitions(&latex))
}

fn table(exhibit: &Exhibit, grid: &Grid, style: &Style, label: Option<&str>) -> String {
    let is_estimates = grid.kind == GridKind::Estimates;
    let is_paged = style.paged.unwrap_or(is_estimates || grid.rows.len() > TOO_LONG);
    let parts = if is_paged { grid.parts(&exhibit.notes) } else { vec![grid.whole()] };
    let is_styled = is_paged || is_estimates || style.booktabs;
    let has_scripts = grid.rows.iter().any(|row| matches!(row.entries[0], Entry::Symbol { .. }));
    let is_tight = has_scripts && grid.rows.iter().all(|row| row.join != Join::Close);
    let settings = [
        (is_styled, "\\smallskip"),
        (is_paged, grid.size_commands()),
        (is_tight, "\\renewcommand{\\arraystretch}{1.15}"),
    ];
    let settings: String = settings.iter().filter(|(applies, _)| *applies).map(|x| x.1).collect();
    let title = escaped(&exhibit.title);
    let mut latex = String::new();
    for (k, part) in parts.iter().enumerate() {
        latex += if k % WAITING == WAITING - 1 { "\\clearpage\n" } else { "" };
        latex += "\\begin{table}\n\\centering\n";
        latex += &match (k, label) {
            (0, None) => format!("\\caption{{{title}}}\n"),
            (0, Some(label)) => format!("\\caption{{{title}}}\n\\label{{{label}}}\n"),
            _ => format!("\\addtocounter{{table}}{{-1}}\n\\caption[]{{{title} (continued)}}\n"),
        };
        latex.extend((!settings.is_empty()).then(|| format!("{settings}\n")));
        latex += &tabular(grid, part, style);
        if k + 1 == parts.len() {
            latex += &notes(&exhibit.notes, is_styled);
        }
        latex += "\\end{table}\n";
    }
    latex
}

fn tabular(grid: &Grid, Part { rows, columns }: &Part, style: &Style) -> String {
    let [top, middle, bottom] = style.rules();
    let letter = |&j: &usize| match grid.heads[j].align {
        Align::Left => 'l',
        Align::Centre => 'c',
        Align::Right => 'r',
    };
    let line = |cell: &dyn Fn(usize) -> String| {
        columns.iter().map(|&j| cell(j)).collect::<Vec<_>>().join(" & ") + " \\\\"
    };
    // Superscripts would touch an \hline.
    let room = match grid.kind == GridKind::Estimates && !style.booktabs {
        true => "\\noalign{\\smallskip}",
        false => "",
    };
    let mut latex = format!(
        "\\begin{{tabular}}{{{}}}\n{top}{room}\n{}\n{middle}{room}\n",
        columns.iter().map(letter).collect::<String>(),
        line(&|j| entry(&grid.heads[j].entry))
    );
    for row in &grid.rows[rows.clone()] {
        if row.join == Join::Rule {
            latex += &format!("{middle}{room}\n");
        }
        latex += &line(&|j| entry(&row.entries[j]));
        latex += if row.join == Join::Close { "[2pt]\n" } else { "\n" };
    }
    latex + bottom + "\n\\end{tabular}\n"
}

/// LaTeX would set every straight quote as a closing one.
fn with_paired_quotes(text: &str) -> String {
    [('"', ['“', '”']), ('`', ['‘', '’'])].iter().fold(text.to_owned(), |text, (straight, pair)| {
        let mut turns = pair.iter().cycle();
        text.chars().map(|c| if c == *straight { *turns.next().unwrap_or(&c) } else { c }).collect()
    })
}

fn notes(notes: &[String], is_styled: bool) -> String {
    let line = |note: &String| {
        let note = if is_styled { with_paired_quotes(note) } else { note.clone() };
        format!("\\par {}\n", escaped(&note))
    };
    let lines: String = notes.iter().map(line).collect();
    match is_styled && !notes.is_empty() {
        true => format!(
            "\\par\\medskip\n\\begin{{minipage}}{{\\linewidth}}\\footnotesize\\raggedright\n{lines}\\end{{minipage}}\n"
        ),
        false => lines,
    }
}

fn entry(entry: &Entry) -> String {
    match entry {
        Entry::Empty => String::new(),
        Entry::Text(text) => escaped(text),
        Entry::Symbol { math, .. } => format!("${}$", formula(math)),
        Entry::Integer(number) => format!("${number}$"),
        Entry::Figure(Figure { value, format, is_error, mark }) => {
            let text = format.number(*value).replace("inf", "\\infty");
            let number = match text.split_once('e') {
                Some((mantissa, exponent)) => format!("{mantissa} \\times 10^{{{exponent}}}"),
                None => text,
            };
            match (is_error, mark.as_str()) {
                (true, _) => format!("$({number})$"),
                (false, "") => format!("${number}$"),
                (false, mark) => format!("${number}{{}}^{{\\mathrm{{{mark}}}}}$"),
            }
        }
    }
}

fn equations(Exhibit { title, notes, .. }: &Exhibit, sections: &[Section]) -> String {
    let mut latex = format!("% {}\n% Needs \\usepackage{{amsmath}}\n", escaped(title));
    latex += "\\begingroup\\allowdisplaybreaks\n";
    for Section { lead, equations } in sections {
        let (lead, lines) = (escaped(lead), aligned(equations));
        latex += &format!("{lead}\n\\begin{{align*}}\n{lines}\n\\end{{align*}}\n");
    }
    latex += "\\endgroup\n";
    latex.extend(notes.iter().map(|note| format!("\n{}\n", escaped(note))));
    latex
}

/// The lines of an `align`.
pub(super) fn aligned(equations: &[Equation]) -> String {
    let equation = |Equation(left, right): &Equation| {
        let lines: Vec<String> = lines(right).iter().map(formula).collect();
        format!("{} &{}", formula(left), lines.join(" \\\\\n&\\quad"))
    };
    equations.iter().map(equation).collect::<Vec<_>>().join(" \\\\\n")
}
