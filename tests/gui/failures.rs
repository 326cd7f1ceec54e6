//! Finding out whether the editor can draw on a screen.

use std::process::Command;

use test_host::clack_extensions::gui::{GuiApiType, GuiConfiguration, PluginGui, Window};
use test_host::{Plugin, built_for_test, vst3};

use crate::desk::INSTRUMENT;
use crate::screen::Screen;

/// Mesa reads this once, so the test runs in a process of its own.
const OLD_OPENGL: (&str, &str) = ("MESA_GL_VERSION_OVERRIDE", "1.4");

#[test]
fn without_the_opengl_that_it_needs_the_host_keeps_its_generic_controls() {
    if std::env::var_os(OLD_OPENGL.0).is_none() {
        let _turn = Screen::new();
        let mut again = Command::new(std::env::current_exe().unwrap());
        let status = again
            .arg("failures::without_the_opengl")
            .envs([OLD_OPENGL])
            .status();
        return assert!(status.unwrap().success());
    }
    let path = built_for_test(INSTRUMENT);
    assert!(vst3::View::new(&vst3::Plugin::open(&path)).is_none());

    let mut plugin = Plugin::open(&path).unwrap();
    let gui: PluginGui = plugin.control.extension().unwrap();
    let configuration = GuiConfiguration {
        api_type: GuiApiType::X11,
        is_floating: false,
    };
    let (handle, screen) = (plugin.control.instance.plugin_handle(), Screen::new());
    gui.create(&handle, configuration).unwrap();
    let parent = Window::from_generic_ptr(GuiApiType::X11, screen.handle() as *mut _);
    // SAFETY: the window outlives the editor.
    assert!(unsafe { gui.set_parent(&handle, parent) }.is_err());
    gui.destroy(&handle);
}

/// The plugin tries OpenGL once for each loading of its library.
#[test]
fn asking_for_a_view_that_is_never_attached_always_returns() {
    let (_turn, folder) = (Screen::new(), tempfile::tempdir().unwrap());
    for copy in 0..8 {
        let path = folder.path().join(format!("{copy}.so"));
        std::fs::copy(built_for_test(INSTRUMENT), &path).unwrap();
        assert!(vst3::View::new(&vst3::Plugin::open(&path)).is_some());
    }
}
