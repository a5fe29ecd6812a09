//! A formula as a row of atoms. It holds no markup, so each format can write it safely.

use std::ops::Add;

use super::characters::{command_of, letter_named};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Math(pub Vec<Atom>);

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Atom {
    /// Latin or Greek, in italics.
    Letter(char),
    /// Any text or number, upright.
    Word(String),
    /// A bracket, a comma or the like.
    Sign(char),
    /// A bracket around a fraction.
    Tall(char),
    /// Between two terms, with space around it. A line may break before it.
    Operator(char),
    Space,
    Accented(Accent, Math),
    /// On the atom before it.
    Scripts {
        below: Math,
        above: Math,
    },
    Fraction(Math, Math),
    Root(Math),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Accent {
    /// As LaTeX has it.
    pub name: &'static str,
    /// Unicode's combining character.
    mark: char,
}

impl Accent {
    pub fn named(name: &str) -> Option<Self> {
        let (name, mark) = match name {
            "hat" | "widehat" => ("hat", '\u{302}'),
            "bar" | "overline" => ("bar", '\u{304}'),
            "tilde" | "widetilde" => ("tilde", '\u{303}'),
            "dot" => ("dot", '\u{307}'),
            "underline" => ("underline", '\u{332}'),
            _ => return None,
        };
        Some(Self { name, mark })
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Script {
    Below,
    Above,
}

/// A stretch of a formula that is set on one line, for formats without mathematics.
pub(crate) struct Run {
    pub text: String,
    pub is_italic: bool,
    /// The scripts that it stands in, outermost first.
    pub within: Vec<Script>,
}

/// In digits, about as LaTeX's own font has them.
pub(crate) fn text_width(text: &str) -> f64 {
    let width = |character: char| match character {
        '.' | ',' | ':' | 'i' | 'j' | 'l' => 0.56,
        ' ' | '(' | ')' | '-' | 'f' | 'r' | 's' | 't' => 0.8,
        '%' | 'm' | 'w' | 'A'..='Z' => 1.6,
        '0'..='9' | '*' | 'a' | 'c' | 'e' | 'g' | 'o' => 1.0,
        _ => 1.15,
    };
    text.chars().map(width).sum()
}

impl From<Atom> for Math {
    fn from(atom: Atom) -> Self {
        Self(vec![atom])
    }
}

impl<M: Into<Math>> Add<M> for Math {
    type Output = Self;

    /// One after the other.
    fn add(mut self, next: M) -> Self {
        self.0.extend(next.into().0);
        self
    }
}

impl Math {
    pub fn word(text: &str) -> Self {
        Self(Vec::from_iter((!text.is_empty()).then(|| Atom::Word(text.to_owned()))))
    }

    /// A letter if the text is one, or names one.
    pub fn letter_or_word(text: &str) -> Self {
        let is_letter = |c: &char| c.is_ascii_alphabetic() || command_of(*c).is_some();
        let letter = letter_named(text).or(text.parse().ok().filter(is_letter));
        letter.map_or_else(|| Self::word(text), |letter| Atom::Letter(letter).into())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn joined(parts: impl IntoIterator<Item = Self>, between: &Self) -> Self {
        parts.into_iter().reduce(|all, part| all + between.clone() + part).unwrap_or_default()
    }

    /// A script that is already there gets a comma, and then this one.
    pub fn with(mut self, script: Script, more: Self) -> Self {
        if more.is_empty() {
            return self;
        }
        if !matches!(self.0.last(), Some(Atom::Scripts { .. })) {
            self.0.push(Atom::Scripts { below: Self::default(), above: Self::default() });
        }
        if let Some(Atom::Scripts { below, above }) = self.0.last_mut() {
            let own = if script == Script::Below { below } else { above };
            own.0.extend((!own.is_empty()).then_some(Atom::Sign(',')));
            own.0.extend(more.0);
        }
        self
    }

    pub fn between(self, open: char, close: char) -> Self {
        let is_tall = self.0.iter().any(|atom| matches!(atom, Atom::Fraction(..)));
        let bracket = if is_tall { Atom::Tall } else { Atom::Sign };
        Self::from(bracket(open)) + self + bracket(close)
    }

    pub fn bracketed(self) -> Self {
        self.between('(', ')')
    }

    /// In brackets unless it is one symbol.
    pub fn as_unit(&self) -> Self {
        let is_one = matches!(self.0[..], [_] | [_, Atom::Scripts { .. }]);
        if is_one { self.clone() } else { self.clone().bracketed() }
    }

    pub fn runs(&self) -> Vec<Run> {
        self.0.iter().flat_map(Atom::runs).collect()
    }

    /// Roughly, in digits.
    pub fn width(&self) -> f64 {
        self.0.iter().map(Atom::width).sum()
    }
}

impl Atom {
    fn runs(&self) -> Vec<Run> {
        let run = |text: String, is_italic| vec![Run { text, is_italic, within: Vec::new() }];
        let inside = |math: &Math, script| {
            let mut runs = math.runs();
            for run in &mut runs {
                run.within.insert(0, script);
                run.text.truncate(run.text.trim_end().len());
            }
            runs
        };
        match self {
            Self::Letter(letter) => run(letter.to_string(), true),
            Self::Word(text) => run(text.clone(), false),
            Self::Sign(sign) | Self::Tall(sign) => run(sign.to_string(), false),
            Self::Operator(sign) => run(format!(" {sign} "), false),
            Self::Space => run("\u{2009}".into(), false),
            Self::Accented(accent, math) => {
                let mut runs = math.runs();
                runs.iter_mut().take(1).for_each(|run| run.text.push(accent.mark));
                runs
            }
            Self::Scripts { below, above } => inside(above, Script::Above)
                .into_iter()
                .chain(inside(below, Script::Below))
                .collect(),
            Self::Fraction(top, bottom) => {
                (top.as_unit() + Self::Sign('/') + bottom.as_unit()).bracketed().runs()
            }
            Self::Root(math) => (Math::from(Self::Sign('√')) + math.clone().bracketed()).runs(),
        }
    }

    pub fn width(&self) -> f64 {
        match self {
            Self::Letter(_) | Self::Tall(_) => 1.2,
            Self::Word(text) => text_width(text),
            Self::Sign(_) => 0.8,
            Self::Operator(_) => 2.5,
            Self::Space => 0.3,
            Self::Accented(_, math) => math.width(),
            Self::Scripts { below, above } => 0.8 * below.width().max(above.width()),
            Self::Fraction(top, bottom) => 0.5 + top.width().max(bottom.width()),
            Self::Root(math) => 2.0 + math.width(),
        }
    }
}
