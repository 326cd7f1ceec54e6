//! Recognises an MPE clip that a DAW has exported without the configuration message.
//!
//! Such a clip gives each note a channel of its own, and sends that channel the note's bend, slide and
//! pressure. A General MIDI file sets a channel up once, and a guitar's sends only bends.

use std::collections::BTreeMap;

use super::message::Message;
use super::roles::Roles;
use super::song::Song;
use crate::performance::Event;
use crate::performance::channels::Zones;
use crate::performance::controller::SLIDE;

/// At least this share of the notes has to look like MPE's.
const LEAST_SHARE: f32 = 0.8;

#[derive(Default)]
struct Channel {
    keys_down: usize,
    /// Whether the bend, the slide and the pressure have come since the channel's last note ended.
    dimensions: [bool; 3],
    /// Whether the notes that are down have overlapped.
    is_shared: bool,
    has_program: bool,
    notes: usize,
    /// The notes that were alone on the channel, and came with two of the three or more.
    expressive_notes: usize,
}

/// The zone that a song is played in, if it looks like MPE and does not say so itself.
pub fn unannounced_zone(song: &Song) -> Option<Zones> {
    let (mut channels, mut roles) = (
        BTreeMap::<(u8, u8), Channel>::new(),
        Roles::new(Zones::default()),
    );
    for cue in &song.cues {
        roles.follow(cue);
        let Some(number) = cue.message.channel() else {
            continue;
        };
        if roles.has_configuration(cue.port) {
            return None;
        }
        let channel = channels.entry((cue.port, number)).or_default();
        match cue.message {
            Message::Event(Event::Bend { .. }) => channel.dimensions[0] = true,
            Message::Event(Event::Controller { number: SLIDE, .. }) => channel.dimensions[1] = true,
            Message::Event(Event::Pressure { .. }) => channel.dimensions[2] = true,
            Message::ProgramChange { .. } => channel.has_program = true,
            Message::Event(Event::NoteOn { .. }) => {
                channel.is_shared = channel.keys_down > 0;
                (channel.keys_down, channel.notes) = (channel.keys_down + 1, channel.notes + 1);
            }
            Message::Event(Event::NoteOff(..)) if channel.keys_down > 0 => {
                channel.keys_down -= 1;
                let dimensions = std::mem::take(&mut channel.dimensions).map(usize::from);
                channel.expressive_notes +=
                    usize::from(!channel.is_shared && dimensions.iter().sum::<usize>() >= 2);
            }
            _ => {}
        }
    }
    channels.retain(|_, channel| channel.notes > 0);
    let count = |notes: fn(&Channel) -> usize| channels.values().map(notes).sum::<usize>() as f32;
    let is_mpe = channels.len() > 1
        && channels.values().all(|channel| !channel.has_program)
        && count(|it| it.expressive_notes) >= LEAST_SHARE * count(|it| it.notes);
    // A zone's master is the one of the two outer channels that has no notes.
    let master = [0, 15]
        .into_iter()
        .find(|master| channels.keys().all(|(_, it)| it != master))?;
    is_mpe.then(|| Zones::default().configured(master, 15))
}
