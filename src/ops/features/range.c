#include "ops/features/range.h"

#include "ops/redo/ladder.h"

#include <string.h>

/* The leading 32 bits of a power of two. They order magnitudes as integers, with NaN last. */
static int32_t word_of(bool single, int exponent)
{
    return single ? (exponent + 127) * (1 << 23) : (exponent + 1023) * (1 << 20);
}

static size_t leading_word(size_t real_bytes)
{
    return __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? real_bytes - sizeof(int32_t) : 0;
}

static sw_size_limits limits_for(const sw_worker *worker)
{
    const bool single = sw_is_single(worker->program->kernels);
    const sw_range range = sw_range_of(worker);
    if (worker->marks->rung == SW_RUNG_LOUDER)
        return (sw_size_limits){.loud = word_of(single, range.faint), .most = INT32_MAX};
    const int raised = sw_ladder_exceptions(worker);
    return (sw_size_limits){
        !(raised & FE_UNDERFLOW), word_of(single, range.faint), word_of(single, range.loud),
        raised & FE_OVERFLOW ? INT32_MAX : word_of(single, single ? FLT_MAX_EXP : DBL_MAX_EXP) - 1};
}

static int32_t word_at(const char *totals, size_t lane, size_t real_bytes)
{
    int32_t word;
    memcpy(&word, totals + lane * real_bytes + leading_word(real_bytes), sizeof word);
    return word & INT32_MAX;
}

static bool is_faint(sw_size_limits l, int32_t size)
{
    return (size >= l.least) & (size < l.faint);
}

static bool is_loud(sw_size_limits l, int32_t size)
{
    return (size >= l.loud) & (size <= l.most);
}

static int32_t larger(int32_t a, int32_t b)
{
    return a > b ? a : b;
}

/* Only a correlation has a total of the second source, which is T1. */
static bool has_total(const sw_reducer *reducer, size_t source)
{
    return !source || reducer->reduction == SW_REDUCE_CORRELATION;
}

/* A window's size is the largest of its pedestal and its totals. */
static sw_rung rung_for(const sw_sweep *s, sw_size_limits l, size_t bundle, size_t lane,
                        size_t source)
{
    const sw_features *own = s->worker->program->own;
    const size_t bytes = s->pass->kernels->real_bytes;
    const size_t slot = source * s->worker->program->width + lane;
    int32_t size = word_at(sw_sweep_pedestals(s, bundle), slot, bytes);
    for (size_t r = 0; r < own->reducer_count; r++)
        if (has_total(&own->reducers[r], source))
            size = larger(size, word_at(sw_totals_at(s, r, bundle), slot, bytes));
    return is_faint(l, size) ? SW_RUNG_LOUDER : is_loud(l, size) ? SW_RUNG_QUIETER : SW_RUNG_PLAIN;
}

static void judge_window(const sw_sweep *s, sw_size_limits l, size_t bundle, size_t lane)
{
    const sw_worker *worker = s->worker;
    const sw_rung rung = sw_rung_of_both(
        rung_for(s, l, bundle, lane, 0),
        worker->program->source_count > 1 ? rung_for(s, l, bundle, lane, 1) : SW_RUNG_PLAIN);
    if (rung == SW_RUNG_PLAIN)
        return;
    size_t position[SWDFT_MAX_RANK];
    sw_window_position(s, bundle, lane, position);
    sw_ladder_mark(worker, position, worker->marks->rung == SW_RUNG_LOUDER ? SW_RUNG_PLAIN : rung);
}

void sw_features_judge(const sw_sweep *s)
{
    if (!sw_ladder_judges(s->worker))
        return;
    const sw_features *own = s->worker->program->own;
    const sw_size_limits l = limits_for(s->worker);
    bool doubtful = false;
    for (size_t source = 0; source < s->worker->program->source_count; source++) {
        const size_t at = source * s->pass->kernels->vector_bytes;
        for (size_t r = 0; r < own->reducer_count; r++)
            if (has_total(&own->reducers[r], source))
                doubtful |= s->pass->kernels->positions->out_of_range(
                    sw_totals_at(s, r, 0) + at, sw_sweep_pedestals(s, 0) + at, s->count, &l);
    }
    for (size_t b = 0; doubtful && b < s->count; b++)
        for (size_t lane = 0; lane < s->lanes - (b >= s->last_count); lane++)
            judge_window(s, l, b, lane);
}
