//! The editor of both plugins.

mod app;
mod banner;
mod files;
mod fonts;
mod footer;
mod header;
mod keys;
mod labels;
mod layout;
mod match_session;
mod pages;
mod readouts;
mod session;
mod spectrum;
#[cfg(test)]
mod tests;
mod theme;
mod views;
mod widgets;
mod window;
mod zoom;

pub use window::{Extent, HostWindow, OpenWindow, Window, guarded};
