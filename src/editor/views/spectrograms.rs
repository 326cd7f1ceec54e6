//! A recording's spectrogram beside the model's, each with a button to hear it.

use std::sync::Arc;

use egui::{
    Color32, ColorImage, Id, Pos2, Rect, Role, Sense, TextureHandle, TextureOptions, Ui,
    WidgetInfo, lerp, pos2,
};

use crate::editor::layout::{Cut, GAP};
use crate::editor::session::Session;
use crate::editor::theme::{self, Type};
use crate::editor::widgets::{self, Button};
use crate::editor::workbench::FoundNote;
use crate::matching::{Likeness, Picture, Side};

/// A texture, and its share of the plot's width.
type Panel = (TextureHandle, f32);

/// Holds the panels of the note that was last shown.
#[derive(Default)]
pub struct Spectrograms(Option<(Arc<Likeness>, [Panel; 2])>);

impl Spectrograms {
    /// Returns the side that the user wants to hear.
    pub fn show(
        &mut self,
        ui: &Ui,
        session: &mut Session,
        note: &FoundNote,
        mut rect: Rect,
    ) -> Option<Side> {
        let is_of_note = |shown| {
            note.likeness
                .as_ref()
                .is_some_and(|it| Arc::ptr_eq(it, shown))
        };
        if !self.0.as_ref().is_some_and(|(shown, _)| is_of_note(shown)) {
            let load = |likeness: Arc<Likeness>| {
                let textures = Picture::pair(&likeness).map(|it| (texture(ui, &it), it.width));
                (likeness, textures)
            };
            self.0 = note.likeness.clone().map(load);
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
            match &self.0 {
                Some((_, textures)) => paint(
                    ui,
                    plot,
                    &textures[index],
                    heading,
                    note.is_used && note.is_wanted,
                ),
                None => {
                    _ = Type::Body.ink(theme::FAINT).centered(
                        ui.painter(),
                        plot.center(),
                        "Not measured",
                    )
                }
            }
        }
        wanted
    }
}

fn texture(ui: &Ui, picture: &Picture) -> TextureHandle {
    let palette = Picture::palette().map(|[red, green, blue]| Color32::from_rgb(red, green, blue));
    let pixels = picture.shades.iter().map(|&it| palette[usize::from(it)]);
    let image = ColorImage::new(picture.size, pixels.collect());
    ui.ctx()
        .load_texture("spectrogram", image, TextureOptions::LINEAR)
}

fn paint(ui: &Ui, plot: Rect, (texture, width): &Panel, heading: &str, is_used: bool) {
    let (painter, pen) = (ui.painter(), Type::Axis.ink(theme::FAINT));
    let tint = Color32::WHITE.gamma_multiply(if is_used { 1.0 } else { theme::DIMMED });
    let place = plot.with_max_x(lerp(plot.x_range(), *width));
    painter.image(
        texture.id(),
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
