"""A program written against a release keeps working: nothing in the frozen list goes, moves or becomes required."""

import importlib.util
import json
from pathlib import Path

import released_interface

FROZEN = json.loads(Path(__file__).with_name("released_interface.json").read_text())


def positional(parameters):
    return [name for name, kind, _ in parameters if kind.startswith("POSITIONAL")]


def required(parameters):
    return {name for name, _, is_required in parameters if is_required}


def test_every_released_call_still_fits():
    today = released_interface.names()
    released = {name: parameters for name, parameters in FROZEN.items() if "." in name}
    assert [name for name in released if name not in today] == []
    for name, old in released.items():
        if old is not None:
            new = today[name]
            assert {parameter for parameter, _, _ in old} <= {parameter for parameter, _, _ in new}, name
            assert positional(new)[: len(positional(old))] == positional(old), name
            assert required(new) <= required(old), name


def test_every_released_command_keeps_its_flags():
    today = released_interface.commands()
    for command, flags in FROZEN.items():
        if "." not in command:
            assert set(flags) <= set(today[command]), command
            assert [flag for flag, needed in today[command].items() if needed and not flags.get(flag)] == [], command


def test_the_orekit_adapter_keeps_its_place():
    assert "__main__" in Path(importlib.util.find_spec("conformance.adapters.orekit").origin).read_text()
