//! Ready-made patterns for a held chord.

use crate::editor::session::Session;
use crate::params::{Param, SeqMode, StrumDirection};
use crate::sound::Steps;

/// The time of a strum, for a sound that has none yet.
const STRUM_SECONDS: f32 = 0.03;

pub struct ReadyMade {
    pub name: &'static str,
    mode: SeqMode,
    /// The values of `seq_sync`, `seq_swing` and `seq_gate`, as they are typed.
    timing: [&'static str; 3],
    steps: &'static str,
}

const fn strum(name: &'static str, timing: [&'static str; 3], steps: &'static str) -> ReadyMade {
    ReadyMade {
        name,
        mode: SeqMode::Strum,
        timing,
        steps,
    }
}

const fn pick(name: &'static str, sync: &'static str, steps: &'static str) -> ReadyMade {
    ReadyMade {
        name,
        mode: SeqMode::Arpeggio,
        timing: [sync, "0", "100"],
        steps,
    }
}

pub const PATTERNS: [ReadyMade; 13] = [
    strum(
        "Folk strum",
        ["1/8", "0", "100"],
        "0@108 - 0 4@78 - 4@84 0 3@76",
    ),
    strum(
        "Driving eighths",
        ["1/8", "0", "100"],
        "0@104 4@72 0@116 4@74",
    ),
    strum(
        "Ballad strum",
        ["1/16", "0", "100"],
        "0 - - - 0@88 - 0@80 3@68 0@94 - - 3@66 0@88 - 0@80 3@70",
    ),
    strum(
        "Backbeat chuck",
        ["1/8", "0", "100"],
        "0@104 4@76 -1@110 4@82",
    ),
    strum("Shuffle", ["1/8", "33", "100"], "0 3@70 0@112 3@74"),
    strum(
        "Waltz strum",
        ["1/8", "0", "100"],
        "0@108 - 4@86 3@68 4@86 3@68",
    ),
    strum(
        "Reggae chop",
        ["1/16", "15", "60"],
        "- - - - 4@112 -1@70 - -",
    ),
    strum(
        "Funk sixteenths",
        ["1/16", "8", "65"],
        "3@112 -1@70 -1@84 3 -1@88 -1@66 3@108 -1@70",
    ),
    pick(
        "Alternating thumb",
        "1/8",
        "0@108 3@80 2@94 4@86 0@102 3@78 2@92 4@82",
    ),
    pick(
        "Rising and falling",
        "1/8T",
        "0@106 1@82 2@86 3@94 2@80 1@78",
    ),
    pick(
        "Ballad picking",
        "1/8",
        "0@106 2@80 3@84 4@94 3@80 2@78 3@84 2@76",
    ),
    pick(
        "Forward roll",
        "1/16",
        "1@104 2@80 3@86 1@98 2@80 3@86 0@102 3@84",
    ),
    pick("Waltz picking", "1/8", "0@108 2@78 3@88 4@84 3@86 2@76"),
];

impl ReadyMade {
    /// Sets the steps and the sequencer's controls, and starts it. It is one change to undo.
    pub fn apply(&self, session: &mut Session) {
        let Ok(steps) = self.steps.parse::<Steps>() else {
            return;
        };
        session.edit_side(|side| side.sound.steps = steps);
        for (param, text) in [Param::SeqSync, Param::SeqSwing, Param::SeqGate]
            .into_iter()
            .zip(self.timing)
        {
            session.set(
                param,
                param.spec().parse(text).unwrap_or(param.spec().default),
            );
        }
        session.set(Param::SeqMode, f32::from(self.mode as u8));
        session.set(Param::SeqLength, self.steps.split(' ').count() as f32);
        session.set(Param::SeqRun, 1.0);
        if self.mode == SeqMode::Strum {
            session.set(
                Param::StrumDirection,
                f32::from(StrumDirection::Alternating as u8),
            );
            if session.patch()[Param::Strum] == 0.0 {
                session.set(Param::Strum, STRUM_SECONDS);
            }
        }
    }
}
