//! The neck: its open strings and its frets, and their text, which is also their stored form.

use crate::params::{ValueError, excerpt, named_key, note_name, plain_minus};

/// The strings and the frets that notes are played on while the parameter `neck` is on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Neck {
    keys: [u8; Self::MOST_STRINGS],
    count: usize,
    frets: u8,
}

/// The place on the neck at which a note is played.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fingering {
    /// The string's place among [`Neck::open_strings`].
    pub string: u8,
    /// The semitones from the nut.
    pub fret: u8,
    /// The lowest fret at which any string has this pitch. Recorded notes are taken to be played there.
    pub usual_fret: u8,
    /// Whether the nut or the capo stops the string, and no finger.
    pub is_open: bool,
    pub has_frets: bool,
}

impl Default for Neck {
    /// A guitar's.
    fn default() -> Self {
        Self {
            keys: [40, 45, 50, 55, 59, 64, 0, 0, 0, 0, 0, 0],
            count: 6,
            frets: 22,
        }
    }
}

impl Neck {
    pub const MOST_STRINGS: usize = 12;
    pub const MOST_FRETS: u8 = 36;
    /// A neck without frets reaches so many semitones.
    const FRETLESS_REACH: u8 = 29;

    /// The key of each open string, from the side of the bass.
    pub fn open_strings(&self) -> &[u8] {
        &self.keys[..self.count]
    }

    /// A fretless neck has 0.
    pub fn frets(&self) -> u8 {
        self.frets
    }

    /// The most semitones by which a string can be stopped.
    pub fn reach(&self) -> u8 {
        if self.frets == 0 {
            Self::FRETLESS_REACH
        } else {
            self.frets
        }
    }

    /// The semitones that a hand covers beyond its first finger. Without frets the fingers lie further apart.
    pub fn stretch(&self) -> u8 {
        if self.frets == 0 { 5 } else { 3 }
    }

    /// Where one string has a key's pitch, if it has it at the capo or above.
    pub fn fingering(&self, string: usize, key: i32, capo: u8) -> Option<Fingering> {
        let fret_on = |open: &u8| u8::try_from(key - i32::from(*open)).ok();
        let fret = fret_on(self.open_strings().get(string)?)
            .filter(|fret| (capo..=self.reach().max(capo)).contains(fret))?;
        Some(Fingering {
            string: string as u8,
            fret,
            usual_fret: self.open_strings().iter().filter_map(fret_on).min()?,
            is_open: fret == capo,
            has_frets: self.frets > 0,
        })
    }

    /// The open strings by name, such as `E2 A2 D3 G3 B3 E4`.
    pub fn open_strings_text(&self) -> String {
        Vec::from_iter(
            self.open_strings()
                .iter()
                .map(|key| note_name((*key).into())),
        )
        .join(" ")
    }

    /// Reads notes by name or by number. A text that is wrong changes nothing.
    pub fn set_open_strings(&mut self, text: &str) -> Result<(), ValueError> {
        let wrong = |found: String| {
            ValueError(format!(
                "open_strings has {found}; write 1 to {} notes from C-1 to G9, such as \"E2 A2 D3 G3 B3 E4\"",
                Self::MOST_STRINGS
            ))
        };
        let read = |word: &str| {
            let key = named_key(word)
                .or(word.parse().ok())
                .filter(|key| (0..128).contains(key));
            key.map(|key| key as u8).ok_or_else(|| wrong(excerpt(word)))
        };
        let keys = plain_minus(text)
            .replace(',', " ")
            .split_whitespace()
            .map(read)
            .collect::<Result<Vec<_>, _>>()?;
        if !(1..=Self::MOST_STRINGS).contains(&keys.len()) {
            return Err(wrong(format!("{} notes", keys.len())));
        }
        (self.keys, self.count) = (
            std::array::from_fn(|string| keys.get(string).copied().unwrap_or(0)),
            keys.len(),
        );
        Ok(())
    }

    /// Reads a count of frets. A text that is wrong changes nothing.
    pub fn set_frets(&mut self, text: &str) -> Result<(), ValueError> {
        let count = text
            .trim()
            .parse()
            .ok()
            .filter(|count| *count <= Self::MOST_FRETS);
        self.frets = count.ok_or_else(|| {
            ValueError(format!(
                "frets is {}; write a whole number up to {}, or 0 for none",
                excerpt(text),
                Self::MOST_FRETS
            ))
        })?;
        Ok(())
    }
}

impl Fingering {
    /// The frets by which the note lies higher, and so on a thicker string, than it usually does.
    pub fn excess(&self) -> f32 {
        f32::from(self.fret - self.usual_fret)
    }

    /// The open string's length over the stopped one's.
    pub fn shortening(&self) -> f32 {
        (f32::from(self.fret) / 12.0).exp2()
    }
}
