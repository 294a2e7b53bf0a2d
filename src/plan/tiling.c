#include "plan/tiling.h"

#include "engine/split.h"
#include "engine/tile.h"
#include "platform/topology.h"

#include <math.h>

#define SPILLED_LINE 12.0 /* in vector operations */
#define WORTHWHILE 0.004  /* share of the work that doubling a tile has to save */
#define MOST_TILE 4096
#define MOST_STAGE_BYTES (3 * SW_MIB)
#define OUTPUT_RUN (4 * SW_KIB) /* written in one piece, so that few cache lines are shared */

static size_t spectrum_bytes(const sw_pass *pass)
{
    return sw_mul(sw_mul(pass->bins, pass->lanes), 2 * pass->kernels->real_bytes);
}

/* Small windows go in batches that stay in the level-1 cache with the trees they come from. Large
 * ones cannot, and then a longer batch reads each shared tree for more windows at once. */
static size_t best_batch(const sw_pass *pass)
{
    const sw_topology *caches = sw_topology_get();
    const size_t bytes = spectrum_bytes(pass), in_l1 = caches->l1_bytes / 2 / bytes;
    if (pass->method == SWDFT_METHOD_SCAN) {
        /* A short batch repeats part of each suffix sum. It may take as much room as the marks. */
        const size_t marks = pass->window / pass->hop / SW_SCAN_SEGMENT + 1;
        return sw_max(sw_min(sw_max(caches->l2_bytes / bytes, marks), SW_SCAN_SEGMENT), in_l1);
    }
    const bool shares = sw_level_shared(pass->levels) || sw_step_slides(&pass->levels[0].step);
    /* Without sharing, a level or a hop's samples take as much room as the spectra. */
    const size_t copies = pass->level_count > 1 || pass->hop > 1 ? 2 : 1;
    if (!shares)
        return in_l1 ? in_l1 / copies : sw_min(caches->l2_bytes / 4 / bytes, 2);
    return in_l1 >= 4 ? in_l1 : sw_min(caches->l2_bytes / 4 / bytes, 8);
}

static void choose_batch(sw_pass *pass, size_t most, bool is_last)
{
    const size_t room = sw_topology_get()->l1_bytes / 2;
    /* A later pass's batch is also the least height of a tile, in rows of the input. */
    const size_t longest = sw_ceil_div(SW_MAX_BATCH, pass->across_nodes ? 1 : pass->hop);
    pass->batch = sw_min(sw_min(sw_max(best_batch(pass), 1), longest), most);
    sw_pass_arrange(pass);
    pass->home = is_last && pass->batch * spectrum_bytes(pass) <= room ? SW_HOME_L1 : SW_HOME_L2;
    for (size_t l = 0; l + 1 < pass->level_count; l++)
        pass->levels[l].home = pass->levels[l].bytes <= room ? SW_HOME_L1 : SW_HOME_L2;
}

static size_t reserve(size_t *end, size_t bytes)
{
    const size_t offset = *end;
    /* The spare line is for vectors that read past the end. */
    *end = sw_add(offset, sw_add(sw_round_up(bytes, SW_LINE), SW_LINE));
    return offset;
}

/* The part of the workspace that grows with the tile. */
static size_t map_tile(const sw_program *program, const size_t *tile, sw_space *space)
{
    const sw_pass *passes = program->passes;
    size_t end = 0, columns = 1;
    space->row =
        reserve(&end, sw_mul(sw_pass_samples(passes, tile[0]), sw_pass_sample_bytes(passes)));
    for (size_t p = 0; p + 1 < program->pass_count; p++) {
        columns = sw_mul(columns, tile[p]);
        size_t bytes = sw_mul(
            columns, sw_stage_column(&passes[p + 1], sw_pass_samples(&passes[p + 1], tile[p + 1])));
        for (size_t q = p + 2; q < program->pass_count; q++)
            bytes = sw_mul(bytes, sw_pass_samples(&passes[q], tile[q]));
        space->stage[p] = reserve(&end, bytes);
    }
    const size_t windows = sw_mul(columns, tile[program->pass_count - 1]);
    space->means = reserve(&end, program->mean ? sw_mul(windows, sw_complex_bytes(program)) : 0);
    return end;
}

/* Work per window, with the time for a tile that outgrows its share of the level-2 cache to go to
 * the next level and back. Infinite for one that is too large. */
static double tile_work(const sw_program *program, const size_t *tile)
{
    sw_space space;
    const size_t bytes = map_tile(program, tile, &space);
    double extent[SWDFT_MAX_RANK], lines = (double)bytes / (double)SW_LINE;
    for (size_t p = 0; p < program->pass_count; p++)
        lines /= extent[p] = (double)tile[p];
    const double spilled =
        fmin(1, fmax(0, (double)bytes / (double)sw_topology_get()->l2_bytes - 0.4));
    return bytes > MOST_STAGE_BYTES
               ? INFINITY
               : sw_window_work(program, extent) + spilled * lines * SPILLED_LINE;
}

/* The smallest tile is one delivery, which is also what a stream keeps means for. Few bins of a
 * long window make a long batch of many samples, so that may have to shrink. */
static void start_tile(sw_program *program)
{
    const size_t last = program->pass_count - 1;
    for (sw_pass *pass = &program->passes[last];; sw_pass_arrange(pass)) {
        sw_space space;
        program->tile[last] = pass->batch;
        program->tile[0] = last ? program->group : program->group * pass->batch;
        if (map_tile(program, program->tile, &space) <= MOST_STAGE_BYTES ||
            pass->batch * program->group == 1)
            return;
        if (program->group > 1)
            program->group /= 2;
        else
            pass->batch /= 2;
    }
}

/* Doubles the side that saves most of the work repeated at the edges. */
static bool grow_tile(sw_program *program)
{
    size_t *tile = program->tile, best = 0, best_side = 0;
    double least = tile_work(program, tile) * (1 - WORTHWHILE);
    for (size_t p = 0; p < program->pass_count; p++) {
        const size_t side = tile[p],
                     positions = program->source.axes[program->passes[p].axis].positions;
        tile[p] = sw_min(sw_min(2 * side, MOST_TILE), positions);
        const double work = tile_work(program, tile);
        if (work < least) {
            least = work;
            best_side = tile[p];
            best = p;
        }
        tile[p] = side;
    }
    if (best_side)
        tile[best] = best_side;
    return best_side;
}

static void map_space(sw_program *program)
{
    sw_space *space = &program->space;
    const sw_pass *last = &program->passes[program->pass_count - 1];
    const size_t windows = last->batch * program->group;
    size_t end = map_tile(program, program->tile, space);
    size_t state = sw_mul(last->state_bytes, program->group), scratch = 0;
    for (size_t p = 0; p < program->pass_count; p++) {
        state = sw_max(state, program->passes[p].state_bytes);
        scratch = sw_max(scratch, program->passes[p].scratch_bytes);
    }
    space->state = reserve(&end, state);
    space->scratch = reserve(&end, scratch);
    space->spectra = reserve(&end, sw_mul(windows, program->spectrum_bytes));
    space->results = reserve(&end, program->features ? sw_mul(windows, program->window_bytes) : 0);
    space->positions = reserve(&end, windows * program->rank * sizeof(size_t));
    space->mean_space = reserve(&end, program->mean ? program->mean->space.bytes : 0);
    space->bytes = end;
}

void sw_tiling_choose(sw_program *program, bool for_stream)
{
    const size_t last = program->pass_count - 1;
    /* A stream with several columns finishes one row of windows before it starts the next. */
    const bool by_rows = for_stream && program->rank > 1;
    for (size_t p = 0; p <= last; p++) {
        sw_pass *pass = &program->passes[p];
        choose_batch(pass, by_rows && p == last ? 1 : program->source.axes[pass->axis].positions,
                     p == last);
        program->tile[p] = 1;
    }
    program->group = 1;
    if (last || by_rows) {
        const size_t across = by_rows ? program->rank - 1 : program->passes[0].axis;
        program->group = sw_min(sw_min(sw_ceil_div(OUTPUT_RUN, program->spectrum_bytes), 16),
                                program->source.axes[across].positions);
    }
    start_tile(program);
    while (grow_tile(program))
        ;
    map_space(program);
}
