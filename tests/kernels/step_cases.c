#include "step_cases.h"

#include "extents.h"
#include "random.h"
#include "sandbox.h"

static size_t width(const rig *r)
{
    return sw_width(tested, r->step.layout);
}

/* A row's length, in whole cache lines if it is to be streamed. */
static size_t row_length(const rig *r, size_t least, size_t most)
{
    const size_t unit = r->call.destination == SW_TO_STREAMED ? SW_LINE / COMPLEX : 1;
    return sw_round_up(between(least, most), unit);
}

/* Nodes are a row only where they lie side by side. */
static size_t some_nodes(const rig *r, size_t most)
{
    return r->step.layout == SW_LAYOUT_NODES ? row_length(r, 1, most * width(r)) : between(1, most);
}

static size_t some_lanes(const rig *r, size_t most_vectors)
{
    if (r->step.layout == SW_LAYOUT_NODES)
        return 1;
    if (r->step.layout == SW_LAYOUT_POSITIONS)
        return between(1, most_vectors) * width(r);
    return row_length(r, 1, (one_in(3) ? 1 : most_vectors + 1) * width(r));
}

/* An odd radix is a prime. */
static size_t radix_for(size_t number)
{
    static const size_t radices[] = {2, 3, 4, 5, 7, 8, 11, 13, 17, 4, 8, 19, 23};
    return number % 200 == 199 ? SW_MAX_RADIX : radices[number % COUNT(radices)];
}

/* Trees that windows share, or that each has to itself. */
static void draw_hops(rig *r, bool may_share)
{
    sw_step *s = &r->step;
    s->span = s->per = s->shift = between(1, 6);
    s->per_in = between(s->per, s->per * s->inputs + 1);
    if (may_share && one_in(2)) {
        s->per = s->per_in = between(1, s->span);
        r->call.lead = one_in(2) ? s->span - s->per : 0;
    }
    if (s->inputs > 8)
        r->call.windows = between(1, 2);
}

static void mirror(sw_step *s)
{
    s->level.mirrored = true;
    s->level.rotation = 0;
    s->keep = s->inputs * s->nodes / 2 + 1;
}

static void draw_outputs(rig *r)
{
    sw_step *s = &r->step;
    s->keep = s->inputs * s->nodes;
    if (s->layout == SW_LAYOUT_BINS || one_in(2))
        return;
    if (one_in(2) && (s->layout == SW_LAYOUT_POSITIONS || s->nodes / 2 + 1 >= width(r)))
        mirror(s);
    else
        s->keep = between(1, s->keep);
}

static void draw_butterflies(rig *r, size_t radix)
{
    sw_step *s = &r->step;
    s->inputs = radix;
    s->nodes = some_nodes(r, radix > 8 ? 3 : 5);
    s->level.rotation = one_in(2) ? 0 : between(0, 3 * radix * s->nodes);
    draw_outputs(r);
    r->in_wraps = one_in(3);
}

static void level(rig *r, size_t number)
{
    draw_butterflies(r, radix_for(number));
    if (one_in(4))
        r->step.per_in = between(1, r->step.inputs + 1);
    else
        draw_hops(r, true);
    r->out_wraps = r->step.per == r->step.per_in && one_in(3);
    r->call.parts = one_in(4) ? between(1, 4) : 0;
}

static void sliding_level(rig *r, size_t number)
{
    draw_butterflies(r, number % 2 ? 4 : 8);
    r->step.per_in = 1;
    r->call.windows = one_in(20) ? SW_MAX_BURST : between(2, 9);
    if (number % 8 < 6)
        r->call.destination = number % 8 < 4 ? SW_TO_L1 : SW_TO_L2;
}

/* Nodes 0 and nodes / 2 write their outputs twice, and the same store has to win in every nest. */
static void sliding_mirrored_level(rig *r, size_t number)
{
    sliding_level(r, number);
    r->step.nodes = 2 * between(1, 3) + (r->step.layout == SW_LAYOUT_NODES ? 2 * width(r) : 0);
    r->call.lanes = some_lanes(r, 1);
    mirror(&r->step);
}

static void draw_taper(rig *r, size_t radix)
{
    sw_step *s = &r->step;
    s->inputs = radix;
    draw_hops(r, false);
    draw_outputs(r);
    s->per_in = between(1, 9);
    s->level.samples = one_in(2) ? s->inputs * s->shift : between(1, s->inputs * s->shift);
}

static void tapered_level(rig *r, size_t number)
{
    draw_taper(r, radix_for(number));
}

static void real_level(rig *r, size_t number)
{
    sw_step *s = &r->step;
    if (s->kind == SW_STEP_TAPERED_LEVEL) {
        draw_taper(r, number % 2 ? 4 : 8);
    } else {
        s->inputs = number % 2 ? 4 : 8;
        draw_hops(r, true);
        r->out_wraps = s->per == s->per_in && one_in(3);
    }
    s->real = true;
    mirror(s);
}

static void short_fft(rig *r, size_t number)
{
#define LENGTH_OF(first, second) (first) * (second),
    static const size_t lengths[] = {SW_SHORT_FFTS(LENGTH_OF)};
    sw_step *s = &r->step;
    s->inputs = s->keep = lengths[number / 2 % COUNT(lengths)];
    s->span = s->per = s->shift = one_in(2) ? 1 : between(2, 3);
    s->per_in = one_in(3) ? s->inputs * s->per : between(1, s->inputs * s->per);
    r->call.windows = between(1, 2);
    s->real = number % 2;
    if (s->real)
        mirror(s);
}

static void transposed_level(rig *r, size_t number)
{
    sw_step *s = &r->step;
    s->inputs = s->keep = number % 2 && width(r) <= 4 ? 4 : 8;
    s->real = number / 2 % 2;
    const bool tapered = number / 4 % 2;
    draw_hops(r, !s->real && !tapered);
    if (s->per == s->span && one_in(2))
        s->span = s->per = s->shift = between(1, 3 * width(r));
    s->level.samples = tapered ? s->inputs * s->shift * (s->real ? 2 : 1) : 0;
}

static void matrix(rig *r, size_t number)
{
    sw_step *s = &r->step;
    const size_t terms = number / 2 % (SW_SHORT_MATRIX + 2) + 1;
    s->inputs = terms <= SW_SHORT_MATRIX ? terms : between(terms, 90);
    s->real = number % 2;
    s->keep = some_nodes(r, 3);
    if (one_in(2))
        draw_hops(r, true);
}

static void symmetric_matrix(rig *r, size_t number)
{
    r->step.inputs = number % 4 ? between(1, 20) : between(60, 140);
    r->step.keep = between(1, 14);
    r->call.windows = between(1, 3);
}

static void taper(rig *r, size_t number)
{
    sw_step *s = &r->step;
    s->real =
        s->layout == SW_LAYOUT_NODES && (s->kind == SW_STEP_TAPER ? number % 2 : number % 4 == 2);
    s->span = s->per = s->keep = some_nodes(r, 8);
    s->inputs = one_in(2) ? s->keep : between(1, s->keep);
}

static void chirp(rig *r, size_t number)
{
    taper(r, number);
    r->step.chirp.conjugate = number % 2;
    if (one_in(3))
        r->step.span = r->step.per = 1;
}

static void taps(rig *r, size_t number)
{
    static const sw_edge edges[] = {SW_EDGE_CYCLIC, SW_EDGE_MIRRORED, SW_EDGE_HALO};
    sw_step *s = &r->step;
    const size_t reach = s->taps.reach = number % SW_MAX_REACH + 1;
    s->taps.edge = edges[number / SW_MAX_REACH % COUNT(edges)];
    s->taps.apart = s->taps.edge == SW_EDGE_HALO ? between(1, 5) : 1;
    s->keep = some_nodes(r, 7);
    s->per_in = 1;
    if (s->taps.edge == SW_EDGE_HALO) {
        s->nodes = s->keep + 2 * reach * s->taps.apart;
    } else if (s->taps.edge == SW_EDGE_MIRRORED) {
        s->keep = sw_max(s->keep, reach + 1);
        s->nodes = 2 * (s->keep - 1) + between(0, 1);
    } else {
        s->nodes = sw_max(s->keep + (one_in(3) ? between(1, 3) : 0), reach);
    }
    r->call.lanes = some_lanes(r, 9);
    r->in_place = one_in(2);
}

static void unpair(rig *r, size_t number)
{
    r->step.nodes = 2 * width(r) + number % (6 * width(r));
    r->step.keep = r->step.nodes + 1;
    r->step.per_in = 1;
}

static void draw_block(rig *r, size_t number, size_t longest)
{
    sw_step *s = &r->step;
    s->scan.compensated = number % 2;
    s->scan.real_values = !s->scan.compensated && one_in(2);
    s->real = s->scan.real_values && s->layout == SW_LAYOUT_NODES && one_in(2);
    s->per_in = number / 2 % 2 ? between(2, 5) : 1;
    r->steady = number % 16 == 1;
    s->inputs = r->steady ? 600 : between(1, longest);
    s->keep = some_nodes(r, r->steady ? 1 : 9);
    r->scan.first = between(0, r->steady ? 20 : s->inputs - 1);
}

static void scan(rig *r, size_t number)
{
    draw_block(r, number, 40);
    sw_scan *at = &r->scan;
    const size_t n = r->step.inputs, hop = r->step.per_in;
    r->step.scan.middle = !r->step.scan.compensated && one_in(2) ? n + between(1, 30) : 0;
    at->top = one_in(2) ? n : between(at->first + 1, n);
    at->reached = at->first && one_in(2) ? n + between(0, at->first - 1) : n;
    r->call.windows = sw_min(between(1, r->steady ? 2 : 2 * SW_SCAN_SEGMENT),
                             sw_min(sw_ceil_div(at->top - at->first, hop), SW_SCAN_SEGMENT));
}

static void checkpoints(rig *r, size_t number)
{
    draw_block(r, number, 100);
    r->step.per_in *= between(1, SW_SCAN_SEGMENT);
    const size_t most = sw_ceil_div(r->step.inputs - r->scan.first, r->step.per_in);
    r->call.windows = between(1, sw_min(most, 4));
}

/* Here a radix need not be prime. */
static void moments(rig *r, size_t number)
{
    sw_step *s = &r->step;
    s->nodes = 1 + number % 2;
    s->keep = 2;
    s->inputs = number / 2 % 2 ? radix_for(number / 4) : between(2, one_in(4) ? 200 : 9);
    draw_hops(r, true);
}

static void moments_at_once(rig *r, size_t number)
{
    (void)number;
    r->step.keep = 2;
    r->step.inputs = between(20, 700);
    r->call.windows = between(1, 2);
}

const step_family step_families[] = {
    {"level", SW_STEP_LEVEL, IN_LANES, 480, level},
    {"sliding level", SW_STEP_LEVEL, IN_LANES, 120, sliding_level},
    {"joined level", SW_STEP_JOINED_LEVEL, IN_NODES | IN_BINS, 480, level},
    {"sliding joined level", SW_STEP_JOINED_LEVEL, IN_NODES | IN_BINS, 120, sliding_level},
    {"sliding mirrored level", SW_STEP_LEVEL, IN_POSITIONS, 40, sliding_mirrored_level},
    {"sliding mirrored level", SW_STEP_JOINED_LEVEL, IN_NODES, 40, sliding_mirrored_level},
    {"tapered level", SW_STEP_TAPERED_LEVEL, IN_LANES, 190, tapered_level},
    {"real level", SW_STEP_LEVEL, IN_POSITIONS, 60, real_level},
    {"real tapered level", SW_STEP_TAPERED_LEVEL, IN_POSITIONS, 60, real_level},
    {"short FFT", SW_STEP_SHORT_FFT, IN_POSITIONS, 96, short_fft},
    {"transposed level", SW_STEP_TRANSPOSED_LEVEL, IN_NODES, 160, transposed_level},
    {"matrix", SW_STEP_MATRIX, IN_NODES, 400, matrix},
    {"symmetric matrix", SW_STEP_SYMMETRIC_MATRIX, IN_LANES, 100, symmetric_matrix},
    {"taper", SW_STEP_TAPER, IN_ALL, 80, taper},
    {"chirp", SW_STEP_CHIRP, IN_ALL, 80, chirp},
    {"taps", SW_STEP_TAPS, IN_ALL, 180, taps},
    {"unpair", SW_STEP_UNPAIR, IN_NODES, 60, unpair},
    {"scan", SW_STEP_SCAN, IN_ALL, 100, scan},
    {"checkpoints", SW_STEP_CHECKPOINTS, IN_ALL, 50, checkpoints},
    {"moments", SW_STEP_MOMENTS, IN_ALL, 60, moments},
    {"moments at once", SW_STEP_MOMENTS, IN_NODES, 60, moments_at_once},
};

const size_t step_family_count = COUNT(step_families);

rig draw_step(const step_family *family, const sw_kernels *kernels, sw_layout layout, size_t number)
{
    sandbox_open(kernels, false);
    rig r = {.step = {family->kind, layout, .inputs = 1, .shift = 1, .nodes = 1, .keep = 1,
                      .span = 1, .per = 1}};
    r.step.per_in = one_in(2) ? 1 : between(2, 9);
    r.call.destination = (sw_destination)between(SW_TO_L1, SW_TO_STREAMED);
    r.call.windows = between(1, 6);
    r.call.lanes = some_lanes(&r, 2);
    /* Prefetches may go anywhere. */
    r.call.fetch_step = layout == SW_LAYOUT_NODES && one_in(2) ? between(1, 100) : 0;
    family->draw(&r, number);
    r.call.powers = layout == SW_LAYOUT_POSITIONS && sw_step_gives_powers(&r.step) && one_in(3);
    return r;
}

bool draw_adjoint(rig *r)
{
    sw_step *s = &r->step;
    r->adjoint = true;
    if (s->layout == SW_LAYOUT_NODES || !*rig_entry(r))
        return false;
    r->call.lanes = sw_round_up(r->call.lanes, width(r));
    const bool real = s->real;
    s->real = false;
    r->in_wraps = r->out_wraps = r->call.powers = false;
    r->call.parts = 0;
    r->call.destination = SW_TO_L1;
    r->call.fetch = one_in(2) ? (const char *)tested : NULL;
    const bool tapers = s->kind == SW_STEP_TAPERED_LEVEL;
    if (is_level(s) || tapers) {
        if (!s->level.mirrored)
            s->keep = s->inputs * s->nodes;
        if (s->per == s->span && !r->call.lead && one_in(3))
            s->per_in = s->inputs * s->per;
        /* An adjoint that sets its inputs has no padding to fold onto the last sample. */
        if (tapers && sw_adjoint_sets(s))
            s->level.samples = s->per_in;
        /* The end of a pass has only the trees that further windows would have shared. */
        if (r->call.lead && one_in(3))
            r->call.windows = 0;
    }
    if (real)
        s->level.real_result = true;
    if (scans(s)) {
        s->scan.real_values &= s->layout == SW_LAYOUT_POSITIONS;
        r->scan.top = r->scan.reached = s->inputs;
        r->call.windows = between(1, sw_min(sw_ceil_div(s->inputs - r->scan.first, s->per_in), 40));
        r->steady = false;
    }
    return true;
}
