"""Every small change that a few fixed rules can make to a starter. Nobody chooses among them."""

import re

from mutant import Mutant, routines, starter_sources

#: A mutant's stage is that of its routine. This format has no phase bias, so no routine has the stage "bias".
_ROUTINES = {
    "reading": "text_value value_of read_header read_field read_member read_waves read_multipliers read_admittance "
    "read_model",
    "scale": "rescale rescaled",
    "time": "LEAP_MONTHS modified_julian_date tai_minus_utc tides_time utc_time",
    "arguments": "PI ARCSECOND polynomial tides_arguments doodson_arguments line_argument line_arguments",
    "minor-lines": "tides_factors wave_factors",
    "sum": "add_field tides_sum sum_waves",
    "acceleration": "solid_harmonics tides_acceleration acceleration",
}
STAGES = {routine: stage for stage, names in _ROUTINES.items() for routine in names.split()}

_OPERATORS = {
    "+": ["-"], "-": ["+"], "*": ["/", "+"], "/": ["*"], "//": ["*"], "%": ["/"], "**": ["*"],
    "+=": ["-=", "="], "-=": ["+=", "="], "*=": ["/=", "+="],
}  # fmt: skip
_BOUNDS = {"<": ["<=", ">"], "<=": ["<"], ">": [">=", "<"], ">=": [">", "<"], "==": ["!="], "!=": ["=="]}
_PAIRS = (
    "n:m c:s v:w x:y y:z cos:sin cosine:sine cos_factors:sin_factors cos_fields:sin_fields cos_name:sin_name "
    "wave:line waves:lines gm:radius ut1:tt hour:minute month:day f:d l:l_sun l_moon:l_sun h:p real:imag "
    "higher:lower min:max here:below below:lowest"
)
_TWINS = [pair.split(":")[::way] for pair in _PAIRS.split() for way in (1, -1)]
_NOT_CODE = re.compile(r'""".*?"""|/\*.*?\*/|"[^"\n]*"|\'[^\'\n]*\'|# [^\n]*', re.S)
_REFUSAL = re.compile(r'text_fail|raise |return "|warn|free\(')


def _constants(word):
    if word.isdigit():
        return [str(int(word) + 1), str(int(word) - 1)]
    changed = [repr(float(word) + 1), repr(float(word) * 10), repr(float(word) / 2), "0.0"]
    # Neighbouring digits typed in the wrong order.
    for place in range(min(len(word) - 1, 5)):
        if word[place : place + 2].isdigit():
            changed.append(word[:place] + word[place + 1] + word[place] + word[place + 2 :])
    return [other for other in changed if float(other) != float(word)]


def _edits(code, language):
    """Kind, start, end and new text, for one line whose comments and strings are blanked."""
    for found in re.finditer(r"(?<= )[-+*/%<>=!]{1,2}(?= )|(?<=\w)\*\*(?=\w)", code):
        for kind, table in (("operator", _OPERATORS), ("bound", _BOUNDS)):
            for new in table.get(found[0], []):
                yield kind, *found.span(), new
    for found in re.finditer(r"(?<![\w.])(?<!e-)\d+(\.\d+)?(?![\w.])", code):
        for new in _constants(found[0]):
            yield "constant", *found.span(), f"({new})" if new.startswith("-") else new
    for found in re.finditer(r"(?<=[ (\[])-(?=[\w(])", code):
        yield "sign", *found.span(), ""
    for found in re.finditer(r"(?:(?<=\s=\s)|(?<=[-+*]=\s)|(?<=return\s))(?=[\w(])", code):
        yield "sign", *found.span(), "-"
    for found in re.finditer(r"(?<=[\[( ])(n|m|i|wave|line|degree|size|last)(?=[\]),;])", code):
        for step in ("+", "-"):
            yield "index", *found.span(), f"{found[0]} {step} 1"
    for old, new in _TWINS:
        for found in re.finditer(rf"\b{old}\b", code):
            yield "name", *found.span(), new
    if re.match(r"[^ ]+(, \w+\]| \+ \w+\])? [-+*]?= |\w+\(", code) and code.count("(") == code.count(")"):
        yield "statement", 0, len(code.rstrip()), "pass" if language == "python" else ";"


def candidates(language):
    """In the order of their hashes. Lines that only refuse bad input are left alone."""
    found = {}
    for file, source in starter_sources(language).items():
        if file.startswith("driver") or file.endswith(".h"):
            continue
        lines = source.split("\n")
        blanked = _NOT_CODE.sub(lambda text: re.sub(r"\S", " ", text[0]), source).split("\n")
        for number, routine in enumerate(routines(source)):
            line = lines[number].strip()
            guards = line.startswith("if ") and _REFUSAL.search(lines[number + 1])
            is_heading = lines[number][:1].isalpha() and "=" not in line
            if routine not in STAGES or guards or is_heading or _REFUSAL.search(line):
                continue
            code = blanked[number][lines[number].index(line) :]
            for kind, start, end, new in _edits(code, language):
                mutant = Mutant(language, file, routine, kind, line, line[:start] + new + line[end:], STAGES[routine])
                found.setdefault(mutant.id, mutant)
    return [found[id] for id in sorted(found)]
