/* A push of a few samples to the stream of a signal completes only a few windows. Setting up an
 * execution would take longer than they do, and each would have a bundle to itself. So they go
 * solo: one at a time, on a worker that stays, by a short way that the operation has for them.
 *
 * So may the windows of lines that are too short to fill a bundle. Each line goes through the first
 * pass, and the last gets it packed: row r of window w is in lane r * abreast + w, which counts on
 * from bundle to bundle. A lane's bits do not depend on its place. */
#ifndef SW_RUN_SOLO_H
#define SW_RUN_SOLO_H

#include "run/execution.h"

/* The latest samples as a first pass takes them, with room for two windows. Those of the spectra
 * are never on position lanes. Lines are packed for the last pass instead. */
typedef struct sw_solo_samples {
    sw_request request;
    char *buffer;
    size_t bytes;       /* of each */
    size_t first, next; /* where the last window starts, and the position after it */
} sw_solo_samples;

typedef struct sw_solo {
    sw_worker worker; /* its task is the window in hand */
    sw_task task;
    sw_marks marks;
    sw_reporter reporter;
    sw_solo_samples samples[SW_MOMENTS + 1]; /* by transform */
    bool in_place;    /* the spectra need them only for windows with padding */
    sw_cursor cursor; /* and its call: of the moments, if there is a trend */
    sw_call call;
    sw_solo_pass sums;  /* takes the cursor's place where it can, and then has shelves */
    size_t since, next; /* the states have seen the positions between these */
    size_t most;        /* positions for which this is the faster way; 0 if there is none */
    size_t abreast;     /* the windows at each */
    char *lines;        /* a window's, between the first pass and their packing */
    size_t densest, bytes;
    void *own; /* the operation's */
} sw_solo;

/* For an execution that has its sources and its workspace. False if memory runs out. */
bool sw_solo_open(sw_solo *solo, const sw_program *program, sw_execution *execution,
                  const sw_sink *sink, sw_arena *arena);

/* Computes the windows of `count` positions from `position` on, none of which may lack a sample
 * that the program counts. Returns how many it did before one that belongs on another rung. */
size_t sw_solo_run(sw_solo *solo, size_t position, size_t count, char *results);

/* That a packed line fills. */
static inline size_t sw_solo_bundles(const sw_solo *solo)
{
    const sw_program *program = solo->worker.program;
    return sw_ceil_div(program->rows.count * solo->abreast, program->width);
}

static inline void sw_solo_reset(sw_solo *solo)
{
    solo->next = SIZE_MAX;
}

#endif
