# Each target makes its own virtual environment. ARGS is passed on: make paper ARGS="data_dir=DIR repeats=1"
# LOCKED=1 takes the versions that made the reference results. CONTRIBUTING.md explains the targets.
PYTHON ?= python3
VENV ?= .venv$(if $(LOCKED),-locked)
PINS = $(if $(LOCKED),requirements.lock)
BIN = $(VENV)/bin
INSTALL = $(BIN)/python -m pip install --quiet --disable-pip-version-check $(PINS:%=--constraint %)
PYTEST = $(BIN)/python -m pytest -n auto --maxprocesses 8 --dist worksteal

OLDEST_PYTHON ?= python3.11
NEWEST_PYTHON ?= $(shell for p in python3.14 python3.13 python3.12; do $$p -V >/dev/null 2>&1 && echo $$p && exit; done; echo python3)

.PHONY: demo paper speed test test-oldest test-newest coverage fuzz lint docs environment

demo: $(VENV)/has-coium
	$(BIN)/coium-bench experiment=demo $(ARGS)

paper: $(VENV)/has-peers
	$(BIN)/coium-bench experiment=paper $(ARGS)

speed: $(VENV)/has-coium
	$(BIN)/python -m benchmarks $(ARGS)

test: $(VENV)/has-test
	$(PYTEST) $(ARGS)

test-oldest:
	$(MAKE) test PYTHON=$(OLDEST_PYTHON) VENV=$(VENV)-oldest PINS=$(VENV)-oldest/lowest.txt

# Made anew each time, as what is newest changes.
test-newest:
	rm -rf $(VENV)-newest
	$(MAKE) test PYTHON=$(NEWEST_PYTHON) VENV=$(VENV)-newest PINS=

# Coverage sees a kernel only as plain Python, which is too slow for real data and for long searches.
WITHOUT_JIT = tests/test_without_jit.py tests/fast/test_options.py tests/test_measures.py tests/test_patterns.py tests/_numba/test_spans.py \
	tests/paper/test_worked_example.py tests/cli/test_known_answers.py tests/cli/test_rules.py tests/output/test_info.py \
	tests/results tests/readers --ignore tests/readers/test_fuzz.py -k "not long_basket and not never_end"

coverage: $(VENV)/has-test
	NUMBA_DISABLE_JIT=1 COIUM_DATA= $(PYTEST) --cov --cov-report term-missing $(WITHOUT_JIT) $(ARGS)

fuzz: $(VENV)/has-test
	COIUM_FUZZ_EXAMPLES=$${COIUM_FUZZ_EXAMPLES:-1500} $(BIN)/python -m pytest -n auto \
		tests/readers/test_fuzz.py tests/output/test_formats.py $(ARGS)

lint: $(VENV)/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-logo
	$(BIN)/mypy

docs: $(VENV)/has-docs
	NO_MKDOCS_2_WARNING=1 $(BIN)/python -m mkdocs build --strict $(ARGS)

IS_SUPPORTED = -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null

environment:
	@stop() { echo "$$@" >&2; exit 1; }; \
	if [ -e $(BIN)/python ] || [ -L $(BIN)/python ]; then \
		$(BIN)/python $(IS_SUPPORTED) && $(BIN)/python -c 'import pip' 2>/dev/null || \
			stop "$(VENV) lacks Python 3.11 or later, or pip. Remove that folder, and run make again."; \
	else \
		$(PYTHON) $(IS_SUPPORTED) || stop "coium needs Python 3.11 or later, but $(PYTHON) is" \
			"$$($(PYTHON) -V >/dev/null 2>&1 && $(PYTHON) -V 2>&1 || echo not installed)." \
			"Install one and name it, as in: make demo PYTHON=python3.11"; \
		$(PYTHON) -c 'import ensurepip, venv' 2>/dev/null || \
			stop "$(PYTHON) cannot make virtual environments. On Debian and Ubuntu, install python3-venv."; \
		$(PYTHON) -m venv $(VENV); \
	fi

$(VENV)/lowest.txt: pyproject.toml | environment
	sed -nE 's/.*"([A-Za-z0-9-]+)(\[[a-z]+\])?>=([0-9.]+).*/\1==\3/p' pyproject.toml > $@

$(VENV)/has-coium: pyproject.toml $(PINS) | environment
	$(INSTALL) --editable .
	touch $@

$(VENV)/has-%: pyproject.toml $(PINS) | environment
	$(INSTALL) --editable ".[$*]"
	touch $@ $(VENV)/has-coium
