PYTHON ?= python3
JOBS ?= 3
BIN := .venv/bin
PIP := $(BIN)/python -m pip --disable-pip-version-check
INSTALL := $(PIP) install --quiet -c constraints.txt
GNPY := gnpy==3.0.1 oopt-gnpy-libyang==0.0.14 scipy==1.17.1 xlrd==2.0.2

.PHONY: run test test-quick lint benchmark benchmark-quick fixture constraints

run: .venv/installed
	$(BIN)/dfop serve $(ARGS)

test: .venv/installed-dev
	$(BIN)/pytest -n $(JOBS) $(ARGS)

test-quick: .venv/installed-dev
	$(BIN)/pytest -n $(JOBS) --ignore tests/browser --ignore tests/system $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python manage.py makemigrations --check --dry-run --settings tests.settings

benchmark: .venv/installed
	$(BIN)/python -m benchmarks.solver $(ARGS)

benchmark-quick: .venv/installed
	$(BIN)/python -m benchmarks.solver --quick $(ARGS)

# This version's stored data and interface, which later ones must keep. Never for a released one.
fixture: .venv/installed-dev
	$(BIN)/python -m tests.stored.write
	$(BIN)/python -m tests.stored.interface

# Pins the newest versions that pyproject.toml allows.
constraints:
	$(PYTHON) -m venv --clear build/pins
	build/pins/bin/pip install --quiet -e '.[dev]'
	build/pins/bin/pip freeze --exclude-editable > constraints.txt

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "DFOP needs Python 3.11 or later: set PYTHON=...")'
	$(PYTHON) -m venv .venv || { rm -rf .venv; exit 1; }

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing DFOP and compiling its solver. This takes a minute or two, once."
	$(INSTALL) -e .
	$(BIN)/python -c 'from optimizer.solve import warm_up; warm_up()'
	@touch $@

# GNPy referees the noise model in one test file. It gets only the packages that this imports,
# in a folder of its own: Numba would otherwise load SciPy in every process.
# Where it cannot be installed, as on Python 3.13, that test skips, or fails if CI is set.
.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) -e '.[dev]'
	-$(INSTALL) --no-deps --no-compile --upgrade --target .venv/gnpy $(GNPY)
	@touch $@
