#include "ops/average/gains.h"

#include "ops/redo/ladder.h"

/* For the first source, a louder attempt has to judge as a plain one would. */
static double faint_limit(const sw_worker *worker, size_t source)
{
    return ldexp(1, (source ? sw_plain_range(worker->program) : sw_range_of(worker)).faint);
}

unsigned sw_solid_sources(const sw_sweep *s, size_t bundle, size_t lane)
{
    const sw_program *program = s->worker->program;
    unsigned solid = 0;
    for (size_t i = 0; i < program->source_count; i++) {
        const double pedestal =
            sw_real_get(program->kernels, sw_sweep_pedestals(s, bundle), i * program->width + lane);
        if (!isfinite(pedestal))
            return 0;
        solid |= (unsigned)(pedestal >= faint_limit(s->worker, i)) << i;
    }
    return solid;
}

static bool is_below(const sw_average *own, const sw_sums *sums, size_t source, double limit)
{
    size_t k = 0;
    while (k < own->bins && sums->values[k * own->each + source] < limit)
        k++;
    return k == own->bins;
}

static bool is_faint(const sw_worker *worker, const sw_sums *sums, size_t source)
{
    return !(sums->solid >> source & 1) &&
           is_below(worker->program->own, sums, source, faint_limit(worker, source));
}

/* A window that overflows is left out, as one with a hole is, so the sums cannot tell which source
 * did it. Then each starts again from the quieter rung, and climbs for as long as it is faint. */
static sw_rung rung_of(const sw_worker *worker, const sw_sums *sums, size_t source, size_t windows,
                       int raised)
{
    const sw_average *own = worker->program->own;
    const sw_rung now = sw_rung_of_source(worker->marks->rung, source);
    /* A task starts on the louder rung if the one before it was faint. */
    if (!worker->marks->tried && now == SW_RUNG_LOUDER)
        return raised & FE_OVERFLOW || !is_faint(worker, sums, source) ? SW_RUNG_PLAIN : now;
    const bool fresh = !(worker->marks->tried >> SW_RUNG_PLAIN & 1) && now == SW_RUNG_PLAIN;
    if (fresh && raised & FE_OVERFLOW &&
        (sums->windows < windows || !is_below(own, sums, source, INFINITY)))
        return SW_RUNG_QUIETER;
    if (sums->windows && raised & FE_UNDERFLOW && is_faint(worker, sums, source))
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
