PYTHON ?= python3
VENV := .venv
BIN := $(CURDIR)/$(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check
BUILD_TOOLS := meson-python meson ninja numpy
export PATH := $(BIN):$(PATH)

.PHONY: run test bench lint test-checked build clean

run: build
	$(BIN)/loessf fit loessf/data/melanoma.csv --x year --y incidence --span 0.25 --degree 1

test: $(VENV)/.extra-test
	$(BIN)/pytest

bench: $(VENV)/.extra-bench
	$(BIN)/python tests/benchmarks/run.py $(TABLES)

lint: $(VENV)/.extra-lint $(VENV)/.extra-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	sh tools/lint-fortran.sh

# The routines' tests on an unoptimised build that checks every index.
test-checked: build
	$(PYTHON) -m venv build/checked
	build/checked/bin/python -m pip install --quiet --disable-pip-version-check . pytest hypothesis \
		-Csetup-args=-Dbuildtype=debug -Csetup-args=-Dfortran_args=-fcheck=all,no-array-temps
	build/checked/bin/pytest tests/core

# An editable install: it recompiles on import, and the source folder cannot shadow it.
build: $(VENV)/.built

$(VENV)/.built: pyproject.toml
	sh tools/system-packages.sh $(PYTHON)
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) $(BUILD_TOOLS)
	$(INSTALL) --no-build-isolation --editable .
	touch $@

$(VENV)/.extra-%: $(VENV)/.built
	$(INSTALL) --no-build-isolation --editable '.[$*]'
	touch $@

clean:
	rm -rf $(VENV) build dist
