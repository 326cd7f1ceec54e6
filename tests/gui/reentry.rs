//! A host that closes the editor in the middle of a call from it.

use std::cell::Cell;

use test_host::vst3::View;
use test_host::{Sent, param_id, set_repaint};

use crate::desk::{Desk, INSTRUMENT, Point};
use crate::editing::turn_up;
use crate::guests::{Guest, Vst3};
use crate::{DECAY_KNOB, GRIP};

thread_local! {
    static DOOMED: Cell<Option<View>> = const { Cell::new(None) };
}

/// Drags, with the editor closed at its first call, and then checks that it opens and works again.
fn closed_within(from: Point, to: Point) -> Vec<Sent> {
    let mut desk = Desk::<Vst3>::new(INSTRUMENT);
    desk.open();
    DOOMED.set(desk.view.take());
    set_repaint(|| drop(DOOMED.take()));
    desk.drag(from, to);
    desk.wait_for("the editor's end", |desk| !desk.screen.has_editor());
    let edits = desk.edits();
    desk.open();
    let percent = desk.screen.size()[0] as i32 / 10;
    turn_up(&mut desk, "decay", DECAY_KNOB.map(|it| it * percent / 100));
    edits
}

#[test]
fn closing_within_an_edit_ends_the_gesture_last() {
    let (id, [x, y]) = (param_id("decay"), DECAY_KNOB);
    let edits = closed_within([x, y], [x, y - 20]);
    assert_eq!(
        [edits.first(), edits.last()],
        [Some(&Sent::Begin(id)), Some(&Sent::End(id))]
    );
}

#[test]
fn closing_within_a_resize_costs_nothing() {
    assert_eq!(closed_within(GRIP, [1242, 792]), []);
}
