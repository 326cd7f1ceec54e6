//! An audio thread that plays a plugin at about the pace of a sound card.

use std::sync::{Arc, Mutex, MutexGuard};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use test_host::{Message, Player, Sent};

const BLOCK_FRAMES: usize = 480;

#[derive(Default)]
pub struct Log {
    /// The gestures and values from the plugin.
    pub sent: Vec<Sent>,
    pub peak: f32,
    waiting: Vec<(u32, Message)>,
    is_fed: bool,
    must_stop: bool,
}

pub struct Audio {
    log: Arc<Mutex<Log>>,
    thread: Option<JoinHandle<Player>>,
}

impl Audio {
    pub fn start(player: Player) -> Self {
        let log = Arc::<Mutex<Log>>::default();
        let shared = log.clone();
        let thread = Some(thread::spawn(move || play(player, &shared)));
        Self { log, thread }
    }

    pub fn log(&self) -> MutexGuard<'_, Log> {
        self.log.lock().unwrap()
    }

    pub fn send(&self, message: Message) {
        self.log().waiting.push((0, message));
    }

    /// Gives the plugin's input something like a drum, or silence.
    #[cfg(target_os = "linux")]
    pub fn feed(&self, is_fed: bool) {
        self.log().is_fed = is_fed;
    }

    /// Returns the player, unless the thread has failed.
    pub fn stop(&mut self) -> Option<Player> {
        self.log.lock().ok()?.must_stop = true;
        self.thread.take()?.join().ok()
    }
}

fn play(mut player: Player, log: &Mutex<Log>) -> Player {
    let (mut drum, mut due) = (Drum::default(), Instant::now());
    loop {
        let mut log = log.lock().unwrap();
        if log.must_stop {
            return player;
        }
        let level = f32::from(log.is_fed);
        let input = [(); BLOCK_FRAMES].map(|()| level * drum.next_sample());
        let messages = std::mem::take(&mut log.waiting);
        let output = player.play_block(BLOCK_FRAMES, &messages, [&input; 2]);
        for sample in output.unwrap().concat() {
            assert!(sample.is_finite());
            log.peak = log.peak.max(sample.abs());
        }
        let sent = player.sent.drain(..);
        log.sent
            .extend(sent.filter(|it| !matches!(it, Sent::NoteEnd(_))));
        drop(log);
        due += Duration::from_secs_f64(BLOCK_FRAMES as f64 / player.rate);
        thread::sleep(due.saturating_duration_since(Instant::now()));
    }
}

/// Bursts of darkened noise.
#[derive(Default)]
struct Drum {
    frame: u32,
    noise: u32,
    dark: f32,
}

impl Drum {
    fn next_sample(&mut self) -> f32 {
        self.frame = (self.frame + 1) % 6000;
        self.noise = self
            .noise
            .wrapping_mul(1_664_525)
            .wrapping_add(1_013_904_223);
        let white = self.noise as f32 / u32::MAX as f32 - 0.5;
        self.dark += 0.04 * (white - self.dark);
        (2.0 * self.dark + 0.03 * white) * (-(self.frame as f32) / 4000.0).exp()
    }
}
