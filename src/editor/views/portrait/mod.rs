//! The instrument as a drawing of its family, on which the notes show as they are played. It can be played too.

mod bars;
mod harp;
mod keyed;
mod materials;
mod monochord;
mod necked;
mod outlines;

use std::ops::RangeInclusive;

use egui::{Id, Painter, Pos2, Rect, Sense, Ui};

use super::keyboard::KEYS;
use super::playable::{self, USUAL_VELOCITY};
use super::plot::{glow, sympathy_glow};
use crate::editor::session::Session;
use crate::editor::widgets;
use crate::params::note_name;
use crate::performance::{StringView, View};
use crate::presets::Family;

/// A hammer, a mallet or a pick is seen to move for so long after its note has begun.
const STROKE_SECONDS: f64 = 0.18;

/// One family's drawing, laid out in its place.
trait Drawing {
    fn paint(&self, painter: &Painter, scene: &Scene);

    /// The key that a click on a place plays.
    fn key_at(&self, at: Pos2) -> Option<u8>;

    /// A note in words, for those who cannot see it.
    fn describe(&self, note: &StringView) -> String {
        note_name(note.key.into())
    }
}

/// What has happened over the last frames, which one view of the engine does not tell.
pub struct Portrait {
    /// The latest note's serial number, and the time at which each key was last struck.
    latest: Option<u64>,
    struck: [f64; 128],
    /// How much of the bow has passed the strings, from −1 to 1, and the way that it goes.
    bow_travel: f32,
    bow_direction: f32,
}

impl Default for Portrait {
    fn default() -> Self {
        Self {
            latest: None,
            struck: [f64::MIN; 128],
            bow_travel: 0.0,
            bow_direction: 1.0,
        }
    }
}

/// All that a drawing shows in one frame.
struct Scene<'a> {
    session: &'a Session,
    history: &'a Portrait,
    now: f64,
    /// The fret of the hand's first finger, on its way there.
    hand: f32,
}

impl Scene<'_> {
    fn view(&self) -> &View {
        self.session.view()
    }

    fn notes(&self) -> impl Iterator<Item = &StringView> {
        self.view().strings.iter().flatten()
    }

    fn note_of(&self, key: u8) -> Option<&StringView> {
        self.notes()
            .filter(|it| it.key == key)
            .max_by_key(|it| it.serial)
    }

    /// How brightly a key's string is drawn for its own sound, and for its ring in sympathy, from 0 to 1.
    fn glows(&self, key: u8) -> [f32; 2] {
        let at = |levels: &[f32; 128]| levels.get(usize::from(key)).copied().unwrap_or(0.0);
        [
            glow(at(&self.view().key_levels)),
            sympathy_glow(at(&self.view().sympathy_levels)),
        ]
    }

    /// Falls from 1 to 0 over the stroke that has begun a key's note.
    fn stroke(&self, key: u8) -> f32 {
        (1.0 - (self.now - self.history.struck[usize::from(key)]) / STROKE_SECONDS).max(0.0) as f32
    }
}

impl Portrait {
    pub fn show(&mut self, ui: &Ui, session: &mut Session, rect: Rect) {
        let family = session.family();
        let (beside, area) = widgets::stage(ui, rect, family.name());
        let keys = drawn_keys(session);
        let drawing: Box<dyn Drawing> = match family {
            Family::Guitar | Family::Bass | Family::Lute | Family::Bowed => {
                Box::new(necked::Necked::new(session, area))
            }
            Family::Keys => Box::new(keyed::Keyed::new(keys.clone(), area)),
            Family::Harp => Box::new(harp::Harp::new(keys.clone(), area)),
            Family::Bars => Box::new(bars::Bars::new(keys.clone(), area)),
            _ => Box::new(monochord::Monochord::new(area)),
        };
        let response = ui.interact(area, Id::unique("portrait"), Sense::click_and_drag());
        let note_at = |at| Some((drawing.key_at(at)?, USUAL_VELOCITY));
        playable::play(
            ui,
            session,
            (&response, "Drawing of the instrument"),
            keys,
            note_at,
        );

        let (now, seconds) = ui.input(|input| (input.time, input.stable_dt));
        self.follow(session.view(), now, seconds);
        if self.struck.iter().any(|then| now - then < STROKE_SECONDS) {
            ui.ctx().request_repaint();
        }
        let hand = ui.animate_value_with_time(Id::unique("hand"), session.view().hand.into(), 0.1);
        let scene = Scene {
            session,
            history: self,
            now,
            hand,
        };
        drawing.paint(&ui.painter().with_clip_rect(rect.shrink(1.0)), &scene);
        let lines = Vec::from_iter(scene.notes().map(|it| drawing.describe(it)));
        if !lines.is_empty() {
            widgets::label(ui, beside, "notes", &lines.join(", "));
        }
    }

    fn follow(&mut self, view: &View, now: f64, seconds: f32) {
        /// A loud note takes the whole bow in the inverse of this time.
        const BOW_SPEED: f32 = 0.9;
        let notes = || view.strings.iter().flatten();
        let mut is_new = false;
        for note in notes().filter(|it| Some(it.serial) > self.latest) {
            (self.struck[usize::from(note.key)], is_new) = (now, true);
        }
        self.latest = notes().map(|it| it.serial).max();
        let is_at_end = self.bow_travel * self.bow_direction >= 1.0;
        if is_at_end || is_new {
            self.bow_direction = -self.bow_direction;
        }
        let effort = notes()
            .filter(|it| it.slips.is_some())
            .map(|it| glow(it.level))
            .fold(0.0, f32::max);
        self.bow_travel =
            (self.bow_travel + self.bow_direction * BOW_SPEED * effort * seconds).clamp(-1.0, 1.0);
    }
}

/// The instrument's own keys, or else a piano's. A range of a few keys would make no picture.
fn drawn_keys(session: &Session) -> RangeInclusive<u8> {
    const FEWEST: usize = 18;
    session
        .range()
        .filter(|it| it.len() >= FEWEST)
        .unwrap_or(KEYS)
}
