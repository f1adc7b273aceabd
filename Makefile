# Each target makes its own environment in .venv. Name another Python with: make PYTHON=python3.13
PYTHON ?= python3
BIN := .venv/bin
# Orekit needs Java. Without it, the tests that use Orekit skip.
EXTRAS := test,lint,docs$(if $(shell command -v java),$(shell echo ,)orekit)
PYTEST := pytest -q -n auto --maxprocesses 4 --dist worksteal

.PHONY: demo test test-slow test-oldest test-long lint docs bench mutants fuzz

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/core: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/pip install -q -c constraints.txt -e .
	touch $@

.venv/dev: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/pip install -q -c constraints.txt -e '.[$(EXTRAS)]'
	touch $@ .venv/core

.venv-oldest/dev: pyproject.toml constraints-oldest.txt
	$(PYTHON) -m venv --clear .venv-oldest
	.venv-oldest/bin/pip install -q -c constraints-oldest.txt -e '.[all]' pytest pytest-xdist scipy
	touch $@

demo: .venv/core
	$(BIN)/tideformats convert builtin:schwiderski demo/schwiderski --to icgem-matrix --admittance linear --force
	$(BIN)/tideformats synth demo/schwiderski --start 2008-07-03 --end 2008-07-03T01:00 --step 1h --max-degree 2
	$(BIN)/tideformats synth demo/schwiderski --track fixtures/track.csv --quantity acceleration
	@echo; echo "Now a program with a deliberate mistake. Status 1 means that it was caught."
	$(BIN)/tideformats conform run --format fes-heights --html demo/report.html --force \
		--command '$(BIN)/python examples/wrong_program.py {model} {epochs} {output}'; test $$? -eq 1

test: .venv/dev
	$(BIN)/$(PYTEST) -m 'not slow'

test-slow: .venv/dev
	$(BIN)/$(PYTEST) -m slow

# The lowest versions that pyproject.toml allows. Not all of them exist for a Python after 3.12.
test-oldest: .venv-oldest/dev
	.venv-oldest/bin/$(PYTEST) -m 'not slow' tests

test-long: .venv/dev
	TIDEFORMATS_PROFILE=long $(BIN)/$(PYTEST)

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy --no-namespace-packages conformance/starters/python/*.py
	$(BIN)/lint-imports

docs: .venv/dev
	$(BIN)/sphinx-build -q -E -W --keep-going docs build/site
	@echo "The manual is in build/site/index.html"

bench: .venv/core
	$(BIN)/pip install -q -c constraints.txt -e '.[bench]'
	for script in speed processes resources starters station_series orbit_fit laser_ranges; do \
		$(BIN)/python benchmarks/$$script.py || exit 1; done

mutants: .venv/core
	$(BIN)/python benchmarks/mutants/score.py

fuzz: .venv/dev
	$(BIN)/pip install -q -c constraints.txt -e '.[fuzz]'
	for family in $$($(BIN)/python tools/fuzz.py --list); do $(BIN)/python tools/fuzz.py $$family 600 || exit 1; done
