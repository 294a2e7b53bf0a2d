#include "pass/abreast.h"

bool sw_pass_goes_abreast(const sw_pass *pass)
{
    for (const sw_step *step = pass->steps; step < pass->steps + pass->step_count; step++)
        if (step->kind == SW_STEP_TAPS
                ? !sw_step_works_in_place(step)
                : step->kind != SW_STEP_LEVEL && step->kind != SW_STEP_JOINED_LEVEL)
            return false;
    return pass->layout == SW_LAYOUT_BINS && pass->method == SWDFT_METHOD_TREE && pass->hop == 1;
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
