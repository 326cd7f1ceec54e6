//! The `tautline` program, run as a user runs it, on files as people have them.

mod audio;
mod builders;
mod midi;
mod options;
mod program;
mod safety;
