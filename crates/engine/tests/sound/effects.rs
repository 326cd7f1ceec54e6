//! Body, pan, reverb and limiter.

use measure::{difference_db, level_db, line_through, peak};

use super::*;
use tautline_engine::dsp::limiter::{Limiter, THRESHOLD};
use tautline_engine::dsp::reverb::{Reverb, Room};
use tautline_engine::dsp::{CHUNK, Stereo};

#[test]
fn bodies_are_as_loud_as_bare_strings() {
    let scale: Vec<_> = (40..88)
        .flat_map(|key| {
            [
                on(f64::from(key - 40) * 0.1, key, 0.8),
                off(f64::from(key - 39) * 0.1, key),
            ]
        })
        .collect();
    let level = |body: &str| {
        Rig::bare(RATE, &format!("body={body} body_mix=100"))
            .play(5.0, &scale)
            .level_db(0.0..5.0)
    };
    for body in ["Guitar", "Harp", "Soundboard", "Banjo"] {
        assert_within(level(body) - level("Off"), -1.5..1.5, body);
    }
}

#[test]
fn pan_keeps_the_power_and_its_lfo_reaches_both_sides() {
    let centre = level_db(&Rig::bare(RATE, "").hold(57, 0.3).both());
    for pan in [0, 20, 100] {
        let sound = Rig::bare(RATE, &format!("pan={pan}")).hold(57, 0.3);
        assert_within(level_db(&sound.both()) - centre, -0.01..0.01, pan);
        assert_eq!(
            (peak(&sound.left) == 0.0, peak(&sound.right) == 0.0),
            (pan == 100, pan == 0)
        );
    }
    let swept = Rig::bare(RATE, "pan_depth=100 pan_rate=2 decay=30").hold(57, 0.5);
    let balance = |at: f64| {
        swept.level_db(at - 0.01..at + 0.01)
            - level_db(&swept.right[swept.frames(at - 0.01..at + 0.01)])
    };
    assert!(balance(0.125) < -30.0 && balance(0.375) > 30.0);
}

fn reverb_impulse(rate: f64, t60_seconds: f32, predelay_seconds: f32) -> Sound {
    let mut reverb = Reverb::new(rate as f32);
    reverb.set_room(Room {
        mix: 1.0,
        t60_seconds,
        predelay_seconds,
        damping_hertz: 6000.0,
    });
    let mut sound = Sound {
        left: Vec::new(),
        right: Vec::new(),
        rate,
    };
    for chunk in 0..(f64::from(1.5 * t60_seconds + 0.3) * rate) as usize / CHUNK {
        let mut bus = Stereo::default();
        (bus[0][0], bus[1][0]) = (f32::from(chunk == 0), f32::from(chunk == 0));
        fearless_simd::dispatch!(fearless_simd::Level::new(), simd => reverb.process(simd, &mut bus, chunk == 0));
        sound.left.extend(bus[0]);
        sound.right.extend(bus[1]);
    }
    sound
}

#[test]
fn the_reverb_decays_as_set_in_each_band() {
    for (rate, t60) in [(44100.0, 1.0), (48000.0, 3.0), (96000.0, 6.0)] {
        let sound = reverb_impulse(rate, t60 as f32, 0.0);
        for (centre, ratio) in [(55.0, 1.5), (1200.0, 1.0), (6000.0, 0.5)] {
            let span = sound.span(0.1..0.1 + t60 * ratio);
            let lines = (-6..=6).flat_map(|step| {
                measure::follow(
                    span,
                    rate,
                    centre + f64::from(step) * f64::min(centre / 11.0, 50.0),
                    60.0,
                )
            });
            let points: Vec<_> = lines
                .map(|glimpse| (glimpse.seconds, glimpse.level_db))
                .collect();
            assert_within(
                -60.0 / line_through(points.into_iter()).1 / (t60 * ratio),
                0.85..1.15,
                (rate, centre),
            );
        }
    }
}

#[test]
fn the_reverb_is_dense_wide_and_free_of_ringing() {
    let sound = reverb_impulse(RATE, 3.0, 0.05);
    assert_eq!(
        sound.left.iter().position(|sample| sample.abs() > 1e-6),
        Some(2400)
    );
    // Gaussian noise has 32 % of its samples beyond one deviation; sparse echoes have few.
    for start in [0.15, 0.25, 0.5, 1.0] {
        let part = sound.span(start..start + 0.03);
        let deviation = 10f64.powf(level_db(part) / 20.0) as f32;
        let share = part
            .iter()
            .filter(|sample| sample.abs() > deviation)
            .count() as f64
            / part.len() as f64;
        assert_within(share, 0.24..0.36, start);
    }
    // Two unrelated signals differ by 3 dB more than either's level.
    let tail = sound.frames(0.2..2.0);
    assert_within(
        difference_db(&sound.left[tail.clone()], &sound.right[tail]),
        2.3..3.7,
        "sides",
    );
    // Among 300 lines of noise, the strongest stands about 8 dB above their mean power.
    let lines: Vec<f64> = (0..300)
        .map(|line| {
            measure::follow(
                sound.span(1.0..2.1),
                RATE,
                500.0 + 5.0 * f64::from(line),
                6.0,
            )[0]
            .level_db
        })
        .collect();
    let mean = 10.0
        * (lines
            .iter()
            .map(|level| 10f64.powf(level / 10.0))
            .sum::<f64>()
            / 300.0)
            .log10();
    assert!(lines.iter().all(|level| *level < mean + 11.0));
}

#[test]
fn the_limiter_passes_quiet_sound_untouched_and_holds_loud_sound_without_distorting_it() {
    let tone = |amplitude: f32| {
        (0..24000)
            .map(|frame| amplitude * (frame as f32 * std::f32::consts::TAU / 480.0).sin())
            .collect::<Vec<_>>()
    };
    for amplitude in [THRESHOLD, 1.0, 4.0, 1e6] {
        let (mut left, mut right) = (tone(amplitude), tone(-0.5 * amplitude));
        Limiter::new(RATE as f32).process(&mut left, &mut right);
        assert!(peak(&left) < 1.0);
        assert_eq!(left == tone(amplitude), amplitude == THRESHOLD);
        assert!(
            difference_db(&left[480..], &tone(peak(&left))[480..]) < -80.0,
            "{amplitude}"
        );
    }
}
