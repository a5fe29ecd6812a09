//! The built-in font, and the system's. Those are listed only when a plot first needs one.

use std::collections::HashMap;
use std::fmt;
use std::sync::{LazyLock, Mutex, PoisonError};

use fontdb::{Database, FaceInfo, Stretch, Style};
use rustybuzz::Face;
use rustybuzz::ttf_parser::{self, GlyphId, OutlineBuilder};
use tiny_skia::{Path, PathBuilder, Transform};

use crate::error::{Result, error};
use crate::words;

static SYSTEM: LazyLock<Database> = LazyLock::new(|| {
    let mut fonts = Database::new();
    fonts.load_system_fonts();
    fonts
});

/// Once read, a font stays in memory.
pub(crate) struct Font {
    pub(super) family: String,
    pub(super) postscript_name: String,
    pub(super) data: &'static [u8],
    /// Within a collection.
    pub(super) index: u32,
    pub(super) face: Face<'static>,
}

impl fmt::Debug for Font {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.family)
    }
}

fn family(info: &FaceInfo) -> &str {
    info.families.first().map_or("", |(name, _)| name)
}

/// The system's faces, plain sans-serif ones first. Of a family for China, Japan and Korea, the
/// Japanese member comes first.
fn system_faces() -> Vec<&'static FaceInfo> {
    let mut faces: Vec<&FaceInfo> = SYSTEM.faces().collect();
    faces.sort_by_cached_key(|info| {
        let is_sans = ["Sans", "Gothic", "Arial"].iter().any(|word| family(info).contains(word));
        let oddity = (info.style != Style::Normal, info.weight.0.abs_diff(400), info.monospaced);
        let rest = (info.stretch != Stretch::Normal, !is_sans, !family(info).contains("JP"));
        (oddity, rest, info.post_script_name.clone())
    });
    faces
}

/// A font of bitmaps, as for emoji, has a glyph but no outline.
fn draws(face: &ttf_parser::Face, character: char) -> bool {
    let has_outline = |glyph| face.glyph_bounding_box(glyph).is_some();
    face.glyph_index(character).is_some_and(|id| character.is_whitespace() || has_outline(id))
}

impl Font {
    pub(super) fn built_in() -> &'static Self {
        static FONT: LazyLock<Font> = LazyLock::new(|| {
            let data = dejavu::sans_condensed::regular();
            Font {
                family: "DejaVu Sans Condensed".into(),
                postscript_name: "DejaVuSansCondensed".into(),
                data,
                index: 0,
                face: Face::from_slice(data, 0).expect("the built-in font is sound"),
            }
        });
        &FONT
    }

    fn load(info: &FaceInfo) -> Option<&'static Self> {
        static LOADED: LazyLock<Mutex<HashMap<fontdb::ID, Option<&Font>>>> =
            LazyLock::new(Mutex::default);
        let read = |data: &[u8], index| {
            let data: &'static [u8] = data.to_vec().leak();
            let (family, postscript_name) = (family(info).into(), info.post_script_name.clone());
            let face = Face::from_slice(data, index)?;
            Some(&*Box::leak(Box::new(Self { family, postscript_name, data, index, face })))
        };
        let mut loaded = LOADED.lock().unwrap_or_else(PoisonError::into_inner);
        *loaded.entry(info.id).or_insert_with(|| SYSTEM.with_face_data(info.id, read)?)
    }

    /// The plain face of an installed family.
    pub fn named(name: &str) -> Result<&'static Self> {
        if name.eq_ignore_ascii_case(&Self::built_in().family) {
            return Ok(Self::built_in());
        }
        let faces = system_faces();
        let is_named =
            |info: &&&FaceInfo| info.families.iter().any(|(own, _)| own.eq_ignore_ascii_case(name));
        let Some(info) = faces.iter().find(is_named) else {
            let known: std::collections::BTreeSet<_> = faces.iter().map(|f| family(f)).collect();
            return Err(words::unknown("installed font", name, known));
        };
        Self::load(info).ok_or_else(|| error!("cannot read the font `{name}`"))
    }

    /// An installed font that has the character.
    pub(super) fn with(character: char) -> Option<&'static Self> {
        let has_it = |data: &[u8], index| {
            ttf_parser::Face::parse(data, index).is_ok_and(|face| draws(&face, character))
        };
        let mut faces = system_faces().into_iter();
        Self::load(faces.find(|info| SYSTEM.with_face_data(info.id, has_it) == Some(true))?)
    }

    pub(super) fn has(&self, character: char) -> bool {
        self.face.glyph_index(character).is_some()
    }

    /// A length in the font's units, in ems.
    pub(super) fn ems(&self, units: impl Into<f64>) -> f64 {
        units.into() / f64::from(self.face.units_per_em())
    }

    /// `placing` takes ems to the scene. A space has no outline.
    pub(super) fn outline(&self, glyph: u16, placing: [f32; 6]) -> Option<Path> {
        let mut outline = Outline(PathBuilder::new());
        self.face.outline_glyph(GlyphId(glyph), &mut outline)?;
        let ([a, b, c, d, x, y], scale) = (placing, self.ems(1) as f32);
        outline.0.finish()?.transform(Transform::from_row(a, b, c, d, x, y).pre_scale(scale, scale))
    }
}

struct Outline(PathBuilder);

impl OutlineBuilder for Outline {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.0.close();
    }
}
