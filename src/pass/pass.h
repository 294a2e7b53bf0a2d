/* An axis pass: turns a run of samples, each a row of lanes, into `bins` rows per position.
 *
 * Trees are anchored at their first sample. A level with shift s holds at p the transform of the
 * samples p, p + s, p + 2s, ... of a window, so the window at p needs its trees p to p + s - 1: a
 * span of s. While the span exceeds the hop, neighbouring windows share trees, and the level is
 * state, to which each window adds `hop` trees. After that each window has trees of its own, and
 * the level is scratch. A direct pass is one whose steps are all of the second kind. */
#ifndef SW_PASS_PASS_H
#define SW_PASS_PASS_H

#include "kernels/kernels.h"
#include "platform/memory.h"

#include <assert.h>

/* Where a step leaves its trees for the next. */
typedef struct sw_shelf {
    sw_trees trees;   /* without a base */
    sw_buffer buffer; /* in the state if the trees are shared, and in the scratch if not */
    size_t start;     /* of the first tree, after any margin */
    size_t capacity;  /* in trees */
    size_t period;    /* if it does not wrap, the windows after which it is rewound */
    size_t unit;      /* its rows are a multiple of this many lanes */
    sw_destination destination;
    size_t fetch_step; /* the step's share, per tree, of prefetching the samples to come */
} sw_shelf;

typedef struct sw_pass {
    const sw_kernels *kernels;
    sw_layout layout;
    size_t axis, window, bins;
    size_t lanes; /* the bins of the passes before, times the width of a bundle on position lanes */
    size_t hop;   /* in packed samples: see source.h */
    bool by_rows; /* a call may take any run of the lanes */
    bool abreast; /* a cursor that moves across columns takes them all at once, and not in turn */
    bool only_opens; /* its axis has no positions beyond those of a scan's opening */
    swdft_method method;
    sw_step *steps;
    sw_shelf *shelves; /* the last step has no use for its trees: it writes the pass's output */
    size_t step_count;
    double steady, restart; /* modelled work per position, and extra for the first of a run */

    /* The pass runs backwards: see adjoint.h. `half_of` is the grid, if it has half of that. */
    bool adjoint;
    size_t half_of;

    /* Null, or a pass that this one runs: see reversed.h and scan.h. */
    struct sw_pass *inner;
    /* Null, or the pass of the first positions: see scan.h. */
    struct sw_pass *opening;
    size_t inner_at; /* the place of both in the scratch */

    /* What a first pass does to the input. */
    double scale; /* the normalisation costs least here, once per sample */
    bool squares; /* each sample is replaced by its power */

    size_t longest_run;         /* in windows, or 0 if there is no limit */
    size_t burst, burst_lanes;  /* the most windows and lanes of one call to a kernel */
    sw_destination destination; /* of its output, where that is in the workspace */
    size_t state_bytes, scratch_bytes;
} sw_pass;

static inline bool sw_step_is_shared(const sw_step *step)
{
    return step->span > step->per;
}

static inline size_t sw_pass_samples(const sw_pass *pass, size_t positions)
{
    return sw_add(sw_mul(positions - 1, pass->hop), pass->window);
}

static inline size_t sw_pass_width(const sw_pass *pass)
{
    return sw_width(pass->kernels, pass->layout);
}

static inline size_t sw_pass_row_bytes(const sw_pass *pass, size_t lanes)
{
    return sw_mul(lanes, 2 * pass->kernels->real_bytes);
}

static inline size_t sw_pass_sample_bytes(const sw_pass *pass)
{
    return sw_pass_row_bytes(pass, pass->lanes) / (pass->steps[0].real ? 2 : 1);
}

/* True if a call may ask for more than burst_lanes. It then takes so many at a time. */
static inline bool sw_pass_may_cut_lanes(const sw_pass *pass)
{
    for (const sw_step *step = pass->steps; step < pass->steps + pass->step_count; step++)
        if (sw_step_is_shared(step) || step->kind == SW_STEP_JOINED_LEVEL ||
            (step->kind == SW_STEP_LEVEL && step->level.slides))
            return false;
    return pass->layout == SW_LAYOUT_BINS && pass->method != SWDFT_METHOD_SCAN;
}

/* The real weight that its first step gives a sample of the window. That is a taper or a level. */
static inline double sw_first_weight(const sw_pass *pass, size_t sample)
{
    const sw_step *first = pass->steps;
    const size_t by_tree = sample % first->shift * first->inputs + sample / first->shift;
    if (first->kind == SW_STEP_LEVEL)
        return 1;
    return sw_real_get(pass->kernels, first->kind == SW_STEP_TAPER ? first->table : first->weights,
                       first->kind == SW_STEP_SHORT_FFT ? by_tree : sample);
}

/* A pass on its way along one run of samples. */
typedef struct sw_cursor {
    const sw_pass *pass;
    size_t from;  /* the first step to run; at step_count, the spectra are just copied */
    size_t start; /* position of the run's first window in the whole array */
    size_t done;  /* windows so far, whose shared trees are in the state */
    sw_trees in;  /* the input of step `from` for the next window; it does not wrap */
    char *state, *scratch;
    /* If set, a call for powers also leaves here the value of bin 0: see sw_pass_repeats_dc. */
    const sw_trees *dc;
    /* If set, it hears of each step, and a stop leaves the call's output unfinished. */
    struct sw_reporter *reporter;
    /* Unless `apart` is 0, it moves across columns, whose inputs lie so many bytes apart, and takes
     * one window of each: see abreast.h. The next is number `column`. */
    size_t apart, column;
} sw_cursor;

/* True if the last step can run again for bin 0 alone. Without a taper, a slope reaches no other
 * bin of most rows, and this spares them a trip through their values. */
static inline bool sw_pass_repeats_dc(const sw_pass *pass)
{
    const sw_step *last = &pass->steps[pass->step_count - 1];
    return last->kind == SW_STEP_LEVEL && !last->level.mirrored;
}

/* The most windows that the next sw_cursor_advance can take. */
static inline size_t sw_cursor_room(const sw_cursor *cursor)
{
    return cursor->pass->burst -
           sw_rest(cursor->apart ? cursor->column : cursor->done, cursor->pass->burst);
}

/* True if its calls may ask for powers. */
static inline bool sw_cursor_gives_powers(const sw_cursor *cursor)
{
    const sw_pass *pass = cursor->pass;
    return pass->layout == SW_LAYOUT_POSITIONS && cursor->from < pass->step_count &&
           sw_step_gives_powers(&pass->steps[pass->step_count - 1]);
}

/* Input trees from one window to the next, for a cursor that starts at this step. */
static inline size_t sw_pass_per_in(const sw_pass *pass, size_t from)
{
    return from < pass->step_count ? pass->steps[from].per_in : 1;
}

/* Moves on past windows that have been computed. */
static inline void sw_cursor_move(sw_cursor *cursor, size_t windows)
{
    assert(cursor->in.wrap == SIZE_MAX);
    if (cursor->apart) {
        cursor->in.base += windows * cursor->apart;
        cursor->column += windows;
        return;
    }
    cursor->in.base += windows * sw_pass_per_in(cursor->pass, cursor->from) * cursor->in.stride;
    cursor->done += windows;
}

#endif
