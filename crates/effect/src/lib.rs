//! The effect's bundle.

tautline::export_plugin!(Effect);
