//! What a project stores beside the parameters.

use std::collections::{BTreeMap, BTreeSet};

use super::favourites::Favourites;
use super::fields::Fields;
use super::learnt::Learnt;
use super::locks::Lock;
use super::programs::ProgramList;
use super::side::{Side, SilentSide};
use crate::params::{FORMAT, Mode};

#[derive(Clone, Debug, PartialEq)]
pub struct Saved {
    /// The one of A and B that plays.
    pub side: Side,
    pub is_on_b: bool,
    /// `None` until the user first switches. Up to then, A and B have the same sound.
    pub silent_side: Option<SilentSide>,
    /// The editor's size, as a multiple of its usual one.
    pub zoom: f32,
    pub learnt: Learnt,
    pub locks: BTreeSet<Lock>,
    pub programs: ProgramList,
    /// The presets behind [`ProgramList::Favourites`], once they have been read.
    pub favourites: Option<Favourites>,
}

impl Default for Saved {
    fn default() -> Self {
        Self {
            side: Side::default(),
            is_on_b: false,
            silent_side: None,
            zoom: 1.0,
            learnt: Learnt::default(),
            locks: BTreeSet::new(),
            programs: ProgramList::Off,
            favourites: None,
        }
    }
}

impl Saved {
    pub const MIN_ZOOM: f32 = 0.75;
    pub const MAX_ZOOM: f32 = 2.0;

    pub(super) fn to_fields(&self, mode: Mode) -> BTreeMap<String, String> {
        let side = self.silent_side.as_ref();
        let own = [
            ("format", Some(FORMAT.to_string())),
            ("zoom", Some(self.zoom.to_string())),
            ("learnt", Some(self.learnt.to_string())),
            (
                "locks",
                Some(Vec::from_iter(self.locks.iter().map(|it| it.name())).join(" "))
                    .filter(|it| !it.is_empty()),
            ),
            ("programs", Some(self.programs.name().to_owned())),
            (
                "favourites",
                self.favourites.as_ref().map(Favourites::to_text),
            ),
            ("on_b", side.map(|_| self.is_on_b.to_string())),
            ("silent_side", side.map(|side| side.to_text(mode))),
        ];
        let mut fields = self.side.to_fields();
        fields.extend(
            own.into_iter()
                .filter_map(|(key, text)| Some((key.to_owned(), text?))),
        );
        fields
    }

    /// Reads each field by itself, whatever the format's version: one that is missing or
    /// unreadable takes its default and costs the others nothing.
    pub(super) fn from_fields(fields: Fields, mode: Mode) -> Self {
        let zoom = fields.parse::<f32>("zoom").filter(|zoom| !zoom.is_nan());
        let programs = ProgramList::ALL
            .into_iter()
            .find(|it| it.name() == fields.text("programs"));
        Self {
            side: Side::from_fields(fields, mode),
            is_on_b: fields.parse("on_b").unwrap_or(false),
            silent_side: SilentSide::from_text(fields.text("silent_side"), fields.format(), mode),
            zoom: zoom.map_or(1.0, |zoom| zoom.clamp(Self::MIN_ZOOM, Self::MAX_ZOOM)),
            learnt: Learnt::from_text(fields.text("learnt")),
            locks: Lock::all(mode)
                .iter()
                .copied()
                .filter(|it| fields.text("locks").contains(it.name()))
                .collect(),
            programs: programs.unwrap_or_default(),
            favourites: Favourites::from_text(fields.text("favourites"), mode),
        }
    }
}
