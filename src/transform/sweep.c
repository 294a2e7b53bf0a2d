#include "transform/sweep.h"

#include "pass/abreast.h"
#include "pass/cursor.h"
#include "platform/progress.h"
#include "transform/holes.h"

#include <math.h>
#include <string.h>

/* After a column that skipped less than an eighth of its rows, so many go without bounds. */
#define UNBOUNDED_COLUMNS 7

enum {
    NEEDS_DC = 2 * SW_NEEDS_VALUES, /* the value of bin 0 */
    NEEDS_TREND = 2 * NEEDS_DC      /* the values, but only to subtract the trend */
};

bool sw_rows_need_all(sw_program *program, unsigned needs, sw_arena *arena)
{
    sw_rows *rows = &program->rows;
    rows->count = sw_last_pass(program)->lanes / program->width;
    unsigned char *all = sw_arena_take(arena, rows->count, sizeof *all);
    return all && (rows->needs = memset(all, (int)needs, rows->count));
}

void sw_sweep_open(sw_sweep *s, sw_worker *worker, const sw_feed *feeds, const size_t *corner,
                   size_t count)
{
    const sw_program *program = worker->program;
    assert(program->bundled && program->fed_count);
    s->worker = worker;
    s->pass = sw_last_pass(program);
    s->count = 0;
    s->lasting = program->rows.kept || feeds->states.base;
    s->ahead = feeds->ahead;
    s->row_work =
        (s->pass->steady + s->pass->restart / (double)count) / (double)program->rows.count;
    memcpy(s->position, corner, sizeof s->position);
    for (size_t t = 0; t < program->fed_count; t++)
        s->cursors[t] = sw_feed_cursor(worker, feeds, t, corner);
    s->missing = sw_holes_count(worker, &(sw_strip){corner, count, worker->lanes, program->width});
    s->skips = program->rows.bounds.planned && !feeds->from && !feeds->states.base;
    if (s->skips && worker->unbounded) {
        worker->unbounded--;
        s->skips = false;
    }
    if (!s->skips)
        return;
    s->offered = s->computed = 0;
    sw_bounds_open(&s->bounds, worker, &s->cursors->in, count);
    memset(sw_worker_buffer(worker, program->rows.bounds.visits), 0,
           program->rows.bounds.visits.bytes);
}

void sw_sweep_next(sw_sweep *s, size_t left)
{
    const sw_program *program = s->worker->program;
    const sw_lanes *lanes = &s->worker->lanes;
    assert(s->lasting || !s->count);
    for (size_t t = 0; t < program->fed_count; t++)
        sw_cursor_move(&s->cursors[t], s->count);
    s->position[program->column_axis] += s->count;
    s->missing = s->missing ? s->missing + s->count * program->width : NULL;
    s->count = program->rows.kept ? sw_min(left, sw_cursor_room(s->cursors)) : left;
    const size_t positions = lanes->end - s->position[lanes->axis];
    s->lanes = sw_ceil_div(positions, lanes->spacing);
    s->last_count = lanes->axis == program->column_axis
                        ? sw_min(positions - (s->lanes - 1) * lanes->spacing, s->count)
                        : s->count;
}

void sw_sweep_coverage(const sw_sweep *s, char *plane)
{
    const sw_program *program = s->worker->program;
    const size_t samples = program->holes.samples, width = program->width;
    assert(program->holes.reported);
    for (size_t b = 0; b < s->count; b++, plane += program->kernels->vector_bytes)
        for (size_t l = 0; l < width; l++)
            sw_real_set(program->kernels, plane, l,
                        s->missing && s->missing[b * width + l]
                            ? (double)(samples - s->missing[b * width + l]) / (double)samples
                            : 1);
}

/* Makes a number NaN for each sparse window in `count` bundles from `first` on. */
static void spoil(const sw_sweep *s, size_t first, size_t count, char *numbers, size_t stride)
{
    const sw_program *program = s->worker->program;
    const size_t allowed = program->holes.allowed, width = program->width;
    const size_t *missing = s->missing + first * width;
    for (size_t b = 0; b < count; b++, numbers += stride, missing += width)
        for (size_t l = 0; l < width; l++)
            if (missing[l] > allowed)
                sw_real_set(program->kernels, numbers, l, NAN);
}

static char *moments_of(const sw_sweep *s, size_t spectra)
{
    return sw_worker_buffer(s->worker, s->worker->program->transforms[spectra + SW_MOMENTS].values);
}

static char *pedestals_of(const sw_sweep *s, size_t spectra, size_t bundle)
{
    return sw_sweep_pedestals(s, bundle) +
           s->worker->program->transforms[spectra].source * s->pass->kernels->vector_bytes;
}

static void find_moments(const sw_sweep *s, size_t spectra)
{
    const sw_program *program = s->worker->program;
    const sw_trend *trend = &program->trend;
    sw_cursor cursor = s->cursors[spectra + SW_MOMENTS];
    const size_t pitch = sw_pass_row_bytes(cursor.pass, cursor.pass->lanes);
    sw_cursor_run(&cursor,
                  (sw_call){.out = sw_trees_linear(moments_of(s, spectra), trend->bytes, pitch),
                            .windows = s->count,
                            .lanes = cursor.pass->lanes});
    const sw_moments moments = sw_moments_at(trend, 0, moments_of(s, spectra), 0);
    if (program->rows.has_pedestals)
        program->kernels->positions->add_pedestal(pedestals_of(s, spectra, 0), s->count, &moments,
                                                  trend->gains);
}

/* The bins of a row that the trend reaches. */
static size_t trend_bins(const sw_program *program, size_t row)
{
    return program->trend.response && program->rows.needs[row] ? program->trend.response[row].count
                                                               : 0;
}

/* True if a row has neither a trend to lose nor the pedestal to give. */
static bool is_plain_row(const sw_program *program, size_t row)
{
    return !trend_bins(program, row) && row != program->rows.pedestal_row;
}

/* What it takes to subtract the trend from a row. */
static unsigned trend_needs(const sw_program *program, size_t row)
{
    const size_t reached = trend_bins(program, row);
    if (reached == 1 && !*program->trend.response[row].bins && program->width > 1 &&
        sw_pass_repeats_dc(sw_last_pass(program)))
        return NEEDS_DC;
    return reached ? NEEDS_TREND : 0;
}

static sw_block bin_of(sw_block block, size_t bin)
{
    return (sw_block){block.values + bin * block.pitch, block.count, 0};
}

/* The row that gives the pedestal does so before it loses its trend. */
static void add_pedestal(const sw_sweep *s, size_t spectra, size_t first, bool has_powers,
                         sw_block values, sw_block powers)
{
    const sw_kernels *kernels = s->pass->kernels;
    const sw_terms *bin = &s->worker->program->rows.pedestal_bin;
    /* The buffer then has room for one bin. */
    if (s->worker->program->rows.only_values)
        powers.pitch = 0;
    if (!has_powers) {
        const sw_block to = bin_of(powers, *bin->bins), from = bin_of(values, *bin->bins);
        kernels->positions->powers(&to, &from, 1);
    }
    kernels->reductions->reduce[SW_REDUCE_SUM](&powers, bin, pedestals_of(s, spectra, first));
}

/* From what the last pass left of a row, its powers or else its values, to what the operation
 * needs. A lone window's powers come later. */
static void finish_row(const sw_sweep *s, size_t spectra, size_t row, size_t first, bool has_powers,
                       sw_block values, sw_block powers)
{
    const sw_program *program = s->worker->program;
    const sw_position_kernels *kernels = program->kernels->positions;
    const sw_rows *rows = &program->rows;
    const size_t reached = trend_bins(program, row), bins = s->pass->bins;
    const bool lone = program->width == 1;
    const bool in_place = reached && (lone || rows->needs[row] & SW_NEEDS_VALUES);
    const bool lacks_powers = !lone && !has_powers && rows->needs[row] & SW_NEEDS_POWERS;
    const bool makes_powers = lacks_powers && !in_place && reached < bins;
    if (makes_powers)
        kernels->powers(&powers, &values, bins);
    if (rows->pedestal_bin.count && row == rows->pedestal_row)
        add_pedestal(s, spectra, first, has_powers || makes_powers, values, powers);
    if (!reached)
        return;
    const sw_trend *trend = &program->trend;
    const sw_moments moments = sw_moments_at(trend, trend->first, moments_of(s, spectra), first);
    assert(!trend->by_vectors || values.pitch == 2 * program->kernels->real_bytes);
    if (trend->by_vectors)
        program->kernels->subtract(values.values, 1, bins, trend->response, &moments);
    else
        kernels->subtract(&values, &trend->response[row], &moments, in_place ? NULL : &powers);
    if (in_place && lacks_powers)
        kernels->powers(&powers, &values, bins);
}

/* The last pass of one source, on its way down the sweep with some rows. */
typedef struct descent {
    sw_cursor cursor;
    sw_call call;
    sw_trees values;
    bool squares; /* the powers of a lone window are made of all its rows at once */
} descent;

/* The bundles of a sweep from `first` up to `end`, for states that have seen the column from bundle
 * `since` on. */
typedef struct passage {
    size_t first, end, since;
} passage;

/* Where nothing needs the values themselves, the last step leaves only their powers. */
static void begin_descent(const sw_sweep *s, size_t source, sw_burst *burst, unsigned needs,
                          passage part, descent *d)
{
    const sw_program *program = s->worker->program;
    const size_t spectra = source * sw_transforms_per_source(program);
    const sw_transform *transform = &program->transforms[spectra];
    const sw_pass *pass = s->pass;
    const size_t vector = pass->kernels->vector_bytes;
    const size_t group =
        pass->burst_lanes == program->width ? burst->low : burst->low / sw_burst_rows(pass);
    const size_t kept = program->rows.kept ? group * sw_burst_bytes(pass) : 0;
    const size_t pitch =
        program->rows.by_window ? program->rows.count * vector : sw_burst_pitch(pass);
    const size_t stride = program->rows.by_window ? pass->bins * pitch : vector;
    sw_block *values = &burst->values[source], *powers = &burst->powers[source];
    *values = (sw_block){sw_worker_buffer(s->worker, transform->values), 0, 2 * pitch};
    *powers = (sw_block){sw_worker_buffer(s->worker, transform->powers), 0, pitch};
    values->values += program->rows.kept == SW_NEEDS_VALUES ? 2 * kept : 0;
    powers->values += program->rows.kept == SW_NEEDS_POWERS ? kept : 0;

    d->cursor = s->cursors[spectra];
    d->cursor.in.base += burst->low * 2 * vector;
    sw_cursor_move(&d->cursor, part.first);
    d->cursor.start += part.since;
    d->cursor.done -= part.since;
    if (s->lasting)
        d->cursor.state +=
            group * (d->cursor.apart ? sw_abreast_state_bytes(pass) : pass->state_bytes);
    d->values = sw_trees_linear(values->values, 2 * stride, 2 * pitch);
    d->cursor.dc = needs & NEEDS_DC ? &d->values : NULL;
    const bool gives_powers =
        !(needs & (SW_NEEDS_VALUES | NEEDS_TREND)) && sw_cursor_gives_powers(&d->cursor);
    d->squares = program->width == 1 && needs & SW_NEEDS_POWERS;
    d->call =
        (sw_call){.out = gives_powers ? sw_trees_linear(powers->values, stride, pitch) : d->values,
                  .lanes = (burst->high - burst->low) * program->width,
                  .powers = gives_powers};
    const sw_trees *in = &d->cursor.in;
    const bool fetches = s->ahead && !s->skips && program->width > 1;
    for (size_t j = 0; fetches && j < sw_pass_samples(pass, s->count); j++)
        __builtin_prefetch(sw_displaced(in->base + j * in->stride, s->ahead), 0, 2);
}

static void descend(const sw_sweep *s, size_t source, sw_burst *burst, size_t bundles, descent *d)
{
    const sw_program *program = s->worker->program;
    d->call.windows = bundles;
    if (s->ahead && program->width == 1)
        d->call.fetch = sw_displaced(d->cursor.in.base, s->ahead);
    sw_cursor_advance(&d->cursor, &d->call);
    sw_block values = burst->values[source], powers = burst->powers[source];
    burst->values[source].count = burst->powers[source].count = bundles;
    values.count = powers.count = program->rows.by_window ? 1 : bundles;
    const bool skips_plain = program->width == 1 || d->call.powers;
    for (size_t b = 0; b < bundles; b += values.count, values.values += d->call.out.stride)
        for (size_t row = burst->low; row < burst->high; row++)
            if (!skips_plain || !is_plain_row(program, row))
                finish_row(s, source * sw_transforms_per_source(program), row, burst->first + b,
                           d->call.powers, sw_block_row(s, values, row - burst->low, 2),
                           sw_block_row(s, powers, row - burst->low, 1));
    if (d->squares)
        program->kernels->convert(powers.values, burst->values[source].values,
                                  s->pass->bins * s->pass->burst_lanes, SWDFT_OUTPUT_POWER);
    if (s->missing && !burst->low && !d->call.powers)
        spoil(s, burst->first, bundles, burst->values[source].values, d->values.stride);
}

/* True if the last step can search a row as it makes its powers. */
static bool searches_row(const sw_sweep *s, const sw_searches *searches, size_t row,
                         const descent *d)
{
    const sw_program *program = s->worker->program;
    const sw_terms *terms = searches->terms ? &searches->terms[row] : NULL;
    return terms && (!d->cursor.apart || s->pass->abreast) && d->call.powers &&
           d->call.lanes == program->width && !program->rows.kept &&
           sw_step_searches(&s->pass->steps[s->pass->step_count - 1]) &&
           terms->count == s->pass->bins && !terms->bins[0] && is_plain_row(program, row);
}

/* Takes the rows from `low` up to `high` down a part of the sweep. */
static bool drive_rows(const sw_sweep *s, size_t low, size_t high, passage part,
                       const sw_client *client)
{
    const sw_program *program = s->worker->program;
    unsigned needs = 0;
    for (size_t row = low; row < high; row++)
        needs |= program->rows.needs[row] | trend_needs(program, row);
    if (!needs)
        return true;
    if (client->take_samples && needs == SW_NEEDS_VALUES && (low || !s->missing)) {
        assert(high == low + 1 && !part.first);
        sw_trees samples = s->cursors->in;
        samples.base += low * 2 * program->kernels->vector_bytes;
        return client->take_samples(client->context, s, low, &samples);
    }
    sw_burst burst; /* Clearing all of it would show in a stream. */
    burst.low = low;
    burst.high = high;
    burst.first = part.first;
    descent descents[SW_MOST_SOURCES], *first = descents;
    begin_descent(s, 0, &burst, needs, part, first);
    for (size_t source = 1; source < program->source_count; source++)
        begin_descent(s, source, &burst, needs, part, &descents[source]);
    const bool searches = searches_row(s, &client->searches, low, first);
    for (size_t bundles; burst.first < part.end; burst.first += bundles) {
        bundles = sw_min(part.end - burst.first, sw_cursor_room(&first->cursor));
        if (!sw_spend(s->worker->reporter, s->row_work * (double)((high - low) * bundles)))
            return false;
        if (searches) {
            const size_t at = burst.first * SW_TOTALS * program->kernels->vector_bytes;
            const sw_search search = {client->searches.terms[low].numbers,
                                      client->searches.totals + at};
            first->call.search = &search;
            first->call.windows = bundles;
            sw_cursor_advance(&first->cursor, &first->call);
            continue;
        }
        for (size_t source = 0; source < program->source_count; source++)
            descend(s, source, &burst, bundles, &descents[source]);
        if (sw_stopped(s->worker->reporter) ||
            (client->take && !client->take(client->context, s, &burst)))
            return false;
    }
    return true;
}

/* A kept row goes down the whole sweep. Its state serves if it was not skipped in the last one. */
static void drive_kept_row(sw_sweep *s, size_t row, const sw_client *client)
{
    sw_visit *visit =
        (sw_visit *)sw_worker_buffer(s->worker, s->worker->program->rows.bounds.visits) + row;
    const size_t top = s->cursors->done;
    if (visit->next > top)
        return;
    visit->since = visit->next == top ? visit->since : top;
    visit->next = top + s->count;
    s->computed += s->count;
    drive_rows(s, row, row + 1, (passage){0, s->count, visit->since}, client);
}

void sw_sweep_keep_row(sw_sweep *s, size_t row)
{
    if (s->skips)
        drive_kept_row(s, row, &(sw_client){0});
}

/* The length of the run of set bits at the bottom of a mask, over any gaps of so few. */
static size_t run_length(uint64_t mask, size_t gap)
{
    size_t length = 0;
    for (uint64_t rest = mask; rest && (size_t)__builtin_ctzll(rest) <= gap;
         rest = length < SW_MOST_CONTENDERS ? mask >> length : 0) {
        const size_t zeros = (size_t)__builtin_ctzll(rest);
        length += zeros + (~(rest >> zeros) ? (size_t)__builtin_ctzll(~(rest >> zeros))
                                            : SW_MOST_CONTENDERS);
    }
    return length;
}

/* Computes a row where it may hold a peak. Each run of such bundles starts afresh. */
static void drive_contender(sw_sweep *s, size_t row, const sw_client *client)
{
    const sw_rows *rows = &s->worker->program->rows;
    const size_t together = rows->bounds.together, top = s->cursors->done;
    s->offered += s->count;
    for (size_t low = 0; low < s->count; low += SW_MOST_CONTENDERS * together) {
        uint64_t mask =
            sw_bounds_contenders(&s->bounds, &client->searches, row, top, s->count, low);
        if (mask && rows->kept) {
            drive_kept_row(s, row, client);
            return;
        }
        while (mask) {
            const size_t bound = (size_t)__builtin_ctzll(mask);
            const size_t end = bound + run_length(mask >> bound, rows->bounds.gap);
            const size_t first = low + bound * together,
                         last = sw_min(low + end * together, s->count);
            s->computed += last - first;
            drive_rows(s, row, row + 1, (passage){first, last, top + first}, client);
            mask = end < SW_MOST_CONTENDERS ? mask >> end << end : 0;
        }
    }
}

static void drive_contenders(sw_sweep *s, const sw_client *client)
{
    const sw_program *program = s->worker->program;
    const sw_column_bounds *bounds = &s->bounds;
    assert(client->searches.count && sw_burst_rows(s->pass) == 1);
    if (program->trend.count)
        sw_bounds_take_moments(bounds, moments_of(s, 0), s->count);
    for (size_t i = 0; i < bounds->leading_count; i++)
        drive_contender(s, bounds->leading[i], client);
    for (size_t row = 0; row < program->rows.count; row++) {
        bool wanted = program->rows.needs[row];
        for (size_t i = 0; i < bounds->leading_count; i++)
            wanted = wanted && row != bounds->leading[i];
        if (wanted)
            drive_contender(s, row, client);
    }
    s->worker->unbounded = s->computed > s->offered - s->offered / 8 ? UNBOUNDED_COLUMNS : 0;
}

bool sw_sweep_drive(sw_sweep *s, const sw_client *client)
{
    const sw_program *program = s->worker->program;
    const size_t rows = program->rows.count, together = sw_burst_rows(s->pass);
    if (program->rows.has_pedestals)
        memset(sw_sweep_pedestals(s, 0), 0, s->count * SW_TOTALS * program->kernels->vector_bytes);
    if (program->rows.has_pedestals && s->missing)
        spoil(s, 0, s->count, sw_sweep_pedestals(s, 0), SW_TOTALS * program->kernels->vector_bytes);
    for (size_t t = 0; program->trend.count && t < program->fed_count; t += 2)
        find_moments(s, t);
    if (s->skips) {
        drive_contenders(s, client);
        return !sw_stopped(s->worker->reporter);
    }
    for (size_t low = 0; low < rows; low += together)
        if (!drive_rows(s, low, sw_min(low + together, rows), (passage){.end = s->count}, client))
            return false;
    return true;
}
