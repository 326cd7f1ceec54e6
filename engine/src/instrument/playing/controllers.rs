//! What the channels' controllers and their set-up do to the voices that ring.

use super::Now;
use super::player::Player;
use crate::patch::Param;
use crate::performance::channels::{CHANNELS, Outcome, index};
use crate::performance::{Expression, Note};

impl Player {
    pub fn reset_controllers(&mut self) {
        self.channels.reset();
    }

    /// The parameters that MIDI can set, with the values that it has left them at.
    pub fn settings(&self) -> impl IntoIterator<Item = (Param, f32)> + use<> {
        self.channels.settings()
    }

    /// Follows a new value of a parameter that changes what the keys and controllers mean.
    pub fn follow(&mut self, param: Param, now: Now) {
        if param == Param::Polyphony {
            self.voices.thin_to(now.patch[param] as usize, now.time);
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
                self.forget_presses(reached);
                self.voices.change(true, |voice| {
                    reached(voice.note()) && voice.let_go(now.time)
                });
            }
        }
        outcome
    }
}
