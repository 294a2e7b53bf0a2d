#include "pass/draft.h"

#include "pass/step_types.h"

#include <string.h>

#define LONGEST_JOINED_ROW 64 /* in vectors */
#define CALL_COST 100.0

double sw_draft_cost(const sw_draft *d, const sw_step *step)
{
    return sw_type_of(step)->cost(d->pass, step);
}

static sw_step as_level(const sw_pass *pass, sw_step step, sw_step_kind kind)
{
    step.kind = kind;
    step.level.lanes = pass->lanes;
    step.level.slides = sw_level_can_slide(pass, &step);
    return step;
}

/* A joined last level wastes no slots on rows that end inside a vector, but needs a table that
 * grows with the lanes. */
static sw_step best_level(const sw_draft *d, sw_step step)
{
    const sw_pass *pass = d->pass;
    const size_t width = sw_pass_width(pass);
    const sw_step joined = as_level(pass, step, SW_STEP_JOINED_LEVEL);
    const sw_step plain = as_level(pass, step, SW_STEP_LEVEL);
    const bool may_join = !pass->by_rows && step.shift == 1 && step.nodes > 1 &&
                          pass->lanes % width && pass->lanes < LONGEST_JOINED_ROW * width;
    return sw_across_nodes(d) || (may_join && sw_draft_cost(d, &joined) < sw_draft_cost(d, &plain))
               ? joined
               : plain;
}

void sw_draft_begin(sw_draft *d, swdft_method method)
{
    d->recipe.method = method;
    d->recipe.count = 0;
    d->recipe.steady = d->recipe.restart = 0;
}

void sw_draft_add(sw_draft *d, sw_step step, bool shared)
{
    sw_recipe *r = &d->recipe;
    step.layout = d->pass->layout;
    step.per = shared ? sw_min(step.span, d->pass->hop) : step.span;
    step.per_in = r->count ? r->steps[r->count - 1].per : d->pass->hop;
    if (step.kind == SW_STEP_LEVEL)
        step = best_level(d, step);
    if (d->pass->adjoint && !r->count &&
        (step.kind == SW_STEP_LEVEL || step.kind == SW_STEP_TAPERED_LEVEL))
        step.level.real_result = step.level.mirrored && step.inputs % 4 == 0;
    const double cost = sw_draft_cost(d, &step);
    const bool copies = step.kind == SW_STEP_TAPER || step.kind == SW_STEP_CHIRP;
    r->steady += copies ? cost : cost * (double)step.per;
    r->restart += CALL_COST + cost * (double)(step.span - step.per);
    if (step.kind == SW_STEP_SCAN)
        r->restart += cost * (double)(step.inputs - step.per_in) / (double)step.per_in / 3;
    r->steps[r->count++] = step;
}

void sw_draft_taps(sw_draft *d, size_t nodes, size_t apart, sw_edge edge)
{
    sw_step taps = sw_step_once(SW_STEP_TAPS, 1, nodes, d->dft->bins);
    taps.taps.reach = sw_taper_reach(d->dft->taper);
    taps.taps.apart = apart;
    taps.taps.edge = edge;
    if (taps.taps.reach)
        sw_draft_add(d, taps, false);
}

void sw_draft_finish(sw_draft *d)
{
    if (d->recipe.steady < d->best.steady)
        memcpy(&d->best, &d->recipe,
               offsetof(sw_recipe, steps) + d->recipe.count * sizeof(sw_step));
}
