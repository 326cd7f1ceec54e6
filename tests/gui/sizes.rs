//! The window's size.

use crate::desk::{Desk, INSTRUMENT};
use crate::editing::turn_up;
use crate::guests::{Clap, Guest};
use crate::{DECAY_KNOB, GRIP, in_both_formats};

in_both_formats!(
    the_hosts_window_follows_the_grip,
    a_scale_that_is_set_before_opening_is_honoured,
);

fn the_hosts_window_follows_the_grip<G: Guest>() {
    let mut desk = Desk::<G>::new(INSTRUMENT);
    desk.open();
    desk.drag(GRIP, [1242, 792]);
    desk.wait_for("125 %", |desk| desk.screen.size() == [1250, 800]);
    desk.wait_until_drawn();
    turn_up(&mut desk, "decay", DECAY_KNOB.map(|it| it * 5 / 4));
}

fn a_scale_that_is_set_before_opening_is_honoured<G: Guest>() {
    let mut desk = Desk::<G>::new(INSTRUMENT);
    let usual = desk.save();
    desk.scale = Some(2.0);
    for _ in 0..2 {
        desk.open();
        assert_eq!(desk.screen.size(), [2000, 1280]);
        desk.close();
    }
    assert_eq!(desk.save(), usual, "the scale has gone into the project");
    desk.open();
    turn_up(&mut desk, "decay", DECAY_KNOB.map(|it| it * 2));
}

#[test]
fn the_size_follows_the_host_and_returns_with_the_project() {
    let mut desk = Desk::<Clap>::new(INSTRUMENT);
    desk.open();
    assert_eq!(desk.resize([300, 300]), [750, 480]);
    assert_eq!(desk.resize([1700, 960]), [1500, 960]);
    turn_up(&mut desk, "decay", DECAY_KNOB.map(|it| it * 3 / 2));
    let project = desk.save();
    drop(desk);

    let mut desk = Desk::<Clap>::new(INSTRUMENT);
    desk.plugin.control.load(&project).unwrap();
    desk.open();
    assert_eq!(desk.screen.size(), [1500, 960]);
    turn_up(&mut desk, "decay", DECAY_KNOB.map(|it| it * 3 / 2));
}
