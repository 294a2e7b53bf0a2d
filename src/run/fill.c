#include "run/fill.h"

#include "platform/memory.h"
#include "run/op.h"
#include "transform/gaps.h"

#include <string.h>

#define TILE_SAMPLES ((size_t)32768)
#define LINES_TOGETHER ((size_t)32) /* in a task that bridges */
#define SAMPLE_WORK 10.0
/* A worker's weight and flag for each sample of a tile, and room for a vector of flags beyond. */
#define SCRATCH_BYTES (TILE_SAMPLES * (sizeof(float) + 1) + SW_LINE)

typedef struct filling filling;

/* The filling of one source. Indices count from the first sample that is copied. */
struct filling {
    const sw_kernels *kernels;
    size_t rank;
    sw_box all;
    sw_line
        lines[SWDFT_MAX_RANK]; /* through the input's first sample; of reach 0 on a batch axis */
    sw_grid copy;
    char *scratch;

    /* The round in hand. */
    bool (*task)(const filling *f, const sw_box *box, char *scratch); /* false ends it */
    size_t sides[SWDFT_MAX_RANK];
    size_t axis;  /* to bridge along */
    bool bridged; /* the copy has the values for stranded samples */
    atomic_size_t taken;
    atomic_bool ended;
};

/* The samples along an axis that a region's windows hold, and those within reach of them. */
static void find_needed(const sw_axis *axis, bool has_halo, size_t *first, size_t *count)
{
    const ptrdiff_t length = (ptrdiff_t)axis->length, window = (ptrdiff_t)axis->window;
    const ptrdiff_t hop = (ptrdiff_t)sw_min(axis->hop, axis->length);
    const ptrdiff_t reach = window > 1 ? window : 0;
    ptrdiff_t low = (ptrdiff_t)*first, high = (ptrdiff_t)(*first + *count);
    if (has_halo) { /* The region counts samples. */
        low -= window + hop - 2;
        high += window + hop - 2;
    } else {
        low = (ptrdiff_t)(*first * axis->hop) - (ptrdiff_t)axis->before;
        high = (ptrdiff_t)((*first + *count - 1) * axis->hop) - (ptrdiff_t)axis->before + window;
    }
    /* Padding repeats nothing that lies further from its end than it does itself. */
    const ptrdiff_t under = low < 0 ? -low : 0, over = high > length ? high - length : 0;
    low = (over && length - 1 - over < low ? length - 1 - over : low) - reach;
    high = (under && under + 1 > high ? under + 1 : high) + reach;
    const bool all = axis->pad == SWDFT_PAD_WRAP && (low < 0 || high > length);
    *first = all || low < 0 ? 0 : (size_t)low;
    *count = (size_t)(all || high > length ? length : high) - *first;
}

static sw_box needed_box(const sw_program *program, const sw_box *region)
{
    sw_box box = *region;
    for (size_t a = 0; a < program->rank; a++)
        find_needed(&program->sources->axes[a], program->op->task_has_halo, &box.first[a],
                    &box.count[a]);
    return box;
}

static size_t copy_bytes(const sw_program *program, const sw_box *box)
{
    const size_t samples = sw_box_volume(box, program->rank);
    return sw_round_up(sw_mul(samples, sw_type_bytes(program->sources->type)), SW_LINE);
}

static size_t source_bytes(const sw_program *program, const sw_box *box, size_t workers)
{
    return sw_add(copy_bytes(program, box), sw_mul(workers, SCRATCH_BYTES));
}

size_t sw_fill_bytes(const sw_program *program, const sw_box *region, size_t workers)
{
    if (program->holes.missing != SWDFT_MISSING_FILL)
        return 0;
    const sw_box box = needed_box(program, region);
    return sw_mul(program->source_count, source_bytes(program, &box, workers));
}

static const char *input_at(const filling *f, const size_t *index)
{
    const char *sample = f->lines->data;
    for (size_t a = 0; a < f->rank; a++)
        sample += (ptrdiff_t)index[a] * f->lines[a].stride;
    return sample;
}

/* The first run of a box's samples in the input, and the steps from run to run. A run goes on
 * through the axes that follow each other without a gap, in the input and in the copy. */
static sw_load first_run(const filling *f, const sw_box *box, size_t *step)
{
    size_t a = f->rank - 1;
    sw_load load = {
        .count = box->count[a], 1, .stride = f->lines[a].stride, .type = f->lines->type};
    for (size_t i = 0; i < f->rank; i++)
        step[i] = i == a ? box->count[i] : 1;
    for (; a && box->count[a] == f->all.count[a]; a--) {
        if (load.count == 1)
            load.stride = f->lines[a - 1].stride;
        if (f->lines[a - 1].stride != (ptrdiff_t)load.count * load.stride)
            break;
        load.count *= step[a - 1] = box->count[a - 1];
    }
    return load;
}

static bool is_whole(const filling *f, const sw_box *box, char *scratch)
{
    (void)scratch;
    size_t step[SWDFT_MAX_RANK];
    sw_load load = first_run(f, box, step);
    sw_box at = *box;
    do {
        load.in = input_at(f, at.first);
        if (f->kernels->any_missing(&load))
            return false;
    } while (sw_box_next(box, f->rank, step, at.first));
    return true;
}

static bool copy_tile(const filling *f, const sw_box *tile, char *scratch)
{
    (void)scratch;
    size_t step[SWDFT_MAX_RANK];
    const sw_load run = first_run(f, tile, step);
    const size_t bytes = sw_type_bytes(run.type);
    const size_t together = run.stride == (ptrdiff_t)bytes ? run.count : 1;
    sw_box at = *tile;
    do {
        const char *in = input_at(f, at.first);
        char *out = sw_grid_at(&f->copy, f->rank, at.first);
        for (size_t i = 0; i < run.count; i += together)
            memcpy(out + i * bytes, in + (ptrdiff_t)i * run.stride, together * bytes);
    } while (sw_box_next(tile, f->rank, step, at.first));
    return true;
}

/* A byte for each sample in row-major order: 1 if it is missing, and else 0. */
static void flag_tile(const filling *f, const sw_box *tile, char *flags)
{
    size_t step[SWDFT_MAX_RANK];
    sw_load load = first_run(f, tile, step);
    sw_box at = *tile;
    load.out = flags;
    do {
        load.in = input_at(f, at.first);
        f->kernels->flag_missing(&load);
        load.out += load.count;
    } while (sw_box_next(tile, f->rank, step, at.first));
}

/* Of the tile's sample with this number. */
static void find_index(const sw_box *tile, size_t rank, uint32_t number, size_t *index)
{
    for (size_t a = rank; a-- > 1; number /= (uint32_t)tile->count[a])
        index[a] = tile->first[a] + number % (uint32_t)tile->count[a];
    index[0] = tile->first[0] + number;
}

/* Blends in the gaps along an axis. Their samples have the flag `due`, and then get the next. */
static void blend_axis(const filling *f, const sw_box *tile, size_t axis, char due, char *flags,
                       float *weights)
{
    const char *end = flags + sw_box_volume(tile, f->rank);
    const size_t apart = sw_grid_dense(NULL, tile, f->rank, 1).stride[axis];
    sw_line line = f->lines[axis];
    for (char *flag = flags; (flag = memchr(flag, due, (size_t)(end - flag)));) {
        size_t index[SWDFT_MAX_RANK], count = 0;
        find_index(tile, f->rank, (uint32_t)(flag - flags), index);
        for (; count < sw_box_left(tile, axis, index) && flag[count * apart]; count++) {
            flag[count * apart]++;
            if (due == 1)
                weights[(size_t)(flag - flags) + count * apart] = 0;
        }
        const ptrdiff_t first = (ptrdiff_t)index[axis];
        line.data = input_at(f, index) - first * line.stride;
        sw_gap_blend(
            &line, &(sw_gap){first, first + (ptrdiff_t)count, sw_grid_at(&f->copy, f->rank, index),
                             (ptrdiff_t)f->copy.stride[axis], weights + (flag - flags), apart});
    }
}

/* False if a sample is stranded, and bridging may yet reach it. Otherwise it becomes 0. */
static bool blend_tile(const filling *f, const sw_box *tile, char *scratch)
{
    float *weights = (float *)scratch;
    char *flags = (char *)(weights + TILE_SAMPLES), due = 1;
    const char *end = flags + sw_box_volume(tile, f->rank);
    if (!f->bridged)
        copy_tile(f, tile, scratch);
    flag_tile(f, tile, flags);
    for (size_t a = f->rank; a-- > 0;)
        if (f->lines[a].reach)
            blend_axis(f, tile, a, due++, flags, weights);
    const bool final = f->bridged || due <= 2;
    for (char *flag = flags; (flag = memchr(flag, due, (size_t)(end - flag))); flag++) {
        if (due > 1 && weights[flag - flags] > 0)
            continue;
        size_t index[SWDFT_MAX_RANK];
        find_index(tile, f->rank, (uint32_t)(flag - flags), index);
        char *sample = sw_grid_at(&f->copy, f->rank, index);
        if (!sw_sample_is_missing(sample, f->lines->type))
            continue;
        if (!final)
            return false;
        memset(sample, 0, sw_type_bytes(f->lines->type));
    }
    return true;
}

static bool bridge_lines(const filling *f, const sw_box *box, char *scratch)
{
    (void)scratch;
    size_t step[] = SW_UNIT_STEPS;
    step[f->axis] = box->count[f->axis];
    sw_line line = f->lines[f->axis];
    line.stride = (ptrdiff_t)f->copy.stride[f->axis];
    sw_box at = *box;
    do {
        char *data = sw_grid_at(&f->copy, f->rank, at.first);
        line.data = data;
        sw_line_bridge(&line, data);
    } while (sw_box_next(box, f->rank, step, at.first));
    return true;
}

static void take_tasks(sw_worker *worker, void *context)
{
    filling *f = context;
    const size_t total = sw_box_pieces(&f->all, f->rank, f->sides);
    char *scratch = f->scratch ? f->scratch + worker->index * SCRATCH_BYTES : NULL;
    worker->reporter->every = 0;
    for (size_t n; !atomic_load(&f->ended) && (n = atomic_fetch_add(&f->taken, 1)) < total;) {
        const sw_box box = sw_box_piece(&f->all, f->rank, f->sides, n);
        if (!f->task(f, &box, scratch) ||
            !sw_spend(worker->reporter, SAMPLE_WORK * (double)sw_box_volume(&box, f->rank)))
            atomic_store(&f->ended, true);
    }
}

/* False if a task or the callback ended it. */
static bool run_round(filling *f, sw_execution *execution, sw_team_fn *team,
                      bool (*task)(const filling *, const sw_box *, char *))
{
    f->task = task;
    atomic_store(&f->taken, 0);
    atomic_store(&f->ended, atomic_load(&execution->progress.stopped));
    team(execution, take_tasks, f);
    return !atomic_load(&f->ended);
}

/* Tasks of at most so many samples, which lie together. Unless `whole` is the rank, that axis is
 * not cut, and `samples` counts lines along it. */
static void cut_into_rows(filling *f, size_t samples, size_t whole)
{
    for (size_t a = f->rank; a-- > 0;) {
        f->sides[a] = a == whole ? f->all.count[a] : sw_min(f->all.count[a], samples);
        samples /= a == whole ? 1 : sw_max(f->sides[a], 1);
    }
}

/* A gap that leaves its tile is followed to its end, so no windowed axis should be thin. */
static void cut_into_tiles(filling *f)
{
    sw_box tile = f->all;
    while (sw_box_volume(&tile, f->rank) > TILE_SAMPLES) {
        size_t axis = 0, most = 0;
        for (size_t a = 0; a < f->rank; a++) {
            const size_t side = tile.count[a] - 1;
            const size_t excess = a + 1 == f->rank    ? sw_ceil_div(side, 8)
                                  : f->lines[a].reach ? side
                                                      : sw_mul(side, TILE_SAMPLES);
            axis = excess > most ? a : axis;
            most = sw_max(most, excess);
        }
        tile.count[axis] = sw_ceil_div(tile.count[axis], 2);
    }
    memcpy(f->sides, tile.count, sizeof f->sides);
}

static void fill_copy(filling *f, sw_execution *execution, sw_team_fn *team)
{
    cut_into_tiles(f);
    if (run_round(f, execution, team, blend_tile))
        return;
    run_round(f, execution, team, copy_tile);
    for (f->axis = f->rank; f->axis-- > 0;) {
        cut_into_rows(f, sw_max(TILE_SAMPLES / f->all.count[f->axis], LINES_TOGETHER), f->axis);
        if (f->lines[f->axis].reach)
            run_round(f, execution, team, bridge_lines);
    }
    f->bridged = true;
    cut_into_tiles(f);
    run_round(f, execution, team, blend_tile);
}

static void open_filling(filling *f, const sw_source *input, const sw_box *box)
{
    const char *data = input->data;
    for (size_t a = 0; a < f->rank; a++)
        data += (ptrdiff_t)box->first[a] * input->axes[a].stride;
    for (size_t a = 0; a < f->rank; a++) {
        const sw_axis *axis = &input->axes[a];
        f->all.count[a] = box->count[a];
        f->lines[a] = (sw_line){data,
                                axis->stride,
                                (ptrdiff_t)box->count[a],
                                axis->window > 1 ? (ptrdiff_t)axis->window : 0,
                                input->type,
                                axis->pad == SWDFT_PAD_WRAP && box->count[a] == axis->length};
    }
}

bool sw_fill(sw_filled *filled, sw_execution *execution, sw_team_fn *team)
{
    const sw_program *program = execution->program;
    memset(filled->memory, 0, sizeof filled->memory);
    if (program->holes.missing != SWDFT_MISSING_FILL)
        return true;
    const sw_box box = needed_box(program, &execution->region);
    const size_t bytes = source_bytes(program, &box, execution->workers);
    execution->has_no_holes = true;
    for (size_t s = 0; s < program->source_count; s++) {
        sw_source *source = &filled->sources[s];
        *source = execution->inputs[s];
        filling f = {sw_kernels_get(program->kernels->isa, sw_scalar_bytes(source->type) == 4),
                     .rank = program->rank};
        open_filling(&f, source, &box);
        cut_into_rows(&f, TILE_SAMPLES, f.rank);
        if (run_round(&f, execution, team, is_whole) || atomic_load(&execution->progress.stopped))
            continue;
        char *copy = sw_alloc(bytes, bytes >= 2 * SW_HUGE_PAGE ? SW_HUGE_PAGES : SW_HEAP);
        if (!(source->data = filled->memory[s] = copy))
            return false;
        f.copy = sw_grid_dense(copy, &f.all, f.rank, sw_type_bytes(source->type));
        f.scratch = copy + copy_bytes(program, &box);
        fill_copy(&f, execution, team);
        for (size_t a = 0; a < f.rank; a++) {
            source->axes[a].stride = (ptrdiff_t)f.copy.stride[a];
            source->axes[a].forgotten = box.first[a];
        }
        execution->has_no_holes = false;
    }
    execution->sources = filled->sources;
    atomic_store(&execution->given.raised, 0);
    return true;
}

void sw_filled_release(sw_filled *filled)
{
    for (size_t s = 0; s < SW_MOST_SOURCES; s++)
        sw_free(filled->memory[s]);
}
