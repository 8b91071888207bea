# SplitMix64 (Steele, Lea and Flood, 2014): the same numbers from the same seed on every platform.

from libc.stdint cimport uint32_t, uint64_t


cdef inline uint64_t next_bits(uint64_t* state) noexcept nogil:
    state[0] += 0x9E3779B97F4A7C15ULL
    cdef uint64_t bits = state[0]
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9ULL
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBULL
    return bits ^ (bits >> 31)


cdef inline uint64_t random_state(uint64_t seed, uint64_t stream) noexcept nogil:
    """A state of its own for each stream (a horizon, say) of one seed."""
    cdef uint64_t state = next_bits(&seed) ^ stream
    return next_bits(&state)


cdef inline uint32_t below(uint64_t* state, uint32_t count) noexcept nogil:
    return <uint32_t>(((next_bits(state) >> 32) * count) >> 32)


cdef inline double uniform(uint64_t* state) noexcept nogil:
    return (next_bits(state) >> 11) * (1.0 / 9007199254740992.0)
