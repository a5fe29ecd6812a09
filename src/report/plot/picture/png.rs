//! A scene as PNG.

use tiny_skia::{
    Color, FillRule, IntSize, LineCap, LineJoin, Paint, Path, PathBuilder, Pixmap, PixmapPaint,
    StrokeDash, Transform,
};

use super::scene::{Image, Item, Point, Rgb, Scene};
use crate::error::{Result, ensure, error};

const MAX_PIXELS: f64 = 1e8;

/// From red, green and blue by rows. The file records its resolution, and so its size on paper.
pub(super) fn encode(pixels: &[u8], (width, height): (u32, u32), dpi: f64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut encoder = ::png::Encoder::new(&mut bytes, width, height);
    let per_metre = (dpi / 0.0254).round() as u32;
    let unit = ::png::Unit::Meter;
    encoder.set_color(::png::ColorType::Rgb);
    encoder.set_filter(::png::Filter::Up);
    encoder.set_pixel_dims(Some(::png::PixelDimensions { xppu: per_metre, yppu: per_metre, unit }));
    let written = encoder.write_header().and_then(|mut file| file.write_image_data(pixels));
    written.map_err(|cause| error!("cannot draw the plot: {cause}"))?;
    Ok(bytes)
}

fn paint([red, green, blue]: Rgb, opacity: f64) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, (255.0 * opacity).round() as u8);
    paint
}

fn path(points: &[Point]) -> Option<Path> {
    let (mut path, &(x, y)) = (PathBuilder::new(), points.first()?);
    path.move_to(x as f32, y as f32);
    points[1..].iter().for_each(|&(x, y)| path.line_to(x as f32, y as f32));
    if points.len() == 1 {
        path.line_to(x as f32 + 0.01, y as f32);
    }
    path.finish()
}

fn draw_image(canvas: &mut Pixmap, image: &Image, scale: Transform) -> Option<()> {
    let (place, columns, rows) = (image.place, image.columns, image.rows());
    let opaque = image.pixels.iter().flat_map(|&[red, green, blue]| [red, green, blue, 255]);
    let source =
        Pixmap::from_vec(opaque.collect(), IntSize::from_wh(columns as u32, rows as u32)?)?;
    let placing = scale
        .pre_translate(place.left as f32, place.top as f32)
        .pre_scale((place.width / columns as f64) as f32, (place.height / rows as f64) as f32);
    canvas.draw_pixmap(0, 0, source.as_ref(), &PixmapPaint::default(), placing, None);
    Some(())
}

fn draw(canvas: &mut Pixmap, item: &Item, scale: Transform) {
    match item {
        Item::Lines(lines, stroke) => {
            let pen = tiny_skia::Stroke {
                width: stroke.width as f32,
                line_cap: LineCap::Round,
                line_join: LineJoin::Round,
                dash: StrokeDash::new(stroke.dash_lengths().collect(), 0.0),
                ..Default::default()
            };
            // The time to fill an outline grows faster than its length, so a long one goes in parts.
            let most = if pen.dash.is_some() { usize::MAX } else { 200 };
            for line in lines {
                for first in (0..line.len().max(2) - 1).step_by(most) {
                    let last = first.saturating_add(most).saturating_add(1).min(line.len());
                    let Some(path) = path(&line[first..last]) else { continue };
                    canvas.stroke_path(&path, &paint(stroke.colour, 1.0), &pen, scale, None);
                }
            }
        }
        Item::Areas(areas, colour, opacity) => {
            for path in areas.iter().filter_map(|outline| path(outline)) {
                canvas.fill_path(&path, &paint(*colour, *opacity), FillRule::Winding, scale, None);
            }
        }
        Item::Text(text) => {
            let glyphs = text.line.glyphs.iter();
            for path in
                glyphs.filter_map(|glyph| glyph.font.outline(glyph.id, text.placing(glyph.at)))
            {
                canvas.fill_path(&path, &paint([0; 3], 1.0), FillRule::Winding, scale, None);
            }
        }
        Item::Image(image) => draw_image(canvas, image, scale).unwrap_or_default(),
    }
}

impl Scene {
    pub fn to_png(&self, dpi: f64) -> Result<Vec<u8>> {
        let [width, height] = [self.width, self.height].map(|points| (points * dpi / 72.0).round());
        ensure!(
            width * height <= MAX_PIXELS,
            "a PNG of {width} by {height} pixels is too large; lower `dpi`, or save as PDF"
        );
        let size = (width as u32, height as u32);
        let mut canvas =
            Pixmap::new(size.0, size.1).ok_or_else(|| error!("the PNG has no size"))?;
        canvas.fill(Color::WHITE);
        let scale = (dpi / 72.0) as f32;
        self.items
            .iter()
            .for_each(|item| draw(&mut canvas, item, Transform::from_scale(scale, scale)));
        let mut pixels = Vec::with_capacity(canvas.data().len() / 4 * 3);
        for pixel in canvas.data().as_chunks::<4>().0 {
            pixels.extend_from_slice(&pixel[..3]);
        }
        encode(&pixels, size, dpi)
    }
}
