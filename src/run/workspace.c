#include "run/workspace.h"

#include "platform/memory.h"
#include "platform/topology.h"
#include "run/space.h"

/* Physically contiguous pages also spread a tile evenly over the sets of the level-2 cache. */
static sw_backing space_backing(const sw_program *program)
{
    const size_t bytes = program->space.bytes;
    if (sw_round_up(bytes, SW_HUGE_PAGE) > sw_space_budget(program))
        return SW_MIXED_PAGES;
    if (bytes >= 512 * SW_KIB)
        return SW_HUGE_PAGES;
    return sw_topology_get()->placing ? SW_PAGES : SW_HEAP;
}

static size_t space_bytes(const sw_program *program)
{
    const size_t bytes = program->space.bytes;
    const sw_backing backing = space_backing(program);
    return backing == SW_HEAP
               ? bytes
               : sw_round_up(bytes, backing == SW_HUGE_PAGES ? SW_HUGE_PAGE : sw_page_bytes());
}

size_t sw_workspace_bytes(const sw_program *program, sw_needs needs)
{
    return sw_add(sw_mul(needs.workers, space_bytes(program)),
                  sw_add(sw_mul(2, needs.level_bytes), needs.shared_bytes));
}

static void free_levels(sw_workspace *workspace)
{
    for (size_t i = 0; i < 2; i++) {
        sw_free(workspace->levels[i]);
        workspace->levels[i] = NULL;
    }
    workspace->level_bytes = 0;
}

static void destroy(sw_workspace *workspace)
{
    if (!workspace)
        return;
    for (size_t w = 0; w < workspace->workers; w++)
        sw_free(workspace->memory[w].space);
    free_levels(workspace);
    sw_free(workspace->shared);
    sw_free(workspace->queues);
    sw_free(workspace);
}

static bool provide_levels(sw_workspace *workspace, size_t bytes)
{
    if (workspace->level_bytes == bytes)
        return true;
    free_levels(workspace);
    for (size_t w = 0; w < workspace->workers; w++)
        workspace->memory[w].level_node = SW_NO_NODE;
    /* A huge page across two workers' shares can be on only one of their nodes. */
    const size_t huge_from = sw_topology_get()->placing ? workspace->workers * 16 : 1;
    for (size_t i = 0; bytes && i < 2; i++) {
        workspace->levels[i] = sw_alloc(
            sw_add(bytes, SW_LINE), bytes / SW_HUGE_PAGE >= huge_from ? SW_HUGE_PAGES : SW_PAGES);
        if (!workspace->levels[i])
            return false;
    }
    workspace->level_bytes = bytes;
    return true;
}

static bool provide_shared(sw_workspace *workspace, size_t bytes)
{
    if (workspace->shared_bytes >= bytes)
        return true;
    sw_free(workspace->shared);
    workspace->shared_bytes = bytes;
    return (workspace->shared =
                sw_alloc(bytes, bytes < 2 * SW_HUGE_PAGE ? SW_HEAP : SW_HUGE_PAGES));
}

static bool provide_spaces(sw_workspace *workspace, const sw_program *program, size_t workers)
{
    const size_t bytes = program->space.bytes;
    for (; workspace->workers < workers; workspace->workers++) {
        char *space = sw_alloc(bytes, space_backing(program));
        if (!space)
            return false;

        workspace->memory[workspace->workers] =
            (struct sw_worker_memory){space, NULL, SW_NO_NODE, SW_NO_NODE};
    }
    return true;
}

sw_workspace *sw_workspace_take(sw_pool *pool, const sw_program *program, sw_needs needs)
{
    sw_workspace *workspace = NULL;
    for (size_t i = 0; !workspace && i < SW_POOL_SLOTS; i++)
        workspace = atomic_exchange(&pool->slots[i], NULL);
    if (!workspace)
        workspace = sw_alloc(
            sw_add(sizeof *workspace, sw_mul(program->workers, sizeof(struct sw_worker_memory))),
            SW_HEAP);
    if (workspace && !workspace->queues)
        workspace->queues = sw_alloc(sw_mul(program->workers, sizeof(sw_queue)), SW_HEAP);
    if (workspace && workspace->queues && provide_spaces(workspace, program, needs.workers) &&
        provide_levels(workspace, needs.level_bytes) &&
        provide_shared(workspace, needs.shared_bytes))
        return workspace;
    destroy(workspace);
    return NULL;
}

void sw_workspace_return(sw_pool *pool, sw_workspace *workspace)
{
    for (size_t i = 0; workspace && i < SW_POOL_SLOTS; i++)
        workspace = atomic_exchange(&pool->slots[i], workspace);
    destroy(workspace);
}

void sw_pool_empty(sw_pool *pool)
{
    for (size_t i = 0; i < SW_POOL_SLOTS; i++)
        destroy(atomic_exchange(&pool->slots[i], NULL));
}

char *sw_workspace_enter(sw_workspace *workspace, const sw_program *program,
                         const sw_member *member)
{
    struct sw_worker_memory *own = &workspace->memory[member->worker];
    if (own->node != member->node)
        sw_pages_bind(own->space, space_bytes(program), member->node);
    if (own->level_node != member->node && workspace->level_bytes) {
        const size_t page = sw_page_bytes(), bytes = workspace->level_bytes;
        size_t start = sw_share(bytes, member->worker, member->workers) / page * page;
        size_t end = sw_share(bytes, member->worker + 1, member->workers) / page * page;
        for (size_t i = 0; i < 2; i++)
            sw_pages_bind(workspace->levels[i] + start, end - start, member->node);
    }
    if (own->guarded != program)
        sw_space_guard(program, own->space);
    own->guarded = program;
    own->node = own->level_node = member->node;
    return own->space;
}
