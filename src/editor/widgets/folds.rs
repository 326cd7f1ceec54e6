//! A row of cards that fold into narrow strips, so that the open ones have room.

use std::f32::consts::FRAC_PI_2;

use egui::epaint::TextShape;
use egui::{Color32, Id, Rect, Response, Role, Sense, Ui, WidgetInfo, vec2};

use super::{Icon, card, focus_ring};
use crate::editor::layout::{Cut, GAP};
use crate::editor::theme::{self, Type};

const STRIP_WIDTH: f32 = 28.0;

/// The indices of the open cards, the one that was opened last at the front.
pub struct Folds(pub Vec<usize>);

impl Folds {
    /// Each card has a heading, a colour and the width that it needs. Opening one folds those that have been open
    /// longest, until all fit. Returns each open card's index, with the room beside and below its heading.
    pub fn show(
        &mut self,
        ui: &Ui,
        mut row: Rect,
        cards: &[(&str, Color32, f32)],
    ) -> Vec<(usize, Rect, Rect)> {
        let folded_width = cards.len() as f32 * (STRIP_WIDTH + GAP) - GAP;
        let wanted = |open: &[usize]| {
            open.iter()
                .map(|it| cards[*it].2 - STRIP_WIDTH)
                .sum::<f32>()
        };
        while self.0.len() > 1 && folded_width + wanted(&self.0) > row.width() {
            self.0.pop();
        }
        let (scale, mut places) = (
            (row.width() - folded_width) / wanted(&self.0).max(1.0),
            Vec::new(),
        );
        for (index, &(heading, color, width)) in cards.iter().enumerate() {
            let is_open = self.0.contains(&index);
            let rect = row.cut_left(
                (STRIP_WIDTH
                    + if is_open {
                        scale * (width - STRIP_WIDTH)
                    } else {
                        0.0
                    })
                .floor(),
                GAP,
            );
            let handle = if is_open {
                let (mut beside, below) = card(ui, rect, heading, color);
                Icon::Left.paint(
                    ui.painter(),
                    beside.left_center() - vec2(5.0, 0.0),
                    theme::MUTED,
                );
                beside.cut_left(6.0, 0.0);
                places.push((index, beside, below));
                Rect::from_x_y_ranges(rect.left() + 6.0..=beside.left() - 3.0, beside.y_range())
            } else {
                rect
            };
            let response = ui.interact(handle, Id::unique(("fold", index)), Sense::click());
            response.widget_info(|| {
                WidgetInfo::selected(Role::Button, true, is_open, format!("{heading} group"))
            });
            if !is_open {
                paint_strip(ui, &response, heading, color);
            }
            focus_ring(ui, &response);
            if response.clicked() {
                self.0.retain(|it| *it != index);
                self.0.splice(..0, (!is_open).then_some(index));
            }
        }
        places
    }
}

fn paint_strip(ui: &Ui, response: &Response, heading: &str, color: Color32) {
    let (painter, rect) = (ui.painter(), response.rect);
    painter.rect_filled(
        rect,
        theme::CARD_RADIUS,
        if response.hovered() {
            theme::RAISED
        } else {
            theme::CARD
        },
    );
    Icon::Right.paint(painter, rect.center_top() + vec2(0.0, 22.0), theme::MUTED);
    let galley = Type::Heading.ink(color).layout(painter, heading);
    let corner = rect.center_top() + vec2(-0.5 * galley.size().y, 40.0 + galley.size().x);
    painter.add(TextShape::new(corner, galley, color).with_angle(-FRAC_PI_2));
}
