#include "ops/features/terms.h"

#include "ops/features/peak.h"
#include "transform/mirrors.h"

#include <string.h>

static sw_box all_bins(const sw_demand *demand)
{
    sw_box all = {{0}, {0}};
    for (size_t a = 0; a < demand->rank; a++)
        all.count[a] = demand->dfts[a].bins;
    return all;
}

static void add_flags(bool *restrict to, const bool *restrict from, size_t count)
{
    for (size_t i = 0; i < count; i++)
        to[i] |= from[i];
}

static sw_candidates candidates_of(const sw_demand *demand, const sw_features *features, size_t r)
{
    const swdft_desc *desc = demand->desc;
    const swdft_feature *asked = &desc->features[features->reducers[r].feature - features->list];
    return (sw_candidates){demand->dfts,
                           demand->rank,
                           demand->bins,
                           demand->bands[r].members,
                           .near = asked->radius > 0 ? asked->near : NULL,
                           .mirrors = sw_has_mirrors(desc, demand->dfts),
                           .trusts_dc = asked->include_dc && desc->detrend == SWDFT_DETREND_NONE,
                           .from_centre = desc->phase_origin == SWDFT_PHASE_CENTER};
}

static void want_neighbours(sw_demand *demand, const sw_candidates *candidates, const size_t *peak)
{
    for (size_t i = 0; i < 2 * demand->rank; i++) {
        bool mirrored;
        const size_t index = sw_peak_neighbour(candidates, peak, i / 2, i % 2, &mirrored);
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
        const sw_candidates candidates = candidates_of(demand, features, r);
        add_flags(demand->wanted, candidates.members, demand->bins);
        size_t bin[SWDFT_MAX_RANK] = {0};
        for (size_t index = 0; features->reducers[r].refines && index < demand->bins; index++) {
            if (candidates.members[index])
                want_neighbours(demand, &candidates, bin);
            sw_box_next(&all, demand->rank, NULL, bin);
        }
    }
    return true;
}

bool sw_demand_project(const sw_demand *demand, bool **by_axis, sw_arena *arena)
{
    for (size_t a = demand->rank, inner = 1; a-- > 0; inner *= demand->dfts[a].bins) {
        const size_t bins = demand->dfts[a].bins;
        if (!(by_axis[a] = sw_arena_take(arena, bins, sizeof **by_axis)))
            return false;
        for (size_t at = 0; at < demand->bins; at += bins * inner) {
            if (inner == 1)
                add_flags(by_axis[a], demand->wanted + at, bins);
            for (size_t k = 0; inner > 1 && k < bins; k++)
                by_axis[a][k] =
                    by_axis[a][k] || memchr(demand->wanted + at + k * inner, true, inner);
        }
    }
    return true;
}

/* Where the passes leave the bins of the natural order. In that order a bin's index is
 * k * across + r, for bin k of the last pass's axis and bin r of all the others. */
typedef struct placing {
    const sw_demand *demand;
    sw_program *program;
    const sw_pass *last;
    uint32_t across;
    uint32_t *slots, *rows; /* by k and by r; 0 for one that is not computed */
    uint32_t *members;      /* room for the k of one r */
    sw_arena temporary;
} placing;

/* By bin of an axis: the computed bin, or 0 if there is none. */
static uint32_t *find_slots(placing *p, size_t a)
{
    const sw_dft *computed = &p->demand->computed[a];
    const size_t bins = p->demand->dfts[a].bins;
    uint32_t *slots = sw_arena_take(&p->temporary, bins, sizeof *slots);
    for (size_t k = 0; slots && k < computed->bins; k++)
        if (sw_dft_point(computed, k) < bins)
            slots[sw_dft_point(computed, k)] = (uint32_t)k;
    return slots;
}

static bool open_placing(placing *p)
{
    const sw_demand *demand = p->demand;
    const size_t axis = p->last->axis;
    p->across = (uint32_t)(demand->bins / demand->dfts[axis].bins);
    p->members = sw_arena_take(&p->temporary, demand->dfts[axis].bins, sizeof *p->members);
    p->rows = sw_arena_take(&p->temporary, p->across, sizeof *p->rows);
    if (!p->members || !p->rows || !(p->slots = find_slots(p, axis)))
        return false;
    for (size_t a = demand->rank - 1, natural = 1, computed = 1; a > axis; a--) {
        const uint32_t *slots = find_slots(p, a);
        if (!slots)
            return false;
        for (size_t r = 0; r < p->across; r++)
            p->rows[r] += (uint32_t)(slots[r / natural % demand->dfts[a].bins] * computed);
        natural *= demand->dfts[a].bins;
        computed *= demand->computed[a].bins;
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

static size_t ring_at(const sw_band *band, size_t index)
{
    return band->numbers && sw_reduction_has_rings(band->reduction)
               ? (size_t)band->numbers[2 * index + 1]
               : 0;
}

static inline void set_numbers(const sw_kernels *kernels, const sw_band *band, size_t index,
                               void *numbers)
{
    const size_t count = band->numbers ? sw_reduction_numbers(band->reduction) : 0;
    for (size_t n = 0; n < count; n++)
        sw_real_set(kernels, numbers, n, band->numbers[index * count + n]);
    if (band->reduction == SW_REDUCE_PEAK)
        set_integer(kernels, numbers, 0, index);
    if (sw_reduction_has_rings(band->reduction))
        set_integer(kernels, numbers, 1, ring_at(band, index));
}

/* Puts the members of one r into p->members. They are sorted by ring. Within a
 * ring, or without any, they stay in row-major order, which settles ties between peaks. */
static void list_members(const placing *p, const sw_band *band, size_t r, size_t rings,
                         size_t *starts)
{
    const size_t bins = p->demand->bins, across = p->across;
    size_t count = 0;
    if (!sw_reduction_has_rings(band->reduction)) {
        for (size_t k = 0, index = r; index < bins; k++, index += across)
            if (band->members[index])
                p->members[count++] = (uint32_t)k;
        return;
    }
    memset(starts, 0, (rings + 1) * sizeof *starts);
    for (size_t index = r; index < bins; index += across)
        if (band->members[index])
            starts[ring_at(band, index) + 1]++;
    for (size_t ring = 0; ring < rings; ring++)
        starts[ring + 1] += starts[ring];
    for (size_t k = 0, index = r; index < bins; k++, index += across)
        if (band->members[index])
            p->members[starts[ring_at(band, index)]++] = (uint32_t)k;
}

/* By r. Null if memory runs out. */
static const uint32_t *count_members(placing *p, const sw_band *band)
{
    const size_t across = p->across, bins = p->demand->bins;
    const unsigned char *restrict members = (const unsigned char *)band->members;
    uint32_t *restrict counts = sw_arena_take(&p->temporary, across, sizeof *counts);
    for (size_t index = 0; counts && across == 1 && index < bins; index++)
        *counts += members[index];
    for (size_t at = 0; counts && across > 1 && at < bins; at += across)
        for (size_t r = 0; r < across; r++)
            counts[r] += members[at + r];
    return counts;
}

/* Of one r that has every k. */
static void set_all_numbers(const placing *p, const sw_band *band, size_t r, char *numbers)
{
    const sw_kernels *kernels = p->last->kernels;
    const size_t across = p->across, count = p->demand->bins / across;
    const size_t bytes = sw_reduction_numbers(band->reduction) * kernels->real_bytes;
    if (band->reduction == SW_REDUCE_PEAK)
        for (size_t k = 0; k < count; k++)
            set_integer(kernels, numbers, k, k * across + r);
    else
        for (size_t k = 0; k < count; k++)
            set_numbers(kernels, band, k * across + r, numbers + k * bytes);
}

/* The rows that have every bin in order share one list of them. */
static bool list_terms(placing *p, const sw_band *band, sw_reducer *reducer, sw_arena *arena)
{
    const sw_kernels *kernels = p->last->kernels;
    const size_t bytes = sw_reduction_numbers(band->reduction) * kernels->real_bytes;
    const size_t rings = reducer->feature->values;
    const size_t full =
        sw_reduction_has_rings(band->reduction) ? SIZE_MAX : p->demand->bins / p->across;
    const uint32_t *counts = count_members(p, band);
    size_t total = 0, listed = 0, shared = 0;
    for (size_t r = 0; counts && r < p->across; r++) {
        total += counts[r];
        listed += counts[r] == full ? 0 : counts[r];
        shared = counts[r] == full ? full : shared;
    }
    size_t *starts = sw_arena_take(&p->temporary, rings + 1, sizeof *starts);
    sw_terms *terms = sw_arena_take(arena, p->program->rows.count, sizeof *terms);
    uint32_t *every = sw_arena_take(arena, shared + listed, sizeof *every);
    char *numbers = sw_arena_take_pages(arena, total, bytes);
    reducer->reduction = band->reduction;
    reducer->rows = terms;
    if (!counts || !starts || !terms || !every || !numbers)
        return false;
    memcpy(every, p->slots, shared * sizeof *every);
    uint32_t *bins = every + shared;
    for (size_t row = 0; row < p->program->rows.count; row++)
        terms[row] = (sw_terms){0, bins, numbers};
    for (size_t r = 0; r < p->across; numbers += counts[r++] * bytes) {
        if (!counts[r])
            continue;
        terms[p->rows[r]] = (sw_terms){counts[r], counts[r] == full ? every : bins, numbers};
        if (counts[r] == full) {
            set_all_numbers(p, band, r, numbers);
            continue;
        }
        list_members(p, band, r, rings, starts);
        for (size_t i = 0; i < counts[r]; i++) {
            *bins++ = p->slots[p->members[i]];
            set_numbers(kernels, band, (size_t)p->members[i] * p->across + r, numbers + i * bytes);
        }
    }
    return true;
}

/* A row needs what the reducers that look at it take. */
static bool list_needs(const placing *p, const sw_features *features, sw_arena *arena)
{
    const sw_demand *demand = p->demand;
    sw_rows *rows = &p->program->rows;
    unsigned char *needs = sw_arena_take(arena, rows->count, sizeof *needs);
    if (!(rows->needs = needs))
        return false;
    for (const sw_reducer *r = features->reducers; r < features->reducers + features->reducer_count;
         r++)
        for (size_t row = 0; row < rows->count; row++)
            if (r->rows[row].count)
                needs[row] |=
                    sw_reduction_takes_powers(r->reduction) ? SW_NEEDS_POWERS : SW_NEEDS_VALUES;
    for (uint32_t index = 0; rows->kept && index < demand->bins; index++)
        if (demand->wanted[index])
            needs[p->rows[index % p->across]] |= (unsigned char)(SW_NEEDS_POWERS | rows->kept);
    if (demand->pedestal == SIZE_MAX)
        return true;
    const size_t row = p->rows[demand->pedestal % p->across];
    needs[row] = needs[row] ? needs[row] : rows->only_values ? SW_NEEDS_VALUES : SW_NEEDS_POWERS;
    sw_rows_set_pedestal(rows, p->last->kernels, row, p->slots[demand->pedestal / p->across],
                         demand->pedestal_is_dc);
    return true;
}

/* Of the wanted bins among the kept rows, in vectors of powers. */
static const uint32_t *list_places(placing *p)
{
    const size_t together = sw_burst_rows(p->last), vector = p->last->kernels->vector_bytes;
    const size_t group = sw_burst_bytes(p->last) / vector;
    const size_t kept = sw_mul(sw_ceil_div(p->program->rows.count, together), group);
    if (kept > INT32_MAX) {
        p->temporary.failed_bytes = sw_mul(kept, vector);
        return NULL;
    }
    uint32_t *places = sw_arena_take(&p->temporary, p->demand->bins, sizeof *places);
    for (uint32_t index = 0; places && index < p->demand->bins; index++) {
        const size_t row = p->rows[index % p->across];
        if (p->demand->wanted[index])
            places[index] = (uint32_t)sw_kept_place(p->last, row, p->slots[index / p->across]);
    }
    return places;
}

static bool has_frequency(const sw_features *features, size_t reducer)
{
    for (const sw_feature *f = features->list; f < features->list + features->count; f++)
        if (f->reducer == reducer && f->kind->peak == SW_PEAK_FREQUENCY)
            return true;
    return false;
}

static bool place_all(placing *p, sw_features *features, sw_arena *arena)
{
    const sw_kernels *kernels = p->last->kernels;
    const uint32_t *places = NULL;
    p->program->rows.count = p->last->lanes / p->program->width;
    for (size_t r = 0; r < features->reducer_count; r++) {
        sw_reducer *reducer = &features->reducers[r];
        const sw_candidates candidates = candidates_of(p->demand, features, r);
        if (!list_terms(p, &p->demand->bands[r], reducer, arena))
            return false;
        if (reducer->describes) {
            places = places ? places : list_places(p);
            if (!places || !sw_peak_list_surroundings(reducer, &candidates, places, kernels, arena))
                return false;
        } else if (has_frequency(features, r) &&
                   !sw_peak_list_frequencies(reducer, &candidates, kernels, arena)) {
            return false;
        }
    }
    return list_needs(p, features, arena);
}

bool sw_demand_to_terms(const sw_demand *demand, sw_program *program, sw_arena *arena)
{
    placing p = {demand, program, .last = sw_last_pass(program)};
    const bool placed = open_placing(&p) && place_all(&p, program->own, arena);
    return sw_arena_close(&p.temporary, arena) && placed;
}
