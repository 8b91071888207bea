# Loops over arrays of doubles, in C so that they can be compiled again for processors with AVX2 or AVX-512.
# No version reorders a sum or fuses a product, so all give the same results.

cdef extern from *:
    """
    #if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__SANITIZE_ADDRESS__)
    #define BPM_CLONED __attribute__((target_clones("avx512f", "avx2", "default")))
    #else
    #define BPM_CLONED
    #endif
    #include <math.h>

    BPM_CLONED static double least_sum(const double *a, const double *b, const double *c, int count) {
        double least[8] = {INFINITY, INFINITY, INFINITY, INFINITY, INFINITY, INFINITY, INFINITY, INFINITY};
        double result = INFINITY;
        int at = 0;
        if (count < 8) {
            for (; at < count; at++) {
                double sum = a[at] + b[at] + c[at];
                result = sum < result ? sum : result;
            }
            return result;
        }
        for (;; at = at + 16 <= count ? at + 8 : count - 8) {
            _Pragma("GCC unroll 1")
            for (int lane = 0; lane < 8; lane++) {
                double sum = a[at + lane] + b[at + lane] + c[at + lane];
                least[lane] = sum < least[lane] ? sum : least[lane];
            }
            if (at == count - 8) break;
        }
        for (int lane = 0; lane < 8; lane++) result = least[lane] < result ? least[lane] : result;
        return result;
    }

    BPM_CLONED static void add_multiple(double *restrict total, const double *restrict values,
                                        double factor, int count) {
        for (int at = 0; at < count; at++) total[at] += factor * values[at];
    }

    static inline void add_short_multiple(double *restrict total, const double *restrict values,
                                          double factor, int count) {
        for (int at = 0; at < count; at++) total[at] += factor * values[at];
    }
    """
    # The least a[i] + b[i] + c[i], or infinity if there are none.
    double least_sum(const double* a, const double* b, const double* c, int count) noexcept nogil
    void add_multiple(double* total, const double* values, double factor, int count) noexcept nogil
    # The same, inlined: for a dozen values, the call would take longer than the sums.
    void add_short_multiple(double* total, const double* values, double factor, int count) noexcept nogil
