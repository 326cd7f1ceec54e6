//! The editor under `egui_kittest`, with the real link and engine, and a host that takes notes.

mod controls;
mod files;
mod playing;
mod rig;
mod window;
