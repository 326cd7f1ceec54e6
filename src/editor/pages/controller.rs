//! The strip that describes an MPE controller.

use egui::{Rect, Ui, vec2};

use super::tuning::STRIP_HEIGHT;
use crate::editor::layout::{Cut, GAP, PADDING, columns, control_row};
use crate::editor::session::Session;
use crate::editor::theme::{self, COPPER, Type};
use crate::editor::widgets::{Dial, knob, segments, switch};
use crate::patch::Param::*;

/// Takes its room from the bottom of `page`.
pub fn show(ui: &mut Ui, session: &mut Session, page: &mut Rect) {
    let rect = page.cut_bottom(STRIP_HEIGHT, GAP);
    (ui.painter()).rect_filled(rect, theme::CARD_RADIUS, theme::CARD);
    let part = |range| columns(rect, range).shrink2(vec2(PADDING, 0.0));
    let mut first = control_row(part(0..2));
    (Type::Heading.ink(COPPER)).left(ui.painter(), first.left_center(), "MPE");
    first.cut_left(44.0, 0.0);
    switch(ui, session, first.cut_left(32.0, 0.0), COPPER, Mpe);
    for (range, param) in [(2..4, MpeLower), (4..6, MpeUpper), (6..8, MpeRange)] {
        knob(ui, session, part(range), Dial::Inline, COPPER, param);
    }
    let mut last = control_row(part(8..12));
    segments(ui, session, last.cut_right(170.0, GAP), COPPER, MpeSlide);
    let painter = session.painter_for(ui, MpeSlide);
    (Type::Label.ink(theme::MUTED)).right(&painter, last.right_center(), "Slide");
}
