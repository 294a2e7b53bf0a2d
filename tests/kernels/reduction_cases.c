/* Cases for the kernels that turn the spectra in position lanes into features and averages. */
#include "other_parts.h"

static const char *const reductions[SW_REDUCTIONS + 1] = {
    [SW_REDUCE_PEAK] = "peak",         [SW_REDUCE_SUM] = "sum",
    [SW_REDUCE_TWO_SUMS] = "two sums", [SW_REDUCE_THREE_SUMS] = "three sums",
    [SW_REDUCE_ENTROPY] = "entropy",   [SW_REDUCE_REAL_PART] = "real part",
    [SW_REDUCE_RINGS] = "rings",       [SW_REDUCE_SPREAD] = "spread",
    [SW_REDUCE_FLATNESS] = "flatness", [SW_REDUCE_CORRELATION] = "correlation",
};

static size_t bytes_per_bundle(const other_call *c)
{
    return sw_reduction_takes_powers(c->variant) ? VECTOR : BUNDLE;
}

/* Coarse values have many ties and zeros. */
static void draw_block(other_call *c, size_t bins)
{
    const bool coarse = !c->tidy && one_in(3), powers = sw_reduction_takes_powers(c->variant);
    const sw_block b = c->block = random_block(c, bins, c->count, bytes_per_bundle(c));
    const size_t reals = ((bins - 1) * b.pitch + b.count * bytes_per_bundle(c)) / REAL;
    for (size_t i = 0; i < reals; i++) {
        const double x = powers ? 1 + uniform() : uniform();
        set_real(b.values, i, coarse ? round(x) : x);
    }
    if (c->variant == SW_REDUCE_PEAK && !c->tidy && one_in(4))
        set_real(b.values, between(0, reals - 1), NAN);
}

/* Some of the numbers below `count`, which rise but for one fall. Returns how many. */
static size_t draw_rising(uint32_t *bins, size_t count)
{
    const size_t start = one_in(2) ? 0 : between(0, count - 1), rarity = between(2, 2 * count + 2);
    size_t drawn = 0;
    for (size_t i = 0; i < count; i++)
        if (!i || !one_in(rarity))
            bins[drawn++] = (uint32_t)((start + i) % count);
    return drawn;
}

static void draw_terms(other_call *c, size_t count)
{
    char *numbers = random_reals(count * sw_reduction_numbers(c->variant), REAL);
    for (size_t i = 0; i < count; i++) {
        if (c->variant == SW_REDUCE_PEAK)
            set_integer(numbers, i, (int64_t)(1000 * i + between(0, 999)));
        if (c->variant == SW_REDUCE_ENTROPY || c->variant == SW_REDUCE_FLATNESS)
            set_real(numbers, i, (double)between(1, 4) / 2);
        if (c->variant == SW_REDUCE_SPREAD)
            set_real(numbers, 2 * i, (double)between(1, 4) / 2);
    }
    c->terms = (sw_terms){count, random_order(c, count), numbers};
    if (REALS == 1)
        c->terms.count = draw_rising((uint32_t *)c->terms.bins, count);
}

static sw_block another_like(sw_block block, size_t bins)
{
    block.values = random_reals(((bins - 1) * block.pitch + block.count * BUNDLE) / REAL, REAL);
    return block;
}

/* Of one bundle's share of a ring. */
static size_t ring_bytes(const other_call *c)
{
    return c->variant == SW_REDUCE_RINGS ? VECTOR : SW_TOTALS * VECTOR;
}

/* A ring may have no term, or all. Neighbours mostly weigh the same. */
static void draw_rings(other_call *c)
{
    const size_t run = size(c, 1, REALS == 1 ? 400 : 40, 3);
    size_t ring = size(c, 0, 2, 0);
    for (size_t i = 0; i < c->terms.count; i++) {
        ring += one_in(run) ? size(c, 1, 2, 1) : 0;
        if (i && (c->tidy || !one_in(4)))
            set_real((char *)c->terms.numbers, 2 * i, (double)real_at(c->terms.numbers, 2 * i - 2));
        set_integer((char *)c->terms.numbers, 2 * i + 1, (int64_t)ring);
    }
    const size_t bytes = ring_bytes(c), pitch = (c->count + size(c, 0, 2, 0)) * bytes;
    c->planes =
        (sw_block){random_reals((ring * pitch + c->count * bytes) / REAL, VECTOR), c->count, pitch};
    c->entry = c->variant == SW_REDUCE_RINGS ? (const void *)&tested->reductions->rings
                                             : &tested->reductions->correlate;
}

static sw_block part_of(sw_block block, size_t first, size_t count, size_t bytes)
{
    return (sw_block){block.values + first * bytes, count, block.pitch};
}

/* Totals are fresh, or as earlier terms might have left them. */
static void build_reduce(other_call *c)
{
    const bool lone = REALS == 1;
    const size_t terms = size(c, 1, one_in(lone ? 8 : 2) ? 4 : lone ? 600 : 80, 64);
    const size_t usual = sw_reduction_takes_powers(c->variant) ? 8 : 4;
    c->count = lone ? size(c, 1, 2, 1) : size(c, 1, 19, usual);
    draw_block(c, terms);
    draw_terms(c, terms);
    c->terms.count -= size(c, 0, c->terms.count / 2, 0);
    c->out = random_reals(c->count * SW_TOTALS * REALS, VECTOR);
    for (size_t lane = 0; lane < c->count * REALS; lane++) {
        const double so_far = (double)between(0, 2);
        set_real(total_at(c->out, lane, 0), 0, so_far);
        if (c->variant == SW_REDUCE_PEAK)
            set_integer(total_at(c->out, lane, 1), 0,
                        so_far ? (int64_t)between(0, 1000 * terms) : 0);
        if (c->variant == SW_REDUCE_ENTROPY)
            set_real(total_at(c->out, lane, 1), 0, so_far * (1 + uniform()));
        if (c->variant == SW_REDUCE_SPREAD || c->variant == SW_REDUCE_FLATNESS) {
            set_real(total_at(c->out, lane, 1), 0, -so_far * (1 + uniform()));
            set_real(total_at(c->out, lane, 2), 0, so_far * (1 + uniform()));
        }
    }
    c->divisible = true;
    c->entry = &tested->reductions->reduce[c->variant];
    if (c->variant == SW_REDUCE_CORRELATION)
        c->second = another_like(c->block, terms);
    if (sw_reduction_has_rings(c->variant))
        draw_rings(c);
}

static void expect_reduce(const other_call *c)
{
    if (c->variant == SW_REDUCE_RINGS)
        reference_rings(&c->block, &c->terms, c->out, &c->planes);
    else if (c->variant == SW_REDUCE_CORRELATION)
        reference_correlate(&c->block, &c->second, &c->terms, c->out, &c->planes);
    else
        reference_reduce(c->variant, &c->block, &c->terms, c->out);
}

static void run_reduce(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)probe;
    const sw_block block = part_of(c->block, first, count, bytes_per_bundle(c));
    char *totals = c->out + first * SW_TOTALS * VECTOR;
    if (c->variant == SW_REDUCE_RINGS) {
        const sw_block planes = part_of(c->planes, first, count, VECTOR);
        tested->reductions->rings(&block, &c->terms, totals, &planes);
    } else if (c->variant == SW_REDUCE_CORRELATION) {
        const sw_block second = part_of(c->second, first, count, BUNDLE);
        const sw_block rings = part_of(c->planes, first, count, ring_bytes(c));
        tested->reductions->correlate(&block, &second, &c->terms, totals, &rings);
    } else {
        tested->reductions->reduce[c->variant](&block, &c->terms, totals);
    }
}

static void build_lookup(other_call *c)
{
    const size_t count = size(c, 1, 5, 64), entries = size(c, 1, 300, 256);
    char *totals = sandbox_take(count * SW_TOTALS * VECTOR, VECTOR);
    for (size_t lane = 0; lane < count * REALS; lane++)
        set_integer(total_at(totals, lane, 1), 0, (int64_t)between(0, entries - 1));
    c->lookup = (sw_lookup){.totals = totals, .table = random_reals(entries, REAL), .count = count};
    c->lookup.plane = sandbox_take(count * VECTOR, VECTOR);
    c->entry = &tested->positions->lookup;
}

static void expect_lookup(const other_call *c)
{
    reference_lookup(&c->lookup);
}

static void run_lookup(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)first, (void)count, (void)probe;
    tested->positions->lookup(&c->lookup);
}

static const char *const formulas[SW_FORMULAS + 1] = {
    [SW_FORMULA_GIVEN] = "given",
    [SW_FORMULA_LARGEST] = "largest",
    [SW_FORMULA_TOTAL] = "total",
    [SW_FORMULA_PART] = "part",
    [SW_FORMULA_RATIO] = "ratio",
    [SW_FORMULA_ENTROPY] = "entropy",
    [SW_FORMULA_ANGLE] = "angle",
    [SW_FORMULA_LENGTH] = "length",
    [SW_FORMULA_SPREAD] = "spread",
    [SW_FORMULA_FLATNESS] = "flatness",
    [SW_FORMULA_CORRELATION] = "correlation",
};

static void build_finish(other_call *c)
{
    static const double edges[] = {0, 0.25, 1, 4, INFINITY, NAN}, zeros[] = {0.0, -0.0};
    const size_t count = size(c, 1, 5, 64), parts = size(c, 1, 4, 1);
    char *totals = random_reals(count * SW_TOTALS * REALS, VECTOR);
    char *pedestals = sandbox_take(count * SW_TOTALS * VECTOR, VECTOR);
    for (size_t lane = 0; lane < count * REALS; lane++) {
        const bool odd = !c->tidy && one_in(2);
        set_real(total_at(totals, lane, 0), 0, odd ? ONE_OF(edges) : 1 + uniform());
        set_real(total_at(pedestals, lane, 0), 0, odd ? ONE_OF(edges) : 1 + uniform());
        set_real(total_at(pedestals, lane, 1), 0, odd && one_in(2) ? ONE_OF(edges) : 1 + uniform());
        if (!c->tidy && one_in(4))
            set_real(total_at(totals, lane, 2), 0, ONE_OF(zeros));
        if (c->variant == SW_FORMULA_SPREAD || c->variant == SW_FORMULA_FLATNESS)
            set_real(total_at(totals, lane, 2), 0, 2 + uniform());
        if (c->variant == SW_FORMULA_FLATNESS)
            set_real(total_at(totals, lane, 1), 0, odd && one_in(2) ? -INFINITY : uniform() - 1);
        if (c->variant == SW_FORMULA_CORRELATION)
            set_real(total_at(totals, lane, 1), 0, odd ? ONE_OF(edges) : 1 + uniform());
    }
    c->finish = (sw_finish){random_reals(parts * count * REALS, VECTOR),
                            totals,
                            pedestals,
                            count,
                            c->variant,
                            .flat = 0.25};
    c->finish.parts = parts;
    c->finish.unit = c->variant == SW_FORMULA_FLATNESS ? 0.5 : ldexp(1, (int)between(0, 80) - 40);
    c->entry = &tested->positions->finish;
}

static void expect_finish(const other_call *c)
{
    reference_finish(&c->finish);
}

static void run_finish(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)first, (void)count, (void)probe;
    tested->positions->finish(&c->finish);
}

static const char *const subtract_variants[] = {"in place", "to powers", NULL};

static void build_subtract_lanes(other_call *c)
{
    const size_t bins = size(c, 1, 20, 32);
    c->count = size(c, 1, 9, 4);
    c->block = random_block(c, bins, c->count, BUNDLE);
    c->terms.count = size(c, 1, bins, bins);
    c->terms.bins = random_order(c, bins);
    draw_moments(c, c->count, BUNDLE);
    c->terms.numbers = random_reals(2 * c->terms.count * c->moments.count, REAL);
    if (c->variant)
        c->planes = random_block(c, bins, c->count, VECTOR);
    c->divisible = true;
    c->entry = &tested->positions->subtract;
}

static void expect_subtract_lanes(const other_call *c)
{
    reference_subtract_lanes(&c->block, &c->terms, &c->moments, c->variant ? &c->planes : NULL);
}

static void run_subtract_lanes(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)probe;
    const sw_block block = part_of(c->block, first, count, BUNDLE);
    const sw_block powers = c->variant ? part_of(c->planes, first, count, VECTOR) : (sw_block){0};
    const sw_moments moments = moments_from(c, first);
    tested->positions->subtract(&block, &c->terms, &moments, c->variant ? &powers : NULL);
}

static const char *const level_variants[] = {"", "faint moments", NULL};

static void build_add_pedestal(other_call *c)
{
    /* Its square leaves the range, and the gain brings it back. */
    const double faint = !c->variant ? 1 : sw_is_single(tested) ? 1e-25 : 1e-200;
    c->count = size(c, 1, 9, 64);
    draw_moments(c, c->count, BUNDLE);
    char *values = (char *)c->moments.values;
    for (size_t i = 0; i < c->count * c->moments.stride / REAL; i++)
        set_real(values, i, (double)real_at(values, i) * faint);
    for (size_t i = 0; i < c->moments.count; i++)
        c->gains[i] = size(c, 0, 3, 1) ? (2 + uniform()) / faint : 0;
    c->out = random_reals(c->count * SW_TOTALS * REALS, VECTOR);
    c->divisible = true;
    c->entry = &tested->positions->add_pedestal;
}

static void expect_add_pedestal(const other_call *c)
{
    reference_add_pedestal(c->out, c->count, &c->moments, c->gains);
}

static void run_add_pedestal(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)probe;
    const sw_moments moments = moments_from(c, first);
    tested->positions->add_pedestal(c->out + first * SW_TOTALS * VECTOR, count, &moments, c->gains);
}

/* A lane that is left out may have any powers. */
static void build_add_powers(other_call *c)
{
    static const double spoilt[] = {INFINITY, NAN};
    const size_t bundles = size(c, 1, one_in(8) ? SW_MAX_BURST : 9, 8);
    c->count = size(c, 1, 11, 32);
    c->block = random_block(c, c->count, bundles, VECTOR);
    c->in = sandbox_take(bundles * SW_TOTALS * VECTOR, VECTOR);
    for (size_t lane = 0; lane < bundles * REALS; lane++) {
        const bool left_out = !c->tidy && one_in(4);
        set_real(total_at(c->in, lane, 0), 0, left_out ? ONE_OF(spoilt) : (double)between(0, 2));
        if (left_out)
            set_real(c->block.values + between(0, c->count - 1) * c->block.pitch, lane,
                     ONE_OF(spoilt));
    }
    c->out = random_reals(c->count * REALS, VECTOR);
    c->divisible = true;
    c->entry = &tested->positions->add_powers;
}

static void expect_add_powers(const other_call *c)
{
    reference_add_powers(c->out, &c->block, c->count, c->in);
}

static void run_add_powers(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)probe;
    sw_block powers = c->block;
    powers.values += first * powers.pitch;
    tested->positions->add_powers(c->out + first * VECTOR, &powers, count, c->in);
}

static void build_add_cross(other_call *c)
{
    static const double spoilt[] = {INFINITY, NAN};
    const size_t bundles = size(c, 1, one_in(8) ? SW_MAX_BURST : 9, 8);
    c->count = size(c, 1, 11, 32);
    c->block = random_block(c, c->count, bundles, BUNDLE);
    c->second = another_like(c->block, c->count);
    c->in = random_reals(bundles * SW_TOTALS * REALS, VECTOR);
    const bool complete = c->tidy || one_in(3);
    for (size_t lane = 0; lane < bundles * REALS; lane++) {
        if (complete || !one_in(4))
            continue;
        const size_t source = between(0, 1);
        set_real(total_at(c->in, lane, source), 0, ONE_OF(spoilt));
        set_real((source ? c->second : c->block).values + lane / REALS * BUNDLE,
                 between(0, 1) * REALS + lane % REALS, ONE_OF(spoilt));
    }
    c->out = random_reals(c->count * SW_CROSS_SUMS * REALS, VECTOR);
    c->divisible = true;
    c->entry = &tested->positions->add_cross;
}

static void expect_add_cross(const other_call *c)
{
    reference_add_cross(c->out, &c->block, &c->second, c->count, c->in);
}

static void run_add_cross(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)probe;
    const sw_block x = part_of(c->block, first, c->block.count, c->block.pitch);
    const sw_block y = part_of(c->second, first, c->block.count, c->block.pitch);
    tested->positions->add_cross(c->out + first * SW_CROSS_SUMS * VECTOR, &x, &y, count, c->in);
}

static void build_add_lanes(other_call *c)
{
    c->count = size(c, 1, 3 * REALS, 256);
    c->in = random_reals(c->count * REALS, VECTOR);
    c->out = sandbox_take(sw_round_up(c->count, REALS) * REAL, REAL);
    c->entry = &tested->positions->add_lanes;
}

static void expect_add_lanes(const other_call *c)
{
    reference_add_lanes(c->out, c->in, c->count);
}

static void run_add_lanes(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)first, (void)probe;
    tested->positions->add_lanes(c->out, c->in, count);
}

/* Lone windows have every reduction but one. */
static const char *const lone_reductions[] = {"peak",        "sum",    "two sums", "three sums",
                                              "entropy",     "spread", "flatness", "rings",
                                              "correlation", NULL};

static void build_lone_reduce(other_call *c)
{
    c->variant += c->variant >= SW_REDUCE_REAL_PART;
    tested = tested->lone;
    build_reduce(c);
}

static size_t rows_in_vector(void)
{
    return tested->bin_vector_bytes / REAL;
}

/* The powers are whole numbers, so that some equal the peak so far. */
static void build_rivals(other_call *c)
{
    c->bins = size(c, 1, 11, 32);
    c->block = random_block(c, c->bins, rows_in_vector(), REAL);
    for (size_t i = 0; i < (c->bins - 1) * c->block.pitch / REAL + rows_in_vector(); i++)
        set_real(c->block.values, i, (double)between(0, 2 * c->bins));
    c->in = sandbox_take(REAL, REAL);
    set_real(c->in, 0, (double)between(c->bins, 2 * c->bins));
    c->out = sandbox_take(sizeof(unsigned), sizeof(unsigned));
    c->entry = &tested->rivals;
}

static void expect_rivals(const other_call *c)
{
    unsigned rivals = 0;
    for (size_t k = 0; k < c->bins; k++)
        for (size_t r = 0; r < rows_in_vector(); r++)
            if (real_at(c->block.values + k * c->block.pitch, r) >= real_at(c->in, 0))
                rivals |= 1U << r;
    expect_bytes(c->out, &rivals, sizeof rivals);
}

static void run_rivals(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)first, (void)count, (void)probe;
    *(unsigned *)c->out = tested->rivals(&c->block, c->bins, c->in);
}

static const char *const addition_variants[] = {"powers", "products", NULL};

/* Small whole numbers have exact products in either precision. */
static const char *draw_whole_numbers(size_t count)
{
    char *reals = sandbox_take(count * REAL, REAL);
    for (size_t i = 0; i < count; i++)
        set_real(reals, i, round(100 * uniform()));
    return reals;
}

static void build_add_spectrum(other_call *c)
{
    sw_addition *a = &c->addition;
    const bool dense = size(c, 0, 1, 1);
    a->bins = size(c, 1, 5, 32);
    a->rows = size(c, 1, 3 * rows_in_vector(), 32);
    a->pitch = (a->rows + (dense ? 0 : between(0, 2))) * COMPLEX;
    a->sum_pitch = a->rows + (dense ? 0 : between(0, 2));
    const size_t reals = ((a->bins - 1) * a->pitch + a->rows * COMPLEX) / REAL;
    const size_t sums = ((a->bins - 1) * a->sum_pitch + a->rows) * (c->variant ? SW_CROSS_SUMS : 1);
    a->x = draw_whole_numbers(reals);
    a->y = c->variant ? draw_whole_numbers(reals) : NULL;
    a->sums = (double *)sandbox_take(sums * sizeof(double), sizeof(double));
    for (size_t i = 0; i < sums; i++)
        a->sums[i] = uniform();
    c->entry = &tested->add_spectrum;
}

static void expect_add_spectrum(const other_call *c)
{
    const sw_addition *a = &c->addition;
    const size_t each = a->y ? SW_CROSS_SUMS : 1;
    for (size_t k = 0; k < a->bins; k++) {
        for (size_t r = 0; r < a->rows; r++) {
            const exact_complex x = complex_at(a->x + k * a->pitch, r);
            const exact_complex y = a->y ? complex_at(a->y + k * a->pitch, r) : 0;
            const exact gains[SW_CROSS_SUMS] = {power_of(x), power_of(y), creall(conjl(x) * y),
                                                cimagl(conjl(x) * y)};
            const double *sums = a->sums + (k * a->sum_pitch + r) * each;
            for (size_t i = 0; i < each; i++)
                expect_bytes(&sums[i], &(double){sums[i] + (double)gains[i]}, sizeof(double));
        }
    }
}

static void run_add_spectrum(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)first, (void)count, (void)probe;
    tested->add_spectrum(&c->addition);
}

const other_family reduction_families[] = {
    {"lone_reduce", lone_reductions, build_lone_reduce, expect_reduce, run_reduce},
    FAMILY(rivals, only_variant),
    FAMILY(add_spectrum, addition_variants),
    FAMILY(reduce, reductions),
    FAMILY(lookup, only_variant),
    FAMILY(finish, formulas),
    FAMILY(subtract_lanes, subtract_variants),
    FAMILY(add_pedestal, level_variants),
    FAMILY(add_powers, only_variant),
    FAMILY(add_cross, only_variant),
    FAMILY(add_lanes, only_variant),
};

const size_t reduction_family_count = COUNT(reduction_families);
