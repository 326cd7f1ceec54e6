//! The effect's input, on its way to whoever listens to the track.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use parking_lot::Mutex;

use super::signals::Signals;
use crate::params::Mode;

/// A third of a second at 192 kHz. The listener looks far more often.
const QUEUED_FRAMES: usize = 1 << 16;

pub type Frame = [f32; 2];

struct Shared {
    /// Raised by the listener's thread, and read by the audio thread.
    is_wanted: AtomicBool,
    frames: Mutex<rtrb::Consumer<Frame>>,
    signals: Arc<Signals>,
}

/// The audio thread's end.
pub struct TapInput(rtrb::Producer<Frame>, Arc<Shared>);

/// The listener's end.
#[derive(Clone)]
pub struct Tap(Arc<Shared>);

pub fn tap(mode: Mode, signals: Arc<Signals>) -> (TapInput, Tap) {
    let (mut producer, mut consumer) = rtrb::RingBuffer::new(if mode == Mode::Effect {
        QUEUED_FRAMES
    } else {
        0
    });
    // Filling it once touches its memory.
    while producer.push(Frame::default()).is_ok() {}
    while consumer.pop().is_ok() {}
    let shared = Arc::new(Shared {
        is_wanted: AtomicBool::new(false),
        frames: Mutex::new(consumer),
        signals,
    });
    (TapInput(producer, shared.clone()), Tap(shared))
}

impl TapInput {
    #[inline]
    pub fn offer(&mut self, left: &[f32], right: &[f32]) {
        if self.1.is_wanted.load(Ordering::Relaxed) {
            for (left, right) in left.iter().zip(right) {
                self.0.push([*left, *right]).ok();
            }
        }
    }
}

impl Tap {
    pub fn rate(&self) -> f32 {
        self.0.signals.rate.load(Ordering::Relaxed)
    }

    /// The input flows while `listen` runs, and that takes it frame by frame. A second listener waits for the first.
    pub fn open<T>(&self, listen: impl FnOnce(&mut dyn FnMut() -> Option<Frame>) -> T) -> T {
        let mut frames = self.0.frames.lock();
        while frames.pop().is_ok() {}
        self.0.is_wanted.store(true, Ordering::Relaxed);
        let result = listen(&mut || frames.pop().ok());
        self.0.is_wanted.store(false, Ordering::Relaxed);
        result
    }
}
