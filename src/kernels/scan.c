/* The scan pass: a window is a suffix sum of one block plus a prefix sum of the next, turned back
 * to its own first sample. A sum that is saved and resumed keeps its bits, so the result does not
 * depend on how windows are grouped into calls.  */
#include "kernels/variant.h"

/* Compile-time choices, so that the inner loops test none of them. */
typedef struct mode {
    bool across_nodes, compensated, marks_only;
} mode;

typedef struct total {
    vec sum, error;
} total;

/* One vector's worth of frequencies or lanes. */
typedef struct strand {
    const char *samples; /* sample scan.first */
    const char *table;   /* its table row */
    size_t sample_step, row_step;
    size_t saved_at, out_at, room;
} strand;

/* Adds the sample that lies j after the call's first one. */
INLINE void add(mode m, total *t, const strand *s, size_t j)
{
    const char *sample = s->samples + j * s->sample_step, *twiddle = s->table + j * s->row_step;
    vec term = m.across_nodes ? times_one(load(twiddle), sample) : times_one(load(sample), twiddle);
    if (m.compensated) {
        term -= t->error;
        vec sum = t->sum + term;
        t->error = (sum - t->sum) - term;
        t->sum = sum;
    } else {
        t->sum += term;
    }
}

INLINE total resume(mode m, bool empty, const char *saved, size_t bytes)
{
    if (empty)
        return (total){ZERO, ZERO};
    return (total){load(saved), m.compensated ? load(saved + bytes) : ZERO};
}

INLINE void save(mode m, total t, char *to, size_t bytes)
{
    store(to, t.sum);
    if (m.compensated)
        store(to + bytes, t.error);
}

INLINE void mark_strand(mode m, const sw_step *step, const sw_call *c, const sw_scan *scan,
                        const strand *s)
{
    total suffix = {ZERO, ZERO};
    size_t j = step->radix - scan->first;
    for (size_t i = c->windows; i-- > 0;) {
        while (j > i * SW_SCAN_SEGMENT * step->per_in)
            add(m, &suffix, s, --j);
        save(m, suffix, c->out.base + i * c->out.stride + s->saved_at, scan->bytes);
    }
}

INLINE void finish_strand(mode m, const sw_step *step, const sw_call *c, const sw_scan *scan,
                          const strand *s)
{
    const size_t n = step->radix, hop = step->per_in;
    vec suffixes[SW_SCAN_SEGMENT];
    total t = resume(m, scan->top == n, scan->suffix + s->saved_at, scan->bytes);
    size_t j = scan->top - scan->first;
    for (size_t i = c->windows; i-- > 0;) {
        while (j > i * hop)
            add(m, &t, s, --j);
        suffixes[i] = t.sum;
    }
    t = resume(m, scan->reached == n, scan->prefix + s->saved_at, scan->bytes);
    j = scan->reached - scan->first;
    for (size_t i = 0; i < c->windows; i++) {
        while (j < i * hop + n)
            add(m, &t, s, j++);
        const char *turn = s->table + (2 * (n - scan->first) - i * hop) * s->row_step;
        vec sum = suffixes[i] + t.sum;
        put(c->out.base + i * c->out.stride + s->out_at,
            m.across_nodes ? times_each(sum, turn) : times_one(sum, turn), s->room, c->streaming);
    }
    save(m, t, scan->prefix + s->saved_at, scan->bytes);
}

INLINE void all_strands(mode m, sw_step step, sw_call c, sw_scan scan)
{
    const size_t nodes = m.across_nodes ? 1 : step.keep;
    const size_t bytes = (m.across_nodes ? step.keep : c.lanes) * COMPLEX;
    const size_t row_step = step.row * COMPLEX;
    const char *table = (const char *)step.table + scan.first * row_step;
    for (size_t k = 0; k < nodes; k++) {
        for (size_t v = 0; v < bytes; v += VECTOR) {
            strand s = {.samples = c.in.base + (m.across_nodes ? 0 : v),
                        .table = table + (m.across_nodes ? v : k * COMPLEX),
                        .sample_step = c.in.stride,
                        .row_step = row_step,
                        .saved_at = k * scan.pitch + v,
                        .out_at = k * c.out.pitch + v,
                        .room = bytes - v};
            if (m.marks_only)
                mark_strand(m, &step, &c, &scan, &s);
            else
                finish_strand(m, &step, &c, &scan, &s);
        }
    }
}

#define SCAN(name, across_nodes, marks_only)                                                       \
    void VARIANT(name)(const sw_step *step, const sw_call *call, const sw_scan *scan)              \
    {                                                                                              \
        if (step->compensated)                                                                     \
            all_strands((mode){across_nodes, true, marks_only}, *step, *call, *scan);              \
        else                                                                                       \
            all_strands((mode){across_nodes, false, marks_only}, *step, *call, *scan);             \
    }

SCAN(marks_lanes, false, true)
SCAN(marks_nodes, true, true)
SCAN(scan_lanes, false, false)
SCAN(scan_nodes, true, false)
