# Every target sets up what it needs, inside the checkout. See docs/contributing.md.
PYTHON ?= python3
BIN := .venv/bin
LOWEST := .venv/lowest
TESTS ?= -n 2 --dist worksteal --ignore tests/browser
NPM := npm --prefix js --silent
# The tests start dozens of kernels. Without cached bytecode, each compiles every library again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo lessons test lint types test-js test-python lowest browser bundle format screenshot bench

demo: .venv/demo.stamp
	$(BIN)/jupyter lab $(if $(filter 0,$(shell id -u)),--allow-root) notebooks/tour.ipynb

# The pages go to build/lessons. `make lessons ANSWERS=no` leaves the answers out.
lessons: .venv/demo.stamp
	$(BIN)/python -m scripts.lessons build/lessons $(if $(filter no,$(ANSWERS)),--no-answers)

test: lint types test-js test-python

lint: .venv/dev.stamp js/node_modules/.stamp
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/lint-imports --no-cache
	$(NPM) run lint
	$(NPM) run fresh

types: .venv/dev.stamp js/node_modules/.stamp
	$(BIN)/mypy
	$(NPM) run types

test-js: js/node_modules/.stamp
	$(NPM) test

test-python: browser js/node_modules/.stamp
	$(BIN)/pytest -q -n 2 --dist worksteal

# The Python tests, with every dependency and extra at its declared minimum. Those versions need
# Python 3.10 or 3.11. The tools that only the tests use come at the newest versions that fit.
lowest: js/node_modules/.stamp | $(BIN)/uv
	$(BIN)/uv venv --quiet --clear --python $(PYTHON) $(LOWEST)
	$(BIN)/uv pip compile --python $(LOWEST) --all-extras --no-deps --no-header --no-annotate \
		--resolution lowest-direct --output-file $(LOWEST)/minimums.txt pyproject.toml
	$(BIN)/uv pip install --quiet --python $(LOWEST) --editable . --group test uv \
		--requirements $(LOWEST)/minimums.txt
	PATH="$(abspath $(LOWEST))/bin:$$PATH" pytest -q $(TESTS)

browser: .venv/dev.stamp
	$(BIN)/python -m scripts.browser

bundle: js/node_modules/.stamp
	$(NPM) run build

format: .venv/dev.stamp js/node_modules/.stamp
	$(BIN)/ruff check --fix-only
	$(BIN)/ruff format
	$(NPM) run lint -- --write

screenshot: browser
	$(BIN)/python -m scripts.screenshot
	$(BIN)/python -m scripts.finding_pictures

bench: browser
	$(BIN)/python -m benchmarks.speed
	$(BIN)/python -m benchmarks.accuracy
	$(BIN)/python -m benchmarks.layouts
	$(BIN)/python -m benchmarks.pictures
	$(BIN)/python -m benchmarks.real_tables
	$(BIN)/python -m benchmarks.groups
	$(BIN)/python -m benchmarks.slider
	$(BIN)/python -m benchmarks.dimensions
	$(BIN)/python -m benchmarks.out_of_core
	$(BIN)/python -m benchmarks.files

$(BIN)/uv:
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet uv

.venv/%.stamp: pyproject.toml | $(BIN)/uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python --editable . --group $*
	touch $@

js/node_modules/.stamp: js/package-lock.json
	@command -v npm >/dev/null || { echo "The front end's checks need Node.js 20 or later."; exit 1; }
	$(NPM) ci --no-audit --no-fund
	touch $@
