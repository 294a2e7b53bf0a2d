/* The kernels that find missing samples, or load without them. */
#include "other_parts.h"

/* The floating-point types come first in swdft_type. */
static const char *const types[] = {"complex128", "complex64", "float64", "float32", NULL};

static const char *sample_of(const sw_load *l, size_t row, size_t i)
{
    return l->in + (ptrdiff_t)row * l->row_stride + (ptrdiff_t)i * l->stride;
}

static bool is_missing(const sw_load *l, size_t row, size_t i)
{
    const exact_complex x = reference_sample(sample_of(l, row, i), l->type);
    return !isfinite(creall(x)) || !isfinite(cimagl(x));
}

/* The most that are missing among so many neighbours. */
static size_t densest(const sw_load *l, size_t window)
{
    size_t most = 0;
    for (size_t row = 0; row < l->rows; row++) {
        for (size_t i = 0, sum = 0; i < l->count; i++) {
            sum += is_missing(l, row, i);
            sum -= i >= window && is_missing(l, row, i - window);
            most = sw_max(most, sum);
        }
    }
    return most;
}

/* Gives each row `bytes` of output for a sample, and `spare` more. */
static void build_samples(other_call *c, size_t bytes, size_t spare)
{
    static const double bad[] = {NAN, INFINITY, -INFINITY};
    static const size_t rarities[] = {2, 30, 500, 100000};
    sw_load *l = &c->load;
    l->type = c->variant;
    l->count = size(c, 1, one_in(4) ? 400 : 40, 128);
    l->rows = size(c, 1, 3, 4);
    const size_t sample = sw_type_bytes(l->type), scalar = sw_scalar_bytes(l->type);
    const size_t stride = sample * (size(c, 0, 1, 1) ? 1 : between(0, 3));
    const size_t along = (l->count - 1) * stride, row_stride = sample * size(c, 0, 90, 128);
    const size_t all = along + (l->rows - 1) * row_stride + sample, rarity = ONE_OF(rarities);
    char *in = sandbox_take(all, scalar);
    for (size_t i = 0; i < all / scalar; i++) {
        const double x = !c->tidy && one_in(rarity) ? ONE_OF(bad) : uniform();
        if (scalar == sizeof(float))
            ((float *)in)[i] = (float)x;
        else
            ((double *)in)[i] = x;
    }
    const bool backwards = !size(c, 0, 3, 1);
    l->in = in + backwards * along;
    l->stride = backwards ? -(ptrdiff_t)stride : (ptrdiff_t)stride;
    l->row_stride = (ptrdiff_t)row_stride;
    l->out_stride = l->count * bytes + spare;
    l->out = bytes ? sandbox_take(l->rows * l->out_stride, bytes > 1 ? REAL : 1) : NULL;
    c->out = sandbox_take(sizeof(bool), 1);
}

static void build_any_missing(other_call *c)
{
    build_samples(c, 0, 0);
    c->entry = &tested->any_missing;
}

static void expect_any_missing(const other_call *c)
{
    expect_bytes(c->out, &(bool){densest(&c->load, 1)}, sizeof(bool));
}

static void run_any_missing(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)first, (void)count, (void)probe;
    *(bool *)c->out = tested->any_missing(&c->load);
}

static void build_flag_missing(other_call *c)
{
    build_samples(c, 1, REALS);
    c->entry = &tested->flag_missing;
}

static void expect_flag_missing(const other_call *c)
{
    const sw_load *l = &c->load;
    for (size_t row = 0; row < l->rows; row++) {
        for (size_t i = 0; i < l->count; i++)
            expect_bytes(l->out + row * l->out_stride + i, &(char){(char)is_missing(l, row, i)}, 1);
        expect_anything(l->out + row * l->out_stride + l->count, REALS);
    }
}

static void run_flag_missing(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)first, (void)count, (void)probe;
    tested->flag_missing(&c->load);
}

/* The call's count is the window. */
static void build_load_present(other_call *c)
{
    sw_load *l = &c->load;
    l->to_complex = size(c, 0, 1, 0);
    l->scale = one_in(2) ? 1 : uniform();
    l->prefetches = size(c, 0, 1, 0);
    build_samples(c, l->to_complex || sw_type_is_complex(c->variant) ? COMPLEX : REAL,
                  size(c, 0, 3, 0) * REAL);
    c->count = size(c, 1, 200, 32);
    c->entry = &tested->load_present;
}

static void expect_load_present(const other_call *c)
{
    const sw_load *l = &c->load;
    const packing p = l->to_complex || sw_type_is_complex(l->type) ? INTERLEAVED : REAL_ONLY;
    for (size_t row = 0; row < l->rows; row++) {
        for (size_t i = 0; i < l->count; i++) {
            const exact_complex x =
                is_missing(l, row, i) ? 0
                                      : reference_sample(sample_of(l, row, i), l->type) * l->scale;
            expect_lane(l->out + row * l->out_stride, p, i, x, size_of(x));
        }
    }
    expect_bytes(c->out, &(bool){true}, sizeof(bool));
}

/* Notes whether the bound that it returns holds. */
static void run_load_present(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)first, (void)probe;
    const size_t bound = tested->load_present(&c->load, count);
    const size_t most = c->tidy ? 0 : densest(&c->load, count);
    *(bool *)c->out = most ? bound >= most : !bound;
}

const other_family hole_families[] = {
    FAMILY(any_missing, types),
    FAMILY(flag_missing, types),
    FAMILY(load_present, types),
};
const size_t hole_family_count = COUNT(hole_families);
