//! The host's transport.

use clack_host::events::event_types::{TransportEvent, TransportFlags};
use clack_host::events::{EventFlags, EventHeader};
use clack_host::utils::FixedPoint;

/// The transport at one frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Clock {
    /// Whether the position moves.
    pub playing: bool,
    /// Quarter notes a minute.
    pub tempo: f64,
    /// Quarter notes since the song's start.
    pub beats: f64,
    /// The start and the end of the loop. The block in which it wraps is not split.
    pub loop_beats: Option<(f64, f64)>,
}

impl Clock {
    /// A transport that plays from a position, with no loop.
    pub fn playing(tempo: f64, beats: f64) -> Self {
        Self {
            playing: true,
            tempo,
            beats,
            loop_beats: None,
        }
    }

    pub(crate) fn advance(&mut self, seconds: f64) {
        if self.playing {
            let before = self.beats;
            self.beats += seconds * self.tempo / 60.0;
            if let Some((start, end)) = self.loop_beats
                && (before..=self.beats).contains(&end)
            {
                self.beats = start + (self.beats - end) % (end - start);
            }
        }
    }

    pub(crate) fn to_event(self, frame: u32) -> TransportEvent {
        let mut flags = TransportFlags::HAS_TEMPO | TransportFlags::HAS_BEATS_TIMELINE;
        flags.set(TransportFlags::IS_PLAYING, self.playing);
        flags.set(TransportFlags::IS_LOOP_ACTIVE, self.loop_beats.is_some());
        flags.set(TransportFlags::IS_WITHIN_PRE_ROLL, self.beats < 0.0);
        let (loop_start, loop_end) = self.loop_beats.unwrap_or_default();
        let zero = FixedPoint::from_int(0);
        TransportEvent {
            header: EventHeader::new_core(frame, EventFlags::empty()),
            flags,
            song_pos_beats: self.beats.into(),
            song_pos_seconds: zero,
            tempo: self.tempo,
            tempo_inc: 0.0,
            loop_start_beats: loop_start.into(),
            loop_end_beats: loop_end.into(),
            loop_start_seconds: zero,
            loop_end_seconds: zero,
            bar_start: zero,
            bar_number: 0,
            time_signature_numerator: 4,
            time_signature_denominator: 4,
        }
    }
}
