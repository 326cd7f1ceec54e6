//! Writing the preset format.

use tautline_engine::params::{FORMAT, Group, Mode, Param};
use toml::Value;

use super::Preset;

impl Preset {
    /// The preset as the text of its file. Defaults are written too, so that the file shows what can be
    /// changed, but not those of a part that is not in use.
    pub fn to_toml(&self) -> String {
        self.text_within("")
    }

    fn is_written(&self, param: Param) -> bool {
        use Group::*;
        let is_in_use = match param.spec().group {
            Modulation => !self.sound.routes.is_empty(),
            ResonatorString1 | ResonatorString2 | ResonatorString3 | ResonatorString4 => {
                self.mode == Mode::Effect || self.patch.is_on(Param::ResOn)
            }
            _ => true,
        };
        self.holds(param) && (is_in_use || self.patch[param] != param.spec().default)
    }

    /// `parent` goes before the names of its tables.
    fn text_within(&self, parent: &str) -> String {
        let field = |key: &str, text: &str| format!("{key} = {}\n", Value::from(text));
        let mut text = format!("format = {FORMAT}\n");
        text += &field("mode", self.mode.id());
        text += &field("name", &self.name);
        text += &field("family", self.family.name());
        text += &field("tags", &self.tags_text());
        text += &field("description", &self.description);
        if self.mode == Mode::Instrument {
            text += &field("steps", &self.sound.steps.to_string());
            text += &field("open_strings", &self.sound.neck.open_strings_text());
            text += &format!("frets = {}\n", self.sound.neck.frets());
        }
        if !self.sound.drawing.is_empty() {
            text += &field("drawing", &self.sound.drawing.to_string());
        }
        if self.sound.macros.iter().any(|name| !name.is_empty()) {
            text += &format!("macros = {}\n", Value::from(self.sound.macros.to_vec()));
        }
        text += &format!("\n[{parent}values]\n");
        for param in self.mode.params().filter(|param| self.is_written(*param)) {
            let spec = param.spec();
            text += &field(spec.id, &spec.format_precisely(self.patch[param]));
        }
        for route in self.sound.routes.iter() {
            text += &format!(
                "\n[[{parent}route]]\n{}{}amount = {}\n",
                field("from", route.source.id()),
                field("to", route.target.id()),
                route.amount
            );
        }
        for (table, name, source) in self.sound.tuning.sources() {
            text += &format!(
                "\n[{parent}{table}]\n{}{}",
                field("name", name),
                field("text", source)
            );
        }
        // A factory voicing is written out too, so that the preset outlasts changes to that.
        let voicings = [
            ("voicing", &self.sound.voicing),
            ("second_voicing", &self.sound.second_voicing),
        ];
        for (table, voicing) in voicings
            .into_iter()
            .map_while(|(table, it)| Some((table, it.as_ref()?)))
        {
            text += &format!("\n[{parent}{table}]\n{}", field("name", voicing.name()));
            let is_plain = |c: char| c == '\n' || (c != '\'' && !c.is_control());
            text += &match voicing.text() {
                figures if figures.chars().all(is_plain) => format!("text = '''\n{figures}'''\n"),
                figures => field("text", figures),
            };
        }
        if let Some(instrument) = &self.sound.instrument {
            text += &format!(
                "\n[instrument]\n{}",
                instrument.preset().text_within("instrument.")
            );
        }
        text
    }
}
