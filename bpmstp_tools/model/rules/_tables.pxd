# The data of the compiled rules. The constraints fill it in, and _rules.pxd says what it means for a schedule.

from libc.stdint cimport int32_t, int64_t, uint8_t

cdef extern from *:
    ctypedef long long wide "__int128"


cdef enum:
    POWER = 0  # the row of the site's net load. Resource r has row 1 + r

cdef enum:
    # A standby machine's power states. Off state k is state FIRST_OFF + k.
    ON = 0
    FIRST_OFF = 1

cdef enum:
    # When a Need is taken.
    AT_START = 0  # in the first so many worked slots
    AT_END = 1  # in the last so many
    HELD = 2  # for the job's whole campaign: also over its pauses, and in the gap before it


# Constraints fill arrays of the next seven, whose fields are all int64_t. A rate that is not given is -1.
cdef struct Job:
    int64_t duration, rate, release, is_pausable, family
    int64_t deadline  # a hard due time
    int64_t due, late_cost, late_fee  # a soft one, the cost of each slot after it, and that of being late at all
    int64_t first_mode, mode_count  # a count of -1 allows every machine
    int64_t profile, latest_start
    int64_t planned_machine, planned_start, move_cost  # any other machine or start costs so much
    int64_t first_need, need_count  # where its Needs begin in the tables
    int64_t held_count  # the last so many of them are its family's, and are HELD
    int64_t has_wages  # whether one of them has a price
    int64_t step  # 0 if it has no links, and else unlike any other job's
    int64_t drop_cost  # -1 if it has none
    int64_t is_optional  # whether it has one, and no job requires it that must run
    # Where the tables list the optional jobs that must run if it does, and the jobs that can only run if it does.
    int64_t first_required, required_count, first_dependent, dependent_count
    int64_t size  # where the tables have it. They list all sizes and capacities in rising order
    int64_t recipe  # only jobs with the same can share a batch
    int64_t max_duration


cdef struct Mode:
    int64_t machine, duration, rate  # a duration of 0 bars the machine
    int64_t profile  # where its Pieces begin in the tables, and `rate` is their highest; -1 if it draws one rate


cdef struct Machine:
    int64_t rate, calendar
    int64_t first_changeover  # where its matrix begins in the tables; -1 if families do not matter to it
    int64_t first_fee  # the same for its matrix of costs; -1 if it has none
    int64_t idle_rate, off_count  # a count of 0 if it has no standby
    int64_t first_transition, transition_count  # where its Transitions begin in the tables
    int64_t last_state  # its power state when the prices end
    int64_t cold  # as a Transition's `barred`: the slots in which it cannot be on, as it is down or has just been
    int64_t first_slot, first_family, is_on  # how it begins; a family of -1 needs no changeover
    int64_t first_need, need_count  # where the Needs of its changeovers begin in the tables
    int64_t plan  # 0 if no job pays to move from it, and else unlike any other machine's
    int64_t takes_batches
    int64_t capacity  # as a Job's `size`, and past all of those if it takes no batches


cdef struct Transition:
    # From one power state to another, or for one slot in the same. transitions.py says more.
    int64_t source, target, slots, rate
    int64_t barred  # where the tables have the number of slots before each time that do not allow it; -1 if all do


cdef struct Piece:
    int64_t end, rate  # of a load profile, up to that worked slot. The last reaches as far as any run does


cdef struct Need:
    int64_t row, amount, slots, when


cdef struct Link:
    int64_t job, min_wait, max_wait  # the other job. Any wait that no schedule can reach is slot_count + 1


cdef struct Use:
    # So much of a row, in the slots from `first` up to `end`.
    int row, first, end
    int64_t amount


cdef struct Charge:
    # It costs `price` for each unit by which the row's highest total in the slots that it `counts` exceeds `paid`.
    int row
    int first, end  # all those slots lie between these
    int64_t price, paid
    const uint8_t* counts


cdef struct SiteRow:
    # The power, or a resource. Its *total* in a slot is `base` plus all that the machines use. Arrays are by slot.
    const int64_t* base  # for the power, the base load less solar
    const int64_t* prefix  # the sum of its prices before each time
    const int64_t* sell_prices  # these apply to a total below 0. NULL if they never differ from the prices
    # The most that the total may be, or 2**60 in a slot with no limit. Both are NULL if no slot has one.
    # The two differ only where numbers were rounded.
    const int64_t* limits  # a schedule within these is sure to be valid: search with them
    const int64_t* loose_limits  # every valid schedule is within these: bound with them
    int first_charge, charge_count


cdef struct Site:
    # What the machines share. Python reads the same arrays in `rules.site_arrays`.
    # Below format 3 there is one row, which has only prices, and there are no links.
    int row_count, charge_count
    SiteRow* rows
    Charge* charges  # row by row
    # Job j follows those in links_before[first_before[j]:first_before[j + 1]]. Those that follow it are the same way.
    const int32_t* first_before
    const Link* links_before
    const int32_t* first_after
    const Link* links_after
    const int32_t* order  # the jobs, each after all that it follows. NULL below format 3
    # By releases, shortest durations and shortest waits. They may lie far past the slots, and are 0 below format 3.
    const int64_t* heads  # for each job: its earliest start
    const int64_t* tails  # for each job: the least time from its end to the end of all that follow it and must run


cdef struct Calendar:
    # *Open time* counts only the open slots. In it, a job has one length wherever it pauses.
    int open_count
    int longest_stretch  # the most open slots in a row
    const int32_t* open_before  # for each slot: the open time at which it begins
    const int32_t* open_slot  # for each open time: the slot that begins then
    const int32_t* attended_before  # for each slot: how many before it are open and attended
    const int64_t* prefix  # for each open time: the sum of the open slots' prices before it


cdef struct OnTimes:
    # A machine can be free and on from `earliest` at the soonest. To end off, it must switch off by `latest`.
    int64_t earliest, latest
