// Runs one peer at 48 kHz in blocks of 128 frames.
//
//   driver time PEER HERTZ...   prints nanoseconds a frame for one unit at each pitch
//   driver play PEER HERTZ T60  writes two seconds of one note as 32-bit floats
#include <faust/dsp/dsp.h>
#include <faust/gui/MapUI.h>
#include <faust/gui/meta.h>
#include <stk/BiQuad.h>
#include <stk/Bowed.h>
#include <stk/DelayL.h>
#include <stk/FreeVerb.h>
#include <stk/Noise.h>
#include <stk/SineWave.h>
#include <stk/StifKarp.h>
#include <stk/Twang.h>

#include <chrono>
#include <cmath>
#include <cstdio>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#if defined(__SSE__)
#include <xmmintrin.h>
#endif

// The classes that Faust wrote: each patch as scalar and as vector code.
#include "faust.h"

constexpr int RATE = 48000, FRAMES = 128, WARM_BLOCKS = 40, TIMED_BLOCKS = 150;

struct Block {
    float left[FRAMES], right[FRAMES];
};

struct Unit {
    virtual ~Unit() = default;
    virtual void add_to(Block& input, Block& sum) = 0;
};

template <class Patch>
struct Faust : Unit {
    Patch patch;
    Faust(double hertz, double t60) {
        MapUI knobs;
        patch.init(RATE);
        patch.buildUserInterface(&knobs);
        for (int index = 0; index < knobs.getParamsCount(); index++) {
            std::string name = knobs.getParamLabel(index);
            knobs.setParamValue(name, name == "pitch" ? hertz : t60);
        }
    }
    void add_to(Block& input, Block& sum) override {
        Block own;
        float *inputs[] = {input.left, input.right}, *outputs[] = {own.left, own.right};
        patch.compute(FRAMES, inputs, outputs);
        for (int frame = 0; frame < FRAMES; frame++) {
            sum.left[frame] += own.left[frame];
            sum.right[frame] += own.right[frame];
        }
    }
};

struct Twang : Unit {
    stk::Twang string{20};
    stk::Noise noise{1};
    int burst;
    Twang(double hertz, double t60) : burst(RATE / hertz) {
        string.setFrequency(hertz);
        string.setPluckPosition(0.13);
        string.setLoopGain(std::pow(10, -3 / (hertz * t60)));
    }
    void add_to(Block&, Block& sum) override {
        for (float& sample : sum.left) sample += string.tick(burst-- > 0 ? noise.tick() : 0);
    }
};

struct StifKarp : Unit {
    stk::StifKarp string{20};
    StifKarp(double hertz, double) { string.noteOn(hertz, 0.8); }
    void add_to(Block&, Block& sum) override {
        for (float& sample : sum.left) sample += string.tick();
    }
};

struct Bowed : Unit {
    stk::Bowed string{20};
    Bowed(double hertz, double) { string.noteOn(hertz, 0.8); }
    void add_to(Block&, Block& sum) override {
        for (float& sample : sum.left) sample += string.tick();
    }
};

struct Resonator : Unit {
    stk::DelayL lines[8];
    stk::BiQuad filters[8];
    stk::SineWave lfo;
    double periods[4];
    Resonator(double hertz, double) {
        const int semitones[] = {0, 7, 12, 19};
        for (int string = 0; string < 4; string++)
            periods[string] = RATE / hertz / std::exp2(semitones[string] / 12.0);
        // A Butterworth low-pass at 6 kHz.
        for (auto& filter : filters) filter.setCoefficients(0.0976, 0.1953, 0.0976, -0.9428, 0.3333);
        lfo.setFrequency(1);
    }
    void add_to(Block& input, Block& sum) override {
        for (int frame = 0; frame < FRAMES; frame++) {
            double stretch = 1 + 0.017 * lfo.tick();
            for (int line = 0; line < 8; line++) {
                lines[line].setDelay(periods[line % 4] * stretch);
                double fed = (line < 4 ? input.left : input.right)[frame];
                double back = 0.97 * filters[line].tick(lines[line].lastOut());
                (line < 4 ? sum.left : sum.right)[frame] += lines[line].tick(fed + back);
            }
        }
    }
};

struct FreeVerb : Unit {
    stk::FreeVerb room;
    FreeVerb(double, double) {}
    void add_to(Block& input, Block& sum) override {
        for (int frame = 0; frame < FRAMES; frame++) {
            sum.left[frame] += room.tick(input.left[frame], input.right[frame]);
            sum.right[frame] += room.lastOut(1);
        }
    }
};

template <class Kind>
std::unique_ptr<Unit> make(double hertz, double t60) {
    return std::make_unique<Kind>(hertz, t60);
}

const std::map<std::string, std::function<std::unique_ptr<Unit>(double, double)>> PEERS = {
    {"voice_scalar", make<Faust<voice_scalar>>},
    {"voice_vector", make<Faust<voice_vector>>},
    {"resonator_scalar", make<Faust<resonator_scalar>>},
    {"resonator_vector", make<Faust<resonator_vector>>},
    {"reverb_scalar", make<Faust<reverb_scalar>>},
    {"reverb_vector", make<Faust<reverb_vector>>},
    {"twang", make<Twang>},
    {"stifkarp", make<StifKarp>},
    {"bowed", make<Bowed>},
    {"stk_resonator", make<Resonator>},
    {"freeverb", make<FreeVerb>},
};

int main(int count, char** words) {
    if (count < 4 || !PEERS.count(words[2])) return 2;
#if defined(__SSE__)
    _mm_setcsr(_mm_getcsr() | 0x8040);  // Flush subnormals, as a host does.
#endif
    stk::Stk::setSampleRate(RATE);
    auto make_unit = PEERS.at(words[2]);
    Block input;
    stk::Noise noise(2);
    for (int frame = 0; frame < FRAMES; frame++) {
        input.left[frame] = 0.05 * noise.tick();
        input.right[frame] = 0.05 * noise.tick();
    }

    if (std::string(words[1]) == "play" && count == 5) {
        auto unit = make_unit(std::stod(words[3]), std::stod(words[4]));
        for (int block = 0; block < 2 * RATE / FRAMES; block++) {
            Block sum{};
            unit->add_to(input, sum);
            std::fwrite(sum.left, sizeof(float), FRAMES, stdout);
        }
        return 0;
    }

    std::vector<std::unique_ptr<Unit>> units;
    for (int word = 3; word < count; word++) units.push_back(make_unit(std::stod(words[word]), 30));
    Block sum{};
    auto start = std::chrono::steady_clock::now();
    for (int block = -WARM_BLOCKS; block < TIMED_BLOCKS; block++) {
        if (block == 0) start = std::chrono::steady_clock::now();
        for (auto& unit : units) unit->add_to(input, sum);
    }
    std::chrono::duration<double, std::nano> spent = std::chrono::steady_clock::now() - start;
    std::printf("%f\n", spent.count() / (TIMED_BLOCKS * FRAMES));
    return !std::isfinite(sum.left[0] + sum.right[0]);
}
