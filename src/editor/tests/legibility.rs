//! Whether every page can be read, and reached by the keyboard.

use std::collections::BTreeSet;

use egui::accesskit::Role;
use egui::{Color32, Key, Rect, Rgba, Shape};
use egui_kittest::kittest::{By, NodeT, Queryable};

use super::rig::Rig;
use crate::editor::app::HEADER_HEIGHT;
use crate::editor::theme;
use crate::params::{Group, Mode, Param};
use crate::presets::{Family, Preset};

struct Text {
    words: String,
    place: Rect,
    ink: Color32,
    ground: Color32,
}

/// All that the last frame has written, with the flat colours under its middle.
fn texts(rig: &Rig) -> Vec<Text> {
    let (mut fills, mut texts) = (Vec::<(Rect, Color32)>::new(), Vec::new());
    for clipped in &rig.ui.output().shapes {
        let place = clipped
            .shape
            .visual_bounding_rect()
            .intersect(clipped.clip_rect);
        match &clipped.shape {
            Shape::Rect(it) => fills.push((place, it.fill)),
            Shape::Circle(it) => fills.push((place, it.fill)),
            Shape::Text(it) if place.is_positive() && !it.galley.text().is_empty() => {
                let under = fills.iter().filter(|it| it.0.contains(place.center()));
                texts.push(Text {
                    words: it.galley.text().to_owned(),
                    place,
                    ink: it.galley.job.sections[0].format.color,
                    ground: under.fold(theme::WINDOW, |ground, it| ground.blend(it.1)),
                });
            }
            _ => {}
        }
    }
    texts
}

/// The ratio that WCAG defines.
fn contrast(text: &Text) -> f32 {
    let [ink, ground] = [text.ground.blend(text.ink), text.ground]
        .map(Rgba::from)
        .map(|it| 0.2126 * it.r() + 0.7152 * it.g() + 0.0722 * it.b() + 0.05);
    ink.max(ground) / ink.min(ground)
}

fn faults(rig: &mut Rig) -> Vec<String> {
    rig.move_to(egui::Pos2::ZERO);
    let (texts, mut faults) = (texts(rig), Vec::new());
    for (index, text) in texts.iter().enumerate() {
        if contrast(text) < 4.5 {
            faults.push(format!(
                "{:?} has a contrast of {:.1}",
                text.words,
                contrast(text)
            ));
        }
        let is_label = text.words.len() > 3 && !text.words.contains(|it: char| it.is_ascii_digit())
            // A list of presets names the family of each, and several menus may have one choice.
            && Family::named(Mode::Instrument, &text.words).is_none()
            && rig.ui.query_all_by_value(&text.words).next().is_none();
        for other in &texts[..index] {
            if other.place.intersects(text.place.shrink(0.5)) {
                faults.push(format!("{:?} runs into {:?}", text.words, other.words));
            } else if is_label && other.words == text.words && other.place.top() > HEADER_HEIGHT {
                faults.push(format!("{:?} stands twice", text.words));
            }
        }
    }
    faults
}

#[test]
fn no_label_is_faint_stands_twice_or_runs_into_another() {
    let mut found = BTreeSet::new();
    for mode in Mode::ALL {
        for family in Family::all(mode) {
            let (mut rig, mut presets) = (Rig::new(mode), Preset::factory(mode).iter());
            rig.load(&presets.find(|it| it.family == *family).unwrap().name);
            rig.visit_pages(|rig, page| {
                found.extend(faults(rig).into_iter().map(|it| format!("{page:?}: {it}")))
            });
        }
    }
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn the_first_page_has_at_most_eight_knobs_and_all_of_them_are_heard() {
    let mut rig = Rig::new(Mode::Instrument);
    for preset in Preset::factory(Mode::Instrument) {
        rig.click("Next preset");
        let is_shown = |param: &Param| {
            *param != Param::Gain
                && param.spec().group != Group::Modulation
                && rig.has(&format!("{} value", param.spec().name))
        };
        let knobs = Vec::from_iter(Mode::Instrument.params().filter(is_shown));
        assert!((5..=8).contains(&knobs.len()), "{}: {knobs:?}", preset.name);
        assert!(knobs.iter().all(|it| {
            crate::editor::labels::needs_in(*it, &preset.patch, &preset.sound).is_none()
        }));
    }
}

#[test]
fn what_does_not_apply_to_the_exciter_is_hidden() {
    let mut rig = Rig::on_strings();
    assert!(rig.has("Pick Angle") && rig.has("Stiffness"));
    rig.click("Bow");
    assert!(!rig.has("Pick Angle") && !rig.has("Stiffness") && rig.has("Pick Position"));
}

#[test]
fn the_tab_key_reaches_every_parameter() {
    for mode in Mode::ALL {
        let (mut rig, mut missing) = (
            Rig::new(mode),
            BTreeSet::from_iter(mode.params().map(|it| it.spec().name.to_owned())),
        );
        rig.add_voicing();
        rig.visit_pages(|rig, _| {
            let mut seen = BTreeSet::new();
            loop {
                rig.ui.key_press(Key::Tab);
                rig.ui.run_steps(2);
                let Some(node) = rig
                    .ui
                    .query(By::new().predicate(|it| it.is_focused() && it.role() != Role::Window))
                else {
                    continue;
                };
                let name = node
                    .accesskit_node()
                    .label()
                    .unwrap_or_else(|| panic!("{node:?} has no name"));
                missing.remove(&name);
                if !seen.insert(node.accesskit_node().id()) {
                    break;
                }
            }
        });
        assert_eq!(missing, BTreeSet::new());
    }
}
