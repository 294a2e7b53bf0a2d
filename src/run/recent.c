#include "run/recent.h"

#include "transform/box.h"

#include <string.h>

/* A long push is faster than several short ones. */
#define LEAST_ROOM 32
#define ROOM_BYTES (64 * SW_KIB)

bool sw_recent_open(sw_recent *recent, const sw_source *given, sw_arena *arena)
{
    size_t bytes = sw_type_bytes(given->type);
    recent->source = *given;
    for (size_t a = given->rank; a-- > 0;) {
        recent->source.axes[a].stride = (ptrdiff_t)bytes;
        bytes = sw_mul(bytes, a ? given->axes[a].length : 1);
    }
    const size_t window = given->axes[0].window;
    recent->slice_bytes = bytes;
    recent->capacity = sw_add(window, sw_max(sw_max(window, LEAST_ROOM), ROOM_BYTES / bytes));
    return (recent->source.data = recent->memory = sw_arena_take(arena, recent->capacity, bytes));
}

static void copy_slices(char *to, const sw_source *given, const char *slices, size_t count)
{
    const size_t last = given->rank - 1, bytes = sw_type_bytes(given->type);
    size_t step[] = SW_UNIT_STEPS;
    sw_box box = {{0}, {0}}, at = box;
    for (size_t a = 0; a <= last; a++)
        box.count[a] = a ? given->axes[a].length : count;
    if (given->axes[last].stride == (ptrdiff_t)bytes)
        step[last] = box.count[last];
    do {
        const char *from = slices;
        for (size_t a = 0; a <= last; a++)
            from += (ptrdiff_t)at.first[a] * given->axes[a].stride;
        memcpy(to, from, step[last] * bytes);
        to += step[last] * bytes;
    } while (sw_box_next(&box, given->rank, step, at.first));
}

size_t sw_recent_take(sw_recent *recent, const sw_source *given, const char *slices, size_t count)
{
    sw_axis *time = &recent->source.axes[0];
    const size_t bytes = recent->slice_bytes;
    size_t held = time->length - time->forgotten;
    if (count > recent->capacity - held && held > time->window) {
        memmove(recent->memory, recent->memory + (held - time->window) * bytes,
                time->window * bytes);
        time->forgotten += held - time->window;
        held = time->window;
    }
    count = sw_min(count, recent->capacity - held);
    copy_slices(recent->memory + held * bytes, given, slices, count);
    time->length += count;
    return count;
}
