"""The plots of a report, as inline SVG."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from html import escape

from conformance.findings import Series, WaveGain
from tideformats.errors import printable

_WIDTH, _LEFT, _PANEL = 900, 90, 150
_RIGHT_KEY = ('<line class="right" x1="0" x2="24" y1="7" y2="7"/>', "a right program")


def safe(value: str) -> str:
    return escape(printable(value, 2000))


def _key(*entries: tuple[str, str]) -> str:
    items = "".join(f'<span><svg viewBox="0 0 24 14">{mark}</svg>{words}</span>' for mark, words in entries)
    return f'<p class="key">{items}</p>'


def _dot(kind: str, x: float = 12, y: float = 7) -> str:
    return f'<circle class="{kind}" cx="{x:.1f}" cy="{y:.1f}" r="{5.5 if kind == "ring" else 3}"/>'


def _ticks(values: Sequence[float]) -> list[float]:
    """Some round numbers that enclose the values."""
    low, high = min(values), max(values)
    span = high - low if high - low > 1e-7 * abs(high) else abs(high) or 1.0
    power = 10.0 ** math.floor(math.log10(span / 5))
    step = next(power * factor for factor in (1, 2, 5, 10) if span / (power * factor) <= 6)
    first, last = math.floor(low / step + 1e-6), math.ceil(high / step - 1e-6)
    return [count * step for count in range(first, max(last, first + 1) + 1)]


def _axis(ticks: Sequence[float], start: float, end: float) -> Callable[[float], float]:
    return lambda value: start + (end - start) * (value - ticks[0]) / (ticks[-1] - ticks[0])


def _levels(ticks: Sequence[float], y: Callable[[float], float], right: float, label: str) -> str:
    """The grid, the dashed right value, and the label of a vertical axis."""
    middle = (y(ticks[0]) + y(ticks[-1])) / 2
    parts = [f'<text transform="translate(14 {middle:.1f}) rotate(-90)" text-anchor="middle">{safe(label)}</text>']
    for tick in ticks:
        parts.append(f'<line x1="{_LEFT}" x2="{_WIDTH}" y1="{y(tick):.1f}" y2="{y(tick):.1f}"/>')
        parts.append(f'<text x="{_LEFT - 8}" y="{y(tick) + 4:.1f}" text-anchor="end">{tick:z.6g}</text>')
    return "".join(parts) + f'<line class="right" x1="{_LEFT}" x2="{_WIDTH}" y1="{y(right):.1f}" y2="{y(right):.1f}"/>'


def series_chart(series: Series) -> str:
    """What the program does as dots. They lie in the rings if the named mistake accounts for them."""
    if not series.x:
        return ""
    across, up = _ticks(series.x), _ticks([*series.measured, *series.right, *series.explained])
    x, y = _axis(across, _LEFT + 20, _WIDTH - 25), _axis(up, 200, 12)
    parts = [_levels(up, y, series.right[0], series.y_label)]
    parts += [f'<text x="{x(tick):.1f}" y="222" text-anchor="middle">{tick:z.6g}</text>' for tick in across]
    parts.append(f'<text x="{(_LEFT + _WIDTH) / 2}" y="242" text-anchor="middle">{safe(series.x_label)}</text>')
    for kind, values in (("ring", series.explained), ("error", series.measured)):
        parts += [_dot(kind, x(place), y(value)) for place, value in zip(series.x, values, strict=False)]
    named = [(_dot("ring"), "what this mistake would give")] if series.explained else []
    return (
        f"<h4>{safe(series.title)}</h4>{_key((_dot('error'), 'the program, as measured'), *named, _RIGHT_KEY)}"
        f'<svg viewBox="0 0 {_WIDTH} 250" role="img" aria-label="{safe(series.title)}">{"".join(parts)}</svg>'
    )


def _place(place: int, count: int) -> float:
    return _LEFT + (place + 0.5) * (_WIDTH - _LEFT) / count


def _panel(values: Sequence[float], right: float, least: float, top: int, label: str) -> str:
    """Points about the right value. The axis spans at least ``least`` to either side."""
    furthest = max(least, *(abs(value - right) for value in values))
    power = 10 ** math.floor(math.log10(furthest))
    reach = next(step * power for step in (1, 2, 5, 10) if step * power >= furthest / 1.02)
    reach = 180 if label.startswith("phase") and reach >= 50 else reach
    ticks = [right + reach * share for share in (-1, -0.5, 0, 0.5, 1)]
    y = _axis(ticks, top + _PANEL, top)
    dots = (
        _dot("error" if abs(value - right) > least else "note", _place(place, len(values)), y(value))
        for place, value in enumerate(values)
    )
    return _levels(ticks, y, right, label) + "".join(dots)


def gains_chart(gains: Sequence[WaveGain]) -> str:
    names = [gain.name for gain in gains]
    leads = [180.0 if gain.phase < -179.5 else gain.phase for gain in gains]  # Half turns stand in one row.
    labels = "".join(
        f'<text transform="translate({_place(place, len(gains)) + 4:.1f} 356) rotate(-60)" text-anchor="end">'
        f"{safe(gain.name if names.count(gain.name) == 1 and gain.name else f'{gain.name} {gain.wave}')}</text>"
        for place, gain in enumerate(gains)
        if place % -(-len(gains) // 60) == 0
    )
    return (
        _key((_dot("note"), "within 2 % or 0.05 degrees"), (_dot("error"), "further off"), _RIGHT_KEY)
        + f'<svg viewBox="0 0 {_WIDTH} 425" role="img" aria-label="Gain and phase by wave">'
        + _panel([gain.gain for gain in gains], 1.0, 0.02, 10, "gain")
        + _panel(leads, 0.0, 0.05, 190, "phase lead, degrees")
        + f"{labels}</svg>"
    )
