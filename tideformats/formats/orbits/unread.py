"""Orbit formats that we know by sight and do not read. Naming one is better advice than a fault in its "header"."""

from __future__ import annotations

import re

from tideformats.errors import InputError
from tideformats.text.source import Source

_SIGNATURES = {
    "a CCSDS orbit message": rb"CCSDS_O[EPMC]M_VERS",
    "an ephemeris file of STK": rb"\A\s*stk\.v\.[0-9]",
    "a set of two-line elements (TLE)": rb"(?m)^1 [ 0-9A-Z]{5}[UCS] .{55,}\s+2 [ 0-9A-Z]{5} ",
    "a RINEX file": rb"\A.{60}RINEX VERSION / TYPE",
    "an Earth Explorer orbit file": rb"<Earth_(?:Explorer|Observation)_File",
}


def refuse_unread(source: Source) -> None:
    for title, signature in _SIGNATURES.items():
        if re.search(signature, source.start[:4096]):
            advice = "Give SP3, CPF, or a table with the header epoch,x,y,z and Earth-fixed positions in metres."
            raise InputError(source.name, f"this is {title}, which is not read", advice)
