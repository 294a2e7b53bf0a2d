#include "platform/memory.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/sysinfo.h>
#endif

#if defined(__has_feature)
#if __has_feature(address_sanitizer)
#define WATCHED
#endif
#endif
#if defined(WATCHED) || defined(__SANITIZE_ADDRESS__)
#include <sanitizer/asan_interface.h>
#define GAP (4 * SW_LINE)
#else
#define ASAN_POISON_MEMORY_REGION(start, bytes) ((void)(start), (void)(bytes))
#define ASAN_UNPOISON_MEMORY_REGION(start, bytes) ((void)(start), (void)(bytes))
#define GAP 0
#endif

/* Faults on small pages would take longer than filling so large a table. */
#define LEAST_PAGED_TABLE (2 * SW_HUGE_PAGE)

/* Lies just before the memory that it describes. */
typedef struct header {
    void *start;
    size_t mapped;  /* 0: from the heap */
    void *previous; /* in its arena */
} header;

static header *header_of(void *memory)
{
    return (header *)memory - 1;
}

size_t sw_page_bytes(void)
{
    long bytes = sysconf(_SC_PAGESIZE);
    return bytes > 0 ? (size_t)bytes : 4 * SW_KIB;
}

static char *map(size_t bytes)
{
    void *start = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return start == MAP_FAILED ? NULL : start; // NOLINT(performance-no-int-to-ptr)
}

void *sw_alloc(size_t bytes, sw_backing backing)
{
    size_t unit = backing == SW_HEAP    ? SW_LINE
                  : backing == SW_PAGES ? sw_page_bytes()
                                        : SW_HUGE_PAGE;
    size_t usable = sw_round_up(bytes, unit);
    size_t total = sw_add(usable, unit + sizeof(header));
    if (!sw_fits(total))
        return NULL;
    char *start = backing == SW_HEAP ? calloc(1, total) : map(total);
    if (!start)
        return NULL;
    char *memory = start + sizeof(header);
    memory += -(uintptr_t)memory % unit;
#ifdef MADV_HUGEPAGE
    const size_t huge = backing == SW_HUGE_PAGES    ? usable
                        : backing == SW_MIXED_PAGES ? bytes / unit * unit
                                                    : 0;
    if (huge)
        madvise(memory, huge, MADV_HUGEPAGE);
    if (backing != SW_HEAP && huge < usable)
        madvise(memory + huge, usable - huge, MADV_NOHUGEPAGE);
#endif
    *header_of(memory) = (header){start, backing == SW_HEAP ? 0 : total, NULL};
    return memory;
}

void sw_free(void *memory)
{
    if (!memory)
        return;
    header block = *header_of(memory);
    ASAN_UNPOISON_MEMORY_REGION(block.start, block.mapped);
    if (block.mapped)
        munmap(block.start, block.mapped);
    else
        free(block.start);
}

bool sw_memory_could_hold(size_t bytes)
{
#ifdef __linux__
    /* It may be set to grant any mapping. */
    struct sysinfo machine;
    if (!sysinfo(&machine) &&
        bytes > sw_mul(sw_add(machine.totalram, machine.totalswap), machine.mem_unit))
        return false;
#endif
    char *trial = map(bytes);
    if (trial)
        munmap(trial, bytes);
    return trial;
}

sw_buffer sw_reserve(size_t *end, size_t bytes)
{
    const sw_buffer buffer = {*end, bytes ? sw_add(sw_round_up(bytes, SW_LINE), SW_LINE) : 0};
    *end = sw_add(buffer.offset, bytes ? sw_add(buffer.bytes, GAP) : 0);
    return buffer;
}

void sw_guard(char *base, sw_buffer buffer)
{
    if (buffer.bytes)
        ASAN_POISON_MEMORY_REGION(base + buffer.offset + buffer.bytes, GAP);
}

bool sw_unguard(char *base, size_t bytes)
{
    ASAN_UNPOISON_MEMORY_REGION(base, bytes);
    return GAP > 0;
}

static void *take(sw_arena *arena, size_t count, size_t size, size_t least_paged)
{
    size_t bytes = sw_add(sw_mul(count, size), SW_LINE);
    void *memory = sw_alloc(bytes, bytes < least_paged ? SW_HEAP : SW_HUGE_PAGES);
    if (!memory) {
        arena->failed_bytes = bytes;
        return NULL;
    }
    header_of(memory)->previous = arena->last;
    arena->last = memory;
    arena->taken += bytes;
    return memory;
}

void *sw_arena_take(sw_arena *arena, size_t count, size_t size)
{
    return take(arena, count, size, LEAST_PAGED_TABLE);
}

void *sw_arena_take_pages(sw_arena *arena, size_t count, size_t size)
{
    return take(arena, count, size, SW_HUGE_PAGE);
}

void *sw_arena_take_table(sw_arena *arena, size_t count, size_t size)
{
    if (!arena->sketches)
        return sw_arena_take(arena, count, size);
    arena->left_out = sw_add(arena->left_out, sw_mul(count, size));
    return NULL;
}

void *sw_arena_take_counted(sw_arena *arena, size_t *total, size_t count, size_t size)
{
    *total = sw_add(*total, sw_mul(count, size));
    return sw_arena_take(arena, count, size);
}

void sw_arena_release(sw_arena *arena)
{
    while (arena->last) {
        void *memory = arena->last;
        arena->last = header_of(memory)->previous;
        sw_free(memory);
    }
}

bool sw_arena_close(sw_arena *temporary, sw_arena *owner)
{
    sw_arena_release(temporary);
    if (temporary->failed_bytes)
        owner->failed_bytes = temporary->failed_bytes;
    return !temporary->failed_bytes;
}
