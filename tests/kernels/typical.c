#include "typical.h"

#include "extents.h"
#include "random.h"

#include <stdio.h>

#define OUTPUT_BYTES (10 * SW_KIB)

static const size_t radices[] = {2, 3, 4, 5, 7, 8, 11, 13, 17};

rig plain_rig(sw_step_kind kind, sw_layout layout, size_t inputs, size_t nodes, size_t lanes)
{
    return (rig){.step = {kind, layout, .inputs = inputs, .shift = 1, .nodes = nodes,
                          .keep = inputs * nodes, .span = 1, .per = 1, .per_in = 1},
                 .call = {.windows = 1, .lanes = lanes}};
}

static job *add(job_list *list, rig r, const char *name, size_t number, const char *variant)
{
    const sw_step *s = &r.step;
    const size_t bytes = s->per * output_nodes(s) * r.call.lanes * 2 * list->kernels->real_bytes;
    r.call.windows = sw_min(sw_max(OUTPUT_BYTES / bytes, 4), SW_MAX_BURST);
    if (scans(s))
        r.call.windows = s->kind == SW_STEP_SCAN ? SW_SCAN_SEGMENT : 1;
    job j = {.rig = r};
    snprintf(j.name, sizeof j.name, "%s %s %zu%s%s", layout_name(s->layout), name, number,
             *variant ? " " : "", variant);
    return jobs_add(list, j);
}

/* Trees that windows share, which do not slide. */
static rig early(rig r)
{
    r.step.span = r.step.shift = 2;
    return r;
}

static rig rotated(rig r)
{
    r.step.level.rotation = 1;
    return r;
}

static rig mirrored(rig r)
{
    r.step.level.mirrored = true;
    r.step.keep = r.step.keep / 2 + 1;
    return r;
}

static rig of_reals(rig r)
{
    r.step.real = true;
    return r;
}

static rig to_powers(rig r)
{
    r.call.powers = true;
    return r;
}

static rig keeping(rig r, size_t keep)
{
    r.step.keep = keep;
    return r;
}

/* A first level of which each window has trees of its own. */
static rig tapered(rig r, size_t trees)
{
    r.step.span = r.step.per = r.step.shift = trees;
    r.step.level.samples = trees * r.step.inputs * (r.step.real && r.call.lanes == 1 ? 2 : 1);
    return r;
}

static void add_levels(job_list *list, sw_layout layout, size_t radix)
{
    const size_t width = sw_width(list->kernels, layout);
    /* Position lanes have rows of one bundle in their first pass, and longer ones after it. */
    const size_t lanes = (layout == SW_LAYOUT_BINS ? 8 : 4) * width;
    const rig first = plain_rig(SW_STEP_LEVEL, layout, radix, 1, lanes);
    const rig later = plain_rig(SW_STEP_LEVEL, layout, radix, 2, lanes);
    const rig narrow = plain_rig(SW_STEP_LEVEL, layout, radix, 2, width);
    add(list, early(first), "level", radix, "unit")->variant = UNIT;
    add(list, early(rotated(later)), "level", radix, "twiddled")->variant = TWIDDLED;
    add(list, early(narrow), "level", radix, "one vector");
    add(list, tapered(plain_rig(SW_STEP_TAPERED_LEVEL, layout, radix, 1, lanes), 2),
        "tapered level", radix, "");
    if (radix != 4 && radix != 8)
        return;
    if (sw_level_can_slide(&(sw_pass){list->kernels, layout, .lanes = lanes}, &narrow.step)) {
        const rig last =
            plain_rig(SW_STEP_LEVEL, layout, radix, 1, (layout == SW_LAYOUT_BINS ? 2 : 1) * width);
        add(list, rotated(last), "level", radix, "sliding")->variant = SLIDING;
        add(list, last, "level", radix, "sliding unit");
        add(list, plain_rig(SW_STEP_LEVEL, layout, radix, 4, width), "level", radix,
            "sliding, 4 nodes");
    }
    if (layout != SW_LAYOUT_POSITIONS)
        return;
    const rig late = plain_rig(SW_STEP_LEVEL, layout, radix, 4, width);
    add(list, early(mirrored(late)), "level", radix, "mirrored");
    add(list, early(of_reals(mirrored(first))), "level", radix, "real");
    add(list, to_powers(late), "level", radix, "last, powers");
}

static void add_joined_levels(job_list *list, size_t radix)
{
    const size_t width = sw_width(list->kernels, SW_LAYOUT_NODES);
    const rig joined = plain_rig(SW_STEP_JOINED_LEVEL, SW_LAYOUT_NODES, radix, 4 * width, 1);
    const rig ragged = plain_rig(SW_STEP_JOINED_LEVEL, SW_LAYOUT_BINS, radix, 4, width + 1);
    add(list, early(joined), "joined level", radix, "");
    add(list, early(plain_rig(SW_STEP_JOINED_LEVEL, SW_LAYOUT_NODES, radix, width, 1)),
        "joined level", radix, "one vector");
    if (radix != 4 && radix != 8)
        return;
    add(list, early(mirrored(joined)), "joined level", radix, "mirrored");
    add(list, joined, "joined level", radix, "sliding");
    add(list, mirrored(joined), "joined level", radix, "sliding mirrored");
    add(list, keeping(joined, joined.step.keep - width - 1), "joined level", radix,
        "sliding pruned");
    add(list, ragged, "joined level", radix, "sliding");
    const rig transposed = plain_rig(SW_STEP_TRANSPOSED_LEVEL, SW_LAYOUT_NODES, radix, 1, 1);
    if (radix >= width) {
        add(list, early(transposed), "transposed level", radix, "");
        add(list, tapered(transposed, 8), "transposed level", radix, "tapered");
        add(list, tapered(of_reals(transposed), 8), "transposed level", radix, "tapered real");
    }
}

static void add_matrices(job_list *list)
{
    static const size_t terms[] = {2, 3, 4, 5, 6, 7, 8, 16, 32};
    for (size_t i = 0; i < COUNT(terms); i++) {
        const rig matrix = plain_rig(SW_STEP_MATRIX, SW_LAYOUT_NODES, terms[i], 1, 1);
        add(list, matrix, "matrix", terms[i], "");
        add(list, of_reals(matrix), "matrix", terms[i], "real");
    }
}

/* The steps that every layout has. */
static void add_common(job_list *list, sw_layout layout)
{
    const size_t width = sw_width(list->kernels, layout);
    const size_t lanes = layout == SW_LAYOUT_NODES  ? 1
                         : layout == SW_LAYOUT_BINS ? 4 * width
                                                    : 2 * width;
    const size_t nodes = layout == SW_LAYOUT_NODES ? 128 : 16;
    rig r = plain_rig(SW_STEP_TAPER, layout, nodes, 1, lanes);
    r.step.span = r.step.per = nodes;
    add(list, r, "taper", nodes, "");
    r.step.kind = SW_STEP_CHIRP;
    add(list, r, "chirp", nodes, "");

    r = plain_rig(SW_STEP_TAPS, layout, 1, nodes, lanes);
    r.step.taps.apart = 1;
    for (r.step.taps.reach = 1; r.step.taps.reach <= SW_MAX_REACH; r.step.taps.reach++)
        add(list, r, "taps", r.step.taps.reach, "");

    for (size_t given = 1; given <= 2; given++)
        add(list, early(keeping(plain_rig(SW_STEP_MOMENTS, layout, 4, given, lanes), 2)), "moments",
            4, given == 1 ? "first" : "");

    /* A segment in the middle of a block, which resumes both sums. */
    r = keeping(plain_rig(SW_STEP_SCAN, layout, 128, 1, lanes),
                layout == SW_LAYOUT_NODES ? 4 * width : 4);
    for (size_t hop = 1; hop <= 4; hop *= 4) {
        r.step.per_in = hop;
        r.scan = (sw_scan){.first = 32, .top = 32 + SW_SCAN_SEGMENT * hop, .reached = 160 - hop};
        r.step.scan.compensated = true;
        add(list, r, "scan, hop", hop, "compensated");
        r.step.scan.compensated = false;
        add(list, r, "scan, hop", hop, "");
    }
    r.step.kind = SW_STEP_CHECKPOINTS;
    r.step.per_in *= SW_SCAN_SEGMENT;
    add(list, r, "checkpoints", r.step.inputs, "");

    for (size_t n = 15; layout != SW_LAYOUT_NODES && n < 64; n = 2 * n + 1) {
        r = plain_rig(SW_STEP_SYMMETRIC_MATRIX, layout, n, 1, lanes);
        add(list, r, "symmetric matrix", n, "");
        add(list, keeping(r, 4), "symmetric matrix", n, "4 bins");
    }
}

static rig adjoint(rig r)
{
    r.adjoint = true;
    return r;
}

static void add_adjoints(job_list *list)
{
    const sw_layout layout = SW_LAYOUT_POSITIONS;
    const size_t width = sw_width(list->kernels, layout);
    for (size_t i = 0; i < COUNT(radices); i++) {
        const size_t radix = radices[i];
        const rig first = adjoint(plain_rig(SW_STEP_LEVEL, layout, radix, 1, 4 * width));
        rig late = adjoint(plain_rig(SW_STEP_LEVEL, layout, radix, 4, width));
        add(list, early(first), "adjoint level", radix, "unit");
        add(list, early(late), "adjoint level", radix, "twiddled");
        add(list, late, "adjoint level", radix, "last");
        late.step.per_in = radix;
        add(list, late, "adjoint level", radix, "setting");
        add(list, tapered(adjoint(plain_rig(SW_STEP_TAPERED_LEVEL, layout, radix, 1, width)), 2),
            "adjoint tapered level", radix, "");
    }
    rig r = adjoint(plain_rig(SW_STEP_SYMMETRIC_MATRIX, layout, 31, 1, 2 * width));
    add(list, r, "adjoint symmetric matrix", 31, "");
    r.step.kind = SW_STEP_SCAN;
    add(list, keeping(r, 4), "adjoint scan", 31, "");
    r.step.span = r.step.per = r.step.keep;
    r.step.kind = SW_STEP_TAPER;
    add(list, r, "adjoint taper", 31, "");
    r.step.kind = SW_STEP_CHIRP;
    add(list, r, "adjoint chirp", 31, "");
}

void add_typical_steps(job_list *list)
{
    for (size_t i = 0; i < COUNT(radices); i++)
        add_joined_levels(list, radices[i]);
    add_matrices(list);
    add(list, keeping(plain_rig(SW_STEP_UNPAIR, SW_LAYOUT_NODES, 1, 128, 1), 129), "unpair", 128,
        "");
    for (sw_layout layout = 0; layout < SW_LAYOUTS; layout++) {
        for (size_t i = 0; layout != SW_LAYOUT_NODES && i < COUNT(radices); i++)
            add_levels(list, layout, radices[i]);
        add_common(list, layout);
    }
    add_adjoints(list);
}
