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

    BPM_CLONED static void add_window_minima(double *restrict total, double *restrict values, int count, int width) {
        int span = 1;
        for (; 2 * span < width; span *= 2) {
            int left = count + width - 2 * span;
            _Pragma("GCC ivdep")
            for (int at = 0; at < left; at++)
                values[at] = values[at + span] < values[at] ? values[at + span] : values[at];
        }
        const double *last = values + width - span;
        for (int at = 0; at < count; at++) total[at] += last[at] < values[at] ? last[at] : values[at];
    }

    BPM_CLONED static void add_tent(double *total, int first, int last, int low, int high, double slope, double base) {
        for (int at = first; at <= last; at++)
            total[at] += slope * ((at - low < high - at ? at - low : high - at) + base);
    }

    BPM_CLONED static void lower_to_sums(double *restrict least, const double *restrict a,
                                         const double *restrict b, int count) {
        for (int at = 0; at < count; at++) least[at] = a[at] + b[at] < least[at] ? a[at] + b[at] : least[at];
    }

    static inline void add_short_multiple(double *restrict total, const double *restrict values,
                                          double factor, int count) {
        for (int at = 0; at < count; at++) total[at] += factor * values[at];
    }
    """
    # The least a[i] + b[i] + c[i], or infinity if there are none.
    double least_sum(const double* a, const double* b, const double* c, int count) noexcept nogil
    void add_multiple(double* total, const double* values, double factor, int count) noexcept nogil
    # To each of `count` totals, add the least of the `width` values from its index on. It overwrites the values.
    # It doubles the width in each pass, as a running minimum could not use the vector units.
    void add_window_minima(double* total, double* values, int count, int width) noexcept nogil
    # From index `first` to `last`, add `slope` times the sum of `base` and the distance to the nearer of low and high.
    void add_tent(double* total, int first, int last, int low, int high, double slope, double base) noexcept nogil
    void lower_to_sums(double* least, const double* a, const double* b, int count) noexcept nogil
    # Like add_multiple, but inlined: for a dozen values, the call would take longer than the sums.
    void add_short_multiple(double* total, const double* values, double factor, int count) noexcept nogil
