//! The Match page, on notes that are made here.

use std::f64::consts::TAU;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use egui::Key;
use egui_kittest::kittest::Queryable;
use nice_plug::prelude::Params;

use super::rig::{RATE, Rig};
use crate::params::{Mode, Param};

fn write_wav(path: &Path, samples: impl Iterator<Item = f32>) {
    let format = hound::WavSpec {
        channels: 1,
        sample_rate: 32_000,
        bits_per_sample: 32,
        sample_format: hound::SampleFormat::Float,
    };
    let mut wav = hound::WavWriter::create(path, format).unwrap();
    samples.for_each(|it| wav.write_sample(it).unwrap());
    wav.finalize().unwrap();
}

/// A folder with three notes whose third partial is the strongest, and with a file that is no audio.
fn recordings(rig: &Rig) -> PathBuf {
    let folder = rig.folder.path().join("Lute");
    fs::create_dir(&folder).unwrap();
    fs::write(folder.join("torn.wav"), "not audio").unwrap();
    for (key, name) in [(52.0, "low-p"), (57.0, "middle-m"), (64.0, "high-f")] {
        let sample = |frame: u32| {
            let seconds = f64::from(frame) / 32e3;
            let partial = |(number, level): (f64, f64)| {
                level
                    * (TAU * number * measure::hertz(key) * seconds).sin()
                    * (-(2.0 + number) * seconds).exp()
            };
            let partials = [
                (1.0, 0.1),
                (2.0, 0.05),
                (3.0, 0.4),
                (4.0, 0.03),
                (5.0, 0.02),
            ]
            .map(partial);
            partials.iter().sum::<f64>() as f32
        };
        write_wav(
            &folder.join(name).with_extension("wav"),
            (0..32_000).map(sample),
        );
    }
    folder
}

/// Opens the dialog in the folder of recordings.
fn choosing() -> (Rig, PathBuf) {
    let mut rig = Rig::new(Mode::Instrument);
    let folder = recordings(&rig);
    rig.click("Match page");
    rig.click("Choose recordings…");
    rig.click("Path");
    rig.type_text(folder.to_str().unwrap());
    rig.key(Key::Enter);
    (rig, folder)
}

/// Clicks, and runs no longer than it takes for the work to begin.
fn start(rig: &mut Rig, button: &str) {
    rig.ui.get_by_label(button).click();
    while !rig.has("Matching") {
        rig.ui.step();
    }
}

pub fn finish(rig: &mut Rig) {
    while rig.has("Matching") {
        std::thread::sleep(Duration::from_millis(5));
        rig.ui.step();
    }
    rig.settle();
}

fn matched() -> (Rig, PathBuf) {
    let (mut rig, folder) = choosing();
    start(&mut rig, "Match");
    finish(&mut rig);
    (rig, folder)
}

fn voiced_notes(rig: &Rig) -> Vec<(u8, u8)> {
    let voicing = rig.saved().side.sound.voicing.unwrap();
    voicing
        .table()
        .notes
        .iter()
        .map(|it| (it.key, it.velocity))
        .collect()
}

/// How far the third partial is above the first.
fn third_db(sound: &[f32], key: f64) -> f64 {
    let hertz = measure::hertz(key);
    let [first, third] =
        [1.0, 3.0].map(|it| measure::Partial::near(sound, RATE.into(), it * hertz, hertz));
    third.level_db - first.level_db
}

#[test]
fn a_folder_becomes_an_unsaved_preset_that_plays_without_its_recordings() {
    let (mut rig, folder) = matched();
    assert_eq!(rig.shown("Presets"), "Lute (unsaved)");
    for shown in [
        "Found E3 at 40",
        "Found A3 at 88",
        "Found E4 at 120",
        "Recorded spectrogram",
        "Tautline spectrogram",
    ] {
        assert!(rig.has(shown), "{shown}");
    }
    assert!(rig.says("torn.wav: "));

    fs::remove_dir_all(folder).unwrap();
    let mut reopened = rig.reopened();
    assert_eq!(reopened.shown("Presets"), "Lute (unsaved)");
    reopened.strike(60);
    assert!(third_db(&reopened.play(0.3), 60.0) > 3.0);

    rig.click("Save preset");
    rig.click("Save");
    assert_eq!(rig.shown("Presets"), "Lute");
    rig.click("Undo");
    assert_eq!(
        (
            rig.shown("Presets").as_str(),
            rig.saved().side.sound.voicing
        ),
        ("Default", None)
    );
}

#[test]
fn both_sides_are_heard_equally_loud_and_end_without_a_click() {
    let (mut rig, _) = matched();
    rig.click("Found E3 at 40");
    assert!(rig.has("E3 from low-p.wav"));
    let [recorded, played] = ["Hear the recording", "Hear the model"].map(|button| {
        rig.click(button);
        let sound = rig.play(1.2);
        assert!(third_db(&sound[..14_000], 52.0) > 3.0);
        assert_eq!(measure::peak(&sound[50_000..]), 0.0);
        measure::level_db(&sound[..14_400])
    });
    assert!(
        recorded > -50.0 && (recorded - played).abs() < 0.5,
        "{recorded}, {played}"
    );

    rig.click("Hear the recording");
    let before = rig.play(0.1);
    rig.close();
    let after = rig.play(0.1);
    assert_eq!(measure::peak(&after[480..]), 0.0);
    let steepest = |sound: &[f32]| {
        sound
            .windows(2)
            .map(|it| (it[1] - it[0]).abs())
            .fold(0.0, f32::max)
    };
    assert!(steepest(&[&before[4000..], &after].concat()) <= steepest(&before[4000..]));
}

#[test]
fn a_note_is_moved_to_another_key_left_out_and_taken_back() {
    let (mut rig, _) = matched();
    rig.click("Found A3 at 88");
    for (button, notes) in [
        ("A semitone up", &[(52, 40), (58, 88), (64, 120)][..]),
        ("Softer", &[(52, 40), (58, 76), (64, 120)]),
        ("Harder", &[(52, 40), (58, 88), (64, 120)]),
        ("Leave out", &[(52, 40), (64, 120)]),
        ("Take back", &[(52, 40), (58, 88), (64, 120)]),
    ] {
        start(&mut rig, button);
        finish(&mut rig);
        assert_eq!(voiced_notes(&rig), notes, "{button}");
    }
}

#[test]
fn single_files_are_chosen_and_one_without_a_note_changes_nothing() {
    let (mut rig, _) = choosing();
    rig.click("torn.wav");
    rig.click("Match");
    finish(&mut rig);
    assert!(rig.says("No note is left") && rig.says("torn.wav: "));
    assert_eq!(rig.shown("Presets"), "Default");

    for button in [
        "Choose recordings…",
        "low-p.wav",
        "middle-m.wav",
        "high-f.wav",
        "middle-m.wav",
        "Match",
    ] {
        rig.click(button);
    }
    finish(&mut rig);
    assert_eq!(voiced_notes(&rig), [(52, 40), (64, 120)]);
}

#[test]
fn dropped_recordings_are_matched_on_the_match_page() {
    for (names, count) in [
        (&["Lute"][..], 3),
        (&["Lute/low-p.wav", "Lute/notes.txt"], 1),
    ] {
        let mut rig = Rig::new(Mode::Instrument);
        recordings(&rig);
        rig.drop_files(names);
        finish(&mut rig);
        assert!(rig.has("Found E3 at 40"));
        assert_eq!(voiced_notes(&rig).len(), count);
        assert_eq!(rig.says("notes.txt cannot be used"), count == 1);
    }
}

fn correct(rig: &mut Rig, button: &str) {
    start(rig, button);
    finish(rig);
}

#[test]
fn a_correction_keeps_other_edits_and_the_page_follows_undo_and_presets() {
    let (mut rig, _) = matched();
    rig.host
        .params
        .edit_saved(|saved| saved.side.sound.steps = "0 5".parse().unwrap());
    let mut edited = crate::presets::Preset::new(Mode::Instrument, "");
    edited.patch = rig.host.params.patch();
    edited.patch.set(Param::Decay, 11.0);
    rig.host.params.change_sound(&edited, |_| {});
    rig.click("Found A3 at 88");
    correct(&mut rig, "A semitone up");
    assert!(rig.has("Found A#3 at 88"));
    assert!((rig.host.params.patch()[Param::Decay] - 11.0).abs() < 1e-3);
    assert_eq!(rig.saved().side.sound.steps, "0 5".parse().unwrap());

    rig.click("Undo");
    assert!(rig.has("Found A3 at 88") && voiced_notes(&rig)[1] == (57, 88));
    rig.click("Redo");
    assert!(rig.has("Found A#3 at 88"));
    rig.click("Next preset");
    assert!(!rig.has("Found E3 at 40"));
    rig.click("Undo");
    assert!(rig.has("Found A#3 at 88"));
}

#[test]
fn a_reopened_project_has_its_match_and_corrections_as_far_as_the_recordings_are_there() {
    let (mut rig, folder) = matched();
    rig.click("Found A3 at 88");
    correct(&mut rig, "A semitone up");
    let reopened = |rig: &mut Rig| {
        let mut reopened = rig.reopened();
        correct(&mut reopened, "Match page");
        reopened
    };
    let mut later = reopened(&mut rig);
    assert!(later.saved().side == rig.saved().side);
    later.click("Found E4 at 120");
    correct(&mut later, "Leave out");
    assert_eq!(voiced_notes(&later), [(52, 40), (58, 88)]);

    fs::remove_dir_all(folder).unwrap();
    let lost = reopened(&mut rig);
    assert!(lost.says("Lute: cannot be found"));
    assert_eq!(voiced_notes(&lost).len(), 3);
}

#[test]
fn more_recordings_join_the_corrected_ones_and_another_set_can_be_chosen() {
    let mut rig = Rig::new(Mode::Instrument);
    let folder = recordings(&rig);
    fs::copy(folder.join("high-f.wav"), folder.join("muted-p.wav")).unwrap();
    rig.drop_files(&["Lute/low-p.wav"]);
    finish(&mut rig);
    correct(&mut rig, "Harder");
    rig.drop_files(&["Lute/middle-m.wav", "Lute/muted-p.wav"]);
    finish(&mut rig);
    assert_eq!(voiced_notes(&rig), [(52, 52), (57, 88)]);
    rig.click("Set");
    correct(&mut rig, "muted");
    assert_eq!(voiced_notes(&rig), [(64, 40)]);
}

#[test]
fn the_dialog_plays_a_file_and_offers_the_folder_again() {
    let (mut rig, _) = choosing();
    rig.click("Play low-p.wav");
    assert!(third_db(&rig.play(0.3), 52.0) > 3.0);
    correct(&mut rig, "Match");
    rig.close();
    rig.open();
    for button in [
        "Match page",
        "Choose recordings…",
        "Places and recent folders",
        "Lute",
    ] {
        rig.click(button);
    }
    assert!(rig.has("high-f.wav"));
}

/// Begins a match that lasts long enough to be interrupted.
fn matching() -> Rig {
    let (mut rig, folder) = choosing();
    for copy in 0..60 {
        fs::copy(
            folder.join("low-p.wav"),
            folder.join(format!("{copy}-p.wav")),
        )
        .unwrap();
    }
    start(&mut rig, "Match");
    rig
}

#[test]
fn a_match_that_ends_while_the_window_is_closed_is_played_and_saved() {
    let mut rig = matching();
    rig.close();
    while rig.saved().side.sound.voicing.is_none() {
        std::thread::sleep(Duration::from_millis(5));
    }
    rig.play(0.1);
    rig.strike(60);
    assert!(third_db(&rig.play(0.3), 60.0) > 3.0);
    assert_eq!(rig.reopened().shown("Presets"), "Lute (unsaved)");
}

#[test]
fn loading_a_state_or_a_preset_cancels_a_match() {
    let loads: [fn(&mut Rig); 2] = [
        |rig| rig.host.params.deserialize_fields(&Default::default()),
        |rig| rig.ui.get_by_label("Next preset").click(),
    ];
    for load in loads {
        let mut rig = matching();
        load(&mut rig);
        finish(&mut rig);
        rig.open();
        assert!(!rig.shown("Presets").contains("Lute"));
    }
}

#[test]
fn the_instrument_plays_on_during_a_match_which_is_cancelled_or_outlasts_the_window() {
    let mut rig = matching();
    rig.strike(60);
    assert!(measure::peak(&rig.play(0.05)) > 0.01);
    rig.click("Cancel the match");
    assert!(!rig.has("Matching") && rig.shown("Presets") == "Default");

    rig.click("Choose recordings…");
    start(&mut rig, "Match");
    rig.close();
    rig.open();
    finish(&mut rig);
    assert_eq!(rig.shown("Presets"), "Lute (unsaved)");
    assert!(rig.says("is not needed"));
}

#[test]
fn of_two_notes_that_began_together_only_the_chosen_one_is_corrected() {
    let mut rig = Rig::new(Mode::Instrument);
    let tune = [62.0, 66.0, 69.0, 62.0, 66.0, 69.0].into_iter().zip(0..);
    let mut notes = Vec::from_iter(tune.map(|(key, step)| (key, 0.3 + 0.5 * f64::from(step))));
    notes.extend([(46.0, 3.3), (73.0, 3.3)]);
    let sample = |frame: u32| {
        let partials = notes
            .iter()
            .flat_map(|note| (1..=6).map(move |number| (note, f64::from(number))));
        let sine = |((key, start), number): (&(f64, f64), f64)| {
            let seconds = (f64::from(frame) / 32e3 - start).max(0.0);
            0.1 / number
                * (TAU * number * measure::hertz(*key) * seconds).sin()
                * (-(3.0 + number) * seconds).exp()
        };
        partials.map(sine).sum::<f64>() as f32
    };
    let riff = rig.folder.path().join("riff.wav");
    write_wav(&riff, (0..150_000).map(sample));
    rig.drop_files(&["riff.wav"]);
    finish(&mut rig);
    let keys = |rig: &Rig| Vec::from_iter(voiced_notes(rig).into_iter().map(|it| it.0));
    assert_eq!(keys(&rig), [46, 62, 66, 69, 73]);
    rig.click("A#2 at 88");
    start(&mut rig, "Leave out");
    finish(&mut rig);
    rig.click("C#5 at 88");
    start(&mut rig, "An octave up");
    finish(&mut rig);
    assert_eq!(keys(&rig), [62, 66, 69, 85]);
    let recipe = rig.saved().side.recipe;
    assert_eq!(recipe.matches("found_key").count(), 2, "{recipe}");
}
