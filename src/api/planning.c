/* Entry points that make, query and destroy plans. */
#include "api/planning.h"

#include "api/check.h"
#include "api/check_inverse.h"
#include "api/error.h"
#include "api/room.h"
#include "ops/average/op.h"
#include "ops/features/bands.h"
#include "ops/features/op.h"
#include "ops/spectra/op.h"
#include "ops/synthesis/op.h"
#include "pass/tapers.h"
#include "plan/build.h"
#include "plan/geometry.h"
#include "platform/fp_env.h"
#include "platform/stores.h"
#include "transform/lone.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static swdft_status refuse_overflow(const char *what, const size_t *sizes, size_t rank, size_t item)
{
    char shape[SWDFT_MAX_RANK * 22] = "";
    for (size_t a = 0, length = 0; a < rank; a++)
        length +=
            (size_t)snprintf(shape + length, sizeof shape - length, a ? "x%zu" : "%zu", sizes[a]);
    return SW_FAIL(SWDFT_ERROR_OVERFLOW, "the size of %s overflows: %s of %zu bytes each", what,
                   shape, item);
}

static swdft_status refuse_empty_band(const swdft_plan *plan, const swdft_desc *desc)
{
    const swdft_feature *f = &desc->features[plan->empty_feature];
    size_t axes[2] = {0};
    sw_windowed_axes(plan->asked, desc->rank, axes);
    const double spacing = plan->asked[axes[0]].spacing;
    char rings[64] = "", disc[64] = "";
    if (sw_feature_has_rings(f))
        snprintf(rings, sizeof rings, "edges %g to %g, ", f->edges[0], f->edges[f->edge_count - 1]);
    if (f->radius > 0)
        snprintf(disc, sizeof disc, "radius %g around near, ", f->radius);
    return SW_REFUSE(
        "feature %zu: no bin %slies in its band (%s%smin_frequency %g, max_frequency %g, "
        "sector_width %g); the unit is cycles per %s, in which Nyquist is %g",
        plan->empty_feature, sw_band_keeps_dc(f) ? "" : "but DC ", rings, disc, f->min_frequency,
        f->max_frequency, f->sector_width, spacing == 1 ? "sample" : "unit of spacing",
        0.5 / spacing);
}

static swdft_status check_kept(const swdft_plan *plan, size_t kept)
{
    if (kept > plan->layout.rank)
        return SW_REFUSE("%zu axes cannot be kept: the rank is %zu", kept, plan->layout.rank);
    for (size_t a = 0; a < kept; a++)
        if (plan->asked[a].window > 1 || plan->asked[a].bins > 1)
            return SW_REFUSE(
                "axis %zu: only a batch axis can be kept, but this has window %zu and %zu bins", a,
                plan->asked[a].window, plan->asked[a].bins);
    return SWDFT_OK;
}

static swdft_status build(swdft_plan *plan, swdft_desc *desc, const sw_purpose *purpose,
                          sw_arena *tapers)
{
    const swdft_layout *layout = &plan->layout;
    sw_isa isa;
    if (!sw_isa_choose(&isa))
        return SW_REFUSE("SWDFT_ISA is \"%s\": this processor has no such instruction set (the "
                         "names are baseline, avx2 and avx512)",
                         getenv("SWDFT_ISA"));
    if (sw_bundling_asked() == SW_BUNDLING_UNKNOWN)
        return SW_REFUSE("SWDFT_BUNDLES is \"%s\": the choices are lone and wide",
                         getenv("SWDFT_BUNDLES"));
    const sw_stores stores = sw_stores_choose();
    if (stores == SW_STORES_UNKNOWN)
        return SW_REFUSE("SWDFT_STORES is \"%s\": the choices are streamed and cached",
                         getenv("SWDFT_STORES"));
    swdft_status status = sw_check_desc(desc, &plan->arena);
    if (status)
        return status;
    if (purpose->stream && sw_features_need_second(desc))
        return SW_REFUSE("a stream has one input, but a correlation needs two");
    sw_plan_measure(plan, desc, purpose, isa);
    const sw_box all = sw_box_all(&plan->program);
    if (plan->input_high == PTRDIFF_MAX && plan->program.reads_spectra)
        return refuse_overflow("the input's positions", layout->positions, desc->rank,
                               layout->window_bytes);
    if (plan->input_high == PTRDIFF_MAX)
        return refuse_overflow("the input", desc->shape, desc->rank, sw_type_bytes(desc->type));
    if (!sw_fits(layout->window_bytes))
        return refuse_overflow("a window's bins", layout->bins, desc->rank,
                               sw_type_bytes(layout->type));
    if (!sw_fits(layout->output_bytes))
        return refuse_overflow("the output's positions", layout->positions, desc->rank,
                               layout->window_bytes);
    if (plan->program.counts && sw_box_volume(&all, desc->rank) == SIZE_MAX)
        return refuse_overflow("the positions to average", layout->positions, desc->rank,
                               layout->window_bytes);
    if ((status = check_kept(plan, purpose->kept)))
        return status;
    if ((status = sw_check_room(plan, desc, purpose)))
        return status;
    for (size_t a = 0; a < desc->rank; a++)
        if (!sw_taper_keep(&plan->asked[a], &plan->asked[a ? a - 1 : 0], tapers))
            return sw_lacks_room(plan, tapers->failed_bytes, "the plan's tables");
    if (!isnormal(sw_plan_scale(plan, desc)))
        return SW_REFUSE("scaling divides by the sum of the taper's %s, which is 0 or out of range",
                         desc->scaling == SWDFT_SCALING_DENSITY ? "squared weights" : "weights");
    if (purpose->op == &sw_synthesis_op &&
        ((status = sw_check_synthesis(plan, desc, purpose)) ||
         (status = sw_check_room_for_synthesis(plan, desc, purpose))))
        return status;
    if (sw_plan_build(plan, desc, purpose, stores))
        return sw_fits(layout->workspace_bytes) ? SWDFT_OK : sw_lacks_workspace(plan, SIZE_MAX);
    return plan->empty_feature == SIZE_MAX
               ? sw_lacks_room(plan, plan->arena.failed_bytes, "the plan's tables")
               : refuse_empty_band(plan, desc);
}

const sw_op *sw_forward_op(const swdft_desc *desc)
{
    return desc->feature_count ? &sw_features_op : &sw_spectra_op;
}

swdft_status sw_plan_create(swdft_plan **plan, swdft_desc *desc, const sw_purpose *purpose)
{
    swdft_plan *made = sw_alloc(sizeof *made, SW_HEAP);
    sw_arena tapers = {0};
    sw_fp_call call;
    sw_fp_enter(&call, SW_FP_PLANNING);
    const swdft_status status =
        made ? build(made, desc, purpose, &tapers) : sw_out_of_memory(sizeof *made, "the plan");
    sw_fp_leave(&call);
    sw_arena_release(&tapers);
    if (status)
        swdft_plan_destroy(made);
    else
        *plan = made;
    return status;
}

swdft_status swdft_plan_create(swdft_plan **plan, const swdft_desc *desc)
{
    if (!plan)
        return SW_NULL("plan");
    *plan = NULL;
    swdft_desc own;
    swdft_status status = sw_read_struct(&own, sizeof own, SW_FIRST_DESC, desc, "desc");
    return status ? status : sw_plan_create(plan, &own, &(sw_purpose){.op = sw_forward_op(&own)});
}

swdft_status swdft_plan_average(swdft_plan **plan, const swdft_desc *desc, size_t kept)
{
    if (!plan)
        return SW_NULL("plan");
    *plan = NULL;
    swdft_desc own;
    const swdft_status status = sw_read_struct(&own, sizeof own, SW_FIRST_DESC, desc, "desc");
    if (status)
        return status;
    if (own.feature_count)
        return SW_REFUSE("an average has no features: leave feature_count at 0");
    if (own.output == SWDFT_OUTPUT_MAGNITUDE || own.output == SWDFT_OUTPUT_PHASE)
        return SW_REFUSE("an average is one of powers: its output can be power or db");
    own.output = own.output == SWDFT_OUTPUT_COMPLEX ? SWDFT_OUTPUT_POWER : own.output;
    return sw_plan_create(plan, &own, &(sw_purpose){&sw_average_op, .kept = kept});
}

swdft_status swdft_plan_cross(swdft_plan **plan, const swdft_desc *desc, swdft_cross cross,
                              size_t kept)
{
    if (!plan)
        return SW_NULL("plan");
    *plan = NULL;
    swdft_desc own;
    const swdft_status status = sw_read_struct(&own, sizeof own, SW_FIRST_DESC, desc, "desc");
    if (status)
        return status;
    if ((unsigned)cross > SWDFT_CROSS_MEANS)
        return SW_REFUSE("unknown cross %d: its values run from 0 to %d", (int)cross,
                         SWDFT_CROSS_MEANS);
    if (own.feature_count)
        return SW_REFUSE("a cross-spectrum has no features: leave feature_count at 0");
    if (own.output != SWDFT_OUTPUT_COMPLEX)
        return SW_REFUSE("a cross-spectrum or a coherence has no choice of output: leave it at "
                         "complex");
    own.output = SWDFT_OUTPUT_POWER;
    return sw_plan_create(plan, &own, &(sw_purpose){&sw_cross_op, .kept = kept, .cross = cross});
}

swdft_status swdft_plan_2d(swdft_plan **plan, size_t rows, size_t cols, size_t window_rows,
                           size_t window_cols)
{
    const swdft_desc desc = {.size = sizeof desc,
                             .rank = 2,
                             .shape = {rows, cols},
                             .window = {window_rows, window_cols}};
    return swdft_plan_create(plan, &desc);
}

void swdft_plan_destroy(swdft_plan *plan)
{
    if (!plan)
        return;
    if (plan->pool)
        sw_pool_empty(plan->pool);
    sw_arena_release(&plan->arena);
    sw_free(plan);
}

swdft_status swdft_plan_layout(const swdft_plan *plan, swdft_layout *layout)
{
    if (!plan || !layout)
        return SW_NULL(plan ? "layout" : "plan");
    swdft_layout known = plan->layout;
    known.size = layout->size;
    swdft_status status = sw_check_size(known.size, SW_FIRST_LAYOUT, "layout");
    if (!status) {
        memset(layout, 0, known.size);
        memcpy(layout, &known, sw_min(known.size, sizeof known));
    }
    return status;
}

static swdft_status check_query(const swdft_plan *plan, size_t axis, const double *out)
{
    if (!plan || !out)
        return SW_NULL(plan ? "out" : "plan");
    if (axis >= plan->layout.rank)
        return SW_REFUSE("there is no axis %zu: the rank is %zu", axis, plan->layout.rank);
    return SWDFT_OK;
}

swdft_status swdft_plan_frequencies(const swdft_plan *plan, size_t axis, double *out)
{
    swdft_status status = check_query(plan, axis, out);
    sw_fp_call call;
    sw_fp_enter(&call, SW_FP_EXECUTION);
    for (size_t k = 0; !status && k < plan->layout.bins[axis]; k++)
        out[k] = sw_dft_frequency(&plan->asked[axis], k);
    sw_fp_leave(&call);
    return status;
}

swdft_status swdft_plan_coordinates(const swdft_plan *plan, size_t axis, double *out)
{
    swdft_status status = check_query(plan, axis, out);
    sw_fp_call call;
    sw_fp_enter(&call, SW_FP_EXECUTION);
    for (size_t i = 0; !status && i < plan->layout.positions[axis]; i++) {
        const sw_axis *own = &plan->program.sources->axes[axis];
        const size_t centre =
            (own->origin + i) * own->hop + sw_pad_first_centre(own->pad, own->window);
        out[i] = (double)centre * plan->asked[axis].spacing;
    }
    sw_fp_leave(&call);
    return status;
}

const char *swdft_plan_describe(const swdft_plan *plan)
{
    return plan ? plan->description : "";
}
