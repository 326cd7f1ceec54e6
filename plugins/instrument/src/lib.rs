//! The instrument's bundle.
