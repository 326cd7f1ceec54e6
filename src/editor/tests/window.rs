//! Repainting, the zoom and the keys that stay with the host.

use std::time::Duration;

use egui::{Context, Event, Id, Key, Modifiers, RawInput, Vec2, ViewportCommand, ViewportId, vec2};

use super::rig::Rig;
use crate::editor::keys::{Claim, Keystroke};
use crate::editor::layout::CANVAS;
use crate::editor::zoom::{self, Zoom};
use crate::link::{self, HostParams};
use crate::params::Mode;
use crate::presets::Library;

fn assert_comes_to_rest(rig: &mut Rig) {
    rig.ui.run();
    rig.settle();
    let output = &rig.ui.output().viewport_output[&ViewportId::ROOT];
    assert_eq!(
        output.repaint_delay,
        Duration::MAX,
        "{:?}",
        rig.ui.ctx.repaint_causes()
    );
}

#[test]
fn no_page_repaints_once_the_sound_has_died() {
    let mut rig = Rig::new(Mode::Instrument);
    rig.visit_pages(|rig, _| {
        rig.click("Keyboard");
        rig.play(0.05);
        assert!(rig.ui.ctx.has_requested_repaint());
        rig.play(8.0);
        assert_comes_to_rest(rig);
    });
    rig.click("Presets");
    rig.click("Search");
    assert_comes_to_rest(&mut rig);
}

#[test]
fn the_audio_thread_draws_nothing_for_a_closed_editor() {
    let mut rig = Rig::new(Mode::Instrument);
    rig.close();
    rig.strike(60);
    assert!(rig.play(0.1).iter().any(|sample| sample.abs() > 0.01));
    assert_eq!(rig.view().voices, 0);
    rig.open();
    assert_eq!(rig.view().voices, 1);
}

#[test]
fn the_editor_claims_only_the_keys_that_it_has_a_use_for() {
    let mut rig = Rig::new(Mode::Instrument);
    let claimed = |rig: &Rig| {
        let claim = Claim::of(&rig.ui.ctx);
        [Keystroke::Tab, Keystroke::Control, Keystroke::Other].map(|stroke| claim.covers(stroke))
    };
    assert_eq!(claimed(&rig), [true, false, false]);
    rig.click("Decay");
    assert_eq!(claimed(&rig), [true, true, false]);
    rig.click("Decay value");
    assert_eq!(claimed(&rig), [true; 3]);
}

#[test]
fn the_hosts_keys_do_nothing_in_the_editor() {
    let mut rig = Rig::new(Mode::Instrument);
    let patch = rig.host.params.patch();
    for control in ["Decay", "Decay value"] {
        rig.click(control);
        for (modifiers, key) in [(Modifiers::COMMAND, Key::Q), (Modifiers::ALT, Key::ArrowUp)] {
            for pressed in [true, false] {
                rig.ui.input_mut().events.push(Event::Key {
                    key,
                    physical_key: None,
                    pressed,
                    repeat: false,
                    modifiers,
                });
                rig.ui.step();
            }
        }
    }
    assert_eq!(rig.host.params.patch(), patch);
}

#[test]
#[cfg(any(windows, target_os = "linux"))]
fn a_release_goes_where_its_press_went() {
    let mut keys = crate::editor::keys::Forwarded::default();
    assert!(keys.decide(1, true, false) && keys.decide(1, false, true));
    assert!(!keys.decide(1, true, true) && !keys.decide(1, false, false));
}

/// Runs some frames in a window that takes each size that it is asked for, if the host is willing.
/// The host's scale is the number that the context keeps under the null id.
fn frames(
    ctx: &Context,
    zoom: &mut Zoom,
    params: &HostParams,
    mut window: Vec2,
    is_willing: bool,
) -> Vec2 {
    for _ in 0..5 {
        zoom::apply(ctx, window);
        let mut input = RawInput::default();
        let viewport = input.viewports.entry(ViewportId::ROOT).or_default();
        viewport.native_pixels_per_point =
            Some(ctx.data(|it| it.get_temp(Id::NULL)).unwrap_or(1.0));
        let mut output = ctx.run_ui(input, |ui| {
            zoom.fit(ui.ctx(), params, window);
        });
        output.textures_delta.clear();
        for command in &output.viewport_output[&ViewportId::ROOT].commands {
            if let (ViewportCommand::InnerSize(size), true) = (command, is_willing) {
                window = (*size * ctx.zoom_factor()).round();
            }
        }
    }
    window
}

#[test]
fn the_zoom_follows_the_window_and_the_project() {
    let (ctx, zoom) = (Context::default(), &mut Zoom::default());
    let params = link::connect(Mode::Effect, Library::at(""), None).0.params;
    let zooms = || (ctx.zoom_factor(), params.read_saved(|saved| saved.zoom));
    params.edit_saved(|saved| saved.zoom = 1.5);
    assert_eq!(frames(&ctx, zoom, &params, CANVAS, true), 1.5 * CANVAS);
    assert_eq!(zooms(), (1.5, 1.5));

    // A window of another shape keeps it, with the canvas as large as fits.
    let wide = vec2(1900.0, 800.0);
    assert_eq!(frames(&ctx, zoom, &params, wide, true), wide);
    assert_eq!(zooms(), (1.25, 1.25));

    params.edit_saved(|saved| saved.zoom = 2.0);
    frames(&ctx, zoom, &params, wide, false);
    assert_eq!(zooms(), (1.25, 2.0));
    frames(&ctx, zoom, &params, 0.5 * CANVAS, false);
    assert_eq!(zooms(), (0.5, 0.75));
}

#[test]
fn a_hosts_scale_changes_the_window_and_leaves_the_zoom() {
    let (ctx, fit) = (Context::default(), &mut Zoom::default());
    let params = link::connect(Mode::Effect, Library::at(""), None).0.params;
    frames(&ctx, fit, &params, CANVAS, true);
    ctx.data_mut(|it| it.insert_temp(Id::NULL, 2f32));
    assert_eq!(frames(&ctx, fit, &params, 0.5 * CANVAS, true), CANVAS);
    let saved = params.read_saved(|saved| saved.zoom);
    assert_eq!(
        (ctx.pixels_per_point(), ctx.zoom_factor(), saved),
        (2.0, 1.0, 1.0)
    );
}
