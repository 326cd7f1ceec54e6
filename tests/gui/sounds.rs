//! Shaping a sound and finding one's way back: partials, undo, A and B, menus and the browser.

use test_host::Message;

use crate::desk::{Desk, INSTRUMENT, Point};
use crate::editing::turn_up;
use crate::guests::{Clap, Guest};
use crate::{DECAY_KNOB, PRESET_NAME, SEARCH, STRINGS_TAB, in_both_formats};

const UNDO: Point = [812, 625];
const REDO: Point = [837, 625];
const SIDE_A: Point = [864, 625];
const SIDE_B: Point = [886, 625];
const SECOND_PARTIAL: Point = [573, 150];
const VARY: Point = [866, 430];
const SECOND_STAR: Point = [279, 193];
/// In the menu that opens at the Decay knob.
const RESET: Point = [600, 504];
const LEARN: Point = [600, 582];

in_both_formats!(
    undo_and_redo_reach_the_host_by_buttons_and_by_keys,
    a_dragged_partial_is_saved_and_undone,
    a_and_b_keep_two_sounds,
);

pub fn wait_for_decay<G: Guest>(desk: &mut Desk<G>, wanted: f64) {
    desk.wait_for("the decay", |desk| {
        (desk.value("decay") - wanted).abs() < 1e-6
    });
}

/// Opens the instrument and lengthens its decay. Returns that before and after.
pub fn edited<G: Guest>() -> (Desk<G>, [f64; 2]) {
    let mut desk = Desk::<G>::new(INSTRUMENT);
    desk.open();
    let before = desk.value("decay");
    turn_up(&mut desk, "decay", DECAY_KNOB);
    let after = desk.value("decay");
    (desk, [before, after])
}

fn undo_and_redo_reach_the_host_by_buttons_and_by_keys<G: Guest>() {
    let (mut desk, [before, after]) = edited::<G>();
    desk.click(UNDO);
    wait_for_decay(&mut desk, before);
    desk.click(REDO);
    wait_for_decay(&mut desk, after);
    desk.press("ctrl+z");
    wait_for_decay(&mut desk, before);
    desk.press("ctrl+y");
    wait_for_decay(&mut desk, after);
    assert!(desk.keys.iter().all(|key| *key == "ctrl"), "the host undid");
}

fn a_dragged_partial_is_saved_and_undone<G: Guest>() {
    let (mut desk, [x, y]) = (Desk::<G>::new(INSTRUMENT), SECOND_PARTIAL);
    desk.open();
    desk.click(STRINGS_TAB);
    desk.drag([x, y], [x, y + 20]);
    desk.wait_for("the mark", |desk| desk.is_unsaved());
    assert!(desk.field("drawing").starts_with("2:-"));
    desk.click(UNDO);
    desk.wait_for("no drawing", |desk| desk.field("drawing").is_empty());
}

fn a_and_b_keep_two_sounds<G: Guest>() {
    let (mut desk, [_, first]) = edited::<G>();
    desk.click(SIDE_B);
    turn_up(&mut desk, "decay", DECAY_KNOB);
    let second = desk.value("decay");
    desk.click(SIDE_A);
    wait_for_decay(&mut desk, first);
    desk.click(SIDE_B);
    wait_for_decay(&mut desk, second);
}

#[test]
fn the_menu_resets_a_knob_and_gives_it_a_controller() {
    let (mut desk, [default, _]) = edited::<Clap>();
    desk.open_menu(DECAY_KNOB);
    #[cfg(target_os = "linux")]
    desk.keep_picture("menu");
    desk.click(RESET);
    wait_for_decay(&mut desk, default);

    desk.open_menu(DECAY_KNOB);
    desk.click(LEARN);
    desk.audio.send(Message::Midi([0xb0, 21, 10]));
    desk.wait_for("the controller", |desk| desk.field("learnt") == "decay=21");
    desk.close();
    desk.audio.send(Message::Midi([0xb0, 21, 64]));
    wait_for_decay(&mut desk, 0.5);
    desk.open();
}

#[test]
fn the_browser_finds_stars_and_varies_a_preset() {
    let mut desk = Desk::<Clap>::new(INSTRUMENT);
    desk.open();
    desk.click(PRESET_NAME);
    desk.click(SECOND_STAR);
    let favourites = desk.presets().join("favourites.txt");
    desk.wait_for("the star", |_| {
        std::fs::read_to_string(&favourites).is_ok_and(|it| it.trim() == "Alternating Thumb")
    });

    desk.click(SEARCH);
    desk.press("k o t o Return");
    desk.wait_for("the preset", |desk| desk.field("preset") == "Koto");
    desk.breathe();
    let decay = desk.value("decay");
    desk.click(VARY);
    desk.wait_for("a variation", |desk| desk.value("decay") != decay);
    assert!((desk.value("decay") - decay).abs() < 0.1);
    desk.click(UNDO);
    wait_for_decay(&mut desk, decay);
}
