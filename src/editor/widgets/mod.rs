//! The controls. Each is given its rectangle, draws itself and has an accessible name.

mod adjust;
mod button;
mod card;
mod choice;
mod field;
mod icons;
mod knob;

pub use adjust::{describe, is_fine, notches, nudge, travel_by_drag};
pub use button::{Button, focus_ring, list, row};
pub use card::{card, flow, label, stage};
pub use choice::{exciters, menu, named_menu, named_switch, popup, segments, switch};
pub use field::{Field, select_all};
pub use icons::Icon;
pub use knob::{Dial, knob, knobs};
