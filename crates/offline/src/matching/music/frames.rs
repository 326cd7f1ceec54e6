//! A take and all that sounds around it, as short spectra that can be turned back into sound.

use num_complex::Complex32;

use crate::matching::finding::Take;
use crate::matching::signal::{Clip, hann, restore, transform, window};

/// A window is four hops long, which parts the partials of a guitar's lowest string.
pub const HOP_SECONDS: f32 = 0.023;
const OVERLAP: usize = 4;
/// The frame whose middle lies on the note's start. The first one ends before that.
pub const START: usize = 3;
/// So many frames are made at most, which is 2.3 s.
const MOST_FRAMES: usize = 100;

pub struct Frames {
    pub bins: Vec<Vec<Complex32>>,
    hop: usize,
    rate: f32,
}

impl Frames {
    pub fn of(take: &Take) -> Self {
        let rate = take.clip.rate;
        let hop = 64 * (HOP_SECONDS * rate / 64.0).round() as usize;
        let (size, lead) = (OVERLAP * hop, (START + OVERLAP / 2) * hop);
        let before = &take.before[take.before.len().saturating_sub(lead)..];
        let samples = [
            &vec![0.0; lead - before.len()],
            before,
            &take.clip.samples,
            &take.after,
        ]
        .concat();
        let window = window(hann, size);
        let frame = |span: &[f32]| {
            transform(
                span.iter().zip(&window).map(|(it, weight)| it * weight),
                size,
            )
        };
        let bins = samples
            .windows(size)
            .step_by(hop)
            .take(MOST_FRAMES)
            .map(frame)
            .collect();
        Self { bins, hop, rate }
    }

    pub fn bin_hertz(&self) -> f32 {
        self.rate / (OVERLAP * self.hop) as f32
    }

    pub fn sizes(&self) -> Vec<Vec<f32>> {
        let sizes = |frame: &Vec<Complex32>| frame.iter().map(|it| it.norm_sqr().sqrt()).collect();
        self.bins.iter().map(sizes).collect()
    }

    /// The sound from the note's start on that has these phases and other sizes, for as long as those go.
    pub fn with_sizes(&self, sizes: &[Vec<f32>]) -> Clip {
        let (hop, window) = (self.hop, window(hann, OVERLAP * self.hop));
        let scale = hop as f32 / window.iter().map(|it| it * it).sum::<f32>();
        let mut samples = vec![0.0; (sizes.len() + OVERLAP) * hop];
        for (frame, (bins, sizes)) in self.bins.iter().zip(sizes).enumerate() {
            let resized = bins
                .iter()
                .zip(sizes)
                .map(|(bin, size)| bin * (size / bin.norm_sqr().sqrt().max(1e-12)));
            let sound = restore(resized.collect()).into_iter().zip(&window);
            for (sum, (sample, weight)) in samples[frame * hop..].iter_mut().zip(sound) {
                *sum += scale * weight * sample;
            }
        }
        samples.truncate((sizes.len() + 1) * hop);
        samples.drain(..(START + OVERLAP / 2) * hop);
        Clip {
            samples,
            rate: self.rate,
        }
    }
}
