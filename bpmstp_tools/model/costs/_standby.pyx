"""The cheapest way of a standby machine through a wait between jobs, in integers of any size."""

from ...runtime._memory cimport Scratch

cdef struct Move:
    int source, target, slots


def cheapest_way(list moves, list rates, list prefix, int first, int end, int source, int target):
    """From the state `source` at the time `first` to `target` at `end`, as (index of a move, first, end) in order.

    A move is (source, target, slots), and draws its one of `rates`. `prefix` has the sums of the first prices.
    Moves of no slots must come last, in an order in which they can follow one another. Of equal ways into a state, the
    earlier move's is kept. A run of one move that stays in its state is given once.
    """
    cdef Scratch memory = Scratch()
    cdef int index, time, count = len(moves), states = 1 + max([max(move[:2]) for move in moves])
    cdef Py_ssize_t node, tail
    cdef Move* table = <Move*>memory.zeros(count, sizeof(Move))
    for index in range(count):
        table[index].source, table[index].target, table[index].slots = moves[index]
    if not (0 <= first <= end < len(prefix) and len(rates) == count and 0 <= source < states and 0 <= target < states):
        raise ValueError("no such slots or states")

    # A node is a time and a state. Each has its least cost, or None, and the move that led to it.
    cdef list least = [None] * (<Py_ssize_t>(end - first + 1) * states)
    cdef int* entered_by = <int*>memory.zeros(len(least), sizeof(int))
    least[source] = 0
    for time in range(first, end + 1):
        for index in range(count):
            if table[index].slots > time - first:
                continue
            node = <Py_ssize_t>(time - first) * states + table[index].target
            tail = <Py_ssize_t>(time - first - table[index].slots) * states + table[index].source
            cost = least[tail]
            if cost is None:
                continue
            if table[index].slots and rates[index]:
                cost = cost + rates[index] * (prefix[time] - prefix[time - table[index].slots])
            if least[node] is None or cost < least[node]:
                least[node] = cost
                entered_by[node] = index
    if least[<Py_ssize_t>(end - first) * states + target] is None:
        raise ValueError("there is no way")
    return traced_back(table, entered_by, states, first, end, source, target)


cdef list traced_back(const Move* table, const int* entered_by, int states, int first, int end, int source, int target):
    cdef list way = []
    cdef int index, until, time = end, state = target
    while time > first or state != source:
        until = time
        index = entered_by[<Py_ssize_t>(time - first) * states + state]
        time -= table[index].slots
        if table[index].source == state:
            while time > first and entered_by[<Py_ssize_t>(time - first) * states + state] == index:
                time -= table[index].slots
        state = table[index].source
        way.append((index, time, until))
    way.reverse()
    return way
