//! Lists that scroll, and their rows.

use egui::{Color32, Id, Rect, Response, Role, ScrollArea, Sense, Ui, UiBuilder, WidgetInfo, vec2};

use super::button::{Button, focus_ring};
use super::icons::Icon;
use crate::editor::layout::{CONTROL_HEIGHT, Cut};
use crate::editor::theme::{self, Type};

/// The next row of a list, with a note at its right.
pub fn row(ui: &mut Ui, icon: Option<Icon>, name: &str, note: &str, is_chosen: bool) -> Response {
    let size = vec2(ui.available_width(), CONTROL_HEIGHT);
    let (rect, response) = ui.allocate_exact_size(size, Sense::click());
    ui.ctx()
        .accesskit_node_builder(response.id, |node| node.set_description(note));
    response.widget_info(|| WidgetInfo::selected(Role::Button, true, is_chosen, name));
    let painter = ui.painter();
    let (face, ink) = match (is_chosen, response.hovered()) {
        (true, _) => (theme::BRASS.gamma_multiply(0.14), theme::BRASS),
        (false, true) => (theme::IVORY.gamma_multiply(0.06), theme::IVORY),
        (false, false) => (Color32::TRANSPARENT, theme::IVORY),
    };
    painter.rect_filled(rect, theme::CONTROL_RADIUS, face);
    if is_chosen {
        painter.vline(
            rect.left() + 1.0,
            rect.y_range().shrink(5.0),
            theme::stroke(2.0, theme::BRASS),
        );
    }
    let mut inner = rect.shrink2(vec2(10.0, 0.0));
    if let Some(icon) = icon {
        icon.paint(painter, inner.cut_left(12.0, 8.0).center(), theme::FAINT);
    }
    let pen = Type::Label.ink(theme::FAINT).within(0.55 * inner.width());
    let note = pen.right(painter, inner.right_center(), note);
    let pen = Type::Body
        .ink(ink)
        .within(inner.width() - note.width() - 4.0);
    pen.left(painter, inner.left_center(), name);
    focus_ring(ui, &response);
    response
}

/// Shows a button at the start of a row whose icon is [`Icon::Blank`]. Returns whether it was
/// clicked.
pub fn row_button(ui: &Ui, row: &Response, button: Button) -> bool {
    let place = row
        .rect
        .translate(vec2(3.0, 0.0))
        .cut_left(CONTROL_HEIGHT, 0.0);
    button.show(ui, place).clicked()
}

/// Returns a list's chosen row only in the frame in which another has been chosen, so that the list
/// scrolls to it once and is then the user's to scroll.
pub fn if_moved(ui: &Ui, id: &str, chosen: Option<usize>) -> Option<usize> {
    ui.data_mut(|data| {
        let shown = data.get_temp_mut_or_default::<Option<usize>>(Id::unique(id));
        chosen.filter(|_| std::mem::replace(shown, chosen) != chosen)
    })
}

/// A list that scrolls within `rect`, and lays out only the rows that show.
pub fn list(
    ui: &mut Ui,
    id: &str,
    rect: Rect,
    count: usize,
    bring_into_view: Option<usize>,
    show_row: &mut dyn FnMut(&mut Ui, usize),
) {
    let mut ui = ui.new_child(UiBuilder::new().id_salt(id).max_rect(rect));
    ui.shrink_clip_rect(rect);
    let area = ScrollArea::vertical().auto_shrink(false);
    area.show_rows(&mut ui, CONTROL_HEIGHT, count, |ui, rows| {
        if let Some(index) = bring_into_view {
            let top = ui.max_rect().top() + (index as f32 - rows.start as f32) * CONTROL_HEIGHT;
            let row = Rect::from_x_y_ranges(rect.x_range(), top..=top + CONTROL_HEIGHT);
            ui.scroll_to_rect(row, None);
        }
        for index in rows {
            show_row(ui, index);
        }
    });
}

/// Whether something is shown in this frame that was not in the last.
pub fn has_appeared(ui: &Ui, id: &str) -> bool {
    let frame = ui.ctx().cumulative_frame_nr();
    let last = ui.data_mut(|data| {
        data.get_temp_mut_or_default::<Option<u64>>(Id::unique(("shown", id)))
            .replace(frame)
    });
    last.is_none_or(|last| last + 1 < frame)
}
