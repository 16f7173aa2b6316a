PYTHON ?= python3
VENV := .venv
BIN := $(CURDIR)/$(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check
BUILD_TOOLS := meson-python meson ninja numpy
KERNEL_TESTS := $(foreach name,recorded hard_inputs lowess sas spatial near_ties,tests/model/test_$(name).py)
KERNEL_TESTS += tests/engines/test_sliding.py tests/batches/test_many.py tests/seasonal/test_stl.py
PARALLEL := -n logical --dist worksteal
export PATH := $(BIN):$(PATH)

.PHONY: run test bench wheel lint test-checked test-packages test-peers test-arm
.PHONY: test-windows test-windows-python record-release build clean

run: build
	$(BIN)/loessf fit loessf/data/melanoma.csv --x year --y incidence --span aicc --degree 1

test: $(VENV)/.extra-test
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest $(PARALLEL)

bench: $(VENV)/.extra-bench
	-sh tools/system-packages.sh $(PYTHON) Rscript=r-base-core
	$(BIN)/python tests/benchmarks/run.py $(TABLES)

# The sdist, and a wheel that carries its own Fortran runtime and LAPACK.
wheel: $(VENV)/.extra-wheel
	rm -rf build/dist dist
	$(BIN)/python -m build --outdir build/dist
	$(BIN)/auditwheel repair --wheel-dir dist build/dist/*.whl
	cp build/dist/*.tar.gz dist

test-packages: wheel
	sh tools/test-packages.sh $(PYTHON)

lint: $(VENV)/.extra-lint $(VENV)/.extra-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	sh tools/lint-fortran.sh

# The routines' and the kernels' tests on an unoptimised build that checks every index.
test-checked: build
	$(PYTHON) -m venv build/checked
	build/checked/bin/python -m pip install --quiet --disable-pip-version-check '.[test]' \
		-Csetup-args=-Dbuildtype=debug -Csetup-args=-Dfortran_args=-fcheck=all,no-array-temps
	build/checked/bin/pytest $(PARALLEL) tests/support tests/core $(KERNEL_TESTS)

# Inside scanpy, plotnine, seaborn and plotly, which hold pandas back and have warnings of their own;
# and on the containers of netCDF4, cftime, astropy, pint and sparse.
test-peers: build
	$(PYTHON) -m venv build/peers
	build/peers/bin/python -m pip install --quiet --disable-pip-version-check '.[peers]'
	build/peers/bin/pytest -W ignore -W error::loessf.LoessWarning tests/peers

# libdloess's tests on aarch64, under qemu-user.
test-arm: $(VENV)/.extra-test
	sh tools/test-arm.sh $(PARALLEL)

# libdloess's tests on Windows, under Wine.
test-windows: $(VENV)/.extra-test
	sh tools/test-windows.sh $(PARALLEL)

# The package's tests on Python for Windows, under Wine.
test-windows-python: build
	sh tools/test-windows-python.sh

# Records this commit's names, flags and stored files, which every later commit must honour.
record-release: $(VENV)/.extra-test
	$(BIN)/python tests/released/record.py $$(git rev-parse --short=7 HEAD)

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
