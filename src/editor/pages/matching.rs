//! Match: choose recordings, compare each note with the model's, and correct what was found.

use egui::{Id, Rect, Role, Sense, Ui, WidgetInfo, vec2};

use super::{corrections, listening};
use crate::editor::files::{Command, FileKind, Files};
use crate::editor::layout::{CONTROL_HEIGHT, Cut, GAP, columns};
use crate::editor::match_session::{FoundNote, LONGEST_SECONDS, MatchSession};
use crate::editor::session::Session;
use crate::editor::theme::{self, BRASS, Type};
use crate::editor::views::spectrograms::Spectrograms;
use crate::editor::widgets::{self, Button};
use crate::params::Mode;

const NOTE_HEIGHT: f32 = 54.0;
const VERDICT_HEIGHT: f32 = 112.0;

fn invitation(mode: Mode) -> &'static str {
    match mode {
        Mode::Instrument => {
            "Choose or drop recordings of one instrument: single notes, a riff or a sample library.\n\
            One note is enough. More keys and more dynamics bring it nearer."
        }
        Mode::Effect => {
            "Press Listen and play this track, or choose recordings of one instrument.\n\
            You get a preset for Tautline, and this effect rings with its strings."
        }
    }
}

pub fn show(
    ui: &mut Ui,
    session: &mut Session,
    files: &mut Files,
    match_session: &mut MatchSession,
    spectrograms: &mut Spectrograms,
    rect: Rect,
) {
    match_session.recall(session);
    recordings(ui, session, files, match_session, columns(rect, 0..3));
    let mut rest = columns(rect, 3..12);
    if let Some(heard) = match_session.listening() {
        return listening::show(ui, heard, rest);
    }
    verdict(ui, match_session, &mut rest);
    let Some(note) = match_session.note().cloned() else {
        let (_, below) = widgets::stage(ui, rest, "Your own instrument");
        let pen = Type::Body.ink(theme::MUTED).rows(4);
        pen.centered(
            ui.painter(),
            below.center() - vec2(0.0, 20.0),
            invitation(session.mode()),
        );
        return;
    };
    corrections::show(
        ui,
        session,
        match_session,
        &note,
        rest.cut_bottom(NOTE_HEIGHT, GAP),
    );
    if let Some(side) = spectrograms.show(ui, session, &note, rest) {
        match_session.hear(session, side);
    }
}

/// What is wanting in the match and what it has left out, if anything, at the bottom of `rect`.
fn verdict(ui: &mut Ui, match_session: &MatchSession, rect: &mut Rect) {
    let found = match_session.recordings();
    let doubt = |note: &FoundNote| Some(note.take.fault(note.doubt?.cause()).without_folder());
    let doubt = Vec::from_iter(match_session.note().and_then(doubt));
    let parts = [
        (theme::COPPER, &doubt),
        (theme::IVORY, &found.verdict),
        (theme::COPPER, &found.faults),
        (theme::MUTED, &found.remarks),
        (theme::MUTED, &found.unused),
    ];
    let texts = parts
        .iter()
        .flat_map(|(ink, texts)| texts.iter().map(|it| (*ink, it.as_str())));
    let texts = Vec::from_iter(texts);
    if !texts.is_empty() {
        let (_, below) = widgets::stage(ui, rect.cut_bottom(VERDICT_HEIGHT, GAP), "Verdict");
        widgets::paragraphs(ui, "verdict", below.with_min_y(below.top() - GAP), &texts);
    }
}

fn recordings(
    ui: &mut Ui,
    session: &mut Session,
    files: &mut Files,
    match_session: &mut MatchSession,
    rect: Rect,
) {
    let (beside, mut below) = widgets::card(ui, rect, "Recordings", BRASS);
    let notes = &match_session.recordings().notes;
    let distances: Vec<_> = notes.iter().filter_map(FoundNote::distance_db).collect();
    if !distances.is_empty() {
        let mean = distances.iter().sum::<f32>() / distances.len() as f32;
        let text = format!("{mean:.1} dB apart");
        (Type::Label.ink(theme::MUTED)).right(ui.painter(), beside.right_center(), &text);
    }
    let mut row = || below.cut_top(CONTROL_HEIGHT, GAP).shrink2(vec2(GAP, 0.0));

    let names = ["Any", "Plucked, struck", "Bowed"];
    let ways = [None, Some(false), Some(true)];
    let way = ways
        .iter()
        .position(|it| *it == match_session.is_bowed)
        .unwrap_or(0);
    let (clicked, response) = widgets::options(ui, row(), "Notes", &names, way, BRASS);
    session.explain(
        &response,
        "Notes",
        "How the recordings that you choose next were played. With Any, their sound tells",
    );
    match_session.is_bowed = clicked.map_or(match_session.is_bowed, |index| ways[index]);

    if session.mode() == Mode::Effect {
        let listen = Button::new("Listen")
            .accent(BRASS)
            .enabled(match_session.progress().is_none())
            .show(ui, row());
        session.explain(
            &listen,
            "Listen",
            "Records what this track plays, and makes an instrument of it",
        );
        if listen.clicked() {
            match_session.listen(session);
        }
    }
    let mut action = row();
    if let Some(share) = match_session.progress() {
        if !match_session.is_recalling()
            && Button::new("Cancel the match")
                .text("Cancel")
                .show(ui, action.cut_right(62.0, GAP))
                .clicked()
        {
            match_session.cancel();
        }
        progress(
            ui,
            action,
            match_session
                .listening()
                .map_or(share, |it| it.seconds() / LONGEST_SECONDS),
        );
    } else {
        let add = Button::new("Add recordings…").text("Add…");
        let add = add
            .enabled(match_session.recordings().preset.is_some())
            .show(ui, action.cut_right(50.0, 4.0));
        session.explain(
            &add,
            "Add",
            "Matches again with more recordings, and keeps your corrections",
        );
        let choose = Button::new("Choose recordings…")
            .accent(BRASS)
            .show(ui, action);
        session.explain(
            &choose,
            "Recordings",
            "Begins a new match from files, a folder or an .sfz",
        );
        if choose.clicked() || add.clicked() {
            match_session.is_adding = add.clicked();
            files.run(session, Command::Pick(FileKind::Recording));
        }
    }
    if match_session.recordings().sets.len() > 1 {
        sets(ui, session, match_session, row());
    }
    note_list(ui, match_session, below);
}

fn sets(ui: &Ui, session: &mut Session, match_session: &mut MatchSession, rect: Rect) {
    let found = match_session.recordings();
    let names = Vec::from_iter(found.sets.iter().map(|it| it.name.clone()));
    let text = format!("Set: {}", names[found.set]);
    let button = Button::new("Set").text(&text).show(ui, rect);
    session.explain(
        &button,
        "Set",
        "The library's articulations and microphones. One is used at a time",
    );
    if let Some(index) = widgets::popup(&button, &names, Some(found.set)) {
        match_session.choose_set(session, names[index].clone());
    }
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

fn note_list(ui: &mut Ui, match_session: &mut MatchSession, rect: Rect) {
    let (notes, mut selected) = (&match_session.recordings().notes, match_session.selected);
    let moved_to = widgets::if_moved(ui, "shown note", Some(selected));
    widgets::list(
        ui,
        "notes",
        rect,
        notes.len(),
        moved_to,
        &mut |ui, index| {
            let note = &notes[index];
            let name = note.name();
            let doubt = if note.doubt.is_some() {
                "Doubtful, "
            } else {
                ""
            };
            let state = note
                .distance_db()
                .map_or("Left out".to_owned(), |db| format!("{doubt}{db:.1} dB"));
            if widgets::row(ui, None, &name, &state, index == match_session.selected).clicked() {
                selected = index;
            }
        },
    );
    match_session.selected = selected;
}
