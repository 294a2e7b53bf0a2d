/* A filter whose axis 0 arrives slice by slice.
 *
 * The slices whose windows are all complete are a region like any other, of an array that has no
 * end yet. Each round runs the filter's program on one, so the bits are those of the whole array.
 */
#ifndef SW_SYNTHESIS_LIVE_H
#define SW_SYNTHESIS_LIVE_H

#include "ops/synthesis/stretches.h"
#include "run/recent.h"
#include "run/workspace.h"

typedef struct sw_live {
    /* Copies, in which axis 0 is endless until a flush gives it its length. */
    sw_program program;
    sw_synthesis own;
    sw_stretches stretches;
    sw_execution execution;
    sw_recent recent;
    swdft_job job;        /* of the rounds */
    swdft_visit_fn visit; /* gets the slices */
    char *results;
    size_t *positions;        /* of a batch */
    size_t rows, slice_bytes; /* of the results of a round */
    size_t finished;
    bool stopped;
    size_t bytes;
} sw_live;

/* The length of axis 0 to plan the program for. It saturates. */
size_t sw_live_length(const swdft_desc *desc);

/* It keeps a copy of the job's sigmas. False if memory runs out; it then needs no closing. */
bool sw_live_open(sw_live *live, const sw_program *program, sw_pool *pool, sw_arena *arena,
                  const swdft_job *job);
void sw_live_close(sw_live *live, sw_pool *pool);

/* Both are false once a callback has stopped the stream. */
bool sw_live_push(sw_live *live, const char *slices, size_t count);
bool sw_live_flush(sw_live *live);

void sw_live_reset(sw_live *live);

static inline size_t sw_live_pushed(const sw_live *live)
{
    return live->recent.source.axes[0].length;
}

#endif
