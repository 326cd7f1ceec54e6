//! The editor under `egui_kittest`, with the real link and engine, and a host that takes notes.

mod controls;
mod dropping;
mod files;
mod history;
mod host;
mod legibility;
mod listening;
mod matching;
mod menus;
mod modulation;
mod neck;
mod pictures;
mod playing;
mod presets;
mod rig;
mod window;
