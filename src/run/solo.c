#include "run/solo.h"

#include "pass/cursor.h"
#include "pass/solo.h"
#include "platform/topology.h"
#include "run/op.h"
#include "run/workspace.h"
#include "transform/passes.h"
#include "transform/stages.h"

#include <string.h>

/* True if transform t takes a bundle of each sample, of which only lane 0 counts. */
static bool takes_bundles(const sw_solo *solo, size_t t)
{
    return t == SW_MOMENTS && !solo->sums.count;
}

static bool open_samples(sw_solo *solo, size_t t, sw_arena *arena)
{
    const sw_transform *transform = &solo->worker.program->transforms[t];
    const sw_pass *pass = transform->passes;
    sw_solo_samples *s = &solo->samples[t];
    s->request = sw_request_for(&solo->worker, transform, solo->task.box.first, 0);
    s->bytes = sw_pass_sample_bytes(pass);
    if (!takes_bundles(solo, t) && pass->layout == SW_LAYOUT_POSITIONS)
        s->bytes =
            pass->kernels->real_bytes * (sw_type_is_complex(s->request.source->type) ? 2 : 1);
    return (s->buffer =
                sw_arena_take_counted(arena, &solo->bytes, 1, sw_mul(pass->window, 2 * s->bytes)));
}

static bool open_moments(sw_solo *solo, sw_arena *arena)
{
    const sw_transform *transform = &solo->worker.program->transforms[SW_MOMENTS];
    const sw_pass *pass = transform->passes;
    const size_t sample = sw_pass_sample_bytes(pass);
    solo->cursor = sw_worker_cursor(&solo->worker, transform, 0, 0);
    solo->cursor.in = sw_trees_linear(NULL, sample, sample);
    solo->call =
        (sw_call){.out = sw_trees_linear(sw_worker_buffer(&solo->worker, transform->values), 0,
                                         sw_pass_row_bytes(pass, pass->lanes)),
                  .windows = 1,
                  .lanes = pass->lanes};
    if (pass->steps->kind == SW_STEP_MOMENTS || !sw_pass_goes_solo(pass))
        return open_samples(solo, SW_MOMENTS, arena) &&
               (solo->cursor.state =
                    sw_arena_take_counted(arena, &solo->bytes, 1, pass->state_bytes));
    if (!sw_solo_pass_open(&solo->sums, pass, !sw_type_is_complex(solo->worker.sources->type),
                           arena))
        return false;
    solo->bytes += solo->sums.bytes;
    return open_samples(solo, SW_MOMENTS, arena) &&
           (solo->call.out.base =
                sw_arena_take_counted(arena, &solo->bytes, 1, solo->call.out.pitch));
}

/* True if the program has the rank that its operation takes, and any line fits into one bundle. */
static bool suits_solo(const sw_program *program)
{
    if (!program->op->solo_takes_lines)
        return program->rank == 1;
    return program->rank == 2 && !sw_last_pass(program)->axis && !program->trend.count &&
           !program->twin && program->sources->axes[1].positions <= program->width &&
           sw_lane_period(program, 1) == 1;
}

static bool open_lines(sw_solo *solo, sw_arena *arena)
{
    const sw_program *program = solo->worker.program;
    const sw_pass *last = sw_last_pass(program);
    sw_solo_samples *s = solo->samples;
    solo->worker.lanes = (sw_lanes){1, 1, solo->abreast};
    s->bytes = sw_pass_row_bytes(last, sw_solo_bundles(solo) * program->width);
    return (s->buffer = sw_arena_take_counted(arena, &solo->bytes, 2 * last->window, s->bytes)) &&
           (solo->lines = sw_arena_take_counted(arena, &solo->bytes, last->window,
                                                sw_pass_sample_bytes(last)));
}

bool sw_solo_open(sw_solo *solo, const sw_program *program, sw_execution *execution,
                  const sw_sink *sink, sw_arena *arena)
{
    const sw_pass *pass = sw_last_pass(program);
    solo->reporter = (sw_reporter){.progress = &execution->progress};
    solo->task.box.count[0] = 1;
    solo->worker = (sw_worker){program,
                               execution->sources,
                               execution->workspace->memory[0].space,
                               .gains = {1, 1},
                               .inputs = execution->sources,
                               &solo->densest,
                               .execution = execution,
                               &solo->task,
                               sink,
                               &solo->reporter,
                               &solo->marks};
    if (!suits_solo(program) || pass->steady > SW_WORK_PER_TURN)
        return true;
    solo->abreast = program->rank > 1 ? program->sources->axes[1].positions : 1;
    if (!program->op->open_solo(solo, arena))
        return false;
    if (!solo->most)
        return true;
    if (program->rank > 1)
        return open_lines(solo, arena);
    if (!open_samples(solo, SW_SPECTRA, arena))
        return false;
    const swdft_type type = program->sources->type;
    solo->in_place = sw_source_has_precision(program->sources, pass->kernels) &&
                     sw_type_bytes(type) == solo->samples->bytes && pass->scale == 1 &&
                     !pass->squares;
    return !program->trend.count || open_moments(solo, arena);
}

static void pack_lines(const sw_solo *solo, size_t first, size_t count, char *out)
{
    const sw_program *program = solo->worker.program;
    const sw_kernels *kernels = program->kernels;
    const size_t width = program->width, bytes = sw_pass_sample_bytes(sw_last_pass(program));
    const char *in = solo->lines;
    sw_fill_stages(&solo->worker, program->transforms, &(sw_box){{first}, {count, 1}},
                   &(sw_grid){.base = solo->lines, .first = {first}, .stride = {bytes}});
    for (; count; count--, in += bytes, out += solo->samples->bytes) {
        for (size_t row = 0, lane = 0; row < program->rows.count; row++) {
            for (size_t w = 0; w < solo->abreast; w++, lane++) {
                const size_t from = 2 * row * width + w, to = lane + (lane & -width);
                sw_real_set(kernels, out, to, sw_real_get(kernels, in, from));
                sw_real_set(kernels, out, to + width, sw_real_get(kernels, in, from + width));
            }
        }
    }
}

/* Those of transform t. It loads only what the window before did not have. */
static char *load_samples(sw_solo *solo, size_t t, size_t position)
{
    sw_solo_samples *s = &solo->samples[t];
    const sw_pass *last = sw_last_pass_of(solo->worker.program, t);
    const size_t window = last->window, hop = last->hop;
    const size_t known = s->next == position && position != solo->since ? window - hop : 0;
    s->first = known ? s->first + hop : 0;
    if (s->first > window) {
        memcpy(s->buffer, s->buffer + s->first * s->bytes, known * s->bytes);
        s->first = 0;
    }
    s->next = position + 1;
    char *first = s->buffer + s->first * s->bytes;
    if (solo->lines) {
        pack_lines(solo, position * hop + known, window - known, first + known * s->bytes);
        return first;
    }
    s->request.at[0] = position * hop + known;
    s->request.count = window - known;
    if (!takes_bundles(solo, t))
        sw_source_load_rows(&s->request, first + known * s->bytes, 0);
    else
        sw_source_load(&s->request, first + known * s->bytes);
    if (s->request.pass->squares)
        s->request.pass->kernels->positions->solo.square(
            first + known * s->bytes, window - known, !sw_type_is_complex(s->request.source->type));
    return first;
}

static const char *find_samples(sw_solo *solo, size_t position)
{
    const sw_source *source = solo->worker.sources;
    const sw_axis *time = source->axes;
    const size_t first = position * time->hop;
    if (!solo->in_place || sw_axis_unbroken(time, first) < time->window)
        return load_samples(solo, SW_SPECTRA, position);
    return source->data + (ptrdiff_t)(first - time->before - time->forgotten) * time->stride;
}

static void find_moments(sw_solo *solo, size_t position)
{
    solo->worker.lanes.spacing = solo->worker.lanes.end = position + 1;
    solo->cursor.start = solo->worker.sources->axes->origin + solo->since;
    solo->cursor.done = position - solo->since;
    solo->cursor.in.base = load_samples(solo, SW_MOMENTS, position);
    if (takes_bundles(solo, SW_MOMENTS)) {
        sw_cursor_advance(&solo->cursor, &solo->call);
        return;
    }
    const sw_kernels *kernels = solo->cursor.pass->kernels;
    const sw_solo_shelf *last = &solo->sums.shelves[solo->sums.count - 1];
    kernels->positions->solo.transform(&solo->sums, solo->cursor.in.base, solo->cursor.start,
                                       solo->cursor.done);
    for (size_t part = 0; part < 2; part++)
        sw_real_set(kernels, solo->call.out.base + part * kernels->vector_bytes, 0,
                    sw_real_get(kernels, last->trees + part * last->plane, 0));
}

size_t sw_solo_run(sw_solo *solo, size_t position, size_t count, char *results)
{
    const sw_program *program = solo->worker.program;
    if (solo->next != position) {
        /* The live program may have had the space since, with other guards. */
        sw_workspace_enter(solo->worker.execution->workspace, program,
                           &(sw_member){0, 1, SW_NO_NODE, true});
        solo->since = position;
        sw_marks_clear(&solo->marks, SW_RUNG_PLAIN);
    }
    for (size_t i = 0; i < count;
         i++, position++, results += solo->abreast * program->window_bytes) {
        const int raised = solo->marks.raised;
        solo->task.box.first[0] = position;
        if (program->twin && !program->op->screen(&solo->worker))
            return i;
        solo->marks.raised = raised;
        if (program->trend.count)
            find_moments(solo, position);
        program->op->solo(solo, find_samples(solo, position), position - solo->since, results);
        solo->next = position + 1;
        if (solo->marks.pending) {
            solo->marks.pending = 0;
            solo->marks.by_window = false;
            return i;
        }
    }
    return count;
}
