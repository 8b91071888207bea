"""The tuning of the LNS. Effort is counted in *rounds*: one move on untied segments, or a few quicker moves."""

from typing import NamedTuple


class AnnealingParams(NamedTuple):
    """The loop that every operator runs in."""

    # The temperature at the end of an annealing, as a share of the first.
    cooling: float = 0.045
    # The penalties, the peaks' levels and the weights change once in so many moves.
    period: int = 16
    # A waiting job's weight in typical job costs, and its factors in a period in which it waits or does not.
    weight: float = 100
    weight_growth: float = 1.05
    weight_decay: float = 0.98
    # A charge is on the mean of so many typical durations' highest slots at first, and of so many slots at last.
    first_peak_slots: float = 12
    last_peak_slots: float = 1.5
    # The chance that a period charges the very highest slots instead. It rises to this from 0.
    peak_chance: float = 0.3
    # Within so many rounds of an annealing's planned end, penalties grow by this factor more.
    closing_rounds: float = 33
    closing_growth: float = 1.3


class PenaltyParams(NamedTuple):
    """The penalties for overloads. At a weight of 1, a typical use over a limit costs as much as a typical job."""

    first_weight: float = 2
    least_weight: float = 0.01
    # Any overload counts as so many typical uses more than it is.
    step: float = 0.4
    # A weight's factors in a period with an overload and in one with none, and the same for each slot's share of it.
    growth: float = 1.02
    decay: float = 0.94
    share_growth: float = 1.1
    share_decay: float = 0.995


class OperatorParams(NamedTuple):
    """What a move does."""

    # The largest job goes back first, but for noise of up to this factor.
    noise: float = 256
    # The rest are for the operators that change the plan itself. So many of their moves count as a round.
    moves_a_round: int = 6
    # A ruin takes up to so many strings, or so many for the timing program, of up to so many jobs.
    strings: int = 5
    timed_strings: int = 2
    longest_string: int = 3
    # The chance that each string takes linked jobs with it, and how many.
    whole_orders: float = 0.6
    linked_steps: int = 6
    # The chances that a ruin begins with a job that waits, and at an overload.
    retry: float = 0.7
    focus: float = 0.5
    # The chance that a further string lies where a removed job did.
    aligned: float = 0.6
    # The chance that jobs go back near the ruin, and the most typical durations that count as near.
    local: float = 0.6
    margin: float = 3
    # The chance of passing over a gap. Without it, a tiny instance can be stuck with the place that is cheapest first.
    blink: float = 0.02
    # The machines that a job tries beside the ruined ones.
    drawn_hosts: int = 6
    # The most that it costs to end a slot later, and to push another job by a slot, in a typical job's cost of a slot.
    delay_weight: float = 0.01
    push_cost: float = 0.5
    # A push passes on through so many jobs.
    push_depth: int = 4
    # The timing program takes so many jobs.
    segment_jobs: int = 6


class LnsParams(NamedTuple):
    """How the rounds are spent on a front."""

    annealing: AnnealingParams = AnnealingParams()
    penalties: PenaltyParams = PenaltyParams()
    operators: OperatorParams = OperatorParams()
    # A heat is a first temperature, in typical job costs. Where machines are tied, that is its root times one of these.
    # An order of several steps has more at stake than a job, and less room.
    site_heat: float = 0.85
    steps_heat: float = 3.5
    # In a first placement of tied machines, the cost of ending a slot later, in a typical job's cost of a slot.
    first_delay_weight: float = 100
    # Heats are drawn from these ranges, as no one value suits all instances. They are for a long
    # annealing, and for a start that is near a cheap schedule already.
    long_heats: tuple[float, float] = (2e-3, 3e-2)
    warm_heats: tuple[float, float] = (2.5e-4, 2.5e-3)
    # Rounds for each job in which to find room for the jobs that wait.
    patience: int = 10
    # The horizons that get a first schedule.
    opening_horizons: int = 16
    # Rounds grow by this factor with each visit to a horizon.
    growth: float = 1.5
    # A long annealing's rounds: for each job at first, and at most.
    long_rounds: float = 10
    most_rounds: int = 150_000
    # Long annealings wait until the other strategies have done so much work for each job.
    first_wait: float = 1e6
    # For the LNS, a wider gap is no more urgent than this.
    wide_gap: float = 0.3
    # A warm start's rounds for each job: at first, and at most.
    warm_rounds: float = 0.2
    most_warm_rounds: float = 20
    # The work of one attempt's warm starts.
    warm_work: int = 50_000_000
    # A schedule is worth bringing over unless its gap is this many times the other's: bounds are uneven too.
    warm_gap_ratio: float = 1.05


class SweepParams(NamedTuple):
    """How bpm-lns passes over a front."""

    # A sweep takes so many horizons. A pass has at least so many sweeps for the threads to share.
    sweep_horizons: int = 48
    least_sweeps: int = 2
    # Until it reaches every horizon, each pass takes so many times more of them than the last.
    refinement: int = 8
    # Rounds for each job at each horizon in the first passes, and their growth from then on.
    first_rounds: float = 0.05
    growth: float = 2
    # The head gets this share of a sweep's rounds.
    head_share: float = 0.15
    # With no limit, no pass begins that would take the work past this, which is a few seconds.
    default_work: float = 5e9
    # Nor does one after so many in a row that found nothing, with so many rounds for each job.
    fruitless_passes: int = 6
    fruitless_rounds: float = 10
