"""python driver.py MODEL EPOCHS.csv OUTPUT.csv: the program that `tideformats conform run` starts.

EPOCHS.csv has a column `epoch`, in UTC. With the columns x, y and z too, the output is epoch,ax,ay,az.
Without them it is epoch,n,m,C,S. To test a routine of your own, call it in evaluate() and in main().
"""

import re
import sys
from pathlib import Path

import tides
from tides_read import Field, Model, Text, read_model

EPOCH = re.compile(r"(\d{4})-(\d\d)-(\d\d)[T ](\d\d):(\d\d):(\d\d\.?\d*)Z?")


def evaluate(model: Model, time: tides.Time) -> Field:
    arguments = tides.doodson_arguments(time)
    cos_factors, sin_factors = tides.wave_factors(model, arguments)
    return tides.sum_waves(model, cos_factors, sin_factors)


def find_file_list(path: Path) -> Path:
    """From a set's folder, or from the file list itself."""
    if not path.is_dir():
        return path
    found = [file for file in path.glob("*fileList.txt") if not file.name.startswith(".")]
    if len(found) != 1:
        raise ValueError(f"{path}: one file named *fileList.txt is expected, not {len(found)}")
    return found[0]


def cells_of(line: str) -> list[str]:
    return [cell.strip(' \t"') for cell in line.split(",")]


def parse_epoch(epoch: str) -> tides.Time:
    found = EPOCH.fullmatch(epoch)
    if not found:
        raise ValueError(f"an epoch like 2008-07-03T12:00:00 is expected, not {epoch[:40]!r}")
    year, month, day, hour, minute = map(int, found.groups()[:5])
    return tides.utc_time(year, month, day, hour, minute, float(found[6]))


def main(model_path: Path, epochs_path: Path, output_path: Path) -> None:
    model = read_model(find_file_list(model_path))

    # Whatever may be refused comes before the output is opened, so that bad input leaves no half of a file.
    text = Text(epochs_path)
    names = cells_of(next(iter(text), ""))
    axes = [axis for axis in "xyz" if axis in names]
    if "epoch" not in names or len(axes) not in (0, 3):
        raise text.error("the header must name the column epoch, and all or none of x, y and z")
    epochs, times, accelerations = [], [], []
    for line in text:
        cells = cells_of(line)
        if len(cells) != len(names):
            raise text.error(f"{len(names)} columns are expected, not {len(cells)}")
        epochs.append(cells[names.index("epoch")])
        position = [text.number(cells[names.index(axis)]) for axis in axes]
        try:
            times.append(parse_epoch(epochs[-1]))
            if position:
                accelerations.append(tides.acceleration(evaluate(model, times[-1]), position))
        except ValueError as error:
            raise text.error(str(error)) from None
    if not epochs:
        raise text.error("there are no epochs")

    with output_path.open("w") as output:
        output.write("epoch,ax,ay,az\n" if axes else "epoch,n,m,C,S\n")
        for row, epoch in enumerate(epochs):
            if axes:
                ax, ay, az = accelerations[row]
                output.write(f"{epoch},{ax:.16e},{ay:.16e},{az:.16e}\n")
            else:
                field = evaluate(model, times[row])
                for n in range(2, field.degree + 1):
                    for m in range(n + 1):
                        output.write(f"{epoch},{n},{m},{field.c[n, m]:.16e},{field.s[n, m]:.16e}\n")


if __name__ == "__main__":
    try:
        if len(sys.argv) != 4:
            raise ValueError("usage: python driver.py MODEL EPOCHS.csv OUTPUT.csv")
        main(*map(Path, sys.argv[1:]))
    except (OSError, ValueError) as error:
        print(error, file=sys.stderr)
        sys.exit(2)
