/* The work of a stream, on its threads. A round computes some windows, and the calling thread then
 * shows them to the callback in row-major order. */
#ifndef SW_RUN_ROUNDS_H
#define SW_RUN_ROUNDS_H

#include "run/stream.h"

/* The windows that stream->results has to hold. */
size_t sw_round_room(const sw_stream *stream);

/* Takes slices into the history, as number `first` on. Null stands for zeros. */
void sw_round_take(sw_stream *stream, size_t first, const char *slices, size_t count);

/* These deliver the next `rows` windows along axis 0 and move the stream's position on; the first
 * may do fewer. They are false if the callback stopped them. A piece is the caller's own slices,
 * from the first of those windows on. */
bool sw_round_from_history(sw_stream *stream, size_t rows);
bool sw_rounds_from_piece(sw_stream *stream, const char *piece, size_t rows);

#endif
