/* The values that fill holes, against a plain reading of docs/holes.md. */
#include "filled.h"

#include <float.h>

static problem p, filled;

/* An array without gaps, with NaN where p's sample is missing. */
static exact *read_samples(void)
{
    const swdft_desc *d = &p.desc;
    exact *x = allocate(product(d->shape, d->rank) * sizeof *x);
    for (size_t i = 0, index[SWDFT_MAX_RANK]; i < product(d->shape, d->rank); i++) {
        unravel(i, d->shape, d->rank, index);
        x[i] = value_get(sample_address(&p, index), d->type, 0);
        x[i] = is_finite(x[i]) ? x[i] : NAN;
    }
    return x;
}

/* NaN if it is out of reach. */
static exact neighbour(const exact *x, size_t sample, size_t axis, long steps)
{
    const swdft_desc *d = &p.desc;
    const long length = (long)d->shape[axis];
    size_t index[SWDFT_MAX_RANK];
    unravel(sample, d->shape, d->rank, index);
    long at = (long)index[axis] + steps;
    if (d->pad[axis] == SWDFT_PAD_WRAP)
        at = (at % length + length) % length;
    if (at < 0 || at >= length || labs(steps) > (long)d->window[axis])
        return NAN;
    index[axis] = (size_t)at;
    return x[ravel(index, d->shape, d->rank)];
}

/* Returns its weight, which is 0 if there is none. */
static long double estimate(const exact *x, size_t sample, size_t axis, bool bends, exact *value)
{
    const long reach = (long)p.desc.window[axis];
    long a = 1, b = 1;
    while (a <= reach && !is_finite(neighbour(x, sample, axis, -a)))
        a++;
    while (b <= reach && !is_finite(neighbour(x, sample, axis, b)))
        b++;
    if (reach == 1 || (a > reach && b > reach))
        return 0;
    const exact low = neighbour(x, sample, axis, -a), high = neighbour(x, sample, axis, b);
    const exact before = neighbour(x, sample, axis, -a - 1),
                after = neighbour(x, sample, axis, b + 1);
    *value = a > reach ? high : low;
    if (a <= reach && b <= reach) {
        const long double width = a + b, t = a / width, share = bends ? 4 / (4 + width) : 0;
        const exact chord = (high - low) / width;
        const exact leaving = is_finite(before) ? chord + share * (low - before - chord) : chord;
        const exact arriving = is_finite(after) ? chord + share * (after - high - chord) : chord;
        /* Hermite's cubic. */
        *value = (1 + 2 * t) * (1 - t) * (1 - t) * low + t * t * (3 - 2 * t) * high +
                 width * t * (1 - t) * ((1 - t) * leaving - t * arriving);
    }
    return 1 / powl((long double)(a * b), 2);
}

static size_t blended, stranded, unreachable;

static exact *reference_fill(void)
{
    const size_t count = product(p.desc.shape, p.desc.rank);
    exact *x = read_samples(), *y = read_samples(), *before = read_samples();
    for (size_t a = p.desc.rank; a-- > 0;) {
        for (size_t i = 0; i < count; i++)
            if (!is_finite(y[i]))
                estimate(before, i, a, false, &y[i]);
        memcpy(before, y, count * sizeof *y);
    }
    for (size_t i = 0; i < count; i++) {
        exact sum = 0, value = 0;
        long double total = 0;
        for (size_t a = 0; !is_finite(x[i]) && a < p.desc.rank; a++) {
            const long double weight = estimate(x, i, a, true, &value);
            sum += weight * value;
            total += weight;
        }
        blended += total > 0;
        stranded += !is_finite(x[i]) && total == 0 && is_finite(y[i]);
        unreachable += !is_finite(y[i]);
        y[i] = total > 0 ? sum / total : is_finite(y[i]) ? y[i] : 0;
    }
    free(x);
    free(before);
    return y;
}

/* For data of order 1. */
static void check_against_reference(void)
{
    const swdft_desc *d = &p.desc;
    const bool single = d->type == SWDFT_FLOAT32 || d->type == SWDFT_COMPLEX64;
    /* Weights are summed in single precision. */
    const double tolerance = 16 * (single || d->rank > 1 ? FLT_EPSILON : DBL_EPSILON);
    exact *wanted = reference_fill();
    find_filled(&p, &filled);
    for (size_t i = 0; i < product(d->shape, d->rank); i++)
        if (!(cabsl(value_get(filled.data, d->type, i) - wanted[i]) <= tolerance))
            fail_with_plan(d, "the fill differs at sample", (double)i);
    free(wanted);
    problem_free(&filled);
    problem_free(&p);
}

static void random_holes_match_the_reference(void **state)
{
    (void)state;
    static const size_t longest[] = {300, 30, 10, 6};
    for (size_t i = 0; i < cases(200); i++) {
        seed(90000 + i);
        swdft_desc *d = &p.desc;
        *d = (swdft_desc){.rank = 1 + i % COUNT(longest), .type = (swdft_type)below(4)};
        for (size_t a = 0; a < d->rank; a++) {
            d->shape[a] = 1 + below(longest[d->rank - 1]);
            d->window[a] = below(4) ? 1 + below(1 + d->shape[a] / 2) : 1;
            d->pad[a] = d->window[a] > 1 && below(3) == 0 ? SWDFT_PAD_WRAP : SWDFT_PAD_NONE;
            d->window[a] *= d->pad[a] && !below(4) ? 3 : 1;
        }
        problem_fill(&p, below(2));
        problem_punch(&p);
        check_against_reference();
    }
    assert_true(blended > 0 && stranded > 0 && unreachable > 0);
}

static void set_sample(size_t row, size_t column, double value)
{
    value_set(sample_address(&p, (size_t[]){row, column}), p.desc.type, 0, value);
}

/* As between the modules of a detector. The array is cut into tiles. */
static void dead_rows_and_columns_cross_tiles(void **state)
{
    (void)state;
    seed(1);
    p.desc = (swdft_desc){.rank = 2,
                          .type = SWDFT_FLOAT32,
                          .shape = {90, 800},
                          .window = {7, 9},
                          .pad = {SWDFT_PAD_WRAP},
                          .threads = 3};
    problem_fill(&p, false);
    for (size_t row = 0; row < 90; row++)
        for (size_t column = 0; column < 800; column++)
            if ((row + 2) % 45 < 5 || (column + 3) % 200 < 6)
                set_sample(row, column, NAN);
    stranded = 0;
    check_against_reference();
    assert_true(stranded > 0);
}

/* Fills a disc and a scattering of samples in a surface, and returns the worst error. */
static double error_on(double (*surface)(double, double), double radius)
{
    p.desc = (swdft_desc){.rank = 2, .type = SWDFT_FLOAT64, .shape = {40, 40}, .window = {16, 16}};
    problem_fill(&p, false);
    for (size_t i = 0; i < 40; i++)
        for (size_t j = 0; j < 40; j++) {
            const double y = (double)i - 20, x = (double)j - 20;
            const bool hole = hypot(x, y) < radius || (i % 31 == 4 && j % 5 == 2);
            set_sample(i, j, hole ? NAN : surface(x, y));
        }
    find_filled(&p, &filled);
    double worst = 0;
    for (size_t i = 0; i < 40; i++)
        for (size_t j = 0; j < 40; j++)
            worst = fmax(worst, fabs(((const double *)filled.data)[i * 40 + j] -
                                     surface((double)j - 20, (double)i - 20)));
    problem_free(&filled);
    problem_free(&p);
    return worst;
}

static double constant(double x, double y)
{
    return 1234.567 + 0 * x * y;
}

static double plane(double x, double y)
{
    return 100 + 3 * x - 2 * y;
}

static double cubic(double x, double y)
{
    return (x * x * x - 2 * x * y * y + 5 * y * y) / 100;
}

static void simple_surfaces_come_back(void **state)
{
    (void)state;
    assert_true(error_on(constant, 12) == 0);
    assert_near(error_on(plane, 8), 0, 1e-12);
    assert_near(error_on(cubic, 1), 0, 1e-12);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_holes_match_the_reference),
        cmocka_unit_test(dead_rows_and_columns_cross_tiles),
        cmocka_unit_test(simple_surfaces_come_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
