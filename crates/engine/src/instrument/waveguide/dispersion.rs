//! The row of allpasses that makes a string stiff.
//!
//! A sample takes far longer through them than the processor looks ahead. So each stage works one
//! frame behind the one before it, and none has to wait for another.

use fearless_simd::prelude::*;

use super::design::DISPERSION_STAGES as STAGES;
use crate::dsp::lanes::lanewise;
use crate::dsp::tuner::allpass;
use crate::dsp::vector::{Lanes, STEP, Vector, load, load_all, store_all};

/// The first step fills the row, and so ends with the first frame leaving it.
const _: () = assert!(STAGES == STEP);

/// The allpasses of eight strings, with all stages at the same frame.
#[derive(Clone, Copy, Default)]
pub struct Dispersion {
    last_input: Lanes,
    last_outputs: [Lanes; STAGES],
}

lanewise!(Dispersion {
    last_input,
    last_outputs
});

/// The allpasses of eight strings while frames are on their way through the stages.
pub struct Dispersing<S: Simd> {
    last_inputs: [Vector<S>; STAGES],
    last_outputs: [Vector<S>; STAGES],
}

impl Dispersion {
    /// Takes the first step of some frames.
    #[inline(always)]
    pub fn start<S: Simd>(&self, coefficient: Vector<S>, step: [Vector<S>; STEP]) -> Dispersing<S> {
        let last_outputs = load_all(coefficient.simd, &self.last_outputs);
        let [first, second, third, _] = last_outputs;
        let mut dispersing = Dispersing {
            last_inputs: [
                load(coefficient.simd, self.last_input),
                first,
                second,
                third,
            ],
            last_outputs,
        };
        dispersing.tick::<0, 1>(coefficient, step[0]);
        dispersing.tick::<0, 2>(coefficient, step[1]);
        dispersing.tick::<0, 3>(coefficient, step[2]);
        dispersing.tick::<0, 4>(coefficient, step[3]);
        dispersing
    }
}

impl<S: Simd> Dispersing<S> {
    /// Moves the stages `FROM..TO` on by a frame. Returns the last stage's output.
    #[inline(always)]
    fn tick<const FROM: usize, const TO: usize>(
        &mut self,
        coefficient: Vector<S>,
        input: Vector<S>,
    ) -> Vector<S> {
        for stage in (FROM..TO).rev() {
            let input = match stage {
                0 => input,
                _ => self.last_outputs[stage - 1],
            };
            let last_input = std::mem::replace(&mut self.last_inputs[stage], input);
            self.last_outputs[stage] =
                allpass(coefficient, input, last_input, self.last_outputs[stage]);
        }
        self.last_outputs[STAGES - 1]
    }

    /// Takes the next step, and returns the one before it.
    #[inline(always)]
    pub fn pass(&mut self, coefficient: Vector<S>, step: [Vector<S>; STEP]) -> [Vector<S>; STEP] {
        let passed = [
            self.last_outputs[STAGES - 1],
            self.tick::<0, STAGES>(coefficient, step[0]),
            self.tick::<0, STAGES>(coefficient, step[1]),
            self.tick::<0, STAGES>(coefficient, step[2]),
        ];
        self.tick::<0, STAGES>(coefficient, step[3]);
        passed
    }

    /// Lets the later stages catch up, and returns the last step.
    #[inline(always)]
    pub fn drain(mut self, coefficient: Vector<S>, into: &mut Dispersion) -> [Vector<S>; STEP] {
        let input = self.last_inputs[0];
        let passed = [
            self.last_outputs[STAGES - 1],
            self.tick::<1, STAGES>(coefficient, input),
            self.tick::<2, STAGES>(coefficient, input),
            self.tick::<3, STAGES>(coefficient, input),
        ];
        into.last_input = input.to_array();
        store_all(self.last_outputs, &mut into.last_outputs);
        passed
    }
}
