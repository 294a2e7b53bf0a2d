#include "rig.h"

#include "extents.h"
#include "random.h"
#include "sandbox.h"

#include <stdlib.h>

#define MOST_WEIGHTS 2048
#define MOST_FREQUENCIES 1024

const char *layout_name(sw_layout layout)
{
    static const char *const names[SW_LAYOUTS] = {"nodes", "bins", "positions"};
    return names[layout];
}

const sw_step_fn *rig_entry(const rig *r)
{
    const sw_step_fn *const steps[SW_LAYOUTS] = {tested->node_steps, tested->bin_steps,
                                                 tested->positions->steps};
    const sw_step_fn *const adjoints[SW_LAYOUTS] = {NULL, tested->bin_adjoints,
                                                    tested->positions->synthesis.adjoints};
    return (r->adjoint ? adjoints : steps)[r->step.layout] + r->step.kind;
}

double rig_trees(const rig *r)
{
    return (double)(weighs(&r->step) ? r->call.windows : output_trees(&r->step, &r->call));
}

static size_t window_of(const sw_step *s)
{
    const bool tapers = s->kind == SW_STEP_TAPERED_LEVEL || s->kind == SW_STEP_TRANSPOSED_LEVEL;
    return tapers ? s->level.samples : s->inputs * (s->kind == SW_STEP_SHORT_FFT ? s->shift : 1);
}

/* The planner fills the tables, for random weights and frequencies. */
static void fill_tables(rig *r)
{
    static const swdft_taper by_reach[SW_MAX_REACH] = {SWDFT_TAPER_HAMMING, SWDFT_TAPER_BLACKMAN,
                                                       SWDFT_TAPER_NUTTALL, SWDFT_TAPER_FLATTOP};
    static double weights[MOST_WEIGHTS], frequencies[MOST_FREQUENCIES];
    sw_step *s = &r->step;
    sw_dft spectrum = {.window = window_of(s),
                       .spacing = 1,
                       .frequencies = frequencies,
                       .bins = s->keep,
                       .taper = SWDFT_TAPER_WEIGHTS,
                       .weights = weights};
    for (size_t j = 0; j < spectrum.window; j++)
        weights[j] = uniform();
    for (size_t k = 0; k < sw_min(s->keep, MOST_FREQUENCIES); k++) {
        const bool opposite = r->tidy ? k % 2 : k && one_in(2);
        frequencies[k] = r->steady ? 0 : opposite ? -frequencies[k - 1] : uniform() / 2;
    }
    if (s->kind == SW_STEP_TAPS)
        spectrum.taper = by_reach[s->taps.reach - 1];
    if (s->kind == SW_STEP_CHIRP)
        spectrum.grid = 101;
    if (s->kind == SW_STEP_SYMMETRIC_MATRIX)
        s->symmetric.frequencies = sw_pair_frequencies(&spectrum, sw_epsilon(tested), NULL);
    if (s->kind == SW_STEP_MATRIX)
        s->matrix.is_whole_pass = true;
    const sw_step_type *type = scans(s) ? &sw_scan_type : sw_type_of(s);
    if (!type->fill(&(sw_builder){&r->pass, &spectrum, &r->arena}, s))
        abort();
}

/* The trees on one side of a call. */
typedef struct side {
    size_t trees, nodes, row; /* the last in bytes */
    size_t margin;            /* in bytes, at both ends of a tree */
    size_t beyond;            /* bytes after the last row that may be touched */
    bool joined;              /* no gaps between rows */
    bool dense;               /* nor between trees */
    bool samples, wraps, lines;
} side;

static size_t with_gap(const rig *r, size_t bytes, bool lines)
{
    return bytes + (r->tidy || one_in(2) ? 0 : between(1, 5) * (lines ? SW_LINE : REAL));
}

static sw_trees take_trees(const rig *r, side s)
{
    sw_trees t = {.pitch = s.joined ? s.row : with_gap(r, s.row, s.lines), .wrap = SIZE_MAX};
    const size_t tree = (s.nodes - 1) * t.pitch + s.row + 2 * s.margin;
    t.stride = s.dense                          ? tree
               : r->tidy && tree >= 8 * SW_LINE ? sw_spread(tree)
                                                : with_gap(r, tree, s.lines);
    if (s.samples)
        t.pitch = t.stride;
    if (s.wraps) {
        s.trees += between(0, 2);
        t.at = between(0, s.trees - 1) * t.stride;
        t.wrap = s.trees * t.stride;
    }
    const size_t bytes = (s.trees - 1) * t.stride + tree + s.beyond;
    t.base = sandbox_take(bytes, s.lines ? SW_LINE : REAL) + s.margin;
    return t;
}

static size_t to_vector_end(size_t bytes)
{
    return sw_round_up(bytes, VECTOR) - bytes;
}

static bool has_joined_rows(const sw_step *s)
{
    return s->layout == SW_LAYOUT_NODES || s->kind == SW_STEP_JOINED_LEVEL;
}

static bool streams(const rig *r)
{
    return r->call.destination == SW_TO_STREAMED && !scans(&r->step) &&
           r->step.kind != SW_STEP_SYMMETRIC_MATRIX && r->step.kind != SW_STEP_MOMENTS;
}

static side input_side(const rig *r)
{
    const sw_step *s = &r->step;
    const bool across_nodes = s->layout == SW_LAYOUT_NODES;
    side in = {input_trees(s, &r->call),
               input_nodes(s),
               r->call.lanes * (s->real ? REAL : COMPLEX),
               sw_step_margin(s) * COMPLEX,
               .joined = has_joined_rows(s),
               .samples = takes_samples(s),
               .wraps = r->in_wraps};
    in.dense = across_nodes && (weighs(s) || s->kind == SW_STEP_TRANSPOSED_LEVEL);
    if (across_nodes && s->kind == SW_STEP_TAPS)
        in.beyond = to_vector_end(s->keep * COMPLEX); /* each tap reads a row of its own */
    else if (s->kind == SW_STEP_MOMENTS)
        in.beyond = to_vector_end(in.row); /* each node is a row of its own */
    else if (!r->in_place && !(across_nodes && in.samples))
        in.beyond = to_vector_end(in.joined ? in.nodes * in.row : in.row);
    return in;
}

static side output_side(const rig *r)
{
    const sw_step *s = &r->step;
    side out = {output_trees(s, &r->call),
                output_nodes(s),
                r->call.lanes * parts_of(output_packing(s, &r->call)) * REAL,
                .joined = has_joined_rows(s),
                .samples = weighs(s) && s->per > 1,
                .wraps = r->out_wraps,
                .lines = streams(r)};
    out.dense = out.samples && out.joined;
    return out;
}

static bool has_whole_lines(const rig *r)
{
    const sw_step *s = &r->step;
    const size_t row = output_side(r).row;
    if (s->kind == SW_STEP_JOINED_LEVEL)
        return s->nodes * row % SW_LINE == 0 && s->keep == s->nodes * s->inputs;
    return (s->layout == SW_LAYOUT_NODES ? s->keep * row : row) % SW_LINE == 0;
}

/* Mirrored steps have real data, so nodes 0 and nodes / 2 are real. */
static bool is_real_node(const sw_step *s, size_t k, size_t nodes)
{
    const bool level = makes_trees(s);
    const bool taps = s->kind == SW_STEP_TAPS && s->taps.edge == SW_EDGE_MIRRORED;
    return ((taps || (level && s->level.mirrored)) && 2 * k % nodes == 0) ||
           (scans(s) && s->scan.real_values);
}

typedef void (*row_fn)(const rig *r, char *row, bool real_node);

static void randomize(const rig *r, char *row, bool real_node)
{
    const packing p = packing_of(r->step.layout, r->step.real);
    for (size_t part = 0; part < parts_of(p); part++) {
        const bool zero = part && real_node;
        for (size_t lane = 0; lane < r->call.lanes; lane++)
            set_real(row, slot_of(p, lane, part), zero ? 0 : r->steady ? 0.7 : uniform());
    }
}

static void level_lanes(const rig *r, char *row, bool real_node)
{
    (void)real_node;
    const packing p = packing_of(r->step.layout, r->step.real);
    for (size_t part = 0; part < parts_of(p); part++)
        for (size_t lane = 1; lane < r->call.lanes; lane++)
            set_real(row, slot_of(p, lane, part), (double)real_at(row, slot_of(p, 0, part)));
}

static size_t saved_parts(const rig *r)
{
    return r->step.scan.compensated ? 2 : 1;
}

static void each_input_row(const rig *r, row_fn visit)
{
    const sw_step *s = &r->step;
    const sw_scan *scan = &r->scan;
    for (size_t t = 0; t < input_trees(&r->step, &r->call); t++)
        for (size_t k = 0; k < input_nodes(&r->step); k++)
            visit(r, node_at(&r->call.in, t, k), is_real_node(s, k, s->nodes));
    for (size_t t = 0; r->adjoint && t < output_trees(s, &r->call); t++)
        for (size_t k = 0; k < output_nodes(s); k++)
            visit(r, node_at(&r->call.out, t, k), is_real_node(s, k, s->inputs * s->nodes));
    rig sums = *r;
    sums.step.real = false;
    for (size_t i = 0; !r->adjoint && r->step.kind == SW_STEP_SCAN && i < saved_parts(r); i++) {
        for (size_t k = 0; k < r->step.keep; k++) {
            if (scan->suffix)
                visit(&sums, scan->suffix + i * scan->bytes + k * scan->pitch, false);
            if (s->scan.middle)
                visit(&sums, scan->middle + k * scan->pitch, false);
            if (scan->reached > r->step.inputs)
                visit(&sums, scan->prefix + i * scan->bytes + k * scan->pitch, false);
        }
    }
}

void rig_level_lanes(const rig *r)
{
    each_input_row(r, level_lanes);
}

static void take_saved_sums(rig *r)
{
    sw_scan *scan = &r->scan;
    scan->pitch = r->step.layout == SW_LAYOUT_NODES
                      ? COMPLEX
                      : with_gap(r, sw_round_up(r->call.lanes * COMPLEX, VECTOR), true);
    scan->bytes = with_gap(r, sw_round_up(r->step.keep * scan->pitch, VECTOR), true);
    const size_t slot = saved_parts(r) * scan->bytes;
    if (r->step.kind == SW_STEP_CHECKPOINTS) {
        r->call.out =
            sw_trees_linear(sandbox_take(r->call.windows * slot, REAL), slot, scan->pitch);
        return;
    }
    scan->prefix = sandbox_take(slot, REAL);
    scan->middle = r->step.scan.middle ? sandbox_take(slot, REAL) : NULL;
    scan->suffix = scan->top < r->step.inputs ? sandbox_take(slot, REAL) : NULL;
}

void rig_build(rig *r, const sw_kernels *kernels)
{
    sw_step *s = &r->step;
    sandbox_open(kernels, r->tidy);
    r->pass = (sw_pass){kernels,    s->layout,       .lanes = r->call.lanes,
                        .steps = s, .step_count = 1, .adjoint = r->adjoint};
    if (is_level(s)) {
        s->level.lanes = r->call.lanes;
        s->level.slides = s->span == 1 && !r->out_wraps && sw_level_can_slide(&r->pass, s);
    }
    fill_tables(r);
    r->call.scan = scans(s) ? &r->scan : NULL;
    if (streams(r) && !has_whole_lines(r))
        r->call.destination = SW_TO_MEMORY;
    r->in_place = r->in_place && sw_step_works_in_place(s) && !streams(r) && !r->call.powers;
    r->call.in = take_trees(r, input_side(r));
    if (s->kind != SW_STEP_CHECKPOINTS)
        r->call.out = r->in_place ? r->call.in : take_trees(r, output_side(r));
    if (scans(s))
        take_saved_sums(r);
    each_input_row(r, randomize);
}

void rig_release(rig *r)
{
    sw_arena_release(&r->arena);
}
