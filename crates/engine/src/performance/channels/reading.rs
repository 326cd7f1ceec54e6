//! What a note gets from the controllers of its channel and of that channel's leader.

use super::channel::Channel;
use super::zones::Role;
use super::{CHANNELS, Channels, SoundControllers, index};
use crate::params::MpeSlide;
use crate::performance::Note;

/// What a channel gives a note.
#[derive(Clone, Copy, Debug)]
pub struct ChannelControls {
    pub semitones: f32,
    pub brightness: f32,
    pub pressure: f32,
    /// CC 74, from 0 to 1.
    pub slide: f32,
    pub gain: f32,
    /// The gain without CC 11, for a bowed note, where that controller moves the bow instead.
    pub volume: f32,
    pub pan: f32,
}

impl ChannelControls {
    const NONE: Self = Self {
        semitones: 0.0,
        brightness: 0.0,
        pressure: 0.0,
        slide: 0.0,
        gain: 1.0,
        volume: 1.0,
        pan: 0.0,
    };
}

/// The two pedals that hold a note's damper off.
#[derive(Clone, Copy)]
pub struct Pedals {
    pub sustain: f32,
    pub sostenuto: bool,
}

impl Channels {
    fn strongest(&self, channel: u8, read: impl Fn(&Channel) -> f32) -> f32 {
        read(self.get(channel)).max(read(self.get(self.leader(channel))))
    }

    pub fn sustain(&self, channel: u8) -> f32 {
        self.strongest(channel, |channel| channel.sustain)
    }

    /// The sustain pedal that is furthest down.
    pub fn any_sustain(&self) -> f32 {
        self.channels
            .iter()
            .fold(0.0, |most, it| it.sustain.max(most))
    }

    pub fn sostenuto(&self, channel: u8) -> bool {
        self.get(channel).sostenuto || self.get(self.leader(channel)).sostenuto
    }

    /// Whether the sostenuto pedal holds the damper of a note's key.
    #[inline]
    pub fn is_caught(&self, note: Note) -> bool {
        self.get(note.channel).caught_keys & note.key_bit() != 0 && self.sostenuto(note.channel)
    }

    /// The pedals that a note on each channel follows.
    pub fn pedals(&self) -> [Pedals; CHANNELS] {
        std::array::from_fn(|channel| Pedals {
            sustain: self.sustain(channel as u8),
            sostenuto: self.sostenuto(channel as u8),
        })
    }

    pub fn soft(&self, channel: u8) -> f32 {
        self.strongest(channel, |channel| channel.soft)
    }

    pub fn wheel(&self, channel: u8) -> f32 {
        self.strongest(channel, |channel| channel.wheel)
    }

    pub fn pressure(&self, channel: u8) -> f32 {
        self.strongest(channel, |channel| channel.pressure)
    }

    /// The product of a gain of the channel and the same of its leader.
    fn both(&self, channel: u8, gain: impl Fn(&Channel) -> f32) -> f32 {
        match self.leader(channel) {
            leader if leader == channel => gain(self.get(channel)),
            leader => gain(self.get(channel)) * gain(self.get(leader)),
        }
    }

    /// The gain that CC 2 asks of an exciter which keeps its string going.
    pub fn breath(&self, channel: u8) -> f32 {
        self.both(channel, |it| it.breath.unwrap_or(1.0))
    }

    /// The gain that CC 11 and CC 2 ask of a bow.
    pub fn bow_swell(&self, channel: u8) -> f32 {
        self.breath(channel) * self.both(channel, |it| it.expression)
    }

    /// The semitones by which RPN 1 and 2 and the master tuning move the whole keyboard.
    pub fn tuning(&self) -> f32 {
        self.get(self.home()).semitones(0.0) + self.master_semitones()
    }

    fn master_semitones(&self) -> f32 {
        self.master_tuning[0] + self.master_tuning[1]
    }

    pub fn master_gain(&self) -> f32 {
        if self.follows_mix {
            self.master_gain
        } else {
            1.0
        }
    }

    /// CC 71 to 74. Under MPE, CC 74 is the slide instead.
    #[inline]
    pub fn sound(&self, channel: u8) -> SoundControllers {
        let sound = self.get(self.leader(channel)).sound;
        match (self.follows_mix, self.is_mpe(channel)) {
            (false, _) => SoundControllers::NEUTRAL,
            (true, false) => sound,
            (true, true) => SoundControllers {
                brightness: 0.0,
                ..sound
            },
        }
    }

    /// CC 91, as a factor on the preset's reverb.
    pub fn reverb(&self, channel: u8) -> f32 {
        if self.follows_mix {
            self.get(self.leader(channel)).reverb
        } else {
            1.0
        }
    }

    pub fn has_legato(&self, channel: u8) -> bool {
        self.get(channel).legato || self.get(self.leader(channel)).legato
    }

    pub fn has_portamento(&self, channel: u8) -> bool {
        self.get(channel).portamento || self.get(self.leader(channel)).portamento
    }

    /// The time that CC 5 has set.
    pub fn portamento_seconds(&self, channel: u8) -> Option<f32> {
        (self.get(channel).portamento_seconds).or(self.get(self.leader(channel)).portamento_seconds)
    }

    #[inline]
    fn touch(&self, number: u8) -> ChannelControls {
        let channel = self.get(number);
        let mut touch = ChannelControls {
            semitones: channel.semitones(self.range(number).as_range()),
            ..ChannelControls::NONE
        };
        touch.slide = f32::from(channel.slide.unwrap_or(0)) / 127.0;
        if self.roles[index(number)] != Role::Plain {
            touch.brightness = channel.brightness(self.slide_rest);
            touch.pressure = channel.pressure;
        } else if self.follows_mix {
            touch.brightness = channel.brightness(MpeSlide::Centred);
        }
        if self.follows_mix {
            (touch.gain, touch.volume, touch.pan) = (channel.gain(), channel.volume, channel.pan);
        }
        touch
    }

    /// What all notes that follow the same channel share.
    #[inline]
    pub fn common(&self, channel: u8) -> ChannelControls {
        let mut touch = self.touch(self.leader(channel));
        touch.semitones += self.master_semitones();
        touch
    }

    /// What a member of a zone gives its own note besides.
    pub fn own(&self, channel: u8) -> ChannelControls {
        match self.roles[index(channel)] {
            Role::Member { .. } => self.touch(channel),
            _ => ChannelControls::NONE,
        }
    }
}
