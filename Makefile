PYTHON ?= python3
BIN := .venv/bin
# More than the cores: tests of real processes wait a lot, and a busy machine shares by the process.
WORKERS ?= 6
# The tests start hundreds of interpreters, each of which would compile everything again.
unexport PYTHONDONTWRITEBYTECODE

SCENARIOS := boot create switch stop remove guest work-profile provision credential apps mixed
PROFILES := phone tablet headless automotive

.PHONY: demo bench test test-slow check-docs check-wheel browser soak soak-chaos soak-sweeps soak-real lint format protos docs clean

demo: .venv/has-product
	@$(BIN)/systemserver demo

bench: .venv/has-tools
	$(BIN)/python -m benchmarks $(GROUPS) --json benchmarks.json

test: lint browser
	$(BIN)/pytest -n $(WORKERS) --dist loadgroup -m 'not slow and not soak and not docs'

test-slow: .venv/has-tools
	$(BIN)/pytest -n 2 --dist loadgroup -m 'slow and not soak'

check-docs: .venv/has-tools
	$(BIN)/pytest -m docs -n 2 tests/docs

check-wheel: .venv/has-tools
	tests/install/check_wheel.sh $(PYTHONS)

browser: .venv/has-tools
	$(BIN)/python tests/browser/chromium.py

soak: soak-chaos soak-sweeps soak-real

soak-chaos: .venv/has-product
	set -e; for profile in $(PROFILES); do $(BIN)/systemserver chaos --seeds 2000 --profile $$profile; done
	$(BIN)/systemserver chaos --seeds 1000 --first-seed 2000 --set restart_policy=android
	$(BIN)/systemserver chaos --seeds 1000 --first-seed 3000 --set lifecycle_broadcasts=unordered

soak-sweeps: .venv/has-product
	set -e; for scenario in $(SCENARIOS); do \
	  for profile in $(PROFILES); do $(BIN)/systemserver sweep $$scenario --profile $$profile; done; \
	  $(BIN)/systemserver sweep $$scenario --set restart_policy=android; done

soak-real: .venv/has-tools
	$(BIN)/pytest -m soak
	$(BIN)/systemserver chaos --real --seeds 150
	$(BIN)/systemserver chaos --real --seeds 50 --first-seed 150 --set restart_policy=android
	set -e; for scenario in create switch remove; do $(BIN)/systemserver sweep $$scenario --real; done

lint: .venv/has-tools
	$(BIN)/buf lint
	$(BIN)/python -m systemserver_protos.generate --check
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/deptry protos binder services supervisor clients

format: .venv/has-tools
	$(BIN)/ruff check --fix-only --quiet
	$(BIN)/ruff format

protos: .venv/has-tools
	$(BIN)/python -m systemserver_protos.generate

docs: .venv/has-product
	$(BIN)/python -m systemserver.checker.catalog > docs/invariants.md
	PYTHONPATH=tests $(BIN)/python -m docs.python_page > docs/python.md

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
