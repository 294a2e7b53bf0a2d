#include "ops/synthesis/weak.h"

#include "ops/synthesis/synthesis.h"

#include <math.h>

#define WEAK 0.01

/* The region along one axis. Its coverage repeats with the hop from `low` up to `high`. */
typedef struct side {
    const sw_axis *axis;
    const sw_coverage *coverage;
    size_t first, low, high, end;
    double interior; /* the least coverage of an endless axis */
    double lightest; /* the least product of shares, on this axis and those after it */
} side;

static double share_at(const side *s, size_t sample)
{
    return fabs(sw_coverage_at(s->coverage, s->axis, sample)) / s->interior;
}

/* Only the first hop of the repeating part is visited. */
static size_t next_sample(const side *s, size_t sample)
{
    return sample + 1 == s->low + s->axis->hop ? sw_max(s->high, sample + 1) : sample + 1;
}

static size_t repeats(const side *s, size_t sample)
{
    return sample >= s->low && sample < s->high ? sw_ceil_div(s->high - sample, s->axis->hop) : 1;
}

static side side_of(const sw_program *program, const sw_box *region, size_t a)
{
    const sw_synthesis *own = program->own;
    const sw_axis *axis = &program->sources->axes[a];
    side s = {axis, &own->coverage[a], region->first[a], .end = region->first[a] + region->count[a],
              INFINITY};
    sw_coverage_repeats(axis, &s.low, &s.high);
    s.low = sw_max(s.low, s.first);
    s.high = sw_min(s.high, s.end);
    for (size_t phase = 0; phase < axis->hop; phase++)
        s.interior = fmin(s.interior, fabs(s.coverage->tails[phase]));
    /* The first axis is gone through only once anyway. */
    s.lightest = a ? INFINITY : 0;
    for (size_t i = s.first; a && i < s.end; i = next_sample(&s, i))
        s.lightest = fmin(s.lightest, share_at(&s, i));
    return s;
}

/* On the axes from `s` on, where those before give this share. */
// NOLINTNEXTLINE(misc-no-recursion): once for each axis
static size_t count_weak(const side *s, const side *end, double share)
{
    size_t count = 0;
    for (size_t i = s->first; share * s->lightest < WEAK && i < s->end; i = next_sample(s, i)) {
        const double own = share * share_at(s, i);
        const size_t weak = s + 1 == end ? own < WEAK : count_weak(s + 1, end, own);
        count += weak ? repeats(s, i) * weak : 0;
    }
    return count;
}

size_t sw_weak_samples(const sw_program *program, const sw_box *region)
{
    side sides[SWDFT_MAX_RANK] = {0};
    for (size_t a = program->rank; a-- > 0;) {
        sides[a] = side_of(program, region, a);
        sides[a].lightest *= a + 1 < program->rank ? sides[a + 1].lightest : 1;
    }
    return count_weak(sides, sides + program->rank, 1);
}
