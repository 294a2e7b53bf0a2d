#include "transform/source.h"

#include <string.h>

ptrdiff_t sw_axis_sample(const sw_axis *axis, size_t padded)
{
    const ptrdiff_t index =
        sw_pad_sample(axis->pad, axis->length, (ptrdiff_t)padded - (ptrdiff_t)axis->before);
    return index == SW_NO_SAMPLE ? index : index - (ptrdiff_t)axis->forgotten;
}

static size_t unpack(const sw_axis *axis, size_t packed)
{
    if (!axis->separate)
        return packed;
    return packed / axis->window * axis->hop + packed % axis->window;
}

/* Sample 0 of the row along an axis, or null if the row lies in zero padding. */
static const char *find_row(const sw_source *source, size_t along, const size_t *at)
{
    const char *row = source->data;
    for (size_t a = 0; a < source->rank; a++) {
        const sw_axis *axis = &source->axes[a];
        ptrdiff_t index = a == along ? 0 : sw_axis_sample(axis, unpack(axis, at[a]));
        if (index == SW_NO_SAMPLE)
            return NULL;
        row += index * axis->stride;
    }
    return row;
}

/* Without a place to load from or to. */
static sw_load loader_for(const sw_request *request)
{
    const sw_pass *pass = request->pass;
    const sw_axis *axes = request->source->axes;
    return (sw_load){.rows = 1,
                     .stride = axes[pass->axis].stride,
                     .row_stride = axes[request->row_axis].stride,
                     .type = request->source->type,
                     .to_complex = pass->layout != SW_LAYOUT_POSITIONS && !pass->steps[0].real,
                     .scale = pass->scale * request->gain,
                     .prefetches = request->rows > 1};
}

static size_t loaded_bytes(const sw_request *request, const sw_load *load)
{
    const bool two_parts = load->to_complex || sw_type_is_complex(load->type);
    return request->pass->kernels->real_bytes * (two_parts ? 2 : 1);
}

/* Loads `count` samples of the padded axis, from `first` on, of rows that start at `from`. Null
 * rows, and samples from `end` on, are zeros. */
static void load_padded(const sw_request *request, sw_load load, const char *from, size_t first,
                        size_t count, size_t end)
{
    const sw_axis *axis = &request->source->axes[request->pass->axis];
    const size_t bytes = loaded_bytes(request, &load);
    size_t missing = 0;
    for (; count; first += load.count, count -= load.count, load.out += load.count * bytes) {
        const bool beyond = !from || first >= end;
        const ptrdiff_t index = beyond ? SW_NO_SAMPLE : sw_axis_sample(axis, first);
        load.count =
            beyond ? count
                   : sw_min(sw_max(sw_axis_unbroken(axis, first), 1), sw_min(count, end - first));
        for (size_t r = 0; index == SW_NO_SAMPLE && r < load.rows; r++)
            memset(load.out + r * load.out_stride, 0, load.count * bytes);
        if (index == SW_NO_SAMPLE)
            continue;
        load.in = from + index * axis->stride;
        if (request->source->zeroes)
            missing += request->pass->kernels->load_present(&load, axis->window);
        else
            request->pass->kernels->load(&load);
    }
    if (missing)
        *request->densest = sw_max(*request->densest, missing);
}

/* Converts one lane's samples: `count` of each row, from the padded index `first`. It
 * reads nothing that lies beyond the windows before lanes->end. */
static void load_lane(const sw_request *request, sw_load load, size_t lane, size_t first,
                      size_t count)
{
    const sw_source *source = request->source;
    const sw_lanes *lanes = request->lanes;
    const sw_axis *across = &source->axes[lanes->axis], *down = &source->axes[request->row_axis];
    const bool along = lanes->axis == request->pass->axis;
    const size_t hop = along ? across->hop : sw_axis_packed_hop(across);
    const size_t end = (lanes->end - 1) * hop + across->window;
    size_t at[SWDFT_MAX_RANK];
    memcpy(at, request->at, sizeof at);
    size_t *moved = along ? &first : &at[lanes->axis];
    *moved = sw_add(*moved, sw_mul(lane * lanes->spacing, hop));
    for (size_t left = request->rows; left; left -= load.rows) {
        const size_t row = at[request->row_axis];
        const char *from = *moved < end ? find_row(source, request->pass->axis, at) : NULL;
        load.rows = from && left > 1
                        ? sw_min(left, sw_max(sw_axis_unbroken(down, unpack(down, row)), 1))
                        : 1;
        if (load.rows > 1 && down->separate)
            load.rows = sw_min(load.rows, down->window - row % down->window);
        if (load.rows > 1 && down == across)
            load.rows = sw_min(load.rows, end - row);
        load_padded(request, load, from, first, count, along ? end : SIZE_MAX);
        load.out += load.rows * load.out_stride;
        at[request->row_axis] += load.rows;
    }
}

/* True if the source has samples of the working precision, without gaps along the pass's axis. */
static bool is_native(const sw_request *request)
{
    const sw_source *source = request->source;
    return sw_source_has_precision(source, request->pass->kernels) &&
           source->axes[request->pass->axis].stride == (ptrdiff_t)sw_type_bytes(source->type);
}

/* Lane 0's first of `length` samples from the padded index `first` on, if they can be read where
 * they are in each of the request's rows. Otherwise null. */
static const char *find_run(const sw_request *request, size_t first, size_t length)
{
    const size_t a = request->pass->axis;
    const sw_axis *axis = &request->source->axes[a],
                  *down = &request->source->axes[request->row_axis];
    const size_t row = request->at[request->row_axis];
    if (!is_native(request) || sw_axis_unbroken(axis, first) < length)
        return NULL;
    if (request->rows > 1 &&
        (sw_axis_unbroken(down, unpack(down, row)) < request->rows ||
         (down->separate && row % down->window + request->rows > down->window)))
        return NULL;
    const char *from = find_row(request->source, a, request->at);
    return from ? from + (ptrdiff_t)(first - axis->before - axis->forgotten) * axis->stride : NULL;
}

/* The same, if the lanes lie along those samples. */
static const char *find_in_place(const sw_request *request, size_t first, size_t length)
{
    const sw_axis *axis = &request->source->axes[request->pass->axis];
    const bool inside = first + length <= (request->lanes->end - 1) * axis->hop + axis->window;
    return request->lanes->axis == request->pass->axis && inside ? find_run(request, first, length)
                                                                 : NULL;
}

/* Points `gather` at the array, if its lanes are items of a batch that can be read where they are.
 */
static bool find_items(const sw_request *request, size_t first, size_t length, sw_gather *gather)
{
    const sw_lanes *lanes = request->lanes;
    const sw_axis *items = &request->source->axes[lanes->axis];
    const size_t item = request->at[lanes->axis];
    if (lanes->axis == request->pass->axis || items->window > 1 || items->hop > 1 ||
        items->stride <= 0 || item >= lanes->end || request->source->zeroes ||
        (request->rows > 1 && request->row_axis == lanes->axis) ||
        !(gather->in = find_run(request, first, length)))
        return false;
    gather->lanes = sw_min(sw_ceil_div(lanes->end - item, lanes->spacing), gather->lanes);
    gather->lane_stride = lanes->spacing * (size_t)items->stride;
    return true;
}

/* True if samples that could be read in place have to be loaded after all, to make zeros of missing
 * ones. Each of the request's rows has `runs` runs of `count` of them, `apart` samples apart. */
static bool needs_zeros(const sw_request *request, const char *in, size_t count, size_t runs,
                        size_t apart)
{
    if (!request->source->zeroes)
        return false;
    sw_load load = loader_for(request);
    load.rows = request->rows;
    load.count = apart <= count ? (runs - 1) * apart + count : count;
    for (size_t run = 0; run < (apart <= count ? 1 : runs); run++) {
        load.in = in + (ptrdiff_t)(run * apart) * load.stride;
        if (request->pass->kernels->any_missing(&load))
            return true;
    }
    return false;
}

/* Converts the samples that `gather` is to take, and points it at them. Lanes that overlap are
 * converted only once. */
static void convert_lanes(const sw_request *request, size_t first, size_t span, sw_gather *gather)
{
    const sw_pass *pass = request->pass;
    sw_load load = loader_for(request);
    const size_t bytes = loaded_bytes(request, &load), width = sw_pass_width(pass);
    const size_t apart = sw_mul(request->lanes->spacing, request->source->axes[pass->axis].hop);
    const bool overlapping = request->lanes->axis == pass->axis && apart <= span;
    const size_t length = overlapping ? (width - 1) * apart + span : span;
    load.out_stride = length * bytes;
    gather->in = request->converted;
    gather->row_stride = (ptrdiff_t)load.out_stride;
    gather->lane_stride = overlapping ? apart * bytes : request->rows * load.out_stride;
    gather->lanes = width;
    gather->scale = 1;
    for (size_t lane = 0; lane < (overlapping ? 1 : width); lane++) {
        load.out = request->converted + lane * gather->lane_stride;
        load_lane(request, load, lane, first, length);
    }
}

/* Puts `runs` runs of `count` samples, a hop apart, on position lanes. */
static void gather(const sw_request *request, size_t first, size_t count, size_t runs, char *out)
{
    const sw_pass *pass = request->pass;
    const sw_axis *axes = request->source->axes;
    const bool real = !sw_type_is_complex(request->source->type);
    const size_t bytes = pass->kernels->real_bytes * (real ? 1 : 2), hop = axes[pass->axis].hop;
    const size_t span = (runs - 1) * hop + count, apart = sw_mul(request->lanes->spacing, hop);
    const size_t end = (request->lanes->end - 1) * hop + axes[pass->axis].window;
    /* A lane that is to get a single window has all of it or none. */
    size_t lanes = sw_pass_width(pass);
    if (request->lanes->spacing >= request->lanes->end)
        lanes = 1;
    else if (request->lanes->axis == pass->axis && runs == 1 && count == axes[pass->axis].window &&
             first + span <= end)
        lanes = sw_min(lanes, (end - first - span) / apart + 1);
    const size_t length = sw_add(sw_mul(lanes - 1, apart), span);
    sw_gather gather = {out,
                        find_in_place(request, first, length),
                        count,
                        runs * request->rows,
                        axes[request->row_axis].stride,
                        apart * bytes,
                        lanes,
                        real,
                        pass->steps[0].real,
                        .scale = pass->scale * request->gain};
    if (gather.in ? needs_zeros(request, gather.in, span, lanes, apart)
                  : !find_items(request, first, span, &gather))
        convert_lanes(request, first, span, &gather);
    else if (request->rows > 1 && request->lanes->axis == pass->axis && apart <= span)
        gather.prefetch = length * bytes + SW_LINE / 2;
    if (runs > 1)
        gather.row_stride = (ptrdiff_t)(hop * bytes);
    pass->kernels->positions->gather(&gather);
    if (pass->squares)
        pass->kernels->positions->square(out, count * gather.rows, gather.keep_real);
}

void sw_source_load(const sw_request *request, char *out)
{
    const sw_pass *pass = request->pass;
    const sw_axis *axis = &request->source->axes[pass->axis];
    const size_t first = unpack(axis, request->at[pass->axis]);
    const size_t count = axis->separate ? axis->window : request->count;
    const size_t runs = axis->separate ? request->count / count : 1;
    if (pass->layout == SW_LAYOUT_POSITIONS && axis->hop <= axis->window) {
        gather(request, first, count, runs, out);
        return;
    }
    sw_load load = loader_for(request);
    load.out = out;
    if (pass->layout != SW_LAYOUT_POSITIONS && request->rows > 1) {
        load.out_stride = count * sw_pass_sample_bytes(pass);
        load_lane(request, load, 0, first, count);
        return;
    }
    for (size_t run = 0; run < runs; run++, load.out += count * sw_pass_sample_bytes(pass)) {
        if (pass->layout == SW_LAYOUT_POSITIONS)
            gather(request, first + run * axis->hop, count, 1, load.out);
        else
            load_padded(request, load, find_row(request->source, pass->axis, request->at),
                        first + run * axis->hop, count, SIZE_MAX);
    }
}

void sw_source_load_rows(const sw_request *request, char *out, size_t stride)
{
    const size_t a = request->pass->axis;
    sw_load load = loader_for(request);
    load.out = out;
    load.rows = request->rows;
    load.out_stride = stride;
    load_padded(request, load, find_row(request->source, a, request->at),
                unpack(&request->source->axes[a], request->at[a]), request->count, SIZE_MAX);
}

/* Where each lane starts a real sample after the one before, a bundle is just the next samples. A
 * short FFT can read those in the array, for a window in each of several rows. Null if not. */
static const char *find_bundles(const sw_request *request, size_t first)
{
    const sw_pass *pass = request->pass;
    const sw_axis *axes = request->source->axes;
    const ptrdiff_t down = axes[request->row_axis].stride;
    if (pass->steps->kind != SW_STEP_SHORT_FFT || !pass->steps->real || pass->squares ||
        pass->scale * request->gain != 1 || request->rows == 1 || request->count != pass->hop ||
        request->lanes->spacing * axes[pass->axis].hop != 1 || down <= 0 ||
        (size_t)down % pass->hop)
        return NULL;
    const size_t length = pass->window + sw_pass_width(pass) - 1;
    const char *in = find_in_place(request, first, length);
    if (!in || needs_zeros(request, in, length, 1, 0))
        return NULL;
    for (size_t row = request->rows; row < 2 * request->rows; row++)
        for (size_t at = 0; at < length * pass->kernels->real_bytes + SW_LINE / 2; at += SW_LINE)
            __builtin_prefetch(sw_displaced(in, (ptrdiff_t)(row * (size_t)down + at)), 0, 2);
    return in;
}

sw_trees sw_source_samples(const sw_request *request, char *buffer)
{
    const sw_source *source = request->source;
    const sw_pass *pass = request->pass;
    const sw_axis *axis = &source->axes[pass->axis];
    const size_t bytes = sw_pass_sample_bytes(pass), first = unpack(axis, request->at[pass->axis]);
    const char *bundles = find_bundles(request, first);
    if (bundles)
        return sw_trees_linear(bundles, (size_t)source->axes[request->row_axis].stride / pass->hop,
                               pass->kernels->real_bytes);
    const bool native = pass->layout == SW_LAYOUT_NODES && is_native(request) &&
                        sw_type_is_complex(source->type) != pass->steps[0].real &&
                        pass->scale * request->gain == 1;
    const bool one_run = request->rows == 1 && sw_axis_unbroken(axis, first) >= request->count &&
                         (!axis->separate || request->count == axis->window);
    const char *from = native && one_run ? find_row(source, pass->axis, request->at) : NULL;
    if (from)
        from += (first - axis->before - axis->forgotten) * bytes;
    if (from && !needs_zeros(request, from, request->count, 1, 0))
        return sw_trees_linear(from, bytes, bytes);
    sw_source_load(request, buffer);
    return sw_trees_linear(buffer, bytes, bytes);
}
