from libc.stdint cimport int32_t, uint8_t


cdef struct Arc:
    int32_t tail, head
    int32_t job_class  # `job_classes` on an idle arc
    int32_t machine_class


cdef class Graph:
    cdef readonly int job_classes, machine_classes, arc_count, node_count
    cdef readonly double limit
    cdef readonly object network
    cdef int arc_room
    # By machine class and then by head, so that one pass finds shortest paths.
    cdef Arc* arcs
    cdef double* reduced_cost
    cdef int32_t* time  # of each node
    cdef int32_t* first_in  # each node's first arriving arc, and one past the last arc
    cdef int32_t[::1] first_arc, first_node  # of each machine class, and one past the last
    cdef const int32_t[::1] job_counts, machine_counts, class_sizes  # the last is both, joined

    cdef int add_arc(self, int tail, int head, int job_class, int machine_class, double reduced_cost) except -1 nogil
    cdef int close_class(
        self, int machine_class, int states, int horizon, int32_t* label, double* carried
    ) except -1 nogil
    cpdef Graph restricted(self, const uint8_t[::1] is_kept)
    cdef void measure_paths(self, int machine_class, const uint8_t* is_kept, double* before, double* after) noexcept
    cdef int copy_paths(
        self, Graph part, int machine_class, const uint8_t* is_kept, const double* before, const double* after,
        int32_t* label,
    ) except -1
    cdef int take_arc(self, int head, int32_t* left) except -1
