#include "live.h"

#include "formats/read/arrivals.h"
#include "formats/write/growing.h"
#include "interrupt.h"
#include "lines.h"
#include "load.h"
#include "losses.h"
#include "options/padding.h"
#include "progress.h"

#include <stdlib.h>

typedef struct live_run {
    cli_problem problem;
    swdft_stream *stream;
    cli_arrivals arrivals;
    cli_growing growing;
    char *restored; /* a slice in the input's order of axes; null if the library's is the same */
    swdft_losses losses;
    size_t losses_told; /* unfiltered samples */
    cli_error write_error;
} live_run;

static void move_to_front(const sw_fields *fields, void *owner, size_t moved)
{
    for (const sw_field *field = fields->rows; field < fields->rows + fields->count; field++) {
        if (!field->per_axis)
            continue;
        const sw_value value = sw_field_get(field, owner, moved);
        for (size_t axis = moved; axis > 0; axis--)
            sw_field_set(field, owner, axis, sw_field_get(field, owner, axis - 1));
        sw_field_set(field, owner, 0, value);
    }
}

/* A stream needs time as its axis 0. It may pass the batch axes without changing a bit, but not
 * the window's other axes, whose order is that of the passes. */
static int put_time_first(cli_problem *problem, cli_error *error)
{
    cli_order *order = &problem->order;
    const size_t time = problem->batch_rank;
    if (order->own[0] == 0)
        return CLI_OK;
    if (order->own[time] != 0)
        return cli_fail(
            error, CLI_USAGE,
            "with --live, axis 0 is the one that arrives, and --axes must name it first");
    move_to_front(&sw_desc_fields, &problem->desc, time);
    move_to_front(&sw_synthesis_fields, &problem->synthesis, time);
    problem->desc.channel_axes = time == order->rank - 1 ? time : 0;
    for (size_t axis = time; axis > 0; axis--)
        order->own[axis] = order->own[axis - 1];
    order->own[0] = 0;
    order->moved = false;
    for (size_t axis = 0; axis < order->rank; axis++)
        order->moved |= order->own[axis] != axis;
    return CLI_OK;
}

static void warn_of_channels(const cli_problem *problem)
{
    const swdft_desc *desc = &problem->desc;
    const size_t last = desc->rank - 1;
    if (problem->batch_rank == last && last && desc->window[last] > desc->shape[last])
        cli_warn(
            "the window lies across each slice, which has only %zu samples that way; to filter "
            "channels over time, add --axes 0",
            desc->shape[last]);
}

static int write_slices(void *user, const swdft_batch *batch)
{
    live_run *run = user;
    cli_growing *growing = &run->growing;
    if (!run->restored)
        return cli_growing_append(growing, batch->values, batch->count, &run->write_error);
    for (size_t i = 0; i < batch->count; i++) {
        cli_order_restore_samples(
            &run->problem.order, run->problem.desc.shape, cli_type_size(growing->result.type),
            (const char *)batch->values + i * growing->slice_bytes, run->restored);
        if (cli_growing_append(growing, run->restored, 1, &run->write_error))
            return CLI_FAILURE;
    }
    return CLI_OK;
}

static int create_stream(live_run *run, cli_error *error)
{
    cli_problem *problem = &run->problem;
    swdft_desc *desc = &problem->desc;
    desc->shape[0] = 1; /* the stream ignores it, and slices are restored one by one */
    cli_array_set_strides(&problem->input, false);
    for (size_t axis = 0; axis < desc->rank; axis++)
        problem->strides[axis] = problem->input.strides[problem->order.own[axis]];
    desc->strides = problem->strides;
    run->losses.size = sizeof run->losses;
    swdft_job job = cli_problem_job(problem);
    job.visit = write_slices;
    job.user = run;
    job.losses = &run->losses;
    return cli_check(swdft_stream_create_filter(&run->stream, desc, &problem->rule,
                                                cli_problem_synthesis(problem), &job),
                     error);
}

static int open_output(live_run *run, cli_error *error)
{
    const cli_problem *problem = &run->problem;
    swdft_layout layout = {.size = sizeof layout};
    int code = cli_check(swdft_plan_layout(swdft_stream_plan(run->stream), &layout), error);
    if (code)
        return code;
    if (cli_check_memory((double)layout.workspace_bytes, error))
        return cli_fail(error, CLI_FAILURE, "the workspace is %s; use a smaller window",
                        error->message);
    cli_result result = {.rank = layout.rank, .type = layout.type};
    cli_order_restore(&problem->order, problem->desc.shape, result.shape);
    const size_t samples = run->arrivals.slice_bytes / run->arrivals.scalar.size;
    if (problem->order.moved && !(run->restored = calloc(samples, cli_type_size(layout.type))))
        return cli_fail(error, CLI_FAILURE, "out of memory");
    return cli_growing_open(&run->growing, problem->options->out, problem->options->format, &result,
                            error);
}

static int check_stream(const live_run *run, swdft_status status, cli_error *error)
{
    return status == SWDFT_STOPPED ? cli_fail(error, CLI_FAILURE, "%s", run->write_error.message)
                                   : cli_check(status, error);
}

/* A run may last for days, so the first loss is told at once, and the total at the end. */
static void tell_losses(live_run *run, bool at_end)
{
    const size_t lost = run->losses.unfiltered_samples;
    if (run->losses_told ? !at_end || lost == run->losses_told : !at_end && !lost)
        return;
    run->losses_told = lost;
    cli_losses_tell(&run->losses, &run->problem);
}

/* However the input ends, the slices that came before are filtered and written. */
static int filter_arrivals(live_run *run, cli_error *error)
{
    cli_arrivals *arrivals = &run->arrivals;
    const cli_array *slices = &arrivals->slices;
    int stop, fault = cli_interrupt_defer(&stop, error);
    while (!fault && !arrivals->ended) {
        fault = cli_arrivals_next(arrivals, stop, error);
        if (check_stream(run, swdft_stream_push(run->stream, slices->data, slices->shape[0]),
                         error))
            return CLI_FAILURE;
        if (!arrivals->ended)
            tell_losses(run, false);
    }
    if (check_stream(run, swdft_stream_flush(run->stream), error))
        return CLI_FAILURE;
    tell_losses(run, true);

    const swdft_desc *desc = &run->problem.desc;
    const size_t written = run->growing.result.shape[0];
    if (written && written < sw_pad_shortest(desc->pad[0], desc->window[0]))
        cli_warn("the %zu slices are too few for a window, so they are left unfiltered; to filter "
                 "them, leave out --pad none",
                 written);
    if (!fault && !cli_is_interrupted())
        fault = cli_arrivals_check_end(arrivals, error);
    if (!written)
        return fault ? fault : cli_fail(error, CLI_FAILURE, "%s is empty", arrivals->name);
    return fault ? cli_fail(error, fault, "%s; the %zu slices before that are written",
                            error->message, written)
                 : CLI_OK;
}

static int execute(live_run *run, cli_error *error)
{
    const cli_options *options = run->problem.options;
    warn_of_channels(&run->problem);
    const cli_progress progress = cli_progress_start(options->quiet);
    const int code = cli_output_close(&run->growing.output, filter_arrivals(run, error), error);
    const cli_result *result = &run->growing.result;
    cli_words words = cli_shape_words(result->rank, result->shape);
    cli_words_add(&words, " %s", sw_type_names[result->type]);
    cli_progress_end(&progress, code ? NULL : options->out, words.text);
    /* A failure to write must still be told. */
    if (!*run->write_error.message)
        cli_interrupt_obey();
    return code;
}

int cli_filter_live(const cli_options *options, cli_error *error)
{
    live_run run = {.arrivals.fd = -1};
    int code = cli_problem_load(&run.problem, options, error);
    cli_problem_warn(&run.problem, !code);
    if (!code)
        code = put_time_first(&run.problem, error);
    if (!code)
        code = create_stream(&run, error);
    /* Each push computes a window's length again, so it should be able to take two. */
    if (!code)
        code = cli_arrivals_open(&run.arrivals, options->input, &options->read,
                                 2 * run.problem.desc.window[0], error);
    if (!code)
        code = open_output(&run, error);
    if (!code)
        code = execute(&run, error);
    free(run.restored);
    cli_arrivals_close(&run.arrivals);
    swdft_stream_destroy(run.stream);
    cli_problem_free(&run.problem);
    return code;
}
