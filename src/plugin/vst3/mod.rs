//! The layer between a VST3 host and nice-plug's wrapper, and its factory. It is `unsafe` because
//! it is the C++ interface.

// The SDK's constants begin with a small letter. They are signed on Windows, and unsigned elsewhere.
#![allow(non_upper_case_globals, clippy::unnecessary_cast)]

mod component;
mod controller;
mod echoes;
mod events;
mod expressions;
mod frame;
mod host;
mod inbox;
mod key_switches;
mod keys;
mod layer;
mod midi;
mod processor;
mod programs;
mod ramps;
mod results;
#[cfg(target_os = "linux")]
mod timer;
mod turns;
mod view;

use std::ffi::c_void;
use std::ptr;

use nice_plug::wrapper::vst3::PluginInfo;
use vst3::Steinberg::*;
use vst3::{Class, ComWrapper};

use self::layer::Layer;
use self::results::answer;
use super::Processor;

impl<const IS_EFFECT: bool> Processor<IS_EFFECT> {
    /// The factory of a bundle that holds this plugin alone. The caller owns the reference.
    #[doc(hidden)]
    pub fn vst3_factory() -> *mut c_void {
        let factory = ComWrapper::new(Factory::<IS_EFFECT>(PluginInfo::for_plugin::<Self>()));
        let factory = factory.to_com_ptr::<IPluginFactory>();
        factory.map_or(ptr::null_mut(), |factory| factory.into_raw().cast())
    }
}

struct Factory<const IS_EFFECT: bool>(PluginInfo);

impl<const IS_EFFECT: bool> Class for Factory<IS_EFFECT> {
    type Interfaces = (IPluginFactory, IPluginFactory2, IPluginFactory3);
}

impl<const IS_EFFECT: bool> IPluginFactoryTrait for Factory<IS_EFFECT> {
    unsafe fn getFactoryInfo(&self, info: *mut PFactoryInfo) -> tresult {
        // SAFETY: the host passes room for the answer.
        unsafe { answer(info, Some(self.0.create_factory_info())) }
    }

    unsafe fn countClasses(&self) -> int32 {
        1
    }

    unsafe fn getClassInfo(&self, index: int32, info: *mut PClassInfo) -> tresult {
        // SAFETY: the host passes room for the answer.
        unsafe { answer(info, (index == 0).then(|| self.0.create_class_info())) }
    }

    unsafe fn createInstance(
        &self,
        class: FIDString,
        interface: FIDString,
        object: *mut *mut c_void,
    ) -> tresult {
        // SAFETY: both ids have 16 bytes, and the host passes room for the answer.
        unsafe {
            let is_ours = class.cast::<[u8; 16]>().as_ref() == Some(self.0.cid);
            if !is_ours || interface.is_null() || object.is_null() {
                return kInvalidArgument;
            }
            let layer = ComWrapper::new(Layer::<IS_EFFECT>::new());
            layer.as_com_ref::<FUnknown>().map_or(kNoInterface, |it| {
                ((*(*it.as_ptr()).vtbl).queryInterface)(it.as_ptr(), interface.cast(), object)
            })
        }
    }
}

impl<const IS_EFFECT: bool> IPluginFactory2Trait for Factory<IS_EFFECT> {
    unsafe fn getClassInfo2(&self, index: int32, info: *mut PClassInfo2) -> tresult {
        // SAFETY: the host passes room for the answer.
        unsafe { answer(info, (index == 0).then(|| self.0.create_class_info_2())) }
    }
}

impl<const IS_EFFECT: bool> IPluginFactory3Trait for Factory<IS_EFFECT> {
    unsafe fn getClassInfoUnicode(&self, index: int32, info: *mut PClassInfoW) -> tresult {
        let class = (index == 0).then(|| self.0.create_class_info_unicode());
        // SAFETY: the host passes room for the answer.
        unsafe { answer(info, class) }
    }

    unsafe fn setHostContext(&self, _context: *mut FUnknown) -> tresult {
        kResultOk
    }
}
