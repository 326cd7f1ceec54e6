//! The grid that every page stands on: twelve columns on a canvas that zooms as a whole.

use std::ops::Range;

use egui::{Rect, Sense, Ui, Vec2, vec2};

/// The editor's size at a zoom of 100 %.
pub const CANVAS: Vec2 = vec2(1000.0, 640.0);
/// Between the window's edge and the cards.
pub const MARGIN: f32 = 16.0;
/// Between cards.
pub const GAP: f32 = 8.0;
/// Between a card's edge and what it holds.
pub const PADDING: f32 = 14.0;
/// Of buttons, menus and text fields.
pub const CONTROL_HEIGHT: f32 = 26.0;

const COLUMNS: f32 = 12.0;

/// Some of the twelve columns of a row.
pub fn columns(row: Rect, range: Range<u8>) -> Rect {
    let pitch = (row.width() + GAP) / COLUMNS;
    let edge = |column| (row.left() + pitch * f32::from(column)).round();
    Rect::from_x_y_ranges(edge(range.start)..=edge(range.end) - GAP, row.y_range())
}

/// One of `count` equal parts of a row.
pub fn cell(row: Rect, index: usize, count: usize) -> Rect {
    let width = row.width() / count as f32;
    let left = row.left() + width * index as f32;
    Rect::from_x_y_ranges(left..=left + width, row.y_range())
}

/// Takes a strip from the side of a rectangle, and then a gap.
pub trait Cut {
    fn cut_top(&mut self, height: f32, gap: f32) -> Rect;
    fn cut_bottom(&mut self, height: f32, gap: f32) -> Rect;
    fn cut_left(&mut self, width: f32, gap: f32) -> Rect;
    fn cut_right(&mut self, width: f32, gap: f32) -> Rect;
}

impl Cut for Rect {
    fn cut_top(&mut self, height: f32, gap: f32) -> Rect {
        let strip = self.with_max_y(self.top() + height);
        self.min.y += height + gap;
        strip
    }

    fn cut_bottom(&mut self, height: f32, gap: f32) -> Rect {
        let strip = self.with_min_y(self.bottom() - height);
        self.max.y -= height + gap;
        strip
    }

    fn cut_left(&mut self, width: f32, gap: f32) -> Rect {
        let strip = self.with_max_x(self.left() + width);
        self.min.x += width + gap;
        strip
    }

    fn cut_right(&mut self, width: f32, gap: f32) -> Rect {
        let strip = self.with_min_x(self.right() - width);
        self.max.x -= width + gap;
        strip
    }
}

/// A strip as high as a button, along the middle of a row.
pub fn control_row(row: Rect) -> Rect {
    Rect::from_center_size(row.center(), vec2(row.width(), CONTROL_HEIGHT))
}

/// Takes a dialog's whole width, and then a gap.
pub fn next_row(ui: &mut Ui, height: f32, gap: f32) -> Rect {
    let (mut rect, _) =
        ui.allocate_exact_size(vec2(ui.available_width(), height + gap), Sense::hover());
    rect.cut_top(height, 0.0)
}
