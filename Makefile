PYTHON ?= python3
SHELL := bash
.SHELLFLAGS := -o pipefail -c
VENV := .venv/bin
export PATH := $(CURDIR)/bin:$(CURDIR)/$(VENV):$(PATH)

.PHONY: demo man pin wheel base setup test test-all lint bench fuzz clean

demo: base
	@cd examples/plant/heat-treatment && \
	front=$$(bpm-import --settings week.toml | bpm-baseline | bpm-exact --keep --time-limit 10) && \
	bpm-show <<< "$$front" && echo && bpm-front --deadline Fri <<< "$$front" | bpm-show

base:
	@$(PYTHON) scripts/prepare.py

setup:
	@$(PYTHON) scripts/prepare.py plot evolve stats dev

test: setup
	$(VENV)/python -m pytest -q -n auto --dist worksteal -m "not further"

test-all: setup
	$(VENV)/python -m pytest -q -n auto --dist worksteal

lint: setup
	$(VENV)/python -m ruff check .
	$(VENV)/python -m ruff format --check -q .
	$(VENV)/python $(VENV)/cython-lint $$(find bpmstp_tools -name "*.p[xy][dx]")
	$(VENV)/python -m mypy

# make bench [DATA=DIR] [REFERENCE=FILE] [ONLY=section,...] [QUICK=1] [PEERS=1]
# make bench ONLY=sites,best,solar,steps [ROWS=pattern,...] [LIMIT=seconds] [SEEDS=n]
# make bench ONLY=methods [METHODS=method,...] [SETS=set,...] [MINUTES=n] [SEEDS=n]
# make bench AGAINST=COMMIT [ONLY=set,...] [ROWS=pattern,...] [LIMIT=seconds] [QUICK=1]
bench: setup
	$(if $(PEERS),@$(PYTHON) scripts/prepare.py peers)
	@$(VENV)/python -m benchmarks $(if $(DATA),--data "$(DATA)") $(if $(REFERENCE),--reference "$(REFERENCE)") \
		$(if $(ONLY),--only "$(ONLY)") $(if $(filter-out 0,$(QUICK)),--quick) \
		$(if $(AGAINST),--against "$(AGAINST)") $(if $(METHODS),--methods "$(METHODS)") \
		$(if $(SETS),--sets "$(SETS)") $(if $(MINUTES),--minutes "$(MINUTES)") $(if $(SEEDS),--seeds "$(SEEDS)") \
		$(if $(ROWS),--rows "$(ROWS)") $(if $(LIMIT),--limit "$(LIMIT)")

# make fuzz [FOR=seconds] [SEED=n] [ONLY=target,...] [CASE=name]
fuzz: setup
	scripts/fuzz $(if $(FOR),--seconds $(FOR)) $(if $(SEED),--seed $(SEED)) $(if $(ONLY),--only $(ONLY)) \
		$(if $(CASE),--case $(CASE))

# Run it after a change to a tool's flags, help or examples.
man: setup
	$(VENV)/python -m scripts.manual

# Adds new flags, Python names and record keys to those that may never be removed.
pin: setup
	$(VENV)/python -m scripts.interface

# Builds an sdist and a manylinux wheel in dist/, then installs and runs the package outside the checkout.
# FROM=wheel or FROM=git checks only that way.
wheel:
	PYTHON="$(PYTHON)" scripts/check-install $(FROM)

clean:
	rm -rf .venv build dist *.egg-info
	find bpmstp_tools -name '*.so' -delete
