"""The cheapest path of a standby machine through a wait, in integers of any size.

The kernels find it in the rules' scaled numbers, which may be rounded. A stated cost needs the true ones.
"""

from ...runtime._memory cimport Scratch
from ..rules._rules cimport Rules
from ..rules._tables cimport Transition


def cheapest_path(
    Rules rules not None, int machine, list rates, list prefix, int first, int end, int source, int target,
    bint is_barred,
):
    """From the state `source` at the time `first` to `target` at `end`, as (index of a transition, first, end).

    `rates` has one for each of the machine's transitions, and `prefix` has the sums of the first prices. Of equal paths
    into a state, the earlier transition's is kept. Consecutive slots in one state are given once.
    If it `is_barred`, it keeps to the hot spans and the breakdowns. It is None if there is no path.
    """
    if not 0 <= machine < rules.machine_count or not 0 <= first <= end <= rules.slot_count < len(prefix):
        raise ValueError("no such machine or slots")
    cdef Scratch memory = Scratch()
    cdef const Transition* table = rules.transitions(machine)
    cdef int index, time, count = rules.machines[machine].transition_count
    cdef int states = rules.machines[machine].off_count + 1
    cdef Py_ssize_t node, tail
    if len(rates) != count or not 0 <= source < states or not 0 <= target < states:
        raise ValueError("no such transitions or states")

    # A node is a time and a state. Each has its least cost, or None, and the transition that led to it.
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
            if cost is None or is_barred and not rules.allows(table[index].barred, time - table[index].slots, time):
                continue
            if table[index].slots and rates[index]:
                cost = cost + rates[index] * (prefix[time] - prefix[time - table[index].slots])
            if least[node] is None or cost < least[node]:
                least[node] = cost
                entered_by[node] = index
    if least[<Py_ssize_t>(end - first) * states + target] is None:
        return None
    return traced_back(table, entered_by, states, first, end, source, target)


cdef list traced_back(
    const Transition* table, const int* entered_by, int states, int first, int end, int source, int target
):
    cdef list path = []
    cdef int index, until, time = end, state = target
    while time > first or state != source:
        until = time
        index = entered_by[<Py_ssize_t>(time - first) * states + state]
        time -= table[index].slots
        if table[index].source == state:
            while time > first and entered_by[<Py_ssize_t>(time - first) * states + state] == index:
                time -= table[index].slots
        state = table[index].source
        path.append((index, time, until))
    path.reverse()
    return path
