/* Powers leave the floating-point range long before spectra do. A window whose totals come out very
 * faint or very loud is done again, with its spectrum times a power of two. Each window's own
 * totals decide that, so its bits do not depend on its neighbours. */
#include "transform/sweep.h"

#include <fenv.h>
#include <math.h>
#include <string.h>

/* The leading 32 bits of a power of two. They order magnitudes as integers, with NaN last. */
static int32_t word_of(bool single, int exponent)
{
    return single ? (exponent + 127) * (1 << 23) : (exponent + 1023) * (1 << 20);
}

/* Sizes that call for another gain: from `least` to below `faint`, and from `loud` to `most`. */
typedef struct limits {
    int32_t least, faint, loud, most;
} limits;

enum { ORDINARY = 0, FAINT = 1, LOUD = 2 };

/* A window's size is the larger of its level and its total. */
static inline int verdict(limits l, const char *level, const char *total, size_t at)
{
    int32_t a, b;
    memcpy(&a, level + at, sizeof a);
    memcpy(&b, total + at, sizeof b);
    a &= INT32_MAX;
    b &= INT32_MAX;
    const int32_t size = a > b ? a : b;
    return ((size >= l.least) & (size < l.faint)) * FAINT |
           ((size >= l.loud) & (size <= l.most)) * LOUD;
}

static size_t leading_word(size_t real_bytes)
{
    return __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? real_bytes - sizeof(int32_t) : 0;
}

/* Of all windows together. The inner loop has a fixed length, so that it becomes vectors. */
static inline int verdicts_of(const sw_sweep *s, limits l, size_t reducer, size_t real_bytes)
{
    enum { TOGETHER = 16 };
    int found[TOGETHER / sizeof(float)] = {0};
    for (size_t b = 0; b < s->count; b++)
        for (size_t v = 0; v < s->pass->kernels->vector_bytes; v += TOGETHER)
            for (size_t i = 0; i < TOGETHER / real_bytes; i++)
                found[i] |= verdict(l, sw_sweep_totals(s, SW_PEDESTAL_REDUCER, b) + v,
                                    sw_sweep_totals(s, reducer, b) + v,
                                    i * real_bytes + leading_word(real_bytes));
    return found[0] | found[1] | found[2] | found[3];
}

static int verdicts(const sw_sweep *s, limits l)
{
    int found = ORDINARY;
    for (size_t r = SW_FIRST_REDUCER; r < s->features->reducer_count; r++)
        found |= sw_is_single(s->pass->kernels) ? verdicts_of(s, l, r, sizeof(float))
                                                : verdicts_of(s, l, r, sizeof(double));
    return found;
}

/* After a computation without gain. Unless an exception says otherwise, its zeros and NaNs are
 * those of the data, and another gain would give them again. */
static limits plain_limits(const sw_sweep *s)
{
    const bool single = sw_is_single(s->pass->kernels);
    const int raised = fetestexcept(FE_UNDERFLOW | FE_OVERFLOW);
    if (raised)
        feclearexcept(raised);
    return (limits){!(raised & FE_UNDERFLOW), word_of(single, sw_range_of(s->pass->kernels).faint),
                    word_of(single, sw_range_of(s->pass->kernels).loud),
                    raised & FE_OVERFLOW ? INT32_MAX
                                         : word_of(single, single ? FLT_MAX_EXP : DBL_MAX_EXP) - 1};
}

/* Takes the gain out of the features that are powers. */
static void undo_gain(const sw_sweep *s)
{
    const sw_kernels *kernels = s->pass->kernels;
    const size_t slots = s->count * sw_pass_width(s->pass);
    const double largest = sw_is_single(kernels) ? FLT_MAX : DBL_MAX, factor = 1 / s->gain;
    for (const sw_feature *f = s->features->list; f < s->features->list + s->features->count; f++) {
        if (f->kind != SWDFT_FEATURE_PEAK_POWER && f->formula != SW_FORMULA_TOTAL &&
            f->formula != SW_FORMULA_PART)
            continue;
        for (size_t i = f->value * slots; i < (f->value + f->values) * slots; i++) {
            const double power = sw_real_get(kernels, s->planes, i) * factor * factor;
            sw_real_set(kernels, s->planes, i, fabs(power) <= largest ? power : NAN);
        }
    }
}

/* From a fresh start, since the cursors' states have moved on. */
static void compute_again(sw_sweep *s, const sw_cursor *cursors, int exponent)
{
    sw_cursor fresh[SW_TRANSFORMS];
    for (size_t t = 0; t < s->worker->program->transform_count; t++) {
        fresh[t] = cursors[t];
        fresh[t].start += fresh[t].done;
        fresh[t].done = 0;
        fresh[t].state = sw_worker_buffer(s->worker, SW_BUFFER_SPARE_STATE + t);
    }
    s->gain = ldexp(1, exponent);
    sw_sweep_compute(s, fresh, false);
    if (exponent)
        undo_gain(s);
}

/* Replaces the values of the windows that had this verdict in the totals of `plain`. */
static void correct(const sw_sweep *plain, const sw_cursor *cursors, limits l, int which)
{
    const sw_features *features = plain->features;
    const size_t bytes = plain->pass->kernels->real_bytes, width = sw_pass_width(plain->pass);
    sw_sweep s = *plain;
    s.totals = sw_worker_buffer(s.worker, SW_BUFFER_SPARE_TOTALS);
    s.planes = sw_worker_buffer(s.worker, SW_BUFFER_RESULTS);
    compute_again(&s, cursors,
                  which == FAINT ? sw_range_of(s.pass->kernels).gain
                                 : -sw_range_of(s.pass->kernels).gain);
    for (const sw_feature *f = features->list; f < features->list + features->count; f++) {
        for (size_t slot = 0; slot < s.count * width; slot++) {
            if (verdict(l, sw_sweep_totals(plain, SW_PEDESTAL_REDUCER, slot / width),
                        sw_sweep_totals(plain, f->reducer, slot / width),
                        slot % width * bytes + leading_word(bytes)) != which)
                continue;
            for (size_t value = f->value; value < f->value + f->values; value++) {
                const size_t at = (value * s.count * width + slot) * bytes;
                memcpy(plain->planes + at, s.planes + at, bytes);
            }
        }
    }
}

/* True if every window is faint, judged from totals that have this gain. */
static bool all_faint(const sw_sweep *s, int exponent)
{
    const int32_t limit =
        word_of(sw_is_single(s->pass->kernels), sw_range_of(s->pass->kernels).faint + 2 * exponent);
    return !verdicts(s, (limits){.loud = limit, .most = INT32_MAX});
}

void sw_sweep_compute_in_range(sw_sweep *s, const sw_cursor *cursors, bool lasting)
{
    /* Faint data tends to stay so, and then it saves time to try its gain first. */
    const int guess = s->worker->faint ? sw_range_of(s->pass->kernels).gain : 0;
    s->gain = guess ? ldexp(1, guess) : 1;
    sw_sweep_compute(s, cursors, lasting);
    if (!s->features->may_leave_range)
        return;
    if (guess && all_faint(s, guess)) {
        undo_gain(s);
        return;
    }
    if (guess)
        compute_again(s, cursors, 0);
    const limits l = plain_limits(s);
    const int found = verdicts(s, l);
    s->worker->faint = found == FAINT && all_faint(s, 0);
    for (int which = FAINT; which <= LOUD; which++)
        if (found & which)
            correct(s, cursors, l, which);
}
