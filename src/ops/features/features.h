/* The tables of the operation that makes features. Each reducer adds row after row to its totals.
 */
#ifndef SW_FEATURES_FEATURES_H
#define SW_FEATURES_FEATURES_H

#include "ops/features/kinds.h"

#include "transform/sweep.h"

#include <string.h>

typedef struct sw_feature {
    const sw_kind *kind;
    sw_formula formula;
    bool is_power;
    double unit;          /* for the formula */
    double flat;          /* share of the pedestal below which its total is only rounding error */
    size_t reducer;       /* SIZE_MAX if it has none */
    size_t value, values; /* the first of its own among those of a window, and how many */
} sw_feature;

typedef struct sw_reducer {
    sw_reduction reduction;
    const sw_terms *rows;
    bool refines, describes;   /* a peak: by the bins around it; and for that or for its phase */
    const sw_feature *feature; /* the first that it serves */
    size_t rings; /* of a correlation: where their totals start, after those of the reducers */
    /* By the index of a peak: its frequency along each axis, unless the reducer describes it; and
     * if it does, its place among the kept rows. */
    const void *frequencies[SWDFT_MAX_RANK];
    const uint32_t *places;
    sw_peak_axis axes[SWDFT_MAX_RANK];
} sw_reducer;

typedef struct sw_features {
    size_t count, values, reducer_count, total_count;
    sw_feature *list;
    sw_reducer *reducers;
    bool only_searches;  /* every reducer is for a peak */
    size_t doubled_grid; /* the last axis's, if a peak's power counts its mirror image; else 0 */
    sw_buffer totals;    /* total_count of them for each bundle of a sweep */
    sw_buffer planes;    /* by value and bundle */
    sw_buffer described; /* the planes of sw_refinement */
    sw_buffer results;   /* the same by window, for a callback */
} sw_features;

static inline char *sw_totals_at(const sw_sweep *s, size_t reducer, size_t bundle)
{
    const sw_features *own = s->worker->program->own;
    return sw_worker_buffer(s->worker, own->totals) +
           (reducer * s->count + bundle) * SW_TOTALS * s->pass->kernels->vector_bytes;
}

static inline uint32_t sw_peak_index(const sw_sweep *s, size_t reducer, size_t bundle, size_t lane)
{
    const char *indices = sw_totals_at(s, reducer, bundle) + s->pass->kernels->vector_bytes;
    return sw_is_single(s->pass->kernels) ? ((const uint32_t *)indices)[lane]
                                          : (uint32_t)((const uint64_t *)indices)[lane];
}

static inline void sw_window_position(const sw_sweep *s, size_t bundle, size_t lane,
                                      size_t *position)
{
    memcpy(position, s->position, sizeof s->position);
    position[s->worker->program->column_axis] += bundle;
    position[s->worker->lanes.axis] += lane * s->worker->lanes.spacing;
}

static inline char *sw_plane_at(const sw_sweep *s, size_t value)
{
    const sw_features *own = s->worker->program->own;
    return sw_worker_buffer(s->worker, own->planes) +
           value * s->count * s->pass->kernels->vector_bytes;
}

#endif
