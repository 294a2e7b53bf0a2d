#include "check.h"

#include "agree.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

struct check {
    workload *w;
    void *expected;
    atomic_uint *arrivals; /* of each window */
    const char *contender;
};

check *check_open(workload *w)
{
    check *c = must_allocate(sizeof *c);
    *c = (check){w, .arrivals = must_allocate(w->results * sizeof *c->arrivals)};
    must(swdft_alloc_output(w->plan, &c->expected));
    must(swdft_execute(w->plan, w->in, c->expected));
    return c;
}

void check_close(check *c)
{
    swdft_free(c->expected);
    free(c->arrivals);
    free(c);
}

static void inspect(void *user, size_t window, const void *result)
{
    check *c = user;
    const workload *w = c->w;
    if (window >= w->results)
        give_up("%s: %s gave window %zu of %zu", w->name, c->contender, window, w->results);
    const char *expected = (const char *)c->expected + window * w->layout.window_bytes;
    const ptrdiff_t i = first_disagreement(w, window, expected, result);
    if (i >= 0)
        give_up("%s: real %td of window %zu is %.9g from %s, and %.9g as swdft stores it\n%s",
                w->name, i, window, get_real(result, (size_t)i, w->real_bytes), c->contender,
                get_real(expected, (size_t)i, w->real_bytes), swdft_plan_describe(w->plan));
    c->arrivals[window]++;
}

void check_begin(check *c, const char *contender, bool stores)
{
    workload *w = c->w;
    c->contender = contender;
    w->inspect = stores ? NULL : inspect;
    w->inspector_data = c;
    /* These bytes are NaN, so the last contender's results cannot pass for this one's. */
    if (stores)
        memset(w->out, 0xff, w->layout.output_bytes);
}

void check_end(check *c)
{
    workload *w = c->w;
    for (size_t window = 0; window < w->results; window++) {
        if (!w->inspect)
            inspect(c, window, w->out + window * w->layout.window_bytes);
        const unsigned arrivals = atomic_exchange(&c->arrivals[window], 0);
        if (arrivals != 1)
            give_up("%s: %s gave window %zu %u times", w->name, c->contender, window, arrivals);
    }
    w->inspect = NULL;
}
