//! What must hold for any bytes, in every parser of the project's own. The property test here and
//! the coverage-guided fuzzer in `xtask/fuzz/` both call it.

use std::path::Path;

use super::audio::check_containers;
use super::midi::{Cue, Role, Song, Tuner, split};
use crate::matching::sfz;
use crate::params::{Mode, Param};
use crate::performance::channels::Zones;
use crate::presets::{Preset, Tuning, decode};
use crate::sound::{KeyPitches, Steps};

/// Panics if a parser panics on these bytes, or accepts them and gives an impossible result.
pub fn check_parsers(bytes: &[u8]) {
    if let Ok(song) = Song::parse(bytes) {
        assert!(song.seconds.is_finite());
        assert!(song.cues.is_sorted_by_key(|cue| cue.seconds));
        assert!(
            song.cues
                .iter()
                .all(|cue| (0.0..=song.seconds).contains(&cue.seconds))
        );
        check_parts(&song);
    }
    check_containers(bytes).expect("bytes in memory can be read");
    check_text(&decode(bytes));
}

/// Every note goes to one part, and no tuning message gives a key an impossible pitch.
fn check_parts(song: &Song) {
    let seat = |role: &Role| Some((role.port, role.master, role.program));
    let parts = split(song, Zones::default(), usize::MAX, seat).expect("there is no limit");
    let notes = |cues: &[Cue]| cues.iter().filter(|cue| cue.message.is_note_on()).count();
    let dealt: usize = parts.iter().map(|part| notes(&part.cues)).sum();
    assert_eq!(dealt, notes(&song.cues));
    for part in parts {
        assert!(part.cues.is_sorted_by_key(|cue| cue.seconds));
        let mut tuner = Tuner::new(KeyPitches::default(), song.selects_tunings());
        for cue in &part.cues {
            let mut pitches = tuner.follow(&cue.message).into_iter().flat_map(|it| it.0);
            assert!(pitches.all(|pitch| pitch.is_some_and(|it| (-1.0..=128.0).contains(&it))));
        }
    }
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
    // Every include is the text itself, which is the worst that a library can hold.
    let mut includes = std::iter::repeat_n(text, 20);
    for region in sfz::regions(text, &mut |_| includes.next().map(str::to_owned)) {
        assert!(region.key < Some(128) && !region.sample.contains('\\'));
        assert!(!region.velocities.is_empty() && *region.velocities.end() < 128);
    }
    if let Ok(steps) = text.parse::<Steps>() {
        assert_eq!(steps.to_string().parse(), Ok(steps));
    }
    let parse = |text: &str| Preset::parse(Path::new("any"), text, Mode::Instrument);
    if let Ok(preset) = parse(text) {
        let saved = preset.to_toml();
        assert_eq!(parse(&saved).map(|again| again.to_toml()), Ok(saved));
        if let Some(voicing) = preset.sound.voicing {
            assert!(voicing.key_table().stretch(60.0, 0.0).is_some());
        }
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
        include_bytes!("../../../../assets/demo.mid"),
        b"MThd\0\0\0\x06\0\x02\0\x01\xe7\x28MTrk\0\0\0\x0c\0\xf0\x01\xf7\0\x90<d\x10\xff\x2f\0",
        b"RIFF\x28\0\0\0WAVEfmt \x10\0\0\0\x01\0\x01\0\x44\xac\0\0\0\0\0\0\x02\0\x10\0data\x04\0\0\0abcd",
        b"FORM\0\0\0\0AIFFCOMM\0\0\0\x12\0\x01\0\0\0\x01\0\x10\x40\x0e\xac\x44\0\0\0\0\0\0SSND\0\0\0\x0a\0\0\0\0\0\0\0\0ab",
        b"MThd\0\0\0\x06\0\0\0\x01\0\x32MTrk\0\0\0\x2d\0\xff\x21\x01\x01\0\xf0\x0a\x41\x10\x42\x12\x50\x1a\x15\x02\x0f\xf7\0\xf0\x0b\x7f\x7f\x08\x02\0\x01<<@\0\xf7\0\x90<d\0\xc0\x05\0\xff\x2f\0",
        b"caff\0\x01\0\0desc\0\0\0\0\0\0\0\x20\x40\xe7\x70\0\0\0\0\0lpcm\0\0\0\0\0\0\0\x02\0\0\0\x01\0\0\0\x01\0\0\0\x10data\0\0\0\0\0\0\0\x06\0\0\0\0ab",
        b"\0\0\0\x44moov\0\0\0\x3ctrak\0\0\0\x18tkhd\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\x01\0\0\0\0edts\0\0\0\0elst\0\0\0\0\0\0\0\x01\0\0\0\x09\0\0\x04\0\0\x01\0\0",
        b"[Exact Tuning]\nBaseFreq=8.2\nnote 0=0\nnote 2=1200.5\n",
        b"x\n1\n2/1\n! @ABL REFERENCE_PITCH 3 0 432\n! @TAUTLINE USE_REFERENCE_PITCH",
        b"! scale\nThree\n3\n100.5\n3/2\n2\n",
        b"3\n0\n127\n60\n60\n261.6\n3\n0\nx\n2\n",
        b"format = 1\nsteps = '0 (3@9) -'\n[values]\ndecay = '1,5 s'\n[scale]\ntext = \"\\n1\\n2\"",
        b"format = 2\n[voicing]\ntext = '''\nagainst decay 3 s\nnote 60 88 90\np 1 5 0 3 90 9 .5 9 0 4\np 3 9 1 9 0 20\nupper 9 1 0 99 40 50\nb 2 99 20 0 80\nthump 30 40'''",
        b"#define $K c#4\n<control>default_path=a\\ <group>lovel=9 xfout_lovel=70 /* */ #include \"$K\"\n<region>sample=$K b.wav key=$K tune=-120 // c",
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
