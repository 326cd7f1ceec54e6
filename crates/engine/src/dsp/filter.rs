//! Scalar filters, all by the bilinear transform.

use std::f32::consts::PI;

/// tan(π · hertz / rate), with the frequency kept below Nyquist.
pub fn prewarp(hertz: f32, rate: f32) -> f32 {
    (PI * (hertz / rate).min(0.49)).tan()
}

/// A first-order filter with one gain far below its pole and another far above.
#[derive(Clone, Copy, Debug)]
pub struct Shelf {
    pub hertz: f32,
    pub low: f32,
    pub high: f32,
}

impl Shelf {
    pub const FLAT: Self = Self {
        hertz: 1000.0,
        low: 1.0,
        high: 1.0,
    };

    pub const fn low_pass(hertz: f32) -> Self {
        Self {
            hertz,
            low: 1.0,
            high: 0.0,
        }
    }

    pub const fn high_pass(hertz: f32) -> Self {
        Self {
            hertz,
            low: 0.0,
            high: 1.0,
        }
    }

    /// The power gain of the analogue filter, which is the same at every sample rate.
    pub fn power_at(&self, hertz: f32) -> f32 {
        let (pole, square) = (self.hertz * self.hertz, hertz * hertz);
        (self.low * self.low * pole + self.high * self.high * square) / (pole + square)
    }

    /// The phase of the analogue filter, in radians.
    pub fn phase_at(&self, hertz: f32) -> f32 {
        (self.high * hertz).atan2(self.low * self.hertz) - hertz.atan2(self.hertz)
    }

    /// The weights of the input, the last input and the last output.
    pub fn coefficients(&self, rate: f32) -> [f32; 3] {
        let g = prewarp(self.hertz, rate);
        [self.low * g + self.high, self.low * g - self.high, 1.0 - g]
            .map(|weight| weight / (1.0 + g))
    }
}

/// A running [`Shelf`].
#[derive(Clone, Copy, Debug, Default)]
pub struct FirstOrder {
    pub coefficients: [f32; 3],
    state: f32,
}

impl FirstOrder {
    pub fn new(coefficients: [f32; 3]) -> Self {
        Self {
            coefficients,
            state: 0.0,
        }
    }

    /// Changes the filter as it runs.
    pub fn set(&mut self, coefficients: [f32; 3]) {
        *self = Self {
            state: self.state,
            ..Self::new(coefficients)
        };
    }

    pub fn clear(&mut self) {
        self.state = 0.0;
    }

    #[inline(always)]
    pub fn tick(&mut self, input: f32) -> f32 {
        let [now, last, pole] = self.coefficients;
        let output = now * input + self.state;
        self.state = last * input + pole * output;
        output
    }
}

/// The coefficients of Simper's trapezoidal state-variable filter.
#[derive(Clone, Copy, Debug, Default)]
pub struct Svf {
    damping: f32,
    pub weights: [f32; 3],
}

pub struct SvfOutput {
    pub low: f32,
    pub high: f32,
}

impl Svf {
    /// `g` is the [`prewarp`]ed cutoff.
    pub fn new(g: f32, q: f32) -> Self {
        let first = 1.0 / (1.0 + g * (g + 1.0 / q));
        Self {
            damping: 1.0 / q,
            weights: [first, g * first, g * g * first],
        }
    }

    /// A tick of the band-pass, whose peak has a gain of one.
    #[inline(always)]
    pub fn band(&self, state: &mut [f32; 2], input: f32) -> f32 {
        let output = self.tick(state, input);
        input - output.low - output.high
    }

    #[inline(always)]
    pub fn tick(&self, state: &mut [f32; 2], input: f32) -> SvfOutput {
        let [a1, a2, a3] = self.weights;
        let drive = input - state[1];
        let band = a1 * state[0] + a2 * drive;
        let low = state[1] + a2 * state[0] + a3 * drive;
        *state = [2.0 * band - state[0], 2.0 * low - state[1]];
        SvfOutput {
            low,
            high: input - self.damping * band - low,
        }
    }
}
