/* The contracts of kernels/reduction.h, one lane at a time. Lanes count on through the bundles. */
#include "reference.h"

void reference_gather(const sw_gather *g)
{
    const packing from = g->real ? REAL_ONLY : INTERLEAVED;
    const packing to = g->real && g->keep_real ? REAL_ONLY : BUNDLED;
    for (size_t row = 0; row < g->rows; row++)
        for (size_t j = 0; j < g->count; j++)
            for (size_t l = 0; l < REALS; l++)
                expect_lane(g->out, to, (row * g->count + j) * REALS + l,
                            g->scale * lane_at(g->in + (ptrdiff_t)row * g->row_stride +
                                                   sw_min(l, g->lanes - 1) * g->lane_stride,
                                               from, j),
                            0);
}

void reference_scatter(const sw_scatter *s)
{
    for (size_t l = 0; l < s->lanes; l++)
        for (size_t b = 0; b < (l + 1 < s->lanes ? s->count : s->last_count); b++)
            for (size_t v = 0; v < s->values; v++)
                expect_real(s->out + b * s->stride + l * s->lane_stride + v * REAL,
                            real_at(s->planes, (v * s->count + b) * REALS + l), 0);
}

void reference_unbundle(char *out, size_t lane_stride, const char *bundle, const uint32_t *places,
                        size_t count)
{
    for (size_t l = 0; l < REALS; l++)
        for (size_t k = 0; k < count; k++)
            expect_real(out + l * lane_stride + k * REAL, real_at(bundle, places[k] * REALS + l),
                        0);
}

void reference_square(const void *bundles, size_t count, bool real)
{
    const packing p = real ? REAL_ONLY : BUNDLED;
    for (size_t lane = 0; lane < count * REALS; lane++) {
        const exact power = power_of(lane_at(bundles, p, lane));
        expect_lane(bundles, p, lane, power, power);
    }
}

void reference_powers(const sw_block *out, const sw_block *in, size_t bins)
{
    for (size_t k = 0; k < bins; k++) {
        for (size_t lane = 0; lane < in->count * REALS; lane++) {
            const exact power = power_of(lane_at(in->values + k * in->pitch, BUNDLED, lane));
            expect_lane(out->values + k * out->pitch, REAL_ONLY, lane, power, power);
        }
    }
}

/* One window's share of a reduction. */
typedef struct window {
    const sw_block *block;
    const sw_terms *terms;
    const void *totals;
    size_t lane;
} window;

static const char *row_of(window w, size_t term)
{
    return w.block->values + w.terms->bins[term] * w.block->pitch;
}

static exact_complex bin(window w, size_t term)
{
    return lane_at(row_of(w, term), BUNDLED, w.lane);
}

static exact power(window w, size_t term)
{
    return real_at(row_of(w, term), w.lane);
}

static exact real_part(window w, size_t term)
{
    return creall(bin(w, term));
}

static exact total(window w, size_t t)
{
    return real_at(total_at(w.totals, w.lane, t), 0);
}

static void peak(window w)
{
    const char *t0 = total_at(w.totals, w.lane, 0), *t1 = total_at(w.totals, w.lane, 1);
    const char *where = t1;
    exact best = total(w, 0);
    for (size_t i = 0; i < w.terms->count; i++) {
        const char *a = (const char *)w.terms->numbers + i * REAL;
        if (isnan(power(w, i))) {
            expect_anything(t0, REAL);
            expect_anything(t1, REAL);
            return;
        }
        if (power(w, i) > best ||
            (power(w, i) == best && integer_at(a, 0) < integer_at(where, 0))) {
            best = power(w, i);
            where = a;
        }
    }
    expect_real(t0, best, best);
    if (best > 0)
        expect_bytes(t1, where, REAL);
    else
        expect_anything(t1, REAL);
}

/* Adds to total t the terms' values times number t of their `numbers`. */
static exact sum(window w, exact (*value)(window, size_t), size_t t, size_t numbers)
{
    exact result = total(w, t), scale = fabsl(result);
    for (size_t i = 0; i < w.terms->count; i++) {
        const exact term = real_at(w.terms->numbers, i * numbers + t) * value(w, i);
        result += term;
        scale += fabsl(term);
    }
    expect_real(total_at(w.totals, w.lane, t), result, scale);
    return result;
}

static exact information(exact p)
{
    return p > 0 ? -p * log2l(p) : 0;
}

/* The earlier terms' shares, which summed to 1, are all multiplied by `shrink`. */
static void entropy(window w)
{
    const exact all = sum(w, power, 0, 1), shrink = all > 0 ? total(w, 0) / all : 0;
    exact result = shrink * total(w, 1) + information(shrink);
    for (size_t i = 0; all > 0 && i < w.terms->count; i++)
        result += real_at(w.terms->numbers, i) * information(power(w, i) / all);
    expect_real(total_at(w.totals, w.lane, 1), result, 2 * (fabsl(result) + 1));
}

/* The earlier terms count as their sum at their mean, and their deviations from that. */
static void spread(window w)
{
    const exact all = sum(w, power, 0, 2), earlier = total(w, 0);
    exact moment = total(w, 1), scale = fabsl(moment);
    for (size_t i = 0; i < w.terms->count; i++) {
        const exact term =
            real_at(w.terms->numbers, 2 * i) * real_at(w.terms->numbers, 2 * i + 1) * power(w, i);
        moment += term;
        scale += fabsl(term);
    }
    expect_real(total_at(w.totals, w.lane, 1), moment, scale);
    const exact mean = all > 0 ? moment / all : 0;
    exact result =
        total(w, 2) + (earlier > 0 ? earlier * powl(total(w, 1) / earlier - mean, 2) : 0);
    for (size_t i = 0; i < w.terms->count; i++)
        result += real_at(w.terms->numbers, 2 * i) * power(w, i) *
                  powl(real_at(w.terms->numbers, 2 * i + 1) - mean, 2);
    expect_real(total_at(w.totals, w.lane, 2), result, 2 * (result + scale));
}

static void flatness(window w)
{
    const exact all = sum(w, power, 0, 1);
    exact count = total(w, 2);
    exact result = total(w, 1) + (count > 0 ? count * log2l(total(w, 0) / all) : 0);
    for (size_t i = 0; i < w.terms->count; i++) {
        const exact a = real_at(w.terms->numbers, i);
        result += power(w, i) > 0 ? a * log2l(power(w, i) / all) : -INFINITY;
        count += a;
    }
    expect_real(total_at(w.totals, w.lane, 1), result, 2 * (fabsl(result) + count));
    expect_real(total_at(w.totals, w.lane, 2), count, count);
}

void reference_reduce(sw_reduction reduction, const sw_block *block, const sw_terms *terms,
                      const void *totals)
{
    const size_t numbers = sw_reduction_numbers(reduction);
    for (window w = {block, terms, totals, 0}; w.lane < block->count * REALS; w.lane++) {
        if (reduction == SW_REDUCE_PEAK)
            peak(w);
        else if (reduction == SW_REDUCE_ENTROPY)
            entropy(w);
        else if (reduction == SW_REDUCE_SPREAD)
            spread(w);
        else if (reduction == SW_REDUCE_FLATNESS)
            flatness(w);
        else
            for (size_t t = 0; t < numbers; t++)
                sum(w, reduction == SW_REDUCE_REAL_PART ? real_part : power, t, numbers);
    }
}

static size_t ring_of(const sw_terms *terms, size_t term)
{
    return (size_t)integer_at(terms->numbers, 2 * term + 1);
}

void reference_rings(const sw_block *block, const sw_terms *terms, const void *totals,
                     const sw_block *planes)
{
    for (window w = {block, terms, totals, 0}; w.lane < block->count * REALS; w.lane++) {
        sum(w, power, 0, 2);
        for (size_t i = 0; i < terms->count;) {
            const size_t ring = ring_of(terms, i);
            const char *plane = planes->values + ring * planes->pitch;
            exact result = real_at(plane, w.lane), scale = fabsl(result);
            for (; i < terms->count && ring_of(terms, i) == ring; i++) {
                const exact term = real_at(terms->numbers, 2 * i) * power(w, i);
                result += term;
                scale += fabsl(term);
            }
            expect_lane(plane, REAL_ONLY, w.lane, result, scale);
        }
    }
}

/* The sum that SW_CROSS_XX and the others name gains this. *size gains a bound on its terms. */
static exact cross_term(size_t which, exact_complex x, exact_complex y, exact weight, exact *size)
{
    const exact_complex first = which == SW_CROSS_YY ? y : x, second = which == SW_CROSS_XX ? x : y;
    const exact_complex product = weight * conjl(first) * second;
    *size += cabsl(product);
    return which == SW_CROSS_IM ? cimagl(product) : creall(product);
}

/* Adds the terms from `low` up to `high` to the totals of x. */
static void add_products(window x, window y, size_t low, size_t high)
{
    for (size_t t = 0; t < SW_TOTALS; t++) {
        exact result = total(x, t), scale = fabsl(result);
        for (size_t i = low; i < high; i++)
            result += cross_term(t, bin(x, i), bin(y, i), real_at(x.terms->numbers, 2 * i), &scale);
        expect_real(total_at(x.totals, x.lane, t), result, scale);
    }
}

void reference_correlate(const sw_block *x, const sw_block *y, const sw_terms *terms,
                         const void *totals, const sw_block *rings)
{
    for (size_t lane = 0; lane < x->count * REALS; lane++) {
        const window second = {y, terms, NULL, lane};
        add_products((window){x, terms, totals, lane}, second, 0, terms->count);
        for (size_t low = 0, high = 0; low < terms->count; low = high) {
            while (high < terms->count && ring_of(terms, high) == ring_of(terms, low))
                high++;
            const char *own = rings->values + ring_of(terms, low) * rings->pitch;
            add_products((window){x, terms, own, lane}, second, low, high);
        }
    }
}

static exact_complex moment_in(const sw_moments *moments, size_t lane, size_t i)
{
    return lane_at(moment_at(moments, lane / REALS, i), BUNDLED, lane % REALS);
}

void reference_subtract_lanes(const sw_block *block, const sw_terms *response,
                              const sw_moments *moments, const sw_block *powers)
{
    for (window w = {block, response, NULL, 0}; w.lane < block->count * REALS; w.lane++) {
        for (size_t i = 0; i < response->count; i++) {
            exact_complex x = bin(w, i);
            exact scale = size_of(x);
            for (size_t j = 0; j < moments->count; j++) {
                const exact_complex lost = complex_at(response->numbers, i * moments->count + j) *
                                           moment_in(moments, w.lane, j);
                x -= lost;
                scale += size_of(lost);
            }
            if (powers)
                expect_lane(powers->values + response->bins[i] * powers->pitch, REAL_ONLY, w.lane,
                            power_of(x), power_scale(x, scale));
            else
                expect_lane(row_of(w, i), BUNDLED, w.lane, x, scale);
        }
    }
}

void reference_add_pedestal(const void *pedestals, size_t count, const sw_moments *moments,
                            const double *gains)
{
    for (size_t lane = 0; lane < count * REALS; lane++) {
        const char *pedestal = total_at(pedestals, lane, 0);
        exact more = 0;
        for (size_t i = 0; i < moments->count; i++)
            more += power_of(gains[i] * moment_in(moments, lane, i));
        expect_real(pedestal, real_at(pedestal, 0) + more, fabsl(real_at(pedestal, 0)) + more);
    }
}

void reference_add_powers(const void *sums, const sw_block *powers, size_t bins,
                          const void *pedestals)
{
    for (size_t i = 0; i < bins * REALS; i++) {
        exact result = real_at(sums, i), scale = fabsl(result);
        for (size_t lane = i % REALS; lane < powers->count * REALS; lane += REALS) {
            if (!isfinite(real_at(total_at(pedestals, lane, 0), 0)))
                continue;
            const exact term = real_at(powers->values + i / REALS * powers->pitch, lane);
            result += term;
            scale += fabsl(term);
        }
        expect_lane(sums, REAL_ONLY, i, result, scale);
    }
}

static bool has_result(const void *pedestals, size_t lane)
{
    return isfinite(real_at(total_at(pedestals, lane, 0), 0)) &&
           isfinite(real_at(total_at(pedestals, lane, 1), 0));
}

void reference_add_cross(const void *sums, const sw_block *x, const sw_block *y, size_t bins,
                         const void *pedestals)
{
    for (size_t i = 0; i < bins * SW_CROSS_SUMS * REALS; i++) {
        const size_t which = i / REALS % SW_CROSS_SUMS, at = i / REALS / SW_CROSS_SUMS * x->pitch;
        exact result = real_at(sums, i), scale = fabsl(result);
        for (size_t lane = i % REALS; lane < x->count * REALS; lane += REALS)
            if (has_result(pedestals, lane))
                result += cross_term(which, lane_at(x->values + at, BUNDLED, lane),
                                     lane_at(y->values + at, BUNDLED, lane), 1, &scale);
        expect_lane(sums, REAL_ONLY, i, result, scale);
    }
}

void reference_add_lanes(const void *out, const void *sums, size_t count)
{
    for (size_t k = 0; k < count; k++) {
        exact result = 0, scale = 0;
        for (size_t i = k * REALS; i < (k + 1) * REALS; i++) {
            result += real_at(sums, i);
            scale += fabsl(real_at(sums, i));
        }
        expect_lane(out, REAL_ONLY, k, result, scale);
    }
    expect_anything((const char *)out + count * REAL, (sw_round_up(count, REALS) - count) * REAL);
}

void reference_lookup(const sw_lookup *l)
{
    for (size_t lane = 0; lane < l->count * REALS; lane++) {
        const size_t index = (size_t)integer_at(total_at(l->totals, lane, 1), 0);
        expect_lane(l->plane, REAL_ONLY, lane, real_at(l->table, index), 0);
    }
}

static exact feature(const sw_finish *f, size_t slot)
{
    const size_t lane = slot % (f->count * REALS);
    const window w = {.totals = f->totals, .lane = lane};
    const exact pedestal = real_at(total_at(f->pedestals, lane, 0), 0);
    const bool correlates = f->formula == SW_FORMULA_CORRELATION;
    if (!isfinite(total(w, 0)) || !has_result(f->pedestals, lane) ||
        (correlates && !isfinite(total(w, 1))))
        return NAN;
    if (correlates && total(w, 1) <= f->flat * real_at(total_at(f->pedestals, lane, 1), 0))
        return 0;
    if (total(w, 0) <= f->flat * pedestal && f->formula != SW_FORMULA_TOTAL &&
        f->formula != SW_FORMULA_PART)
        return f->formula == SW_FORMULA_ANGLE ? NAN : 0;
    switch (f->formula) {
    case SW_FORMULA_GIVEN:
    case SW_FORMULA_PART:
        return real_at(f->plane, slot);
    case SW_FORMULA_RATIO:
        return f->unit * total(w, 1) / total(w, 0);
    case SW_FORMULA_ENTROPY:
        return fmaxl(total(w, 1), 0);
    case SW_FORMULA_ANGLE:
        return atan2l(total(w, 2) == 0 ? 0 : total(w, 2), total(w, 1)) / 2;
    case SW_FORMULA_LENGTH:
        return fminl(hypotl(total(w, 1), total(w, 2)) / total(w, 0), 1);
    case SW_FORMULA_SPREAD:
        return f->unit * sqrtl(total(w, 2) / total(w, 0));
    case SW_FORMULA_FLATNESS:
        return fminl(f->unit * total(w, 2) * exp2l(total(w, 1) / total(w, 2)), 1);
    case SW_FORMULA_CORRELATION:
        return fmaxl(fminl(total(w, 2) / sqrtl(total(w, 0) * total(w, 1)), 1), -1);
    default:
        return total(w, 0);
    }
}

void reference_finish(const sw_finish *f)
{
    const size_t planes = f->formula == SW_FORMULA_PART ? f->parts : 1;
    for (size_t slot = 0; slot < planes * f->count * REALS; slot++)
        expect_lane(f->plane, REAL_ONLY, slot, feature(f, slot), fabsl(feature(f, slot)));
}
