//! A scene as a PDF of one page, with the glyphs that it uses embedded.

use std::io::Write;

use flate2::{Compression, write::ZlibEncoder};
use pdf_writer::types::{
    CidFontType, FontFlags, LineCapStyle, LineJoinStyle, SystemInfo, UnicodeCmap,
};
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref, Str};
use rustybuzz::ttf_parser::{GlyphId, RawFace, Tag};
use subsetter::GlyphRemapper;

use super::fonts::Font;
use super::scene::{Image, Item, Point, Rgb, Scene, Text};
use crate::error::{Result, error};

const IDENTITY: SystemInfo =
    SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };

/// The glyphs of one font that the page uses, numbered afresh.
struct Subset {
    font: &'static Font,
    glyphs: GlyphRemapper,
    characters: UnicodeCmap,
}

/// The file and its page so far. The page names each font, opacity and image by its position.
struct Writer {
    pdf: Pdf,
    next: Ref,
    page: Content,
    fonts: Vec<Subset>,
    opacities: Vec<f64>,
    images: Vec<Ref>,
}

fn compressed(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
    let done = encoder.write_all(bytes).and_then(|()| encoder.finish());
    done.map_err(|cause| error!("cannot draw the plot: {cause}"))
}

/// Finer digits would only lengthen the file.
fn rounded(length: f64) -> f32 {
    ((length * 100.0).round() / 100.0) as f32
}

impl Writer {
    fn trace(&mut self, parts: &[Vec<Point>]) {
        for points in parts {
            let Some((&(x, y), rest)) = points.split_first() else { continue };
            self.page.move_to(rounded(x), rounded(y));
            let dot = [(x + 0.01, y)];
            for &(x, y) in if rest.is_empty() { &dot[..] } else { rest } {
                self.page.line_to(rounded(x), rounded(y));
            }
        }
    }

    /// A grey is written as one, so that a press prints it with black ink alone.
    fn colour(&mut self, colour: Rgb) {
        match colour.map(|level| f32::from(level) / 255.0) {
            [r, g, b] if r == g && g == b => self.page.set_fill_gray(r).set_stroke_gray(r),
            [r, g, b] => self.page.set_fill_rgb(r, g, b).set_stroke_rgb(r, g, b),
        };
    }

    fn text(&mut self, text: &Text) {
        self.page.begin_text();
        for run in text.line.glyphs.chunk_by(|a, b| std::ptr::eq(a.font, b.font)) {
            let font = run[0].font;
            let k = self.fonts.iter().position(|known| std::ptr::eq(known.font, font));
            let k = k.unwrap_or_else(|| {
                let characters = UnicodeCmap::new(Name(b"Custom"), IDENTITY);
                self.fonts.push(Subset { font, glyphs: GlyphRemapper::new(), characters });
                self.fonts.len() - 1
            });
            self.page.set_font(Name(format!("F{k}").as_bytes()), 1.0);
            for glyph in run {
                let subset = &mut self.fonts[k];
                let is_new = subset.glyphs.get(glyph.id).is_none();
                let number = subset.glyphs.remap(glyph.id);
                if is_new {
                    subset.characters.pair(number, glyph.character);
                }
                self.page.set_text_matrix(text.placing(glyph.at)).show(Str(&number.to_be_bytes()));
            }
        }
        self.page.end_text();
    }

    fn image(&mut self, image: &Image) -> Result<()> {
        let is_grey = image.pixels.iter().all(|&[red, green, blue]| red == green && green == blue);
        let levels = image.pixels.as_flattened().iter().step_by(if is_grey { 3 } else { 1 });
        let (id, data) = (self.next.bump(), compressed(&levels.copied().collect::<Vec<_>>())?);
        let mut object = self.pdf.image_xobject(id, &data);
        object.filter(Filter::FlateDecode);
        object.width(image.columns as i32).height(image.rows() as i32).bits_per_component(8);
        object.color_space_name(Name(if is_grey { b"DeviceGray" } else { b"DeviceRGB" }));
        let place = image.place;
        let placing = [place.width, 0.0, 0.0, -place.height, place.left, place.bottom()];
        let name = format!("I{}", self.images.len());
        self.page.transform(placing.map(rounded)).x_object(Name(name.as_bytes()));
        self.images.push(id);
        Ok(())
    }

    fn draw(&mut self, item: &Item) -> Result<()> {
        self.page.save_state();
        match item {
            Item::Lines(lines, stroke) => {
                self.colour(stroke.colour);
                self.page.set_line_width(stroke.width as f32);
                self.page.set_dash_pattern(stroke.dash_lengths(), 0.0);
                self.trace(lines);
                self.page.stroke();
            }
            Item::Areas(areas, colour, opacity) => {
                self.colour(*colour);
                if *opacity < 1.0 {
                    self.page.set_parameters(Name(format!("O{}", self.opacities.len()).as_bytes()));
                    self.opacities.push(*opacity);
                }
                self.trace(areas);
                self.page.fill_nonzero();
            }
            Item::Text(text) => self.text(text),
            Item::Image(image) => self.image(image)?,
        }
        self.page.restore_state();
        Ok(())
    }

    /// As a composite font, whose codes are the new numbers of the glyphs (ISO 32000-1, 9.7).
    fn embed(&mut self, Subset { font, glyphs, characters }: Subset) -> Result<Ref> {
        let [whole, inner, descriptor, file, unicode] = [(); 5].map(|()| self.next.bump());
        let program = subsetter::subset(font.data, font.index, &glyphs).map_err(|cause| {
            error!("cannot embed the font `{}` ({cause}); choose another with `font`", font.family)
        })?;
        let cff = RawFace::parse(&program, 0).ok().and_then(|f| f.table(Tag::from_bytes(b"CFF ")));
        // Subsets that differ need names that differ, where one document holds several figures.
        let hash =
            glyphs.remapped_gids().fold(0_u32, |sum, id| sum.wrapping_mul(31) ^ u32::from(id));
        let tag: String =
            (0..6).map(|k| char::from(b'A' + (hash / 26_u32.pow(k) % 26) as u8)).collect();
        let name = format!("{tag}+{}", font.postscript_name);
        let (name, face) = (Name(name.as_bytes()), &font.face);
        let size = |units: i32| (1000.0 * font.ems(units)) as f32;

        let mut outer = self.pdf.type0_font(whole);
        outer.base_font(name).encoding_predefined(Name(b"Identity-H"));
        outer.descendant_font(inner).to_unicode(unicode);
        outer.finish();
        self.pdf.cmap(unicode, &characters.finish());

        let mut cid = self.pdf.cid_font(inner);
        cid.subtype(if cff.is_some() { CidFontType::Type0 } else { CidFontType::Type2 });
        cid.base_font(name).system_info(IDENTITY).font_descriptor(descriptor);
        if cff.is_none() {
            cid.cid_to_gid_map_predefined(Name(b"Identity"));
        }
        let advance = |id| size(face.glyph_hor_advance(GlyphId(id)).unwrap_or_default().into());
        cid.widths().consecutive(0, glyphs.remapped_gids().map(advance));
        cid.finish();

        let bounds = face.global_bounding_box();
        let [left, bottom, right, top] =
            [bounds.x_min, bounds.y_min, bounds.x_max, bounds.y_max].map(|x| size(x.into()));
        let (ascent, descent) = (size(face.ascender().into()), size(face.descender().into()));
        let mut about = self.pdf.font_descriptor(descriptor);
        about.name(name).flags(FontFlags::SYMBOLIC).bbox(Rect::new(left, bottom, right, top));
        about.italic_angle(0.0).ascent(ascent).descent(descent).cap_height(ascent).stem_v(80.0);
        about.pair(Name(if cff.is_some() { b"FontFile3" } else { b"FontFile2" }), file);
        about.finish();

        let data = compressed(cff.unwrap_or(&program))?;
        let mut stream = self.pdf.stream(file, &data);
        stream.filter(Filter::FlateDecode);
        match cff {
            Some(_) => stream.pair(Name(b"Subtype"), Name(b"CIDFontType0C")),
            None => stream.pair(Name(b"Length1"), program.len() as i32),
        };
        Ok(whole)
    }
}

impl Scene {
    pub fn to_pdf(&self) -> Result<Vec<u8>> {
        let (fonts, opacities, images) = Default::default();
        let (pdf, next, page) = (Pdf::new(), Ref::new(1), Content::new());
        let mut writer = Writer { pdf, next, page, fonts, opacities, images };
        let (width, height) = (self.width as f32, self.height as f32);
        writer.page.transform([1.0, 0.0, 0.0, -1.0, 0.0, height]);
        writer.page.set_line_cap(LineCapStyle::RoundCap).set_line_join(LineJoinStyle::RoundJoin);
        self.items.iter().try_for_each(|item| writer.draw(item))?;
        let subsets = std::mem::take(&mut writer.fonts).into_iter();
        let fonts: Vec<Ref> = subsets.map(|subset| writer.embed(subset)).collect::<Result<_>>()?;

        let Writer { mut pdf, mut next, page: content, opacities, images, .. } = writer;
        let [catalog, tree, leaf, contents] = [(); 4].map(|()| next.bump());
        // pdfTeX warns of any later version.
        pdf.set_version(1, 5);
        pdf.catalog(catalog).pages(tree);
        pdf.pages(tree).kids([leaf]).count(1);
        pdf.stream(contents, &compressed(&content.finish())?).filter(Filter::FlateDecode);
        let mut state = |&opacity: &f64| {
            let id = next.bump();
            pdf.ext_graphics(id).non_stroking_alpha(opacity as f32);
            id
        };
        let states: Vec<Ref> = opacities.iter().map(&mut state).collect();
        let mut page = pdf.page(leaf);
        page.parent(tree).media_box(Rect::new(0.0, 0.0, width, height)).contents(contents);
        let mut resources = page.resources();
        for (kind, letter, ids) in
            [("Font", 'F', fonts), ("ExtGState", 'O', states), ("XObject", 'I', images)]
        {
            let mut names = resources.insert(Name(kind.as_bytes())).dict();
            for (k, id) in ids.into_iter().enumerate() {
                names.pair(Name(format!("{letter}{k}").as_bytes()), id);
            }
        }
        resources.finish();
        page.finish();
        Ok(pdf.finish())
    }
}
