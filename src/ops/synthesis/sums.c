#include "ops/synthesis/sums.h"

#include "ops/synthesis/cut.h"
#include "ops/synthesis/stretches.h"
#include "pass/adjoint.h"
#include "pass/reversed.h"
#include "run/space.h"

#include <string.h>

#define UNWOVEN_TOGETHER 8 /* lines */

static const sw_axis *axis_of_pass(const sw_program *program, size_t p)
{
    return &program->sources->axes[program->pass_axes[p]];
}

/* True if a column finishes most samples of its lines, so that only the rest is worth holding. The
 * sums are then the tails of sw_joining. */
static bool holds_tails(const sw_program *program)
{
    return program->pass_count == 2 && sw_order_of(program) == SW_IN_PHASES &&
           sw_halo(axis_of_pass(program, 0)) < program->width;
}

/* Those along an axis whose samples the sums hold at a time. */
static size_t held_windows(const sw_program *program, const sw_box *windows, size_t a)
{
    const sw_synthesis *own = program->own;
    const size_t lanes = a == program->lane_axis ? program->width : 1;
    if (a != sw_rolling_axis(program))
        return windows->count[a];
    return sw_min(windows->count[a], lanes * (program->pass_count == 1 ? own->block : 1));
}

static size_t held_samples(const sw_program *program, const sw_patch *patch, size_t p)
{
    const size_t a = program->pass_axes[p];
    const sw_axis *axis = &program->sources->axes[a];
    const bool last = p + 1 == program->pass_count;
    if (last && sw_is_stacked(program))
        return axis->window * program->tile[program->column_axis];
    if (last && p)
        return patch->samples.count[a];
    return sw_add(sw_mul(held_windows(program, &patch->windows, a) - 1, axis->hop), axis->window);
}

/* Of one phase, in whole vectors. */
static size_t phase_reals(const sw_program *program, const sw_patch *patch)
{
    const size_t windows = held_windows(program, &patch->windows, program->pass_axes[0]);
    return sw_add(sw_round_up(windows, program->width),
                  sw_round_up(sw_halo(axis_of_pass(program, 0)), program->width));
}

/* Sets the stride along the first pass's axis, and returns the bytes of a line. */
static size_t shape_line(const sw_program *program, const sw_patch *patch, struct sw_sums *sums)
{
    const sw_synthesis *own = program->own;
    const sw_axis *axis = axis_of_pass(program, 0);
    const size_t real = program->kernels->real_bytes, samples = held_samples(program, patch, 0);
    const size_t windows = patch->windows.count[program->pass_axes[0]];
    switch (sw_order_of(program)) {
    case SW_IN_PHASES:
        if (holds_tails(program))
            return sums->parts * axis->hop * sw_halo(axis) * real;
        sums->strides[0] = sw_mul(phase_reals(program, patch), real);
        return sw_spread(sw_mul(sums->strides[0], sums->parts * axis->hop));
    case SW_IN_LANES:
        sums->strides[0] = sums->parts * program->kernels->vector_bytes;
        return sw_mul(samples, sums->strides[0]);
    default:
        /* The last lane of a column adds a whole block, and then the rest of a vector. */
        sums->strides[0] = sums->parts * real;
        return sw_mul(
            sw_add(samples, sw_mul(sw_min(own->block, windows) - 1, axis->hop) + program->width),
            sums->strides[0]);
    }
}

static struct sw_sums shape_sums(const sw_program *program, const sw_patch *patch, size_t parts)
{
    struct sw_sums sums = {.parts = parts};
    sums.bytes = shape_line(program, patch, &sums);
    for (size_t p = 1; p < program->pass_count; p++) {
        sums.strides[p] = sums.bytes;
        sums.bytes = sw_mul(sums.bytes, held_samples(program, patch, p));
    }
    return sums;
}

/* Between those of own->lines. */
static size_t unwoven_stride(const sw_program *program, const sw_patch *patch, size_t parts)
{
    const size_t samples = sw_mul(phase_reals(program, patch), axis_of_pass(program, 0)->hop);
    return sw_spread(sw_add(sw_mul(samples, parts * program->kernels->real_bytes), SW_LINE));
}

void sw_sums_reserve(sw_program *program)
{
    sw_synthesis *own = program->own;
    const size_t parts = program->fed_count || own->complex_result ? 2 : 1;
    sw_patch patch = {0};
    for (size_t a = 0; a < program->rank; a++) {
        patch.windows.count[a] = sw_patch_windows(program, a);
        patch.samples.count[a] = sw_patch_samples(program, a);
    }
    const size_t lines = holds_tails(program) ? own->chunk : UNWOVEN_TOGETHER;
    const bool phases = sw_order_of(program) == SW_IN_PHASES;
    own->lines =
        sw_space_take(program, phases ? sw_mul(lines, unwoven_stride(program, &patch, parts)) : 0);
    own->sums = sw_space_take(program, shape_sums(program, &patch, parts).bytes);
}

void sw_sums_open(sw_patch *patch, size_t parts)
{
    patch->sums = shape_sums(patch->worker->program, patch, parts);
    patch->sums.base = sw_worker_buffer(patch->worker, patch->own->sums);
    assert(patch->sums.bytes <= patch->own->sums.bytes);
    memset(patch->sums.base, 0, patch->sums.bytes);
}

/* ---- Adding ---- */

/* Some samples of the last pass's axis, on their way from a column to the sums. */
typedef struct chunk {
    sw_patch *patch;
    const sw_program *program;
    const sw_column *column;
    size_t adjoint;
    size_t row, rows;    /* of the sums */
    char *sums;          /* of that row */
    const char *bundles; /* the first stage */
    sw_lines_fn *take;
} chunk;

/* Takes the chunk's samples of the last pass, from `first` on, through its early adjoints, and
 * returns what they leave. Unless `adding`, what was in the stage of the first is lost. That of a
 * lone window is not run yet, since it adds straight to the sums. */
static sw_trees run_early_adjoints(const chunk *c, size_t first, bool adding)
{
    size_t p = c->program->pass_count - 1, count = c->rows;
    sw_trees trees = sw_adjoint_cursor(c->patch, c->adjoint, p, 0).in;
    trees.base += first * trees.stride;
    while (p-- > 0) {
        const sw_cursor cursor = sw_adjoint_cursor(c->patch, c->adjoint, p, 0);
        const sw_pass *pass = cursor.pass;
        trees.pitch = sw_pass_sample_bytes(pass);
        if (pass->layout == SW_LAYOUT_NODES)
            break;
        if (!sw_adjoint_sets(pass->steps) && (p || !adding))
            memset(cursor.in.base, 0, count * pass->window * cursor.in.stride);
        sw_adjoint_run(cursor, (sw_call){.out = trees, .windows = count, .lanes = pass->lanes});
        trees = cursor.in;
        count *= pass->window;
    }
    return trees;
}

/* The first window along an early axis, or the only one, whose samples the sums hold. */
static size_t first_held(const chunk *c, size_t a)
{
    return a == sw_rolling_axis(c->program) ? c->column->position[a] : c->patch->windows.first[a];
}

/* For one line of so many samples in the first stage. */
static sw_overlap overlap_of(const chunk *c, size_t samples)
{
    const sw_program *program = c->program;
    const struct sw_sums *sums = &c->patch->sums;
    const size_t a = program->pass_axes[0], hop = program->sources->axes[a].hop;
    const size_t windows = c->column->position[a] - first_held(c, a);
    const bool phases = sw_order_of(program) == SW_IN_PHASES;
    const size_t imaginary = phases ? hop * sums->strides[0] : program->kernels->vector_bytes;
    return (sw_overlap){
        c->sums + windows * (phases ? program->kernels->real_bytes : hop * sums->strides[0]),
        c->bundles,
        .lines = 1,
        samples,
        phases ? hop : samples,
        sums->strides[1],
        sums->strides[0],
        sums->parts == 2 ? imaginary : 0,
        sw_adjoint_pitch(program, c->adjoint, 0)};
}

/* For a lone window, `spectra` are those of its lines. */
static void overlap_chunk(const chunk *c, sw_trees spectra)
{
    const sw_program *program = c->program;
    const size_t last = program->pass_count - 1;
    sw_overlap overlap = overlap_of(c, axis_of_pass(program, 0)->window);
    sw_box box = {.count = SW_UNIT_STEPS};
    sw_grid grid = {.base = overlap.out};
    for (size_t p = 1; p <= last; p++) {
        const size_t a = program->pass_axes[p];
        const sw_axis *axis = &program->sources->axes[a];
        box.first[a] = p == last ? 0 : (c->column->position[a] - first_held(c, a)) * axis->hop;
        box.count[a] = p == last ? c->rows : axis->window;
        grid.stride[a] = c->patch->sums.strides[p];
    }
    overlap.lines = box.count[program->pass_axes[1]];
    box.count[program->pass_axes[1]] = 1;
    sw_box at = box;
    sw_cursor lone = sw_adjoint_cursor(c->patch, c->adjoint, 0, 0);
    do {
        lone.in.base = overlap.out = sw_grid_at(&grid, program->rank, at.first);
        if (program->width == 1) {
            sw_reversed_add(&lone, &(sw_call){.out = spectra, .windows = overlap.lines},
                            overlap.line_stride);
            spectra.base += overlap.lines * spectra.stride;
        } else {
            program->kernels->positions->synthesis.overlap(&overlap);
            overlap.bundles += overlap.lines * overlap.window * overlap.pitch;
        }
    } while (sw_box_next(&box, program->rank, NULL, at.first));
}

/* With one pass, all terms have been added in its stage. */
static void add_blocks(const chunk *c, size_t samples)
{
    const sw_program *program = c->program;
    const sw_synthesis_kernels *kernels = &program->kernels->positions->synthesis;
    const sw_overlap overlap = overlap_of(c, samples);
    if (program->width == 1) {
        program->kernels->add_reals(&(sw_summands){overlap.out, overlap.bundles,
                                                   .count = samples * c->patch->sums.parts, 1});
        return;
    }
    if (sw_order_of(program) == SW_IN_LANES) {
        kernels->overlap(&overlap);
        return;
    }
    if (c->patch->own->stretches) {
        sw_stretches_add(c->patch, c->column, &overlap);
        return;
    }
    const sw_lanes *lanes = &c->patch->worker->lanes;
    const size_t apart = lanes->spacing * axis_of_pass(program, 0)->hop * overlap.phase_stride;
    kernels->unweave(&(sw_unweave){overlap.out, overlap.bundles, samples, overlap.pitch,
                                   overlap.imaginary, apart, 1,
                                   .added = sw_ceil_div(c->column->breadth, lanes->spacing)});
}

/* ---- Finishing ---- */

static bool is_last_place(const chunk *c)
{
    const size_t a = sw_rolling_axis(c->program);
    return c->column->breadth == sw_box_left(&c->patch->windows, a, c->column->position);
}

/* The patch's samples that the chunk has finished, and for each pass how many of the sums lie
 * before them. False if there are none. */
static bool find_finished(const chunk *c, sw_box *box, size_t *before)
{
    const sw_program *program = c->program;
    const sw_box *windows = &c->patch->windows;
    *box = c->patch->samples;
    for (size_t p = 0; p < program->pass_count; p++) {
        const size_t a = program->pass_axes[p];
        const sw_axis *axis = &program->sources->axes[a];
        if (p && p + 1 == program->pass_count) {
            box->first[a] += c->row;
            box->count[a] = c->rows;
            continue;
        }
        const size_t start = first_held(c, a) * axis->hop, own = box->first[a] + axis->before;
        const size_t end =
            a == sw_rolling_axis(program) && !is_last_place(c)
                ? start + c->column->breadth * axis->hop
                : (windows->first[a] + windows->count[a] - 1) * axis->hop + axis->window;
        const size_t low = sw_max(start, own), high = sw_min(end, own + box->count[a]);
        if (low >= high)
            return false;
        box->first[a] = low - axis->before;
        box->count[a] = high - low;
        before[p] = low - start;
    }
    return true;
}

/* Points `lines` at its samples in own->lines, where it puts them in order. */
static void unweave(const chunk *c, sw_lines *lines, size_t before)
{
    const sw_program *program = c->program;
    const struct sw_sums *sums = &c->patch->sums;
    const size_t hop = axis_of_pass(program, 0)->hop;
    const size_t sample = sums->parts * program->kernels->real_bytes;
    const size_t stride = unwoven_stride(program, c->patch, sums->parts);
    char *const out = sw_worker_buffer(c->patch->worker, c->patch->own->lines);
    sw_unweave u = {out,
                    lines->sums,
                    hop,
                    sums->strides[0],
                    sums->parts == 2 ? hop * sums->strides[0] : 0,
                    hop * sample,
                    .blocks = sw_ceil_div(before + lines->count, hop * program->width)};
    for (size_t l = 0; l < lines->lines; l++, u.in += lines->line_stride, u.out += stride)
        program->kernels->positions->synthesis.unweave(&u);
    lines->sums = out + before * sample;
    lines->line_stride = stride;
}

/* The box lies `before` samples into the sums from `sums` on. */
static void hand_over(const chunk *c, const sw_box *box, const size_t *before, const char *sums,
                      size_t lanes)
{
    const sw_program *program = c->program;
    const size_t *strides = c->patch->sums.strides, a = program->pass_axes[0];
    const size_t down = program->pass_axes[program->pass_count > 1];
    const bool phases = sw_order_of(program) == SW_IN_PHASES;
    const bool woven = phases && axis_of_pass(program, 0)->hop * c->patch->sums.parts > 1;
    size_t step[SWDFT_MAX_RANK];
    sw_lines lines = {.count = box->count[a], .lanes = lanes};
    memcpy(lines.first, box->first, sizeof lines.first);
    memcpy(step, box->count, sizeof step);
    for (size_t p = 1; p < program->pass_count; p++)
        step[program->pass_axes[p]] = p > 1 ? 1 : woven ? UNWOVEN_TOGETHER : box->count[down];
    do {
        lines.lines = down == a ? 1 : sw_min(step[down], sw_box_left(box, down, lines.first));
        lines.line_stride = strides[1];
        lines.sums = sums;
        for (size_t p = 1; p < program->pass_count; p++) {
            const size_t b = program->pass_axes[p];
            lines.sums += (before[p] + lines.first[b] - box->first[b]) * strides[p];
        }
        if (woven)
            unweave(c, &lines, before[0]);
        else
            lines.sums += before[0] * (phases ? program->kernels->real_bytes : strides[0]);
        c->take(c->patch, &lines);
    } while (sw_box_next(box, program->rank, step, lines.first));
}

/* Moves the sums that later windows add to up to the start, and clears those after them. */
static void roll(const chunk *c)
{
    const sw_program *program = c->program;
    const size_t *strides = c->patch->sums.strides, p = sw_max(program->pass_count, 2) - 2;
    const sw_axis *axis = axis_of_pass(program, p);
    size_t runs = 1, kept = (axis->window - axis->hop) * strides[p];
    size_t moved = c->column->breadth * axis->hop * strides[p];
    if (!p && sw_order_of(program) == SW_IN_PHASES) {
        runs = c->patch->sums.parts * axis->hop;
        moved = program->kernels->vector_bytes;
        kept = strides[0] - moved;
    }
    for (size_t row = 0; row < c->rows; row++) {
        char *at = c->sums + row * strides[p + 1];
        for (size_t run = 0; run < runs; run++, at += strides[0]) {
            memmove(at, at + moved, kept);
            memset(at + kept, 0, moved);
        }
    }
}

static void finish(const chunk *c)
{
    const size_t across = c->program->lane_axis;
    const size_t lanes = across == c->program->pass_axes[0] ? 0 : c->patch->samples.count[across];
    size_t before[SWDFT_MAX_RANK] = {0};
    sw_box box;
    if (find_finished(c, &box, before))
        hand_over(c, &box, before, c->sums, lanes);
    if (!is_last_place(c))
        roll(c);
}

/* Each bundle of a stack is whole items. */
static void finish_stack(chunk c)
{
    const sw_program *program = c.program;
    const size_t across = program->lane_axis, last = program->pass_count - 1;
    const size_t bundles = c.column->count, items = c.patch->samples.count[across];
    size_t before[SWDFT_MAX_RANK] = {0};
    sw_box box = c.patch->samples;
    for (size_t p = 0; p <= last; p++)
        before[p] = box.first[program->pass_axes[p]];
    c.sums = c.patch->sums.base;
    for (size_t b = 0; b < bundles; b++, box.first[across]++) {
        hand_over(&c, &box, before, c.sums, sw_ceil_div(items - b, bundles));
        c.sums += axis_of_pass(program, last)->window * c.patch->sums.strides[last];
    }
}

/* Adds and finishes a chunk where the sums are only tails. */
static void join_chunk(const chunk *c)
{
    const sw_program *program = c->program;
    const sw_axis *axis = axis_of_pass(program, 0);
    const size_t parts = c->patch->sums.parts, sample = parts * program->kernels->real_bytes;
    sw_joining joining = {sw_worker_buffer(c->patch->worker, c->patch->own->lines),
                          c->sums,
                          c->bundles,
                          c->rows,
                          axis->window,
                          axis->hop,
                          parts,
                          unwoven_stride(program, c->patch, parts),
                          sw_adjoint_pitch(program, c->adjoint, 0)};
    sw_lines lines = {.lines = c->rows, .sums = joining.out, joining.line_stride};
    program->kernels->positions->synthesis.join(&joining);
    if (is_last_place(c) && sw_halo(axis)) {
        joining.out += program->width * axis->hop * sample;
        joining.bundles = NULL;
        program->kernels->positions->synthesis.join(&joining);
    }
    size_t before[SWDFT_MAX_RANK] = {0};
    sw_box box;
    if (!find_finished(c, &box, before))
        return;
    memcpy(lines.first, box.first, sizeof lines.first);
    lines.count = box.count[program->pass_axes[0]];
    lines.sums += before[0] * sample;
    c->take(c->patch, &lines);
}

void sw_sums_add(sw_patch *patch, const sw_column *column, size_t low, size_t high,
                 sw_lines_fn *take)
{
    const sw_program *program = patch->worker->program;
    const size_t last = program->pass_count - 1;
    const sw_pass *pass = &patch->own->adjoints->passes[last];
    const bool stacked = sw_is_stacked(program), tails = holds_tails(program);
    const size_t samples =
        column->ends ? sw_pass_samples(pass, column->count) : column->count * pass->hop;
    chunk c = {patch,
               program,
               column,
               low,
               .rows = 1,
               patch->sums.base,
               sw_worker_buffer(patch->worker, patch->own->adjoints->stages[0]),
               take};
    if (!last) {
        add_blocks(&c, samples);
        if (stacked)
            finish_stack(c);
        else
            finish(&c);
        return;
    }
    /* The samples of the halo along the last pass's axis go no further. */
    const size_t top = column->position[pass->axis] * pass->hop;
    const size_t own =
        stacked ? 0 : patch->samples.first[pass->axis] + axis_of_pass(program, last)->before;
    const size_t end =
        stacked ? samples : sw_min(top + samples, own + patch->samples.count[pass->axis]);
    for (size_t first = sw_max(top, own); first < end; first += c.rows) {
        c.row = first - own;
        c.rows = sw_min(patch->own->chunk, end - first);
        c.sums = patch->sums.base + c.row * patch->sums.strides[last];
        for (c.adjoint = low; c.adjoint < high; c.adjoint++) {
            const sw_trees left = run_early_adjoints(&c, first - top, c.adjoint > low);
            if (program->width == 1)
                overlap_chunk(&c, left);
        }
        c.adjoint = low;
        if (tails)
            join_chunk(&c);
        else if (program->width > 1)
            overlap_chunk(&c, (sw_trees){0});
        if (!tails && !stacked && column->closes)
            finish(&c);
    }
    if (stacked)
        finish_stack(c);
}
