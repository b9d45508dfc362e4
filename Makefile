PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/pip install --quiet --constraint constraints.txt --editable

# The work is in small matrices: BLAS threads only fight the parallel workers.
export OMP_NUM_THREADS = 1
export OPENBLAS_NUM_THREADS = 1

.PHONY: demo test docs test-site lint bench

demo: .venv/.run
	mkdir -p _build
	$(BIN)/clockest predict --example utc --horizon 50d --plot _build/demo.png

test: .venv/.dev
	$(BIN)/pytest --numprocesses 2 $(PYTEST_ARGS)

docs: .venv/.dev
	$(BIN)/python -m tools.site

test-site: docs
	CLOCKEST_REQUIRE_BROWSER=1 $(BIN)/pytest --numprocesses 2 tests/test_site_browser.py

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/python -m tools.nb check

bench: .venv/.bench
	$(BIN)/python -m benchmarks $(if $(DATA),--data $(DATA)) $(ONLY)

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) .
	touch $@

.venv/.dev: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) '.[dev]'
	touch $@

.venv/.bench: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) '.[dev,bench]'
	touch $@
