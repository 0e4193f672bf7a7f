# Each target makes its own virtual environment. ARGS is passed on: make paper ARGS="data_dir=DIR repeats=1"
PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: demo test lint fuzz paper speed

demo: $(VENV)/has-coium
	$(BIN)/coium-bench experiment=demo $(ARGS)

test: $(VENV)/has-dev
	$(BIN)/python -m pytest -n auto --maxprocesses 8 --dist worksteal $(ARGS)

lint: $(VENV)/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

fuzz: $(VENV)/has-dev
	COIUM_FUZZ_EXAMPLES=$${COIUM_FUZZ_EXAMPLES:-1500} $(BIN)/python -m pytest -n auto \
		tests/readers/test_fuzz.py tests/output/test_formats.py $(ARGS)

paper: $(VENV)/has-peers
	$(BIN)/coium-bench experiment=paper $(ARGS)

speed: $(VENV)/has-coium
	$(BIN)/python -m benchmarks $(ARGS)

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/has-coium: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	touch $@

$(VENV)/has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[$*]"
	touch $@ $(VENV)/has-coium
