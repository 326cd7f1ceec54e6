//! What the mouse does in the editor, as the host hears it.

use test_host::{Address, Message, Sent, param_id};

use crate::desk::{Desk, EFFECT, INSTRUMENT, Point};
use crate::guests::{Clap, Guest};
use crate::{DECAY_KNOB, PLAYER_TAB, in_both_formats};

const WET_KNOB: Point = [144, 155];
const MIDDLE_C: Point = [510, 598];
const THIRD_STEP_HIGH: Point = [300, 310];

in_both_formats!(
    a_drag_reaches_the_host_before_and_after_reopening,
    closing_in_mid_drag_ends_the_gesture,
    an_edited_step_marks_the_project_as_unsaved,
);

/// Does something to a knob, and checks that the host gets one gesture of rising values.
fn assert_rises<G: Guest>(desk: &mut Desk<G>, name: &str, act: impl FnOnce(&mut Desk<G>)) {
    let (id, before, known) = (param_id(name), desk.value(name), desk.edits().len());
    act(desk);
    desk.wait_for("the gesture's end", |desk| {
        desk.edits()[known..].contains(&Sent::End(id))
    });

    let sent = &desk.edits()[known..];
    let [Sent::Begin(begun), values @ .., Sent::End(ended)] = sent else {
        panic!("not one gesture: {sent:?}");
    };
    assert_eq!([*begun, *ended], [id; 2]);
    let last = values.iter().fold(before, |last, sent| match *sent {
        Sent::Value(to, value) if to == id && value > last => value,
        _ => panic!("{sent:?} follows {last}"),
    });
    assert!(last > before + 0.03, "from {before} to {last}");
    assert!((desk.value(name) - last).abs() < 1e-6);
}

pub fn turn_up(desk: &mut Desk<impl Guest>, name: &str, [x, y]: Point) {
    // A knob counts points, which grow with the window.
    let pixels = desk.screen.size()[1] as i32 / 32;
    assert_rises(desk, name, |desk| desk.drag([x, y], [x, y - pixels]));
}

fn a_drag_reaches_the_host_before_and_after_reopening<G: Guest>() {
    for (plugin, id, knob) in [
        (INSTRUMENT, "decay", DECAY_KNOB),
        (EFFECT, "res_wet", WET_KNOB),
    ] {
        let mut desk = Desk::<G>::new(plugin);
        for _ in 0..2 {
            desk.open();
            assert_eq!(desk.screen.size(), [1000, 640]);
            turn_up(&mut desk, id, knob);
            desk.close();
            assert!(!desk.screen.has_editor());
        }
    }
}

fn closing_in_mid_drag_ends_the_gesture<G: Guest>() {
    let (mut desk, [x, y]) = (Desk::<G>::new(INSTRUMENT), DECAY_KNOB);
    desk.open();
    assert_rises(&mut desk, "decay", |desk| {
        desk.pull([x, y], [x, y - 20]);
        desk.close();
        desk.let_go();
    });
}

fn an_edited_step_marks_the_project_as_unsaved<G: Guest>() {
    let mut desk = Desk::<G>::new(INSTRUMENT);
    desk.open();
    desk.click(PLAYER_TAB);
    let before = desk.save();
    assert!(!desk.is_unsaved());
    desk.click(THIRD_STEP_HIGH);
    desk.wait_for("the mark", |desk| desk.is_unsaved());
    assert_ne!(desk.save(), before);
}

#[test]
fn a_note_that_the_host_holds_outlasts_the_editor() {
    let mut desk = Desk::<Clap>::new(INSTRUMENT);
    for (id, typed) in [
        ("exciter", "Morph"),
        ("release", "0.02"),
        ("reverb_mix", "0"),
    ] {
        desk.set(id, typed);
    }
    desk.audio.send(Message::NoteOn(Address::key(48), 0.8));
    desk.open();
    desk.close();
    // Closing releases the editor's own notes. Had it released this one, it would be silent by now.
    for _ in 0..8 {
        desk.audio.log().peak = 0.0;
        desk.breathe();
    }
    desk.wait_for("the held note", |desk| desk.audio.log().peak > 0.01);
}

#[test]
fn a_key_let_go_outside_the_window_is_released() {
    let mut desk = Desk::<Clap>::new(INSTRUMENT);
    for (id, typed) in [("decay", "30"), ("decay_track", "0"), ("reverb_mix", "0")] {
        desk.set(id, typed);
    }
    desk.open();
    desk.drag(MIDDLE_C, [MIDDLE_C[0], 900]);
    assert!(desk.audio.log().peak > 0.01);
    // Held, the string would need half a minute to fall this far.
    for _ in 0..8 {
        desk.audio.log().peak = 0.0;
        desk.breathe();
    }
    assert!(desk.audio.log().peak < 1e-4);
}

#[test]
fn a_key_in_the_editor_wakes_the_host_and_sounds() {
    let mut desk = Desk::<Clap>::new(INSTRUMENT);
    desk.open();
    let wakings = desk.plugin.requests().wakings;
    assert_eq!(desk.audio.log().peak, 0.0);
    desk.click(MIDDLE_C);
    desk.wait_for("the note", |desk| desk.audio.log().peak > 0.01);
    assert!(desk.plugin.requests().wakings > wakings);
}
