//! The output's level and the limiter's light.

use egui::{Id, Rect, Role, Sense, Ui, WidgetInfo, remap_clamp, vec2};

use super::plot::decibels;
use crate::editor::layout::{Cut, cell};
use crate::editor::readouts;
use crate::editor::session::Session;
use crate::editor::theme::{self, Type};

const FLOOR_DB: f32 = -60.0;
const SEGMENT_DB: f32 = 3.0;
const BAR_HEIGHT: f32 = 5.0;

pub fn show(ui: &Ui, session: &mut Session, mut rect: Rect) {
    let painter = ui.painter();
    let light = rect.cut_right(30.0, 8.0);
    let peaks_db = session.live().peaks.map(decibels);
    let segments = (-FLOOR_DB / SEGMENT_DB) as usize;
    for (db, top) in peaks_db.into_iter().zip([-11.0, -4.0]) {
        let top = rect.center().y + top;
        let bar = Rect::from_x_y_ranges(rect.x_range(), top..=top + BAR_HEIGHT);
        for index in 0..segments {
            let from_db = FLOOR_DB + SEGMENT_DB * index as f32;
            let color = match from_db {
                ..-12.0 => theme::PATINA,
                ..-3.0 => theme::BRASS,
                _ => theme::ALARM,
            };
            let lit = remap_clamp(db, from_db..=from_db + SEGMENT_DB, 0.0..=1.0);
            let segment = theme::parted(painter, cell(bar, index, segments));
            painter.rect_filled(segment, 0.0, theme::RAISED.lerp_to_gamma(color, lit));
        }
    }
    let loudest = peaks_db[0].max(peaks_db[1]);
    let reading = if loudest > FLOOR_DB {
        format!("{} dB", readouts::signed(loudest))
    } else {
        "−∞ dB".to_owned()
    };
    let pen = Type::Axis.ink(theme::FAINT);
    let below = vec2(0.0, 10.0);
    pen.left(painter, rect.left_center() + below, "Out");
    pen.right(painter, rect.right_center() + below, &reading);
    let meter = ui.interact(rect, Id::unique("meter"), Sense::hover());
    meter.widget_info(|| WidgetInfo {
        value: Some(loudest.max(FLOOR_DB).into()),
        ..WidgetInfo::labeled(Role::Meter, true, "Output level")
    });
    session.explain(
        &meter,
        "Output",
        "Peak level of the left and the right side",
    );

    let lit = session.live().limiter_light;
    let lamp = light.center() - vec2(0.0, 5.0);
    painter.circle_filled(lamp, 8.0, theme::ALARM.gamma_multiply(0.2 * lit));
    painter.circle_filled(lamp, 4.0, theme::RAISED.lerp_to_gamma(theme::ALARM, lit));
    pen.centered(painter, light.center() + below, "Limit");
    let light = ui.interact(light, Id::unique("limiter"), Sense::hover());
    light.widget_info(|| WidgetInfo::selected(Role::Status, true, lit > 0.0, "Limiter"));
    let help = "Lights while the limiter turns the level down";
    session.explain(&light, "Limiter", help);
}
