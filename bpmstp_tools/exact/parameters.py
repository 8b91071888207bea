"""The tuning of the flow method. No proof depends on any of it.

*Work* is a count of steps, each about a nanosecond. *Effort* is a factor on the work that a search may do.
"""

from typing import NamedTuple

from ..dispatch.parameters import DispatchParams
from ..dispatch.statistics import Method
from ..heuristics.lns.parameters import LnsParams
from ..heuristics.makespan.parameters import MakespanParams


class RelaxationParams(NamedTuple):
    """How the multipliers are found."""

    # The master keeps a dense inverse. With more rows, the volume algorithm has to do.
    most_rows: int = 1200
    # On the thesis's problem, the volume algorithm only helps with more rows than this, in all or for each path.
    many_rows: int = 150
    many_rows_a_path: int = 50
    # The work of a horizon's first column generation. It doubles with each that is cut short.
    first_work: int = 150_000_000
    # Column generation ends within this of the linear optimum. Costs are whole numbers.
    precision: float = 1e-5
    # The share of the best multipliers so far in the next ones tried (Wentges smoothing).
    smoothing: float = 0.7
    # The first half-width of the box round them, in slots' costs.
    first_box: float = 0.02
    # Bytes for the masters that are kept to start from.
    memory: int = 100 * 2**20
    # Multipliers also give bounds for horizons that are longer by up to this share.
    beyond: float = 0.1
    # The first bound goes before the first schedules unless the network has more arcs.
    quick_arcs: int = 200_000_000


class VolumeParams(NamedTuple):
    """The steps of the volume algorithm."""

    # In one attempt: at most so many passes over the network, and so much work.
    passes: int = 300
    most_work: int = 1_000_000_000
    # A tied instance's attempts are shorter, as its plans need the time more than its bounds do.
    most_tied_work: int = 300_000_000
    # The first step, as a share of the way to the best known cost: from a guess, and from other multipliers.
    bold_step: float = 0.25
    cautious_step: float = 0.1
    # A later visit begins with the last step times this, as the direction is new.
    renewal: float = 8
    # Below this step, a horizon's multipliers count as the best.
    least_step: float = 1e-5
    # A step grows by this factor after one that went well and could have gone on.
    longer: float = 1.25
    # It shrinks by this factor after `patience` in a row that went badly.
    shorter: float = 0.7
    patience: int = 5
    # The share of a new subgradient in the direction: at first, its factor when the step shrinks, and at the least.
    first_share: float = 0.07
    smaller_share: float = 0.85
    least_share: float = 0.01
    # The weight of a side row's steps, beside that of a job of one slot.
    side_weight: float = 5
    # A visit leaves this share of a horizon's urgency, and more of those beside it.
    after_visit: float = 0.3


class AnnealingParams(NamedTuple):
    """The annealing of flows."""

    # Work for each arc and each job, at effort 1.
    work: int = 2000
    # At effort 1, it does as well on so many arcs as on all, and much sooner.
    most_arcs: int = 10_000
    # The moves of the first cycle, for each arc and job class, and their growth from cycle to cycle.
    cycle: float = 0.2
    growth: float = 1.01
    # A machine class with many arcs gets fewer moves for each, by this power of their number.
    damping: float = 0.6
    # The distribution of paths is fitted anew after so many cycles, until Newton's decrement is this small.
    cycles_a_fit: int = 4
    fit_tolerance: float = 0.05
    # One over the temperature: at the start of a cycle, and (times the largest variance of a count) at its end.
    hot: float = 3
    cold: float = 20
    # A cycle is given up once the energy, for each job class, is so many times the temperature.
    frozen: float = 3
    # The chance that a detour goes on where it could end.
    longer: float = 0.6
    # The share of moves that begin at an arc of a job class whose count is wrong.
    mending: float = 0.4
    # The spread of the random bias within a machine class: on a job class, on one arc, and on a level of reduced cost.
    class_bias: float = 2
    arc_bias: float = 3
    level_bias: float = 12
    # The bias on an arc that is singled out, and the chance that one is.
    favour: float = 25
    favour_chance: float = 0.7


class SearchParams(NamedTuple):
    """The order and the effort of the searches of one horizon."""

    # The other strategies' work, for each arc, before a first search of a reduced graph, and before HiGHS on a site.
    first_wait: float = 500
    first_site_wait: float = 5000
    # The effort grows by this factor once all have failed, at most so many times.
    effort_growth: int = 4
    most_growths: int = 13
    # The effort of a second annealing, before the first branch and price.
    second_effort: int = 4
    # A larger reduced graph would take hundreds of megabytes, and no search of it would end.
    most_arcs: int = 1_000_000
    # Where costs are large numbers, the first target is above the bound by the cost of a slot over this.
    steps_a_slot: int = 64
    # Where they are small, so many costs above the bound are targets one by one.
    single_steps: int = 6
    # Between the target and the best cost known, these shares of the way are tried in turn.
    looser_shares: tuple[float, ...] = (0.5, 0.25, 0.1)
    # Branch and price: its work for each arc and each job at effort 1, and the candidates of strong branching.
    tree_work: int = 2000
    candidates: int = 3
    # The enumeration's work at effort 1. It counts a path's jobs in one integer, so it takes only so many.
    enumeration_work: int = 100_000_000
    most_enumerated_jobs: int = 32
    # HiGHS's work at effort 1, and its least effort: it takes a tenth of a second to load.
    milp_work: int = 2_500_000
    least_milp_effort: int = 64
    # On a tied instance, HiGHS takes a model of so many arcs and matrix entries, times the square root of the effort.
    # Its root node cannot be cut short by a count of work, and takes seconds with 30,000 entries.
    site_arcs: int = 3000
    site_entries: int = 8000
    # Once no gap is wider than this, HiGHS gets as much work as the strategy that gains most, and later up to so
    # many times that. Each run in a row that leaves its horizon open multiplies that share by the last.
    narrow_site_gap: float = 0.007
    most_site_share: float = 2
    site_failure: float = 0.4
    # Reduced-cost fixing lists so many of its arcs at most.
    most_site_arcs: int = 300_000
    # HiGHS makes a check after each round of cuts and each node. At effort 1 it stops once its checks times the
    # matrix's entries come to this.
    site_checked_entries: int = 300_000
    # A horizon is given up once HiGHS has finished on it so many times with no proof.
    site_finishes: int = 3
    # With at most so many jobs, the flows are enumerated before each run of HiGHS. With more, that seldom ends.
    most_enumerated_site_jobs: int = 10
    # It takes so many different batches at effort 1.
    enumerated_batches: int = 3000
    # The LNS repairs a near miss in so many rounds for each job.
    repair_rounds: int = 2


class PrimalParams(NamedTuple):
    """The Lagrangian heuristic and rounding."""

    # A horizon's effort grows by this factor with each visit there or nearby.
    growth: float = 1.1

    # The Lagrangian heuristic runs with up to so many classes. It narrows the gaps of plants with 36 to 81, and takes
    # time from better methods with 320.
    most_classes: int = 150
    # Its graph allows a share of the gap, drawn from this range.
    gap_shares: tuple[float, float] = (0.02, 0.4)
    # A wider gap counts as this one, as it says more about the schedule than about the bound.
    widest_gap: float = 0.005
    # The share is divided by `narrowing` for as long as the graph has more arcs.
    most_arcs: int = 40_000
    narrowing: int = 16

    # Rounding takes the paths of so many passes of the volume algorithm, with steps of this length.
    sampling_passes: int = 40
    sampling_step: float = 0.03
    # The LNS's rounds after it, for each job: at first, and at most.
    rounds: float = 12
    most_rounds: float = 240
    # The other strategies' work before the first rounding, for each arc: some passes of the volume algorithm.
    rounding_wait: float = 3000


class FlowParams(NamedTuple):
    """All of them. The methods in `without` are left out, to measure what they are worth."""

    without: frozenset[Method] = frozenset()
    dispatch: DispatchParams = DispatchParams()
    relaxation: RelaxationParams = RelaxationParams()
    volume: VolumeParams = VolumeParams()
    annealing: AnnealingParams = AnnealingParams()
    search: SearchParams = SearchParams()
    primal: PrimalParams = PrimalParams()
    lns: LnsParams = LnsParams()
    makespan: MakespanParams = MakespanParams()
