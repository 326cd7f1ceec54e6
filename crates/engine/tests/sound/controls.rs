//! There is no dead control.

use tautline_engine::params::Group;

use super::*;

/// A patch in which a parameter has work to do.
fn stage(param: Param) -> &'static str {
    use Param::*;
    match param {
        Detune | Coupling | OctaveBelow => "strings=2",
        Glide => "voice_mode=Legato",
        HammerOn => "voice_mode=Legato decay=0.5",
        MpeLower | MpeUpper | MpeRange | MpeSlide => "mpe=On",
        StrumDirection => "strum=0.1",
        PickupPosition => "pickup=100",
        Sympathy => "decay=30 release=30",
        Noises => "exciter=Hammer release=0.02 velocity_curve=-100",
        Jack => "noises=100",
        Stretch => "stiffness=60",
        Capo | ChannelStrings => "neck=On",
        Drive => "amp=On",
        Take => "life=100",
        DamperLeak => "release=0.5",
        Articulation => "glide=0.1 decay=1",
        PanRate => "pan_depth=50",
        SeqSync | SeqRate | SeqRoot | SeqLength | SeqMode | SeqGate | SeqSwing => {
            "seq_run=On seq_rate=7"
        }
        // The strings are tuned to one of the keys, and to the tone in the input.
        ResEven => "res_on=On res_midi=Off res_note=C5 res_offset_2=7 res_fine_2=-45",
        ResLfoRate => "res_on=On res_lfo_depth=1",
        EnvRelease => "env_sustain=100 env_attack=0.005 release=3",
        EnvDecay | EnvAttack | EnvSustain | Lfo1Sync | Lfo2Sync | Lfo1Shape | Lfo2Shape => {
            "lfo_1_rate=5 lfo_2_rate=5"
        }
        _ if param.spec().group == Group::Modulation => "",
        _ if param.spec().is_in_effect && !param.spec().is_setup => "res_on=On",
        _ => "",
    }
}

#[test]
fn every_parameter_changes_the_sound() {
    let pressure = Event::Expression(note(72).into(), Expression::Pressure(1.0));
    let phrase = [
        control(0.0, 67, 60),
        on(0.0, 13, 0.5),
        off(0.12, 13),
        on(0.1, 48, 0.5),
        on(0.1, 52, 0.3),
        on(0.15, 72, 1.0),
        on(0.15, 64, 0.3),
        (0.15, Action::Play(pressure)),
        control(0.3, 1, 60),
        bend(0.3, 0.5),
        off(0.4, 48),
        off(0.4, 52),
        off(0.45, 72),
        off(0.45, 64),
    ];
    let controllers = [
        [0xb0, 7, 70],
        [0xb1, 74, 20],
        [0xe1, 0, 70],
        [0x91, 55, 100],
    ];
    let with_channels = [&phrase[..], &controllers.map(|bytes| midi(0.3, bytes))].concat();
    // Noise, and then a tone for the resonator to follow.
    let tone = (0..12000).map(|frame| 0.02 * (0.1 * frame as f32).sin());
    let input = Vec::from_iter(noise(0.3, RATE, 0.05).into_iter().chain(tone));
    for mode in Mode::ALL {
        // The plugins read this switch, and give the engine the master's pitches or withhold them.
        for param in mode.params().filter(|param| *param != Param::MtsEsp) {
            let (low, high) = param.spec().range.bounds();
            let mut values = vec![low, high];
            if let tautline_engine::params::Range::Choice(names) = param.spec().range {
                values = (0..names.len()).map(|index| index as f32).collect();
            }
            let mut rig = Rig::new(mode, RATE, &patch(stage(param)));
            if matches!(param, Param::Voicing | Param::Blend) {
                rig.edit_tables(|tables| {
                    tables.key_table = factory("Harp Piano").sound.tables().key_table
                });
            }
            if param.spec().group == Group::Modulation {
                let source = param
                    .spec()
                    .id
                    .get(..5)
                    .filter(|it| it.starts_with("lfo"))
                    .unwrap_or(param.spec().id);
                rig = rig.routed(&format!(
                    "{}>pitch=10",
                    if source.starts_with("env") {
                        "envelope"
                    } else {
                        source
                    }
                ));
            }
            let phrase = if param.spec().is_setup {
                &with_channels
            } else {
                &phrase[..]
            };
            let play = |value: &f32| {
                rig.engine.set(param, *value);
                rig.feed(0.8, phrase, &input).both()
            };
            let sounds: Vec<_> = values.iter().map(play).collect();
            for (index, sound) in sounds.iter().enumerate() {
                for other in &sounds[..index] {
                    let change = measure::difference_db(other, sound);
                    assert!(
                        change > -35.0,
                        "{mode:?}, {param:?} at {}: {change:.1} dB",
                        values[index]
                    );
                }
            }
        }
    }
}
