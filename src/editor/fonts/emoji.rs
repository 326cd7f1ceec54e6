//! Emoji that the system's fonts hold as pictures, and not as outlines.

use std::io::Cursor;

use egui::{Color32, ColorImage, vec2};
use epaint::text::{GlyphBitmap, RasterizedGlyph};
use png::{ColorType, Decoder, Transformations};
use skrifa::bitmap::BitmapData;
use skrifa::instance::Size;
use skrifa::{FontRef, MetadataProvider};

/// A picture's height, and how far its top is above the baseline, against the font's size.
const HEIGHT: f32 = 1.15;
const ASCENT: f32 = 0.92;

/// A letter's picture, for text of so many pixels.
pub fn picture(font: &FontRef, letter: char, font_size: f32) -> Option<RasterizedGlyph> {
    let glyph = font.charmap().map(letter)?;
    let stored = (font.bitmap_strikes()).glyph_for_size(Size::new(font_size), glyph)?;
    let BitmapData::Png(bytes) = stored.data else {
        return None;
    };
    let image = resized(&decoded(bytes)?, (HEIGHT * font_size).ceil() as usize);
    Some(RasterizedGlyph {
        advance_px: image.width() as f32,
        bitmap: GlyphBitmap {
            image,
            offset_px: vec2(0.0, -(ASCENT * font_size).round()),
            is_color: true,
        },
    })
}

fn decoded(png: &[u8]) -> Option<ColorImage> {
    let mut decoder = Decoder::new(Cursor::new(png));
    decoder.set_transformations(Transformations::ALPHA | Transformations::STRIP_16);
    let mut reader = decoder.read_info().ok()?;
    let mut bytes = vec![0; reader.output_buffer_size()?];
    let frame = reader.next_frame(&mut bytes).ok()?;
    let size = [frame.width as usize, frame.height as usize];
    (frame.color_type == ColorType::Rgba)
        .then(|| ColorImage::from_rgba_unmultiplied(size, &bytes[..frame.buffer_size()]))
}

/// Each new pixel is the mean of the old ones that it covers.
fn resized(image: &ColorImage, height: usize) -> ColorImage {
    let size = [(image.width() * height).div_ceil(image.height()), height];
    let covered = |axis: usize, place: usize| {
        let (old, new) = (image.size[axis], size[axis]);
        place * old / new..((place + 1) * old).div_ceil(new)
    };
    let pixel = |index: usize| {
        let (columns, rows) = (covered(0, index % size[0]), covered(1, index / size[0]));
        let (count, mut sums) = (columns.len() * rows.len(), [0; 4]);
        for old in rows.flat_map(|row| columns.clone().map(move |column| image[(column, row)])) {
            sums = std::array::from_fn(|part| sums[part] + usize::from(old[part]));
        }
        let [red, green, blue, alpha] = sums.map(|sum| (sum / count) as u8);
        Color32::from_rgba_premultiplied(red, green, blue, alpha)
    };
    ColorImage::new(size, (0..size[0] * size[1]).map(pixel).collect())
}
