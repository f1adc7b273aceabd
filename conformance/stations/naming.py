"""The name and the wording of each way in which a program departs from the right one."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from conformance.findings import Finding, StageName
from conformance.stations.behaviour import Behaviour, Emulator
from conformance.stations.search import bias_mistakes
from tideformats.errors import listed
from tideformats.model.station_tides import LOCAL, label_of
from tideformats.text.dates import iso

_SUM = "eq. 7.16"
_OPPOSITES = ("down", "south", "west")
_BIASES = {
    "omitted": ("bias-omitted", "The phase bias chi is left out of cos(theta + chi - G)."),
    "omitted-by-species": (
        "bias-omitted",
        "The phase bias is left out: diurnal lines lack their 90 degrees, and long-period lines their 180.",
    ),
    "reversed": (
        "bias-reversed",
        "The diurnal waves have the wrong sign. Either the phase bias chi is subtracted, or tau lacks its pi.",
    ),
    "twice": ("bias-applied-twice", "The phase bias chi is added twice."),
    "positive-column": ("bias-ignores-sign", "Every wave has the bias for a positive amplitude of the potential."),
    "negative-column": ("bias-ignores-sign", "Every wave has the bias for a negative amplitude of the potential."),
}
_INFERENCES = {
    "spline": "a spline through the admittances, as HARDISP has it",
    "linear": "straight lines between the admittances",
    "iers2010": "the admittances, as in Table 6.7",
    "short-period": "the diurnal and semidiurnal admittances, with only nodal factors for the long periods",
    "nodal": "nodal factors alone",
}


def error(id: str, message: str, *stages: StageName, equation: str = _SUM) -> Finding:
    return Finding(id, "error", (), message, equation, stages=stages)


def note(id: str, message: str) -> Finding:
    return Finding(id, "note", (), message, "section 7.1.2", stages=("minor-lines",))


def _duration(seconds: float) -> str:
    return f"{abs(seconds):.0f} s" if abs(seconds) < 1790 else f"{abs(seconds) / 3600:.3g} h"


@dataclass(frozen=True)
class Namer:
    """A method for each field of a behaviour, which gives the findings for a wrong value there."""

    emulator: Emulator
    found: Behaviour
    #: The minor lines that the user says the program has.
    meant: str | None

    def findings(self, fault: str) -> list[Finding]:
        method: Callable[[], Iterator[Finding]] = getattr(self, f"_{fault}")
        return list(method())

    def _about(self, finding: Finding, waves: Iterable[int]) -> Finding:
        return replace(finding, waves=tuple(self.emulator.table.waves[wave] for wave in waves))

    def _label(self, wave: int) -> str:
        return label_of(self.emulator.table.waves[wave])

    def _phases(self) -> Iterator[Finding]:
        if self.found.phases == "lead":
            message = "The file's phases are lags, to be subtracted from the argument. The program adds them."
            yield error("phase-lead", message, "reading", "sum")
        else:
            yield error("angle-unit", "The file's phases are in degrees, but are used as radians.", "reading", "sum")

    def _components(self) -> Iterator[Finding]:
        sources, signs = self.found.components
        order = "A BLQ file's rows are up, west and south"
        given = [(LOCAL if sign > 0 else _OPPOSITES)[source] for source, sign in zip(sources, signs, strict=True)]
        if moved := [f"its {LOCAL[i]} is {given[i]}" for i in range(3) if sources[i] != i]:
            message = f"The program takes the wrong rows: {', and '.join(moved)}. {order}."
            yield error("rows-exchanged", message, "reading", "sum")
        if negated := [f"{given[i]} for {LOCAL[i]}" for i in range(3) if sources[i] == i and signs[i] < 0]:
            message = f"The program gives {' and '.join(negated)}. {order}, so north and east need a minus sign."
            yield error("component-sign", message, "reading", "sum")
        if zero := [LOCAL[i] for i in range(3) if not signs[i]]:
            yield error("component-missing", f"The program's {' and '.join(zero)} is always zero.", "reading", "sum")

    def _earth_fixed(self) -> Iterator[Finding]:
        yield error("frame", "The three columns hold Earth-fixed x, y and z, not up, north and east.", "sum")

    def _scale(self) -> Iterator[Finding]:
        scale = self.found.scale
        units = {"millimetres": 1e3, "centimetres": 1e2}
        unit = next((f", as if in {name}" for name, size in units.items() if abs(scale / size - 1) < 0.02), "")
        yield error("unit-scale", f"The displacements are {scale:.4g} times the right ones{unit}.", "scale")

    def _turns(self) -> Iterator[Finding]:
        waves = [wave for wave, _ in self.found.turns]
        forms = [name for name, turns in bias_mistakes(self.emulator.table).items() if turns == self.found.turns]
        if forms:
            finding = error(*_BIASES[forms[0]], "bias", equation="Table 6.6")
            others = {_BIASES[form][0] for form in forms} - {finding.id}
            if "reversed" in forms:
                finding, others = replace(finding, stages=("bias", "arguments")), {*others, "sidereal-pi"}
            yield self._about(replace(finding, alternatives=tuple(sorted(others))), waves)
        else:
            turns = [f"{self._label(wave)} by {(turn + 90) % 360 - 90:+d}" for wave, turn in self.found.turns]
            message = f"The phase bias is off by quarter turns: {', '.join(turns)} degrees."
            yield self._about(error("bias-convention", message, "bias", equation="Table 6.6"), waves)

    def _absent(self) -> Iterator[Finding]:
        message = f"The result has nothing of the file's {listed(list(map(self._label, self.found.absent)), 11)}."
        yield self._about(error("wave-missing", message, "reading", "sum"), self.found.absent)

    def _exchanged(self) -> Iterator[Finding]:
        pairs = "; ".join(f"{self._label(first)} and {self._label(second)}" for first, second in self.found.exchanged)
        order = " ".join(map(label_of, self.emulator.table.waves))
        message = f"Columns are exchanged: {pairs}. The file's order is {order}."
        waves = sorted({wave for pair in self.found.exchanged for wave in pair})
        yield self._about(error("numbers-misread", message, "reading"), waves)

    def _minor_lines(self) -> Iterator[Finding]:
        method, section = self.found.minor_lines, "section 7.1.2"
        if method == "none":
            message = (
                "The file's waves are summed alone, with no minor lines and no nodal factors. "
                "Over 18.6 years the Moon's node changes M2 by 4 %, K1 by 11 % and O1 by 19 %."
            )
            yield error("admittance-missing", message, "minor-lines", equation=section)
        elif method == "without-nodal":
            message = "Minor lines are inferred, but neither the nodal lines nor nodal factors."
            yield error("nodal-missing", message, "minor-lines", equation=section)
        elif method == "nodal-twice":
            message = "Nodal factors are applied on top of minor lines that include the nodal lines."
            yield error("nodal-twice", message, "minor-lines", equation=section)
        elif method == "nodal" and self.meant != "none":
            message = "The waves have nodal factors, but no further minor lines such as 2N2, Nu2, L2 and J1."
            lacking = error("admittance-missing", message, "minor-lines", equation=section)
            yield lacking if self.meant else note("nodal-factors", message)
        else:
            yield note("admittance-other", f"Minor lines are inferred from {_INFERENCES[method]}.")

    def _node_reversed(self) -> Iterator[Finding]:
        message = "N' has the wrong sign: it is minus the longitude of the Moon's node."
        yield error("argument", message, "arguments", "minor-lines", equation="section 6.2.1")

    def _clock(self) -> Iterator[Finding]:
        name, sign = self.found.clock or ("", 0)
        seconds = _duration(float(np.median(self.emulator.ahead[name])))
        if sign > 0:
            message = f"The program's clock is about {seconds} ahead: sidereal time is formed from {name}, not UT1."
        else:
            message = f"The program's clock is about {seconds} behind, as if the epochs were {name} and not UTC."
        yield error("time-scale", message, "time")

    def _shift(self) -> Iterator[Finding]:
        direction, offset, rate = self.found.shift or ("", 0.0, 0.0)
        if direction == "clock":
            message = f"The program's clock is {_duration(offset)} {'ahead' if offset > 0 else 'behind'}."
            yield error("time-scale", message, "time")
            return
        degrees = (math.degrees(offset) + 180) % 360 - 180
        drift = f" in 2000, and by a further {math.degrees(rate):+.3g} each year" if rate else ""
        id = "sidereal-angle" if direction == "sidereal time" else "argument"
        message = f"The program's {direction} is off by {degrees:+.3g} degrees{drift}."
        yield error(id, message, "arguments", equation="eq. 5.32" if id == "sidereal-angle" else "eq. 5.43")

    def _displaced(self) -> Iterator[Finding]:
        dates = iso(self.emulator.epochs.times)
        shown = [
            f"{dates[epoch]} ({_duration(late)} {'later' if late > 0 else 'earlier'})"
            for epoch, late in self.found.displaced
        ]
        message = f"At {len(shown)} of {len(dates)} epochs, the result is that of another time: {listed(shown, 6)}."
        yield error("calendar", message, "time")
