//! The tuning of an MTS-ESP master: another plugin, which retunes every client in the session.

use std::sync::Arc;

use mts_client_rs::Client;

use crate::dsp::pitch::{USUAL_A4_HERTZ, hertz_to_pitch};
use crate::sound::KeyPitches;

pub struct Master {
    client: Option<Arc<Client>>,
    table: Table,
}

/// What the editor can learn of the master.
pub struct MasterScale(Option<Arc<Client>>);

impl MasterScale {
    pub fn name(&self) -> String {
        self.0
            .as_ref()
            .map(|it| it.scale_name())
            .unwrap_or_default()
    }
}

impl Master {
    /// Registers a client, which allocates. Without the MTS-ESP library there is never a master.
    pub fn new() -> Self {
        Self {
            client: Client::new().ok().map(Arc::new),
            table: Table::default(),
        }
    }

    pub fn scale(&self) -> MasterScale {
        MasterScale(self.client.clone())
    }

    /// The master's pitches at this moment, with A4 at 440 Hz; `None` if there is no master.
    /// This only reads memory that the master shares.
    pub fn pitches(&mut self) -> Option<&KeyPitches> {
        let client = self.client.as_ref().filter(|client| client.has_master())?;
        Some(self.table.update(|key| {
            let hertz = client.note_to_frequency(key, None);
            (!client.should_filter_note(key, None)).then_some(hertz)
        }))
    }
}

/// Remembers each key's frequency, so that a block takes a logarithm only for a key that has moved.
struct Table {
    hertz: [Option<f64>; 128],
    pitches: KeyPitches,
}

impl Default for Table {
    fn default() -> Self {
        Self {
            hertz: [None; _],
            pitches: KeyPitches([None; _]),
        }
    }
}

impl Table {
    /// A key without a usable frequency is silent.
    fn update(&mut self, hertz_of: impl Fn(u8) -> Option<f64>) -> &KeyPitches {
        for (key, (known, pitch)) in (0..).zip(self.hertz.iter_mut().zip(&mut self.pitches.0)) {
            let hertz = hertz_of(key).filter(|&hertz| hertz.is_normal() && hertz > 0.0);
            if std::mem::replace(known, hertz) != hertz {
                *pitch = hertz.map(|hertz| hertz_to_pitch(hertz, USUAL_A4_HERTZ));
            }
        }
        &self.pitches
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_key_follows_its_frequency_and_is_silent_without_one() {
        let mut table = Table::default();
        let first = [Some(440.0), Some(110.0), None, Some(f64::NAN), Some(-1.0)];
        let second = [None, Some(880.0), Some(440.0), Some(0.0), Some(220.0)];
        for (hertz, pitches) in [
            (first, [Some(69.0), Some(45.0), None, None, None]),
            (second, [None, Some(81.0), Some(69.0), None, Some(57.0)]),
        ] {
            let read = table.update(|key| hertz[usize::from(key) % hertz.len()]);
            assert_eq!(read.0[120..125], pitches);
        }
    }
}
