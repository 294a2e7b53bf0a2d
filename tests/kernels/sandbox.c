#include "sandbox.h"

#include "random.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#define MOST_BUFFERS 10
#define ROOM (4 * SW_MIB)
#define FENCE (64 * SW_KIB) /* a whole number of pages anywhere */
#define GUARD (4 * SW_LINE)
#define ROUNDINGS 3

typedef struct buffer {
    char *room;   /* between two fences */
    char *start;  /* of what the case asked for */
    char *low;    /* of that with its guards */
    size_t bytes; /* from `low` on, as are the three below */
    char *frozen, *wanted;
    char *loose; /* all ones where `wanted` does not apply */
} buffer;

typedef struct expectation {
    const char *at;
    double least, most;
} expectation;

const sw_kernels *tested;

static buffer buffers[MOST_BUFFERS];
static expectation *expectations;
static size_t taken, expected, capacity;
static bool is_tidy;

static _Noreturn void give_up(const char *why)
{
    fprintf(stderr, "check-kernels: %s\n", why);
    abort();
}

static char *fenced_room(void)
{
    char *all = mmap(NULL, ROOM + 2 * FENCE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (all == MAP_FAILED || mprotect(all + FENCE, ROOM, PROT_READ | PROT_WRITE))
        give_up("out of memory");
    return all + FENCE;
}

void sandbox_open(const sw_kernels *kernels, bool tidy)
{
    tested = kernels;
    is_tidy = tidy;
    taken = expected = 0;
}

char *sandbox_take(size_t bytes, size_t alignment)
{
    if (taken == MOST_BUFFERS || bytes > ROOM / 2)
        give_up("a case needs more memory than the sandbox has");
    buffer *b = &buffers[taken++];
    if (!b->room)
        *b = (buffer){fenced_room(), .frozen = fenced_room(), fenced_room(), fenced_room()};
    /* Tidy buffers are staggered, since loads wait for stores at the same place in another page. */
    const size_t start = is_tidy     ? taken * 23 * SW_LINE
                         : one_in(4) ? 0
                                     : (ROOM - bytes) / alignment * alignment;
    const size_t low = (start - sw_min(start, GUARD)) / SW_LINE * SW_LINE;
    b->start = b->room + start;
    b->low = b->room + low;
    b->bytes = sw_min(sw_round_up(start + bytes + GUARD, SW_LINE), ROOM) - low;
    const int64_t infinity = sw_is_single(tested) ? 0x7F800000 : 0x7FF0000000000000;
    for (size_t i = 0, count = b->bytes / REAL; i < count; i++)
        set_integer(b->low, i, is_tidy ? 0 : infinity + 0x1A5A0 + (int64_t)taken);
    return b->start;
}

void sandbox_freeze(void)
{
    for (buffer *b = buffers; b < buffers + taken; b++) {
        memcpy(b->frozen, b->low, b->bytes);
        memcpy(b->wanted, b->low, b->bytes);
        memset(b->loose, 0, b->bytes);
    }
}

void sandbox_restore(void)
{
    for (buffer *b = buffers; b < buffers + taken; b++)
        memcpy(b->low, b->frozen, b->bytes);
}

static buffer *owner(const char *at, size_t bytes)
{
    for (buffer *b = buffers; b < buffers + taken; b++)
        if ((uintptr_t)at >= (uintptr_t)b->low &&
            (uintptr_t)at + bytes <= (uintptr_t)b->low + b->bytes)
            return b;
    give_up("a reference writes outside the buffers");
}

void expect_anything(const void *at, size_t bytes)
{
    const buffer *b = owner(at, bytes);
    memset(b->loose + ((const char *)at - b->low), 0xFF, bytes);
}

void expect_bytes(const void *at, const void *value, size_t bytes)
{
    const buffer *b = owner(at, bytes);
    memcpy(b->wanted + ((const char *)at - b->low), value, bytes);
}

void expect_real(const void *at, exact value, exact scale)
{
    if (expected == capacity) {
        capacity = 2 * capacity + 1024;
        expectation *more = realloc(expectations, capacity * sizeof *more);
        if (!more)
            give_up("out of memory");
        expectations = more;
    }
    const exact smallest = sw_is_single(tested) ? FLT_MIN : DBL_MIN;
    const exact tolerance = ROUNDINGS * sw_epsilon(tested) * (scale + smallest);
    const double rounded = sw_is_single(tested) ? (float)value : (double)value;
    expectations[expected++] = isfinite(rounded) ? (expectation){at, (double)(value - tolerance),
                                                                 (double)(value + tolerance)}
                                                 : (expectation){at, rounded, rounded};
    expect_anything(at, REAL);
}

void expect_lane(const void *row, packing p, size_t lane, exact_complex value, exact scale)
{
    for (size_t part = 0; part < parts_of(p); part++)
        expect_real((const char *)row + slot_of(p, lane, part) * REAL,
                    part ? cimagl(value) : creall(value), scale);
}

static bool is_met(const expectation *e)
{
    const double found = sw_real_get(tested, e->at, 0);
    return isnan(e->least) ? isnan(found) : e->least <= found && found <= e->most;
}

static bool is_as_wanted(const buffer *b)
{
    unsigned char differences = 0;
    for (size_t i = 0; i < b->bytes; i++)
        differences |= (b->low[i] ^ b->wanted[i]) & ~b->loose[i];
    return !differences;
}

const char *sandbox_fault(void)
{
    static char text[200];
    for (size_t i = 0; i < expected; i++) {
        const expectation *e = &expectations[i];
        if (is_met(e))
            continue;
        const buffer *b = owner(e->at, REAL);
        snprintf(text, sizeof text, "byte %td of buffer %td has %.17Lg, not %.17g to %.17g",
                 e->at - b->start, b - buffers, real_at(e->at, 0), e->least, e->most);
        return text;
    }
    for (const buffer *b = buffers; b < buffers + taken; b++) {
        if (is_as_wanted(b))
            continue;
        size_t i = 0;
        while (b->loose[i] || b->low[i] == b->wanted[i])
            i++;
        snprintf(text, sizeof text, "byte %td of buffer %td %s", b->low + i - b->start, b - buffers,
                 b->wanted[i] == b->frozen[i] ? "should have stayed" : "is wrong");
        return text;
    }
    return NULL;
}

uint64_t sandbox_digest(void)
{
    uint64_t digest = 0;
    for (size_t i = 0; i < expected; i++) {
        digest = (digest ^ (uint64_t)integer_at(expectations[i].at, 0)) * 0x9E3779B97F4A7C15U;
        digest ^= digest >> 29;
    }
    return digest;
}

size_t sandbox_changes(void)
{
    size_t changes = 0;
    for (size_t i = 0; i < expected; i++) {
        const char *at = expectations[i].at;
        const buffer *b = owner(at, REAL);
        changes += memcmp(at, b->frozen + (at - b->low), REAL) != 0;
    }
    return changes;
}
