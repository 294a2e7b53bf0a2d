#include "pass/reversed.h"

#include "pass/build.h"
#include "pass/cursor.h"
#include "pass/recipe.h"
#include "pass/steps.h"

/* For each vector: of a window's samples, of its bins in a scan, and of those for each new sample.
 */
#define ADDING_COST 8.0
#define SCAN_COST 12.0
#define SAMPLE_COST 5.0
#define USUAL_BLOCK 16 /* windows of a scan, unless Bluestein's algorithm asks for more */
#define MOST_BLOCK_BYTES (9 * SW_MIB / 4) /* of its table, which has a spectrum for each sample */
#define SHORT_WINDOW 4096                 /* up to which the workspace is smaller, and so is that */

/* Half a spectrum gives real samples. They come in pairs from a DFT of half their length, or else
 * from a Hartley transform, which is its own inverse and takes only a real DFT. */
static bool is_real(const sw_pass *pass)
{
    return pass->half_of > 1;
}

static bool goes_in_pairs(const sw_pass *pass)
{
    return pass->half_of % 2 == 0 && pass->half_of >= 4 * sw_pass_width(pass);
}

static bool build_inner(sw_pass *pass, const sw_dft *dft, sw_arena *arena)
{
    const bool pairs = goes_in_pairs(pass), hartley = is_real(pass) && !pairs;
    const size_t grid = pairs ? dft->grid / 2 : dft->grid, value = sw_pass_row_bytes(pass, 1);
    const size_t values = is_real(pass) ? grid : dft->bins;
    const size_t hop = hartley ? values : sw_spread(sw_mul(values, value)) / value;
    const sw_dft inner = sw_dft_natural(
        (sw_dft){values, hop, grid, .spacing = 1, .method = SWDFT_METHOD_DIRECT}, hartley);
    if (!(pass->inner = sw_arena_take(arena, 1, sizeof *pass->inner)))
        return false;
    *pass->inner = (sw_pass){pass->kernels, pass->layout, pass->axis, .lanes = 1, .hop = hop};
    if (!sw_pass_build(pass->inner, &inner, hartley, arena))
        return false;
    pass->steady += pass->inner->steady;
    return true;
}

/* Shifted bins turn the samples. Pairs come out at half their size. */
static bool fill_step(const sw_builder *b, sw_step *step)
{
    const sw_dft *dft = b->dft;
    const sw_kernels *kernels = b->pass->kernels;
    const bool real = is_real(b->pass), pairs = goes_in_pairs(b->pass);
    void *weights = real ? (void *)sw_taper_table(b, dft->window, 1)
                         : sw_arena_take_table(b->arena, dft->window, 2 * kernels->real_bytes);
    for (size_t j = 0; weights && pairs && j < dft->window; j++)
        sw_real_set(kernels, weights, j, 2 * sw_real_get(kernels, weights, j));
    sw_roots turns = sw_roots_open(sw_max(dft->grid, 1), 0, dft->rotation, 0);
    for (size_t j = 0; weights && !real && j < dft->window; j++)
        sw_store_rounded(kernels, weights, j,
                         dft->rotation ? sw_next_root(&turns) : (sw_rounded){1, 0},
                         (double)sw_taper_weight(dft, j));
    step->weights = weights;
    return (!pairs || sw_unpair_type.fill(b, step)) && weights;
}

static bool build_direct(sw_pass *pass, const sw_dft *dft, sw_arena *arena)
{
    if (!sw_pass_open(pass, dft, 1, arena))
        return false;
    pass->method = SWDFT_METHOD_DIRECT;
    pass->steady = ADDING_COST * sw_vectors(pass, dft->window);
    *pass->steps = (sw_step){SW_STEP_CHIRP,
                             pass->layout,
                             dft->window,
                             .nodes = dft->grid / 2,
                             .keep = sw_max(dft->grid, 1),
                             .span = 1,
                             .per = 1,
                             .per_in = pass->hop};
    return (dft->grid <= 1 || build_inner(pass, dft, arena)) &&
           (fill_step(&(sw_builder){pass, dft, arena}, pass->steps) || arena->sketches);
}

static double scan_work(const sw_pass *pass, const sw_dft *dft)
{
    return sw_vectors(pass, dft->bins) * (SCAN_COST + SAMPLE_COST * (double)pass->hop);
}

/* In samples, or 0 if a scan cannot serve. */
static size_t scan_block(const sw_pass *pass, const sw_dft *dft)
{
    const size_t wanted = sw_has_levels(dft->window) ? USUAL_BLOCK : SW_LONGEST_LONE_BLOCK;
    const size_t most = dft->window > SHORT_WINDOW ? MOST_BLOCK_BYTES : MOST_BLOCK_BYTES / 2;
    const size_t fit = most / sw_pass_row_bytes(pass, dft->bins);
    const size_t block = sw_min(sw_min(sw_mul(wanted, pass->hop), SW_LONGEST_LONE_BLOCK), fit) /
                         pass->hop * pass->hop;
    const bool asked = dft->method == SWDFT_METHOD_AUTO || dft->method == SWDFT_METHOD_SCAN;
    const bool serves = dft->grid == dft->window && !sw_method_obstacle(dft, SWDFT_METHOD_SCAN);
    return asked && serves && block >= 4 * pass->hop && dft->window > 2 * block ? block : 0;
}

static bool fill_scan(const sw_builder *b, sw_step *step)
{
    const size_t n = step->inputs,
                 group = SW_UNSCANNED_BYTES /
                         (sw_is_single(b->pass->kernels) ? 2 * sizeof(float) : 2 * sizeof(double));
    void *table = sw_take_table(b, step, sw_mul(n, sw_round_up(step->keep, group)));
    for (size_t j = 0; table && j < n; j++) {
        const size_t grid = b->dft->grid;
        sw_roots turns = sw_roots_open(grid, b->dft->rotation * (n - j) % grid, grid - (n - j), 0);
        for (size_t k = 0; k < step->keep; k++)
            sw_store_rounded(b->pass->kernels, table, (k / group * n + j) * group + k % group,
                             sw_next_root(&turns), 1);
    }
    return table;
}

/* The taps are applied to each spectrum first, and the middle goes back like a window. For the
 * opening, see scan.h. */
static bool build_scan(sw_pass *pass, const sw_dft *dft, size_t block, sw_arena *arena)
{
    const size_t reach = sw_taper_reach(dft->taper);
    sw_dft middle = *dft;
    middle.taper = SWDFT_TAPER_NONE;
    middle.weights = NULL;
    middle.window = middle.hop = dft->window - block;
    sw_pass *inner = sw_arena_take(arena, 1, sizeof *inner);
    sw_pass *opening = sw_arena_take(arena, 1, sizeof *opening);
    if (!inner || !opening)
        return false;
    *inner = *opening = *pass;
    inner->hop = middle.hop;
    if (!build_direct(inner, &middle, arena) || !build_direct(opening, dft, arena) ||
        !sw_pass_open(pass, dft, 1 + (reach > 0), arena))
        return false;
    pass->inner = inner;
    pass->opening = opening;
    pass->method = SWDFT_METHOD_SCAN;
    pass->steady = scan_work(pass, dft) + inner->steady * (double)pass->hop / (double)block;
    pass->steps[0] = (sw_step){SW_STEP_SCAN,
                               pass->layout,
                               block,
                               1,
                               1,
                               dft->bins,
                               1,
                               1,
                               pass->hop,
                               .scan = {.real_values = dft->half, .middle = middle.window}};
    if (reach)
        pass->steps[1] =
            (sw_step){SW_STEP_TAPS,
                      pass->layout,
                      1,
                      1,
                      dft->grid,
                      dft->bins,
                      1,
                      1,
                      1,
                      .taps = {reach, 1, dft->half ? SW_EDGE_MIRRORED : SW_EDGE_CYCLIC}};
    const sw_builder b = {pass, dft, arena};
    return (fill_scan(&b, pass->steps) || arena->sketches) &&
           (!reach || sw_taps_type.fill(&b, pass->steps + 1) || arena->sketches);
}

/* A scan saves all FFTs of a block but one. */
static bool scan_pays(const sw_pass *pass, const sw_dft *dft, size_t block)
{
    sw_pass forward = *pass;
    sw_dft direct = *dft;
    forward.adjoint = false;
    direct.method = SWDFT_METHOD_DIRECT;
    const double saved =
        sw_pass_cost(&forward, &direct, dft->half) * (1 - (double)pass->hop / (double)block);
    return dft->method == SWDFT_METHOD_SCAN || scan_work(pass, dft) < saved;
}

bool sw_reversed_build(sw_pass *pass, const sw_dft *dft, sw_arena *arena)
{
    assert(pass->layout == SW_LAYOUT_NODES && (dft->grid || dft->bins == 1));
    const size_t block = pass->only_opens ? 0 : scan_block(pass, dft);
    return block && scan_pays(pass, dft, block) ? build_scan(pass, dft, block, arena)
                                                : build_direct(pass, dft, arena);
}

/* From one window to the next, in what the inner pass makes and in what it takes. */
static size_t result_stride(const sw_pass *inner)
{
    return sw_spread(sw_pass_row_bytes(inner, inner->bins));
}

static size_t input_stride(const sw_pass *inner)
{
    return sw_mul(inner->hop, sw_pass_sample_bytes(inner));
}

size_t sw_reversed_scratch_bytes(const sw_pass *pass)
{
    const sw_pass *inner = pass->inner;
    return sw_mul(sw_add(result_stride(inner), is_real(pass) ? input_stride(inner) : 0),
                  inner->burst);
}

static sw_trees transform(const sw_cursor *cursor, const char *in, size_t windows)
{
    const sw_pass *inner = cursor->pass->inner;
    const size_t pitch = sw_pass_sample_bytes(inner);
    const sw_trees result = sw_trees_linear(cursor->scratch + inner->scratch_bytes,
                                            result_stride(inner), sw_pass_row_bytes(inner, 1));
    sw_cursor_advance(&(sw_cursor){inner, .scratch = cursor->scratch, .reporter = cursor->reporter,
                                   .in = sw_trees_linear(in, pitch, pitch)},
                      &(sw_call){.out = result, .windows = windows, .lanes = 1});
    return result;
}

static void take_hartley(const sw_pass *pass, sw_trees reals, sw_trees spectra, size_t windows)
{
    assert(pass->inner->steps->real);
    for (; windows; windows--, reals.base += reals.stride, spectra.base += spectra.stride)
        pass->kernels->hartley(reals.base, spectra.base, pass->half_of);
}

static sw_trees find_reals(const sw_cursor *cursor, sw_trees spectra, size_t windows)
{
    const sw_pass *pass = cursor->pass, *inner = pass->inner;
    char *after = cursor->scratch + inner->scratch_bytes + inner->burst * result_stride(inner);
    const sw_trees inputs = sw_trees_linear(after, input_stride(inner), spectra.pitch);
    if (goes_in_pairs(pass)) {
        pass->kernels->pair(pass->steps, &(sw_call){spectra, inputs, windows, .lanes = 1});
        return transform(cursor, inputs.base, windows);
    }
    take_hartley(pass, inputs, spectra, windows);
    take_hartley(pass, inputs, transform(cursor, inputs.base, windows), windows);
    return inputs;
}

void sw_reversed_add(const sw_cursor *cursor, const sw_call *call, size_t apart)
{
    const sw_pass *pass = cursor->pass, *inner = pass->inner;
    sw_summands a = {cursor->in.base,
                     .weights = pass->steps->weights,
                     pass->window,
                     .sum_stride = apart,
                     .points = pass->steps->keep,
                     cursor->in.pitch == pass->kernels->real_bytes};
    assert(a.real_sums || !is_real(pass));
    for (size_t done = 0; done < call->windows; done += a.lines, a.sums += a.lines * apart) {
        sw_trees values = call->out;
        values.base += done * values.stride;
        a.lines = inner ? sw_min(call->windows - done, inner->burst) : call->windows;
        if (inner && is_real(pass)) {
            values = find_reals(cursor, values, a.lines);
        } else if (inner) {
            assert(a.lines == 1 || values.stride == input_stride(inner));
            values = transform(cursor, values.base, a.lines);
        }
        a.values = values.base;
        a.stride = values.stride;
        (is_real(pass) ? pass->kernels->add_reals : pass->kernels->add_reversed)(&a);
    }
}
