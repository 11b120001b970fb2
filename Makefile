PYTHON ?= python3
ARGS ?= +experiment=vertex_cover
BIN := .venv/bin

.PHONY: run test test-full benchmark

run: .venv/has-runner
	$(BIN)/python -m runner $(ARGS)

test: .venv/has-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest -q -n 2 --dist worksteal

test-full: test
	$(BIN)/pytest -q -n 2 --dist worksteal -m slow

benchmark: .venv/has-peers
	$(BIN)/python -m tests.benchmarks.speed

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "Python 3.11 or later is needed. Name one: make PYTHON=python3.12"; exit 2; }
	$(PYTHON) -m venv .venv

.venv/has-runner: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet -c constraints.txt -e .
	@touch $@

# Most files are never imported, so Python is left to byte-compile those that are.
unexport PYTHONDONTWRITEBYTECODE
.venv/has-%: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --no-compile -c constraints.txt -e '.[$*]'
	@touch $@ .venv/has-runner
