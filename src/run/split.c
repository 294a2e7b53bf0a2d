#include "run/split.h"

#include "run/op.h"
#include "run/team.h"

#include <math.h>

/* About 30 microseconds, which is several times the cost of waking a thread. */
#define WORK_PER_WORKER 1e5
/* An outer axis is cut if that is no slower than the best cut by more than this factor. */
#define OUTER_TOLERANCE 1.02

double sw_window_work(const sw_program *program, const double *extent)
{
    double work = 0, runs = 1;
    for (size_t p = program->pass_count; p-- > 0;) {
        const sw_pass *pass = &program->transforms[SW_SPECTRA].passes[p];
        work += runs * (pass->steady + pass->restart / extent[pass->axis]);
        runs *= (double)pass->hop + (double)(pass->window - pass->hop) / extent[pass->axis];
    }
    return work;
}

double sw_box_work(const sw_program *program, const sw_box *box)
{
    if (!sw_box_volume(box, program->rank))
        return 0;
    sw_box folded = *box;
    sw_program_fold(program, &folded);
    double extent[SWDFT_MAX_RANK];
    for (size_t a = 0; a < program->rank; a++)
        extent[a] =
            (double)folded.count[a] / (double)sw_ceil_div(folded.count[a], program->tile[a]);
    return (double)sw_box_volume(&folded, program->rank) * sw_window_work(program, extent);
}

size_t sw_workers_allowed(const sw_program *program)
{
    const size_t most = program->workers;
    return most > 1 && program->follows_openmp ? sw_min(most, sw_team_default()) : most;
}

size_t sw_workers_worth(double work, size_t most)
{
    return sw_max((size_t)fmin(work / WORK_PER_WORKER, (double)most), 1);
}

size_t sw_workers_for(const sw_program *program, const sw_box *box, size_t most)
{
    /* The whole-array schedule can share out a single window. */
    if (program->schedule != SWDFT_SCHEDULE_WHOLE)
        most = sw_min(most, sw_ceil_div(sw_box_volume(box, program->rank), program->width));
    return most > 1 ? sw_workers_worth(program->op->work(program, box), most) : 1;
}

/* Where to cut a box between two groups of workers. */
typedef struct cut {
    size_t axis, positions, workers; /* the last two are the first part's */
    double time;
} cut;

static sw_box part_of(sw_box box, cut c, bool second)
{
    box.first[c.axis] += second ? c.positions : 0;
    box.count[c.axis] = second ? box.count[c.axis] - c.positions : c.positions;
    return box;
}

static cut cut_along(const sw_program *program, const sw_box *box, size_t axis, size_t workers)
{
    const size_t count = box->count[axis];
    const double share = round((double)count * (double)(workers >> 1) / (double)workers);
    cut c = {axis, sw_min(sw_max((size_t)share, 1), count - 1), workers / 2, INFINITY};
    /* A short axis cannot be cut evenly, so share the workers out to match. */
    if (count < workers) {
        size_t matching = (size_t)round((double)workers * (double)c.positions / (double)count);
        c.workers = sw_min(sw_max(matching, 1), workers - 1);
    }
    const sw_box first = part_of(*box, c, false), second = part_of(*box, c, true);
    c.time = fmax(sw_box_work(program, &first) / (double)c.workers,
                  sw_box_work(program, &second) / (double)(workers - c.workers));
    return c;
}

sw_box sw_split(const sw_program *program, const sw_box *region, size_t worker, size_t workers)
{
    sw_box box = *region;
    while (workers > 1 && sw_box_volume(&box, program->rank) > 1) {
        cut best = {.time = INFINITY};
        for (size_t a = 0; a < program->rank; a++) {
            if (box.count[a] < 2)
                continue;
            cut c = cut_along(program, &box, a, workers);
            if (c.time * OUTER_TOLERANCE < best.time)
                best = c;
        }
        const bool second = worker >= best.workers;
        box = part_of(box, best, second);
        worker -= second ? best.workers : 0;
        workers = second ? workers - best.workers : best.workers;
    }
    if (worker)
        box.count[0] = 0;
    return box;
}
