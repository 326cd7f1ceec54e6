//! The editors in a real host's window, under a real pointer, while audio runs. They need a screen
//! of at least 2000 × 1280 pixels with OpenGL, and on Linux `xdotool`.
#![cfg(any(windows, target_os = "linux"))]

mod audio;
mod desk;
#[cfg(target_os = "linux")]
mod dropping;
mod editing;
#[cfg(target_os = "linux")]
mod failures;
mod guests;
mod keys;
#[cfg(target_os = "linux")]
mod leaks;
#[cfg(target_os = "linux")]
mod matching;
#[cfg(target_os = "linux")]
mod pictures;
mod reentry;
#[cfg_attr(windows, path = "win32.rs")]
#[cfg_attr(target_os = "linux", path = "x11.rs")]
mod screen;
#[cfg(target_os = "linux")]
mod scripts;
mod sizes;
mod sounds;

use desk::Point;

const DECAY_KNOB: Point = [548, 392];
const DECAY_VALUE: Point = [548, 422];
const GRIP: Point = [992, 632];
const PRESET_NAME: Point = [600, 28];
const SEARCH: Point = [620, 78];
#[cfg(target_os = "linux")]
const FIRST_PRESET: Point = [400, 113];
const PLAY_TAB: Point = [165, 28];
#[cfg(target_os = "linux")]
const MATCH_TAB: Point = [479, 28];
#[cfg(target_os = "linux")]
const TABS: [(&str, Point); 7] = [
    ("play", PLAY_TAB),
    ("player", [216, 28]),
    ("strings", [275, 28]),
    ("resonator", [349, 28]),
    ("space", [421, 28]),
    ("match", MATCH_TAB),
    ("set-up", [917, 625]),
];

/// Makes a test of a function that is generic over the guest, for each format.
macro_rules! in_both_formats {
    ($($name:ident),* $(,)?) => {$(
        mod $name {
            #[test]
            fn clap() {
                super::$name::<$crate::guests::Clap>();
            }

            #[test]
            fn vst3() {
                super::$name::<$crate::guests::Vst3>();
            }
        }
    )*};
}
use in_both_formats;
