/* Adds a lone window's powers or products straight to an average's sums in double precision. */
#include "kernels/simd/build.h"
#include "kernels/simd/lanes.h"

/* The first halves of two vectors, a complex value of each in turn; and their second halves. */
#define SLOT_LOW_PAIRS(i) ((i) / 4 * 2 + (i) % 2 + (i) / 2 % 2 * REALS)
#define SLOT_HIGH_PAIRS(i) (REALS > 2 ? SLOT_LOW_PAIRS(i) + REALS / 2 : (i) + REALS)
/* The even slots of one vector, and the odd ones of another. */
#define SLOT_IN_TURN(i) ((i) + (i) % 2 * REALS)

/* The first `count` lanes. */
INLINE void add_to_doubles(double *sums, vec x, size_t count)
{
    if (count >= REALS) {
        UNROLLED
        for (size_t i = 0; i < REALS; i += DOUBLES)
            store(sums + i, (vec)((doubles)load(sums + i) + widened(x, i)));
        return;
    }
    for (size_t i = 0; i < count; i++)
        sums[i] += x[i];
}

/* Of `count` values, which are at most REALS. */
INLINE void add_some_powers(double *sums, const char *x, size_t count)
{
    const vec low = get(x, count * COMPLEX);
    const vec high = count > WIDTH ? get(x + VECTOR, (count - WIDTH) * COMPLEX) : ZERO;
    add_to_doubles(sums, in_order(power_of(separate(low, high))), count);
}

/* For each complex value, the sum of the parts of a and then that of b. */
INLINE vec sums_of_parts(vec a, vec b)
{
    return SHUFFLE(a, b, SLOT_IN_TURN) + swap(SHUFFLE(b, a, SLOT_IN_TURN));
}

/* Of `count` values, which are at most WIDTH. Nothing is fused, so that equal inputs give an
 * imaginary part of exactly 0. */
INLINE void add_some_products(double *sums, const char *x, const char *y, size_t count)
{
    const cvec u = get(x, count * COMPLEX), v = get(y, count * COMPLEX);
    const vec powers = sums_of_parts(u * u, v * v);
    const vec products = sums_of_parts(u * v, conjugate(u * swap(v)));
    const size_t reals = count * SW_CROSS_SUMS;
    add_to_doubles(sums, SHUFFLE(powers, products, SLOT_LOW_PAIRS), reals);
    if (reals > REALS)
        add_to_doubles(sums + REALS, SHUFFLE(powers, products, SLOT_HIGH_PAIRS), reals - REALS);
}

INLINE void add_some(sw_addition a, bool crosses, size_t r, size_t count)
{
    if (crosses)
        add_some_products(a.sums + r * SW_CROSS_SUMS, a.x + r * COMPLEX, a.y + r * COMPLEX, count);
    else
        add_some_powers(a.sums + r, a.x + r * COMPLEX, count);
}

INLINE void add_every_bin(sw_addition a, bool crosses)
{
    const size_t step = crosses ? WIDTH : REALS, whole = a.rows / step * step;
    for (size_t k = 0; k < a.bins; k++) {
        for (size_t r = 0; r < whole; r += step)
            add_some(a, crosses, r, step);
        if (whole < a.rows)
            add_some(a, crosses, whole, a.rows - whole);
        a.sums += a.sum_pitch * (crosses ? SW_CROSS_SUMS : 1);
        a.x += a.pitch;
        a.y = crosses ? a.y + a.pitch : NULL;
    }
}

void KERNEL(add_spectrum)(const sw_addition *addition)
{
    sw_addition a = *addition;
    if (a.rows == a.sum_pitch && a.rows * COMPLEX == a.pitch) {
        a.rows *= a.bins;
        a.bins = 1;
    }
    if (a.y)
        add_every_bin(a, true);
    else
        add_every_bin(a, false);
}
