//! A few seconds of music that show a preset off.

use tautline_engine::params::{Mode, Param, ResMidi};
use tautline_engine::performance::{Event, Note};

use super::{Family, Preset};

const SECONDS: f32 = 4.0;
const FADE_SECONDS: f32 = 0.5;
const STEP_SECONDS: f32 = 0.2;
/// The instrument that an effect is heard on.
const EFFECT_INPUT: &str = "Nylon Guitar";

/// Each note has its first step, its length in steps, its semitones above the root, and its velocity.
type Phrase = &'static [(u8, u8, u8, u8)];

#[rustfmt::skip]
const ARPEGGIO: Phrase = &[
    (0, 8, 0, 92), (1, 7, 7, 72), (2, 6, 12, 78), (3, 5, 16, 84), (4, 2, 19, 96), (6, 2, 17, 80),
    (8, 8, 0, 96), (8, 8, 7, 80), (8, 8, 12, 84), (8, 8, 16, 100),
];
#[rustfmt::skip]
const RIFF: Phrase = &[(0, 2, 0, 104), (3, 1, 0, 80), (4, 1, 7, 92), (5, 1, 10, 84), (6, 2, 12, 108), (8, 1, 7, 84), (9, 1, 5, 80), (10, 5, 0, 100)];
#[rustfmt::skip]
const MELODY: Phrase = &[(0, 4, 7, 80), (4, 1, 9, 76), (5, 1, 11, 82), (6, 2, 14, 98), (8, 8, 12, 90)];
const CHORD: Phrase = &[(0, 16, 0, 90), (0, 16, 7, 84), (0, 16, 16, 88)];

impl Preset {
    /// The phrase of its family, as frames of left and right. An effect is played a guitar's.
    pub fn phrase(&self, rate: f32) -> Vec<[f32; 2]> {
        let mut sides = [(); 2].map(|()| vec![0.0; (SECONDS * rate) as usize]);
        if self.mode == Mode::Effect {
            let guitar = Self::factory(Mode::Instrument)
                .iter()
                .find(|it| it.name == EFFECT_INPUT);
            guitar.into_iter().for_each(|it| it.play(rate, &mut sides));
        }
        self.play(rate, &mut sides);
        let [left, right] = sides;
        let frames = left.into_iter().zip(right).zip(0..);
        let fade = |frame: u32| ((SECONDS - frame as f32 / rate) / FADE_SECONDS).min(1.0);
        frames
            .map(|((left, right), frame)| [left, right].map(|it| it * fade(frame)))
            .collect()
    }

    fn play(&self, rate: f32, [left, right]: &mut [Vec<f32>; 2]) {
        let (phrase, root) = match self.family {
            _ if self.mode == Mode::Effect && self.patch.res_midi() == ResMidi::Off => (&[][..], 0),
            _ if self.mode == Mode::Effect || self.patch.is_on(Param::SeqRun) => (CHORD, 48),
            Family::Bass => (RIFF, 33),
            Family::Guitar => (ARPEGGIO, 48),
            _ if !self.patch.is_struck() => (MELODY, 55),
            _ => (ARPEGGIO, 55),
        };
        // A low instrument plays it in its own octave, and so does a high one.
        let (lowest, highest) = self.sound.range(&self.patch).map_or((root, 127), |it| {
            (i32::from(*it.start()), i32::from(*it.end()))
        });
        let fits = |root: &i32| {
            *root >= lowest && (root + 19 <= highest.min(lowest + 52) || *root < lowest + 12)
        };
        let root = [0, -12, 12, -24, 24]
            .map(|it| root + it)
            .into_iter()
            .find(fits)
            .unwrap_or(root);
        let mut events = Vec::new();
        for &(start, length, semitones, velocity) in phrase {
            let note = Note {
                channel: 0,
                key: root as u8 + semitones,
                id: None,
            };
            let frame = |step: u8| (f32::from(step) * STEP_SECONDS * rate) as usize;
            events.push((
                frame(start),
                Event::NoteOn {
                    note,
                    velocity: f32::from(velocity) / 127.0,
                },
            ));
            events.push((frame(start + length) - 1, Event::NoteOff(note.into(), 0.0)));
        }
        events.sort_by_key(|it| it.0);
        let (mut engine, mut done) = (self.engine(rate), 0);
        for (frame, event) in events {
            engine.process(&mut left[done..frame], &mut right[done..frame]);
            engine.handle(event);
            done = frame;
        }
        engine.process(&mut left[done..], &mut right[done..]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_factory_preset_has_a_phrase_that_is_heard_and_ends_softly() {
        for preset in Mode::ALL.into_iter().flat_map(Preset::factory) {
            let frames = preset.phrase(16_000.0);
            let peak = |frames: &[[f32; 2]]| {
                frames
                    .as_flattened()
                    .iter()
                    .fold(0.0, |most, it| it.abs().max(most))
            };
            assert!(
                (0.02..=1.0).contains(&peak(&frames)),
                "{}: {}",
                preset.name,
                peak(&frames)
            );
            assert!(peak(&frames[frames.len() - 2..]) < 1e-3, "{}", preset.name);
        }
    }
}
