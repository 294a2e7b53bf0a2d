/* The kernels of synthesis that are not adjoints of steps. */
#include "other_parts.h"

#include <string.h>

#define BACK (tested->positions->synthesis)

static const char *const kinds_of_samples[] = {"real", "complex", NULL};

static const char *const rules[] = {
    [SWDFT_RULE_GAIN] = "gain",         [SWDFT_RULE_THRESHOLD] = "threshold",
    [SWDFT_RULE_SUBTRACT] = "subtract", [SWDFT_RULE_GOLDSTEIN] = "goldstein",
    [SWDFT_RULE_DENOISE] = "denoise",   NULL};

static void draw_amounts(const other_call *c, sw_rule *rule, size_t stride)
{
    char *amounts = random_reals(c->count * 2 * REALS, REAL);
    for (size_t lane = 0; lane < c->count * REALS; lane++) {
        set_real(amounts, slot_of(BUNDLED, lane, 0), (double)between(0, 5) / 4);
        set_real(amounts, slot_of(BUNDLED, lane, 1), ldexp(1, (int)between(0, 2) - 1));
    }
    rule->amounts = amounts;
    rule->amount_stride = stride;
}

/* Values of a few bits have exact powers, some of them 0 or equal to the threshold. Timed calls
 * change their own results, so those get zeros. */
static void draw_apply(other_call *c, bool alone)
{
    const size_t bins = c->apply.bins = size(c, 1, 9, 32);
    c->count = alone ? size(c, 1, 3 * REALS, 32) : size(c, 1, 9, 4);
    const sw_block b = c->apply.block = random_block(c, bins, c->count, alone ? COMPLEX : BUNDLE);
    const bool coarse = one_in(3), wide = c->variant >= SWDFT_RULE_GOLDSTEIN && one_in(2);
    const double grain = coarse ? 2 : c->variant == SWDFT_RULE_THRESHOLD ? 0x1p10 : 0x1p52;
    for (size_t k = 0; k < bins; k++) {
        for (size_t lane = 0; lane < b.count * (alone ? 1 : REALS); lane++) {
            const int exponent = wide ? (int)between(0, 60) - 30 : 0;
            for (size_t part = 0; part < 2; part++)
                set_real(b.values + k * b.pitch, slot_of(alone ? INTERLEAVED : BUNDLED, lane, part),
                         c->tidy ? 0 : ldexp(round(uniform() * grain) / grain, exponent));
        }
    }
    sw_rule *rule = &c->apply.rule;
    const size_t gains = alone ? c->count + size(c, 0, 1, 0) : 1;
    *rule = (sw_rule){c->variant, .gains = random_reals(2 * bins * gains, REAL),
                      .gain_pitch = gains * COMPLEX};
    rule->a = (double)size(c, 0, 5, 2) / 4;
    rule->b = (double)between(0, 2) / 4;
    rule->unit = c->variant == SWDFT_RULE_GOLDSTEIN ? 1 : ldexp(1, (int)between(0, 2) - 1);
    if (c->variant >= SWDFT_RULE_GOLDSTEIN && size(c, 0, 1, 0))
        draw_amounts(c, rule, between(0, 1) * BUNDLE);
    if (alone && rule->amounts)
        set_real((char *)rule->amounts, 1, rule->unit);
    c->divisible = true;
    c->entry = alone ? &BACK.apply_alone : &BACK.apply;
}

static void build_apply(other_call *c)
{
    draw_apply(c, false);
}

static void build_apply_alone(other_call *c)
{
    draw_apply(c, true);
}

static void expect_apply_alone(const other_call *c)
{
    reference_apply_alone(&c->apply.rule, &c->apply.block, c->apply.bins);
}

static void run_apply_alone(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)probe;
    const sw_block block = {c->apply.block.values + first * COMPLEX, count, c->apply.block.pitch};
    sw_rule rule = c->apply.rule;
    rule.gains = rule.gains ? (const char *)rule.gains + first * COMPLEX : NULL;
    BACK.apply_alone(&rule, &block, c->apply.bins);
}

static void expect_apply(const other_call *c)
{
    reference_apply(&c->apply.rule, &c->apply.block, c->apply.bins);
}

static void run_apply(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)probe;
    sw_block block = c->apply.block;
    block.values += first * BUNDLE;
    block.count = count;
    sw_rule rule = c->apply.rule;
    rule.amounts = rule.amounts ? rule.amounts + first * rule.amount_stride : NULL;
    BACK.apply(&rule, &block, c->apply.bins);
}

static const char *const spectra_kinds[] = {"whole", "half", NULL};

/* Goldstein's rule with a smoothing. Each lane has a scale of its own. */
static void draw_smooth(other_call *c, bool alone)
{
    const size_t lanes = alone ? 1 : REALS;
    sw_smoothing *s = (sw_smoothing *)sandbox_take(sizeof *s, sizeof(size_t));
    *s = (sw_smoothing){size(c, 1, 3, 2), .smooth = 2 * size(c, 0, 4, 1) + 1, size(c, 0, 1, 1)};
    size_t bins = 1;
    for (size_t a = 0; a < s->rank; a++) {
        s->grid = size(c, 1, 7, 16);
        bins *= s->bins[a] = c->variant && a + 1 == s->rank ? s->grid / 2 + 1 : s->grid;
    }
    char *values = random_reals(2 * bins * lanes, REAL);
    for (size_t lane = 0; lane < lanes; lane++) {
        const double scale = c->tidy || one_in(8) ? 0 : ldexp(1, (int)between(0, 140) - 70);
        for (size_t i = 0; i < 2 * bins; i++)
            set_real(values, i * lanes + lane, scale * uniform());
    }
    c->count = 1;
    c->apply.bins = bins;
    c->apply.block = (sw_block){values, 1, lanes * COMPLEX};
    c->apply.rule = (sw_rule){SWDFT_RULE_GOLDSTEIN, 0.25, .unit = 1, .smoothing = s,
                              sandbox_take(bins * lanes * COMPLEX + SW_SMOOTHING_SPARE, REAL)};
    if (size(c, 0, 1, 0)) {
        draw_amounts(c, &c->apply.rule, BUNDLE);
        for (size_t lane = 0; lane < REALS; lane++)
            set_real((char *)c->apply.rule.amounts, lane, (double)between(0, 2) / 8);
    }
    c->entry = alone ? &BACK.apply_alone : &BACK.apply;
}

static void build_smooth(other_call *c)
{
    draw_smooth(c, false);
}

static void build_smooth_alone(other_call *c)
{
    draw_smooth(c, true);
}

static void scatter_edges(char *reals, size_t count)
{
    const double largest = sw_is_single(tested) ? FLT_MAX : DBL_MAX;
    const double edges[] = {NAN, -NAN, INFINITY, -INFINITY, largest, -largest, 0};
    for (size_t i = 0; i < count; i++)
        if (one_in(4))
            set_real(reals, i, ONE_OF(edges));
}

static void build_finite_lanes(other_call *c)
{
    c->in = random_reals(2 * REALS, REAL);
    scatter_edges(c->in, 2 * REALS);
    c->out = sandbox_take(sizeof(unsigned), sizeof(unsigned));
    c->entry = &BACK.finite_lanes;
}

static void expect_finite_lanes(const other_call *c)
{
    const unsigned lanes = reference_finite_lanes(c->in);
    expect_bytes(c->out, &lanes, sizeof lanes);
}

static void run_finite_lanes(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)first, (void)count, (void)probe;
    *(unsigned *)c->out = BACK.finite_lanes(c->in);
}

/* The lanes to clear are those that hold a NaN or an infinity. */
static void build_keep_lanes(other_call *c)
{
    c->count = size(c, 1, 9, 128);
    const sw_block b = random_block(c, c->count, 1, BUNDLE);
    c->out = b.values;
    c->keep.stride = b.pitch;
    c->keep.lanes = one_in(4) ? ~0U : (unsigned)between(0, (1U << REALS) - 1);
    c->keep.re = (double)size(c, 0, 2, 1);
    c->keep.im = (double)size(c, 0, 2, 1);
    for (size_t i = 0; i < c->count; i++)
        for (size_t slot = 0; slot < 2 * REALS; slot++)
            if (!(c->keep.lanes >> slot % REALS & 1))
                scatter_edges(c->out + i * b.pitch + slot * REAL, 1);
    c->divisible = true;
    c->entry = &BACK.keep_lanes;
}

static void expect_keep_lanes(const other_call *c)
{
    reference_keep_lanes(c->out, c->count, c->keep.stride, c->keep.lanes, c->keep.re, c->keep.im);
}

static void run_keep_lanes(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)probe;
    BACK.keep_lanes(c->out + first * c->keep.stride, count, c->keep.stride, c->keep.lanes,
                    c->keep.re, c->keep.im);
}

static const char *const trip_rules[] = {"gain", "threshold", "subtract", "denoise", NULL};

static sw_step short_fft_of(size_t n, size_t hop)
{
    char *roots = sandbox_take(n * COMPLEX, REAL);
    for (size_t j = 0; j < n; j++) {
        const double angle = 2 * M_PI * (double)j / (double)n;
        set_real(roots, 2 * j, 4 * j == n ? 0 : cos(angle));
        set_real(roots, 2 * j + 1, -sin(angle));
    }
    return (sw_step){SW_STEP_SHORT_FFT, SW_LAYOUT_POSITIONS,  n, 1, 1, n, 1, 1, hop,
                     .table = roots,    random_reals(n, REAL)};
}

static void build_round_trip(other_call *c)
{
#define LENGTH_OF(first, second) (first) * (second),
    static const size_t lengths[] = {SW_SHORT_FFTS(LENGTH_OF)};
    const size_t n = c->tidy ? 32 : ONE_OF(lengths), hop = size(c, 1, n - 1, n / 4);
    c->count = size(c, 1, 3, 8);
    const size_t samples = (c->count - 1) * hop + n;
    const size_t apart[] = {size(c, 1, 2, 1) * BUNDLE, size(c, 1, 2, 1) * BUNDLE};
    char *in = random_reals(samples * apart[0] / REAL, REAL);
    if (size(c, 0, 1, 0))
        set_real(in + between(0, samples - 1) * apart[0], between(0, 2 * REALS - 1), INFINITY);
    uint16_t *kept = (uint16_t *)sandbox_take(c->count * sizeof *kept, sizeof *kept);
    for (size_t w = 0; w < c->count; w++)
        kept[w] = (uint16_t)size(c, one_in(2) ? 0 : (1U << REALS) - 1, (1U << REALS) - 1,
                                 (1U << REALS) - 1);
    const swdft_rule_kind kind = c->variant == 3 ? SWDFT_RULE_DENOISE : c->variant;
    c->trip.rule = (sw_rule){kind, (double)between(1, 8) / 2, 0.25, random_reals(2 * n, REAL),
                             .unit = (double)size(c, 1, 2, 1)};
    if (kind == SWDFT_RULE_DENOISE && size(c, 0, 1, 0))
        draw_amounts(c, &c->trip.rule, between(0, 1) * BUNDLE);
    c->trip.there = short_fft_of(n, hop);
    c->trip.back = short_fft_of(n, hop);
    c->trip.all = (sw_round_trip){&c->trip.there,
                                  &c->trip.back,
                                  &c->trip.rule,
                                  in,
                                  random_reals(samples * apart[1] / REAL, REAL),
                                  apart[0],
                                  apart[1],
                                  c->count,
                                  kept,
                                  .checks = true};
    c->divisible = true;
    c->entry = &BACK.round_trip;
}

static sw_round_trip trip_from(const other_call *c, size_t first, sw_rule *rule)
{
    sw_round_trip t = c->trip.all;
    *rule = c->trip.rule;
    rule->amounts = rule->amounts ? rule->amounts + first * rule->amount_stride : NULL;
    t.rule = rule;
    t.samples += first * t.there->per_in * t.sample_stride;
    t.sums += first * t.there->per_in * t.sum_stride;
    t.kept += first;
    return t;
}

/* The bits of the kernels that it stands for, which have references of their own. */
static void expect_round_trip(const other_call *c)
{
    enum { LONGEST = 64, MOST_SAMPLES = 3 * LONGEST };
    static double spectrum[LONGEST * MOST_REALS], sums[MOST_SAMPLES * 2 * MOST_REALS];
    const sw_round_trip *all = &c->trip.all;
    const size_t n = all->there->inputs, hop = all->there->per_in;
    const size_t bytes = ((c->count - 1) * hop + n) * all->sum_stride;
    const sw_block block = {(char *)spectrum, 1, BUNDLE};
    memcpy(sums, all->sums, bytes);
    for (size_t w = 0; w < c->count; w++) {
        sw_rule rule;
        const sw_round_trip t = trip_from(c, w, &rule);
        sw_call call = {sw_trees_linear(t.samples, t.sample_stride, t.sample_stride),
                        sw_trees_linear(block.values, n * BUNDLE, BUNDLE), 1, .lanes = REALS};
        tested->positions->steps[SW_STEP_SHORT_FFT](t.there, &call);
        const uint16_t kept = (uint16_t)(*t.kept & BACK.finite_lanes(block.values));
        expect_bytes(t.kept, &kept, sizeof kept);
        BACK.apply(&rule, &block, n);
        BACK.keep_lanes(block.values, n, BUNDLE, kept, 1, 1);
        call.in = sw_trees_linear((char *)sums + (t.sums - all->sums), t.sum_stride, t.sum_stride);
        BACK.adjoints[SW_STEP_SHORT_FFT](t.back, &call);
    }
    for (size_t i = 0; i < bytes / REAL; i++)
        expect_real(all->sums + i * REAL, real_at(sums, i), 0);
}

static void run_round_trip(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)probe;
    sw_rule rule;
    sw_round_trip t = trip_from(c, first, &rule);
    t.windows = count;
    BACK.round_trip(&t);
}

static const char *const lanes_present[] = {"all lanes", "some lanes", NULL};

/* The arrays share a buffer, and take turns at its ends. */
static void draw_spectra(other_call *c)
{
    c->count = size(c, 1, 2 * REALS + 1, 144);
    const size_t apart = 2 * c->count + size(c, 0, 3, 0), turn = size(c, 0, REALS - 1, 0);
    char *all = random_reals((REALS - 1) * apart + 2 * c->count, REAL);
    for (size_t l = 0; l < REALS; l++)
        c->spectra[l] = c->variant && one_in(3) ? NULL : all + (l + turn) % REALS * apart * REAL;
    c->out = random_reals(2 * c->count * REALS, REAL);
}

static void build_load_spectra(other_call *c)
{
    draw_spectra(c);
    c->in = size(c, 0, 1, 0) ? c->out : NULL; /* to prefetch from */
    c->entry = &BACK.load_spectra;
}

static void expect_load_spectra(const other_call *c)
{
    reference_load_spectra(c->out, c->spectra, c->count);
}

static void run_load_spectra(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)first, (void)probe;
    BACK.load_spectra(c->out, c->spectra, count, c->in);
}

static void build_store_spectra(other_call *c)
{
    draw_spectra(c);
    c->entry = &BACK.store_spectra;
}

static void expect_store_spectra(const other_call *c)
{
    reference_store_spectra(c->out, c->spectra, c->count);
}

static void run_store_spectra(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)first, (void)probe;
    BACK.store_spectra(c->out, c->spectra, count);
}

static void build_overlap(other_call *c)
{
    sw_overlap *o = &c->overlap;
    c->count = o->lines = size(c, 1, 4, 8);
    o->window = size(c, 1, 40, 32);
    o->hop = size(c, 0, 1, 1) ? 1 : between(1, o->window);
    const size_t row = (sw_ceil_div(o->window, o->hop) - 1 + REALS) * REAL;
    o->phase_stride = row + size(c, 0, 2, 0) * REAL;
    const size_t line = (o->hop - 1) * o->phase_stride + row;
    o->line_stride = line + size(c, 0, 2, 0) * REAL;
    const size_t plane = (o->lines - 1) * o->line_stride + line;
    o->imaginary = c->variant ? plane + size(c, 0, 2, 0) * REAL : 0;
    o->out = random_reals((o->imaginary + plane) / REAL, REAL);
    o->pitch = c->variant || size(c, 0, 1, 0) ? BUNDLE : VECTOR;
    o->bundles = random_reals(o->lines * o->window * o->pitch / REAL, REAL);
    c->divisible = true;
    c->entry = &BACK.overlap;
}

static void expect_overlap(const other_call *c)
{
    reference_overlap(&c->overlap);
}

static void run_overlap(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)probe;
    sw_overlap o = c->overlap;
    o.out += first * o.line_stride;
    o.bundles += first * o.window * o.pitch;
    o.lines = count;
    BACK.overlap(&o);
}

static void build_unweave(other_call *c)
{
    sw_unweave *u = &c->unweave;
    u->count = size(c, 1, 2 * REALS + 3, 8);
    u->blocks = size(c, 1, 3, 4);
    u->stride = u->blocks * VECTOR + size(c, 0, 2, 0) * REAL;
    u->imaginary = c->variant ? u->count * u->stride : 0;
    const size_t run = u->count * (c->variant ? COMPLEX : REAL);
    u->lane_stride = run + size(c, 0, 1, 0) * VECTOR;
    u->added = 0;
    u->in = random_reals((u->imaginary + u->count * u->stride) / REAL, REAL);
    u->out = sandbox_take((u->blocks * REALS - 1) * u->lane_stride + sw_max(run, VECTOR), REAL);
    if (size(c, 0, 1, 0)) {
        u->blocks = 1;
        u->added = one_in(2) ? REALS : between(1, REALS);
        u->lane_stride = between(1, run / REAL + 2) * REAL;
        u->out =
            random_reals(((u->added - 1) * u->lane_stride + sw_round_up(run, VECTOR)) / REAL, REAL);
    }
    c->entry = &BACK.unweave;
}

static void expect_unweave(const other_call *c)
{
    reference_unweave(&c->unweave);
}

static void run_unweave(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)first, (void)count, (void)probe;
    BACK.unweave(&c->unweave);
}

static void build_join(other_call *c)
{
    sw_joining *j = &c->joining;
    *j = (sw_joining){
        .lines = size(c, 1, 3, 8), .hop = size(c, 1, 2 * REALS + 1, 8), .parts = 1 + c->variant};
    j->window = size(c, 1, REALS, sw_min(REALS, 4)) * j->hop;
    if (j->window > j->hop && size(c, 0, 1, 0))
        j->window -= between(0, j->hop - 1);
    const size_t reals = j->hop * j->parts;
    j->line_stride = (reals + 1) * VECTOR + size(c, 0, 2, 0) * REAL;
    j->pitch = c->variant || size(c, 0, 1, 0) ? BUNDLE : VECTOR;
    j->out = sandbox_take(j->lines * j->line_stride, REAL);
    j->tails = random_reals(j->lines * reals * ((j->window - 1) / j->hop), REAL);
    j->bundles =
        size(c, 0, 4, 1) ? random_reals(j->lines * j->window * j->pitch / REAL, REAL) : NULL;
    c->count = j->lines;
    c->divisible = true;
    c->entry = &BACK.join;
}

static void expect_join(const other_call *c)
{
    reference_join(&c->joining);
}

static void run_join(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)probe;
    sw_joining j = c->joining;
    j.out += first * j.line_stride;
    j.tails += first * j.hop * j.parts * ((j.window - 1) / j.hop) * REAL;
    j.bundles = j.bundles ? j.bundles + first * j.window * j.pitch : NULL;
    j.lines = count;
    BACK.join(&j);
}

static void build_divide(other_call *c)
{
    sw_quotients *q = &c->quotients;
    q->parts = 1 + c->variant;
    c->count = q->count = size(c, 1, 4 * REALS, 256);
    q->stride = size(c, 1, 2, 1) * q->parts * REAL;
    q->factor = uniform();
    q->lanes = size(c, 0, 2, 0) ? one_in(2) ? REALS : between(1, REALS) : 0;
    const bool by_sample = q->lanes && one_in(2);
    q->stride *= by_sample ? q->lanes : 1;
    q->lane_stride = by_sample ? q->parts * REAL : q->count * q->stride;
    q->lines = size(c, 1, 3, 1);
    q->line_stride =
        (sw_max(q->lanes, 1) - 1) * q->lane_stride + (q->count - 1) * q->stride + q->parts * REAL;
    q->sums_stride = q->count * q->parts * (q->lanes ? VECTOR : REAL);
    double *factors = (double *)sandbox_take(q->lines * sizeof *factors, sizeof *factors);
    for (size_t l = 0; l < q->lines; l++)
        factors[l] = uniform();
    q->line_factors = factors;
    q->sums = random_reals(q->lines * q->sums_stride / REAL, REAL);
    q->reciprocals = random_reals(q->count * q->parts, REAL);
    q->out = sandbox_take(q->lines * q->line_stride, REAL);
    c->divisible = true;
    c->entry = &BACK.divide;
}

static void expect_divide(const other_call *c)
{
    reference_divide(&c->quotients);
}

static void run_divide(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)probe;
    sw_quotients q = c->quotients;
    q.out += first * q.stride;
    q.sums += first * q.parts * (q.lanes ? VECTOR : REAL);
    q.reciprocals += first * q.parts * REAL;
    q.count = count;
    BACK.divide(&q);
}

static void build_add_runs(other_call *c)
{
    const size_t reals = size(c, 1, 70, 256), apart = size(c, 1, reals, 64);
    c->count = size(c, 1, 6, 16);
    c->runs = (sw_runs){random_reals((c->count - 1) * apart + reals, REAL),
                        random_reals(c->count * reals, REAL),
                        random_reals(reals, REAL),
                        c->count,
                        reals * REAL,
                        apart * REAL};
    c->divisible = true;
    c->entry = &BACK.add_runs;
}

static void expect_add_runs(const other_call *c)
{
    const sw_runs *r = &c->runs;
    for (size_t at = 0; at < (r->count - 1) * r->apart + r->bytes; at += REAL) {
        exact sum = real_at(r->sums + at, 0);
        for (size_t i = 0; i < r->count && i * r->apart <= at; i++) {
            const size_t own = at - i * r->apart;
            if (own < r->bytes)
                sum += real_at(r->in + i * r->bytes + own, 0) * real_at(r->weights + own, 0);
        }
        expect_real(r->sums + at, sum, (exact)r->count + 1);
    }
}

static void run_add_runs(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)probe;
    sw_runs r = c->runs;
    r.sums += first * r.apart;
    r.in += first * r.bytes;
    r.count = count;
    BACK.add_runs(&r);
}

const other_family synthesis_families[] = {
    FAMILY(apply, rules),
    {"smooth", spectra_kinds, build_smooth, expect_apply, run_apply},
    FAMILY(apply_alone, rules),
    {"smooth_alone", spectra_kinds, build_smooth_alone, expect_apply_alone, run_apply_alone},
    FAMILY(finite_lanes, only_variant),
    FAMILY(keep_lanes, only_variant),
    FAMILY(round_trip, trip_rules),
    FAMILY(load_spectra, lanes_present),
    FAMILY(store_spectra, lanes_present),
    FAMILY(overlap, kinds_of_samples),
    FAMILY(unweave, kinds_of_samples),
    FAMILY(join, kinds_of_samples),
    FAMILY(add_runs, only_variant),
    FAMILY(divide, kinds_of_samples),
};

const size_t synthesis_family_count = COUNT(synthesis_families);
