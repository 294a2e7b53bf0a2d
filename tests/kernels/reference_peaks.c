/* The contracts of kernels/peaks.h, and the check of sizes, one lane at a time. */
#include "reference.h"

/* A fit divides by differences of its inputs, which the cases keep apart. */
#define FIT_SCALE 8

static exact size_for_bounds(exact_complex z)
{
    const exact re = fabsl(creall(z)), im = fabsl(cimagl(z));
    return isnan(re + im) ? NAN : fmaxl(re, im) + SW_SIZE_SLOPE * fminl(re, im);
}

void reference_sizes(const sw_sizes *s)
{
    for (size_t i = 0; i < s->rows * REALS; i++) {
        const size_t row = i / REALS, lane = i % REALS;
        exact total = 0;
        for (size_t b = 0; b * s->block < s->count; b++) {
            exact sum = 0;
            for (size_t j = b * s->block; j < sw_min((b + 1) * s->block, s->count); j++) {
                const exact size = size_for_bounds(lane_at(s->in + j * s->stride, BUNDLED, i));
                sum = s->largest ? fmaxl(sum, size) : sum + size;
            }
            expect_real(s->out + row * s->pitch + (b * REALS + lane) * REAL, sum, sum);
            total += sum;
        }
        if (s->totals)
            expect_real((const char *)s->totals + i * REAL, total, total);
    }
}

uint64_t reference_contenders(const sw_contest *c)
{
    uint64_t found = 0;
    for (size_t i = 0; i < c->count * REALS; i++) {
        const size_t group = i / REALS / c->together, lane = i % REALS;
        exact bound = 0;
        for (size_t b = 0; b < c->blocks; b++)
            bound +=
                real_at(c->weights, b) * real_at(c->sums, (group * c->step + b) * REALS + lane);
        for (size_t t = 0; t < c->terms; t++)
            bound += real_at(c->reaches, t) * real_at(c->moments[t], group * REALS + lane);
        for (size_t search = 0; search < c->searches; search++) {
            const char *totals = (const char *)c->totals + search * c->search_bytes;
            found |= (uint64_t) !(bound * bound <= real_at(total_at(totals, i, 0), 0)) << group;
        }
    }
    return found;
}

/* Without values, it is the root of the power. */
static exact_complex neighbour(const sw_refinement *r, size_t lane, uint32_t place)
{
    if (!r->values)
        return sqrtl(real_at(r->spectra + place / 2 * VECTOR, lane));
    const exact_complex z = lane_at(r->spectra + place / 2 * BUNDLE, BUNDLED, lane);
    return place % 2 ? conjl(z) : z;
}

/* Returns the offset in cycles per sample, and multiplies the power. */
static exact fit(const sw_refinement *r, const sw_peak_axis *axis, size_t lane, size_t index,
                 exact *power)
{
    const sw_neighbours around = axis->neighbours[index];
    if (!r->refines || around.below == SW_NO_NEIGHBOUR)
        return 0;
    const exact_complex below = neighbour(r, lane, around.below),
                        above = neighbour(r, lane, around.above);
    if (axis->plain > 0) {
        const exact_complex centre = neighbour(r, lane, r->places[index]);
        const exact n = axis->plain, ratio = creall((below - above) / (2 * centre - below - above));
        const exact angle = fmaxl(fminl(atanl(tanl(PI / n) * ratio), PI / n / 2), -PI / n / 2);
        *power *= powl(n * sinl(angle) / sinl(n * angle), 2);
        return angle / PI;
    }
    const exact peak = real_at(total_at(r->totals, lane, 0), 0);
    const exact up = real_at(axis->numbers, around.bin * SW_BIN_NUMBERS + SW_BIN_UP);
    const exact down = real_at(axis->numbers, around.bin * SW_BIN_NUMBERS + SW_BIN_DOWN);
    const exact falling = logl(power_of(below) / peak) / down,
                rising = logl(power_of(above) / peak);
    const exact curve = (rising - falling) / (1 - down), slope = rising - curve;
    if (!(down < 0 && curve < 0))
        return 0;
    const exact steps = fmaxl(fminl(-slope / (2 * curve), 0.5L), down / 2);
    *power *= expl((curve * steps + slope) * steps);
    return steps * up;
}

void reference_refine(const sw_refinement *r)
{
    const size_t plane = r->count * VECTOR;
    for (size_t lane = 0; lane < r->count * REALS; lane++) {
        const char *out = (const char *)r->planes + lane * REAL;
        const size_t index = (size_t)integer_at(total_at(r->totals, lane, 1), 0);
        exact power = real_at(total_at(r->totals, lane, 0), 0), turns = 0;
        for (size_t i = 0; i < r->rank + 1 + r->values; i++)
            expect_anything(out + i * plane, REAL);
        if (!(power > 0))
            continue;
        for (size_t a = 0; a < r->rank; a++) {
            const sw_peak_axis *axis = &r->axes[a];
            const size_t numbers = (size_t)axis->neighbours[index].bin * SW_BIN_NUMBERS;
            const exact offset = fit(r, axis, lane, index, &power);
            expect_real(out + a * plane,
                        real_at(axis->numbers, numbers + SW_BIN_FREQUENCY) + offset * axis->rate,
                        FIT_SCALE);
            turns += real_at(axis->numbers, numbers + SW_BIN_TURN) + offset * axis->lever;
        }
        expect_real(out + r->rank * plane, power, FIT_SCALE * power);
        const exact phase =
            remainderl(cargl(neighbour(r, lane, r->places[index])) + 2 * PI * turns, 2 * PI);
        if (r->values && fabsl(phase) < 3.14L)
            expect_real(out + (r->rank + 1) * plane, phase, 2 * PI * FIT_SCALE);
    }
}

static int32_t leading_bits(const char *real)
{
    const int64_t bits = integer_at(real, 0);
    return (int32_t)((uint64_t)bits >> (sw_is_single(tested) ? 0 : 32) & INT32_MAX);
}

bool reference_out_of_range(const void *totals, const void *pedestals, size_t count,
                            const sw_size_limits *l)
{
    bool found = false;
    for (size_t lane = 0; lane < count * REALS; lane++) {
        const int32_t a = leading_bits(total_at(totals, lane, 0)),
                      b = leading_bits(total_at(pedestals, lane, 0));
        const int32_t size = a > b ? a : b;
        found =
            found || (size >= l->least && size < l->faint) || (size >= l->loud && size <= l->most);
    }
    return found;
}
