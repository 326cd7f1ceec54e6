//! A VST3 plugin's blocks.

use std::sync::atomic::Ordering;

use vst3::ComRef;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

use super::events;
use super::layer::{Layer, pass_on};
use crate::plugin::Processor;
use crate::plugin::buffers::{Buffers, silence_spare};
use crate::plugin::foreign::array;
use crate::plugin::instance::ENDLESS_TAIL;
use crate::plugin::message::Report;

const SINGLE_PRECISION: i32 = SymbolicSampleSizes_::kSample32 as i32;
const OFFLINE: i32 = ProcessModes_::kOffline as i32;

impl<const IS_EFFECT: bool> IAudioProcessorTrait for Layer<IS_EFFECT> {
    pass_on! {
        getBusArrangement(direction: BusDirection, index: int32, speakers: *mut SpeakerArrangement)
            -> tresult;
        canProcessSampleSize(size: int32) -> tresult;
    }

    /// The wrapper refuses a null list of inputs, which is what an instrument may be given.
    unsafe fn setBusArrangements(
        &self,
        inputs: *mut SpeakerArrangement,
        input_count: int32,
        outputs: *mut SpeakerArrangement,
        output_count: int32,
    ) -> tresult {
        let mut none = SpeakerArr::kEmpty;
        let inputs = if input_count == 0 { &mut none } else { inputs };
        // SAFETY: the lists are null or as long as their counts say.
        unsafe { (self.wrapper).setBusArrangements(inputs, input_count, outputs, output_count) }
    }

    unsafe fn getLatencySamples(&self) -> uint32 {
        Processor::<IS_EFFECT>::LATENCY_FRAMES
    }

    unsafe fn getTailSamples(&self) -> uint32 {
        ENDLESS_TAIL
    }

    /// Blocks of any length are played, so the wrapper needs no room for the longest.
    unsafe fn setupProcessing(&self, setup: *mut ProcessSetup) -> tresult {
        // SAFETY: the host passes null or its set-up.
        unsafe {
            match setup.as_ref() {
                None => kInvalidArgument,
                Some(setup) if setup.symbolicSampleSize != SINGLE_PRECISION => kResultFalse,
                Some(&setup) => self.wrapper.setupProcessing(&mut ProcessSetup {
                    maxSamplesPerBlock: 1,
                    ..setup
                }),
            }
        }
    }

    /// The tails go, as VST3 asks. The pedals and wheels stay, as no host sends them again.
    unsafe fn setProcessing(&self, is_on: TBool) -> tresult {
        let was_on = self.is_processing.swap(is_on != 0, Ordering::Relaxed);
        if is_on != 0 && !was_on {
            self.instance.interrupt();
        }
        kResultOk
    }

    unsafe fn process(&self, block: *mut ProcessData) -> tresult {
        // SAFETY: the host passes a block in which every pointer is null or leads to as much as
        // its count says, for the length of this call.
        unsafe {
            let (Some(block), Some(mut inbox)) = (block.as_ref(), self.inbox.try_lock()) else {
                return kInvalidArgument;
            };
            let frames = usize::try_from(block.numSamples).unwrap_or(0);
            // A host that only flushes parameters need not fill in the rest.
            if frames > 0 && block.symbolicSampleSize != SINGLE_PRECISION {
                return kInvalidArgument;
            }
            if frames > 0 {
                self.instance.set_exporting(block.processMode == OFFLINE);
            }
            let buses = |first, count| array(first, if frames > 0 { count } else { 0 });
            let channels =
                |bus: &AudioBusBuffers| array(bus.__field0.channelBuffers32, bus.numChannels);
            let has_input = IS_EFFECT && self.has_active_input.load(Ordering::Relaxed);
            let input = buses(block.inputs, if has_input { block.numInputs } else { 0 }).first();
            let outputs = buses(block.outputs, block.numOutputs);
            let [input, output] = [input, outputs.first()].map(|bus| bus.map_or(&[][..], channels));
            let queues = ComRef::from_raw(block.inputParameterChanges);
            let notes = ComRef::from_raw(block.inputEvents);
            let clock = block.processContext.as_ref().and_then(events::clock);
            let restored = self.restored_program(frames, clock);
            self.instance.play(
                Buffers::new(frames, input, output),
                clock,
                |take| {
                    inbox.feed(
                        queues,
                        notes,
                        frames,
                        self.params(),
                        &mut |frame, message| {
                            if frame > 0 || Some(message) != restored {
                                take(frame, message);
                            }
                        },
                    )
                },
                |frame, report| match report {
                    // VST3 has no word for the end of a note.
                    Report::NoteEnd(_) => {}
                    Report::Setting(slot, normalized) => {
                        let sent = ComRef::from_raw(block.outputParameterChanges);
                        events::send_value(sent, frame, slot, normalized);
                    }
                },
            );
            self.echoes.forget();
            silence_spare(frames, outputs.iter().map(channels));
            for bus in 0..outputs.len() {
                (*block.outputs.add(bus)).silenceFlags = 0;
            }
            kResultOk
        }
    }
}

impl<const IS_EFFECT: bool> IProcessContextRequirementsTrait for Layer<IS_EFFECT> {
    pass_on! {
        getProcessContextRequirements() -> uint32;
    }
}
