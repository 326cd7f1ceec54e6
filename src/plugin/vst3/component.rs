//! A VST3 plugin's life, its buses and its state, which is the JSON alone.

use std::io::{self, Read, Write};
use std::sync::atomic::Ordering;

use vst3::ComRef;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

use super::layer::{Layer, pass_on};
use super::results::result;
use crate::plugin::state;

impl<const IS_EFFECT: bool> IPluginBaseTrait for Layer<IS_EFFECT> {
    unsafe fn initialize(&self, context: *mut FUnknown) -> tresult {
        // SAFETY: the host passes null or one of its objects.
        self.host.set_context(unsafe { ComRef::from_raw(context) });
        kResultOk
    }

    unsafe fn terminate(&self) -> tresult {
        if let Some(editor) = &self.editor {
            editor.close();
        }
        self.host.tell_news();
        self.host.set_handler(None);
        self.host.set_context(None);
        kResultOk
    }
}

impl<const IS_EFFECT: bool> IComponentTrait for Layer<IS_EFFECT> {
    pass_on! {
        getControllerClassId(class: *mut TUID) -> tresult;
        setIoMode(mode: IoMode) -> tresult;
        getBusCount(media: MediaType, direction: BusDirection) -> int32;
        getBusInfo(media: MediaType, direction: BusDirection, index: int32, info: *mut BusInfo)
            -> tresult;
        getRoutingInfo(input: *mut RoutingInfo, output: *mut RoutingInfo) -> tresult;
    }

    unsafe fn activateBus(
        &self,
        media: MediaType,
        direction: BusDirection,
        index: int32,
        is_active: TBool,
    ) -> tresult {
        // SAFETY: the arguments are plain numbers.
        let result = unsafe { self.wrapper.activateBus(media, direction, index, is_active) };
        let input = (MediaTypes_::kAudio as i32, BusDirections_::kInput as i32);
        if result == kResultOk && (media, direction) == input {
            self.has_active_input
                .store(is_active != 0, Ordering::Relaxed);
        }
        result
    }

    unsafe fn setActive(&self, is_active: TBool) -> tresult {
        // Not every host says that it stops processing before it deactivates.
        if is_active == 0 {
            self.is_processing.store(false, Ordering::Relaxed);
        }
        // SAFETY: the argument is a plain number.
        unsafe { self.wrapper.setActive(is_active) }
    }

    unsafe fn setState(&self, stream: *mut IBStream) -> tresult {
        // SAFETY: the host passes null or a stream.
        let stream = unsafe { ComRef::from_raw(stream) };
        let is_loaded = stream.is_some_and(|it| state::load(self.params(), Stream(it)));
        if is_loaded {
            self.echoes.forget();
            self.has_new_state.store(true, Ordering::Relaxed);
            self.host.mark_loaded();
        }
        result(is_loaded)
    }

    unsafe fn getState(&self, stream: *mut IBStream) -> tresult {
        // SAFETY: the host passes null or a stream.
        let stream = unsafe { ComRef::from_raw(stream) };
        let both = stream.zip(state::save(self.params()));
        result(both.is_some_and(|(stream, json)| Stream(stream).write_all(&json).is_ok()))
    }
}

struct Stream<'a>(ComRef<'a, IBStream>);

impl Read for Stream<'_> {
    /// Hosts differ on whether a short read is an error, so only the count is believed.
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let (asked, mut count) = (bytes.len().try_into().unwrap_or(i32::MAX), 0);
        // SAFETY: `bytes` has room for what is asked.
        unsafe { self.0.read(bytes.as_mut_ptr().cast(), asked, &mut count) };
        state::transferred(Some(count.into()), bytes.len())
    }
}

impl Write for Stream<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // A host that leaves the count alone and reports no error has taken everything.
        let mut count = bytes.len().try_into().unwrap_or(i32::MAX);
        // SAFETY: `bytes` holds what is offered, and the host only reads it.
        let result = unsafe { (self.0).write(bytes.as_ptr().cast_mut().cast(), count, &mut count) };
        state::transferred((result == kResultOk).then_some(count.into()), bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
