#include "ops/features/planes.h"

#include <math.h>

static void set_value(const sw_sweep *s, size_t value, size_t slot, double x)
{
    sw_real_set(s->pass->kernels, sw_plane_at(s, value), slot, x);
}

static uint32_t peak_index(const sw_sweep *s, size_t reducer, size_t bundle, size_t lane)
{
    const char *indices = sw_totals_at(s, reducer, bundle) + s->pass->kernels->vector_bytes;
    return sw_is_single(s->pass->kernels) ? ((const uint32_t *)indices)[lane]
                                          : (uint32_t)((const uint64_t *)indices)[lane];
}

/* Window by window, for the features of one search. */
static void describe_peaks(const sw_sweep *s, size_t reducer)
{
    const sw_features *features = s->worker->program->own;
    const sw_kernels *kernels = s->pass->kernels;
    const sw_peak_query *query = &features->reducers[reducer].peak;
    const size_t width = sw_pass_width(s->pass);
    const sw_transform *kept = s->worker->program->transforms;
    const char *spectra =
        sw_worker_buffer(s->worker, query->has_values ? kept->values : kept->powers);
    const size_t stride = kernels->vector_bytes * (query->has_values ? 2 : 1);
    for (size_t b = 0; b < s->count; b++) {
        const char *totals = sw_totals_at(s, reducer, b);
        for (size_t l = 0, slot = b * width; l < s->lanes; l++, slot++) {
            sw_peak peak;
            peak.power = sw_real_get(kernels, totals, l);
            if (!(peak.power > 0))
                continue;
            sw_peak_describe(query, spectra + b * stride + l * kernels->real_bytes,
                             peak_index(s, reducer, b, l), &peak);
            for (const sw_feature *f = features->list; f < features->list + features->count; f++) {
                if (f->reducer != reducer)
                    continue;
                if (f->kind->peak == SW_PEAK_FREQUENCY)
                    for (size_t a = 0; a < query->rank; a++)
                        set_value(s, f->value + a, slot, peak.frequency[a]);
                else
                    set_value(s, f->value, slot,
                              f->kind->peak == SW_PEAK_PHASE ? peak.phase : peak.power);
            }
        }
    }
}

/* A peak between the ends of a one-sided axis also stands for its mirror image. */
static void double_peaks(const sw_sweep *s, const sw_feature *f)
{
    const sw_kernels *kernels = s->pass->kernels;
    const sw_features *features = s->worker->program->own;
    const size_t width = sw_pass_width(s->pass), grid = features->doubled_grid;
    char *plane = sw_plane_at(s, f->value);
    for (size_t b = 0; b < s->count; b++) {
        for (size_t l = 0, slot = b * width; l < s->lanes; l++, slot++) {
            const size_t bin = peak_index(s, f->reducer, b, l) % (uint32_t)(grid / 2 + 1);
            if (bin && 2 * bin < grid)
                sw_real_set(kernels, plane, slot, 2 * sw_real_get(kernels, plane, slot));
        }
    }
}

static void finish_feature(const sw_sweep *s, const sw_feature *f)
{
    const sw_features *features = s->worker->program->own;
    const sw_position_kernels *kernels = s->pass->kernels->positions;
    const char *totals = sw_totals_at(s, f->reducer, 0);
    for (size_t v = 0; v < (f->formula == SW_FORMULA_PART ? 1 : f->values); v++) {
        char *plane = sw_plane_at(s, f->value + v);
        if (f->kind->peak == SW_PEAK_FREQUENCY && !features->reducers[f->reducer].peak.kernels)
            kernels->lookup(&(sw_lookup){plane, totals, features->axes[v].by_index, s->count});
        kernels->finish(&(sw_finish){plane, totals, sw_sweep_pedestals(s, 0), s->count, f->formula,
                                     features->flat, features->unit, f->values});
    }
    if (f->kind->peak == SW_PEAK_POWER && features->doubled_grid)
        double_peaks(s, f);
}

/* A power that is too large for the precision is NaN. */
static void undo_gain(const sw_sweep *s, const sw_feature *f)
{
    const sw_kernels *kernels = s->pass->kernels;
    const double largest = sw_is_single(kernels) ? FLT_MAX : DBL_MAX, factor = 1 / s->worker->gain;
    char *planes = sw_plane_at(s, f->value);
    for (size_t i = 0; i < f->values * s->count * sw_pass_width(s->pass); i++) {
        const double power = sw_real_get(kernels, planes, i) * factor * factor;
        sw_real_set(kernels, planes, i, fabs(power) <= largest ? power : NAN);
    }
}

void sw_planes_finish(const sw_sweep *s)
{
    const sw_features *features = s->worker->program->own;
    for (size_t r = 0; r < features->reducer_count; r++)
        if (features->reducers[r].peak.kernels)
            describe_peaks(s, r);
    for (const sw_feature *f = features->list; f < features->list + features->count; f++) {
        finish_feature(s, f);
        if (f->is_power && s->worker->gain != 1)
            undo_gain(s, f);
    }
}
