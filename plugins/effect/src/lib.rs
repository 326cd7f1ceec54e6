//! The effect's bundle.
