#include "transform/moments.h"

#include "pass/build.h"
#include "pass/cursor.h"
#include "pass/scan.h"
#include "pass/shelves.h"
#include "pass/tapers.h"
#include "transform/passes.h"

/* Beyond it, a matrix would lose more of a window's sum than a transform loses of its DC. */
#define LONGEST_MATRIX_SUM 4096

size_t sw_find_dc(const sw_dft *dfts, size_t rank)
{
    size_t index = 0;
    for (size_t a = 0; a < rank; a++) {
        size_t bin = dfts[a].rotation;
        while (bin < dfts[a].bins && sw_dft_cycles(&dfts[a], bin) != 0)
            bin++;
        if (bin == dfts[a].bins)
            return SIZE_MAX;
        index = index * dfts[a].bins + bin;
    }
    return index;
}

sw_trend_request sw_trend_request_for(const swdft_desc *desc, const sw_dft *dfts, double scale)
{
    /* Without a taper or padding, a constant reaches DC alone. */
    bool plain = true;
    for (size_t a = 0; a < desc->rank; a++)
        plain = plain && sw_dft_is_plain(&dfts[a]);
    return (sw_trend_request){dfts, scale, .slopes = desc->detrend == SWDFT_DETREND_LINEAR,
                              .subtracts_mean = desc->detrend != SWDFT_DETREND_NONE && !plain};
}

/* A first moment is the mean of u x, where u is the distance from the middle, in windows. The
 * least-squares line is that times u / (the mean of u^2). */
long double sw_trend_shape(bool slope, size_t window, size_t j)
{
    const long double n = (long double)window;
    return slope ? 6 * n * (2 * (long double)j + 1 - n) / (n * n - 1) : 1;
}

/* Of a term's shape without a taper, at a point of the window's own grid. */
static sw_exact plain_response(bool slope, size_t n, size_t point)
{
    const long double length = (long double)n;
    if (!slope || !point)
        return (sw_exact){slope || point ? 0 : length, 0};
    /* The sum of j exp(-2 i a j) is (i cot a - 1) n / 2, where a is pi point / n. */
    const sw_exact half = sw_root(1, point, 2 * n);
    return sw_exact_scaled((sw_exact){-1, -half.re / half.im},
                           6 * length * length / (length * length - 1));
}

static bool has_closed_form(const sw_dft *s)
{
    return s->grid == s->window && (s->taper == SWDFT_TAPER_NONE || sw_taper_reach(s->taper));
}

/* A cosine sum mixes neighbouring points. Of a constant, all but a few are exactly 0. */
static sw_exact closed_form(const sw_dft *s, bool slope, size_t point)
{
    const size_t n = s->window, reach = sw_taper_reach(s->taper);
    sw_exact sum = {0};
    for (size_t d = 0; d <= reach; d++) {
        sw_exact both = plain_response(slope, n, (point + d) % n);
        if (d)
            both = sw_exact_plus(both, plain_response(slope, n, (point + n - d % n) % n));
        sum = sw_exact_plus(sum, sw_exact_scaled(both, sw_taper_tap(s->taper, d)));
    }
    return sum;
}

/* A pass in double precision that takes one window to all the points that an axis's bins are among.
 */
typedef struct shape_pass {
    sw_pass pass;
    double *shape, *spectrum;
    char *scratch;
} shape_pass;

static bool open_shape_pass(shape_pass *p, sw_dft s, sw_isa isa, sw_arena *arena)
{
    p->pass = (sw_pass){sw_kernels_get(isa, false), SW_LAYOUT_NODES, .lanes = 1, .hop = s.window};
    s.bins = sw_dft_point(&s, s.bins - 1) + 1;
    s.points = NULL;
    s.method = SWDFT_METHOD_DIRECT;
    s = sw_dft_natural(s, false);
    if (!sw_pass_build(&p->pass, &s, false, arena))
        return false;
    sw_pass_arrange(&p->pass, 1, 1);
    return (p->shape = sw_arena_take(arena, s.window, 2 * sizeof(double))) &&
           (p->spectrum = sw_arena_take(arena, s.bins, 2 * sizeof(double))) &&
           (p->scratch = sw_arena_take(arena, 1, p->pass.scratch_bytes));
}

static void transform_shape(const shape_pass *p, const sw_dft *s, bool slope)
{
    const size_t bytes = 2 * sizeof(double);
    for (size_t j = 0; j < s->window; j++)
        p->shape[2 * j] = (double)sw_trend_shape(slope, s->window, j);
    sw_cursor cursor = {&p->pass, .in = sw_trees_linear((char *)p->shape, bytes, bytes),
                        .scratch = p->scratch};
    sw_cursor_run(
        &cursor,
        (sw_call){.out = sw_trees_linear((char *)p->spectrum, 0, bytes), .windows = 1, .lanes = 1});
    if (s->grid && slope && s->taper == SWDFT_TAPER_NONE)
        p->spectrum[0] = p->spectrum[1] = 0;
}

/* Each term's response is the product of one factor for each axis. */
typedef struct product {
    const sw_program *program;
    const sw_trend_request *request;
    sw_exact *factors[SW_MOST_TERMS][SWDFT_MAX_RANK];
    size_t terms, bins, rows;
    size_t unit; /* bins that are listed together: a vector of them if they lie in the lanes */
} product;

/* `pass` is null where there is a closed form. */
static sw_exact *find_factors(const product *r, size_t a, bool slope, const shape_pass *pass,
                              sw_arena *arena)
{
    const sw_dft *s = &r->request->dfts[a];
    sw_exact *factors = sw_arena_take(arena, s->bins, sizeof *factors);
    if (pass)
        transform_shape(pass, s, slope);
    for (size_t k = 0; factors && k < s->bins; k++) {
        const size_t point = sw_dft_point(s, k);
        const sw_exact z =
            pass ? (sw_exact){pass->spectrum[2 * point], pass->spectrum[2 * point + 1]}
                 : closed_form(s, slope, point);
        factors[k] = sw_exact_scaled(z, a ? 1 : r->request->scale);
    }
    return factors;
}

static void find_axis_factors(product *r, size_t a, sw_arena *arena)
{
    const sw_trend *trend = &r->program->trend;
    const sw_dft *s = &r->request->dfts[a];
    sw_arena temporary = {0};
    shape_pass own, *pass = has_closed_form(s) ? NULL : &own;
    if (!pass || open_shape_pass(pass, *s, r->program->kernels->isa, &temporary)) {
        sw_exact *constant = find_factors(r, a, false, pass, arena);
        for (size_t t = 0; t < r->terms; t++)
            r->factors[t][a] = trend->axes[trend->first + t] == a
                                   ? find_factors(r, a, true, pass, arena)
                                   : constant;
    }
    sw_arena_close(&temporary, arena);
}

/* Number n of those that are listed with bin `first` of a row. */
static sw_exact number_at(const product *r, size_t row, size_t first, size_t n)
{
    const size_t index = (first + n % r->unit) * r->rows + row;
    if (index >= r->bins)
        return (sw_exact){0};
    return sw_outer_product(r->request->dfts, r->factors[n / r->unit], r->program->rank, index);
}

/* Counts a row's entries, and lists them too unless `bins` is null. */
static size_t list_row(const product *r, size_t row, bool all, uint32_t *bins, void *numbers)
{
    const size_t each = r->terms * r->unit;
    size_t count = 0;
    for (size_t first = 0; first < r->bins / r->rows; first += r->unit) {
        bool any = all;
        for (size_t n = 0; n < each && !any; n++) {
            const sw_exact z = number_at(r, row, first, n);
            any = z.re != 0 || z.im != 0;
        }
        for (size_t n = 0; any && bins && n < each; n++) {
            bins[count] = (uint32_t)(first / r->unit);
            sw_store_complex(r->program->kernels, numbers, count * each + n,
                             number_at(r, row, first, n));
        }
        count += any;
    }
    return count;
}

/* The driver of rows can skip a trip through a row that is listed in full. */
static bool nearly_full(const product *r, size_t row)
{
    return r->bins / r->rows > 4 && list_row(r, row, false, NULL, NULL) + 1 == r->bins / r->rows;
}

static const sw_terms *list_rows(const product *r, sw_arena *arena)
{
    const size_t bytes = 2 * r->terms * r->unit * r->program->kernels->real_bytes;
    size_t total = 0;
    for (size_t row = 0; row < r->rows; row++)
        total += list_row(r, row, false, NULL, NULL) + 1;
    sw_terms *rows = sw_arena_take(arena, r->rows, sizeof *rows);
    uint32_t *bins = rows ? sw_arena_take(arena, total, sizeof *bins) : NULL;
    char *numbers = bins ? sw_arena_take(arena, total, bytes) : NULL;
    for (size_t row = 0; numbers && row < r->rows; row++) {
        rows[row] = (sw_terms){list_row(r, row, nearly_full(r, row), bins, numbers), bins, numbers};
        bins += rows[row].count;
        numbers += rows[row].count * bytes;
    }
    return numbers ? rows : NULL;
}

static bool find_response(sw_program *program, const sw_trend_request *request, sw_arena *arena)
{
    sw_trend *trend = &program->trend;
    const sw_pass *last = sw_last_pass(program);
    const size_t rows = last->lanes / program->width;
    trend->by_vectors = !program->bundled || last->lanes == 1;
    product r = {program,
                 request,
                 .terms = trend->count - trend->first,
                 .bins = sw_mul(rows, last->bins),
                 .rows = trend->by_vectors ? 1 : rows,
                 .unit = trend->by_vectors ? sw_pass_width(last) : 1};
    sw_arena temporary = {0};
    if (r.bins >= UINT32_MAX)
        temporary.failed_bytes = sw_mul(r.bins, 2 * program->kernels->real_bytes);
    for (size_t a = 0; a < program->rank && !temporary.failed_bytes; a++)
        find_axis_factors(&r, a, &temporary);
    if (!temporary.failed_bytes)
        trend->response = list_rows(&r, arena);
    return sw_arena_close(&temporary, arena) && trend->response;
}

/* A response reaches at least the bins along one axis, unless it is that of a constant under a
 * cosine sum. */
static void sketch_response(const sw_program *program, const sw_trend_request *request,
                            sw_arena *arena)
{
    size_t bins = 0;
    for (const sw_dft *s = request->dfts; s < request->dfts + program->rank; s++)
        if (request->slopes || !has_closed_form(s))
            bins = sw_max(bins, s->bins);
    const size_t terms = program->trend.count - program->trend.first;
    sw_arena_take_table(arena, bins, 2 * terms * program->kernels->real_bytes);
}

bool sw_plan_trend(sw_program *program, const sw_trend_request *request, sw_arena *arena)
{
    if (!request->slopes && !request->subtracts_mean && !request->needs_mean)
        return true;
    sw_trend *trend = &program->trend;
    *trend = (sw_trend){1,
                        2 * program->width * program->kernels->real_bytes,
                        !sw_type_is_complex(program->sources->type),
                        {SIZE_MAX},
                        .first = !request->subtracts_mean};
    /* The moments are the same windows' transform, untapered and divided by their size. */
    sw_dft moments[SWDFT_MAX_RANK];
    sw_transform_request transform = {moments, .position_lanes = program->width > 1, .scale = 1};
    double size = 1;
    for (size_t p = 0; p < program->pass_count; p++) {
        const sw_pass *pass = &program->transforms[SW_SPECTRA].passes[p];
        sw_dft *s = &moments[pass->axis];
        *s = sw_dft_of_sums(&request->dfts[pass->axis], transform.position_lanes);
        s->shuns_scan = transform.position_lanes && !sw_scans_long_blocks(pass);
        size *= (double)pass->window;
        const bool slope = request->slopes && pass->window > 1;
        if (slope) {
            trend->axes[trend->count] = pass->axis;
            trend->offsets[trend->count++] = trend->bytes;
        }
        /* The tree of moments has the sum too, and keeps its digits at any length. */
        if (slope || (request->subtracts_mean && pass->window > LONGEST_MATRIX_SUM)) {
            *s = (sw_dft){s->window, s->hop, .bins = 2, .moments = true};
            trend->bytes *= 2;
        }
        s->longest_plain = request->dfts[pass->axis].longest_plain;
    }
    transform.scale /= size;
    if (arena->sketches)
        sketch_response(program, request, arena);
    else if (trend->first < trend->count && !find_response(program, request, arena))
        return false;
    return sw_transform_add(program, &transform, arena);
}
