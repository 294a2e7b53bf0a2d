#include "run/recent.h"

#include "transform/box.h"

#include <string.h>

/* A window that covers the end may lie up to a hop beyond it, and reflect as far back. */
static size_t slices_kept(const sw_axis *time)
{
    const bool far = time->covers_end && time->pad == SWDFT_PAD_REFLECT;
    return sw_max(time->window, far ? sw_add(time->hop, time->window / 2) : 0);
}

bool sw_recent_open(sw_recent *recent, const sw_source *given, size_t room, sw_arena *arena)
{
    size_t bytes = sw_type_bytes(given->type);
    recent->source = *given;
    for (size_t a = given->rank; a-- > 0;) {
        recent->source.axes[a].stride = (ptrdiff_t)bytes;
        bytes = sw_mul(bytes, a ? given->axes[a].length : 1);
    }
    const size_t kept = recent->kept = slices_kept(given->axes);
    recent->slice_bytes = bytes;
    /* Slices are moved back when it is full, which then costs at most two of them per slice. */
    recent->capacity = sw_add(kept, sw_max(kept / 2 + 1, room));
    return (recent->source.data = recent->memory = sw_arena_take(arena, recent->capacity, bytes));
}

static bool is_dense(const sw_recent *recent, const sw_source *given)
{
    for (size_t a = 0; a < given->rank; a++)
        if (given->axes[a].stride != recent->source.axes[a].stride)
            return false;
    return true;
}

static void copy_slices(const sw_recent *recent, char *to, const sw_source *given,
                        const char *slices, size_t count)
{
    const size_t last = given->rank - 1, bytes = sw_type_bytes(given->type);
    if (is_dense(recent, given)) {
        memcpy(to, slices, count * recent->slice_bytes);
        return;
    }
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
    if (count > recent->capacity - held && held > recent->kept) {
        memmove(recent->memory, recent->memory + (held - recent->kept) * bytes,
                recent->kept * bytes);
        time->forgotten += held - recent->kept;
        held = recent->kept;
    }
    count = sw_min(count, recent->capacity - held);
    copy_slices(recent, recent->memory + held * bytes, given, slices, count);
    time->length += count;
    return count;
}
