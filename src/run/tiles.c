#include "run/tiles.h"

#include "ops/average/average.h"
#include "ops/spectra/spectra.h"
#include "transform/stages.h"

#include <string.h>

bool sw_consume(sw_worker *worker, const sw_box *box, const sw_feed *feeds)
{
    const sw_program *program = worker->program;
    const size_t along = sw_last_pass(program, SW_SPECTRA)->axis, across = program->group_axis;
    /* Memory wants long runs; a sink that stays in cache is better off with one column's state. */
    const bool grouped = worker->sink->destination >= SW_TO_MEMORY || box->count[along] == 1;
    const size_t group = grouped ? program->group : 1;
    size_t step[] = SW_UNIT_STEPS, corner[SWDFT_MAX_RANK];
    step[across] = group;
    step[along] = box->count[along];
    memcpy(corner, box->first, sizeof corner);
    do {
        const size_t columns = sw_min(group, sw_box_left(box, across, corner));
        if (program->average    ? !sw_average_consume(worker, feeds, corner, step[along])
            : program->features ? !sw_features_consume(worker, feeds, corner, step[along])
                                : !sw_spectra_consume(worker, feeds, corner, step[along], columns))
            return false;
    } while (sw_box_next(box, program->rank, step, corner));
    return true;
}

void sw_feed_tile(const sw_worker *worker, const sw_transform *transform, const sw_box *tile,
                  sw_feed *feed)
{
    const size_t last = worker->program->pass_count - 1;
    const sw_pass *pass = &transform->passes[last];
    sw_box box = *tile;
    sw_box_to_samples(&box, transform->passes, last, last + 1);
    *feed = (sw_feed){0};
    if (last) {
        sw_stage_shape(&feed->windows, worker->program, transform, last - 1, &box);
        feed->windows.base = worker->space + transform->stages[last - 1].offset;
        sw_fill_stages(worker, transform, &box, &feed->windows);
        feed->stride = feed->pitch = sw_stage_pitch(pass);
    } else {
        char *buffer = worker->space + transform->samples.offset;
        const sw_request request =
            sw_request_for(worker, transform, box.first, box.count[pass->axis]);
        feed->windows.base = sw_source_samples(&request, buffer).base;
        feed->stride = feed->pitch = sw_pass_sample_bytes(pass);
        if (pass->hop >= SW_FETCHING_HOP && feed->windows.base != buffer)
            feed->ahead = (ptrdiff_t)(sw_pass_samples(pass, pass->burst) * feed->stride);
    }
    feed->windows.first[pass->axis] = tile->first[pass->axis];
    feed->windows.stride[pass->axis] = pass->hop * feed->stride;
}

void sw_tile_sides(const sw_program *program, const sw_box *box, size_t *sides)
{
    for (size_t a = 0; a < program->rank; a++)
        sides[a] = box->count[a] <= program->tile[a]
                       ? box->count[a]
                       : sw_ceil_div(box->count[a], sw_ceil_div(box->count[a], program->tile[a]));
}

void sw_tiles_run(sw_worker *worker, const sw_box *box, const sw_feed *given)
{
    const sw_program *program = worker->program;
    size_t sides[SWDFT_MAX_RANK];
    sw_tile_sides(program, box, sides);
    sw_box tile = *box;
    sw_feed feeds[SW_TRANSFORMS];
    if (given)
        feeds[SW_SPECTRA] = *given;
    do {
        for (size_t a = 0; a < program->rank; a++)
            tile.count[a] = sw_min(sides[a], sw_box_left(box, a, tile.first));
        for (size_t t = given ? SW_MOMENTS : SW_SPECTRA; t < program->transform_count; t++)
            sw_feed_tile(worker, &program->transforms[t], &tile, &feeds[t]);
    } while (sw_consume(worker, &tile, feeds) &&
             sw_box_next(box, program->rank, sides, tile.first));
}
