//! Dealing a song's notes out to parts, each of which one engine plays.

use std::collections::{BTreeSet, HashMap, VecDeque};

use super::message::{Cue, Key, Message};
use super::presses::{end_lost_notes, unanswered};
use super::roles::{Role, Roles, concerns_rpn};
use super::song::Song;
use super::tuning::Target;
use crate::performance::channels::Zones;

pub struct Part<Seat> {
    /// What the caller knows the part by.
    pub seat: Seat,
    /// Its notes, and all else that concerns them. The last one ends the piece.
    pub cues: Vec<Cue>,
    /// How many of its notes the file never ends.
    pub lost_notes: usize,
    /// The ports and channels that it has notes on, with the rest of their MPE zones.
    channels: BTreeSet<(u8, u8)>,
}

impl<Seat> Part<Seat> {
    fn new(seat: Seat, cues: Vec<Cue>) -> Self {
        Self {
            seat,
            cues,
            lost_notes: 0,
            channels: BTreeSet::new(),
        }
    }

    /// A part without notes, which keeps to the song's tempo and hears all of its controllers.
    pub fn idle(seat: Seat, song: &Song) -> Self {
        let cues = song.cues.iter().filter(|cue| cue.key_change().is_none());
        Self::new(seat, cues.cloned().collect())
    }

    fn on_port(&self, port: u8) -> impl Iterator<Item = u8> {
        let channels = self.channels.range((port, 0)..=(port, u8::MAX));
        channels.map(|&(_, channel)| channel)
    }

    fn hears(&self, cue: &Cue) -> bool {
        let mut on_port = self.on_port(cue.port);
        match &cue.message {
            Message::Tempo(_) => true,
            Message::ProgramChange { .. } | Message::Setup(_) | Message::SelectTuning(_) => false,
            Message::Retune(retuning) => on_port.any(|channel| match retuning.target {
                Target::Program(_) => true,
                Target::Channels(bits) => bits >> channel & 1 == 1,
            }),
            Message::Event(_) => {
                let wanted = cue.message.channel();
                on_port.any(|channel| wanted.is_none_or(|wanted| wanted == channel))
            }
        }
    }
}

/// Makes a part for each seat that `choose` gives to a note, in the order of their first notes. A
/// note without a seat is left out. Returns `None` if there would be more than `most` parts.
pub fn split<Seat: PartialEq>(
    song: &Song,
    zones: Zones,
    most: usize,
    choose: impl FnMut(&Role) -> Option<Seat>,
) -> Option<Vec<Part<Seat>>> {
    let (mut parts, owners) = deal_notes(song, zones, most, choose)?;
    let mut roles = Roles::new(zones);
    for (cue, owner) in song.cues.iter().zip(owners) {
        let selected = roles.follow(cue);
        if cue.key_change().is_some() {
            if let Some(owner) = owner {
                parts[owner].cues.push(cue.clone());
            }
            continue;
        }
        for part in &mut parts {
            if part.hears(cue) {
                part.cues.push(cue.clone());
                part.cues.extend(selected.map(|program| Cue {
                    message: Message::SelectTuning(program),
                    ..*cue
                }));
            } else if concerns_rpn(&cue.message) && part.on_port(cue.port).next().is_some() {
                // A channel that the part does not play can still change its MPE zones.
                part.cues.push(cue.clone());
            }
        }
    }
    for part in &mut parts {
        part.lost_notes = end_lost_notes(&mut part.cues, &song.end());
        part.cues.push(song.end());
    }
    Some(parts)
}

/// For each cue that begins or ends a note, the part that plays the note.
type Owners = Vec<Option<usize>>;

fn deal_notes<Seat: PartialEq>(
    song: &Song,
    zones: Zones,
    most: usize,
    mut choose: impl FnMut(&Role) -> Option<Seat>,
) -> Option<(Vec<Part<Seat>>, Owners)> {
    let (mut parts, mut owners) = (Vec::<Part<Seat>>::new(), vec![None; song.cues.len()]);
    let (mut roles, lost) = (Roles::new(zones), unanswered(&song.cues));
    // A channel may change its program while a key is down, and the note's end has to follow it.
    let mut waiting: HashMap<Key, VecDeque<Option<usize>>> = HashMap::new();
    for (place, (cue, owner)) in song.cues.iter().zip(&mut owners).enumerate() {
        roles.follow(cue);
        let Some((key, is_down)) = cue.key_change() else {
            continue;
        };
        let waiting = waiting.entry(key).or_default();
        if !is_down {
            *owner = waiting.pop_front().flatten();
            continue;
        }
        let role = roles.of(key.port, key.channel);
        if let Some(seat) = choose(&role) {
            let known = parts.iter().position(|part| part.seat == seat);
            if known.is_none() {
                if parts.len() == most {
                    return None;
                }
                parts.push(Part::new(seat, Vec::new()));
            }
            let index = known.unwrap_or(parts.len() - 1);
            let zone = role.zone.map(|channel| (key.port, channel));
            parts[index].channels.extend(zone);
            *owner = Some(index);
        }
        if !lost.contains_key(&place) {
            waiting.push_back(*owner);
        }
    }
    Some((parts, owners))
}
