"""The one loop of the LNS: simulated annealing over the moves of its operators.

Each operator gets a share of the work. A move is judged by the true cost, plus the penalties for overloads and peaks,
plus the weights of the jobs that wait.
"""

cimport cython
from cpython.object cimport PyObject
from libc.math cimport fabs, log, pow
from libc.stdint cimport INT64_MAX, int64_t, uint64_t

from ...runtime._deadline cimport Deadline
from ...runtime._random cimport random_state, uniform
from ._state cimport SearchState
from .operators._operator cimport Operator
from .plan._plan cimport Plan

cdef enum:
    MOVE_WORK = 150


cdef struct Params:
    # As in AnnealingParams.
    int period
    double closing_rounds, closing_growth


cdef struct Cooling:
    # As in parameters.py.
    double last_share, first_peak_slots, last_peak_slots, peak_chance


cdef struct Account:
    PyObject* operator  # borrowed from the list, as a kernel that holds no GIL cannot index one
    double share
    double spent  # its work, over its share


@cython.final
cdef class Annealing:
    """For one thread."""

    cdef Params params
    cdef SearchState state
    cdef Plan plan
    cdef list operators
    cdef Account* accounts
    cdef int count
    # Of the run under way. It takes `rounds`, or up to `most_rounds` for as long as it has met no valid plan.
    cdef double hot, done, rounds, most_rounds
    cdef Cooling cooling
    cdef Deadline deadline

    def __init__(self, SearchState state not None, operators, shares, params):
        self.state, self.plan, self.params = state, state.plan, params._asdict()
        self.operators, self.count = list(operators), len(operators)
        if not self.count:
            raise ValueError("an annealing needs an operator")
        self.accounts = <Account*>self.plan.memory.zeros(self.count, sizeof(Account))
        for index in range(self.count):
            self.accounts[<int>index] = Account(<PyObject*><Operator?>self.operators[index], shares[index], 0)

    def run(self, int64_t rounds, double hot, cooling, uint64_t seed, Deadline deadline not None, int64_t patience=0):
        """Anneal the plan from the temperature `hot`. Until it is valid, go on for up to `patience` rounds more."""
        cdef int index, moves = self.params.period
        self.hot, self.done, self.rounds, self.most_rounds = hot, 0, rounds, rounds + patience
        self.cooling, self.deadline, self.plan.random = cooling._asdict(), deadline, random_state(seed, 0)
        for index in range(self.count):
            self.accounts[index].spent = 0
        self.state.reset()
        with nogil:
            while not self.is_over():
                if moves >= self.params.period:
                    self.adapt_penalties()
                    self.state.adapt_weights(<double>moves / self.params.period)
                    moves = 0
                moves += self.take_turn()

    cdef inline bint is_over(self) noexcept nogil:
        cdef double rounds = self.rounds if self.state.best_cost < INT64_MAX else self.most_rounds
        return self.done >= rounds or self.deadline.passed()

    cdef inline double progress(self) noexcept nogil:
        return min(self.done / (self.rounds + 1), 1)

    cdef int take_turn(self) except -1 nogil:
        """The operator that is furthest below its share makes a batch of moves. Return how many."""
        cdef Account* account = self.accounts
        cdef int index
        cdef int64_t began = self.plan.work_done()
        for index in range(self.count):
            account = self.accounts + index if self.accounts[index].spent < account.spent else account
        cdef int moves = self.make_moves(<Operator>account.operator)
        account.spent += (self.plan.work_done() - began) / account.share
        return moves

    cdef int make_moves(self, Operator operator) except -1 nogil:
        cdef int made = 0, moves = operator.begin(self.deadline)
        cdef double temperature
        while made < moves and not (made and self.is_over()):
            temperature = self.hot * pow(self.cooling.last_share, self.progress())
            if operator.propose() <= -temperature * log(1 - uniform(&self.plan.random)):
                operator.accept()
            else:
                operator.reject()
            self.plan.usage.work += MOVE_WORK
            self.done += operator.rounds_a_move
            made += 1
        operator.finish()
        return made

    cdef void adapt_penalties(self) noexcept nogil:
        """Round the planned end, those for overloads grow faster, so that the annealing ends on a valid plan."""
        cdef double progress = self.progress()
        cdef double last_slots = self.cooling.last_peak_slots
        cdef double first_slots = max(self.cooling.first_peak_slots * self.state.duration, last_slots)
        cdef bint is_closing = fabs(self.rounds - self.done) < self.params.closing_rounds
        self.plan.usage.adapt(self.params.closing_growth if is_closing else 1)
        if uniform(&self.plan.random) < self.cooling.peak_chance * progress:
            self.plan.usage.charge_peaks()
        else:
            self.plan.usage.charge_highest(first_slots * pow(last_slots / first_slots, progress))
