//! CLAP's own rules.

use test_host::clack_extensions::note_name::{NoteNameBuffer, PluginNoteName};
use test_host::clack_extensions::note_ports::{NoteDialects, NotePortInfoBuffer, PluginNotePorts};
use test_host::clack_extensions::render::{PluginRender, RenderMode};
use test_host::{Address, Message, param_id};

use crate::rig::*;
use crate::spectrum::*;

#[test]
fn a_value_or_a_state_outlasts_modulation_that_holds_the_parameter_at_its_end() {
    for is_by_state in [false, true] {
        let (mut plugin, tune) = (string(""), param_id("tune"));
        plugin
            .flush(&[Message::Modulation(test_host::Address::ANY, tune, 1.0)])
            .unwrap();
        if is_by_state {
            let state = string("tune=415").control.save().unwrap();
            plugin.control.load(&state).unwrap();
        } else {
            plugin.set("tune=415").unwrap();
        }
        assert_eq!(plugin.control.shown("tune").unwrap(), "415 Hz");
        plugin
            .flush(&[Message::Modulation(test_host::Address::ANY, tune, 0.0)])
            .unwrap();
        let lowered = pitch_at(415.0);
        assert_pitches(
            span(&plugin.left(1.0, &[on(0.2, 69)]), 0.3..1.0),
            &[lowered],
        );
    }
}

#[test]
fn a_flush_that_starts_the_sequencer_wakes_the_host() {
    let mut plugin = string("");
    plugin.assert_dies_within(0.0);
    plugin.sleep();
    plugin.set("decay=2").unwrap();
    assert_eq!(plugin.requests().wakings, 0);
    plugin.set("seq_run=On").unwrap();
    assert!(plugin.requests().wakings > 0);
}

#[test]
fn the_note_port_declares_mpe() {
    for kind in KINDS {
        let mut plugin = kind.open();
        let ports: PluginNotePorts = plugin.control.extension().unwrap();
        let (handle, mut buffer) = (
            plugin.control.instance.plugin_handle(),
            NotePortInfoBuffer::new(),
        );
        let dialects = ports
            .get(&handle, 0, true, &mut buffer)
            .unwrap()
            .supported_dialects;
        assert!(
            dialects.contains(NoteDialects::CLAP | NoteDialects::MIDI | NoteDialects::MIDI_MPE)
        );
    }
}

#[test]
fn a_key_struck_again_without_ids_is_not_reported_while_it_sounds() {
    let mut plugin = string("");
    plugin.left(0.6, &[on(0.0, 60), off(0.1, 60), on(0.11, 60)]);
    assert_eq!(plugin.ended(), []);
    plugin.left(2.0, &[off(0.0, 60)]);
    assert!(plugin.ended().contains(&Address::key(60)));
}

#[test]
fn the_effect_ends_its_notes_too() {
    for setting in ["res_midi=Off", "res_midi=Chord"] {
        let (mut plugin, note) = (resonator(setting), Address::key(60).with_id(5));
        plugin.left(0.5, &[strike(0.0, note), Message::NoteOff(note).at(0.2)]);
        assert_eq!(plugin.ended(), [note], "{setting}");
    }
}

#[test]
fn notes_that_sound_as_processing_stops_or_resets_are_ended_once() {
    for is_reset in [false, true] {
        let (mut plugin, note) = (string(""), Address::key(60).with_id(5));
        plugin.left(0.1, &[strike(0.0, note)]);
        match is_reset {
            true => plugin.reset(),
            false => plugin.sleep(),
        }
        plugin.assert_dies_within(0.0);
        assert_eq!(plugin.ended(), [note]);
    }
}

#[test]
fn an_export_begins_from_silence_whatever_was_played_before_it() {
    for kind in KINDS {
        let mut plugin = kind.start("");
        let first = plugin.phrase();
        let render: PluginRender = plugin.control.extension().unwrap();
        let handle = &mut plugin.control.instance.plugin_handle();
        render.set(handle, RenderMode::Offline).unwrap();
        assert!(plugin.phrase() == first, "{kind:?}");
    }
}

#[test]
fn the_key_switches_are_named_while_they_are_on() {
    for (settings, count) in [("", 0), ("key_switches=On", 10)] {
        let mut plugin = string(settings);
        let names: PluginNoteName = plugin.control.extension().unwrap();
        let (handle, mut buffer) = (
            plugin.control.instance.plugin_handle(),
            NoteNameBuffer::new(),
        );
        assert_eq!(names.count(&handle), count);
        let third = names
            .get(&handle, 2, &mut buffer)
            .map(|it| (it.key.into_specific(), it.name.to_vec()));
        assert_eq!(third, (count > 0).then(|| (Some(12), b"Muted".to_vec())));
    }
}
