//! Writing a voicing's text.

use tautline_engine::params::Patch;
use tautline_engine::sound::voicing::table::{
    BowedBody, DECIBELS_PER_NEPER, MeasuredNote, Ring, SILENT_DB, Table,
};

use super::RELATIVE;
use super::read::{
    Bounds, CURVE, DEGREES, DEPTH, FALL, HERTZ, HISS, OFFSET, RISE, STEP, STRETCH, TREBLE_FALL,
};

pub fn text(reference: &Patch, table: &Table) -> String {
    let controls = RELATIVE.iter().map(|param| {
        let spec = param.spec();
        let value = spec.format_precisely(reference[*param]);
        format!("against {} {value}\n", spec.id)
    });
    let figures = (table.bowed.iter().map(bowed_text)).chain(table.notes.iter().map(note_text));
    controls.chain(figures).collect()
}

fn bowed_text(body: &BowedBody) -> String {
    let mut text = Text("\nbowed".to_owned());
    text.figure(-body.hiss.level_db, HISS, 1);
    text.figure(body.hiss.hertz, HERTZ, 0);
    (body.effort_db.iter()).for_each(|it| text.figure(*it, STEP, 1));
    for (key, steps) in &body.strings {
        text.0 += &format!("\nstring {key}");
        steps.iter().for_each(|it| text.figure(*it, STEP, 1));
    }
    for levels in body.levels_db.chunks(16) {
        text.0 += "\ncurve";
        levels.iter().for_each(|it| text.figure(-it, CURVE, 1));
    }
    text.0 + "\n"
}

/// One note's part of the text.
pub fn note_text(note: &MeasuredNote) -> String {
    let mut text = Text(format!("\nnote {} {}", note.key, note.velocity));
    text.figure(note.stretch * 1e6, STRETCH, 2);
    for partial in &note.partials {
        text.0 += &format!("\np {}", partial.number);
        text.rise(partial.rise_seconds);
        for mode in &partial.modes {
            text.ring(mode, OFFSET, 2);
        }
    }
    if let Some(upper) = &note.upper {
        text.0 += "\nupper";
        text.figure(upper.loss * DECIBELS_PER_NEPER, FALL, 1);
        text.figure(upper.treble_loss * DECIBELS_PER_NEPER, TREBLE_FALL, 3);
        text.figure(upper.pulse_turns.rem_euclid(1.0) * 360.0, DEGREES, 0);
        text.figure(upper.pulse_width * 360.0, DEGREES, 0);
        text.levels(&upper.levels_db);
    }
    for mode in &note.body {
        text.0 += if mode.is_overtone { "\no" } else { "\nb" };
        text.rise(mode.rise_seconds);
        text.ring(&mode.ring, HERTZ, 1);
    }
    let is_heard = |levels: &[f32; _]| levels.iter().any(|level| *level > SILENT_DB);
    let lines = note.thump_db.iter().rposition(is_heard);
    for levels in &note.thump_db[..lines.map_or(0, |last| last + 1)] {
        text.0 += "\nthump";
        text.levels(levels);
    }
    text.0 + "\n"
}

struct Text(String);

impl Text {
    fn figure(&mut self, value: f32, bounds: Bounds, decimals: i32) {
        let scale = 10f32.powi(decimals);
        // Unlike `clamp`, these make a number of NaN. Adding zero takes the sign from −0.
        let value = ((value * scale).round() / scale).min(bounds.most);
        self.0 += &format!(" {}", value.max(bounds.least) + 0.0);
    }

    fn rise(&mut self, seconds: f32) {
        self.figure(seconds * 1000.0, RISE, i32::from(seconds < 0.005));
    }

    fn ring(&mut self, ring: &Ring, frequency: Bounds, decimals: i32) {
        let fall = ring.loss * DECIBELS_PER_NEPER;
        self.figure(ring.hertz, frequency, decimals);
        self.figure(-ring.level_db, DEPTH, 1);
        self.figure(ring.turns.rem_euclid(1.0) * 360.0, DEGREES, 0);
        self.figure(fall, FALL, i32::from(fall < 50.0));
    }

    fn levels(&mut self, levels: &[f32]) {
        let last = levels.iter().rposition(|level| *level > SILENT_DB);
        for level in &levels[..last.map_or(0, |last| last + 1)] {
            self.figure(-level, DEPTH, 0);
        }
    }
}
