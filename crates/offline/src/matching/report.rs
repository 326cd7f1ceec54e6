//! A picture of each recording beside the engine's note.

use base64::prelude::{BASE64_STANDARD, Engine as _};

use super::building::{Matched, MatchedNote};
use super::finding::dynamic_name;
use super::picture::Picture;
use crate::params::note_name;

const PANEL_WIDTH: f32 = 380.0;
const PANEL_HEIGHT: f32 = 170.0;
const LEFT: f32 = 56.0;
const TOP: f32 = 64.0;
const GAP: f32 = 14.0;
const ROW_HEIGHT: f32 = PANEL_HEIGHT + 52.0;

fn escaped(text: &str) -> String {
    let printable = text.replace(char::is_control, " ");
    printable
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}

fn label(x: f32, y: f32, anchor: &str, text: &str) -> String {
    format!(
        "<text x='{x}' y='{y:.0}' text-anchor='{anchor}'>{}</text>\n",
        escaped(text)
    )
}

fn png(picture: &Picture) -> Result<Vec<u8>, png::EncodingError> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, picture.size[0] as u32, picture.size[1] as u32);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(Picture::palette().concat());
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&picture.shades)?;
    writer.finish()?;
    Ok(bytes)
}

fn row(note: &MatchedNote, top: f32) -> String {
    let (take, likeness) = (&note.take, &note.likeness);
    let title = format!(
        "{} {}, {:.1} dB apart: {}",
        note_name(take.key.into()),
        dynamic_name(note.velocity),
        likeness.distance_db,
        take.label.file_name().unwrap_or_default().display(),
    );
    let mut svg = label(LEFT, top + 12.0, "start", &title);
    let (top, bottom) = (top + 20.0, top + 20.0 + PANEL_HEIGHT);
    for (height, name) in Picture::frequency_marks() {
        svg += &label(
            LEFT - 6.0,
            bottom + 4.0 - PANEL_HEIGHT * height,
            "end",
            name,
        );
    }
    for (picture, left) in Picture::pair(likeness)
        .iter()
        .zip([LEFT, LEFT + PANEL_WIDTH + GAP])
    {
        let width = PANEL_WIDTH * picture.width;
        let picture = png(picture).expect("the sizes agree");
        svg += &format!(
            "<image x='{left}' y='{top}' width='{width:.0}' height='{PANEL_HEIGHT}' \
             preserveAspectRatio='none' xlink:href='data:image/png;base64,{}'/>\n",
            BASE64_STANDARD.encode(picture)
        );
        for ((share, seconds), anchor) in Picture::time_marks()
            .into_iter()
            .zip(["start", "middle", "end"])
        {
            svg += &label(left + share * PANEL_WIDTH, bottom + 14.0, anchor, &seconds);
        }
    }
    svg
}

impl Matched {
    /// An SVG file with a row for each note.
    pub fn report(&self) -> String {
        let width = LEFT + 2.0 * (PANEL_WIDTH + GAP);
        let height = TOP + ROW_HEIGHT * self.notes.len() as f32;
        let mut svg = format!(
            "<svg xmlns='http://www.w3.org/2000/svg' xmlns:xlink='http://www.w3.org/1999/xlink' \
             width='{width}' height='{height}' viewBox='0 0 {width} {height}' \
             font-family='sans-serif' font-size='12' fill='#d8d4cc'>\n\
             <rect width='{width}' height='{height}' fill='#1e2026'/>\n<g font-size='15'>\n"
        );
        let title = format!(
            "{}: {:.1} dB from its recordings",
            self.preset.name,
            self.distance_db()
        );
        svg += &label(LEFT, 24.0, "start", &title);
        svg += &label(LEFT + 0.5 * PANEL_WIDTH, 52.0, "middle", "Recorded");
        svg += &label(LEFT + GAP + 1.5 * PANEL_WIDTH, 52.0, "middle", "Tautline");
        svg += "</g>\n";
        for (index, note) in self.notes.iter().enumerate() {
            svg += &row(note, TOP + ROW_HEIGHT * index as f32);
        }
        svg + "</svg>\n"
    }
}
