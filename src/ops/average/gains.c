#include "ops/average/gains.h"

#include "ops/redo/ladder.h"

static bool is_below(const sw_average *own, const sw_sums *sums, size_t source, double limit)
{
    size_t k = 0;
    while (k < own->bins && sums->values[k * own->each + source] < limit)
        k++;
    return k == own->bins;
}

/* A window that overflows is left out, as one with a hole is, so the sums cannot tell which source
 * did it. Then each starts again from the quieter rung, and climbs for as long as it is faint. */
static sw_rung rung_of(const sw_worker *worker, const sw_sums *sums, size_t source, size_t windows,
                       int raised)
{
    const sw_average *own = worker->program->own;
    const sw_rung now = sw_rung_of_source(worker->marks->rung, source);
    /* A task starts on the louder rung if the one before it was faint. */
    if (!worker->marks->tried && now == SW_RUNG_LOUDER) {
        const double faint = ldexp(1, sw_range_of(worker).faint);
        return raised & FE_OVERFLOW || !is_below(own, sums, source, faint) ? SW_RUNG_PLAIN : now;
    }
    const bool fresh = !(worker->marks->tried >> SW_RUNG_PLAIN & 1) && now == SW_RUNG_PLAIN;
    if (fresh && raised & FE_OVERFLOW &&
        (sums->windows < windows || !is_below(own, sums, source, INFINITY)))
        return SW_RUNG_QUIETER;
    if (sums->windows && raised & FE_UNDERFLOW &&
        is_below(own, sums, source, ldexp(1, sw_plain_range(worker->program).faint)))
        return now == SW_RUNG_QUIETER ? SW_RUNG_PLAIN : SW_RUNG_LOUDER;
    return now;
}

sw_rung sw_sums_rung(const sw_worker *worker, const sw_sums *sums, size_t windows, int raised)
{
    if (!worker->program->rescales)
        return worker->marks->rung;
    const bool both = worker->program->source_count > 1;
    return sw_rung_of_both(rung_of(worker, sums, 0, windows, raised),
                           both ? rung_of(worker, sums, 1, windows, raised) : SW_RUNG_PLAIN);
}

void sw_sums_undo_gains(const sw_worker *worker, sw_sums *sums)
{
    const sw_average *own = worker->program->own;
    if (worker->gains[0] == 1 && worker->gains[1] == 1)
        return;
    const double x = 1 / worker->gains[0], y = 1 / worker->gains[1];
    /* Opposite gains cancel. Equal ones may have no product in the range. */
    const bool opposite = (x > 1 && y < 1) || (x < 1 && y > 1);
    const double first = opposite ? x * y : x, second = opposite ? 1 : y;
    const double factors[SW_CROSS_SUMS][2] = {{x, x}, {y, y}, {first, second}, {first, second}};
    for (size_t k = 0; k < own->bins; k++) {
        double *values = sums->values + k * own->each;
        for (size_t i = 0; i < own->each; i++)
            values[i] = values[i] * factors[i][0] * factors[i][1];
    }
}
