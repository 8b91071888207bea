from libc.stdint cimport int32_t, int64_t, uint64_t

from ....runtime._deadline cimport Deadline
from ..bound._generation cimport ColumnGeneration
from ..bound._graph cimport Graph
from ..bound._master cimport Master


cdef enum:
    MOST_BRANCHES = 250


cdef struct Branch:
    # The master's row: sign * (the weighted flow on these arcs - rhs) >= 0.
    const int32_t* arcs
    const int32_t* weights
    int size, sign
    double heaviest


cdef class NodeSolver(ColumnGeneration):
    cdef Graph graph
    cdef Deadline deadline
    cdef uint64_t random
    cdef readonly int64_t work
    cdef int64_t work_limit
    cdef double scale, penalty, step, floor, enough
    cdef int longest_path, machines, base_rows
    cdef Branch* branches
    cdef double[::1] weight, length, multipliers, dense, flow
    cdef int32_t[::1] arriving, marks
    # Paths, each as its length and then its arcs, last arc first. A column's tag is its path's offset.
    cdef int32_t* paths
    cdef int64_t path_end, path_room
    cdef int32_t[::1] best_flow
    cdef bint found

    cdef Master* open_master(self) except NULL nogil
    cdef double generate(self, Master* master, double enough) except? -1 nogil
    cdef int offer_path(self, Master* master, int machine_class) except -1 nogil
    cdef bint find_flow(self, Master* master) noexcept nogil
    cdef bint keep_if_schedule(self) noexcept nogil
