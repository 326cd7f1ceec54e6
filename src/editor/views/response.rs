//! The resonator's response over the spectrum of what it hears, with its strings at their pitches.

use egui::{Id, Painter, Pos2, Rect, Sense, Shape, StrokeKind, Ui, lerp, pos2, remap_clamp, vec2};

use super::plot::{legend, level_line, shade, upright_line};
use super::resonator_string::ResonatorString;
use crate::editor::layout::Cut;
use crate::editor::session::Session;
use crate::editor::theme::{self, Type, stroke};
use crate::editor::{readouts, spectrum, widgets};
use crate::engine;
use crate::params::{Param, Patch, ResFollow, note_name};

const LOWEST_HERTZ: f32 = 28.0;
const HIGHEST_HERTZ: f32 = 20_000.0;
const COLUMNS: usize = 640;
const RESPONSE_DB: std::ops::RangeInclusive<f32> = -45.0..=33.0;
const SPECTRUM_TOP_DB: f32 = -12.0;
const TAG_HEIGHT: f32 = 18.0;

/// Where a frequency lies, from 0 to 1.
fn place(hertz: f32) -> f32 {
    (hertz / LOWEST_HERTZ).ln() / (HIGHEST_HERTZ / LOWEST_HERTZ).ln()
}

/// The middles of `count` equal parts of the axis.
fn frequencies(count: usize) -> Vec<f32> {
    let ratio = HIGHEST_HERTZ / LOWEST_HERTZ;
    let hertz = |index| LOWEST_HERTZ * ratio.powf((index as f32 + 0.5) / count as f32);
    (0..count).map(hertz).collect()
}

fn curve(plot: Rect, levels_db: &[f32], range: std::ops::RangeInclusive<f32>) -> Vec<Pos2> {
    let point = |(index, &db): (usize, &f32)| {
        let x = lerp(
            plot.x_range(),
            (index as f32 + 0.5) / levels_db.len() as f32,
        );
        pos2(
            x,
            remap_clamp(db, range.clone(), plot.bottom()..=plot.top()),
        )
    };
    levels_db.iter().enumerate().map(point).collect()
}

/// All that the response depends on. It is worked out again only when this changes.
#[derive(PartialEq)]
struct Design {
    patch: Patch,
    rate: f32,
    /// Zero for a string that is silent.
    string_hertz: [f32; 4],
}

impl Design {
    /// The highest gain in each column.
    fn response_db(&self) -> Vec<f32> {
        let mut hertz = frequencies(COLUMNS);
        hertz.retain(|&hertz| hertz < 0.5 * self.rate);
        let mut gains_db =
            engine::resonator_response(&self.patch, self.rate, self.string_hertz, &hertz);
        gains_db.resize(COLUMNS, f32::MIN);
        gains_db
    }
}

#[derive(Default)]
pub struct ResponsePlot {
    designed_for: Option<Design>,
    response_db: Vec<f32>,
}

impl ResponsePlot {
    pub fn show(
        &mut self,
        ui: &Ui,
        session: &mut Session,
        strings: &[ResonatorString; 4],
        rect: Rect,
    ) {
        let sounding_hertz = |it: &ResonatorString| if it.is_silent { 0.0 } else { it.hertz };
        let rate = session.live().rate;
        let design = Design {
            patch: session.patch().clone(),
            rate,
            string_hertz: strings.each_ref().map(sounding_hertz),
        };
        if self.designed_for.as_ref() != Some(&design) {
            self.response_db = design.response_db();
            self.designed_for = Some(design);
        }

        let (beside, mut plot) = widgets::stage(ui, rect, "Response");
        plot.cut_left(28.0, 0.0);
        plot.cut_bottom(16.0, 0.0);
        let entries = [
            (theme::STEEL.gamma_multiply(0.6), "Shaded: input"),
            (theme::IVORY, "Line: strings"),
        ];
        legend(ui.painter(), beside, &entries);
        if !session.patch().is_on(Param::ResOn) {
            let pen = Type::Label.ink(theme::IVORY);
            pen.left(
                ui.painter(),
                beside.left_center(),
                "The resonator is off. Its switch is at the left",
            );
        } else if session.patch().res_follow() != ResFollow::Off {
            show_followed(ui, beside, session.view().followed);
        }
        paint_axes(ui.painter(), plot);

        let heard_db = session.heard_db(&frequencies(COLUMNS / 2));
        if heard_db.iter().any(|&db| db > spectrum::FLOOR_DB) {
            let heard = curve(plot, heard_db, spectrum::FLOOR_DB..=SPECTRUM_TOP_DB);
            shade(
                ui.painter(),
                plot,
                &heard,
                theme::STEEL.gamma_multiply(0.45),
            );
            let edge = stroke(1.0, theme::STEEL.gamma_multiply(0.3));
            ui.painter().add(Shape::line(heard, edge));
            ui.request_repaint();
        }
        let painter = session.painter_for(ui, Param::ResWet);
        let response = curve(plot, &self.response_db, RESPONSE_DB);
        shade(&painter, plot, &response, theme::IVORY.gamma_multiply(0.1));
        let line = stroke(1.0, theme::IVORY.gamma_multiply(0.62));
        // In pieces, because one path grows spikes at such sharp corners.
        painter.extend(
            response
                .windows(2)
                .map(|it| Shape::line_segment([it[0], it[1]], line)),
        );
        show_strings(ui, session, strings, plot);
    }
}

/// Names the notes that the resonator has heard in its input, from the lowest up.
pub fn show_followed(ui: &Ui, row: Rect, followed: [Option<f32>; 4]) {
    let mut keys: Vec<_> = followed
        .iter()
        .flatten()
        .map(|it| it.round() as i32)
        .collect();
    keys.sort_unstable();
    let letter = |key: i32| note_name(key).replace(|it: char| it.is_ascii_digit() || it == '-', "");
    let (ink, text) = match keys.into_iter().map(letter).collect::<Vec<_>>().join("  ") {
        notes if notes.is_empty() => (theme::FAINT, "Listening for a note to follow".to_owned()),
        notes => (theme::STEEL, format!("Following  {notes}")),
    };
    let taken = Type::Body
        .ink(ink)
        .left(ui.painter(), row.left_center(), &text);
    widgets::label(ui, taken, "followed", &text);
}

fn paint_axes(painter: &Painter, plot: Rect) {
    for db in [-40.0, -20.0, 0.0, 20.0] {
        let y = remap_clamp(db, RESPONSE_DB, plot.bottom()..=plot.top());
        let label = readouts::signed(db) + if db == 0.0 { " dB" } else { "" };
        level_line(painter, plot.x_range(), y, &label);
    }
    for hertz in [50, 100, 200, 500, 1000, 2000, 5000, 10_000] {
        let label = match hertz {
            50 => "50 Hz".to_owned(),
            ..1000 => hertz.to_string(),
            _ => format!("{}k", hertz / 1000),
        };
        upright_line(
            painter,
            plot,
            lerp(plot.x_range(), place(hertz as f32)),
            &label,
        );
    }
}

/// Each string stands at its pitch, under a tag that steps down where another is in the way.
fn show_strings(ui: &Ui, session: &mut Session, strings: &[ResonatorString; 4], plot: Rect) {
    let semitone = plot.width() * (place(440.0) - place(220.0)) / 12.0;
    let mut tags: Vec<Rect> = Vec::new();
    let mut responses = Vec::new();
    for string in strings {
        let x = lerp(plot.x_range(), place(string.hertz).clamp(0.0, 1.0));
        let name = Type::Axis
            .ink(string.color)
            .layout(ui.painter(), &string.note_name());
        let size = vec2(name.size().x + 12.0, TAG_HEIGHT);
        let mut tag = Rect::from_center_size(pos2(x, plot.top() + 2.0), size);
        while tags.iter().any(|other| other.expand(0.5).intersects(tag)) {
            tag = tag.translate(vec2(0.0, TAG_HEIGHT + 2.0));
        }
        tags.push(tag);
        let id = Id::unique(("plotted string", string.index));
        let wire = Rect::from_x_y_ranges(x - 6.0..=x + 6.0, tag.bottom()..=plot.bottom());
        let response = ui.interact(wire, id, Sense::CLICK | Sense::DRAG);
        let name = format!("String {} in the plot", string.index + 1);
        string.answer(&response, session, &name, semitone);
        responses.push(response);
    }
    for ((string, tag), wire) in strings.iter().zip(&tags).zip(&responses) {
        let painter = session.painter_for(ui, string.params.offset);
        let ends = [tag.center_bottom(), pos2(tag.center().x, plot.bottom())];
        string.paint(&painter, ends, 9.0, wire);
    }
    for ((string, tag), wire) in strings.iter().zip(tags).zip(responses) {
        let response = ui.interact(tag, wire.id.with("tag"), Sense::CLICK | Sense::DRAG);
        let name = format!("Tag of string {}", string.index + 1);
        string.answer(&response, session, &name, semitone);
        ui.painter().rect_filled(tag, 9.0, theme::WELL);
        let painter = session.painter_for(ui, string.params.offset);
        let (face, edge) = (string.color.gamma_multiply(0.16), stroke(1.0, string.color));
        painter.rect(tag, 9.0, face, edge, StrokeKind::Inside);
        let pen = Type::Axis.ink(string.color);
        pen.centered(&painter, tag.center(), &string.note_name());
    }
}
