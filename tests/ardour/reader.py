"""A screen reader's walk through an editor, over AT-SPI.

It changes every control that has a value, puts that back, and prints the names of those that
followed. The argument is the editor's title. It needs the system's Python, which has pyatspi.
"""

import sys
from collections.abc import Iterator
from functools import partial
from typing import Any

import pyatspi
from studio import wait_for

SWITCHES = {"toggle button", "check box"}


def below(node: Any) -> Iterator[Any]:
    node.clearCache()
    for child in filter(None, node):
        yield child
        yield from below(child)


def is_on(node: Any) -> bool:
    node.clearCache()
    states = [pyatspi.STATE_CHECKED, pyatspi.STATE_PRESSED, pyatspi.STATE_SELECTED]
    return any(map(node.getState().contains, states))


def flip(node: Any) -> None:
    was_on = is_on(node)
    node.queryAction().doAction(0)
    wait_for(f"{node.name} to switch", lambda: is_on(node) != was_on)


def move(node: Any, wanted: float) -> None:
    value = node.queryValue()
    value.currentValue = wanted
    near = 1e-3 * (value.maximumValue - value.minimumValue)
    wait_for(f"{node.name} to move", lambda: abs(value.currentValue - wanted) < near)


def try_controls(editor: Any, wanted: set[str]) -> None:
    """Checks each control of the page, and changes those that are still wanted."""
    for name in [node.name for node in below(editor) if node.name in wanted]:
        node = wait_for(name, partial(find, editor, name))
        if node.getRoleName() in SWITCHES:
            flip(node)
            flip(node)
        elif node.getRoleName() == "slider":
            value = node.queryValue()
            before, top = value.currentValue, value.maximumValue
            move(node, value.minimumValue if before == top else top)
            move(node, before)
        else:
            continue
        wanted.discard(name)
        print(name)
    for node in below(editor):
        if node.getState().contains(pyatspi.STATE_FOCUSABLE) and node != editor:
            assert node.name, f"a {node.getRoleName()} has no name"
            assert node.getRoleName() != "unknown", f"{node.name} has no role"


def find(parent: Any, name: str) -> Any:
    return next((node for node in below(parent) if node.name == name), None)


def main(title: str, *parameters: str) -> None:
    desktop, wanted = pyatspi.Registry.getDesktop(0), set(parameters)
    editor = wait_for(title, lambda: find(desktop, title))
    if title == "Tautline":
        # The second preset has a voicing, under which every control is shown.
        wait_for(
            "the arrow", lambda: find(editor, "Next preset")
        ).queryAction().doAction(0)
        wait_for("the preset", lambda: not find(editor, "Default is loaded"))
    try_controls(editor, wanted)
    for tab in [node for node in below(editor) if node.name.endswith(" page")]:
        if not is_on(tab):
            flip(tab)
        try_controls(editor, wanted)
        for group in [node for node in below(editor) if node.name.endswith(" group")]:
            if not is_on(group):
                flip(group)
                try_controls(editor, wanted)


if __name__ == "__main__":
    main(*sys.argv[1:])
