#include "ops/synthesis/ahead.h"

#include "run/sink.h"

#define LEAST_HOP 4 /* with less, memory takes too little of the time */

sw_ahead sw_ahead_of(const sw_patch *patch, const sw_column *column)
{
    const sw_program *program = patch->worker->program;
    const sw_source *source = patch->worker->sources;
    const sw_grid *out = &patch->worker->sink->out;
    const size_t a = program->pass_axes[0], down = program->column_axis;
    const sw_axis *across = &source->axes[a];
    const size_t hop = source->axes[down].hop, bytes = sw_type_bytes(source->type);
    if (program->pass_count != 2 || sw_order_of(program) != SW_IN_PHASES || hop < LEAST_HOP ||
        across->stride != (ptrdiff_t)bytes || out->stride[a] != program->item_bytes)
        return (sw_ahead){0};
    const size_t samples = column->breadth * across->hop;
    sw_ahead ahead = {
        {source->data, source->axes[down].stride, (samples - across->hop + across->window) * bytes},
        {out->base, (ptrdiff_t)out->stride[down], samples * program->item_bytes},
        .rate = (double)hop / (double)program->rows.count};
    for (size_t b = 0; b < program->rank; b++) {
        const sw_axis *axis = &source->axes[b];
        const ptrdiff_t first =
            (ptrdiff_t)(column->position[b] * axis->hop) - (ptrdiff_t)axis->before;
        const size_t later = b == down ? (column->count - 1) * hop + axis->window : 0;
        ahead.in.next = sw_displaced(
            ahead.in.next, (first + (ptrdiff_t)later - (ptrdiff_t)axis->forgotten) * axis->stride);
        ahead.out.next = sw_displaced(ahead.out.next, (first - (ptrdiff_t)out->first[b]) *
                                                          (ptrdiff_t)out->stride[b]);
    }
    ahead.in.bytes = column->ends ? 0 : ahead.in.bytes;
    return ahead;
}

static void fetch_line(struct sw_ahead_lines *lines)
{
    const size_t skew = (uintptr_t)lines->next % SW_LINE;
    for (size_t at = 0; lines->bytes && at < skew + lines->bytes; at += SW_LINE)
        __builtin_prefetch(sw_displaced(lines->next, (ptrdiff_t)at), 0, 2);
    lines->next = sw_displaced(lines->next, lines->stride);
}

void sw_ahead_fetch(sw_ahead *ahead, size_t bundles)
{
    ahead->due += ahead->rate * (double)bundles;
    while (ahead->due >= 1) {
        fetch_line(&ahead->in);
        fetch_line(&ahead->out);
        ahead->due--;
    }
}
