#include "transform/holes.h"

#include <string.h>

#define DEFAULT_COVERAGE 0.5
#define LEAST_FLAGS (8 * SW_KIB)
#define SPARE_FLAGS ((size_t)16) /* after a line, for whole vectors and words */
#define MOST_LANES 16

/* The test is on the very quotient that the feature reports in double precision. */
static size_t fewest_present(size_t samples, double coverage)
{
    if (coverage <= SWDFT_ANY_COVERAGE)
        return 0;
    size_t low = 0, high = samples;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if ((double)middle / (double)samples >= coverage)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

void sw_holes_measure(sw_program *program, const swdft_desc *desc)
{
    sw_holes *holes = &program->holes;
    const bool may_lack = desc->type <= SWDFT_FLOAT32 && !program->reads_spectra;
    *holes = (sw_holes){may_lack ? desc->missing : SWDFT_MISSING_OMIT, .samples = 1};
    for (size_t i = 0; i < desc->feature_count; i++)
        holes->reported |= desc->features[i].kind == SWDFT_FEATURE_COVERAGE;
    for (size_t a = 0; a < desc->rank; a++)
        holes->samples = sw_mul(holes->samples, desc->window[a]);
    const double coverage = desc->min_coverage != 0 ? desc->min_coverage : DEFAULT_COVERAGE;
    holes->allowed =
        holes->samples - (holes->missing ? fewest_present(holes->samples, coverage) : 0);
    for (size_t i = 0; i < program->source_count; i++)
        program->sources[i].zeroes = holes->missing == SWDFT_MISSING_ZERO;
}

size_t sw_holes_flag_bytes(const sw_program *program)
{
    const size_t window = program->sources->axes[program->pass_axes[0]].window;
    return sw_max(sw_add(sw_mul(window, 2), SPARE_FLAGS), LEAST_FLAGS);
}

/* Samples are flagged along the first pass's axis, which is how they load best. */
typedef struct counter {
    const sw_kernels *kernels;
    const sw_source *input;
    size_t axis, down; /* of the first pass, and of the last */
    char *flags;
    size_t room;  /* for them */
    size_t width; /* between the counts of neighbours along `down` */
} counter;

/* Flags `count` samples of `rows` lines, from the padded indices `at`. The lines follow each other
 * in the input. False if they lie in zero padding, and nothing was written. */
static bool flag_lines(const counter *c, const size_t *at, size_t count, size_t rows, size_t pitch)
{
    const sw_source *input = c->input;
    const sw_axis *axis = &input->axes[c->axis];
    const char *line = input->data;
    for (size_t a = 0; a < input->rank; a++) {
        const ptrdiff_t index = a == c->axis ? 0 : sw_axis_sample(&input->axes[a], at[a]);
        if (index == SW_NO_SAMPLE)
            return false;
        line += index * input->axes[a].stride;
    }
    sw_load load = {
        c->flags,           NULL, 0, rows, pitch, axis->stride, input->axes[c->down].stride,
        .type = input->type};
    for (size_t done = 0; done < count; done += load.count, load.out += load.count) {
        const ptrdiff_t index = sw_axis_sample(axis, at[c->axis] + done);
        load.count = sw_min(sw_max(sw_axis_unbroken(axis, at[c->axis] + done), 1), count - done);
        for (size_t r = 0; index == SW_NO_SAMPLE && r < rows; r++)
            load.out[r * pitch] = 0;
        if (index == SW_NO_SAMPLE)
            continue;
        load.in = line + index * axis->stride;
        c->kernels->flag_missing(&load);
    }
    return true;
}

static uint64_t word_at(const void *bytes)
{
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
    return word;
}

/* Adds eight at a time, as the bytes of a word. A product then gathers those in its top byte, which
 * holds the sum of 31 words. */
static inline size_t sum_flags(const char *flags, size_t count)
{
    static const char ones[16] = {1, 1, 1, 1, 1, 1, 1, 1};
    const uint64_t all = word_at(ones);
    size_t sum = 0;
    for (; count > 248; count -= 248) {
        uint64_t word = 0;
        for (size_t i = 0; i < 31; i++, flags += 8)
            word += word_at(flags);
        sum += (size_t)(word * all >> 56);
    }
    uint64_t word = 0;
    for (; count > 8; count -= 8, flags += 8)
        word += word_at(flags);
    word += word_at(flags) & word_at(ones + 8 - count);
    return sum + (size_t)(word * all >> 56);
}

/* Adds the flags of `count` windows, `apart` samples apart, to sums that lie `stride` apart. */
static void add_windows(const char *flags, size_t window, size_t apart, size_t count, size_t *sums,
                        size_t stride)
{
    size_t sum = sum_flags(flags, window);
    *sums += sum;
    if (apart == 1) {
        for (size_t i = 1; i < count; i++)
            sums[i * stride] += sum += (size_t)(flags[window + i - 1] - flags[i - 1]);
    } else if (2 * apart + 8 < window) {
        for (size_t i = 1; i < count; i++, flags += apart)
            sums[i * stride] += sum += sum_flags(flags + window, apart) - sum_flags(flags, apart);
    } else {
        for (size_t i = 1; i < count; i++)
            sums[i * stride] += sum_flags(flags + i * apart, window);
    }
}

/* How many windows that lie so far apart are flagged at once. */
static size_t windows_together(const counter *c, size_t apart)
{
    const size_t window = c->input->axes[c->axis].window;
    return apart > window + SW_LINE ? 1 : (c->room - SPARE_FLAGS - window) / apart + 1;
}

/* With one pass, a window is a line. `at` is the first sample of the first of `count`. */
static void count_along(const counter *c, size_t *at, size_t count, size_t *counts)
{
    const sw_axis *axis = &c->input->axes[c->axis];
    for (size_t done = 0, part; done < count; done += part, at[c->axis] += part * axis->hop) {
        part = sw_min(windows_together(c, axis->hop), count - done);
        if (flag_lines(c, at, (part - 1) * axis->hop + axis->window, 1, 0))
            add_windows(c->flags, axis->window, axis->hop, part, counts + done * c->width,
                        c->width);
    }
}

/* Goes down the lines of `count` windows in each of some lanes, which lie `apart` samples apart
 * along the lines. A window gets the running total at its end, less that at its start. */
static void count_down(const counter *c, size_t *at, size_t count, size_t lanes, size_t apart,
                       size_t *counts)
{
    const sw_axis *down = &c->input->axes[c->down];
    const size_t window = c->input->axes[c->axis].window, span = (lanes - 1) * apart + window;
    const size_t pitch = span + SPARE_FLAGS, top = at[c->down];
    size_t totals[MOST_LANES] = {0}, begun = 0, ended = 0;
    for (size_t line = 0; ended < count;) {
        line = sw_max(line, ended * down->hop);
        at[c->down] = top + line;
        const size_t last = down->hop > down->window ? ended : count - 1;
        const size_t rows = sw_min(sw_min(last * down->hop + down->window - line, c->room / pitch),
                                   sw_max(sw_axis_unbroken(down, top + line), 1));
        const bool flagged = flag_lines(c, at, span, rows, pitch);
        for (size_t r = 0; r < rows; r++) {
            const bool begins = begun < count && line == begun * down->hop;
            for (size_t l = 0; begins && l < lanes; l++)
                counts[begun * c->width + l] -= totals[l];
            begun += begins;
            if (flagged)
                add_windows(c->flags + r * pitch, window, apart, lanes, totals, 1);
            const bool ends = ++line == ended * down->hop + down->window;
            for (size_t l = 0; ends && l < lanes; l++)
                counts[ended * c->width + l] += totals[l];
            ended += ends;
        }
    }
}

static void count_strip(const counter *c, const sw_strip *strip, size_t *counts)
{
    const sw_axis *axes = c->input->axes;
    const size_t rank = c->input->rank, across = strip->lanes.axis, spacing = strip->lanes.spacing;
    const size_t left = strip->lanes.end - strip->corner[across];
    const size_t width = sw_min(strip->width, sw_ceil_div(left, spacing));
    const size_t apart = sw_mul(spacing, axes[across].hop);
    const size_t together =
        across == c->axis && across != c->down ? sw_min(windows_together(c, apart), MOST_LANES) : 1;
    for (size_t lane = 0; lane < width; lane += together) {
        const size_t count =
            across == c->down ? sw_min(strip->count, left - lane * spacing) : strip->count;
        sw_box planes;
        for (size_t a = 0; a < rank; a++) {
            planes.first[a] = (strip->corner[a] + (a == across ? lane * spacing : 0)) * axes[a].hop;
            planes.count[a] = a == c->axis || a == c->down ? 1 : axes[a].window;
        }
        size_t plane[SWDFT_MAX_RANK], at[SWDFT_MAX_RANK];
        memcpy(plane, planes.first, rank * sizeof *plane);
        do {
            memcpy(at, plane, rank * sizeof *at);
            if (c->axis == c->down)
                count_along(c, at, count, counts + lane);
            else
                count_down(c, at, count, sw_min(together, width - lane), apart, counts + lane);
        } while (sw_box_next(&planes, rank, NULL, plane));
    }
}

/* For bundles that follow each other along another axis than the last pass's. */
static void count_stack(const counter *c, const sw_strip *strip, size_t along, size_t *counts)
{
    size_t corner[SWDFT_MAX_RANK];
    memcpy(corner, strip->corner, sizeof corner);
    for (size_t b = 0; b < strip->count; b++, corner[along]++)
        count_strip(c, &(sw_strip){corner, 1, strip->lanes, strip->width},
                    counts + b * strip->width);
}

const size_t *sw_holes_count_met(const sw_worker *worker, const sw_strip *strip)
{
    const sw_program *program = worker->program;
    const sw_holes *holes = &program->holes;
    const size_t axis = program->pass_axes[0], line = program->sources->axes[axis].window;
    const size_t harmless = holes->reported ? 0 : holes->allowed;
    if (sw_min(*worker->densest, line) * (holes->samples / line) <= harmless)
        return NULL;
    const size_t windows = strip->count * strip->width;
    size_t *counts = (size_t *)sw_worker_buffer(worker, holes->counts);
    assert(program->source_count * windows * sizeof *counts <= holes->counts.bytes);
    memset(counts, 0, program->source_count * windows * sizeof *counts);
    for (size_t i = 0; i < program->source_count; i++) {
        const counter c = {program->kernels,
                           &worker->inputs[i],
                           axis,
                           sw_last_pass(program)->axis,
                           sw_worker_buffer(worker, holes->flags),
                           holes->flags.bytes,
                           strip->width};
        if (program->bundled && program->column_axis != c.down)
            count_stack(&c, strip, program->column_axis, counts + i * windows);
        else
            count_strip(&c, strip, counts + i * windows);
        for (size_t w = 0; i && w < windows; w++)
            counts[w] = sw_max(counts[w], counts[i * windows + w]);
    }
    for (size_t w = 0; w < windows; w++)
        if (counts[w] > harmless)
            return counts;
    return NULL;
}
