/* The scan pass: a window is a suffix sum of one block plus a prefix sum of the next, turned back
 * to its own first sample. A sum that is saved and resumed keeps its bits, so the result does not
 * depend on how windows are grouped into calls. */
#include "kernels/variant.h"

/* Sums that advance together. They share each sample, and hide each other's latency. */
#define TWINS ((size_t)SW_SCAN_TWINS)

/* Compile-time choices, so that the inner loops test none of them. */
typedef struct mode {
    bool across_nodes, compensated, marks_only;
} mode;

/* Neighbouring frequencies (or vectors of them) of one vector of lanes. Where there is an odd one
 * out, it is its own twin. */
typedef struct strand {
    const char *sample, *row; /* scan.first, and its table row */
    size_t sample_step, row_step;
    size_t next; /* from a row to the same one of the next strand */
    size_t table_at[TWINS], saved_at[TWINS], out_at[TWINS], room[TWINS];
} strand;

typedef struct totals {
    vec sum[TWINS], error[TWINS];
    const char *sample, *row;
} totals;

/* Starts at the sample that lies j after the call's first one. */
INLINE totals resume(mode m, const strand *s, size_t j, const char *saved, size_t bytes)
{
    totals t;
    t.sample = s->sample + j * s->sample_step;
    t.row = s->row + j * s->row_step;
    for (size_t i = 0; i < TWINS; i++) {
        t.sum[i] = saved ? load(saved + s->saved_at[i]) : ZERO;
        t.error[i] = saved && m.compensated ? load(saved + s->saved_at[i] + bytes) : ZERO;
    }
    return t;
}

INLINE void save(mode m, const strand *s, const totals *t, char *to, size_t bytes)
{
    for (size_t i = 0; i < TWINS; i++) {
        store(to + s->saved_at[i], t->sum[i]);
        if (m.compensated)
            store(to + s->saved_at[i] + bytes, t->error[i]);
    }
}

INLINE void add_sample(mode m, const strand *s, totals *t)
{
    for (size_t i = 0; i < TWINS; i++) {
        const char *twiddle = t->row + s->table_at[i];
        if (m.across_nodes)
            prefetch(twiddle, (ptrdiff_t)s->next);
        vec term = m.across_nodes ? times_one(load(twiddle), t->sample)
                                  : times_one(load(t->sample), twiddle);
        if (m.compensated) {
            term -= t->error[i];
            vec sum = t->sum[i] + term;
            t->error[i] = (sum - t->sum[i]) - term;
            t->sum[i] = sum;
        } else {
            t->sum[i] += term;
        }
    }
}

INLINE void add_earlier(mode m, const strand *s, totals *t, size_t count)
{
    for (; count; count--) {
        t->sample -= s->sample_step;
        t->row -= s->row_step;
        add_sample(m, s, t);
    }
}

INLINE void add_later(mode m, const strand *s, totals *t, size_t count)
{
    for (; count; count--) {
        add_sample(m, s, t);
        t->sample += s->sample_step;
        t->row += s->row_step;
    }
}

INLINE void mark_strand(mode m, const sw_step *step, const sw_call *c, const sw_scan *scan,
                        const strand *s)
{
    const size_t period = SW_SCAN_SEGMENT * step->per_in, top = step->radix - scan->first;
    totals t = resume(m, s, top, NULL, 0);
    for (size_t i = c->windows, count = top - (i - 1) * period; i-- > 0; count = period) {
        add_earlier(m, s, &t, count);
        save(m, s, &t, c->out.base + i * c->out.stride, scan->bytes);
    }
}

INLINE void finish_strand(mode m, const sw_step *step, const sw_call *c, const sw_scan *scan,
                          const strand *s, size_t hop)
{
    const size_t n = step->radix, top = scan->top - scan->first;
    vec suffixes[SW_SCAN_SEGMENT][TWINS];
    totals t = resume(m, s, top, scan->top == n ? NULL : scan->suffix, scan->bytes);
    add_earlier(m, s, &t, top - (c->windows - 1) * hop);
    for (size_t w = c->windows - 1;; w--) {
        for (size_t i = 0; i < TWINS; i++)
            suffixes[w][i] = t.sum[i];
        if (!w)
            break;
        add_earlier(m, s, &t, hop);
    }
    t = resume(m, s, scan->reached - scan->first, scan->reached == n ? NULL : scan->prefix,
               scan->bytes);
    add_later(m, s, &t, scan->first + n - scan->reached);
    const char *turn = s->row + 2 * (n - scan->first) * s->row_step;
    char *out = c->out.base;
    for (size_t w = 0;; turn -= hop * s->row_step, out += c->out.stride) {
        for (size_t i = 0; i < TWINS; i++) {
            const vec sum = suffixes[w][i] + t.sum[i];
            if (m.across_nodes)
                prefetch(turn + s->table_at[i], (ptrdiff_t)s->next);
            else if (claims(c))
                claim(out + s->out_at[i], SW_LINE);
            put(out + s->out_at[i],
                m.across_nodes ? times_each(sum, turn + s->table_at[i])
                               : times_one(sum, turn + s->table_at[i]),
                s->room[i], false);
        }
        if (++w == c->windows)
            break;
        add_later(m, s, &t, hop);
    }
    save(m, s, &t, scan->prefix, scan->bytes);
}

INLINE void all_strands(mode m, const sw_step *step, const sw_call *c, const sw_scan *scan)
{
    const size_t width = m.across_nodes ? WIDTH : 1, bytes = c->lanes * COMPLEX;
    const size_t rows = 2 * step->radix + 1;
    strand s = {.sample_step = c->in.stride, .row_step = TWINS * width * COMPLEX};
    s.next = m.across_nodes ? rows * s.row_step : 0;
    for (size_t k = 0; k < step->keep; k += TWINS * width) {
        s.row = (const char *)step->table + k * rows * COMPLEX + scan->first * s.row_step;
        for (size_t v = 0; v < (m.across_nodes ? 1 : bytes); v += VECTOR) {
            s.sample = c->in.base + v;
            for (size_t i = 0; i < TWINS; i++) {
                const size_t node = i && k + i * width < step->keep ? k + i * width : k;
                s.table_at[i] = (node - k) * COMPLEX;
                s.saved_at[i] = node * scan->pitch + v;
                s.out_at[i] = node * c->out.pitch + v;
                s.room[i] = m.across_nodes ? (step->keep - node) * COMPLEX : bytes - v;
            }
            if (m.marks_only)
                mark_strand(m, step, c, scan, &s);
            else if (step->per_in == 1 && !m.compensated)
                finish_strand(m, step, c, scan, &s, 1);
            else
                finish_strand(m, step, c, scan, &s, step->per_in);
        }
    }
}

#define SCAN(name, across_nodes, marks_only)                                                       \
    void VARIANT(name)(const sw_step *restrict step, const sw_call *restrict call,                 \
                       const sw_scan *restrict scan)                                               \
    {                                                                                              \
        if (step->compensated)                                                                     \
            all_strands((mode){across_nodes, true, marks_only}, step, call, scan);                 \
        else                                                                                       \
            all_strands((mode){across_nodes, false, marks_only}, step, call, scan);                \
    }

SCAN(marks_lanes, false, true)
SCAN(marks_nodes, true, true)
SCAN(scan_lanes, false, false)
SCAN(scan_nodes, true, false)
