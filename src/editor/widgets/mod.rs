//! The controls. Each is given its rectangle, draws itself and has an accessible name.

mod adjust;
mod button;
mod card;
mod choice;
mod context_menu;
mod dial;
mod field;
mod folds;
mod icons;
mod knob;
mod list;

pub use adjust::{adjust, arrow_notches, describe, is_fine, notches, offer_range, travel_by_drag};
pub use button::{Button, focus_ring};
pub use card::{card, label, paragraphs, stage};
pub use choice::{
    exciters, list_button, menu, named_menu, named_switch, options, popup, segments, switch,
};
pub use context_menu::context_menu;
pub use field::{Field, select_all};
pub use folds::Folds;
pub use icons::Icon;
pub use knob::{Dial, captioned_knob, knob, knob_list, knobs};
pub use list::{has_appeared, if_moved, list, row, row_button};
