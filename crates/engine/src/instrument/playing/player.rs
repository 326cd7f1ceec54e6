//! From events to voices. The player sorts the events here; `notes` follows the keys, `controllers` the
//! wheels and the set-up, and `dampers` the pedals.

use super::chords::Chord;
use super::dampers::Keyboard;
use super::hand::Hand;
use super::lines::LastNote;
use super::mechanism::Mechanism;
use super::portamento::Portamento;
use super::strokes::Strokes;
use super::strum::Strum;
use super::voice_factory::VoiceFactory;
use super::wheels::Wheels;
use super::{Beat, Now};
use crate::dsp::lfo::Lfo;
use crate::instrument::voice::{PedalChange, Voice, VoicePool};
use crate::modulation::Modulator;
use crate::params::{Mode, Param, Patch, VoiceMode};
use crate::performance::channels::{CHANNELS, Channels, Outcome};
use crate::performance::{Event, Intonation, Keys, Note};
use crate::sound::Neck;

pub struct Player {
    pub(super) rate: f32,
    pub(super) voices: VoicePool,
    pub(super) keys: Keys,
    /// The key switches that are down.
    pub(super) switches: Keys,
    pub(super) neck: Neck,
    pub(super) hand: Hand,
    pub(super) chord: Chord,
    pub(super) strokes: Strokes,
    /// The sequencer's last step, until its gate.
    pub(super) last_beat: Option<Beat>,
    pub(super) channels: Channels,
    pub(super) factory: VoiceFactory,
    pub(super) strum: Strum,
    pub(super) wheels: Wheels,
    pub(super) portamento: Portamento,
    pub(super) intonation: Intonation,
    /// The semitones by which stretch tuning moves each key.
    pub(super) stretch: [f32; 128],
    /// The last note of each line.
    pub(super) last_notes: [Option<LastNote>; CHANNELS],
    pub(super) mechanism: Mechanism,
    pub(super) keyboard: Keyboard,
    /// The semitones that the parameter `tune` adds.
    pub(super) transposition: f32,
    pub(super) vibrato: Lfo,
    pub modulator: Modulator,
    /// The last time that all sustain pedals came up.
    pub(super) pedal_change: Option<PedalChange>,
    /// A bit for each channel whose CC 91 counts: those that sounded when a note last began.
    pub(super) sending: u32,
}

impl Player {
    pub fn new(voices: VoicePool, patch: &Patch, rate: f32) -> Self {
        let mut player = Self {
            rate,
            factory: VoiceFactory::new(rate, voices.span_frames() as f32 / rate),
            voices,
            keys: Keys::default(),
            switches: Keys::default(),
            neck: Neck::default(),
            hand: Hand::new(rate),
            chord: Chord::default(),
            strokes: Strokes::new(),
            last_beat: None,
            wheels: Wheels::new(rate),
            portamento: Portamento::new(rate),
            strum: Strum::new(rate),
            channels: Channels::new(patch),
            intonation: Intonation::default(),
            stretch: [0.0; 128],
            last_notes: [None; CHANNELS],
            mechanism: Mechanism::new(),
            keyboard: Keyboard::new(),
            transposition: 0.0,
            vibrato: Lfo::default(),
            modulator: Modulator::new(Mode::Instrument, rate),
            pedal_change: None,
            sending: 0,
        };
        player.follow_stretch(patch);
        player
    }

    /// Ends all notes at once. The controllers stay.
    pub fn interrupt(&mut self) {
        self.cancel_strum(|_| true);
        self.strum.restart();
        self.voices.clear();
        self.keys.clear();
        self.switches.clear();
        self.strokes.reset();
        (self.hand, self.chord, self.last_beat) = (Hand::new(self.rate), Chord::default(), None);
        self.factory.reset();
        self.modulator.reset();
        self.mechanism.clear();
        self.keyboard.pedalled = None;
        self.last_notes = [None; CHANNELS];
        (self.wheels, self.portamento) = (Wheels::new(self.rate), Portamento::new(self.rate));
        (self.pedal_change, self.vibrato, self.sending) = (None, Lfo::default(), 0);
    }

    /// The note that the sequencer counts from: the last key that is down, or else the patch's root.
    pub fn root(&self, patch: &Patch) -> Note {
        let pressed = self.keys.iter().next_back().map(|press| press.note);
        pressed.unwrap_or(Note {
            channel: self.channels.home(),
            key: patch[Param::SeqRoot] as u8,
            id: None,
        })
    }

    /// The frame at which the next strummed note, stroke or chord has its turn.
    pub fn due(&self) -> u64 {
        self.strum
            .due()
            .min(self.strokes.due())
            .min(self.chord.due())
    }

    /// Plays the chord and the strokes that are due. `is_sequenced` says whether the sequencer runs.
    pub fn play_due(&mut self, is_sequenced: bool, now: Now) {
        if self.chord.due() <= now.time {
            self.settle_chord(is_sequenced, now);
        }
        self.make_strokes(now);
    }

    /// Takes the events of one strummed note whose turn has come.
    pub fn pop_strummed(&mut self, time: u64) -> Option<impl Iterator<Item = Event> + use<>> {
        self.strum.pop(time)
    }

    /// Whether a strummed note or a noise waits for time to pass.
    pub fn is_waiting(&self) -> bool {
        self.due() != u64::MAX || self.mechanism.is_waiting()
    }

    /// Keeps an event that has to wait for its turn in a strum, and returns whether it did.
    pub fn defer(&mut self, event: Event, now: Now, muted: bool) -> bool {
        match event {
            Event::NoteOn { note, velocity } => {
                let is_poly = now.patch.voice_mode() == VoiceMode::Poly;
                let is_strummed = now.patch[Param::Strum] > 0.0
                    && is_poly
                    && !muted
                    && !now.patch.is_on(Param::ChordShapes);
                return is_strummed && self.strum.press(note, velocity, now);
            }
            Event::NoteOff(filter, _) if filter.names_a_note() => {
                return self.strum.release(filter, now.time);
            }
            Event::NoteOff(filter, _) => self.cancel_strum(|note| filter.matches(note)),
            Event::Expression(filter, expression) => self.strum.express(filter, expression),
            _ => {}
        }
        false
    }

    /// The host is told of the end of a note that never had its turn, as of any other.
    pub(super) fn cancel_strum(&mut self, chosen: impl Fn(Note) -> bool) {
        self.strum.cancel(chosen, |note| {
            self.voices.await_end(note);
            self.voices.key_lifted(note);
        });
    }

    /// With `muted`, keys are noted but not played. Returns what the event asked of the channels.
    pub fn handle(&mut self, event: Event, now: Now, muted: bool) -> Outcome {
        match event {
            Event::NoteOn { note, velocity } => self.note_on(note, velocity, now, muted),
            Event::NoteOff(filter, speed) => self.note_off(filter, speed, now, muted),
            Event::Choke(filter) => self.choke(now, |note| filter.matches(note)),
            Event::Expression(filter, expression) => {
                self.express(|note| filter.matches(note), expression);
            }
            Event::Bend { channel, amount } if !amount.is_nan() => {
                self.bend(channel, amount.clamp(-1.0, 1.0), now);
            }
            Event::Pressure { channel, amount } if !amount.is_nan() => {
                self.channels.press(channel, amount.clamp(0.0, 1.0));
                self.pass_on_controllers(channel);
            }
            Event::Controller {
                channel,
                number,
                value,
            } => return self.control(channel, number, value, now),
            Event::Reset => {
                self.choke(now, |_| true);
                self.channels.reset();
                return Outcome::SoundOff;
            }
            Event::Master(master) => {
                self.channels.set_master(master);
                self.voices.invalidate_all();
            }
            Event::End => self.voices.change(true, Voice::stop_sustaining),
            Event::Bend { .. } | Event::Pressure { .. } | Event::PluckResonator(_) => {}
        }
        Outcome::Nothing
    }
}
