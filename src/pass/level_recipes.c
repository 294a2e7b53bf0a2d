#include "pass/level_recipes.h"

#include "pass/steps.h"

#define LONGEST_FIRST_LEVEL 64 /* across nodes, unless a prime factor is longer */
#define LONGEST_PLAIN_MOMENT 64
/* Across nodes, vectors along a window find its moments faster than a tree of single values, if it
 * is so long and overlaps no more others. */
#define LEAST_MOMENTS_AT_ONCE 512
#define MOMENTS_OVERLAP 32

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
static bool starts_short(const sw_draft *d, levels shape)
{
    return d->pass->layout == SW_LAYOUT_POSITIONS && !shape.shared && !shape.transposed &&
           !shape.chirped && shape.length == d->dft->window && sw_short_fft_radix(shape.first) &&
           shape.rotation % shape.first == 0 && (shape.half || shape.keep >= shape.first);
}

/* For a level that reads so many nodes. Across nodes, it has to save vectors by it. */
static bool is_mirrored(const sw_draft *d, levels shape, size_t nodes)
{
    const size_t width = sw_pass_width(d->pass), half = nodes / 2 + 1;
    return shape.half && (!sw_across_nodes(d) ||
                          (half >= width && sw_ceil_div(half, width) < sw_ceil_div(nodes, width)));
}

static sw_step first_level(const sw_draft *d, levels shape, sw_step step)
{
    step.real = sw_across_nodes(d)
                    ? shape.real
                    : step.level.mirrored && step.inputs % 4 == 0 && !d->pass->adjoint;
    step.level.samples = shape.tapered ? d->dft->window : 0;
    if (starts_short(d, shape)) {
        step.kind = SW_STEP_SHORT_FFT;
        step.level.real_result = step.level.mirrored && d->pass->adjoint;
    } else if (!sw_across_nodes(d)) {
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

static void add_levels(sw_draft *d, levels shape)
{
    for (size_t nodes = 1; nodes < shape.length;) {
        sw_step step = {SW_STEP_LEVEL, .inputs = radix_after(shape, nodes), .nodes = nodes};
        step.level.rotation = shape.rotation;
        step.level.mirrored = is_mirrored(d, shape, nodes);
        nodes *= step.inputs;
        step.span = step.shift = shape.length / nodes;
        step.keep = step.level.mirrored ? nodes / 2 + 1 : sw_min(nodes, shape.keep);
        sw_draft_add(d, step.nodes == 1 ? first_level(d, shape, step) : step, shape.shared);
    }
}

static bool can_start(const sw_draft *d, levels shape)
{
    const size_t first = shape.first;
    if (starts_short(d, shape))
        return true;
    if (!sw_across_nodes(d))
        return !shape.transposed &&
               (first == 1 || (first == 8 && d->pass->layout == SW_LAYOUT_POSITIONS));
    if (shape.transposed)
        return (first == 4 || first == 8) && first >= sw_pass_width(d->pass) &&
               shape.rotation % first == 0;
    return first > 1 && (first <= LONGEST_FIRST_LEVEL || first == next_radix(shape.length));
}

/* With every first and last level that may be the best. */
static void try_shapes(sw_draft *d, levels shape, void (*try_shape)(sw_draft *, levels))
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

static void try_tree(sw_draft *d, levels tree)
{
    if (tree.transposed && tree.real)
        return;
    sw_draft_begin(d, SWDFT_METHOD_TREE);
    add_levels(d, tree);
    if (tree.half || tree.keep == tree.length)
        sw_draft_taps(d, tree.length, 1, tree.half ? SW_EDGE_MIRRORED : SW_EDGE_CYCLIC);
    else
        sw_draft_taps(d, tree.keep, 1, SW_EDGE_HALO);
    sw_draft_finish(d);
}

void sw_try_trees(sw_draft *d)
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

static void add_taper(sw_draft *d, bool real)
{
    sw_step taper = sw_weighing_step(SW_STEP_TAPER, d->dft->window, d->dft->grid);
    taper.real = real;
    sw_draft_add(d, taper, false);
}

static void try_fft(sw_draft *d, levels fft)
{
    const sw_dft *s = d->dft;
    if (sw_across_nodes(d) && fft.real && fft.transposed != fft.paired)
        return;
    sw_draft_begin(d, SWDFT_METHOD_DIRECT);
    /* A first level without twiddles can apply the taper as it loads. */
    const bool can_taper = (!sw_across_nodes(d) || (fft.transposed && s->grid == s->window)) &&
                           s->rotation % radix_after(fft, 1) == 0;
    fft.tapered = can_taper && !sw_dft_is_plain(s);
    if (!sw_dft_is_plain(s) && !can_taper)
        add_taper(d, fft.real);
    add_levels(d, fft);
    if (fft.paired)
        sw_draft_add(d, sw_step_once(SW_STEP_UNPAIR, 1, fft.length, s->bins), false);
    sw_draft_finish(d);
}

static void try_bluestein(sw_draft *d, levels fft)
{
    const sw_dft s = fft.paired ? sw_dft_of_pairs(d->dft) : *d->dft;
    sw_step first = sw_weighing_step(SW_STEP_CHIRP, s.window, fft.length);
    sw_step product = sw_weighing_step(SW_STEP_CHIRP, fft.length, fft.length);
    sw_step last = sw_step_once(SW_STEP_CHIRP, s.bins, 1, s.bins);
    product.chirp.conjugate = last.chirp.conjugate = true;
    sw_draft_begin(d, SWDFT_METHOD_DIRECT);
    if (fft.paired)
        add_taper(d, true);
    first.real = d->real && !fft.paired;
    sw_draft_add(d, first, false);
    add_levels(d, fft);
    sw_draft_add(d, product, false);
    add_levels(d, fft);
    sw_draft_add(d, last, false);
    if (fft.paired)
        sw_draft_add(d, sw_step_once(SW_STEP_UNPAIR, 1, s.bins, d->dft->bins), false);
    sw_draft_finish(d);
}

static void try_matrix(sw_draft *d)
{
    const sw_dft *s = d->dft;
    sw_step matrix = sw_step_once(sw_across_nodes(d) ? SW_STEP_MATRIX : SW_STEP_SYMMETRIC_MATRIX,
                                  s->window, 1, s->bins);
    /* Pairing the frequencies takes time, and can at best halve them. */
    matrix.symmetric.frequencies = sw_across_nodes(d) ? 0 : s->bins / 2;
    if (!sw_across_nodes(d) && sw_draft_cost(d, &matrix) > 2 * d->best.steady)
        return;
    if (sw_across_nodes(d)) {
        matrix.real = d->real;
        matrix.matrix.is_whole_pass = true;
    } else {
        matrix.symmetric.frequencies = sw_pair_frequencies(s, sw_epsilon(d->pass->kernels), NULL);
    }
    sw_draft_begin(d, SWDFT_METHOD_DIRECT);
    sw_draft_add(d, matrix, false);
    sw_draft_finish(d);
}

void sw_try_chirps(sw_draft *d, bool paired)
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

void sw_try_direct(sw_draft *d)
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
        sw_try_chirps(d, false);
    if (chirps && may_pair)
        sw_try_chirps(d, true);
    try_matrix(d);
}

/* What no other window shares needs no levels, as long as a plain sum keeps its digits. */
void sw_try_moments(sw_draft *d)
{
    const size_t n = d->dft->window;
    const bool at_once =
        sw_across_nodes(d) && n >= LEAST_MOMENTS_AT_ONCE && n / MOMENTS_OVERLAP <= d->pass->hop;
    sw_draft_begin(d, SWDFT_METHOD_TREE);
    for (size_t rest = n; rest > 1;) {
        const size_t radix =
            at_once || rest <= sw_min(d->pass->hop, LONGEST_PLAIN_MOMENT) ? rest : next_radix(rest);
        sw_step step = sw_step_once(SW_STEP_MOMENTS, radix, d->recipe.count ? 2 : 1, 2);
        step.span = step.shift = rest /= radix;
        sw_draft_add(d, step, true);
    }
    sw_draft_finish(d);
}
