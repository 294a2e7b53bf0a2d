#include "ops/synthesis/choices.h"

#include "pass/recipe.h"
#include "pass/scan.h"
#include "pass/tapers.h"

/* The adjoint of a scan keeps a block of spectra, or of their rows. */
#define MOST_BLOCK_BYTES (2 * SW_MIB)
#define MOST_SINGLE_BLOCK_BYTES (9 * SW_MIB / 2) /* where no other pass needs the room */
#define MOST_LONE_BLOCK_BYTES (12 * SW_MIB)
#define SCAN_WINDOWS 32 /* in a short block, or down to a quarter of that if they do not fit */
#define LEAST_CUT 5     /* such blocks in a window, for its middle to be worth an FFT */
#define LEAST_SCANNED_OVERLAP 6
#define QUICK_RADIX 13 /* the longest that has code of its own across bins */
#define QUICK_BUNDLE_RADIX 7

/* Lone windows keep up with full bundles from these sizes on, and unlike those lose nothing where
 * windows are few. The sizes are for vectors of 32 bytes or more. */
#define LONG_FFT 2048
#define LONG_CHIRP 500
#define LONG_TREE 8192     /* bins */
#define LARGE_INVERSE 9000 /* samples, here and below */
#define LARGE_AWKWARD_INVERSE 60000
#define LARGE_FILTER 130000 /* of an image; or both its sides are long */
#define LONG_SIDES 250
#define HUGE_FILTER 200000
#define LEAST_LINE 32      /* along the first of several passes */
#define LEAST_SLOW_SIDE 22 /* in a volume whose radices only bins have code for */

/* Beyond these, windows share so much that bundles stay ahead. */
#define SLIGHT_OVERLAP 32
#define SLIGHT_IMAGE_OVERLAP 8
#define SCANNED_HOP 4 /* the most for a lone signal's scan to keep up with them */

/* Up to there, only memory limits them. With several passes a filter holds as much as with one, but
 * counts for less, since at small hops lone windows take half as long again. */
#define HELD_BY_ROWS 13
#define HELD_WITH_PASSES 2
#define HELD_IF_WHOLE 16
#define HELD_BY_INVERSE 12 /* with several passes */

bool sw_inverse_shuns_taps(const sw_dft *v)
{
    return sw_taper_reach(v->taper) && v->taper != SWDFT_TAPER_HAMMING;
}

static bool block_fits(const sw_dft *v, size_t block, size_t bytes, size_t most)
{
    return sw_mul(sw_mul(block / sw_max(v->hop, 1), v->bins), bytes) <= most;
}

/* Both ways must have the same blocks. A bin of one window takes so many bytes. */
static size_t scan_block(const sw_dft *w, const sw_dft *v, size_t hop, size_t bytes, size_t most)
{
    const bool is_short = w->window / LEAST_CUT < sw_mul(SCAN_WINDOWS, hop);
    if (!sw_scan_may_cut(w) || !sw_scan_may_cut(v) ||
        (is_short && block_fits(v, w->window, bytes, most)))
        return w->window;
    for (size_t windows = SCAN_WINDOWS; windows >= SCAN_WINDOWS / 4; windows /= 2)
        if (hop < w->window / 2 / windows && block_fits(v, windows * hop, bytes, most))
            return windows * hop;
    return w->window;
}

static bool has_quick_tree(const sw_dft *s)
{
    return s->window > SCAN_WINDOWS && sw_has_factors_up_to(s->window, QUICK_RADIX) &&
           !sw_method_obstacle(s, SWDFT_METHOD_TREE);
}

/* True if its taper allows a tree or a scan on the way back. */
static bool can_share(const sw_dft *v, bool filters)
{
    return !sw_method_obstacle(v, SWDFT_METHOD_SCAN) && (filters || !sw_inverse_shuns_taps(v));
}

/* The way back of a lone signal has no trees, and a scan only without zero padding. */
static bool signal_is_faster_alone(const sw_kernels *kernels, const sw_dft *v, size_t slack,
                                   bool filters)
{
    const size_t grid = v->grid / slack;
    const bool chirps = !sw_has_levels(v->grid);
    if (grid < (chirps ? LONG_CHIRP : slack * LONG_FFT))
        return false;
    if (!can_share(v, filters) || v->hop >= v->window / SLIGHT_OVERLAP ||
        v->bins / slack > LONG_TREE)
        return true;
    if (v->grid != v->window) {
        const size_t bundle = 2 * kernels->vector_bytes, most = MOST_SINGLE_BLOCK_BYTES;
        return v->hop > SCANNED_HOP ||
               !block_fits(v, sw_min(SCAN_WINDOWS * v->hop, v->window), bundle, most);
    }
    const bool keeps_up = !filters || (grid > LONG_FFT && v->taper == SWDFT_TAPER_NONE);
    return chirps || (v->hop <= SCANNED_HOP && keeps_up);
}

static bool is_faster_alone(const sw_program *program, const sw_dft *synthesis, bool filters)
{
    const sw_dft *first = NULL, *last = NULL; /* by pass */
    size_t passes = 0, samples = 1, shortest = SIZE_MAX;
    bool chirps = false;
    for (const sw_dft *v = synthesis; v < synthesis + program->rank; v++) {
        if (v->window == 1)
            continue;
        first = v;
        last = passes++ ? last : v;
        samples = sw_mul(samples, v->window);
        shortest = sw_min(shortest, v->window);
        chirps = chirps || !sw_has_levels(v->grid);
    }
    /* Narrow vectors make small bundles, and are slow to multiply interleaved parts. */
    const size_t slack = program->kernels->vector_bytes < 32 ? 2 : 1;
    if (passes < 2)
        return first && signal_is_faster_alone(program->kernels, first, slack, filters);
    const bool shared = last->hop < last->window / SLIGHT_IMAGE_OVERLAP && can_share(last, filters);
    const bool quick = sw_has_factors_up_to(samples, QUICK_RADIX);
    const bool slow_on_bundles = quick && !sw_has_factors_up_to(last->window, QUICK_BUNDLE_RADIX);
    const bool awkward = chirps || (passes > 2 && !quick);
    samples /= slack;
    if (passes > 2 && slow_on_bundles && !shared && shortest >= LEAST_SLOW_SIDE)
        return samples >= LARGE_INVERSE;
    if (first->window < LEAST_LINE)
        return false;
    if (!filters)
        return samples >= (awkward && !shared ? LARGE_AWKWARD_INVERSE : LARGE_INVERSE);
    if (shared)
        return passes > 2 && samples >= HUGE_FILTER && has_quick_tree(last);
    if (passes > 2 || chirps)
        return samples >= HUGE_FILTER;
    return samples >= LARGE_FILTER || shortest / slack >= LONG_SIDES;
}

size_t sw_synthesis_held(const sw_program *program, const sw_dft *synthesis, bool filters)
{
    size_t passes = 0;
    for (const sw_dft *v = synthesis; v < synthesis + program->rank; v++) {
        /* The adjoint of chosen frequencies is no DFT. */
        if (!v->grid)
            return 0;
        passes += v->window > 1;
    }
    if (is_faster_alone(program, synthesis, filters))
        return SIZE_MAX;
    if (program->rows.by_window)
        return passes > 1 && !filters ? HELD_BY_INVERSE : HELD_IF_WHOLE;
    return passes > 1 ? HELD_WITH_PASSES : HELD_BY_ROWS;
}

/* A scan gains little over a quick tree, and loses much on a few windows. Nor does it repay holding
 * the spectra of a very short block. */
static bool levels_beat_scan(const sw_dft *s)
{
    const bool few = s->hop > 1 && s->window / s->hop < LEAST_SCANNED_OVERLAP;
    return has_quick_tree(s) || (few && !sw_method_obstacle(s, SWDFT_METHOD_TREE));
}

/* A scan on the way there alone gains little, and with whole spectra it would take much room. */
void sw_synthesis_limit_scans(const sw_program *program, sw_dft *analysis, sw_dft *synthesis)
{
    const bool roomy = program->width == 1 && sw_window_is_large(program);
    const size_t most = program->pass_count == 1 ? MOST_SINGLE_BLOCK_BYTES
                        : roomy                  ? MOST_LONE_BLOCK_BYTES
                                                 : MOST_BLOCK_BYTES;
    const bool both_ways =
        program->pass_count == 1 || (program->rows.by_window && sw_window_is_large(program));
    size_t lanes = program->width;
    for (size_t i = 0; i < program->pass_count; i++) {
        const size_t a = program->pass_axes[i],
                     hop = sw_axis_packed_hop(&program->sources->axes[a]);
        sw_dft *w = &analysis[a], *v = &synthesis[a];
        const bool one_row =
            i + 1 == program->pass_count && !program->rows.by_window && program->width > 1;
        /* See pass/reversed.h for that of a lone window. */
        if (!i && program->width == 1) {
            lanes = v->bins;
            continue;
        }
        const size_t bytes =
            sw_mul(one_row ? program->width : lanes, 2 * program->kernels->real_bytes);
        v->scan_block = scan_block(w, v, hop, bytes, most);
        v->shuns_scan = !block_fits(v, v->scan_block, bytes, most);
        w->shuns_scan = both_ways && v->shuns_scan;
        w->scan_block = v->shuns_scan ? 0 : v->scan_block;
        v->method = v->shuns_scan && v->method == SWDFT_METHOD_SCAN ? SWDFT_METHOD_AUTO : v->method;
        w->shuns_scan |= levels_beat_scan(w);
        v->shuns_scan |= levels_beat_scan(v);
        lanes = sw_mul(lanes, v->bins);
    }
}
