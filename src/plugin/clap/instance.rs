//! The wrapper's table of functions, with three of them replaced.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use clap_sys::audio_buffer::clap_audio_buffer;
use clap_sys::host::clap_host;
use clap_sys::plugin::clap_plugin;
use clap_sys::process::{CLAP_PROCESS_ERROR, clap_process, clap_process_status};
use nice_plug::prelude::ClapPlugin;
use nice_plug::wrapper::clap::Wrapper;

use super::Bridge;
use super::events::MendedEvents;

#[repr(C)]
struct Instance {
    /// What the host holds. It comes first, so that its address is the instance's. The wrapper
    /// finds itself through `plugin_data`, so its functions work on this copy too.
    shown: clap_plugin,
    wrapped: clap_plugin,
    bridge: Arc<Bridge>,
}

/// # Safety
///
/// `host` is valid until the instance is destroyed.
pub unsafe fn create<P: ClapPlugin>(
    host: *const clap_host,
    latency_frames: u32,
) -> *const clap_plugin {
    // SAFETY: the caller's promise.
    let (bridge, wrapper) = unsafe { (Bridge::offer(&*host), Wrapper::<P>::new(host)) };
    // If it first learned the latency at activation, it would ask the host to activate it again.
    (wrapper.current_latency).store(latency_frames, Ordering::SeqCst);
    let wrapped = *wrapper.clap_plugin.borrow();
    // The wrapper's `destroy` takes this reference back.
    let _ = Arc::into_raw(wrapper);
    let shown = clap_plugin {
        destroy: Some(destroy),
        process: Some(process),
        on_main_thread: Some(on_main_thread),
        ..wrapped
    };
    let instance = Instance {
        shown,
        wrapped,
        bridge,
    };
    Box::into_raw(Box::new(instance)).cast()
}

unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    // SAFETY: the host passes what `create` returned, for the last time.
    unsafe {
        let instance = Box::from_raw(plugin.cast::<Instance>().cast_mut());
        if let Some(destroy) = instance.wrapped.destroy {
            destroy(&instance.wrapped);
        }
    }
}

unsafe extern "C" fn on_main_thread(plugin: *const clap_plugin) {
    // SAFETY: the host passes what `create` returned.
    unsafe {
        let instance = &*plugin.cast::<Instance>();
        instance.bridge.on_main_thread();
        if let Some(on_main_thread) = instance.wrapped.on_main_thread {
            on_main_thread(plugin);
        }
    }
}

unsafe extern "C" fn process(
    plugin: *const clap_plugin,
    block: *const clap_process,
) -> clap_process_status {
    // SAFETY: the host passes what `create` returned, and a block that is valid for this call.
    // The mended events and the spare frame outlive the wrapper's use of them.
    unsafe {
        let instance = &*plugin.cast::<Instance>();
        let (Some(process), Some(&(mut block))) = (instance.wrapped.process, block.as_ref()) else {
            return CLAP_PROCESS_ERROR;
        };
        let (frames, rate) = (block.frames_count, instance.bridge.rate());
        let events = (block.in_events.as_ref()).map(|host| MendedEvents::new(host, frames, rate));
        if let Some(events) = &events {
            block.in_events = events.as_list();
        }
        if frames > 0 || block.audio_outputs_count == 0 {
            return process(plugin, &block);
        }

        // The wrapper drops the events of an empty block, and with them the ends of notes. It
        // gets one spare frame, which the processor leaves alone.
        let Some(&(mut output)): Option<&clap_audio_buffer> = block.audio_outputs.as_ref() else {
            return CLAP_PROCESS_ERROR;
        };
        let (mut left, mut right) = (0.0, 0.0);
        let mut channels = [&raw mut left, &raw mut right];
        output.data32 = channels.as_mut_ptr();
        output.channel_count = output.channel_count.min(2);
        block.audio_outputs = &mut output;
        block.audio_inputs_count = 0;
        block.frames_count = 1;
        instance.bridge.set_block_empty(true);
        let status = process(plugin, &block);
        instance.bridge.set_block_empty(false);
        status
    }
}
