#include "slabs.h"

#include "formats/array.h"
#include "formats/words.h"

#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

static size_t budget_of(const cli_options *options)
{
    if (cli_makes_picture(options) || options->format == CLI_FORMAT_TEXT ||
        options->format == CLI_FORMAT_CSV)
        return SIZE_MAX;
    size_t usual = (size_t)256 << 20, most = cli_memory_limit() / 2;
    return options->slab_bytes ? options->slab_bytes : usual < most ? usual : most;
}

const char *cli_window_remedy(const cli_problem *problem)
{
    const swdft_desc *desc = &problem->desc;
    for (size_t axis = 0; axis < desc->rank; axis++) {
        if (desc->frequency_count[axis] > desc->window[axis])
            return "choose fewer frequencies";
        if (desc->nfft[axis] > desc->window[axis])
            return "lower --nfft";
    }
    return "use a smaller window";
}

cli_slabs cli_slabs_of(const cli_problem *problem, const swdft_layout *layout)
{
    bool twice = cli_result_is_reordered(problem);
    size_t budget = budget_of(problem->options) / (twice ? 2 : 1);
    cli_slabs slabs = {.count = 1};
    size_t slice_bytes = layout->output_bytes / layout->positions[0];
    while (slice_bytes > budget && slabs.axis + 1 < layout->rank) {
        slabs.count *= layout->positions[slabs.axis++];
        slice_bytes /= layout->positions[slabs.axis];
    }
    size_t fitting = budget > slice_bytes ? budget / slice_bytes : 1;
    slabs.step = fitting < layout->positions[slabs.axis] ? fitting : layout->positions[slabs.axis];
    slabs.count *= (layout->positions[slabs.axis] - 1) / slabs.step + 1;
    slabs.spare = twice ? slabs.step * slice_bytes : 0;
    slabs.bytes = slabs.spare + slabs.step * slice_bytes;
    const bool least = slabs.step == 1 && slabs.axis + 1 == layout->rank;
    slabs.remedy = least ? cli_window_remedy(problem) : "lower --slab";
    return slabs;
}

int cli_slab_allocate(void **memory, const cli_slabs *slabs, cli_error *error)
{
    const size_t huge_page = (size_t)2 << 20;
    if (posix_memalign(memory, huge_page, slabs->bytes) != 0)
        return cli_fail(error, CLI_FAILURE, "out of memory for a slab of %s; %s",
                        cli_bytes_words((double)slabs->bytes).text, slabs->remedy);
#ifdef MADV_HUGEPAGE
    /* First touch otherwise outweighs the transform. */
    madvise(*memory, slabs->bytes, MADV_HUGEPAGE);
#endif
    return CLI_OK;
}

size_t cli_slab_job(const cli_slabs *slabs, const cli_problem *problem, const swdft_layout *layout,
                    size_t index, void *memory, swdft_job *job)
{
    size_t windows = 1;
    for (size_t axis = layout->rank; axis-- > 0;) {
        size_t length = layout->positions[axis];
        size_t step = axis > slabs->axis ? length : axis == slabs->axis ? slabs->step : 1;
        size_t pieces = (length - 1) / step + 1, first = index % pieces * step;
        index /= pieces;
        job->first[axis] = first;
        job->count[axis] = step < length - first ? step : length - first;
        windows *= job->count[axis];
    }
    if (cli_result_is_reordered(problem)) {
        cli_order_move(&problem->order, job->first, job->first);
        cli_order_move(&problem->order, job->count, job->count);
    }
    for (size_t axis = problem->batch_rank; problem->options->average && axis < layout->rank;
         axis++)
        job->count[axis] = 0; /* a mean takes all windows */
    job->out = (char *)memory + slabs->spare;
    return windows;
}

void cli_slab_finish(const cli_problem *problem, const cli_result *result, const swdft_job *job,
                     size_t windows, void *memory)
{
    if (cli_result_is_reordered(problem))
        cli_order_restore_samples(&problem->order, job->count, result->window_bytes, job->out,
                                  memory);
    else
        cli_result_pack(problem, result, memory, windows);
}
