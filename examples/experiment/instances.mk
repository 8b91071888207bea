# The instances: numbered as in the benchmark, or in files of your own.

SHELL := bash
.SHELLFLAGS := -o pipefail -c
quoted = '$(subst ','\'',$1)'

small := $(shell seq 1 30)
mls := $(shell seq 31 60)
vls := $(shell seq 61 90)

# Before make 4.4, $(shell) does not see the exported PATH.
with_tools = PATH=$(call quoted,$(PATH));

# The Python that has the package: a checkout's .venv, the one that is installed beside the tools, or else any.
python := $(shell $(with_tools) tools=$$(dirname "$$(readlink -f "$$(command -v bpm-check)")"); \
	if [ -e "$$tools/launcher" ]; then echo "$$tools/../.venv/bin/python"; \
	elif [ -x "$$tools/python3" ]; then echo "$$tools/python3"; else echo python3; fi)

numbered := $(filter $(small) $(mls) $(vls),$(INSTANCES))
files := $(filter-out $(numbered),$(INSTANCES))
ifneq ($(files),)
# In a fresh checkout, the first call of a tool makes the .venv.
split := $(shell $(with_tools) bpm-check --version > /dev/null && \
	$(call quoted,$(python)) $(HERE)/split_instances.py $(OUT)/instances $(files))
$(if $(split),,$(error INSTANCES cannot be read))
constrained := $(filter-out 1,$(firstword $(split)))
own := $(wordlist 2,$(words $(split)),$(split))
endif
