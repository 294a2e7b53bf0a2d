#include "ops/features/peak.h"

#include "ops/features/bands.h"
#include "pass/tapers.h"
#include "transform/box.h"

#include <math.h>
#include <string.h>

size_t sw_peak_neighbour(const sw_candidates *c, const size_t *bin, size_t along, bool up,
                         bool *mirrored)
{
    const sw_dft *dfts = c->dfts;
    const size_t length = dfts[along].grid ? dfts[along].grid : dfts[along].bins;
    const bool at_end = bin[along] == (up ? length - 1 : 0);
    if (length < 3 || (at_end && !dfts[along].grid))
        return SIZE_MAX;
    const size_t moved = at_end ? length - 1 - bin[along] : up ? bin[along] + 1 : bin[along] - 1;
    *mirrored = moved >= dfts[along].bins;
    bool dc = true;
    size_t index = 0;
    for (size_t a = 0; a < c->rank; a++) {
        size_t k = a == along ? moved : bin[a];
        if (*mirrored && !dfts[a].grid)
            return SIZE_MAX;
        k = *mirrored && k ? dfts[a].grid - k : k;
        dc &= dfts[a].grid ? k == 0 : dfts[a].frequencies[k] == 0;
        index = index * dfts[a].bins + k;
    }
    return dc && !c->trusts_dc ? SIZE_MAX : index;
}

/* True if it is the bin's mirror image that lies on the side of `near`. */
static bool is_mirrored(const sw_candidates *c, const size_t *bin)
{
    long double along = 0;
    for (size_t a = 0; c->near && c->mirrors && a < c->rank; a++)
        if (!sw_is_nyquist(&c->dfts[a], bin[a]))
            along += (long double)sw_dft_frequency(&c->dfts[a], bin[a]) * c->near[a];
    return along < 0;
}

/* True if the peak's frequency along an axis is reported with the other sign than the bin's. */
static bool is_negated(const sw_candidates *c, const size_t *bin, size_t a, bool mirrored)
{
    if (c->near && sw_is_nyquist(&c->dfts[a], bin[a]))
        return c->dfts[a].half ? c->near[a] < 0 : c->near[a] > 0;
    return mirrored && bin[a];
}

static sw_box all_bins(const sw_candidates *c)
{
    sw_box all = {{0}, {0}};
    for (size_t a = 0; a < c->rank; a++)
        all.count[a] = c->dfts[a].bins;
    return all;
}

/* Gives each of `count` bins its frequency along an axis, whose own bins are `inner` apart. */
static void spread_frequencies(char *table, const sw_dft *dft, size_t inner, size_t count,
                               const sw_kernels *kernels)
{
    const size_t period = dft->bins * inner, bytes = kernels->real_bytes;
    for (size_t k = 0; k < dft->bins; k++) {
        const double frequency = sw_dft_frequency(dft, k);
        for (size_t i = 0; i < inner; i++)
            sw_real_set(kernels, table, k * inner + i, frequency);
    }
    for (size_t done = period; done < count; done += period)
        memcpy(table + done * bytes, table, period * bytes);
}

bool sw_peak_list_frequencies(sw_reducer *reducer, const sw_candidates *c,
                              const sw_kernels *kernels, sw_arena *arena)
{
    void *tables[SWDFT_MAX_RANK];
    for (size_t a = 0; a < c->rank; a++)
        if (!(reducer->frequencies[a] = tables[a] =
                  sw_arena_take(arena, c->bins, kernels->real_bytes)))
            return false;
    for (size_t a = c->rank, inner = 1; a-- > 0; inner *= c->dfts[a].bins)
        spread_frequencies(tables[a], &c->dfts[a], inner, c->bins, kernels);
    const sw_box all = all_bins(c);
    size_t bin[SWDFT_MAX_RANK] = {0};
    for (size_t index = 0; c->near && index < c->bins; index++) {
        const bool mirrored = c->members[index] && is_mirrored(c, bin);
        for (size_t a = 0; c->members[index] && a < c->rank; a++)
            if (is_negated(c, bin, a, mirrored))
                sw_real_set(kernels, tables[a], index, -sw_real_get(kernels, tables[a], index));
        sw_box_next(&all, c->rank, NULL, bin);
    }
    return true;
}

static double centre_of_mass(const sw_dft *dft)
{
    long double sum = 0, moment = 0;
    for (size_t j = 0; j < dft->window; j++) {
        const long double weight = fabsl(sw_taper_weight(dft, j));
        sum += weight;
        moment += weight * (long double)j;
    }
    return sum > 0 ? (double)(moment / sum) : 0;
}

/* With two `sides`, the bins come again with the other sign. */
static void list_numbers(void *numbers, const sw_dft *dft, size_t sides, size_t origin,
                         const sw_kernels *kernels)
{
    for (size_t i = 0; i < sides * dft->bins; i++) {
        const size_t k = i < dft->bins ? i : i - dft->bins;
        const double sign = i < dft->bins ? 1 : -1;
        const double cycles = sw_dft_cycles(dft, k), turns = sign * cycles * (double)origin;
        const bool inside = !dft->grid && k && k + 1 < dft->bins;
        const double up =
            inside ? sw_dft_cycles(dft, k + 1) - cycles : 1 / (double)sw_max(dft->grid, 1);
        const double down = inside ? sw_dft_cycles(dft, k - 1) - cycles : -up;
        const size_t at = i * SW_BIN_NUMBERS;
        sw_real_set(kernels, numbers, at + SW_BIN_FREQUENCY, sign * sw_dft_frequency(dft, k));
        sw_real_set(kernels, numbers, at + SW_BIN_UP, up);
        sw_real_set(kernels, numbers, at + SW_BIN_DOWN, up != 0 ? down / up : 0);
        sw_real_set(kernels, numbers, at + SW_BIN_TURN, turns - round(turns));
    }
}

/* The neighbours of a mirror image are the mirror images of the bin's own, in the other order. */
static uint32_t neighbour_place(const sw_candidates *c, const size_t *bin, size_t along, bool up,
                                bool of_mirror, const uint32_t *places)
{
    bool mirrored = false;
    const size_t index = sw_peak_neighbour(c, bin, along, up != of_mirror, &mirrored);
    return index == SIZE_MAX ? SW_NO_NEIGHBOUR : 2 * places[index] + (mirrored != of_mirror);
}

/* Returns its neighbours, which are still to be listed. */
static sw_neighbours *open_axis(sw_peak_axis *axis, const sw_candidates *c, const sw_dft *dft,
                                const sw_kernels *kernels, sw_arena *arena)
{
    const size_t origin = c->from_centre ? dft->window / 2 : 0, sides = c->near ? 2 : 1;
    sw_neighbours *neighbours = sw_arena_take(arena, c->bins, sizeof *neighbours);
    void *numbers = sw_arena_take(arena, sides * dft->bins, SW_BIN_NUMBERS * kernels->real_bytes);
    if (!neighbours || !numbers)
        return NULL;
    *axis = (sw_peak_axis){neighbours, numbers, 1 / dft->spacing,
                           sw_dft_is_plain(dft) ? (double)dft->window : 0,
                           (double)origin - centre_of_mass(dft)};
    list_numbers(numbers, dft, sides, origin, kernels);
    return neighbours;
}

bool sw_peak_list_surroundings(sw_reducer *reducer, const sw_candidates *c, const uint32_t *places,
                               const sw_kernels *kernels, sw_arena *arena)
{
    sw_neighbours *neighbours[SWDFT_MAX_RANK];
    for (size_t a = 0; a < c->rank; a++)
        if (!(neighbours[a] = open_axis(&reducer->axes[a], c, &c->dfts[a], kernels, arena)))
            return false;
    uint32_t *centres = sw_arena_take(arena, c->bins, sizeof *centres);
    if (!(reducer->places = centres))
        return false;
    const sw_box all = all_bins(c);
    size_t bin[SWDFT_MAX_RANK] = {0};
    for (size_t index = 0; index < c->bins; index++, sw_box_next(&all, c->rank, NULL, bin)) {
        const bool mirrored = c->members[index] && is_mirrored(c, bin);
        centres[index] = 2 * places[index] + mirrored;
        for (size_t a = 0; a < c->rank; a++) {
            sw_neighbours own = {SW_NO_NEIGHBOUR, SW_NO_NEIGHBOUR, (uint32_t)bin[a]};
            if (c->members[index] && reducer->refines) {
                own.below = neighbour_place(c, bin, a, false, mirrored, places);
                own.above = neighbour_place(c, bin, a, true, mirrored, places);
            }
            if (own.below == SW_NO_NEIGHBOUR || own.above == SW_NO_NEIGHBOUR)
                own.below = own.above = SW_NO_NEIGHBOUR;
            own.bin += is_negated(c, bin, a, mirrored) ? (uint32_t)c->dfts[a].bins : 0;
            neighbours[a][index] = own;
        }
    }
    return true;
}
