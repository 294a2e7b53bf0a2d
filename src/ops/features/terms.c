#include "ops/features/terms.h"

#include "ops/features/peak.h"

#include <stdlib.h>

static sw_box all_bins(const sw_demand *demand)
{
    sw_box all = {{0}, {0}};
    for (size_t a = 0; a < demand->rank; a++)
        all.count[a] = demand->dfts[a].bins;
    return all;
}

/* Declares `index` and `bin`, and takes them through the spectrum in row-major order. */
#define EACH_BIN(demand, all)                                                                      \
    for (size_t index = 0, bin[SWDFT_MAX_RANK] = {0}; index < (demand)->bins;                      \
         index++, sw_box_next(all, (demand)->rank, NULL, bin))

static void want_neighbours(sw_demand *demand, const size_t *peak)
{
    for (size_t i = 0; i < 2 * demand->rank; i++) {
        bool mirrored;
        const size_t index =
            sw_peak_neighbour(demand->dfts, demand->rank, peak, i / 2, i % 2, &mirrored);
        if (index != SIZE_MAX)
            demand->wanted[index] = true;
    }
}

bool sw_demand_find_wanted(sw_demand *demand, const sw_features *features, sw_arena *arena)
{
    const sw_box all = all_bins(demand);
    if (!(demand->wanted = sw_arena_take(arena, demand->bins, sizeof *demand->wanted)))
        return false;
    for (size_t r = 0; r < features->reducer_count; r++) {
        EACH_BIN (demand, &all) {
            if (!demand->bands[r].members[index])
                continue;
            demand->wanted[index] = true;
            if (features->reducers[r].refines)
                want_neighbours(demand, bin);
        }
    }
    return true;
}

bool sw_demand_project(const sw_demand *demand, bool **by_axis, sw_arena *arena)
{
    const sw_box all = all_bins(demand);
    for (size_t a = 0; a < demand->rank; a++)
        if (!(by_axis[a] = sw_arena_take(arena, all.count[a], sizeof **by_axis)))
            return false;
    EACH_BIN (demand, &all)
        for (size_t a = 0; demand->wanted[index] && a < demand->rank; a++)
            by_axis[a][bin[a]] = true;
    return true;
}

/* A bin of a band: `index` in the natural order, and `bin` in its row. */
typedef struct member {
    size_t row, ring, index, bin;
} member;

/* Where the passes leave the bins of the natural order. */
typedef struct placing {
    const sw_demand *demand;
    sw_program *program;
    const sw_pass *last;
    sw_box all;
    size_t *slots[SWDFT_MAX_RANK]; /* by axis and bin: the computed bin, or 0 if there is none */
    member *members;               /* room for those of any band */
} placing;

static size_t row_of(const placing *p, const size_t *bin)
{
    size_t row = 0;
    for (size_t a = p->last->axis + 1; a < p->demand->rank; a++)
        row = row * p->demand->computed[a].bins + p->slots[a][bin[a]];
    return row;
}

static bool find_slots(placing *p, sw_arena *arena)
{
    for (size_t a = 0; a < p->demand->rank; a++) {
        const sw_dft *computed = &p->demand->computed[a];
        if (!(p->slots[a] = sw_arena_take(arena, p->all.count[a], sizeof(size_t))))
            return false;
        for (size_t k = 0; k < computed->bins; k++)
            if (sw_dft_point(computed, k) < p->all.count[a])
                p->slots[a][sw_dft_point(computed, k)] = k;
    }
    return true;
}

static void set_integer(const sw_kernels *kernels, void *numbers, size_t n, size_t value)
{
    if (sw_is_single(kernels))
        ((int32_t *)numbers)[n] = (int32_t)value;
    else
        ((int64_t *)numbers)[n] = (int64_t)value;
}

static void set_numbers(const sw_kernels *kernels, const sw_band *band, member m, void *numbers)
{
    const size_t count = sw_reduction_numbers(band->reduction);
    for (size_t n = 0; n < count; n++)
        sw_real_set(kernels, numbers, n, band->numbers[m.index * count + n]);
    if (band->reduction == SW_REDUCE_PEAK)
        set_integer(kernels, numbers, 0, m.index);
    if (band->reduction == SW_REDUCE_RINGS)
        set_integer(kernels, numbers, 1, m.ring);
}

/* Within a ring, or without any, terms come in row-major order. That settles ties between peaks. */
static int compare_members(const void *first, const void *second)
{
    const member *a = first, *b = second;
    if (a->row != b->row)
        return a->row < b->row ? -1 : 1;
    if (a->ring != b->ring)
        return a->ring < b->ring ? -1 : 1;
    return (a->index > b->index) - (a->index < b->index);
}

/* Leaves them in p->members, in the order of their terms. */
static size_t list_members(const placing *p, const sw_band *band)
{
    const size_t axis = p->last->axis;
    const bool rings = band->reduction == SW_REDUCE_RINGS;
    size_t total = 0;
    EACH_BIN (p->demand, &p->all)
        if (band->members[index])
            p->members[total++] =
                (member){row_of(p, bin), rings ? (size_t)band->numbers[2 * index + 1] : 0, index,
                         p->slots[axis][bin[axis]]};
    qsort(p->members, total, sizeof *p->members, compare_members);
    return total;
}

static bool list_terms(const placing *p, const sw_band *band, size_t rows, sw_reducer *reducer,
                       sw_arena *arena)
{
    const size_t bytes = sw_reduction_numbers(band->reduction) * p->last->kernels->real_bytes;
    sw_terms *terms = sw_arena_take(arena, rows, sizeof *terms);
    reducer->reduction = band->reduction;
    reducer->rows = terms;
    if (!terms)
        return false;
    const size_t total = list_members(p, band);
    uint32_t *bins = sw_arena_take(arena, total, sizeof *bins);
    char *numbers = bins ? sw_arena_take(arena, total, bytes) : NULL;
    for (size_t at = 0; numbers && at < total; at++) {
        const member m = p->members[at];
        if (!terms[m.row].count++)
            terms[m.row] = (sw_terms){1, bins + at, numbers + at * bytes};
        bins[at] = (uint32_t)m.bin;
        set_numbers(p->last->kernels, band, m, numbers + at * bytes);
    }
    return numbers;
}

static const void *list_frequencies(const placing *p, size_t a, sw_arena *arena)
{
    void *table = sw_arena_take(arena, p->demand->bins, p->last->kernels->real_bytes);
    if (!table)
        return NULL;
    EACH_BIN (p->demand, &p->all)
        sw_real_set(p->last->kernels, table, index, sw_dft_frequency(&p->demand->dfts[a], bin[a]));
    return table;
}

static bool list_rows(const placing *p, sw_features *features, sw_arena *arena)
{
    const sw_pass *last = p->last;
    sw_rows *rows = &p->program->rows;
    const size_t together = sw_burst_rows(last);
    unsigned char *needs = sw_arena_take(arena, rows->count, sizeof *needs);
    const size_t kept = sw_mul(sw_ceil_div(rows->count, together), sw_burst_bytes(last));
    if (rows->kept && kept / last->kernels->vector_bytes > INT32_MAX) {
        arena->failed_bytes = kept;
        return false;
    }
    uint32_t *places =
        needs && rows->kept ? sw_arena_take(arena, p->demand->bins, sizeof *places) : NULL;
    if (!needs || (rows->kept && !places))
        return false;
    const unsigned reduced = sw_reduction_takes_powers(features->reducers->reduction)
                                 ? SW_NEEDS_POWERS
                                 : SW_NEEDS_VALUES;
    EACH_BIN (p->demand, &p->all) {
        if (!p->demand->wanted[index])
            continue;
        const size_t row = row_of(p, bin), slot = p->slots[last->axis][bin[last->axis]];
        needs[row] = (unsigned char)(reduced | rows->kept);
        if (places)
            places[index] =
                (uint32_t)((row / together * sw_burst_bytes(last) + slot * sw_burst_pitch(last)) /
                               last->kernels->vector_bytes +
                           row % together);
        if (index == p->demand->pedestal)
            sw_rows_set_pedestal(rows, last->kernels, row, slot, p->demand->pedestal_is_dc);
    }
    features->places = places;
    rows->needs = needs;
    for (size_t a = 0; places && a < p->demand->rank; a++)
        if (!sw_peak_axis_fill(&features->axes[a], p->demand->dfts, p->demand->rank, a,
                               p->demand->from_centre, places, last->kernels, arena))
            return false;
    return true;
}

static bool place_all(placing *p, sw_features *features, sw_arena *arena)
{
    const size_t rows = p->program->rows.count = p->last->lanes / p->program->width;
    for (size_t r = 0; r < features->reducer_count; r++)
        if (!list_terms(p, &p->demand->bands[r], rows, &features->reducers[r], arena))
            return false;
    for (const sw_feature *f = features->list; f < features->list + features->count; f++) {
        const bool looks_up =
            f->kind->peak == SW_PEAK_FREQUENCY && !features->reducers[f->reducer].describes;
        for (size_t a = 0; looks_up && a < p->demand->rank; a++)
            if (!features->frequencies[a] &&
                !(features->frequencies[a] = list_frequencies(p, a, arena)))
                return false;
    }
    return list_rows(p, features, arena);
}

bool sw_demand_to_terms(const sw_demand *demand, sw_program *program, sw_arena *arena)
{
    sw_arena temporary = {0};
    placing p = {demand, program, sw_last_pass(program), .all = all_bins(demand)};
    p.members = sw_arena_take(&temporary, demand->bins, sizeof *p.members);
    const bool placed =
        p.members && find_slots(&p, &temporary) && place_all(&p, program->own, arena);
    return sw_arena_close(&temporary, arena) && placed;
}
