//! Which thread a plugin calls its host on. A call on a wrong one ends the tests.

use std::cell::Cell;
use std::io::{self, Write};
use std::thread::{self, ThreadId};

thread_local! {
    static IS_AUDIO_THREAD: Cell<bool> = const { Cell::new(false) };
}

/// Makes the calling thread the audio thread for one call, as CLAP allows. The plugin then takes
/// the same paths as in a DAW, even in a test with one thread.
pub(crate) fn as_audio_thread<T>(call: impl FnOnce() -> T) -> T {
    IS_AUDIO_THREAD.set(true);
    let result = call();
    IS_AUDIO_THREAD.set(false);
    result
}

pub(crate) fn is_audio_thread() -> bool {
    IS_AUDIO_THREAD.get()
}

pub(crate) fn is_main_thread(main: ThreadId) -> bool {
    !is_audio_thread() && thread::current().id() == main
}

pub(crate) fn require_main_thread(main: ThreadId, call: &str) {
    require(is_main_thread(main), call);
}

/// A panic would be caught on its way through the plugin, or be lost with the plugin's own thread.
pub(crate) fn require(is_right_thread: bool, call: &str) {
    if !is_right_thread {
        writeln!(io::stderr(), "the plugin called {call} on a wrong thread").ok();
        std::process::abort();
    }
}
