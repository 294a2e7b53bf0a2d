/* Fits an inverse or a filter to the caches and to a bounded workspace. None of this changes a bit
 * of the result. */
#include "run/space.h"
#include "ops/synthesis/plan.h"
#include "pass/scan.h"
#include "platform/topology.h"
#include "transform/stages.h"

#include <math.h>

#define MOST_BYTES (6 * SW_MIB)
#define WINDOWS_PER_HALO 16 /* in a tile, if memory allows */
#define LEAST_WINDOWS 32
#define MOST_STRETCH 2048
#define SHOWN_BYTES (256 * SW_KIB) /* to a callback at a time */

static void arrange(sw_pass *pass, size_t burst, size_t lanes)
{
    pass->burst = sw_min(sw_max(burst, 1), SW_MAX_BURST);
    pass->burst_lanes = lanes;
    sw_pass_arrange(pass);
}

/* The last pass and its adjoint take the same bursts. A bundle of whole spectra outgrows the
 * level-1 cache by itself, so an inverse gains nothing from a longer one. */
static size_t last_burst(const sw_program *program, const sw_synthesis *own)
{
    const sw_topology *caches = sw_topology_get();
    const sw_pass *pass = &own->backs[SW_SPECTRA].passes[program->pass_count - 1];
    const size_t bytes =
        sw_mul(pass->bins, sw_pass_row_bytes(pass, own->whole ? pass->lanes : program->width));
    if (own->whole)
        return (program->transform_count ? SHOWN_BYTES : caches->l1_bytes / 2) / bytes;
    const bool shares = sw_step_is_shared(pass->steps) || pass->method == SWDFT_METHOD_SCAN;
    return sw_max(caches->l1_bytes / (shares ? 2 : 4) / bytes,
                  sw_min(caches->l2_bytes / 4 / bytes, shares ? 8 : 4));
}

static void arrange_transform(const sw_program *program, const sw_synthesis *own,
                              sw_transform *transform)
{
    const size_t last = program->pass_count - 1;
    for (sw_pass *pass = transform->passes; pass < transform->passes + last; pass++)
        arrange(pass,
                sw_topology_get()->l1_bytes / 2 /
                    sw_mul(sw_max(pass->window, pass->bins), sw_pass_row_bytes(pass, pass->lanes)),
                pass->lanes);
    sw_pass *pass = &transform->passes[last];
    const bool by_rows = !own->whole && transform != &program->transforms[SW_MOMENTS];
    arrange(pass, last_burst(program, own), by_rows ? program->width : pass->lanes);
}

/* Lanes are neighbours along the first axis. A single pass prefers lines of a batch axis, which
 * need no halos of their own, to stretches. */
static void choose_lanes(sw_program *program, const sw_synthesis *own)
{
    const sw_pass *pass = own->backs[SW_SPECTRA].passes;
    const sw_axis *axes = program->source.axes;
    const size_t forward = program->transform_count ? sw_lane_period(program, pass->axis) : 1;
    program->lane_axis = pass->axis;
    program->lane_period = sw_max(sw_scan_period(pass), forward);
    const size_t stretch =
        sw_round_up(sw_ceil_div(axes[pass->axis].positions, program->width), program->lane_period);
    double best = (double)axes[pass->axis].positions / (double)program->width /
                  (double)(stretch + sw_halo(&axes[pass->axis]));
    for (size_t a = 0; program->pass_count == 1 && a < program->rank; a++) {
        const double filled =
            (double)axes[a].positions / (double)sw_round_up(axes[a].positions, program->width);
        if (a != pass->axis && filled > best) {
            best = filled;
            program->lane_axis = a;
        }
    }
}

static void map_back(const sw_program *program, sw_synthesis *own, size_t t, size_t *end)
{
    sw_transform *back = &own->backs[t];
    size_t p = program->pass_count - 1, lines = own->chunk;
    const sw_pass *pass = &back->passes[p];
    size_t bytes =
        sw_mul(sw_pass_samples(pass, program->tile[pass->axis] + 1), sw_stage_pitch(pass));
    for (; p; bytes = sw_mul(lines, sw_pass_sample_bytes(pass))) {
        back->stages[p] = sw_reserve(end, bytes);
        pass = &back->passes[--p];
        lines = sw_mul(lines, pass->window);
    }
    back->stages[0] = t == SW_SPECTRA ? sw_reserve(end, bytes) : own->backs[SW_SPECTRA].stages[0];
    sw_space_states(program, back, 1, end);
}

static void map_space(sw_program *program, sw_synthesis *own)
{
    const sw_pass *first = own->backs[SW_SPECTRA].passes, *last = first + program->pass_count - 1;
    const bool filter = program->transform_count;
    sw_buffer *buffers = program->buffers;
    sw_patch patch;
    size_t end = 0, columns = 1;
    for (size_t a = 0; a < program->rank; a++) {
        patch.windows.first[a] = 0;
        patch.windows.count[a] = own->most[a];
        columns = sw_mul(
            columns, a == last->axis
                         ? 1
                         : sw_ceil_div(own->most[a], a == program->lane_axis ? program->width : 1));
    }
    for (size_t t = 0; t < program->transform_count; t++) {
        sw_space_stages(program, &program->transforms[t], &end);
        sw_space_states(program, &program->transforms[t], 1, &end);
    }
    for (size_t t = 0; t < own->back_count; t++)
        map_back(program, own, t, &end);
    const size_t plane = sw_patch_shape(&patch, program), height = program->tile[last->axis];
    const size_t burst =
        sw_mul(sw_mul(last->burst, last->bins), sw_pass_row_bytes(last, last->burst_lanes));
    const size_t shown = filter && own->whole ? last->burst * program->width : 0;
    const sw_axis *line = &program->source.axes[first->axis];
    buffers[SW_BUFFER_SPECTRA] = sw_reserve(&end, burst);
    buffers[SW_BUFFER_RESULTS] = sw_reserve(&end, shown ? burst : 0);
    buffers[SW_BUFFER_POSITIONS] = sw_reserve(&end, shown * program->rank * sizeof(size_t));
    buffers[SW_BUFFER_MOMENTS] =
        sw_reserve(&end, filter ? sw_mul(height, sw_moments_stride(program)) : 0);
    buffers[SW_BUFFER_MASKS] =
        sw_reserve(&end, filter ? sw_mul(sw_mul(columns, height), sizeof(uint16_t)) : 0);
    buffers[SW_BUFFER_COVERAGE] =
        sw_reserve(&end, sw_mul(sw_add(sw_mul(own->most[first->axis], line->hop), line->window),
                                2 * sizeof(double)));
    buffers[SW_BUFFER_SUMS] = sw_reserve(&end, sw_mul(plane, own->complex_result ? 2 : 1));
    buffers[SW_BUFFER_WEIGHTS] = sw_reserve(&end, !filter ? 0
                                                  : plane ? sw_mul(plane, 2)
                                                          : own->backs[SW_SPECTRA].stages[0].bytes);
    program->space_bytes = end;
}

/* For tiles with this many windows of their own along each axis: in each lane, for stretches. */
static void set_tile(sw_program *program, sw_synthesis *own, const size_t *sides)
{
    const size_t along = sw_last_pass(program, SW_SPECTRA)->axis;
    for (size_t a = 0; a < program->rank; a++) {
        const sw_axis *axis = &program->source.axes[a];
        const bool stretches = a == along && a == program->lane_axis;
        const size_t side = stretches ? sw_round_up(sides[a], program->lane_period) : sides[a];
        const size_t most = sw_add(sw_mul(side, stretches ? program->width : 1), sw_halo(axis));
        own->most[a] =
            sw_min(a == program->lane_axis && !stretches ? sw_round_up(most, program->width) : most,
                   axis->positions);
        program->tile[a] = a == along ? sw_min(side + sw_halo(axis), axis->positions) : 1;
    }
    map_space(program, own);
}

/* Starts with tiles whose halos cost little, and shrinks the side that can best afford it. */
static void choose_tile(sw_program *program, sw_synthesis *own)
{
    const sw_pass *passes = own->backs[SW_SPECTRA].passes;
    size_t sides[] = SW_UNIT_STEPS;
    for (size_t p = 0; p < program->pass_count; p++) {
        const sw_axis *axis = &program->source.axes[passes[p].axis];
        size_t least = LEAST_WINDOWS;
        if (p + 1 == program->pass_count)
            least = sw_min(sw_topology_get()->l2_bytes / 4 /
                               sw_mul(axis->hop, sw_stage_pitch(&passes[p])),
                           MOST_STRETCH);
        else if (!p)
            least = sw_max(least, 8 * LEAST_WINDOWS / axis->hop);
        sides[passes[p].axis] =
            sw_min(sw_max(sw_max(WINDOWS_PER_HALO * sw_halo(axis), least), 4), axis->positions);
    }
    for (;;) {
        set_tile(program, own, sides);
        size_t best = SIZE_MAX;
        double widest = 1;
        for (size_t a = 0; a < program->rank; a++) {
            const double halos = (double)sides[a] / (double)(sw_halo(&program->source.axes[a]) + 1);
            best = halos > widest ? a : best;
            widest = fmax(widest, halos);
        }
        if (program->space_bytes <= MOST_BYTES || best == SIZE_MAX)
            return;
        const size_t positions = program->source.axes[best].positions;
        const size_t tiles = sw_ceil_div(positions, sides[best] - sw_ceil_div(sides[best], 16));
        sides[best] = sw_ceil_div(positions, tiles);
    }
}

void sw_synthesis_arrange(sw_program *program, sw_synthesis *own)
{
    const sw_pass *passes = own->backs[SW_SPECTRA].passes, *last = passes + program->pass_count - 1;
    for (size_t t = 0; t < program->transform_count; t++)
        arrange_transform(program, own, &program->transforms[t]);
    for (size_t t = 0; t < own->back_count; t++)
        arrange_transform(program, own, &own->backs[t]);
    size_t sample = 2 * program->kernels->vector_bytes;
    for (const sw_pass *pass = passes; pass < last; pass++)
        sample = sw_mul(sample, pass->window);
    own->chunk = sw_max(sw_topology_get()->l1_bytes / 2 / sample, program->pass_count == 2 ? 4 : 1);
    own->window_work = last->steady * (program->transform_count ? 3 : 2) / (double)program->width;
    choose_lanes(program, own);
    choose_tile(program, own);
}
