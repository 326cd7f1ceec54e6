//! Match: choose recordings, compare each note with the model's, and correct what was found.

use egui::{Id, Rect, Role, Sense, Ui, WidgetInfo, vec2};

use crate::editor::files::{Command, FileKind, Files};
use crate::editor::layout::{CONTROL_HEIGHT, Cut, GAP, PADDING, columns, control_row};
use crate::editor::match_session::{FoundNote, MatchSession};
use crate::editor::readouts;
use crate::editor::session::Session;
use crate::editor::theme::{self, BRASS, Type};
use crate::editor::views::spectrograms::Spectrograms;
use crate::editor::widgets::{self, Button};
use crate::matching::dynamic_name;
use crate::params::note_name;

const NOTE_HEIGHT: f32 = 54.0;
const LEFT_OUT_HEIGHT: f32 = 112.0;
/// The keys that a note can be moved to.
const KEYS: std::ops::RangeInclusive<u8> = 12..=120;
const INVITATION: &str = "Record a few single notes of a string instrument, and play it on every key.\n\
    One note is enough. More keys and more dynamics bring it nearer.";

pub fn show(
    ui: &mut Ui,
    session: &mut Session,
    files: &mut Files,
    bench: &mut MatchSession,
    spectrograms: &mut Spectrograms,
    rect: Rect,
) {
    recordings(ui, session, files, bench, columns(rect, 0..3));
    let mut rest = columns(rect, 3..12);
    let found = bench.recordings();
    if !found.faults.is_empty() || !found.unused.is_empty() {
        let (_, below) = widgets::stage(ui, rest.cut_bottom(LEFT_OUT_HEIGHT, GAP), "Left out");
        let faults = found.faults.iter().map(|it| (theme::COPPER, it.as_str()));
        let unused = found.unused.iter().map(|it| (theme::MUTED, it.as_str()));
        let texts: Vec<_> = faults.chain(unused).collect();
        widgets::paragraphs(ui, "left out", below.with_min_y(below.top() - GAP), &texts);
    }
    let Some(note) = bench.note().cloned() else {
        let (_, below) = widgets::stage(ui, rest, "Match");
        let pen = Type::Body.ink(theme::MUTED).rows(4);
        pen.centered(ui.painter(), below.center() - vec2(0.0, 20.0), INVITATION);
        return;
    };
    corrections(ui, session, bench, &note, rest.cut_bottom(NOTE_HEIGHT, GAP));
    if let Some(side) = spectrograms.show(ui, session, &note, rest) {
        bench.hear(session, side);
    }
}

fn recordings(
    ui: &mut Ui,
    session: &mut Session,
    files: &mut Files,
    bench: &mut MatchSession,
    rect: Rect,
) {
    let (beside, mut below) = widgets::card(ui, rect, "Recordings", BRASS);
    let notes = &bench.recordings().notes;
    let distances: Vec<_> = notes.iter().filter_map(FoundNote::distance_db).collect();
    if !distances.is_empty() {
        let mean = distances.iter().sum::<f32>() / distances.len() as f32;
        let text = format!("{mean:.1} dB apart");
        (Type::Label.ink(theme::MUTED)).right(ui.painter(), beside.right_center(), &text);
    }
    let mut row = || below.cut_top(CONTROL_HEIGHT, GAP).shrink2(vec2(GAP, 0.0));

    let names = ["Plucked or struck", "Bowed"];
    let (clicked, response) =
        widgets::options(ui, row(), "Notes", &names, bench.is_bowed.into(), BRASS);
    session.explain(
        &response,
        "Notes",
        "How the recordings that you choose next were played",
    );
    bench.is_bowed = clicked.map_or(bench.is_bowed, |index| index == 1);

    let mut action = row();
    if let Some(share) = bench.progress() {
        if Button::new("Cancel the match")
            .text("Cancel")
            .show(ui, action.cut_right(62.0, GAP))
            .clicked()
        {
            bench.cancel();
        }
        progress(ui, action, share);
    } else {
        let choose = Button::new("Choose recordings…")
            .accent(BRASS)
            .show(ui, action);
        session.explain(
            &choose,
            "Recordings",
            "Files or a folder, with one or more single notes in each file",
        );
        if choose.clicked() {
            files.run(session, Command::Pick(FileKind::Recording));
        }
    }
    note_list(ui, bench, below);
}

fn progress(ui: &Ui, rect: Rect, share: f32) {
    let bar = rect.shrink2(vec2(0.0, 10.0));
    ui.painter().rect_filled(bar, 3.0, theme::WELL);
    ui.painter()
        .rect_filled(bar.with_max_x(bar.left() + share * bar.width()), 3.0, BRASS);
    ui.interact(rect, Id::unique("progress"), Sense::hover())
        .widget_info(|| WidgetInfo {
            value: Some(share.into()),
            ..WidgetInfo::labeled(Role::ProgressIndicator, true, "Matching")
        });
}

fn note_list(ui: &mut Ui, bench: &mut MatchSession, rect: Rect) {
    let (notes, mut selected) = (&bench.recordings().notes, bench.selected);
    let moved_to = widgets::if_moved(ui, "shown note", Some(selected));
    widgets::list(
        ui,
        "notes",
        rect,
        notes.len(),
        moved_to,
        &mut |ui, index| {
            let note = &notes[index];
            let name = format!(
                "{}  {}",
                note_name(note.key.into()),
                dynamic_name(note.velocity)
            );
            let state = note
                .distance_db()
                .map_or("Left out".to_owned(), |db| format!("{db:.1} dB"));
            if widgets::row(ui, None, &name, &state, index == bench.selected).clicked() {
                selected = index;
            }
        },
    );
    bench.selected = selected;
}

/// The selected note's key and file, with the buttons that correct it.
fn corrections(
    ui: &Ui,
    session: &mut Session,
    bench: &mut MatchSession,
    note: &FoundNote,
    rect: Rect,
) {
    let painter = ui.painter();
    painter.rect_filled(rect, theme::CARD_RADIUS, theme::CARD);
    let mut row = control_row(rect).shrink2(vec2(PADDING, 0.0));
    let name = note_name(note.key.into());
    Type::Display
        .ink(BRASS)
        .left(painter, row.cut_left(52.0, 0.0).left_center(), &name);

    let verb = if note.is_wanted {
        "Leave out"
    } else {
        "Take back"
    };
    let leave = Button::new(verb).show(ui, row.cut_right(78.0, 2.0 * GAP));
    session.explain(&leave, verb, "Matches again without this note, or with it");
    if leave.clicked() {
        bench.correct(session, |note| note.is_wanted = !note.is_wanted);
    }
    for (step, label) in [
        (12, "An octave up"),
        (1, "A semitone up"),
        (-1, "A semitone down"),
        (-12, "An octave down"),
    ] {
        let key = note
            .key
            .checked_add_signed(step)
            .filter(|key| KEYS.contains(key));
        let text = readouts::signed(step.into());
        let button = Button::new(label).text(&text).enabled(key.is_some());
        let button = button.show(ui, row.cut_right(36.0, 4.0));
        session.explain(
            &button,
            label,
            "Corrects the key that this note was taken for, and matches again",
        );
        if let Some(key) = key.filter(|_| button.clicked()) {
            bench.correct(session, |note| note.key = key);
        }
    }
    Type::Label.ink(theme::MUTED).right(
        painter,
        row.cut_right(32.0, GAP).right_center() - vec2(4.0, 0.0),
        "Key",
    );

    let take = &note.take;
    let file = take.label.file_name().unwrap_or_default().to_string_lossy();
    let facts = format!(
        "{}, {} cents, at {:.1} s in the file",
        dynamic_name(note.velocity),
        readouts::signed(take.cents()),
        take.start_seconds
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
