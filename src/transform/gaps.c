#include "transform/gaps.h"

#include <math.h>

/* The slopes at a gap's ends count for STIFFNESS / (STIFFNESS + the ends' distance). For a single
 * missing sample, this value gives the cubic through its four neighbours. Over a long gap it keeps
 * the noise in the slopes from raising a bump larger than itself. */
#define STIFFNESS 4.0

typedef struct value {
    double parts[2];
} value;

/* The nearest present sample on one side, and the one behind it. */
typedef struct shore {
    ptrdiff_t index;
    value near, far;
    bool found, has_far;
} shore;

static inline bool has_floats(swdft_type type)
{
    return type == SWDFT_FLOAT32 || type == SWDFT_COMPLEX64;
}

static inline value get(const char *sample, swdft_type type)
{
    value x = {{0}};
    x.parts[0] = has_floats(type) ? *(const float *)sample : *(const double *)sample;
    if (sw_type_is_complex(type))
        x.parts[1] = has_floats(type) ? ((const float *)sample)[1] : ((const double *)sample)[1];
    return x;
}

static inline void put(char *sample, swdft_type type, value x)
{
    for (size_t part = 0; part < (sw_type_is_complex(type) ? 2 : 1); part++) {
        if (has_floats(type))
            ((float *)sample)[part] = (float)x.parts[part];
        else
            ((double *)sample)[part] = x.parts[part];
    }
}

static inline bool is_present(value x)
{
    return isfinite(x.parts[0]) && isfinite(x.parts[1]);
}

bool sw_sample_is_missing(const char *sample, swdft_type type)
{
    return !is_present(get(sample, type));
}

static inline ptrdiff_t wrapped(const sw_line *line, ptrdiff_t index)
{
    const ptrdiff_t rest = index >= 0 && index < line->length ? index : index % line->length;
    return rest < 0 ? rest + line->length : rest;
}

static inline bool exists(const sw_line *line, ptrdiff_t index)
{
    return line->wraps || (index >= 0 && index < line->length);
}

static inline value sample_at(const sw_line *line, ptrdiff_t index)
{
    return get(line->data + wrapped(line, index) * line->stride, line->type);
}

/* Seen from a missing sample, in the direction of `step`. */
static inline shore find_shore(const sw_line *line, ptrdiff_t from, ptrdiff_t step)
{
    shore s = {.index = from};
    ptrdiff_t left = line->reach < line->length ? line->reach : line->length;
    while (!s.found && left-- && exists(line, s.index += step))
        s.found = is_present(s.near = sample_at(line, s.index));
    s.has_far = s.found && exists(line, s.index + step) &&
                is_present(s.far = sample_at(line, s.index + step));
    return s;
}

/* A shore that is out of reach has this distance. */
static inline ptrdiff_t distance(const sw_line *line, const shore *s, ptrdiff_t steps)
{
    return s->found && steps <= line->reach ? steps : line->reach + 1;
}

/* At the distances a and b from the two shores, of which at least one is within reach. It is exact
 * for constant data. */
static inline value estimate(const sw_line *line, const shore *low, const shore *high, ptrdiff_t a,
                             ptrdiff_t b)
{
    if (a > line->reach || b > line->reach)
        return a > line->reach ? high->near : low->near;
    const double width = (double)(a + b), inverse = 1 / width;
    const double t = (double)a * inverse, u = (double)b * inverse;
    const double bend = STIFFNESS * width * t * u / (STIFFNESS + width);
    value x = low->near;
    for (size_t part = 0; part < 2; part++) {
        const double rise = high->near.parts[part] - x.parts[part], slope = rise * inverse;
        double excess = 0;
        if (low->has_far && a < line->reach)
            excess += u * (low->near.parts[part] - low->far.parts[part] - slope);
        if (high->has_far && b < line->reach)
            excess += t * (high->near.parts[part] - high->far.parts[part] + slope);
        x.parts[part] += t * rise + bend * excess;
    }
    return x;
}

void sw_gap_blend(const sw_line *line, const sw_gap *gap)
{
    const shore low = find_shore(line, gap->first, -1), high = find_shore(line, gap->end - 1, 1);
    for (ptrdiff_t i = gap->first; (low.found || high.found) && i < gap->end; i++) {
        const ptrdiff_t a = distance(line, &low, i - low.index);
        const ptrdiff_t b = distance(line, &high, high.index - i);
        if (a > line->reach && b > line->reach)
            continue;
        char *out = gap->out + (i - gap->first) * gap->stride;
        float *total = gap->weights + (size_t)(i - gap->first) * gap->weight_stride;
        /* A chord's error grows as a b, and its weight is the inverse of that squared. */
        const double error = (double)a * (double)b, weight = 1 / (error * error);
        value x = estimate(line, &low, &high, a, b);
        if (*total > 0) {
            const value before = get(out, line->type);
            const double share = *total / (*total + weight);
            for (size_t part = 0; part < 2; part++)
                x.parts[part] += share * (before.parts[part] - x.parts[part]);
        }
        put(out, line->type, x);
        *total += (float)weight;
    }
}

static inline ptrdiff_t run_length(const char *sample, ptrdiff_t stride, ptrdiff_t most,
                                   swdft_type type, bool present)
{
    ptrdiff_t count = 0;
    while (count < most && is_present(get(sample + count * stride, type)) == present)
        count++;
    return count;
}

/* The next index before `end` whose sample is present, or is missing. It goes at most once past the
 * end of a ring. */
static ptrdiff_t next(const sw_line *line, ptrdiff_t index, ptrdiff_t end, bool present)
{
    for (size_t lap = 0; lap < 2 && index < end; lap++) {
        const ptrdiff_t at = wrapped(line, index);
        const ptrdiff_t most = end - index < line->length - at ? end - index : line->length - at;
        const char *sample = line->data + at * line->stride;
        index += line->type == SWDFT_FLOAT32
                     ? run_length(sample, line->stride, most, SWDFT_FLOAT32, !present)
                     : run_length(sample, line->stride, most, line->type, !present);
    }
    return index;
}

void sw_line_bridge(const sw_line *line, char *data)
{
    const ptrdiff_t present = next(line, 0, line->length, true);
    /* A ring starts at a present sample, so that no gap is met twice. */
    const ptrdiff_t start = line->wraps ? present : 0, stop = start + line->length;
    for (ptrdiff_t first, end = start;
         present < line->length && (first = next(line, end, stop, false)) < stop;) {
        end = next(line, first, stop, true);
        shore low = find_shore(line, first, -1), high = find_shore(line, end - 1, 1);
        low.has_far = high.has_far = false;
        for (ptrdiff_t i = first; i < end; i++) {
            const ptrdiff_t a = distance(line, &low, i - low.index);
            const ptrdiff_t b = distance(line, &high, high.index - i);
            if (a <= line->reach || b <= line->reach)
                put(data + wrapped(line, i) * line->stride, line->type,
                    estimate(line, &low, &high, a, b));
            else if (i < end - line->reach)
                i = end - line->reach - 1;
        }
    }
}
