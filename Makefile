# Every target sets up what it needs, inside the checkout. See docs/contributing.md.
PYTHON ?= python3
BIN := .venv/bin
LOWEST := .venv/lowest
TESTS ?= -n 2 --dist worksteal --ignore tests/browser
NPM := npm --prefix js --silent
LAB := npm --prefix js/lab --silent
NODE := js/node_modules/.stamp js/lab/node_modules/.stamp
ANSWERS ?= yes
YES := yes Yes YES true True TRUE 1
NO := no No NO false False FALSE 0
BENCHMARKS ?= $(filter-out __init__ timing,$(basename $(notdir $(sort $(wildcard benchmarks/*.py)))))
# The tests start dozens of kernels. Without cached bytecode, each compiles every library again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo lessons quick test lint types test-js test-python lowest browser bundle format screenshot bench

# Checked before anything is installed: a slip must not hand the answers to a class.
ifneq ($(filter lessons,$(MAKECMDGOALS)),)
ifneq ($(words $(ANSWERS)) $(words $(filter $(YES) $(NO),$(ANSWERS))),1 1)
$(error ANSWERS is "$(ANSWERS)". To show the answers, give one of: $(YES). To leave them out: $(NO))
endif
endif

demo: .venv/demo.stamp
	$(BIN)/jupyter lab $(if $(filter 0,$(shell id -u)),--allow-root) notebooks/tour.ipynb

# The pages go to build/lessons. `make lessons ANSWERS=no` leaves the answers out.
lessons: .venv/demo.stamp
	$(BIN)/python -m scripts.lessons build/lessons $(if $(filter $(NO),$(ANSWERS)),--no-answers)

quick: .venv/dev.stamp js/node_modules/.stamp
	$(BIN)/pytest -q -n 2 --dist worksteal --ignore tests/browser \
		-m "not (browser or kernel or install or cluster or slow)"

test: lint types test-js test-python

lint: .venv/dev.stamp $(NODE)
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/lint-imports --no-cache
	$(NPM) run lint
	$(NPM) run fresh
	$(LAB) run fresh

types: .venv/dev.stamp $(NODE)
	$(BIN)/mypy
	$(NPM) run types
	$(NPM) run types -- --project lab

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

bundle: $(NODE)
	$(NPM) run build
	$(LAB) run build

format: .venv/dev.stamp js/node_modules/.stamp
	$(BIN)/ruff check --fix-only
	$(BIN)/ruff format
	$(NPM) run lint -- --write

screenshot: browser
	$(BIN)/python -m scripts.screenshot
	$(BIN)/python -m scripts.finding_pictures
	$(BIN)/python -m scripts.figure_pictures

# `make bench BENCHMARKS=speed` runs one.
bench: browser .venv/bench.stamp
	set -e; for name in $(BENCHMARKS); do $(BIN)/python -m benchmarks.$$name; done

$(BIN)/uv:
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet uv

.venv/%.stamp: pyproject.toml js/lab/prebuilt/package.json | $(BIN)/uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python --editable . --group $*
	touch $@

%/node_modules/.stamp: %/package-lock.json
	@command -v npm >/dev/null || { echo "The front end's checks need Node.js 20.19 or later."; exit 1; }
	npm --prefix $* --silent ci --no-audit --no-fund
	touch $@
