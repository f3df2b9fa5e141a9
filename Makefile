PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin
# The tests start graphsvc many times, and each start would compile it again.
PYTEST := env -u PYTHONDONTWRITEBYTECODE $(BIN)/pytest --maxprocesses 4 --dist worksteal

.PHONY: demo quick test lint

demo: .venv/installed
	$(BIN)/graphsvc demo --port $(PORT)

quick: .venv/installed-dev
	$(PYTEST) --numprocesses auto -m "not slow"

# One process more than there are cores, as many tests wait for a server or a time limit.
test: .venv/installed-dev
	$(PYTEST) --numprocesses $$(($$(nproc) + 1))

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

.venv/installed: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "graphsvc needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	touch $@

.venv/installed-dev: .venv/installed
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $@
