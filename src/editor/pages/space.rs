//! Where the instrument stands: width, pan and reverb.

use egui::{Rect, Ui};

use crate::editor::layout::{Cut, GAP, columns};
use crate::editor::session::Session;
use crate::editor::theme::{BRASS, PATINA};
use crate::editor::views::{room, stereo};
use crate::editor::widgets::{Dial, card, flow, knobs};
use crate::params::Param::*;

const CARDS_HEIGHT: f32 = 148.0;

pub fn show(ui: &mut Ui, session: &mut Session, mut rect: Rect) {
    let cards = rect.cut_bottom(CARDS_HEIGHT, GAP);
    stereo::show(ui, session, columns(rect, 0..6));
    room::show(ui, session, columns(rect, 6..12));

    let (_, below) = card(ui, columns(cards, 0..6), "Stereo", BRASS);
    let params = [Width, Spread, Pan, PanDepth, PanRate];
    knobs(ui, session, below, Dial::Large, BRASS, &params);

    let (_, below) = card(ui, columns(cards, 6..12), "Reverb", PATINA);
    let params = [ReverbMix, ReverbPredelay, ReverbDecay, ReverbDamping];
    knobs(ui, session, below, Dial::Large, PATINA, &params);
    flow(ui, columns(cards, 6..12));
}
