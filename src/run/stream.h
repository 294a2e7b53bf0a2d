/* Axis 0 arrives slice by slice, and each window is delivered as soon as it is complete.
 *
 * The windows that a push completes are computed in rounds. A round is an execution like any other,
 * whose source is the recent slices. A short one would spend its time on starting each pass, so it
 * gets its feeds from the history. */
#ifndef SW_RUN_STREAM_H
#define SW_RUN_STREAM_H

#include "run/history.h"
#include "run/recent.h"
#include "run/solo.h"
#include "run/workspace.h"

typedef struct sw_stream {
    const sw_program *program;
    sw_recent recent;
    sw_history history; /* has no program where axis 0 has no pass */
    sw_execution execution;
    sw_solo solo;               /* its worker also shows the results */
    size_t position;            /* of the next window */
    size_t holes_end;           /* no slice from here on has a missing sample, if it looks */
    size_t slice_windows, rows; /* at one position along axis 0; and the most of those in a round */
    /* Position lanes, tiles and threads finish windows out of order. Up to `room` wait here. */
    char *results;
    size_t room;
    size_t gap;                 /* in bytes, after those of each position along axis 0 */
    sw_destination destination; /* what kernels are told of them */
    size_t judged_rows;         /* of the last round, and whether the history pays for so many */
    bool history_pays;
    sw_sink caller;
    size_t bytes;
} sw_stream;

/* The positions along axis 0 to plan a stream's program for, once it is measured. */
size_t sw_stream_rows(const sw_program *program);

/* `live` is the same program arranged for one position at a time, or the program itself. False if
 * memory runs out; it then needs no closing. */
bool sw_stream_open(sw_stream *stream, const sw_program *program, const sw_program *live,
                    sw_pool *pool, sw_arena *arena, sw_sink caller);
void sw_stream_close(sw_stream *stream, sw_pool *pool);

/* Both are false once the callback has stopped the stream. */
bool sw_stream_push(sw_stream *stream, const char *slices, size_t count);
bool sw_stream_flush(sw_stream *stream);

void sw_stream_reset(sw_stream *stream);

/* The slices since the start. */
static inline size_t sw_stream_length(const sw_stream *stream)
{
    return stream->recent.source.axes[0].length;
}

#endif
