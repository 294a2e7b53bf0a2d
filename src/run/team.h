/* The library's only use of OpenMP. */
#ifndef SW_RUN_TEAM_H
#define SW_RUN_TEAM_H

#include <stdbool.h>
#include <stddef.h>

typedef struct sw_member {
    size_t worker, workers;
    int node;       /* where it runs, or SW_NO_NODE if nothing is being placed */
    bool is_caller; /* on the thread that called sw_team_run */
} sw_member;

/* The most workers that any team may have. */
size_t sw_team_cap(void);

/* The threads that OpenMP would give a parallel region now, up to the cap. */
size_t sw_team_default(void);

/* The same, or what the process started with if it has lowered that since. */
size_t sw_team_ceiling(void);

/* Runs the task once for every worker, on as many threads as OpenMP grants, and waits for all.
 * All work in the calling thread's floating-point environment, and have their own back afterwards,
 * as they have their CPU masks. */
void sw_team_run(size_t workers, void (*task)(void *context, const sw_member *member),
                 void *context);

#endif
