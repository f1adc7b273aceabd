#!/usr/bin/env bash
# Installs the committed project from a wheel and from a git URL, each in a new environment
# outside the checkout, and runs the demo's commands and the tutorials there.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

python=${PYTHON:-python3}
"$python" -m venv from-wheel
"$python" -m venv from-git
from-wheel/bin/pip wheel -q --no-deps -w dist "git+file://$root"
from-wheel/bin/pip install -q -c "$root/constraints.txt" dist/*.whl
from-git/bin/pip install -q -c "$root/constraints.txt" "git+file://$root"

for place in from-wheel from-git; do
    bin=$work/$place/bin
    "$bin/tideformats" convert builtin:schwiderski "$place/set" --to icgem-matrix --admittance linear
    "$bin/tideformats" synth "$place/set" --track "$root/fixtures/track.csv" --quantity acceleration -o "$place.csv"
    status=0
    "$bin/tideformats" conform run --format fes-heights --max-degree 6 \
        --command "$bin/python $root/examples/wrong_program.py {model} {epochs} {output}" >report.txt || status=$?
    test "$status" -eq 1
    grep -q bias-reversed report.txt
done
cmp from-wheel.csv from-git.csv
echo "The wheel and the git URL both run the demo."

# With nothing but the wheel, and no published file. The starters and the example orbit must come out of it.
for page in "$root"/docs/tutorials/*.md; do
    from-wheel/bin/python "$root/tools/run_tutorial.py" "$page"
done
for language in python c matlab; do
    from-wheel/bin/tideformats conform starter "$language" --language "$language" >/dev/null
done
make -s -C c
