//! An active plugin: the engine, fed with the host's blocks.

use std::ops::Range;

use nice_plug::prelude::{AudioIOLayout, Plugin, ProcessContext};

use super::events;
use crate::engine::Engine;
use crate::link::{AudioLink, HostParams};
use crate::patch::{Mode, Param};

/// The frames of a mono track rendered at a time.
const MONO_FRAMES: usize = 512;

pub struct Running {
    engine: Engine,
    has_mono_input: bool,
    is_bypassed: bool,
    /// Stands in for the right side on a mono track.
    spare: [f32; MONO_FRAMES],
}

/// The voices that the host may count on.
pub fn voice_count(params: &HostParams) -> u32 {
    let is_poly = params.modulated(Param::VoiceMode) == 0.0;
    if is_poly {
        params.modulated(Param::Polyphony) as u32
    } else {
        1
    }
}

impl Running {
    pub fn new(link: &mut AudioLink, rate: f32, layout: &AudioIOLayout) -> Self {
        let is_mono = |channels: Option<_>| channels.map(u32::from) == Some(1);
        let mut engine = link.new_engine(rate);
        engine.set_mono(is_mono(layout.main_output_channels));
        Self {
            engine,
            has_mono_input: is_mono(layout.main_input_channels),
            is_bypassed: false,
            spare: [0.0; MONO_FRAMES],
        }
    }

    pub fn latency_frames(&self) -> u32 {
        self.engine.latency_frames()
    }

    pub fn is_silent(&self) -> bool {
        !self.engine.is_sounding()
    }

    pub fn reset(&mut self, link: &mut AudioLink) {
        self.engine.reset();
        if link.is_editor_open() {
            link.show(&mut self.engine);
        }
    }

    /// Plays the first `frames` frames of `channels`, with each event at its own frame. The
    /// wrapper has already cut the host's block at every change of a parameter or of the clock.
    pub fn process<P: Plugin<SysExMessage = ()>>(
        &mut self,
        link: &mut AudioLink,
        channels: &mut [&mut [f32]],
        frames: usize,
        context: &mut impl ProcessContext<P>,
    ) {
        let has_moved = link.update_settings(&mut self.engine);
        match link.params.mode() {
            Mode::Instrument => {
                if has_moved {
                    context.set_current_voice_capacity(voice_count(&link.params));
                }
                let transport = events::transport(context.transport());
                self.engine.set_transport(transport);
            }
            Mode::Effect => {
                if self.is_bypassed != link.params.is_bypassed() {
                    self.is_bypassed = !self.is_bypassed;
                    self.engine.set_bypass(self.is_bypassed);
                }
            }
        }
        link.play_editor_events(&mut self.engine);

        // After this call the wrapper sends the editor's gestures, dated at the first frame, and
        // CLAP wants all that a plugin sends in order of time.
        let last_frame = if link.is_editor_open() {
            0
        } else {
            frames.saturating_sub(1)
        };
        let mut done = 0;
        while let Some(event) = context.next_event() {
            let frame = (event.timing() as usize).clamp(done, frames);
            if let Some(event) = events::translate(event, context.plugin_api()) {
                self.render(link, channels, done..frame);
                done = frame;
                self.engine.handle(event);
                self.report_ends(frame.min(last_frame), context);
            }
        }
        self.render(link, channels, done..frames);
        self.report_ends(last_frame, context);
    }

    #[inline]
    fn render(&mut self, link: &mut AudioLink, channels: &mut [&mut [f32]], span: Range<usize>) {
        match channels {
            _ if span.is_empty() => {}
            [left, right] => {
                let (left, right) = (&mut left[span.clone()], &mut right[span]);
                if self.has_mono_input {
                    right.copy_from_slice(left);
                }
                link.render(&mut self.engine, left, right);
            }
            [mono] => {
                for left in mono[span].chunks_mut(MONO_FRAMES) {
                    let right = &mut self.spare[..left.len()];
                    right.copy_from_slice(left);
                    link.render(&mut self.engine, left, right);
                }
            }
            _ => {}
        }
    }

    fn report_ends<P: Plugin<SysExMessage = ()>>(
        &mut self,
        frame: usize,
        context: &mut impl ProcessContext<P>,
    ) {
        while let Some(note) = self.engine.pop_ended() {
            // VST3 has no such event, and a CLAP host may have no room; neither harms the sound.
            let _ = context.try_send_event(events::note_end(note, frame));
        }
    }
}
