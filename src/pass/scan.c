#include "pass/scan.h"

#include "pass/tapers.h"

#define LARGE_TABLE SW_MIB /* factors */
#define LEAST_BLOCK 32
#define MOST_BLOCK 512
#define SHORT_SEGMENT 4

bool sw_scan_may_cut(const sw_dft *s)
{
    return s->grid && !s->points && (!sw_taper_reach(s->taper) || s->grid % s->window == 0);
}

static size_t frequencies_of(const sw_dft *s)
{
    return sw_mul(s->bins, 2 * sw_taper_reach(s->taper) + 1);
}

/* About twice the root of the window keeps both the table and the state small. */
size_t sw_scan_block_without_fft(const sw_dft *s, size_t hop, size_t longest)
{
    size_t block = LEAST_BLOCK;
    while (block * block < 4 * s->window && 2 * block <= sw_min(longest, MOST_BLOCK))
        block *= 2;
    block = sw_max(block / hop, 1) * hop;
    const bool is_large = sw_mul(2 * s->window + 1, frequencies_of(s)) > LARGE_TABLE;
    return !sw_scan_may_cut(s) && is_large && block <= sw_min(longest, MOST_BLOCK) &&
                   2 * block < s->window
               ? block
               : s->window;
}

size_t sw_scan_saved_values(const sw_dft *s)
{
    const size_t block = sw_scan_block_without_fft(s, s->hop, SIZE_MAX);
    const size_t checkpoints = block / s->hop / SW_SCAN_SEGMENT + 2;
    /* Those of a long block may be Kahan sums. */
    return sw_mul(block < s->window ? checkpoints + s->window / block + 1 : 2 * checkpoints,
                  frequencies_of(s));
}

/* With only the layout of a saved sum filled in. */
static sw_scan saved_sums(const sw_pass *pass)
{
    const size_t unit = pass->layout == SW_LAYOUT_NODES ? 1 : sw_pass_width(pass);
    sw_scan scan = {.pitch = sw_pass_row_bytes(pass, (pass->burst_lanes + unit - 1) & -unit)};
    scan.bytes = sw_spread(sw_mul(pass->steps[0].keep, scan.pitch));
    return scan;
}

static size_t slot_bytes(const sw_pass *pass, const sw_scan *scan)
{
    return sw_mul(scan->bytes, pass->steps[0].scan.compensated ? 2 : 1);
}

/* The windows from one checkpoint to the next. Each call sums its way back from one, so calls of a
 * single window want them close, and a short block has room for that. */
static size_t segment_of(const sw_pass *pass)
{
    const bool close = pass->burst == 1 && pass->layout == SW_LAYOUT_NODES && pass->inner;
    return close ? SHORT_SEGMENT : SW_SCAN_SEGMENT;
}

size_t sw_scan_state_bytes(const sw_pass *pass)
{
    const sw_scan scan = saved_sums(pass);
    const size_t checkpoints = pass->steps[0].inputs / pass->hop / segment_of(pass) + 1;
    const size_t middle = !pass->steps->scan.middle ? 0
                          : pass->inner             ? 1
                                                    : 1 + sw_scan_pieces(pass->steps);
    return sw_mul(slot_bytes(pass, &scan), 1 + checkpoints + middle);
}

size_t sw_scan_period(const sw_pass *pass)
{
    if (pass->method != SWDFT_METHOD_SCAN || pass->hop == pass->window)
        return 1;
    size_t divisor = pass->steps[0].inputs;
    for (size_t other = pass->hop, rest; other; divisor = other, other = rest)
        rest = divisor % other;
    return pass->steps[0].inputs / divisor;
}

/* Those of the `windows` that start in the block from the sample scan.top on. */
static void save_checkpoints(const sw_pass *pass, sw_call call, sw_scan scan, size_t windows)
{
    call.in.base += (scan.top - scan.first) * call.in.stride;
    call.out = sw_trees_linear(scan.suffix, slot_bytes(pass, &scan), scan.pitch);
    call.windows = sw_ceil_div(windows, segment_of(pass));
    call.scan = &scan;
    scan.first = scan.top;
    sw_step step = pass->steps[0];
    step.per_in *= segment_of(pass);
    sw_kernel_for(pass->kernels, pass->layout, SW_STEP_CHECKPOINTS)(&step, &call);
}

/* Of the samples that all windows of the block have. */
static void sum_middle(const sw_cursor *cursor, const sw_call *call, sw_advance_fn advance)
{
    const sw_pass *pass = cursor->pass;
    const sw_scan *scan = call->scan;
    sw_cursor inner = {pass->inner, .in = call->in, .scratch = cursor->scratch + pass->inner_at};
    inner.in.base += (pass->steps[0].inputs - scan->first) * call->in.stride;
    advance(&inner, &(sw_call){.out = sw_trees_linear(scan->middle, 0, scan->pitch),
                               .windows = 1,
                               .lanes = call->lanes});
}

/* The same from pieces. A piece's total is a suffix sum of the block that would end where it does.
 */
static void sum_pieces(const sw_cursor *cursor, const sw_call *call, size_t done)
{
    const sw_pass *pass = cursor->pass;
    const sw_step *step = pass->steps;
    const sw_scan *scan = call->scan;
    const size_t n = step->inputs, count = sw_scan_pieces(step),
                 lacking = count * n - step->scan.middle;
    char *totals = scan->middle - count * scan->bytes;
    const size_t oldest = (cursor->start + done) * pass->hop / n % count;
    for (size_t i = 0; i < count; i++) {
        if (done && i + 1 < count && (i || !lacking))
            continue;
        sw_scan piece = *scan;
        sw_call own = *call;
        piece.first = piece.top = i ? 0 : lacking;
        piece.suffix = totals + (oldest + i) % count * scan->bytes;
        own.in.base += (n + i * n - lacking + piece.first - scan->first) * call->in.stride;
        save_checkpoints(pass, own, piece, 1);
    }
    const sw_pieces pieces = {
        scan->middle, totals,     step->weights, count,       oldest,
        scan->bytes,  step->keep, scan->pitch,   call->lanes, pass->layout == SW_LAYOUT_NODES};
    (pass->layout == SW_LAYOUT_POSITIONS ? pass->kernels->positions->add_pieces
                                         : pass->kernels->add_pieces)(&pieces);
}

/* Each call of the kernel takes windows that start in one block and between two checkpoints. */
void sw_scan_advance(const sw_cursor *cursor, sw_call call, sw_advance_fn advance)
{
    const sw_pass *pass = cursor->pass;
    const size_t n = pass->steps[0].inputs, hop = pass->hop, end = cursor->done + call.windows;
    sw_scan scan = saved_sums(pass);
    const size_t slot = slot_bytes(pass, &scan), segment = segment_of(pass);
    scan.prefix = cursor->state;
    scan.middle = cursor->state + pass->state_bytes - slot;
    call.scan = &scan;
    for (size_t done = cursor->done; done < end; done += call.windows) {
        scan.first = hop < n ? sw_rest((cursor->start + done) * hop, n) : 0;
        const size_t to_block_end = (n - 1 - scan.first) / hop + 1;
        const size_t to_checkpoint = segment - sw_rest(done, segment);
        const bool new_block = !done || scan.first < hop;
        scan.top = sw_min(scan.first + to_checkpoint * hop, n);
        scan.suffix = cursor->state + (1 + scan.top / (segment * hop)) * slot;
        scan.reached = new_block ? n : scan.first - hop + n;
        if (new_block && pass->inner)
            sum_middle(cursor, &call, advance);
        else if (new_block && pass->steps->scan.middle)
            sum_pieces(cursor, &call, done);
        if (new_block && scan.top < n)
            save_checkpoints(pass, call, scan, to_block_end - to_checkpoint);
        call.windows = sw_min(end - done, sw_min(to_block_end, to_checkpoint));
        sw_kernel_for(pass->kernels, pass->layout, SW_STEP_SCAN)(pass->steps, &call);
        call.in.base += call.windows * hop * call.in.stride;
        call.out.base += call.windows * call.out.stride;
    }
}
