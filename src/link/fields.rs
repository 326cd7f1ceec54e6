//! The texts by name in which a state stores all that is no parameter.

use std::collections::BTreeMap;
use std::str::FromStr;

use crate::params::FORMAT;

#[derive(Clone, Copy)]
pub struct Fields<'a>(pub &'a BTreeMap<String, String>);

impl<'a> Fields<'a> {
    /// A missing field is empty.
    pub fn text(self, key: &str) -> &'a str {
        self.0.get(key).map_or("", String::as_str)
    }

    /// `None` for a field that is missing or unreadable.
    pub fn parse<T: FromStr>(self, key: &str) -> Option<T> {
        self.0.get(key)?.parse().ok()
    }

    /// The format that they were saved in. Those that name none count as the present one.
    pub fn format(self) -> u32 {
        self.parse("format").unwrap_or(FORMAT)
    }
}
