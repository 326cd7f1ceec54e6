//! Takes the lines that are no music out of a spectrum: mains hum, and what is left between notes.

use super::spectrum::Line;

const MAINS_HERTZ: [f32; 2] = [50.0, 60.0];

/// A line this near to a harmonic of the mains may be hum. The first three are further than that
/// from every usual note, so one of them gives hum away.
const MAINS_TOLERANCE: f32 = 0.007;
const TELLING_HARMONICS: f32 = 3.0;

/// A line above this amplitude, −36 dBFS, is never taken for hum.
const LOUDEST_HUM: f32 = 0.016;

/// A line counts if it is within 46 dB of the loudest of late, which falls by 2 dB a second.
const FAINTEST_SHARE: f32 = 0.005;
const FALL_IN_A_HOP: f32 = 0.9966;

#[derive(Default)]
pub struct Background {
    loudest: f32,
}

impl Background {
    pub fn remove_from(&mut self, lines: &mut Vec<Line>) {
        for mains in MAINS_HERTZ {
            let harmonic = |line: &Line| {
                let number = (line.hertz / mains).round();
                let fits = (line.hertz / (number * mains) - 1.0).abs() < MAINS_TOLERANCE;
                fits.then_some(number)
            };
            let is_quiet = |line: &Line| line.amplitude < LOUDEST_HUM;
            let mut telling = lines
                .iter()
                .filter(|it| harmonic(it).is_some_and(|it| it <= TELLING_HARMONICS))
                .peekable();
            if telling.peek().is_some() && telling.all(is_quiet) {
                lines.retain(|line| harmonic(line).is_none() || !is_quiet(line));
            }
        }
        let amplitudes = lines.iter().map(|line| line.amplitude);
        self.loudest = amplitudes.fold(self.loudest * FALL_IN_A_HOP, f32::max);
        lines.retain(|line| line.amplitude > FAINTEST_SHARE * self.loudest);
    }
}
