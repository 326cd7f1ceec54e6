//! The Match page's selected note, with the buttons that correct it.

use egui::{Rect, Ui, vec2};

use crate::editor::layout::{Cut, GAP, PADDING, control_row};
use crate::editor::match_session::{FoundNote, MatchSession, Reading};
use crate::editor::readouts;
use crate::editor::session::Session;
use crate::editor::theme::{self, BRASS, Type};
use crate::editor::widgets::{self, Button};
use crate::matching::VELOCITY_STEPS;
use crate::params::note_name;

/// A button's name and text, and what it makes of the note, if it can.
type Choice = (&'static str, String, Option<Reading>);

fn keys(now: Reading) -> Vec<Choice> {
    let choice = |(step, name): (i8, _)| {
        let key = now
            .key
            .checked_add_signed(step)
            .filter(|key| Reading::KEYS.contains(key));
        (
            name,
            readouts::signed(step.into()),
            key.map(|key| Reading { key, ..now }),
        )
    };
    let steps = [
        (-12, "An octave down"),
        (-1, "A semitone down"),
        (1, "A semitone up"),
        (12, "An octave up"),
    ];
    steps.map(choice).into()
}

fn velocities(now: Reading) -> Vec<Choice> {
    let at = |velocity: Option<&u8>| velocity.map(|&velocity| Reading { velocity, ..now });
    let softer = VELOCITY_STEPS.iter().rfind(|it| **it < now.velocity);
    let harder = VELOCITY_STEPS.iter().find(|it| **it > now.velocity);
    vec![
        ("Softer", "−".into(), at(softer)),
        ("Harder", "+".into(), at(harder)),
    ]
}

pub fn show(
    ui: &Ui,
    session: &mut Session,
    match_session: &mut MatchSession,
    note: &FoundNote,
    rect: Rect,
) {
    let (painter, now) = (ui.painter(), note.reading);
    painter.rect_filled(rect, theme::CARD_RADIUS, theme::CARD);
    let mut row = control_row(rect).shrink2(vec2(PADDING, 0.0));
    let name = note_name(now.key.into());
    Type::Display
        .ink(BRASS)
        .left(painter, row.cut_left(52.0, 0.0).left_center(), &name);

    let verb = if now.is_wanted {
        "Leave out"
    } else {
        "Take back"
    };
    let leave = Button::new(verb).show(ui, row.cut_right(78.0, 2.0 * GAP));
    session.explain(&leave, verb, "Matches again without this note, or with it");
    if leave.clicked() {
        match_session.correct(
            session,
            Reading {
                is_wanted: !now.is_wanted,
                ..now
            },
        );
    }
    for (title, width, choices) in [
        ("Velocity", 54.0, velocities(now)),
        ("Key", 30.0, keys(now)),
    ] {
        let help = format!(
            "Corrects the {} that this note was taken for, and matches again",
            title.to_lowercase()
        );
        for (label, text, reading) in choices.into_iter().rev() {
            let button = Button::new(label).text(&text).enabled(reading.is_some());
            let button = button.show(ui, row.cut_right(34.0, 4.0));
            session.explain(&button, label, &help);
            if let Some(reading) = reading.filter(|_| button.clicked()) {
                match_session.correct(session, reading);
            }
        }
        let place = row.cut_right(width, GAP).right_center() - vec2(4.0, 0.0);
        Type::Label.ink(theme::MUTED).right(painter, place, title);
    }

    let take = &note.take;
    let file = take.label.file_name().unwrap_or_default().to_string_lossy();
    let (cents, seconds) = (readouts::signed(take.cents()), take.start_seconds);
    let facts = format!(
        "Velocity {}, {cents} cents, at {seconds:.1} s",
        now.velocity
    );
    for (ink, text, y) in [(theme::IVORY, &*file, -8.0), (theme::FAINT, &facts, 8.0)] {
        Type::Label.ink(ink).within(row.width()).left(
            painter,
            row.left_center() + vec2(0.0, y),
            text,
        );
    }
    widgets::label(ui, row, "selected note", &format!("{name} from {file}"));
}
