//! Width gives each partial a place of its own, and keeps the loudness and the sum to mono.

use measure::{Partial, difference_db, hertz, level_db, peak};

use super::*;

/// Every kind of note: in a loop, in resonators, under a bow, with a knock, and panned by its key.
const PRESETS: [&str; 5] = ["Koto", "Grand Piano", "Steel Guitar", "Cello", "Harp"];

fn at_width(name: &str, width: f32) -> Rig {
    let mut rig = Rig::dry(name);
    rig.engine.set(Param::Width, width);
    rig
}

#[test]
fn the_sum_to_mono_is_the_narrow_sound_turned_down() {
    for name in PRESETS {
        let [narrow, wide] = [0.0, 100.0].map(|width| at_width(name, width).hold(57, 0.5).mid());
        let restored = Vec::from_iter(wide.iter().map(|sample| sample * 1.64f32.sqrt()));
        assert!(difference_db(&narrow, &restored) < -80.0, "{name}");
    }
    let narrow = Rig::bare(RATE, "").hold(57, 0.2);
    assert!(narrow.left == narrow.right);
}

#[test]
fn every_note_above_the_bass_keeps_its_loudness() {
    for rate in [44100.0, 96000.0] {
        for key in (55..100).step_by(4) {
            let [narrow, wide] = ["", "width=100"]
                .map(|settings| level_db(&Rig::bare(rate, settings).hold(key, 0.5).both()));
            assert_within(wide - narrow, -0.75..0.1, (rate, key));
        }
    }
}

#[test]
fn the_partials_scatter_as_in_recordings_and_the_bass_stays_in_the_middle() {
    for rate in [44100.0, 48000.0, 96000.0] {
        let lean_db = |sound: &Sound, key: u8, number: u8| {
            let (base, frames) = (hertz(key.into()), sound.frames(0.1..0.6));
            let [left, right] = [&sound.left, &sound.right].map(|side| {
                Partial::near(&side[frames.clone()], rate, f64::from(number) * base, base)
            });
            left.level_db - right.level_db
        };
        let mut rig = Rig::bare(rate, "width=50 pick_position=5 brightness=95");
        for key in [48, 55, 62] {
            let sound = rig.hold(key, 0.6);
            let squares = (1..=16).map(|number| lean_db(&sound, key, number).powi(2));
            assert_within((squares.sum::<f64>() / 16.0).sqrt(), 4.0..6.6, (rate, key));
        }
        assert_within(lean_db(&rig.hold(28, 0.6), 28, 1), -1.5..1.5, rate);
    }
}

#[test]
fn a_note_that_is_panned_aside_is_not_widened() {
    let sound = Rig::bare(RATE, "width=100 body=Guitar knock=50")
        .play(0.3, &[control(0.0, 10, 0), on(0.0, 57, 0.8)]);
    assert!(peak(&sound.right) < 1e-6 * peak(&sound.left));
}
