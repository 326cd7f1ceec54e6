//! The audio thread's side of a plugin.

use std::time::{Duration, Instant};

use clack_extensions::params::PluginParams;
use clack_host::prelude::*;
use clack_host::process::PluginAudioProcessor;

use crate::threads::as_audio_thread;
use crate::{Clock, Error, Host, Message, Result, Sent, Timed};

/// The left and the right samples. A mono plugin leaves the right side empty.
pub type Stereo = [Vec<f32>; 2];

/// How many channels a plugin's present layout has.
#[derive(Clone, Copy)]
pub(crate) struct Channels {
    pub inputs: usize,
    pub outputs: usize,
}

/// The audio thread's side of a plugin. It may be lent to another thread.
pub struct Player {
    pub(crate) processor: PluginAudioProcessor<Host>,
    channels: Channels,
    /// Frames a second.
    pub rate: f64,
    /// The frames in each block of [`Player::play_with`].
    pub block_frames: usize,
    /// The transport at the next frame, if the host gives one.
    pub clock: Option<Clock>,
    /// What the plugin has sent, oldest first.
    pub sent: Vec<Sent>,
    /// What the last block returned.
    pub status: ProcessStatus,
    /// The time that the plugin took for the last block.
    pub spent: Duration,
}

impl Player {
    /// The longest block that a plugin is activated for.
    pub const MAX_FRAMES: usize = 8192;

    pub(crate) fn new(
        processor: PluginAudioProcessor<Host>,
        channels: Channels,
        rate: f64,
    ) -> Self {
        Self {
            processor,
            channels,
            rate,
            block_frames: 512,
            clock: None,
            sent: Vec::new(),
            status: ProcessStatus::Sleep,
            spent: Duration::ZERO,
        }
    }

    /// Stops processing, as a host does with a quiet plugin. The next block starts it again.
    pub fn sleep(&mut self) {
        as_audio_thread(|| self.processor.ensure_processing_stopped());
    }

    /// Asks the plugin to forget what it has played.
    pub fn reset(&mut self) {
        as_audio_thread(|| self.processor.reset());
    }

    pub(crate) fn flush(&mut self, params: PluginParams, events: &EventBuffer) {
        let mut sent = EventBuffer::new();
        as_audio_thread(|| {
            let mut plugin = self.processor.plugin_handle();
            params.flush_active(&mut plugin, &events.as_input(), &mut sent.as_output());
        });
        self.sent.extend(sent.iter().filter_map(Sent::from_event));
    }

    /// Plays for a time, from whose start the messages count. Silence follows the input's end.
    pub fn play_with(&mut self, seconds: f64, timed: &[Timed], input: &Stereo) -> Result<Stereo> {
        let rate = self.rate;
        let to_frame = |seconds: f64| (seconds * rate).round() as usize;
        let mut pending: Vec<_> = timed.iter().map(|&(at, it)| (to_frame(at), it)).collect();
        pending.sort_by_key(|&(frame, _)| frame);
        let mut pending = pending.into_iter().peekable();
        let mut output = Stereo::default();
        for start in (0..to_frame(seconds)).step_by(self.block_frames) {
            let end = to_frame(seconds).min(start + self.block_frames);
            let due = std::iter::from_fn(|| pending.next_if(|&(frame, _)| frame < end));
            let due: Vec<_> = due.map(|(at, it)| ((at - start) as u32, it)).collect();
            let input = input.each_ref().map(|it| it.get(start..).unwrap_or(&[]));
            let block = self.play_block(end - start, &due, input)?;
            for (side, block) in output.iter_mut().zip(block) {
                side.extend(block);
            }
        }
        Ok(output)
    }

    /// Plays one block of any length, with each message at the frame given, in the order given.
    pub fn play_block(
        &mut self,
        frames: usize,
        messages: &[(u32, Message)],
        input: [&[f32]; 2],
    ) -> Result<Stereo> {
        let Channels { inputs, outputs } = self.channels;
        let mut input: Stereo = input.map(|side| {
            let padded = side.iter().copied().chain(std::iter::repeat(0.0));
            padded.take(frames).collect()
        });
        // A frame that the plugin does not write shows up as not a number.
        let mut output: Stereo =
            [0, 1].map(|side| vec![f32::NAN; frames * (side < outputs) as usize]);
        let (mut events, mut sent) = (EventBuffer::new(), EventBuffer::new());
        for &(frame, message) in messages {
            message.push_to(&mut events, frame);
        }

        let mut ports = [(); 2].map(|()| AudioPorts::with_capacity(2, 1));
        let [input_ports, output_ports] = &mut ports;
        let input_channels = input.iter_mut().take(inputs).map(InputChannel::variable);
        let input = input_ports.with_input_buffers((inputs > 0).then(|| AudioPortBuffer {
            latency: 0,
            channels: AudioPortBufferType::f32_input_only(input_channels),
        }));
        let output_channels = output.iter_mut().take(outputs).map(Vec::as_mut_slice);
        let mut buffers = output_ports.with_output_buffers([AudioPortBuffer {
            latency: 0,
            channels: AudioPortBufferType::f32_output_only(output_channels),
        }]);
        let clock = self.clock.map(|clock| clock.to_event(0));
        self.status = as_audio_thread(|| {
            let (events, sent) = (events.as_input(), &mut sent.as_output());
            let started = self.processor.ensure_processing_started()?;
            let start = Instant::now();
            let status = started.process(&input, &mut buffers, &events, sent, None, clock.as_ref());
            self.spent = start.elapsed();
            status
        })
        .map_err(Error::from_cause)?;

        if !sent.iter().is_sorted_by_key(|event| event.header().time()) {
            return Err(Error("it sent events out of order".into()));
        }
        self.sent.extend(sent.iter().filter_map(Sent::from_event));
        self.run_clock(frames, messages);
        Ok(output)
    }

    fn run_clock(&mut self, frames: usize, messages: &[(u32, Message)]) {
        let mut since = 0;
        for &(frame, message) in messages {
            if let Message::Clock(clock) = message {
                (self.clock, since) = (Some(clock), frame as usize);
            }
        }
        if let Some(clock) = &mut self.clock {
            clock.advance(frames.saturating_sub(since) as f64 / self.rate);
        }
    }
}
