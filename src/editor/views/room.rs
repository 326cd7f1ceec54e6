//! The reverb as its settings describe it: the direct sound, the gap, and three bands dying away.

use std::f32::consts::FRAC_PI_2;

use egui::{Id, Pos2, Rect, Role, Sense, Ui, WidgetInfo, lerp, pos2, remap_clamp};

use super::plot::{decibels, legend, level_line, shade, shine, upright_line};
use crate::editor::layout::Cut;
use crate::editor::session::Session;
use crate::editor::theme::{self, stroke};
use crate::editor::{readouts, widgets};
use crate::params::Param;

const FLOOR_DB: f32 = -72.0;
const POINTS: usize = 64;

pub fn show(ui: &Ui, session: &Session, rect: Rect) {
    let (beside, mut plot) = widgets::stage(ui, rect, "Room");
    plot.cut_left(28.0, 0.0);
    plot.cut_top(8.0, 0.0);
    plot.cut_bottom(16.0, 0.0);
    ui.interact(plot, Id::unique("room"), Sense::hover())
        .widget_info(|| WidgetInfo::labeled(Role::Image, true, "Decay of the room"));
    let patch = session.patch();
    let (wet, dry) = (patch.fraction(Param::ReverbMix) * FRAC_PI_2).sin_cos();
    let t60_seconds = patch[Param::ReverbDecay];
    // Time runs as a square root, so that one axis holds both the gap and the longest tail.
    let longest_seconds = 1.2 + 1.7 * t60_seconds;
    let x = |seconds: f32| {
        let place = (seconds / longest_seconds).sqrt().min(1.0);
        lerp(plot.left() + 8.0..=plot.right(), place)
    };
    let y = |db| remap_clamp(db, FLOOR_DB..=0.0, plot.bottom()..=plot.top());
    for (db, label) in [
        (0.0, "0 dB"),
        (-20.0, "−20"),
        (-40.0, "−40"),
        (-60.0, "−60"),
    ] {
        level_line(ui.painter(), plot.x_range(), y(db), label);
    }
    let marks = [0.1, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0].into_iter();
    for seconds in marks.filter(|&seconds| seconds < longest_seconds) {
        upright_line(ui.painter(), plot, x(seconds), &format!("{seconds} s"));
    }

    let damping = readouts::readout(Param::ReverbDamping, patch[Param::ReverbDamping]);
    let bands = [
        (theme::COPPER, "Bass", 1.5 * t60_seconds),
        (theme::PATINA, "Middle", t60_seconds),
        (theme::STEEL, damping.as_str(), 0.5 * t60_seconds),
    ];
    let painter = session.painter_for(ui, Param::ReverbDecay);
    let names = bands.map(|(_, name, seconds)| format!("{name}: {}", readouts::seconds(seconds)));
    let entries = [0, 1, 2].map(|band| (bands[band].0, names[band].as_str()));
    legend(&painter, beside, &entries);
    let (gap_seconds, start_db) = (patch[Param::ReverbPredelay] / 1e3, decibels(wet));
    for (color, _, t60_seconds) in bands.into_iter().filter(|_| start_db > FLOOR_DB) {
        let point = |index| {
            let fallen_db = (index as f32 / POINTS as f32).powi(2) * (start_db - FLOOR_DB);
            let seconds = gap_seconds + t60_seconds * fallen_db / 60.0;
            (seconds <= longest_seconds).then(|| pos2(x(seconds), y(start_db - fallen_db)))
        };
        let tail: Vec<Pos2> = (0..=POINTS).map_while(point).collect();
        shade(&painter, plot, &tail, color.gamma_multiply(0.22));
        shine(&painter, tail, 1.5, color);
    }
    let direct = pos2(x(0.0), y(decibels(dry)));
    let painter = ui.painter();
    painter.vline(
        direct.x,
        direct.y..=plot.bottom(),
        stroke(2.0, theme::BRASS),
    );
    painter.circle_filled(direct, 3.5, theme::BRASS);
}
