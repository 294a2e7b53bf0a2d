#include "pass/solo.h"

#include <string.h>

bool sw_pass_goes_solo(const sw_pass *pass)
{
    for (const sw_step *step = pass->steps; step < pass->steps + pass->step_count; step++)
        if (step->kind == SW_STEP_TAPS ? step->taps.apart > 1 || step->nodes < step->taps.reach
                                       : step->kind != SW_STEP_LEVEL || step->inputs > 8)
            return false;
    return pass->layout == SW_LAYOUT_POSITIONS && pass->steps->kind == SW_STEP_LEVEL;
}

static char *take(sw_solo_pass *solo, sw_arena *arena, size_t count, size_t size)
{
    solo->bytes += count * size;
    return sw_arena_take(arena, count, size);
}

static const char *split_twiddles(sw_solo_pass *solo, const sw_step *step, size_t bytes,
                                  sw_arena *arena)
{
    const size_t nodes = sw_butterflies(step), reals = 2 * sw_twiddle_count(step->inputs);
    char *planes = take(solo, arena, nodes * reals, bytes);
    for (size_t i = 0; planes && i < nodes * reals; i++)
        memcpy(planes + (i % reals * nodes + i / reals) * bytes,
               (const char *)step->table + i * bytes, bytes);
    return planes;
}

static bool open_shelf(sw_solo_pass *solo, sw_solo_shelf *shelf, const sw_step *step,
                       const sw_kernels *kernels, sw_arena *arena)
{
    const bool level = step->kind == SW_STEP_LEVEL;
    const size_t nodes = level && !step->level.mirrored ? step->nodes * step->inputs : step->keep;
    const size_t margin = step->span > 1 ? 0 : SW_LINE, bytes = nodes * kernels->real_bytes;
    size_t trees = 1;
    while (trees < step->span)
        trees *= 2;
    *shelf = (sw_solo_shelf){step, .mask = trees - 1,
                             margin ? sw_round_up(bytes, SW_LINE) + 2 * margin : bytes};
    if (!(shelf->trees = take(solo, arena, 2 * trees, shelf->plane)))
        return false;
    shelf->trees += margin;
    return !level || (shelf->twiddles = split_twiddles(solo, step, kernels->real_bytes, arena));
}

bool sw_solo_pass_open(sw_solo_pass *solo, const sw_pass *pass, bool real, sw_arena *arena)
{
    sw_solo_shelf *shelves = sw_arena_take(arena, pass->step_count, sizeof *shelves);
    *solo = (sw_solo_pass){shelves, pass->step_count, .real = real};
    for (size_t i = 0; shelves && i < pass->step_count; i++)
        if (!open_shelf(solo, &shelves[i], &pass->steps[i], pass->kernels, arena))
            return false;
    return shelves && (solo->powers = take(solo, arena, pass->bins, pass->kernels->real_bytes));
}
