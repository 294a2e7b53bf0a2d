/* Trees outermost: axis 0 arrives slice by slice.
 *
 * Each slice goes through the passes of the other axes at once, and becomes one sample in every
 * column of a history. The pass along axis 0 keeps its state for all columns, and takes a step
 * whenever a window is complete. Slices are counted in indices of the padded axis. */
#ifndef SW_STREAM_H
#define SW_STREAM_H

#include "engine/worker.h"
#include "platform/memory.h"

/* One program's part of a stream: the spectra, or the means that detrend them. */
typedef struct sw_track {
    const sw_program *program;
    char *space, *history, *states;
    size_t pitch, column_bytes; /* of the history */
    sw_cursor cursor;
} sw_track;

typedef struct sw_stream {
    sw_track tracks[2];
    size_t track_count;
    sw_box slice; /* the positions of one step along axis 0 */
    size_t columns;
    size_t capacity;     /* slices of history */
    size_t oldest, next; /* the history holds the slices from `oldest` up to `next` */
    bool lead_missing;   /* the leading padding waits for the samples it copies */
    sw_sink sink;
    sw_control control;
    size_t bytes;
} sw_stream;

/* The program must have a pass along axis 0. False if memory runs out. */
bool sw_stream_open(sw_stream *stream, const sw_program *program, sw_arena *arena,
                    swdft_visit_fn visit, void *user);

/* Both are false once the callback has stopped the stream. */
bool sw_stream_push(sw_stream *stream, const char *slices, size_t count);
bool sw_stream_flush(sw_stream *stream);

void sw_stream_reset(sw_stream *stream);

#endif
