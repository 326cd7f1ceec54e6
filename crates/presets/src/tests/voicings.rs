use std::path::Path;

use tautline_engine::params::{Mode, Param, Patch};
use tautline_engine::sound::voicing::table::{MeasuredNote, MeasuredPartial, Ring, Table};

use super::assert_refused;
use crate::{FileError, MAX_LAYERS, MAX_NOTES, Preset, Voicing};

const CLEAN: &str = "format = 2
[values]
tilt = 10
[voicing]
name = 'Lute'
text = '''
against decay 3 s
against tilt -20 %
note 60 88 120  # middle C
p 1 5 0 3 90 9 0.5 12 0 4
p 3 9 -1 9 0 20
upper 30 1 0 180 40 50
b 2 99 20 0 80
thump 30 40
'''
";

fn parse(text: &str) -> Result<Preset, FileError> {
    Preset::parse(Path::new("Sound.toml"), text, Mode::Instrument)
}

#[test]
fn a_preset_holds_a_voicing_which_gives_the_controls_that_it_does_not_name() {
    let preset = parse(CLEAN).unwrap();
    assert_eq!(
        [Param::Decay, Param::Tilt].map(|it| preset.patch[it]),
        [3.0, 10.0]
    );
    let voicing = preset.sound.voicing.as_ref().unwrap();
    let [note] = &voicing.table().notes[..] else {
        panic!("{voicing:?}");
    };
    assert_eq!((voicing.name(), note.key, note.velocity), ("Lute", 60, 88));
    let modes = Vec::from_iter(note.partials.iter().map(|it| (it.number, it.modes.len())));
    assert_eq!(modes, [(1, 2), (3, 1)]);
    assert_eq!(
        (note.body[0].ring.hertz, note.thump_db[0][1]),
        (99.0, -40.0)
    );
    assert_eq!(parse(&preset.to_toml()), Ok(preset));
}

#[test]
fn a_factory_voicing_is_named_and_is_written_out_when_it_is_saved() {
    let preset = parse("format = 2\n[voicing]\nname = 'Steel-Guitar'").unwrap();
    let saved = preset.to_toml();
    assert!(saved.contains("\nnote 40 88 "));
    assert_eq!(parse(&saved), Ok(preset));
    let unknown = parse("format = 2\n[voicing]\nname = 'steel-gitar'");
    assert_refused(unknown, &["line 2", "not built in", "\"steel-guitar\"?"]);
}

#[test]
fn a_mistake_is_refused_with_its_line_and_cause() {
    let many = |line: &str, count: usize| vec![line; count].join("\n");
    for (right, wrong, line, cause) in [
        ("name = 'Lute'", "nmae = 'Lute'", 5, "\"name\"?"),
        ("decay 3 s", "decay 99 s", 7, "50 ms to 30 s"),
        ("against tilt", "against gain", 8, "does not depend on gain"),
        ("note 60 88", "note 128 88", 9, "a key runs from 0 to 127"),
        ("note 60 88", "note 60.5 88", 9, "whole number"),
        ("note 60 88 120", "", 10, "before any note"),
        (
            "90 9",
            "90 -9",
            10,
            "a fall in decibels a second runs from 0.2",
        ),
        ("90 9", "90 NaN", 10, "NaN"),
        ("0 3 90", "0 -inf 90", 10, "a depth"),
        ("12 0 4", "12 0", 10, "is missing"),
        ("p 3", "p 1", 11, "rising order"),
        ("p 3", "p 49", 11, "from 1 to 48"),
        ("0 80", "0 80 1", 13, "too many figures"),
        ("b 2 99", "body 2 99", 13, "not part of a note"),
        (
            "b 2 99 20 0 80",
            &many("b 2 99 20 0 80", 49),
            61,
            "48 body modes",
        ),
        ("thump 30 40", &many("thump 30", 9), 22, "8 lines"),
        ("thump 30 40", "note 60 88 0", 14, "given twice"),
        ("thump 30 40", "note 61 88 0", 6, "key 61 has no partial"),
    ] {
        let place = format!("Sound.toml, line {line}:");
        assert_refused(parse(&CLEAN.replace(right, wrong)), &[&place, cause]);
    }
    let effect = Preset::parse(Path::new("Sound.toml"), CLEAN, Mode::Effect);
    assert_refused(effect, &["the effect takes no voicing"]);
}

#[test]
fn a_bowed_body_is_read_back_and_its_mistakes_are_refused() {
    let curve = format!("curve{}\n", " 3".repeat(128)).repeat(2);
    let body = format!("bowed 40 2000 1 2 3 4\nstring 40 -1 0 0 5\nstring 50 0 0 0 0\n{curve}");
    let text = format!("format = 2\n[voicing]\nname = 'Rebec'\ntext = '''\n{body}'''");
    let preset = parse(&text).unwrap();
    let table = preset.sound.voicing.as_ref().unwrap().table();
    assert_eq!(
        table.bowed.as_ref().unwrap().strings[0],
        (40, [-1.0, 0.0, 0.0, 5.0])
    );
    assert_eq!(
        Voicing::new("", &Patch::default(), table).unwrap().table(),
        table
    );
    for (right, wrong, cause) in [
        ("bowed 40 2000 1 2 3 4", "", "before the line bowed"),
        (
            "string 50 0 0 0 0",
            "bowed 40 2000 1 2 3 4",
            "one bowed body",
        ),
        ("bowed 40", "bowed -40", "the hiss's depth"),
        ("string 50", "string 40", "rising order"),
        ("0 5", "0 25", "from -24 to 24"),
        ("curve 3", "curve -3", "from 0 to 70"),
        ("curve 3", "curve", "needs 256 figures, not 254"),
        ("curve 3", "curve 3 3", "too many figures"),
    ] {
        assert_refused(parse(&text.replace(right, wrong)), &[cause]);
    }
}

fn of_notes(notes: Vec<MeasuredNote>) -> Result<Voicing, String> {
    Voicing::new("", &Patch::default(), &Table { notes, bowed: None })
}

fn note(key: usize, velocity: usize, ring: Ring) -> MeasuredNote {
    let partial = MeasuredPartial {
        number: 1,
        rise_seconds: 0.01,
        modes: vec![ring],
    };
    MeasuredNote {
        partials: vec![partial],
        ..MeasuredNote::new(key as u8, velocity as u8)
    }
}

#[test]
fn figures_that_are_out_of_range_or_no_numbers_are_written_within_it() {
    for wrong in [f32::NAN, f32::INFINITY, -1e30] {
        let ring = Ring {
            hertz: wrong,
            level_db: wrong,
            turns: wrong,
            loss: wrong,
        };
        let voicing = of_notes(vec![note(60, 88, ring)]).unwrap();
        let ring = voicing.table().notes[0].partials[0].modes[0];
        assert!(ring.loss > 0.0 && (ring.hertz + ring.level_db + ring.turns).is_finite());
    }
}

#[test]
fn every_key_at_every_layer_fits_and_a_further_layer_does_not() {
    let nth = |index: usize| note(index % 128, 1 + index / 128, Ring::default());
    let of = |count: usize| of_notes((0..count).map(nth).collect());
    assert_eq!(of(128 * MAX_LAYERS).unwrap().table().notes.len(), MAX_NOTES);
    assert_refused(of(MAX_NOTES + 1), &["at most 1536 notes"]);
    assert_refused(of(0), &["no note"]);
}
