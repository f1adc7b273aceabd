# Each target makes its own environment in .venv. Name another Python with: make PYTHON=python3.13
PYTHON ?= python3
BIN := .venv/bin
# Orekit needs Java. Without it, the tests that use Orekit skip.
EXTRAS := test,lint$(if $(shell command -v java),$(shell echo ,)orekit)

.PHONY: demo test test-long lint bench fuzz

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/core: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/pip install -q -c constraints.txt -e .
	touch $@

.venv/dev: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/pip install -q -c constraints.txt -e '.[$(EXTRAS)]'
	touch $@ .venv/core

demo: .venv/core
	$(BIN)/tideformats convert builtin:schwiderski demo/schwiderski --to icgem-matrix --admittance linear --force
	$(BIN)/tideformats synth demo/schwiderski --start 2008-07-03 --end 2008-07-03T01:00 --step 1h --max-degree 2
	$(BIN)/tideformats synth demo/schwiderski --track fixtures/track.csv --quantity acceleration
	@echo; echo "Now a program with a deliberate mistake. Status 1 means that it was caught."
	$(BIN)/tideformats conform run --format fes-heights --html demo/report.html --force \
		--command '$(BIN)/python examples/wrong_program.py {model} {epochs} {output}'; test $$? -eq 1

test: .venv/dev
	$(BIN)/pytest -q -n auto --maxprocesses 4

test-long: .venv/dev
	TIDEFORMATS_PROFILE=long $(BIN)/pytest -q -n auto

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/core
	$(BIN)/pip install -q -c constraints.txt -e '.[bench]'
	$(BIN)/python benchmarks/speed.py
	$(BIN)/python benchmarks/resources.py

fuzz: .venv/dev
	$(BIN)/pip install -q -c constraints.txt -e '.[fuzz]'
	for family in wave-tables icgem aod1b-csr-groops csv loading-and-tables; do \
		$(BIN)/python tools/fuzz.py $$family 600 || exit 1; done
