//! The instrument's bundle.

tautline::export_plugin!(Instrument);
