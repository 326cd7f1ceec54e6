//! Saved state: whole, damaged, and from other releases.

use serde_json::{Value, json};
use test_host::{Message, Plugin};

use crate::rig::*;
use crate::spectrum::*;

/// An instance on which no parameter and no field is at its default.
pub fn edited(kind: Kind) -> Plugin {
    let mut plugin = kind.start("");
    let params = plugin.control.params().unwrap();
    let moved = params.iter().map(|param| {
        let is_high = param.default > param.max / 2.0;
        Message::Param(param.id, param.max * if is_high { 0.237 } else { 0.771 })
    });
    plugin.flush(&moved.collect::<Vec<_>>()).unwrap();
    plugin.set_field("steps", "3 - 5@20");
    plugin.set_field("tuning", &equal_tuning(17, ""));
    plugin.set_field("open_strings", "D2 A2 D3 G3");
    plugin.set_field("frets", "17");
    plugin.set_field("drawing", "2:-6 3*0.5");
    plugin.set_field("learnt", "res_wet=21");
    plugin.set_field("routes", "lfo_1>pitch=5 macro_2>res_wet=-20");
    plugin.set_field("macros", r#"["Air","","Größe \"2\"",""]"#);
    plugin.set_field("programs", "Favourites");
    plugin.set_field("unsaved", "true");
    plugin.set_field("zoom", "1.25");
    plugin.set_field("preset", "Lüte \"№ 1\" / 琴");
    plugin.set_field("editor", "{\"any\": \"text\"}");
    plugin
}

/// The state of an edited instance once it has loaded another.
fn after_loading(kind: Kind, state: &Value) -> Value {
    let mut plugin = edited(kind);
    plugin.control.load(&to_stream(state)).unwrap();
    assert!(peak(&plugin.phrase().concat()) <= 2.0);
    plugin.state()
}

#[test]
fn a_reopened_project_has_every_value_and_the_same_sound() {
    for kind in KINDS {
        let (mut first, usual) = (edited(kind), kind.open().state());
        let state = first.state();
        for part in ["params", "fields"] {
            for (key, value) in state[part].as_object().unwrap() {
                assert!(*value != usual[part][key] || key == "format", "{key}");
            }
        }
        let mut reopened = kind.restore(&first.control.save().unwrap());
        assert_eq!(reopened.state(), state);
        assert!(reopened.phrase() == first.phrase(), "{kind:?}");
    }
}

#[test]
fn what_a_state_omits_returns_to_its_default() {
    for kind in KINDS {
        let empty = json!({ "params": {}, "fields": {} });
        assert_eq!(after_loading(kind, &empty), kind.open().state());
    }
}

#[test]
fn values_out_of_range_are_clamped_and_those_of_the_wrong_type_take_the_default() {
    let mut plugin = Kind::Instrument.open();
    let params = json!({
        "gain": { "f32": 1e30 }, "decay": { "f32": -1e30 }, "polyphony": { "i32": i32::MIN },
        "strings": { "i32": 99_999 }, "exciter": { "i32": 4 }, "body": { "i32": -1 },
        "tune": { "string": "high" }, "damping": { "f32": 0.7 },
    });
    let state = json!({ "params": params, "fields": { "zoom": "1e9" } });
    plugin.control.load(&to_stream(&state)).unwrap();
    let mut expected = Kind::Instrument.start("gain=20 decay=0.05 polyphony=1 strings=3");
    expected.set_field("zoom", "2");
    assert_eq!(plugin.state(), expected.state());
}

#[test]
fn a_damaged_field_costs_the_others_nothing() {
    let (whole, usual) = (edited(Kind::Instrument).state(), string("").state());
    for field in ["steps", "tuning", "zoom"] {
        let bad_scale = json!({ "scale": { "name": "x", "text": "x\n2\n0/0\n" } });
        for damage in ["", "NaN", "{", "999@999", &bad_scale.to_string()] {
            let (mut damaged, mut expected) = (whole.clone(), whole.clone());
            damaged["fields"][field] = damage.into();
            expected["fields"][field] = usual["fields"][field].clone();
            assert_eq!(after_loading(Kind::Instrument, &damaged), expected);
        }
    }
}

#[test]
fn what_a_later_release_wrote_changes_no_sound_and_outlasts_a_save() {
    for kind in KINDS {
        let known = edited(kind).state();
        let mut later = known.clone();
        later["version"] = "9.0.0".into();
        later["extra"] = json!([1, 2]);
        later["fields"]["format"] = "7".into();
        later["fields"]["bow_hair"] = "horse".into();
        later["params"]["bow_force"] = json!({ "f32": 0.4 });
        let mut plugin = kind.restore(&to_stream(&later));
        assert!(plugin.phrase() == kind.restore(&to_stream(&known)).phrase());
        plugin.set("res_wet=-3").unwrap();
        let saved = plugin.state();
        assert_ne!(saved["params"], later["params"]);
        later["params"]["res_wet"] = saved["params"]["res_wet"].clone();
        later["version"] = known["version"].clone();
        assert_eq!(saved, later);
    }
}

#[test]
fn a_cut_off_state_is_refused_and_changes_nothing() {
    for kind in KINDS {
        let (mut plugin, other) = (edited(kind), kind.open().control.save().unwrap());
        let before = plugin.state();
        for length in (0..other.len()).step_by(37) {
            assert!(plugin.control.load(&other[..length]).is_err(), "{length}");
        }
        assert!(plugin.control.load(&[0xFF; 64]).is_err());
        assert_eq!(plugin.state(), before);
    }
}

#[test]
fn no_single_wrong_byte_in_a_state_harms_the_host() {
    for kind in KINDS {
        let mut plugin = edited(kind);
        let whole = plugin.control.save().unwrap();
        let mut loaded = 0;
        for (index, wrong) in (0..whole.len()).zip(b"9-e\"\0}".iter().cycle()) {
            let mut damaged = whole.clone();
            damaged[index] = *wrong;
            loaded += usize::from(plugin.control.load(&damaged).is_ok());
            let audio = plugin.play_with(0.002, &[on(0.0, 60)], &noise(0.002));
            assert!(peak(&audio.unwrap().concat()) <= 2.0, "byte {index}");
        }
        assert!(loaded > 100, "only {loaded} got past the JSON parser");
    }
}

#[test]
fn a_ringing_note_fades_under_another_state_and_goes_on_under_its_own() {
    let dark = "brightness=0 pick_angle=0 dynamic_level=-60";
    let other = string(&format!("{dark} gain=-24 pan=20 decay=3 tune=446")).state();
    let mut plugin = string(dark);
    let mut audio = plugin.left(0.6, &[on(0.0, 45)]);
    for state in [plugin.state(), other] {
        plugin.control.load(&to_stream(&state)).unwrap();
        audio.extend(plugin.left(0.5, &[]));
    }
    assert!(roughness_db(span(&audio, 0.5..1.5)) < -45.0);
    assert_pitches(span(&audio, 0.6..1.1), &[45.0]);
    assert!(peak(span(&audio, 1.2..1.6)) < 1e-4);
}

#[test]
fn a_state_that_runs_the_sequencer_wakes_the_host_and_leaves_the_project_saved() {
    let running = string("seq_run=On").control.save().unwrap();
    let mut plugin = string("");
    plugin.set_field("steps", "1 2");
    assert_eq!(plugin.requests().wakings, 0);
    plugin.control.load(&running).unwrap();
    plugin.control.idle();
    assert_eq!(plugin.requests().wakings, 1);
    assert_eq!(plugin.requests().unsaved_marks, 0);
}
