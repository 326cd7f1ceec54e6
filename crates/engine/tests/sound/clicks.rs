//! Nothing that a player or a host does makes a click.

use super::*;

#[test]
fn no_jump_of_an_instrument_parameter_clicks() {
    for extra in [
        "",
        "strings=3 res_on=On low_cut=80 pan_depth=30",
        "exciter=Morph",
        "pickup=100 width=100 sympathy=100",
    ] {
        let before = patch(&format!("{DARK} gain=-12 {extra}"));
        let mut rig = Rig::new(Mode::Instrument, RATE, &before);
        // The notes are soft, to stay below both limiters at any gain.
        // The sequencer starts notes of its own, and Morph's color opens up a waveform with edges.
        let adds_sound =
            |param| param == Param::SeqRun || (param == Param::Color && extra.contains("Morph"));
        for (param, value) in jumps(Mode::Instrument).filter(|(param, _)| !adds_sound(*param)) {
            let sound = rig.play(
                0.9,
                &[
                    on(0.0, 45, 0.2),
                    on(0.0, 57, 0.2),
                    (0.6011, Action::Set(param, value)),
                ],
            );
            assert_smooth(&sound, 0.6, (extra, param, value));
            rig.engine.set(param, before[param]);
        }
    }
}

#[test]
fn no_jump_of_an_effect_parameter_clicks() {
    let tone: Vec<f32> = (0..48000)
        .map(|frame| 0.005 * (frame as f32 * 0.0144).sin() * (frame as f32 / 4800.0).min(1.0))
        .collect();
    for (param, value) in jumps(Mode::Effect) {
        let sound = Rig::new(Mode::Effect, RATE, &Patch::default()).feed(
            0.9,
            &[(0.6011, Action::Set(param, value))],
            &tone,
        );
        assert_smooth(&sound, 0.6, (param, value));
    }
}

#[test]
fn no_change_of_preset_clicks() {
    for preset in Preset::factory(Mode::Instrument)
        .iter()
        .filter(|preset| !preset.patch.is_on(Param::SeqRun))
    {
        let changes = Param::ALL
            .iter()
            .map(|param| (0.6011, Action::Set(*param, preset.patch[*param])));
        let actions: Vec<_> = changes.chain([on(0.0, 57, 1.0)]).collect();
        assert_smooth(
            &Rig::instrument(DARK).play(0.9, &actions),
            0.6,
            &preset.name,
        );
    }
}

#[test]
fn no_way_of_ending_or_bending_a_note_clicks() {
    let choke = (0.6, Action::Play(Event::Choke(note(57).into())));
    let cases = [
        ("release=0.02", off(0.6, 57)),
        ("polyphony=1", on(0.6, 45, 0.01)),
        ("", on(0.6, 57, 0.01)),
        ("voice_mode=Legato glide=0", on(0.6, 69, 1.0)),
        ("bend_range=24", bend(0.6, -1.0)),
        ("bend_range=12", bend(0.6, 1.0)),
        ("bend_range=12 strings=3 detune=25", bend(0.6, -1.0)),
        ("bend_range=12 strings=2 octave_below=127", bend(0.6, -1.0)),
        ("res_on=On", control(0.6, 120, 0)),
        ("", choke),
        ("", control(0.6, 7, 0)),
        ("", control(0.6, 11, 10)),
        ("", control(0.6, 10, 127)),
        ("res_on=On", (0.6, Action::Play(Event::Reset))),
        ("res_on=On tune=415", (0.6, Action::Retune(Some(0.7)))),
        ("res_on=On", (0.6, Action::Retune(Some(-12.0)))),
        ("exciter=Hammer", on(0.6, 57, 0.2)),
        ("voice_mode=Legato hammer_on=100", on(0.6, 59, 1.0)),
        ("bend_range=24 width=100 stiffness=100", bend(0.6, -1.0)),
        ("bend_range=12 pickup=100 width=100", bend(0.6, 1.0)),
        ("bend_range=12 pickup=100 strings=2", bend(0.6, -1.0)),
    ];
    for (settings, (moment, action)) in cases {
        let mut rig = Rig::instrument(&format!("{DARK} {settings}"));
        for delay in [0.0, 0.0011, 0.0023] {
            assert_smooth(
                &rig.play(0.9, &[on(0.0, 57, 1.0), (moment + delay, action)]),
                moment,
                settings,
            );
        }
    }
}
