# `make demo` and `make test` set up all they need under .venv and build/.
# Neither touches your MiniZinc settings.

PYTHON ?= python3
BIN := .venv/bin
SOURCES := $(shell find fzn_tree -name '*.py' -o -name '*.pxd') \
	$(wildcard tools/compiling/*.*) setup.py
SUDO := $(if $(filter 0,$(shell id -u)),,sudo)
DEBUG_LIB := $(CURDIR)/build/debug/lib
DEBUG_TESTS := $(addprefix tests/,test_build.py differential engine relaxation/test_answers.py)
DEBUG_PYTEST := FZN_TREE_BUILD=debug PYTHONPATH="$(DEBUG_LIB)" \
	$(BIN)/pytest -n auto -o pythonpath="build/debug/lib ."

.PHONY: demo test test-suites test-debug test-long lint build minizinc clean

demo: build minizinc
	rm -rf build/demo
	HOME="$(CURDIR)/build/demo" $(BIN)/fzn-tree --register > /dev/null
	HOME="$(CURDIR)/build/demo" minizinc --solver fzn-tree models/wind_farm.mzn models/wind_farm.dzn

test: build minizinc build/extra-test
	$(BIN)/pytest -n auto -m "not long"

test-suites: build minizinc build/extra-test
	$(BIN)/pytest -n auto -m long

# The debug build goes to a folder of its own, so the release modules stay in place.
test-debug: build minizinc build/extra-test
	FZN_TREE_BUILD=debug $(BIN)/python setup.py --quiet \
		build --build-lib "$(DEBUG_LIB)" build_ext --build-lib "$(DEBUG_LIB)"
	$(DEBUG_PYTEST) $(DEBUG_TESTS)
	$(DEBUG_PYTEST) -m "not long" tests/propagators/test_against_brute_force.py

test-long: build minizinc build/extra-test
	FZN_TREE_FULL_WHEEL=1 $(BIN)/pytest tests/test_packaging.py
	$(BIN)/python -m tests.differential 1000 200
	$(BIN)/python -m tests.harness.fuzz 0 100000
	$(BIN)/python -m tests.harness.mutate 1000 260000
	$(BIN)/python -m tests.structure.planted 1000 2000

lint: build/extra-lint build/extra-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/python -m tools.stubs
	$(BIN)/mypy
	$(BIN)/lint-imports

build: build/compiled

$(BIN)/pip:
	$(PYTHON) -m venv .venv

build/compiled: $(SOURCES) pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet "setuptools>=77" "Cython>=3.1,<3.4"
	@echo "Compiling; the first build takes a minute or two."
	$(BIN)/python setup.py --quiet build_ext --inplace
	$(BIN)/pip install --quiet --no-build-isolation --editable .
	$(BIN)/python -m compileall -q fzn_tree
	touch $@

build/extra-%: pyproject.toml | build/compiled
	$(BIN)/pip install --quiet --no-build-isolation --editable ".[$*]"
	touch $@

minizinc:
	@if command -v minizinc > /dev/null; then :; \
	elif command -v apt-get > /dev/null; then \
		$(SUDO) apt-get update -qq && $(SUDO) apt-get install -y -qq minizinc flatzinc; \
	else \
		echo "Install MiniZinc 2.6 or later from https://www.minizinc.org, and put it on the PATH." >&2; \
		exit 1; \
	fi

clean:
	rm -rf build dist .venv *.egg-info
	find fzn_tree \( -name '*.so' -o -name '*.pyi' \) -delete
