/* What the cases of other_cases.h are made of. */
#ifndef OTHER_PARTS_H
#define OTHER_PARTS_H

#include "other_cases.h"
#include "random.h"
#include "reference.h"

#include <string.h>

/* Timings get the last argument. */
static inline size_t size(const other_call *c, size_t least, size_t most, size_t typical)
{
    return c->tidy ? typical : between(least, most);
}

static inline char *random_reals(size_t count, size_t alignment)
{
    char *reals = sandbox_take(count * REAL, alignment);
    for (size_t i = 0; i < count; i++)
        set_real(reals, i, uniform());
    return reals;
}

/* For `count` bins. */
static inline sw_block random_block(const other_call *c, size_t count, size_t bundles, size_t bytes)
{
    const size_t pitch = bundles * bytes + size(c, 0, 2, 0) * REAL;
    return (sw_block){random_reals(((count - 1) * pitch + bundles * bytes) / REAL, REAL), bundles,
                      pitch};
}

/* For `count` windows or bundles, and moments of `bytes` each. */
static inline void draw_moments(other_call *c, size_t count, size_t bytes)
{
    sw_moments *m = &c->moments;
    m->count = size(c, 1, one_in(3) ? SW_MOST_TERMS : 4, 3);
    m->real = size(c, 0, 1, 1);
    m->offsets = c->offsets;
    const size_t places = m->count + size(c, 0, 3, 1), first = between(0, places - 1);
    for (size_t i = 0; i < m->count; i++)
        c->offsets[i] = (first + i) % places * bytes;
    m->stride = places * bytes;
    char *values = random_reals(count * m->stride / REAL, REAL);
    for (size_t i = 0; m->real && i < count * places; i++)
        memset(values + i * bytes + bytes / 2, 0, bytes / 2);
    m->values = values;
}

static inline sw_moments moments_from(const other_call *c, size_t first)
{
    sw_moments m = c->moments;
    m.values += first * m.stride;
    return m;
}

/* The numbers below `count`, in any order. */
static inline const uint32_t *random_order(const other_call *c, size_t count)
{
    uint32_t *order = (uint32_t *)sandbox_take(count * sizeof *order, sizeof *order);
    for (size_t i = 0; i < count; i++) {
        const size_t other = size(c, 0, i, i);
        order[i] = order[other];
        order[other] = (uint32_t)i;
    }
    return order;
}

extern const char *const only_variant[];
extern const other_family hole_families[];
extern const size_t hole_family_count;

#define FAMILY(name, variants)                                                                     \
    {                                                                                              \
#name, variants, build_##name, expect_##name, run_##name                                   \
    }

extern const other_family reduction_families[], peak_families[], synthesis_families[];
extern const size_t reduction_family_count, peak_family_count, synthesis_family_count;
extern const other_family reversal_families[], solo_families[];
extern const size_t reversal_family_count, solo_family_count;

#endif
