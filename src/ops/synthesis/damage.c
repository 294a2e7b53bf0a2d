#include "ops/synthesis/damage.h"

/* The samples of some bundles of the column, in some of their lanes. Both ranges are inclusive. */
static sw_damage box_of(const sw_patch *patch, const sw_column *column, const size_t bundles[2],
                        const size_t lanes[2])
{
    const sw_program *program = patch->worker->program;
    sw_damage box = {{0}, {0}};
    for (size_t p = 0; p < 2; p++) {
        const size_t a = p ? sw_last_pass(program)->axis : sw_rolling_axis(program);
        const size_t down = a == program->column_axis;
        const size_t across = a == program->lane_axis ? patch->worker->lanes.spacing : 0;
        const sw_axis *axis = &program->sources->axes[a];
        box.low[p] = (column->position[a] + bundles[0] * down + lanes[0] * across) * axis->hop;
        box.high[p] = (column->position[a] + bundles[1] * down + lanes[1] * across) * axis->hop +
                      axis->window;
    }
    return box;
}

/* The first that has a sample of the box, or else their count. */
static size_t first_met(const sw_patch *patch, const sw_damage *box)
{
    for (size_t i = 0; i < patch->damage_count; i++) {
        const sw_damage *known = &patch->damage[i];
        size_t p = 0;
        while (p < 2 && box->low[p] < known->high[p] && known->low[p] < box->high[p])
            p++;
        if (p == 2)
            return i;
    }
    return patch->damage_count;
}

static void add_box(sw_patch *patch, const sw_damage *box)
{
    const size_t i = sw_min(first_met(patch, box), SW_MOST_DAMAGE - 1);
    sw_damage *known = &patch->damage[i];
    if (i == patch->damage_count) {
        patch->damage_count++;
        *known = *box;
    }
    for (size_t p = 0; p < 2; p++) {
        known->low[p] = sw_min(known->low[p], box->low[p]);
        known->high[p] = sw_max(known->high[p], box->high[p]);
    }
}

void sw_damage_add(sw_patch *patch, const sw_column *column)
{
    for (size_t first = 0, end; first < column->count; first = end + 1) {
        unsigned lanes = 0;
        for (end = first; end < column->count && column->left_out[end]; end++)
            lanes |= column->left_out[end];
        if (!lanes)
            continue;
        const size_t span[] = {(size_t)__builtin_ctz(lanes), (size_t)(31 - __builtin_clz(lanes))};
        const sw_damage box = box_of(patch, column, (size_t[]){first, end - 1}, span);
        add_box(patch, &box);
    }
}

bool sw_damage_meets(const sw_patch *patch, const sw_column *column)
{
    const sw_damage box = box_of(patch, column, (size_t[]){0, column->count - 1},
                                 (size_t[]){0, patch->worker->program->width - 1});
    return first_met(patch, &box) < patch->damage_count;
}
