//! The key switches, from which a host makes an expression map.

use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

use super::layer::Layer;
use super::results::{answer, string};

impl<const IS_EFFECT: bool> IKeyswitchControllerTrait for Layer<IS_EFFECT> {
    unsafe fn getKeyswitchCount(&self, bus: int32, _channel: int16) -> int32 {
        if bus == 0 {
            self.params().key_switches().len() as i32
        } else {
            0
        }
    }

    unsafe fn getKeyswitchInfo(
        &self,
        bus: int32,
        _channel: int16,
        index: int32,
        info: *mut KeyswitchInfo,
    ) -> tresult {
        let switch = self
            .params()
            .key_switches()
            .get(index as usize)
            .filter(|_| bus == 0);
        let described = switch.map(|&(key, name, _)| KeyswitchInfo {
            typeId: KeyswitchTypeIDs_::kNoteOnKeyswitchTypeID as KeyswitchTypeID,
            title: string(name),
            shortTitle: string(name),
            keyswitchMin: key.into(),
            keyswitchMax: key.into(),
            keyRemapped: -1,
            unitId: kNoParentUnitId,
            flags: 0,
        });
        // SAFETY: the host passes null or room for the answer.
        unsafe { answer(info, described) }
    }
}
