//! Feeds the same bytes to every parser of the project's own.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| tautline::check_parsers(bytes));
