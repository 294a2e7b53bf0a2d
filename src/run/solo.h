/* A push of a few samples to the stream of a signal completes only a few windows. Setting up an
 * execution would take longer than they do, and each would have a bundle to itself. So they go
 * solo: one at a time, on a worker that stays, by a short way that the operation has for them. */
#ifndef SW_RUN_SOLO_H
#define SW_RUN_SOLO_H

#include "run/execution.h"

/* The latest samples as a first pass takes them, with room for two windows. Those of the spectra
 * are never on position lanes. */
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
    size_t most;        /* windows for which this is the faster way; 0 if there is none */
    size_t densest, bytes;
    void *own; /* the operation's */
} sw_solo;

/* For an execution that has its sources and its workspace. False if memory runs out. */
bool sw_solo_open(sw_solo *solo, const sw_program *program, sw_execution *execution,
                  const sw_sink *sink, sw_arena *arena);

/* Computes `count` windows from `position` on, none of which may lack a sample that the program
 * counts. Returns how many it did before one that belongs on another rung. */
size_t sw_solo_run(sw_solo *solo, size_t position, size_t count, char *results);

static inline void sw_solo_reset(sw_solo *solo)
{
    solo->next = SIZE_MAX;
}

#endif
