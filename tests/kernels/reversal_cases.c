/* The kernels of a lone window's way back. Their references are short enough to stand here. */
#include "other_parts.h"

static void build_add_reversed(other_call *c)
{
    sw_reversal *r = &c->reversal;
    r->lanes = c->variant ? size(c, 2, 2 * REALS, REALS) : 1;
    r->count = size(c, 1, 3 * REALS, 64);
    r->points = size(c, 0, 3, 1) ? r->count + size(c, 0, 5, 0) : 1;
    r->pitch = (r->lanes + (c->variant ? size(c, 0, 2, 0) : 0)) * COMPLEX;
    r->sum_pitch = (r->lanes + size(c, 0, 1, 0)) * COMPLEX;
    r->spectrum = random_reals(((r->points - 1) * r->pitch + r->lanes * COMPLEX) / REAL, REAL);
    r->sums = random_reals(((r->count - 1) * r->sum_pitch + r->lanes * COMPLEX) / REAL, REAL);
    /* Tables have a line to spare. */
    r->weights = random_reals(2 * r->count + 1, REAL);
    c->entry = &tested->add_reversed;
}

static void expect_add_reversed(const other_call *c)
{
    const sw_reversal *r = &c->reversal;
    for (size_t j = 0; j < r->count; j++) {
        const char *row = r->spectrum + (r->points - j % r->points) % r->points * r->pitch;
        const char *sums = r->sums + j * r->sum_pitch;
        const exact_complex weight = complex_at(r->weights, j);
        for (size_t l = 0; l < r->lanes; l++) {
            const exact_complex old = complex_at(sums, l), x = complex_at(row, l);
            expect_lane(sums, INTERLEAVED, l, old + weight * x,
                        size_of(old) + size_of(weight) * size_of(x));
        }
    }
}

static void run_add_reversed(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)first, (void)count, (void)probe;
    tested->add_reversed(&c->reversal);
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

/* The weights follow the values. */
static void build_add_reals(other_call *c)
{
    c->count = size(c, 1, 4 * REALS, 512);
    c->in = random_reals(2 * c->count, REAL);
    c->out = random_reals(2 * c->count, REAL);
    c->divisible = true;
    c->entry = &tested->add_reals;
}

static void expect_add_reals(const other_call *c)
{
    for (size_t j = 0; j < c->count; j++) {
        const exact_complex old = complex_at(c->out, j);
        const exact product = real_at(c->in, j) * real_at(c->in, c->count + j);
        expect_lane(c->out, INTERLEAVED, j, old + product, size_of(old) + fabsl(product));
    }
}

static void run_add_reals(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)probe;
    tested->add_reals(c->out + first * COMPLEX, c->in + first * REAL,
                      c->in + (c->count + first) * REAL, count);
}

static const char *const layouts[] = {"nodes", "bins", NULL};

const other_family reversal_families[] = {
    FAMILY(add_reversed, layouts),
    FAMILY(hartley, only_variant),
    FAMILY(add_reals, only_variant),
};
const size_t reversal_family_count = COUNT(reversal_families);
