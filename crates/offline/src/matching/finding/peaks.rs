//! The lines in the spectrum of a note's start.

use crate::matching::signal::{Clip, Spectrum, median, peak};

const LOWEST_HERTZ: f32 = 22.0;
const HIGHEST_HERTZ: f32 = 16000.0;

/// So much of a note's start is left out, as its thump would blur the lines.
const SKIPPED_SECONDS: f32 = 0.02;

/// A line stands this far above its surroundings, which is 13 dB. Noise seldom does.
const PROMINENCE: f32 = 4.5;

#[derive(Clone, Copy, Debug)]
pub struct Line {
    pub hertz: f32,
    pub amplitude: f32,
    /// Its amplitude over that of its surroundings.
    pub prominence: f32,
}

impl Line {
    /// How far its frequency can be trusted, which grows with its prominence up to 50 dB.
    pub fn trust(&self) -> f32 {
        self.prominence.min(300.0).ln()
    }
}

#[derive(Clone)]
pub struct Peaks {
    /// From the lowest up.
    pub lines: Vec<Line>,
    pub resolution_hertz: f32,
    spectrum: Spectrum,
    /// The lines that rang before the note, and so are not its own.
    stale: Vec<Line>,
}

impl Peaks {
    /// The lines of a note's first `seconds`, without the ones that rang as strongly `before` it.
    pub fn of(note: &Clip, before: &[f32], seconds: f32) -> Self {
        let spectrum = Spectrum::of(note.between(SKIPPED_SECONDS, seconds), note.rate);
        let earlier =
            (before.len() as f32 > 0.1 * note.rate).then(|| Spectrum::of(before, note.rate));
        let (amplitudes, bin) = (&spectrum.amplitudes, |hertz: f32| {
            (hertz / spectrum.bin_hertz) as usize
        });
        let reach = bin(1.5 * spectrum.resolution_hertz).max(1);
        let floor = 5e-5 * peak(amplitudes);
        let (mut lines, mut stale) = (Vec::new(), Vec::new());
        for index in bin(LOWEST_HERTZ).max(reach)
            ..bin(HIGHEST_HERTZ).min(amplitudes.len().saturating_sub(reach))
        {
            let amplitude = amplitudes[index];
            if amplitude <= floor.max(amplitudes[index - 1])
                || amplitude < peak(&amplitudes[index - reach..=index + reach])
            {
                continue;
            }
            let hertz = spectrum.top_hertz(index);
            let around =
                spectrum.around(hertz, (14.0 * spectrum.resolution_hertz).max(0.03 * hertz));
            let prominence = amplitude / median(around.iter().copied()).max(floor / PROMINENCE);
            let line = Line {
                hertz,
                amplitude,
                prominence,
            };
            if (earlier.as_ref()).is_some_and(|it| peak(it.around(hertz, 1.0)) > 0.9 * amplitude) {
                stale.push(line);
            } else if prominence > PROMINENCE {
                lines.push(line);
            }
        }
        Self {
            lines,
            resolution_hertz: spectrum.resolution_hertz,
            spectrum,
            stale,
        }
    }

    /// The sum of the squared amplitudes of all that the note has above a frequency, lines or not.
    pub fn power_above(&self, hertz: f32) -> f32 {
        let Spectrum {
            amplitudes,
            bin_hertz,
            ..
        } = &self.spectrum;
        let bins = amplitudes.iter().skip((hertz / bin_hertz) as usize);
        let stale = self.stale.iter().filter(|line| line.hertz > hertz);
        bins.map(|it| it * it).sum::<f32>() * bin_hertz / self.resolution_hertz
            - stale.map(|line| line.amplitude.powi(2)).sum::<f32>()
    }

    /// Takes the lines that `is_other` picks for those of another note.
    pub fn set_aside(&mut self, is_other: impl Fn(&Line) -> bool) {
        self.stale
            .extend(self.lines.extract_if(.., |it| is_other(it)));
    }

    /// The lines within reach of a frequency.
    pub fn near(&self, hertz: f32, reach_hertz: f32) -> &[Line] {
        let place = |hertz: f32| self.lines.partition_point(|line| line.hertz < hertz);
        &self.lines[place(hertz - reach_hertz)..place(hertz + reach_hertz)]
    }
}
