//! The editors in a real host's window, under a real pointer, while audio runs. They need an
//! X server of at least 2000 × 1280 pixels with OpenGL, and `xdotool`.
#![cfg(target_os = "linux")]

mod audio;
mod desk;
mod pictures;

use std::sync::atomic::Ordering::SeqCst;

use test_host::{Address, Message, Sent, param_id};

use desk::{Desk, EFFECT, INSTRUMENT, Point};

const DECAY_KNOB: Point = [548, 392];
const DECAY_VALUE: Point = [548, 422];
const WET_KNOB: Point = [209, 144];
const MIDDLE_C: Point = [453, 598];
const THIRD_STEP_HIGH: Point = [144, 112];
const GRIP: Point = [992, 632];
const TABS: [(&str, Point); 4] = [
    ("play", [173, 28]),
    ("strings", [243, 28]),
    ("resonator", [332, 28]),
    ("space", [418, 28]),
];

/// Drags a knob upwards, and checks that the host gets one gesture of rising values.
fn turn_up(desk: &mut Desk, id: &str, [x, y]: Point) {
    let id = param_id(id);
    let before = desk.plugin.control.value(id).unwrap();
    desk.audio.log().sent.clear();
    desk.drag([x, y], [x, y - 20]);
    desk.wait_for("the gesture's end", |desk| {
        desk.audio.log().sent.contains(&Sent::End(id))
    });

    let sent = desk.audio.log().sent.clone();
    let [Sent::Begin(begun), values @ .., Sent::End(ended)] = &sent[..] else {
        panic!("not one gesture: {sent:?}");
    };
    assert_eq!([*begun, *ended], [id; 2]);
    let mut last = before;
    for sent in values {
        assert!(
            matches!(*sent, Sent::Value(to, value) if to == id && value > last),
            "{sent:?}"
        );
        if let Sent::Value(_, value) = *sent {
            last = value;
        }
    }
    assert!(last > before + 0.03, "from {before} to {last}");
    assert!((desk.plugin.control.value(id).unwrap() - last).abs() < 1e-6);
}

#[test]
fn a_drag_reaches_the_host_before_and_after_reopening_while_audio_runs() {
    for (plugin, id, knob) in [
        (INSTRUMENT, "decay", DECAY_KNOB),
        (EFFECT, "res_wet", WET_KNOB),
    ] {
        let mut desk = Desk::new(plugin);
        desk.audio.feed(true);
        for _ in 0..3 {
            desk.audio.send(Message::NoteOn(Address::key(48), 0.8));
            desk.open();
            assert_eq!(desk.size(), [1000, 640]);
            turn_up(&mut desk, id, knob);
            desk.close();
            desk.audio.log().peak = 0.0;
            desk.audio.send(Message::NoteOn(Address::key(55), 0.8));
            desk.wait_for("sound after closing", |desk| desk.audio.log().peak > 0.01);
        }
    }
}

#[test]
fn a_key_let_go_outside_the_window_is_released() {
    let mut desk = Desk::new(INSTRUMENT);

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
    let mut desk = Desk::new(INSTRUMENT);
    desk.open();
    let wakings = desk.plugin.control.callbacks().wakings.load(SeqCst);
    assert_eq!(desk.audio.log().peak, 0.0);
    desk.click(MIDDLE_C);
    desk.wait_for("the note", |desk| desk.audio.log().peak > 0.01);
    assert!(desk.plugin.control.callbacks().wakings.load(SeqCst) > wakings);
}

#[test]
fn an_edited_step_marks_the_project_as_unsaved() {
    let mut desk = Desk::new(INSTRUMENT);
    desk.open();
    desk.click(TABS[0].1);
    let before = desk.plugin.control.save().unwrap();
    assert_eq!(
        desk.plugin.control.callbacks().unsaved_marks.load(SeqCst),
        0
    );
    desk.click(THIRD_STEP_HIGH);
    desk.wait_for("the mark", |desk| {
        desk.plugin.control.callbacks().unsaved_marks.load(SeqCst) > 0
    });
    assert_ne!(desk.plugin.control.save().unwrap(), before);
}

#[test]
fn the_space_bar_goes_to_the_host_unless_a_value_is_being_typed() {
    let mut desk = Desk::new(INSTRUMENT);
    desk.open();
    desk.click(DECAY_VALUE);
    desk.xdotool("key 2 5 0 space m s Return");
    desk.wait_for("the typed value", |desk| {
        desk.plugin.control.shown("decay").unwrap() == "250 ms"
    });
    assert_eq!(desk.key_presses, 0);
    desk.xdotool("key space");
    desk.wait_for("the space bar", |desk| desk.key_presses == 1);
}

#[test]
fn the_size_follows_the_grip_and_the_host_and_returns_with_the_project() {
    let mut desk = Desk::new(INSTRUMENT);
    desk.open();
    desk.drag(GRIP, [1242, 792]);
    desk.wait_for("125 %", |desk| desk.size() == [1250, 800]);
    assert_eq!(desk.resize([300, 300]), [750, 480]);
    assert_eq!(desk.resize([1700, 960]), [1500, 960]);
    turn_up(&mut desk, "decay", DECAY_KNOB.map(|it| it * 3 / 2));
    let project = desk.plugin.control.save().unwrap();
    drop(desk);

    let mut desk = Desk::new(INSTRUMENT);
    desk.plugin.control.load(&project).unwrap();
    desk.open();
    assert_eq!(desk.size(), [1500, 960]);
    turn_up(&mut desk, "decay", DECAY_KNOB.map(|it| it * 3 / 2));
}

#[test]
fn a_dense_screen_gets_a_window_of_twice_the_pixels() {
    let mut desk = Desk::new(INSTRUMENT);
    desk.scale = Some(2.0);
    desk.open();
    desk.wait_for("twice the size", |desk| desk.size() == [2000, 1280]);
    desk.close();
    desk.open();
    assert_eq!(desk.size(), [2000, 1280]);
    desk.click(DECAY_VALUE.map(|it| it * 2));
    desk.xdotool("key 9 Return");
    desk.wait_for("the typed value", |desk| {
        desk.plugin.control.shown("decay").unwrap() == "9 s"
    });
}
