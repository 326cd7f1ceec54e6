//! The note expressions that a VST3 host is offered, and what their values mean.

use vst3::Steinberg::Vst::NoteExpressionTypeIDs_::*;
use vst3::Steinberg::Vst::NoteExpressionTypeInfo_::NoteExpressionTypeFlags_::*;
use vst3::Steinberg::Vst::PhysicalUITypeIDs_::*;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

use super::layer::Layer;
use super::results::{answer, read_string, string};
use crate::performance::Expression;

struct Offer {
    id: NoteExpressionTypeID,
    title: &'static str,
    unit: &'static str,
    /// What the ends of its normalized value mean to the engine, and the normalized value at which it changes nothing.
    ends: [f64; 2],
    rest: f64,
    /// The number that is shown for a value of 1.
    shown: f64,
    expression: fn(f32) -> Expression,
}

const fn share(
    id: NoteExpressionTypeID,
    title: &'static str,
    rest: f64,
    expression: fn(f32) -> Expression,
) -> Offer {
    Offer {
        id,
        title,
        unit: "%",
        ends: [0.0, 1.0],
        rest,
        shown: 100.0,
        expression,
    }
}

const OFFERS: [Offer; 6] = [
    Offer {
        ends: [0.0, 4.0],
        ..share(kVolumeTypeID, "Volume", 0.25, Expression::Volume)
    },
    Offer {
        ends: [-1.0, 1.0],
        ..share(kPanTypeID, "Pan", 0.5, Expression::Pan)
    },
    Offer {
        ends: [-120.0, 120.0],
        unit: "semitones",
        shown: 1.0,
        ..share(kTuningTypeID, "Tuning", 0.5, Expression::Tuning)
    },
    share(kVibratoTypeID, "Vibrato", 0.0, Expression::Vibrato),
    share(kExpressionTypeID, "Expression", 1.0, Expression::Swell),
    share(kBrightnessTypeID, "Brightness", 0.5, Expression::Brightness),
];

impl Offer {
    fn of(id: NoteExpressionTypeID) -> Option<&'static Self> {
        OFFERS.iter().find(|it| it.id == id)
    }

    fn value(&self, normalized: f64) -> f64 {
        self.ends[0] + normalized * (self.ends[1] - self.ends[0])
    }

    fn normalized(&self, value: f64) -> f64 {
        ((value - self.ends[0]) / (self.ends[1] - self.ends[0])).clamp(0.0, 1.0)
    }

    fn info(&self) -> NoteExpressionTypeInfo {
        NoteExpressionTypeInfo {
            typeId: self.id,
            title: string(self.title),
            shortTitle: string(self.title),
            units: string(self.unit),
            unitId: kNoParentUnitId,
            valueDesc: NoteExpressionValueDescription {
                defaultValue: self.rest,
                minimum: 0.0,
                maximum: 1.0,
                stepCount: 0,
            },
            associatedParameterId: kNoParamId,
            flags: (kIsAbsolute | if self.ends[0] < 0.0 { kIsBipolar } else { 0 }) as i32,
        }
    }
}

/// The expression of a kind at a normalized value, if the kind is one that is offered.
pub fn translate(id: NoteExpressionTypeID, normalized: f64) -> Option<Expression> {
    Offer::of(id).map(|it| (it.expression)(it.value(normalized) as f32))
}

impl<const IS_EFFECT: bool> Layer<IS_EFFECT> {
    fn offers(bus: int32) -> &'static [Offer] {
        if bus == 0 && !IS_EFFECT { &OFFERS } else { &[] }
    }
}

impl<const IS_EFFECT: bool> INoteExpressionControllerTrait for Layer<IS_EFFECT> {
    unsafe fn getNoteExpressionCount(&self, bus: int32, _channel: int16) -> int32 {
        Self::offers(bus).len() as i32
    }

    unsafe fn getNoteExpressionInfo(
        &self,
        bus: int32,
        _channel: int16,
        index: int32,
        info: *mut NoteExpressionTypeInfo,
    ) -> tresult {
        // SAFETY: the host passes null or room for the answer.
        unsafe { answer(info, Self::offers(bus).get(index as usize).map(Offer::info)) }
    }

    unsafe fn getNoteExpressionStringByValue(
        &self,
        _bus: int32,
        _channel: int16,
        id: NoteExpressionTypeID,
        normalized: NoteExpressionValue,
        text: *mut String128,
    ) -> tresult {
        let shown = Offer::of(id).map(|it| format!("{:.2}", it.value(normalized) * it.shown));
        // SAFETY: the host passes null or room for the answer.
        unsafe { answer(text, shown.as_deref().map(string)) }
    }

    unsafe fn getNoteExpressionValueByString(
        &self,
        _bus: int32,
        _channel: int16,
        id: NoteExpressionTypeID,
        text: *const TChar,
        normalized: *mut NoteExpressionValue,
    ) -> tresult {
        // SAFETY: the host passes a text, and null or room for the answer.
        unsafe {
            let number = read_string(text).and_then(|it| it.trim().parse::<f64>().ok());
            let typed = Offer::of(id).zip(number.filter(|it| it.is_finite()));
            answer(
                normalized,
                typed.map(|(offer, number)| offer.normalized(number / offer.shown)),
            )
        }
    }
}

/// An MPE controller's three ways of moving a key, as the engine hears them under MPE.
impl<const IS_EFFECT: bool> INoteExpressionPhysicalUIMappingTrait for Layer<IS_EFFECT> {
    unsafe fn getPhysicalUIMapping(
        &self,
        bus: int32,
        _channel: int16,
        list: *mut PhysicalUIMapList,
    ) -> tresult {
        // SAFETY: the host passes null, or a list with as many entries as its count says.
        unsafe {
            let Some(list) = list
                .as_ref()
                .filter(|it| !it.map.is_null() && !Self::offers(bus).is_empty())
            else {
                return kResultFalse;
            };
            for entry in std::slice::from_raw_parts_mut(list.map, list.count as usize) {
                entry.noteExpressionTypeID = match entry.physicalUITypeID as _ {
                    kPUIXMovement => kTuningTypeID,
                    kPUIYMovement => kBrightnessTypeID,
                    kPUIPressure => kVibratoTypeID,
                    _ => kInvalidTypeID,
                };
            }
        }
        kResultOk
    }
}
