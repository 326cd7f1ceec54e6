//! One plugin, whatever its format: what a layer and the wrapper behind it both hold.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU8, Ordering};

use nice_assert_no_alloc::assert_no_alloc;
use nice_plug::prelude::AudioIOLayout;
use parking_lot::Mutex;

use super::buffers::Buffers;
use super::message::{Message, Report};
use super::running::{Block, Outcome, Running};
use crate::dsp::without_denormals;
use crate::engine::RATES;
use crate::link::{self, AudioLink, EditorLink, HostParams, HostRequests};
use crate::params::Mode;
use crate::performance::Transport;
use crate::performance::channels::Channels;
use crate::presets::Library;

thread_local! {
    /// A wrapper makes its plugin with `Default`, which takes no arguments, so a layer leaves its
    /// instance here for the length of that call.
    static OFFERED: Cell<Option<Arc<Instance>>> = const { Cell::new(None) };
}

/// The tail that both formats take for an endless one. A string may ring for minutes and the
/// sequencer for ever, and hosts ask once, before they know what will be played.
pub const ENDLESS_TAIL: u32 = u32::MAX;

/// The values of [`Instance::restart`]. A greater one includes the lesser ones.
const NOTHING: u8 = 0;
const INTERRUPT: u8 = 1;
const RESET: u8 = 2;

pub struct Instance {
    pub params: Arc<HostParams>,
    /// The main thread takes this lock to activate and to deactivate. The audio thread only tries
    /// it, and fails only if the host does either in the middle of a block.
    audio: Mutex<Audio>,
    /// What the next block does first. Any thread raises it, and the audio thread lowers it.
    restart: AtomicU8,
    /// Written by whichever thread the format says so on.
    is_exporting: AtomicBool,
}

struct Audio {
    link: AudioLink,
    /// Present from activation to deactivation.
    running: Option<Running>,
    /// The MIDI channels of the last engine, whose tunings and bend ranges the next one takes over.
    channels: Option<Channels>,
}

impl Instance {
    pub fn new(mode: Mode, host: Option<Arc<dyn HostRequests>>) -> (Arc<Self>, EditorLink) {
        let (editor, link) = link::connect(mode, Library::user(), host);
        let instance = Self {
            params: link.params.clone(),
            audio: Mutex::new(Audio {
                link,
                running: None,
                channels: None,
            }),
            restart: AtomicU8::new(NOTHING),
            is_exporting: AtomicBool::new(false),
        };
        (Arc::new(instance), editor)
    }

    /// Makes a wrapper, whose plugin takes this instance for its own.
    pub fn wrap<W>(self: &Arc<Self>, make_wrapper: impl FnOnce() -> W) -> W {
        OFFERED.set(Some(self.clone()));
        make_wrapper()
    }

    /// The instance that [`Instance::wrap`] offers on this thread, if a layer is making a wrapper.
    pub fn take_offered() -> Option<Arc<Self>> {
        OFFERED.take()
    }

    /// Returns whether the engine can run at the rate.
    pub fn activate(&self, rate: f32, layout: &AudioIOLayout) -> bool {
        // The old engine's memory goes before the new one's is taken.
        self.deactivate();
        let Audio {
            link,
            running,
            channels,
        } = &mut *self.audio.lock();
        *running = RATES.contains(&rate).then(|| {
            let mut engine = link.new_engine(rate);
            channels.iter().for_each(|earlier| engine.resume(earlier));
            Running::new(engine, layout)
        });
        self.restart.store(NOTHING, Ordering::Relaxed);
        running.is_some()
    }

    pub fn deactivate(&self) {
        let Audio {
            link,
            running,
            channels,
        } = &mut *self.audio.lock();
        if let Some(mut running) = running.take() {
            // This leaves the editor with a picture of strings at rest.
            running.engine.reset();
            link.show(&mut running.engine);
            *channels = running.engine.channels();
        }
    }

    /// Makes the next block sound like the first after activation. MIDI's tunings and bend ranges stay.
    pub fn reset(&self) {
        self.restart.fetch_max(RESET, Ordering::Relaxed);
    }

    /// Like [`Instance::reset`], but the pedals, wheels and other controllers stay as they are.
    pub fn interrupt(&self) {
        self.restart.fetch_max(INTERRUPT, Ordering::Relaxed);
    }

    /// A host may begin an export with no pause, and what was played before must not change it.
    pub fn set_exporting(&self, is_exporting: bool) {
        if !self.is_exporting.swap(is_exporting, Ordering::Relaxed) && is_exporting {
            self.interrupt();
        }
    }

    /// Plays one block. `feed` passes on the host's messages in order of time, and `report` takes
    /// the plugin's. An inactive plugin stores the parameters, gives silence and returns `None`.
    pub fn play(
        &self,
        mut buffers: Buffers,
        clock: Option<Transport>,
        feed: impl FnOnce(&mut dyn FnMut(usize, Message)),
        report: impl FnMut(usize, Report),
    ) -> Option<Outcome> {
        let play = || {
            let mut audio = self.audio.try_lock();
            let Some(Audio {
                link,
                running: Some(running),
                ..
            }) = audio.as_deref_mut()
            else {
                feed(&mut |_, message| message.store(&self.params));
                buffers.silence();
                return None;
            };
            if self.restart.load(Ordering::Relaxed) != NOTHING {
                match self.restart.swap(NOTHING, Ordering::Relaxed) {
                    INTERRUPT => running.engine.interrupt(),
                    _ => running.engine.reset(),
                }
            }
            let mut block = Block::begin(running, link, buffers, clock, report);
            feed(&mut |frame, message| block.take(frame, message));
            Some(block.finish())
        };
        // A debug build aborts if the block allocates.
        without_denormals(|| assert_no_alloc(play))
    }
}
