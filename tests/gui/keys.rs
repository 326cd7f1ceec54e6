//! Who gets the computer's keys.

use crate::desk::{Desk, INSTRUMENT};
use crate::guests::{Clap, Guest, Vst3};
use crate::{DECAY_KNOB, DECAY_VALUE, in_both_formats};

in_both_formats!(the_host_gets_the_keys_that_the_editor_does_not_use);

fn the_host_gets_the_keys_that_the_editor_does_not_use<G: Guest>() {
    let mut desk = Desk::<G>::new(INSTRUMENT);
    desk.open();
    desk.click(DECAY_KNOB);
    let before = desk.value("decay");
    desk.press("ctrl+s ctrl+q Up space");
    desk.wait_for("the space bar", |desk| desk.keys.contains(&"space"));
    assert_eq!(desk.keys, ["ctrl", "s", "ctrl", "q", "space"]);
    assert!(desk.screen.has_editor() && desk.value("decay") > before);
}

fn type_a_value(desk: &mut Desk) {
    desk.press("2 5 0 space m s Return");
    desk.wait_for("the typed value", |desk| {
        desk.plugin.control.shown("decay").unwrap() == "250 ms"
    });
    desk.breathe();
    assert_eq!(desk.keys, [""; 0]);
}

#[test]
fn the_host_gets_no_key_while_a_value_is_typed() {
    let mut desk = Desk::<Clap>::new(INSTRUMENT);
    desk.open();
    desk.click(DECAY_VALUE);
    type_a_value(&mut desk);
    desk.press("space");
    desk.wait_for("the space bar", |desk| desk.keys == ["space"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_field_keeps_the_keys_when_the_click_gives_the_focus_to_the_host() {
    let mut desk = Desk::<Clap>::new(INSTRUMENT);
    desk.open();
    desk.click(DECAY_VALUE);
    desk.screen.take_focus();
    desk.breathe();
    desk.breathe();
    type_a_value(&mut desk);
}

#[test]
fn a_key_that_a_vst3_host_offers_is_taken_only_by_a_text_field() {
    const SPACE: i16 = 7;
    const RETURN: i16 = 4;
    let mut desk = Desk::<Vst3>::new(INSTRUMENT);
    desk.open();
    assert!(!desk.view.as_ref().unwrap().offer_key('\0', SPACE));
    let before = desk.value("decay");
    desk.click(DECAY_VALUE);
    for (character, code) in [('9', 0), ('\0', SPACE), ('s', 0), ('\0', RETURN)] {
        assert!(desk.view.as_ref().unwrap().offer_key(character, code));
    }
    desk.wait_for("the typed value", |desk| desk.value("decay") > before);
}
