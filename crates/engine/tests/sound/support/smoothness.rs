//! Listening for clicks.

use measure::{decibels, peak, sharpest_edge};
use tautline_engine::params::{Mode, Param};

use super::sound::Sound;

/// A sound with no treble of its own, through every part of the path.
pub const DARK: &str = "timbre=0 color=0 pick_angle=0 dynamic_level=-60 brightness=0 decay=10";

/// A step of a hundredth of the sound's peak measures −56 dB.
const LOUDEST_CLICK_DB: f64 = -60.0;

pub fn assert_smooth(sound: &Sound, moment: f64, case: impl std::fmt::Debug) {
    let frames = sound.frames(moment - 0.05..moment + 0.25);
    let loudest = peak(&sound.left[frames.clone()]).max(peak(&sound.right[frames.clone()]));
    for channel in [&sound.left, &sound.right] {
        let click = decibels((sharpest_edge(&channel[frames.clone()]) / loudest).into());
        assert!(click < LOUDEST_CLICK_DB, "{case:?}: {click:.1} dB");
    }
}

/// Each parameter's jump to either end, and to every choice.
pub fn jumps(mode: Mode) -> impl Iterator<Item = (Param, f32)> {
    mode.params().flat_map(|param| {
        let (low, high) = param.spec().range.bounds();
        let choices = (1..high as i32)
            .map(|index| index as f32)
            .filter(move |_| high <= 6.0 && param.spec().range.is_stepped());
        [low, high]
            .into_iter()
            .chain(choices)
            .map(move |value| (param, value))
    })
}
