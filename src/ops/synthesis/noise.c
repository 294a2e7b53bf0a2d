#include "ops/synthesis/noise.h"

#include "transform/box.h"

#include <math.h>

#define MEDIAN_MAGNITUDE 0.67449 /* of a normal deviate */
#define RUN ((size_t)256)

/* Puts the k-th smallest in its place, and returns it. */
static double select_value(double *values, size_t count, size_t k)
{
    uint64_t random = 1;
    for (size_t low = 0, high = count; high - low > 1;) {
        random = random * 6364136223846793005U + 1442695040888963407U;
        const double pivot = values[low + (size_t)(random >> 33) % (high - low)];
        size_t below = low, above = high;
        for (size_t i = low; i < above;) {
            const double x = values[i];
            const size_t to = x < pivot ? below++ : x > pivot ? --above : i;
            values[i] = values[to];
            values[to] = x;
            i += x <= pivot;
        }
        if (k >= below && k < above)
            break;
        *(k < below ? &high : &low) = k < below ? below : above;
    }
    return values[k];
}

static size_t most_cells(size_t rank)
{
    static const size_t roots[] = {SW_NOISE_CELLS, 256, 40, 16, 9, 6, 4, 4};
    return roots[rank - 1];
}

/* Adds `count` cells along the last axis to `sums`. */
static void add_cells(const sw_source *source, const sw_box *corners, const char *first,
                      ptrdiff_t stride, size_t count, double *sums)
{
    const size_t reals = count * (sw_type_is_complex(source->type) ? 2 : 1);
    size_t corner[SWDFT_MAX_RANK] = {0};
    do {
        double samples[2 * RUN], sign = 1;
        sw_load load = {(char *)samples,      first,     count, 1, .stride = stride,
                        .type = source->type, .scale = 1};
        for (size_t a = 0; a < source->rank; a++) {
            load.in += corner[a] ? source->axes[a].stride : 0;
            sign = corner[a] ? -sign : sign;
        }
        sw_kernels_get(SW_ISA_BASELINE, false)->load(&load);
        for (size_t i = 0; i < reals; i++)
            sums[i] += sign * samples[i];
    } while (sw_box_next(corners, source->rank, NULL, corner));
}

double sw_estimate_noise(const sw_source *source, double *room)
{
    const size_t last = source->rank - 1, parts = sw_type_is_complex(source->type) ? 2 : 1;
    sw_box cells = {{0}, {0}}, corners = cells;
    ptrdiff_t strides[SWDFT_MAX_RANK];
    size_t step[] = SW_UNIT_STEPS, cell[SWDFT_MAX_RANK] = {0}, count = 0;
    for (size_t a = 0; a < source->rank; a++) {
        const sw_axis *axis = &source->axes[a];
        corners.count[a] = axis->window > 1 && axis->length > 1 ? 2 : 1;
        const size_t whole = axis->length / corners.count[a];
        cells.count[a] = sw_min(whole, most_cells(source->rank));
        strides[a] =
            whole > 1 ? (ptrdiff_t)(whole / cells.count[a] * corners.count[a]) * axis->stride : 0;
    }
    step[last] = RUN;
    do {
        const size_t run = sw_min(RUN, sw_box_left(&cells, last, cell));
        const char *first = source->data;
        double sums[2 * RUN] = {0};
        for (size_t a = 0; a < source->rank; a++)
            first += (ptrdiff_t)cell[a] * strides[a];
        add_cells(source, &corners, first, strides[last], run, sums);
        for (size_t i = 0; i < run * parts; i++)
            if (isfinite(sums[i]) && isfinite(sums[i ^ (parts - 1)]))
                room[count++] = fabs(sums[i]);
    } while (sw_box_next(&cells, source->rank, step, cell));
    if (!count)
        return 0;
    const double samples = (double)sw_box_volume(&corners, source->rank);
    return select_value(room, count, count / 2) * sqrt((double)parts / samples) / MEDIAN_MAGNITUDE;
}
