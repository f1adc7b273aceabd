"""Published tables in the user's own copy: the potential, Love numbers, pivots and the ocean pole tide."""

from tideformats.formats.registry import Format

FORMATS = (
    Format(
        "potential",
        "catalogue",
        f"{__name__}.potential",
        "a catalogue of the tide-generating potential",
        "Give it to --catalogue, or run: tideformats catalogue FILE",
    ),
    Format(
        "pivot-table",
        "admittance",
        f"{__name__}.pivot_table",
        "a table of lines and their pivots, as IERS Table 6.7",
        "Give it to --admittance or --catalogue.",
    ),
    Format(
        "ocean-pole",
        "ocean pole coefficients",
        f"{__name__}.ocean_pole",
        "a table of coefficients of the ocean pole tide",
        "Give it to --ocean-pole-file.",
    ),
    Format(
        "love-numbers",
        "Love numbers",
        f"{__name__}.love_numbers",
        "a table of load Love numbers",
        "Give it to --love-numbers.",
        bare=True,
    ),
)
