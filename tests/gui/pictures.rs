//! Every page at three zooms, sounding. The pictures are left in the build folder to be looked at.

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use test_host::{Address, Message};

use crate::desk::{Desk, EFFECT, INSTRUMENT, Point};
use crate::guests::Clap;
use crate::{INSTRUMENT_TAB, PRESET_NAME, SEARCH, TABS};

pub const ZOOM_PERCENTS: [u32; 3] = [75, 100, 200];
const EFFECT_TABS: [(&str, Point); 3] = [
    ("effect-match", [328, 28]),
    ("effect-modulation", [257, 28]),
    ("effect", [180, 28]),
];
const CHORD: [i16; 6] = [40, 47, 56, 62, 66, 71];

impl Desk {
    pub fn keep_picture(&self, name: &str) -> Vec<[u8; 3]> {
        let (picture, [width, height]) = (self.screen.picture(), self.screen.size());
        let header = format!("P6 {width} {height} 255\n");
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}.ppm"));
        fs::write(path, [header.as_bytes(), picture.as_flattened()].concat()).unwrap();
        picture
    }
}

/// Clicks on a page, and checks that a picture of its own fills the window and moves.
fn photograph(desk: &mut Desk, name: &str, percent: u32, click: Option<Point>) {
    let zoomed = |at: Point| at.map(|it| it * percent as i32 / 100);
    if let Some(at) = click {
        desk.click(zoomed(at));
    }
    desk.point_at(zoomed([8, 8]));
    let before = desk.screen.picture();
    desk.audio.send(Message::Choke(Address::ANY));
    for key in CHORD {
        desk.audio.send(Message::NoteOn(Address::key(key), 0.6));
    }
    // The sustain pedal keeps these ringing.
    for key in &CHORD[..2] {
        desk.audio.send(Message::NoteOff(Address::key(*key)));
    }
    desk.breathe();
    desk.wait_for("the sound to show", |desk| desk.screen.picture() != before);
    let picture = desk.keep_picture(&format!("{name}-{percent}"));
    assert_eq!(
        picture.first(),
        picture.last(),
        "{name} does not fill the window"
    );
    for half in picture.chunks(picture.len() / 2) {
        let colors: HashSet<_> = half.iter().collect();
        assert!(colors.len() > 100, "half of {name} is blank at {percent} %");
    }
}

/// Loads the first preset that a search finds.
fn at_each_zoom(desk: &mut Desk, search: &str, mut photograph: impl FnMut(&mut Desk, u32)) {
    desk.resize([1000, 640]);
    desk.click(PRESET_NAME);
    desk.click(SEARCH);
    desk.press(search);
    desk.press("Return");
    desk.click(PRESET_NAME);
    for percent in ZOOM_PERCENTS {
        let size = [10 * percent, 64 * percent / 10];
        assert_eq!(desk.resize(size), size);
        photograph(desk, percent);
    }
}

#[test]
fn the_instrument_draws_every_page_at_every_zoom() {
    let mut desk = Desk::<Clap>::new(INSTRUMENT);
    desk.audio.send(Message::Midi([0xb0, 64, 127]));
    desk.open();
    at_each_zoom(&mut desk, "t w e l v e", |desk, percent| {
        for (page, tab) in TABS {
            let on = |wanted| if page == wanted { "On" } else { "Off" };
            let sweep = if page == "space" { "70" } else { "0" };
            desk.set("seq_run", on("player"));
            desk.set("res_on", on("resonator"));
            desk.set("pan_depth", sweep);
            desk.set("seq_length", if page == "player" { "24" } else { "32" });
            photograph(desk, page, percent, Some(tab));
        }
        photograph(desk, "browser", percent, Some(PRESET_NAME));
    });
}

#[test]
fn each_family_has_its_drawing_at_every_zoom() {
    let mut desk = Desk::<Clap>::new(INSTRUMENT);
    desk.open();
    for name in [
        "steel",
        "fingered",
        "banjo",
        "cello",
        "grand",
        "harp",
        "vibraphone",
        "tide",
        "default",
    ] {
        let keys = Vec::from_iter(name.chars().map(String::from)).join(" ");
        at_each_zoom(&mut desk, &keys, |desk, percent| {
            photograph(desk, name, percent, Some(INSTRUMENT_TAB));
            if name == "tide" {
                for (page, tab) in &TABS[2..4] {
                    photograph(desk, &format!("tide-{page}"), percent, Some(*tab));
                }
            }
        });
    }
}

#[test]
fn the_effect_draws_every_page_at_every_zoom() {
    let mut desk = Desk::<Clap>::new(EFFECT);
    desk.audio.feed(true);
    desk.open();
    at_each_zoom(&mut desk, "s i t a r", |desk, percent| {
        for (page, tab) in EFFECT_TABS {
            photograph(desk, page, percent, Some(tab));
        }
        photograph(desk, "effect-browser", percent, Some(PRESET_NAME));
        desk.click(PRESET_NAME.map(|it| it * percent as i32 / 100));
    });
    at_each_zoom(&mut desk, "h a r p", |desk, percent| {
        photograph(desk, "effect-harp", percent, None)
    });
}
