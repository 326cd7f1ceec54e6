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

const DECAY_KNOB: Point = [560, 432];
const DECAY_VALUE: Point = [560, 468];
const GRIP: Point = [992, 632];
const PRESET_NAME: Point = [715, 28];
const SEARCH: Point = [620, 78];
#[cfg(target_os = "linux")]
const FIRST_PRESET: Point = [440, 167];
#[cfg(target_os = "linux")]
const INSTRUMENT_TAB: Point = [160, 28];
const PLAYER_TAB: Point = [225, 28];
const STRINGS_TAB: Point = [280, 28];
#[cfg(target_os = "linux")]
const MATCH_TAB: Point = [551, 28];
#[cfg(target_os = "linux")]
const TABS: [(&str, Point); 8] = [
    ("instrument", INSTRUMENT_TAB),
    ("player", PLAYER_TAB),
    ("strings", STRINGS_TAB),
    ("modulation", [352, 28]),
    ("resonator", [433, 28]),
    ("space", [497, 28]),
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
