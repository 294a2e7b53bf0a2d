#include "ops/features/planes.h"

#include <math.h>
#include <string.h>

/* For the features of one search. */
static void describe_peaks(const sw_sweep *s, size_t reducer)
{
    const sw_program *program = s->worker->program;
    const sw_features *own = program->own;
    const sw_reducer *search = &own->reducers[reducer];
    const bool values = program->rows.kept == SW_NEEDS_VALUES;
    const size_t plane = s->count * program->kernels->vector_bytes;
    char *planes = sw_worker_buffer(s->worker, own->described);
    program->kernels->positions->refine(
        &(sw_refinement){planes, sw_totals_at(s, reducer, 0), s->count,
                         sw_worker_buffer(s->worker, values ? program->transforms->values
                                                            : program->transforms->powers),
                         values, search->refines, search->places, search->axes, program->rank});
    for (const sw_feature *f = own->list; f < own->list + own->count; f++) {
        const size_t first = f->kind->peak == SW_PEAK_FREQUENCY ? 0
                             : f->kind->peak == SW_PEAK_POWER   ? program->rank
                                                                : program->rank + 1;
        if (f->reducer == reducer)
            memcpy(sw_plane_at(s, f->value), planes + first * plane, f->values * plane);
    }
}

/* A peak between the ends of a one-sided axis also stands for its mirror image. */
static void double_peaks(const sw_sweep *s, const sw_feature *f)
{
    const sw_kernels *kernels = s->pass->kernels;
    const sw_features *features = s->worker->program->own;
    const size_t width = s->worker->program->width, grid = features->doubled_grid;
    char *plane = sw_plane_at(s, f->value);
    for (size_t b = 0; b < s->count; b++) {
        for (size_t l = 0, slot = b * width; l < s->lanes; l++, slot++) {
            const size_t bin = sw_peak_index(s, f->reducer, b, l) % (uint32_t)(grid / 2 + 1);
            if (bin && 2 * bin < grid)
                sw_real_set(kernels, plane, slot, 2 * sw_real_get(kernels, plane, slot));
        }
    }
}

static void finish_feature(const sw_sweep *s, const sw_feature *f)
{
    const sw_features *features = s->worker->program->own;
    const sw_position_kernels *kernels = s->pass->kernels->positions;
    const sw_reducer *reducer = &features->reducers[f->reducer];
    for (size_t v = 0; v < (f->formula == SW_FORMULA_PART ? 1 : f->values); v++) {
        const char *totals = sw_totals_at(s, reducer->rings ? reducer->rings + v : f->reducer, 0);
        char *plane = sw_plane_at(s, f->value + v);
        if (f->kind->peak == SW_PEAK_FREQUENCY && !reducer->describes)
            kernels->lookup(&(sw_lookup){plane, totals, reducer->frequencies[v], s->count});
        kernels->finish(&(sw_finish){plane, totals, sw_sweep_pedestals(s, 0), s->count, f->formula,
                                     f->flat, f->unit, f->values});
    }
    if (f->kind->peak == SW_PEAK_POWER && features->doubled_grid)
        double_peaks(s, f);
}

/* A power that is too large for the precision is NaN. */
static void undo_gain(const sw_sweep *s, const sw_feature *f)
{
    const sw_kernels *kernels = s->pass->kernels;
    const double largest = sw_is_single(kernels) ? FLT_MAX : DBL_MAX,
                 factor = 1 / s->worker->gains[0];
    char *planes = sw_plane_at(s, f->value);
    for (size_t i = 0; i < f->values * s->count * s->worker->program->width; i++) {
        const double power = sw_real_get(kernels, planes, i) * factor * factor;
        sw_real_set(kernels, planes, i, fabs(power) <= largest ? power : NAN);
    }
}

void sw_planes_finish(const sw_sweep *s)
{
    const sw_features *features = s->worker->program->own;
    for (size_t r = 0; r < features->reducer_count; r++)
        if (features->reducers[r].describes)
            describe_peaks(s, r);
    for (const sw_feature *f = features->list; f < features->list + features->count; f++) {
        if (f->kind->counts_holes)
            sw_sweep_coverage(s, sw_plane_at(s, f->value));
        else
            finish_feature(s, f);
        if (f->is_power && s->worker->gains[0] != 1)
            undo_gain(s, f);
    }
}
