//! Whatever buses and channels a host hands over, agreed or not.

use test_host::vst3::{self, Input};
use test_host::{Address, Side, Wiring};

use crate::bare::Bare;
use crate::rig::*;

/// Plays a block through every pair of sides, and checks each output channel that exists.
fn assert_takes_any_buses(kind: Kind, mut play: impl FnMut(&mut Wiring)) {
    let [signal, _] = noise(0.015);
    for input in Side::all() {
        for output in Side::all() {
            let mut wiring = Wiring::new(input.clone(), output.clone(), &signal);
            play(&mut wiring);
            let case = format!("{kind:?} from {input:?} to {output:?}");
            assert!(wiring.outputs().all(f32::is_finite), "{case}");
            let has_channel = |side: &Side| matches!(side, Side::Buses([1..=8, ..]));
            if has_channel(&output) && (has_channel(&input) || kind == Kind::Instrument) {
                assert!(measure::peak(wiring.output(0, 0)) > 0.01, "{case}");
            }
        }
    }
}

#[test]
fn clap_takes_any_buses() {
    for kind in KINDS {
        let bare = Bare::start(kind);
        assert_takes_any_buses(kind, |wiring| bare.play(wiring));
    }
}

#[test]
fn vst3_takes_any_buses_under_each_layout() {
    let effect = [(2, 2), (1, 2), (1, 1)].map(|layout| (Kind::Effect, layout));
    for (kind, (inputs, outputs)) in effect.into_iter().chain([(Kind::Instrument, (0, 2))]) {
        let mut plugin = vst3::Plugin::open(&kind.path());
        assert!(plugin.arrange(inputs, outputs));
        plugin.start(RATE);
        let note = [(0, Input::NoteOn(Address::key(57), 0.0))];
        assert_takes_any_buses(kind, |wiring| plugin.play_through(wiring, &note));
    }
}

/// Ardour agrees to one channel each way on a mono track, and then hands over two.
#[test]
fn a_mono_track_gets_the_same_effect_however_many_channels_come() {
    let [mut signal, _] = noise(0.05);
    signal.resize(RATE as usize / 4, 0.0);
    let [one, two] = [&[1], &[2]].map(|channels| {
        let mut plugin = vst3::Plugin::open(&Kind::Effect.path());
        assert!(plugin.arrange(1, 1));
        plugin.start(RATE);
        let mut wiring = Wiring::new(Side::Buses(channels), Side::Buses(channels), &signal);
        plugin.play_through(&mut wiring, &[]);
        wiring.output(0, 0).to_vec()
    });
    assert!(one == two);
    assert!(measure::peak(&one[one.len() / 2..]) > 1e-3, "nothing rings");
}
