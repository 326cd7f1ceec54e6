//! A CLAP plugin's main table of functions. Initialising and activating are left to the wrapper.

use std::ffi::{c_char, c_void};
use std::ptr;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};

use clap_sys::audio_buffer::clap_audio_buffer;
use clap_sys::host::clap_host;
use clap_sys::plugin::clap_plugin;
use clap_sys::process::*;
use nice_plug::prelude::PluginApi;
use nice_plug::wrapper::clap::Wrapper;

use super::events::{self, Incoming, Outgoing};
use super::extensions;
use super::host::{Host, STAND_IN};
use super::layer::{Layer, Mended, voice_count};
use crate::plugin::Processor;
use crate::plugin::buffers::{Buffers, silence_spare};
use crate::plugin::embedded::Embedded;
use crate::plugin::foreign::{array, c_str};
use crate::plugin::instance::Instance;
use crate::plugin::message::Report;

/// # Safety
///
/// `host` is valid until the plugin is destroyed.
pub unsafe fn create<const IS_EFFECT: bool>(host: *const clap_host) -> *const clap_plugin {
    // SAFETY: the caller's promise.
    let host = Arc::new(unsafe { Host::new(host) });
    let (instance, editor) = Instance::new(Processor::<IS_EFFECT>::MODE, Some(host.clone()));
    // SAFETY: the stand-in is static.
    let wrapper = instance.wrap(|| unsafe { Wrapper::<Processor<IS_EFFECT>>::new(&STAND_IN) });
    let wrapped = *wrapper.clap_plugin.borrow();
    // The wrapper's `destroy` takes this reference back.
    let _ = Arc::into_raw(wrapper);
    let mut layer = Layer {
        shown: clap_plugin {
            destroy: Some(destroy),
            start_processing: Some(start_processing),
            stop_processing: Some(stop_processing),
            reset: Some(reset),
            process: Some(process),
            get_extension: Some(extension),
            on_main_thread: Some(on_main_thread),
            ..wrapped
        },
        wrapped,
        mended: Mended::default(),
        editor: Embedded::new(editor, PluginApi::Clap),
        told_voices: AtomicU32::new(voice_count(&instance.params)),
        instance,
        host,
        latency_frames: Processor::<IS_EFFECT>::LATENCY_FRAMES,
        told_names: AtomicBool::new(false),
        may_sleep: AtomicBool::new(true),
    };
    layer.mended = extensions::mend(&layer);
    Box::into_raw(Box::new(layer)).cast()
}

unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    if plugin.is_null() {
        return;
    }
    // SAFETY: the host passes what `create` returned, for the last time.
    unsafe {
        let layer = Box::from_raw(plugin.cast::<Layer>().cast_mut());
        if let Some(destroy) = layer.wrapped.destroy {
            destroy(&layer.wrapped);
        }
    }
}

/// The wrapper would reset here, and so lift the pedal whenever a host rests the plugin.
extern "C" fn start_processing(_plugin: *const clap_plugin) -> bool {
    true
}

/// What sounds as the host stops would be stale when it starts again.
unsafe extern "C" fn stop_processing(plugin: *const clap_plugin) {
    // SAFETY: the host passes what `create` returned.
    if let Some(layer) = unsafe { Layer::of(plugin) }
        && !layer.may_sleep.load(Ordering::Relaxed)
    {
        layer.instance.interrupt();
    }
}

unsafe extern "C" fn reset(plugin: *const clap_plugin) {
    // SAFETY: the host passes what `create` returned.
    if let Some(layer) = unsafe { Layer::of(plugin) } {
        layer.instance.reset();
    }
}

unsafe extern "C" fn process(
    plugin: *const clap_plugin,
    block: *const clap_process,
) -> clap_process_status {
    // SAFETY: the host passes what `create` returned, and a block in which every pointer is null
    // or leads to as much as its count says, for the length of this call.
    unsafe {
        let (Some(layer), Some(block)) = (Layer::of(plugin), block.as_ref()) else {
            return CLAP_PROCESS_ERROR;
        };
        let (params, frames) = (layer.params(), block.frames_count as usize);
        let channels = |bus: &clap_audio_buffer| array(bus.data32, bus.channel_count);
        let input = array(block.audio_inputs, block.audio_inputs_count).first();
        let outputs = array(block.audio_outputs, block.audio_outputs_count);
        let [input, output] = [input, outputs.first()].map(|bus| bus.map_or(&[][..], channels));
        let sent = Outgoing::new(block.out_events);
        sent.edits(params);
        let received = Incoming::new(block.in_events);
        let outcome = layer.instance.play(
            Buffers::new(frames, input, output),
            block.transport.as_ref().and_then(events::clock),
            |take| received.feed(params, take),
            |frame, report| match report {
                Report::NoteEnd(note) => sent.note_end(frame, note),
                Report::Setting(slot, normalized) => sent.setting(frame, slot, normalized),
            },
        );
        silence_spare(frames, outputs.iter().map(channels));
        for bus in 0..outputs.len() {
            (*block.audio_outputs.add(bus)).constant_mask = 0;
        }

        let Some(outcome) = outcome else {
            return CLAP_PROCESS_ERROR;
        };
        if outcome.has_moved_parameter {
            layer.follow_keyboard();
        }
        layer.may_sleep.store(outcome.may_sleep, Ordering::Relaxed);
        if outcome.may_sleep {
            CLAP_PROCESS_CONTINUE_IF_NOT_QUIET
        } else {
            CLAP_PROCESS_CONTINUE
        }
    }
}

unsafe extern "C" fn extension(plugin: *const clap_plugin, id: *const c_char) -> *const c_void {
    // SAFETY: the host passes what `create` returned, and a C string.
    match unsafe { (Layer::of(plugin), c_str(id)) } {
        (Some(layer), Some(id)) => extensions::find(layer, id).unwrap_or(ptr::null()),
        _ => ptr::null(),
    }
}

unsafe extern "C" fn on_main_thread(plugin: *const clap_plugin) {
    // SAFETY: the host passes what `create` returned.
    if let Some(layer) = unsafe { Layer::of(plugin) } {
        layer.host.on_main_thread();
        if let Some(editor) = &layer.editor {
            editor.idle();
        }
    }
}
