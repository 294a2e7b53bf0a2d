#include "transform/stacks.h"

#include "pass/cursor.h"
#include "pass/step_types.h"
#include "transform/stages.h"

#define STACK_BYTES (32 * SW_KIB) /* of its spectra */
#define LEAST_HEIGHT 4
#define COLUMN_COST 1000.0 /* of starting one, beyond its passes' own */
#define LINE_COST 15.0     /* of loading a line of a window, beyond its samples' */

/* Of an item's window, in the input of pass p. */
static size_t samples_before(const sw_program *program, size_t p)
{
    size_t samples = 1;
    for (; p < program->pass_count; p++)
        samples = sw_mul(samples, program->transforms->passes[p].window);
    return samples;
}

static size_t pitch_before(const sw_transform *transform, size_t p)
{
    return p ? sw_stage_pitch(&transform->passes[p]) : sw_pass_sample_bytes(transform->passes);
}

size_t sw_stack_bytes(const sw_program *program, const sw_transform *transform, size_t p,
                      size_t windows)
{
    return sw_mul(sw_mul(windows, samples_before(program, p)), pitch_before(transform, p));
}

size_t sw_stack_height(const sw_program *program)
{
    const sw_pass *last = sw_last_pass(program);
    const size_t bytes =
        sw_mul(sw_max(last->bins, last->window), sw_pass_row_bytes(last, last->lanes));
    const size_t loaded = sw_stack_bytes(program, program->transforms, 0, 1);
    return sw_min(STACK_BYTES / sw_max(bytes, loaded),
                  program->sources->axes[program->column_axis].positions);
}

/* The step as it is where windows share nothing, after one that leaves `inputs` trees for each. */
static sw_step unshared(sw_step step, size_t inputs)
{
    step.per = step.span;
    step.per_in = inputs;
    if (step.kind == SW_STEP_LEVEL || step.kind == SW_STEP_JOINED_LEVEL)
        step.level.slides = false;
    return step;
}

static double unshared_work(const sw_pass *pass)
{
    double work = 0;
    for (size_t i = 0, inputs = pass->window; i < pass->step_count;
         inputs = pass->steps[i++].span) {
        const sw_step step = unshared(pass->steps[i], inputs);
        const bool copies = step.kind == SW_STEP_TAPER || step.kind == SW_STEP_CHIRP;
        work += sw_type_of(&step)->cost(pass, &step) * (copies ? 1 : (double)step.per);
    }
    return work;
}

/* A scan's bits depend on where in a block its window starts. In a stack each starts one. */
static bool may_unshare(const sw_program *program, const sw_pass *pass)
{
    const sw_axis *axis = &program->sources->axes[pass->axis];
    return pass->method != SWDFT_METHOD_SCAN || axis->separate || axis->hop == axis->window ||
           (axis->positions == 1 && axis->origin % axis->window == 0);
}

static bool pays(const sw_program *program)
{
    const sw_axis *axes = program->sources->axes;
    double plain = COLUMN_COST / (double)axes[sw_last_pass(program)->axis].positions, runs = 1;
    const double samples = (double)samples_before(program, 0);
    double stacked = LINE_COST * (double)samples_before(program, 1) + samples / 2 +
                     4 * COLUMN_COST / (double)sw_stack_height(program);
    for (size_t p = program->pass_count; p-- > 0;) {
        const sw_pass *pass = &program->transforms->passes[p];
        const double positions = (double)axes[pass->axis].positions;
        plain += runs * (pass->steady + pass->restart / positions);
        runs *= (double)pass->hop + (double)(pass->window - pass->hop) / positions;
        stacked += (double)samples_before(program, p + 1) * unshared_work(pass);
    }
    return stacked < plain;
}

static bool may_stack(const sw_program *program)
{
    for (size_t t = 0; t < program->fed_count; t++)
        for (size_t p = 0; p < program->pass_count; p++)
            if (!may_unshare(program, &program->transforms[t].passes[p]))
                return false;
    return program->column_axis != sw_last_pass(program)->axis &&
           program->schedule != SWDFT_SCHEDULE_WHOLE && sw_stack_height(program) >= LEAST_HEIGHT;
}

static void unshare(sw_pass *pass)
{
    pass->steady = unshared_work(pass);
    pass->restart = 0;
    pass->hop = pass->window;
    for (size_t i = 0; i < pass->step_count; i++)
        pass->steps[i] = unshared(pass->steps[i], i ? pass->steps[i - 1].per : pass->window);
}

void sw_stacks_choose(sw_program *program)
{
    assert(!program->bundled && program->source_count == 1);
    sw_axis *axes = program->sources->axes;
    size_t batch_axes = ((size_t)1 << program->rank) - 1, most = 0;
    for (size_t p = 0; p < program->pass_count; p++)
        batch_axes &= ~((size_t)1 << program->pass_axes[p]);
    for (size_t a = 0; a < program->rank; a++) {
        if (batch_axes >> a & 1 && axes[a].hop == 1 && axes[a].positions > most) {
            most = axes[a].positions;
            program->column_axis = a;
        }
    }
    if (!may_stack(program) || !pays(program)) {
        program->column_axis = sw_last_pass(program)->axis;
        return;
    }
    for (size_t p = 0; p < program->pass_count; p++) {
        axes[program->pass_axes[p]].separate = true;
        for (size_t t = 0; t < program->fed_count; t++)
            unshare(&program->transforms[t].passes[p]);
    }
}

/* Within a window, the axes of earlier passes vary faster. */
static void load_stack(const sw_worker *worker, const sw_transform *transform, const sw_box *tile,
                       char *out)
{
    const sw_program *program = worker->program;
    const sw_pass *passes = transform->passes;
    const size_t bytes = sw_stack_bytes(program, transform, 0, 1);
    const size_t line = passes->window * sw_pass_sample_bytes(passes);
    sw_box lines = *tile;
    sw_box_to_samples(&lines, passes, 0, program->pass_count);
    sw_request request = sw_request_for(worker, transform, lines.first, passes->window);
    request.row_axis = program->column_axis;
    request.rows = tile->count[program->column_axis];
    for (const char *end = out + bytes; out < end; out += line) {
        sw_source_load_rows(&request, out, bytes);
        for (size_t p = 1; p < program->pass_count; p++) {
            const size_t a = passes[p].axis;
            if (++request.at[a] < lines.first[a] + lines.count[a])
                break;
            request.at[a] = lines.first[a];
        }
    }
}

void sw_feed_stack(const sw_worker *worker, const sw_transform *transform, const sw_box *tile,
                   sw_feed *feed)
{
    const sw_program *program = worker->program;
    const size_t last = program->pass_count - 1, windows = tile->count[program->column_axis];
    char *in = sw_worker_buffer(worker, transform->samples);
    load_stack(worker, transform, tile, in);
    for (size_t p = 0; p < last; p++) {
        const sw_pass *pass = &transform->passes[p];
        sw_cursor cursor = sw_worker_cursor(worker, transform, p, 0);
        cursor.in = sw_trees_linear(in, pitch_before(transform, p), pitch_before(transform, p));
        in = sw_worker_buffer(worker, transform->stages[p]);
        sw_cursor_run(&cursor,
                      (sw_call){.out = sw_trees_linear(in, pitch_before(transform, p + 1),
                                                       sw_pass_row_bytes(pass, pass->lanes)),
                                .windows = windows * samples_before(program, p + 1),
                                .lanes = pass->lanes,
                                .destination = pass->destination});
    }
    const size_t pitch = pitch_before(transform, last);
    *feed = (sw_feed){.windows = {.base = in}, .stride = pitch, .pitch = pitch};
}
