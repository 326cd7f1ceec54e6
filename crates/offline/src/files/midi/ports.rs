//! Which port each message of a file is sent to.

use super::track::{Address, Item, Track};

/// Numbers the ports from 0.
pub struct Ports<'a> {
    /// The devices' names in the order of their first use, or `None` if the file gives numbers.
    names: Option<Vec<&'a [u8]>>,
}

impl<'a> Ports<'a> {
    pub fn new(tracks: &[Track<'a>]) -> Self {
        let mut items = tracks.iter().flat_map(|track| &track.items);
        let has_numbers = items.any(|(_, item)| matches!(item, Item::Port(Address::Number(_))));
        Self {
            names: (!has_numbers).then(Vec::new),
        }
    }

    /// The port of each of a track's items. It is `None` in a track that uses no channel and
    /// names no port, whose SysEx is meant for the first port that the file uses.
    pub fn of(&mut self, track: &Track<'a>) -> Vec<Option<u8>> {
        let (mut ports, mut port, mut has_played) = (Vec::new(), None, false);
        for (_, item) in &track.items {
            match item {
                Item::Port(address) => {
                    let named = self.number(*address);
                    // MuseScore names the port only after the track's program and controllers.
                    if port.is_none() && named.is_some() && !has_played {
                        ports.fill(named);
                    }
                    port = named.or(port);
                }
                Item::Message(message) => has_played |= message.is_note_on(),
            }
            ports.push(port);
        }
        let on_channel = |item: &Item| matches!(item, Item::Message(it) if it.channel().is_some());
        if track.items.iter().any(|(_, item)| on_channel(item)) {
            ports.iter_mut().for_each(|port| *port = port.or(Some(0)));
        }
        ports
    }

    fn number(&mut self, address: Address<'a>) -> Option<u8> {
        match (address, &mut self.names) {
            (Address::Number(number), _) => Some(number),
            (Address::Name(name), Some(names)) => {
                if !names.contains(&name) && names.len() <= u8::MAX.into() {
                    names.push(name);
                }
                let place = names.iter().position(|&known| known == name);
                place.map(|place| place as u8)
            }
            (Address::Name(_), None) => None,
        }
    }
}
