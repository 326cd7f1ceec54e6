//! What a new note does to the strings that already ring: it replaces them, adds to them, or
//! slides them to its pitch.

use super::Now;
use super::voice_factory::{NoteRequest, VoiceFactory};
use crate::instrument::exciter::Exciter;
use crate::instrument::voice::{ModulationContext, QUICK_FADE_SECONDS, Segment, Voice, VoicePool};
use crate::instrument::waveguide::{Motion, VoiceId};
use crate::modulation::Modulator;
use crate::params::{Param, Patch, VoiceMode};
use crate::performance::Note;
use crate::performance::channels::Channels;

/// Two strikes of a key within this time are one, as where two parts of a score meet.
const TWIN_SECONDS: f32 = 0.001;

/// The fade of a string that is plucked again, which a finger stops first.
pub const REPLUCK_SECONDS: f32 = 0.02;

/// The time in which a hammer's felt takes its share of the vibration that it meets.
const RESTRIKE_SECONDS: f32 = 0.04;

/// A vibration of which a blow would leave less than this share is ended.
const LEAST_KEPT: f32 = 0.05;

/// A hammer-on swells for this long, which hides its attack, and the old sound leaves in twice that.
const SWELL_SECONDS: f32 = 0.03;

/// The factor on the time of a glide over an interval. A living player takes a step with the next finger, and
/// only slides over a leap.
fn finger_haste(patch: &Patch, semitones: f32) -> f32 {
    let is_step = semitones.abs() < 2.5 && patch.is_on(Param::Bow);
    1.0 - f32::from(is_step) * (1.5 * patch.fraction(Param::Life)).min(0.85)
}

/// A softer strike of the same key at the same moment, whose place a new note takes.
#[derive(Clone, Copy)]
struct Twin {
    serial: u64,
    /// The level of its knock, if that has already sounded.
    knocked: Option<f32>,
}

/// How a new note glides from a string that already rings.
#[derive(Clone, Copy)]
pub struct Glide {
    pub frames: f32,
    /// The note that CC 84 has named to glide from. If it is held, its string slides in any mode.
    pub named: Option<Note>,
}

/// All that the start of a note works on.
pub struct NoteStarter<'a> {
    pub rate: f32,
    pub voices: &'a mut VoicePool,
    pub factory: &'a mut VoiceFactory,
    pub channels: &'a Channels,
    pub modulator: &'a Modulator,
    pub now: Now<'a>,
}

impl NoteStarter<'_> {
    /// Sounds a note. Its slide takes no account yet of the strings that ring.
    pub fn play(&mut self, mut request: NoteRequest, glide: Glide) {
        let (Now { time, patch }, note) = (self.now, request.owner.note);
        let mode = patch.voice_mode();
        let is_on_key = |voice: &Voice| voice.is_on_key_of(note);
        let (channels, line) = (self.channels, self.channels.leader(note.channel));
        let is_in_line = |voice: &Voice| {
            mode != VoiceMode::Poly && channels.leader(voice.note().channel) == line
        };
        if let Some(named) = glide.named.filter(|named| named.key != note.key) {
            let is_named =
                |voice: &Voice| voice.is_on_key_of(named) && voice.is_held() && voice.rings();
            if self.voices.live().any(|(_, voice)| is_named(voice)) {
                self.voices.fade_live(time, REPLUCK_SECONDS, is_on_key);
                return self.slur(named, request);
            }
        }
        let earlier =
            (self.voices.live()).rfind(|(_, voice)| is_in_line(voice) || is_on_key(voice));
        let mut twin = None;
        if let Some((id, voice)) = earlier {
            let is_twin = is_on_key(voice)
                && !voice.onset().is_hammer_on
                && (time - voice.onset().time) as f32 <= (TWIN_SECONDS * self.rate).ceil();
            if is_twin && request.velocity <= voice.onset().velocity {
                return self.voices.change(true, |voice| {
                    let is_taken = is_on_key(voice) && !voice.is_held();
                    if is_taken {
                        voice.pass_to(request.owner);
                    }
                    is_taken
                });
            }
            if is_twin {
                let knocked = voice
                    .has_sounded()
                    .then(|| voice.onset().excitation.level());
                twin = Some(Twin {
                    serial: voice.serial(),
                    knocked,
                });
                request.slide = voice.slide();
                self.voices.fade(id, time, 0.0);
            } else if mode != VoiceMode::Poly && voice.rings() {
                // A string that is already damped is no place to glide from.
                if glide.named.is_none() && voice.lift(channels, time) > 0.5 {
                    request.slide = Segment {
                        from: voice.slide().at(time),
                        to: request.slide.to,
                        start: time,
                        frames: glide.frames
                            * finger_haste(patch, request.slide.to - voice.slide().to),
                    };
                }
                if mode == VoiceMode::Legato && voice.is_held() && !is_on_key(voice) {
                    return self.slur(voice.note(), request);
                }
            }
        }

        let serial = twin.map(|twin| twin.serial);
        let mut voice = self.strike(request, serial);
        if let Some(knocked) = twin.and_then(|twin| twin.knocked) {
            // The softer twin's knock cannot be taken back, so this one adds only what it lacked.
            voice.discount_knock(knocked);
        }
        let seconds = match mode {
            VoiceMode::Poly => REPLUCK_SECONDS,
            _ => QUICK_FADE_SECONDS,
        };
        self.voices
            .fade_live(time, seconds, |it| is_in_line(it) && !is_on_key(it));
        let joins = if voice.is_hammered() {
            self.join(&mut voice)
        } else {
            self.voices.fade_live(time, seconds, is_on_key);
            false
        };
        if !joins {
            self.voices
                .thin_to(patch[Param::Polyphony] as usize - 1, time);
        }
        self.voices.start(voice);
    }

    fn strike(&mut self, request: NoteRequest, serial: Option<u64>) -> Voice {
        let Now { time, patch } = self.now;
        if self.modulator.has_note_routes(patch) || !request.owner.expressions.offsets.is_empty() {
            self.voices.expect_offsets();
        }
        self.factory.strike(
            request,
            serial,
            &ModulationContext {
                modulator: self.modulator,
                channels: self.channels,
                patch,
                time,
            },
        )
    }

    /// Lets a hammer's blow add to its key's vibration. Returns whether any of that goes on.
    ///
    /// Strings are linear, so the blow can ring in a voice of its own beside those of earlier blows.
    /// The felt takes more from them the harder it strikes, which keeps repeats from building up.
    fn join(&mut self, new: &mut Voice) -> bool {
        let (time, note) = (self.now.time, new.note());
        let is_on_key = |voice: &Voice| voice.is_on_key_of(note);
        let onset = new.amplitude();
        let share_kept = |motion: &Motion| 1.0 - (onset / motion.amplitude).powi(2);
        // The two strongest vibrations are enough, as any other is hidden by them and the new blow.
        let mut kept: [Option<(VoiceId, Motion)>; 2] = [None; 2];
        for id in self.voices.live_ids(is_on_key) {
            let can_outlast = |voice: &Voice| voice.is_hammered() && voice.amplitude() > onset;
            let may_go_on = self.voices.get(id).is_some_and(can_outlast);
            let motion = may_go_on.then(|| self.voices.motion(id, time));
            let mut other = motion
                .filter(|motion| share_kept(motion) > LEAST_KEPT)
                .map(|motion| (id, motion));
            for place in &mut kept {
                let amplitude = |of: &Option<(_, Motion)>| of.map(|(_, motion)| motion.amplitude);
                if amplitude(&other) > amplitude(place) {
                    std::mem::swap(place, &mut other);
                }
            }
        }

        for id in self.voices.live_ids(is_on_key) {
            let Some((_, motion)) = kept.iter().flatten().find(|(kept, _)| *kept == id) else {
                self.voices.fade(id, time, RESTRIKE_SECONDS);
                continue;
            };
            let is_strongest = kept[0].is_some_and(|(strongest, _)| strongest == id);
            let leads = is_strongest && motion.amplitude * share_kept(motion) > onset;
            if is_strongest {
                new.fall_in_step(motion);
            }
            self.voices.change_one(id, |voice| {
                voice.ring_beside(new, share_kept(motion), RESTRIKE_SECONDS * self.rate, leads);
            });
        }
        kept[0].is_some()
    }

    /// Slides the string of the note `from` to the request's key. If it has faded below the level of
    /// `hammer_on`, a soft new note swells in its place.
    fn slur(&mut self, from: Note, request: NoteRequest) {
        let Now { time, patch } = self.now;
        let is_slurred = |voice: &Voice| voice.is_on_key_of(from);
        let finger = self.hammer_on(request, is_slurred);
        let excitation = request.strike(self.channels, patch, self.rate);
        for id in self.voices.live_ids(is_slurred) {
            self.voices.change_one(id, |voice| {
                voice.slur_to(
                    request.owner,
                    request.slide,
                    &excitation,
                    SWELL_SECONDS * self.rate,
                    patch,
                );
            });
            if finger.is_some() {
                self.voices.fade(id, time, 2.0 * SWELL_SECONDS);
            }
        }
        if let Some(finger) = finger {
            self.voices.start(finger);
        }
    }

    /// The voice of a finger that comes down on a slurred string, if the string is faint enough to need one.
    fn hammer_on(
        &mut self,
        request: NoteRequest,
        is_slurred: impl Fn(&Voice) -> bool,
    ) -> Option<Voice> {
        let Now { time, patch } = self.now;
        let share = patch.fraction(Param::HammerOn);
        let is_kept_going = |voice: &Voice| is_slurred(voice) && voice.kept_going() >= share;
        if self.voices.live().any(|(_, voice)| is_kept_going(voice)) {
            return None;
        }
        let ringing = self
            .voices
            .live_ids(is_slurred)
            .map(|id| self.voices.motion(id, time))
            .max_by(|a, b| a.amplitude.total_cmp(&b.amplitude))?;
        let request = NoteRequest {
            is_hammer_on: true,
            ..request
        };
        let mut finger = self.strike(request, None);
        let wanted = share * Exciter::new(patch, &finger.onset().excitation).amplitude();
        if ringing.amplitude >= wanted {
            return None;
        }
        finger.fall_in_step(&ringing);
        finger.swell_to(wanted, SWELL_SECONDS * self.rate);
        Some(finger)
    }
}
