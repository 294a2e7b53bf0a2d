#include "ops/features/solo.h"

#include "ops/features/columns.h"
#include "ops/features/planes.h"
#include "ops/features/range.h"
#include "pass/solo.h"
#include "run/split.h"

/* In vector operations, beside those of the steps. */
#define WINDOW_COST 750.0
#define EXECUTION_COST 1500.0

typedef struct standing {
    sw_sweep sweep;
    sw_solo_pass pass;
    /* Powers and real parts for a bundle's kernels: the window's in lane 0, and in the others the
     * next bins'. */
    sw_burst burst;
    sw_solo_reduce_fn reductions[]; /* by reducer; null where only a bundle's kernel serves */
} standing;

static sw_solo_reduce_fn reduction_for(const sw_solo_kernels *kernels, const sw_reducer *reducer)
{
    const sw_terms *terms = reducer->rows;
    bool neighbours = terms->count;
    for (size_t i = 0; i < terms->count; i++)
        neighbours = neighbours && terms->bins[i] == terms->bins[0] + i;
    return neighbours ? kernels->reduce[reducer->reduction] : NULL;
}

static size_t most_windows(const sw_program *program, const sw_solo_pass *pass)
{
    const double each = WINDOW_COST + pass->work;
    sw_box box = {.count = {2}};
    while (box.count[0] <= sw_most_visited(program) &&
           each * (double)box.count[0] < EXECUTION_COST + sw_box_work(program, &box))
        box.count[0]++;
    return box.count[0] - 1;
}

bool sw_features_open_solo(sw_solo *solo, sw_arena *arena)
{
    const sw_program *program = solo->worker.program;
    const sw_features *own = program->own;
    const sw_pass *pass = sw_last_pass(program);
    if (!sw_pass_goes_solo(pass))
        return true;
    standing *s = solo->own =
        sw_arena_take(arena, 1, sizeof *s + own->reducer_count * sizeof *s->reductions);
    if (!s ||
        !sw_solo_pass_open(&s->pass, pass, !sw_type_is_complex(program->sources->type), arena))
        return false;
    for (size_t r = 0; r < own->reducer_count; r++)
        s->reductions[r] = reduction_for(&pass->kernels->positions->solo, &own->reducers[r]);
    s->burst.powers[0] = (sw_block){s->pass.powers, 1, pass->kernels->real_bytes};
    s->burst.values[0] =
        (sw_block){s->pass.shelves[s->pass.count - 1].trees, 1, pass->kernels->real_bytes};
    solo->bytes = s->pass.bytes;
    s->sweep = (sw_sweep){&solo->worker, pass, .count = 1, .lanes = 1, .last_count = 1};
    solo->most = most_windows(program, &s->pass);
    return true;
}

/* Puts a bin where a sweep would have kept it, in lane 0. It is given as a peak's neighbour is. */
static void keep_bin(const standing *s, uint32_t neighbour)
{
    const sw_program *program = s->sweep.worker->program;
    const sw_kernels *kernels = program->kernels;
    const sw_solo_shelf *last = &s->pass.shelves[s->pass.count - 1];
    const size_t place = neighbour / 2, bin = place / s->sweep.pass->burst, width = program->width;
    if (neighbour == SW_NO_NEIGHBOUR)
        return;
    if (program->rows.kept == SW_NEEDS_POWERS) {
        sw_real_set(kernels, sw_worker_buffer(s->sweep.worker, program->transforms->powers),
                    place * width, sw_real_get(kernels, s->pass.powers, bin));
        return;
    }
    for (size_t part = 0; part < 2; part++)
        sw_real_set(kernels, sw_worker_buffer(s->sweep.worker, program->transforms->values),
                    (2 * place + part) * width,
                    sw_real_get(kernels, last->trees + part * last->plane, bin));
}

static void reduce(const standing *s, const sw_features *own, size_t r)
{
    const sw_reducer *reducer = &own->reducers[r];
    if (s->reductions[r])
        s->reductions[r](s->pass.powers, reducer->rows, sw_totals_at(&s->sweep, r, 0));
    else if (reducer->rows->count)
        sw_features_reduce(&s->sweep, r, &s->burst, 0);
    if (!reducer->describes)
        return;
    const uint32_t index = sw_peak_index(&s->sweep, r, 0, 0);
    keep_bin(s, reducer->places[index]);
    keep_bin(s, reducer->axes->neighbours[index].below);
    keep_bin(s, reducer->axes->neighbours[index].above);
}

/* The pedestal is of what was there before. */
static void detrend(const standing *s, const char *moments)
{
    const sw_program *program = s->sweep.worker->program;
    const sw_position_kernels *kernels = program->kernels->positions;
    const sw_trend *trend = &program->trend;
    char *pedestal = sw_sweep_pedestals(&s->sweep, 0);
    memset(pedestal, 0, SW_TOTALS * program->kernels->vector_bytes);
    if (trend->count) {
        const sw_moments all = sw_moments_at(trend, 0, moments, 0);
        kernels->add_pedestal(pedestal, 1, &all, trend->gains);
    }
    program->kernels->reductions->reduce[SW_REDUCE_SUM](s->burst.powers,
                                                        &program->rows.pedestal_bin, pedestal);
    if (trend->response) {
        const sw_moments removed = sw_moments_at(trend, trend->first, moments, 0);
        kernels->solo.subtract(&s->pass, trend->response, &removed);
    }
}

void sw_features_solo(sw_solo *solo, const char *samples, size_t done, char *result)
{
    const sw_program *program = solo->worker.program;
    const sw_kernels *kernels = program->kernels;
    const sw_features *own = program->own;
    standing *s = solo->own;
    s->sweep.position[0] = solo->task.box.first[0];
    sw_features_clear(&s->sweep);
    kernels->positions->solo.transform(&s->pass, samples,
                                       program->sources->axes->origin + solo->since, done);
    detrend(s, solo->call.out.base);
    for (size_t r = 0; r < own->reducer_count; r++)
        reduce(s, own, r);
    sw_planes_finish(&s->sweep);
    sw_features_judge(&s->sweep);
    for (size_t v = 0; v < own->values; v++)
        sw_real_set(kernels, result, v, sw_real_get(kernels, sw_plane_at(&s->sweep, v), 0));
}
