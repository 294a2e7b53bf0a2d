#include "engine/sink.h"

#include "platform/topology.h"

#include <string.h>

/* Smaller windows go down their column too fast for memory to bring each one's lines. */
#define LEAST_DIRECT_BYTES (4 * SW_LINE)

sw_sink sw_sink_for_job(const sw_program *program, const sw_box *region, const swdft_job *job)
{
    sw_sink sink = {.visit = job->visit, .user = job->user};
    if (sink.visit)
        return sink;
    sink.out = sw_grid_dense(job->out, region, program->rank, program->window_bytes);
    /* The last-level cache is shared with other cores, so count on only part of it. */
    const size_t bytes = sw_box_volume(region, program->rank) * program->window_bytes;
    const bool large = bytes > sw_min(sw_topology_get()->l3_bytes / 2, 16 * SW_MIB);
    sink.home = large && !program->features ? program->far_home : SW_HOME_L2;
    const bool plain =
        !program->features && !program->detrend && program->output == SWDFT_OUTPUT_COMPLEX;
    const bool aligned = ((uintptr_t)job->out | program->window_bytes) % SW_LINE == 0 &&
                         sw_pass_stores_lines(&program->passes[program->pass_count - 1]);
    const bool scattered = program->pass_count > 1 && program->window_bytes < LEAST_DIRECT_BYTES;
    sink.direct =
        plain && (sink.home == SW_HOME_STREAMED ? aligned : sink.home == SW_HOME_L2 || !scattered);
    return sink;
}

/* Returns the power of the window's constant part, before any of it is removed. */
static double detrend(const sw_program *program, char *spectrum, const char *mean)
{
    const sw_kernels *kernels = program->kernels;
    double level =
        program->dc == SIZE_MAX ? 0 : sw_power_of(sw_value_at(kernels, spectrum, program->dc));
    if (mean) {
        if (program->features && program->dc == SIZE_MAX)
            level = sw_power_of(sw_value_at(kernels, mean, 0)) * program->features->gain;
        kernels->subtract(spectrum, program->response, mean, program->bins);
    } else if (program->detrend) {
        for (size_t i = 2 * program->dc; i < 2 * program->dc + 2; i++) {
            double part = sw_real_get(kernels, spectrum, i);
            sw_real_set(kernels, spectrum, i, part - part); // NOLINT: zero, unless it is NaN
        }
    }
    return level;
}

/* Returns the batch's results, without gaps. */
static const char *finish(const sw_worker *worker, const sw_batch *batch)
{
    const sw_program *program = worker->program;
    const sw_grid *means = &worker->means;
    char *spectra = worker->space + program->space.spectra;
    char *results = worker->space + program->space.results;
    const char *mean = program->mean ? sw_grid_at(means, program->rank, batch->position) : NULL;
    for (size_t r = 0, i = 0; (program->detrend || program->features) && r < batch->rows; r++) {
        for (size_t c = 0; c < batch->columns; c++, i++) {
            char *spectrum = spectra + i * program->spectrum_bytes;
            size_t at = r * means->stride[batch->row_axis] + c * means->stride[batch->column_axis];
            double level = detrend(program, spectrum, mean ? mean + at : NULL);
            if (program->features)
                sw_features_reduce(program->features, spectrum, level,
                                   results + i * program->window_bytes);
        }
    }
    if (program->features)
        return results;
    if (program->output != SWDFT_OUTPUT_COMPLEX)
        program->kernels->convert(spectra, spectra, batch->rows * batch->columns * program->bins,
                                  program->output);
    return spectra;
}

static void visit(const sw_worker *worker, const sw_batch *batch, const char *results)
{
    const sw_program *program = worker->program;
    const size_t rank = program->rank;
    size_t *positions = (size_t *)(worker->space + program->space.positions);
    const size_t rows = batch->rows, columns = batch->columns;
    for (size_t a = 0; a < rank; a++) {
        const size_t down = a == batch->row_axis, across = a == batch->column_axis;
        size_t top = batch->position[a] + program->source.axes[a].origin;
        for (size_t c = 0; c < columns; c++, top += across)
            for (size_t r = 0; r < rows; r++)
                positions[(r * columns + c) * rank + a] = top + r * down;
    }
    const swdft_batch shown = {batch->rows * batch->columns, positions, results, worker->index};
    if (worker->sink->visit(worker->sink->user, &shown))
        atomic_store(&worker->control->stopped, true);
}

static void store(const sw_worker *worker, const sw_batch *batch, const char *results)
{
    const sw_sink *sink = worker->sink;
    const size_t row_stride = sink->out.stride[batch->row_axis];
    const size_t column_stride = sink->out.stride[batch->column_axis];
    size_t rows = batch->rows, columns = batch->columns, bytes = worker->program->window_bytes;
    /* Join the windows that are neighbours in the output too. */
    if (column_stride == bytes) {
        bytes *= columns;
        columns = 1;
    }
    if (columns == 1 && row_stride == bytes) {
        bytes *= rows;
        rows = 1;
    }
    char *first = sw_grid_at(&sink->out, worker->program->rank, batch->position);
    for (size_t r = 0; r < rows; r++) {
        for (size_t c = 0; c < columns; c++, results += bytes) {
            char *to = first + r * row_stride + c * column_stride;
            if (sink->home >= SW_HOME_MEMORY)
                worker->program->kernels->copy_out(to, results, bytes, sink->home);
            else
                memcpy(to, results, bytes);
        }
    }
}

void sw_deliver(sw_worker *worker, const sw_batch *batch)
{
    const char *results = finish(worker, batch);
    if (worker->sink->visit)
        visit(worker, batch, results);
    else
        store(worker, batch, results);
}
