/* Each contest is two lists of steps that do the same work. Their jobs have the contest's name, and
 * their side as the variant. */
#include "random.h"
#include "reports.h"
#include "typical.h"

#include <stdio.h>
#include <string.h>

enum { SPECIAL, GENERAL };

typedef struct contest {
    job_list list;
    const char *pattern;
    char name[64];
    size_t windows;
} contest;

#define START(c, count, ...)                                                                       \
    ((c)->windows = (count), snprintf((c)->name, sizeof(c)->name, __VA_ARGS__))

static void enter(contest *c, unsigned side, rig r)
{
    if (!strstr(c->name, c->pattern))
        return;
    r.call.windows = c->windows;
    job *j = jobs_add(&c->list, (job){.variant = side, .rig = r});
    memcpy(j->name, c->name, sizeof j->name);
}

/* With `trees` for each window alone. */
static rig direct(rig r, size_t trees, size_t per_in)
{
    r.step.span = r.step.per = r.step.shift = trees;
    r.step.per_in = per_in;
    return r;
}

static void transposed_or_matrix(contest *c, size_t radix)
{
    rig r[2] = {plain_rig(SW_STEP_TRANSPOSED_LEVEL, SW_LAYOUT_NODES, radix, 1, 1),
                plain_rig(SW_STEP_MATRIX, SW_LAYOUT_NODES, radix, 1, 1)};
    START(c, SW_MAX_BURST, "transposed level %zu / matrix, hop 1", radix);
    for (unsigned side = SPECIAL; side <= GENERAL; side++) {
        r[side].step.span = r[side].step.shift = 8;
        enter(c, side, r[side]);
    }
    START(c, 8, "transposed level %zu / matrix, direct", radix);
    for (unsigned side = SPECIAL; side <= GENERAL; side++)
        enter(c, side, direct(r[side], 16, 4 * radix));
}

static void joined_or_plain(contest *c, size_t radix, size_t lanes)
{
    START(c, 8, "joined level %zu / level, %zu lanes", radix, lanes);
    enter(c, SPECIAL, plain_rig(SW_STEP_JOINED_LEVEL, SW_LAYOUT_BINS, radix, 4, lanes));
    enter(c, GENERAL, plain_rig(SW_STEP_LEVEL, SW_LAYOUT_BINS, radix, 4, lanes));
}

/* The levels of radix 4 that take trees of `nodes` to a transform of `length`. */
static void enter_levels(contest *c, unsigned side, size_t nodes, size_t length, bool half)
{
    for (; nodes < length; nodes *= 4) {
        rig r = direct(plain_rig(SW_STEP_JOINED_LEVEL, SW_LAYOUT_NODES, 4, nodes, 1),
                       length / nodes / 4, length / nodes);
        r.step.level.mirrored = half && nodes >= 3 * sw_width(c->list.kernels, SW_LAYOUT_NODES);
        r.step.keep = r.step.level.mirrored ? 2 * nodes + 1 : 4 * nodes;
        enter(c, side, r);
    }
}

/* For n a power of 4. The matrix has `terms`. */
static void paired_or_mirrored(contest *c, size_t n, size_t terms)
{
    START(c, sw_max(1024 / n, 1), "paired fft %zu / matrix %zu and mirrored levels", n, terms);
    rig r = direct(plain_rig(SW_STEP_TRANSPOSED_LEVEL, SW_LAYOUT_NODES, 8, 1, 1), n / 16, n / 2);
    r.step.real = true;
    enter(c, SPECIAL, r);
    enter_levels(c, SPECIAL, 8, n / 2, false);
    r = plain_rig(SW_STEP_UNPAIR, SW_LAYOUT_NODES, 1, n / 2, 1);
    r.step.keep++;
    enter(c, SPECIAL, r);
    r = direct(plain_rig(SW_STEP_MATRIX, SW_LAYOUT_NODES, terms, 1, 1), n / terms, n / 2);
    r.step.real = true;
    enter(c, GENERAL, r);
    enter_levels(c, GENERAL, terms, n, true);
}

static void tapered_or_taper(contest *c, sw_layout layout, size_t radix)
{
    const size_t n = 4 * radix, lanes = 2 * sw_width(c->list.kernels, layout);
    START(c, 4, "%s tapered level %zu / taper and level", layout_name(layout), radix);
    rig r = direct(plain_rig(SW_STEP_TAPERED_LEVEL, layout, radix, 1, lanes), 4, 1);
    r.step.level.samples = n;
    enter(c, SPECIAL, r);
    r = plain_rig(SW_STEP_TAPER, layout, n, 1, lanes);
    r.step.span = r.step.per = n;
    enter(c, GENERAL, r);
    enter(c, GENERAL, direct(plain_rig(SW_STEP_LEVEL, layout, radix, 1, lanes), 4, n));
}

static void enter_all(contest *c)
{
    const size_t width = sw_width(c->list.kernels, SW_LAYOUT_BINS);
    for (size_t radix = sw_max(width, 4); radix <= 8; radix *= 2)
        transposed_or_matrix(c, radix);
    for (size_t radix = 4; width > 1 && radix <= 5; radix++)
        for (size_t lanes = 1; lanes < 17 * width; lanes = lanes == 1 ? width + 1 : 4 * lanes - 3)
            joined_or_plain(c, radix, lanes);
    for (size_t n = 64; n <= 1024; n *= 4)
        for (size_t terms = 4; terms <= 16; terms *= 4)
            paired_or_mirrored(c, n, terms);
    for (size_t radix = 4; radix <= 8; radix *= 2) {
        tapered_or_taper(c, SW_LAYOUT_BINS, radix);
        tapered_or_taper(c, SW_LAYOUT_POSITIONS, radix);
    }
}

void report_alternatives(const sw_kernels *kernels, const char *pattern, size_t rounds)
{
    contest c = {.list = {.kernels = kernels}, .pattern = pattern};
    enter_all(&c);
    jobs_time(&c.list, rounds);
    printf("%-52s %10s %10s %6s\n", "special / general", "special ns", "general ns", "gain");
    double seconds[2] = {0, 0};
    for (size_t i = 0; i < c.list.count; i++) {
        const job *j = &c.list.jobs[i];
        seconds[j->variant] += j->seconds;
        if (i + 1 < c.list.count && !strcmp(j->name, j[1].name))
            continue;
        printf("%-52s %10.0f %10.0f %6.2f\n", j->name, seconds[SPECIAL] * 1e9,
               seconds[GENERAL] * 1e9, seconds[GENERAL] / seconds[SPECIAL]);
        seconds[SPECIAL] = seconds[GENERAL] = 0;
    }
    printf("\n");
    jobs_release(&c.list);
}
