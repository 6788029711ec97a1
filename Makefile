# Each target first installs what it needs into .venv. On Windows, use the pip lines in the README.
PYTHON ?= python3
BIN := .venv/bin
FLOORS := .venv/floors
TESTS ?= tests
# A file's tests go to one worker, so that its studies are built once; and in order, so that the slow ones are not last.
PYTEST := -m pytest -n auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder
# Python compiles and keeps the modules that the tests import, which are a small part of those installed.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-floors lint benchmark

demo: .venv/product-installed
	$(BIN)/loadplan demo

test: .venv/dev-installed
	$(BIN)/python $(PYTEST) $(TESTS)

# The tests, on the oldest release of each library that pyproject.toml allows.
test-floors: .venv/dev-installed
	$(BIN)/python -m pip install --quiet --disable-pip-version-check uv
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python $(FLOORS)
	$(BIN)/uv pip install --quiet --python $(FLOORS) --resolution lowest-direct -e ".[dask]"
	$(BIN)/uv pip install --quiet --python $(FLOORS) hypothesis playwright psutil pytest pytest-xdist
	$(FLOORS)/bin/python $(PYTEST) $(TESTS)

lint: .venv/dev-installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: .venv/dev-installed
	$(BIN)/python benchmarks/speed.py $(STUDY)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(0 if (3, 11) <= sys.version_info[:2] < (3, 15) else \
	"loadplan needs Python 3.11 to 3.14, and this is %d.%d. Name another, as in: make PYTHON=python3.12 $(MAKECMDGOALS)" \
	% sys.version_info[:2])'
	$(PYTHON) -m venv .venv || { rm -rf .venv; exit 1; }

.venv/product-installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e .
	touch $@

.venv/dev-installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile -e ".[dev]"
	touch $@ .venv/product-installed
