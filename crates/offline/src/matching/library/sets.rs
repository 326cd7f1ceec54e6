//! A library's sets: the same notes in another articulation, or through another microphone.

use std::collections::{BTreeMap, BTreeSet};

use super::Entry;
use super::words::{Meaning, meaning};
use crate::matching::finding::{KeyClue, Scheme};

/// Fewer files than this under words that mean nothing here are loose ones, and no set.
const FEWEST_FILES: usize = 3;
/// Where a set names so many notes, a loose file that names none is taken for something else.
const ORDERLY_NOTES: usize = 8;

pub struct Set {
    pub words: Vec<String>,
    pub entries: Vec<Entry>,
}

impl Set {
    pub fn name(&self) -> String {
        match self.words.join(" ") {
            name if name.is_empty() => "plain".to_owned(),
            name => name,
        }
    }

    /// The keys and dynamics that its files are said to be.
    fn notes(&self) -> BTreeSet<(KeyClue, Option<u8>, Option<u32>)> {
        let note = |it: &Entry| Some((it.name.key.or(it.key())?, it.name.mark, it.name.layer));
        self.entries.iter().filter_map(note).collect()
    }

    fn known_words(&self) -> Vec<&String> {
        self.words
            .iter()
            .filter(|it| meaning(it).is_some())
            .collect()
    }

    /// A full set is worth more than a thin one, and a plain one more than a special one.
    fn worth(&self) -> f32 {
        let share = |word: &String| match meaning(word) {
            Some(Meaning::Special) => 0.2,
            Some(Meaning::Distant) => 0.5,
            _ => 0.999,
        };
        let keys: BTreeSet<_> = self.entries.iter().filter_map(Entry::key).collect();
        // More keys count for more than more layers do.
        let size = match keys.len() {
            0 => 0.5 * self.entries.len() as f32,
            keys => (keys as f32 * self.notes().len() as f32).sqrt(),
        };
        size * self.words.iter().map(share).product::<f32>()
    }

    /// Whether the other's files fill gaps in this one, as another register or another day's do.
    fn is_continued_by(&self, other: &Self) -> bool {
        let (ours, theirs) = (self.notes(), other.notes());
        let are_alike = self.known_words() == other.known_words();
        let repeated = ours.intersection(&theirs).count();
        are_alike
            && ours.is_empty() == theirs.is_empty()
            && 4 * repeated <= theirs.len().min(ours.len())
    }

    fn is_orderly(&self) -> bool {
        self.notes()
            .iter()
            .filter(|it| it.0.scheme != Scheme::Count)
            .count()
            >= ORDERLY_NOTES
    }
}

/// The sets, with the plainest full one first, and the files that belong to none.
pub fn sort(entries: Vec<Entry>) -> (Vec<Set>, Vec<Entry>) {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for entry in entries {
        groups.entry(entry.words()).or_default().push(entry);
    }
    let groups = groups
        .into_iter()
        .map(|(words, entries)| Set { words, entries });
    let groups = Vec::from_iter(groups);
    let is_orderly = groups.iter().any(Set::is_orderly);
    let belongs = |it: &Entry| !is_orderly || it.is_named || it.key().is_some();
    let (mut groups, loose): (Vec<_>, Vec<_>) = groups.into_iter().partition(|it| {
        it.entries.len() >= FEWEST_FILES
            || !it.known_words().is_empty() && it.entries.iter().any(belongs)
    });
    let (loose, strays) = loose
        .into_iter()
        .flat_map(|it| it.entries)
        .partition(belongs);
    groups.sort_by(|a, b| b.worth().total_cmp(&a.worth()));

    let mut sets = Vec::<Set>::new();
    for group in groups {
        match sets.iter_mut().find(|it| it.is_continued_by(&group)) {
            Some(set) => set.entries.extend(group.entries),
            None => sets.push(group),
        }
    }
    let loose = Set {
        words: Vec::new(),
        entries: loose,
    };
    let is_usual = |set: &&mut Set| {
        let is_plain = |word: &&String| meaning(word) == Some(Meaning::Plain);
        set.known_words().iter().all(is_plain)
    };
    match sets.iter_mut().find(is_usual) {
        Some(set) => set.entries.extend(loose.entries),
        None => sets.extend((!loose.entries.is_empty()).then_some(loose)),
    }
    sets.sort_by(|a, b| b.worth().total_cmp(&a.worth()));
    (sets, strays)
}
