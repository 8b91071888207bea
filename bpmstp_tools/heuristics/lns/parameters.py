"""The tuning of the LNS. Effort is counted in *rounds*: one move on untied segments, or a few quicker moves."""

from typing import NamedTuple

from ...model.traits import Trait

# With no limit, bpm-lns ends after about this work, which is a few seconds.
DEFAULT_WORK = 5e9


class Cooling(NamedTuple):
    """How the temperature and the charges on peaks change over one annealing."""

    # The temperature at the end, as a share of the first.
    last_share: float = 0.045
    # A charge is on the mean of so many typical durations' highest slots at first, and of so many slots at last.
    first_peak_slots: float = 12
    last_peak_slots: float = 1.5
    # The chance that a period charges the very highest slots instead. It rises to this from 0.
    peak_chance: float = 0.3


class DearPeakParams(NamedTuple):
    """Where a peak costs far more than a job, an annealing has two stages: a hot one for the peak, and the usual."""

    # The first stage's heat is in the cost of raising the peak by this share of a typical rate, not in a job's cost.
    rate_share: float = 0.17
    # Its share of the rounds.
    share: float = 0.8
    first: Cooling = Cooling(last_share=0.6, first_peak_slots=1, last_peak_slots=4, peak_chance=0)
    second: Cooling = Cooling(first_peak_slots=0.1)


class AnnealingParams(NamedTuple):
    """The loop that every operator runs in."""

    # The penalties, the peaks' levels and the weights change once in so many moves.
    period: int = 16
    # A waiting job's weight in typical job costs, and its factors in a period in which it waits or does not.
    weight: float = 100
    weight_growth: float = 1.05
    weight_decay: float = 0.98
    # Within so many rounds of an annealing's planned end, penalties grow by this factor more.
    closing_rounds: float = 33
    closing_growth: float = 1.3


class PenaltyParams(NamedTuple):
    """The penalties for overloads. At a weight of 1, a typical use over a limit costs as much as a typical job."""

    first_weight: float = 1.5
    least_weight: float = 0.01
    # Any overload counts as so many typical uses more than it is.
    step: float = 0.8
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
    strings: int = 4
    timed_strings: int = 2
    longest_string: int = 2
    # The chance that each string takes linked jobs with it, and how many.
    whole_orders: float = 0.45
    linked_steps: int = 6
    # The chances that a ruin begins with a job that waits, and at an overload.
    retry: float = 0.7
    focus: float = 0.5
    # So many of the jobs that are left out join a move, at most.
    candidates: int = 2
    # The chances that an optional job is not tried at all, and that only a part of its order may go in.
    pass_over: float = 0.02
    part_orders: float = 0.1
    # The chance that a move puts in no optional job that costs more than it saves.
    trimming: float = 0.8
    # The chance that a further string lies where a removed job did. With one machine, that frees no other for the job.
    aligned: float = 0.9
    aligned_alone: float = 0.3
    # The chance that jobs go back near the ruin, and the most typical durations that count as near.
    local: float = 0.6
    margin: float = 1.5
    # The chance of passing over a gap. Without it, a tiny instance can be stuck with the place that is cheapest first.
    blink: float = 0.02
    # The machines that a job tries beside the ruined ones.
    drawn_hosts: int = 2
    # The most that it costs to end a slot later, and to push another job by a slot, in a typical job's cost of a slot.
    delay_weight: float = 0.01
    push_cost: float = 0.5
    # In a long gap, only the starts within so many typical durations are tried. With 0, all are.
    longest_scan: float = 0
    # A push passes on through so many jobs.
    push_depth: int = 4
    # The timing program takes so many jobs.
    segment_jobs: int = 6
    # The chance that a string takes all the jobs of a batch, and not one of them.
    whole_batches: float = 0.6
    # The chances that a further string lies at a batch of a removed job's recipe, or else where a late job is due.
    same_recipe: float = 0.5
    at_due: float = 0.5
    # The most that it costs to leave a whole capacity empty, in a typical job's cost. It makes for the tightest fit.
    spare_cost: float = 0.2
    # The most that the largest capacity is worth to a new batch, in a typical job's cost of a slot.
    capacity_value: float = 1
    # So many drags count as one move.
    drags_a_move: float = 8


class OverlapParams(NamedTuple):
    """The overlap search."""

    # The weight of a slot of overlap, in a typical job's cost of a slot: at first, and at last.
    first_weight: float = 0.1
    last_weight: float = 10
    # A pair's weight falls by the first factor in every pass, and rises by the second in one in which it conflicts.
    decay: float = 0.95
    growth: float = 1.37
    # Any conflict counts as so many typical durations more than it is.
    step: float = 0.3
    # The chance that a move takes as long a chain as it can. Otherwise it takes up to so many steps.
    whole_chains: float = 0.6
    short_steps: int = 3
    # The chance that the steps stay near their starts, and the typical durations that count as near.
    local: float = 0.8
    margin: float = 1.5
    # The share of the jobs that a pass moves though they have no conflict.
    others: float = 0.01
    # A charge is on the mean of so many highest slots.
    peak_slots: float = 2
    # Only the slots' shares of an overload's penalty adapt. Its weight is that of an overlap.
    penalties: PenaltyParams = PenaltyParams(share_growth=1.3, share_decay=0.95)
    # The work that counts as one round.
    round_work: int = 60_000
    # Its share of the rounds where it is to lower a cost. A cool annealing has the rest.
    share: float = 0.75
    # While no horizon has a schedule, it may take so many times the rounds of the annealing that follows.
    patience: int = 4


class Pass(NamedTuple):
    """It has that share of a cycle's rounds, at heats from that range. With no anchors, it carries schedules."""

    has_anchors: bool
    share: float
    heats: tuple[float, float]
    # The fewest rounds for each job in one annealing. With too few for all, it visits fewer horizons.
    least_rounds: float


class AnchorParams(NamedTuple):
    """How the rounds are spent on the front of a tied instance."""

    passes: tuple[Pass, ...] = (
        Pass(True, 0.65, (3e-3, 8e-3), 10),
        Pass(False, 0.23, (2e-4, 8e-4), 2),
        Pass(False, 0.12, (3e-5, 3e-4), 0.2),
    )
    # A cycle's rounds for each job: at first, and their growth from cycle to cycle.
    first_rounds: float = 20
    growth: float = 4
    # A cycle is the last unless the limits leave so many times its rounds.
    least_left: float = 10
    # If it leaves this share of its rounds, another follows. Less goes to its last pass.
    least_repeat: float = 0.5
    # The later passes keep at least this share of the time that is planned for them.
    kept_time: float = 0.9
    anchors: int = 12
    # This share of the anchors lies where the cost falls, and the rest are evenly spaced.
    by_steepness: float = 0.8
    # The fall is smoothed over this share of the horizons.
    smoothing: float = 0.06
    # For the threads to share, a pass has at least so many attempts, and cuts the horizons into so many stretches.
    least_attempts: int = 2
    stretches: int = 8
    # This share of a pass's rounds goes to the search for a shorter schedule.
    shortening: float = 0.05
    # Its share of the work, against that of the strategy that gains most, and its factor in a pass that gains nothing.
    share: float = 15
    fruitless: float = 0.4
    # Below this gap, a horizon's rounds fall with its gap, and the share falls with the gap's square.
    wide_gap: float = 0.015


class LnsParams(NamedTuple):
    """How the rounds are spent on a front."""

    annealing: AnnealingParams = AnnealingParams()
    anchors: AnchorParams = AnchorParams()
    cooling: Cooling = Cooling()
    dear_peak: DearPeakParams = DearPeakParams()
    penalties: PenaltyParams = PenaltyParams()
    operators: OperatorParams = OperatorParams()
    # With optional jobs the machines are full, so a job mostly gets in by pushing many others.
    choosing_operators: OperatorParams = OperatorParams(noise=32, strings=3, local=0.3, push_cost=0.15, push_depth=16)
    batch_operators: OperatorParams = OperatorParams(strings=3, longest_scan=8)
    overlaps: OverlapParams = OverlapParams()
    # A heat is a first temperature, in typical job costs. Where machines are tied, that is its root times one of these.
    # An order of several steps has more at stake than a job, and less room. So has an optional job.
    site_heat: float = 0.85
    steps_heat: float = 3.5
    # Where the plan pays late fees, the first temperature is in so many of those, if that is more. The last stays.
    fee_heat: float = 2.3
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

    def operators_for(self, traits: Trait) -> OperatorParams:
        if Trait.BATCHES in traits:
            return self.batch_operators
        return self.choosing_operators if Trait.OPTIONAL_JOBS in traits else self.operators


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
    # With no limit, it ends after so many passes in a row that found nothing, with so many rounds for each job.
    fruitless_passes: int = 6
    fruitless_rounds: float = 10
