//! The strings, the players, the neck and the amplifier together, under random playing and automation.

use measure::peak;

use rand::prelude::*;

use super::*;
use tautline_engine::dsp::limiter::THRESHOLD;

const MOVED: [Param; 38] = {
    use Param::*;
    [
        Bow,
        Buzz,
        Twang,
        Sympathy,
        Pickup,
        PickupPosition,
        Timbre,
        Color,
        PickPosition,
        Brightness,
        Decay,
        Stiffness,
        Strings,
        Detune,
        OctaveBelow,
        Exciter,
        VoiceMode,
        Strum,
        Voicing,
        Life,
        AutoVibrato,
        Players,
        Noises,
        Jack,
        Stretch,
        DamperLeak,
        Neck,
        Capo,
        ChannelStrings,
        Articulation,
        KeySwitches,
        ChordShapes,
        SeqRun,
        SeqMode,
        SeqGate,
        SeqSwing,
        Amp,
        Drive,
    ]
};

fn random_value(random: &mut SmallRng, param: Param) -> f32 {
    let travel = [0.0, 1.0, random.random::<f32>()][random.random_range(0..3)];
    param.spec().denormalize(travel)
}

fn random_action(random: &mut SmallRng) -> Timed {
    let (time, param) = (
        random.random::<f64>(),
        MOVED[random.random_range(0..MOVED.len())],
    );
    match random.random_range(0u8..10) {
        0..3 => on(time, random.random_range(0u8..128), random.random::<f32>()),
        3 => off(time, random.random_range(0u8..128)),
        4 => control(
            time,
            [1, 2, 11, 64, 66, 68][random.random_range(0..6)],
            random.random_range(0u8..128),
        ),
        5 => bend(time, 2.0 * random.random::<f32>() - 1.0),
        6 if random.random_range(0u8..4) == 0 => {
            (time, Action::Voice(Voicing::factory().choose(random)))
        }
        _ => (time, Action::Set(param, random_value(random, param))),
    }
}

#[test]
fn nothing_runs_away_sticks_or_depends_on_the_block_size() {
    for seed in 0..150 {
        let mut random = SmallRng::seed_from_u64(seed);
        let rate = *[8000.0, 44100.0, 48000.0, 96000.0]
            .choose(&mut random)
            .unwrap();
        let mut start = patch("release=0.02 bend_range=24 reverb_mix=0 gain=-40");
        for param in MOVED {
            start.set(param, random_value(&mut random, param));
        }
        let mut actions = Vec::from_iter((0..80).map(|_| random_action(&mut random)));
        actions.extend([
            control(1.6, 64, 0),
            control(1.6, 66, 0),
            control(1.6, 123, 0),
            (1.6, Action::Set(Param::SeqRun, 0.0)),
        ]);
        let mut rig = Rig::new(Mode::Instrument, rate, &start);
        // A voice at 8 Hz takes seconds to be sure that it has ended.
        let sound = rig.play(6.0, &actions);
        assert!(sound.both().iter().all(|it| it.is_finite()), "seed {seed}");
        // The gain is low enough that it is not the limiter which holds the notes.
        assert!(peak(&sound.both()) < 0.25 * THRESHOLD, "seed {seed}");
        assert!(!rig.engine.is_sounding(), "seed {seed}");
        if seed % 5 == 0 {
            let mut other = Rig::new(Mode::Instrument, rate, &start);
            other.block_frames = 37;
            assert!(
                other.play(2.0, &actions).left == sound.span(0.0..2.0),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn a_bow_at_any_setting_keeps_its_string_going() {
    for seed in 0..200 {
        let mut random = SmallRng::seed_from_u64(seed);
        let mut rig = Rig::bare(RATE, "bow=On");
        for param in [
            Param::Timbre,
            Param::Color,
            Param::PickPosition,
            Param::Brightness,
            Param::Decay,
        ] {
            rig.engine.set(param, random_value(&mut random, param));
        }
        let sound = rig.hold(random.random_range(21u8..=108), 1.5);
        assert_within(sound.level_db(1.2..1.5), -55.0..-15.0, seed);
    }
}

#[test]
fn more_bowed_courses_than_there_are_rings_for_all_end() {
    let mut rig = Rig::bare(RATE, "bow=On strings=3 polyphony=128 release=0.02 gain=-30");
    let notes = (0..128).flat_map(|key| [on(0.001 * f64::from(key), key, 0.8), off(0.3, key)]);
    let sound = rig.play(2.0, &Vec::from_iter(notes));
    assert_within(sound.level_db(0.2..0.3), -50.0..-15.0, "");
    assert_eq!(rig.ended().len(), 128);
}
