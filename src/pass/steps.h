/* What the planner knows of each kind of step: what it costs, and how its tables are filled.
 *
 * Costs are vector operations, with loads, stores and loop control counted in. The kernels' harness
 * measures them: see docs/architecture.md. */
#ifndef SW_PASS_STEPS_H
#define SW_PASS_STEPS_H

#include "pass/pass.h"
#include "pass/tapers.h"

/* Going once round a loop. */
#define SW_BUTTERFLY_COST 6.0
#define SW_TREE_COST 6.0
#define SW_NODE_COST 10.0

typedef struct sw_builder {
    const sw_pass *pass;
    const sw_dft *dft;
    sw_arena *arena;
} sw_builder;

typedef struct sw_step_type {
    /* Per output tree; per window for the steps that copy one. */
    double (*cost)(const sw_pass *pass, const sw_step *step);
    /* False if memory runs out. In a sketch it only counts its large tables, and may be false. */
    bool (*fill)(const sw_builder *builder, sw_step *step);
} sw_step_type;

extern const sw_step_type sw_level_type, sw_joined_level_type, sw_tapered_level_type,
    sw_transposed_level_type, sw_unpair_type, sw_matrix_type, sw_symmetric_matrix_type,
    sw_taper_type, sw_chirp_type, sw_taps_type, sw_scan_type, sw_moments_type, sw_short_fft_type;

/* True if a level's neighbouring trees have radix-2 levels in common, and its kernel can use that.
 */
bool sw_level_can_slide(const sw_pass *pass, const sw_step *level);

/* Between a scan's nodes that are a tap apart. They are neighbours on a grid that is a multiple of
 * the window; otherwise the scan makes a copy of all the frequencies for each tap. */
size_t sw_scan_apart(const sw_dft *dft);

/* What a pass with this last step leaves for the samples to be multiplied by. */
long double sw_scale_left(const sw_step *last, const sw_dft *dft);

/* How many frequencies a symmetric matrix needs, when f and -f count as one. If `bins` is not null
 * it gets step.symmetric.bins. */
size_t sw_pair_frequencies(const sw_dft *dft, double epsilon, size_t *bins);

/* ---- For the files that define the types ---- */

/* Vectors of reals in `nodes` nodes. */
double sw_vectors(const sw_pass *pass, size_t nodes);

/* Across nodes a table is read once per use, so one that leaves the cache sets the pace. A step
 * feels `share` of that, unless the table is too large for any cache. */
double sw_table_penalty(const sw_pass *pass, double values, double share);

/* For a step that reads a whole spectrum of the step before, which no other window shares: a large
 * one has left a typical level-1 cache by then, unless the pass takes a few rows at a time. */
double sw_trip_cost(const sw_pass *pass, const sw_step *step);

/* Sets step->table to room for complex values, and returns that or null. */
void *sw_take_table(const sw_builder *builder, sw_step *step, size_t values);

/* The taper's weights, each `copies` times, and then zeros up to `count`. Null without memory. */
const void *sw_taper_table(const sw_builder *builder, size_t count, size_t copies);

/* The index in step.roots of frequency f and pair j. */
static inline size_t sw_root_index(size_t f, size_t j, size_t pairs)
{
    return (f / SW_ROOT_BLOCK * pairs + j) * SW_ROOT_BLOCK + f % SW_ROOT_BLOCK;
}

#endif
