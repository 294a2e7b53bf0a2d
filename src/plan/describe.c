/* A plan in words. */
#include "plan/plan.h"

#include "ops/average/average.h"
#include "ops/synthesis/synthesis.h"

#include <stdarg.h>
#include <stdio.h>

#define TEXT_BYTES (4 * SW_KIB)

typedef struct text {
    char *start;
    size_t length;
} text;

__attribute__((format(printf, 2, 3))) static void say(text *t, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(t->start + t->length, TEXT_BYTES - t->length, format, arguments);
    va_end(arguments);
    t->length = sw_min(t->length + (length > 0 ? (size_t)length : 0), TEXT_BYTES - 1);
}

static void say_shape(text *t, const size_t *sizes, size_t rank)
{
    for (size_t a = 0; a < rank; a++)
        say(t, a ? "x%zu" : "%zu", sizes[a]);
}

static void say_bytes(text *t, size_t bytes)
{
    static const char *const units[] = {"bytes", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"};
    size_t unit = 0;
    double amount = (double)bytes;
    for (; amount >= 1024; amount /= 1024) // NOLINT: a size_t has at most six such steps
        unit++;
    say(t, "%.*f %s", unit > 0, amount, units[unit]);
}

static void say_steps(text *t, const sw_pass *pass)
{
    const sw_step *first = pass->steps, *end = first + pass->step_count;
    if (first->kind == SW_STEP_CHIRP)
        say(t, ", Bluestein on %zu points", first->keep);
    else if (first->kind == SW_STEP_SYMMETRIC_MATRIX ||
             (first->kind == SW_STEP_MATRIX && first->matrix.is_whole_pass))
        say(t, ", %zu sums of %zu samples", pass->bins, pass->window);
    else if (first->kind == SW_STEP_SCAN)
        say(t, ", %zu frequencies in blocks of %zu", first->keep, first->inputs);
    else
        for (const sw_step *step = first += first->kind == SW_STEP_TAPER; step < end; step++)
            if (step->inputs > 1)
                say(t, step == first ? ", radices %zu" : "x%zu", step->inputs);
    if (end[-1].kind == SW_STEP_UNPAIR)
        say(t, " on pairs of samples");
    if (end[-1].kind == SW_STEP_TAPS)
        say(t, ", %zu taps", 2 * end[-1].taps.reach + 1);
}

static void say_pass(text *t, const sw_pass *pass)
{
    static const char *const methods[] = {"", "tree", "scan", "direct"};
    static const char *const layouts[] = {"nodes", "bins", "positions"};
    say(t, pass->adjoint ? "back %zu:     %s" : "axis %zu:     %s", pass->axis,
        methods[pass->method]);
    say_steps(t, pass);
    if (pass->layout == SW_LAYOUT_POSITIONS)
        say(t, pass->squares ? ", of squares" : ", %zu bins", pass->bins);
    say(t, ", vectors across %s\n", layouts[pass->layout]);
}

bool sw_plan_describe(swdft_plan *plan)
{
    static const char *const types[] = {"complex128", "complex64", "float64", "float32", "int8",
                                        "uint8",      "int16",     "uint16",  "int32",   "uint32"};
    const sw_program *program = &plan->program;
    const swdft_layout *layout = &plan->layout;
    text t = {sw_arena_take(&plan->arena, 1, TEXT_BYTES), 0};
    if (!t.start)
        return false;
    size_t shape[SWDFT_MAX_RANK] = {0}, window[SWDFT_MAX_RANK], tile[SWDFT_MAX_RANK];
    for (size_t a = 0; a < program->rank; a++) {
        shape[a] = program->source.axes[a].length;
        window[a] = program->source.axes[a].window;
        tile[a] = program->synthesis
                      ? program->synthesis->most[a]
                      : program->tile[a] * (a == program->lane_axis ? program->width : 1);
    }
    say(&t, "input:      ");
    say_shape(&t, shape, program->rank);
    say(&t, " %s, window ", types[program->source.type]);
    say_shape(&t, window, program->rank);
    say(&t, "\noutput:     ");
    const size_t kept = program->average ? program->average->kept : 0;
    say_shape(&t, layout->positions, kept);
    if (program->average)
        say(&t, kept ? " means over " : "the mean over ");
    say_shape(&t, program->synthesis ? shape : layout->positions + kept, program->rank - kept);
    say(&t, program->synthesis ? " samples of" : " positions of ");
    if (program->features && !program->average)
        say(&t, "%zu", layout->window_values);
    else if (!program->synthesis)
        say_shape(&t, layout->bins, program->rank);
    say(&t, " %s, ", types[layout->type]);
    say_bytes(&t, layout->output_bytes);
    say(&t, "\n");
    for (size_t p = program->pass_count; program->transform_count && p-- > 0;)
        say_pass(&t, &program->transforms[SW_SPECTRA].passes[p]);
    for (size_t p = program->pass_count; program->synthesis && p-- > 0;)
        say_pass(&t, &program->synthesis->backs[SW_SPECTRA].passes[p]);
    if (program->schedule == SWDFT_SCHEDULE_WHOLE) {
        say(&t, "schedule:   whole array, level by level");
    } else {
        say(&t, "schedule:   tiles of ");
        say_shape(&t, tile, program->rank);
        say(&t, " positions");
    }
    say(&t, "\nkernels:    %s, %s precision%s\nthreads:    %zu\nworkspace:  ",
        sw_isa_name(program->kernels->isa),
        layout->precision == SWDFT_PRECISION_SINGLE ? "single" : "double",
        program->twin ? " (double for windows with a large offset)" : "", layout->workers);
    say_bytes(&t, layout->workspace_bytes);
    say(&t, "\n");
    plan->description = t.start;
    return true;
}
