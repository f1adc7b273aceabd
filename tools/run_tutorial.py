"""Runs a tutorial as it is printed: python tools/run_tutorial.py PAGE.md [DATA]

It uses the tideformats of the Python that runs it, in an empty folder. Each `sh` block goes to bash, and each `python`
block continues those before it. A command must succeed, unless its line ends in "# status 1". A `text` block shows what
the block before it prints: its lines must appear in that order, and "..." stands for anything.

A block that starts with "# needs a download" runs only if DATA, the folder of published files, is given. They are then
put where a reader would have them, so nothing is downloaded.
"""

import contextlib
import io
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

MARK = "# needs a download"
#: From their place in DATA, to their place in the reader's folder.
DOWNLOADS = {
    "stokes/fes2004_Cnm-Snm.dat": "cache/downloads/FES2004",
    "orbits/ilrsa.orb.lageos2.160319.v35.sp3": ".",
    "icgem/GGM05S.gfc": ".",
    "tracking/ticon4-island-gauges.csv": ".",
}


def run_shell(code):
    script = re.sub(r"\s*# status (\d)$", r" && exit 9 || test $? -eq \1", code, flags=re.M)
    done = subprocess.run(["bash", "-e", "-c", script], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    if done.returncode:
        sys.exit(f"this block failed:\n{code}\n{done.stdout}")
    return done.stdout


def run_python(code, names):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        exec(code, names)
    return printed.getvalue()


def check_shown(shown, printed):
    remaining = iter(printed.splitlines())
    for line in filter(str.strip, shown.splitlines()):
        pattern = ".*".join(map(re.escape, line.rstrip().split("...")))
        if line.strip() != "..." and not any(re.fullmatch(pattern, other.rstrip()) for other in remaining):
            sys.exit(f"the page shows this line:\n{line}\nbut this was printed:\n{printed}")


def run_page(page, data):
    for name, place in DOWNLOADS.items() if data else ():
        Path(place).mkdir(parents=True, exist_ok=True)
        (Path(place) / Path(name).name).symlink_to(data / name)
    names, printed, ran, skipped = {}, None, 0, 0
    for language, code in re.findall(r"(?ms)^```(\w*)\n(.*?)^```", page):
        if language == "text" and printed is not None:
            check_shown(code, printed)
        elif code.startswith(MARK) and not data:
            printed, skipped = None, skipped + 1
        elif language in ("sh", "python"):
            printed, ran = run_shell(code) if language == "sh" else run_python(code, names), ran + 1
    return f"{ran} blocks ran, and {skipped} need a download"


if __name__ == "__main__":
    text, published = Path(sys.argv[1]).read_text(), Path(sys.argv[2]).resolve() if sys.argv[2:] else None
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
        os.environ["TIDEFORMATS_CACHE"] = str(Path(folder) / "cache")
        print(f"{Path(sys.argv[1]).name}: {run_page(text, published)}")
