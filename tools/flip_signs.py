"""Flip each sign and bias cell of the convention transforms in turn, and see a property test fail.

    python tools/flip_signs.py

It works on a copy of the packages. The exit status is 1 if a flip goes unnoticed.
"""

import ast
import copy
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parents[1]
TESTS = [
    "tests/properties/test_transforms.py",
    "tests/properties/test_equivalence.py::test_each_cell_of_the_bias_table",
    "tests/properties/test_equivalence.py::test_a_written_file_means_the_same_to_the_plain_evaluator",
]


def flip(node, is_bias):
    """Change the node, and say whether it was a sign or a bias."""
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub):
        if isinstance(node.right, ast.Constant) and node.right.value == 0:  # x + 0.0 only clears a negative zero.
            return False
        node.op = ast.Sub() if isinstance(node.op, ast.Add) else ast.Add()
    elif isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub):
        node.op = ast.UAdd()
    elif is_bias and isinstance(node, ast.Constant) and isinstance(node.value, float):
        node.value += 180
    else:
        return False
    return True


def mutants(file):
    tree = ast.parse(file.read_text())
    for index in range(len(list(ast.walk(tree)))):
        mutant = copy.deepcopy(tree)
        node = list(ast.walk(mutant))[index]
        if flip(node, file.name == "bias.py"):
            yield f"{file.name}:{node.lineno}: {ast.unparse(node)}", ast.unparse(mutant)


def passes(folder):
    command = [sys.executable, "-B", "-m", "pytest", "-xq", "-p", "no:cacheprovider", *TESTS]
    environment = os.environ | {"TIDEFORMATS_PROFILE": "unshrunk"}
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True).returncode == 0


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name) / "copy"
        shutil.copytree(ROOT, folder, ignore=shutil.ignore_patterns(".*", "*.pyc", "demo"))
        if not passes(folder):
            sys.exit("the tests fail before any flip")
        count, unnoticed = 0, []
        package = folder / "tideformats"
        transforms = [file for file in sorted(package.glob("conventions/*.py")) if file.name != "response.py"]
        for file in (*transforms, package / "model/reference.py", package / "tables/amplitudes.py"):
            original = file.read_text()
            for label, source in list(mutants(file)):
                file.write_text(source)
                count += 1
                if passes(folder):
                    unnoticed.append(label)
            file.write_text(original)
    print(*unnoticed, f"{count - len(unnoticed)} of {count} flips made a property test fail", sep="\n")
    sys.exit(bool(unnoticed))
