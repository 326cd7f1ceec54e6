//! The `tautline` program, run as a user runs it, on files as people have them.

mod audio;
mod builders;
mod compressed;
mod encoders;
mod general_midi;
mod matching;
mod midi;
mod options;
mod output;
mod parts;
mod program;
mod safety;
mod sound;
mod symphonia_alone;
mod tuning_messages;
