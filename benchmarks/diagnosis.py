"""How often the conformance kit names the mistakes of our own wrong programs, one and two at a time.

    python benchmarks/diagnosis.py singles
    python benchmarks/diagnosis.py pairs --every 10

The results of real programs are in tests/kit/test_real_programs.py, and the mutants in benchmarks/mutants.
"""

import argparse
import sys
import time
from pathlib import Path

import conformance

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from plain.mistakes import MISTAKES, pairs, singles
from plain.program import Program


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("trial", choices=["singles", "pairs"])
    parser.add_argument("--every", type=int, default=1, help="take only every so many")
    parser.add_argument("--first", type=int, default=0, help="start with this one")
    options = parser.parse_args()
    trials = (singles() if options.trial == "singles" else pairs())[options.first :: options.every]
    named, started = 0, time.process_time()
    for format, *mistakes in trials:
        report = conformance.run(Program(format, *mistakes), format)
        if report.ids() == {MISTAKES[name][0] for name in mistakes}:
            named += 1
        else:
            print(f"{format}, {' and '.join(mistakes)}: {', '.join(sorted(report.ids())) or 'passes'}", flush=True)
    seconds = (time.process_time() - started) / len(trials)
    print(
        f"{named} of {len(trials)} get exactly their findings, in {seconds:.1f} s of CPU each, with the program's own."
    )


if __name__ == "__main__":
    main()
