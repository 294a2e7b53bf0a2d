#include "transform/passes.h"

#include "pass/build.h"
#include "pass/recipe.h"
#include "pass/reversed.h"
#include "pass/scan.h"
#include "pass/steps.h"
#include "transform/lone.h"

#define SHORT_LINE 256          /* samples */
#define ROW_COST 400.0          /* finding a row of the input, and waiting for its first line */
#define GATHER_COST 6.0         /* of a sample, onto position lanes */
#define MOST_LISTED_SCAN 500000 /* bins times hops in a window */
#define BIN_COST 20.0           /* of carrying a bin that is not needed to the next pass */

/* The shortest run of the grid, which may go round its end, that holds the wanted bins. */
static sw_dft run_of(sw_dft s, const bool *wanted)
{
    size_t gap = 0, longest = 0, start = 0;
    for (size_t i = 0; i < 2 * s.grid; i++) {
        const size_t point = i % s.grid;
        const bool needed = point < s.bins && wanted[point];
        if (needed && gap >= longest) {
            longest = gap;
            start = point;
        }
        gap = needed ? 0 : gap + 1;
    }
    s.half = false;
    s.bins = s.grid - longest;
    s.rotation = (s.grid - start) % s.grid;
    return s;
}

static double cost_with(const sw_pass *pass, const sw_dft *s, bool real)
{
    const size_t bundles = sw_ceil_div(pass->lanes, sw_pass_width(pass));
    return sw_pass_cost(pass, s, real) + BIN_COST * (double)s->bins * (double)bundles;
}

/* Takes the cheapest of all bins, a run of them, and a list. */
static bool narrow(const sw_pass *pass, sw_dft *dft, const bool *wanted, bool real, sw_arena *arena)
{
    sw_dft options[2] = {*dft, *dft}, *list = &options[1];
    list->half = false;
    list->bins = 0;
    for (size_t k = 0; k < dft->bins; k++)
        list->bins += wanted[k];
    if (list->bins == dft->bins)
        return true;
    size_t *points = sw_arena_take(arena, list->bins, sizeof *points);
    if (!points)
        return false;
    list->points = points;
    /* The scan of a list has a sum of each bin at many samples. That of a run has short blocks. */
    list->shuns_scan |= dft->grid && dft->method == SWDFT_METHOD_AUTO &&
                        sw_mul(list->bins, dft->window / dft->hop) > MOST_LISTED_SCAN;
    for (size_t k = 0; k < dft->bins; k++)
        if (wanted[k])
            *points++ = k;
    /* Only position lanes can prune a tree. */
    if (dft->grid && pass->layout == SW_LAYOUT_POSITIONS)
        options[0] = run_of(*dft, wanted);
    double least = cost_with(pass, dft, real);
    for (const sw_dft *option = options; option < options + 2; option++) {
        const bool usable = !sw_method_obstacle(option, option->method) &&
                            (option->points || option->bins <= option->grid / 2);
        const double cost = usable ? cost_with(pass, option, real) : least;
        if (cost < least) {
            least = cost;
            *dft = *option;
        }
    }
    return true;
}

/* What a first pass spends on getting its samples. */
static void add_loading(sw_pass *pass, const sw_axis *axis, bool alone)
{
    if (pass->layout == SW_LAYOUT_NODES) {
        pass->restart += ROW_COST;
        return;
    }
    pass->steady += GATHER_COST * (double)pass->hop;
    /* Separate windows go many rows to a call. */
    pass->restart = axis->separate && !alone ? pass->restart / 8
                                             : pass->restart + 4 * ROW_COST +
                                                   GATHER_COST * (double)(pass->window - pass->hop);
}

sw_transform *sw_transform_add(sw_program *program, const sw_transform_request *request,
                               sw_arena *arena)
{
    assert(program->pass_count && program->transform_count < SW_MOST_TRANSFORMS);
    const bool fed = !request->adjoint && !request->unfed;
    assert(!fed || program->fed_count == program->transform_count);
    sw_transform *transform = &program->transforms[program->transform_count++];
    program->fed_count += fed;
    transform->source = request->source;
    size_t lanes = program->width;
    for (size_t p = 0; p < program->pass_count; p++) {
        const size_t a = program->pass_axes[p];
        const sw_axis *axis = &program->sources->axes[a];
        const bool real = !p && !sw_type_is_complex(program->sources[request->source].type);
        sw_pass *pass = &transform->passes[p];
        sw_dft *dft = &request->dfts[a];
        *pass = (sw_pass){
            program->kernels,
            program->width > 1 ? SW_LAYOUT_POSITIONS
            : p                ? SW_LAYOUT_BINS
                               : SW_LAYOUT_NODES,
            a,
            .lanes = lanes,
            .hop = sw_axis_packed_hop(axis),
            .by_rows = program->bundled && p && (p + 1 == program->pass_count || request->adjoint),
            .adjoint = request->adjoint,
            .only_opens = sw_add(axis->origin, axis->positions) <= SW_OPENING && !axis->streams,
            .scale = request->scale};
        if ((request->wanted && !narrow(pass, dft, request->wanted[a], real, arena)) ||
            !(pass->adjoint && pass->layout == SW_LAYOUT_NODES
                  ? sw_reversed_build(pass, dft, arena)
                  : sw_pass_build(pass, dft, real, arena)))
            return NULL;
        if (!p)
            add_loading(pass, axis, program->pass_count == 1);
        transform->passes[0].scale *=
            (double)sw_scale_left(&pass->steps[pass->step_count - 1], dft);
        lanes = sw_mul(lanes, dft->bins);
    }
    return transform;
}

void sw_transform_axes(sw_program *program, const sw_transform_request *request)
{
    /* Every program needs a pass somewhere. */
    for (size_t a = program->rank; a-- > 0;)
        if (!sw_dft_is_batch(&request->dfts[a]) || (!a && !program->pass_count))
            program->pass_axes[program->pass_count++] = a;
    program->column_axis = program->pass_axes[program->pass_count - 1];
    program->bundled = request->position_lanes;
    if (program->bundled && request->held)
        program->kernels = sw_bundle_kernels(program, request);
    program->width = program->bundled ? sw_width(program->kernels, SW_LAYOUT_POSITIONS) : 1;
    /* Its neighbours in a bundle are in other lanes, so there is little for a window to share, and
     * the later passes have nearly all the work. So they have if a lone window's lines are short.
     */
    const bool has_short_lines = request->dfts[program->pass_axes[0]].window <= SHORT_LINE;
    for (size_t p = 0; p + 1 < program->pass_count; p++)
        for (size_t i = 0; i < program->source_count; i++)
            program->sources[i].axes[program->pass_axes[p]].separate |=
                (!p && program->bundled && (program->width > 1 || has_short_lines)) ||
                request->separate;
}

void sw_transforms_repeat(sw_program *program)
{
    if (program->source_count < 2)
        return;
    const size_t each = sw_transforms_per_source(program);
    program->transform_count = program->fed_count = 2 * each;
    for (size_t t = 0; t < each; t++) {
        program->transforms[each + t] = program->transforms[t];
        program->transforms[each + t].source = 1;
    }
}

/* The periods of an axis's passes are all 1 or one other number. */
size_t sw_lane_period(const sw_program *program, size_t axis)
{
    size_t period = 1;
    for (size_t t = 0; program->width > 1 && t < program->transform_count; t++)
        for (size_t p = 0; p < program->pass_count; p++)
            if (program->pass_axes[p] == axis)
                period = sw_max(period, sw_scan_period(&program->transforms[t].passes[p]));
    return period;
}

sw_lanes sw_slice_fold(const sw_program *program, sw_box *slice)
{
    sw_box all = sw_box_all(program);
    all.count[0] = 1;
    *slice = all;
    sw_lanes best = {0};
    for (size_t a = program->rank; a-- > 1;) {
        sw_box folded = all;
        const sw_lanes lanes = sw_box_fold(&folded, a, program->width, sw_lane_period(program, a));
        if (!best.axis ||
            sw_box_volume(&folded, program->rank) < sw_box_volume(slice, program->rank)) {
            *slice = folded;
            best = lanes;
        }
    }
    return best;
}

sw_dft sw_dft_of_sums(const sw_dft *dft, bool position_lanes)
{
    static const double zero = 0;
    /* Only position lanes can prune a tree. */
    return (sw_dft){dft->window, dft->hop,     position_lanes ? dft->window : 0,
                    &zero,       .spacing = 1, .bins = 1};
}
