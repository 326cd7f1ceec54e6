//! The banner over the page, with the last error, or the wait for a MIDI controller or a dropped file.

use egui::accesskit::Live;
use egui::{Align2, Id, Key, Rect, Role, Sense, StrokeKind, Ui, WidgetInfo, pos2, vec2};

use super::files::WANTED_IN_DROP;
use super::layout::{GAP, PADDING};
use super::session::Session;
use super::theme::{self, Type, stroke};
use super::widgets::{Button, Icon};

const NOTICE_WIDTH: f32 = 640.0;

/// Shows the banner at the top of `page` until it is dismissed.
pub fn show(ui: &Ui, session: &mut Session, page: Rect) {
    if ui.input(|input| input.key_pressed(Key::Escape)) {
        session.learn(None);
    }
    let is_dragging = ui.input(|input| !input.raw.hovered_files.is_empty());
    let (text, edge) = match (session.notice(), session.learning()) {
        _ if is_dragging => (&format!("Drop {WANTED_IN_DROP}"), theme::STEEL),
        (Some(notice), _) => (&notice.to_owned(), theme::ALARM),
        (None, Some(param)) => (
            &format!(
                "Move the MIDI controller that is to set {}",
                param.spec().name
            ),
            theme::STEEL,
        ),
        (None, None) => return,
    };
    let painter = ui.painter();
    let pen = Type::Body.ink(theme::IVORY).within(NOTICE_WIDTH).rows(6);
    let size = pen.size(painter, text) + vec2(2.0 * PADDING + 30.0, 2.0 * PADDING - 4.0);
    let rect = Align2::CENTER_TOP.anchor_size(page.center_top() + vec2(0.0, GAP), size);
    ui.interact(rect, Id::unique("notice"), Sense::CLICK | Sense::DRAG)
        .widget_info(|| WidgetInfo::labeled(Role::Alert, true, text));
    ui.ctx()
        .accesskit_node_builder(Id::unique("notice"), |node| node.set_live(Live::Assertive));
    let radius = theme::CARD_RADIUS;
    painter.add(ui.visuals().popup_shadow.as_shape(rect, radius));
    let face = theme::CARD.lerp_to_gamma(edge, 0.12);
    painter.rect(rect, radius, face, stroke(1.0, edge), StrokeKind::Inside);
    pen.left(painter, rect.left_center() + vec2(PADDING, 1.0), text);
    let close =
        Rect::from_center_size(pos2(rect.right() - 21.0, rect.center().y), vec2(24.0, 24.0));
    if Button::new("Dismiss")
        .icon(Icon::Close)
        .show(ui, close)
        .clicked()
        && !session.dismiss_notice()
    {
        session.learn(None);
    }
}
