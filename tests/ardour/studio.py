"""Ardour 7 with its window, on a screen and in a home folder of its own."""

import os
import shutil
import subprocess
import time
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import TypeVar
from xml.etree.ElementTree import Element, ElementTree, SubElement, parse

T = TypeVar("T")

# Only a failing test waits this long.
PATIENCE_SECONDS = 120
LIBRARIES = Path("/usr/lib/ardour7")
ENGINE = {
    "backend": "None (Dummy)",
    "driver": "Normal Speed",
    "device": "Uniform White Noise",
    "input-device": "",
    "output-device": "",
    "sample-rate": "48000",
    "buffer-size": "2048",
    "n-periods": "0",
    "input-latency": "0",
    "output-latency": "0",
    "lm-input": "",
    "lm-output": "",
    "active": "1",
    "use-buffered-io": "0",
    "midi-option": "1 in, 1 out, Silence",
    "lru": "1",
}
# Without these, Ardour stops to ask questions, or hides the engine that needs no sound card.
OPTIONS = {
    "hide-dummy-backend": "0",
    "discover-plugins-on-start": "0",
    "plugin-cache-version": "7002",
}


def wait_for(what: str, look: Callable[[], T | None]) -> T:
    start = time.monotonic()
    while not (found := look()):
        assert time.monotonic() - start < PATIENCE_SECONDS, f"waited in vain for {what}"
        time.sleep(0.2)
    return found


def nest(parent: Element, *tags: str) -> Element:
    """The element at a path below `parent`, which is made if it is missing."""
    for tag in tags:
        found = parent.find(tag)
        parent = SubElement(parent, tag) if found is None else found
    return parent


class Studio(ExitStack):
    """Ends every process that it has started when it is closed."""

    def __init__(self, home: Path, bundles: Path) -> None:
        super().__init__()
        self.home = home
        self.song = home / "song" / "song.ardour"
        self.environment = {"HOME": str(home), "PATH": os.environ["PATH"]}
        self._configure()
        for bundle in sorted(bundles.glob("*.vst3")):
            installed = shutil.copytree(bundle, home / ".vst3" / bundle.name)
            # Ardour distrusts a scan that is not a whole second younger than its plugin.
            for library in Path(installed).rglob("*.so"):
                os.utime(library, (0, time.time() - 10))
            scanner = LIBRARIES / "ardour-vst3-scanner"
            self.run("env", f"LD_LIBRARY_PATH={LIBRARIES}", scanner, installed)

    def _configure(self) -> None:
        folder = self.home / ".config" / "ardour7"
        folder.mkdir(parents=True)
        config = Element("Ardour")
        for name, value in OPTIONS.items():
            SubElement(nest(config, "Config"), "Option", name=name, value=value)
        states = nest(config, "Extra", "AudioMIDISetup", "EngineStates")
        nest(SubElement(states, "State", ENGINE), "MIDIDevices")
        ElementTree(config).write(folder / "config")
        warnings = Element("instant")
        nest(warnings, "no-memory-warning")
        ElementTree(warnings).write(folder / "instant.xml")
        # The mark of a user who has been through the first-run dialog.
        (folder / ".a7").touch()

    def run(self, *words: object, check: bool = True) -> str:
        done = subprocess.run(
            [str(word) for word in words],
            env=self.environment,
            capture_output=True,
            text=True,
            timeout=PATIENCE_SECONDS,
            check=False,
        )
        assert not (check and done.returncode), f"{words}: {done.stdout}{done.stderr}"
        return done.stdout

    def start(self, *words: object, stdout: int | None = None) -> subprocess.Popen[str]:
        process = subprocess.Popen(
            [str(word) for word in words],
            env=self.environment,
            stdout=stdout,
            text=True,
        )
        self.enter_context(process)
        self.callback(process.terminate)
        return process

    def make_song(self, plugin: str, inputs: int) -> str:
        """Saves a song with one track, and returns what the script has printed."""
        script = Path(__file__).with_name("song.lua")
        return self.run("ardour7-lua", script, self.song.parent, plugin, inputs)

    def open_song(self) -> subprocess.Popen[str]:
        """Starts Ardour under a window manager, with the track's editor beside its main window."""
        song = parse(self.song)
        track = song.findall(".//Route[@name='Strings']")[0]
        plugin = track.findall("Processor[@type='vst3']")[0]
        place = {"x-off": "1300", "y-off": "20", "x-size": "-1", "y-size": "-1"}
        name = f"P-{track.get('id')}-{plugin.get('id')}"
        windows = nest(song.getroot(), "Extra", "UI")
        windows.clear()
        SubElement(
            windows, "Window", place | {"custom-ui": "1"}, name=name, visible="1"
        )
        song.write(self.song)
        if "DISPLAY" not in self.environment:
            self._start_screen()
        return self.start("ardour", "--no-splash", "--no-announcements", self.song)

    def _start_screen(self) -> None:
        options = "-displayfd 1 -noreset -nolisten tcp -screen 0 2800x1100x24"
        screen = self.start("Xvfb", *options.split(), stdout=subprocess.PIPE)
        assert screen.stdout
        self.environment["DISPLAY"] = ":" + screen.stdout.readline().strip()
        self.start("openbox", stdout=subprocess.DEVNULL)

    def start_accessibility(self) -> None:
        """Starts a session's bus, and says on it that a screen reader is running."""
        self._start_screen()
        options = "--session --nofork --print-address"
        bus = self.start("dbus-daemon", *options.split(), stdout=subprocess.PIPE)
        assert bus.stdout
        self.environment["DBUS_SESSION_BUS_ADDRESS"] = bus.stdout.readline().strip()
        call = "--print-reply --dest=org.a11y.Bus /org/a11y/bus org.freedesktop.DBus.Properties.Set"
        for switch in ["IsEnabled", "ScreenReaderEnabled"]:
            words = f"string:org.a11y.Status string:{switch} variant:boolean:true"
            self.run("dbus-send", *call.split(), *words.split())

    def window(self, title: str) -> str:
        search = ["xdotool", "search", "--onlyvisible", "--name", title]
        return wait_for(title, lambda: self.run(*search, check=False).split())[0]

    def size(self, window: str) -> str:
        return self.run("xdotool", "getwindowgeometry", window).split()[-1]

    def act(self, *steps: str) -> None:
        """Gives xdotool's commands at a human pace."""
        for step in steps:
            self.run("xdotool", *step.split())
            time.sleep(0.5)
