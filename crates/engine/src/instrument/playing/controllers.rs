//! What the channels' controllers and their set-up do to the voices that ring.

use super::Now;
use super::player::Player;
use crate::params::{Param, Patch};
use crate::performance::channels::{CHANNELS, Channels, Outcome, index};
use crate::performance::{Expression, Note, controller as cc};

impl Player {
    pub fn reset_controllers(&mut self) {
        self.channels.rest();
    }

    pub fn channels(&self) -> &Channels {
        &self.channels
    }

    pub fn resume(&mut self, earlier: &Channels, patch: &Patch) {
        self.channels.resume(earlier, patch);
    }

    fn sending_channels(&self) -> impl Iterator<Item = u8> {
        (0..CHANNELS as u8).filter(|channel| self.sending >> channel & 1 == 1)
    }

    /// The factor on the preset's reverb. All channels share one room, so it is the mean of their CC 91.
    pub fn reverb_factor(&self) -> f32 {
        if self.sending == 0 {
            return self.channels.reverb(self.channels.home());
        }
        let sending = self.sending_channels();
        sending.map(|it| self.channels.reverb(it)).sum::<f32>() / self.sending.count_ones() as f32
    }

    /// The gain of CC 7 and CC 11 on the loudest channel that sounds.
    pub fn fader(&self) -> f32 {
        let sending = self.sending_channels();
        sending
            .map(|it| self.channels.common(it).gain)
            .reduce(f32::max)
            .unwrap_or(1.0)
    }

    /// Moves a pitch wheel. If it jumps, the notes that have only just ended keep their pitch.
    pub(super) fn bend(&mut self, source: u8, amount: f32, now: Now) {
        let semitones = self.channels.bend(source, amount);
        if self.wheels.step(source, semitones, now.time) {
            let (channels, wheels) = (&self.channels, &self.wheels);
            self.voices.change(false, |voice| {
                let has_just_ended = voice
                    .key_up()
                    .is_some_and(|it| wheels.are_near(it, now.time));
                if has_just_ended && channels.leader(voice.note().channel) == source {
                    voice.resist_bend(semitones);
                }
                false
            });
        }
        self.pass_on_controllers(source);
    }

    /// The parameters that MIDI can set, with the values that it has left them at.
    pub fn settings(&self) -> impl IntoIterator<Item = (Param, f32)> + use<> {
        self.channels.settings()
    }

    /// Follows a new value of a parameter that changes what the keys and controllers mean.
    pub fn follow(&mut self, param: Param, now: Now) {
        if param == Param::Polyphony {
            self.voices.thin_to(now.patch[param] as usize, now.time);
        } else if matches!(
            param,
            Param::Stretch
                | Param::Stiffness
                | Param::Voicing
                | Param::Blend
                | Param::Exciter
                | Param::Bow
        ) {
            self.follow_stretch(now.patch);
        } else if matches!(param, Param::ChordShapes | Param::SeqMode | Param::SeqRun) {
            self.follow_keys(false, now);
        } else if self.channels.follow(param, now.patch) {
            self.follow_setup();
        }
    }

    fn follow_setup(&mut self) {
        let channels = &self.channels;
        self.voices.change(false, |voice| {
            voice.follow_setup(channels);
            true
        });
    }

    /// Gives the voices that `source` reaches their channels' controllers.
    pub(super) fn pass_on_controllers(&mut self, source: u8) {
        let channels = &self.channels;
        self.voices.change(false, |voice| {
            let is_reached = channels.reaches(source, voice.note().channel);
            if is_reached {
                voice.follow_controllers(channels);
            }
            is_reached
        });
    }

    pub(super) fn control(&mut self, source: u8, number: u8, value: u8, now: Now) -> Outcome {
        if number == cc::RESET_CONTROLLERS {
            self.bend(source, 0.0, now);
        }
        let before = self.channels.pedals();
        let outcome = self.channels.control(source, number, value);
        let reach: [_; CHANNELS] =
            std::array::from_fn(|channel| self.channels.reaches(source, channel as u8));
        let reached = |note: Note| reach[index(note.channel)];
        match outcome {
            Outcome::Nothing => {}
            Outcome::Expression => self.pass_on_controllers(source),
            Outcome::Pedals => self.move_dampers(&before, now, reached),
            Outcome::ControllersReset => {
                self.move_dampers(&before, now, reached);
                self.express(reached, Expression::Pressure(0.0));
                self.pass_on_controllers(source);
            }
            Outcome::Setup => self.follow_setup(),
            Outcome::SoundOff => self.choke(now, reached),
            Outcome::NotesOff => {
                self.cancel_strum(reached);
                self.forget_presses(reached, now);
                self.let_go(now, |voice| reached(voice.note()));
            }
        }
        outcome
    }
}
