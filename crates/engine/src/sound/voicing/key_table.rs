//! A voicing spread over every key, so that a strike only has to look its tone up.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::blend::{Source, Sources};
use super::hybrid::{Tones, stretch_between};
use super::profile::{Profile, Survey};
use super::radiation::Radiation;
use super::table::Table;
use super::tone::Tone;
use crate::params::{Param, Patch};

/// Keys beyond these take the tone of the last.
const KEYS: RangeInclusive<u8> = 16..=112;

/// A dynamic is used for a key unless another was measured more than so many keys nearer to it.
const REACH_KEYS: u8 = 4;

/// This share of an unmeasured key's trends comes from all notes that are up to so many keys further
/// from it than the nearest. The rest is from its two neighbours.
const AROUND_SHARE: f32 = 0.8;
const AROUND_KEYS: f32 = 16.0;

/// The tones of every key. Clones of a table share them.
#[derive(Clone)]
pub struct KeyTable {
    reference: Patch,
    /// For each key, its tones from the softest up.
    keys: Arc<[Vec<Tone>]>,
    radiation: Arc<Radiation>,
    /// The voicing that `blend` goes to. The controls act on both as they do on the first.
    second: Option<Arc<KeyTable>>,
}

impl KeyTable {
    pub fn new(reference: &Patch, Table { notes, bowed }: &Table) -> Self {
        let survey = Survey::new(notes);
        let layers = (survey.profiles).chunk_by(|a, b| a.note.velocity == b.note.velocity);
        let tones = |key: u8| {
            let nearest = notes.iter().map(|note| note.key.abs_diff(key)).min();
            let reach = nearest.unwrap_or(0) + REACH_KEYS;
            let sources = layers.clone().map(|layer| {
                let [nearest, other] = neighbours(layer, key);
                Sources {
                    survey: &survey,
                    nearest,
                    other,
                    around: surroundings(layer, key),
                    key,
                }
            });
            let near = sources.filter(|it| it.nearest.profile.note.key.abs_diff(key) <= reach);
            near.map(|sources| sources.tone()).collect()
        };
        Self {
            reference: reference.clone(),
            keys: KEYS.map(tones).collect(),
            radiation: Arc::new(Radiation::new(bowed.as_ref(), &survey)),
            second: None,
        }
    }

    /// The controls at which the tones sound as they were measured.
    pub fn reference(&self) -> &Patch {
        &self.reference
    }

    pub fn with_second(&self, second: &Self) -> Self {
        Self {
            second: Some(Arc::new(second.clone())),
            ..self.clone()
        }
    }

    /// This table and the second, or this one twice.
    fn both(&self) -> [&Self; 2] {
        [self, self.second.as_deref().unwrap_or(self)]
    }

    pub fn radiations(&self) -> [&Radiation; 2] {
        self.both().map(|it| &*it.radiation)
    }

    /// How far a struck note is from the plain string to a measured one. A voicing with only a bowed body has plain strings.
    pub fn amount(&self, patch: &Patch) -> f32 {
        let [first, second] = self.both().map(|it| f32::from(!it.keys[0].is_empty()));
        patch.fraction(Param::Voicing) * (first + patch.fraction(Param::Blend) * (second - first))
    }

    /// The tones that a note is made from, as [`KeyTable::own_tones`] gives them. One between both voicings is made in `hybrid`.
    pub fn tones<'a>(
        &'a self,
        key: f32,
        velocity: f32,
        blend: f32,
        hybrid: &'a mut Tone,
    ) -> Option<Tones<'a>> {
        match [Some(self), self.second.as_deref()].map(|it| it?.own_tones(key, velocity)) {
            [Some(first), Some(second)] if blend > 0.0 && blend < 1.0 => {
                hybrid.become_hybrid([first, second], blend);
                Some((hybrid, hybrid, 0.0))
            }
            [first, second] if blend < 1.0 => first.or(second),
            [first, second] => second.or(first),
        }
    }

    /// The inharmonicity of a key's loudest tone.
    pub fn stretch(&self, key: f32, blend: f32) -> Option<f32> {
        let [first, second] = self
            .both()
            .map(|it| Some(it.own_tones(key, 1.0)?.0.stretch));
        Some(stretch_between(
            [first.or(second)?, second.or(first)?],
            blend,
        ))
    }

    /// The tone whose dynamic is nearest, the one on the other side, and how much of that counts.
    fn own_tones(&self, key: f32, velocity: f32) -> Option<Tones<'_>> {
        let key = (key.round() as u8).clamp(*KEYS.start(), *KEYS.end());
        let tones = &self.keys[usize::from(key - KEYS.start())];
        let softer = tones.iter().rfind(|tone| tone.velocity <= velocity);
        let louder = tones.iter().find(|tone| tone.velocity > velocity);
        let (Some(softer), Some(louder)) = (softer, louder) else {
            return softer.or(louder).map(|tone| (tone, tone, 0.0));
        };
        let share = (velocity - softer.velocity) / (louder.velocity - softer.velocity);
        Some(if share < 0.5 {
            (softer, louder, share)
        } else {
            (louder, softer, 1.0 - share)
        })
    }
}

/// The notes whose trends count for a key, with their weights. No two strokes of a player are alike,
/// so a key that was not measured is more surely like the mean of several than like one or two.
fn surroundings<'a>(layer: &'a [Profile<'a>], key: u8) -> Vec<Source<'a>> {
    let [nearest, other] = neighbours(layer, key);
    let away = |it: &Profile| f32::from(it.note.key.abs_diff(key));
    let least = away(nearest.profile);
    if least == 0.0 {
        return vec![nearest];
    }
    let nearness = |it: &Profile| (1.0 - (away(it) - least) / AROUND_KEYS).max(0.0).powi(2);
    let scale = AROUND_SHARE / layer.iter().map(nearness).sum::<f32>();
    let all = layer.iter().map(|profile| Source {
        profile,
        weight: scale * nearness(profile),
    });
    let own = [nearest, other].map(|it| Source {
        weight: (1.0 - AROUND_SHARE) * it.weight,
        ..it
    });
    all.chain(own).filter(|it| it.weight > 0.0).collect()
}

/// The notes on either side of a key, the nearer first, with their weights. `layer` is in the order
/// of its keys.
fn neighbours<'a>(layer: &'a [Profile<'a>], key: u8) -> [Source<'a>; 2] {
    let next = layer.partition_point(|profile| profile.note.key <= key);
    let (below, above) = (
        &layer[next.saturating_sub(1)],
        &layer[next.min(layer.len() - 1)],
    );
    let share = match above.note.key - below.note.key {
        0 => 0.0,
        gap => f32::from(key - below.note.key) / f32::from(gap),
    };
    let [below, above] =
        [(below, 1.0 - share), (above, share)].map(|(profile, weight)| Source { profile, weight });
    if share < 0.5 {
        [below, above]
    } else {
        [above, below]
    }
}
