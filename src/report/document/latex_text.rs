//! Any text or formula as LaTeX that pdflatex, XeLaTeX and LuaLaTeX compile without a package.

use crate::report::export::one_line;
use crate::report::notation::characters::command_of;
use crate::report::notation::math::{Atom, Math};

/// Begins any text in a formula that is more than a plain name.
pub(super) const FREE_TEXT: &str = "\\textrm{";

/// Sets a character if the engine or the document's packages can, and otherwise shows its code.
const FOREIGN: &str = "\\spreadlabchar";
const FOREIGN_DEFINITION: &str = "\\providecommand{\\spreadlabchar}[2]{\\ifdefined\\Umathchar#1\\else\
    \\ifcsname u8:\\detokenize{#1}\\endcsname#1\\else{[U+#2]}\\fi\\fi}\n";

/// LaTeX knows these, but its default font lacks them.
const ONLY_IN_T1: &str = "«»ÐÞðþĄąĐđĘęĮįŊŋŲųǪǫ˛‚„‹›";
/// Those among the Latin letters that it does not know.
const UNKNOWN_LATIN: &str = "ĦħĸĿŀŉŦŧſ";

/// Greek capitals and the omicron, and the Latin letters that they look like.
const LOOK_ALIKES: (&str, &str) = ("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo");
const SCRIPTS: [(&str, char); 2] = [("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", '^'), ("₀₁₂₃₄₅₆₇₈₉₊₋", '_')];

pub(super) fn escaped(text: &str) -> String {
    one_line(text).chars().map(character).collect()
}

fn character(c: char) -> String {
    let counterpart = |from: &str, to: &str| to.chars().nth(from.chars().position(|x| x == c)?);
    let script = |(all, sign)| Some(format!("{{}}{sign}{{{}}}", counterpart(all, "0123456789+-")?));
    match c {
        '\\' => "\\textbackslash{}".to_owned(),
        '~' => "\\textasciitilde{}".to_owned(),
        '^' => "\\textasciicircum{}".to_owned(),
        '<' => "\\textless{}".to_owned(),
        '>' => "\\textgreater{}".to_owned(),
        '|' => "\\textbar{}".to_owned(),
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{c}"),
        // At the start of a row, these two would be options of the line break before them.
        '[' | '*' => format!("{{{c}}}"),
        _ if c.is_ascii() => c.to_string(),
        '−' => "\\ensuremath{-}".to_owned(),
        _ if let Some(name) = command_of(c) => format!("\\ensuremath{{\\{name}}}"),
        _ if let Some(script) = SCRIPTS.into_iter().find_map(script) => {
            format!("\\ensuremath{{{script}}}")
        }
        _ if let Some(latin) = counterpart(LOOK_ALIKES.0, LOOK_ALIKES.1) => latin.to_string(),
        _ if ONLY_IN_T1.contains(c) => format!("{{\\fontencoding{{T1}}\\selectfont {c}}}"),
        '\u{a0}'..='ſ' if !UNKNOWN_LATIN.contains(c) => c.to_string(),
        '–' | '—' | '‘' | '’' | '“' | '”' | '…' | '€' | '†' | '‡' | '•' | '‰' => {
            c.to_string()
        }
        _ if c.is_whitespace() => " ".to_owned(),
        _ => format!("{FOREIGN}{{{c}}}{{{:04X}}}", u32::from(c)),
    }
}

/// What must stand before the LaTeX, for the characters in it.
pub(super) fn definitions(latex: &str) -> &'static str {
    if latex.contains(FOREIGN) { FOREIGN_DEFINITION } else { "" }
}

pub(crate) fn warning(latex: &str) -> Option<String> {
    let first = latex.split(&format!("{FOREIGN}{{")).nth(1)?.chars().next()?;
    Some(format!(
        "pdflatex may show characters such as {first} by their codes; XeLaTeX and LuaLaTeX set them, \
         given a font that has them"
    ))
}

/// For math mode.
pub(super) fn formula(math: &Math) -> String {
    let mut latex = String::new();
    for next in math.0.iter().map(atom) {
        // A letter would lengthen the name of a command.
        let is_letter = |c: char| c.is_ascii_alphabetic();
        if next.starts_with(is_letter) && latex.trim_end_matches(is_letter).ends_with('\\') {
            latex.push(' ');
        }
        latex += &next;
    }
    latex
}

fn sign(c: char) -> String {
    match c {
        '−' => "-".to_owned(),
        '{' => "\\lbrace".to_owned(),
        '}' => "\\rbrace".to_owned(),
        // TeX takes a bare prime for a superscript, of which there may be only one.
        '\'' => "{}'{}".to_owned(),
        _ => command_of(c).map_or_else(|| c.to_string(), |name| format!("\\{name}")),
    }
}

fn atom(atom: &Atom) -> String {
    match atom {
        Atom::Letter(c) | Atom::Sign(c) => sign(*c),
        Atom::Tall(c @ '(') => format!("\\Bigl{c}"),
        Atom::Tall(c @ ')') => format!("\\Bigr{c}"),
        Atom::Tall(c) => format!("\\Big{}", sign(*c)),
        Atom::Operator(c) => format!(" {} ", sign(*c)),
        Atom::Space => "\\,".to_owned(),
        Atom::Word(text) => word(text),
        Atom::Accented(accent, math) => format!("\\{}{{{}}}", accent.name, formula(math)),
        Atom::Scripts { below, above } => {
            let scripts = [('_', below), ('^', above)].into_iter().filter(|(_, m)| !m.is_empty());
            scripts.map(|(sign, math)| format!("{sign}{{{}}}", formula(math))).collect()
        }
        Atom::Fraction(top, bottom) => format!("\\frac{{{}}}{{{}}}", formula(top), formula(bottom)),
        Atom::Root(math) => format!("\\sqrt{{{}}}", formula(math)),
    }
}

fn word(text: &str) -> String {
    if !text.is_empty() && text.chars().all(|c| c.is_ascii_digit() || c == '.') {
        text.to_owned()
    } else if text.chars().all(|c| c.is_ascii_alphanumeric() || "_ .+-".contains(c)) {
        let name = text.replace('_', "\\_").replace(' ', "\\ ");
        format!("\\mathrm{{{}}}", name.replace('+', "{+}").replace('-', "{-}"))
    } else {
        format!("{FREE_TEXT}{}}}", escaped(text))
    }
}
