"""The report on a BLQ program: what may be claimed, the stages, and a small case for each error."""

from __future__ import annotations

import tempfile
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np

from conformance.findings import Finding, Report, Series, Stage, StageName, WaveGain
from conformance.protocol import epochs_text
from conformance.stations.behaviour import Behaviour, Components, Shift
from conformance.stations.measure import ROUNDED_CONSTANTS, Gains, Observation
from conformance.stations.naming import Namer, error, note
from conformance.stations.results import displacements_text
from conformance.stations.search import Search, bias_mistakes, faults, without
from synthesis.time.scales import from_tai
from tideformats.arrays import Floats, Integers
from tideformats.errors import TideWarning, listed
from tideformats.formats.station_tides.blq import write_blq
from tideformats.model.station_tides import LOCAL, label_of

_SHOWN = 6  # epochs in a reproducer
_PLOTTED = 120


def _outliers(squares: Floats) -> Integers:
    """The few that stand far above the others, if there are such."""
    high = np.flatnonzero(squares > max(25 * np.median(squares), squares.max() / 1e4))
    return high if high.size < squares.size / 3 and squares.max() > 50 * np.median(squares) else high[:0]


class Verdict:
    def __init__(self, observation: Observation, right: Behaviour, meant: str | None) -> None:
        self.seen, self.right, self.meant = observation, right, meant
        self.emulator, self.table = observation.emulator, observation.emulator.table
        self.search = Search(observation, right)
        self.found = self.search.behaviour()
        self.complete = self._explains(self.found)
        # Where something is still unexplained, a mistake is claimed only if it accounts for most of the difference.
        # The minor lines that fit best stay all the same, unclaimed, so that the rest is measured more sharply.
        while doubtful := [fault for fault in self._faults() if fault != "minor_lines" and not self._is_plain(fault)]:
            self.found = without(self.found, doubtful[0], right)

    def _faults(self) -> list[str]:
        return faults(self.found, self.right)

    def _is_plain(self, fault: str) -> bool:
        left = self.seen.misfit(self.found)
        return self.complete or (left < 0.2 and self.seen.misfit(without(self.found, fault, self.right)) > 4 * left)

    def _stray_waves(self, gains: Gains, allowed: float = ROUNDED_CONSTANTS) -> list[int]:
        limits = 1.5 * gains.doubts + max(allowed, 2 * self.seen.tolerance)
        return list(np.flatnonzero(np.abs(gains.values - 1) > limits).tolist())

    def _told(self, gains: Gains, waves: list[int]) -> str:
        told = []
        for wave, gain in zip(waves, gains.values[waves], strict=True):
            lead = np.angle(gain, deg=True)
            how = f"is {abs(gain):.3f} times as large and {'leads' if lead > 0 else 'lags'} by {abs(lead):.1f} degrees"
            told.append(f"{label_of(self.table.waves[wave])} {how if abs(gain) > 0.2 else 'is not at its frequency'}")
        return f"Against the right waves, {listed(told, 4)}."

    def _explains(self, behaviour: Behaviour) -> bool:
        """Whether what is left is nothing, or no more than another way of inferring minor lines."""
        misfit, worst = self.seen.misfit(behaviour), np.abs(self.seen.residuals(behaviour)).max()
        if self._stray_waves(self.seen.own_gains(behaviour)):
            return False
        if misfit <= self.seen.tolerance:
            return bool(worst <= 8 * self.seen.tolerance + 3 * self.seen.step * self.seen.weights.max())
        if misfit > self.seen.allowance or worst > 10 * misfit:
            return False
        share = self.seen.tidal_share(behaviour)
        return share is None or share > 0.8 or misfit * max(1 - share, 0) ** 0.5 < self.seen.tolerance

    def _illustrated(self, finding: Finding, mistaken: Floats, explained: Floats | None = None) -> Finding:
        """With its size, and for an error the site, component and epochs at which it shows best."""
        right = self.emulator.displacements(self.right)
        finding = replace(finding, size=float(np.linalg.norm(mistaken - right) / (np.linalg.norm(right) + 1e-30)))
        if finding.severity != "error":
            return finding
        squares = ((mistaken - (right if explained is None else explained)) * self.seen.weights) ** 2
        site, component = np.unravel_index(np.argmax(squares.sum(axis=0)), squares.shape[1:])
        worst = np.sort(np.argsort(-squares[:, site].sum(axis=1))[:_SHOWN])
        name, utc = self.table.tides.sites[site].name, from_tai(self.emulator.epochs.tai, "utc")
        alone = replace(
            self.table.tides,
            sites=self.table.tides.sites[site : site + 1],
            coefficients=self.table.tides.coefficients[site : site + 1],
        )
        with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore", category=TideWarning):
            write_blq(alone, Path(folder) / "model.blq", waves="all")
            files = {"model.blq": (Path(folder) / "model.blq").read_text()}
        files["epochs.csv"] = epochs_text(utc[worst])
        for file, values in (("expected.csv", right), ("with-this-mistake.csv", mistaken)):
            files[file] = displacements_text(utc[worst], [name], values[worst, site : site + 1])

        rows = np.union1d(np.linspace(0, len(utc) - 1, _PLOTTED).astype(int), worst)
        measured, mended = (
            tuple((1e3 * (values - right)[rows, site, component]).tolist())
            for values in (self.seen.values, self.emulator.displacements(self.found))
        )
        years = self.emulator.years[rows]
        x_label, x = ("year", 2000 + years) if np.ptp(years) > 1 else ("days", (years - years[0]) * 365.25)
        title = f"The program's {LOCAL[component]} at {name}, less the right one"
        series = Series(title, x_label, "mm", tuple(x.tolist()), measured, (0.0,) * len(rows), mended)
        return replace(finding, reproducer=files, series=series)

    def _rivals(self, fault: str) -> list[Finding]:
        """Errors of the clock and of single arguments, where they fit as well as the one that was found."""
        if fault not in ("clock", "shift"):
            return []
        equals = [one for one in self.search.shifts(self.found) if not self.seen.is_better(self.found, one)]
        namers = [Namer(self.emulator, one, self.meant) for one in equals if not (one.shift and one.shift.rate)]
        return [rival for namer in namers for rival in namer.findings("clock" if namer.found.clock else "shift")]

    def _named(self) -> list[Finding]:
        findings = []
        for fault in filter(self._is_plain, self._faults()):
            left, otherwise = self.seen.misfit(self.found), self.seen.misfit(without(self.found, fault, self.right))
            evidence = f"{100 * left:.2g} % of the result is unexplained with it, and {100 * otherwise:.3g} % without"
            alone = self.emulator.displacements(replace(self.right, **{fault: getattr(self.found, fault)}))
            for finding in Namer(self.emulator, self.found, self.meant).findings(fault):
                if rivals := {rival.id: rival for rival in self._rivals(fault) if rival.id != finding.id}:
                    others = " ".join(rival.message for rival in rivals.values())
                    stages = dict.fromkeys(stage for one in (finding, *rivals.values()) for stage in one.stages)
                    message = f"{finding.message} Or else, and the data cannot tell which: {others}"
                    finding = replace(finding, message=message, alternatives=tuple(rivals), stages=tuple(stages))
                findings.append(self._illustrated(replace(finding, evidence=evidence), alone))
        return findings

    def _location(self) -> tuple[str, tuple[StageName, ...], list[int]]:
        """Where the unexplained rest lies: in words, as stages, and as waves."""
        squares, gains = self.seen.residuals(self.found) ** 2, self.seen.own_gains(self.found)
        if (sites := _outliers(squares.mean(axis=(0, 2)))).size:
            names = listed([self.table.tides.sites[site].name for site in sites])
            return f"It is far larger at {names} than at the other sites.", ("reading",), []
        if self.seen.follows_the_rows() is False:
            return "The result is no sum over the file's rows, whatever the arguments.", ("reading", "sum"), []
        if (epochs := _outliers(squares.mean(axis=(1, 2)))).size:
            dates = listed([str(time.astype("M8[s]")) for time in self.emulator.epochs.times[epochs]], 4)
            return (
                f"It is far larger at {epochs.size} of {len(squares)} epochs than at the others: {dates}.",
                ("time",),
                [],
            )
        if stray := self._stray_waves(gains):
            values = gains.values[stray]
            only_turned = (np.abs(np.abs(values) - 1) < 2 * gains.doubts[stray] + 0.01).all()
            stages: tuple[StageName, ...] = ("reading", "scale", "arguments")
            if only_turned or (np.abs(values) < 0.2).all():
                stages = ("bias", "arguments") if only_turned else ("time", "arguments")
            return self._told(gains, stray), stages, stray
        if (gains.doubts < 0.2).all() and (share := self.seen.tidal_share(self.found)) is not None:
            if share > 0.8:
                return "The file's waves are right, and the rest lies at other tidal lines.", ("minor-lines",), []
            return "The waves are right on average, and the rest is at no tidal line.", ("time", "arguments", "sum"), []
        return "These data do not show where it lies.", (), []

    def _rest(self) -> list[Finding]:
        misfit = self.seen.misfit(self.found)
        if not self.complete:
            where, stages, waves = self._location()
            finding = error("unexplained", f"{100 * misfit:.3g} % of the result is unexplained. {where}", *stages)
            finding = replace(finding, waves=tuple(self.table.waves[wave] for wave in waves))
            return [self._illustrated(finding, self.seen.values, self.emulator.displacements(self.found))]
        if slight := self._stray_waves(gains := self.seen.own_gains(self.found), allowed=0):
            message = f"{self._told(gains, slight)} Rounded frequencies would do that."
            lines = tuple(self.table.waves[wave] for wave in slight)
            return [Finding("other-constants", "note", lines, message, size=misfit, stages=("arguments",))]
        if misfit > self.seen.tolerance:
            message = (
                f"A difference of {100 * misfit:.2g} % is left, as another way of inferring minor lines would leave."
            )
            return [replace(note("admittance-other", message), size=misfit)]
        return []

    def _stages(self, findings: list[Finding]) -> tuple[Stage, ...]:
        """A stage is right only if its usual mistake would have shown."""
        found = self.found
        trials: dict[StageName, Behaviour] = {
            "reading": replace(found, components=Components(found.components.sources, (1, 0, 0))),
            "scale": replace(found, scale=found.scale * 1.1),
            "bias": replace(found, turns=() if found.turns else bias_mistakes(self.table)["omitted"]),
            "time": replace(found, clock=None if found.clock else ("TT", 1)),
            "arguments": replace(found, shift=None if found.shift else Shift("s", 0.05)),
            "minor-lines": replace(found, minor_lines="spline" if found.minor_lines == "none" else "none"),
            "sum": replace(found, phases="lead" if found.phases == "lag" else "lag"),
        }
        stages = []
        for name, trial in trials.items():
            if errors := [one.id for one in findings if one.severity == "error" and name in one.stages]:
                stages.append(Stage(name, "wrong", ", ".join(errors)))
            elif not self.complete:
                stages.append(Stage(name, "not observable", "hidden by what is unexplained"))
            elif self.seen.is_better(found, trial):
                stages.append(Stage(name, "right"))
            else:
                stages.append(Stage(name, "not observable", "its usual mistake would not show in these data"))
        return tuple(stages)

    def report(self, title: str) -> Report:
        named, rest = self._named(), self._rest()
        if rest and rest[0].id == "admittance-other":
            named = [finding for finding in named if finding.id != "admittance-other"]
        findings = sorted([*named, *rest], key=lambda finding: finding.severity != "error")
        measured = self.seen.own_gains(replace(self.right, minor_lines=self.found.minor_lines))
        gains = tuple(
            WaveGain(wave, label_of(wave), float(abs(gain)), float(np.angle(gain, deg=True)))
            for wave, gain, doubt in zip(self.table.waves, measured.values, self._doubts(), strict=True)
            if doubt < 0.5
        )
        limits = []
        if unclear := [label_of(w) for w, doubt in zip(self.table.waves, self._doubts(), strict=True) if doubt >= 0.5]:
            limits.append(f"The data do not separate {listed(unclear, 11)} from the other waves.")
        if self.seen.is_short and self.complete and (misfit := self.seen.misfit(self.found)) > self.seen.tolerance:
            limits.append(
                f"In so short a series, a mistake of {100 * misfit:.2g} % cannot be told from other minor lines. "
                "conform run can tell them apart."
            )
        if self.seen.rounding > self.seen.tolerance / 3:
            limits.append(
                f"The result is rounded to {self.seen.step:g} m, so a difference under "
                f"{100 * self.seen.tolerance:.2g} % of it does not show. Write more digits."
            )
        return Report(title, tuple(findings), gains, tuple(limits), stages=self._stages(findings))

    def _doubts(self) -> Floats:
        return self.seen.own_gains(replace(self.found, absent=())).doubts
