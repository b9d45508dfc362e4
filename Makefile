PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/pip install --quiet --constraint constraints.txt --editable

# The work is in small matrices: BLAS threads only fight the parallel workers.
export OMP_NUM_THREADS = 1
export OPENBLAS_NUM_THREADS = 1

.PHONY: demo test docs outputs programs test-site lint bench test-lowest test-newest test-generic

demo: .venv/.run
	mkdir -p _build
	$(BIN)/clockest predict --example utc --horizon 50d --plot _build/demo.png

test: .venv/.dev
	$(BIN)/pytest --numprocesses 2 $(PYTEST_ARGS)

docs: .venv/.dev
	$(BIN)/python -m tools.site

outputs: .venv/.dev
	$(BIN)/python -m tools.outputs

# Debian's chronyd, chronyc and promtool, for the tests. They are only unpacked, so that no service starts.
programs: _build/debian/.unpacked

_build/debian/.unpacked:
	mkdir -p _build/debian
	cd _build/debian && rm -f *.deb && apt-get download chrony prometheus
	cd _build/debian && for package in *.deb; do dpkg-deb --extract $$package . || exit 1; done
	touch $@

test-site: docs
	CLOCKEST_REQUIRE_BROWSER=1 $(BIN)/pytest --numprocesses 2 tests/test_site_browser.py

# Each of these two has an environment of its own, made afresh with $(PYTHON).
test-lowest: PINS = $(shell sed -n '/^dependencies/,/^]/s/^ *"\(.*\)>=\([0-9.]*\).*/\1==\2/p' pyproject.toml)
test-lowest test-newest:
	$(PYTHON) -m venv --clear _build/$@
	_build/$@/bin/pip install --quiet $(PINS) --editable '.[dev]'
	_build/$@/bin/pytest --numprocesses 2 --ignore tests/test_site_browser.py $(PYTEST_ARGS)

# As on an old x86 processor, whose rounding differs.
test-generic: export NUMBA_CPU_NAME = generic
test-generic: export OPENBLAS_CORETYPE = Nehalem
test-generic: export NPY_ENABLE_CPU_FEATURES = SSE42
test-generic: test

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/python -m tools.nb check
	$(BIN)/python -m tools.outputs --check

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
