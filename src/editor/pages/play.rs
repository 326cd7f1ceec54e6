//! What makes the notes: sequencer, voices, strum, expression and tuning.

use egui::{Rect, Ui};

use super::tuning;
use crate::editor::files::Files;
use crate::editor::layout::{Cut, GAP};
use crate::editor::session::Session;
use crate::editor::theme::{BRASS, COPPER, PATINA, STEEL};
use crate::editor::views::sequence;
use crate::editor::widgets::{Dial, card, knobs, named_menu, segments, switch};
use crate::params::Param::*;

const CARDS_HEIGHT: f32 = 124.0;

pub fn show(ui: &mut Ui, session: &mut Session, files: &mut Files, mut rect: Rect) {
    tuning::show(ui, session, files, &mut rect);
    let mut cards = rect.cut_bottom(CARDS_HEIGHT, GAP);
    sequence::show(ui, session, rect);

    let (mut beside, mut below) = card(ui, cards.cut_left(380.0, GAP), "Sequencer", BRASS);
    switch(ui, session, beside.cut_right(32.0, 0.0), BRASS, SeqRun);
    let sync = below.cut_left(72.0, 0.0);
    named_menu(ui, session, sync, BRASS, SeqSync);
    let params = [SeqRate, SeqRoot, SeqLength, SeqGate, SeqSwing];
    knobs(ui, session, below, Dial::Small, BRASS, &params);

    let (mut beside, below) = card(ui, cards.cut_left(228.0, GAP), "Voices", PATINA);
    segments(ui, session, beside.cut_right(148.0, 0.0), PATINA, VoiceMode);
    knobs(
        ui,
        session,
        below,
        Dial::Small,
        PATINA,
        &[Polyphony, Glide, HammerOn],
    );

    let (_, mut below) = card(ui, cards.cut_left(154.0, GAP), "Strum", STEEL);
    let direction = below.cut_right(0.66 * below.width(), 0.0);
    knobs(ui, session, below, Dial::Small, STEEL, &[Strum]);
    named_menu(ui, session, direction, STEEL, StrumDirection);

    let (_, below) = card(ui, cards, "Expression", COPPER);
    let params = [BendRange, VibratoDepth, VibratoRate];
    knobs(ui, session, below, Dial::Small, COPPER, &params);
}
