# Every target sets up what it needs, in .venv, from Python 3.11 or newer.

PYTHON ?= $(shell for name in python3 python3.13 python3.12 python3.11 python; do \
	$$name -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo $$name && break; done)
BIN = .venv/bin
INSTALL = -m pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable
REQUIREMENTS = pyproject.toml constraints.txt engine/arbima/version.py

# As in `make serve PORT=8080`. HOST is never taken from the environment, where some shells put the machine's name.
HOST =
FLAGS = $(if $(HOST),--host $(HOST)) $(if $(PORT),--port $(PORT)) $(if $(WORKERS),--workers $(WORKERS))

.PHONY: help serve test test-browser test-contract test-lowest test-image lint openapi bench

help:
	@sed -n 's/^\([a-z-]*\):.*## \(.*\)/make \1|\2/p' Makefile | awk -F '|' '{ printf "%-20s%s\n", $$1, $$2 }'

serve: .venv/has-service ## Run the service on http://127.0.0.1:8000
	@exec $(BIN)/arbima serve $(FLAGS)

# A file's tests stay together, since they share servers and fits. They start many processes, each of which would
# compile the sources again where PYTHONDONTWRITEBYTECODE is set.
test: .venv/has-test ## Run the tests, on two cores
	$(BIN)/python -m compileall -q engine service
	$(BIN)/pytest --numprocesses 2 --dist loadfile

test-browser: .venv/has-dev ## Drive the workbench (needs Chromium; in Firefox too, if there is one)
	$(BIN)/pytest -m browser

test-contract: .venv/has-dev ## Check the generated clients, the schema and the installs (needs npm and git)
	$(BIN)/pytest -m contract

test-lowest: .venv-lowest/has-lowest ## Run a smoke test on the lowest versions that pyproject.toml allows
	.venv-lowest/bin/pytest -m smoke tests/test_smoke.py

test-image: .venv/has-test ## Build the Dockerfile and run it (needs root, buildah and debootstrap)
	$(BIN)/pytest -m image tests/service/runtime/test_image.py

lint: .venv/has-dev ## Check style, types and layers
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

openapi: .venv/has-service ## Write anew what follows from the options: the schema, the typed keywords, the manual's tables
	$(BIN)/python -m generate

bench: .venv-bench/has-bench ## Measure beside the other ARIMA packages, and under load
	.venv-bench/bin/python -m benchmarks.fits
	.venv-bench/bin/python -m benchmarks.scale
	.venv-bench/bin/python -m benchmarks.selection
	.venv-bench/bin/python -m benchmarks.automatic --hourly
	.venv-bench/bin/python -m benchmarks.sweeps
	.venv-bench/bin/python -m benchmarks.lifecycle
	.venv-bench/bin/python -m benchmarks.groups scale
	.venv-bench/bin/python -m benchmarks.outliers
	.venv-bench/bin/python -m benchmarks.proofs
	.venv-bench/bin/python -m benchmarks.global_proof
	.venv-bench/bin/python -m benchmarks.rounded
	.venv-bench/bin/python -m benchmarks.transfers
	.venv-bench/bin/python -m benchmarks.profiles
	.venv-bench/bin/python -m benchmarks.tables
	.venv-bench/bin/python -m benchmarks.library
	.venv-bench/bin/python -m benchmarks.overhead
	.venv-bench/bin/python -m benchmarks.release
	.venv-bench/bin/python -m benchmarks.load

# The goal is pip and not python, so that an environment whose creation failed halfway is made again.
.venv/bin/pip .venv-bench/bin/pip .venv-lowest/bin/pip:
	$(if $(PYTHON),,$(error Python 3.11 or newer is needed. Install it, or name it: make PYTHON=/path/to/python))
	$(PYTHON) -m venv $(@:/bin/pip=)

.venv/has-service: $(REQUIREMENTS) | .venv/bin/pip
	@echo "Installing Arbima in .venv"
	$(BIN)/python $(INSTALL) .
	@touch $@

.venv/has-test .venv/has-dev: $(REQUIREMENTS) | .venv/bin/pip
	$(BIN)/python $(INSTALL) '.[$(@:.venv/has-%=%)]'
	@touch $@ .venv/has-test .venv/has-service

.venv-lowest/has-lowest: $(REQUIREMENTS) | .venv-lowest/bin/pip
	.venv-lowest/bin/python tests/support/lowest.py > .venv-lowest/lowest.txt
	.venv-lowest/bin/pip install --quiet --disable-pip-version-check --no-compile --only-binary :all: \
		--constraint .venv-lowest/lowest.txt --editable '.[cluster,parquet,sktime]' httpx openpyxl psutil pytest
	@touch $@

.venv-bench/has-bench: $(REQUIREMENTS) | .venv-bench/bin/pip
	.venv-bench/bin/python $(INSTALL) '.[bench]'
	@touch $@
