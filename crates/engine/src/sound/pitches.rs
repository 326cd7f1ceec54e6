//! The pitch of every key: all that the audio thread knows of a tuning.

/// Each key's pitch on the scale of equal-tempered key numbers, on which 69 is A4; `None` for a
/// silent key. The `tune` parameter moves all of them alike.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct KeyPitches(pub [Option<f64>; 128]);

impl Default for KeyPitches {
    fn default() -> Self {
        Self(std::array::from_fn(|key| Some(key as f64)))
    }
}

impl KeyPitches {
    /// A pitch that is not a number, as a faulty tuning master may give, counts as a silent key.
    pub fn get(&self, key: u8) -> Option<f64> {
        self.0
            .get(usize::from(key))?
            .filter(|pitch| !pitch.is_nan())
    }
}
