/* The driver of rows, which runs the last pass for every operation on position lanes.
 *
 * A row is one bin of the early passes, and the last pass makes all its bins along the last axis.
 * A sweep is some bundles of windows that follow each other down a column, or in a stream across a
 * slice. The driver takes one row at a time down the sweep, a burst at a time. It removes any
 * trend, and hands each burst to the operation while it is in the level-1 cache. So no spectrum
 * need ever be whole. For an operation that only searches for peaks, it skips the rows that cannot
 * hold one: see bounds.h.
 *
 * A window that has no result has a pedestal that is not finite, and so is the value of its first
 * bin. That goes for one with a missing sample, and for a sparse one: see holes.h. */
#ifndef SW_TRANSFORM_SWEEP_H
#define SW_TRANSFORM_SWEEP_H

#include "transform/bounds.h"
#include "transform/feed.h"

typedef struct sw_sweep {
    sw_worker *worker;
    const sw_pass *pass; /* the last */
    size_t position[SWDFT_MAX_RANK], count;
    size_t lanes, last_count; /* that have windows; and the bundles in which the last of them has */
    sw_cursor cursors[SW_MOST_FED];
    bool lasting;    /* each row has a state of its own, since a later sweep goes on from there */
    ptrdiff_t ahead; /* see sw_feed */
    double row_work; /* of one row of one bundle */
    const size_t *missing; /* or null: see sw_holes_count */
    bool skips;
    sw_column_bounds bounds;
    size_t offered, computed; /* bundles of rows, while it skips */
} sw_sweep;

/* The bundles of a column that a row's lasting state has seen. */
typedef struct sw_visit {
    size_t since, next;
} sw_visit;

/* One burst of the rows from `low` up to `high`, which starts at bundle `first` of the sweep. It is
 * a single row, unless it has a single bundle or rows.by_window is set. The blocks are by source,
 * and are those of the first row. */
typedef struct sw_burst {
    size_t low, high, first;
    sw_block values[SW_MOST_SOURCES], powers[SW_MOST_SOURCES];
} sw_burst;

/* False ends the sweep. */
typedef bool sw_burst_fn(void *context, const sw_sweep *sweep, const sw_burst *burst);

/* The same, for the samples of a row from the top of the sweep on. */
typedef bool sw_row_fn(void *context, const sw_sweep *sweep, size_t row, const sw_trees *samples);

/* Who gets the rows. */
typedef struct sw_client {
    sw_burst_fn *take;
    void *context;
    sw_searches searches; /* none, unless peaks are all that it wants */
    /* Optional: runs the last pass itself, on the rows whose values the driver would not change. */
    sw_row_fn *take_samples;
} sw_client;

/* At the top of a column of `count` bundles. It has none of them yet. */
void sw_sweep_open(sw_sweep *sweep, sw_worker *worker, const sw_feed *feeds, const size_t *corner,
                   size_t count);

/* Moves on to the next bundles, at most `left` of them. */
void sw_sweep_next(sw_sweep *sweep, size_t left);

/* Finds the moments and the pedestals, and gives the client the rows that the program needs. False
 * if it ended the sweep, or the execution has been stopped. */
bool sw_sweep_drive(sw_sweep *sweep, const sw_client *client);

/* After that, makes sure that a kept row is there, although it may have been skipped. */
void sw_sweep_keep_row(sw_sweep *sweep, size_t row);

/* Writes a vector for each bundle: the share of its windows' samples that are present. */
void sw_sweep_coverage(const sw_sweep *sweep, char *plane);

static inline size_t sw_sweep_windows(const sw_sweep *sweep)
{
    return (sweep->lanes - 1) * sweep->count + sweep->last_count;
}

static inline char *sw_sweep_pedestals(const sw_sweep *sweep, size_t bundle)
{
    return sw_worker_buffer(sweep->worker, sweep->worker->program->rows.pedestals) +
           bundle * SW_TOTALS * sweep->pass->kernels->vector_bytes;
}

/* The block of the row that lies `rows` after a block's own. A value is `parts` vectors. */
static inline sw_block sw_block_row(const sw_sweep *sweep, sw_block block, size_t rows,
                                    size_t parts)
{
    block.values += rows * parts * sweep->pass->kernels->vector_bytes;
    return block;
}

/* The rows of a burst. Their powers are laid out by bin, row and bundle, and their values take
 * twice as much. */
static inline size_t sw_burst_rows(const sw_pass *last)
{
    return last->burst_lanes / sw_width(last->kernels, SW_LAYOUT_POSITIONS);
}

static inline size_t sw_burst_pitch(const sw_pass *last)
{
    return sw_mul(last->burst * last->kernels->real_bytes, last->burst_lanes);
}

static inline size_t sw_burst_bytes(const sw_pass *last)
{
    return sw_spread(sw_mul(last->bins, sw_burst_pitch(last)));
}

/* Where a bin of a kept row lies, in vectors of powers from the first. */
static inline size_t sw_kept_place(const sw_pass *last, size_t row, size_t bin)
{
    const size_t together = sw_burst_rows(last), vector = last->kernels->vector_bytes;
    return (row / together * sw_burst_bytes(last) + bin * sw_burst_pitch(last)) / vector +
           row % together;
}

/* Plans to take the same of every row. False if memory runs out. */
bool sw_rows_need_all(sw_program *program, unsigned needs, sw_arena *arena);

/* Takes the pedestals from this bin. Unless it is DC, it only tells whether they are finite. */
static inline void sw_rows_set_pedestal(sw_rows *rows, const sw_kernels *kernels, size_t row,
                                        size_t bin, bool is_dc)
{
    rows->pedestal_row = row;
    rows->bin = (uint32_t)bin;
    sw_real_set(kernels, &rows->weight, 0, is_dc);
    rows->pedestal_bin = (sw_terms){1, &rows->bin, &rows->weight};
}

/* The most bundles of a sweep in a column of so many. One whose rows are kept is a single burst. */
static inline size_t sw_sweep_most(const sw_program *program, size_t column)
{
    return program->rows.kept ? sw_last_pass(program)->burst : column;
}

#endif
