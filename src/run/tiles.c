#include "run/tiles.h"

#include "run/op.h"
#include "transform/stacks.h"
#include "transform/stages.h"

#include <string.h>

void sw_tile_sides(const sw_program *program, const sw_box *box, size_t *sides)
{
    for (size_t a = 0; a < program->rank; a++)
        sides[a] = box->count[a] <= program->tile[a]
                       ? box->count[a]
                       : sw_ceil_div(box->count[a], sw_ceil_div(box->count[a], program->tile[a]));
}

static bool run_columns(sw_worker *worker, const sw_box *tile, const sw_feed *feeds)
{
    const sw_program *program = worker->program;
    const size_t along = program->column_axis, across = program->abreast_axis;
    /* Memory wants long runs; a sink that stays in cache is better off with one column's state. A
     * live program's columns have states of their own anyway. */
    const bool together =
        worker->sink->destination >= SW_TO_MEMORY || tile->count[along] == 1 || program->live;
    const size_t abreast = together ? program->abreast : 1;
    size_t step[] = SW_UNIT_STEPS, corner[SWDFT_MAX_RANK];
    step[across] = abreast;
    step[along] = program->tile[along];
    memcpy(corner, tile->first, sizeof corner);
    sw_columns columns = {feeds, corner, 0, 0};
    do {
        columns.count = sw_min(step[along], sw_box_left(tile, along, corner));
        columns.abreast = sw_min(abreast, sw_box_left(tile, across, corner));
        if (!program->op->columns(worker, &columns))
            return false;
    } while (sw_box_next(tile, program->rank, step, corner));
    return true;
}

void sw_tiles_run(sw_worker *worker)
{
    const sw_program *program = worker->program;
    const sw_given *given = worker->task->given;
    const size_t known = given ? given->count : 0;
    sw_box box = worker->task->box;
    if (!given)
        worker->lanes = sw_program_fold(program, &box);
    /* Without stages to fill, only the length of a column is limited. */
    if (given && known == program->fed_count) {
        run_columns(worker, &box, given->feeds);
        return;
    }
    size_t sides[SWDFT_MAX_RANK];
    sw_tile_sides(program, &box, sides);
    sw_box tile = box;
    sw_feed feeds[SW_MOST_FED];
    for (size_t t = 0; t < known; t++)
        feeds[t] = given->feeds[t];
    do {
        for (size_t a = 0; a < program->rank; a++)
            tile.count[a] = sw_min(sides[a], sw_box_left(&box, a, tile.first));
        for (size_t t = known; t < program->fed_count; t++) {
            if (sw_is_stacked(program))
                sw_feed_stack(worker, &program->transforms[t], &tile, &feeds[t]);
            else
                sw_feed_tile(worker, &program->transforms[t], &tile, 0, &feeds[t]);
        }
    } while (!sw_stopped(worker->reporter) && run_columns(worker, &tile, feeds) &&
             sw_box_next(&box, program->rank, sides, tile.first));
}
