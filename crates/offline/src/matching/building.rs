//! From takes to a preset, whose notes are then compared with them.

use std::collections::BTreeMap;

use super::finding::{Doubt, Take, doubts};
use super::likeness::Likeness;
use super::measuring::Fading;
use super::work::{FOUND, Failure, MEASURED, Stage, Watcher};
use super::{bowed, controls, family, manner, measuring};
use crate::params::{Mode, Patch, note_name};
use crate::presets::{FileError, Preset, Voicing};
use crate::sound::voicing::table::Table;

pub struct MatchedNote {
    pub take: Take,
    pub velocity: u8,
    pub likeness: Likeness,
    pub doubt: Option<Doubt>,
}

pub struct Matched {
    pub preset: Preset,
    /// By key, and then by velocity.
    pub notes: Vec<MatchedNote>,
    /// The takes that were not used, and why.
    pub left_out: Vec<FileError>,
}

impl Matched {
    pub fn distance_db(&self) -> f32 {
        let distances = self.notes.iter().map(|note| note.likeness.distance_db);
        distances.sum::<f32>() / self.notes.len() as f32
    }
}

/// The takes that go into the preset, and why the others do not.
struct Selection {
    /// Each with its velocity, by key and then by velocity.
    used: Vec<(Take, u8)>,
    left_out: Vec<FileError>,
}

impl Selection {
    /// Of several takes of one key at one velocity, the longest is used.
    fn of(takes: Vec<(Take, u8)>) -> Self {
        let (mut chosen, mut spare) = (BTreeMap::<_, Take>::new(), Vec::new());
        for (mut take, velocity) in takes {
            if let Some(other) = chosen.get_mut(&(take.key, velocity)) {
                if take.clip.seconds() > other.clip.seconds() {
                    std::mem::swap(&mut take, other);
                }
                other.observations.append(&mut take.observations);
                let cause = "is not needed, as another take has its key and dynamic";
                spare.push(take.fault(cause));
            } else {
                chosen.insert((take.key, velocity), take);
            }
        }
        let with_velocity = |((_, velocity), take)| (take, velocity);
        Self {
            used: chosen.into_iter().map(with_velocity).collect(),
            left_out: spare,
        }
    }

    /// Measures each take, and leaves out those that cannot be measured.
    fn measure<T: Send>(
        &mut self,
        stage: Stage,
        measure: impl Fn(&Take, u8, &[(Take, u8)]) -> Option<T> + Sync,
    ) -> Result<Vec<T>, Failure> {
        let measured = stage.map(&self.used, |(take, velocity)| {
            measure(take, *velocity, &self.used)
        })?;
        let mut results = measured.iter();
        self.used.retain(|(take, _)| {
            let is_measured = results.next().is_some_and(Option::is_some);
            if !is_measured {
                let cause = "does not ring long enough to be measured";
                self.left_out.push(take.fault(cause));
            }
            is_measured
        });
        if self.used.is_empty() {
            return Err(Failure::NoNotes);
        }
        Ok(measured.into_iter().flatten().collect())
    }

    /// The controls and the figures of the takes, which are all struck or all bowed.
    fn figures(&mut self, stage: Stage) -> Result<(Patch, Table), Failure> {
        if self.used.iter().any(|(take, _)| take.is_bowed) {
            let evidence =
                self.measure(stage, |take, velocity, _| bowed::measure(take, velocity))?;
            let (notes, bowed) = (Vec::new(), Some(bowed::body(&evidence)));
            Ok((bowed::controls(), Table { notes, bowed }))
        } else {
            let mut notes = self.measure(stage, |take, velocity, all| {
                let fading = Fading::near(take.key, all.iter().map(|it| &it.0));
                measuring::measure(take, velocity, &fading)
            })?;
            measuring::mark_overtones(&mut notes);
            Ok((controls::fit(&notes), Table { notes, bowed: None }))
        }
    }

    /// There has to be a take.
    fn description(&self) -> String {
        let name = |(take, _): &(Take, u8)| note_name(take.key.into());
        let count = self.used.len();
        let (lowest, highest) = (name(&self.used[0]), name(&self.used[count - 1]));
        match count {
            1 => format!("Matched to one recorded note, {lowest}"),
            _ => format!("Matched to {count} recorded notes, {lowest} to {highest}"),
        }
    }
}

/// Makes a preset from takes, each with its velocity, and compares its notes with them.
pub fn build(
    takes: Vec<(Take, u8)>,
    name: &str,
    watcher: &dyn Watcher,
) -> Result<Matched, Failure> {
    let mut selection = Selection::of(takes);
    let (patch, table) = selection.figures(Stage::new(watcher, FOUND, MEASURED))?;

    let mut preset = Preset::new(Mode::Instrument, name);
    preset.description = selection.description();
    preset.patch = patch;
    // Writing moves every figure into its range, so only the count of velocities can be refused.
    let voicing = Voicing::new(name, &preset.patch, &table).map_err(|_| Failure::TooManyNotes)?;
    let takes = Vec::from_iter(selection.used.iter().map(|it| &it.0));
    manner::fit(&takes, &voicing.key_table(), &mut preset.patch);
    family::sort(
        &mut preset,
        &table,
        [takes[0].key, takes[takes.len() - 1].key],
    );
    preset.sound.voicing = Some(voicing);

    let Selection { used, left_out } = selection;
    let stage = Stage::new(watcher, MEASURED, 1.0);
    let likenesses = stage.map(&used, |(take, velocity)| {
        Likeness::of(&preset, take, *velocity)
    })?;
    let doubts = doubts(used.iter().map(|it| &it.0));
    let note = |(((take, velocity), likeness), doubt)| {
        let mut note = MatchedNote {
            take,
            velocity,
            likeness,
            doubt,
        };
        note.doubt = note.doubt.or(note.is_poor().then_some(Doubt::Unlike));
        note
    };
    let notes = used.into_iter().zip(likenesses).zip(doubts);
    Ok(Matched {
        notes: notes.map(note).collect(),
        preset,
        left_out,
    })
}
