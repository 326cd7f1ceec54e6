//! How the instrument was played and tuned, which no voicing holds: the vibrato, how much one stroke
//! differs from the next, the dampers and their noise, and the stretch of the octaves.
//!
//! A control is only set where the recordings show it.

mod damping;
mod holding;
mod tuning;

use self::damping::Damping;
use self::holding::Hold;
use super::controls::set;
use super::finding::Take;
use super::measuring::{Fall, Frames};
use super::signal::{Clip, median, power_db};
use crate::dsp::decibels_to_gain;
use crate::params::{Exciter, Param, Patch};
use crate::sound::voicing::KeyTable;

/// So many partials tell how a note begins and ends.
const PARTIALS: usize = 10;
/// A partial counts while it is within this of the strongest.
const RANGE_DB: f32 = 35.0;

/// A finger may touch the string so long before the next note.
const TOUCH_SECONDS: f32 = 0.03;

/// A control needs so many notes that show it.
const WITNESSES: usize = 2;

/// Two plucks of a guitarist differ by this in a usual partial, and the factory's guitars need this `life`
/// for it. Two copies of one recording differ by less than the last figure, even among other notes.
const GUITARIST_SPREAD_DB: f32 = 1.6;
const GUITARIST_LIFE: f32 = 60.0;
const LEAST_SPREAD_DB: f32 = 0.8;

/// A release's noise is this far under the attack's treble at the usual setting of `noises`.
const USUAL_NOISE_DB: f32 = -32.0;
const USUAL_NOISES: f32 = 50.0;

/// A violinist's held pitch wanders by this, and the factory's violin needs this `life` for it.
const VIOLINIST_WANDER_CENTS: f32 = 3.2;
const VIOLINIST_LIFE: f32 = 70.0;
/// `auto_vibrato` is set to this, which leaves the other half of the depth to the wheel. The vibrato's root
/// mean square is then the second figure times `vibrato_depth`.
const AUTO_VIBRATO: f32 = 50.0;
const VIBRATO_SHARE: f32 = 0.255;
/// What is less than this is a steady note's trembling.
const LEAST_VIBRATO_CENTS: f32 = 3.0;

/// A grand piano's last damper is at about this key, and no instrument's is below the second.
const PIANO_LAST_DAMPER: u8 = 89;
const LOWEST_LAST_DAMPER: u8 = 76;

/// What one playing of a key shows.
#[derive(Clone, Debug, Default)]
pub struct Observation {
    /// The level of each partial just after the attack.
    attack_db: Vec<f32>,
    /// How its strong partials fade before it is damped, or the next note begins.
    pub falls: Vec<Fall>,
    damping: Option<Damping>,
    hold: Option<Hold>,
    /// Whether its library has samples of releases.
    has_release_sample: bool,
}

impl Observation {
    pub fn of(take: &Take, has_release_sample: bool) -> Self {
        if take.is_bowed {
            return Self {
                hold: Hold::of(&take.clip, take.series.hertz),
                ..Self::default()
            };
        }
        let whole = Clip {
            samples: [&take.clip.samples[..], &take.after].concat(),
            rate: take.clip.rate,
        };
        let frames = Frames::new(&whole, take.series.hertz);
        let partials = (1..=PARTIALS).map(|number| take.series.partial(number as f32));
        let levels_db =
            |hertz| Vec::from_iter(frames.track(hertz).iter().map(|it| power_db(it.norm_sqr())));
        let tracks = Vec::from_iter(
            partials
                .take_while(|it| *it < 0.45 * whole.rate)
                .map(levels_db),
        );
        let Some(settled) = (0..frames.count())
            .find(|it| frames.seconds(*it) > 0.04 + 0.5 * frames.window_seconds())
        else {
            return Self::default();
        };
        let attack_db = Vec::from_iter(tracks.iter().map(|it| it[settled]));
        let damping = Damping::of(&whole, &frames, &tracks, settled);
        let alone = take.clip.seconds() - 0.5 * frames.window_seconds() - TOUCH_SECONDS;
        let end = damping.map_or(frames.count(), |it| it.start);
        let free = settled
            ..(settled..end)
                .find(|it| frames.seconds(*it) > alone)
                .unwrap_or(end);
        let faintest_db = strongest(&attack_db) - RANGE_DB;
        let strong = tracks
            .iter()
            .zip(1..)
            .filter(|it| it.0[settled] > faintest_db);
        let fall = |(track, number): (&Vec<f32>, u8)| {
            Fall::of(
                take.series.partial(number.into()),
                &frames,
                track,
                free.clone(),
            )
        };
        Self {
            attack_db,
            falls: strong.filter_map(fall).collect(),
            damping,
            hold: None,
            has_release_sample,
        }
    }

    /// How far a usual partial lies from that of another playing, once both are equally loud.
    fn spread_db(&self, other: &Self) -> Option<f32> {
        let faintest_db = strongest(&self.attack_db) - RANGE_DB;
        let pairs = self
            .attack_db
            .iter()
            .zip(&other.attack_db)
            .filter(|it| *it.0 > faintest_db);
        let differences = Vec::from_iter(pairs.map(|(ours, theirs)| ours - theirs));
        let gain_db = median(differences.iter().copied());
        (differences.len() > 3).then(|| median(differences.iter().map(|it| (it - gain_db).abs())))
    }

    fn release_noise_db(&self) -> Option<f32> {
        self.has_release_sample
            .then_some(USUAL_NOISE_DB)
            .or(self.damping?.noise_db)
    }
}

fn strongest(levels_db: &[f32]) -> f32 {
    levels_db.iter().copied().fold(f32::MIN, f32::max)
}

/// The median, if there are enough values for it.
fn agreed(values: impl Iterator<Item = f32>) -> Option<f32> {
    let values = Vec::from_iter(values);
    (values.len() >= WITNESSES).then(|| median(values))
}

/// Sets the controls that the takes show. They are in the order of their keys.
pub fn fit(takes: &[&Take], table: &KeyTable, patch: &mut Patch) {
    fit_holds(takes, patch);
    let pairs = takes.iter().flat_map(|it| it.observations.windows(2));
    if let Some(spread_db) =
        agreed(pairs.filter_map(|it| it[0].spread_db(&it[1]))).filter(|it| *it > LEAST_SPREAD_DB)
    {
        set(
            patch,
            Param::Life,
            (GUITARIST_LIFE * (spread_db / GUITARIST_SPREAD_DB).min(1.0)).round(),
        );
    }
    let all = || takes.iter().flat_map(|it| &it.observations);
    if let Some(seconds) = agreed(all().filter_map(|it| Some(it.damping?.seconds))) {
        set(patch, Param::Release, seconds);
    }
    if let Some(noise_db) = agreed(all().filter_map(Observation::release_noise_db)) {
        set(
            patch,
            Param::Noises,
            (USUAL_NOISES * decibels_to_gain(noise_db - USUAL_NOISE_DB).min(1.3)).round(),
        );
    }
    if let Some(key) = last_damper(takes, patch) {
        patch.set(Param::UndampedAbove, key.into());
    }
    if let Some(share) = tuning::stretch(takes, table) {
        set(patch, Param::Stretch, (100.0 * share).round());
    }
}

/// One held note is enough, as it has many periods of its vibrato.
fn fit_holds(takes: &[&Take], patch: &mut Patch) {
    let holds = || {
        takes
            .iter()
            .flat_map(|it| &it.observations)
            .filter_map(|it| it.hold)
    };
    if holds().next().is_none() {
        return;
    }
    let wander = median(holds().map(|it| it.wander_cents)) / VIOLINIST_WANDER_CENTS;
    set(
        patch,
        Param::Life,
        (VIOLINIST_LIFE * wander.min(1.0)).round(),
    );
    // Open strings and quick notes have none, so a third of the notes is enough.
    let vibrant = || holds().filter(|it| it.vibrato_cents > LEAST_VIBRATO_CENTS);
    if 3 * vibrant().count() >= holds().count() {
        patch.set(Param::AutoVibrato, AUTO_VIBRATO);
        set(
            patch,
            Param::VibratoDepth,
            (median(vibrant().map(|it| it.vibrato_cents)) / VIBRATO_SHARE).round(),
        );
        set(
            patch,
            Param::VibratoRate,
            median(vibrant().map(|it| it.vibrato_hertz)),
        );
    }
}

/// The highest key that is heard being damped, if most below it are too and several above it are not. Notes
/// that all ring out show no damper, but a piano has none on its top keys.
fn last_damper(takes: &[&Take], patch: &Patch) -> Option<u8> {
    let is_damped = |take: &&&Take| take.observations.iter().any(|it| it.damping.is_some());
    let damped = takes.iter().filter(is_damped);
    let heard = damped.clone().next_back().map(|it| it.key).filter(|last| {
        let below = takes.iter().filter(|it| it.key <= *last).count();
        *last >= LOWEST_LAST_DAMPER
            && 3 * damped.count() >= 2 * below
            && takes.len() - below > WITNESSES
    });
    let is_piano = patch.exciter() == Exciter::Hammer && takes.last()?.key > PIANO_LAST_DAMPER;
    heard.or(is_piano.then_some(PIANO_LAST_DAMPER))
}
