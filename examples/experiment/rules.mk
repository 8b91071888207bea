# How the Makefile's methods and comparisons become files under $(OUT).

.DELETE_ON_ERROR:
.SUFFIXES:
.DEFAULT_GOAL := all
.PHONY: all eaf convergence published $(THESIS) $(COMPARISONS) FORCE

all: $(COMPARISONS) eaf $(if $(constrained),convergence) $(if $(DATA),published)

same = $(and $(findstring $1,$2),$(findstring $2,$1))
# .DELETE_ON_ERROR cannot act when make itself is killed, so a file gets its name only once it is whole.
save = mkdir -p $(@D) && { $1; } > $@.part && mv $@.part $@ || { rm -f $@.part; exit 1; }

instances = $(or $(strip $(numbered) $(own)),$($1.instances))
comma := ,
metrics = $(or $(METRICS),$($1.metrics))
is_certified = $(filter certified_gap,$(subst $(comma), ,$(call metrics,$1)))
# The certified gap needs the bounds of an exact run.
methods = $($1.methods) $(if $(call is_certified,$1),$(filter-out $($1.methods),exact))
seeds = $(if $(filter-out $(ONCE),$1),$(SEEDS),$(firstword $(SEEDS)))
# The run of method $1 on instance $2 that is scored with seed $3.
run = $(OUT)/runs/$1/$2/$(if $(filter $1,$(ONCE)),$(firstword $(SEEDS)),$3).jsonl
runs = $(foreach instance,$(call instances,$1),$(foreach method,$(call methods,$1),$(call run,$(method),$(instance),$2)))
suite = $(firstword $(foreach name,small mls vls,$(if $(filter $1,$($(name))),$(name))))

# A file that holds the text of variable $2, and is rewritten only when that changes. What it governs is then made again.
define setting
$(OUT)/settings/$1: $$(if $$(call same,$$(strip $$($2)),$$(strip $$(shell cat $(OUT)/settings/$1 2>/dev/null))),,FORCE)
	@$$(call save,printf '%s\n' $$(call quoted,$$($2)))
endef

# ---- The numbered instances.

# Not every shell expands the tilde in DATA=~/benchmark.
override DATA := $(patsubst ~/%,$(HOME)/%,$(DATA))
origin := $(if $(DATA),$(abspath $(DATA)),generated)
$(eval $(call setting,instances,origin))

imported = bpm-import --benchmark $(call quoted,$(DATA)) --select $*
generated = bpm-gen --suite $(call suite,$*) | sed -n "$$((($* - 1) % 30 + 1))p"

$(patsubst %,$(OUT)/instances/%.jsonl,$(small) $(mls) $(vls)): $(OUT)/instances/%.jsonl: $(OUT)/settings/instances
	@$(call save,$(if $(DATA),$(imported),$(generated)))

# Those of INSTANCES are written as the makefile is read. A run that is asked for by its path may name another file.
$(patsubst %,$(OUT)/instances/%.jsonl,$(own)): ;
.PRECIOUS: $(OUT)/instances/%.jsonl
$(OUT)/instances/%.jsonl: %.jsonl
	@$(call save,cat $<)

# ---- Runs: one file for each method, instance and seed.

# Outside a run, the seed stays a word, so that a method's setting does not depend on it.
SEED = SEED

# In a fresh checkout, this first call also makes the .venv whose Python records the runs.
$(OUT)/version:
	@$(call save,bpm-check --version)

define method_rules
$(call setting,method.$1,method.$1)
$(OUT)/runs/$1/%.jsonl: private SEED = $$(*F)
$(OUT)/runs/$1/%.jsonl: $(OUT)/instances/$$$$(*D).jsonl $(OUT)/settings/method.$1 | $(OUT)/version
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
groups = $(foreach name,small mls vls,$(if $(filter $($(name)),$(call instances,$1)),--group '$(name)=$(group.$(name))')) \
	$(if $(own),--group 'all=*')
reference = $(if $(filter published,$1),$(or $(REFERENCE),$(OUT)/reference.jsonl),$(REFERENCE))
# The authors' fronts are measured apart from ours, so there the reference alone sets the scale.
scale = $(if $(filter published,$1),reference,all)
scores = $(foreach seed,$(call seeds,$(call methods,$1)),$(OUT)/metrics/$1/$(seed).jsonl)
# A method that runs once is among the rivals of every seed, but its run counts only with the first.
counted = $(if $(filter $1,$(firstword $(SEEDS))),cat,sed $(foreach name,$(ONCE),-e '/"algorithm":"$(name)"/d'))

define comparison_rules
$1.choice := $(call methods,$1); $(call instances,$1); $(SEEDS); $(ONCE); $(call metrics,$1); $(REFERENCE); $(call scale,$1)
$(call setting,$1,$1.choice)
$(call scores,$1): $(OUT)/metrics/$1/%.jsonl: $$$$(call runs,$1,$$$$*) $(call reference,$1) $(OUT)/settings/$1
	@$$(call save,bpm-metrics --normalise $(call scale,$1) $(if $(call is_certified,$1),--bound) \
		$$(addprefix --reference ,$$(call reference,$1)) $$(call runs,$1,$$*) | $$(call counted,$$*))
$(OUT)/$1.jsonl: $(call scores,$1)
	@$$(call save,bpm-compare --metric $$(call metrics,$1) $$(call groups,$1) $$^)
$(OUT)/$1.txt: $(OUT)/$1.jsonl
	@$$(call save,bpm-show --width 120 $$<)
$(OUT)/$1.tex $(OUT)/$1.md: $(OUT)/$1.jsonl
	@$$(call save,grep -v '"instance":' $$< | bpm-show $$(if $$(filter %.tex,$$@),--latex,--markdown))
$1: $(OUT)/$1.txt $(OUT)/$1.tex $(OUT)/$1.md
	@printf '\n== %s (by instance: %s)\n%s\n' $1 $$< "$$$$(grep -v '"instance":' $(OUT)/$1.jsonl | bpm-show --width 120)"
endef

ifdef DATA
$(foreach name,$(COMPARISONS) published,$(eval $(call comparison_rules,$(name))))
else
$(foreach name,$(COMPARISONS),$(eval $(call comparison_rules,$(name))))
published:
	$(error the published fronts need DATA=DIR, a clone of the public benchmark)
endif

ifneq ($(constrained),)
$(THESIS):
	$(error $@ compares the thesis's methods, which take only instances of format 1)
endif

# ---- The authors' fronts.

selected = --select $(subst $() ,$(comma),$(strip $(filter-out $(own),$(call instances,published))))
results = $(call quoted,$(DATA)/results/$1)
their_fronts = bpm-import --front $(call results,$1) --label published-$$(tr A-Z a-z <<< $1) $(selected)

$(OUT)/reference.jsonl: $(OUT)/settings/published $(OUT)/settings/instances
	@$(call save,bpm-import --front $(call results,reference_near_optimal_fronts) $(selected))

$(OUT)/metrics/published/theirs.jsonl: $(call reference,published) $(OUT)/settings/published
	@$(call save,{ $(foreach name,SGS-ES CH NSGA3 MOEAD,$(call their_fronts,$(name)) &&) true; } \
		| bpm-metrics --reference $<)

$(OUT)/published.jsonl: $(OUT)/metrics/published/theirs.jsonl

# ---- Where the baseline attains more, or less, than each other heuristic.

attained = $(foreach seed,$(call seeds,$1),$(call run,$1,$(EAF_INSTANCE),$(seed)))
$(eval $(call setting,baseline,BASELINE))
pictures := $(patsubst %,$(OUT)/eaf/$(EAF_INSTANCE)/%.png,$(eaf.methods))

eaf: $(pictures)
	@printf '\n== eaf\n'; printf '%s\n' $^

$(pictures): $(OUT)/eaf/$(EAF_INSTANCE)/%.png: $(call attained,$(BASELINE)) $$(call attained,$$*) $(OUT)/settings/baseline
	@$(call save,bpm-plot eaf-diff --format png $(filter %.jsonl,$^))

# ---- Quality against time, over the instances of the heuristics and all their seeds.

convergence.instances := $(heuristics.instances)
timed := $(foreach instance,$(call instances,convergence),$(foreach method,$(convergence.methods), \
	$(foreach seed,$(call seeds,$(method)),$(call run,$(method),$(instance),$(seed)))))
convergence.choice := $(convergence.methods); $(call instances,convergence); $(SEEDS)
$(eval $(call setting,convergence,convergence.choice))

convergence: $(OUT)/convergence.png $(OUT)/convergence.pdf
	@printf '\n== convergence\n'; printf '%s\n' $^

$(OUT)/convergence.png $(OUT)/convergence.pdf: $(timed) $(OUT)/settings/convergence
	@$(call save,bpm-plot convergence --format $(subst .,,$(suffix $@)) $(timed))
