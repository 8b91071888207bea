# How the Makefile's methods and comparisons become files under $(OUT).

SHELL := bash
.SHELLFLAGS := -o pipefail -c
.DELETE_ON_ERROR:
.SUFFIXES:
.DEFAULT_GOAL := all
.PHONY: all eaf published $(COMPARISONS) FORCE

all: $(COMPARISONS) eaf $(if $(DATA),published)

quoted = '$(subst ','\'',$1)'
same = $(and $(findstring $1,$2),$(findstring $2,$1))
# .DELETE_ON_ERROR cannot act when make itself is killed, so a file gets its name only once it is whole.
save = mkdir -p $(@D) && { $1; } > $@.part && mv $@.part $@ || { rm -f $@.part; exit 1; }

instances = $(or $(strip $(INSTANCES)),$($1.instances))
seeds = $(if $(filter-out $(ONCE),$1),$(SEEDS),$(firstword $(SEEDS)))
# The run of method $1 on instance $2 that is scored with seed $3.
run = $(OUT)/runs/$1/$2/$(if $(filter $1,$(ONCE)),$(firstword $(SEEDS)),$3).jsonl
runs = $(foreach instance,$(call instances,$1),$(foreach method,$($1.methods),$(call run,$(method),$(instance),$2)))
suite = $(firstword $(foreach name,small mls vls,$(if $(filter $1,$($(name))),$(name))))

# A file that holds the text of variable $2, and is rewritten only when that changes. What it governs is then made again.
define setting
$(OUT)/settings/$1: $$(if $$(call same,$$(strip $$($2)),$$(strip $$(shell cat $(OUT)/settings/$1 2>/dev/null))),,FORCE)
	@$$(call save,printf '%s\n' $$(call quoted,$$($2)))
endef

# ---- Instances: numbered as in the benchmark, or a file NAME.jsonl of your own.

# Not every shell expands the tilde in DATA=~/benchmark.
override DATA := $(patsubst ~/%,$(HOME)/%,$(DATA))
origin := $(if $(DATA),$(abspath $(DATA)),generated)
$(eval $(call setting,instances,origin))

imported = bpm-import --benchmark $(call quoted,$(DATA)) --select $*
generated = bpm-gen --suite $(call suite,$*) | sed -n "$$((($* - 1) % 30 + 1))p"

$(patsubst %,$(OUT)/instances/%.jsonl,$(small) $(mls) $(vls)): $(OUT)/instances/%.jsonl: $(OUT)/settings/instances
	@$(call save,$(if $(DATA),$(imported),$(generated)))

instance_file = $(if $(call suite,$1),$(OUT)/instances/)$1.jsonl

# ---- Runs: one file for each method, instance and seed.

# Outside a run, the seed stays a word, so that a method's setting does not depend on it.
SEED = SEED

# The Python that has the package: a checkout's .venv, the one that is installed beside the tools, or else any.
python := $(shell PATH=$(call quoted,$(PATH)); tools=$$(dirname "$$(readlink -f "$$(command -v bpm-check)")"); \
	if [ -e "$$tools/launcher" ]; then echo "$$tools/../.venv/bin/python"; \
	elif [ -x "$$tools/python3" ]; then echo "$$tools/python3"; else echo python3; fi)

# In a fresh checkout, this first call also makes the .venv whose Python records the runs.
$(OUT)/version:
	@$(call save,bpm-check --version)

define method_rules
$(call setting,method.$1,method.$1)
$(OUT)/runs/$1/%.jsonl: private SEED = $$(*F)
$(OUT)/runs/$1/%.jsonl: $$$$(call instance_file,$$$$(*D)) $(OUT)/settings/method.$1 | $(OUT)/version
	@echo "$1: instance $$(*D), seed $$(SEED)"
	@$$(call save,$$(LAUNCH) $$(call quoted,$$(python)) $(HERE)/record_run.py \
		$1 $$(SEED) $$< $$(call quoted,$$(method.$1)))
endef

.SECONDEXPANSION:
$(foreach method,$(METHODS),$(eval $(call method_rules,$(method))))

# ---- Comparisons. As in the thesis, each seed's runs are scored against the best points among them,
# and normalised by the range of all their points.

group.small := 1-30,small-*
group.mls := 31-60,mls-*
group.vls := 61-90,vls-*
own = $(filter-out $(small) $(mls) $(vls),$(call instances,$1))
groups = $(foreach name,small mls vls,$(if $(filter $($(name)),$(call instances,$1)),--group '$(name)=$(group.$(name))')) \
	$(if $(call own,$1),--group 'all=*')
reference = $(if $(filter published,$1),$(or $(REFERENCE),$(OUT)/reference.jsonl),$(REFERENCE))
# The authors' fronts are measured apart from ours, so there the reference alone sets the scale.
scale = $(if $(filter published,$1),reference,all)
scores = $(foreach seed,$(call seeds,$($1.methods)),$(OUT)/metrics/$1/$(seed).jsonl)

define comparison_rules
$1.choice := $($1.methods); $(call instances,$1); $(SEEDS); $($1.metrics); $(REFERENCE); $(call scale,$1)
$(call setting,$1,$1.choice)
$(call scores,$1): $(OUT)/metrics/$1/%.jsonl: $$$$(call runs,$1,$$$$*) $(call reference,$1) $(OUT)/settings/$1
	@$$(call save,bpm-metrics --normalise $(call scale,$1) \
		$$(addprefix --reference ,$$(call reference,$1)) $$(call runs,$1,$$*))
$(OUT)/$1.jsonl: $(call scores,$1)
	@$$(call save,bpm-compare --metric $$($1.metrics) $$(call groups,$1) $$^)
$(OUT)/$1.txt: $(OUT)/$1.jsonl
	@$$(call save,bpm-show --width 120 $$<)
$1: $(OUT)/$1.txt
	@printf '\n== %s (by instance: %s)\n%s\n' $1 $$< "$$$$(grep -v '"instance":' $(OUT)/$1.jsonl | bpm-show --width 120)"
endef

ifdef DATA
$(foreach name,$(COMPARISONS) published,$(eval $(call comparison_rules,$(name))))
else
$(foreach name,$(COMPARISONS),$(eval $(call comparison_rules,$(name))))
published:
	$(error the published fronts need DATA=DIR, a clone of the public benchmark)
endif

# ---- The authors' fronts.

comma := ,
selected = --select $(subst $() ,$(comma),$(strip $(filter-out $(call own,published),$(call instances,published))))
results = $(call quoted,$(DATA)/results/$1)
their_fronts = bpm-import --front $(call results,$1) --label published-$$(tr A-Z a-z <<< $1) $(selected)

$(OUT)/reference.jsonl: $(OUT)/settings/published $(OUT)/settings/instances
	@$(call save,bpm-import --front $(call results,reference_near_optimal_fronts) $(selected))

$(OUT)/metrics/published/theirs.jsonl: $(call reference,published) $(OUT)/settings/published
	@$(call save,{ $(foreach name,SGS-ES CH NSGA3 MOEAD,$(call their_fronts,$(name)) &&) true; } \
		| bpm-metrics --reference $<)

$(OUT)/published.jsonl: $(OUT)/metrics/published/theirs.jsonl

# ---- Where SGS-ES attains more, or less, than each other heuristic.

attained = $(foreach seed,$(call seeds,$1),$(call run,$1,$(EAF_INSTANCE),$(seed)))
pictures := $(patsubst %,$(OUT)/eaf/$(EAF_INSTANCE)/%.png,$(eaf.methods))

eaf: $(pictures)
	@printf '\n== eaf\n'; printf '%s\n' $^

$(pictures): $(OUT)/eaf/$(EAF_INSTANCE)/%.png: $(call attained,sgs-es) $$(call attained,$$*) $(OUT)/settings/heuristics
	@$(call save,bpm-plot eaf-diff --format png $(filter %.jsonl,$^))
