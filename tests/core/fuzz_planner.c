/* libFuzzer target: any description is planned or refused, and a small one runs within bounds. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <swdft.h>

#define LIST 4096
#define SMALL ((size_t)1 << 20)

void *__real_calloc(size_t count, size_t size);

/* Large tables would only make the fuzzer slow, so they are refused like any failed allocation. */
void *__wrap_calloc(size_t count, size_t size)
{
    return count * size > SMALL ? NULL : __real_calloc(count, size);
}

typedef struct reader {
    const uint8_t *next, *end;
} reader;

static uint8_t byte(reader *r)
{
    return r->next < r->end ? *r->next++ : 0;
}

/* Mostly small, sometimes close to a power of two of any size. */
static size_t length(reader *r)
{
    const uint8_t first = byte(r);
    if (first < 192)
        return first;
    return ((size_t)2 << (first - 192)) + byte(r) - 128;
}

static double number(reader *r)
{
    const uint8_t first = byte(r);
    uint64_t bits = (uint64_t)byte(r) << 56;
    if (first < 240)
        return first / 256.0;
    bits |= (uint64_t)byte(r) << 48;
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static int touch(void *user, const swdft_batch *batch)
{
    const swdft_layout *layout = user;
    volatile char last = ((const char *)batch->values)[batch->count * layout->window_bytes - 1];
    (void)last;
    return 0;
}

static void read_axis(reader *r, swdft_desc *d, size_t a, const double *list)
{
    const uint8_t has = byte(r);
    d->shape[a] = length(r);
    d->window[a] = length(r);
    d->hop[a] = has & 1 ? length(r) : 0;
    d->nfft[a] = has & 2 ? length(r) : 0;
    d->frequency_count[a] = has & 4 ? length(r) % LIST : 0;
    d->frequencies[a] = has & 4 ? list : NULL;
    d->pad[a] = (swdft_pad)(has & 8 ? byte(r) % 6 : 0);
    d->taper[a] = (swdft_taper)(has & 16 ? byte(r) % 7 : 0);
    d->sigma[a] = d->taper[a] == SWDFT_TAPER_GAUSSIAN ? number(r) : 0;
    d->weights[a] = d->taper[a] == SWDFT_TAPER_WEIGHTS && d->window[a] <= LIST ? list : NULL;
    d->method[a] = (swdft_method)(has & 32 ? byte(r) % 5 : 0);
    d->origin[a] = has & 64 ? length(r) : 0;
}

static void execute(const swdft_plan *plan, const swdft_desc *d)
{
    static const size_t type_bytes[] = {16, 8, 8, 4, 1, 1, 2, 2, 4, 4};
    swdft_layout layout = {.size = sizeof layout};
    double bytes = (double)type_bytes[d->type], work = 1;
    if (swdft_plan_layout(plan, &layout))
        abort();
    for (size_t a = 0; a < d->rank; a++) {
        bytes *= (double)d->shape[a];
        work *= (double)layout.positions[a] * (double)(d->window[a] + layout.bins[a]);
    }
    if (bytes > (double)SMALL || work > (double)SMALL)
        return;
    char *in = memset(malloc((size_t)bytes), 0x3c, (size_t)bytes),
         *out = malloc(layout.output_bytes);
    const swdft_status status = swdft_execute(plan, in, out);
    if (status != SWDFT_OK && status != SWDFT_ERROR_MEMORY)
        abort();
    swdft_stream *stream;
    if (!swdft_stream_create(&stream, d, touch, &layout) &&
        (swdft_stream_push(stream, in, d->shape[0]) || swdft_stream_flush(stream)))
        abort();
    swdft_stream_destroy(stream);
    free(in);
    free(out);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static double list[LIST];
    reader r = {data, data + size};
    swdft_feature features[2] = {{.size = sizeof *features}, {.size = sizeof *features}};
    swdft_desc d = {.size = sizeof d, .rank = byte(&r) % 10, .features = features};
    d.type = (swdft_type)(byte(&r) % 11);
    const uint8_t flags = byte(&r), choices = byte(&r);
    d.onesided = flags & 1;
    d.shift = flags & 2;
    d.detrend = (swdft_detrend)(flags >> 2 & 1);
    d.schedule = (swdft_schedule)(flags >> 3 & 1);
    d.feature_count = (flags >> 4) % 3;
    d.precision = (swdft_precision)(choices % 3);
    d.norm = (swdft_norm)(choices / 3 % 3);
    d.output = (swdft_output)(choices / 9 % 5);
    d.threads = 1;
    for (size_t a = 0; a < d.rank && a < SWDFT_MAX_RANK; a++)
        read_axis(&r, &d, a, list);
    for (swdft_feature *f = features; f < features + d.feature_count; f++) {
        f->kind = (swdft_feature_kind)(byte(&r) % 9);
        f->refine = byte(&r);
        f->min_frequency = number(&r);
        f->max_frequency = number(&r);
        f->sector_angle = number(&r);
        f->sector_width = number(&r);
    }
    for (size_t i = 0; i < 8; i++)
        list[i] = number(&r);
    swdft_plan *plan;
    if (!swdft_plan_create(&plan, &d))
        execute(plan, &d);
    else if (plan || !*swdft_last_error())
        abort();
    swdft_plan_destroy(plan);
    return 0;
}
