"""One self-contained HTML page, with no script and nothing to fetch."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape

from conformance.findings import Finding, Report, Stage, WaveGain, details, summary
from conformance.reports.charts import gains_chart, safe, series_chart

_STYLE = """
:root { color-scheme: light dark; --line: #8885; --error: #d03b2f; --warning: #b87900; --note: #3577c4; }
body { font: 16px/1.5 system-ui, sans-serif; max-width: 58rem; margin: 2rem auto; padding: 0 1rem; }
h1 { margin-bottom: 0; } h3 { margin: 0; } h4 { margin: 1rem 0 0; } p { margin: .4rem 0; }
p, dd { overflow-wrap: anywhere; }
section { border-left: 4px solid var(--colour); padding: .2rem 1rem; margin: 1.2rem 0; }
.error, .wrong { --colour: var(--error); } .warning { --colour: var(--warning); } .note { --colour: var(--note); }
h3 span { color: var(--colour); } dl { display: grid; grid-template-columns: 6rem 1fr; margin: 0; }
dt, .not { opacity: .65; } dd { margin: 0; } summary { cursor: pointer; }
pre { overflow-x: auto; background: #8881; padding: .6rem; font-size: 13px; }
svg { width: 100%; font-size: 13px; fill: currentColor; } svg line { stroke: var(--line); }
svg .right { stroke: currentColor; stroke-dasharray: 4 3; } svg circle { fill: var(--colour); }
svg .ring { fill: none; stroke: currentColor; opacity: .45; }
.key { font-size: 14px; } .key span { display: inline-block; margin-right: 1.2rem; }
.key svg { width: 24px; margin-right: .3rem; vertical-align: middle; }
td, th { padding: 0 .8rem; text-align: right; font-variant-numeric: tabular-nums; }
.stages { border-collapse: collapse; width: 100%; }
.stages td, .stages th { text-align: left; padding: .15rem .8rem .15rem 0; border-bottom: 1px solid var(--line); }
.stages td:nth-child(-n+3):not(:nth-child(2)) { white-space: nowrap; }
.stages .wrong { color: var(--colour); font-weight: 600; } .stages .right td:nth-child(3) { color: #2b8a4b; }
"""
_WORK = {
    "reading": "takes the numbers from the file",
    "scale": "applies unit, normalisation and loading",
    "bias": "turns each wave by its phase bias",
    "time": "counts the days, and converts time scales",
    "arguments": "forms sidereal time and Doodson's angles",
    "minor-lines": "spreads each wave over its tidal lines",
    "sum": "adds the waves up to coefficients",
    "acceleration": "takes the gradient of the potential",
}
_MARKS = {"right": "&#10003;", "wrong": "&#10007;", "not observable": "?"}
_SHOWN_LINES = 60


def _stages(stages: Sequence[Stage]) -> str:
    rows = "".join(
        f'<tr class="{stage.state.split()[0]}"><td>{stage.name}<td>{_WORK.get(stage.name, "")}'
        f"<td>{_MARKS[stage.state]} {stage.state}<td>{safe(stage.detail)}"
        for stage in stages
    )
    return f'<h2>Stages</h2><table class="stages"><tr><th>stage<th>what it does<th>verdict<th>why{rows}</table>'


def _gains(gains: Sequence[WaveGain]) -> str:
    rows = "".join(
        f"<tr><td>{gain.wave}<td>{safe(gain.name)}<td>{gain.gain:.5f}<td>{gain.phase:z.3f}" for gain in gains
    )
    return (
        "<h2>Gain and phase by wave</h2><p>Each of the program's waves against the right one, over all epochs.</p>"
        f"{gains_chart(gains)}<details><summary>As a table</summary>"
        f"<table><tr><th>Doodson<th>name<th>gain<th>phase, degrees{rows}</table></details>"
    )


def _file(name: str, text: str) -> str:
    lines = text.splitlines()
    rest = f"\n... and {len(lines) - _SHOWN_LINES} more lines, which --reproducers writes"
    shown = "\n".join(lines[:_SHOWN_LINES]) + rest * (len(lines) > _SHOWN_LINES)
    return f"<p>{safe(name)}</p><pre>{escape(shown)}</pre>"


def _section(finding: Finding, report: Report) -> str:
    rows = "".join(f"<dt>{label}<dd>{safe(value)}" for label, value in details(finding, report.orbit))
    files = "".join(_file(name, text) for name, text in (finding.reproducer or {}).items())
    return (
        f'<section class="{finding.severity}"><h3><span>{finding.severity}</span> {safe(finding.id)}</h3>'
        f"<p>{safe(finding.message)}</p><dl>{rows}</dl>"
        + (series_chart(finding.series) if finding.series else "")
        + (f"<details><summary>A small case that shows it</summary>{files}</details>" if files else "")
        + "</section>"
    )


def as_html(report: Report) -> str:
    limits = "".join(f"<li>{safe(limit)}" for limit in report.limits)
    return (
        '<!doctype html>\n<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">'
        """<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">"""
        f"<title>{safe(report.title)}</title><style>{_STYLE}</style>\n"
        f"<h1>{summary(report)}</h1><p><code>{safe(report.title)}</code></p>\n"
        + (_stages(report.stages) if report.stages else "")
        + "<h2>Findings</h2>" * bool(report.findings)
        + "\n".join(_section(finding, report) for finding in report.findings)
        + (_gains(report.gains) if report.gains else "")
        + (f"<h2>Limits</h2><ul>{limits}</ul>" if limits else "")
        + "</html>\n"
    )
