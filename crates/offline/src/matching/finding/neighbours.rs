//! A take beside those of the keys around it. Its own distance cannot show that it is the wrong
//! thing, as a thud or a wrong octave is matched just as closely as a note.

use super::take::Take;
use crate::matching::signal::{Spectrum, median, peak, power_db};

/// A take is compared with so many others at most, which lie within so many keys, and needs some.
const MOST: usize = 8;
const REACH_KEYS: u8 = 14;
const FEWEST: usize = 3;

/// In half a second, a take may fall so much further than most of its neighbours.
const DOUBTFUL_FALL_DB: f32 = 12.0;
const WRONG_FALL_DB: f32 = 20.0;
const DOUBTFUL_CENTS: f32 = 40.0;
/// A take that is an octave too low has nothing where its odd partials should be.
const MISSING_DB: f32 = 30.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Doubt {
    /// It is so much shorter than its neighbours that it is no note of theirs.
    Thud,
    Short,
    OutOfTune,
    OctaveTooLow,
    /// The model's note is far from it.
    Unlike,
}

impl Doubt {
    /// It reads on from the note's name.
    pub fn cause(self) -> &'static str {
        match self {
            Self::Thud => "dies far sooner than any note near it; it may be muted, or a knock",
            Self::Short => {
                "dies sooner than the notes near it; a finger may have touched the string"
            }
            Self::OutOfTune => "is out of tune with the notes near it; check its key",
            Self::OctaveTooLow => "lacks every other partial; it may be the note an octave higher",
            Self::Unlike => {
                "has something that a free string lacks, such as buzz, noise or a second note"
            }
        }
    }
}

struct Traits {
    key: u8,
    fall_db: f32,
    cents: f32,
    /// The strongest of the first even partials over the strongest of the odd ones.
    evenness_db: f32,
}

impl Traits {
    fn of(take: &Take) -> Self {
        let spectrum = Spectrum::of(take.clip.between(0.03, 0.5), take.clip.rate);
        let strongest_db = |numbers: [f32; 3]| {
            let levels = numbers
                .map(|it| peak(spectrum.around(take.series.partial(it), 0.1 * take.series.hertz)));
            2.0 * power_db(peak(&levels))
        };
        Self {
            key: take.key,
            fall_db: if take.is_bowed { 0.0 } else { take.fall_db() },
            cents: take.cents(),
            evenness_db: strongest_db([2.0, 4.0, 6.0]) - strongest_db([1.0, 3.0, 5.0]),
        }
    }

    fn doubt(&self, all: &[Self]) -> Option<Doubt> {
        let mut near: Vec<_> = all
            .iter()
            .filter(|it| (1..=REACH_KEYS).contains(&it.key.abs_diff(self.key)))
            .collect();
        near.sort_by_key(|it| it.key.abs_diff(self.key));
        near.truncate(MOST);
        if self.evenness_db > MISSING_DB {
            return Some(Doubt::OctaveTooLow);
        } else if near.len() < FEWEST {
            return None;
        }
        // One of the neighbours may be a thud itself.
        near.sort_by(|a, b| b.fall_db.total_cmp(&a.fall_db));
        match self.fall_db - near[near.len() / 4].fall_db {
            WRONG_FALL_DB.. => Some(Doubt::Thud),
            DOUBTFUL_FALL_DB.. => Some(Doubt::Short),
            _ => {
                let away = self.cents - median(near.iter().map(|it| it.cents));
                (away.abs() > DOUBTFUL_CENTS).then_some(Doubt::OutOfTune)
            }
        }
    }
}

/// What speaks against each take.
pub fn doubts<'a>(takes: impl IntoIterator<Item = &'a Take>) -> Vec<Option<Doubt>> {
    let all: Vec<_> = takes.into_iter().map(Traits::of).collect();
    all.iter().map(|it| it.doubt(&all)).collect()
}
