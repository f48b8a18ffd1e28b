PYTHON ?= python3
BIN := .venv/bin
LONG := tests/end_to_end tests/ovenroom/web/test_browser.py

.PHONY: setup demo test test-long test-postgres bench lint pictures pin

setup: .venv/installed

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	@echo "Installing ovenroom and its libraries into .venv (a minute or two, once) ..."
	$(BIN)/pip install --quiet --constraint constraints.txt --editable ".[dev]"
	touch $@

demo: setup
	$(BIN)/ovenroom demo

test: setup
	$(BIN)/pytest -n 3 --dist worksteal $(addprefix --ignore=,$(LONG))

# The tests that run the service as a process, or drive a browser.
test-long: setup
	$(BIN)/pytest -n 3 $(LONG)

# The tests that use a database, again on a PostgreSQL server of their own.
test-postgres: setup
	$(BIN)/pytest -n 3 --postgres

bench: setup
	for name in faults promise advice small_room model polling line history writes years page importing soak kills; do \
		echo "== $$name"; $(BIN)/python -m benchmarks.$$name || exit 1; \
	done

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

pictures: setup
	$(BIN)/python -m docs.pictures.take

# Records the versions now in .venv.
pin:
	$(BIN)/pip freeze --exclude-editable > constraints.txt
