PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
PYTEST := $(BIN)/python -m pytest --numprocesses auto --maxprocesses 4

.PHONY: demo test lint types browser wheel lowest bench bench-quick accuracy samples
.PRECIOUS: $(VENV)/.with-%

# One stamp per set of extras, so each target installs only what it needs, once.
$(VENV)/.base: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.with-%: $(VENV)/.base
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@

$(VENV)/.lowest: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m tools.lower_bounds > $(VENV)/lowest.txt
	$(BIN)/python -m pip install --quiet --constraint $(VENV)/lowest.txt --editable ".[test]"
	touch $@

demo: $(VENV)/.base
	$(BIN)/viscotrack demo

test: $(VENV)/.with-test
	$(PYTEST)

# What leans hardest on the libraries, at their lower bounds. Give it a VENV of its own.
lowest: $(VENV)/.lowest
	$(BIN)/viscotrack demo --format all --overlay --out $(VENV)/demo --overwrite
	$(PYTEST) tests/tracker/media tests/tracker/timing tests/report tests/app/page -m "not browser"

lint: $(VENV)/.with-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

# mypy cannot see through the package-dir mapping, so it checks the installed form.
types: $(VENV)/.with-lint
	rm -rf build
	$(BIN)/python -m pip install --quiet --no-deps --target build/installed .
	cd build/installed && $(abspath $(BIN))/mypy --config-file ../../pyproject.toml -p viscotrack

# The system's Chromium where apt has one, and else Playwright's own.
browser: $(VENV)/.with-test
	command -v chromium || command -v chromium-browser \
	|| (apt-get update -qq && apt-get install -y -qq --no-install-recommends chromium) \
	|| $(BIN)/python -m playwright install --with-deps chromium

wheel: $(VENV)/.with-lint
	$(BIN)/python -m tools.check_install

bench: $(VENV)/.with-bench
	$(BIN)/python -m benchmarks.speed --repeats 3

bench-quick: $(VENV)/.with-bench
	$(BIN)/python -m benchmarks.speed --quick

# The first needs Blender's light probes: see tools/pathtracer/__init__.py.
accuracy: $(VENV)/.with-render
	$(BIN)/python -m benchmarks.accuracy round --each --first 10000
	$(BIN)/python -m benchmarks.accuracy careful --each --first 4000 --count 20

samples: $(VENV)/.with-render
	$(BIN)/python -m tools.make_samples
