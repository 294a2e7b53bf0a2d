#include "pass/scan.h"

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

size_t sw_scan_state_bytes(const sw_pass *pass)
{
    const sw_scan scan = saved_sums(pass);
    const size_t checkpoints = pass->steps[0].inputs / pass->hop / SW_SCAN_SEGMENT + 1;
    return sw_mul(slot_bytes(pass, &scan), 1 + checkpoints + (pass->inner != NULL));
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
    call.windows = sw_ceil_div(windows, SW_SCAN_SEGMENT);
    call.scan = &scan;
    scan.first = scan.top;
    sw_kernel_for(pass->kernels, pass->layout, SW_STEP_CHECKPOINTS)(pass->steps, &call);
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

/* Each call of the kernel takes windows that start in one block and between two checkpoints. */
void sw_scan_advance(const sw_cursor *cursor, sw_call call, sw_advance_fn advance)
{
    const sw_pass *pass = cursor->pass;
    const size_t n = pass->steps[0].inputs, hop = pass->hop, end = cursor->done + call.windows;
    sw_scan scan = saved_sums(pass);
    const size_t slot = slot_bytes(pass, &scan);
    scan.prefix = cursor->state;
    scan.middle = cursor->state + pass->state_bytes - slot;
    call.scan = &scan;
    for (size_t done = cursor->done; done < end; done += call.windows) {
        scan.first = hop < n ? sw_rest((cursor->start + done) * hop, n) : 0;
        const size_t to_block_end = (n - 1 - scan.first) / hop + 1;
        const size_t to_checkpoint = SW_SCAN_SEGMENT - done % SW_SCAN_SEGMENT;
        const bool new_block = !done || scan.first < hop;
        scan.top = sw_min(scan.first + to_checkpoint * hop, n);
        scan.suffix = cursor->state + (1 + scan.top / (SW_SCAN_SEGMENT * hop)) * slot;
        scan.reached = new_block ? n : scan.first - hop + n;
        if (new_block && pass->inner)
            sum_middle(cursor, &call, advance);
        if (new_block && scan.top < n)
            save_checkpoints(pass, call, scan, to_block_end - to_checkpoint);
        call.windows = sw_min(end - done, sw_min(to_block_end, to_checkpoint));
        sw_kernel_for(pass->kernels, pass->layout, SW_STEP_SCAN)(pass->steps, &call);
        call.in.base += call.windows * hop * call.in.stride;
        call.out.base += call.windows * call.out.stride;
    }
}
