//! What a host is told about the parameters, and how their values arrive.

use std::collections::BTreeSet;

use test_host::clack_extensions::params::ParamInfoFlags;
use test_host::{Message, param_id};

use crate::rig::*;
use crate::spectrum::*;

#[test]
fn each_plugin_shows_its_own_parameters_under_distinct_names() {
    for kind in KINDS {
        let params = kind.open().control.params().unwrap();
        let ids: BTreeSet<_> = params.iter().map(|param| param.id).collect();
        let names: BTreeSet<_> = params.iter().map(|param| &param.name).collect();
        assert_eq!([ids.len(), names.len()], [params.len(); 2]);

        let has = |id| ids.contains(&param_id(id));
        assert!(["tune", "res_note", "res_odd_4"].into_iter().all(has));
        for id in ["decay", "seq_run", "reverb_mix", "res_on", "gain"] {
            assert_eq!(has(id), kind == Kind::Instrument, "{id}");
        }
        assert_eq!(has("bypass"), kind == Kind::Effect);
        for param in &params {
            let is_bypass = param.id == param_id("bypass");
            assert_eq!(param.flags.contains(ParamInfoFlags::IS_BYPASS), is_bypass);
            assert_eq!(param.group.is_empty(), is_bypass, "{}", param.name);
            let is_retired = param.id == param_id("balanced");
            assert_eq!(param.flags.contains(ParamInfoFlags::IS_HIDDEN), is_retired);
            assert_eq!(
                param.flags.contains(ParamInfoFlags::IS_AUTOMATABLE),
                !is_retired
            );
        }
    }
}

/// Ardour stores automation by a parameter's place in the list.
#[test]
fn every_released_parameter_keeps_its_place() {
    let strings = (1..=4).flat_map(|string| {
        let names = "gain offset fine decay cutoff q pan odd".split(' ');
        names.map(move |name| format!("res_{name}_{string}"))
    });
    let strings = Vec::from_iter(strings).join(" ");
    let resonator =
        format!("res_dry res_wet res_note res_lfo_rate res_lfo_depth res_midi {strings}");
    let instrument = format!(
        "exciter timbre color pick_position pick_angle dynamic_level velocity tilt tilt_track \
        pick_track hardness_track weight click knock decay decay_track release brightness \
        brightness_track damping stiffness strings detune coupling octave_below body body_mix \
        low_cut polyphony voice_mode glide bend_range mpe vibrato_rate vibrato_depth tune seq_run \
        seq_sync seq_rate seq_root seq_length res_on {resonator} width pan pan_rate pan_depth \
        reverb_mix reverb_decay reverb_predelay reverb_damping gain \
        bow twang buzz sympathy voicing pickup pickup_position hammer_on strum strum_direction \
        mpe_lower mpe_upper mpe_range mpe_slide mix_controllers mts_esp res_follow balanced spread \
        res_even res_direct"
    );
    let effect = format!("tune {resonator} bypass mts_esp res_follow res_even res_direct");
    for (kind, ids) in KINDS.into_iter().zip([instrument, effect]) {
        let listed = kind.open().control.params().unwrap();
        for (place, id) in ids.split(' ').enumerate() {
            assert_eq!(listed[place].id, param_id(id), "{id} of {kind:?}");
        }
    }
}

#[test]
fn every_shown_value_can_be_typed_back() {
    for kind in KINDS {
        let control = &mut kind.open().control;
        for param in control.params().unwrap() {
            for step in 0..=997 {
                let value = param.max * f64::from(step) / 997.0;
                let shown = control.to_text(param.id, value).unwrap();
                let typed = control.to_value(param.id, &shown).unwrap();
                let again = control.to_text(param.id, typed).unwrap();
                assert_eq!(again, shown, "{}", param.name);
            }
        }
    }
}

#[test]
fn every_step_reads_back_exactly() {
    let mut plugin = Kind::Instrument.start("");
    for param in plugin.control.params().unwrap() {
        let is_stepped = param.flags.contains(ParamInfoFlags::IS_STEPPED);
        for step in (0..=param.max as u32).filter(|_| is_stepped).map(f64::from) {
            plugin.flush(&[Message::Param(param.id, step)]).unwrap();
            assert_eq!(plugin.control.value(param.id).unwrap(), step);
        }
    }
}

#[test]
fn what_a_musician_types_means_the_bare_number() {
    let control = &mut Kind::Instrument.open().control;
    for (id, typed, bare) in [
        ("decay", "250 ms", "0.25"),
        ("decay", "0,5", "0.5"),
        ("decay", "1000", "30"),
        ("res_cutoff_1", "2.5k", "2500"),
        ("res_dry", "-inf", "-60"),
        ("res_note", "C#3", "49"),
        ("res_note", "Db3", "49"),
        ("exciter", "hAMMER", "Hammer"),
    ] {
        let [typed, bare] = [typed, bare].map(|text| control.typed(id, text).unwrap());
        assert_eq!(typed, bare, "{id}");
    }
    for nonsense in ["", "long", "NaN"] {
        assert!(control.typed("decay", nonsense).is_err(), "{nonsense}");
    }
}

#[test]
fn a_default_that_is_typed_sounds_exactly_like_the_default() {
    for kind in KINDS {
        let mut typed = kind.start("tune=415 res_dry=-9 res_wet=3 res_cutoff_1=50");
        (typed.set("tune=440 res_dry=0 res_wet=-6 res_cutoff_1=6k")).unwrap();
        assert!(typed.phrase() == kind.start("").phrase(), "{kind:?}");
    }
}

#[test]
fn modulation_is_heard_and_is_not_saved() {
    let mut plugin = string("tune=415");
    let before = plugin.state();
    let to_the_top = Message::Modulation(test_host::Address::ANY, param_id("tune"), 1.0).at(0.0);
    let audio = plugin.left(1.0, &[to_the_top, on(0.0, 69)]);
    let raised = pitch_at(466.0);
    assert_pitches(span(&audio, 0.3..1.0), &[raised]);
    assert_eq!(plugin.state(), before);

    plugin.activate(RATE).unwrap();
    assert_pitches(&plugin.left(0.7, &[on(0.0, 69)]), &[raised]);
}

#[test]
fn remote_pages_begin_with_a_full_one_and_reach_every_parameter() {
    for kind in KINDS {
        let control = &mut kind.open().control;
        let pages = control.pages().unwrap();
        assert_eq!((pages[0].0.as_str(), pages[0].1.len()), ("Main", 8));
        let names: BTreeSet<_> = pages.iter().map(|(name, _)| name).collect();
        assert_eq!(names.len(), pages.len());

        let mut paged: BTreeSet<_> = pages.iter().flat_map(|(_, ids)| ids.clone()).collect();
        paged.extend((kind == Kind::Effect).then(|| param_id("bypass")));
        let mut all = control.params().unwrap();
        all.retain(|param| !param.flags.contains(ParamInfoFlags::IS_HIDDEN));
        assert_eq!(paged, all.iter().map(|param| param.id).collect());
    }
}
