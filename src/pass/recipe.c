#include "pass/recipe.h"

#include "pass/chirp_filter.h"
#include "pass/scan.h"
#include "pass/step_types.h"

#include <math.h>
#include <string.h>

#define LONGEST_FIRST_LEVEL 64 /* across nodes, unless a prime factor is longer */
#define LONGEST_JOINED_ROW 64  /* in vectors */
#define LONGEST_PLAIN_SCAN 512 /* beyond it, plain sums lose four times what an FFT does */
#define LONGEST_PLAIN_MOMENT 64
/* Across nodes, vectors along a window find its moments faster than a tree of single values, if it
 * is so long and overlaps no more others. */
#define LEAST_MOMENTS_AT_ONCE 512
#define MOMENTS_OVERLAP 32
/* Two FFTs and the three products of Bluestein's algorithm. Levels divide by 3 or more. */
#define MOST_STEPS (2 * 48 + 3)

#define CALL_COST 100.0
#define SHORT_RUN 96 /* windows, over which a scan's start has to pay */

/* Steps without their tables. */
typedef struct recipe {
    swdft_method method;
    size_t count;
    double steady, restart;
    sw_step steps[MOST_STEPS];
} recipe;

typedef struct draft {
    const sw_pass *pass;
    const sw_dft *dft;
    bool real_values; /* of the samples */
    bool real;        /* and a kernel can take them without their imaginary parts */
    recipe recipe, best;
} draft;

bool sw_has_levels(size_t n)
{
    for (size_t p = 2; p <= SW_MAX_RADIX; p++)
        while (n % p == 0)
            n /= p;
    return n == 1;
}

const char *sw_method_obstacle(const sw_dft *dft, swdft_method method)
{
    if (method != SWDFT_METHOD_TREE && method != SWDFT_METHOD_SCAN)
        return NULL;
    if (dft->taper != SWDFT_TAPER_NONE && !sw_taper_reach(dft->taper))
        return "its taper is not a cosine sum";
    if (method == SWDFT_METHOD_SCAN)
        return NULL;
    if (!dft->grid || dft->points)
        return "it has chosen frequencies";
    if (dft->grid != dft->window)
        return "its nfft differs from its window";
    if (!sw_has_levels(dft->window))
        return "its window has a prime factor above 127";
    return NULL;
}

/* The radix of the next level. Early levels have few nodes, so the costly radices go first. */
static size_t next_radix(size_t n)
{
    const size_t twos = (size_t)__builtin_ctzll(n);
    size_t largest = 1;
    for (size_t p = 3, odd = n >> twos; odd > 1; p += 2)
        for (; odd % p == 0; odd /= p)
            largest = p;
    if (largest > 3)
        return largest;
    if (twos % 2)
        return twos == 1 ? 2 : 8;
    return largest == 3 ? 3 : 4;
}

static bool across_nodes(const draft *d)
{
    return d->pass->layout == SW_LAYOUT_NODES;
}

static double cost_of(const draft *d, const sw_step *step)
{
    return sw_type_of(step)->cost(d->pass, step);
}

static sw_step as_level(const sw_pass *pass, sw_step step, sw_step_kind kind)
{
    step.kind = kind;
    step.level.lanes = pass->lanes;
    step.level.slides = sw_level_can_slide(pass, &step);
    return step;
}

/* A joined last level wastes no slots on rows that end inside a vector, but needs a table that
 * grows with the lanes. */
static sw_step best_level(const draft *d, sw_step step)
{
    const sw_pass *pass = d->pass;
    const size_t width = sw_pass_width(pass);
    const sw_step joined = as_level(pass, step, SW_STEP_JOINED_LEVEL);
    const sw_step plain = as_level(pass, step, SW_STEP_LEVEL);
    const bool may_join = !pass->by_rows && step.shift == 1 && step.nodes > 1 &&
                          pass->lanes % width && pass->lanes < LONGEST_JOINED_ROW * width;
    return across_nodes(d) || (may_join && cost_of(d, &joined) < cost_of(d, &plain)) ? joined
                                                                                     : plain;
}

static void begin(draft *d, swdft_method method)
{
    d->recipe.method = method;
    d->recipe.count = 0;
    d->recipe.steady = d->recipe.restart = 0;
}

static void add(draft *d, sw_step step, bool shared)
{
    recipe *r = &d->recipe;
    step.layout = d->pass->layout;
    step.per = shared ? sw_min(step.span, d->pass->hop) : step.span;
    step.per_in = r->count ? r->steps[r->count - 1].per : d->pass->hop;
    if (step.kind == SW_STEP_LEVEL)
        step = best_level(d, step);
    if (d->pass->adjoint && !r->count &&
        (step.kind == SW_STEP_LEVEL || step.kind == SW_STEP_TAPERED_LEVEL))
        step.level.real_result = step.level.mirrored && step.inputs % 4 == 0;
    const double cost = cost_of(d, &step);
    const bool copies = step.kind == SW_STEP_TAPER || step.kind == SW_STEP_CHIRP;
    r->steady += copies ? cost : cost * (double)step.per;
    r->restart += CALL_COST + cost * (double)(step.span - step.per);
    if (step.kind == SW_STEP_SCAN)
        r->restart += cost * (double)(step.inputs - step.per_in) / (double)step.per_in / 3;
    r->steps[r->count++] = step;
}

/* For a step that makes one tree of `keep` nodes for each window. */
static sw_step once(sw_step_kind kind, size_t inputs, size_t nodes, size_t keep)
{
    return (sw_step){kind, .inputs = inputs, .shift = 1, .nodes = nodes, .keep = keep, .span = 1};
}

/* For one that weighs `inputs` samples, and leaves `keep`. */
static sw_step weighing(sw_step_kind kind, size_t inputs, size_t keep)
{
    sw_step step = once(kind, inputs, 1, keep);
    step.span = keep;
    return step;
}

static void add_taps(draft *d, size_t nodes, size_t apart, sw_edge edge)
{
    sw_step taps = once(SW_STEP_TAPS, 1, nodes, d->dft->bins);
    taps.taps.reach = sw_taper_reach(d->dft->taper);
    taps.taps.apart = apart;
    taps.taps.edge = edge;
    if (taps.taps.reach)
        add(d, taps, false);
}

static void finish(draft *d)
{
    if (d->recipe.steady < d->best.steady)
        memcpy(&d->best, &d->recipe, offsetof(recipe, steps) + d->recipe.count * sizeof(sw_step));
}

/* The shape of a tree or an FFT. With keep below the length, it is pruned to the first bins. */
typedef struct levels {
    size_t length, keep, rotation;
    bool shared, real, half, tapered, chirped;
    bool paired;        /* it takes real samples in pairs, on half the grid */
    bool transposed;    /* the first level across nodes, which is otherwise a matrix */
    size_t first, last; /* radices; 1 leaves them to next_radix */
} levels;

static size_t radix_after(levels shape, size_t nodes)
{
    const size_t rest = shape.length / nodes;
    return nodes == 1 && shape.first > 1 ? shape.first
           : rest == shape.last          ? rest
                                         : next_radix(rest / shape.last);
}

/* The window must fill the grid, and its trees be whole or halves. */
static bool starts_short(const draft *d, levels shape)
{
    return d->pass->layout == SW_LAYOUT_POSITIONS && !shape.shared && !shape.transposed &&
           !shape.chirped && shape.length == d->dft->window && sw_short_fft_radix(shape.first) &&
           shape.rotation % shape.first == 0 && (shape.half || shape.keep >= shape.first);
}

/* For a level that reads so many nodes. Across nodes, it has to save vectors by it. */
static bool is_mirrored(const draft *d, levels shape, size_t nodes)
{
    const size_t width = sw_pass_width(d->pass), half = nodes / 2 + 1;
    return shape.half && (!across_nodes(d) ||
                          (half >= width && sw_ceil_div(half, width) < sw_ceil_div(nodes, width)));
}

static sw_step first_level(const draft *d, levels shape, sw_step step)
{
    step.real = across_nodes(d) ? shape.real
                                : step.level.mirrored && step.inputs % 4 == 0 && !d->pass->adjoint;
    step.level.samples = shape.tapered ? d->dft->window : 0;
    if (starts_short(d, shape)) {
        step.kind = SW_STEP_SHORT_FFT;
        step.level.real_result = step.level.mirrored && d->pass->adjoint;
    } else if (!across_nodes(d)) {
        step.kind = shape.tapered ? SW_STEP_TAPERED_LEVEL : SW_STEP_LEVEL;
    } else if (shape.transposed) {
        step.kind = SW_STEP_TRANSPOSED_LEVEL;
    } else {
        step.kind = SW_STEP_MATRIX;
        step.matrix.is_whole_pass = false;
        step.matrix.rotation = shape.rotation;
        if (is_mirrored(d, shape, step.inputs))
            step.keep = step.inputs / 2 + 1;
    }
    return step;
}

static void add_levels(draft *d, levels shape)
{
    for (size_t nodes = 1; nodes < shape.length;) {
        sw_step step = {SW_STEP_LEVEL, .inputs = radix_after(shape, nodes), .nodes = nodes};
        step.level.rotation = shape.rotation;
        step.level.mirrored = is_mirrored(d, shape, nodes);
        nodes *= step.inputs;
        step.span = step.shift = shape.length / nodes;
        step.keep = step.level.mirrored ? nodes / 2 + 1 : sw_min(nodes, shape.keep);
        add(d, step.nodes == 1 ? first_level(d, shape, step) : step, shape.shared);
    }
}

static bool can_start(const draft *d, levels shape)
{
    const size_t first = shape.first;
    if (starts_short(d, shape))
        return true;
    if (!across_nodes(d))
        return !shape.transposed &&
               (first == 1 || (first == 8 && d->pass->layout == SW_LAYOUT_POSITIONS));
    if (shape.transposed)
        return (first == 4 || first == 8) && first >= sw_pass_width(d->pass) &&
               shape.rotation % first == 0;
    return first > 1 && (first <= LONGEST_FIRST_LEVEL || first == next_radix(shape.length));
}

/* With every first and last level that may be the best. */
static void try_shapes(draft *d, levels shape, void (*try_shape)(draft *, levels))
{
    static const size_t lasts[] = {1, 3, 4, 5, 7, 8}, count = sizeof lasts / sizeof *lasts;
    for (shape.first = 1; shape.first <= sw_min(shape.length, SW_MAX_RADIX); shape.first++) {
        for (size_t i = 0; shape.length % shape.first == 0 && i < 2 * count; i++) {
            shape.last = lasts[i % count];
            shape.transposed = i >= count;
            if (shape.length / shape.first % shape.last == 0 && can_start(d, shape))
                try_shape(d, shape);
        }
    }
}

static void try_tree(draft *d, levels tree)
{
    if (tree.transposed && tree.real)
        return;
    begin(d, SWDFT_METHOD_TREE);
    add_levels(d, tree);
    if (tree.half || tree.keep == tree.length)
        add_taps(d, tree.length, 1, tree.half ? SW_EDGE_MIRRORED : SW_EDGE_CYCLIC);
    else
        add_taps(d, tree.keep, 1, SW_EDGE_HALO);
    finish(d);
}

static void try_trees(draft *d)
{
    const sw_dft *s = d->dft;
    const size_t reach = sw_taper_reach(s->taper);
    levels tree = {s->window, s->window, s->rotation, .shared = true, .real = d->real};
    /* Mirrored taps need their neighbours inside the half that is kept. */
    tree.half = s->half && (!reach || s->window >= (d->pass->adjoint ? 2 * reach : 8));
    if (d->pass->adjoint && s->half && !tree.half)
        return;
    if (tree.half) {
        tree.keep = s->bins;
    } else if (!s->half && s->bins + 2 * reach < s->window) {
        tree.keep = s->bins + 2 * reach;
        tree.rotation += reach;
    }
    try_shapes(d, tree, try_tree);
}

/* In single precision a flat window is done again in double. */
static size_t longest_plain(const draft *d)
{
    return d->dft->longest_plain && !sw_is_single(d->pass->kernels) ? d->dft->longest_plain
                                                                    : LONGEST_PLAIN_SCAN;
}

static void add_taper(draft *d, bool real)
{
    sw_step taper = weighing(SW_STEP_TAPER, d->dft->window, d->dft->grid);
    taper.real = real;
    add(d, taper, false);
}

static void try_fft(draft *d, levels fft)
{
    const sw_dft *s = d->dft;
    if (across_nodes(d) && fft.real && fft.transposed != fft.paired)
        return;
    begin(d, SWDFT_METHOD_DIRECT);
    /* A first level without twiddles can apply the taper as it loads. */
    const bool can_taper = (!across_nodes(d) || (fft.transposed && s->grid == s->window)) &&
                           s->rotation % radix_after(fft, 1) == 0;
    fft.tapered = can_taper && !sw_dft_is_plain(s);
    if (!sw_dft_is_plain(s) && !can_taper)
        add_taper(d, fft.real);
    add_levels(d, fft);
    if (fft.paired)
        add(d, once(SW_STEP_UNPAIR, 1, fft.length, s->bins), false);
    finish(d);
}

static void try_bluestein(draft *d, levels fft)
{
    const sw_dft s = fft.paired ? sw_dft_of_pairs(d->dft) : *d->dft;
    sw_step first = weighing(SW_STEP_CHIRP, s.window, fft.length);
    sw_step product = weighing(SW_STEP_CHIRP, fft.length, fft.length);
    sw_step last = once(SW_STEP_CHIRP, s.bins, 1, s.bins);
    product.chirp.conjugate = last.chirp.conjugate = true;
    begin(d, SWDFT_METHOD_DIRECT);
    if (fft.paired)
        add_taper(d, true);
    first.real = d->real && !fft.paired;
    add(d, first, false);
    add_levels(d, fft);
    add(d, product, false);
    add_levels(d, fft);
    add(d, last, false);
    if (fft.paired)
        add(d, once(SW_STEP_UNPAIR, 1, s.bins, d->dft->bins), false);
    finish(d);
}

static void try_matrix(draft *d)
{
    const sw_dft *s = d->dft;
    sw_step matrix =
        once(across_nodes(d) ? SW_STEP_MATRIX : SW_STEP_SYMMETRIC_MATRIX, s->window, 1, s->bins);
    /* Pairing the frequencies takes time, and can at best halve them. */
    matrix.symmetric.frequencies = across_nodes(d) ? 0 : s->bins / 2;
    if (!across_nodes(d) && cost_of(d, &matrix) > 2 * d->best.steady)
        return;
    if (across_nodes(d)) {
        matrix.real = d->real;
        matrix.matrix.is_whole_pass = true;
    } else {
        matrix.symmetric.frequencies = sw_pair_frequencies(s, sw_epsilon(d->pass->kernels), NULL);
    }
    begin(d, SWDFT_METHOD_DIRECT);
    add(d, matrix, false);
    finish(d);
}

static void try_chirps(draft *d, bool paired)
{
    const sw_dft s = paired ? sw_dft_of_pairs(d->dft) : *d->dft;
    for (size_t odd_part = 1; odd_part <= 5; odd_part += 2) {
        size_t length = 8 * odd_part;
        while (length < s.window + s.bins - 1)
            length *= 2;
        try_shapes(d, (levels){.length = length, .keep = length, .chirped = true, .paired = paired},
                   try_bluestein);
    }
}

static void try_direct(draft *d)
{
    const sw_dft *s = d->dft;
    const size_t grid = s->points ? 0 : s->grid;
    const bool may_pair = d->real && s->half && grid % 2 == 0 && grid >= 4 * sw_pass_width(d->pass);
    if (grid > 1 && sw_has_levels(grid)) {
        try_shapes(d, (levels){grid, s->bins, s->rotation, .real = d->real, .half = s->half},
                   try_fft);
        if (may_pair)
            try_shapes(d, (levels){grid / 2, grid / 2, .real = true, .paired = true}, try_fft);
    }
    /* Two FFTs cannot beat a shorter one with small radices. */
    const bool chirps =
        grid > 32 && (grid > s->window || !sw_has_levels(grid) || next_radix(grid) > 8);
    if (chirps)
        try_chirps(d, false);
    if (chirps && may_pair)
        try_chirps(d, true);
    try_matrix(d);
}

/* The pass that gives a scan the sum of its middle. */
typedef struct middle {
    sw_pass pass;
    sw_dft dft;
    draft draft;
} middle;

static void draft_middle(middle *m, const draft *d, const sw_step *scan)
{
    const sw_dft *s = d->dft;
    const size_t samples = scan->scan.middle, halo = (scan->keep - s->bins) / 2;
    m->pass = (sw_pass){d->pass->kernels,           d->pass->layout, d->pass->axis,
                        .lanes = d->pass->lanes,    .hop = samples,  .by_rows = true,
                        .adjoint = d->pass->adjoint};
    m->dft = (sw_dft){samples,
                      samples,
                      s->grid,
                      .spacing = 1,
                      .bins = scan->keep,
                      .rotation = (s->rotation + halo) % s->grid,
                      .half = s->half && d->real && !halo};
    m->draft.pass = &m->pass;
    m->draft.dft = &m->dft;
    m->draft.real_values = m->draft.real = d->real;
    m->draft.best.steady = INFINITY;
    /* Bluestein's algorithm takes any run of the grid, and so also the halo of the taps. An adjoint
     * has no pruned levels. */
    if (halo || (d->pass->adjoint && scan->keep < s->grid))
        try_chirps(&m->draft, false);
    else
        try_direct(&m->draft);
}

/* Returns the work of a short run of windows. */
static double add_scan(draft *d, size_t block)
{
    const sw_dft *s = d->dft;
    const size_t apart = sw_scan_apart(s);
    /* Without a halo, the middle is an ordinary real transform. */
    const bool mirrored =
        s->half && d->real && s->grid == s->window && !s->points && block < s->window;
    const size_t halo = mirrored ? 0 : sw_mul(2 * sw_taper_reach(s->taper), apart);
    sw_step scan = once(SW_STEP_SCAN, block, 1, sw_add(s->bins, halo));
    scan.scan.middle = s->window - block;
    scan.scan.compensated = !scan.scan.middle && block > longest_plain(d);
    scan.scan.real_values = d->real_values && !scan.scan.compensated;
    scan.real = scan.scan.real_values && d->real;
    begin(d, SWDFT_METHOD_SCAN);
    if (sw_scan_may_cut(s) && scan.scan.middle) {
        middle m;
        draft_middle(&m, d, &scan);
        d->recipe.steady = m.draft.best.steady * (double)d->pass->hop / (double)block;
        d->recipe.restart = m.draft.best.steady + m.draft.best.restart;
    }
    add(d, scan, false);
    /* A sample goes into three of a scan's sums, and into a fourth for its piece. */
    if (!sw_scan_may_cut(s) && scan.scan.middle) {
        d->recipe.restart += d->recipe.steady / 3 * (double)scan.scan.middle / (double)d->pass->hop;
        d->recipe.steady *= 4.0 / 3;
    }
    add_taps(d, mirrored ? s->window : scan.keep, apart,
             mirrored ? SW_EDGE_MIRRORED : SW_EDGE_HALO);
    return d->recipe.restart + SHORT_RUN * d->recipe.steady;
}

static void try_scan(draft *d)
{
    const sw_dft *s = d->dft;
    const size_t block = sw_round_up(SW_SHORT_BLOCK, d->pass->hop);
    const bool may_cut = !s->scan_block && sw_scan_may_cut(s) && s->window > 2 * block;
    const double cut = may_cut ? add_scan(d, block) : INFINITY;
    const size_t uncut = s->scan_block ? s->scan_block
                         : d->pass->adjoint
                             ? s->window
                             : sw_scan_block_without_fft(s, d->pass->hop, longest_plain(d));
    if (cut < add_scan(d, uncut))
        add_scan(d, block);
    finish(d);
}

/* What no other window shares needs no levels, as long as a plain sum keeps its digits. */
static void try_moments(draft *d)
{
    const size_t n = d->dft->window;
    const bool at_once =
        across_nodes(d) && n >= LEAST_MOMENTS_AT_ONCE && n / MOMENTS_OVERLAP <= d->pass->hop;
    begin(d, SWDFT_METHOD_TREE);
    for (size_t rest = n; rest > 1;) {
        const size_t radix =
            at_once || rest <= sw_min(d->pass->hop, LONGEST_PLAIN_MOMENT) ? rest : next_radix(rest);
        sw_step step = once(SW_STEP_MOMENTS, radix, d->recipe.count ? 2 : 1, 2);
        step.span = step.shift = rest /= radix;
        add(d, step, true);
    }
    finish(d);
}

static void choose(draft *d, const sw_pass *pass, const sw_dft *dft, bool real)
{
    const swdft_method method = dft->method;
    const bool any = method == SWDFT_METHOD_AUTO;
    d->pass = pass;
    d->dft = dft;
    d->real_values = real && (!pass->adjoint || dft->half);
    d->real = real && across_nodes(d);
    d->best.steady = INFINITY;
    if (dft->moments) {
        try_moments(d);
        return;
    }
    if (sw_dft_is_batch(dft)) {
        begin(d, SWDFT_METHOD_DIRECT);
        add(d, weighing(SW_STEP_TAPER, 1, 1), false);
        finish(d);
        return;
    }
    if ((any || method == SWDFT_METHOD_TREE) && !sw_method_obstacle(dft, SWDFT_METHOD_TREE))
        try_trees(d);
    if (((any && !dft->shuns_scan) || method == SWDFT_METHOD_SCAN) &&
        !sw_method_obstacle(dft, SWDFT_METHOD_SCAN))
        try_scan(d);
    if (any || method == SWDFT_METHOD_DIRECT || d->best.steady == INFINITY)
        try_direct(d);
}

double sw_pass_cost(const sw_pass *pass, const sw_dft *dft, bool real)
{
    draft d;
    choose(&d, pass, dft, real);
    return d.best.steady;
}

static bool fill_tables(const sw_builder *b, sw_step *steps)
{
    for (sw_step *step = steps; step < steps + b->pass->step_count; step++) {
        if (!sw_type_of(step)->fill(b, step) && !b->arena->sketches)
            return false;
        if (!sw_is_chirp_filter(step))
            continue;
        if (!b->arena->sketches && !sw_chirp_filter_fill(b, step, sw_pass_build))
            return false;
        /* The second FFT has the levels of the first, and shares their tables. */
        size_t count = 0;
        while (step[count + 1].kind != SW_STEP_CHIRP)
            count++;
        memcpy(step + 1, step - count, count * sizeof *step);
        step += count;
    }
    return true;
}

static bool follow(const recipe *r, sw_pass *pass, const sw_dft *dft, sw_arena *arena)
{
    pass->window = dft->window;
    pass->bins = dft->bins;
    pass->half_of = dft->half ? dft->grid : 0;
    pass->method = r->method;
    pass->steady = r->steady;
    pass->restart = r->restart;
    pass->step_count = r->count;
    pass->steps = sw_arena_take(arena, pass->step_count, sizeof *pass->steps);
    pass->shelves =
        pass->steps ? sw_arena_take(arena, pass->step_count, sizeof *pass->shelves) : NULL;
    if (!pass->shelves)
        return false;
    memcpy(pass->steps, r->steps, pass->step_count * sizeof *pass->steps);
    return fill_tables(&(sw_builder){pass, dft, arena}, pass->steps);
}

static bool follow_middle(const draft *d, sw_pass *pass, sw_arena *arena)
{
    middle m;
    draft_middle(&m, d, pass->steps);
    if (!(pass->inner = sw_arena_take(arena, 1, sizeof *pass->inner)))
        return false;
    *pass->inner = m.pass;
    return follow(&m.draft.best, pass->inner, &m.dft, arena);
}

/* See scan.h. A direct pass takes real samples as they are, and Kahan sums do not. */
static bool wants_opening(const draft *d)
{
    const sw_dft *s = d->dft;
    return d->best.method == SWDFT_METHOD_SCAN && s->method == SWDFT_METHOD_AUTO && s->grid &&
           !s->points && d->pass->layout != SW_LAYOUT_POSITIONS && !d->pass->adjoint &&
           d->pass->hop < s->window && !d->best.steps->scan.compensated;
}

static bool follow_opening(draft *d, sw_pass *pass, sw_arena *arena)
{
    d->best.steady = INFINITY;
    try_direct(d);
    return follow(&d->best, pass, d->dft, arena);
}

bool sw_pass_build(sw_pass *pass, const sw_dft *dft, bool real, sw_arena *arena)
{
    const sw_pass given = *pass;
    draft d = {0};
    choose(&d, pass, dft, real);
    const bool opens = wants_opening(&d);
    if (opens && pass->only_opens)
        return follow_opening(&d, pass, arena);
    if (!follow(&d.best, pass, dft, arena) ||
        (pass->method == SWDFT_METHOD_SCAN && pass->steps->scan.middle && sw_scan_may_cut(dft) &&
         !follow_middle(&d, pass, arena)))
        return false;
    if (!opens)
        return true;
    if (!(pass->opening = sw_arena_take(arena, 1, sizeof *pass->opening)))
        return false;
    *pass->opening = given;
    return follow_opening(&d, pass->opening, arena);
}
