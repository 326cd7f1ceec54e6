//! The notes that a host has begun, until it has been told of their ends.

use super::event::Note;

/// More than the notes that a host begins in one block.
const MOST_NOTES: usize = 16384;

#[derive(Clone, Copy)]
struct Begun {
    note: Note,
    /// The note-ons that await an end. Those without ids cannot be told apart, so they share this.
    count: u32,
    /// Whether a key or a voice has let go of it since it was last found in use.
    may_have_ended: bool,
}

/// Gives exactly one end for each note-on, once nothing uses the note any more.
pub struct Endings {
    begun: Vec<Begun>,
    /// Whether any note may have ended. It spares the search in a block in which none has.
    is_in_doubt: bool,
}

impl Endings {
    pub fn new() -> Self {
        Self {
            begun: Vec::with_capacity(MOST_NOTES),
            is_in_doubt: false,
        }
    }

    pub fn begin(&mut self, note: Note) {
        if let Some(begun) = self.begun.iter_mut().find(|begun| begun.note == note) {
            begun.count = begun.count.saturating_add(1);
        } else if note.channel < Note::EDITOR_CHANNEL && self.begun.len() < MOST_NOTES {
            self.begun.push(Begun {
                note,
                count: 1,
                may_have_ended: false,
            });
        }
    }

    /// Notes that a key or a voice has let go of a note. Another may still use it.
    pub fn let_go(&mut self, note: Note) {
        self.doubt(|begun| covers(begun, note));
    }

    pub fn let_go_of_all(&mut self) {
        self.doubt(|_| true);
    }

    fn doubt(&mut self, chosen: impl Fn(Note) -> bool) {
        for begun in self.begun.iter_mut().filter(|begun| chosen(begun.note)) {
            (begun.may_have_ended, self.is_in_doubt) = (true, true);
        }
    }

    /// Takes the end of one note that is not among those that `in_use` lists.
    pub fn pop<I: Iterator<Item = Note>>(&mut self, in_use: impl Fn() -> I) -> Option<Note> {
        if !self.is_in_doubt {
            return None;
        }
        for (index, begun) in self.begun.iter_mut().enumerate() {
            let note = begun.note;
            if begun.may_have_ended && !in_use().any(|used| covers(note, used)) {
                begun.count -= 1;
                if begun.count == 0 {
                    self.begun.remove(index);
                }
                return Some(note);
            }
            begun.may_have_ended = false;
        }
        self.is_in_doubt = false;
        None
    }
}

/// Whether a host would take the end of `ended` for that of `other`. An end without an id stands
/// for every note of its key and channel.
fn covers(ended: Note, other: Note) -> bool {
    ended == other || (ended.id.is_none() && ended.shares_key_with(other))
}
