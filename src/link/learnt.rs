//! The MIDI controllers that the user has given to parameters.

use std::fmt::{self, Display};

use crate::params::Param;

/// For each parameter, its controller's number. One controller may move several.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Learnt([Option<u8>; Param::COUNT]);

impl Default for Learnt {
    fn default() -> Self {
        Self([None; _])
    }
}

impl Learnt {
    /// Whether a controller can be learnt. Bank select, the entry of RPNs, the prefix of a fine
    /// velocity and the channel's modes cannot, since they are parts of other messages.
    pub fn can_take(number: u8) -> bool {
        !matches!(number, 0 | 6 | 32 | 38 | 88 | 96..=101 | 120..)
    }

    pub fn get(&self, param: Param) -> Option<u8> {
        self.0[param as usize]
    }

    pub fn set(&mut self, param: Param, number: Option<u8>) {
        self.0[param as usize] = number.filter(|&it| Self::can_take(it));
    }

    pub fn iter(&self) -> impl Iterator<Item = (Param, u8)> {
        (Param::ALL.iter().zip(&self.0)).filter_map(|(&param, &number)| Some((param, number?)))
    }

    /// The parameters that a controller moves.
    pub fn params_of(&self, controller: u8) -> impl Iterator<Item = Param> {
        (self.iter()).filter_map(move |(param, number)| (number == controller).then_some(param))
    }

    /// Reads words such as `decay=74`, and passes over any that it does not know.
    pub fn from_text(text: &str) -> Self {
        let mut learnt = Self::default();
        for (id, number) in text.split_whitespace().filter_map(|it| it.split_once('=')) {
            if let Some(param) = Param::from_id(id) {
                learnt.set(param, number.parse().ok());
            }
        }
        learnt
    }
}

impl Display for Learnt {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let word = |(param, number): (Param, u8)| format!("{}={number}", param.spec().id);
        out.write_str(&self.iter().map(word).collect::<Vec<_>>().join(" "))
    }
}
