#include "plan/describe.h"

#include "options/desc.h"
#include "platform/text.h"

#define TEXT_BYTES (4 * SW_KIB)

static void say_steps(sw_text *t, const sw_pass *pass)
{
    const sw_step *first = pass->steps, *end = first + pass->step_count;
    first += first->kind == SW_STEP_TAPER && first + 1 < end;
    if (first->kind == SW_STEP_CHIRP)
        sw_say(t, ", Bluestein on %zu points", first->keep);
    else if (first->kind == SW_STEP_SYMMETRIC_MATRIX ||
             (first->kind == SW_STEP_MATRIX && first->matrix.is_whole_pass))
        sw_say(t, ", %zu sums of %zu samples", pass->bins, pass->window);

    else if (first->kind == SW_STEP_SCAN)
        sw_say(t, ", %zu frequencies in blocks of %zu", first->keep, first->inputs);
    else
        for (const sw_step *step = first; step < end; step++)
            if (step->inputs > 1)
                sw_say(t, step == first ? ", radices %zu" : "x%zu", step->inputs);
    if (end[-1].kind == SW_STEP_UNPAIR)
        sw_say(t, " on pairs of samples");
    if (end[-1].kind == SW_STEP_TAPS)
        sw_say(t, ", %zu taps", 2 * end[-1].taps.reach + 1);
}

static void say_pass(sw_text *t, const sw_pass *pass)
{
    static const char *const methods[] = {"", "tree", "scan", "direct"};
    static const char *const layouts[] = {"nodes", "bins", "positions"};
    sw_say(t, pass->adjoint ? "back %zu:     %s" : "axis %zu:     %s", pass->axis,
           methods[pass->method]);
    for (const sw_pass *part = pass; part; part = part->inner)
        if (!part->adjoint || part->layout != SW_LAYOUT_NODES || part->method == SWDFT_METHOD_SCAN)
            say_steps(t, part);
    if (pass->layout == SW_LAYOUT_POSITIONS)
        sw_say(t, pass->squares ? ", of squares" : ", %zu bins", pass->bins);
    sw_say(t, ", vectors across %s\n", layouts[pass->layout]);
}

bool sw_plan_describe(swdft_plan *plan)
{
    static const char *const types[] = {"complex128", "complex64", "float64", "float32", "int8",
                                        "uint8",      "int16",     "uint16",  "int32",   "uint32"};
    const sw_program *program = &plan->program;
    const swdft_layout *layout = &plan->layout;
    sw_text t = {sw_arena_take(&plan->arena, 1, TEXT_BYTES), 0, TEXT_BYTES};
    if (!t.start)
        return false;
    size_t shape[SWDFT_MAX_RANK] = {0}, window[SWDFT_MAX_RANK], tile[SWDFT_MAX_RANK];
    for (size_t a = 0; a < program->rank; a++) {
        shape[a] = program->sources->axes[a].length;
        window[a] = program->sources->axes[a].window;
        tile[a] = program->tile[a] * (a == program->lane_axis ? program->width : 1);
    }
    sw_say(&t, "input:      ");
    sw_say_shape(&t, shape, program->rank);
    sw_say(&t, " %s, window ", types[program->sources->type]);
    sw_say_shape(&t, window, program->rank);
    sw_say(&t, "\noutput:     ");
    program->op->describe(program, layout, &t);
    sw_say(&t, " %s, ", types[layout->type]);
    sw_say_bytes(&t, layout->output_bytes);
    sw_say(&t, "\n");
    for (size_t p = program->pass_count; program->fed_count && p-- > 0;)
        say_pass(&t, &program->transforms->passes[p]);
    for (size_t p = program->pass_count; program->fed_count < program->transform_count && p-- > 0;)
        say_pass(&t, &program->transforms[program->fed_count].passes[p]);
    if (program->schedule == SWDFT_SCHEDULE_WHOLE) {
        sw_say(&t, "schedule:   whole array, level by level");
    } else {
        sw_say(&t, "schedule:   tiles of ");
        sw_say_shape(&t, tile, program->rank);
        sw_say(&t, " positions");
        if (sw_is_stacked(program))
            sw_say(&t, ", stacked along axis %zu", program->column_axis);
    }
    sw_say(&t, "\nkernels:    %s, %s precision%s\nthreads:    %zu\nworkspace:  ",
           sw_isa_name(program->kernels->isa),
           layout->precision == SWDFT_PRECISION_SINGLE ? "single" : "double",
           program->twin ? " (double for windows with a large offset)" : "", layout->workers);
    sw_say_bytes(&t, layout->workspace_bytes);
    sw_say(&t, "\n");
    plan->description = t.start;
    return true;
}
