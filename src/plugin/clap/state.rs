//! The saved state in CLAP's streams: its length as eight little-endian bytes, then its JSON.

use std::io::{self, Read, Write};

use clap_sys::ext::state::clap_plugin_state;
use clap_sys::plugin::clap_plugin;
use clap_sys::stream::{clap_istream, clap_ostream};

use super::layer::Layer;
use crate::plugin::state;

pub static STATE: clap_plugin_state = clap_plugin_state {
    save: Some(save),
    load: Some(load),
};

/// One of the host's streams, which is null or valid while this lives.
struct Stream<T>(*const T);

impl Read for Stream<clap_istream> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        // SAFETY: the stream is valid, and `bytes` has room for what is asked.
        let count = unsafe {
            let read = self.0.as_ref().and_then(|stream| stream.read);
            read.map(|read| read(self.0, bytes.as_mut_ptr().cast(), bytes.len() as u64))
        };
        state::transferred(count, bytes.len())
    }
}

impl Write for Stream<clap_ostream> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // SAFETY: the stream is valid, and `bytes` holds what is offered.
        let count = unsafe {
            let write = self.0.as_ref().and_then(|stream| stream.write);
            write.map(|write| write(self.0, bytes.as_ptr().cast(), bytes.len() as u64))
        };
        state::transferred(count, bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

unsafe extern "C" fn save(plugin: *const clap_plugin, stream: *const clap_ostream) -> bool {
    // SAFETY: the host passes its plugin.
    let layer = unsafe { Layer::of(plugin) };
    let json = layer.and_then(|layer| state::save(layer.params()));
    json.is_some_and(|json| {
        let bytes = [&(json.len() as u64).to_le_bytes(), &json[..]].concat();
        Stream(stream).write_all(&bytes).is_ok()
    })
}

unsafe extern "C" fn load(plugin: *const clap_plugin, stream: *const clap_istream) -> bool {
    // SAFETY: the host passes its plugin.
    let Some(layer) = (unsafe { Layer::of(plugin) }) else {
        return false;
    };
    let (mut stream, mut length) = (Stream(stream), [0; 8]);
    let is_loaded = stream.read_exact(&mut length).is_ok()
        && state::load(layer.params(), stream.take(u64::from_le_bytes(length)));
    if is_loaded {
        layer.follow_loading();
    }
    is_loaded
}
