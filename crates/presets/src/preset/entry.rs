//! A TOML file's keys and values, read leniently and with the line of every error.

use std::fmt::Display;

use tautline_engine::params::{excerpt, suggestion};
use toml::Spanned;
use toml::de::{DeString, DeTable, DeValue};

use crate::error::Fault;

/// A key and its value, with the file that they stand in.
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    source: &'a str,
    key: &'a Spanned<DeString<'a>>,
    value: &'a DeValue<'a>,
}

pub fn syntax_fault(text: &str, error: &toml::de::Error) -> Fault {
    let line = line_at(text, error.span().map_or(0, |span| span.start));
    let found = text.lines().nth(line - 1).unwrap_or_default().trim();
    let hint = match found.split_once('=') {
        Some((_, value))
            if !value.contains(['"', '\'']) && value.trim().parse::<f64>().is_err() =>
        {
            "; put the value in straight quotes, as in decay = \"0,5 s\""
        }
        _ => "",
    };
    Fault::at(
        line,
        format!("{} is not TOML ({}){hint}", excerpt(found), error.message()),
    )
}

fn line_at(text: &str, offset: usize) -> usize {
    1 + text
        .bytes()
        .take(offset)
        .filter(|&byte| byte == b'\n')
        .count()
}

pub fn find<'a>(entries: &[Entry<'a>], name: &str) -> Option<Entry<'a>> {
    entries.iter().copied().find(|entry| entry.name() == name)
}

/// A table's entries in the file's order.
pub fn entries<'a>(source: &'a str, table: &'a DeTable<'a>) -> Result<Vec<Entry<'a>>, Fault> {
    let entry = |(key, value): (_, &'a Spanned<_>)| Entry {
        source,
        key,
        value: value.get_ref(),
    };
    let mut entries: Vec<Entry> = table.iter().map(entry).collect();
    entries.sort_by_key(|entry| entry.key.span().start);
    // TOML finds a repeated key only if it is spelled alike.
    let mut seen = std::collections::HashSet::new();
    match entries.iter().find(|entry| !seen.insert(entry.name())) {
        Some(entry) => Err(entry.fault(format!("{} is given twice", excerpt(&entry.name())))),
        None => Ok(entries),
    }
}

impl<'a> Entry<'a> {
    /// The key as it is spelled in the file.
    pub fn key(self) -> &'a str {
        self.key.get_ref()
    }

    /// The key in lower case.
    pub fn name(self) -> String {
        self.key.get_ref().trim().to_lowercase()
    }

    pub fn line(self) -> usize {
        line_at(self.source, self.key.span().start)
    }

    pub fn is_table(self) -> bool {
        self.value.is_table()
    }

    pub fn fault(self, cause: impl Display) -> Fault {
        Fault::at(self.line(), cause)
    }

    pub fn unknown(self, known: &[&str]) -> Fault {
        let name = self.name();
        let hint = suggestion(&name, known.iter().copied());
        self.fault(format!("{} is not part of a preset{hint}", excerpt(&name)))
    }

    pub fn children(self) -> Result<Vec<Self>, Fault> {
        match self.value {
            DeValue::Table(table) => entries(self.source, table),
            _ => Err(self.fault(format!("write [{}] on a line of its own", self.name()))),
        }
    }

    /// The value as it would be typed, whether or not it stands in quotes.
    pub fn text(self) -> Result<String, Fault> {
        match self.value {
            DeValue::String(text) => Ok(text.to_string()),
            DeValue::Integer(number) => Ok(number.to_string()),
            DeValue::Float(number) => Ok(number.to_string()),
            DeValue::Boolean(switch) => Ok(switch.to_string()),
            _ => Err(self.fault(format!("{} takes a number, or text in quotes", self.name()))),
        }
    }

    /// The items of a list in brackets, each under this entry's key. A single value is a list of one.
    pub fn items(self) -> Vec<Self> {
        match self.value {
            DeValue::Array(items) => items
                .iter()
                .map(|it| Self {
                    value: it.get_ref(),
                    ..self
                })
                .collect(),
            _ => vec![self],
        }
    }

    pub fn list(self) -> Result<Vec<String>, Fault> {
        self.items().into_iter().map(Self::text).collect()
    }

    pub fn line_of_text(self) -> Result<String, Fault> {
        self.text().map(|text| super::one_line(&text))
    }
}
