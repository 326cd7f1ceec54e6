//! Band-limited saw and triangle waves, read with an integer phase.

use std::f32::consts::{PI, TAU};
use std::sync::OnceLock;

const BITS: u32 = 12;
const LENGTH: usize = 1 << BITS;

/// The partials in each table, about a third of an octave apart. Eight samples to a cycle of the
/// highest keep the images of linear interpolation more than 60 dB down.
const PARTIALS: [usize; 24] = [
    1, 2, 3, 4, 5, 6, 8, 10, 13, 16, 20, 25, 32, 40, 50, 64, 80, 100, 128, 160, 200, 256, 360, 512,
];

/// One cycle, and its first sample again.
pub struct Table(Box<[f32; LENGTH + 1]>);

impl Table {
    #[inline(always)]
    pub fn at(&self, phase: u32) -> f32 {
        const FRACTION_BITS: u32 = 32 - BITS;
        let index = (phase >> FRACTION_BITS) as usize;
        let fraction = (phase & ((1 << FRACTION_BITS) - 1)) as f32 / (1 << FRACTION_BITS) as f32;
        self.0[index] + (self.0[index + 1] - self.0[index]) * fraction
    }
}

/// Both waves with the same partials. Each spans ±1 and has a sine as its fundamental.
pub struct Waves {
    pub saw: Table,
    pub triangle: Table,
}

pub struct Wavetables(Vec<Waves>);

impl Wavetables {
    /// The tables, which the first call computes and all instances share.
    pub fn shared() -> &'static Self {
        static TABLES: OnceLock<Wavetables> = OnceLock::new();
        TABLES.get_or_init(Self::compute)
    }

    fn compute() -> Self {
        let sine: [f32; LENGTH] = std::array::from_fn(|i| (TAU * i as f32 / LENGTH as f32).sin());
        let (mut saw, mut triangle) = (Box::new([0.0; LENGTH + 1]), Box::new([0.0; LENGTH + 1]));
        let mut waves = Vec::new();
        for partial in 1..=PARTIALS[PARTIALS.len() - 1] {
            let (saw_level, triangle_level) = Self::levels(partial);
            for index in 1..LENGTH / 2 {
                let value = sine[index * partial % LENGTH];
                saw[index] += saw_level * value;
                triangle[index] += triangle_level * value;
            }
            if PARTIALS.contains(&partial) {
                for index in 1..LENGTH / 2 {
                    saw[LENGTH - index] = -saw[index];
                    triangle[LENGTH - index] = -triangle[index];
                }
                waves.push(Waves {
                    saw: Table(saw.clone()),
                    triangle: Table(triangle.clone()),
                });
            }
        }
        Self(waves)
    }

    /// The amplitude of a partial of the saw and of the triangle.
    pub fn levels(partial: usize) -> (f32, f32) {
        let k = partial as f32;
        (
            2.0 / (PI * k),
            [0.0, 1.0, 0.0, -1.0][partial % 4] * 8.0 / (PI * k).powi(2),
        )
    }

    /// The fullest waves that stay below Nyquist at a period of so many frames.
    pub fn for_period(&self, period: f32) -> &Waves {
        let fitting = PARTIALS.partition_point(|partials| (*partials as f32) < 0.48 * period);
        &self.0[fitting.saturating_sub(1)]
    }
}
