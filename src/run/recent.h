/* The latest slices of a stream, as they came. They are the source of its executions. */
#ifndef SW_RUN_RECENT_H
#define SW_RUN_RECENT_H

#include "transform/source.h"

typedef struct sw_recent {
    sw_source source; /* all slices so far, of which only the latest may be read */
    char *memory;
    size_t slice_bytes, capacity;
    size_t kept; /* slices that later windows may still need: a window of them, or a few more */
} sw_recent;

/* With `room` for so many slices beside a window of them. False if memory runs out. */
bool sw_recent_open(sw_recent *recent, const sw_source *given, size_t room, sw_arena *arena);

/* Takes as many of `count` slices as fit beside a window of earlier ones, and returns how many. */
size_t sw_recent_take(sw_recent *recent, const sw_source *given, const char *slices, size_t count);

static inline void sw_recent_reset(sw_recent *recent)
{
    recent->source.axes[0].forgotten = recent->source.axes[0].length = 0;
}

#endif
