//! The editor of both plugins.

mod app;
mod files;
mod footer;
mod gestures;
mod header;
mod keys;
mod labels;
mod layout;
mod live;
mod pages;
mod session;
mod spectrum;
#[cfg(test)]
mod tests;
mod theme;
mod views;
mod widgets;
mod window;
mod zoom;

pub use window::Window;
