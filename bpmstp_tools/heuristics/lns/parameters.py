"""The tuning of the LNS. A *round* is one ruin and recreate. Temperatures are in mean job costs."""

from typing import NamedTuple


class RoundParams(NamedTuple):
    """What a round does."""

    # A subproblem's rounds for each of its jobs, and so many more: enough to outweigh setting it up.
    rounds_a_job: float = 0.5
    least_rounds: int = 8
    # The chance that its segments lie round one time.
    aligned: float = 0.5
    # The chance that a job is not tried in a segment that is not ruined.
    skipped: float = 0.7
    # The chances of passing over a better place (a *blink*), and over an equal one.
    blink: float = 0.03
    tie: float = 0.6
    # The largest job goes back first, but for noise of up to one of these factors. The second has the chance `wild`.
    mild_noise: float = 1.5
    wild_noise: float = 256
    wild: float = 0.3
    # The share of its duration that a job's weight grows by in each round that it waits.
    ageing: float = 0.02


class SiteParams(NamedTuple):
    """What a move does where the machines are tied together."""

    moves_a_round: int = 6
    # The temperature, the fines, the peaks' levels and the weights change once in so many moves.
    period: int = 16
    # The first temperature is this times the root of the heat that is asked for: a narrower range suits sites.
    heat: float = 0.85
    cooling: float = 0.04
    # The shares of the work that go into gaps, by pushing, by the timing program, and to only timing afresh.
    way_shares: tuple[float, float, float, float] = (0.5, 0.12, 0.35, 0.03)

    # A ruin takes up to so many strings, or so many for the timing program, of up to so many jobs.
    strings: int = 5
    timed_strings: int = 2
    longest_string: int = 3
    # The chance that each string takes linked jobs with it, and how many.
    whole_orders: float = 0.6
    linked_steps: int = 6
    # The chances that it begins with a job that waits, at an overload, and at a peak.
    retry: float = 0.7
    focus: float = 0.5
    peak_focus: float = 0.25
    # The chance that a further string lies where a loose job did, and then that it is on any machine.
    aligned: float = 0.6
    any_machine: float = 0.5

    # The largest job goes back first, but for noise of up to this factor.
    noise: float = 256
    # The chance that jobs go back near the ruin, and the most typical durations that are near.
    local: float = 0.6
    margin: float = 3
    # The chances that the first is given a start at random, and of passing over a gap or a segment.
    kick: float = 0.06
    blink: float = 0.01
    # The machines that a job tries beside the ruined ones.
    drawn_hosts: int = 6
    # In a typical job's cost of a slot: the most that a slot costs by which a job ends later, or pushes another.
    haste: float = 0.01
    push_cost: float = 0.5
    # The same for ending later in a first placement.
    first_haste: float = 100
    # A push passes on through so many jobs.
    push_depth: int = 4
    # The timing program takes so many jobs. When only timing, they may move by up to so many typical durations.
    segment_jobs: int = 6
    longest_reach: float = 8
    # The chance that it also tries a machine that is not ruined.
    other_host: float = 0.1

    # A waiting job's weight in typical job costs, and its factors in a period in which it waits or does not.
    weight: float = 100
    weight_growth: float = 1.2
    weight_decay: float = 0.98
    # A peak charge is on the mean of so many typical durations' highest slots at first, and so many slots at last.
    first_peak_slots: float = 12
    last_peak_slots: float = 1.5
    # The chance that a period charges the very highest slots instead. It rises to this from 0.
    squeeze: float = 0.3
    # At a fine of 1, a typical use over a limit costs as much as a typical job. Any overload counts as a step more.
    first_fine: float = 2
    least_fine: float = 0.01
    fine_step: float = 0.4
    # A fine's factors in a period with an overload and in one with none, and the same for each slot's share of it.
    fine_growth: float = 1.02
    fine_decay: float = 0.94
    share_growth: float = 1.1
    share_decay: float = 0.995
    # In this last share of an annealing, and within so many moves of its end, fines grow by this factor more.
    closing_share: float = 0.05
    closing_moves: int = 200
    closing_growth: float = 1.3


class LnsParams(NamedTuple):
    """How the rounds are spent on a front."""

    round: RoundParams = RoundParams()
    # Where machines are tied together. An order of several steps has more at stake than a job, and less room.
    site: SiteParams = SiteParams()
    steps: SiteParams = SiteParams(heat=3.5, way_shares=(0.6, 0.3, 0.08, 0.02))
    # First temperatures are drawn from these ranges, as no one value suits all instances. They are for a long
    # annealing, for a neighbouring horizon's schedule, and for one that only needs polishing.
    long_heats: tuple[float, float] = (2e-3, 3e-2)
    neighbour_heats: tuple[float, float] = (2e-4, 2e-3)
    polishing_heats: tuple[float, float] = (3e-4, 3e-3)
    # The temperature at the end of an annealing, as a share of the first.
    cooling: float = 0.05
    # Rounds for each job in which to find room for the jobs that wait.
    patience: int = 10
    # The horizons that get a first schedule, and the rounds for each job at each.
    opening_horizons: int = 16
    opening_rounds: int = 1
    # A long annealing's rounds: for each job at first, their growth with each visit within `near`, and at most.
    long_rounds: float = 10
    long_growth: float = 1.5
    near: int = 8
    most_rounds: int = 150_000
    # For the LNS, a wider gap is no more urgent than this.
    wide_gap: float = 0.3
    # A warm start's rounds for each job: at first, their growth with each visit to a horizon, and at most.
    warm_rounds: float = 0.2
    warm_growth: float = 1.5
    most_warm_rounds: float = 20
    # The work of one attempt's warm starts.
    warm_work: int = 50_000_000
    # A schedule is worth bringing over unless its gap is this many times the other's: bounds are uneven too.
    warm_gap_ratio: float = 1.05


class PassParams(NamedTuple):
    """How bpm-lns passes over a front. A *sweep* anneals one horizon, its *head*, and carries the result to others."""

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
