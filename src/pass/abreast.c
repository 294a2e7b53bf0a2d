#include "pass/abreast.h"

/* A window's trees in each column of a burst. They may wrap around, from one place to the next. */
typedef struct places {
    sw_trees trees; /* of the first place, with `stride` between columns */
    size_t apart;
} places;

static bool is_level(const sw_step *step)
{
    return step->kind == SW_STEP_LEVEL || step->kind == SW_STEP_JOINED_LEVEL;
}

bool sw_pass_goes_abreast(const sw_pass *pass)
{
    for (const sw_step *step = pass->steps; step < pass->steps + pass->step_count; step++)
        if (!is_level(step) && step->kind != SW_STEP_MATRIX && step->kind != SW_STEP_TAPS)
            return false;
    return true;
}

/* Without a base. Bundles lie by node and then by column, so that they can also serve as lanes. */
static places shelf_places(const sw_pass *pass, size_t i)
{
    const sw_trees *own = &pass->shelves[i].trees;
    const size_t run = sw_mul(pass->burst, own->pitch);
    if (pass->layout == SW_LAYOUT_POSITIONS)
        return (places){sw_trees_linear(NULL, own->pitch, run), sw_mul(pass->steps[i].keep, run)};
    return (places){sw_trees_linear(NULL, own->stride, own->pitch),
                    sw_mul(pass->burst, own->stride)};
}

size_t sw_abreast_state_bytes(const sw_pass *pass)
{
    if (!pass->abreast)
        return sw_mul(pass->burst, pass->state_bytes);
    size_t bytes = 0;
    for (size_t i = 0; sw_step_is_shared(&pass->steps[i]); i++)
        bytes = sw_add(bytes, sw_mul(pass->steps[i].span, sw_spread(shelf_places(pass, i).apart)));
    return bytes;
}

/* Makes the trees that the next window adds, each for all the call's columns. */
static void run_step(const sw_cursor *cursor, const sw_step *step, const places *in,
                     const places *out, sw_call *call)
{
    const sw_pass *pass = cursor->pass;
    const sw_step_fn kernel = sw_kernel_for(pass->kernels, pass->layout, step->kind);
    call->in = in->trees;
    call->out = sw_trees_linear(out->trees.base, out->trees.stride, out->trees.pitch);
    if (step->kind == SW_STEP_TAPS) {
        kernel(step, call);
        return;
    }
    /* Its input is counted in reals, which go into both distances. */
    sw_step single = *step;
    call->in.stride = pass->kernels->real_bytes;
    single.per = 1;
    single.per_in = in->trees.stride / call->in.stride;
    single.shift *= in->apart / call->in.stride;
    if (is_level(step))
        single.level.slides = false;
    if (pass->layout == SW_LAYOUT_POSITIONS && step != pass->steps) {
        call->lanes *= call->windows;
        call->windows = 1;
    }
    for (size_t t = cursor->done ? step->span - step->per : 0; t < step->span; t++) {
        if (in->trees.wrap == SIZE_MAX)
            call->in.base = in->trees.base + t * in->apart;
        else
            call->in.at = sw_wrapped(in->trees.at + t * in->apart, in->trees.wrap);
        call->out.base =
            out->trees.base + sw_wrapped(out->trees.at + t * out->apart, out->trees.wrap);
        kernel(&single, call);
    }
    if (call->powers && cursor->dc) {
        single.keep = 1;
        call->powers = false;
        call->out = *cursor->dc;
        kernel(&single, call);
    }
}

void sw_abreast_run(const sw_cursor *cursor, const sw_call *asked)
{
    const sw_pass *pass = cursor->pass;
    const sw_step *last = pass->steps + pass->step_count - 1;
    const sw_step *writer = last - (sw_step_works_in_place(last) && !asked->powers);
    const size_t burst = cursor->column / pass->burst, column = cursor->column % pass->burst;
    assert(!cursor->from && asked->lanes == pass->burst_lanes && asked->destination <= SW_TO_L2);
    char *state =
        cursor->state + burst * (pass->lanes / pass->burst_lanes) * sw_abreast_state_bytes(pass);
    places in = {sw_trees_linear(cursor->in.base, cursor->apart, cursor->in.pitch),
                 cursor->in.stride};
    sw_call call = *asked;
    for (size_t i = 0; i < pass->step_count; i++) {
        const sw_step *step = &pass->steps[i];
        const sw_shelf *shelf = &pass->shelves[i];
        places out = {asked->out, 0};
        call.windows = asked->windows;
        call.lanes = asked->lanes;
        call.destination = asked->destination;
        call.powers = asked->powers && step == last;
        if (step < writer) {
            out = shelf_places(pass, i);
            out.trees.base = cursor->scratch + shelf->buffer.offset + shelf->start;
            call.lanes = (asked->lanes + shelf->unit - 1) & -shelf->unit;
            call.destination = shelf->destination;
        }
        if (sw_step_is_shared(step)) {
            out.apart = sw_spread(out.apart);
            out.trees.base = state + column * out.trees.stride;
            out.trees.at = sw_rest(cursor->done * step->per, step->span) * out.apart;
            state += out.trees.wrap = step->span * out.apart;
            call.destination = SW_TO_L2;
        }
        run_step(cursor, step, &in, &out, &call);
        in = out;
    }
}
