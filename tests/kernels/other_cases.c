#include "other_parts.h"

const char *const only_variant[] = {"", NULL};

/* ---- Position lanes ---- */

enum {
    GATHER_COMPLEX,
    GATHER_WIDENED,
    GATHER_REAL,
    GATHER_ADJACENT,
    GATHER_ADJACENT_REAL,
    GATHER_ADJACENT_COMPLEX
};
static const char *const gather_variants[] = {
    "complex", "widened", "real", "adjacent", "adjacent real", "adjacent complex", NULL};

static void build_gather(other_call *c)
{
    sw_gather *g = &c->gather;
    g->real = c->variant != GATHER_COMPLEX && c->variant != GATHER_ADJACENT_COMPLEX;
    g->keep_real = c->variant == GATHER_REAL || c->variant == GATHER_ADJACENT_REAL;
    g->count = size(c, 1, 3 * REALS, 32);
    g->rows = size(c, 1, 3, 4);
    const size_t run = g->count * (g->real ? REAL : COMPLEX);
    g->lane_stride = REAL * (c->variant >= GATHER_ADJACENT ? 2U - g->real : size(c, 1, 50, 72));
    g->lanes = size(c, 0, 2, 1) ? REALS : between(1, REALS);
    g->scale = size(c, 0, 1, 0) ? 0.25 : 1;
    g->prefetch = size(c, 0, 300, 0);
    const size_t row = REAL * size(c, 1, 99, 72 * REALS), rows = (g->rows - 1) * row;
    const bool upwards = size(c, 0, 1, 0);
    g->row_stride = upwards ? -(ptrdiff_t)row : (ptrdiff_t)row;
    g->in = random_reals((rows + (g->lanes - 1) * g->lane_stride + run) / REAL, REAL) +
            (upwards ? rows : 0);
    g->out = sandbox_take(g->rows * g->count * (g->keep_real ? VECTOR : BUNDLE), REAL);
    c->entry = &tested->positions->gather;
}

static void expect_gather(const other_call *c)
{
    reference_gather(&c->gather);
}

static void run_gather(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)first, (void)count;
    sw_gather gather = c->gather;
    gather.probe = probe;
    tested->positions->gather(&gather);
}

enum { SCATTER_APART, SCATTER_ADJACENT, SCATTER_MANY };
static const char *const scatter_variants[] = {"lanes apart", "adjacent", "many values", NULL};

static void build_scatter(other_call *c)
{
    sw_scatter *s = &c->scatter;
    const bool many = c->variant == SCATTER_MANY;
    const bool adjacent = many ? size(c, 0, 1, 0) : c->variant == SCATTER_ADJACENT;
    s->values = many                            ? size(c, 4, 2 * REALS + 5, 20)
                : adjacent && !size(c, 0, 1, 0) ? 1
                                                : size(c, 1, 3, 1);
    s->count = many ? size(c, 1, 5, 8) : size(c, 1, 2 * REALS + 1, 64);
    s->lanes = size(c, 0, 1, 1) ? REALS : between(1, REALS);
    s->last_count = size(c, 0, 1, 1) ? s->count : between(0, s->count);
    const size_t near = s->values * REAL, gap = size(c, 0, 2, 0) * REAL;
    s->stride = adjacent ? s->lanes * near + gap : near + gap;
    s->lane_stride = adjacent ? near : s->count * s->stride + gap;
    s->planes = random_reals(s->values * s->count * REALS, VECTOR);
    s->out =
        sandbox_take((s->count - 1) * s->stride + (s->lanes - 1) * s->lane_stride + near, REAL);
    c->entry = &tested->positions->scatter;
}

static void expect_scatter(const other_call *c)
{
    reference_scatter(&c->scatter);
}

static void run_scatter(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)first, (void)count;
    sw_scatter scatter = c->scatter;
    scatter.probe = probe;
    tested->positions->scatter(&scatter);
}

static void build_unbundle(other_call *c)
{
    c->count = size(c, 1, 3 * REALS + 5, 144);
    const size_t vectors = size(c, 1, 40, 144);
    c->in = random_reals(vectors * REALS, VECTOR);
    c->unbundle.places = (uint32_t *)sandbox_take(c->count * sizeof(uint32_t), sizeof(uint32_t));
    for (size_t k = 0; k < c->count; k++)
        c->unbundle.places[k] = (uint32_t)between(0, vectors - 1);
    c->unbundle.lane_stride = (c->count + size(c, 0, 2, 0)) * REAL;
    c->out = sandbox_take((REALS - 1) * c->unbundle.lane_stride + c->count * REAL, REAL);
    c->entry = &tested->positions->unbundle;
}

static void expect_unbundle(const other_call *c)
{
    reference_unbundle(c->out, c->unbundle.lane_stride, c->in, c->unbundle.places, c->count);
}

static void run_unbundle(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)first, (void)probe;
    tested->positions->unbundle(c->out, c->unbundle.lane_stride, c->in, c->unbundle.places, count);
}

static const char *const square_variants[] = {"complex", "real", NULL};

/* Timed calls square their own results, so those get zeros. */
static void build_square(other_call *c)
{
    c->count = size(c, 1, 9, 128);
    const size_t reals = c->count * REALS * (c->variant ? 1 : 2);
    c->out = c->tidy ? sandbox_take(reals * REAL, REAL) : random_reals(reals, REAL);
    c->entry = &tested->positions->square;
}

static void expect_square(const other_call *c)
{
    reference_square(c->out, c->count, c->variant);
}

static void run_square(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)first, (void)probe;
    tested->positions->square(c->out, count, c->variant);
}

static void build_powers(other_call *c)
{
    const size_t bundles = size(c, 1, 9, 8);
    c->count = size(c, 1, 9, 32);
    c->powers.in = random_block(c, c->count, bundles, BUNDLE);
    c->powers.out = random_block(c, c->count, bundles, VECTOR);
    c->entry = &tested->positions->powers;
}

static void expect_powers(const other_call *c)
{
    reference_powers(&c->powers.out, &c->powers.in, c->count);
}

static void run_powers(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)first, (void)probe;
    tested->positions->powers(&c->powers.out, &c->powers.in, count);
}

/* ---- Arrays ---- */

static const char *const types[] = {"complex128", "complex64", "float64", "float32",
                                    "int8",       "uint8",     "int16",   "uint16",
                                    "int32",      "uint32",    NULL};

static char *random_samples(size_t bytes, swdft_type type)
{
    const size_t scalar = sw_scalar_bytes(type);
    char *samples = sandbox_take(bytes, scalar);
    for (size_t i = 0; i < bytes / (type <= SWDFT_FLOAT32 ? scalar : 1); i++) {
        if (type > SWDFT_FLOAT32)
            ((unsigned char *)samples)[i] = (unsigned char)between(0, UINT8_MAX);
        else if (scalar == sizeof(float))
            ((float *)samples)[i] = (float)uniform();
        else
            ((double *)samples)[i] = uniform();
    }
    return samples;
}

static void build_load(other_call *c)
{
    sw_load *l = &c->load;
    l->type = c->variant;
    l->to_complex = size(c, 0, 1, 0);
    l->scale = one_in(2) ? 1 : uniform();
    l->count = size(c, 1, 70, 128);
    l->rows = size(c, 1, 3, 4);
    l->prefetches = size(c, 0, 1, 0);
    const size_t bytes = sw_type_bytes(l->type);
    const size_t stride = bytes * (size(c, 0, 1, 1) ? 1 : between(0, 3));
    const size_t row_stride = bytes * size(c, 0, 90, 128);
    const size_t along = (l->count - 1) * stride, down = (l->rows - 1) * row_stride;
    const bool backwards = !size(c, 0, 3, 1), upwards = !size(c, 0, 3, 1);
    l->in = random_samples(along + down + bytes, l->type) + backwards * along + upwards * down;
    l->stride = backwards ? -(ptrdiff_t)stride : (ptrdiff_t)stride;
    l->row_stride = upwards ? -(ptrdiff_t)row_stride : (ptrdiff_t)row_stride;
    const size_t run = l->count * (l->to_complex || sw_type_is_complex(l->type) ? COMPLEX : REAL);
    l->out_stride = run + size(c, 0, 3, 0) * REAL;
    l->out = sandbox_take((l->rows - 1) * l->out_stride + run, REAL);
    c->entry = &tested->load;
}

static void expect_load(const other_call *c)
{
    reference_load(&c->load);
}

static void run_load(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)first, (void)count, (void)probe;
    tested->load(&c->load);
}

/* The last vector of each spectrum is read whole. */
static void draw_spectra(other_call *c)
{
    c->count = size(c, 1, 4, 4);
    c->bins = size(c, 1, 3 * REALS, 128);
    c->out = random_reals(2 * (c->count - 1) * c->bins + sw_round_up(2 * c->bins, REALS), REAL);
    c->divisible = true;
}

static void build_subtract(other_call *c)
{
    draw_spectra(c);
    const size_t vectors = sw_ceil_div(2 * c->bins, REALS);
    c->terms.count = size(c, 1, vectors, vectors);
    c->terms.bins = random_order(c, vectors);
    draw_moments(c, c->count, COMPLEX);
    c->terms.numbers = random_reals(c->terms.count * c->moments.count * REALS, REAL);
    c->entry = &tested->subtract;
}

static void expect_subtract(const other_call *c)
{
    reference_subtract(c->out, c->count, c->bins, &c->terms, &c->moments);
}

static void run_subtract(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)probe;
    const sw_moments moments = moments_from(c, first);
    tested->subtract(c->out + first * c->bins * COMPLEX, count, c->bins, &c->terms, &moments);
}

static void build_multiply(other_call *c)
{
    draw_spectra(c);
    const size_t reals = sw_round_up(2 * c->bins, REALS);
    c->in = random_reals(reals, REAL);
    /* Timed calls multiply their own results, which must not fade away. */
    for (size_t i = 0; c->tidy && i < reals; i++)
        set_real(c->in, i, (double)(i % 2));
    c->entry = &tested->multiply;
}

static void expect_multiply(const other_call *c)
{
    reference_multiply(c->out, c->count, c->bins, c->in);
}

static void run_multiply(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)probe;
    tested->multiply(c->out + first * c->bins * COMPLEX, count, c->bins, c->in);
}

static const char *const outputs[] = {"magnitude", "power", "dB", "phase", NULL};

static void build_convert(other_call *c)
{
    /* Their squares leave the range. */
    const double tiny = sw_is_single(tested) ? 1e-30 : 1e-200, huge = 1 / tiny;
    const double edges[] = {0.0, -0.0, 1, -1, tiny, -tiny, huge, -huge, INFINITY, NAN};
    c->count = size(c, 1, 4 * REALS, 512);
    c->in = random_reals(2 * c->count, REAL);
    for (size_t i = 0; !c->tidy && i < 2 * c->count; i += 2) {
        const bool odd = one_in(4);
        const int exponent = (int)between(0, 40) - 20;
        for (size_t part = i; part < i + 2; part++)
            set_real(c->in, part, odd ? ONE_OF(edges) : ldexp(uniform(), exponent));
    }
    c->out = size(c, 0, 1, 0) ? c->in : sandbox_take(c->count * REAL, REAL);
    c->divisible = true;
    c->entry = &tested->convert;
}

static void expect_convert(const other_call *c)
{
    reference_convert(c->out, c->in, c->count, SWDFT_OUTPUT_MAGNITUDE + c->variant);
}

static void run_convert(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)probe;
    tested->convert(c->out + first * REAL, c->in + first * COMPLEX, count,
                    SWDFT_OUTPUT_MAGNITUDE + c->variant);
}

static const char *const destinations[] = {"to memory", "streamed", NULL};

static void build_copy_out(other_call *c)
{
    const size_t reals = size(c, 1, one_in(2) ? 40 : 900, 1024), skip = size(c, 0, 15, 0) * REAL;
    c->count = reals * REAL;
    c->in = random_reals(reals, REAL);
    c->out = sandbox_take(c->count + skip, REAL) + (one_in(2) ? skip : 0);
    c->entry = &tested->copy_out;
}

static void expect_copy_out(const other_call *c)
{
    reference_copy_out(c->out, c->in, c->count);
}

static void run_copy_out(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)first, (void)probe;
    tested->copy_out(c->out, c->in, count, c->variant ? SW_TO_STREAMED : SW_TO_MEMORY);
    if (c->variant)
        tested->fence();
}

static const char *const layouts[] = {"nodes", "bins", "positions", NULL};

static void build_add_pieces(other_call *c)
{
    sw_pieces *p = &c->pieces;
    const size_t width = sw_width(tested, (sw_layout)c->variant);
    p->across_nodes = c->variant == SW_LAYOUT_NODES;
    p->count = size(c, 1, 70, 16);
    p->oldest = between(0, p->count - 1);
    p->nodes = size(c, 1, 3, 3) * (p->across_nodes ? width : 1);
    p->lanes = p->across_nodes ? 1 : size(c, 1, 2, 1) * width;
    p->pitch = p->lanes * COMPLEX;
    p->bytes = p->nodes * p->pitch + size(c, 0, 2, 0) * REAL;
    p->totals = random_reals(p->count * p->bytes / REAL, REAL);
    p->factors = random_reals(2 * p->nodes * p->count, REAL);
    p->out = sandbox_take(p->nodes * p->pitch, REAL);
    c->entry =
        c->variant == SW_LAYOUT_POSITIONS ? &tested->positions->add_pieces : &tested->add_pieces;
}

static void expect_add_pieces(const other_call *c)
{
    const sw_pieces *p = &c->pieces;
    const packing packed = packing_of((sw_layout)c->variant, false);
    const size_t width = p->across_nodes ? sw_width(tested, SW_LAYOUT_NODES) : 1;
    for (size_t k = 0; k < p->nodes; k++) {
        for (size_t lane = 0; lane < p->lanes; lane++) {
            exact_complex sum = 0;
            exact scale = 0;
            for (size_t i = 0; i < p->count; i++) {
                const char *total = p->totals + (p->oldest + i) % p->count * p->bytes;
                const exact_complex x = lane_at(total + k * p->pitch, packed, lane);
                const exact_complex factor =
                    complex_at(p->factors, (k / width * p->count + i) * width + k % width);
                sum += x * factor;
                scale += size_of(x) * size_of(factor);
            }
            expect_lane(p->out + k * p->pitch, packed, lane, sum, scale);
        }
    }
}

static void run_add_pieces(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)first, (void)count, (void)probe;
    (c->variant == SW_LAYOUT_POSITIONS ? tested->positions->add_pieces
                                       : tested->add_pieces)(&c->pieces);
}

static const other_family families[] = {
    FAMILY(add_pieces, layouts),
    FAMILY(gather, gather_variants),
    FAMILY(scatter, scatter_variants),
    FAMILY(unbundle, only_variant),
    FAMILY(square, square_variants),
    FAMILY(powers, only_variant),
    FAMILY(load, types),
    FAMILY(subtract, only_variant),
    FAMILY(multiply, only_variant),
    FAMILY(convert, outputs),
    FAMILY(copy_out, destinations),
};

const other_family *other_family_at(size_t index)
{
    if (index < COUNT(families))
        return &families[index];
    index -= COUNT(families);
    if (index < reduction_family_count)
        return &reduction_families[index];
    index -= reduction_family_count;
    if (index < hole_family_count)
        return &hole_families[index];
    index -= hole_family_count;
    if (index < peak_family_count)
        return &peak_families[index];
    index -= peak_family_count;
    if (index < reversal_family_count)
        return &reversal_families[index];
    index -= reversal_family_count;
    if (index < solo_family_count)
        return &solo_families[index];
    index -= solo_family_count;
    return index < synthesis_family_count ? &synthesis_families[index] : NULL;
}
