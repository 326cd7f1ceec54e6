//! A small VST3 host. It is `unsafe` because it is the C++ interface, and it panics at whatever
//! it does not expect, as only tests use it.

// The SDK's constants are signed on Windows and unsigned elsewhere.
#![allow(clippy::unnecessary_cast)]

mod callbacks;
mod lists;
mod parameters;
mod view;

use std::ffi::c_void;
use std::path::Path;
use std::{mem, ptr};

use libloading::Library;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{ComPtr, ComWrapper, Interface};

pub use self::callbacks::{Callbacks, Heard};
pub use self::lists::Input;
use self::lists::{Changes, Events, Stream};
pub use self::parameters::text;
pub use self::view::View;
use crate::threads::as_audio_thread;
use crate::{Stereo, Wiring};

/// One instance of a VST3 plugin. The thread that opens it is its UI thread.
pub struct Plugin {
    /// For the calls that this host does not wrap.
    pub component: ComPtr<IComponent>,
    /// Likewise.
    pub processor: ComPtr<IAudioProcessor>,
    /// Likewise.
    pub controller: ComPtr<IEditController>,
    /// What the plugin has asked for.
    pub callbacks: ComWrapper<Callbacks>,
    /// The parameters that the plugin has set in its blocks, oldest first.
    pub sent: Vec<(u32, f64)>,
    /// Whether blocks are played as for an export.
    pub is_offline: bool,
    /// Dropped last, as the others lead into it.
    _library: Library,
}

/// An object of this host, as a pointer that is valid for as long as the object.
fn lend<I: Interface>(object: &ComWrapper<impl vst3::Class>) -> *mut I {
    object.as_com_ref::<I>().expect("its interface").as_ptr()
}

impl Plugin {
    /// Loads the first plugin of a library, inactive.
    pub fn open(path: &Path) -> Self {
        // SAFETY: this host is given Tautline's own plugins, and makes VST3's calls in its order.
        unsafe {
            let library = Library::new(path).unwrap();
            let entry =
                library.get::<extern "system" fn() -> *mut IPluginFactory>(b"GetPluginFactory");
            let factory = ComPtr::from_raw(entry.unwrap()()).unwrap();
            let (mut class, mut object) = (mem::zeroed(), ptr::null_mut::<c_void>());
            assert_eq!(factory.getClassInfo(0, &mut class), kResultOk);
            factory.createInstance(class.cid.as_ptr(), IComponent_iid.as_ptr(), &mut object);
            let component = ComPtr::<IComponent>::from_raw(object.cast()).unwrap();
            assert_eq!(component.initialize(ptr::null_mut()), kResultOk);
            let controller: ComPtr<IEditController> = component.cast().unwrap();
            let callbacks = ComWrapper::new(Callbacks::new());
            controller.setComponentHandler(lend(&callbacks));
            Self {
                processor: component.cast().unwrap(),
                component,
                controller,
                callbacks,
                sent: Vec::new(),
                is_offline: false,
                _library: library,
            }
        }
    }

    /// Offers a number of input and of output channels, and returns whether the plugin agrees.
    pub fn arrange(&self, inputs: usize, outputs: usize) -> bool {
        let speakers = [SpeakerArr::kEmpty, SpeakerArr::kMono, SpeakerArr::kStereo];
        let (mut input, mut output) = (speakers[inputs], speakers[outputs]);
        let buses = i32::from(inputs > 0);
        // SAFETY: both lists are as long as their counts say.
        unsafe {
            (self.processor).setBusArrangements(&mut input, buses, &mut output, 1) == kResultOk
        }
    }

    /// Activates the plugin and starts processing. Like some DAWs, it then sends every controller's default.
    pub fn start(&mut self, rate: f64) {
        let mut setup = ProcessSetup {
            processMode: ProcessModes_::kRealtime as i32,
            symbolicSampleSize: SymbolicSampleSizes_::kSample32 as i32,
            maxSamplesPerBlock: 1 << 20,
            sampleRate: rate,
        };
        // SAFETY: these are VST3's calls in its order.
        unsafe {
            assert_eq!(self.processor.setupProcessing(&mut setup), kResultOk);
            assert_eq!(self.component.setActive(1), kResultOk);
        }
        self.set_processing(true);
        self.play(0, &self.resting_controllers());
    }

    /// Starts or stops processing, as hosts do around a jump or a pause.
    pub fn set_processing(&self, is_on: bool) {
        // SAFETY: the argument is a plain number.
        unsafe { self.processor.setProcessing(is_on.into()) };
    }

    /// Plays one block in stereo with no input signal, each item at the frame given.
    pub fn play(&mut self, frames: usize, items: &[(i32, Input)]) -> Stereo {
        let mut wiring = Wiring::stereo(frames);
        self.play_through(&mut wiring, items);
        [0, 1].map(|side| wiring.output(0, side).to_vec())
    }

    /// Plays one block through any buses at all.
    pub fn play_through(&mut self, wiring: &mut Wiring, items: &[(i32, Input)]) {
        let frames = wiring.frames as i32;
        let [mut inputs, mut outputs] = wiring.buses(|channels, count| AudioBusBuffers {
            numChannels: count as i32,
            silenceFlags: 0,
            __field0: AudioBusBuffers__type0 {
                channelBuffers32: channels,
            },
        });
        let (changes, events) = (Changes::of(items), Events::of(items));
        let sent = Changes::of(&[]);
        let modes = [ProcessModes_::kRealtime, ProcessModes_::kOffline];
        let mut block = ProcessData {
            processMode: modes[usize::from(self.is_offline)] as i32,
            symbolicSampleSize: SymbolicSampleSizes_::kSample32 as i32,
            numSamples: frames,
            numInputs: inputs.count as i32,
            numOutputs: outputs.count as i32,
            inputs: inputs.as_mut_ptr(),
            outputs: outputs.as_mut_ptr(),
            inputParameterChanges: lend(&changes),
            outputParameterChanges: lend(&sent),
            inputEvents: lend(&events),
            outputEvents: ptr::null_mut(),
            processContext: ptr::null_mut(),
        };
        // SAFETY: all that the block points to outlives the call.
        let result = as_audio_thread(|| unsafe { self.processor.process(&mut block) });
        assert_eq!(result, kResultOk);
        self.sent.extend(sent.points());
    }

    /// A parameter's travel.
    pub fn value(&self, id: u32) -> f64 {
        // SAFETY: the argument is a plain number.
        unsafe { self.controller.getParamNormalized(id) }
    }

    /// The state, as a project would store it.
    pub fn save(&self) -> Vec<u8> {
        let stream = Stream::of(&[]);
        // SAFETY: the stream outlives the call.
        assert_eq!(unsafe { self.component.getState(lend(&stream)) }, kResultOk);
        stream.bytes()
    }

    /// Returns whether the plugin has taken a state.
    pub fn load(&self, bytes: &[u8]) -> bool {
        // SAFETY: the stream outlives the call.
        unsafe { self.component.setState(lend(&Stream::of(bytes))) == kResultOk }
    }
}

impl Drop for Plugin {
    fn drop(&mut self) {
        self.set_processing(false);
        // SAFETY: these are VST3's calls in its order.
        unsafe {
            self.component.setActive(0);
            self.component.terminate();
        }
    }
}
