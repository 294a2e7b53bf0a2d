/* Trees outermost: axis 0 arrives slice by slice, and each window is delivered as soon as it is
 * complete. Slices are counted in indices of the padded axis. */
#ifndef SW_RUN_STREAM_H
#define SW_RUN_STREAM_H

#include "run/history.h"
#include "run/recent.h"
#include "run/workspace.h"

typedef struct sw_stream {
    const sw_program *program;
    sw_workspace *workspace;
    sw_source slices;   /* those being taken, as an array of their own */
    sw_history history; /* has no program where axis 0 has no pass */
    size_t next;        /* slice */
    size_t position;    /* of the next window */
    size_t done;        /* windows that the history's states have behind them */
    bool lead_missing;  /* the leading padding waits for the samples it copies */
    /* Position lanes and threads finish windows out of order. Up to `room` wait here for the rest.
     */
    char *results;
    size_t room;
    sw_sink sink, caller; /* the same, unless a twin corrects the batches in between */
    sw_recent recent;     /* for that twin */
    sw_progress progress;
    size_t bytes;
} sw_stream;

/* False if memory runs out; it then needs no closing. */
bool sw_stream_open(sw_stream *stream, const sw_program *program, sw_pool *pool, sw_arena *arena,
                    swdft_visit_fn visit, void *user);
void sw_stream_close(sw_stream *stream, sw_pool *pool);

/* Both are false once the callback has stopped the stream. */
bool sw_stream_push(sw_stream *stream, const char *slices, size_t count);
bool sw_stream_flush(sw_stream *stream);

void sw_stream_reset(sw_stream *stream);

#endif
