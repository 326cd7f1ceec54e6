//! Many instances, two threads on one, and a long run.

use std::thread;

use crate::alone::{resident_kilobytes, run_alone};
use crate::rig::*;
use crate::spectrum::*;

#[test]
fn many_instances_on_several_threads_each_sound_as_one_alone() {
    let settings = |index: usize| format!("tune={}", 420 + index);
    let start = |index: usize| KINDS[index % 2].start(&settings(index));
    let alone: Vec<_> = (0..8).map(|index| start(index).phrase()).collect();
    thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| {
                let mut plugins: Vec<_> = (0..8).map(start).collect();
                for (plugin, alone) in plugins.iter_mut().zip(&alone) {
                    assert!(plugin.phrase() == *alone);
                }
            });
        }
    });
}

#[test]
fn states_saved_and_loaded_during_playback_leave_the_last_one_sounding() {
    for kind in KINDS {
        let mut other = kind.start("res_note=70 res_wet=3 tune=415 res_odd_2=On");
        other.set_field("tuning", &equal_tuning(31, ""));
        other.set_field("steps", "1 2 3");
        let states = [kind.open(), other].map(|mut plugin| plugin.control.save().unwrap());

        let mut plugin = kind.start("");
        let (control, player) = (&mut plugin.control, plugin.player.as_mut().unwrap());
        player.block_frames = 64;
        let notes: Vec<_> = (0..400)
            .map(|n| on(f64::from(n) * 0.05, 40 + n % 40))
            .collect();
        thread::scope(|scope| {
            let playing = scope.spawn(|| player.play_with(20.0, &notes, &noise(20.0)).unwrap());
            loop {
                for state in &states {
                    control.load(state).unwrap();
                    assert!(control.save().unwrap() == *state);
                    control.idle();
                }
                if playing.is_finished() {
                    break;
                }
            }
            assert!(peak(&playing.join().unwrap().concat()) <= 2.0);
        });
        plugin.reset();
        assert!(plugin.phrase() == kind.restore(&states[1]).phrase());
    }
}

#[test]
fn an_hour_drifts_neither_in_time_nor_in_level_nor_in_memory() {
    run_alone("endurance::play_an_hour");
}

#[test]
#[ignore = "run by the test above in a process of its own, whose memory no other test uses"]
fn play_an_hour() {
    // 438 steps a minute, none of them a whole number of frames long. The pattern and both LFOs
    // fit a minute exactly, so every minute should be like every other.
    const STEP_HERTZ: f64 = 7.3;
    let mut plugin = string(&format!(
        "seq_run=On seq_rate={STEP_HERTZ} seq_length=6 seq_root=72 decay=0.12 pan_depth=100 \
         pan_rate=0.3 res_on=On res_lfo_depth=0.2 res_lfo_rate=0.7 reverb_mix=30"
    ));
    plugin.set_block_frames(4000);
    // The level of each second on the left follows the pan's phase as well.
    // The host's own buffers come and go, so a minute's memory is the least that it has.
    let mut minute = || {
        let seconds = [(); 60].map(|()| (level_db(&plugin.left(1.0, &[])), resident_kilobytes()));
        let memory = seconds.iter().filter_map(|it| it.1).reduce(f64::min);
        (seconds.map(|it| it.0), memory)
    };
    minute();
    let (first, before) = minute();
    for _ in 2..59 {
        minute();
    }
    let (last, after) = minute();
    for (last, first) in last.into_iter().zip(first) {
        assert!(first > -70.0);
        assert_near(last, first, 1.0);
    }
    if let (Some(before), Some(after)) = (before, after) {
        assert!(after < before + 256.0, "from {before} to {after} kB");
    }

    plugin.set("res_on=Off reverb_mix=0 pan_depth=0").unwrap();
    plugin.left(10.0, &[]);
    let latency = plugin.control.latency().unwrap() as f64 / RATE;
    let times = onsets(&plugin.left(1.0, &[]));
    assert_eq!(times.len(), 8);
    for (step, time) in (0..).zip(times) {
        assert_near(time - latency, f64::from(step) / STEP_HERTZ, ATTACK);
    }
}
