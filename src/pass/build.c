#include "pass/build.h"

#include "pass/chirp_filter.h"
#include "pass/level_recipes.h"
#include "pass/recipe.h"
#include "pass/scan.h"
#include "pass/scan_recipe.h"
#include "pass/step_types.h"

#include <math.h>
#include <string.h>

static bool fill_tables(const sw_builder *b, sw_step *steps)
{
    for (sw_step *step = steps; step < steps + b->pass->step_count; step++) {
        if (!sw_type_of(step)->fill(b, step) && !b->arena->sketches)
            return false;
        if (!sw_is_chirp_filter(step))
            continue;
        if (!b->arena->sketches && !sw_chirp_filter_fill(b, step, sw_pass_build))
            return false;
        /* The second FFT has the levels of the first, and shares their tables. */
        size_t count = 0;
        while (step[count + 1].kind != SW_STEP_CHIRP)
            count++;
        memcpy(step + 1, step - count, count * sizeof *step);
        step += count;
    }
    return true;
}

bool sw_pass_open(sw_pass *pass, const sw_dft *dft, size_t steps, sw_arena *arena)
{
    pass->window = dft->window;
    pass->bins = dft->bins;
    pass->half_of = dft->half ? dft->grid : 0;
    pass->step_count = steps;
    return (pass->steps = sw_arena_take(arena, steps, sizeof *pass->steps)) &&
           (pass->shelves = sw_arena_take(arena, steps, sizeof *pass->shelves));
}

static bool follow(const sw_recipe *r, sw_pass *pass, const sw_dft *dft, sw_arena *arena)
{
    pass->method = r->method;
    pass->steady = r->steady;
    pass->restart = r->restart;
    if (!sw_pass_open(pass, dft, r->count, arena))
        return false;
    memcpy(pass->steps, r->steps, pass->step_count * sizeof *pass->steps);
    return fill_tables(&(sw_builder){pass, dft, arena}, pass->steps);
}

static bool follow_middle(const sw_draft *d, sw_pass *pass, sw_arena *arena)
{
    sw_middle m;
    sw_draft_middle(&m, d, pass->steps);
    if (!(pass->inner = sw_arena_take(arena, 1, sizeof *pass->inner)))
        return false;
    *pass->inner = m.pass;
    return follow(&m.draft.best, pass->inner, &m.dft, arena);
}

static bool follow_opening(sw_draft *d, sw_pass *pass, sw_arena *arena)
{
    d->best.steady = INFINITY;
    sw_try_direct(d);
    return follow(&d->best, pass, d->dft, arena);
}

bool sw_pass_build(sw_pass *pass, const sw_dft *dft, bool real, sw_arena *arena)
{
    const sw_pass given = *pass;
    sw_draft d = {0};
    sw_choose_recipe(&d, pass, dft, real);
    const bool opens = sw_wants_opening(&d);
    if (opens && pass->only_opens)
        return follow_opening(&d, pass, arena);
    if (!follow(&d.best, pass, dft, arena) ||
        (pass->method == SWDFT_METHOD_SCAN && pass->steps->scan.middle && sw_scan_may_cut(dft) &&
         !follow_middle(&d, pass, arena)))
        return false;
    if (!opens)
        return true;
    if (!(pass->opening = sw_arena_take(arena, 1, sizeof *pass->opening)))
        return false;
    *pass->opening = given;
    return follow_opening(&d, pass->opening, arena);
}
