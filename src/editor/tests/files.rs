//! Presets and Scala files, from the click to the disk and to the host.

use std::fs;

use egui::{Key, vec2};

use super::host::Received;
use super::rig::{RATE, Rig};
use crate::params::{Mode, Param};
use crate::presets::{Preset, Voicing};

const SCALE: &str = "quarter tones\n1\n50.0\n";

fn own(rig: &Rig) -> Vec<Preset> {
    let listing = rig.library().list(rig.host.params.mode());
    listing.presets.into_iter().map(|it| it.preset).collect()
}

/// An instrument whose user has presets of these names, with the browser open on them.
fn browsing(names: &[&str]) -> Rig {
    let mut rig = Rig::new(Mode::Instrument);
    for (decay, name) in (5..).zip(names) {
        let mut preset = Preset::new(Mode::Instrument, name);
        preset.patch.set(Param::Decay, decay as f32);
        preset.add_tags(&format!("{name}s"));
        rig.library().save(&preset).unwrap();
    }
    rig.click("Presets");
    rig.click("Yours");
    rig
}

fn save_as(rig: &mut Rig, name: &str) {
    rig.click("Save preset");
    rig.type_text(name);
    rig.key(Key::Enter);
}

/// Writes a file, and types its path into the dialog that a button opens.
fn open_file(rig: &mut Rig, button: &str, name: &str, text: &str) {
    let path = rig.folder.path().join(name);
    fs::write(&path, text).unwrap();
    rig.click(button);
    rig.click("Path");
    rig.type_text(path.to_str().unwrap());
    rig.key(Key::Enter);
}

fn scale_name(rig: &Rig) -> Option<String> {
    rig.saved()
        .side
        .sound
        .tuning
        .scale_name()
        .map(str::to_owned)
}

#[test]
fn next_goes_through_every_factory_preset_in_whole_gestures() {
    for mode in Mode::ALL {
        let mut rig = Rig::new(mode);
        for preset in Preset::factory(mode) {
            rig.click("Next preset");
            assert_eq!(rig.shown("Presets"), preset.name);
            for gesture in rig.host.take().chunks(3) {
                let &[Received::Begin(a), Received::Set(b, _), Received::End(c)] = gesture else {
                    panic!("{gesture:?}");
                };
                assert_eq!([a, b], [c, c]);
            }
            for param in mode.params() {
                let values = [rig.host.params.value(param), preset.patch[param]];
                let [sent, wanted] = values.map(|value| param.spec().normalize(value));
                assert!((sent - wanted).abs() < 1e-5, "{param:?} of {}", preset.name);
            }
            assert_eq!(rig.saved().side.sound.steps, preset.sound.steps);
            let voicing = rig.saved().side.sound.voicing;
            assert_eq!(voicing, preset.sound.voicing, "{}", preset.name);
        }
        rig.click("Next preset");
        assert_eq!(rig.shown("Presets"), "Default");
    }
}

#[test]
fn a_saved_preset_comes_back_and_replaces_its_namesake_only_if_allowed() {
    let mut rig = Rig::new(Mode::Effect);
    rig.host.automate(Param::ResNote, 50.0);
    rig.settle();
    assert_eq!(rig.shown("Presets"), "Default (edited)");
    save_as(&mut rig, "Drone / D");
    assert_eq!(rig.shown("Presets"), "Drone / D");
    assert_eq!(own(&rig)[0].patch[Param::ResNote], 50.0);

    rig.host.automate(Param::ResNote, 52.0);
    save_as(&mut rig, "drone / d");
    rig.click("Cancel");
    assert_eq!(rig.shown("Name"), "drone / d");
    assert_eq!(own(&rig)[0].patch[Param::ResNote], 50.0);
    rig.click("Save");
    rig.click("Replace");
    assert_eq!(own(&rig).len(), 1);

    rig.click("Presets");
    rig.click("Default");
    rig.expect_edit(Param::ResNote, 45.0);
    rig.click("Yours");
    rig.click("drone / d");
    rig.expect_edit(Param::ResNote, 52.0);
}

#[test]
fn a_voicing_is_saved_with_the_sound_and_leaves_with_it() {
    let mut rig = Rig::new(Mode::Instrument);
    let voicing = Voicing::from_text("Lute", "note 60 88 0\np 1 5 0 0 0 9\n");
    let params = &rig.host.params;
    params.edit_saved(|saved| saved.side.sound.voicing.clone_from(&voicing));
    rig.settle();
    save_as(&mut rig, "Mine");
    assert_eq!(own(&rig)[0].sound.voicing, voicing);
    rig.load("Default");
    rig.click("Presets");
    assert_eq!(rig.saved().side.sound.voicing, None);
    rig.click("Yours");
    rig.click("Mine");
    assert_eq!(rig.saved().side.sound.voicing, voicing);
}

#[test]
fn a_failed_save_says_why_and_keeps_what_was_typed() {
    let mut rig = Rig::new(Mode::Effect);
    fs::write(rig.library().folder(Mode::Effect), "not a folder").unwrap();
    save_as(&mut rig, "Lost");
    assert!(rig.says("Lost.toml: cannot be written") && rig.says("Nothing was saved"));
    assert_eq!(rig.shown("Name"), "Lost");
}

#[test]
fn presets_are_found_renamed_and_deleted() {
    let mut rig = browsing(&["Wug", "Zyx"]);
    rig.click("Search");
    rig.type_text("ZYX");
    assert!(rig.has("Zyx") && !rig.has("Wug") && !rig.has("Default"));
    rig.click("Zyx");
    rig.expect_edit(Param::Decay, 6.0);

    rig.click("Rename…");
    rig.type_text("Wug");
    rig.key(Key::Enter);
    assert!(rig.says("choose another name"));
    rig.type_text("Zyxwug");
    rig.click("Rename");
    assert_eq!(rig.shown("Presets"), "Zyxwug");

    rig.click("Delete…");
    rig.click("Cancel");
    assert_eq!(own(&rig).len(), 2);
    rig.click("Delete…");
    rig.click("Delete");
    assert_eq!(
        own(&rig).iter().map(|it| &it.name).collect::<Vec<_>>(),
        ["Wug"]
    );
    assert_eq!(rig.host.take(), []);
}

#[test]
fn a_tag_narrows_the_list_and_a_broken_file_hides_no_other() {
    let mut rig = browsing(&["Aeol", "Arpa"]);
    fs::write(
        rig.library().folder(Mode::Instrument).join("bad.toml"),
        "name = ",
    )
    .unwrap();
    rig.open();
    rig.click("Presets");
    rig.click("Yours");
    rig.click("Tag Arpas");
    assert!(rig.has("Arpa") && !rig.has("Aeol"));
    rig.click("Unreadable files");
    assert!(rig.says("bad.toml, line 1"));
}

#[test]
fn a_reopened_project_has_the_name_the_edits_and_the_mark() {
    let mut rig = browsing(&["Oud"]);
    rig.click("Oud");
    rig.click("Strings page");
    rig.drag("Brightness", vec2(0.0, 44.0));

    let mut reopened = rig.reopened();
    assert_eq!(reopened.shown("Presets"), "Oud (edited)");
    reopened.click("Strings page");
    assert_eq!(reopened.shown("Brightness"), "50 %");
    reopened.double_click("Brightness");
    assert_eq!(reopened.shown("Presets"), "Oud");
}

#[test]
fn a_scale_is_loaded_kept_through_a_bad_file_and_a_preset_and_cleared() {
    let mut rig = Rig::new(Mode::Instrument);
    rig.click("Set-up page");
    open_file(&mut rig, "Load scale", "quarter.scl", SCALE);
    assert!(rig.has("quarter.scl"));
    rig.strike(63);
    assert!((rig.view().strings[0].unwrap().pitch - 61.5).abs() < 1e-3);

    open_file(&mut rig, "Load scale", "bad.scl", "bad\n1\nfifth\n");
    assert!(rig.says("bad.scl, line 3") && rig.says("choose another"));
    rig.click("Cancel");
    rig.click("Next preset");
    assert_eq!(scale_name(&rig).as_deref(), Some("quarter.scl"));
    rig.click("Clear scale");
    assert_eq!(scale_name(&rig), None);

    // The dialog returns to the last folder that it showed.
    rig.click("Load scale");
    rig.click("Path");
    rig.type_text(rig.folder.path().to_owned().to_str().unwrap());
    rig.key(Key::Enter);
    rig.click("Cancel");
    rig.click("Load scale");
    rig.double_click("quarter.scl");
    assert_eq!(scale_name(&rig).as_deref(), Some("quarter.scl"));

    for (name, text) in [
        ("live.ASCL", SCALE),
        ("keys.tun", "[Tuning]\nnote 63=6150\n"),
    ] {
        fs::write(rig.folder.path().join(name), text).unwrap();
        rig.click("Load scale");
        rig.double_click(name);
        assert_eq!(scale_name(&rig).as_deref(), Some(name));
    }
}

#[test]
fn the_users_own_scale_stays_through_saving_a_preset_and_loading_others() {
    let mut rig = browsing(&[]);
    let mut tuned = Preset::new(Mode::Instrument, "Tuned");
    tuned.sound.tuning.set_scale("its.scl", SCALE).unwrap();
    rig.library().save(&tuned).unwrap();
    rig.open();
    rig.click("Set-up page");
    open_file(&mut rig, "Load scale", "own.scl", SCALE);
    save_as(&mut rig, "Mine");
    for (search, scale) in [("koto", "own.scl"), ("Tuned", "its.scl")] {
        rig.load(search);
        assert_eq!(scale_name(&rig).as_deref(), Some(scale));
    }
    let mut reopened = rig.reopened();
    reopened.load("banjo");
    assert_eq!(scale_name(&reopened).as_deref(), Some("own.scl"));
}

#[test]
fn renaming_a_preset_changes_only_its_name() {
    let text = "# For the second verse\nformat = 1\nname = \"Wug\" # so far\n\n[values]\ndecay = 5 # long\n";
    let mut rig = browsing(&["Wug"]);
    let file = |rig: &Rig, name: &str| rig.library().folder(Mode::Instrument).join(name);
    fs::write(file(&rig, "Wug.toml"), text).unwrap();
    rig.click("Wug");
    rig.click("Rename…");
    rig.type_text("Zyx");
    rig.click("Rename");
    assert_eq!(
        fs::read_to_string(file(&rig, "Zyx.toml")).unwrap(),
        text.replace("Wug", "Zyx")
    );
}

#[test]
fn a_dry_signal_that_the_user_has_turned_off_stays_off_through_every_preset() {
    let mut rig = Rig::new(Mode::Effect);
    rig.click(&format!("{} value", Param::ResDry.spec().name));
    rig.type_text("-inf");
    rig.key(Key::Enter);
    for preset in Preset::factory(Mode::Effect) {
        rig.click("Next preset");
        assert_eq!(
            rig.host.params.value(Param::ResDry),
            -60.0,
            "{}",
            preset.name
        );
    }
}

#[test]
fn the_players_set_up_stays_through_every_factory_preset() {
    let mut rig = Rig::new(Mode::Instrument);
    let set_up = [
        (Param::Mpe, 1.0),
        (Param::MpeRange, 24.0),
        (Param::Tune, 415.0),
    ];
    for (param, value) in set_up {
        rig.host.automate(param, value);
    }
    rig.settle();
    for preset in Preset::factory(Mode::Instrument) {
        rig.click("Next preset");
        assert_eq!(rig.shown("Presets"), preset.name);
        for (param, value) in set_up {
            assert_eq!(rig.host.params.value(param), value, "{}", preset.name);
        }
    }
}

#[test]
fn a_preset_from_any_folder_brings_its_tuning_and_takes_it_away_again() {
    let mut rig = browsing(&[]);
    let mut preset = Preset::new(Mode::Instrument, "Sent to me");
    preset.patch.set(Param::Width, 80.0);
    preset.sound.tuning.set_scale("quarter.scl", SCALE).unwrap();
    open_file(&mut rig, "Open file…", "sent.toml", &preset.to_toml());
    rig.expect_edit(Param::Width, 80.0);
    assert_eq!(rig.shown("Presets"), "Sent to me");
    assert!(scale_name(&rig).is_some());
    rig.click("Next preset");
    assert_eq!(scale_name(&rig), None);
}

/// A click is a corner in the waveform, which stands out in its third difference.
fn sharpest(samples: &[f32]) -> f32 {
    let corner = |it: &[f32]| (it[3] - 3.0 * it[2] + 3.0 * it[1] - it[0]).abs();
    samples.windows(4).map(corner).fold(0.0, f32::max)
}

#[test]
fn loading_a_preset_while_a_note_rings_does_not_click() {
    let mut rig = browsing(&[]);
    let mut next = Preset::new(Mode::Instrument, "Elsewhere");
    for (id, value) in [
        ("gain", -12.0),
        ("body", 4.0),
        ("pan", 90.0),
        ("stiffness", 60.0),
        ("exciter", 2.0),
        ("strings", 3.0),
        ("reverb_mix", 60.0),
        ("res_on", 1.0),
        ("tune", 430.0),
    ] {
        next.patch.set(Param::from_id(id).unwrap(), value);
    }
    rig.library().save(&next).unwrap();
    rig.open();
    rig.click("Presets");
    rig.click("Yours");
    rig.strike(45);
    rig.play(1.5);
    let before = rig.play(0.1);
    rig.click("Elsewhere");
    assert_eq!(rig.shown("Presets"), "Elsewhere");
    let seam = before.len() - (0.001 * RATE) as usize;
    let after = [&before[seam..], &rig.play(0.3)].concat();
    let peak = before.iter().fold(0.0, |peak, it| it.abs().max(peak));
    assert!(peak > 1e-3);
    // Cutting the note off would make a corner as large as the note itself.
    assert!(
        sharpest(&after) < 0.01 * peak,
        "{} of {peak}",
        sharpest(&after)
    );
}
