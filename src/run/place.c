#include "run/place.h"

#include "platform/memory.h"
#include "platform/topology.h"
#include "run/op.h"
#include "run/split.h"
#include "run/team.h"

typedef struct placement {
    const sw_program *program;
    sw_box all;
    sw_grid out;
} placement;

/* Turns a box into the starts of its unbroken runs of output, and returns their length. */
static size_t runs_of(const placement *job, sw_box *box)
{
    size_t bytes = job->program->window_bytes;
    for (size_t a = job->program->rank; a-- > 0;) {
        const size_t count = box->count[a];
        bytes *= count;
        box->count[a] = 1;
        if (count < job->all.count[a])
            break;
    }
    return bytes;
}

/* First touch needs no privilege, and no record in the kernel for each of many short runs. */
static void touch_box(void *context, const sw_member *member)
{
    const placement *job = context;
    const size_t rank = job->program->rank, page = sw_page_bytes();
    sw_box runs = sw_split(job->program, &job->all, member->worker, member->workers);
    if (!sw_box_volume(&runs, rank))
        return;
    const size_t bytes = runs_of(job, &runs);
    sw_box at = runs;
    do {
        volatile char *start = sw_grid_at(&job->out, rank, at.first);
        for (size_t i = -(uintptr_t)start % page; i < bytes; i += page)
            start[i] = 0;
    } while (sw_box_next(&runs, rank, NULL, at.first));
}

void *sw_place_output(const sw_program *program)
{
    const sw_topology *topology = sw_topology_get();
    placement job = {.program = program, .all = sw_box_all(program)};
    const size_t bytes =
        sw_box_volume(&program->extent, program->output_rank) * program->item_bytes;
    /* An operation that cuts its own tasks gives no worker a box to place. */
    if (!topology->placing || program->op->cut)
        return sw_alloc(bytes, bytes >= SW_HUGE_PAGE ? SW_HUGE_PAGES : SW_HEAP);
    const size_t workers = sw_workers_allowed(program);
    /* A huge page across two nodes' runs can be on only one of them. */
    sw_box share = sw_split(program, &job.all, 0, sw_min(topology->nodes, workers));
    const bool huge = runs_of(&job, &share) >= 16 * SW_HUGE_PAGE;
    void *out = sw_alloc(bytes, huge ? SW_HUGE_PAGES : SW_PAGES);
    if (out) {
        job.out = sw_grid_dense(out, &job.all, program->rank, program->window_bytes);
        sw_team_run(workers, touch_box, &job);
    }
    return out;
}
