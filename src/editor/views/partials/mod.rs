//! The last note's partials: how loud each starts, and how long it rings. Both can be drawn.

mod axes;
mod bar;

use egui::{Id, Rect, Role, Sense, Ui, WidgetInfo, pos2};

use self::axes::Axes;
use self::bar::{Bar, Lane};
use super::plot::legend;
use crate::editor::layout::Cut;
use crate::editor::session::Session;
use crate::editor::theme::{self, Type};
use crate::editor::{readouts, widgets};
use crate::engine;
use crate::params::{Param, Patch, note_name};
use crate::performance::Partial;
use crate::presets::Voicing;

/// The key and the velocity that are shown before anything has been played.
const FIRST_NOTE: (u8, f32) = (60, 0.8);

/// All that the partials depend on. They are worked out again only when it changes.
#[derive(PartialEq)]
struct Design {
    patch: Patch,
    voicing: Option<Voicing>,
    key: u8,
    hertz: f32,
    velocity: f32,
}

impl Design {
    fn partials(&self) -> Vec<Partial> {
        let voicing = self.voicing.as_ref();
        let key_table = voicing.map(Voicing::key_table);
        engine::partials(
            &self.patch,
            key_table.as_deref(),
            self.key,
            self.hertz,
            self.velocity,
        )
    }
}

#[derive(Default)]
pub struct Partials {
    designed_for: Option<Design>,
    partials: Vec<Partial>,
}

impl Partials {
    pub fn show(&mut self, ui: &Ui, session: &mut Session, rect: Rect) {
        let (key, velocity) = session.view().last_note.unwrap_or(FIRST_NOTE);
        let hertz = session.key_hertz(key);
        let design = Design {
            patch: session.patch().clone(),
            voicing: session.saved().side.sound.voicing.clone(),
            key,
            hertz,
            velocity,
        };
        if self.designed_for.as_ref() != Some(&design) {
            self.partials = design.partials();
            self.designed_for = Some(design);
        }

        let (beside, mut plot) = widgets::stage(ui, rect, "Partials");
        let painter = ui.painter();
        let note = format!("{}  ·  {}", note_name(key.into()), readouts::hertz(hertz));
        let pen = Type::Label.ink(theme::IVORY);
        let taken = pen.left(painter, beside.left_center(), &note);
        if let Some(voicing) = session
            .saved()
            .side
            .sound
            .voicing
            .as_ref()
            .filter(|_| session.needs(Param::Voicing).is_none())
        {
            let (pen, at) = (
                Type::Label.ink(theme::FAINT).within(90.0),
                taken.right_center(),
            );
            pen.left(painter, pos2(at.x + 12.0, at.y), voicing.name());
        }
        let entries = [(theme::BRASS, "Up: level"), (theme::PATINA, "Down: ring")];
        legend(painter, beside, &entries);

        plot.cut_left(32.0, 0.0);
        plot.cut_bottom(6.0, 0.0);
        let response = ui.interact(plot, Id::unique("partials"), Sense::hover());
        response.widget_info(|| WidgetInfo::labeled(Role::Image, true, "Partials"));
        let levels = plot.cut_top((0.5 * plot.height()).round(), 16.0);
        let axes = Axes {
            levels,
            decays: plot,
        };
        axes.paint(painter);

        let mut drawing = session.saved().side.sound.drawing;
        for partial in &self.partials {
            let x = axes.x(partial.hertz / hertz);
            for lane in [Lane::Level, Lane::Decay]
                .into_iter()
                .filter(|_| x < plot.right())
            {
                Bar {
                    axes: &axes,
                    lane,
                    x,
                    partial,
                    hertz,
                }
                .show(ui, session, &mut drawing);
            }
        }
        if drawing != session.saved().side.sound.drawing {
            session.edit_side(|side| side.sound.drawing = drawing);
        }
    }
}
