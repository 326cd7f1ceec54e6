"""The VST3 bundles in Ardour, used as a musician would use them."""

import os
import re
import subprocess
from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element, parse

import pytest
from studio import PATIENCE_SECONDS, Studio, wait_for

BUILT = Path(__file__).resolve().parents[2] / "target" / "bundled"
DECAY_KNOB, DECAY_VALUE, GRIP = "560 432", "560 468", "992 632"


@pytest.fixture
def studio(tmp_path: Path) -> Iterator[Studio]:
    with Studio(tmp_path, Path(os.environ.get("TAUTLINE_BUNDLES", BUILT))) as opened:
        yield opened


def decay(song: Element) -> tuple[Element, Element]:
    """The saved value of the instrument's Decay, and its lane."""
    plugin = song.findall(".//Processor[@type='vst3']")[0]
    control = plugin.findall("Controllable[@name='Decay']")[0]
    lane = f".//AutomationList[@automation-id='parameter-{control.get('parameter')}']"
    return control, plugin.findall(lane)[0]


def open_editor(studio: Studio) -> tuple[subprocess.Popen[str], str]:
    """Returns Ardour, and the start of the command that points into the editor."""
    ardour = studio.open_song()
    editor = studio.window("^Tautline$")
    studio.window("song - Ardour$")
    studio.act("sleep 3")
    return ardour, f"mousemove --window {editor}"


def save(studio: Studio) -> Element:
    """Presses Ctrl+S wherever the focus is."""
    before = studio.song.stat().st_mtime_ns
    studio.act("key ctrl+s")
    wait_for("the save", lambda: studio.song.stat().st_mtime_ns != before)
    studio.act("sleep 1")
    return parse(studio.song).getroot()


@pytest.mark.parametrize("inputs", [1, 2])
def test_the_effect_rings_on_a_mono_and_on_a_stereo_track(
    studio: Studio, inputs: int
) -> None:
    said = studio.make_song("Tautline FX", inputs)
    assert "dry off" in said
    assert -40 < float(re.findall(r"peak\s+(\S+)", said)[0]) < 0


def test_a_drag_is_recorded_in_touch_mode_and_the_keys_reach_ardour(
    studio: Studio,
) -> None:
    studio.make_song("Tautline", 0)
    song = parse(studio.song)
    control, lane = decay(song.getroot())
    lane.set("state", "Touch")
    song.write(studio.song)

    ardour, point = open_editor(studio)
    studio.act(f"{point} {DECAY_KNOB}", "click 1", "key space", "mousedown 1")
    studio.act(*["mousemove_relative 0 8"] * 6, "mouseup 1", "key space")
    _, lane = decay(save(studio))
    recorded = [float(value) for value in lane.findtext("events", "").split()[1::2]]
    assert len(set(recorded)) > 3
    assert min(recorded) < float(control.attrib["value"]) - 0.1

    studio.act("key ctrl+q")
    assert ardour.wait(PATIENCE_SECONDS) == 0


def test_typing_stays_in_the_editor_and_the_window_follows_the_grip(
    studio: Studio,
) -> None:
    studio.make_song("Tautline", 0)
    before = float(decay(parse(studio.song).getroot())[0].attrib["value"])
    _, point = open_editor(studio)
    # With the track selected, Ardour would solo it at the a and start to roll at the space.
    main = studio.window("song - Ardour$")
    studio.act(f"mousemove --window {main} 100 385", "click 1")
    studio.act(
        f"{point} {DECAY_VALUE}",
        "click 1",
        "sleep 1",
        "key a BackSpace 2 5 0 space m s Return",
    )
    song = save(studio)
    assert float(decay(song)[0].attrib["value"]) < before - 0.1
    assert song.findall("Selection/*")
    assert not song.findall(".//*[@self-solo='1']")

    frame = studio.window(r"\[VST3\]$")
    studio.act(f"{point} {GRIP}", "mousedown 1", f"{point} 742 472", "mouseup 1")
    wait_for("75 %", lambda: studio.size(frame).startswith("750x"))
    studio.act("mousedown 1", f"{point} 1242 792", "mouseup 1")
    wait_for("125 %", lambda: studio.size(frame).startswith("1250x"))
    assert studio.size(studio.window("^Tautline$")) == "1250x800"


@pytest.mark.parametrize(("plugin", "inputs"), [("Tautline", 0), ("Tautline FX", 2)])
def test_a_screen_reader_can_name_and_change_every_parameter(
    studio: Studio, plugin: str, inputs: int
) -> None:
    studio.make_song(plugin, inputs)
    controls = parse(studio.song).findall(".//Processor[@type='vst3']/Controllable")
    names = {control.attrib["name"] for control in controls if control.get("parameter")}
    # The host has its own switch for the first, and the others are hidden.
    names -= {"Bypass", "Balanced", "Program"}
    names = {name for name in names if not name.startswith("MIDI Ch. ")}
    assert len(names) > 40

    studio.start_accessibility()
    studio.open_song()
    reader = Path(__file__).with_name("reader.py")
    said = studio.run("/usr/bin/python3", "-B", reader, plugin, *names)
    assert set(said.splitlines()) == names
