//! A recording's spectrogram beside the model's, each with a button to hear it.

use std::sync::Arc;

use egui::{
    Color32, ColorImage, Id, Pos2, Rect, Role, Sense, TextureHandle, TextureOptions, Ui,
    WidgetInfo, lerp, pos2,
};

use crate::editor::layout::{Cut, GAP};
use crate::editor::match_session::FoundNote;
use crate::editor::session::Session;
use crate::editor::theme::{self, Type};
use crate::editor::widgets::{self, Button};
use crate::matching::{Likeness, Picture, Side};

struct Panel {
    texture: TextureHandle,
    /// As a share of the plot's width.
    width: f32,
}

/// Keeps the textures of the note that was last shown, so that they are not made in every frame.
#[derive(Default)]
pub struct Spectrograms {
    likeness: Option<Arc<Likeness>>,
    /// The recording's and the model's.
    panels: Option<[Panel; 2]>,
}

impl Spectrograms {
    /// Returns the side that the user wants to hear.
    pub fn show(
        &mut self,
        ui: &Ui,
        session: &mut Session,
        note: &FoundNote,
        mut rect: Rect,
    ) -> Option<Side> {
        if self.likeness.as_ref().map(Arc::as_ptr) != note.likeness.as_ref().map(Arc::as_ptr) {
            self.likeness.clone_from(&note.likeness);
            let pictures = note.likeness.as_deref().map(Picture::pair);
            self.panels = pictures.map(|pair| pair.map(|picture| panel(ui, &picture)));
        }
        let left = rect.cut_left((0.5 * (rect.width() - GAP)).round(), GAP);
        let sides = [
            (Side::Recorded, "Recorded", "Hear the recording", left),
            (Side::Played, "Tautline", "Hear the model", rect),
        ];
        let mut wanted = None;
        for (index, (side, heading, verb, rect)) in sides.into_iter().enumerate() {
            let (mut beside, mut plot) = widgets::stage(ui, rect, heading);
            let button = Button::new(verb)
                .text("Hear")
                .show(ui, beside.cut_right(56.0, 0.0));
            session.explain(&button, verb, "Both are played dry, and equally loud");
            wanted = wanted.or(button.clicked().then_some(side));
            plot.cut_left(36.0, 0.0);
            plot.cut_bottom(18.0, 0.0);
            if let Some(panels) = &self.panels {
                paint(ui, plot, &panels[index], heading, note.is_in_preset());
            } else {
                let pen = Type::Body.ink(theme::FAINT);
                pen.centered(ui.painter(), plot.center(), "Not measured");
            }
        }
        wanted
    }
}

fn panel(ui: &Ui, picture: &Picture) -> Panel {
    let palette = Picture::palette().map(|[red, green, blue]| Color32::from_rgb(red, green, blue));
    let pixels = picture.shades.iter().map(|&it| palette[usize::from(it)]);
    let image = ColorImage::new(picture.size, pixels.collect());
    Panel {
        texture: ui
            .ctx()
            .load_texture("spectrogram", image, TextureOptions::LINEAR),
        width: picture.width,
    }
}

fn paint(ui: &Ui, plot: Rect, panel: &Panel, heading: &str, is_used: bool) {
    let (painter, pen) = (ui.painter(), Type::Axis.ink(theme::FAINT));
    let tint = Color32::WHITE.gamma_multiply(if is_used { 1.0 } else { theme::DIMMED });
    let place = plot.with_max_x(lerp(plot.x_range(), panel.width));
    painter.image(
        panel.texture.id(),
        place,
        Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0)),
        tint,
    );
    for (height, name) in Picture::frequency_marks() {
        pen.right(
            painter,
            pos2(plot.left() - 6.0, plot.bottom() - height * plot.height()),
            name,
        );
    }
    for (share, name) in Picture::time_marks() {
        pen.centered(
            painter,
            pos2(lerp(plot.x_range(), share), plot.bottom() + 10.0),
            &name,
        );
    }
    let response = ui.interact(plot, Id::unique(("spectrogram", heading)), Sense::hover());
    response
        .widget_info(|| WidgetInfo::labeled(Role::Image, true, format!("{heading} spectrogram")));
}
