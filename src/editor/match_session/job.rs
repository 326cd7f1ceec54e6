//! One match, on a thread of its own. It makes its preset sound itself, so it needs no window.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};

use atomic_float::AtomicF32;

use super::recordings::Recordings;
use crate::editor::session::{Histories, Session};
use crate::link::{HostParams, Origin};
use crate::matching::Watcher;
use crate::params::{Mode, Param, Patch, ResStrings, same_name};
use crate::presets::{Library, Preset, RingingInstrument};

/// `None` if it was cancelled.
type Outcome = Option<Result<Recordings, String>>;

pub enum Purpose {
    /// A new sound, in place of the whole one that plays.
    Begin,
    /// A new voicing for the sound that plays. It holds what the match gave before, if that is known.
    Revise(Option<Arc<Preset>>),
    /// Only the notes, to show them.
    Recall,
}

struct Watch {
    purpose: Purpose,
    recipe: String,
    params: Arc<HostParams>,
    histories: Histories,
    /// The count of loaded presets and states as the match began. Any further one cancels it.
    load_count: u32,
    /// Written by the threads that work, and read by the editor.
    progress: AtomicF32,
    /// Raised by the editor.
    is_cancelled: AtomicBool,
}

impl Watcher for Watch {
    fn progress(&self, share: f32) {
        self.progress.fetch_max(share, Ordering::Relaxed);
    }

    fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Ordering::Relaxed) || self.params.load_count() != self.load_count
    }
}

impl Watch {
    /// Makes the matched preset sound, as one change that can be undone.
    fn take(&self, recordings: &mut Recordings) {
        let Some(preset) = recordings
            .preset
            .clone()
            .filter(|_| !matches!(self.purpose, Purpose::Recall))
        else {
            return;
        };
        let whole = || {
            (
                self.params.patch(),
                self.params.read_saved(|saved| saved.side.clone()),
            )
        };
        let mut history = self
            .histories
            .of(self.params.read_saved(|saved| saved.is_on_b));
        let before = whole();
        match self.params.mode() {
            Mode::Instrument => self.load(&preset, &before.0),
            Mode::Effect => self.ring_with(&preset, recordings),
        }
        let after = whole();
        history.note_whole((&before.0, &before.1), (&after.0, &after.1));
    }

    fn load(&self, preset: &Preset, heard: &Patch) {
        let Purpose::Revise(old) = &self.purpose else {
            return self.params.change_sound(preset, |side| {
                side.load(preset);
                (side.origin.is_unsaved, side.recipe) = (true, self.recipe.clone());
            });
        };
        self.params
            .change_sound(&with_edits(preset, old.as_deref(), heard), |side| {
                side.sound.voicing = preset.sound.voicing.clone();
                side.recipe = self.recipe.clone();
                if side.origin.is_unsaved {
                    side.origin = Origin {
                        is_unsaved: true,
                        ..Origin::of(preset)
                    };
                }
            });
    }

    /// The effect cannot play the preset, so it saves it for the instrument, and rings with it.
    fn ring_with(&self, matched: &Preset, recordings: &mut Recordings) {
        let ringing = self
            .params
            .read_saved(|saved| saved.side.sound.instrument.clone());
        let revised = ringing
            .as_ref()
            .map(RingingInstrument::preset)
            .filter(|_| matches!(self.purpose, Purpose::Revise(_)));
        let preset = for_library(matched, revised, &self.params.library);
        match self.params.library.save(&preset) {
            Ok(_) => recordings.verdict.insert(
                0,
                format!("The instrument's browser now has it, as “{}”.", preset.name),
            ),
            Err(error) => recordings
                .faults
                .push(format!("{error}. Only this project has the instrument")),
        }
        let mut effect = Preset {
            patch: self.params.patch(),
            ..Preset::new(Mode::Effect, "")
        };
        effect
            .patch
            .set(Param::ResStrings, f32::from(ResStrings::Instrument as u8));
        self.params.change_sound(&effect, |side| {
            (side.sound.instrument, side.recipe) =
                (Some(RingingInstrument::new(preset)), self.recipe.clone());
        });
    }
}

/// A matched preset under a name that costs the user nothing. It only replaces the one that it `revises`, whose edits stay.
fn for_library(matched: &Preset, revises: Option<&Preset>, library: &Library) -> Preset {
    let listing = |name: &str| library.list_named(Mode::Instrument, &[name]);
    let own = revises.and_then(|old| {
        let mut named = listing(&old.name).presets.into_iter();
        named.find(|it| {
            same_name(&it.preset.name, &old.name) && it.preset.sound.voicing == old.sound.voicing
        })
    });
    if let Some(own) = own {
        let mut preset = Preset {
            patch: with_edits(matched, revises, &own.preset.patch).patch,
            ..own.preset.clone()
        };
        preset.sound.voicing.clone_from(&matched.sound.voicing);
        return preset;
    }
    let mut names = [matched.name.clone()]
        .into_iter()
        .chain((2..).map(|number| format!("{} ({number})", matched.name)));
    let name = names
        .find(|name| matches!(listing(name).find(name), Ok(None)))
        .unwrap_or_default();
    Preset {
        name,
        ..matched.clone()
    }
}

/// The new preset, with the values that the user has moved from those of the old one.
fn with_edits(new: &Preset, old: Option<&Preset>, heard: &Patch) -> Preset {
    let mut preset = new.clone();
    for &param in Param::ALL {
        // A value loses its last digits on its way through the host.
        let is_as_matched = |old: &Preset| {
            (old.patch[param] - heard[param]).abs() <= 1e-4 * heard[param].abs().max(1.0)
        };
        if !old.is_some_and(is_as_matched) {
            preset.patch.set(param, heard[param]);
        }
    }
    preset
}

pub struct Job {
    watch: Arc<Watch>,
    /// `None` if the system had no thread to give.
    thread: Option<JoinHandle<Outcome>>,
}

impl Job {
    pub fn start(
        session: &Session,
        purpose: Purpose,
        recipe: String,
        work: impl FnOnce(&dyn Watcher) -> Result<Recordings, String> + Send + 'static,
    ) -> Self {
        let watch = Arc::new(Watch {
            purpose,
            recipe,
            params: session.params().clone(),
            histories: session.histories().clone(),
            load_count: session.params().load_count(),
            progress: AtomicF32::default(),
            is_cancelled: AtomicBool::default(),
        });
        let watcher = watch.clone();
        let run = move || {
            let mut result = work(&*watcher);
            if watcher.is_cancelled() {
                return None;
            }
            if let Ok(recordings) = &mut result {
                watcher.take(recordings);
            }
            Some(result)
        };
        let thread = thread::Builder::new().name("Tautline match".into());
        Self {
            thread: thread.spawn(run).ok(),
            watch,
        }
    }

    pub fn recipe(&self) -> &str {
        &self.watch.recipe
    }

    pub fn is_recall(&self) -> bool {
        matches!(self.watch.purpose, Purpose::Recall)
    }

    pub fn progress(&self) -> f32 {
        self.watch.progress.load(Ordering::Relaxed)
    }

    pub fn cancel(&self) {
        self.watch.is_cancelled.store(true, Ordering::Relaxed);
    }

    pub fn has_ended(&self) -> bool {
        self.thread.as_ref().is_none_or(JoinHandle::is_finished)
    }

    pub fn result(mut self) -> Outcome {
        let outcome = self.thread.take().and_then(|thread| thread.join().ok());
        outcome.unwrap_or_else(|| Some(Err("The match could not be made".to_owned())))
    }
}

impl Drop for Job {
    /// Waits for about one note's time, because the host may unload the thread's code next.
    fn drop(&mut self) {
        self.cancel();
        if let Some(thread) = self.thread.take() {
            thread.join().ok();
        }
    }
}
