//! A CLAP plugin's state as JSON, through which a host reaches all that is no parameter.

use serde_json::Value;

use crate::{Control, Error, Result};

/// A state as CLAP stores it: its length, then its JSON.
pub fn to_stream(state: &Value) -> Vec<u8> {
    let json = state.to_string();
    [&(json.len() as u64).to_le_bytes(), json.as_bytes()].concat()
}

impl Control {
    /// The JSON of the state that a project would store.
    pub fn state(&mut self) -> Result<Value> {
        let stream = self.save()?;
        serde_json::from_slice(&stream[size_of::<u64>()..]).map_err(Error::from_cause)
    }

    /// Loads the plugin's own state with one field replaced.
    pub fn set_field(&mut self, field: &str, text: &str) -> Result<()> {
        let mut state = self.state()?;
        state["fields"][field] = text.into();
        self.load(&to_stream(&state))
    }
}
