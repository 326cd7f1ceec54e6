//! The bow, and how the string sticks to its hair and slips back.

use egui::{Color32, Painter, Pos2, Rangef, Rect, Ui, lerp, pos2, remap};

use super::plot::legend;
use crate::editor::layout::Cut;
use crate::editor::theme::{self, stroke};
use crate::editor::widgets;

const STEPS: u32 = u64::BITS;
const PERIODS: u32 = 3;

fn ink(is_slipping: bool) -> Color32 {
    if is_slipping {
        theme::STEEL
    } else {
        theme::BRASS
    }
}

/// The hair and the stick, across all strings.
pub fn paint(painter: &Painter, x: f32, across: Rangef, color: Color32) {
    let (top, bottom) = (across.min - 10.0, across.max + 2.0);
    painter.vline(x, top..=bottom, stroke(4.0, color.gamma_multiply(0.35)));
    let wood = stroke(1.6, color);
    let stick = [
        (x, top),
        (x + 7.0, top + 5.0),
        (x + 5.0, across.center()),
        (x + 8.0, bottom),
        (x - 2.0, bottom),
    ];
    painter.line(stick.map(|(x, y)| pos2(x, y)).into(), wood);
}

/// Where a string meets the hair, in the colour of what it does at this instant.
pub fn paint_contact(painter: &Painter, at: Pos2, slips: u64) {
    let color = ink(slips & 1 == 1);
    painter.circle_filled(at, 6.5, color.gamma_multiply(0.2));
    painter.circle_filled(at, 3.0, color);
}

/// The string's way under the bow over a few periods, at the right of `row`: carried along while
/// it sticks, and falling back while it slips. See [`StringView::slips`](crate::performance::StringView::slips).
pub fn show_motion(ui: &Ui, mut row: Rect, slips: u64) {
    let (painter, plot) = (ui.painter(), row.cut_right(150.0, 14.0).shrink(3.0));
    legend(painter, row, &[(ink(false), "Stick"), (ink(true), "Slip")]);
    let share = slips.count_ones() as f32 / STEPS as f32;
    widgets::label(
        ui,
        plot,
        "slips",
        &format!("The string slips for {:.0} % of each period", 100.0 * share),
    );

    // From the oldest step on, and beginning where a slip ends, so that the picture stands still.
    let forwards = slips.reverse_bits();
    let forwards = forwards.rotate_right((!forwards & forwards.rotate_left(1)).trailing_zeros());
    let is_slipping = |step: u32| forwards >> (step % STEPS) & 1 == 1;
    let mut heights = vec![0.0];
    for step in 0..PERIODS * STEPS {
        heights.push(heights[step as usize] + share - f32::from(is_slipping(step)));
    }
    let (low, high) = (heights.iter()).fold((0.0, 1e-3), |(low, high), it: &f32| {
        (it.min(low), it.max(high))
    });
    let point = |step: u32| {
        let x = lerp(plot.x_range(), step as f32 / (PERIODS * STEPS) as f32);
        pos2(x, remap(heights[step as usize], high..=low, plot.y_range()))
    };
    let mut start = 0;
    for end in 1..=PERIODS * STEPS {
        if end == PERIODS * STEPS || is_slipping(end) != is_slipping(start) {
            painter.line_segment(
                [point(start), point(end)],
                stroke(1.4, ink(is_slipping(start))),
            );
            start = end;
        }
    }
}
