# The experiments of the thesis's fourth chapter. docs/experiment.md is the manual.
#
#   make QUICK=1 -j2                 a small sample of everything
#   make DATA=DIR -j8 heuristics     one comparison, on the public benchmark

HERE := $(abspath $(dir $(lastword $(MAKEFILE_LIST))))
ROOT := $(abspath $(HERE)/../..)
# In a checkout, its own tools run. A copy of this folder takes those on PATH.
export PATH := $(if $(wildcard $(ROOT)/bin/launcher),$(ROOT)/bin:$(ROOT)/.venv/bin:)$(PATH)

# ---- Settings. Any of them can be given on the command line.

DATA :=
OUT := out/$(if $(DATA),public,generated)$(if $(QUICK),-quick)
INSTANCES := $(if $(QUICK),1 7 13 31 32 43)
SEEDS := $(if $(QUICK),1 2,1 2 3 4 5 6 7 8 9 10)
TIME_LIMIT := $(if $(QUICK),3,7200)
EVOLVE := $(if $(QUICK),--population 100 --generations 50)
THREADS := 1
LAUNCH :=
REFERENCE :=
EAF_INSTANCE = $(firstword $(filter 49,$(call instances,heuristics)) $(lastword $(call instances,heuristics)))

# ---- Methods. Each reads an instance on stdin and writes schedules on stdout. $(SEED) is the run's seed.

method.sgs = bpm-sgs --seed $(SEED) --threads $(THREADS)
method.sgs-es = $(method.sgs) | bpm-es --seed $(SEED) --threads $(THREADS)
method.ch = bpm-ch
method.ch-m = bpm-ch --faulty
method.nsga3 = bpm-evolve --algorithm nsga3 --seed $(SEED) $(EVOLVE)
method.moead = bpm-evolve --algorithm moead --seed $(SEED) $(EVOLVE)
method.exact = bpm-exact --quiet --time-limit $(TIME_LIMIT) --threads $(THREADS)
method.f1 = $(method.exact) --formulation f1
method.f2 = $(method.exact) --formulation f2
method.f2-warm = $(method.sgs) | $(method.f2)

# Any other method.NAME, here, in methods.mk or on the command line, joins the comparison of heuristics.
BUILT_IN := sgs sgs-es ch ch-m nsga3 moead exact f1 f2 f2-warm
-include methods.mk
METHODS := $(sort $(patsubst method.%,%,$(filter method.%,$(.VARIABLES))))
# These run with the first seed alone.
ONCE += ch-m exact f1 f2 f2-warm

# ---- Comparisons: their methods, their instances in the thesis, and their metrics.

small := $(shell seq 1 30)
mls := $(shell seq 31 60)
vls := $(shell seq 61 90)

COMPARISONS := feasibility exchange heuristics formulations warm-start optimality

feasibility.methods := ch-m
feasibility.instances := $(mls) $(vls)
feasibility.metrics := fm1,fm2

exchange.methods := sgs sgs-es
exchange.instances := $(mls) $(vls)
exchange.metrics := hypervolume,purity,spread,gap,seconds

heuristics.methods := sgs-es ch nsga3 moead $(filter-out $(BUILT_IN),$(METHODS))
heuristics.instances := $(mls) $(vls)
heuristics.metrics := hypervolume,purity,d_r,spread,spacing,gap,missed,seconds

# Each is drawn against SGS-ES.
eaf.methods := $(filter-out sgs-es,$(heuristics.methods))

formulations.methods := f1 f2
formulations.instances := $(small) $(mls)
formulations.metrics := hypervolume,gap,missed,seconds

warm-start.methods := f2 f2-warm
warm-start.instances := $(small) $(mls) $(vls)
warm-start.metrics := hypervolume,gap,missed,seconds

optimality.methods := exact sgs-es
optimality.instances := $(small) $(mls) $(vls)
optimality.metrics := hypervolume,purity,gap,seconds

# With DATA: our heuristics beside the authors' own fronts, all measured against their reference fronts.
published.methods := sgs-es ch nsga3 moead
published.instances := $(small) $(mls) $(vls)
published.metrics := hypervolume,gap,missed

include $(HERE)/rules.mk
