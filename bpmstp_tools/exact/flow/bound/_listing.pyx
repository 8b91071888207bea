"""The arcs that reduced-cost fixing leaves of a tied network, as they are, with their own costs and uses."""

from collections import namedtuple

import numpy as np

cimport cython
from libc.stdint cimport int64_t
from libc.stdlib cimport free

from ....model.rules._tables cimport Use
from ....runtime._memory cimport resize
from ._arcs cimport Cursor, Entering
from ._certificate cimport Certificate

# `arcs` has rows of a machine class, the tail's time and state, the head's time and state, a job class and a cost.
# `uses` has rows of an arc's index, and a Use's row, first slot, end and amount.
# `sources` and `sinks` have the time and the state at which each class's paths begin and end.
ArcList = namedtuple("ArcList", "arcs uses sources sinks")


def list_arcs(Certificate certificate not None, int horizon, double limit, int most_arcs):
    """Those on paths of reduced cost up to `limit`, by machine class and head. None if there are too many."""
    cdef Rows arcs = Rows(7), uses = Rows(5)
    cdef int machine_class
    certificate.prepare_fixing(horizon, limit)
    with nogil:
        for machine_class in range(certificate.arcs.machine_classes):
            if not certificate.fix(machine_class, horizon) or arcs.count > most_arcs:
                break
            add_class(certificate, machine_class, horizon, arcs, uses, most_arcs)
    if arcs.count > most_arcs or certificate.deadline.passed():
        return None
    sources, sinks = np.zeros((2, certificate.arcs.machine_classes, 2), np.int64)
    for machine_class in range(certificate.arcs.machine_classes):
        sources[machine_class] = 0, certificate.arcs.layouts[machine_class].initial
        sinks[machine_class] = certificate.arcs.end_of(horizon), certificate.arcs.layouts[machine_class].states - 1
    return ArcList(arcs.array(), uses.array(), sources, sinks)


cdef int add_class(
    Certificate certificate, int machine_class, int horizon, Rows arcs, Rows uses, int most_arcs
) except -1 nogil:
    cdef int time, state, index, states = certificate.cursor.layout.states
    cdef const Entering* arc
    cdef int64_t* row
    for time in range(certificate.arcs.end_of(horizon) + 1):
        if arcs.count > most_arcs:
            break
        certificate.cursor.seek(time)
        for state in range(states):
            for index in range(certificate.cursor.first[state], certificate.cursor.first[state + 1]):
                if not certificate.keeps(index, time * states + state, time > horizon):
                    continue
                arc = certificate.cursor.entering + index
                add_uses(certificate.cursor, index, arcs.count, uses)
                row = arcs.add()
                row[0], row[1], row[2] = machine_class, arc.tail // states, arc.tail % states
                row[3], row[4], row[5], row[6] = time, state, arc.job_class, <int64_t>arc.cost
    return 0


cdef int add_uses(Cursor cursor, int index, int64_t arc, Rows uses) except -1 nogil:
    cdef int at
    cdef Use use
    cdef int64_t* row
    if not cursor.uses:
        return 0
    for at in range(cursor.first_use[index], cursor.first_use[index + 1]):
        use, row = cursor.uses[at], uses.add()
        row[0], row[1], row[2], row[3], row[4] = arc, use.row, use.first, use.end, use.amount
    return 0


@cython.final
cdef class Rows:
    """A table that grows."""

    cdef int64_t* cells
    cdef Py_ssize_t width, count, room

    def __init__(self, int width):
        self.width = width

    def __dealloc__(self):
        free(self.cells)

    cdef int64_t* add(self) except NULL nogil:
        if self.count == self.room:
            self.room = 2 * self.room + 1024
            resize(&self.cells, self.room * self.width, sizeof(int64_t))
        self.count += 1
        return self.cells + (self.count - 1) * self.width

    cdef object array(self):
        if not self.count:
            return np.zeros((0, self.width), np.int64)
        return np.array(<int64_t[:self.count, :self.width]>self.cells)
