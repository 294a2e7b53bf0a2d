/* Entry points for streams. */
#include "api/callbacks.h"
#include "api/check.h"
#include "api/check_inverse.h"
#include "api/check_job.h"
#include "api/error.h"
#include "api/planning.h"
#include "api/room.h"
#include "ops/synthesis/live.h"
#include "run/stream.h"

/* The positions along axis 0 that its plan tells of. */
#define NOMINAL_SLICES 64

struct swdft_stream {
    swdft_plan *plan; /* its arena holds the rest */
    sw_live *filter;  /* or null, and then the engine serves */
    sw_stream engine;
    sw_callbacks callbacks;
};

static swdft_status read_desc(swdft_desc *own, const swdft_desc *desc)
{
    const swdft_status status = sw_read_struct(own, sizeof *own, SW_FIRST_DESC, desc, "desc");
    if (status)
        return status;
    if (own->missing == SWDFT_MISSING_FILL)
        return SW_REFUSE("missing is fill, which needs samples that a stream has yet to get: use "
                         "zero, or fill the holes first");
    if (own->pad[0] == SWDFT_PAD_WRAP)
        return SW_REFUSE("axis 0: wrap padding needs the end of the data before its start, which a "
                         "stream cannot know");
    if (own->schedule == SWDFT_SCHEDULE_WHOLE)
        return SW_REFUSE(
            "the whole-array schedule needs the whole array, which a stream never has");
    return SWDFT_OK;
}

static swdft_status plan_stream(swdft_plan **plan, const swdft_desc *desc)
{
    swdft_desc own;
    const swdft_status status = read_desc(&own, desc);
    if (status)
        return status;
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

static swdft_status check_live_job(const swdft_plan *plan, const swdft_job *job)
{
    const sw_synthesis *own = plan->program.own;
    bool has_region = false;
    for (size_t a = 0; a < plan->layout.rank; a++)
        has_region = has_region || job->first[a] || job->count[a];
    const char *extra = job->out        ? "out"
                        : job->progress ? "progress"
                        : job->alphas   ? "alphas"
                        : has_region    ? "a region"
                                        : NULL;
    if (extra)
        return SW_REFUSE("the job has %s, which a live filter cannot take", extra);
    if (!job->visit)
        return SW_NULL("job.visit");
    swdft_job round = *job;
    round.visit = NULL;
    const swdft_status status = sw_check_job(plan, &round);
    if (status)
        return status;
    if (own->estimates_noise && !job->sigmas)
        return SW_REFUSE("a live filter cannot estimate the noise of data that is yet to come: "
                         "give the rule its sigma");
    if (job->sigmas && plan->asked[0].window == 1)
        return SW_REFUSE("the job has sigmas, but axis 0 is a batch axis without an end: give the "
                         "rule one sigma");
    return sw_check_amounts(plan, job, &plan->program.extent);
}

static swdft_status open_filter(swdft_stream **stream, swdft_plan *plan, swdft_job *job)
{
    swdft_stream *made = sw_arena_take(&plan->arena, 1, sizeof *made);
    sw_live *filter = made ? sw_arena_take(&plan->arena, 1, sizeof *filter) : NULL;
    if (filter)
        sw_callbacks_wrap(&made->callbacks, job);
    if (!filter || !sw_live_open(filter, &plan->program, plan->pool, &plan->arena, job))
        return sw_lacks_room(plan, plan->arena.failed_bytes, "the stream's slices");
    sw_losses_clear(job->losses);
    plan->layout.workspace_bytes = filter->bytes;
    made->plan = plan;
    made->filter = filter;
    *stream = made;
    return SWDFT_OK;
}

swdft_status swdft_stream_create_filter(swdft_stream **stream, const swdft_desc *desc,
                                        const swdft_rule *rule, const swdft_synthesis *synthesis,
                                        const swdft_job *job)
{
    if (!stream)
        return SW_NULL("stream");
    *stream = NULL;
    swdft_desc own;
    swdft_job own_job;
    swdft_status status = read_desc(&own, desc);
    if (status || (status = sw_read_struct(&own_job, sizeof own_job, SW_FIRST_JOB, job, "job")))
        return status;
    own.size = sizeof own;
    own.shape[0] = sw_live_length(&own);
    own.threads = sw_max(own.threads, 1);
    swdft_plan *plan;
    if ((status = swdft_plan_filter(&plan, &own, rule, synthesis)))
        return status;
    sw_fp_call call;
    sw_fp_enter(&call, SW_FP_PLANNING);
    if ((status = check_live_job(plan, &own_job)) || (status = open_filter(stream, plan, &own_job)))
        swdft_plan_destroy(plan);
    sw_fp_leave(&call);
    return status;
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
    sw_live *filter = stream->filter;
    const size_t pushed = filter ? sw_live_pushed(filter) : sw_stream_length(&stream->engine);
    if (!sw_fits(sw_mul(count, stride < 0 ? -(size_t)stride : (size_t)stride)) ||
        !sw_fits(sw_add(count, pushed + source->axes[0].window)))
        return SW_FAIL(SWDFT_ERROR_OVERFLOW, "%zu more slices of %td bytes overflow", count,
                       stride);
    if (filter && !pushed)
        sw_losses_clear(filter->job.losses);
    sw_fp_enter(&stream->callbacks.call, SW_FP_EXECUTION);
    const bool going = filter ? sw_live_push(filter, slices, count)
                              : sw_stream_push(&stream->engine, slices, count);
    sw_fp_leave(&stream->callbacks.call);
    return stopped_unless(going);
}

swdft_status swdft_stream_flush(swdft_stream *stream)
{
    if (!stream)
        return SW_NULL("stream");
    sw_fp_enter(&stream->callbacks.call, SW_FP_EXECUTION);
    const bool going =
        stream->filter ? sw_live_flush(stream->filter) : sw_stream_flush(&stream->engine);
    sw_fp_leave(&stream->callbacks.call);
    return stopped_unless(going);
}

swdft_status swdft_stream_reset(swdft_stream *stream)
{
    if (!stream)
        return SW_NULL("stream");
    if (stream->filter)
        sw_live_reset(stream->filter);
    else
        sw_stream_reset(&stream->engine);
    return SWDFT_OK;
}

void swdft_stream_destroy(swdft_stream *stream)
{
    if (!stream)
        return;
    if (stream->filter)
        sw_live_close(stream->filter, stream->plan->pool);
    else
        sw_stream_close(&stream->engine, stream->plan->pool);
    swdft_plan_destroy(stream->plan);
}
