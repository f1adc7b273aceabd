"""Choose the mutants and write mutants.jsonl. It needs gcc and the published sets in ../shared/data.

Candidates are tried in the order of their hashes. One is kept if it builds, runs and changes the result,
until its language and stage have their share. After a change to one starter, name its language alone.
"""

import json
import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict, replace
from pathlib import Path

from changes import candidates
from effects import DoesNotRun, results, trials, worst_epoch
from mutant import LIST, load, starter_sources

ROUNDING = 1e-9  # A smaller effect is no change.
#: For each language and stage: of those above the tolerance, and of those below it.
SHARES = {True: 34, False: 5}


def measured(mutant, right, all_trials, folder):
    found = results(mutant.language, mutant.sources(), all_trials, folder)
    sizes = [worst_epoch(*pair) for pair in zip(found, right, strict=True)]
    effects = {"stokes": 0.0, "acceleration": 0.0}
    for trial, size in zip(all_trials, sizes, strict=True):
        effects[trial.quantity] = max(effects[trial.quantity], float(f"{size:.2e}") if size > ROUNDING else 0.0)
    return replace(mutant, effects=effects)


def chosen(language, folder):
    all_trials = trials(folder)
    right = results(language, starter_sources(language), all_trials, folder)
    kept, fates = Counter(), Counter()
    for candidate in candidates(language):
        if kept[candidate.stage, True] == SHARES[True]:
            fates["not tried"] += 1
            continue
        try:
            mutant = measured(candidate, right, all_trials, folder)
        except DoesNotRun:
            fates["do not build or run"] += 1
            continue
        if not any(mutant.effects.values()):
            fates["change nothing"] += 1
        elif kept[mutant.stage, mutant.matters] == SHARES[mutant.matters]:
            fates["beyond their share"] += 1
        else:
            kept[mutant.stage, mutant.matters] += 1
            fates["kept"] += 1
            yield mutant
    print(language, dict(fates), flush=True)


def of_language(language):
    with tempfile.TemporaryDirectory() as name:
        return list(chosen(language, Path(name)))


def main(languages):
    mutants = [mutant for mutant in load() if mutant.language not in languages] if LIST.exists() else []
    with ProcessPoolExecutor(2) as pool:
        mutants += [mutant for found in pool.map(of_language, languages) for mutant in found]
    mutants.sort(key=lambda mutant: mutant.id)
    rows = [json.dumps({"id": mutant.id, "half": mutant.half, **asdict(mutant)}) for mutant in mutants]
    LIST.write_text("\n".join([*rows, ""]))
    print(len(mutants), "mutants, of which", sum(mutant.matters for mutant in mutants), "exceed the tolerance")


if __name__ == "__main__":
    main(sys.argv[1:] or ["c", "python"])
