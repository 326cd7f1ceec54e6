//! A picture of each recording beside the engine's note.

use base64::prelude::{BASE64_STANDARD, Engine as _};

use super::likeness::{SECONDS, Spectrogram, height_of};
use super::{Matched, MatchedNote, dynamic_name};
use crate::patch::note_name;

const PANEL_WIDTH: f32 = 380.0;
const PANEL_HEIGHT: f32 = 170.0;
const LEFT: f32 = 56.0;
const TOP: f32 = 64.0;
const GAP: f32 = 14.0;
const ROW_HEIGHT: f32 = PANEL_HEIGHT + 52.0;

const RANGE_DB: f32 = 70.0;

/// From silence to the peak.
const COLOURS: [[f32; 3]; 5] = [
    [18.0, 19.0, 23.0],
    [38.0, 62.0, 88.0],
    [168.0, 88.0, 60.0],
    [232.0, 178.0, 84.0],
    [255.0, 250.0, 230.0],
];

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

fn png(spectrogram: &Spectrogram, peak_db: f32) -> Result<Vec<u8>, png::EncodingError> {
    const SHADES: usize = 64;
    let shade = |shade: usize| {
        let place = shade as f32 / SHADES as f32 * (COLOURS.len() - 1) as f32;
        let (dark, light) = (COLOURS[place as usize], COLOURS[place as usize + 1]);
        [0, 1, 2].map(|part| (dark[part] + (light[part] - dark[part]) * place.fract()) as u8)
    };
    let (columns, mut bytes) = (&spectrogram.columns, Vec::new());
    let rows = (0..columns[0].len()).rev();
    let levels = rows.flat_map(|band| columns.iter().map(move |column| column[band]));
    let pixel = |level: f32| {
        ((1.0 + (level - peak_db) / RANGE_DB).clamp(0.0, 1.0) * (SHADES - 1) as f32) as u8
    };
    let mut encoder = png::Encoder::new(&mut bytes, columns.len() as u32, columns[0].len() as u32);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette((0..SHADES).flat_map(shade).collect::<Vec<_>>());
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&levels.map(pixel).collect::<Vec<_>>())?;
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
        take.path.file_name().unwrap_or_default().display(),
    );
    let mut svg = label(LEFT, top + 12.0, "start", &title);
    let (top, bottom) = (top + 20.0, top + 20.0 + PANEL_HEIGHT);
    for (hertz, name) in [
        (200.0, "200"),
        (1000.0, "1k"),
        (3000.0, "3k"),
        (10000.0, "10 kHz"),
    ] {
        svg += &label(
            LEFT - 6.0,
            bottom + 4.0 - PANEL_HEIGHT * height_of(hertz),
            "end",
            name,
        );
    }
    for (spectrogram, left) in [
        (&likeness.recorded, LEFT),
        (&likeness.played, LEFT + PANEL_WIDTH + GAP),
    ] {
        let width =
            PANEL_WIDTH * spectrogram.columns.len() as f32 * spectrogram.hop_seconds / SECONDS;
        let picture = png(spectrogram, likeness.recorded.peak_db()).expect("the sizes agree");
        svg += &format!(
            "<image x='{left}' y='{top}' width='{width:.0}' height='{PANEL_HEIGHT}' \
             preserveAspectRatio='none' xlink:href='data:image/png;base64,{}'/>\n",
            BASE64_STANDARD.encode(picture)
        );
        for (share, anchor) in [(0.0, "start"), (0.5, "middle"), (0.98, "end")] {
            let seconds = format!("{:.0} s", share * SECONDS);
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
