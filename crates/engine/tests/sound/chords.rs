//! The resonator's strings on the chord that the keys hold.

use super::*;

fn chord(start: f64, end: f64, keys: &[u8]) -> Vec<Timed> {
    let notes = keys
        .iter()
        .map(|key| [on(start, *key, 0.8), off(end, *key)]);
    notes.flatten().collect()
}

/// The strings' keys after a second, from the lowest up.
fn strings(actions: &[Timed]) -> [u8; 4] {
    let mut rig = Rig::new(Mode::Effect, RATE, &patch("res_midi=Chord"));
    rig.feed(1.0, actions, &noise(1.0, RATE, 0.01));
    let key = |hertz: f32| (69.0 + 12.0 * (hertz / 440.0).log2()).round() as u8;
    let mut keys = rig.view().resonator.map(|string| key(string.hertz));
    keys.sort_unstable();
    keys
}

#[test]
fn no_note_of_the_last_chord_stays_and_spare_strings_double_the_keys() {
    for (end, start) in [(0.3, 0.4), (0.4, 0.4), (0.43, 0.4)] {
        let change = [
            chord(0.0, end, &[48, 52, 55, 58]),
            chord(start, 2.0, &[53, 57, 60]),
        ];
        assert_eq!(strings(&change.concat()), [53, 57, 60, 65], "{end}");
    }
    assert_eq!(strings(&chord(0.0, 2.0, &[45])), [45, 57, 69, 81]);
}

#[test]
fn a_chord_rings_on_whole_when_the_hand_leaves_it() {
    let mut uneven = chord(0.0, 0.3, &[48, 52]);
    uneven.extend(chord(0.0, 0.34, &[55, 58]));
    assert_eq!(strings(&uneven), [48, 52, 55, 58]);
}

#[test]
fn a_wide_chord_drops_its_doubled_notes_first_and_its_bass_last() {
    let doubled = strings(&chord(0.0, 2.0, &[36, 48, 55, 60, 64, 70]));
    assert_eq!(doubled, [36, 55, 64, 70]);
    let thirteenth = strings(&chord(0.0, 2.0, &[36, 55, 58, 62, 64, 69]));
    assert_eq!([thirteenth[0], thirteenth[3]], [36, 69]);
}
