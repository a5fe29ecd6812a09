//! A scene as SVG. Text stays text, and nothing has an id, so that one page can hold many.

use base64::prelude::{BASE64_STANDARD, Engine};

use super::png::encode;
use super::scene::{Image, Item, Point, Rgb, Scene, Text};

/// About as wide as the built-in font, for a reader who lacks it.
const STAND_INS: &str = "Arial, Helvetica, sans-serif";

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

fn hex([red, green, blue]: Rgb) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn path(parts: &[Vec<Point>]) -> String {
    let part = |points: &Vec<Point>| {
        let places: Vec<String> = points.iter().map(|(x, y)| format!("{x:.2},{y:.2}")).collect();
        format!("M{}{}", places.join(" "), if points.len() == 1 { "h.01" } else { "" })
    };
    parts.iter().filter(|points| !points.is_empty()).map(part).collect()
}

fn text(Text { line, at: (x, y), anchor, size, is_turned }: &Text) -> String {
    let anchor = ["start", "middle", "end"][(2.0 * anchor) as usize];
    let turn = if *is_turned {
        format!(r#" transform="rotate(-90 {x:.2} {y:.2})""#)
    } else {
        String::new()
    };
    format!(
        r#"<text x="{x:.2}" y="{y:.2}" font-size="{size:.2}" text-anchor="{anchor}"{turn}>{}</text>"#,
        escaped(&line.text)
    )
}

fn image(image: &Image) -> String {
    let png =
        encode(image.pixels.as_flattened(), (image.columns as u32, image.rows() as u32), 72.0);
    let (place, data) = (image.place, BASE64_STANDARD.encode(png.unwrap_or_default()));
    format!(
        r#"<image x="{:.2}" y="{:.2}" width="{:.2}" height="{:.2}" preserveAspectRatio="none" xlink:href="data:image/png;base64,{data}"/>"#,
        place.left, place.top, place.width, place.height
    )
}

fn element(item: &Item) -> String {
    match item {
        Item::Lines(lines, stroke) => {
            let dashes: Vec<String> = stroke.dash_lengths().map(|x| format!("{x:.2}")).collect();
            let dashes = match dashes.join(" ") {
                none if none.is_empty() => none,
                lengths => format!(r#" stroke-dasharray="{lengths}""#),
            };
            let (colour, width) = (hex(stroke.colour), stroke.width);
            format!(
                r#"<path fill="none" stroke="{colour}" stroke-width="{width:.2}"{dashes} d="{}"/>"#,
                path(lines)
            )
        }
        Item::Areas(areas, colour, opacity) => {
            format!(
                r#"<path fill="{}" fill-opacity="{opacity}" d="{}"/>"#,
                hex(*colour),
                path(areas)
            )
        }
        Item::Text(own) => text(own),
        Item::Image(own) => image(own),
    }
}

impl Scene {
    /// The fonts in use, the main one first.
    fn families(&self) -> String {
        let mut uses: Vec<(&str, usize)> = Vec::new();
        for item in &self.items {
            let Item::Text(text) = item else { continue };
            for glyph in &text.line.glyphs {
                let count = usize::from(glyph.character.is_ascii());
                match uses.iter_mut().find(|(family, _)| *family == glyph.font.family) {
                    Some(known) => known.1 += count,
                    None => uses.push((&glyph.font.family, count)),
                }
            }
        }
        uses.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
        uses.iter()
            .map(|(family, _)| format!("'{}', ", escaped(family).replace('\'', "")))
            .collect()
    }

    pub fn to_svg(&self) -> String {
        let (width, height, families) = (self.width, self.height, self.families());
        let body: String = self.items.iter().map(|item| element(item) + "\n").collect();
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="{width:.2}pt" height="{height:.2}pt" viewBox="0 0 {width:.2} {height:.2}" font-family="{families}{STAND_INS}" stroke-linecap="round" stroke-linejoin="round">
<rect width="100%" height="100%" fill="#ffffff"/>
{body}</svg>
"##
        )
    }
}
