//! What a voice's strings are, and how whoever plays the waveguides holds them.

use super::bow::Bowing;
use super::pickup::Pickup;
use super::trim::Trim;
use crate::dsp::Chunk;
use crate::dsp::noise::Noise;

pub type VoiceId = usize;

/// What touches a string's loop while it rings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contact {
    Free,
    /// It always has the dispersion allpasses.
    Buzz,
    /// It never has them.
    Bow,
    /// The loop has died away, and only what rings beside it is left. It is no longer computed.
    Gone,
}

/// The build of a course. It stays for the life of a note.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CourseKind {
    pub strings: usize,
    pub stiff: bool,
    pub contact: Contact,
}

impl CourseKind {
    pub(super) fn rings(self) -> usize {
        match self.contact {
            Contact::Bow => 2 * self.strings + 1,
            Contact::Gone => 0,
            _ => self.strings,
        }
    }
}

/// How a voice's strings are held.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct VoiceControls {
    /// The pitch includes the vibrato's present swing.
    pub pitch: f32,
    /// The share of [`VoiceDriver::swing`] that is in the pitch.
    pub vibrato: f32,
    pub key: f32,
    pub brightness: f32,
    pub lift: f32,
    /// The offset from the base-two logarithm of the patch's `release`.
    pub log2_release: f32,
    /// Whether the second string is an octave up.
    pub octave: bool,
    pub gain: f32,
    pub pan: f32,
    /// A further gain. The voice ends when it reaches zero.
    pub fade: f32,
    pub trim: Trim,
    /// The buzz is up to 1 in size, with the sign of the side on which the obstacle lies.
    pub buzz: f32,
    pub pickup: Pickup,
}

impl VoiceControls {
    /// The controls that lie this share of the way to others.
    #[inline]
    pub fn towards(&self, other: &Self, share: f32) -> Self {
        let between = |from: f32, to: f32| to + (1.0 - share) * (from - to);
        Self {
            pitch: between(self.pitch, other.pitch),
            key: between(self.key, other.key),
            brightness: between(self.brightness, other.brightness),
            lift: between(self.lift, other.lift),
            gain: between(self.gain, other.gain),
            pan: between(self.pan, other.pan),
            fade: between(self.fade, other.fade),
            pickup: Pickup {
                amount: between(self.pickup.amount, other.pickup.amount),
                position: between(self.pickup.position, other.pickup.position),
            },
            ..*other
        }
    }
}

/// What an exciter feels of a string.
#[derive(Clone, Copy, Debug)]
pub struct StringNow {
    /// The period in frames.
    pub period: f32,
    /// The first partial's nepers per period.
    pub loss: f32,
}

/// What of a voice's controls will differ in the next span. Each variant includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Change {
    Nothing,
    /// Only the vibrato or what all strings share moves, which the waveguides follow without asking for the controls.
    Pitch,
    Anything,
}

/// Whoever plays the waveguides.
pub trait VoiceDriver {
    /// Gives the voices' controls one span from now. Returns the most that any will change after that.
    fn controls(&mut self, voices: &[VoiceId], lane_controls: &mut [VoiceControls]) -> Change;

    /// The semitones that a full vibrato adds one span from now.
    fn swing(&mut self) -> f32 {
        0.0
    }

    /// Gives a bowed voice's stroke one span from now, and its noise. This is called just after its
    /// controls were taken.
    fn bow(&mut self, voice: VoiceId, controls: &mut VoiceControls) -> (Bowing, Noise);

    /// Gives a chunk of force for each of a voice's strings. Returns whether more will follow.
    fn drive(&mut self, voice: VoiceId, strings: &[StringNow], force: &mut [Chunk]) -> bool;
}
