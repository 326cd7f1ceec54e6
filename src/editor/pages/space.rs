//! Where the instrument stands: its amplifier, width, pan and reverb.

use egui::{Rect, Ui};

use crate::editor::layout::{Cut, GAP, columns};
use crate::editor::session::Session;
use crate::editor::theme::{BRASS, COPPER, PATINA};
use crate::editor::views::{room, stereo};
use crate::editor::widgets::{Dial, card, knobs, switch};
use crate::params::Param::*;

const CARDS_HEIGHT: f32 = 148.0;

pub fn show(ui: &mut Ui, session: &mut Session, mut rect: Rect) {
    let cards = rect.cut_bottom(CARDS_HEIGHT, GAP);
    stereo::show(ui, session, columns(rect, 0..6));
    room::show(ui, session, columns(rect, 6..12));

    let (mut beside, below) = card(ui, columns(cards, 0..3), "Amplifier", COPPER);
    switch(ui, session, beside.cut_right(32.0, 0.0), COPPER, Amp);
    knobs(
        ui,
        session,
        below,
        Dial::Large,
        COPPER,
        &[Drive, Bass, Treble],
    );

    let (_, below) = card(ui, columns(cards, 3..8), "Stereo", BRASS);
    let params = [Width, Spread, Pan, PanDepth, PanRate];
    knobs(ui, session, below, Dial::Large, BRASS, &params);

    let (_, below) = card(ui, columns(cards, 8..12), "Reverb", PATINA);
    let params = [ReverbMix, ReverbPredelay, ReverbDecay, ReverbDamping];
    knobs(ui, session, below, Dial::Large, PATINA, &params);
}
