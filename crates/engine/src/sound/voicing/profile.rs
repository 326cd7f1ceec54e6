//! A measured note split into what its neighbours share and what is its own.
//!
//! A partial's level, and likewise its loss, is the sum of three parts: a smooth trend over the
//! note's partials, the body's response at that frequency, and a ripple that is the string's own.
//! The body is what the ripples of all notes have in common at each frequency.

use super::envelope::Envelope;
use super::table::*;
use crate::dsp::decibels_to_gain;

/// The trend is known at every third of an octave above the pitch, for nine octaves.
const TREND_POINTS: usize = 28;
const TREND_STEPS: f32 = 3.0;
/// The width in octaves over which a trend is smooth.
const TREND_WIDTH: f32 = 0.4;

/// The body is known at every 48th of an octave from 20 Hz up.
const BODY_POINTS: usize = 480;
const BODY_STEPS: f32 = 48.0;
const BODY_LOWEST_HERTZ: f32 = 20.0;
/// The width in points of the body's finest detail.
const BODY_WIDTH: f32 = 1.3;
/// A ripple that so many measurements share at one frequency counts as the body's by half. With fewer
/// it is more likely their strings' own.
const BODY_DOUBT: f32 = 4.0;

/// Above the last partial that was heard, the level falls by this much an octave.
const FADING_DB: f32 = 18.0;

/// A quantity of one partial.
#[derive(Clone, Copy)]
struct Point {
    /// How far the partial is above the pitch.
    octaves: f32,
    value: f32,
}

/// One quantity of each partial that a note has, in decibels.
#[derive(Clone)]
pub struct Curve {
    points: Vec<Point>,
    trend: [f32; TREND_POINTS],
    ripple: Vec<f32>,
}

fn between(values: &[f32], place: f32) -> f32 {
    let place = place.clamp(0.0, (values.len() - 1) as f32);
    let index = (place as usize).min(values.len() - 2);
    values[index] + (values[index + 1] - values[index]) * (place - index as f32)
}

impl Curve {
    fn new(points: Vec<Point>) -> Self {
        Self {
            ripple: vec![0.0; points.len()],
            trend: [0.0; TREND_POINTS],
            points,
        }
    }

    /// Fits a line around each point of the trend. Past the last partial, the trend goes on at
    /// `onwards` decibels an octave.
    fn split(&mut self, body: &Response, hertz: f32, onwards: f32) {
        let place = Response::place(hertz);
        let own = |&Point { octaves, value }: &Point| Point {
            octaves,
            value: value - body.at(place, octaves),
        };
        let own: Vec<_> = self.points.iter().map(own).collect();
        let last = own.last().map_or(0.0, |point| point.octaves);
        for (index, trend) in self.trend.iter_mut().enumerate() {
            let wanted = index as f32 / TREND_STEPS;
            let middle = wanted.min(last);
            let (mut count, mut x, mut y, mut xx, mut xy) = (1e-9, 0.0, 0.0, 0.0, 0.0);
            for &Point { octaves, value } in &own {
                let away = octaves - middle;
                let weight = (1.0 + (away / TREND_WIDTH).powi(2) / 8.0).powi(-4);
                (count, x, y) = (count + weight, x + weight * away, y + weight * value);
                (xx, xy) = (xx + weight * away * away, xy + weight * away * value);
            }
            let slope = (xy - x * y / count) / (xx - x * x / count + 0.02 * count);
            *trend = (y - slope * x) / count + onwards * (wanted - middle);
        }
        let ripple = |point: &Point| point.value - self.trend(point.octaves);
        self.ripple = own.iter().map(ripple).collect();
    }

    pub fn trend(&self, octaves: f32) -> f32 {
        between(&self.trend, octaves * TREND_STEPS)
    }

    /// What the string itself adds to the trend at the note's partial with this index.
    pub fn ripple(&self, index: usize) -> f32 {
        self.ripple[index]
    }

    pub fn value(&self, index: usize) -> f32 {
        self.points[index].value
    }
}

/// What the body adds to a quantity at each frequency.
pub struct Response([f32; BODY_POINTS]);

impl Response {
    /// Where a frequency lies among the points.
    pub fn place(hertz: f32) -> f32 {
        (hertz / BODY_LOWEST_HERTZ).log2() * BODY_STEPS
    }

    /// What the body adds so many octaves above a [`Response::place`].
    pub fn at(&self, place: f32, octaves: f32) -> f32 {
        between(&self.0, place + octaves * BODY_STEPS)
    }

    /// Finds the body, and splits each note's curve by it.
    fn separate(
        profiles: &mut [Profile],
        curve: for<'a> fn(&'a mut Profile) -> &'a mut Curve,
        onwards: f32,
    ) -> Self {
        let mut body = Self([0.0; BODY_POINTS]);
        let mut takes = [0.0; 128];
        for profile in profiles.iter() {
            takes[usize::from(profile.note.key)] += 1.0;
        }
        let (mut sums, mut weights) = ([0.0; BODY_POINTS], [BODY_DOUBT; BODY_POINTS]);
        for profile in profiles.iter_mut() {
            let (note, curve) = (profile.note, curve(profile));
            curve.split(&body, note.hertz(), onwards);
            let (place, count) = (Self::place(note.hertz()), note.partials.len());
            for (point, ripple) in curve.points.iter().zip(&curve.ripple).take(count) {
                let middle = place + point.octaves * BODY_STEPS;
                for index in
                    (middle as usize).saturating_sub(3)..BODY_POINTS.min(middle as usize + 5)
                {
                    let away = (index as f32 - middle) / BODY_WIDTH;
                    // The dynamics of one key share their string, so they count once together.
                    let weight = (1.0 + away * away / 8.0).powi(-4) / takes[usize::from(note.key)];
                    sums[index] += weight * ripple;
                    weights[index] += weight;
                }
            }
        }
        body.0 = std::array::from_fn(|index| sums[index] / weights[index]);
        for profile in profiles {
            let hertz = profile.note.hertz();
            curve(profile).split(&body, hertz, onwards);
        }
        body
    }
}

pub struct Profile<'a> {
    pub note: &'a MeasuredNote,
    /// The partials in the note's order, and after them the upper ones.
    pub level: Curve,
    /// Twenty times the logarithm of the nepers a second.
    pub loss: Curve,
    /// For each number from 1 up, the partial's index in the note.
    pub indices: [Option<usize>; MAX_PARTIALS],
}

impl<'a> Profile<'a> {
    /// The energy of the body's modes within a semitone or so of a frequency.
    pub fn body_db(&self, hertz: f32) -> f32 {
        let energy = |mode: &BodyMode| {
            let away = (mode.ring.hertz - hertz) / (10.0 + 0.05 * hertz);
            decibels_to_gain(2.0 * mode.ring.level_db)
                / mode.ring.loss
                / (1.0 + away * away).powi(2)
        };
        10.0 * (self.note.body.iter().map(energy).sum::<f32>() + 1e-9).log10()
    }

    fn new(note: &'a MeasuredNote) -> Self {
        let (mut levels, mut losses, mut indices) = (Vec::new(), Vec::new(), [None; MAX_PARTIALS]);
        for (index, partial) in note.partials.iter().enumerate() {
            let octaves = stretched(partial.number as f32, note.stretch).log2();
            let power = Envelope::of(&partial.modes, partial.rise_seconds).power;
            levels.push(Point {
                octaves,
                value: 10.0 * power.log10(),
            });
            losses.push(Point {
                octaves,
                value: 20.0 * Envelope::loss(&partial.modes).log10(),
            });
            indices[partial.number - 1] = Some(index);
        }
        let last = levels.last().map_or(0.0, |point| point.octaves);
        if let Some(upper) = &note.upper {
            for (point, level) in upper.levels_db.iter().enumerate() {
                let ratio = upper_ratio(point as f32);
                let loss = upper.loss + upper.treble_loss * (ratio * note.hertz() / 1e3).powi(2);
                let octaves = ratio.log2();
                if *level > SILENT_DB && octaves > last {
                    levels.push(Point {
                        octaves,
                        value: level - fading_db(loss),
                    });
                    losses.push(Point {
                        octaves,
                        value: 20.0 * loss.log10(),
                    });
                }
            }
        }
        Self {
            note,
            level: Curve::new(levels),
            loss: Curve::new(losses),
            indices,
        }
    }
}

/// All of a voicing's notes, and the body that they share.
pub struct Survey<'a> {
    pub profiles: Vec<Profile<'a>>,
    pub level: Response,
    pub loss: Response,
}

impl<'a> Survey<'a> {
    pub fn new(notes: &'a [MeasuredNote]) -> Self {
        let mut profiles: Vec<_> = notes.iter().map(Profile::new).collect();
        profiles.sort_by_key(|profile| (profile.note.velocity, profile.note.key));
        Self {
            level: Response::separate(&mut profiles, |it| &mut it.level, -FADING_DB),
            // The loss of a string's treble doubles in an octave, at the least.
            loss: Response::separate(&mut profiles, |it| &mut it.loss, 6.0),
            profiles,
        }
    }
}
