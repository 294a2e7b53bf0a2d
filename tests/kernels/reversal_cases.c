/* The kernels of a lone window's way back. Their references are short enough to stand here. */
#include "other_parts.h"

/* Of values and sums with so many parts. */
static void draw_summands(other_call *c, size_t parts, size_t sum_parts)
{
    sw_summands *a = &c->summands;
    const size_t count = size(c, 1, 4 * REALS, 512);
    const size_t points = parts == 1 ? count : size(c, 0, 3, 1) ? count + size(c, 0, 5, 0) : 1;
    *a = (sw_summands){.count = count,
                       size(c, 1, 3, 1),
                       (count * sum_parts + size(c, 0, 2, 0)) * REAL,
                       (points * parts + size(c, 0, 2, 0)) * REAL,
                       points,
                       sum_parts == 1};
    a->values = random_reals((a->lines - 1) * a->stride / REAL + points * parts, REAL);
    a->sums = random_reals((a->lines - 1) * a->sum_stride / REAL + count * sum_parts, REAL);
    /* Tables have a line to spare. */
    a->weights = random_reals(parts * count + 1, REAL);
    c->count = a->lines;
    c->divisible = true;
}

static sw_summands lines_from(const other_call *c, size_t first, size_t count)
{
    sw_summands a = c->summands;
    a.sums += first * a.sum_stride;
    a.values += first * a.stride;
    a.lines = count;
    return a;
}

static void build_add_reversed(other_call *c)
{
    draw_summands(c, 2, 1 + c->variant);
    c->entry = &tested->add_reversed;
}

static void expect_add_reversed(const other_call *c)
{
    for (size_t line = 0; line < c->count; line++) {
        const sw_summands a = lines_from(c, line, 1);
        for (size_t j = 0; j < a.count; j++) {
            const exact_complex x = complex_at(a.values, (a.points - j % a.points) % a.points);
            const exact_complex weight = complex_at(a.weights, j);
            const exact_complex old = a.real_sums ? real_at(a.sums, j) : complex_at(a.sums, j);
            const exact scale = size_of(old) + size_of(weight) * size_of(x);
            if (a.real_sums)
                expect_real(a.sums + j * REAL, creall(old + weight * x), scale);
            else
                expect_lane(a.sums, INTERLEAVED, j, old + weight * x, scale);
        }
    }
}

static void run_add_reversed(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)probe;
    const sw_summands a = lines_from(c, first, count);
    tested->add_reversed(&a);
}

static void build_add_reals(other_call *c)
{
    draw_summands(c, 1, 1);
    c->summands.weights = c->variant ? c->summands.weights : NULL;
    c->entry = &tested->add_reals;
}

static void expect_add_reals(const other_call *c)
{
    for (size_t line = 0; line < c->count; line++) {
        const sw_summands a = lines_from(c, line, 1);
        for (size_t j = 0; j < a.count; j++) {
            const exact old = real_at(a.sums, j);
            const exact term = real_at(a.values, j) * (a.weights ? real_at(a.weights, j) : 1);
            expect_real(a.sums + j * REAL, old + term, fabsl(old) + fabsl(term));
        }
    }
}

static void run_add_reals(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)probe;
    const sw_summands a = lines_from(c, first, count);
    tested->add_reals(&a);
}

static void build_pair(other_call *c)
{
    const size_t n = size(c, REALS, 4 * REALS, 512);
    char *table = sandbox_take(n / 2 * COMPLEX + REAL, REAL);
    for (size_t k = 1; k <= n / 2; k++) {
        set_real(table, 2 * k - 2, -sin(M_PI * (double)k / (double)n) / 2);
        set_real(table, 2 * k - 1, -cos(M_PI * (double)k / (double)n) / 2);
    }
    c->count = size(c, 1, 3, 1);
    c->lone.step = (sw_step){.nodes = n, .table = table};
    c->lone.call = (sw_call){
        sw_trees_linear(random_reals(2 * (n + 1) * c->count, REAL), (n + 1) * COMPLEX, COMPLEX),
        sw_trees_linear(sandbox_take(n * c->count * COMPLEX, REAL), n * COMPLEX, COMPLEX),
        .windows = c->count};
    c->entry = &tested->pair;
}

/* The even and the odd samples' transforms, at the negated frequency. */
static void expect_pair(const other_call *c)
{
    const sw_call *call = &c->lone.call;
    const size_t n = c->lone.step.nodes;
    for (size_t w = 0; w < c->count; w++) {
        const char *in = call->in.base + w * call->in.stride;
        for (size_t k = 0; k < n; k++) {
            const exact_complex low = k ? conjl(complex_at(in, k)) : real_at(in, 0);
            const exact_complex high = k ? complex_at(in, n - k) : real_at(in, 2 * n);
            const exact_complex turn = cexpl(-I * acosl(-1) * (exact)k / (exact)n);
            expect_lane(call->out.base + w * call->out.stride, INTERLEAVED, k,
                        (low + high + I * turn * (low - high)) / 2, size_of(low) + size_of(high));
        }
    }
}

static void run_pair(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)first, (void)count, (void)probe;
    tested->pair(&c->lone.step, &c->lone.call);
}

/* For half a spectrum with real samples, or a whole one with either kind. */
static void build_unscan_nodes(other_call *c)
{
    const size_t hop = size(c, 1, 3, 1), n = hop * size(c, 1, SW_LONGEST_LONE_BLOCK / hop, 16);
    const size_t grid = n + size(c, 1, one_in(8) ? 1200 : 90, 1008);
    const size_t bins = c->variant ? grid : grid / 2 + 1, group = SW_UNSCANNED_BYTES / COMPLEX;
    const size_t bytes = c->variant == 2 ? COMPLEX : REAL, skipped = size(c, 0, n / hop - 1, 0);
    char *table = sandbox_take(n * sw_round_up(bins, group) * COMPLEX + REAL, REAL);
    memset(table, 0, n * sw_round_up(bins, group) * COMPLEX);
    for (size_t k = 0; k < bins; k++) {
        for (size_t j = 0; j < n; j++) {
            const size_t entry = (k / group * n + j) * group + k % group;
            const exact angle = 2 * acosl(-1) * (exact)(k * (n - j) % grid) / (exact)grid;
            set_real(table, 2 * entry, (double)cosl(angle));
            set_real(table, 2 * entry + 1, (double)sinl(angle));
        }
    }
    c->count = size(c, 1, n / hop - skipped, n);
    c->lone.step = (sw_step){
        SW_STEP_SCAN,  .inputs = n,    .keep = bins,
        .per_in = hop, .table = table, .scan = {.real_values = !c->variant, .middle = grid - n}};
    c->lone.scan = (sw_scan){skipped * hop, .middle = sandbox_take(bins * COMPLEX, REAL)};
    const char *samples = random_reals(((c->count - 1) * hop + grid) * bytes / REAL, REAL);
    c->lone.call =
        (sw_call){sw_trees_linear(samples, bytes, bytes),
                  sw_trees_linear(random_reals(2 * bins * c->count, REAL), bins * COMPLEX, COMPLEX),
                  c->count, .scan = &c->lone.scan};
    c->entry = &tested->unscan_nodes;
}

/* Bin k of window w, turned from its start to sample j of the call. */
static exact_complex turned_to(const other_call *c, size_t w, size_t k, size_t j)
{
    const sw_step *step = &c->lone.step;
    const size_t grid = step->inputs + step->scan.middle;
    const exact turns = (exact)(k * (j - w * step->per_in) % grid) / (exact)grid;
    return complex_at(c->lone.call.out.base, w * step->keep + k) * cexpl(2 * acosl(-1) * I * turns);
}

static void expect_unscanned_sample(const other_call *c, size_t j)
{
    const sw_step *step = &c->lone.step;
    const size_t grid = step->inputs + step->scan.middle, hop = step->per_in;
    const char *sample = c->lone.call.in.base + j * c->lone.call.in.stride;
    exact_complex sum = c->variant == 2 ? complex_at(sample, 0) : real_at(sample, 0);
    exact scale = size_of(sum);
    for (size_t w = 0; w < c->count; w++) {
        for (size_t k = 0; w * hop <= j && j < w * hop + grid && k < step->keep; k++) {
            const exact_complex term =
                turned_to(c, w, k, j) * (!c->variant && 2 * k % grid ? 2 : 1);
            sum += term;
            scale += size_of(term);
        }
    }
    if (c->variant == 2)
        expect_lane(sample, INTERLEAVED, 0, sum, scale);
    else
        expect_real(sample, creall(sum), scale);
}

static void expect_unscan_nodes(const other_call *c)
{
    const sw_step *step = &c->lone.step;
    const size_t middle = step->inputs - c->lone.scan.first, after = middle + step->scan.middle;
    const size_t end = (c->count - 1) * step->per_in + step->inputs + step->scan.middle;
    for (size_t j = 0; j < end; j = j + 1 == middle ? after : j + 1)
        expect_unscanned_sample(c, j);
    for (size_t k = 0; k < step->keep; k++) {
        exact_complex sum = 0;
        exact scale = 0;
        for (size_t w = 0; w < c->count; w++) {
            sum += turned_to(c, w, k, middle);
            scale += size_of(turned_to(c, w, k, middle));
        }
        expect_lane(c->lone.scan.middle, INTERLEAVED, k, sum, scale);
    }
}

static void run_unscan_nodes(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)first, (void)count, (void)probe;
    tested->unscan_nodes(&c->lone.step, &c->lone.call);
}

static void build_hartley(other_call *c)
{
    c->bins = size(c, 1, 7 * REALS, 512);
    c->in = random_reals(c->bins / 2 * 2 + 2, REAL);
    c->out = sandbox_take(c->bins * REAL, REAL);
    c->entry = &tested->hartley;
}

static void expect_hartley(const other_call *c)
{
    for (size_t k = 0, n = c->bins; k < n; k++) {
        const exact_complex z = 2 * k > n ? conjl(complex_at(c->in, n - k)) : complex_at(c->in, k);
        expect_real(c->out + k * REAL, creall(z) - (2 * k % n ? cimagl(z) : 0), size_of(z));
    }
}

static void run_hartley(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)first, (void)count, (void)probe;
    tested->hartley(c->out, c->in, c->bins);
}

static const char *const sums[] = {"real", "complex", NULL};
static const char *const spectra[] = {"half", "real parts", "whole", NULL};
static const char *const weights[] = {"plain", "weighed", NULL};

const other_family reversal_families[] = {
    FAMILY(add_reversed, sums),    FAMILY(add_reals, weights),    FAMILY(pair, only_variant),
    FAMILY(unscan_nodes, spectra), FAMILY(hartley, only_variant),
};
const size_t reversal_family_count = COUNT(reversal_families);
