// What a Faust user would write for the same jobs, from the standard library.
import("stdfaust.lib");

pitch = nentry("pitch", 440, 16, 8000, 0.001);
t60 = nentry("t60", 30, 0.05, 30, 0.001);
frames = ma.SR / pitch;
room = 2048;

// The Extended Karplus-Strong voice: a pick, a two-zero loss filter, fourth-order Lagrange
// tuning, and a second tap for width.
voice = excitation : loop <: _, @(min(room, int(0.22 * frames)))
with {
    excitation = no.noise * (ba.time < frames) : si.smooth(0.3)
        : fi.ff_comb(room, int(0.13 * frames), 1, -1) : fi.levelfilter(0.3, pitch);
    feedback = ba.db2linear(-60 / (pitch * t60));
    loop = + ~ (de.fdelay4(room, frames - 2) : fi.fir((0.075, 0.85, 0.075)) : *(feedback));
};

// Four low-pass loops on each channel, under one LFO, added to the input.
resonator = side, side
with {
    lfo = 2 ^ (os.oscsin(1) * 0.3 / 12);
    string(semitones) = + ~ (de.fdelay4(room, frames / ba.semi2ratio(semitones) / lfo - 1)
        : fi.svf.lp(6000, 0.707) : *(0.97));
    side = _ <: _ + (string(0) + string(7) + string(12) + string(19)) * 0.25;
};

reverb = re.zita_rev1_stereo(20, 200, 6000, 3, 2, 48000);
