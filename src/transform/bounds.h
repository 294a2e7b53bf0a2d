/* Bounds that let the driver skip the rows that cannot hold a peak.
 *
 * No bin of a row exceeds the sum over the window of |w| |z|, where z are the row's samples along
 * the last axis and w is that axis's taper, plus what the trend adds. If that is below the best
 * peak so far, the row is not needed. To make this cheap, the sizes of a few samples are summed
 * once, as a block, and a few bundles share a bound. docs/mathematics.md has the margins. */
#ifndef SW_TRANSFORM_BOUNDS_H
#define SW_TRANSFORM_BOUNDS_H

#include "pass/dft.h"
#include "transform/worker.h"

#define SW_LEADING_ROWS 4

/* The totals of the searches that a sweep serves, one run of bundles after another. */
typedef struct sw_searches {
    char *totals;
    size_t count;
    const sw_terms *terms; /* by row, if there is one search and nothing else takes the rows */
} sw_searches;

/* The bounds of one column. */
typedef struct sw_column_bounds {
    const sw_worker *worker;
    size_t leading[SW_LEADING_ROWS], leading_count; /* the rows of the largest sizes, in order */
} sw_column_bounds;

/* ---- Planning ---- */

/* Chooses blocks for the program's bursts, and returns the bytes between two rows' sums, for
 * columns of so many bundles. */
size_t sw_bounds_shape(sw_program *program, size_t bundles);

/* The tables, once that is final. `last` is the DFT of the last pass. False if memory runs out. */
bool sw_bounds_fill(sw_program *program, const sw_dft *last, sw_arena *arena);

/* ---- Running ---- */

/* For `bundles` of a column, whose samples are `in`. */
void sw_bounds_open(sw_column_bounds *column, const sw_worker *worker, const sw_trees *in,
                    size_t bundles);

/* For the moments of a sweep of so many bundles. */
void sw_bounds_take_moments(const sw_column_bounds *column, const char *moments, size_t bundles);

/* A bit for each bound of a row that may beat a search, from bundle `first` of a sweep on.
 * The sweep has `bundles`, and starts at bundle `top` of the column. */
uint64_t sw_bounds_contenders(const sw_column_bounds *column, const sw_searches *searches,
                              size_t row, size_t top, size_t bundles, size_t first);

#endif
