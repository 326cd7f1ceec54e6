//! What makes the notes: sequencer, voices, expression, MPE and tuning.

use egui::{Rect, Ui, vec2};

use super::{controller, tuning};
use crate::editor::files::Files;
use crate::editor::layout::{CONTROL_HEIGHT, Cut, GAP, columns};
use crate::editor::session::Session;
use crate::editor::theme::{BRASS, COPPER, MUTED, PATINA, Type};
use crate::editor::views::sequence;
use crate::editor::widgets::{Dial, card, knobs, menu, named_switch, segments, switch};
use crate::patch::Param::*;

const CARDS_HEIGHT: f32 = 124.0;

pub fn show(ui: &mut Ui, session: &mut Session, files: &mut Files, mut rect: Rect) {
    tuning::show(ui, session, files, &mut rect);
    controller::show(ui, session, &mut rect);
    let cards = rect.cut_bottom(CARDS_HEIGHT, GAP);
    sequence::show(ui, session, rect);
    let pen = Type::Label.ink(MUTED);

    let (mut beside, mut below) = card(ui, columns(cards, 0..5), "Sequencer", BRASS);
    switch(ui, session, beside.cut_right(32.0, 0.0), BRASS, SeqRun);
    let sync = below.cut_left(0.25 * below.width(), 0.0).center() + vec2(0.0, 1.0);
    pen.centered(ui.painter(), sync - vec2(0.0, 28.0), "Sync");
    let choice = Rect::from_center_size(sync, vec2(78.0, CONTROL_HEIGHT));
    menu(ui, session, choice, BRASS, SeqSync);
    let params = [SeqRate, SeqRoot, SeqLength];
    knobs(ui, session, below, Dial::Small, BRASS, &params);

    let (mut beside, below) = card(ui, columns(cards, 5..8), "Voices", PATINA);
    segments(ui, session, beside.cut_right(148.0, 0.0), PATINA, VoiceMode);
    knobs(
        ui,
        session,
        below,
        Dial::Small,
        PATINA,
        &[Polyphony, Glide, HammerOn],
    );

    let (beside, below) = card(ui, columns(cards, 8..12), "Expression", COPPER);
    named_switch(ui, session, beside, COPPER, MixControllers);
    let params = [BendRange, VibratoRate, VibratoDepth];
    knobs(ui, session, below, Dial::Small, COPPER, &params);
}
