/* The scan pass: a window is a suffix sum of one block plus a prefix sum of the next, turned back
 * to its own first sample. A sum that is saved and resumed keeps its bits, so the result does not
 * depend on how windows are grouped into calls. */
#include "kernels/simd/build.h"

/* Sums that advance together share each sample, and hide each other's latency. Where they take many
 * samples for each result, those of two parts of the table do. */
#define TOGETHER ((size_t)SW_SCAN_TOGETHER)
#define MOST (2 * TOGETHER)
#define LONG_SUMS 2 /* samples for each result */

/* Compile-time choices, so that the inner loops test none of them. */
typedef struct mode {
    bool across_nodes, compensated, real_values, checkpoints, powers;
    size_t sums;
} mode;

/* Neighbouring frequencies (or vectors of them) of one vector of lanes. Where there is an odd one
 * out, it is done twice. */
typedef struct frequencies {
    const char *sample, *row; /* scan.first, and its table row */
    size_t sample_step, row_step;
    size_t next; /* from a row to the same one of the next frequencies */
    size_t table_at[MOST], saved_at[MOST], out_at[MOST], room[MOST];
} frequencies;

typedef struct running {
    cvec sum[MOST], error[MOST];
    const char *sample, *row;
} running;

/* Where each entry is used once, or the window is so long that the table has left the cache. */
INLINE bool fetches_table(mode m)
{
    return m.across_nodes || (SW_POSITIONS && m.compensated);
}

/* Starts at the sample that lies j after the call's first one. */
INLINE running resume(mode m, const frequencies *s, size_t j, const char *saved, size_t bytes)
{
    running t;
    t.sample = s->sample + j * s->sample_step;
    t.row = s->row + j * s->row_step;
    UNROLLED
    for (size_t i = 0; i < m.sums; i++) {
        t.sum[i] = saved ? cload(saved + s->saved_at[i]) : CZERO;
        t.error[i] = saved && m.compensated ? cload(saved + s->saved_at[i] + bytes) : CZERO;
    }
    return t;
}

INLINE void save(mode m, const frequencies *s, const running *t, char *to, size_t bytes)
{
    UNROLLED
    for (size_t i = 0; i < m.sums; i++) {
        cstore(to + s->saved_at[i], t->sum[i]);
        if (m.compensated)
            cstore(to + s->saved_at[i] + bytes, t->error[i]);
    }
}

/* A first pass, which alone has real values, is never on bin lanes. */
INLINE cvec plus_real_times(cvec sum, const char *sample, const char *twiddle)
{
#if SW_POSITIONS
    const parts factor = factor_at(twiddle);
    return (cvec){madd(load(sample), factor.re, sum.re), madd(load(sample), factor.im, sum.im)};
#else
    return sum + load(twiddle) * splat(*(const real *)sample);
#endif
}

INLINE void add_sample(mode m, const frequencies *s, running *t)
{
    UNROLLED
    for (size_t i = 0; i < m.sums; i++) {
        const char *twiddle = t->row + s->table_at[i];
        if (fetches_table(m) && (i % TOGETHER == 0 || CVEC >= SW_LINE))
            prefetch(twiddle, (ptrdiff_t)s->next);
        if (m.real_values) {
            t->sum[i] = plus_real_times(t->sum[i], t->sample, twiddle);
            continue;
        }
        const cvec x = cload(m.across_nodes ? twiddle : t->sample);
        const parts factor = factor_at(m.across_nodes ? t->sample : twiddle);
        if (m.compensated) {
            const cvec term = csub(times(x, factor), t->error[i]), sum = cadd(t->sum[i], term);
            t->error[i] = csub(csub(sum, t->sum[i]), term);
            t->sum[i] = sum;
        } else {
            t->sum[i] =
                SW_POSITIONS ? times_plus(x, factor, t->sum[i]) : cadd(t->sum[i], times(x, factor));
        }
    }
}

INLINE void add_earlier(mode m, const frequencies *s, running *t, size_t count)
{
    for (; count; count--) {
        t->sample -= s->sample_step;
        t->row -= s->row_step;
        add_sample(m, s, t);
    }
}

INLINE void add_later(mode m, const frequencies *s, running *t, size_t count)
{
    for (; count; count--) {
        add_sample(m, s, t);
        t->sample += s->sample_step;
        t->row += s->row_step;
    }
}

INLINE void save_checkpoints(mode m, const sw_step *step, const sw_call *c, const sw_scan *scan,
                             const frequencies *s)
{
    const size_t period = step->per_in, top = step->inputs - scan->first;
    running t = resume(m, s, top, NULL, 0);
    for (size_t i = c->windows, count = top - (i - 1) * period; i-- > 0; count = period) {
        add_earlier(m, s, &t, count);
        save(m, s, &t, c->out.base + i * c->out.stride, scan->bytes);
    }
}

INLINE parts turn_at(mode m, const char *table)
{
#if SW_POSITIONS
    (void)m;
    return factor_at(table);
#else
    return m.across_nodes ? factors_at(table) : factor_at(table);
#endif
}

INLINE void finish_windows(mode m, const sw_step *step, const sw_call *c, const sw_scan *scan,
                           const frequencies *s, size_t hop, bool whole)
{
    const size_t n = step->inputs, top = scan->top - scan->first;
    cvec suffixes[SW_SCAN_SEGMENT * MOST];
    running t = resume(m, s, top, scan->top == n ? NULL : scan->suffix, scan->bytes);
    /* The middle is far larger than the sums, so it is added only to their results. */
    const running middle =
        resume((mode){.sums = m.sums}, s, 0, step->scan.middle ? scan->middle : NULL, scan->bytes);
    add_earlier(m, s, &t, top - (c->windows - 1) * hop);
    for (size_t w = c->windows - 1;; w--) {
        UNROLLED
        for (size_t i = 0; i < m.sums; i++)
            suffixes[w * m.sums + i] = m.compensated ? t.sum[i] : cadd(t.sum[i], middle.sum[i]);
        if (!w)
            break;
        add_earlier(m, s, &t, hop);
    }
    t = resume(m, s, scan->reached - scan->first, scan->reached == n ? NULL : scan->prefix,
               scan->bytes);
    t.sample += step->scan.middle * s->sample_step;
    add_later(m, s, &t, scan->first + n - scan->reached);
    const char *turn = s->row + (sw_scan_rows(step) - 1 - 2 * scan->first) * s->row_step;
    char *out = c->out.base;
    const size_t out_step = c->out.stride;
    const cvec *suffix = suffixes, *const end = suffix + c->windows * m.sums;
    for (;; turn -= hop * s->row_step, out += out_step) {
        UNROLLED
        for (size_t i = 0; i < m.sums; i++) {
            const cvec sum = cadd(*suffix++, t.sum[i]);
            if (fetches_table(m))
                prefetch(turn + s->table_at[i], (ptrdiff_t)s->next);
            else if (prefetches_output(c))
                prefetch_for_store(out + s->out_at[i], SW_LINE);
            const cvec x = times(sum, turn_at(m, turn + s->table_at[i]));
            if (m.powers)
                put_power(out + s->out_at[i], x);
            else
                put(out + s->out_at[i], x, whole ? CVEC : s->room[i], false);
        }
        if (suffix == end)
            break;
        add_later(m, s, &t, hop);
    }
    save(m, s, &t, scan->prefix, scan->bytes);
}

/* At a hop of 1, with whole vectors and no odd one out. */
INLINE void finish_usual(mode m, const sw_step *step, const sw_call *c, const sw_scan *scan,
                         frequencies s)
{
    UNROLLED
    for (size_t i = 0; i < m.sums; i++) {
        s.table_at[i] = i * (m.across_nodes ? VECTOR : COMPLEX);
        s.out_at[i] = m.across_nodes ? s.out_at[0] + i * VECTOR : s.out_at[i];
    }
    finish_windows(m, step, c, scan, &s, 1, true);
}

/* From node k to below `end`, m.sums at a time. */
INLINE void some_frequencies(mode m, const sw_step *step, const sw_call *c, const sw_scan *scan,
                             size_t k, size_t end)
{
    const size_t width = m.across_nodes ? WIDTH : 1, bytes = c->lanes * COMPLEX;
    const size_t rows = sw_scan_rows(step);
    const bool unit_hop = !SW_POSITIONS && step->per_in == 1 && !m.compensated && !m.checkpoints &&
                          m.sums == TOGETHER && take(c->probe, SW_SHORTCUT_UNIT_HOP);
    frequencies s = {.sample_step = c->in.stride, .row_step = TOGETHER * width * COMPLEX};
    s.next = m.sums / TOGETHER * rows * s.row_step;
    for (; k < end; k += m.sums * width) {
        s.row = (const char *)step->table + k * rows * COMPLEX + scan->first * s.row_step;
        for (size_t v = 0; v < (m.across_nodes ? 1 : bytes); v += CVEC) {
            s.sample = c->in.base + v;
            UNROLLED
            for (size_t i = 0; i < m.sums; i++) {
                const size_t own = i + 1 < m.sums || k + i * width < step->keep ? i : i - 1;
                const size_t node = k + own * width;
                s.table_at[i] =
                    own / TOGETHER * rows * s.row_step + own % TOGETHER * width * COMPLEX;
                s.saved_at[i] = node * scan->pitch + v;
                s.out_at[i] = node * c->out.pitch + (v >> m.powers);
                s.room[i] = m.across_nodes ? (step->keep - node) * COMPLEX : bytes - v;
            }
            if (m.checkpoints)
                save_checkpoints(m, step, c, scan, &s);
            else if (unit_hop && s.room[TOGETHER - 1] >= CVEC && s.table_at[TOGETHER - 1])
                finish_usual(m, step, c, scan, s);
            else
                finish_windows(m, step, c, scan, &s, step->per_in, false);
        }
    }
}

INLINE void all_frequencies(mode m, const sw_step *step, const sw_call *c, const sw_scan *scan)
{
    const size_t width = m.across_nodes ? WIDTH : 1;
    const bool long_sums = m.checkpoints || scan->top - scan->first >= LONG_SUMS * c->windows;
    size_t done = 0;
    if (!m.compensated && long_sums && take(c->probe, SW_SHORTCUT_MORE_SUMS)) {
        done = (sw_ceil_div(step->keep, width) + 1) / MOST * MOST * width;
        mode more = m;
        more.sums = MOST;
        some_frequencies(more, step, c, scan, 0, done);
    }
    some_frequencies(m, step, c, scan, done, step->keep);
}

INLINE void in_mode(const sw_step *step, const sw_call *call, bool across_nodes, bool checkpoints)
{
    const sw_scan scan = *call->scan;
    const bool powers = gives_powers(call);
    if (step->scan.compensated)
        all_frequencies((mode){across_nodes, true, false, checkpoints, powers, TOGETHER}, step,
                        call, &scan);
    else if (step->scan.real_values && (SW_POSITIONS || across_nodes))
        all_frequencies((mode){across_nodes, false, true, checkpoints, powers, TOGETHER}, step,
                        call, &scan);
    else
        all_frequencies((mode){across_nodes, false, false, checkpoints, powers, TOGETHER}, step,
                        call, &scan);
}

#define SCAN(name, across_nodes, checkpoints)                                                      \
    STEP_KERNEL(name)                                                                              \
    {                                                                                              \
        in_mode(step, call, across_nodes, checkpoints);                                            \
    }

SCAN(checkpoints, false, true)
SCAN(scan, false, false)
#if !SW_POSITIONS
SCAN(checkpoints_nodes, true, true)
SCAN(scan_nodes, true, false)
#endif
