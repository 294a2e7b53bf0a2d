#include "ops/synthesis/noise.h"

#include "options/noise.h"
#include "transform/box.h"

#include <math.h>
#include <string.h>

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

/* The chosen cells. The batch axes come first here, so that cells which follow each other are
 * neighbours in one item. */
typedef struct lattice {
    size_t rank, parts;
    swdft_type type;
    sw_box cells, corners;
    ptrdiff_t cell_strides[SWDFT_MAX_RANK], sample_strides[SWDFT_MAX_RANK];
} lattice;

static lattice lattice_of(const sw_source *source)
{
    lattice l = {.parts = sw_type_is_complex(source->type) ? 2 : 1, .type = source->type};
    size_t shape[SWDFT_MAX_RANK], window[SWDFT_MAX_RANK];
    for (size_t a = 0; a < source->rank; a++) {
        shape[a] = source->axes[a].length;
        window[a] = source->axes[a].window;
    }
    for (size_t side = 1; side <= 2; side++) {
        for (size_t a = 0; a < source->rank; a++) {
            const sw_noise_cells cells = sw_noise_cells_of(source->rank, shape, window, a);
            if (cells.side != side)
                continue;
            l.cells.count[l.rank] = cells.count;
            l.corners.count[l.rank] = side;
            l.sample_strides[l.rank] = source->axes[a].stride;
            l.cell_strides[l.rank++] =
                cells.count > 1 ? (ptrdiff_t)cells.pitch * source->axes[a].stride : 0;
        }
    }
    return l;
}

size_t sw_noise_bytes(const sw_source *source)
{
    const lattice l = lattice_of(source);
    return sw_box_volume(&l.cells, l.rank) * l.parts * sizeof(double);
}

/* For `count` cells along the last axis, part by part: their alternating sums, and as their levels
 * the value that all their samples have, or else NaN. */
static void read_cells(const lattice *l, const char *first, size_t count, double *restrict sums,
                       double *restrict levels)
{
    const size_t reals = count * l->parts;
    size_t corner[SWDFT_MAX_RANK] = {0};
    double samples[2 * RUN];
    const sw_kernels *kernels = sw_kernels_get(SW_ISA_BASELINE, false);
    sw_load load = {(char *)levels,  first,     count, 1, .stride = l->cell_strides[l->rank - 1],
                    .type = l->type, .scale = 1};
    kernels->load(&load);
    memcpy(sums, levels, reals * sizeof *sums);
    load.out = (char *)samples;
    while (sw_box_next(&l->corners, l->rank, NULL, corner)) {
        double sign = 1;
        load.in = first;
        for (size_t a = 0; a < l->rank; a++) {
            load.in += corner[a] ? l->sample_strides[a] : 0;
            sign = corner[a] ? -sign : sign;
        }
        kernels->load(&load);
        for (size_t i = 0; i < reals; i++) {
            sums[i] += sign * samples[i];
            levels[i] = levels[i] == samples[i] ? levels[i] : NAN;
        }
    }
}

/* Puts the sums of all cells in `room`, with NaN in a part of those that are left out. One constant
 * cell is common in faint noise that was rounded to integers, so a constant area takes two of one
 * level. The cells on either side go with it: an outline is no noise either. */
static void read_lattice(const lattice *l, const char *data, double *room)
{
    const size_t last = l->rank - 1, parts = l->parts;
    size_t step[] = SW_UNIT_STEPS, cell[SWDFT_MAX_RANK] = {0}, done = 0;
    double levels[2 * RUN + 2]; /* after that of the cell before the run */
    bool follows_area = false;
    levels[0] = levels[1] = NAN;
    step[last] = RUN;
    do {
        const size_t run = sw_min(RUN, sw_box_left(&l->cells, last, cell));
        const char *first = data;
        for (size_t a = 0; a < l->rank; a++)
            first += (ptrdiff_t)cell[a] * l->cell_strides[a];
        read_cells(l, first, run, room + done * parts, levels + parts);
        for (const double *before = levels; before < levels + run * parts;
             before += parts, done++) {
            const bool in_area =
                before[0] == before[parts] && before[parts - 1] == before[2 * parts - 1];
            if (in_area || follows_area)
                room[done * parts] = NAN;
            for (size_t i = done - sw_min(done, 2); in_area && !follows_area && i < done; i++)
                room[i * parts] = NAN;
            follows_area = in_area;
        }
        memcpy(levels, levels + run * parts, parts * sizeof *levels);
    } while (sw_box_next(&l->cells, l->rank, step, cell));
}

double sw_estimate_noise(const sw_source *source, double *room)
{
    const lattice l = lattice_of(source);
    const size_t reals = sw_box_volume(&l.cells, l.rank) * l.parts;
    size_t count = 0;
    read_lattice(&l, source->data, room);
    for (size_t i = 0; i < reals; i += l.parts) {
        const bool kept = isfinite(room[i]) && isfinite(room[i + l.parts - 1]);
        for (size_t part = 0; kept && part < l.parts; part++)
            room[count++] = fabs(room[i + part]);
    }
    if (!count)
        return 0;
    const double samples = (double)sw_box_volume(&l.corners, l.rank);
    return select_value(room, count, count / 2) * sqrt((double)l.parts / samples) /
           MEDIAN_MAGNITUDE;
}

size_t sw_item_count(const sw_source *source)
{
    size_t count = 1;
    for (size_t a = 0; a < source->rank; a++)
        count = sw_mul(count, source->axes[a].window == 1 ? source->axes[a].length : 1);
    return count;
}

sw_source sw_item_of(const sw_source *source, size_t item)
{
    sw_source alone = *source;
    for (size_t a = source->rank; a-- > 0;) {
        sw_axis *axis = &alone.axes[a];
        if (axis->window > 1)
            continue;
        if (alone.data)
            alone.data += (ptrdiff_t)(item % axis->length) * axis->stride;
        item /= axis->length;
        axis->length = 1;
    }
    return alone;
}
