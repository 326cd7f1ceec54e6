//! The output's level and the limiter's light.

use egui::{Id, Rect, Role, Sense, Ui, WidgetInfo, remap_clamp, vec2};

use super::plot::decibels;
use crate::editor::layout::{Cut, cell};
use crate::editor::readouts;
use crate::editor::session::Session;
use crate::editor::theme;

const FLOOR_DB: f32 = -60.0;
const SEGMENT_DB: f32 = 6.0;
pub const WIDTH: f32 = 16.0;
const HEIGHT: f32 = 40.0;

pub fn show(ui: &Ui, session: &mut Session, rect: Rect) {
    let (painter, mut bars) = (
        ui.painter(),
        Rect::from_center_size(rect.center(), vec2(WIDTH, HEIGHT)),
    );
    let light = bars.cut_top(5.0, 3.0);
    let peaks_db = session.live().peaks.map(decibels);
    let segments = (-FLOOR_DB / SEGMENT_DB) as usize;
    for (side, db) in peaks_db.into_iter().enumerate() {
        let mut bar = theme::parted(painter, cell(bars, side, 2));
        for index in 0..segments {
            let from_db = FLOOR_DB + SEGMENT_DB * index as f32;
            let color = if from_db < -12.0 {
                theme::PATINA
            } else {
                theme::BRASS
            };
            let lit = remap_clamp(db, from_db..=from_db + SEGMENT_DB, 0.0..=1.0);
            let segment = bar.cut_bottom(bars.height() / segments as f32, 0.0);
            painter.rect_filled(segment, 0.0, theme::RAISED.lerp_to_gamma(color, lit));
        }
    }
    let loudest = peaks_db[0].max(peaks_db[1]).max(FLOOR_DB);
    let meter = ui.interact(bars, Id::unique("meter"), Sense::hover());
    meter.widget_info(|| WidgetInfo {
        value: Some(loudest.into()),
        ..WidgetInfo::labeled(Role::Meter, true, "Output level")
    });
    let reading = if loudest > FLOOR_DB {
        readouts::signed(loudest)
    } else {
        "−∞".to_owned()
    };
    session.explain(
        &meter,
        "Output",
        &format!("The left and the right side peak at {reading} dB"),
    );

    let lit = session.live().limiter_light;
    painter.rect_filled(
        theme::parted(painter, light),
        1.0,
        theme::RAISED.lerp_to_gamma(theme::ALARM, lit),
    );
    let light = ui.interact(light.expand(2.0), Id::unique("limiter"), Sense::hover());
    light.widget_info(|| WidgetInfo::selected(Role::Status, true, lit > 0.0, "Limiter"));
    session.explain(
        &light,
        "Limiter",
        "Lights while the limiter turns the level down",
    );
}
