#include "transform/stacks.h"

#include "pass/cursor.h"
#include "pass/scan.h"
#include "pass/step_types.h"
#include "transform/stages.h"

#include <string.h>

#define STACK_BYTES (32 * SW_KIB)       /* of its spectra */
#define MOST_STACK_BYTES (512 * SW_KIB) /* to which one may grow to have the least height */
#define LEAST_HEIGHT 4
#define LONG_COLUMN 16     /* bundles, which are better left along the last pass */
#define COLUMN_COST 1000.0 /* of starting one, beyond its passes' own */
#define ROW_COST 300.0     /* of starting each row of a column of bundles */
#define GATHER_COST 6.0    /* of a sample, onto position lanes */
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
    const size_t each = sw_max(bytes, sw_stack_bytes(program, program->transforms, 0, 1));
    const size_t fit = MOST_STACK_BYTES / each;
    const size_t least = program->width > 1 ? sw_min(sw_max(fit, 1), LEAST_HEIGHT) : sw_min(fit, 1);
    const size_t items = program->sources->axes[program->column_axis].positions;
    return sw_min(sw_max(STACK_BYTES / each, least), sw_ceil_div(items, program->width));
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
           (axis->positions == 1 && axis->origin % sw_scan_period(pass) == 0);
}

static bool has_one_window_an_item(const sw_program *program)
{
    for (size_t p = 0; p < program->pass_count; p++)
        if (program->sources->axes[program->pass_axes[p]].positions > 1)
            return false;
    return true;
}

static bool pays(const sw_program *program)
{
    const sw_axis *axes = program->sources->axes;
    const sw_pass *last = sw_last_pass(program);
    const bool wide = program->width > 1;
    const size_t rows = wide ? last->lanes / program->width : 0,
                 length = axes[last->axis].positions;
    if (wide && length >= LONG_COLUMN)
        return false;
    if (!wide && has_one_window_an_item(program))
        return true;
    const double column = COLUMN_COST + ROW_COST * (double)rows;
    double plain = column / (double)length, runs = 1;
    double stacked = LINE_COST * (double)(samples_before(program, 1) * program->width) +
                     (wide ? GATHER_COST : 0.5) * (double)samples_before(program, 0) +
                     (wide ? 1 : 4) * column / (double)sw_stack_height(program);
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
    for (size_t t = 0; t < program->transform_count; t++)
        for (size_t p = 0; p < program->pass_count; p++)
            if (!may_unshare(program, &program->transforms[t].passes[p]))
                return false;
    return sw_is_stacked(program) && program->bundled == (program->width > 1) &&
           program->schedule != SWDFT_SCHEDULE_WHOLE &&
           sw_stack_height(program) >= (program->width > 1 ? LEAST_HEIGHT : 1);
}

static void unshare(sw_pass *pass)
{
    pass->steady = unshared_work(pass);
    pass->restart = 0;
    pass->opening = NULL;
    pass->hop = pass->window;
    for (size_t i = 0; i < pass->step_count; i++)
        pass->steps[i] = unshared(pass->steps[i], i ? pass->steps[i - 1].per : pass->window);
}

size_t sw_stack_axis(const sw_program *program, size_t low, size_t high)
{
    const sw_axis *axes = program->sources->axes;
    size_t batch_axes = ((size_t)1 << program->rank) - 1, most = 0;
    size_t best = program->pass_axes[program->pass_count - 1];
    for (size_t p = 0; p < program->pass_count; p++)
        batch_axes &= ~((size_t)1 << program->pass_axes[p]);
    for (size_t a = low; a < high; a++) {
        if (batch_axes >> a & 1 && axes[a].hop == 1 && axes[a].positions > most) {
            most = axes[a].positions;
            best = a;
        }
    }
    return best;
}

static void separate(sw_program *program, size_t p)
{
    for (size_t i = 0; i < program->source_count; i++)
        program->sources[i].axes[program->pass_axes[p]].separate = true;
    for (size_t t = 0; t < program->transform_count; t++)
        unshare(&program->transforms[t].passes[p]);
}

void sw_stacks_impose(sw_program *program, size_t axis)
{
    program->column_axis = axis;
    for (size_t p = 0; p < program->pass_count; p++)
        separate(program, p);
}

/* Trees that no second window will come for need no shelf of their own. */
static void unshare_single_windows(sw_program *program)
{
    for (size_t p = 0; p < program->pass_count; p++) {
        const size_t a = program->pass_axes[p];
        bool single = program->sources->axes[a].positions == 1;
        for (size_t t = 0; t < program->transform_count; t++) {
            const sw_pass *pass = &program->transforms[t].passes[p];
            single = single && pass->method != SWDFT_METHOD_SCAN;
        }
        if (single)
            separate(program, p);
    }
}

void sw_stacks_choose(sw_program *program, size_t axis)
{
    program->column_axis = axis;
    if (may_stack(program) && pays(program)) {
        sw_stacks_impose(program, axis);
        return;
    }
    program->column_axis = sw_last_pass(program)->axis;
    if (program->width == 1 && program->schedule != SWDFT_SCHEDULE_WHOLE)
        unshare_single_windows(program);
}

/* Within a window, the axes of earlier passes vary faster. */
static void load_stack(const sw_worker *worker, const sw_transform *transform, const sw_box *tile,
                       size_t sample_bytes, char *out)
{
    const sw_program *program = worker->program;
    const sw_pass *passes = transform->passes;
    const size_t bytes = samples_before(program, 0) * sample_bytes;
    const size_t line = passes->window * sample_bytes;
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

/* The first window of a tile, if each is one run of samples that need no conversion. Else null. */
static const char *find_in_place(const sw_worker *worker, const sw_source *source,
                                 const sw_box *tile)
{
    const sw_program *program = worker->program;
    size_t bytes = sw_type_bytes(source->type);
    if (source->type > SWDFT_FLOAT32 || source->zeroes ||
        sw_scalar_bytes(source->type) != program->kernels->real_bytes)
        return NULL;
    for (size_t p = 0; p < program->pass_count; p++) {
        const sw_axis *axis = &source->axes[program->pass_axes[p]];
        if (axis->stride != (ptrdiff_t)bytes)
            return NULL;
        bytes *= axis->window;
    }
    const char *first = source->data;
    for (size_t a = 0; a < program->rank; a++) {
        const sw_axis *axis = &source->axes[a];
        if (sw_axis_unbroken(axis, tile->first[a] * axis->hop) < axis->window)
            return NULL;
        first += sw_axis_sample(axis, tile->first[a] * axis->hop) * axis->stride;
    }
    return source->axes[program->column_axis].stride > 0 ? first : NULL;
}

/* Lanes that have run out of items get zeros, or repeat the lane before. */
static void gather_stack(const sw_worker *worker, const sw_transform *transform, const sw_box *tile,
                         char *out)
{
    const sw_pass *pass = transform->passes;
    const sw_source *source = &worker->sources[transform->source];
    const size_t along = worker->lanes.axis, spacing = worker->lanes.spacing;
    const size_t left = worker->lanes.end - tile->first[along], height = tile->count[along];
    const bool real = !sw_type_is_complex(source->type);
    const size_t bytes = pass->kernels->real_bytes * (real ? 1 : 2);
    sw_gather g = {out,
                   find_in_place(worker, source, tile),
                   samples_before(worker->program, 0),
                   height,
                   source->axes[along].stride,
                   spacing * (size_t)source->axes[along].stride,
                   sw_ceil_div(left, spacing),
                   real,
                   pass->steps[0].real,
                   .scale = pass->scale * worker->gains[transform->source]};
    if (!g.in || (g.lanes - 1) * spacing + height > left) {
        char *to = sw_worker_buffer(worker, transform->converted);
        g.in = to;
        g.row_stride = (ptrdiff_t)(g.count * bytes);
        g.lane_stride = height * g.count * bytes;
        g.scale = 1;
        sw_box own = *tile;
        for (size_t l = 0; l < g.lanes; l++, own.first[along] += spacing, to += g.lane_stride) {
            own.count[along] = sw_min(height, left - l * spacing);
            load_stack(worker, transform, &own, bytes, to);
            const size_t loaded = own.count[along] * g.count * bytes;
            memset(to + loaded, 0, g.lane_stride - loaded);
        }
    }
    if (g.row_stride == (ptrdiff_t)(g.count * bytes)) {
        g.count *= g.rows;
        g.rows = 1;
    }
    pass->kernels->positions->gather(&g);
    if (pass->squares)
        pass->kernels->positions->square(out, g.count * g.rows, g.keep_real);
}

/* The samples of whole spectra, if the first step can read them in the array. Else null. */
static char *find_stack(const sw_worker *worker, const sw_transform *transform, const sw_box *tile)
{
    const sw_pass *pass = transform->passes;
    const sw_source *source = &worker->sources[transform->source];
    const size_t bytes = samples_before(worker->program, 0) * sw_pass_sample_bytes(pass);
    const bool fits = pass->scale * worker->gains[transform->source] == 1 &&
                      sw_type_is_complex(source->type) != pass->steps->real &&
                      source->axes[worker->program->column_axis].stride == (ptrdiff_t)bytes;
    return fits ? (char *)find_in_place(worker, source, tile) : NULL;
}

void sw_feed_stack(const sw_worker *worker, const sw_transform *transform, const sw_box *tile,
                   sw_feed *feed)
{
    const sw_program *program = worker->program;
    const size_t last = program->pass_count - 1, windows = tile->count[program->column_axis];
    char *in = sw_worker_buffer(worker, transform->samples);
    char *in_place = program->bundled ? NULL : find_stack(worker, transform, tile);
    if (program->bundled)
        gather_stack(worker, transform, tile, in);
    else if (in_place)
        in = in_place;
    else
        load_stack(worker, transform, tile, sw_pass_sample_bytes(transform->passes), in);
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
