/* The memory of one execution. A plan keeps it for the next, since fresh pages cost more than a
 * small transform does. */
#ifndef SW_RUN_WORKSPACE_H
#define SW_RUN_WORKSPACE_H

#include "run/tasks.h"

#include <stdatomic.h>

#define SW_POOL_SLOTS 16

/* What an execution needs. */
typedef struct sw_needs {
    size_t workers, level_bytes, shared_bytes;
} sw_needs;

typedef struct sw_workspace {
    char *levels[2]; /* of the whole-array schedule */
    void *shared;    /* the operation's */
    size_t level_bytes, shared_bytes;
    size_t workers; /* that have a space */
    sw_queue *queues;
    struct sw_worker_memory {
        char *space;
        const sw_program *guarded; /* whose buffers the space was last laid out for */
        int node, level_node; /* where its space, and its share of the levels, were last placed */
    } memory[];
} sw_workspace;

/* Idle workspaces. Lock-free, so a fork at any moment leaves it usable. Starts zeroed. */
typedef struct sw_pool {
    _Atomic(sw_workspace *) slots[SW_POOL_SLOTS];
} sw_pool;

/* What sw_workspace_take allocates at most. */
size_t sw_workspace_bytes(const sw_program *program, sw_needs needs);

/* Null if memory runs out. No page is touched here: the worker that uses it does that. */
sw_workspace *sw_workspace_take(sw_pool *pool, const sw_program *program, sw_needs needs);
void sw_workspace_return(sw_pool *pool, sw_workspace *workspace);
void sw_pool_empty(sw_pool *pool);

/* The member's space, with that and its share of the levels placed on its node. */
char *sw_workspace_enter(sw_workspace *workspace, const sw_program *program,
                         const sw_member *member);

#endif
