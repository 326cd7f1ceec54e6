//! Repainting, the zoom and the keys that stay with the host.

use std::time::Duration;

use egui::{Context, Event, Key, Modifiers, RawInput, Vec2, ViewportCommand, ViewportId, vec2};
use nice_plug_egui::KeyCapture;

use super::rig::Rig;
use crate::editor::keys;
use crate::editor::layout::CANVAS;
use crate::editor::pages::Page;
use crate::editor::zoom::Zoom;
use crate::link::{self, HostParams};
use crate::patch::Mode;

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
    for page in Page::ALL {
        rig.click(&format!("{} page", page.name_and_help().0));
        rig.click("Keyboard");
        rig.play(0.05);
        assert!(rig.ui.ctx.has_requested_repaint());
        rig.play(8.0);
        assert_comes_to_rest(&mut rig);
    }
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
fn the_space_bar_is_the_hosts_unless_a_text_field_has_the_focus() {
    let mut rig = Rig::new(Mode::Instrument);
    let space = " ".parse().unwrap();
    rig.click("Decay");
    let KeyCapture::CaptureKeys(captured) = keys::capture(&rig.ui.ctx) else {
        panic!("a knob takes every key");
    };
    assert!(captured.contains(&"ArrowUp".parse().unwrap()) && !captured.contains(&space));
    rig.click("Decay value");
    assert_eq!(keys::capture(&rig.ui.ctx), KeyCapture::CaptureAll);

    let ctx = Context::default();
    let mut input = RawInput::default();
    input.events.push(Event::Key {
        key: Key::Space,
        physical_key: None,
        pressed: true,
        repeat: false,
        modifiers: Modifiers::NONE,
    });
    let mut output = ctx.run_ui(input, |ui| {
        assert_eq!(keys::take_space_bar(ui.ctx()), [true]);
        assert!(!ui.input(|input| input.key_pressed(Key::Space)));
    });
    output.textures_delta.clear();
}

/// Runs some frames in a window that takes each size that it is asked for, if the host is willing.
fn frames(
    ctx: &Context,
    zoom: &mut Zoom,
    params: &HostParams,
    mut window: Vec2,
    is_willing: bool,
) -> Vec2 {
    for _ in 0..5 {
        let mut output = ctx.run_ui(RawInput::default(), |ui| {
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
    let params = link::connect(Mode::Effect, None).0.params;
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
