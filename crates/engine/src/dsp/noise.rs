//! White noise that can be read at any index, so that a delayed copy needs no memory.

#[derive(Clone, Copy, Debug)]
pub struct Noise(u32);

/// The 32-bit finaliser of MurmurHash3.
#[inline(always)]
fn scramble(mut bits: u32) -> u32 {
    bits = (bits ^ (bits >> 16)).wrapping_mul(0x85EB_CA6B);
    bits = (bits ^ (bits >> 13)).wrapping_mul(0xC2B2_AE35);
    bits ^ (bits >> 16)
}

impl Noise {
    pub fn new(seed: u32) -> Self {
        Self(scramble(seed ^ 0x5EED_5EED))
    }

    /// Uniform, with a variance of one.
    #[inline(always)]
    pub fn at(self, index: i32) -> f32 {
        const GOLDEN_RATIO: u32 = 0x9E37_79B9;
        const SQRT_3: f32 = 1.732_050_8;
        let bits = scramble(
            (index as u32)
                .wrapping_mul(GOLDEN_RATIO)
                .wrapping_add(self.0),
        );
        bits as i32 as f32 * (SQRT_3 / 2_147_483_648.0)
    }
}
