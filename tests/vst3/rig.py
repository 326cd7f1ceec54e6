"""The VST3 bundles in two hosts, behind one small interface."""

import os
import re
import tempfile
from abc import ABC, abstractmethod
from collections.abc import Sequence
from pathlib import Path
from typing import Any, cast

import dawdreamer
import mido
import numpy as np
from numpy.typing import NDArray
from pedalboard import _pedalboard

RATE = 48000
BLOCK = 128
INSTRUMENT, EFFECT = "Tautline", "Tautline FX"

Audio = NDArray[np.float32]
Midi = Sequence[mido.Message]

# VST3 carries MIDI messages as 2081 hidden parameters, and pedalboard would try out each one.
_pedalboard.PARAMETER_NAME_REGEXES_TO_IGNORE.add(re.compile(r"MIDI Ch\. "))


def bundle(name: str) -> str:
    built = Path(__file__).resolve().parents[2] / "target" / "bundled"
    path = Path(os.environ.get("TAUTLINE_BUNDLES", built)).resolve() / f"{name}.vst3"
    if not path.exists():
        raise FileNotFoundError(f"{path} is missing; run `cargo xtask dist` first")
    return str(path)


class Host(ABC):
    """One plugin in a host. The time of a MIDI message is in seconds from the start."""

    @abstractmethod
    def __init__(self, name: str) -> None: ...

    @abstractmethod
    def play(self, seconds: float, midi: Midi) -> Audio:
        """The instrument's output, shaped (2, frames)."""

    @abstractmethod
    def process(self, audio: Audio) -> Audio:
        """The effect's output."""

    @abstractmethod
    def turn(self, name: str, travel: float) -> None:
        """Sets a parameter, with 0 and 1 for the ends of its range."""

    @abstractmethod
    def shown(self) -> dict[str, str]:
        """The text of every parameter that a user sees."""

    @abstractmethod
    def save(self) -> bytes: ...

    @abstractmethod
    def restore(self, state: bytes) -> None: ...


class DawDreamer(Host):
    def __init__(self, name: str) -> None:
        self.engine = dawdreamer.RenderEngine(RATE, BLOCK)
        self.plugin = self.engine.make_plugin_processor("plugin", bundle(name))
        names = map(
            self.plugin.get_parameter_name,
            range(self.plugin.get_plugin_parameter_size()),
        )
        self.index = {
            name: at for at, name in enumerate(names) if not name.startswith("MIDI ")
        }

    def play(self, seconds: float, midi: Midi) -> Audio:
        # At MIDI's default tempo, a tick is a frame.
        file, last = mido.MidiFile(ticks_per_beat=RATE // 2), 0
        track = file.add_track()
        for message in midi:
            frame = round(message.time * RATE)
            track.append(message.copy(time=frame - last))
            last = frame
        with tempfile.TemporaryDirectory() as folder:
            file.save(f"{folder}/notes.mid")
            self.plugin.load_midi(f"{folder}/notes.mid", all_events=True)
        self.engine.load_graph([(self.plugin, [])])
        return self._render(seconds)

    def process(self, audio: Audio) -> Audio:
        source = self.engine.make_playback_processor("source", audio)
        self.engine.load_graph([(source, []), (self.plugin, ["source"])])
        return self._render(audio.shape[1] / RATE)

    def _render(self, seconds: float) -> Audio:
        self.engine.render(seconds)
        return np.asarray(self.engine.get_audio(), np.float32)

    def turn(self, name: str, travel: float) -> None:
        self.plugin.set_parameter(self.index[name], travel)

    def shown(self) -> dict[str, str]:
        return {
            name: self.plugin.get_parameter_text(at) for name, at in self.index.items()
        }

    def save(self) -> bytes:
        with tempfile.TemporaryDirectory() as folder:
            self.plugin.save_state(f"{folder}/state")
            return Path(folder, "state").read_bytes()

    def restore(self, state: bytes) -> None:
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "state").write_bytes(state)
            self.plugin.load_state(f"{folder}/state")


class Pedalboard(Host):
    def __init__(self, name: str) -> None:
        # Its declared type lacks the parameters and the state.
        self.plugin = cast(Any, _pedalboard.load_plugin(bundle(name)))
        self.by_name = {
            parameter.name: parameter for parameter in self.plugin.parameters.values()
        }

    def play(self, seconds: float, midi: Midi) -> Audio:
        return np.asarray(
            self.plugin(list(midi), seconds, RATE, buffer_size=BLOCK), np.float32
        )

    def process(self, audio: Audio) -> Audio:
        return np.asarray(self.plugin(audio, RATE, buffer_size=BLOCK), np.float32)

    def turn(self, name: str, travel: float) -> None:
        self.by_name[name].raw_value = travel

    def shown(self) -> dict[str, str]:
        return {
            name: parameter.string_value for name, parameter in self.by_name.items()
        }

    def save(self) -> bytes:
        return bytes(self.plugin.raw_state)

    def restore(self, state: bytes) -> None:
        self.plugin.raw_state = state


def span(audio: Audio, start: float, end: float) -> Audio:
    return audio[..., round(start * RATE) : round(end * RATE)]


def level_db(audio: Audio) -> float:
    return float(10 * np.log10(np.mean(np.square(audio, dtype=float)) + 1e-30))


def pitch_near(audio: Audio, key: float) -> float:
    """The strongest line within four semitones of a key, as a key number with a fraction."""
    size = 1 << 20
    spectrum = np.abs(np.fft.rfft(audio[0] * np.hanning(audio.shape[1]), size))[1:]
    pitches = 69 + 12 * np.log2(np.fft.rfftfreq(size, 1 / RATE)[1:] / 440)
    return float(pitches[np.argmax(spectrum * (np.abs(pitches - key) < 4))])
