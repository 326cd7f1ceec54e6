//! Hears which notes the input plays, and keeps them through drums and silence.

mod background;
mod bass;
mod candidates;
mod detuning;
mod spectrum;
mod vibrato;

use self::background::Background;
use self::bass::Bass;
use self::candidates::Candidate;
use self::detuning::Detuning;
use self::spectrum::{Line, MOST_LINES, Spectrum};
use self::vibrato::{Swing, interval};
use crate::dsp::Stereo;

/// A note counts once it has been heard in so many hops running, and is over after as many without.
const SURE_HOPS: u8 = 3;

/// For so many hops after a note has joined the chord, those that end leave it. Later they are the
/// chord dying away, and stay.
const SETTLING_HOPS: u8 = 28;

/// A note needs this many hops to join a triad that still rings whole, as it may be only passing.
const ADDED_NOTE_HOPS: u8 = 10;

/// A note of the chord still rings while one of its octaves below this frequency has this share of
/// the strongest line. That is less than a new note needs, or a weak one would come and go.
const HIGHEST_RINGING_HERTZ: f32 = 650.0;
const WEAKEST_RINGING: f32 = 0.1;

/// A lone line below this pitch may be a drum. It takes twice as long to count, and begins again
/// whenever it slides, or falls by more than 60 dB a second.
const HIGHEST_DRUM: f32 = 77.0;
const DRUM_SLIDE_SEMITONES: f32 = 0.1;
const DRUM_FALL: f32 = 0.9;

/// No vibrato moves further than this in a hop. A pitch that does belongs to another note.
const FASTEST_SWING_SEMITONES: f32 = 0.6;

/// At these shares of its last strength a note is entering the window or leaving it, and its pitch is
/// not to be trusted. One that has just begun to enter goes on doing so at the slighter rise.
const ENTERING_RISE: f32 = 1.3;
const STILL_ENTERING_RISE: f32 = 1.11;
const ENDING_FALL: f32 = 0.85;

/// A note that has strayed further than this from the scale's pitch may be in a vibrato, and waits
/// until its middle is known.
const DOUBTFUL_SEMITONES: f32 = 0.35;

/// A note that is weaker than this share of the strongest says too little of the tuning.
const TEACHING_SHARE: f32 = 0.5;

/// Pitches of a scale that are this near, but for octaves, are one note.
const SAME_SEMITONES: f32 = 0.15;

/// What has been heard last, as pitches of the scale.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Harmony {
    /// The strongest note.
    pub note: Option<f32>,
    /// No two are octaves of each other.
    pub chord: [Option<f32>; 4],
    /// The semitones by which the input lies above those pitches.
    pub detuning: f32,
}

/// A note of the last hop.
#[derive(Clone, Copy)]
struct Heard {
    candidate: Candidate,
    /// The note's pitch less the transposition, and the scale's nearest pitch to the middle of that.
    swing: Swing,
    pitch: f32,
    /// Whether the detuning has learnt from it.
    has_taught: bool,
    /// The hops running in which it has been heard, and has been the strongest.
    hops: f32,
    leading_hops: f32,
}

/// The notes of one spectrum, the strongest first. A hop is also the time from one spectrum to the next.
type Hop = [Option<Heard>; 4];

pub struct Follower {
    spectrum: Spectrum,
    background: Background,
    bass: Bass,
    candidates: Vec<Candidate>,
    detuning: Detuning,
    /// The transposition that the detuning was learnt against.
    transposition: f32,
    /// Whether it has heard anything since its last pause.
    is_listening: bool,
    last: Hop,
    /// For each note of the chord, the hops since it was last heard.
    missed_hops: [u8; 4],
    /// What is left of [`SETTLING_HOPS`] since a note last joined the chord.
    settling_hops: u8,
}

fn is_same_note(one: f32, other: f32) -> bool {
    interval(one, other).abs() < SAME_SEMITONES
}

fn find(hop: &Hop, pitch: f32) -> Option<&Heard> {
    let mut notes = hop.iter().flatten();
    notes.find(|heard| is_same_note(heard.pitch, pitch))
}

fn has_line(lines: &[Line], note: f32, snap: impl Fn(f32) -> f32) -> bool {
    let strongest = lines.iter().map(|line| line.amplitude).fold(0.0, f32::max);
    lines.iter().any(|line| {
        line.hertz < HIGHEST_RINGING_HERTZ
            && line.amplitude > WEAKEST_RINGING * strongest
            && is_same_note(snap(line.pitch()), note)
    })
}

impl Follower {
    pub fn new(rate: f32) -> Self {
        Self {
            spectrum: Spectrum::new(rate),
            background: Background::default(),
            bass: Bass::default(),
            candidates: Vec::with_capacity(MOST_LINES),
            detuning: Detuning::default(),
            transposition: 0.0,
            is_listening: false,
            last: Hop::default(),
            missed_hops: [0; 4],
            settling_hops: 0,
        }
    }

    /// Forgets all that it has heard, and what it has learnt of the track.
    pub fn forget(&mut self) {
        self.pause();
        self.detuning = Detuning::default();
    }

    /// Takes the input to be silent until the next chunk that it hears.
    pub fn pause(&mut self) {
        if std::mem::take(&mut self.is_listening) {
            self.spectrum.clear();
            (self.background, self.bass) = Default::default();
            (self.last, self.missed_hops, self.settling_hops) = (Hop::default(), [SURE_HOPS; 4], 0);
        }
    }

    /// Hears a chunk, and returns what `harmony` becomes. `snap` gives the scale's nearest pitch, and
    /// the scale sounds `transposition` semitones higher.
    pub fn hear(
        &mut self,
        input: &Stereo,
        mut harmony: Harmony,
        transposition: f32,
        snap: impl Fn(f32) -> f32,
    ) -> Harmony {
        self.is_listening = true;
        if std::mem::replace(&mut self.transposition, transposition) != transposition {
            self.detuning = Detuning::default();
        }
        if let Some(lines) = self.spectrum.hear(input) {
            self.background.remove_from(lines);
            self.bass.complete(lines);
            candidates::find(lines, &mut self.candidates);
            let detuning = self.detuning.semitones();
            let snap_line = |pitch| snap(pitch - transposition - detuning);
            let rings =
                (harmony.chord).map(|it| it.is_some_and(|it| has_line(lines, it, snap_line)));
            self.last = self.next_hop(|pitch| snap(pitch - detuning));
            self.teach();
            let leader = self.last[0].filter(|it| it.leading_hops >= SURE_HOPS.into());
            harmony.note = leader.map(|it| it.pitch).or(harmony.note);
            self.revise(&mut harmony.chord, rings);
        }
        harmony.detuning = self.detuning.semitones();
        harmony
    }

    /// The strongest notes. A doubtful one may complete a triad, but adds nothing to one.
    fn next_hop(&self, snap: impl Fn(f32) -> f32) -> Hop {
        let (mut hop, mut count) = (Hop::default(), 0);
        for (is_doubtful, most) in [(false, 4), (true, 3)] {
            let all = self.candidates.iter();
            for &candidate in all.filter(|it| it.is_doubtful == is_doubtful) {
                if count >= most {
                    break;
                }
                let swing = self.swing_of(candidate);
                let pitch = snap(swing.middle());
                if find(&hop, pitch).is_none() {
                    hop[count] = Some(self.continued(candidate, (swing, pitch), count == 0));
                    count += 1;
                }
            }
        }
        hop
    }

    /// A candidate's pitch, after those of the last hop's note that it goes on from.
    fn swing_of(&self, candidate: Candidate) -> Swing {
        let pitch = candidate.pitch - self.transposition;
        let distance = |heard: &&Heard| interval(pitch, heard.swing.latest()).abs();
        let nearest = self
            .last
            .iter()
            .flatten()
            .min_by_key(|it| distance(it).to_bits());
        let goes_on = |last: &&Heard| {
            let is_in_octave = (pitch - last.swing.latest()).abs() < 6.0;
            let reach = if is_in_octave {
                FASTEST_SWING_SEMITONES
            } else {
                DOUBTFUL_SEMITONES
            };
            let rise = if last.swing.is_new() {
                STILL_ENTERING_RISE
            } else {
                ENTERING_RISE
            };
            distance(last) < reach && candidate.strength < rise * last.candidate.strength
        };
        let Some(last) = nearest.filter(goes_on) else {
            return Swing::new(pitch);
        };
        let mut swing = last.swing;
        if candidate.strength >= ENDING_FALL * last.candidate.strength {
            swing.push(pitch);
        }
        swing
    }

    fn continued(&self, candidate: Candidate, (swing, pitch): (Swing, f32), leads: bool) -> Heard {
        let may_be_drum = !candidate.is_harmonic && candidate.pitch < HIGHEST_DRUM;
        let is_steady = |last: &Candidate| {
            candidate.strength >= DRUM_FALL * last.strength
                && (candidate.pitch - last.pitch).abs() <= DRUM_SLIDE_SEMITONES
        };
        let last = find(&self.last, pitch).filter(|it| !may_be_drum || is_steady(&it.candidate));
        let (hops, leading_hops) = last.map_or((0.0, 0.0), |it| (it.hops, it.leading_hops));
        let is_far = swing.reach_from(pitch + self.detuning.semitones()) > DOUBTFUL_SEMITONES;
        let is_ending =
            last.is_some_and(|it| candidate.strength < ENDING_FALL * it.candidate.strength);
        let step = match (is_ending || (is_far && !swing.is_settled()), may_be_drum) {
            (true, _) => 0.0,
            (false, true) => 0.5,
            // A note that was reached by a slide has been heard for some hops when it comes to rest.
            (false, false) if swing.is_steady() => (f32::from(SURE_HOPS) - hops).max(1.0),
            (false, false) => 1.0,
        };
        Heard {
            candidate,
            swing,
            pitch,
            has_taught: last.is_some_and(|it| it.has_taught),
            hops: hops + step,
            leading_hops: if leads { leading_hops + step } else { 0.0 },
        }
    }

    /// Lets the detuning learn from each note once, as soon as its pitch is certain.
    fn teach(&mut self) {
        let strongest = self.last[0].map_or(0.0, |it| it.candidate.strength);
        for heard in self.last.iter_mut().flatten() {
            let is_certain = heard.swing.is_settled()
                && heard.hops >= SURE_HOPS.into()
                && !heard.candidate.is_doubtful
                && heard.candidate.strength > TEACHING_SHARE * strongest;
            if is_certain && !std::mem::replace(&mut heard.has_taught, true) {
                self.detuning.learn(heard.pitch, heard.swing.middle());
            }
        }
    }

    /// Lets the last hop's notes join the chord, and drops those that have ended. `rings` says which
    /// of the chord's notes still have a line.
    fn revise(&mut self, chord: &mut [Option<f32>; 4], rings: [bool; 4]) {
        let is_heard = |note: Option<f32>| note.is_some_and(|it| find(&self.last, it).is_some());
        for (slot, missed) in self.missed_hops.iter_mut().enumerate() {
            let lasts = rings[slot] || is_heard(chord[slot]);
            *missed = if lasts { 0 } else { missed.saturating_add(1) };
        }
        let lasting = self.missed_hops.iter().filter(|it| **it == 0).count();
        let is_whole = lasting >= chord.iter().flatten().count().max(3);
        let needed_hops = if is_whole { ADDED_NOTE_HOPS } else { SURE_HOPS };
        let heard_for =
            |hops: u8| (self.last.iter().flatten()).filter(move |it| it.hops >= hops.into());
        self.settling_hops = self.settling_hops.saturating_sub(1);
        for heard in heard_for(needed_hops) {
            if !(chord.iter().flatten()).any(|note| is_same_note(*note, heard.pitch)) {
                let vacancy = |&slot: &usize| {
                    let note = chord[slot];
                    (note.is_none(), self.missed_hops[slot], !is_heard(note))
                };
                let slot = (0..chord.len()).max_by_key(vacancy).unwrap_or(0);
                (chord[slot], self.missed_hops[slot]) = (Some(heard.pitch), 0);
                self.settling_hops = SETTLING_HOPS;
            }
        }
        if self.settling_hops > 0 && heard_for(SURE_HOPS).next().is_some() {
            for (note, missed) in chord.iter_mut().zip(self.missed_hops) {
                note.take_if(|_| missed >= SURE_HOPS);
            }
        }
    }
}
