//! What a state held that this release does not understand, kept so that it outlasts a save.

use serde_json::{Map, Value};

/// The objects of a state whose entries are looked at one by one.
const SECTIONS: [&str; 2] = ["params", "fields"];

/// One entry as it was written, and as this release would write it before any edit.
struct Leftover {
    /// `None` for the state's top level.
    section: Option<&'static str>,
    key: String,
    written: Value,
    understood: Option<Value>,
}

#[derive(Default)]
pub struct Leftovers(Vec<Leftover>);

fn section_of<'a>(state: &'a Value, section: Option<&str>) -> Option<&'a Map<String, Value>> {
    section
        .map_or(Some(state), |name| state.get(name))?
        .as_object()
}

impl Leftovers {
    /// Compares a state with what this release has made of it. An entry that it lacks is always left
    /// over. One that it reads differently is so only if the state `is_later` than its own format.
    pub fn between(written: &Value, understood: &Value, is_later: bool) -> Self {
        let mut leftovers = Vec::new();
        for section in SECTIONS.map(Some).into_iter().chain([None]) {
            for (key, value) in section_of(written, section).into_iter().flatten() {
                let known = section_of(understood, section).and_then(|it| it.get(key));
                if known.is_none_or(|known| is_later && section.is_some() && known != value) {
                    leftovers.push(Leftover {
                        section,
                        key: key.clone(),
                        written: value.clone(),
                        understood: known.cloned(),
                    });
                }
            }
        }
        Self(leftovers)
    }

    /// Puts each entry back into a state, unless the user has changed what it stood for.
    pub fn put_back(&self, state: &mut Value) {
        for leftover in &self.0 {
            let entries = match leftover.section {
                Some(name) => &mut state[name],
                None => &mut *state,
            };
            if entries.get(&leftover.key) == leftover.understood.as_ref() {
                entries[&leftover.key] = leftover.written.clone();
            }
        }
    }
}
