//! Text as glyphs, so that it can be measured, wrapped and drawn alike in every format.

use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use rustybuzz::ttf_parser::Tag;
use rustybuzz::{Direction, Feature, UnicodeBuffer};
use unicode_bidi::ParagraphBidiInfo;

use super::fonts::Font;
use crate::report::export::one_line;

/// Characters. A longer text ends in an ellipsis.
const LONGEST_TEXT: usize = 2000;
/// A longer word may be broken anywhere.
const LONGEST_WORD: usize = 24;
/// From here on, scripts such as Japanese break between any two characters.
const IDEOGRAPHS: char = '\u{2e80}';

pub(super) struct Glyph {
    pub font: &'static Font,
    pub id: u16,
    /// In ems, along the baseline and above it.
    pub at: (f64, f64),
    pub character: char,
}

pub(crate) struct Line {
    pub(super) text: String,
    /// In ems.
    pub width: f64,
    pub(super) glyphs: Vec<Glyph>,
}

/// Sets the texts of one figure.
pub(crate) struct Typesetter {
    /// Each character comes from the first that has it.
    fonts: Vec<&'static Font>,
    /// The characters that no font has.
    pub missing: BTreeSet<char>,
    lines: HashMap<String, Rc<Line>>,
}

impl Typesetter {
    pub fn new(font: Option<&'static Font>) -> Self {
        let fonts = font.into_iter().chain([Font::built_in()]).collect();
        Self { fonts, missing: BTreeSet::new(), lines: HashMap::new() }
    }

    fn font_of(&mut self, character: char) -> &'static Font {
        if let Some(font) = self.fonts.iter().find(|font| font.has(character)) {
            return font;
        }
        let found = (!self.missing.contains(&character)).then(|| Font::with(character)).flatten();
        self.fonts.extend(found);
        self.missing.extend(found.is_none().then_some(character));
        found.unwrap_or(self.fonts[0])
    }

    pub fn line(&mut self, text: &str) -> Rc<Line> {
        if let Some(known) = self.lines.get(text) {
            return known.clone();
        }
        let mut line = Line { text: text.to_owned(), width: 0.0, glyphs: Vec::new() };
        let order = ParagraphBidiInfo::new(text, None);
        let (levels, runs) =
            if text.is_empty() { Default::default() } else { order.visual_runs(0..text.len()) };
        for run in runs {
            let is_backward = levels[run.start].is_rtl();
            let letters: Vec<_> = text[run].chars().map(|c| (c, self.font_of(c))).collect();
            let mut parts: Vec<_> = letters.chunk_by(|a, b| std::ptr::eq(a.1, b.1)).collect();
            if is_backward {
                parts.reverse();
            }
            for part in parts {
                line.append(
                    &part.iter().map(|pair| pair.0).collect::<String>(),
                    part[0].1,
                    is_backward,
                );
            }
        }
        self.lines.entry(text.to_owned()).or_insert(Rc::new(line)).clone()
    }

    /// As lines of at most `room` ems, unless one word is wider. A line feed begins a new line.
    pub fn wrap(&mut self, text: &str, room: f64) -> Vec<Rc<Line>> {
        let mut kept: String = text.chars().take(LONGEST_TEXT).collect();
        kept.extend((kept.len() < text.len()).then_some('…'));
        let mut lines = Vec::new();
        for paragraph in kept.lines().map(one_line) {
            let (mut line, mut width) = (String::new(), 0.0);
            for unit in paragraph.split_inclusive(' ').flat_map(unbreakable) {
                if width + self.line(unit.trim_end()).width > room && !line.is_empty() {
                    lines.push(self.line(line.trim()));
                    (line, width) = (String::new(), 0.0);
                }
                width += self.line(unit).width;
                line += unit;
            }
            lines.push(self.line(line.trim()));
        }
        lines
    }
}

/// The parts of a word between which a line may end.
fn unbreakable(word: &str) -> impl Iterator<Item = &str> {
    let is_long = word.chars().count() > LONGEST_WORD;
    word.split_inclusive(move |c| is_long || c >= IDEOGRAPHS)
}

impl Line {
    fn append(&mut self, text: &str, font: &'static Font, is_backward: bool) {
        let mut buffer = UnicodeBuffer::new();
        buffer.push_str(text);
        buffer.set_direction(if is_backward {
            Direction::RightToLeft
        } else {
            Direction::LeftToRight
        });
        // Without ligatures each glyph is one character, which a PDF's reader can search for.
        let plain = [Feature::new(Tag::from_bytes(b"liga"), 0, ..)];
        let shaped = rustybuzz::shape(&font.face, &plain, buffer);
        for (glyph, place) in shaped.glyph_infos().iter().zip(shaped.glyph_positions()) {
            let at = (self.width + font.ems(place.x_offset), font.ems(place.y_offset));
            let character = text[glyph.cluster as usize..].chars().next().unwrap_or(' ');
            self.glyphs.push(Glyph { font, id: glyph.glyph_id as u16, at, character });
            self.width += font.ems(place.x_advance);
        }
    }
}
