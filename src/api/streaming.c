/* Entry points for streams. */
#include "api/callbacks.h"
#include "api/check.h"
#include "api/error.h"
#include "api/planning.h"
#include "api/room.h"
#include "run/stream.h"

/* The positions along axis 0 that its plan tells of. */
#define NOMINAL_SLICES 64

struct swdft_stream {
    swdft_plan *plan; /* its arena holds the rest */
    sw_stream engine;
    sw_callbacks callbacks;
};

static swdft_status plan_stream(swdft_plan **plan, const swdft_desc *desc)
{
    swdft_desc own;
    swdft_status status = sw_read_struct(&own, sizeof own, SW_FIRST_DESC, desc, "desc");
    if (status)
        return status;
    if (own.pad[0] == SWDFT_PAD_WRAP)
        return SW_REFUSE("axis 0: wrap padding needs the end of the data before its start, which a "
                         "stream cannot know");
    if (own.schedule == SWDFT_SCHEDULE_WHOLE)
        return SW_REFUSE(
            "the whole-array schedule needs the whole array, which a stream never has");
    const size_t hop = sw_min(sw_max(own.hop[0], 1), own.window[0]);
    own.shape[0] = sw_max(sw_add(own.window[0], sw_mul(hop, NOMINAL_SLICES)), 1);
    return sw_plan_create(plan, &own, &(sw_purpose){sw_forward_op(&own), .stream = true});
}

swdft_status swdft_stream_create(swdft_stream **stream, const swdft_desc *desc,
                                 swdft_visit_fn visit, void *user)
{
    if (!stream)
        return SW_NULL("stream");
    *stream = NULL;
    if (!visit)
        return SW_NULL("visit");
    swdft_plan *plan = NULL;
    swdft_status status = plan_stream(&plan, desc);
    if (status)
        return status;
    sw_fp_call call;
    sw_fp_enter(&call, SW_FP_PLANNING);
    swdft_stream *made = sw_arena_take(&plan->arena, 1, sizeof *made);
    if (made && sw_stream_open(&made->engine, &plan->program, plan->live, plan->pool, &plan->arena,
                               (sw_sink){.visit = sw_call_visit, .user = &made->callbacks})) {
        plan->layout.workspace_bytes = made->engine.bytes;
        made->plan = plan;
        made->callbacks = (sw_callbacks){.visit = visit, .user = user};
        *stream = made;
    } else {
        status = sw_lacks_room(plan, plan->arena.failed_bytes, "the stream's history");
        swdft_plan_destroy(plan);
    }
    sw_fp_leave(&call);
    return status;
}

swdft_status swdft_stream_create_filter(swdft_stream **stream, const swdft_desc *desc,
                                        const swdft_rule *rule, const swdft_synthesis *synthesis,
                                        const swdft_job *job)
{
    (void)desc, (void)rule, (void)synthesis, (void)job;
    if (!stream)
        return SW_NULL("stream");
    *stream = NULL;
    return SW_REFUSE("live filters are not implemented yet");
}

const swdft_plan *swdft_stream_plan(const swdft_stream *stream)
{
    return stream ? stream->plan : NULL;
}

static swdft_status stopped_unless(bool going)
{
    return going ? SWDFT_OK : SW_FAIL(SWDFT_STOPPED, "the callback stopped the stream: reset it");
}

swdft_status swdft_stream_push(swdft_stream *stream, const void *slices, size_t count)
{
    if (!stream)
        return SW_NULL("stream");
    const sw_source *source = stream->plan->program.sources;
    const ptrdiff_t stride = source->axes[0].stride;
    swdft_status status = count ? sw_check_buffer(slices, source->type, "slices") : SWDFT_OK;
    if (status)
        return status;
    if (!sw_fits(sw_mul(count, stride < 0 ? -(size_t)stride : (size_t)stride)) ||
        !sw_fits(sw_add(count, sw_stream_length(&stream->engine) + source->axes[0].window)))
        return SW_FAIL(SWDFT_ERROR_OVERFLOW, "%zu more slices of %td bytes overflow", count,
                       stride);
    sw_fp_enter(&stream->callbacks.call, SW_FP_EXECUTION);
    const bool going = sw_stream_push(&stream->engine, slices, count);
    sw_fp_leave(&stream->callbacks.call);
    return stopped_unless(going);
}

swdft_status swdft_stream_flush(swdft_stream *stream)
{
    if (!stream)
        return SW_NULL("stream");
    sw_fp_enter(&stream->callbacks.call, SW_FP_EXECUTION);
    const bool going = sw_stream_flush(&stream->engine);
    sw_fp_leave(&stream->callbacks.call);
    return stopped_unless(going);
}

swdft_status swdft_stream_reset(swdft_stream *stream)
{
    if (!stream)
        return SW_NULL("stream");
    sw_stream_reset(&stream->engine);
    return SWDFT_OK;
}

void swdft_stream_destroy(swdft_stream *stream)
{
    if (!stream)
        return;
    sw_stream_close(&stream->engine, stream->plan->pool);
    swdft_plan_destroy(stream->plan);
}
