//! A spectrogram in colours, for the report and for the editor.

use super::likeness::{Likeness, SECONDS};
use super::spectrogram::{Spectrogram, height_of};

const SHADES: usize = 64;
const RANGE_DB: f32 = 70.0;

/// From silence to the peak.
const COLOURS: [[f32; 3]; 5] = [
    [18.0, 19.0, 23.0],
    [38.0, 62.0, 88.0],
    [168.0, 88.0, 60.0],
    [232.0, 178.0, 84.0],
    [255.0, 250.0, 230.0],
];

pub struct Picture {
    /// In pixels, across and down.
    pub size: [usize; 2],
    /// Places in the palette, row by row from the highest band down.
    pub shades: Vec<u8>,
    /// The share of the time axis that the note fills.
    pub width: f32,
}

impl Picture {
    /// The recording's and the model's, on one scale.
    pub fn pair(likeness: &Likeness) -> [Self; 2] {
        let peak_db = likeness.recorded.peak_db();
        [&likeness.recorded, &likeness.played].map(|it| Self::new(it, peak_db))
    }

    fn new(
        Spectrogram {
            columns,
            hop_seconds,
        }: &Spectrogram,
        peak_db: f32,
    ) -> Self {
        let rows = (0..columns[0].len()).rev();
        let levels = rows.flat_map(|band| columns.iter().map(move |column| column[band]));
        let shade = |level: f32| {
            ((1.0 + (level - peak_db) / RANGE_DB).clamp(0.0, 1.0) * (SHADES - 1) as f32) as u8
        };
        Self {
            size: [columns.len(), columns[0].len()],
            shades: levels.map(shade).collect(),
            width: columns.len() as f32 * hop_seconds / SECONDS,
        }
    }

    /// Red, green and blue for each shade.
    pub fn palette() -> [[u8; 3]; SHADES] {
        std::array::from_fn(|shade| {
            let place = shade as f32 / SHADES as f32 * (COLOURS.len() - 1) as f32;
            let (dark, light) = (COLOURS[place as usize], COLOURS[place as usize + 1]);
            [0, 1, 2].map(|part| (dark[part] + (light[part] - dark[part]) * place.fract()) as u8)
        })
    }

    /// The labels of the upright axis, each with its share of the height.
    pub fn frequency_marks() -> [(f32, &'static str); 4] {
        [
            (200.0, "200"),
            (1000.0, "1k"),
            (3000.0, "3k"),
            (10000.0, "10 kHz"),
        ]
        .map(|(hertz, name)| (height_of(hertz), name))
    }

    /// The labels of the time axis, each with its share of the width.
    pub fn time_marks() -> [(f32, String); 3] {
        [0.0, 0.5, 0.98].map(|share| (share, format!("{:.0} s", share * SECONDS)))
    }
}
