//! What comes back from the audio thread, slowed down for the eye.

use egui::Context;

use crate::editor::spectrum::Spectrum;
use crate::link::EditorLink;
use crate::performance::View;

const METER_FALL_DB_PER_SECOND: f32 = 36.0;
/// −66 dB: below the meter's scale.
const METER_REST: f32 = 5e-4;
const LIGHT_SECONDS: f32 = 0.5;

#[derive(Default)]
pub struct Live {
    pub view: View,
    pub rate: f32,
    /// The output's amplitude, left and right.
    pub peaks: [f32; 2],
    /// From 0 to 1.
    pub limiter_light: f32,
    /// The name of an MTS-ESP master's scale, while there is a master.
    pub master_scale: Option<String>,
    pub spectrum: Spectrum,
}

impl Live {
    pub fn update(&mut self, ctx: &Context, link: &mut EditorLink) {
        let seconds = ctx.input(|input| input.unstable_dt);
        self.view.clone_from(link.view());
        self.rate = link.rate();
        self.master_scale = link.master_scale();
        link.take_heard(|samples| self.spectrum.hear(samples));

        let fall = 10f32.powf(-METER_FALL_DB_PER_SECOND * seconds / 20.0);
        for (shown, peak) in self.peaks.iter_mut().zip(link.take_peaks()) {
            // The effect's dry path passes on whatever it is given, infinity too.
            let level = peak.min(100.0).max(*shown * fall);
            *shown = if level > METER_REST { level } else { 0.0 };
        }
        self.limiter_light = if link.take_limited() {
            1.0
        } else {
            (self.limiter_light - seconds / LIGHT_SECONDS).max(0.0)
        };
        if self.peaks != [0.0; 2] || self.limiter_light > 0.0 {
            ctx.request_repaint();
        }
    }
}
