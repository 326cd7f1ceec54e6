//! White noise that can be read at any index, so that a delayed copy needs no memory.

const SQRT_3: f32 = 1.732_050_8;

#[derive(Clone, Copy, Debug)]
pub struct Noise(u32);

/// The 32-bit finaliser of MurmurHash3.
#[inline(always)]
const fn scramble(mut bits: u32) -> u32 {
    bits = (bits ^ (bits >> 16)).wrapping_mul(0x85EB_CA6B);
    bits = (bits ^ (bits >> 13)).wrapping_mul(0xC2B2_AE35);
    bits ^ (bits >> 16)
}

impl Noise {
    pub const fn new(seed: u32) -> Self {
        Self(scramble(seed ^ 0x5EED_5EED))
    }

    /// The noise of one take. The first take's is [`Noise::new`]'s.
    pub fn of_take(seed: u32, take: u32) -> Self {
        Self::new(seed ^ scramble(take - 1))
    }

    /// Another noise that has nothing in common with this one. Each `number` gives its own.
    #[inline]
    pub fn stream(self, number: u32) -> Self {
        Self(scramble(
            self.0 ^ number.wrapping_mul(0x9E37_79B9) ^ 0xA511_E9B3,
        ))
    }

    /// A value between `least` and `most`, with all as likely.
    #[inline]
    pub fn between(self, index: i32, [least, most]: [f32; 2]) -> f32 {
        least + (most - least) * (0.5 + self.at(index) * (0.5 / SQRT_3))
    }

    /// A smooth curve that never repeats, with a variance of about one. It takes a new turn about once in each
    /// unit of `place`, which is not negative.
    #[inline]
    pub fn wander(self, place: f32) -> f32 {
        let place = place + self.between(-1, [0.0, 1.0]);
        let (index, x) = (place as i32, place - (place as i32) as f32);
        let [a, b, c, d] = [0, 1, 2, 3].map(|step| self.at(index.wrapping_add(step)));
        // A cubic B-spline, which keeps 0.48 of the variance of its points.
        let cubic = (d - a + 3.0 * (b - c)) * x + 3.0 * (a + c - 2.0 * b);
        ((cubic * x + 3.0 * (c - a)) * x + (a + 4.0 * b + c)) * (1.445 / 6.0)
    }

    /// Uniform, with a variance of one.
    #[inline(always)]
    pub fn at(self, index: i32) -> f32 {
        const GOLDEN_RATIO: u32 = 0x9E37_79B9;
        let bits = scramble(
            (index as u32)
                .wrapping_mul(GOLDEN_RATIO)
                .wrapping_add(self.0),
        );
        bits as i32 as f32 * (SQRT_3 / 2_147_483_648.0)
    }
}
