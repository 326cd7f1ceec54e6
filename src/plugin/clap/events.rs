//! The host's events, mended on their way to the wrapper.

use std::cell::Cell;
use std::mem::MaybeUninit;
use std::ptr;

use clap_sys::events::{
    CLAP_CORE_EVENT_SPACE_ID, CLAP_EVENT_PARAM_MOD, CLAP_EVENT_PARAM_VALUE, CLAP_EVENT_TRANSPORT,
    CLAP_TRANSPORT_HAS_TEMPO, clap_event_header, clap_event_param_value, clap_event_transport,
    clap_input_events,
};
use clap_sys::fixedpoint::{CLAP_BEATTIME_FACTOR, CLAP_SECTIME_FACTOR};

/// A list that reads from the host's, and hands out copies of the events that need mending.
#[repr(C)]
pub struct MendedEvents<'a> {
    /// It comes first, so that its address is this struct's.
    list: clap_input_events,
    host: &'a clap_input_events,
    last_frame: u32,
    rate: f64,
    /// A value and a modulation have the same layout.
    param: Cell<MaybeUninit<clap_event_param_value>>,
    /// The wrapper still reads one clock event after it has looked at the next.
    clocks: [Cell<MaybeUninit<clap_event_transport>>; 2],
    /// The index of the latest clock event, and which copy holds it.
    latest_clock: Cell<Option<(u32, usize)>>,
}

impl<'a> MendedEvents<'a> {
    pub fn new(host: &'a clap_input_events, frames: u32, rate: f32) -> Self {
        Self {
            list: clap_input_events {
                ctx: ptr::null_mut(),
                size: Some(size),
                get: Some(get),
            },
            host,
            last_frame: frames.saturating_sub(1),
            rate: f64::from(rate),
            param: Cell::new(MaybeUninit::uninit()),
            clocks: [const { Cell::new(MaybeUninit::uninit()) }; 2],
            latest_clock: Cell::new(None),
        }
    }

    pub fn as_list(&self) -> *const clap_input_events {
        ptr::from_ref(self).cast()
    }

    /// The wrapper cuts the block at a parameter's event without checking its time, and would
    /// write past the host's buffers for a late one.
    fn mend_param(&self, mut event: clap_event_param_value) -> *const clap_event_header {
        event.header.time = self.last_frame;
        self.param.set(MaybeUninit::new(event));
        self.param.as_ptr().cast()
    }

    /// The wrapper takes every position for that of the block's first frame, and runs it on to
    /// the cut. An event's position is that of its own frame, so it is first run back as far.
    fn mend_clock(&self, index: u32, mut event: clap_event_transport) -> *const clap_event_header {
        event.header.time = event.header.time.min(self.last_frame);
        if event.flags & CLAP_TRANSPORT_HAS_TEMPO != 0 {
            let seconds = f64::from(event.header.time) / self.rate;
            let beats = seconds * event.tempo / 60.0;
            let back = |position: i64, by: f64, factor: i64| {
                position.saturating_sub((by * factor as f64).round() as i64)
            };
            event.song_pos_beats = back(event.song_pos_beats, beats, CLAP_BEATTIME_FACTOR);
            event.song_pos_seconds = back(event.song_pos_seconds, seconds, CLAP_SECTIME_FACTOR);
        }
        let copy = match self.latest_clock.get() {
            Some((latest, copy)) if latest == index => copy,
            Some((_, copy)) => 1 - copy,
            None => 0,
        };
        self.latest_clock.set(Some((index, copy)));
        self.clocks[copy].set(MaybeUninit::new(event));
        self.clocks[copy].as_ptr().cast()
    }
}

unsafe extern "C" fn size(list: *const clap_input_events) -> u32 {
    // SAFETY: the wrapper passes what `as_list` returned, while the host's list is valid.
    unsafe {
        let host = (*list.cast::<MendedEvents>()).host;
        host.size.map_or(0, |size| size(host))
    }
}

unsafe extern "C" fn get(list: *const clap_input_events, index: u32) -> *const clap_event_header {
    // SAFETY: as for `size`; and a header's space and type name the struct that it begins.
    unsafe {
        let events = &*list.cast::<MendedEvents>();
        let event = (events.host.get).map_or(ptr::null(), |get| get(events.host, index));
        match event.as_ref() {
            Some(header) if header.space_id == CLAP_CORE_EVENT_SPACE_ID => match header.type_ {
                CLAP_EVENT_TRANSPORT => events.mend_clock(index, *event.cast()),
                CLAP_EVENT_PARAM_VALUE | CLAP_EVENT_PARAM_MOD
                    if header.time > events.last_frame =>
                {
                    events.mend_param(*event.cast())
                }
                _ => event,
            },
            _ => event,
        }
    }
}
