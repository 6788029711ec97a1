# Each target first installs what it needs into .venv. On Windows, use the pip lines in the README.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint benchmark

demo: .venv/product-installed
	$(BIN)/loadplan demo

test: .venv/dev-installed
	$(BIN)/python -m compileall -q pipeline assets schemas
	$(BIN)/python -m pytest -n auto --maxprocesses 4 --dist loadgroup

lint: .venv/dev-installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: .venv/dev-installed
	$(BIN)/python benchmarks/speed.py $(STUDY)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/product-installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e .
	touch $@

.venv/dev-installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e ".[dev]"
	touch $@ .venv/product-installed
