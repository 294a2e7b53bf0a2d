/* All the memory the library takes. */
#ifndef SW_MEMORY_H
#define SW_MEMORY_H

#include "platform/sizes.h"

#define SW_HUGE_PAGE (2 * SW_MIB)

typedef enum sw_backing {
    SW_HEAP,       /* aligned to a cache line */
    SW_PAGES,      /* whole small pages, untouched */
    SW_HUGE_PAGES, /* whole huge pages where the system grants them, untouched */
    SW_MIXED_PAGES /* the same, but small pages for what does not fill one */
} sw_backing;

size_t sw_page_bytes(void);

/* Zeroed memory, or null. */
void *sw_alloc(size_t bytes, sw_backing backing);
void sw_free(void *memory);

/* False if so much is beyond the machine's memory and swap, or the process's limits. Nothing is
 * touched to find out. */
bool sw_memory_could_hold(size_t bytes);

/* A part of a larger allocation. */
typedef struct sw_buffer {
    size_t offset, bytes;
} sw_buffer;

/* Puts a buffer at *end, with a spare line for vectors to read into, and moves *end past it. */
sw_buffer sw_reserve(size_t *end, size_t bytes);

/* Under AddressSanitizer a gap follows each buffer, and this makes touching it an error. */
void sw_guard(char *base, sw_buffer buffer);

/* Lifts all guards from the memory. False if this build has none. */
bool sw_unguard(char *base, size_t bytes);

/* Many allocations with one lifetime. Starts zeroed. */
typedef struct sw_arena {
    void *last;
    size_t taken;        /* bytes */
    size_t failed_bytes; /* of the latest request that could not be met, or 0 */
    bool sketches;       /* the plan in it is only measured, so its tables are left out */
    size_t left_out;     /* the bytes of those */
} sw_arena;

/* Zeroed, aligned to a cache line, and with a spare line after it for vectors to read into. */
void *sw_arena_take(sw_arena *arena, size_t count, size_t size);
/* The same, on huge pages if it fills one. */
void *sw_arena_take_pages(sw_arena *arena, size_t count, size_t size);
/* As sw_arena_take, but a sketch only counts the bytes, and gets null. */
void *sw_arena_take_table(sw_arena *arena, size_t count, size_t size);
/* As sw_arena_take, and adds the bytes to *total. */
void *sw_arena_take_counted(sw_arena *arena, size_t *total, size_t count, size_t size);
void sw_arena_release(sw_arena *arena);

/* Releases a temporary arena. If it ever failed, so has `owner`, and the result is false. */
bool sw_arena_close(sw_arena *temporary, sw_arena *owner);

#endif
