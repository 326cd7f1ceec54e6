//! VST3's lists of parameters, programs and expressions, and its lines of automation.

use std::mem;

use ::vst3::Steinberg::Vst::NoteExpressionTypeIDs_::*;
use ::vst3::Steinberg::Vst::*;
use ::vst3::Steinberg::kResultOk;
use test_host::vst3::{Heard, Input, Plugin, text};
use test_host::{Address, param_id};

use crate::rig::*;
use crate::spectrum::*;

const NOTE: Address = Address {
    channel: 0,
    key: 60,
    id: 7,
};

fn with_programs() -> Plugin {
    let mut clap = Kind::Instrument.start("");
    clap.set_field("programs", "Factory");
    Kind::Instrument.restore_as_vst3(&clap.state())
}

/// Ardour stores automation by a parameter's place in the list, that of a controller too.
#[test]
fn the_hidden_parameters_keep_the_places_of_format_2() {
    for kind in KINDS {
        let shown = kind.open().control.params().unwrap();
        let shown = Vec::from_iter(shown.iter().map(|it| it.id));
        let first_new = shown
            .iter()
            .position(|it| *it == param_id("res_even"))
            .unwrap();
        let hidden = ((1 << 31) - 2080..1 << 31).chain([(1 << 31) - 2081]);
        let mut wanted = shown.clone();
        wanted.splice(first_new..first_new, hidden);
        let listed = Plugin::open(&kind.path()).params();
        assert!(listed.iter().map(|it| it.id).eq(wanted), "{kind:?}");
    }
}

#[test]
fn choices_are_marked_as_lists_in_both_formats() {
    let vst3 = Plugin::open(&Kind::Instrument.path()).params();
    let clap = Kind::Instrument.open().control.params().unwrap();
    for (id, is_list) in [
        ("exciter", true),
        ("res_midi", true),
        ("strings", false),
        ("bow", false),
        ("decay", false),
    ] {
        let flags = vst3.iter().find(|it| it.id == param_id(id)).unwrap().flags;
        assert_eq!(
            flags & ParameterInfo_::ParameterFlags_::kIsList != 0,
            is_list,
            "{id}"
        );
        let flags = clap.iter().find(|it| it.id == param_id(id)).unwrap().flags;
        assert_eq!(
            flags.bits() & clap_sys::ext::params::CLAP_PARAM_IS_ENUM != 0,
            is_list,
            "{id}"
        );
    }
}

#[test]
fn the_programs_have_the_names_of_their_presets() {
    let plugin = with_programs();
    let names = plugin.program_names();
    assert_eq!([&names[11], &names[127]], ["12 Nylon Guitar", "128 (none)"]);
    assert!(plugin.callbacks.heard().contains(&Heard::Programs));
    assert_eq!(
        Plugin::open(&Kind::Effect.path()).program_names()[0],
        "1 (none)"
    );
}

#[test]
fn a_host_that_restores_the_last_program_undoes_no_edit() {
    let (mut first, decay) = (with_programs(), param_id("decay"));
    let change = (0, first.program_change(0, 11));
    first.play(64, &[change]);
    let presets = first.value(decay);
    first.play(64, &[(0, Input::Param(decay, 0.125))]);

    let mut reopened =
        Kind::Instrument.restore_as_vst3(&serde_json::from_slice(&first.save()).unwrap());
    reopened.play(64, &[change]);
    assert_eq!(reopened.value(decay), 0.125);
    reopened.play(64, &[change]);
    assert_eq!(
        reopened.value(decay),
        presets,
        "a song's own change still counts"
    );
}

#[test]
fn automation_runs_in_lines_from_point_to_point_in_blocks_of_any_length() {
    let gain = |frames: usize| {
        let mut plugin = Kind::Instrument.restore_as_vst3(&string("exciter=Morph").state());
        plugin.play(24_000, &[(0, Input::NoteOn(NOTE, 0.0))]);
        let (id, start) = (param_id("gain"), plugin.value(param_id("gain")));
        let blocks = (1..=48_000 / frames).flat_map(|count| {
            let travel = start - 0.2 * (count * frames) as f64 / 48e3;
            let [left, _] = plugin.play(frames, &[(frames as i32 - 1, Input::Param(id, travel))]);
            left
        });
        let audio = Vec::from_iter(blocks);
        [0.2, 0.5, 0.8].map(|at| level_db(span(&audio, at..at + 0.1)))
    };
    let (fine, whole) = (gain(100), gain(48_000));
    assert!(
        fine[0] > fine[1] + 2.0 && fine[1] > fine[2] + 2.0,
        "{fine:?}"
    );
    for (fine, whole) in fine.into_iter().zip(whole) {
        assert_near(whole, fine, 0.1);
    }
}

#[test]
fn every_offered_expression_is_heard_and_says_whether_it_has_two_sides() {
    let play = |items: &[(i32, Input)]| {
        let mut plugin = Kind::Instrument.restore_as_vst3(&string("").state());
        plugin
            .play(24_000, &[&[(0, Input::NoteOn(NOTE, 0.0))], items].concat())
            .concat()
    };
    let plugin = Plugin::open(&Kind::Instrument.path());
    let offers = plugin
        .controller
        .cast::<INoteExpressionController>()
        .unwrap();
    // SAFETY: zeros make valid structs, which are the room for the answers.
    unsafe {
        assert_eq!(offers.getNoteExpressionCount(0, 0), 6);
        for index in 0..6 {
            let (mut info, mut shown, mut typed): (NoteExpressionTypeInfo, String128, f64) =
                mem::zeroed();
            assert_eq!(
                offers.getNoteExpressionInfo(0, 0, index, &mut info),
                kResultOk
            );
            let (kind, title) = (info.typeId, text(&info.title));
            let moved = play(&[(0, Input::Expression(NOTE.id, kind, 0.7))]);
            assert!(
                measure::difference_db(&play(&[]), &moved) > -30.0,
                "{title}"
            );
            let is_bipolar = info.flags
                & NoteExpressionTypeInfo_::NoteExpressionTypeFlags_::kIsBipolar as i32
                != 0;
            assert_eq!(
                is_bipolar,
                [kPanTypeID, kTuningTypeID].contains(&kind),
                "{title}"
            );
            offers.getNoteExpressionStringByValue(0, 0, kind, 0.7, &mut shown);
            offers.getNoteExpressionValueByString(0, 0, kind, shown.as_ptr(), &mut typed);
            assert_near(typed, 0.7, 1e-4);
        }
    }
}

#[test]
fn a_controllers_three_dimensions_are_mapped_to_expressions() {
    let plugin = Plugin::open(&Kind::Instrument.path());
    let mapping = plugin
        .controller
        .cast::<INoteExpressionPhysicalUIMapping>()
        .unwrap();
    let mut map = [0, 1, 2, 3].map(|id| PhysicalUIMap {
        physicalUITypeID: id,
        noteExpressionTypeID: 0,
    });
    let mut list = PhysicalUIMapList {
        count: 4,
        map: map.as_mut_ptr(),
    };
    // SAFETY: the list has as many entries as it says.
    let result = unsafe { mapping.getPhysicalUIMapping(0, 0, &mut list) };
    assert_eq!(result, kResultOk);
    let wanted = [
        kTuningTypeID,
        kBrightnessTypeID,
        kVibratoTypeID,
        kInvalidTypeID,
    ];
    assert_eq!(map.map(|it| it.noteExpressionTypeID), wanted);
}

#[test]
fn the_key_switches_are_listed_and_named_while_they_are_on() {
    let listed = |settings| {
        Kind::Instrument
            .restore_as_vst3(&Kind::Instrument.start(settings).state())
            .key_switches()
    };
    assert_eq!(listed(""), []);
    let switches = listed("key_switches=On");
    assert!(switches.iter().map(|it| it.0).eq(10..20));
    assert_eq!(switches[5], (15, "Slur".to_owned(), "Slur".to_owned()));
}
