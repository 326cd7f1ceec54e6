//! What must hold for any bytes, in every parser of the project's own. The property test here and
//! the coverage-guided fuzzer in `tools/fuzz/` both call it.

use std::io::Cursor;
use std::path::Path;

use super::audio::layout;
use super::midi::Song;
use crate::patch::{Mode, Param, Preset, Steps, Tuning, decode};

/// Panics if a parser panics on these bytes, or accepts them and gives a result that is not sound.
pub fn check_parsers(bytes: &[u8]) {
    if let Ok(song) = Song::parse(bytes) {
        assert!(song.seconds.is_finite());
        assert!(song.cues.is_sorted_by_key(|cue| cue.seconds));
        assert!(
            song.cues
                .iter()
                .all(|cue| (0.0..=song.seconds).contains(&cue.seconds))
        );
    }
    if let Ok(Some(layout)) = layout(&mut Cursor::new(bytes)) {
        assert!(layout.samples.start <= layout.samples.end);
        assert!(layout.samples.end <= bytes.len() as u64);
        assert!((1..=8).contains(&layout.format.sample_bytes));
    }
    check_text(&decode(bytes));
}

fn check_text(text: &str) {
    let mut tuning = Tuning::default();
    if tuning.set_scale("", text).is_ok() | tuning.set_keymap("", text).is_ok() {
        assert!(
            tuning
                .pitches()
                .0
                .iter()
                .flatten()
                .all(|pitch| pitch.is_finite())
        );
    }
    if let Ok(steps) = text.parse::<Steps>() {
        assert_eq!(steps.to_string().parse(), Ok(steps));
    }
    let parse = |text: &str| Preset::parse(Path::new("any"), text, Mode::Instrument);
    if let Ok(preset) = parse(text) {
        let saved = preset.to_toml();
        assert_eq!(parse(&saved).map(|again| again.to_toml()), Ok(saved));
    }
    if text.len() < 32 {
        for spec in Param::ALL.iter().map(|param| param.spec()) {
            if let Ok(value) = spec.parse(text) {
                assert_eq!(spec.clamp(value), value);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::{Index, select};
    use proptest::test_runner::RngSeed;

    const SEEDS: &[&[u8]] = &[
        include_bytes!("../../assets/demo.mid"),
        b"MThd\0\0\0\x06\0\x02\0\x01\xe7\x28MTrk\0\0\0\x0c\0\xf0\x01\xf7\0\x90<d\x10\xff\x2f\0",
        b"RIFF\x28\0\0\0WAVEfmt \x10\0\0\0\x01\0\x01\0\x44\xac\0\0\0\0\0\0\x02\0\x10\0data\x04\0\0\0abcd",
        b"FORM\0\0\0\0AIFFCOMM\0\0\0\x12\0\x01\0\0\0\x01\0\x10\x40\x0e\xac\x44\0\0\0\0\0\0SSND\0\0\0\x0a\0\0\0\0\0\0\0\0ab",
        b"! scale\nThree\n3\n100.5\n3/2\n2\n",
        b"3\n0\n127\n60\n60\n261.6\n3\n0\nx\n2\n",
        b"format = 1\nsteps = '0 (3@9) -'\n[values]\ndecay = '1,5 s'\n[scale]\ntext = \"\\n1\\n2\"",
        b"-1,250 ms",
        b"Db3",
    ];

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 20_000,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn damaged_files_are_refused_or_read_soundly(
            seed in select(SEEDS),
            edits in prop::collection::vec(
                (any::<Index>(), 0..3usize, prop::option::of(any::<u8>())),
                0..4,
            ),
        ) {
            let mut bytes = seed.to_vec();
            for (place, removed, inserted) in edits {
                let start = place.index(bytes.len() + 1);
                bytes.splice(start..(start + removed).min(bytes.len()), inserted);
            }
            super::check_parsers(&bytes);
        }
    }
}
