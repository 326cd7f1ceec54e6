//! The regions of an SFZ instrument: which sample is which key, at which velocities, in which role.

use std::collections::{BTreeMap, HashMap};
use std::ops::RangeInclusive;
use std::sync::LazyLock;

use regex_lite::{Captures, Regex};

use super::names::{note_key, pattern};

/// Includes and defines can repeat each other without end, so their depth and size are bounded.
const MAX_DEPTH: usize = 12;
const MAX_BYTES: usize = 32 << 20;
const MAX_DEFINE_BYTES: usize = 1024;

/// Each header's opcodes hold for those after it in this list, until it or one before it comes again.
const HEADERS: [&str; 5] = ["control", "global", "master", "group", "region"];

static COMMENT: LazyLock<Regex> = LazyLock::new(|| pattern(r"(?s)//[^\r\n]*|/\*.*?\*/"));
static DIRECTIVE: LazyLock<Regex> =
    LazyLock::new(|| pattern(r#"#define[ \t]+(\$\w+)[ \t]+(\S+)|#include[ \t]*"([^"\r\n]*)""#));
static VARIABLE: LazyLock<Regex> = LazyLock::new(|| pattern(r"\$\w+"));
static HEADER_OR_OPCODE: LazyLock<Regex> = LazyLock::new(|| pattern(r"<(\w+)>|([\w$]+)="));

#[derive(Clone, Debug, PartialEq)]
pub struct Region {
    /// The sample's path from the instrument's folder, with forward slashes.
    pub sample: String,
    /// The key that the sample sounds as it was recorded, if the region says.
    pub key: Option<u8>,
    pub velocities: RangeInclusive<u8>,
    /// False for what a release or a controller sets off.
    pub is_note: bool,
    /// The key switch that selects it, by its label or else its key.
    pub switch: String,
}

/// `include` gives the text of a file by its path from the instrument's folder. Whatever is not
/// understood is passed over, as players do.
pub fn regions(text: &str, include: &mut dyn FnMut(&str) -> Option<String>) -> Vec<Region> {
    let mut source = Source {
        text: String::new(),
        bytes_read: 0,
        defines: HashMap::new(),
        include,
    };
    source.add(text, 0);

    let (mut regions, mut level) = (Vec::new(), None::<usize>);
    let mut scopes: [BTreeMap<&str, &str>; HEADERS.len()] = Default::default();
    for line in source.text.split(['\r', '\n']) {
        let mut items = HEADER_OR_OPCODE.captures_iter(line).peekable();
        while let Some(item) = items.next() {
            if let Some(header) = item.get(1) {
                regions.extend(Opcodes(&scopes).region(level));
                level = HEADERS.iter().position(|it| *it == header.as_str());
                match level {
                    // A <control> header may stand anywhere, and changes only what it names.
                    Some(0) | None => {}
                    Some(level) => scopes[level..].iter_mut().for_each(BTreeMap::clear),
                }
            } else if let (Some(level), Some(opcode)) = (level, item.get(2)) {
                // A value may hold spaces, so it runs to the next opcode.
                let next = items.peek().and_then(|it| it.get(0));
                let value = line[opcode.end() + 1..next.map_or(line.len(), |it| it.start())].trim();
                scopes[level].insert(opcode.as_str(), value);
                if opcode.as_str() == "key" {
                    scopes[level].extend([("pitch_keycenter", value), ("hikey", value)]);
                }
            }
        }
    }
    regions.extend(Opcodes(&scopes).region(level));
    regions
}

/// An instrument's text without its comments, and with its includes and defines put in.
struct Source<'a> {
    text: String,
    bytes_read: usize,
    defines: HashMap<String, String>,
    include: &'a mut dyn FnMut(&str) -> Option<String>,
}

impl Source<'_> {
    fn add(&mut self, text: &str, depth: usize) {
        // Opening a file counts for as much as a page of it.
        self.bytes_read += text.len() + 1024;
        let (text, mut done) = (COMMENT.replace_all(text, " "), 0);
        for directive in DIRECTIVE.captures_iter(&text) {
            let whole = directive.get(0).map_or(0..0, |it| it.range());
            self.append(&text[done..whole.start]);
            done = whole.end;
            if let Some(name) = directive.get(1) {
                let value = self.substituted(&directive[2]);
                if value.len() <= MAX_DEFINE_BYTES {
                    self.defines.insert(name.as_str().to_owned(), value);
                }
            } else if depth < MAX_DEPTH && self.bytes_read < MAX_BYTES {
                let path = self.substituted(&directive[3]).replace('\\', "/");
                if let Some(included) = (self.include)(&path) {
                    self.add(&included, depth + 1);
                }
            }
        }
        self.append(&text[done..]);
    }

    fn append(&mut self, text: &str) {
        for line in text.lines() {
            if self.text.len() < MAX_BYTES {
                self.text += &(self.substituted(line) + "\n");
            }
        }
    }

    /// A variable may run into the text after it, as in `$KEY_rr1`, so the longest known name counts.
    fn substituted(&self, text: &str) -> String {
        let value = |found: &Captures| {
            let word = &found[0];
            let known = |end| Some(self.defines.get(&word[..end])?.clone() + &word[end..]);
            let ends = (2..=word.len().min(MAX_DEFINE_BYTES)).rev();
            ends.into_iter()
                .find_map(known)
                .unwrap_or_else(|| word.to_owned())
        };
        VARIABLE.replace_all(text, value).into_owned()
    }
}

/// The opcodes that are in force, from the outermost header to the innermost.
struct Opcodes<'a>(&'a [BTreeMap<&'a str, &'a str>]);

impl Opcodes<'_> {
    fn text(&self, opcode: &str) -> Option<&str> {
        self.0.iter().rev().find_map(|it| it.get(opcode).copied())
    }

    /// Keys may be written as numbers or as names.
    fn number(&self, opcode: &str) -> Option<i32> {
        let text = self.text(opcode)?;
        text.parse::<i16>()
            .ok()
            .map(i32::from)
            .or_else(|| note_key(text))
    }

    fn key(&self) -> Option<u8> {
        let shift = |opcode| self.number(opcode).unwrap_or(0);
        let cents = shift("tune") + shift("pitch");
        let key = self.number("pitch_keycenter")? - shift("transpose") - cents / 100;
        u8::try_from(key).ok().filter(|key| *key < 128)
    }

    /// Where layers fade into each other, a layer reaches to the middle of each fade.
    fn velocities(&self) -> RangeInclusive<u8> {
        let at = |opcode, usual| self.number(opcode).unwrap_or(usual).clamp(0, 127) as u8;
        let low = at("lovel", 0).max(at("xfin_lovel", 0).midpoint(at("xfin_hivel", 0)));
        let high = at("hivel", 127).min(at("xfout_lovel", 127).midpoint(at("xfout_hivel", 127)));
        low.min(high)..=high
    }

    /// The region that ends here, if the header at `level` was one and it plays a file.
    fn region(&self, level: Option<usize>) -> Option<Region> {
        let sample = self.text("sample").filter(|it| !it.starts_with('*'))?;
        let folder = self.text("default_path").unwrap_or_default();
        let is_release = self
            .text("trigger")
            .is_some_and(|it| it.starts_with("release"));
        let switch = self
            .text("sw_last")
            .map(|key| self.text("sw_label").unwrap_or(key));
        (level == Some(HEADERS.len() - 1)).then(|| Region {
            sample: format!("{folder}{sample}").replace('\\', "/"),
            key: self.key(),
            velocities: self.velocities(),
            is_note: !is_release && self.number("hikey") != Some(-1),
            switch: switch.unwrap_or_default().to_lowercase(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn regions_inherit_from_their_headers_through_includes_and_defines() {
        let text = "#define $EXT wav\r\n#define $K 60 #define $KEY c#3\r\n\
            <control> default_path=My Samples\\ // sample=no.wav\r\n\
            <master> sw_last=24 sw_label=Open <group> hivel=63 #include \"maps\\soft.sfz\"\r\n\
            /* <region> sample=no.wav\r\n */ <group> xfin_lovel=60 xfin_hivel=68\r\n\
            <region> sample=loud $K_a.$EXT key=$K transpose=12 tune=-30\r\n\
            <curve> v000=0 <master> trigger=release <region> sample=*noise <region> sample=off.$EXT";
        let mut include = |path: &str| {
            (path == "maps/soft.sfz")
                .then(|| "<region>pitch_keycenter=$KEY sample=soft.$EXT".into())
        };
        let region = |name: &str, key, velocities, switch: &str| Region {
            sample: format!("My Samples/{name}.wav"),
            key,
            velocities,
            is_note: key.is_some(),
            switch: switch.to_owned(),
        };
        let wanted = [
            region("soft", Some(49), 0..=63, "open"),
            region("loud 60_a", Some(48), 64..=127, "open"),
            region("off", None, 0..=127, ""),
        ];
        assert_eq!(regions(text, &mut include), wanted);
    }

    #[test]
    fn a_file_that_includes_itself_and_a_define_that_doubles_come_to_an_end() {
        let text = "#define $A $A$A\n#include \"a\" #include \"a\" <region> sample=a.wav";
        let found = regions(text, &mut |_| Some(text.to_owned()));
        assert_eq!(found.len(), (2 << MAX_DEPTH) - 1);
    }
}
