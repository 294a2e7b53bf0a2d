/* What every part of the benchmark needs: failure, memory, the clock and a little arithmetic. */
#ifndef BENCH_SUPPORT_H
#define BENCH_SUPPORT_H

#include <stddef.h>
#include <swdft.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define CACHE_LINE 64

/* Prints the message and exits. */
__attribute__((format(printf, 1, 2))) _Noreturn void give_up(const char *format, ...);
void must(swdft_status status);
/* Zeroed and aligned to a cache line; release with free. */
void *must_allocate(size_t bytes);

double seconds_now(void);

/* Leaves the values sorted. */
double median(double *values, size_t count);

static inline size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

static inline size_t larger(size_t a, size_t b)
{
    return a > b ? a : b;
}

static inline size_t ceil_div(size_t a, size_t b)
{
    return (a + b - 1) / b;
}

static inline size_t round_up(size_t a, size_t b)
{
    return ceil_div(a, b) * b;
}

static inline size_t product(const size_t *sizes, size_t count)
{
    size_t result = 1;
    for (size_t i = 0; i < count; i++)
        result *= sizes[i];
    return result;
}

/* The reals in a sample. */
static inline size_t parts_of(swdft_type type)
{
    return type == SWDFT_COMPLEX128 || type == SWDFT_COMPLEX64 ? 2 : 1;
}

/* Where piece `part` starts when `total` items are cut into `parts` even pieces. */
static inline size_t share(size_t total, size_t part, size_t parts)
{
    return total * part / parts;
}

static inline double get_real(const void *values, size_t index, size_t real_bytes)
{
    return real_bytes == sizeof(float) ? ((const float *)values)[index]
                                       : ((const double *)values)[index];
}

static inline void set_real(void *values, size_t index, size_t real_bytes, double value)
{
    if (real_bytes == sizeof(float))
        ((float *)values)[index] = (float)value;
    else
        ((double *)values)[index] = value;
}

#endif
