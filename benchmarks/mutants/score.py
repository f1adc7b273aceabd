"""Put the mutants through ``conform run``, and print how many it fails, locates and misnames.

    python benchmarks/mutants/score.py --half development --results development.jsonl

With --results, each verdict is kept as it comes, and a second run does only what is missing from the file.
"""

import argparse
import json
import time
from collections import Counter
from pathlib import Path

from mutant import load

import conformance

#: These say that something is wrong, and claim no cause.
UNNAMED = {"unexplained", "program-crashed", "program-timeout", "program-output"}
#: The routines in which one change can make each named mistake. A mistake that is not listed, such as one of the
#: phase bias or of Love numbers, cannot be made in a starter at all.
_SUMMING = "reading scale minor-lines sum acceleration"
POSSIBLE = {
    "unit-scale": _SUMMING,
    "normalisation": "reading scale sum acceleration",
    "condon-shortley": "reading scale sum acceleration",
    "sine-sign": f"{_SUMMING} time arguments",
    "zonal-factor": "reading scale sum acceleration",
    "time-scale": "time arguments",
    "calendar": "time arguments",
    "sidereal-pi": "arguments",
    "sidereal-angle": "time arguments",
    "argument": "time arguments",
    "angle-unit": "arguments",
    "multipliers": "reading arguments",
    "wave-missing": "reading minor-lines sum",
    "truncation": "reading scale sum acceleration",
    "admittance-missing": "reading minor-lines",
    "precision": "reading time arguments",
    "terms-dropped": "reading",
    "numbers-misread": "reading scale sum",
    "frame": "acceleration",
}


def verdict(mutant, timeout):
    started = time.process_time()
    report = conformance.run(mutant.command(), "icgem-matrix", quantity=mutant.quantity, timeout=timeout)
    return {
        "id": mutant.id,
        "errors": {finding.id: finding.message for finding in report.findings if finding.severity == "error"},
        "wrong": [stage.name for stage in report.stages if stage.state == "wrong"],
        "seconds": round(time.process_time() - started, 2),
    }


def misnamed(mutant, found):
    """The named errors that no change in the mutant's routine can make."""
    return [id for id in found["errors"] if id not in UNNAMED and mutant.stage not in POSSIBLE.get(id, "").split()]


def tally(mutants, verdicts):
    counts = Counter()
    for mutant in mutants:
        found = verdicts[mutant.id]
        counts["fail"] += bool(found["errors"])
        counts["right stage"] += mutant.stage in found["wrong"]
        counts["named"] += bool(found["errors"].keys() - UNNAMED)
        counts["misnamed"] += bool(misnamed(mutant, found))
        counts["stages"] += len(found["wrong"])
    shares = [
        f"{counts[key]} ({counts[key] / len(mutants):.1%})" for key in ("fail", "right stage", "named", "misnamed")
    ]
    return [len(mutants), *shares, f"{counts['stages'] / len(mutants):.2f}"]


def summarise(mutants, verdicts):
    scored = [mutant for mutant in mutants if mutant.matters]
    groups = {stage: [m for m in scored if m.stage == stage] for stage in sorted({m.stage for m in scored})}
    groups["all above the tolerance"] = scored
    groups["below the tolerance"] = [mutant for mutant in mutants if not mutant.matters]
    print("\n| stage | mutants | fail | right stage marked wrong | named | misnamed | stages marked wrong, mean |")
    print("|---" * 7 + "|")
    for label, group in groups.items():
        if group:
            print("| " + " | ".join(map(str, [label, *tally(group, verdicts)])) + " |")


def show_misses(mutants, verdicts):
    for mutant in mutants:
        found = verdicts[mutant.id]
        missed = not found["errors"] or mutant.stage not in found["wrong"]
        if misnamed(mutant, found) or (mutant.matters and missed):
            print(f"\n{mutant.id}: {mutant.stage}, in {mutant.routine}, {mutant.effects}")
            print(f"  - {mutant.before}\n  + {mutant.after}\n  marked wrong: {', '.join(found['wrong']) or 'nothing'}")
            for id, message in found["errors"].items():
                print(f"  {id}: {message}")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("only", nargs="*", help="ids, languages or stages")
    parser.add_argument("--half", choices=["development", "held-back", "all"], default="development")
    parser.add_argument("--results", type=Path, help="a file of verdicts to add to")
    parser.add_argument("--misses", action="store_true", help="show each mutant that is missed or misnamed")
    parser.add_argument("--timeout", type=float, default=60, help="seconds for each launch")
    options = parser.parse_args()
    mutants = [m for m in load(options.half) if not options.only or {m.id, m.language, m.stage} & set(options.only)]
    if not mutants:
        parser.error("no mutant of that half matches")
    kept = options.results.read_text().splitlines() if options.results and options.results.exists() else []
    verdicts = {found["id"]: found for found in map(json.loads, kept)}
    for mutant in mutants:
        if mutant.id not in verdicts:
            verdicts[mutant.id] = verdict(mutant, options.timeout)
            if options.results:
                with options.results.open("a") as stream:
                    print(json.dumps(verdicts[mutant.id]), file=stream)
    if options.misses:
        show_misses(mutants, verdicts)
    summarise(mutants, verdicts)


if __name__ == "__main__":
    main()
