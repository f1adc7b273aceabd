"""One self-contained HTML page, with no script and nothing to fetch."""

from __future__ import annotations

import math
from collections.abc import Sequence
from html import escape

from conformance.findings import Finding, Report, WaveGain, details, summary
from tideformats.errors import printable

_STYLE = """
:root { color-scheme: light dark; --line: #8885; --error: #d03b2f; --warning: #b87900; --note: #3577c4; }
body { font: 16px/1.5 system-ui, sans-serif; max-width: 58rem; margin: 2rem auto; padding: 0 1rem; }
h1 { margin-bottom: 0; } h3 { margin: 0; } p { margin: .4rem 0; } p, dd { overflow-wrap: anywhere; }
section { border-left: 4px solid var(--colour); padding: .2rem 1rem; margin: 1.2rem 0; }
.error { --colour: var(--error); } .warning { --colour: var(--warning); } .note { --colour: var(--note); }
h3 span { color: var(--colour); } dl { display: grid; grid-template-columns: 6rem 1fr; margin: 0; }
dt { opacity: .65; } dd { margin: 0; } summary { cursor: pointer; }
pre { overflow-x: auto; background: #8881; padding: .6rem; font-size: 13px; }
svg { width: 100%; font-size: 12px; fill: currentColor; } svg line { stroke: var(--line); }
svg .right { stroke: currentColor; stroke-dasharray: 4 3; } svg circle { fill: var(--colour); }
td, th { padding: 0 .8rem; text-align: right; font-variant-numeric: tabular-nums; }
"""
_WIDTH, _LEFT, _PANEL = 900, 90, 150


def _text(value: str) -> str:
    return escape(printable(value, 2000))


def _panel(values: Sequence[float], right: float, least: float, top: int, label: str) -> str:
    """Points about the dashed right value. The axis spans at least ``least`` to either side."""
    furthest = max(least, *(abs(value - right) for value in values))
    power = 10 ** math.floor(math.log10(furthest))
    reach = next(step * power for step in (1, 2, 5, 10) if step * power >= furthest / 1.02)
    reach = 180 if label.startswith("phase") and reach >= 50 else reach

    def y(value: float) -> float:
        return top + _PANEL / 2 * (1 - (value - right) / reach)

    parts = [f'<text transform="translate(14 {top + _PANEL / 2}) rotate(-90)" text-anchor="middle">{label}</text>']
    for tick in (right + reach * share for share in (-1, -0.5, 0, 0.5, 1)):
        kind = "right" if tick == right else ""
        parts.append(f'<line class="{kind}" x1="{_LEFT}" x2="{_WIDTH}" y1="{y(tick):.1f}" y2="{y(tick):.1f}"/>')
        parts.append(f'<text x="{_LEFT - 8}" y="{y(tick) + 4:.1f}" text-anchor="end">{tick:.5g}</text>')
    for place, value in enumerate(values):
        kind = "error" if abs(value - right) > least else "note"
        parts.append(f'<circle class="{kind}" cx="{_x(place, len(values)):.1f}" cy="{y(value):.1f}" r="4"/>')
    return "".join(parts)


def _x(place: int, count: int) -> float:
    return _LEFT + (place + 0.5) * (_WIDTH - _LEFT) / count


def _plot(gains: Sequence[WaveGain]) -> str:
    names = [gain.name for gain in gains]
    leads = [180.0 if gain.phase < -179.5 else gain.phase for gain in gains]  # Half turns stand in one row.
    labels = "".join(
        f'<text transform="translate({_x(place, len(gains)) + 4:.1f} 356) rotate(-60)" text-anchor="end">'
        f"{_text(gain.name if names.count(gain.name) == 1 and gain.name else f'{gain.name} {gain.wave}')}</text>"
        for place, gain in enumerate(gains)
        if place % -(-len(gains) // 60) == 0
    )
    rows = "".join(
        f"<tr><td>{gain.wave}<td>{_text(gain.name)}<td>{gain.gain:.5f}<td>{gain.phase:z.3f}" for gain in gains
    )
    return (
        "<h2>Gain and phase by wave</h2><p>The program's waves against the right ones, which are the dashed lines.</p>"
        f'<svg viewBox="0 0 {_WIDTH} 425" role="img" aria-label="Gain and phase by wave">'
        + _panel([gain.gain for gain in gains], 1.0, 0.02, 10, "gain")
        + _panel(leads, 0.0, 0.05, 190, "phase lead, degrees")
        + f"{labels}</svg><details><summary>As a table</summary>"
        f"<table><tr><th>Doodson<th>name<th>gain<th>phase, degrees{rows}</table></details>"
    )


def _section(finding: Finding, report: Report) -> str:
    rows = "".join(f"<dt>{label}<dd>{_text(value)}" for label, value in details(finding, report.orbit))
    files = "".join(
        f"<p>{_text(name)}</p><pre>{escape(text)}</pre>" for name, text in (finding.reproducer or {}).items()
    )
    return (
        f'<section class="{finding.severity}"><h3><span>{finding.severity}</span> {_text(finding.id)}</h3>'
        f"<p>{_text(finding.message)}</p><dl>{rows}</dl>"
        + (f"<details><summary>A minimal case that shows it</summary>{files}</details>" if files else "")
        + "</section>"
    )


def as_html(report: Report) -> str:
    limits = "".join(f"<li>{_text(limit)}" for limit in report.limits)
    return (
        '<!doctype html>\n<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">'
        """<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">"""
        f"<title>{_text(report.title)}</title><style>{_STYLE}</style>\n"
        f"<h1>{summary(report)}</h1><p><code>{_text(report.title)}</code></p>\n"
        + "\n".join(_section(finding, report) for finding in report.findings)
        + (_plot(report.gains) if report.gains else "")
        + (f"<h2>Limits</h2><ul>{limits}</ul>" if limits else "")
        + "</html>\n"
    )
