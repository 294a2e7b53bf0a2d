#include "ops/features/peak.h"

#include "pass/tapers.h"
#include "transform/box.h"

#include <math.h>

size_t sw_peak_neighbour(const sw_dft *dfts, size_t rank, const size_t *bin, size_t along, bool up,
                         bool *mirrored)
{
    const size_t length = dfts[along].grid ? dfts[along].grid : dfts[along].bins;
    const bool at_end = bin[along] == (up ? length - 1 : 0);
    if (length < 3 || (at_end && !dfts[along].grid))
        return SIZE_MAX;
    const size_t moved = at_end ? length - 1 - bin[along] : up ? bin[along] + 1 : bin[along] - 1;
    *mirrored = moved >= dfts[along].bins;
    bool dc = true;
    size_t index = 0;
    for (size_t a = 0; a < rank; a++) {
        size_t k = a == along ? moved : bin[a];
        if (*mirrored && !dfts[a].grid)
            return SIZE_MAX;
        k = *mirrored && k ? dfts[a].grid - k : k;
        dc &= dfts[a].grid ? k == 0 : dfts[a].frequencies[k] == 0;
        index = index * dfts[a].bins + k;
    }
    return dc ? SIZE_MAX : index;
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

static void list_numbers(void *numbers, const sw_dft *dft, size_t origin, const sw_kernels *kernels)
{
    for (size_t k = 0; k < dft->bins; k++) {
        const double cycles = sw_dft_cycles(dft, k), turns = cycles * (double)origin;
        const bool inside = !dft->grid && k && k + 1 < dft->bins;
        const double up =
            inside ? sw_dft_cycles(dft, k + 1) - cycles : 1 / (double)sw_max(dft->grid, 1);
        const double down = inside ? sw_dft_cycles(dft, k - 1) - cycles : -up;
        const size_t at = k * SW_BIN_NUMBERS;
        sw_real_set(kernels, numbers, at + SW_BIN_FREQUENCY, sw_dft_frequency(dft, k));
        sw_real_set(kernels, numbers, at + SW_BIN_UP, up);
        sw_real_set(kernels, numbers, at + SW_BIN_DOWN, up != 0 ? down / up : 0);
        sw_real_set(kernels, numbers, at + SW_BIN_TURN, turns - round(turns));
    }
}

static uint32_t neighbour_place(const sw_dft *dfts, size_t rank, const size_t *bin, size_t along,
                                bool up, const uint32_t *places)
{
    bool mirrored = false;
    const size_t index = sw_peak_neighbour(dfts, rank, bin, along, up, &mirrored);
    return index == SIZE_MAX ? SW_NO_NEIGHBOUR : 2 * places[index] + mirrored;
}

bool sw_peak_axis_fill(sw_peak_axis *axis, const sw_dft *dfts, size_t rank, size_t along,
                       bool from_centre, const uint32_t *places, const sw_kernels *kernels,
                       sw_arena *arena)
{
    const sw_dft *dft = &dfts[along];
    const size_t origin = from_centre ? dft->window / 2 : 0;
    sw_box all = {{0}, {0}}, bin = all;
    for (size_t a = 0; a < rank; a++)
        all.count[a] = dfts[a].bins;
    sw_neighbours *next = sw_arena_take(arena, sw_box_volume(&all, rank), sizeof *next);
    void *numbers =
        next ? sw_arena_take(arena, dft->bins, SW_BIN_NUMBERS * kernels->real_bytes) : NULL;
    if (!numbers)
        return false;
    *axis = (sw_peak_axis){next, numbers, 1 / dft->spacing,
                           sw_dft_is_plain(dft) ? (double)dft->window : 0,
                           (double)origin - centre_of_mass(dft)};
    list_numbers(numbers, dft, origin, kernels);
    do {
        sw_neighbours own = {neighbour_place(dfts, rank, bin.first, along, false, places),
                             neighbour_place(dfts, rank, bin.first, along, true, places),
                             (uint32_t)bin.first[along]};
        if (own.below == SW_NO_NEIGHBOUR || own.above == SW_NO_NEIGHBOUR)
            own.below = own.above = SW_NO_NEIGHBOUR;
        *next++ = own;
    } while (sw_box_next(&all, rank, NULL, bin.first));
    return true;
}
