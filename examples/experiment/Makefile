# Compares methods: those of the thesis's fourth chapter, or your own. docs/experiment.md is the manual.
#
#   make QUICK=1 -j2                 a small sample of everything
#   make DATA=DIR -j8 heuristics     one comparison, on the public benchmark
#   make INSTANCES=shops.jsonl -j2   the methods that suit a file of your own

HERE := $(abspath $(dir $(lastword $(MAKEFILE_LIST))))
ROOT := $(abspath $(HERE)/../..)
# In a checkout, its own tools run. A copy of this folder takes those on PATH.
export PATH := $(if $(wildcard $(ROOT)/bin/launcher),$(ROOT)/bin:$(ROOT)/.venv/bin:)$(PATH)

# ---- Settings. Any of them can be given on the command line.

DATA :=
OUT := out/$(if $(DATA),public,generated)$(if $(QUICK),-quick)
INSTANCES := $(if $(QUICK),1 7 13 31 32 43)
SEEDS := $(if $(QUICK),1 2,1 2 3 4 5 6 7 8 9 10)
TIME_LIMIT :=
METRICS :=
EVOLVE := $(if $(QUICK),--population 100 --generations 50)
THREADS := 1
LAUNCH :=
REFERENCE :=
EAF_INSTANCE = $(firstword $(filter 49,$(call instances,heuristics)) $(lastword $(call instances,heuristics)))

# This gives `own`, the instances in your files, and sets `constrained` if one of them is not of format 1.
include $(HERE)/instances.mk

exact_limit := $(or $(TIME_LIMIT),$(if $(QUICK),3,$(if $(constrained),60,7200)))
SECONDS := $(or $(TIME_LIMIT),$(if $(QUICK),1,10))

# ---- Methods. Each reads an instance on stdin and writes schedules on stdout. $(SEED) is the run's seed,
# and $(SECONDS) the time that lns has.

method.sgs = bpm-sgs --seed $(SEED) --threads $(THREADS)
method.sgs-es = $(method.sgs) | bpm-es --seed $(SEED) --threads $(THREADS)
method.ch = bpm-ch
method.ch-m = bpm-ch --faulty
method.nsga3 = bpm-evolve --algorithm nsga3 --seed $(SEED) $(EVOLVE)
method.moead = bpm-evolve --algorithm moead --seed $(SEED) $(EVOLVE)
method.ehs = bpm-ehs --seed $(SEED) --threads $(THREADS)
method.lns = bpm-lns --stream --time-limit $(SECONDS) --seed $(SEED) --threads $(THREADS)
exact_solver = bpm-exact --quiet --time-limit $(exact_limit) --threads $(THREADS)
method.exact = $(exact_solver) --stream
method.f1 = $(exact_solver) --formulation f1
method.f2 = $(exact_solver) --formulation f2
method.f2-warm = $(method.sgs) | $(method.f2)

# Any other method.NAME, here, in methods.mk or on the command line, joins the comparison of heuristics.
BUILT_IN := sgs sgs-es ch ch-m nsga3 moead ehs lns exact f1 f2 f2-warm
-include methods.mk
METHODS := $(sort $(patsubst method.%,%,$(filter method.%,$(.VARIABLES))))
# These run with the first seed alone.
ONCE += ch-m exact f1 f2 f2-warm

# ---- Comparisons: their methods, their instances in the thesis, and their metrics.

# These are about the thesis's methods, which take only format 1.
THESIS := feasibility exchange formulations warm-start
COMPARISONS := $(if $(constrained),,$(THESIS)) heuristics optimality

feasibility.methods := ch-m
feasibility.instances := $(mls) $(vls)
feasibility.metrics := fm1,fm2

exchange.methods := sgs sgs-es
exchange.instances := $(mls) $(vls)
exchange.metrics := hypervolume,purity,spread,gap,seconds

heuristics.methods := $(if $(constrained),lns,sgs-es ch nsga3 moead) $(filter-out $(BUILT_IN),$(METHODS))
heuristics.instances := $(mls) $(vls)
heuristics.metrics := hypervolume,purity,d_r,spread,spacing,gap,missed,seconds

# The others are drawn against this heuristic, and it is set beside the exact front.
BASELINE := $(firstword $(heuristics.methods))
eaf.methods := $(filter-out $(BASELINE),$(heuristics.methods))
convergence.methods := lns $(filter-out lns,$(heuristics.methods))

formulations.methods := f1 f2
formulations.instances := $(small) $(mls)
formulations.metrics := hypervolume,gap,missed,seconds

warm-start.methods := f2 f2-warm
warm-start.instances := $(small) $(mls) $(vls)
warm-start.metrics := hypervolume,gap,missed,seconds

optimality.methods := exact $(filter-out exact,$(BASELINE))
optimality.instances := $(small) $(mls) $(vls)
optimality.metrics := hypervolume,purity,gap,seconds

# With DATA: our heuristics beside the authors' own fronts, all measured against their reference fronts.
published.methods := sgs-es ch nsga3 moead
published.instances := $(small) $(mls) $(vls)
published.metrics := hypervolume,gap,missed

include $(HERE)/rules.mk
