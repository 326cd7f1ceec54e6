//! One note of the engine, to set beside a recording.

use super::finding::note_start;
use super::signal::Clip;
use crate::params::Param;
use crate::performance::{Event, Note};
use crate::presets::Preset;

const RATE: f32 = 48000.0;

/// The preset's note, from its start. It is steady and in tune, and has no room.
pub fn play(preset: &Preset, key: u8, velocity: u8, seconds: f32) -> Clip {
    let mut engine = preset.engine(RATE);
    for param in [
        Param::ReverbMix,
        Param::Life,
        Param::AutoVibrato,
        Param::Stretch,
    ] {
        engine.set(param, 0.0);
    }
    engine.handle(Event::NoteOn {
        note: Note {
            channel: 0,
            key,
            id: None,
        },
        velocity: f32::from(velocity) / 127.0,
    });
    let [mut left, mut right] = [(); 2].map(|()| vec![0.0; ((seconds + 0.05) * RATE) as usize]);
    engine.process(&mut left, &mut right);
    let mut samples: Vec<f32> = left
        .iter()
        .zip(right)
        .map(|(left, right)| 0.5 * (left + right))
        .collect();
    samples.drain(..note_start(&samples[..(0.1 * RATE) as usize], 0.0, RATE));
    Clip {
        samples,
        rate: RATE,
    }
}
