//! What the effect's Match page shows while it listens to the track.

use egui::accesskit::Live;
use egui::{Id, Rect, Ui, vec2};

use crate::editor::layout::{CONTROL_HEIGHT, Cut, GAP};
use crate::editor::match_session::{LONGEST_SECONDS, Listening};
use crate::editor::theme::{self, Type};
use crate::editor::widgets::{self, Button};
use crate::params::note_name;

pub fn show(ui: &Ui, listening: &Listening, rect: Rect) {
    let (_, below) = widgets::stage(ui, rect, "Listening");
    let mut rest = Rect::from_center_size(below.center(), vec2(520.0, 260.0));
    let (seconds, keys) = (listening.seconds(), listening.keys());
    let (ink, advice) = match keys.len() {
        _ if seconds == 0.0 => (theme::IVORY, "Play the track"),
        _ if listening.has_enough() => (theme::PATINA, "That is enough for an instrument"),
        0 => (theme::IVORY, "No note has been found yet"),
        _ => (theme::IVORY, "More keys, higher and lower, bring it nearer"),
    };
    let mut line = |id: &str, pen: theme::Pen, height: f32, text: &str| {
        let place = rest.cut_top(height, GAP);
        pen.within(place.width())
            .centered(ui.painter(), place.center(), text);
        widgets::label(ui, place, id, text);
    };
    line("advice", Type::Display.ink(ink), 40.0, advice);
    ui.ctx()
        .accesskit_node_builder(Id::unique("advice"), |node| node.set_live(Live::Polite));
    line(
        "seconds",
        Type::Body.ink(theme::MUTED),
        20.0,
        &format!(
            "{seconds:.0} s heard. It stops by itself at {LONGEST_SECONDS} s, and silence does not count"
        ),
    );
    let names = Vec::from_iter(keys.iter().map(|key| note_name((*key).into())));
    line(
        "keys",
        Type::Title.ink(theme::BRASS).rows(5),
        120.0,
        &names.join("   "),
    );
    let place = Rect::from_center_size(rest.center(), vec2(160.0, CONTROL_HEIGHT));
    if Button::new("Stop and match")
        .accent(theme::BRASS)
        .enabled(seconds > 0.0)
        .show(ui, place)
        .clicked()
    {
        listening.stop();
    }
}
