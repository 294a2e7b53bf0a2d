#include "ops/synthesis/amounts.h"

#include "ops/synthesis/noise.h"
#include "ops/synthesis/rules.h"
#include "pass/cursor.h"
#include "pass/scan.h"
#include "run/space.h"
#include "transform/passes.h"

/* With more items than this, each is so small a share of the work that few tasks meet it. */
#define MOST_REMEMBERED ((size_t)65536)
#define UNKNOWN (-1.0)

bool sw_amounts_plan_alphas(sw_program *program, const sw_dft *analysis, sw_arena *arena)
{
    sw_synthesis *own = program->own;
    sw_dft sums[SWDFT_MAX_RANK];
    /* The kernel takes an exponent of the power, which is half of alpha. */
    sw_transform_request request = {sums, .position_lanes = true, .unfed = true, .scale = 0.5};
    for (size_t p = 0; p < program->pass_count; p++) {
        const sw_pass *pass = &program->transforms[SW_SPECTRA].passes[p];
        sums[pass->axis] = sw_dft_of_sums(&analysis[pass->axis], program->width > 1);
        sums[pass->axis].shuns_scan = program->width > 1 && !sw_scans_long_blocks(pass);
        request.scale /= (double)pass->window;
    }
    return (own->alphas = sw_transform_add(program, &request, arena));
}

void sw_amounts_reserve(sw_program *program, const size_t *sides)
{
    sw_synthesis *own = program->own;
    const sw_source item = sw_item_of(program->sources, 0);
    const size_t tile_bytes = program->space.tile_bytes;
    if (own->alphas) {
        sw_space_feed(program, own->alphas, sides);
        sw_space_states(program, own->alphas, 1);
        /* Most jobs have no alphas, and never bring these into the cache. */
        program->space.tile_bytes = tile_bytes;
    }
    if (own->alphas || own->rule.kind == SWDFT_RULE_DENOISE)
        own->amounts = sw_space_take(
            program, sw_mul(sides[program->column_axis], 2 * program->kernels->vector_bytes));
    if (!own->estimates_noise)
        return;
    own->cells = sw_space_take(program, sw_noise_bytes(&item));
    const size_t items = sw_item_count(program->sources);
    own->remembered = items <= MOST_REMEMBERED ? items : 0;
}

size_t sw_amounts_shared_bytes(const sw_program *program)
{
    const sw_synthesis *own = program->own;
    return own->remembered * sizeof(_Atomic double);
}

void sw_amounts_forget(const sw_execution *execution)
{
    const sw_synthesis *own = execution->program->own;
    _Atomic double *sigmas = execution->shared;
    for (size_t item = 0; !execution->job->sigmas && item < own->remembered; item++)
        atomic_init(&sigmas[item], UNKNOWN);
}

static void find_alphas(const sw_worker *worker, const sw_box *leg, size_t moved, char *amounts)
{
    const sw_program *program = worker->program;
    const sw_synthesis *own = program->own;
    sw_source alphas = *program->sources;
    alphas.data = (const char *)worker->execution->job->alphas;
    alphas.type = SWDFT_FLOAT64;
    alphas.zeroes = false;
    for (size_t a = alphas.rank, stride = sizeof(double); a-- > 0;
         stride *= alphas.axes[a].length) {
        alphas.axes[a].stride = (ptrdiff_t)stride;
        alphas.axes[a].pad = alphas.axes[a].pad ? SWDFT_PAD_REFLECT : SWDFT_PAD_NONE;
    }
    sw_worker reader = *worker;
    reader.sources = &alphas;
    sw_feed feeds[SW_MOST_TRANSFORMS];
    const size_t t = (size_t)(own->alphas - program->transforms);
    sw_feed_leg(&reader, own->alphas, leg, moved, &feeds[t]);
    sw_cursor cursor = sw_feed_cursor(&reader, feeds, t, leg->first);
    const size_t bundle = 2 * program->kernels->vector_bytes;
    sw_cursor_run(&cursor, (sw_call){.out = sw_trees_linear(amounts, bundle, bundle),
                                     .windows = leg->count[program->column_axis],
                                     .lanes = cursor.pass->lanes});
}

/* Workers that meet an item at once each estimate it, and all find the same. */
static double sigma_of(const sw_worker *worker, size_t item)
{
    const sw_synthesis *own = worker->program->own;
    _Atomic double *sigmas = worker->execution->shared;
    if (worker->execution->job->sigmas)
        return worker->execution->job->sigmas[item];
    _Atomic double *known = item < own->remembered ? &sigmas[item] : NULL;
    double sigma = known ? atomic_load_explicit(known, memory_order_relaxed) : UNKNOWN;
    if (sigma != UNKNOWN)
        return sigma;
    const sw_source alone = sw_item_of(worker->inputs, item);
    sigma = sw_estimate_noise(&alone, (double *)sw_worker_buffer(worker, own->cells));
    if (known)
        atomic_store_explicit(known, sigma, memory_order_relaxed);
    return sigma;
}

/* For the bundle whose lane 0 has the window at a position. Lanes without a window repeat the last
 * that has one. */
static void find_sigmas(sw_patch *patch, const size_t *position, char *bundle)
{
    const sw_program *program = patch->worker->program;
    const sw_lanes *lanes = &patch->worker->lanes;
    size_t first = 0, apart = 0;
    for (size_t a = program->rank, items = 1; a-- > 0;) {
        const sw_axis *axis = &program->sources->axes[a];
        if (axis->window > 1)
            continue;
        first += position[a] * items;
        apart = a == lanes->axis ? lanes->spacing * items : apart;
        items *= axis->length;
    }
    for (size_t l = 0; l < program->width; l++) {
        const size_t item = first + l * apart;
        if (position[lanes->axis] + l * lanes->spacing < lanes->end && item != patch->item) {
            patch->item = item;
            sw_rule_for_noise(&patch->for_item, program->kernels, patch->own->noise_power,
                              sigma_of(patch->worker, item));
        }
        sw_real_set(program->kernels, bundle, l, patch->for_item.a);
        sw_real_set(program->kernels, bundle, program->width + l, patch->for_item.unit);
    }
}

sw_rule sw_amounts_find(sw_patch *patch, const sw_box *leg, size_t moved)
{
    const sw_worker *worker = patch->worker;
    const swdft_job *job = worker->execution->job;
    const size_t down = worker->program->column_axis;
    const size_t bundle = 2 * worker->program->kernels->vector_bytes;
    char *amounts = sw_worker_buffer(worker, patch->own->amounts);
    sw_rule rule = patch->own->rule;
    rule.scratch = sw_worker_buffer(worker, patch->own->magnitudes);
    if (!job->alphas && !job->sigmas && !patch->own->estimates_noise)
        return rule;
    rule.amounts = amounts;
    rule.amount_stride = job->alphas || worker->sources->axes[down].window == 1 ? bundle : 0;
    if (job->alphas) {
        find_alphas(worker, leg, moved, amounts);
        return rule;
    }
    sw_box at = *leg;
    for (size_t w = 0; w < (rule.amount_stride ? leg->count[down] : 1); w++) {
        find_sigmas(patch, at.first, amounts + w * bundle);
        at.first[down]++;
    }
    return rule;
}
