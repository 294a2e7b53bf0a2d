#include "pass/abreast.h"

bool sw_pass_goes_abreast(const sw_pass *pass)
{
    const bool bundles = pass->layout == SW_LAYOUT_POSITIONS;
    for (const sw_step *step = pass->steps; step < pass->steps + pass->step_count; step++)
        if (step->kind == SW_STEP_TAPS
                ? !bundles && !sw_step_works_in_place(step)
                : step->kind != SW_STEP_LEVEL && step->kind != SW_STEP_JOINED_LEVEL)
            return false;
    return bundles ||
           (pass->layout == SW_LAYOUT_BINS && pass->method == SWDFT_METHOD_TREE && pass->hop == 1);
}

void sw_abreast_run(const sw_cursor *cursor, const sw_call *asked, size_t column, size_t breadth)
{
    const sw_pass *pass = cursor->pass;
    const sw_shelf *shelf = pass->shelves;
    const sw_step *step = pass->steps;
    assert(pass->burst == 1 && !cursor->from && asked->destination < SW_TO_STREAMED);
    sw_call call = {.in = cursor->in, .windows = asked->windows};
    call.in.stride /= breadth;
    for (size_t first = 0;; step++, shelf++) {
        const bool shared = sw_step_is_shared(step);
        const size_t in_line = breadth * call.in.stride, line = breadth * shelf->trees.stride;
        sw_step wide = *step;
        wide.shift *= breadth;
        wide.level.slides = false;
        call.lanes = shared ? sw_round_up(asked->lanes, shelf->unit) : asked->lanes;
        call.destination = shared ? SW_TO_L2 : asked->destination;
        call.out =
            shared ? sw_trees_linear(NULL, shelf->trees.stride, shelf->trees.pitch) : asked->out;
        char *const trees =
            shared ? cursor->state + shelf->buffer.offset * breadth + column * call.out.stride
                   : NULL;
        for (size_t t = cursor->done ? step->span - 1 : 0; t < step->span; t++) {
            if (step == pass->steps)
                call.in.base = cursor->in.base + t * in_line;
            else
                call.in.at = sw_wrapped(first + t * in_line, call.in.wrap);
            if (shared)
                call.out.base = trees + sw_rest(cursor->done + t, step->span) * line;
            pass->kernels->bin_steps[step->kind](&wide, &call);
        }
        if (!shared)
            break;
        call.in = (sw_trees){trees, call.out.stride, call.out.pitch, 0, step->span * line};
        first = sw_rest(cursor->done, step->span) * line;
    }
    if (++step < pass->steps + pass->step_count) {
        call.in = call.out;
        pass->kernels->bin_steps[step->kind](step, &call);
    }
}

/* Between the nodes of a tree. */
static size_t burst_pitch(const sw_pass *pass)
{
    return pass->burst * 2 * pass->kernels->vector_bytes;
}

size_t sw_abreast_state_bytes(const sw_pass *pass)
{
    size_t nodes = 0;
    for (const sw_step *step = pass->steps; sw_step_is_shared(step); step++)
        nodes = sw_add(nodes, sw_mul(step->span, step->keep));
    return sw_mul(nodes, burst_pitch(pass));
}

/* Makes the trees that a window adds to a shelf, which has room for a window's trees. Those of the
 * input lie `apart`, and the call points at the window's first. Returns the same for the shelf. */
static sw_trees add_trees(const sw_cursor *cursor, const sw_step *step, const sw_step *single,
                          sw_call *call, size_t apart, char *shelf)
{
    const size_t pitch = burst_pitch(cursor->pass), tree = step->keep * pitch;
    const size_t first = sw_rest(cursor->done * step->per, step->span), at = call->in.at;
    char *const base = call->in.base;
    call->out = sw_trees_linear(NULL, 2 * cursor->pass->kernels->vector_bytes, pitch);
    for (size_t t = cursor->done ? step->span - step->per : 0; t < step->span; t++) {
        if (call->in.wrap == SIZE_MAX)
            call->in.base = base + t * apart;
        else
            call->in.at = sw_wrapped(at + t * apart, call->in.wrap);
        call->out.base = shelf + sw_wrapped(first + t, step->span) * tree;
        sw_kernel_for(cursor->pass->kernels, SW_LAYOUT_POSITIONS, SW_STEP_LEVEL)(single, call);
    }
    return (sw_trees){shelf, tree, pitch, first * tree, step->span * tree};
}

static void finish_bundles(const sw_cursor *cursor, sw_step *last, sw_call *call,
                           const sw_call *asked)
{
    const sw_step_fn kernel = sw_kernel_for(cursor->pass->kernels, SW_LAYOUT_POSITIONS, last->kind);
    call->out = asked->out;
    call->powers = asked->powers;
    call->search = asked->search;
    kernel(last, call);
    if (!call->powers || !cursor->dc)
        return;
    last->keep = 1;
    call->out = *cursor->dc;
    call->powers = false;
    kernel(last, call);
}

void sw_abreast_bundles(const sw_cursor *cursor, const sw_call *asked)
{
    const sw_pass *pass = cursor->pass;
    const size_t vector = pass->kernels->vector_bytes, width = sw_pass_width(pass);
    assert(asked->lanes == width && !cursor->from);
    char *state =
        cursor->state + cursor->column % pass->burst * 2 * vector +
        cursor->column / pass->burst * (pass->lanes / width) * sw_abreast_state_bytes(pass);
    /* The samples of neighbouring columns are not side by side, so they go as windows. */
    sw_call call = {.in = sw_trees_linear(cursor->in.base, vector, vector),
                    .windows = asked->windows,
                    .lanes = width};
    size_t apart = cursor->in.stride;
    for (size_t i = 0;; i++) {
        const sw_step *step = &pass->steps[i];
        sw_step single = *step;
        single.per = 1;
        single.per_in = i ? 1 : cursor->apart / vector;
        single.shift *= i ? 1 : apart / vector;
        if (step->kind == SW_STEP_LEVEL)
            single.level.slides = false;
        if (i + 1 == pass->step_count) {
            finish_bundles(cursor, &single, &call, asked);
            return;
        }
        const bool shared = sw_step_is_shared(step);
        char *shelf = shared ? state : cursor->scratch + pass->shelves[i].buffer.offset;
        const sw_trees made = add_trees(cursor, step, &single, &call, apart, shelf);
        const bool tapped = step[1].kind == SW_STEP_TAPS;
        call.in = tapped ? call.out : made;
        call.windows = tapped ? asked->windows : 1;
        call.lanes = tapped ? width : asked->windows * width;
        apart = made.stride;
        state += shared ? made.wrap : 0;
    }
}
