"""The genetic operators, on whole populations.

A genome is a row of the pool: a machine and a start for each job. Every operator leaves it a valid schedule. It
first keeps each machine's load within a limit, and `lay_out` then turns the wished starts into ones that fit.
"""

import numpy as np

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.string cimport memcmp, memcpy, memset

from ...runtime._random cimport below, random_state, uniform

cdef enum:
    RANDOM_PROBES = 8
    SAMPLING_ATTEMPTS = 4


cdef struct Genome:
    int32_t* machine
    int32_t* start


cdef class Pool:
    """`size` genomes within the horizons `first` to `last`, with the `makespan` and scaled `cost` of each.

    The instance must have a job, and no job may be longer than `first`.
    """

    cdef readonly object genomes, makespan, cost
    cdef int32_t[:, :, ::1] rows
    cdef int32_t[::1] makespans, longest_first, by_start, tally, load, edge
    cdef int64_t[::1] costs
    cdef const int32_t[::1] durations
    cdef const int64_t[::1] rates, prefix
    cdef int jobs, machines, first, last
    cdef uint64_t state

    def __init__(self, durations, rates, prefix, int size, int first, int last, uint64_t seed):
        self.durations, self.rates, self.prefix = durations, rates, prefix
        self.jobs, self.machines, self.first, self.last = len(durations), len(rates), first, last
        self.state = random_state(seed, 0)
        self.rows = self.genomes = np.zeros((size, 2, self.jobs), np.int32)
        self.makespans = self.makespan = np.zeros(size, np.int32)
        self.costs = self.cost = np.zeros(size, np.int64)
        self.longest_first = np.argsort(-durations, kind="stable").astype(np.int32)
        self.by_start = np.empty(self.jobs, np.int32)
        self.tally = np.empty(last + 2, np.int32)
        self.load, self.edge = np.empty((2, self.machines), np.int32)

    def sample(self, const Py_ssize_t[::1] rows):
        """Fill `rows` with random schedules. Returns which of them came out whole."""
        cdef unsigned char[::1] whole = np.zeros(rows.shape[0], np.uint8)
        cdef Py_ssize_t index
        for index in range(rows.shape[0]):
            PyErr_CheckSignals()
            with nogil:
                whole[index] = self.sample_one(rows[index])
        return np.asarray(whole).view(bool)

    def breed(
        self,
        const Py_ssize_t[::1] rows,
        const Py_ssize_t[::1] mothers,
        const Py_ssize_t[::1] fathers,
        double crossover,
        double move,
        double swap,
        double shift,
    ):
        """Fill `rows`, which hold no parent, with children. Returns which of them differ from their mothers."""
        cdef unsigned char[::1] novel = np.zeros(rows.shape[0], np.uint8)
        cdef Py_ssize_t index, row
        cdef Genome child, mother
        cdef size_t size = 2 * self.jobs * sizeof(int32_t)
        cdef int limit
        for index in range(rows.shape[0]):
            PyErr_CheckSignals()
            with nogil:
                row = rows[index]
                child, mother = self.genome(row), self.genome(mothers[index])
                limit = max(self.makespans[mothers[index]], self.first)
                if not (uniform(&self.state) < crossover and self.cross(child, mother, fathers[index], limit)):
                    memcpy(child.machine, mother.machine, size)
                if uniform(&self.state) < move:
                    self.move_job(child, limit)
                if uniform(&self.state) < swap:
                    self.swap_jobs(child, limit)
                if uniform(&self.state) < shift:
                    self.shift_left(child)
                novel[index] = memcmp(child.machine, mother.machine, size) != 0
                self.measure(row)
        return np.asarray(novel).view(bool)

    cdef inline Genome genome(self, Py_ssize_t row) noexcept nogil:
        return Genome(&self.rows[row, 0, 0], &self.rows[row, 1, 0])

    cdef void measure(self, Py_ssize_t row) noexcept nogil:
        cdef Genome genome = self.genome(row)
        cdef int job, end, makespan = 0
        cdef int64_t cost = 0
        for job in range(self.jobs):
            end = genome.start[job] + self.durations[job]
            makespan = max(makespan, end)
            cost += self.rates[genome.machine[job]] * (self.prefix[end] - self.prefix[genome.start[job]])
        self.makespans[row], self.costs[row] = makespan, cost

    cdef void lay_out(self, Genome genome, int limit) noexcept nogil:
        """Push overlapping jobs right, then pull back those past `limit`. A valid schedule stays as it is."""
        cdef int index, job
        cdef int32_t* tally = &self.tally[0]
        cdef int32_t* order = &self.by_start[0]
        cdef int32_t* edge = &self.edge[0]
        memset(tally, 0, (self.last + 2) * sizeof(int32_t))
        for job in range(self.jobs):
            tally[genome.start[job] + 1] += 1
        for index in range(self.last):
            tally[index + 1] += tally[index]
        for job in range(self.jobs):
            order[tally[genome.start[job]]] = job
            tally[genome.start[job]] += 1
        memset(edge, 0, self.machines * sizeof(int32_t))
        for index in range(self.jobs):
            job = order[index]
            genome.start[job] = max(genome.start[job], edge[genome.machine[job]])
            edge[genome.machine[job]] = genome.start[job] + self.durations[job]
        for index in range(self.machines):
            edge[index] = limit
        for index in reversed(range(self.jobs)):
            job = order[index]
            genome.start[job] = min(genome.start[job], edge[genome.machine[job]] - self.durations[job])
            edge[genome.machine[job]] = genome.start[job]

    cdef int machine_with_room(self, int duration, int limit) noexcept nogil:
        """A random machine whose load leaves room for the job, or -1."""
        cdef int step, machine = 0
        for step in range(RANDOM_PROBES + self.machines):
            machine = below(&self.state, self.machines) if step < RANDOM_PROBES else (machine + 1) % self.machines
            if self.load[machine] + duration <= limit:
                return machine
        return -1

    cdef bint sample_one(self, Py_ssize_t row) noexcept nogil:
        cdef Genome genome = self.genome(row)
        cdef int limit = self.first
        for _ in range(SAMPLING_ATTEMPTS):
            limit += below(&self.state, self.last - limit + 1)
            if self.scatter(genome, limit):
                self.lay_out(genome, limit)
                self.measure(row)
                return True
        return False

    cdef bint scatter(self, Genome genome, int limit) noexcept nogil:
        cdef int index, job, machine
        memset(&self.load[0], 0, self.machines * sizeof(int32_t))
        for index in range(self.jobs):
            job = self.longest_first[index]
            machine = self.machine_with_room(self.durations[job], limit)
            if machine < 0:
                return False
            self.load[machine] += self.durations[job]
            genome.machine[job], genome.start[job] = machine, below(&self.state, limit - self.durations[job] + 1)
        return True

    cdef bint cross(self, Genome child, Genome mother, Py_ssize_t father_row, int limit) noexcept nogil:
        """A job stays on a machine that the parents share. Any other follows either parent, if there is room."""
        cdef Genome parent, father = self.genome(father_row)
        cdef int index, job, machine
        memset(&self.load[0], 0, self.machines * sizeof(int32_t))
        for job in range(self.jobs):
            if mother.machine[job] == father.machine[job]:
                child.machine[job], child.start[job] = mother.machine[job], mother.start[job]
                self.load[mother.machine[job]] += self.durations[job]
        for index in range(self.jobs):
            job = self.longest_first[index]
            if mother.machine[job] == father.machine[job]:
                continue
            parent = mother if below(&self.state, 2) else father
            machine = parent.machine[job]
            if self.load[machine] + self.durations[job] > limit:
                machine = self.machine_with_room(self.durations[job], limit)
                if machine < 0:
                    return False
            self.load[machine] += self.durations[job]
            child.machine[job], child.start[job] = machine, parent.start[job]
        self.lay_out(child, limit)
        return True

    cdef void move_job(self, Genome genome, int limit) noexcept nogil:
        cdef int other, machine, job = below(&self.state, self.jobs)
        memset(&self.load[0], 0, self.machines * sizeof(int32_t))
        for other in range(self.jobs):
            self.load[genome.machine[other]] += self.durations[other]
        self.load[genome.machine[job]] = limit
        machine = self.machine_with_room(self.durations[job], limit)
        if machine >= 0:
            genome.machine[job] = machine
            self.lay_out(genome, limit)

    cdef void swap_jobs(self, Genome genome, int limit) noexcept nogil:
        cdef int other, count = 0, job = below(&self.state, self.jobs)
        cdef int32_t* partners = &self.by_start[0]
        for other in range(self.jobs):
            if genome.machine[other] == genome.machine[job] and self.durations[other] != self.durations[job]:
                partners[count] = other
                count += 1
        if count:
            other = partners[below(&self.state, count)]
            genome.start[job], genome.start[other] = genome.start[other], genome.start[job]
            self.lay_out(genome, limit)

    cdef void shift_left(self, Genome genome) noexcept nogil:
        cdef int other, earliest = 0, job = below(&self.state, self.jobs)
        for other in range(self.jobs):
            if genome.machine[other] == genome.machine[job] and genome.start[other] < genome.start[job]:
                earliest = max(earliest, genome.start[other] + self.durations[other])
        genome.start[job] = earliest + below(&self.state, genome.start[job] - earliest)
