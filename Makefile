PYTHON ?= python3
BIN := .venv/bin
# The tests start hundreds of interpreters, each of which would compile everything again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test lint format protos docs clean

demo: .venv/has-product
	@$(BIN)/systemserver demo

test: lint
	$(BIN)/pytest -n 2

lint: .venv/has-tools
	$(BIN)/buf lint
	$(BIN)/python -m systemserver_protos.generate --check
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

format: .venv/has-tools
	$(BIN)/ruff check --fix-only --quiet
	$(BIN)/ruff format

protos: .venv/has-tools
	$(BIN)/python -m systemserver_protos.generate

docs: .venv/has-product
	$(BIN)/python -m systemserver.checker.catalog > docs/invariants.md

clean:
	rm -rf .venv .hypothesis .*_cache dist

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/has-product: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

.venv/has-tools: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	@touch $@ .venv/has-product
