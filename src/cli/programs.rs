//! The factory preset for each General MIDI program.

/// `None` for the programs that have no pitch to speak of: drums and sound effects.
pub fn preset_name(program: u8) -> Option<&'static str> {
    // The standard's list counts from 1.
    Some(match program + 1 {
        1 | 3 => "Grand Piano",
        2 => "Upright Piano",
        4 => "Saloon Piano",
        5 => "Wurlitzer",
        6 => "Pianet",
        7 => "Harpsichord",
        8 => "Clavinet",
        12 => "Vibraphone",
        109 => "Kalimba",
        // Celesta, music box, marimba, xylophone; steel drums.
        9 | 11 | 13 | 14 | 115 => "Thumb Piano",
        // Glockenspiel, tubular bells; crystal; tinkle bell, agogo.
        10 | 15 | 99 | 113 | 114 => "Wire Bells",
        16 => "Hammered Dulcimer",
        // Organs, and pipes from the piccolo to the ocarina.
        17..=20 | 73..=80 => "Breath Pipe",
        // Free reeds, brass, reeds and synthesizer leads; bagpipe, shanai.
        21..=24 | 57..=72 | 81..=88 | 110 | 112 => "Reed Lead",
        25 => "Nylon Guitar",
        26 => "Steel Guitar",
        29 => "Palm Mute",
        27 | 28 => "Clean Electric",
        30 => "Crunch Guitar",
        31 => "Lead Guitar",
        32 => "Guitar Harmonics",
        // The acoustic bass, and timpani.
        33 | 48 => "Upright Bass",
        36 => "Fretless",
        37 | 38 => "Slap Bass",
        35 => "Picked Bass",
        34 => "Fingered Bass",
        39 | 40 => "Electric Bass",
        // The violin and the fiddle.
        41 | 111 => "Violin",
        42 => "Viola",
        43 => "Cello",
        44 => "Double Bass",
        45 => "Tremolo Strings",
        49 | 50 => "String Section",
        // Pizzicato strings, and the orchestra hit.
        46 | 56 => "Pizzicato",
        47 => "Harp",
        // Synthesized strings, voices and pads.
        51..=55 | 89..=96 => "Bowed Choir",
        // Synthesizer effects.
        97 | 98 | 100..=104 => "Aeolian Harp",
        105 => "Sitar",
        106 => "Guitar Banjo",
        107 => "Shamisen",
        108 => "Koto",
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::params::{Mode, Param};
    use crate::presets::Preset;

    #[test]
    fn every_pitched_program_has_a_preset_that_plays_only_its_notes() {
        for program in 0..115 {
            let name = preset_name(program).unwrap();
            let mut presets = Preset::factory(Mode::Instrument).iter();
            let patch = &presets.find(|preset| preset.name == name).unwrap().patch;
            assert!(
                !patch.is_on(Param::SeqRun) && !patch.is_on(Param::ResOn),
                "{name}"
            );
        }
        assert!((115..128).all(|program| preset_name(program).is_none()));
    }
}
