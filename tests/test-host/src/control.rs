//! The main thread's side of a plugin: parameters, state and ports.

use std::ffi::CString;
use std::path::Path;

use clack_extensions::audio_ports::{AudioPortInfoBuffer, PluginAudioPorts};
use clack_extensions::audio_ports_config::{AudioPortsConfigBuffer, PluginAudioPortsConfig};
use clack_extensions::latency::PluginLatency;
use clack_extensions::params::{ParamInfoBuffer, ParamInfoFlags, PluginParams};
use clack_extensions::remote_controls::{PluginRemoteControls, RemoteControlsPageBuffer};
use clack_extensions::state::PluginState;
use clack_extensions::voice_info::{PluginVoiceInfo, VoiceInfo};
use clack_host::extensions::{Extension, PluginExtensionSide};
use clack_host::prelude::*;

use crate::callbacks::MainThread;
use crate::player::Channels;
use crate::{Callbacks, Error, Host, Message, Result};

/// The number under which hosts store the parameter with a textual id.
pub fn param_id(id: &str) -> u32 {
    let hash = |hash: u32, byte| hash.wrapping_mul(31).wrapping_add(u32::from(byte));
    id.bytes().fold(0, hash) & (u32::MAX >> 1)
}

/// A parameter, as a plugin declares it. Its lowest value is zero.
#[derive(Clone, Debug)]
pub struct ParamInfo {
    /// See [`param_id`].
    pub id: u32,
    /// What a host shows.
    pub name: String,
    /// The folder in which a host lists it.
    pub group: String,
    /// The highest value.
    pub max: f64,
    /// The value in a new instance.
    pub default: f64,
    /// Stepped, bypass and so on.
    pub flags: ParamInfoFlags,
}

/// The main thread's side of a plugin.
pub struct Control {
    /// For the extensions that this host does not wrap.
    pub instance: PluginInstance<Host>,
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

impl Control {
    pub(crate) fn open(path: &Path) -> Result<Self> {
        // SAFETY: loading a library runs its code; this host is given Tautline's own plugins.
        let entry = unsafe { PluginEntry::load(path) }.map_err(Error::from_cause)?;
        let id = (entry.get_plugin_factory())
            .and_then(|factory| factory.plugin_descriptors().next()?.id())
            .ok_or_else(|| Error("the file holds no plugin".into()))?;
        let info = HostInfo::new("test-host", "Tautline", "", env!("CARGO_PKG_VERSION"))
            .map_err(Error::from_cause)?;
        let instance =
            PluginInstance::new(|_| Callbacks::new(), |it| MainThread(it), &entry, id, &info)
                .map_err(Error::from_cause)?;
        Ok(Self { instance })
    }

    /// One of the plugin's extensions.
    pub fn extension<E: Extension<ExtensionSide = PluginExtensionSide>>(&self) -> Result<E> {
        (self.instance.plugin_shared_handle().get_extension())
            .ok_or_else(|| Error(format!("it lacks {}", std::any::type_name::<E>())))
    }

    pub(crate) fn callbacks(&self) -> &Callbacks {
        self.instance.access_shared_handler(|callbacks| callbacks)
    }

    /// Gives the plugin the main thread, if it has asked for it.
    pub fn idle(&mut self) {
        if self.callbacks().take_wish_for_main_thread() {
            self.instance.call_on_main_thread_callback();
        }
    }

    /// Every parameter, in the plugin's order.
    pub fn params(&mut self) -> Result<Vec<ParamInfo>> {
        let params: PluginParams = self.extension()?;
        let (plugin, mut buffer) = (self.instance.plugin_handle(), ParamInfoBuffer::new());
        let read = |index| {
            let info = params.get_info(&plugin, index, &mut buffer)?;
            Some(ParamInfo {
                id: info.id.get(),
                name: text(info.name),
                group: text(info.module),
                max: info.max_value,
                default: info.default_value,
                flags: info.flags,
            })
        };
        Ok((0..params.count(&plugin)).filter_map(read).collect())
    }

    /// A parameter's value in the host's range.
    pub fn value(&mut self, id: u32) -> Result<f64> {
        let params: PluginParams = self.extension()?;
        (params.get_value(&self.instance.plugin_handle(), ClapId::new(id)))
            .ok_or_else(|| Error(format!("it has no parameter {id}")))
    }

    /// How the plugin shows a value of a parameter.
    pub fn to_text(&mut self, id: u32, value: f64) -> Result<String> {
        let params: PluginParams = self.extension()?;
        let (plugin, mut buffer) = (self.instance.plugin_handle(), [0; 256]);
        let shown = params.value_to_text(&plugin, ClapId::new(id), value, &mut buffer);
        Ok(text(shown.map_err(Error::from_cause)?))
    }

    /// The value that a user means by a text.
    pub fn to_value(&mut self, id: u32, typed: &str) -> Result<f64> {
        let params: PluginParams = self.extension()?;
        let text = CString::new(typed).map_err(Error::from_cause)?;
        (params.text_to_value(&self.instance.plugin_handle(), ClapId::new(id), &text))
            .ok_or_else(|| Error(format!("parameter {id} does not take \"{typed}\"")))
    }

    /// How the plugin shows the present value of the parameter with a textual id.
    pub fn shown(&mut self, id: &str) -> Result<String> {
        let value = self.value(param_id(id))?;
        self.to_text(param_id(id), value)
    }

    /// The message that sets the parameter with a textual id to what a user has typed.
    pub fn typed(&mut self, id: &str, typed: &str) -> Result<Message> {
        let value = self.to_value(param_id(id), typed);
        let value = value.map_err(|_| Error(format!("{id} does not take \"{typed}\"")))?;
        Ok(Message::Param(param_id(id), value))
    }

    /// The state, as a project would store it.
    pub fn save(&mut self) -> Result<Vec<u8>> {
        let (state, mut bytes) = (self.extension::<PluginState>()?, Vec::new());
        let saved = state.save(&self.instance.plugin_handle(), &mut bytes);
        saved.map(|()| bytes).map_err(Error::from_cause)
    }

    /// Loads a state, whether or not the plugin is playing.
    pub fn load(&mut self, mut bytes: &[u8]) -> Result<()> {
        let state: PluginState = self.extension()?;
        (state.load(&self.instance.plugin_handle(), &mut bytes)).map_err(Error::from_cause)
    }

    /// The name of each page of remote controls, and the ids of its parameters.
    pub fn pages(&mut self) -> Result<Vec<(String, Vec<u32>)>> {
        let pages: PluginRemoteControls = self.extension()?;
        let plugin = self.instance.plugin_handle();
        let mut buffer = RemoteControlsPageBuffer::new();
        let read = |index| {
            let page = pages.get(&plugin, index, &mut buffer)?;
            let ids = page.param_ids.iter().flatten().map(|id| id.get());
            Some((text(page.page_name), ids.collect()))
        };
        Ok((0..pages.count(&plugin)).filter_map(read).collect())
    }

    /// The plugin's number of voices.
    pub fn voices(&mut self) -> Result<VoiceInfo> {
        let voices: PluginVoiceInfo = self.extension()?;
        (voices.get(&self.instance.plugin_handle()))
            .ok_or_else(|| Error("it does not tell its voices".into()))
    }

    /// The frames by which the output of an active plugin is late.
    pub fn latency(&mut self) -> Result<usize> {
        let latency: PluginLatency = self.extension()?;
        Ok(latency.get(&self.instance.plugin_handle()) as usize)
    }

    /// Chooses the layout with these numbers of input and output channels, while inactive.
    pub fn select_layout(&mut self, inputs: u32, outputs: u32) -> Result<()> {
        let layouts: PluginAudioPortsConfig = self.extension()?;
        let (plugin, mut buffer) = (self.instance.plugin_handle(), AudioPortsConfigBuffer::new());
        let id = (0..layouts.count(&plugin)).find_map(|index| {
            let layout = layouts.get(&plugin, index, &mut buffer)?;
            let ports = [&layout.main_input, &layout.main_output];
            let channels = ports.map(|port| port.as_ref().map_or(0, |port| port.channel_count));
            (channels == [inputs, outputs]).then_some(layout.id)
        });
        let id = id.ok_or_else(|| Error(format!("no layout has {inputs} in, {outputs} out")))?;
        layouts.select(&plugin, id).map_err(Error::from_cause)
    }

    pub(crate) fn channels(&mut self) -> Result<Channels> {
        let ports: PluginAudioPorts = self.extension()?;
        let (plugin, mut buffer) = (self.instance.plugin_handle(), AudioPortInfoBuffer::new());
        let [inputs, outputs] = [true, false].map(|is_input| {
            (0..ports.count(&plugin, is_input))
                .filter_map(|index| {
                    let port = ports.get(&plugin, index, is_input, &mut buffer)?;
                    Some(port.channel_count as usize)
                })
                .sum()
        });
        Ok(Channels { inputs, outputs })
    }
}
