#include "ops/features/op.h"

#include "ops/features/columns.h"
#include "ops/features/features.h"
#include "ops/features/losses.h"
#include "ops/features/reducers.h"
#include "ops/features/solo.h"
#include "ops/redo/redo.h"
#include "run/space.h"
#include "run/split.h"
#include "run/tiles.h"
#include "run/tiling.h"

static void measure(sw_program *program, const sw_problem *problem, swdft_layout *layout)
{
    const swdft_desc *desc = problem->desc;
    layout->type = sw_is_single(program->kernels) ? SWDFT_FLOAT32 : SWDFT_FLOAT64;
    layout->window_values = 0;
    if (sw_features_need_second(desc))
        program->sources[program->source_count++] = program->sources[0];
    for (size_t i = 0; i < desc->feature_count; i++)
        layout->window_values =
            sw_add(layout->window_values, sw_feature_value_count(&desc->features[i], desc->rank));
    program->item_bytes = layout->window_bytes =
        sw_mul(layout->window_values, program->kernels->real_bytes);
}

static void reserve(sw_program *program)
{
    sw_features *own = program->own;
    const size_t bundles = sw_sweep_most(program, program->tile[program->column_axis]);
    const size_t plane = sw_mul(bundles, program->kernels->vector_bytes);
    sw_space_sweeps(program, program->tile);
    own->totals =
        sw_space_take_for_tile(program, sw_mul(plane, sw_mul(own->total_count, SW_TOTALS)));
    own->planes = sw_space_take_for_tile(program, sw_mul(plane, own->values));
    own->described =
        sw_space_take(program, program->rows.kept ? sw_mul(plane, program->rank + 2) : 0);
    own->results = sw_space_take(program, sw_mul(plane, own->values));
    program->most_shown = bundles;
}

static void describe(const sw_program *program, const swdft_layout *layout, sw_text *text)
{
    sw_say_shape(text, layout->positions, program->rank);
    sw_say(text, " positions of %zu", layout->window_values);
}

const sw_op sw_features_op = {
    .name = "a map",
    .region_unit = "positions",
    .overflows_to_nan = true,
    .measure = measure,
    .plan = sw_features_plan,
    .limit_tile = sw_tiles_limit,
    .reserve = reserve,
    .tile_work = sw_tiles_work,
    .describe = describe,
    .work = sw_box_work,
    .begin = sw_features_begin,
    .screen = sw_redo_screen,
    .task = sw_tiles_run,
    .columns = sw_features_columns,
    .redo = sw_redo,
    .open_solo = sw_features_open_solo,
    .solo = sw_features_solo,
};
