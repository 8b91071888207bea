from ._plan cimport Plan


cdef int remove_job(Plan plan, int job) except -1 nogil
cdef int add_mate(Plan plan, int job, int leader) except -1 nogil
cdef int bind(Plan plan, int job, int leader, int machine) except -1 nogil
cdef int unbind(Plan plan, int leader) except -1 nogil
cdef bint can_lead(Plan plan, int leader, int machine) noexcept nogil
cdef bint is_linked(Plan plan, int job, int leader) noexcept nogil


cdef inline bint has_room(Plan plan, int leader, int machine, int job) noexcept nogil:
    """Whether the job may be in that batch, by its recipe and its size."""
    return plan.rules.may_share(job, leader) and plan.rules.size(job) <= plan.rules.room(leader, plan.mates, machine)
