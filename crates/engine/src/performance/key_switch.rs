//! The keys below a piano's lowest, which choose an articulation or strum while `key_switches` is on.

use crate::params::Articulation;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KeySwitch {
    Upstroke,
    Downstroke,
    /// The articulation holds for as long as the key does.
    Hold(Articulation),
}

impl KeySwitch {
    /// Each switch with its key and its name.
    pub const ALL: [(u8, &str, Self); 10] = [
        (10, "Upstroke", Self::Upstroke),
        (11, "Downstroke", Self::Downstroke),
        (12, "Muted", Self::Hold(Articulation::Muted)),
        (13, "Dead", Self::Hold(Articulation::Dead)),
        (14, "Harmonic", Self::Hold(Articulation::Harmonic)),
        (15, "Slur", Self::Hold(Articulation::Slur)),
        (16, "Slide", Self::Hold(Articulation::Slide)),
        (17, "Tremolo", Self::Hold(Articulation::Tremolo)),
        (18, "Short", Self::Hold(Articulation::Short)),
        (19, "Plucked", Self::Hold(Articulation::Plucked)),
    ];

    pub fn on_key(key: u8) -> Option<Self> {
        Self::ALL.iter().find(|row| row.0 == key).map(|row| row.2)
    }
}
