//! Reading a voicing's text. docs/presets.md describes it.

use std::collections::BTreeSet;

use tautline_engine::dsp::curve::POINTS;
use tautline_engine::dsp::shelves::{LARGEST_STEP_DB, Steps};
use tautline_engine::params::{Mode, Patch, excerpt};
use tautline_engine::sound::voicing::table::*;

use super::{MAX_LAYERS, MAX_NOTES, RELATIVE};
use crate::error::Fault;

/// What one kind of figure may be. Within these bounds every table gives a note that fades.
#[derive(Clone, Copy)]
pub struct Bounds {
    name: &'static str,
    pub least: f32,
    pub most: f32,
}

const fn bounds(name: &'static str, least: f32, most: f32) -> Bounds {
    Bounds { name, least, most }
}

const KEY: Bounds = bounds("a key", 0.0, 127.0);
const VELOCITY: Bounds = bounds("a velocity", 1.0, 127.0);
const NUMBER: Bounds = bounds("a partial's number", 1.0, MAX_PARTIALS as f32);
pub const STRETCH: Bounds = bounds("the stretch in millionths", 0.0, 100_000.0);
pub const RISE: Bounds = bounds("a rise in milliseconds", 0.5, 250.0);
pub const OFFSET: Bounds = bounds("a mode's offset in hertz", -1000.0, 1000.0);
pub const HERTZ: Bounds = bounds("a frequency in hertz", 20.0, 20000.0);
pub const DEPTH: Bounds = bounds("a depth in decibels", -40.0, -SILENT_DB);
pub const HISS: Bounds = bounds("the hiss's depth in decibels", 10.0, -SILENT_DB);
pub const CURVE: Bounds = bounds("a body's depth in decibels", 0.0, 70.0);
pub const STEP: Bounds = bounds(
    "a shelf's step in decibels",
    -LARGEST_STEP_DB,
    LARGEST_STEP_DB,
);
pub const DEGREES: Bounds = bounds("an angle in degrees", 0.0, 360.0);
pub const FALL: Bounds = bounds("a fall in decibels a second", 0.2, 4000.0);
pub const TREBLE_FALL: Bounds = bounds("the treble's fall in decibels a second", 0.0, 1000.0);

/// The figures that follow a line's first word.
struct Figures<'a>(std::iter::Peekable<std::str::SplitAsciiWhitespace<'a>>);

impl Figures<'_> {
    fn is_empty(&mut self) -> bool {
        self.0.peek().is_none()
    }

    fn take(&mut self, Bounds { name, least, most }: Bounds) -> Result<f32, String> {
        let word = self.0.next().ok_or_else(|| format!("{name} is missing"))?;
        let figure = word.parse().ok().filter(|it| (least..=most).contains(it));
        figure.ok_or_else(|| format!("{name} runs from {least} to {most}, not {}", excerpt(word)))
    }

    fn take_whole(&mut self, bounds: Bounds) -> Result<u8, String> {
        let figure = self.take(bounds)?;
        if figure.fract() != 0.0 {
            return Err(format!("{} is a whole number, not {figure}", bounds.name));
        }
        Ok(figure as u8)
    }

    fn take_ring(&mut self, frequency: Bounds) -> Result<Ring, String> {
        Ok(Ring {
            hertz: self.take(frequency)?,
            level_db: -self.take(DEPTH)?,
            turns: self.take(DEGREES)? / 360.0,
            loss: self.take(FALL)? / DECIBELS_PER_NEPER,
        })
    }

    fn take_steps(&mut self) -> Result<Steps, String> {
        let mut steps = Steps::default();
        for step in &mut steps {
            *step = self.take(STEP)?;
        }
        Ok(steps)
    }

    /// Levels that are left out at the end of a line are silent.
    fn take_levels<const N: usize>(&mut self) -> Result<[f32; N], String> {
        let mut levels = [SILENT_DB; N];
        for level in &mut levels {
            if !self.is_empty() {
                *level = -self.take(DEPTH)?;
            }
        }
        Ok(levels)
    }
}

/// Each line that says anything: its number, its first word and the rest.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str, &str)> {
    text.lines().zip(1..).filter_map(|(line, number)| {
        let line = line.split('#').next()?.trim();
        let (word, rest) = line.split_once([' ', '\t']).unwrap_or((line, ""));
        (!word.is_empty()).then_some((number, word, rest))
    })
}

/// The controls that the lines before the first note name, and the defaults of the others.
pub fn reference(text: &str) -> Result<Patch, Fault> {
    let mut patch = Patch::default();
    for (line, _, setting) in lines(text).take_while(|(_, word, _)| *word == "against") {
        let (id, value) = setting.trim().split_once(' ').unwrap_or((setting, ""));
        let param = Mode::Instrument.param(id).map_err(|e| Fault::at(line, e))?;
        if !RELATIVE.contains(&param) {
            return Err(Fault::at(
                line,
                format!("a voicing does not depend on {id}"),
            ));
        }
        let value = param.spec().parse(value);
        patch.set(param, value.map_err(|e| Fault::at(line, e))?);
    }
    Ok(patch)
}

pub fn table(text: &str) -> Result<Table, Fault> {
    let mut reader = Reader::default();
    for (line, word, rest) in lines(text).skip_while(|(_, word, _)| *word == "against") {
        let mut figures = Figures(rest.split_ascii_whitespace().peekable());
        let read = reader.read(word, &mut figures);
        read.map_err(|cause| Fault::at(line, cause))?;
        if !figures.is_empty() {
            return Err(Fault::at(line, "the line has too many figures"));
        }
    }
    if reader.bowed.is_some() && reader.curve_points < POINTS {
        return Err(Fault::new(format!(
            "the curve needs {POINTS} figures, not {}",
            reader.curve_points
        )));
    }
    let bowed = reader.bowed;
    match reader.notes.iter().find(|note| note.partials.is_empty()) {
        Some(note) => Err(Fault::new(format!("key {} has no partial", note.key))),
        None if reader.notes.is_empty() && bowed.is_none() => Err(Fault::new("there is no note")),
        None => Ok(Table {
            notes: reader.notes,
            bowed,
        }),
    }
}

#[derive(Default)]
struct Reader {
    notes: Vec<MeasuredNote>,
    velocities: BTreeSet<u8>,
    /// The lines of the thump that the last note has had.
    thump_lines: usize,
    bowed: Option<BowedBody>,
    curve_points: usize,
}

impl Reader {
    fn read(&mut self, word: &str, figures: &mut Figures) -> Result<(), String> {
        match word {
            "note" => return self.begin_note(figures),
            "bowed" => return self.begin_bowed(figures),
            "curve" | "string" => return self.read_bowed(word, figures),
            _ => {}
        }
        let note = self.notes.last_mut();
        let note = note.ok_or_else(|| format!("{} stands before any note", excerpt(word)))?;
        match word {
            "p" => read_partial(note, figures)?,
            "b" | "o" if note.body.len() == MAX_BODY_MODES => {
                return Err(format!("a note has {MAX_BODY_MODES} body modes at most"));
            }
            "b" | "o" => note.body.push(BodyMode {
                is_overtone: word == "o",
                rise_seconds: figures.take(RISE)? / 1000.0,
                ring: figures.take_ring(HERTZ)?,
            }),
            "upper" => {
                note.upper = Some(Upper {
                    loss: figures.take(FALL)? / DECIBELS_PER_NEPER,
                    treble_loss: figures.take(TREBLE_FALL)? / DECIBELS_PER_NEPER,
                    pulse_turns: figures.take(DEGREES)? / 360.0,
                    pulse_width: figures.take(DEGREES)? / 360.0,
                    levels_db: figures.take_levels()?,
                });
            }
            "thump" => {
                let most = THUMP_SECONDS.len();
                let levels = note.thump_db.get_mut(self.thump_lines);
                *levels.ok_or_else(|| format!("a note has {most} lines of thump at most"))? =
                    figures.take_levels()?;
                self.thump_lines += 1;
            }
            _ => return Err(format!("{} is not part of a note", excerpt(word))),
        }
        Ok(())
    }

    fn begin_bowed(&mut self, figures: &mut Figures) -> Result<(), String> {
        let body = BowedBody {
            hiss: Hiss {
                level_db: -figures.take(HISS)?,
                hertz: figures.take(HERTZ)?,
            },
            effort_db: figures.take_steps()?,
            levels_db: [0.0; POINTS],
            strings: Vec::new(),
        };
        match self.bowed.replace(body) {
            Some(_) => Err("a voicing has one bowed body at most".to_owned()),
            None => Ok(()),
        }
    }

    fn read_bowed(&mut self, word: &str, figures: &mut Figures) -> Result<(), String> {
        let body = self.bowed.as_mut();
        let body = body.ok_or_else(|| format!("{word} stands before the line bowed"))?;
        if word == "string" {
            let key = figures.take_whole(KEY)?;
            if body.strings.last().is_some_and(|last| last.0 >= key) {
                return Err("the strings come in rising order".to_owned());
            }
            body.strings.push((key, figures.take_steps()?));
        }
        while word == "curve" && !figures.is_empty() && self.curve_points < POINTS {
            body.levels_db[self.curve_points] = -figures.take(CURVE)?;
            self.curve_points += 1;
        }
        Ok(())
    }

    fn begin_note(&mut self, figures: &mut Figures) -> Result<(), String> {
        let (key, velocity) = (figures.take_whole(KEY)?, figures.take_whole(VELOCITY)?);
        self.velocities.insert(velocity);
        if self.notes.len() == MAX_NOTES || self.velocities.len() > MAX_LAYERS {
            return Err(format!(
                "a voicing has at most {MAX_NOTES} notes, at {MAX_LAYERS} velocities"
            ));
        }
        if (self.notes.iter()).any(|note| (note.key, note.velocity) == (key, velocity)) {
            return Err(format!("key {key} at velocity {velocity} is given twice"));
        }
        self.notes.push(MeasuredNote {
            stretch: figures.take(STRETCH)? * 1e-6,
            ..MeasuredNote::new(key, velocity)
        });
        self.thump_lines = 0;
        Ok(())
    }
}

fn read_partial(note: &mut MeasuredNote, figures: &mut Figures) -> Result<(), String> {
    let mut partial = MeasuredPartial {
        number: figures.take_whole(NUMBER)?.into(),
        rise_seconds: figures.take(RISE)? / 1000.0,
        modes: vec![figures.take_ring(OFFSET)?],
    };
    while !figures.is_empty() && partial.modes.len() < MAX_PARTIAL_MODES {
        partial.modes.push(figures.take_ring(OFFSET)?);
    }
    if (note.partials.last()).is_some_and(|last| last.number >= partial.number) {
        return Err("a note's partials come in rising order".to_owned());
    }
    note.partials.push(partial);
    let modes: usize = note.partials.iter().map(|it| it.modes.len()).sum();
    if modes > MAX_STRING_MODES {
        return Err(format!(
            "a note's partials have {MAX_STRING_MODES} modes at most"
        ));
    }
    Ok(())
}
