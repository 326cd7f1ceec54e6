//! The strings of the instrument that the resonator rings with: which are open, and which ring.

use egui::{Id, Rect, Role, Sense, Shape, Ui, WidgetInfo, lerp, pos2, remap, remap_clamp, vec2};

use super::plot::{glow, legend};
use super::response::show_followed;
use crate::editor::layout::Cut;
use crate::editor::session::Session;
use crate::editor::theme::{self, Type, stroke};
use crate::editor::widgets;
use crate::params::{Param, ResFollow, ResMidi, note_name};
use crate::performance::Event;
use crate::sound::StringSet;

/// The strings share the sound among them, so each is drawn as if it were this much louder.
const LIFT: f32 = 4.0;
/// A longer list of open strings is only counted.
const MOST_NAMED: usize = 12;

pub fn show(ui: &Ui, session: &mut Session, rect: Rect) {
    let instrument = session.saved().side.sound.instrument.as_ref();
    let heading = format!(
        "Strings of {}",
        instrument.map_or("Default", |it| &it.preset().name)
    );
    let (beside, mut area) =
        widgets::stage(ui, rect, &heading.chars().take(44).collect::<String>());
    legend(
        ui.painter(),
        beside,
        &[
            (theme::FAINT, "With a block: damped"),
            (theme::BRASS, "Wide: ringing"),
        ],
    );
    match (session.patch().res_midi(), session.patch().res_follow()) {
        (ResMidi::Off, ResFollow::Off) => {}
        (ResMidi::Off, _) => show_followed(ui, beside, session.view().followed),
        _ => {
            _ = Type::Body.ink(theme::STEEL).left(
                ui.painter(),
                beside.left_center(),
                "Hold keys to open them",
            )
        }
    }
    let (names, span) = (
        area.cut_bottom(14.0, 4.0),
        f32::from(*StringSet::KEYS.start())..=f32::from(*StringSet::KEYS.end()),
    );
    let across = area.x_range().shrink(8.0);

    let response = ui.interact(area, Id::unique("ringing"), Sense::CLICK);
    if let Some(at) = response
        .interact_pointer_pos()
        .filter(|_| response.clicked())
    {
        session.send(Event::PluckResonator(
            remap_clamp(at.x, across, span.clone()).round() as u8,
        ));
    }
    session.explain(&response, "Strings", "Click one to pluck it");
    let (view, painter) = (session.view(), session.painter_for(ui, Param::ResWet));
    let open = Vec::from_iter(StringSet::KEYS.filter(|key| view.open_keys >> key & 1 == 1));
    let spoken = match open.len() {
        1..=MOST_NAMED => format!(
            "Open strings: {}",
            Vec::from_iter(open.iter().map(|it| note_name((*it).into()))).join(" ")
        ),
        count => format!("{count} strings are open"),
    };
    response.widget_info(|| WidgetInfo::labeled(Role::Image, true, &spoken));
    for key in StringSet::KEYS {
        let x = remap(key.into(), span.clone(), across);
        let length =
            area.height() * (0.3 + 0.7 * (-f32::from(key - StringSet::KEYS.start()) / 30.0).exp2());
        let (foot, top) = (pos2(x, area.bottom()), pos2(x, area.bottom() - length));
        let (is_open, glow) = (
            open.contains(&key),
            glow(LIFT * view.ringing_levels[usize::from(key)]),
        );
        if glow > 0.0 {
            let swing = |step: u8, side: f32| {
                let along = f32::from(step) / 8.0;
                foot.lerp(top, along) + vec2(side * 20.0 * glow * glow * along * (1.0 - along), 0.0)
            };
            let outline = (0..8)
                .map(|it| swing(it, -1.0))
                .chain((1..=8).rev().map(|it| swing(it, 1.0)));
            painter.add(Shape::convex_polygon(
                outline.collect(),
                theme::BRASS.gamma_multiply(0.6 * glow),
                stroke(0.0, theme::BRASS),
            ));
        }
        let wire = if is_open { theme::MUTED } else { theme::RAISED };
        let gauge = lerp(2.0..=1.0, remap(key.into(), span.clone(), 0.0..=1.0));
        painter.line_segment(
            [foot, top],
            stroke(gauge, wire.lerp_to_gamma(theme::BRASS, glow)),
        );
        if !is_open {
            painter.rect_filled(
                Rect::from_center_size(foot - vec2(0.0, 14.0), vec2(6.0, 12.0)),
                1.5,
                theme::FAINT.gamma_multiply(0.6),
            );
        }
        if key % 12 == 0 {
            Type::Axis.ink(theme::FAINT).centered(
                &painter,
                pos2(x, names.center().y),
                &note_name(key.into()),
            );
        }
    }
}
