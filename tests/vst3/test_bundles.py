"""The VST3 bundles load, play, automate, save and restore in DawDreamer and pedalboard."""

import numpy as np
import pytest
from mido import Message
from rig import (
    EFFECT,
    INSTRUMENT,
    RATE,
    Audio,
    DawDreamer,
    Host,
    Pedalboard,
    level_db,
    pitch_near,
    span,
)

in_both_hosts = pytest.mark.parametrize("host", [DawDreamer, Pedalboard])
for_both_plugins = pytest.mark.parametrize("name", [INSTRUMENT, EFFECT])

A3 = Message("note_on", note=57, velocity=100)


def burst(seconds: float = 1) -> Audio:
    """A tenth of a second of noise, and then silence."""
    audio = np.zeros((2, round(seconds * RATE)), np.float32)
    audio[:, : RATE // 10] = np.random.default_rng(1).uniform(
        -0.2, 0.2, (2, RATE // 10)
    )
    return audio


def phrase(plugin: Host, name: str) -> Audio:
    return plugin.play(1, [A3]) if name == INSTRUMENT else plugin.process(burst())


def dry_instrument(host: type[Host]) -> Host:
    plugin = host(INSTRUMENT)
    plugin.turn("Reverb Mix", 0)
    plugin.turn("Body", 0)
    return plugin


@in_both_hosts
def test_each_plugin_shows_its_own_parameters_with_units(host: type[Host]) -> None:
    instrument, effect = host(INSTRUMENT).shown(), host(EFFECT).shown()
    assert (instrument["Exciter"], instrument["Resonator Note"]) == ("Pluck", "A2")
    assert instrument["Decay"].endswith(" s")
    assert effect["Tune"].endswith(" Hz")
    assert "Decay" not in effect
    assert effect.keys() - instrument.keys() <= {"Bypass"}


@in_both_hosts
def test_a_note_is_in_tune_and_ends_in_silence(host: type[Host]) -> None:
    audio = dry_instrument(host).play(3, [A3, Message("note_off", note=57, time=1)])
    assert 10 ** (-24 / 20) < np.abs(audio).max() < 10 ** (-6 / 20)
    assert pitch_near(span(audio, 0.1, 0.9), 57) == pytest.approx(57, abs=0.01)
    assert not span(audio, 2.5, 3).any()


@in_both_hosts
def test_the_pedal_and_the_wheel_arrive_as_hidden_parameters(host: type[Host]) -> None:
    midi = [
        Message("control_change", control=64, value=127),
        A3,
        Message("note_off", note=57, time=0.1),
        Message("pitchwheel", pitch=-8192, time=0.2),
        Message("pitchwheel", pitch=0, time=1),
        Message("control_change", control=64, value=0, time=1.8),
    ]
    audio = dry_instrument(host).play(3, midi)
    assert pitch_near(span(audio, 0.4, 1), 56) == pytest.approx(55, abs=0.01)
    assert pitch_near(span(audio, 1.2, 1.8), 56) == pytest.approx(57, abs=0.01)
    assert level_db(span(audio, 2.2, 3)) < level_db(span(audio, 1.6, 1.8)) - 60


@in_both_hosts
def test_the_effect_rings_at_its_note_after_its_input(host: type[Host]) -> None:
    tail = span(host(EFFECT).process(burst()), 0.3, 1)
    assert level_db(tail) > -60
    assert pitch_near(tail, 45) == pytest.approx(45, abs=0.02)


@in_both_hosts
def test_the_dry_path_is_exact(host: type[Host]) -> None:
    plugin = host(EFFECT)
    plugin.turn("Resonator Wet", 0)
    assert np.array_equal(plugin.process(burst()), burst())


@in_both_hosts
@for_both_plugins
def test_a_turned_parameter_is_shown_and_heard(host: type[Host], name: str) -> None:
    plugin, key = host(name), 57 if name == INSTRUMENT else 45
    plugin.turn("Tune", 0)
    heard = pitch_near(span(phrase(plugin, name), 0.3, 1), key)
    assert heard == pytest.approx(key + 12 * np.log2(415 / 440), abs=0.02)
    assert plugin.shown()["Tune"].startswith("415")


@in_both_hosts
@for_both_plugins
def test_a_saved_state_restores_every_value_and_the_sound(
    host: type[Host], name: str
) -> None:
    first, second = host(name), host(name)
    travels = np.random.default_rng(2)
    for parameter in sorted(first.shown().keys() - {"Bypass", "Sequencer"}):
        first.turn(parameter, travels.uniform(0.3, 0.9))
    sound = phrase(first, name)
    assert level_db(sound) > -70
    assert second.shown() != first.shown()
    second.restore(first.save())
    assert second.shown() == first.shown()
    assert np.allclose(phrase(second, name), sound, rtol=0, atol=1e-6)


@for_both_plugins
def test_an_automation_lane_is_followed_in_dawdreamer(name: str) -> None:
    plugin, key = DawDreamer(name), 57 if name == INSTRUMENT else 45
    lane = np.repeat(np.array([0, 1], np.float32), RATE)
    plugin.plugin.set_automation(plugin.index["Tune"], lane)
    plugin.turn("Reverb Mix" if name == INSTRUMENT else "String 2 Gain", 0)
    audio = plugin.play(2, [A3]) if name == INSTRUMENT else plugin.process(burst(2))
    for start, hertz in ((0.3, 415), (1.3, 466)):
        heard = pitch_near(span(audio, start, start + 0.7), key)
        assert heard == pytest.approx(key + 12 * np.log2(hertz / 440), abs=0.02)


def test_a_parameter_moved_between_blocks_is_followed_in_pedalboard() -> None:
    plugin, noise = Pedalboard(EFFECT), span(burst(), 0, 0.1)
    plugin.turn("Resonator Wet", 0)
    for travel, gain_db in ((0.75, 0), (0.5, -20), (1, 20)):
        plugin.turn("Resonator Dry", travel)
        settled = span(plugin.plugin(noise, RATE, reset=False), 0.06, 0.1)
        assert level_db(settled) - level_db(span(noise, 0.06, 0.1)) == pytest.approx(
            gain_db, abs=0.01
        )


def test_the_effect_takes_a_mono_track_in_pedalboard() -> None:
    audio = Pedalboard(EFFECT).process(burst()[:1])
    assert audio.shape == (1, RATE)
    assert pitch_near(span(audio, 0.3, 1), 45) == pytest.approx(45, abs=0.02)


def test_the_sequencer_follows_dawdreamers_tempo() -> None:
    plugin = dry_instrument(DawDreamer)
    assert isinstance(plugin, DawDreamer)
    plugin.engine.set_bpm(75)
    for name, travel in (("Decay", 0), ("Sequencer", 1), ("Sequencer Sync", 2 / 6)):
        plugin.turn(name, travel)
    audio = np.abs(plugin.play(1.9, [])[0])
    loud = np.flatnonzero(audio > audio.max() / 20) / RATE
    onsets = loud[np.diff(loud, prepend=-1) > 0.05]
    assert onsets == pytest.approx(np.arange(5) * 0.4, abs=0.003)
