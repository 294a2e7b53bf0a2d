/* What planning makes and executions read: constant tables and sizes, shared by all threads. */
#ifndef SW_TRANSFORM_PROGRAM_H
#define SW_TRANSFORM_PROGRAM_H

#include "transform/box.h"
#include "transform/source.h"
#include "transform/trend.h"

#define SW_MOST_SOURCES 2
#define SW_MOST_FED (2 * SW_MOST_SOURCES)
#define SW_MOST_TRANSFORMS (SW_MOST_FED + 1 + SW_MOST_TERMS)
#define SW_MOST_BUFFERS (SW_MOST_TRANSFORMS * (4 + 3 * SWDFT_MAX_RANK) + 32)

/* The passes that make something of every window, and their buffers in a worker's space. */
typedef struct sw_transform {
    size_t source;                  /* among the program's */
    sw_pass passes[SWDFT_MAX_RANK]; /* along the program's pass_axes */
    size_t loadable;                /* the most windows whose samples the first pass gets at once */
    /* Unless 0, the most samples of the last pass's axis that the early passes take at a time. */
    size_t slices;
    sw_buffer samples, converted;     /* for the first pass */
    sw_buffer stages[SWDFT_MAX_RANK]; /* the result of each pass but the last, for one tile */
    sw_buffer states[SWDFT_MAX_RANK], scratch[SWDFT_MAX_RANK];
    size_t last_states;       /* how many the last pass has, for as many runs at a time */
    sw_buffer values, powers; /* what the last pass leaves */
} sw_transform;

/* The transforms of one source follow each other in this order. Moments come with a trend. */
enum { SW_SPECTRA, SW_MOMENTS };

/* What an operation takes of a row, after detrending. */
enum { SW_NEEDS_POWERS = 1, SW_NEEDS_VALUES = 2 };

/* For skipping rows: see bounds.h. */
typedef struct sw_bounds {
    bool planned;
    size_t together;            /* bundles that share a bound */
    size_t block, step, blocks; /* samples in a block; blocks from bound to bound, and in one */
    size_t gap;                 /* so few bounds' bundles are cheaper to compute than to skip */
    const void *weights;        /* by block of a bound */
    const void *reaches;        /* by row and term of the trend: the largest of its responses */
    size_t pitch;               /* between the rows of `sums` and of `moments` */
    sw_buffer sums, totals, moments;
    sw_buffer visits; /* an sw_visit for each row, if rows are kept */
} sw_bounds;

/* What the driver of rows is to do: see sweep.h. */
typedef struct sw_rows {
    size_t count;
    const unsigned char *needs; /* by row */
    unsigned kept;              /* the one need that is also met after the last row, or 0 */
    bool only_values;           /* no row needs powers, but for the pedestal */
    bool by_window;             /* all rows go at once, and each bundle's spectrum is unbroken */
    /* A window's pedestal is its power at DC before detrending, plus that of the trend's slopes. It
     * is not finite if a sample is not. Where no bin is DC, the mean stands in. */
    bool has_pedestals;
    size_t pedestal_row;
    sw_terms pedestal_bin; /* none, or one: the next two */
    uint32_t bin;
    union {
        float single;
        double twice;
    } weight;
    sw_buffer pedestals; /* as the totals of a reduction: T0, and T1 for a second source */
    sw_bounds bounds;
} sw_rows;

/* What becomes of missing samples: see holes.h. */
typedef struct sw_holes {
    swdft_missing missing; /* OMIT for integers, which have none */
    bool reported;         /* the operation asks for each window's coverage */
    size_t samples;        /* of a window */
    size_t allowed;        /* a window that lacks more of them is sparse */
    sw_buffer counts, flags;
} sw_holes;

/* The buffers of one worker. */
typedef struct sw_space {
    size_t bytes;
    size_t tile_bytes; /* of those that grow with the tile */
    size_t count;
    sw_buffer buffers[SW_MOST_BUFFERS];
} sw_space;

typedef struct sw_program {
    const struct sw_op *op;
    void *own; /* the operation's tables and buffers */
    const sw_kernels *kernels;
    size_t rank;

    /* Without data. All have the same shape, windows and padding. */
    sw_source sources[SW_MOST_SOURCES];
    size_t source_count;
    size_t pass_axes[SWDFT_MAX_RANK], pass_count; /* in running order; batch axes have no pass */
    /* The executor feeds the first `fed_count` from their sources. The rest are the operation's. */
    size_t transform_count, fed_count;
    sw_trend trend;
    sw_rows rows;
    sw_holes holes;

    sw_box extent;      /* of which a job picks a region */
    size_t output_rank; /* the leading axes of a region that its output has too */
    size_t item_bytes;  /* of the output, for each index along those */
    size_t window_bytes;
    swdft_type input_type;
    bool reads_spectra;             /* as its input, one for each position */
    bool visits, counts, edits;     /* what a job may have; an edit it then must */
    bool stores_directly;           /* the last pass can write the output itself */
    sw_destination far_destination; /* of an output that is too large for the caches */

    /* On position lanes a box of windows is folded along this axis into as many parts as a bundle
     * is wide, a multiple of lane_period apart. Passes then see only the first. */
    size_t lane_axis, lane_period, width;
    bool bundled;                 /* the operation takes bundles, if only of width 1: see lone.h */
    size_t tile[SWDFT_MAX_RANK];  /* most positions in a tile, after folding */
    size_t column_axis;           /* the last pass's, unless it is stacked or sweeps across */
    size_t abreast, abreast_axis; /* neighbouring columns that the last pass may take together */
    /* A live program's last pass is arranged for few positions along its axis at a time. It gets
     * its feeds and states from a stream's history, and leaves whatever is done again to the
     * `usual` program. */
    const struct sw_program *usual;
    bool live;

    /* For windows that have to be done again: see run/marks.h. */
    bool rescales;                 /* powers may leave the range of the precision */
    double louder, quieter;        /* the gains that bring them back */
    const struct sw_program *twin; /* in double, or null */
    sw_buffer marks;

    swdft_schedule schedule;
    size_t workers;      /* the most */
    bool follows_openmp; /* an execution takes no more than OpenMP's limit of the moment */
    size_t most_shown;   /* windows in one batch for a callback */
    sw_buffer positions; /* of those */

    size_t budget; /* bytes that the workspace should take for each worker */
    sw_space space;
    sw_transform transforms[SW_MOST_TRANSFORMS];
} sw_program;

static inline const sw_pass *sw_last_pass_of(const sw_program *program, size_t transform)
{
    assert(transform < program->transform_count);
    return &program->transforms[transform].passes[program->pass_count - 1];
}

static inline const sw_pass *sw_last_pass(const sw_program *program)
{
    return sw_last_pass_of(program, 0);
}

static inline bool sw_is_stacked(const sw_program *program)
{
    return !program->live && program->column_axis != program->pass_axes[program->pass_count - 1];
}

/* True if a live program's sweeps go across a slice: see pass/abreast.h. */
static inline bool sw_sweeps_across(const sw_program *program)
{
    return program->live && program->column_axis;
}

/* From the transforms of one source to those of the next. */
static inline size_t sw_transforms_per_source(const sw_program *program)
{
    return program->trend.count ? 2 : 1;
}

/* Up to 64x64 a worker's space stays within 8 MiB. Beyond, it may take 32 MiB or 32 spectra. */
static inline bool sw_window_is_large(const sw_program *program)
{
    size_t samples = 1;
    for (size_t a = 0; a < program->rank; a++)
        samples = sw_mul(samples, program->sources->axes[a].window);
    return samples > (size_t)64 * 64;
}

static inline sw_box sw_box_all(const sw_program *program)
{
    sw_box box = {{0}, {0}};
    for (size_t a = 0; a < program->rank; a++)
        box.count[a] = program->sources->axes[a].positions;
    return box;
}

/* Folds a box along an axis, leaving the positions of lane 0. */
static inline sw_lanes sw_box_fold(sw_box *box, size_t axis, size_t width, size_t period)
{
    const size_t count = box->count[axis];
    box->count[axis] = sw_min(sw_round_up(sw_ceil_div(count, width), period), count);
    return (sw_lanes){axis, box->count[axis], box->first[axis] + count};
}

static inline sw_lanes sw_program_fold(const sw_program *program, sw_box *box)
{
    return sw_box_fold(box, program->lane_axis, program->width, program->lane_period);
}

#endif
