//! The strip with the neck: its switch, its strings and frets, and the capo.

use egui::{Id, Rect, Ui, vec2};

use crate::editor::layout::{Cut, GAP, PADDING, control_row};
use crate::editor::session::Session;
use crate::editor::theme::{self, STEEL, Type};
use crate::editor::widgets::{self, Button, Dial, Field};
use crate::params::{Param, ValueError};
use crate::sound::Neck;

const STRIP_HEIGHT: f32 = 50.0;
const TUNINGS: [(&str, &str); 14] = [
    ("Guitar", "E2 A2 D3 G3 B3 E4"),
    ("Drop D", "D2 A2 D3 G3 B3 E4"),
    ("DADGAD", "D2 A2 D3 G3 A3 D4"),
    ("Open G", "D2 G2 D3 G3 B3 D4"),
    ("Open D", "D2 A2 D3 F#3 A3 D4"),
    ("Seven strings", "B1 E2 A2 D3 G3 B3 E4"),
    ("Baritone", "B1 E2 A2 D3 F#3 B3"),
    ("Bass", "E1 A1 D2 G2"),
    ("Five-string bass", "B0 E1 A1 D2 G2"),
    ("Ukulele", "G4 C4 E4 A4"),
    ("Banjo", "G4 D3 G3 B3 D4"),
    ("Violin, mandolin", "G3 D4 A4 E5"),
    ("Viola", "C3 G3 D4 A4"),
    ("Cello", "C2 G2 D3 A3"),
];

/// One of the neck's two fields, which are text in a preset too.
struct Entry {
    name: &'static str,
    help: &'static str,
    width: f32,
    get: fn(&Neck) -> String,
    set: fn(&mut Neck, &str) -> Result<(), ValueError>,
}

const OPEN_STRINGS: Entry = Entry {
    name: "Open strings",
    help: "Up to twelve notes, from the side of the bass",
    width: 190.0,
    get: Neck::open_strings_text,
    set: Neck::set_open_strings,
};
const FRETS: Entry = Entry {
    name: "Frets",
    help: "How many frets the neck has, or 0 for none",
    width: 40.0,
    get: |neck| neck.frets().to_string(),
    set: Neck::set_frets,
};

/// Takes its room from the top of `page`.
pub fn show(ui: &mut Ui, session: &mut Session, page: &mut Rect) {
    let rect = page.cut_top(STRIP_HEIGHT, GAP);
    ui.painter()
        .rect_filled(rect, theme::CARD_RADIUS, theme::CARD);
    let mut rest = control_row(rect).shrink2(vec2(PADDING, 0.0));
    Type::Heading
        .ink(STEEL)
        .left(ui.painter(), rest.cut_left(50.0, 0.0).left_center(), "Neck");
    widgets::switch(ui, session, rest.cut_left(32.0, 24.0), STEEL, Param::Neck);

    OPEN_STRINGS.show(ui, session, &mut rest);
    let tunings = Button::new("Tunings")
        .text("Tunings…")
        .show(ui, rest.cut_left(116.0, 24.0));
    session.explain(
        &tunings,
        "Tunings",
        "The open strings of common instruments and tunings",
    );
    let present = session.saved().side.sound.neck.open_strings_text();
    let chosen = TUNINGS.iter().position(|(_, strings)| *strings == present);
    if let Some(index) = widgets::popup(&tunings, &TUNINGS.map(|(name, _)| name.to_owned()), chosen)
    {
        OPEN_STRINGS.take(session, TUNINGS[index].1);
    }
    FRETS.show(ui, session, &mut rest);
    rest.cut_left(20.0, 0.0);
    widgets::knob(
        ui,
        session,
        rest.cut_left(80.0, 0.0).expand2(vec2(0.0, 6.0)),
        Dial::Inline,
        STEEL,
        Param::Capo,
    );
    widgets::named_switch(ui, session, rest, STEEL, Param::ChannelStrings);
}

impl Entry {
    fn show(&self, ui: &mut Ui, session: &mut Session, row: &mut Rect) {
        let caption =
            Type::Label
                .ink(theme::MUTED)
                .left(ui.painter(), row.left_center(), self.name);
        row.cut_left(caption.width().round(), 10.0);
        let stored = (self.get)(&session.saved().side.sound.neck);
        let (typed, field) = Field::new(Id::unique(self.name), self.name).edit(
            ui,
            row.cut_left(self.width, 0.5 * GAP),
            &stored,
        );
        session.explain(&field, self.name, self.help);
        typed.into_iter().for_each(|text| self.take(session, &text));
    }

    fn take(&self, session: &mut Session, text: &str) {
        let mut neck = session.saved().side.sound.neck;
        match (self.set)(&mut neck, text) {
            Ok(()) => session.edit_side(|side| side.sound.neck = neck),
            Err(error) => session.warn(error.to_string()),
        }
    }
}
